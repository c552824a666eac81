"""From a sentence's tokens to the entries that they may be, each with the affixes on it."""

import re
import unicodedata
from collections.abc import Collection, Iterator, Sequence
from functools import cached_property, lru_cache
from itertools import pairwise
from typing import Any

from unigram.base.limiting import check_time
from unigram.features.terms import Graph, sequence
from unigram.features.unification import freeze
from unigram.grammar import FoundWord, Notes, Rule, Token, compose
from unigram.tdl.affixes import AffixStripper, Analysis, IrregularForm, Stripping, interleavings
from unigram.tdl.entries import TdlEntry, word_graph
from unigram.tdl.grammar import TdlGrammar
from unigram.tdl.mapping import Vertex
from unigram.tdl.preprocessor import Preprocessor
from unigram.tdl.tokens import InputToken, TokenMapper, input_tokens, with_string
from unigram.tdl.yy import read_yy

_JOINERS = "'’-_"
_USUAL_CONSTANT = ("SYNSEM", "LKEYS", "KEYREL", "CARG")

_Match = tuple[TdlEntry, tuple[InputToken, ...], tuple[str, ...]]
"""An entry, the tokens that it covers, and the keys of their affixes from the inside."""


class StemLexicon:
    """Finds the entries for tokens, without regard to case."""

    def __init__(
        self,
        grammar: TdlGrammar,
        preprocessor: Preprocessor | None,
        irregulars: list[IrregularForm],
    ) -> None:
        self._grammar, self._preprocessor = grammar, preprocessor
        self.stripper = AffixStripper(grammar, irregulars)
        settings = grammar.settings
        has_tokens = settings.maps_tokens and "token" in settings.type_names
        self._mapper = TokenMapper(grammar) if has_tokens else None

    @cached_property
    def _by_first_word(self) -> dict[str, list[TdlEntry]]:
        index: dict[str, list[TdlEntry]] = {}
        for stem in self._grammar.stems:
            index.setdefault(stem.words[0], []).append(stem)
        return index

    @cached_property
    def _rule(self) -> Any:
        return lru_cache(1 << 11)(self._make_rule)

    def __getstate__(self) -> dict[str, Any]:
        return {k: v for k, v in vars(self).items() if k not in ("_rule", "_by_first_word")}

    def tokenize(self, sentence: str) -> list[Token]:
        return read_yy(sentence) or list(
            (self._preprocessor or self._without_punctuation)(sentence)
        )

    def _without_punctuation(self, sentence: str) -> Iterator[Token]:
        """A hyphen or an apostrophe stays inside a word, and at its edge if the grammar has it."""
        kept = (
            c if c in _JOINERS or unicodedata.category(c)[0] in "LMN" else " " for c in sentence
        )
        for found in re.finditer(r"\S+", "".join(kept)):
            word, start = found[0], found.start()
            if word != word.strip(_JOINERS) and not self._is_known(compose(word)):
                start += len(word) - len(word.lstrip(_JOINERS))
                word = word.strip(_JOINERS)
            if word:
                yield Token(compose(word), start, start + len(word))

    def _is_known(self, form: str) -> bool:
        return bool(self.stripper.analyses(form.lower()))

    def look_up(self, tokens: Sequence[Token]) -> tuple[list[int], list[FoundWord]]:
        lattice = self._token_lattice(tokens)
        by_start: dict[Vertex, list[InputToken]] = {}
        for token in lattice:
            by_start.setdefault(token.start, []).append(token)
        matches = [match for token in lattice for match in self._native(token, by_start)]
        matches += self._generic(lattice, matches)
        owners, positions = _positions(lattice)
        words: dict[FoundWord, None] = {}
        for entry, covered, affixes in matches:
            check_time()
            start, end = covered[0].start, covered[-1].end
            graphs = tuple(token.graph for token in covered if token.graph)
            if rule := self._rule(entry, graphs, affixes, covered[0].stands_for):
                is_whole = start == int(start) and end == int(end)
                written = [each.text for each in tokens[int(start) : int(end)]]
                text = " ".join(filter(None, written) if is_whole else [t.form for t in covered])
                words[FoundWord(positions[start], positions[end], text, rule)] = None
        return owners, list(words)

    def _token_lattice(self, tokens: Sequence[Token]) -> list[InputToken]:
        lattice: list[InputToken] = []
        for number, token in enumerate(tokens):
            text = token.text
            forms = self._preprocessor.forms(text) if self._preprocessor else [(text, False)]
            lattice += input_tokens(number, token, forms)
        return self._mapper.mapped(lattice, self._is_known) if self._mapper else lattice

    def _analyses(self, token: InputToken) -> list[Analysis]:
        if token.rules is None:
            return self.stripper.analyses(token.form.lower())
        return self.stripper.as_given(token.form.lower(), token.rules)

    def _make_rule(
        self, entry: TdlEntry, tokens: tuple[Graph, ...], affixes: tuple[str, ...], stands_for: str
    ) -> Rule | None:
        if not entry.is_well_formed():
            return None
        graph, paths = entry.graph(), self._grammar.settings.paths
        if stands_for:
            path = paths.get("ersatz") or paths.get("lex-carg", _USUAL_CONSTANT)
            graph = with_string(graph, path, stands_for)
        sign = self._mapper.with_tokens(graph, tokens) if self._mapper and tokens else graph
        return sign and Rule(word_graph(sign, affixes), entry.place, Notes(name=entry.name))

    def _native(
        self, token: InputToken, by_start: dict[Vertex, list[InputToken]]
    ) -> Iterator[_Match]:
        """An entry of several words may have prefixes on the first, and suffixes on the last."""
        for word, steps in self._analyses(token):
            for entry in self._by_first_word.get(word, ()):
                if len(entry.words) == 1:
                    yield entry, (token,), _keys(steps)
                elif all(step.is_prefix for step in steps):
                    for rest, endings in self._continuations(entry.words[1:], token, by_start):
                        for keys in interleavings(_keys(steps), endings):
                            yield entry, (token, *rest), keys

    def _continuations(
        self, words: Sequence[str], before: InputToken, by_start: dict[Vertex, list[InputToken]]
    ) -> Iterator[tuple[tuple[InputToken, ...], tuple[str, ...]]]:
        for token in by_start.get(before.end, ()):
            if len(words) == 1:
                for word, steps in self._analyses(token):
                    if word == words[0] and not any(step.is_prefix for step in steps):
                        yield (token,), _keys(steps)
            elif token.form.lower() == words[0]:
                for rest, endings in self._continuations(words[1:], token, by_start):
                    yield (token, *rest), endings

    def _generic(self, lattice: list[InputToken], native: list[_Match]) -> list[_Match]:
        """Where entries see their tokens, that decides. Otherwise these are for unknown words."""
        entries = self._grammar.generic_entries
        if not (self._mapper and "tokens" in self._grammar.settings.paths):
            known = {token for _, covered, _ in native for token in covered}
            lattice = [t._replace(stands_for=t.form) for t in lattice if t not in known]
        return [
            (entry, (token,), keys)
            for token in lattice
            for entry in entries
            if self._takes(entry, token)
            for keys in self._any_affixes(token)
        ]

    def _any_affixes(self, token: InputToken) -> list[tuple[str, ...]]:
        if token.rules is None:
            return self.stripper.affixes_of_any_stem(token.form.lower())
        return [_keys(steps) for _, steps in self._analyses(token)]

    def _takes(self, entry: TdlEntry, token: InputToken) -> bool:
        if not entry.is_well_formed():
            return False
        return not (self._mapper and token.graph) or self._mapper.may_take(entry, token.graph)

    def all_rules(self) -> Iterator[Rule]:
        for stem in (*self._grammar.stems, *self._grammar.generic_entries):
            if stem.is_well_formed():
                graph = stem.graph()
                alone = freeze(sequence([graph.root]), graph.bindings())
                yield Rule(alone, stem.place, Notes(name=stem.name))

    def stems_of(self, names: Collection[str | None]) -> set[str]:
        return {word for stem in self._grammar.stems if stem.name in names for word in stem.words}


def _keys(steps: Sequence[Stripping]) -> tuple[str, ...]:
    return tuple(step.key for step in steps)


def _positions(lattice: list[InputToken]) -> tuple[list[int], dict[Vertex, int]]:
    """The input token after each position, and each vertex's position.

    Where a rule has deleted a token, its neighbours meet.
    """
    reach: dict[Vertex, Vertex] = {token.end: token.end for token in lattice}
    for token in lattice:
        reach[token.start] = max(token.end, reach.get(token.start, token.end))
    vertices = sorted(reach)
    owners: list[int] = []
    positions = dict.fromkeys(vertices[:1], 0)
    furthest: Vertex = 0
    for left, right in pairwise(vertices):
        furthest = max(furthest, reach[left])
        owners += [int(left)] if furthest >= right else []
        positions[right] = len(owners)
    return owners, positions
