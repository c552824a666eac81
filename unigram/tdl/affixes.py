"""The words of a TDL grammar: tokens are stripped of affixes until a stem is left."""

import re
import unicodedata
from collections.abc import Callable, Collection, Iterator, Sequence
from functools import lru_cache
from itertools import product
from math import prod
from typing import Any, NamedTuple

from unigram.base.errors import LimitError, NotationError, Place, suggestion, warn
from unigram.base.limiting import check_time
from unigram.features.terms import sequence
from unigram.features.unification import freeze
from unigram.grammar import Notes, Rule, Token, compose
from unigram.tdl.entries import TdlEntry
from unigram.tdl.grammar import TdlGrammar

_MAX_ANALYSES = 20_000
_JOINERS = "'’-_"


class IrregularForm(NamedTuple):
    form: str
    rule: str
    stem: str
    place: Place


class _Step(NamedTuple):
    """One affix taken off: the rule's key, whether it was a prefix, and what is left."""

    key: str
    is_prefix: bool
    rest: str


class StemLexicon:
    """Finds the entries for tokens, without regard to case."""

    def __init__(
        self,
        grammar: TdlGrammar,
        preprocessor: Callable[[str], list[Token]] | None,
        irregulars: list[IrregularForm] | None,
        irregulars_only: bool,
        max_affixes: int,
    ) -> None:
        self._preprocessor, self._max_affixes = preprocessor, max_affixes
        self._by_first_word: dict[str, list[TdlEntry]] = {}
        for stem in grammar.stems:
            self._by_first_word.setdefault(stem.words[0], []).append(stem)
        self._stems, self._words = grammar.stems, grammar.words
        keys = {
            name: affix.key(name, irregulars is not None) for name, affix in grammar.affixes.items()
        }
        affixes = {keys[name]: affix for name, affix in grammar.affixes.items()}
        self._patterns = [
            (key, _Pattern(affix.is_prefix, old, new, grammar.letter_sets))
            for key, affix in affixes.items()
            for old, new in affix.patterns
        ]
        self._irregular: dict[str, list[_Step]] = {}
        self._blocked: set[tuple[str, str]] = set()
        for form, rule, base, place in irregulars or ():
            if rule not in keys:
                warn(f'there is no lexical rule "{rule}"', place, suggestion(rule, keys))
                continue
            self._irregular.setdefault(form, []).append(_Step(rule, affixes[rule].is_prefix, base))
            self._blocked.update([(rule, base)] if irregulars_only else [])
        self._start_caches()

    def _start_caches(self) -> None:
        self._analyses = lru_cache(1 << 12)(self._take_apart)
        self._rule = lru_cache(1 << 11)(TdlEntry.rule)

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_analyses": None, "_rule": None}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self._start_caches()

    def tokenize(self, sentence: str) -> list[Token]:
        return list((self._preprocessor or self._without_punctuation)(sentence))

    def _without_punctuation(self, sentence: str) -> Iterator[Token]:
        """A hyphen or an apostrophe stays inside a word, and at its edge if the grammar has it."""
        kept = (
            c if c in _JOINERS or unicodedata.category(c)[0] in "LMN" else " " for c in sentence
        )
        for found in re.finditer(r"\S+", "".join(kept)):
            word, start = found[0], found.start()
            if word != word.strip(_JOINERS) and not self._analyses(compose(word).lower()):
                start += len(word) - len(word.lstrip(_JOINERS))
                word = word.strip(_JOINERS)
            if word:
                yield Token(compose(word), start, start + len(word))

    def rules(self, tokens: Sequence[str]) -> Iterator[tuple[int, int, Rule]]:
        """Each entry with its span. One of several words may have prefixes first, suffixes last."""
        forms = [token.lower() for token in tokens]
        for start, form in enumerate(forms):
            found: dict[tuple[TdlEntry, tuple[str, ...]], None] = {}
            for word, steps in self._analyses(form):
                for stem in self._by_first_word.get(word, ()):
                    for affixes in self._affix_orders(stem, steps, forms[start + 1 :]):
                        found[stem, affixes] = None
                        check_time()
            for stem, affixes in found:
                yield start, start + len(stem.words), self._rule(stem, affixes)

    def all_rules(self) -> Iterator[Rule]:
        for stem in self._stems:
            graph = stem.graph()
            alone = freeze(sequence([graph.root]), graph.bindings())
            yield Rule(alone, stem.place, Notes(name=stem.name))

    def stems_of(self, names: Collection[str | None]) -> set[str]:
        return {word for stem in self._stems if stem.name in names for word in stem.words}

    def _affix_orders(
        self, stem: TdlEntry, steps: tuple[_Step, ...], following: list[str]
    ) -> Iterator[tuple[str, ...]]:
        keys, (_, *others) = tuple(step.key for step in steps), stem.words
        if not others:
            yield keys
        elif len(following) >= len(others) and following[: len(others) - 1] == others[:-1]:
            for word, endings in self._analyses(following[len(others) - 1]):
                if (
                    word == others[-1]
                    and all(step.is_prefix for step in steps)
                    and not any(step.is_prefix for step in endings)
                ):
                    yield from _interleavings(keys, tuple(step.key for step in endings))

    def _take_apart(self, form: str) -> list[tuple[str, tuple[_Step, ...]]]:
        """Each listed word that the form may be made of, with its affixes from the inside."""
        found = []
        agenda: list[tuple[str, tuple[_Step, ...]]] = [(form, ())]
        for rest, steps in agenda:
            if rest in self._words:
                found.append((rest, steps))
            if len(steps) < self._max_affixes:
                # A step that comes again has gone round in a circle, as from "put" to "put".
                new = (step for step in self._steps(rest) if step not in steps)
                agenda += [(step.rest, (step, *steps)) for step in new]
            if len(agenda) > _MAX_ANALYSES:
                raise _too_ambiguous(form)
        return found

    def _steps(self, form: str) -> Iterator[_Step]:
        regular = (
            _Step(key, pattern.is_prefix, rest)
            for key, pattern in self._patterns
            for rest in pattern.undo(form)
            if rest and (key, rest) not in self._blocked
        )
        return iter(dict.fromkeys([*self._irregular.get(form, ()), *regular]))


