"""Everything that a grammar finds in a sentence, whether or not a parse could use it."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property

from unigram.errors import LimitError
from unigram.grammar.model import Grammar, Rule
from unigram.grammar.tdl import awaits_affix
from unigram.limiting import check_time, current_limits, too_deep
from unigram.parsing.chart import Chart, Column
from unigram.parsing.edges import Category, Edge, Name, Pattern, Word
from unigram.parsing.lattice import Arc, Lattice
from unigram.parsing.packing import order_edges
from unigram.parsing.ranking import Ranking
from unigram.parsing.tables import Tables
from unigram.parsing.tree import Tree

MAX_EDGES = 200_000
MAX_DEEP_EDGES = 10_000
"""The limit for a grammar with a restrictor, whose structures are far larger."""


class _UnfilteredChart(Chart):
    """A chart that does not ask what may stand next to a category, and hands out its columns."""

    def __init__(
        self, tables: Tables, arcs: Sequence[Sequence[Arc]], max_edges: int, kept: list[Column]
    ) -> None:
        self._kept = kept
        super().__init__(tables, arcs, max_edges)

    def _predict(self, arcs: Sequence[Sequence[Arc]], start: int) -> None:
        pass

    def _fill(self, start: int, arcs: Sequence[Arc]) -> None:
        self._kept[:] = self.columns
        super()._fill(start, arcs)


class Side:
    """The edges that begin at one position, or end there, each with its other end."""

    def __init__(self) -> None:
        self._by_name: dict[Name, dict[Category, list[tuple[Edge, int]]]] = defaultdict(dict)
        self._matching: dict[Pattern, list[tuple[Category, list[tuple[Edge, int]]]]] = {}

    def add(self, category: Category, edge: Edge, other_end: int) -> None:
        self._by_name[category.name].setdefault(category, []).append((edge, other_end))

    def matching(self, pattern: Pattern) -> list[tuple[Category, list[tuple[Edge, int]]]]:
        if pattern not in self._matching:
            name, mask = pattern
            self._matching[pattern] = [
                item
                for key in (list(self._by_name) if name is None else [name, None])
                for item in self._by_name.get(key, {}).items()
                if not item[0].mask & mask
            ]
        return self._matching[pattern]


class Survey:
    """The complete edges over each span of a lattice. Spans count positions, not tokens.

    If `limit` is set, it has stopped the chart, which works from the right, and edges are missing.
    """

    def __init__(
        self, grammar: Grammar, tables: Tables, lattice: Lattice, max_edges: int | None = None
    ) -> None:
        self.grammar, self.tables, self.lattice = grammar, tables, lattice
        self.length = len(lattice.arcs)
        self.roots: list[Edge] = []
        self.limit: LimitError | None = None
        columns = self._parse(max_edges or _edges_for_a_glance(tables))
        self.over: dict[tuple[int, int], dict[Category, Edge]] = defaultdict(dict)
        self.beginning = [Side() for _ in range(self.length + 1)]
        self.ending = [Side() for _ in range(self.length + 1)]
        for start, column in enumerate(columns):
            for category, edges in column.edges.items():
                for edge in edges:
                    end = start if edge.end is None else edge.end
                    self.over[start, end][category] = edge
                    self.beginning[start].add(category, edge, end)
                    self.ending[end].add(category, edge, start)
        self.token_spans = token_spans(lattice)
        self.word_spans = {(word.start, word.end) for word in _words(lattice)}
        starts = {start for start, _ in self.word_spans}
        self.word_spans.update(span for span in self.token_spans.values() if span[0] not in starts)

    def _parse(self, max_edges: int) -> list[Column]:
        columns: list[Column] = []
        try:
            chart = _UnfilteredChart(self.tables, self.lattice.arcs, max_edges, columns)
            self.roots, self.limit = chart.roots, runaway(chart.runaway) if chart.runaway else None
        except LimitError as error:
            self.limit = error.with_traceback(None)
        except RecursionError:
            self.limit = too_deep("a category or a rule")
        return columns

    @cached_property
    def _ranking(self) -> Ranking:
        every_edge = [edge for cell in self.over.values() for edge in cell.values()]
        return Ranking(order_edges(every_edge)[0])

    def cost(self, edge: Edge) -> float:
        return self._ranking.best_cost(edge)

    def tree(self, edge: Edge) -> Tree | Word:
        """The edge's cheapest derivation."""
        rule, _, last = edge.derivations[0]
        if rule is None and isinstance(last, Word):
            return last
        return next(self._ranking.trees([edge]))

    def phrases(self, start: int, end: int) -> list[Edge]:
        """The edges over a span, cheapest first, without bare words and half-inflected stems."""
        edges = (
            edge
            for category, edge in self.over.get((start, end), {}).items()
            if edge.derivations[0][0] and not awaits_affix(category.graph)
        )
        return sorted(edges, key=self.cost)

    def cover(self, start: int, end: int) -> list[tuple[int, int]]:
        """The fewest spans, each a phrase or a word, that lead from `start` to `end`."""
        best: dict[int, tuple[float, list[tuple[int, int]]]] = {start: (0.0, [])}
        for right in range(start + 1, end + 1):
            check_time()
            options = [
                (best[left][0] + price, [*best[left][1], (left, right)])
                for left in best
                if (price := self._price(left, right))
            ]
            if options:
                best[right] = min(options)
        return best[end][1] if end in best else [(start, end)]

    def _price(self, start: int, end: int) -> float:
        if edges := self.over.get((start, end)):
            return 1 + min(map(self.cost, edges.values())) / 2
        return 10 if (start, end) in self.word_spans else 0

    def text(self, start: int, end: int) -> str:
        """The words over a span. Parts of a token are joined by `+`."""
        inside = [n for n, (a, b) in self.token_spans.items() if a < end and b > start]
        if not inside or start == end:
            return ""
        if (self.token_spans[inside[0]][0], self.token_spans[inside[-1]][1]) == (start, end):
            return self.lattice.stretch(inside[0], inside[-1])
        spelt = {start: ""}
        for word in sorted(_words(self.lattice), key=lambda word: word.start):
            if word.start in spelt:
                is_inside = self.token_spans[word.token][0] < word.start
                spelt.setdefault(word.end, spelt[word.start] + " +"[is_inside] + word.text)
        return spelt.get(end, "")[1:] or self.lattice.stretch(inside[0], inside[-1])


def _edges_for_a_glance(tables: Tables) -> int:
    is_shallow = tables.index.restrictor is None and not tables.index.is_exact
    return min(current_limits().max_edges, MAX_EDGES if is_shallow else MAX_DEEP_EDGES)


def runaway(rule: Rule) -> LimitError:
    return LimitError(f"{rule.cite()} makes new categories without end")


def _words(lattice: Lattice) -> Iterator[Word]:
    yield from (arc.word for arcs in lattice.arcs for arc in arcs)
    yield from lattice.words


def token_spans(lattice: Lattice) -> dict[int, tuple[int, int]]:
    """The positions of each token that the parser does not skip."""
    ends: dict[int, int] = {}
    for word in _words(lattice):
        ends[word.token] = max(word.end, ends.get(word.token, 0))
    spans, position, unknown = {}, 0, set(lattice.unknown)
    for token in range(len(lattice.tokens)):
        if token in ends or token in unknown:
            spans[token] = position, ends.get(token, position + 1)
            position = spans[token][1]
    return spans
