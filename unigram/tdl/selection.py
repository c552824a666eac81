"""Selective unpacking (Carroll and Oepen 2005; Zhang, Oepen and Carroll 2007).

Each node of the packed forest lists its trees, best first and only as far as they are asked for. A
tree is listed once its rule has unified with its daughters in full. Until then, a candidate waits
under a bound on its cost, so that the parts of the forest that rank low are never unified.
"""

import heapq
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import product
from typing import NamedTuple, TypeAlias

from unigram.base.limiting import check_time
from unigram.features.terms import Graph
from unigram.grammar import Rule
from unigram.parsing import Category, Derivation, DottedRule, Edge, Tables, Tree, Word
from unigram.tdl.marks import is_lexical_rule
from unigram.tdl.maxent import ROOT, Context, RankingModel

_ROUNDING = 1e-9


@dataclass(eq=False, slots=True)
class FilteredEntry(Rule):
    """A word of which lexical filtering has removed some results of the lexical rules."""

    removed: frozenset[Graph] = frozenset()


class Replay:
    """Applies a derivation's rule again. `removed` has the signs that end at a place in vain."""

    def __init__(self, tables: Tables, removed: set[tuple[int | None, Graph]]) -> None:
        self._tables, self._removed = tables, removed

    def apply(self, derivation: Derivation) -> Category | DottedRule | None:
        rule, before, last = derivation
        assert rule is not None
        if not isinstance(last, Edge):
            return self._tables.mother(rule)
        dotted = before.label if before else self._tables.initial(rule)
        assert isinstance(dotted, DottedRule)
        assert isinstance(last.label, Category)
        if self._is_removed(last) and not is_lexical_rule(rule):
            return None
        return self._tables.advance(dotted, last.label)

    def is_root(self, edge: Edge) -> bool:
        assert isinstance(edge.label, Category)
        return self._tables.is_start(edge.label) and not self._is_removed(edge)

    def _is_removed(self, edge: Edge) -> bool:
        assert isinstance(edge.label, Category)
        return bool(self._removed) and (edge.end, edge.label.graph) in self._removed


class TestedTree(NamedTuple):
    """One tree. Its edge has the sign in full, and one derivation."""

    cost: float
    edge: Edge
    daughters: "tuple[TestedTree, ...]"
    number: int
    """The same for the same derivation, whichever forest it was taken from."""

    def tree(self) -> Tree:
        holder: list[Tree | Word] = []
        agenda = [(holder, self)]
        for sisters, (cost, edge, daughters, _) in agenda:
            rule, _, last = edge.derivations[0]
            assert rule is not None
            assert isinstance(edge.label, Category)
            sisters.append(node := Tree(rule, edge.label.graph, cost))
            node.daughters += [last] if isinstance(last, Word) else []
            agenda += [(node.daughters, each) for each in daughters]
        assert isinstance(holder[0], Tree)
        return holder[0]


class _Way(NamedTuple):
    """A rule over a word or over nodes, and what that costs beside them. At the top is no rule."""

    rule: Rule | None
    word: Word | None
    daughters: "tuple[_ForestNode, ...]"
    cost: float


_Candidate: TypeAlias = tuple[float, int, int, tuple[int, ...]]
"""A bound on the cost, the failures that led here, a way's number, and its daughters' ranks."""
_Request: TypeAlias = tuple["_ForestNode", int]
"""A node, and how many readings it is to have if it can."""


@dataclass(eq=False, slots=True)
class _ForestNode:
    """The derivations of an edge that have one label, in one context."""

    derivations: list[Derivation]
    context: Context
    ways: list[_Way] | None = None
    bound: float = 0.0
    candidates: list[_Candidate] = field(default_factory=list)
    readings: list[TestedTree] = field(default_factory=list)


