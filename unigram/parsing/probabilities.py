"""Probabilities in a packed forest: the inside algorithm (Baker 1979), and the trees of a cycle.

A rule's probability is also its cost, so `ranking.py` finds the most probable trees. The sums and
products here are decimal numbers, whose exponents are wide enough for any sentence.

Rules such as `A -> B` and `B -> A` give a sentence endlessly many trees. Their probabilities are
summed by solving the cycle's equations (Stolcke 1995), with Newton's method because empty
categories can make them quadratic (Etessami and Yannakakis 2009).
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal, localcontext
from functools import lru_cache
from typing import TypeAlias

from unigram.base.limiting import check_time, current_limits, past_limit
from unigram.grammar import Rule
from unigram.parsing.edges import Category, Derivation, Edge

_ARITHMETIC = Context(prec=50, Emin=MIN_EMIN, Emax=MAX_EMAX)
_ZERO, _ONE = Decimal(0), Decimal(1)
_SETTLED = Decimal("1e-40")
_NEWTON_STEPS = 200
"""At worst a step gains one bit."""
_SMALL_CYCLE = 6
"""The sets of categories that can stand above another double with each one that a cycle has."""

_Above: TypeAlias = frozenset[Edge] | int
"""The categories of a cycle that stand above an edge, or in a large cycle only their number."""


@lru_cache(maxsize=100_000)
def _decimal(probability: float | None) -> Decimal:
    """The number as its author wrote it, so that 0.1 times 0.7 is 0.07."""
    return _ONE if probability is None else Decimal(repr(probability))


def product(rules: Iterable[Rule]) -> Decimal:
    """The probability of a tree with these rules."""
    with localcontext(_ARITHMETIC):
        return math.prod((_decimal(rule.notes.probability) for rule in rules), start=_ONE)


def logarithm(probability: Decimal) -> float:
    """To the base 2, as in NLTK."""
    with localcontext(_ARITHMETIC):
        return float(probability.ln() / Decimal(2).ln())


class Unfolded(list[Derivation]):
    """The derivations of an edge in a cycle, after they have been led out of it."""

    rule: Rule | None
    original: list[Derivation]


def original_derivations(edge: Edge) -> list[Derivation]:
    """The edge's derivations as the chart made them, with their cycles."""
    return edge.derivations.original if type(edge.derivations) is Unfolded else edge.derivations


def _cycles(
    edges: Sequence[Edge], derivations: Callable[[Edge], list[Derivation]] = original_derivations
) -> list[list[Edge]]:
    """The strongly connected components that have a cycle, each in the order of `edges`."""
    import networkx

    # Only a daughter whose sisters are all empty covers as much as its mother does.
    has_empties = any(edge.end is None for edge in edges)
    arcs = [
        (edge, daughter)
        for edge in edges
        if has_empties or type(edge.label) is Category
        for _, prefix, last in derivations(edge)
        if type(last) is Edge and (prefix is None or prefix.end is None or last.end is None)
        for daughter, sister in ((last, prefix), (prefix, last))
        if daughter is not None and (sister is None or sister.end is None)
    ]
    daughters, mothers = {arc[1] for arc in arcs}, {arc[0] for arc in arcs}
    graph: networkx.DiGraph[Edge] = networkx.DiGraph()
    graph.add_edges_from(arc for arc in arcs if arc[0] in daughters and arc[1] in mothers)
    ranks = {edge: rank for rank, edge in enumerate(edges)}
    components = networkx.strongly_connected_components(graph)
    ordered = (sorted(each, key=ranks.__getitem__) for each in components)
    return [each for each in ordered if each[1:] or graph.has_edge(each[0], each[0])]


def inside_probability(roots: Sequence[Edge], edges: Sequence[Edge], is_cyclic: bool) -> Decimal:
    """The sum over all trees. `edges` are in the `postorder` of the original derivations."""
    cycle_of = {edge: cycle for cycle in (_cycles(edges) if is_cyclic else ()) for edge in cycle}
    inside: dict[Edge, Decimal] = {}
    with localcontext(_ARITHMETIC):
        for edge in edges:
            if edge not in cycle_of:
                inside[edge] = _sum(edge, inside)
            # By a cycle's last edge, the search has been through all that is below the cycle.
            elif edge is cycle_of[edge][-1] and not _solve(cycle_of[edge], inside):
                return Decimal("Infinity")
        return sum((inside[root] for root in roots), _ZERO)


def _own(edge: Edge, rule: Rule | None) -> Decimal:
    """A rule's probability counts when its last daughter has been found."""
    return _decimal(rule.notes.probability) if rule and type(edge.label) is Category else _ONE


def _sum(edge: Edge, inside: dict[Edge, Decimal]) -> Decimal:
    total = _ZERO
    for rule, prefix, last in original_derivations(edge):
        term = _own(edge, rule) * inside[last] if type(last) is Edge else _own(edge, rule)
        total += term * inside[prefix] if prefix else term
    return total