def _too_ambiguous(form: str) -> LimitError:
    return LimitError(f'"{form}" can be taken apart in more than {_MAX_ANALYSES:,} ways')


def _interleavings(a: tuple[str, ...], b: tuple[str, ...]) -> Iterator[tuple[str, ...]]:
    if not a or not b:
        yield a + b
        return
    yield from ((a[0], *rest) for rest in _interleavings(a[1:], b))
    yield from ((b[0], *rest) for rest in _interleavings(a, b[1:]))


class _Pattern:
    """One `(old new)` of an affix. `!c` is the same letter throughout; `?c` need not be."""

    def __init__(self, is_prefix: bool, old: str, new: str, sets: dict[str, str]) -> None:
        letters = {name.lower(): characters.lower() for name, characters in sets.items()}
        symbols = re.compile("|".join([r"\\.", *map(re.escape, letters), "."]))
        self.is_prefix = is_prefix
        self._old, self._new = (
            [(s, letters.get(s, s[-1])) for s in symbols.findall("" if side == "*" else side)]
            for side in (old, new)
        )

    def undo(self, form: str) -> list[str]:
        """What the form may have been before."""
        if len(form) < len(self._new):
            return []
        cut = len(self._new) if self.is_prefix else len(form) - len(self._new)
        edge = form[:cut] if self.is_prefix else form[cut:]
        bound: dict[str, str] = {}
        for (symbol, letters), letter in zip(self._new, edge, strict=True):
            if letter not in letters:
                return []
            if symbol[0] == "!" and bound.setdefault(symbol, letter) != letter:
                return []
        options = [bound.get(symbol) or letters for symbol, letters in self._old]
        if prod(map(len, options)) > _MAX_ANALYSES:
            raise _too_ambiguous(form)
        edges = map("".join, product(*options))
        return [each + form[cut:] if self.is_prefix else form[:cut] + each for each in edges]


def read_irregular_forms(file: str, text: str, rule_suffix: str) -> list[IrregularForm]:
    """The form, the rule and the stem of each line of an `irregs.tab`."""
    rows = []
    for number, line in enumerate(text.lower().split("\n"), 1):
        cells = re.findall(r'[^\s"“”„]+', line.partition(";")[0])
        place = Place(file, number, 0, line)
        if len(cells) not in (0, 3):
            raise NotationError("expected a form, a rule and a stem", place)
        rows += [IrregularForm(cells[0], cells[1] + rule_suffix, cells[2], place)] if cells else []
    return rows