class Selection:
    """The readings under some roots of a forest without cycles."""

    def __init__(
        self,
        roots: Sequence[Edge],
        replay: Replay,
        model: RankingModel | None,
        numbers: dict[tuple[object, ...], int],
    ) -> None:
        self._replay, self._model, self._numbers = replay, model, numbers
        self._nodes: dict[tuple[Edge, Context], list[_ForestNode]] = {}
        self._shared: dict[tuple[Edge, Context], _ForestNode] = {}
        self.attempts = self._given = 0
        ways = [_Way(None, None, (n,), 0.0) for root in roots for n in self._split(root, (ROOT,))]
        self._top = _ForestNode([], ())
        if model:
            self._find_bounds([way.daughters[0] for way in ways])
        self._open(self._top, ways)

    def is_finished(self) -> bool:
        return not self._top.candidates and self._given == len(self._top.readings)

    def next(self, attempts: int) -> TestedTree | None:
        """The best reading not yet given; None if there is none, or so many attempts find none."""
        last, stack = self.attempts + attempts, [self._extend(self._top, self._given + 1)]
        # A candidate leaves its queue only when it is done with, so this can stop at any time.
        while stack and self.attempts < last:
            for request in stack[-1]:
                stack += [self._extend(*request)] if request else []
                break
            else:
                stack.pop()
        if self._given == len(self._top.readings):
            return None
        self._given += 1
        return self._top.readings[self._given - 1]

    def _extend(self, node: _ForestNode, wanted: int) -> Iterator[_Request | None]:
        """Work off the node's candidates. It yields what a daughter must have first, or pauses."""
        if node.ways is None:
            self._open(node, list(self._ways(node)))
        assert node.ways is not None
        while node.candidates and len(node.readings) < wanted:
            bound, failures, number, ranks = node.candidates[0]
            way, daughters = node.ways[number], []
            for daughter, rank in zip(way.daughters, ranks, strict=True):
                if rank >= len(daughter.readings):
                    yield daughter, rank + 1
                daughters += daughter.readings[rank : rank + 1]
                if rank >= len(daughter.readings):
                    heapq.heappop(node.candidates)
                    break
            else:
                cost = way.cost + sum([each.cost for each in daughters])
                if cost > bound + _ROUNDING:
                    heapq.heapreplace(node.candidates, (cost, failures, number, ranks))
                    continue
                self._try(node, way, cost, tuple(daughters))
                yield None

    def _try(
        self, node: _ForestNode, way: _Way, cost: float, daughters: tuple[TestedTree, ...]
    ) -> None:
        """Unify the first candidate, and put its successors in its place."""
        check_time()
        edge, tried = self._instantiate(way, daughters)
        self.attempts += 1
        _, failures, number, ranks = heapq.heappop(node.candidates)
        if edge and way.rule is None:
            node.readings.append(daughters[0])
        elif edge:
            key = (way.rule, way.word, *[each.number for each in daughters])
            identity = self._numbers.setdefault(key, len(self._numbers))
            node.readings.append(TestedTree(cost, edge, daughters, identity))
        # A daughter moves on only while those after it have not, so no ranks come up twice. Where
        # one has failed, it is of no use to change those after it.
        for at in range(tried):
            if not any(ranks[at + 1 :]):
                later = (*ranks[:at], ranks[at] + 1, *ranks[at + 1 :])
                heapq.heappush(node.candidates, (cost, failures + (not edge), number, later))

    def _instantiate(self, way: _Way, daughters: tuple[TestedTree, ...]) -> tuple[Edge | None, int]:
        """The edge, if the rule holds, and how many daughters had to be tried."""
        if way.rule is None:
            return (daughters[0].edge if self._replay.is_root(daughters[0].edge) else None), 1
        edge = None
        parts: list[Edge | Word | None] = [each.edge for each in daughters]
        for tried, part in enumerate(parts or [way.word], 1):
            derivation = way.rule, edge, part
            if (label := self._replay.apply(derivation)) is None:
                return None, tried
            edge = Edge(label, part.end if part else None, derivation)
        return edge, len(daughters)

    def _open(self, node: _ForestNode, ways: list[_Way]) -> None:
        node.ways = ways
        node.candidates = [
            (
                way.cost + sum([each.bound for each in way.daughters]),
                0,
                n,
                (0,) * len(way.daughters),
            )
            for n, way in enumerate(ways)
        ]
        heapq.heapify(node.candidates)
        node.bound = node.candidates[0][0] if ways else 0.0

    def _find_bounds(self, stack: list[_ForestNode]) -> None:
        """Give each node the cost that its best tree would have if nothing failed."""
        waiting: dict[_ForestNode, list[_Way]] = {}
        while stack:
            node = stack[-1]
            if node.ways is not None:
                stack.pop()
            elif node in waiting:
                self._open(node, waiting.pop(node))
            else:
                check_time()
                waiting[node] = list(self._ways(node))
                stack += [each for way in waiting[node] for each in way.daughters]

    def _ways(self, node: _ForestNode) -> Iterator[_Way]:
        model, context = self._model, node.context
        for rule, prefix, last in node.derivations:
            if not isinstance(last, Edge):
                cost = model.cost(context, [f'"{last.text.lower()}"']) if model and last else 0.0
                yield _Way(rule, last, (), cost)
                continue
            for edges in _sequences(prefix):
                for nodes in product(*[self._split(edge, context) for edge in (*edges, last)]):
                    cost = model.cost(context, [n.context[-1] for n in nodes]) if model else 0.0
                    yield _Way(rule, None, nodes, cost)

    def _split(self, edge: Edge, above: Context) -> list[_ForestNode]:
        """An edge's nodes. Without a model, nothing tells its derivations apart."""
        model = self._model
        if (edge, above) not in self._nodes:
            groups: dict[Context, list[Derivation]] = {}
            for rule, prefix, last in edge.derivations:
                assert rule is not None
                name, is_entry = rule.notes.name or "", isinstance(last, Word)
                context = model.below(above, model.label(name, is_entry)) if model else above
                groups.setdefault(context, []).append((rule, prefix, last))
            self._nodes[edge, above] = [
                self._shared.setdefault((edge, context), _ForestNode(found, context))
                for context, found in groups.items()
            ]
        return self._nodes[edge, above]


def _sequences(active: Edge | None) -> Iterator[tuple[Edge, ...]]:
    """Each row of daughters that an active edge has been made of."""
    if active is None:
        yield ()
        return
    for _, prefix, last in active.derivations:
        assert isinstance(last, Edge)
        yield from ((*before, last) for before in _sequences(prefix))
