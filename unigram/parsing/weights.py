"""Estimated weights, which add to the costs that a grammar's author wrote.

A weight belongs to a site and a condition. The site is a rule without its features, `NP -> NP PP`,
or one of its daughters, `NP -> NP (PP)`, or a reading, `N -> <NOUN>`. A condition, such as
`first-word=with`, looks at one derivation of the packed forest and at the words around it, never
deeper. So a tree's cost is still a sum, and the ranking exact (Geman and Johnson 2002).
"""

import math
from functools import lru_cache
from pathlib import Path
from typing import Final, TypeAlias

from mypy_extensions import mypyc_attr

from unigram.base.errors import NotationError, Place, warn
from unigram.base.files import check_format, normalize, read_text
from unigram.features.printing import label, write_sort
from unigram.features.terms import NAME, Graph, Term, arcs, sort_of
from unigram.features.types import ANY
from unigram.grammar import Grammar, Rule, WeightTable
from unigram.parsing.edges import Category, Derivation, Edge, Word
from unigram.parsing.lattice import Lattice, likeliest_word
from unigram.parsing.ranking import Cost, own_cost

ALWAYS: Final = "_"
_NO_WORD: Final = "none"
_LENGTHS: Final = [f"length={each}" for each in "0 1 2 3 4-5 4-5 6-8 6-8 6-8 9+".split()]  # noqa: SIM905
_VALUE_DEPTH = 2
_USUAL_READING: Final = 1.5
"""A dearer reading than this prefers no word."""
_CACHE_SIZE = 1 << 12

Features: TypeAlias = tuple[str, list[str]]
"""A site, and the conditions that hold there."""
FORMAT_VERSION = 1
_MAX_WEIGHT = 1000.0


@mypyc_attr(serializable=True)
class _Place:
    """The conditions for a span that begins at one position, and for one that ends there."""

    def __init__(self, behind: str, ahead: str, lemma: str, preferred: list[str]) -> None:
        self.before, self.first = "before=" + behind, "first=" + ahead
        self.last, self.after = "last=" + behind, "after=" + ahead
        self.first_word, self.after_word = "first-word=" + lemma, "after-word=" + lemma
        self.preferred = preferred


@mypyc_attr(serializable=True)
class Weigher:
    """The features of the derivations over one sentence, and their weights in a grammar.

    It must be shown an edge's daughters before the edge, as a `Ranking` does.
    """

    def __init__(self, grammar: Grammar, lattice: Lattice) -> None:
        self._sites = grammar.weights.sites if grammar.weights else {}
        self._lattice, self._punctuation = lattice, grammar.word_classes().punctuation
        likeliest = [likeliest_word(here) for here in lattice.arcs]
        # The place after the last word is also, as number -1, the place before the first.
        self._kinds = [*[_kind(word) for word in likeliest], _NO_WORD]
        self._lemmas = [*[_lemma(word) for word in likeliest], _NO_WORD]
        self._starts: dict[Edge, int | None] = {}
        preferred = self._preferences()
        self._places = [
            _Place(self._kinds[n - 1], kind, self._lemmas[n], sorted(preferred.get(n, ())))
            for n, kind in enumerate(self._kinds)
        ]
        self._of_rule: dict[Rule, float] = {}

    def cost(self, edge: Edge, derivation: Derivation) -> float:
        return own_cost(edge, derivation) + self.weight(edge, derivation)

    def weight(self, edge: Edge, derivation: Derivation) -> float:
        """The sum over the `features`, of which only those are made whose site has weights."""
        rule, prefix, last = derivation
        if not self._sites:
            return 0.0
        start = self._start(edge, prefix, last)
        if rule is None:
            return 0.0
        if isinstance(last, Word):
            return self.reading_weight(rule, last)
        total = 0.0
        if isinstance(edge.label, Category):
            known = self._of_rule.get(rule)
            if known is None:
                site, conditions = _rule_features(rule)
                known = self._of_rule[rule] = _sum(self._sites.get(site), conditions)
            total = known
        if last is not None and start is not None and last.end is not None:
            weights = self._sites.get(_daughter_site(rule, prefix, last))
            if weights is not None:
                total += _sum(weights, self._span(start, last.end))
        return total

    def reading_weight(self, rule: Rule, word: Word) -> float:
        weights = self._sites.get(_reading_site(rule, _kind(word)))
        return 0.0 if weights is None else _sum(weights, self._reading(word))

    def features(self, edge: Edge, derivation: Derivation) -> list[Features]:
        rule, prefix, last = derivation
        start = self._start(edge, prefix, last)
        if rule is None:
            return []
        if isinstance(last, Word):
            return [(_reading_site(rule, _kind(last)), self._reading(last))]
        found = [_rule_features(rule)] if isinstance(edge.label, Category) else []
        if last is not None and start is not None and last.end is not None:
            found.append((_daughter_site(rule, prefix, last), self._span(start, last.end)))
        return found

    def _start(self, edge: Edge, prefix: Edge | None, last: Edge | Word | None) -> int | None:
        """Where the last daughter begins. The edge's own beginning is noted for its mothers."""
        starts = self._starts
        start = last.start if isinstance(last, Word) else None if last is None else starts[last]
        first = None if prefix is None else starts[prefix]
        starts[edge] = start if first is None else first
        return start

    def _reading(self, word: Word) -> list[str]:
        before, after = self._places[word.start].before, self._places[word.end].after
        conditions = [ALWAYS, "lemma=" + _lemma(word), before, after]
        if word.repair_cost is None:
            conditions.append("rarity=" + str(round(word.cost)))
        return conditions

    def _span(self, start: int, end: int) -> list[str]:
        left, right = self._places[start], self._places[end]
        conditions = [
            ALWAYS, _LENGTHS[min(end - start, len(_LENGTHS) - 1)], left.before, left.first,
            right.last, right.after, left.first_word, right.after_word,
        ]  # fmt: skip
        return conditions + left.preferred if left.preferred else conditions

    def _preferences(self) -> dict[int, set[str]]:
        """Where a word stands that another's tag `Prefers` lists, with no punctuation between."""
        found: dict[int, set[str]] = {}
        wishes = {
            (word.start, word.end, word.analysis.pos, word.analysis.syntax["Prefers"])
            for word in self._lattice.words
            if word.cost < _USUAL_READING and word.analysis and "Prefers" in word.analysis.syntax
        }
        for start, end, pos, lemmas in wishes:
            wanted = lemmas.split(",")
            for place in [place for place, lemma in enumerate(self._lemmas) if lemma in wanted]:
                between = self._kinds[min(place, start) : max(place, start)]
                if not any(kind in self._punctuation for kind in between):
                    nearness = "neighbour" if place == end else "far"
                    found.setdefault(place, set()).add(f"preferred-by={pos},{nearness}")
        return found


