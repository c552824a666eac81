"""The best sequence of phrases over a sentence that has no tree: a shortest path in the chart."""

import math
from collections.abc import Sequence
from contextlib import suppress
from typing import Final, NamedTuple

from unigram.base.errors import LimitError
from unigram.base.limiting import timed
from unigram.grammar import Grammar
from unigram.parsing.chart import Chart
from unigram.parsing.edges import Edge, Phrase
from unigram.parsing.forest import order_edges
from unigram.parsing.lattice import Arc
from unigram.parsing.ranking import Cost, Ranking, own_cost
from unigram.parsing.supertags import Beam
from unigram.parsing.tables import Tables
from unigram.parsing.tree import Tree

STRAY_WORD: Final = 8.0
"""The cost of a fragment whose category no `%fragment` line lists."""
_NO_WORD: Final = 50.0
_WIDTHS = (math.inf, 16, 4, 1)
"""At a limit, the chart is built again for ever shorter phrases."""


class Fragment(NamedTuple):
    """A phrase between two positions, with what it costs as a fragment."""

    start: int
    end: int
    cost: float
    edge: Edge | None


class Fragments:
    """Those of the `phrases` over so many positions that may be fragments, ranked."""

    def __init__(
        self, grammar: Grammar, length: int, phrases: list[Phrase], cost: Cost = own_cost
    ) -> None:
        self._grammar, self.length = grammar, length
        found: list[tuple[int, Edge, float]] = []
        listed: dict[str, float] = grammar.fragment_costs
        for start, category, edge in phrases:
            own = listed.get(str(category.name))
            if own is None and listed and edge.end != start + 1:
                continue
            if not grammar.awaits_affix(category.graph):
                found.append((start, edge, STRAY_WORD if own is None else own))
        self._ranking = Ranking(order_edges([edge for _, edge, _ in found])[0], cost)
        self.pieces: list[Fragment] = []
        """The cheapest over each span."""
        last: Fragment | None = None
        for start, edge, own in found:
            total, end = own + self._ranking.best_cost(edge), edge.end or 0
            if last is None or last.start != start or last.end != end:
                self.pieces.append(last := Fragment(start, end, total, edge))
            elif total < last.cost:
                self.pieces[-1] = last = Fragment(start, end, total, edge)

    def cover(self) -> list[Tree]:
        """The cheapest phrases that cover the sentence, but for words that have no category."""
        return [self.tree(piece) for piece in self.path(self.pieces) if piece.edge]

    def path(self, pieces: list[Fragment]) -> list[Fragment]:
        """The cheapest sequence of pieces. Where a word has none, a piece without an edge."""
        by_start: list[list[Fragment]] = [[] for _ in range(self.length)]
        for piece in pieces:
            by_start[piece.start].append(piece)
        totals = [0.0] * (self.length + 1)
        steps: list[Fragment | None] = [None] * self.length
        for start in reversed(range(self.length)):
            least = math.inf
            for piece in by_start[start]:
                if piece.cost + totals[piece.end] < least:
                    least, steps[start] = piece.cost + totals[piece.end], piece
            if _NO_WORD + totals[start + 1] < least:
                least, steps[start] = _NO_WORD + totals[start + 1], None
            totals[start] = least
        path: list[Fragment] = []
        position = 0
        while position < self.length:
            path.append(steps[position] or Fragment(position, position + 1, _NO_WORD, None))
            position = path[-1].end
        return path

    def tree(self, piece: Fragment) -> Tree:
        assert piece.edge is not None
        return next(self._ranking.trees([piece.edge])).adopt(self._grammar)


def all_phrases(
    tables: Tables, arcs: Sequence[Sequence[Arc]], max_edges: int, budget: int, beam: Beam | None
) -> list[Phrase]:
    for width in _WIDTHS:
        chart = Chart(tables, max_edges, budget, width, beam)
        with suppress(LimitError, RecursionError), timed():
            chart.parse(arcs)
            return chart.phrases()
    return []
