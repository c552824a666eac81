"""The chart's input: every reading of every token, as arcs between positions.

A token that is a contraction, or is cut into morphemes, spans several positions. The grammar's
entries turn a morphology's readings into categories.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Final, NamedTuple

from mypy_extensions import mypyc_attr

from unigram.base.errors import InputError
from unigram.features.hierarchy import TypeHierarchy
from unigram.features.terms import sequence
from unigram.features.types import Sort, disjoin
from unigram.features.unification import Mismatch, Unifier, freeze
from unigram.grammar import (
    Analysis,
    Condition,
    Entry,
    Grammar,
    Reading,
    Rule,
    StemLookup,
    Token,
    compose,
    split_tokens,
)
from unigram.parsing.edges import Phrase, Word

_CACHE_SIZE: Final = 50_000
_KEPT_TOKENS: Final = 6000
_NO_READINGS: Final[list[Reading]] = []


class Arc(NamedTuple):
    """A word, and the lexical rule for its reading. Without one it stands for its spelling."""

    word: Word
    rule: Rule | None


@mypyc_attr(serializable=True)
@dataclass
class Lattice:
    """A sentence with its tokens, and the arcs that begin at each position."""

    text: str
    tokens: list[Token]
    arcs: list[list[Arc]]
    words: list[Word]
    """Every reading, also those that the grammar has no use for."""
    unknown: list[int]
    """The tokens that have no reading but a guess, if that."""
    limit: str | None = None
    """Why there are no arcs, if a limit kept them from being made."""
    penalties: list[bytes] | None = None
    """What the supertagger makes of each position, once a pruned chart has asked."""
    phrases: list[Phrase] | None = None
    """What the first pruned chart found, if that was no tree."""

    def is_connected(self) -> bool:
        """Whether every position has an arc over it."""
        return len(self.covered()) == len(self.arcs)

    def covered(self) -> set[int]:
        return {p for arcs in self.arcs for word, _ in arcs for p in range(word.start, word.end)}

    def stretch(self, first: int, last: int) -> str:
        """The text as it was given, from one token to another."""
        return self.text[self.tokens[first].start : self.tokens[last].end]


def as_sentence(sentence: str | Sequence[str]) -> str | list[str]:
    if isinstance(sentence, bytes) or not hasattr(sentence, "__iter__"):
        found = type(sentence).__name__
        raise InputError(f"a sentence is a string or a list of strings, not {found}")
    return sentence if isinstance(sentence, str) else list(sentence)


def tokenize(grammar: Grammar, sentence: str | Sequence[str]) -> tuple[str, list[Token]]:
    """The text of a sentence and its tokens."""
    if isinstance(sentence := as_sentence(sentence), str):
        if tokenizer := grammar.morphology or grammar.stem_lexicon:
            return sentence, tokenizer.tokenize(sentence)
        if (own := grammar.tokenize(sentence)) is not None:
            return sentence, own
        return sentence, split_tokens(sentence, grammar.words.__contains__)
    tokens, position = [], 0
    for word in sentence:
        if not isinstance(word, str):
            raise InputError(f"a sentence is a string or a list of strings, but holds {word!r}")
        tokens.append(Token(compose(word), position, position + len(word)))
        position += len(word) + 1
    return " ".join(sentence), tokens


class TokenArcs:
    """The words and arcs of a token as if it stood first. Each occurrence gets a copy of them."""

    def __init__(self, source: object, words: list[Word], arcs: list[Arc], width: int) -> None:
        self.source = source
        """What they were made from. It is kept, so that nothing else can come to have its `id`."""
        self.width, self.analysed, self.is_unknown = width, len(words), False
        self._words = words
        self._numbers = [words.index(arc.word) for arc in arcs]
        self._rules = [arc.rule for arc in arcs]

    def add_to(self, arcs: list[list[Arc]], token: int, start: int) -> list[Word]:
        """Add the arcs for the token that begins at `start`, and return its words."""
        words = [word.moved(token, start) for word in self._words]
        for n, number in enumerate(self._numbers):
            word = words[number]
            arcs[word.start].append(Arc(word, self._rules[n]))
        return words


class EntryIndex:
    """Finds the lexical rules for a reading. Readings that look alike to the grammar share them."""

    def __init__(self, entries: Iterable[Entry], types: TypeHierarchy | None) -> None:
        self._types = types
        self._by_pos: dict[str, list[Entry]] = {}
        self.for_every_token: list[Rule] = []
        for entry in entries:
            self.for_every_token += [] if entry.pos else [entry.rule]
            for pos in entry.pos:
                self._by_pos.setdefault(pos, []).append(entry)
        self._matching: dict[tuple[object, ...], list[Rule]] = {}
        self._instances: dict[tuple[object, ...], Rule | None] = {}
        self._tags = {
            pos: sorted(
                {tag for e in found for tag in (*e.captured, *(c.tag for c in e.conditions))}
            )
            for pos, found in self._by_pos.items()
        }
        self._lemmas = {pos: _lemmas_named(found) for pos, found in self._by_pos.items()}
        self._tokens: dict[tuple[str, int], TokenArcs] = {}

    def token_arcs(self, grammar: Grammar, text: str, readings: list[Reading]) -> TokenArcs:
        """A morphology that keeps its readings gives the same list again, which is quickly seen."""
        key = text, id(readings)
        found = self._tokens.get(key)
        if found is None:
            if len(self._tokens) >= _KEPT_TOKENS:
                self._tokens.clear()
            found = self._tokens[key] = _token_arcs(grammar, self, text, readings)
        return found

    def rules(self, analysis: Analysis) -> list[Rule]:
        """The rules that make categories of this reading. Each has a mother and no daughters."""
        if analysis.pos not in self._by_pos:
            return []
        named = self._lemmas[analysis.pos]
        lemma = analysis.lemma if named is None or analysis.lemma in named else "?"
        tags = {**analysis.features, **analysis.syntax, "Lemma": lemma}
        key = (analysis.pos, *map(tags.get, self._tags[analysis.pos]))
        if key not in self._matching:
            if len(self._matching) > _CACHE_SIZE:
                self._matching.clear()
                self._instances.clear()
            instances = (
                self._instance(entry, tuple(map(tags.get, entry.captured)))
                for entry in self._by_pos[analysis.pos]
                if all(_holds(condition, tags) for condition in entry.conditions)
            )
            self._matching[key] = [rule for rule in instances if rule]
        return self._matching[key]

    def _instance(self, entry: Entry, values: tuple[str | None, ...]) -> Rule | None:
        if (entry, values) not in self._instances:
            rule = entry.rule
            unifier = Unifier(rule.graph.bindings())
            try:
                for variable, value in zip(rule.parts[1:], values, strict=True):
                    if value is not None:
                        unifier.unify(variable, disjoin(map(self._sort, value.split(","))))
                graph = freeze(sequence(rule.parts[:1]), unifier.bindings)
                self._instances[entry, values] = Rule(graph, rule.place, rule.notes)
            except Mismatch:
                self._instances[entry, values] = None
        return self._instances[entry, values]

    def _sort(self, value: str) -> Sort:
        """The type that a tag's value names, as written or in lower case; else the symbol."""
        for name in (value, value.lower()):
            if self._types is not None and name in self._types:
                return self._types[name]
        return int(value) if value.isdecimal() else value


