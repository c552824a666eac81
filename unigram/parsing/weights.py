"""Estimated weights, which add to the costs that a grammar's author wrote.

A weight belongs to a site and a condition. The site is a rule without its features, `NP -> NP PP`,
or one of its daughters, `NP -> NP (PP)`, or a reading, `N -> <NOUN>`. A condition, such as
`first-word=with`, looks at one derivation of the packed forest and at the words around it, never
deeper. So a tree's cost is still a sum, and the ranking exact (Geman and Johnson 2002).
"""

import math
from bisect import bisect_right
from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path
from typing import TypeAlias

from mypy_extensions import mypyc_attr

from unigram.base.errors import NotationError, Place, warn
from unigram.base.files import check_format, normalize, read_text
from unigram.features.printing import label, write_sort
from unigram.features.terms import NAME, Graph, Term, arcs, sort_of
from unigram.features.types import ANY
from unigram.grammar import Grammar, Rule, WeightTable
from unigram.parsing.edges import Category, Derivation, Edge, Word
from unigram.parsing.lattice import Lattice
from unigram.parsing.ranking import Cost, own_cost

ALWAYS = "_"
_NO_WORD = "none"
_LENGTHS = {1: "1", 2: "2", 3: "3", 4: "4-5", 6: "6-8", 9: "9+"}
_SHORTEST = list(_LENGTHS)
_VALUE_DEPTH = 2
_USUAL_READING = 1.5
"""A dearer reading than this prefers no word."""
_CACHE_SIZE = 1 << 12

Features: TypeAlias = tuple[str, list[str]]
"""A site, and the conditions that hold there."""
FORMAT_VERSION = 1
_MAX_WEIGHT = 1000.0


@mypyc_attr(serializable=True)
class Weigher:
    """The features of the derivations over one sentence, and their weights in a grammar.

    It must be shown an edge's daughters before the edge, as a `Ranking` does.
    """

    def __init__(self, grammar: Grammar, lattice: Lattice) -> None:
        self._sites = grammar.weights.sites if grammar.weights else {}
        self._lattice, self._punctuation = lattice, grammar.word_classes().punctuation
        likeliest = [min((a.word for a in here), key=_cost, default=None) for here in lattice.arcs]
        # The place after the last word is also, as number -1, the place before the first.
        self._kinds = [*map(_kind, likeliest), _NO_WORD]
        self._lemmas = [*map(_lemma, likeliest), _NO_WORD]
        self._starts: dict[object, int | None] = {None: None}
        self._spans: dict[tuple[int, int], list[str]] = {}
        self._preferred = self._preferences()

    def cost(self, edge: Edge, derivation: Derivation) -> float:
        return own_cost(edge, derivation) + self.weight(edge, derivation)

    def weight(self, edge: Edge, derivation: Derivation) -> float:
        return sum(map(self._sum, self.features(edge, derivation))) if self._sites else 0.0

    def reading_weight(self, rule: Rule, word: Word) -> float:
        return self._sum(self._reading(rule, word))

    def _sum(self, features: Features) -> float:
        site, conditions = features
        weights = self._sites.get(site)
        return sum([weights.get(each, 0.0) for each in conditions], 0.0) if weights else 0.0

    def features(self, edge: Edge, derivation: Derivation) -> list[Features]:
        rule, prefix, last = derivation
        starts = self._starts
        start = last.start if type(last) is Word else starts[last]
        starts[edge] = start if starts[prefix] is None else starts[prefix]
        if rule is None:
            return []
        if type(last) is Word:
            return [self._reading(rule, last)]
        found = [_rule_features(rule)] if type(edge.label) is Category else []
        if type(last) is Edge and start is not None and last.end is not None:
            number = 1
            while prefix:
                number, prefix = number + 1, prefix.derivations[0][1]
            found.append((_daughter_site(rule, number, last.label), self._span(start, last.end)))
        return found

    def _reading(self, rule: Rule, word: Word) -> Features:
        conditions = [ALWAYS, f"lemma={_lemma(word)}"]
        conditions += [f"before={self._kinds[word.start - 1]}", f"after={self._kinds[word.end]}"]
        if word.repair_cost is None:
            conditions.append(f"rarity={round(word.cost)}")
        return f"{_rule_features(rule)[0]} <{_kind(word)}>", conditions

    def _span(self, start: int, end: int) -> list[str]:
        if (start, end) not in self._spans:
            kinds, lemmas = self._kinds, self._lemmas
            self._spans[start, end] = [
                ALWAYS,
                f"length={_LENGTHS[_SHORTEST[bisect_right(_SHORTEST, end - start) - 1]]}",
                f"before={kinds[start - 1]}",
                f"first={kinds[start]}",
                f"last={kinds[end - 1]}",
                f"after={kinds[end]}",
                f"first-word={lemmas[start]}",
                f"after-word={lemmas[end]}",
                *sorted(self._preferred.get(start, ())),
            ]
        return self._spans[start, end]

    def _preferences(self) -> dict[int, set[str]]:
        """Where a word stands that another's tag `Prefers` lists, with no punctuation between."""
        found: dict[int, set[str]] = {}
        wishes = {
            (word.start, word.end, word.analysis.pos, word.analysis.syntax["Prefers"])
            for word in self._lattice.words
            if word.analysis and "Prefers" in word.analysis.syntax and word.cost < _USUAL_READING
        }
        for start, end, pos, lemmas in wishes:
            wanted = lemmas.split(",")
            for place in (place for place, lemma in enumerate(self._lemmas) if lemma in wanted):
                between = self._kinds[min(place, start) : max(place, start)]
                if not any(kind in self._punctuation for kind in between):
                    nearness = "neighbour" if place == end else "far"
                    found.setdefault(place, set()).add(f"preferred-by={pos},{nearness}")
        return found


