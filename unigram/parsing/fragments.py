"""The best sequence of phrases over a sentence that has no tree: a shortest path in the chart."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from unigram.errors import LimitError
from unigram.grammar.model import Grammar
from unigram.grammar.tdl import awaits_affix
from unigram.limiting import timed
from unigram.parsing.chart import Cell, Chart
from unigram.parsing.edges import Category, Edge
from unigram.parsing.lattice import Arc
from unigram.parsing.packing import order_edges
from unigram.parsing.ranking import Cost, Ranking, own_cost
from unigram.parsing.tables import Tables
from unigram.parsing.tree import Tree

STRAY_WORD = 8.0
"""The cost of a fragment whose category no `%fragment` line lists."""
_NO_WORD = 50.0
_WIDTHS = (math.inf, 16, 4, 1)
"""At a limit, the chart is built again for ever shorter phrases."""


class Piece(NamedTuple):
    """A phrase between two positions, with what it costs as a fragment."""

    start: int
    end: int
    cost: float
    edge: Edge | None


class _OpenChart(Chart):
    """A chart that hands out all complete edges, whether or not a sentence can use them."""

    def __init__(
        self,
        tables: Tables,
        arcs: Sequence[Sequence[Arc]],
        max_edges: int,
        budget: int,
        width: float,
    ) -> None:
        self.found: list[tuple[int, Edge]] = []
        self._width = width
        super().__init__(tables, arcs, max_edges, budget)

    def _predict(self, arcs: Sequence[Sequence[Arc]], start: int) -> None:
        """A fragment may stand beside anything."""

    def _close(self, cells: dict[int, Cell], start: int, end: int) -> None:
        if end - start <= self._width:
            super()._close(cells, start, end)
            edges = cells[end].values()
            self.found += [
                (start, e) for e in edges if type(e.label) is Category and e.derivations[0][0]
            ]


class Phrases:
    """All phrases over a lattice that may be fragments, ranked."""

    def __init__(
        self,
        grammar: Grammar,
        tables: Tables,
        arcs: Sequence[Sequence[Arc]],
        max_edges: int,
        budget: int = 0,
        cost: Cost = own_cost,
    ) -> None:
        self._grammar, self.length = grammar, len(arcs)
        prices: list[tuple[int, Edge, float]] = []
        for start, edge in _complete_edges(tables, arcs, max_edges, budget):
            assert isinstance(edge.label, Category)
            if awaits_affix(edge.label.graph):
                continue
            price = grammar._fragments.get(str(edge.label.name))
            if price is not None or not grammar._fragments or edge.end == start + 1:
                prices.append((start, edge, STRAY_WORD if price is None else price))
        self._ranking = Ranking(order_edges([edge for _, edge, _ in prices])[0], cost)
        self.pieces = [
            Piece(start, edge.end or 0, price + self._ranking._best[edge], edge)
            for start, edge, price in prices
        ]

    def cover(self) -> list[Tree]:
        """The cheapest phrases that cover the sentence, but for words that have no category."""
        return [self.tree(piece) for piece in self.path(self.pieces) if piece.edge]

    def path(self, pieces: list[Piece]) -> list[Piece]:
        gaps = [Piece(start, start + 1, _NO_WORD, None) for start in range(self.length)]
        best: dict[int, tuple[float, Piece | None]] = {self.length: (0.0, None)}
        for piece in sorted(pieces + gaps, key=lambda piece: -piece.start):
            total = piece.cost + best[piece.end][0]
            if piece.start not in best or total < best[piece.start][0]:
                best[piece.start] = total, piece
        path: list[Piece] = []
        while step := best[path[-1].end if path else 0][1]:
            path.append(step)
        return path

    def tree(self, piece: Piece) -> Tree:
        assert piece.edge is not None
        return next(self._ranking.trees([piece.edge]))._adopt(self._grammar)


def _complete_edges(
    tables: Tables, arcs: Sequence[Sequence[Arc]], max_edges: int, budget: int
) -> list[tuple[int, Edge]]:
    for width in _WIDTHS:
        try:
            with timed():
                return _OpenChart(tables, arcs, max_edges, budget, width).found
        except (LimitError, RecursionError):
            continue
    return []
