"""Counting a tree once where two rules give it, as NLTK does."""

from collections import defaultdict
from itertools import islice
from typing import TypeAlias

from unigram.base.limiting import check_time
from unigram.features.printing import label
from unigram.features.terms import SHAPE
from unigram.features.unification import Mismatch, Unifier
from unigram.grammar import Rule
from unigram.parsing.deferral import restrict
from unigram.parsing.edges import Derivation, DottedRule, Edge

_Memo: TypeAlias = dict[tuple[Edge, ...], list[Edge | None]]


class DuplicateDerivations:
    """Rules that can be the same once their variables are bound. Such a derivation counts once.

    `NP[NUM=?n] -> N[NUM=?n]` and `NP[NUM=pl] -> N[NUM=pl]` are twins. `S -> A` and `S -> A[F=1]`
    are not, since they name different features.
    """

    def __init__(self, deferred: frozenset[str]) -> None:
        self._deferred = deferred
        self._keys: dict[Rule, int] = {}
        self._numbers: dict[object, int] = {}
        self._unifiable: dict[tuple[Rule, Rule], bool] = {}

    def merge(self, edge: Edge) -> bool:
        """Drop the edge's derivations that repeat one by a twin. Return whether any did."""
        rules = {rule: None for rule, _, last in edge.derivations if rule and type(last) is Edge}
        if len(rules) < 2 or isinstance(edge.label, DottedRule):
            return False
        if len({self._key(rule) for rule in rules}) == len(rules):
            return False
        distinct = self._distinct(edge.derivations, {})
        if distinct == edge.derivations:
            return False
        edge.derivations = [each for each in distinct if each]
        return True

    def _distinct(self, derivations: list[Derivation], memo: _Memo) -> "list[Derivation | None]":
        """Each derivation, without the sequences of daughters that a cheaper twin has too.

        Rivals are followed from their last daughter to their first and stay packed on the way, as
        in the subset construction. Listing their sequences would take exponential time.
        """
        check_time()
        rivals: dict[object, list[tuple[int, Rule, Edge | None]]] = defaultdict(list)
        for number, (rule, prefix, last) in enumerate(derivations):
            if rule and type(last) is Edge:
                rivals[self._key(rule), last].append((number, rule, prefix))
        result: list[Derivation | None] = list(derivations)
        for group in (group for group in rivals.values() if len({each[1] for each in group}) > 1):
            if prefixes := tuple(prefix for _, _, prefix in group if prefix):
                for (number, rule, _), rest in zip(group, self._rests(prefixes, memo), strict=True):
                    result[number] = (rule, rest, derivations[number][2]) if rest else None
                continue
            kept = self._unlike([rule for _, rule, _ in group])
            for number, rule, _ in group:
                if rule not in kept:
                    result[number] = None
        return result

    def _unlike(self, rules: list[Rule]) -> list[Rule]:
        """The rules that count. A general one comes last, or it would hide two that differ."""

        def rank(rule: Rule) -> tuple[float, int]:
            return rule.notes.cost, sum(self._can_be_same(rule, other) for other in rules)

        kept: list[Rule] = []
        for rule in sorted(rules, key=rank):
            if not any(self._can_be_same(rule, other) for other in kept):
                kept.append(rule)
        return kept

    def _rests(self, prefixes: tuple[Edge, ...], memo: _Memo) -> list[Edge | None]:
        """What is left of each of some rivals' prefixes. Other edges may share them, so copy."""
        if prefixes not in memo:
            distinct = iter(self._distinct([d for p in prefixes for d in p.derivations], memo))
            memo[prefixes] = [
                _with_derivations(
                    prefix, list(filter(None, islice(distinct, len(prefix.derivations))))
                )
                for prefix in prefixes
            ]
        return memo[prefixes]

    def _key(self, rule: Rule) -> int:
        if rule not in self._keys:
            parts = [rule.graph.value(part) for part in rule.parts[1:]]
            shapes = tuple(part[SHAPE] if isinstance(part, tuple) else None for part in parts)
            names = tuple(label(rule.graph, part).partition("/")[0] for part in parts)
            extra = restrict(rule.graph, self._deferred, keep=True) if self._deferred else None
            key = (shapes, names, extra, rule.notes.error, rule.notes.name)
            self._keys[rule] = self._numbers.setdefault(key, len(self._numbers))
        return self._keys[rule]

    def _can_be_same(self, a: Rule, b: Rule) -> bool:
        if (a, b) not in self._unifiable:
            unifier = Unifier()
            try:
                unifier.unify(unifier.add(a.graph), unifier.add(b.graph))
                self._unifiable[a, b] = True
            except Mismatch:
                self._unifiable[a, b] = False
        return self._unifiable[a, b]


def _with_derivations(edge: Edge, derivations: list[Derivation]) -> Edge | None:
    if not derivations:
        return None
    if derivations == edge.derivations:
        return edge
    changed = Edge(edge.label, edge.end, derivations[0], edge.repairs, edge.source)
    changed.derivations = derivations
    return changed
