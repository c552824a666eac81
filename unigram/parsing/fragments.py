"""The best sequence of phrases over a sentence that has no tree: a shortest path in the chart."""

import math
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from unigram.base.errors import LimitError
from unigram.base.limiting import timed
from unigram.grammar import Grammar
from unigram.parsing.chart import Chart
from unigram.parsing.edges import Category, Edge
from unigram.parsing.forest import order_edges
from unigram.parsing.lattice import Arc
from unigram.parsing.ranking import Cost, Ranking, own_cost
from unigram.parsing.supertags import Beam
from unigram.parsing.tables import Tables
from unigram.parsing.tree import Tree

STRAY_WORD = 8.0
"""The cost of a fragment whose category no `%fragment` line lists."""
_NO_WORD = 50.0
_WIDTHS = (math.inf, 16, 4, 1)
"""At a limit, the chart is built again for ever shorter phrases."""


class Fragment(NamedTuple):
    """A phrase between two positions, with what it costs as a fragment."""

    start: int
    end: int
    cost: float
    edge: Edge | None


class Fragments:
    """All phrases over a lattice that may be fragments, ranked."""

    def __init__(
        self,
        grammar: Grammar,
        tables: Tables,
        arcs: Sequence[Sequence[Arc]],
        max_edges: int,
        budget: int = 0,
        cost: Cost = own_cost,
        beam: Beam | None = None,
    ) -> None:
        self._grammar, self.length = grammar, len(arcs)
        found: list[tuple[int, Edge, float]] = []
        for start, category, edge in _phrases(tables, arcs, max_edges, budget, beam):
            if grammar.awaits_affix(category.graph):
                continue
            own = grammar.fragment_costs.get(str(category.name))
            if own is not None or not grammar.fragment_costs or edge.end == start + 1:
                found.append((start, edge, STRAY_WORD if own is None else own))
        self._ranking = Ranking(order_edges([edge for _, edge, _ in found])[0], cost)
        self.pieces = [
            Fragment(start, edge.end or 0, own + self._ranking.best_cost(edge), edge)
            for start, edge, own in found
        ]

    def cover(self) -> list[Tree]:
        """The cheapest phrases that cover the sentence, but for words that have no category."""
        return [self.tree(piece) for piece in self.path(self.pieces) if piece.edge]

    def path(self, pieces: list[Fragment]) -> list[Fragment]:
        gaps = [Fragment(start, start + 1, _NO_WORD, None) for start in range(self.length)]
        best: dict[int, tuple[float, Fragment | None]] = {self.length: (0.0, None)}
        for piece in sorted(pieces + gaps, key=lambda piece: -piece.start):
            total = piece.cost + best[piece.end][0]
            if piece.start not in best or total < best[piece.start][0]:
                best[piece.start] = total, piece
        path: list[Fragment] = []
        while step := best[path[-1].end if path else 0][1]:
            path.append(step)
        return path

    def tree(self, piece: Fragment) -> Tree:
        assert piece.edge is not None
        return next(self._ranking.trees([piece.edge])).adopt(self._grammar)


def _phrases(
    tables: Tables, arcs: Sequence[Sequence[Arc]], max_edges: int, budget: int, beam: Beam | None
) -> list[tuple[int, Category, Edge]]:
    """The passive edges that are more than a bare token, each after its start."""
    for width in _WIDTHS:
        chart = Chart(tables, max_edges, budget, width, beam)
        with suppress(LimitError, RecursionError), timed():
            chart.parse(arcs)
            return [
                (start, category, edge)
                for start in reversed(range(len(arcs)))
                for category, edge in chart.passive_edges(start)
                if edge.derivations[0][0]
            ]
    return []