def build_lattice(grammar: Grammar, entries: EntryIndex, text: str, tokens: list[Token]) -> Lattice:
    if grammar.stem_lexicon is not None:
        return _stem_lattice(grammar.stem_lexicon, text, tokens)
    lattice = Lattice(text, tokens, [], [], [])
    spelt = [token.text for token in tokens]
    morphology = grammar.morphology
    analysed = morphology.readings(spelt) if morphology else [_NO_READINGS] * len(spelt)
    for number, readings in enumerate(analysed):
        token = entries.token_arcs(grammar, spelt[number], readings)
        start = len(lattice.arcs)
        for _ in range(token.width):
            lattice.arcs.append([])
        lattice.words += token.add_to(lattice.arcs, number, start)[: token.analysed]
        if token.is_unknown:
            lattice.unknown.append(number)
    return lattice


def _token_arcs(
    grammar: Grammar, entries: EntryIndex, text: str, readings: list[Reading]
) -> TokenArcs:
    width = max([reading.end for reading in readings], default=1)
    if not width:
        return TokenArcs(readings, [], [], 0)
    words = _words(text, readings, width)
    arcs = [arc for word in words for arc in _arcs_for(word, grammar, entries)]
    bare = Word(0, text, 0, width)
    arcs += [Arc(bare, rule) for rule in entries.for_every_token]
    is_spelt_out = text in grammar.words and not grammar.is_word_grammar()
    if is_spelt_out:
        arcs.append(Arc(bare, None))
    is_known = is_spelt_out or bool(entries.for_every_token)
    token = TokenArcs(readings, [*words, bare] if is_known else words, cheapest(arcs), width)
    token.analysed = len(words)
    token.is_unknown = not is_known and all(reading.analysis.guessed for reading in readings)
    return token


