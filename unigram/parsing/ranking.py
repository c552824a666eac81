"""Trees from a packed forest, cheapest first and only on demand (Huang and Chiang 2005)."""

import heapq
import math
from collections.abc import Callable, Iterator, Sequence
from typing import TypeAlias

from mypy_extensions import mypyc_attr

from unigram.parsing.edges import Category, Derivation, Edge, Word
from unigram.parsing.tree import Tree

Choice: TypeAlias = tuple[float, int, int, int]
"""A cost, the number of a derivation, and the ranks chosen for its prefix and its last daughter."""
Cost: TypeAlias = Callable[[Edge, Derivation], float]


def own_cost(edge: Edge, derivation: Derivation) -> float:
    """What a derivation costs beside its daughter edges."""
    rule, _, last = derivation
    cost = rule.notes.cost if rule is not None and isinstance(edge.label, Category) else 0.0
    return cost + last.cost if isinstance(last, Word) else cost


@mypyc_attr(serializable=True)
class Ranking:
    """The best ways to derive each edge, as far as they have been asked for."""

    def __init__(self, order: Sequence[Edge], cost: Cost = own_cost) -> None:
        self._cost = cost
        self._best: dict[object, float] = {}
        self._winners: dict[Edge, Derivation] = {}
        """The cheapest derivation of each edge whose first one is dearer."""
        self._ranked: dict[Edge, list[Choice]] = {}
        self._frontier: dict[Edge, list[Choice]] = {}
        self._expanded: dict[Edge, int] = {}
        best, is_plain = self._best, cost is own_cost
        for edge in order:
            # Every derivation of the forest passes here, so this makes no choices yet.
            least, winner, derivations = math.inf, 0, edge.derivations
            for number in range(len(derivations)):
                each = derivations[number]
                _, prefix, last = each
                total = own_cost(edge, each) if is_plain else cost(edge, each)
                if prefix is not None:
                    total += best[prefix]
                if isinstance(last, Edge):
                    total += best[last]
                if total < least:
                    least, winner = total, number
            best[edge] = least
            if winner:
                self._winners[edge] = derivations[winner]

    def _first_choices(self, edge: Edge) -> list[Choice]:
        best = self._best
        return [
            (
                self._cost(edge, each)
                + (best[each[1]] if each[1] else 0.0)
                + (best[each[2]] if type(each[2]) is Edge else 0.0),
                number,
                0,
                0,
            )
            for number, each in enumerate(edge.derivations)
        ]

    def best_cost(self, edge: Edge) -> float:
        return self._best[edge]

    def trees(self, roots: Sequence[Edge]) -> Iterator[Tree]:
        queue = [(self._best[root], number, 0) for number, root in enumerate(roots)]
        heapq.heapify(queue)
        while queue:
            _, number, rank = heapq.heappop(queue)
            yield self._build(roots[number], rank)
            if choice := self._choice(roots[number], rank + 1):
                heapq.heappush(queue, (choice[0], number, rank + 1))

    def _choice(self, edge: Edge, rank: int) -> Choice | None:
        """The derivation of this rank, if there are so many. A stack stands in for recursion."""
        goals = [(edge, rank)]
        while goals:
            goal = goals[-1]
            if self._is_settled(*goal):
                goals.pop()
            else:
                goals += self._extend(goal[0])
        ranked = self._ranked[edge]
        return ranked[rank] if rank < len(ranked) else None

    def _is_settled(self, edge: Edge, rank: int) -> bool:
        if edge not in self._ranked:
            frontier = self._frontier[edge] = self._first_choices(edge)
            heapq.heapify(frontier)
            self._ranked[edge], self._expanded[edge] = [heapq.heappop(frontier)], 0
        return rank < len(self._ranked[edge]) or self._expanded[edge] == len(self._ranked[edge])

    def _extend(self, edge: Edge) -> list[tuple[Edge, int]]:
        """Rank one more derivation of the edge, or return what must be ranked first."""
        ranked, frontier = self._ranked[edge], self._frontier[edge]
        cost, number, left, right = ranked[-1]
        _, prefix, last = edge.derivations[number]
        # The prefix moves on only while the last daughter has not, so no pair comes up twice.
        moves = [(prefix, left, (left + 1, 0))] if prefix and not right else []
        if isinstance(last, Edge):
            moves.append((last, right, (left, right + 1)))
        missing = [
            (part, rank + 1) for part, rank, _ in moves if not self._is_settled(part, rank + 1)
        ]
        if missing:
            return missing
        for part, rank, ranks in moves:
            choices = self._ranked[part]
            if rank + 1 < len(choices):
                dearer = cost + choices[rank + 1][0] - choices[rank][0]
                heapq.heappush(frontier, (dearer, number, *ranks))
        self._expanded[edge] = len(ranked)
        if frontier:
            ranked.append(heapq.heappop(frontier))
        return []

    def _build(self, root: Edge, rank: int) -> Tree:
        holder: list[Tree | Word] = []
        agenda: list[tuple[list[Tree | Word], Edge, int]] = [(holder, root, rank)]
        while agenda:
            sisters, edge, rank = agenda.pop()
            if rank:
                choice = self._choice(edge, rank)
                assert choice is not None
                cost, number, left, right = choice
                rule, prefix, last = edge.derivations[number]
            else:
                cost, left, right = self._best[edge], 0, 0
                rule, prefix, last = self._winners.get(edge) or edge.derivations[0]
            if rule is not None and isinstance(edge.label, Category):
                tree = Tree(rule, edge.label.graph, cost)
                sisters.append(tree)
                sisters = tree.daughters
            if isinstance(last, Word):
                sisters.append(last)
            elif last:
                agenda.append((sisters, last, right))
            if prefix:
                agenda.append((sisters, prefix, left))
        assert isinstance(holder[0], Tree)
        return holder[0]