def weighted_cost(grammar: Grammar, lattice: Lattice) -> Cost:
    """What ranks a sentence's trees: the written costs, and the weights if there are any."""
    return Weigher(grammar, lattice).cost if grammar.weights else own_cost


def _sum(weights: dict[str, float] | None, conditions: list[str]) -> float:
    total = 0.0
    if weights is not None:
        for each in conditions:
            weight = weights.get(each)
            if weight is not None:
                total += weight
    return total


def _kind(word: Word | None) -> str:
    """The part of speech. A word that the grammar spells out is a kind of its own."""
    return _lemma(word) if word is None or word.analysis is None else word.analysis.pos


def _lemma(word: Word | None) -> str:
    if word is None:
        return _NO_WORD
    return word.text if word.analysis is None else word.analysis.lemma


@lru_cache(_CACHE_SIZE)
def _rule_features(rule: Rule) -> Features:
    """The values that a rule names tell it from others with the same categories: `1.CASE=dat`."""
    values = [
        f"{number}.{value}"
        for number, part in enumerate(rule.parts if len(rule.parts) > 1 else ())
        for value in named_values(rule.graph, part)
    ]
    return rule.outline(), [ALWAYS, *values]


def named_values(graph: Graph, term: Term, depth: int = _VALUE_DEPTH, path: str = "") -> list[str]:
    found: list[str] = []
    for feature, below in arcs(graph.value(term)).items():
        value = graph.value(below)
        if isinstance(value, tuple):
            if depth > 1:
                found += named_values(graph, value, depth - 1, f"{path}{feature}.")
        elif feature != NAME and value is not ANY:
            found.append(f"{path}{feature}={_written(value)}")
    return found


@lru_cache(_CACHE_SIZE, typed=True)
def _written(value: Term) -> str:
    return write_sort(sort_of(value))


@lru_cache(_CACHE_SIZE)
def _reading_site(rule: Rule, kind: str) -> str:
    return f"{rule.outline()} <{kind}>"


def _daughter_site(rule: Rule, prefix: Edge | None, daughter: Edge) -> str:
    """The daughter has its own name, which may be more specific than the one in the rule."""
    number, category = 1, daughter.label
    while prefix is not None:
        number, prefix = number + 1, prefix.derivations[0][1]
    assert isinstance(category, Category)
    return _marked(rule, number, category.written())


@lru_cache(_CACHE_SIZE)
def _marked(rule: Rule, number: int, daughter: str) -> str:
    names = [label(rule.graph, part) for part in rule.parts]
    names[number] = f"({daughter})"
    return " ".join([names[0], "->", *names[1:]])


def table_text(
    path: Path, place: Place, encoding: str | None, version: int, without: str
) -> str | None:
    """The text of a table that a grammar names. One that was copied `without` it still works."""
    if not path.exists():
        hint = "copy it beside the grammar, or remove this line"
        warn(f"there is no {path.name}, so {without}", place, hint)
        return None
    text = read_text(path, encoding)
    check_format(normalize(text[:200]).partition("\n")[0], str(path), version)
    return text


def read_weights(path: Path, place: Place, encoding: str | None) -> WeightTable | None:
    text = table_text(path, place, encoding, FORMAT_VERSION, "only the grammar's own costs count")
    if text is None:
        return None
    sites: dict[str, dict[str, float]] = {}
    for number, line in enumerate(normalize(text).split("\n"), 1):
        if line.strip() and not line.startswith("#"):
            try:
                site, condition, cell = line.split("\t")
                weight = float(cell)
            except ValueError:
                weight = math.nan
            if not abs(weight) <= _MAX_WEIGHT:
                message = "expected a rule, a condition and a weight, with tabs between"
                hint = f"a weight is a number from -{_MAX_WEIGHT:.0f} to {_MAX_WEIGHT:.0f}"
                raise NotationError(message, Place(str(path), number, text=line), hint)
            sites.setdefault(site, {})[condition] = weight
    return WeightTable(str(path), sites)