def _solve(cycle: list[Edge], inside: dict[Edge, Decimal]) -> bool:
    """Enter the least solution of a cycle's equations. Return whether there is one."""
    members = set(cycle)
    inside.update(dict.fromkeys(cycle, _ZERO))
    for _ in range(_NEWTON_STEPS):
        missing = {edge: _sum(edge, inside) - inside[edge] for edge in cycle}
        if all(missing[edge] <= inside[edge] * _SETTLED for edge in cycle):
            break
        slopes: dict[Edge, dict[Edge, Decimal]] = {edge: defaultdict(Decimal) for edge in cycle}
        for edge in cycle:
            for rule, prefix, last in original_derivations(edge):
                for part, sister in ((prefix, last), (last, prefix)):
                    if type(part) is Edge and part in members:
                        factor = inside[sister] if type(sister) is Edge else _ONE
                        slopes[edge][part] += _own(edge, rule) * factor
        if not _eliminate(slopes, missing):
            return False
        for edge in cycle:
            inside[edge] += missing[edge]
    return True


def _eliminate(slopes: dict[Edge, dict[Edge, Decimal]], values: dict[Edge, Decimal]) -> bool:
    """Solve x = slopes · x + values in place (Gauss and Jordan). False if x grows without end."""
    for edge, row in slopes.items():
        leaving = _ONE - row.pop(edge, _ZERO)
        if leaving <= 0:
            if values[edge] > 0:
                return False
            # Nothing enters this part of the cycle, as where its way out has the probability 0.
            row.clear()
            continue
        values[edge] /= leaving
        for other in row:
            row[other] /= leaving
        for other, other_row in slopes.items():
            if factor := other_row.pop(edge, None):
                values[other] += factor * values[edge]
                for target, slope in row.items():
                    other_row[target] += factor * slope
    return True


def unfold_cycles(edges: Sequence[Edge]) -> list[Edge]:
    """Leave finitely many trees, and among them all in which no constituent contains itself.

    Going round a cycle never makes a tree more probable. But any one step of it may, so no
    derivation can simply be dropped: an edge is copied for each way to reach it within its cycle.
    `edges` are in depth-first postorder. The result has their copies too, and daughters first.
    """
    room = current_limits().max_edges
    replacements: dict[Edge, list[Edge]] = {}
    # Cycles of empty edges may have been unfolded for an earlier sentence.
    for cycle in _cycles(edges, lambda edge: edge.derivations):
        unfolding = _Unfolding(cycle, room)
        # An empty edge outlives the sentence, so it is changed only once nothing can fail.
        for edge, derivations in [(edge, unfolding.from_outside(edge)) for edge in cycle]:
            edge.derivations = derivations
        room = unfolding.room
        replacements |= {edge: [] for edge in cycle} | {cycle[-1]: unfolding.made + cycle}
    return [each for edge in edges for each in replacements.get(edge, (edge,))]


class _Unfolding:
    """The copies of the edges of one cycle."""

    def __init__(self, cycle: list[Edge], room: int) -> None:
        self.room, members = room, set(cycle)
        self._categories = sum(type(edge.label) is Category for edge in cycle)
        self._within: dict[Edge, list[Derivation]] = {edge: [] for edge in cycle}
        self._leaving: dict[Edge, list[Derivation]] = {edge: [] for edge in cycle}
        for edge in cycle:
            for each in edge.derivations:
                is_within = each[1] in members or (type(each[2]) is Edge and each[2] in members)
                (self._within if is_within else self._leaving)[edge].append(each)
        self.made: list[Edge] = []
        self._exits: dict[Edge, Edge | None] = {}
        self._copies: dict[tuple[Edge, _Above], Edge | None] = {}

    def from_outside(self, edge: Edge) -> Unfolded:
        nothing: _Above = frozenset() if self._categories <= _SMALL_CYCLE else 0
        derivations = Unfolded(self._leaving[edge] + self._steps(edge, nothing))
        derivations.rule, derivations.original = self._within[edge][0][0], edge.derivations
        return derivations

    def _steps(self, edge: Edge, above: _Above) -> list[Derivation]:
        """The edge's derivations within the cycle, from copies that know what is above them."""
        check_time()
        self.room -= len(self._within[edge])
        if self.room < 0:
            most = current_limits().max_edges
            raise past_limit("max_edges", f"cycles of rules make more than {most:,} edges")
        if type(edge.label) is Category:
            above = above + 1 if isinstance(above, int) else above | {edge}
        steps: list[Derivation] = []
        for rule, prefix, last in self._within[edge]:
            assert isinstance(last, Edge) or prefix is not None
            first = prefix and self._copy(prefix, above)
            second = self._copy(last, above) if isinstance(last, Edge) else last
            if second and (first or not prefix) and last is not edge:
                steps.append((rule, first, second))
        return steps

    def _copy(self, edge: Edge, above: _Above) -> Edge | None:
        if edge not in self._within:
            return edge
        is_barred = above == self._categories if isinstance(above, int) else edge in above
        if is_barred and type(edge.label) is Category:
            return None
        if (edge, above) not in self._copies:
            # The derivations that leave the cycle are many, so all copies share one edge of them.
            if edge not in self._exits:
                self._exits[edge] = self._like(edge, self._leaving[edge])
            way_out, steps = self._exits[edge], self._steps(edge, above)
            shared: list[Derivation] = [(None, None, way_out)] if way_out else []
            self._copies[edge, above] = self._like(edge, shared + steps) if steps else way_out
        return self._copies[edge, above]

    def _like(self, edge: Edge, derivations: list[Derivation]) -> Edge | None:
        if not derivations:
            return None
        self.made.append(copy := Edge(edge.label, edge.end, derivations[0]))
        copy.derivations = derivations
        return copy