def weighted_cost(grammar: Grammar, lattice: Lattice) -> Cost:
    """What ranks a sentence's trees: the written costs, and the weights if there are any."""
    return Weigher(grammar, lattice).cost if grammar.weights else own_cost


def _cost(word: Word) -> float:
    return word.cost


def _kind(word: Word | None) -> str:
    """The part of speech. A word that the grammar spells out is a kind of its own."""
    return word.analysis.pos if word and word.analysis else _lemma(word)


def _lemma(word: Word | None) -> str:
    if word is None:
        return _NO_WORD
    return word.analysis.lemma if word.analysis else word.text


@lru_cache(_CACHE_SIZE)
def _rule_features(rule: Rule) -> Features:
    """The values that a rule names tell it from others with the same categories: `1.CASE=dat`."""
    values = [
        f"{number}.{value}"
        for number, part in enumerate(rule.parts if len(rule.parts) > 1 else ())
        for value in named_values(rule.graph, part)
    ]
    return rule.outline(), [ALWAYS, *values]


def named_values(graph: Graph, term: Term, depth: int = _VALUE_DEPTH) -> Iterator[str]:
    for feature, below in arcs(graph.value(term)).items() if depth else ():
        value = graph.value(below)
        if isinstance(value, tuple):
            yield from (f"{feature}.{each}" for each in named_values(graph, value, depth - 1))
        elif feature != NAME and value is not ANY:
            yield f"{feature}={write_sort(sort_of(value))}"


@lru_cache(_CACHE_SIZE)
def _daughter_site(rule: Rule, number: int, daughter: Category) -> str:
    """The daughter has its own name, which may be more specific than the one in the rule."""
    names = [label(rule.graph, part) for part in rule.parts]
    names[number] = f"({label(daughter.graph, daughter.graph.root)})"
    return " ".join([names[0], "->", *names[1:]])


def read_weights(path: Path, place: Place, encoding: str | None) -> WeightTable | None:
    """The table in a file. A grammar that was copied without it still works, by its own costs."""
    if not path.exists():
        hint = "copy it beside the grammar, or remove this line"
        warn(f"there is no {path.name}, so only the grammar's own costs count", place, hint)
        return None
    lines = normalize(read_text(path, encoding)).split("\n")
    check_format(lines[0], str(path), FORMAT_VERSION)
    sites: dict[str, dict[str, float]] = {}
    for number, line in enumerate(lines, 1):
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