def _stem_lattice(lexicon: StemLookup, text: str, tokens: list[Token]) -> Lattice:
    owners, found = lexicon.look_up(tokens)
    lattice = Lattice(text, tokens, [[] for _ in owners], [], [])
    for start, end, spelt, rule in found:
        word = Word(owners[start], spelt, start, end)
        lattice.words.append(word)
        lattice.arcs[start].append(Arc(word, rule))
    lattice.unknown = sorted({owners[p] for p in set(range(len(owners))) - lattice.covered()})
    return lattice


def _words(text: str, readings: list[Reading], width: int) -> list[Word]:
    """Only the difference in cost between a token's readings matters, so the least becomes 0."""
    least = min([reading.analysis.cost for reading in readings if not reading.start], default=0.0)
    return [
        Word(
            0,
            text if last - first == width else analysis.form,
            first,
            last,
            analysis,
            0.0 if first else analysis.cost - least,
        )
        for analysis, first, last in readings
    ]


def _arcs_for(word: Word, grammar: Grammar, entries: EntryIndex) -> list[Arc]:
    arcs = [Arc(word, rule) for rule in entries.rules(word.analysis)] if word.analysis else []
    return [*arcs, Arc(word, None)] if word.spelling in grammar.words else arcs


def cheapest(arcs: list[Arc]) -> list[Arc]:
    """One arc for each category and spelling: the grammar cannot tell the others from it."""
    if len(arcs) < 2:
        return arcs
    kept: dict[tuple[object, ...], Arc] = {}
    for arc in sorted(arcs, key=_arc_cost):
        word = arc.word
        is_repair = word.repair_cost is not None
        spelling = word.spelling if is_repair or not arc.rule else ""
        kept.setdefault((word.start, word.end, arc.rule and arc.rule.graph, spelling), arc)
    return list(kept.values())


def likeliest_word(arcs: Sequence[Arc]) -> Word | None:
    """The first of the cheapest words."""
    best: Word | None = None
    for arc in arcs:
        if best is None or arc.word.cost < best.cost:
            best = arc.word
    return best


def _arc_cost(arc: Arc) -> float:
    return arc.word.cost + (arc.rule.notes.cost if arc.rule else 0.0)


def _lemmas_named(entries: list[Entry]) -> set[str] | None:
    """The lemmas that the entries ask for; None if they copy the lemma into a category."""
    if any("Lemma" in entry.captured for entry in entries):
        return None
    tests = (test for entry in entries for test in entry.conditions if test.tag == "Lemma")
    return {lemma for test in tests for lemma in test.values}


def _holds(condition: Condition, tags: Mapping[str, str]) -> bool:
    value = tags.get(condition.tag)
    if value is None or not condition.values:
        return (value is not None) != condition.negated
    matches = value in condition.values or not condition.values.isdisjoint(value.split(","))
    return matches != condition.negated
