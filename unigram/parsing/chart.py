"""A bottom-up chart parser over a lattice (Kay 1980), run from right to left.

When the parser starts on a position, all edges that begin further right are known. So it never
keeps a rule that those edges cannot finish, and what a state can do at a position is worked out
once for all the spans that end there.
"""

from collections import defaultdict
from collections.abc import Sequence
from typing import TypeAlias

from unigram.features.terms import Graph
from unigram.grammar.model import Rule
from unigram.limiting import check_time, past_limit
from unigram.parsing.edges import Category, Derivation, Edge, Name, Pattern, State
from unigram.parsing.lattice import Arc
from unigram.parsing.neighbours import EVERYTHING
from unigram.parsing.tables import Starters, Tables

MAX_REGROWTH = 100
"""How many categories over one span may come from applying a rule to its own result."""

Cell: TypeAlias = dict[Category | State, Edge]
Step: TypeAlias = tuple[Category | State, Edge, int]
"""What a state becomes over an edge, that edge, and where it ends."""
Beginning: TypeAlias = tuple[Category | State, Rule, Edge | None, int]
"""What a first daughter makes of a rule, the rule, its empty daughters, and its repairs."""


class Column:
    """The complete edges that begin at one position."""

    def __init__(self, chart: "Chart", position: int) -> None:
        self.tables, self.columns, self.position = chart.tables, chart.columns, position
        self.budget = chart.budget
        self.starters = self.tables.starters_of(EVERYTHING)
        self.may_end = EVERYTHING
        """The names of the categories that are of any use if they end here."""
        self.edges: dict[Category, list[Edge]] = defaultdict(list)
        self._by_name: dict[Name, list[Category]] = defaultdict(list)
        self._candidates: dict[Pattern, list[Category]] = {}
        self._steps: dict[State, list[Step]] = {}
        self._beginnings: dict[tuple[Category, int], list[Beginning]] = {}
        for edge in self.tables.empties.complete:
            assert isinstance(edge.label, Category)
            self.add(edge.label, edge)

    def add(self, category: Category, edge: Edge) -> None:
        if category not in self.edges:
            self._by_name[category.name].append(category)
        self.edges[category].append(edge)

    def candidates(self, pattern: Pattern) -> list[Category]:
        """The categories here that pass the quick check against a daughter."""
        found = self._candidates.get(pattern)
        if found is None:
            name, mask = pattern
            by_name = self._by_name
            pool = self.edges if name is None else by_name.get(name, []) + by_name.get(None, [])
            found = self._candidates[pattern] = [each for each in pool if not each.mask & mask]
        return found

    def steps(self, state: State) -> list[Step]:
        """The ways on from a state here that lead to a complete edge, fewest repairs first."""
        found = self._steps.get(state)
        if found is None:
            found = self._steps[state] = []
            columns, following, mother = self.columns, state.following, state.mother_bit
            for category in self.candidates(state.wanted):
                for edge in self.edges[category]:
                    end = self.position if edge.end is None else edge.end
                    there = columns[end]
                    if not (there.candidates(following) if following else there.may_end & mother):
                        continue
                    label = self.tables.advance(state, category)
                    if label is None:
                        break
                    if type(label) is not State or there.steps(label):
                        found.append((label, edge, end))
            if self.budget:
                found.sort(key=lambda step: step[1].repairs)
        return found

    def beginnings(self, category: Category, starters: Starters) -> list[Beginning]:
        """The rules that a category which ends here can begin, and that can be finished."""
        key = category, id(starters)
        found = self._beginnings.get(key)
        if found is None:
            found = self._beginnings[key] = []
            names = self._by_name
            for state, prefix in starters[category]:
                following = state.following
                if not following:
                    if not state.mother_bit & self.may_end:
                        continue
                else:
                    is_absent = following[0] not in names and following[0] and None not in names
                    if is_absent or not self.candidates(following):
                        continue
                repairs = state.rule.notes.error is not None
                if repairs > self.budget:
                    continue
                label = state.next.get(category) or self.tables.advance(state, category)
                if label is not None and (type(label) is not State or self.steps(label)):
                    found.append((label, state.rule, prefix, repairs))
        return found


class Chart:
    """Finds `roots`: the start category's edges over a lattice, with up to `budget` repairs."""

    def __init__(
        self, tables: Tables, arcs: Sequence[Sequence[Arc]], max_edges: int, budget: int = 0
    ) -> None:
        self.tables, self.budget, self.max_edges = tables, budget, max_edges
        self.size = 0
        self.runaway = tables.empties.runaway
        self.columns: list[Column] = []
        self.columns += [Column(self, position) for position in range(len(arcs) + 1)]
        try:
            for start in reversed(range(len(arcs))):
                if tables.index.neighbours.is_known:
                    self._predict(arcs, start)
                self._fill(start, arcs[start])
            self.roots = [
                edge
                for category, edges in self.columns[0].edges.items()
                for edge in edges
                if (edge.end or 0) == len(arcs) and tables.is_start(category)
            ]
        finally:
            # Columns refer to this list. Emptied, the chart is freed without the cycle collector.
            self.columns.clear()

    def _predict(self, arcs: Sequence[Sequence[Arc]], start: int) -> None:
        neighbours, here, ahead = self.tables.index.neighbours, *self.columns[start : start + 2]
        may_begin = 0 if start else neighbours.first
        for word, _ in arcs[start - 1] if start else ():
            may_begin |= neighbours.follows.get((word.spelling,), 0)
        here.starters = self.tables.starters_of(may_begin)
        ahead.may_end = neighbours.last if start + 1 == len(arcs) else 0
        for category, edges in ahead.edges.items():
            if edges[-1].end is not None:
                ahead.may_end |= neighbours.precedes.get(category.name, 0)

    def _fill(self, start: int, arcs: Sequence[Arc]) -> None:
        cells: dict[int, Cell] = defaultdict(dict)
        for arc in arcs:
            self._add_arc(cells[arc.word.end], arc)
        for end in range(start + 1, len(self.columns)):
            if end in cells:
                self._close(cells, start, end)

    def _add_arc(self, cell: Cell, arc: Arc) -> None:
        word, rule = arc
        label = self.tables.mother(rule) if rule else self.tables.category(Graph(word.spelling))
        repairs = (word.slip is not None) + bool(rule and rule.notes.error)
        if repairs <= self.budget:
            _pack(cell, label, word.end, (rule, None, word), repairs, None)

    def _close(self, cells: dict[int, Cell], start: int, end: int) -> None:
        """Work off the edges over one span, those with fewer repairs first."""
        cell, here, ahead, budget = cells[end], self.columns[start], self.columns[end], self.budget
        agenda = list(cell.values())
        self._regrowth = 0
        check_time()
        for level in range(budget + 1):
            for edge in agenda:
                if not edge.is_open or edge.repairs != level:
                    continue
                edge.is_open = False
                label = edge.label
                if type(label) is State:
                    steps = ahead.steps(label)
                    for result, daughter, stop in steps:
                        repairs = level + daughter.repairs
                        if repairs > budget:
                            break
                        derivation = (label.rule, edge, daughter)
                        if stop == end:
                            self._add(cell, agenda, result, derivation, repairs, edge)
                        else:
                            _pack(cells[stop], result, stop, derivation, repairs, None)
                    self.size += len(steps)
                elif type(label) is Category:
                    here.add(label, edge)
                    if not here.starters[label]:
                        continue
                    beginnings = ahead.beginnings(label, here.starters)
                    for result, rule, prefix, repairs in beginnings:
                        if level + repairs <= budget:
                            derivation = (rule, prefix, edge)  # type: ignore[assignment]
                            self._add(cell, agenda, result, derivation, level + repairs, edge)
                    self.size += len(beginnings)
                if self.size > self.max_edges:
                    message = f"the chart has more than {self.max_edges:,} edges"
                    raise past_limit("max_edges", message)

    def _add(
        self,
        cell: Cell,
        agenda: list[Edge],
        label: Category | State,
        derivation: Derivation,
        repairs: int,
        source: Edge,
    ) -> None:
        """Add a derivation that covers no more than the edge `source` does."""
        if label not in cell and source.source and self._runs_away(label, derivation[0], source):
            return
        assert source.end is not None
        if edge := _pack(cell, label, source.end, derivation, repairs, source):
            agenda.append(edge)

    def _runs_away(self, label: Category | State, rule: Rule | None, below: Edge | None) -> bool:
        """Whether a rule such as `A[F=[G=?x]] -> A[F=?x]` keeps making new categories."""
        if type(label) is State:
            return False
        while below and (below.derivations[0][0] is not rule or type(below.label) is State):
            below = below.source
        if below is None:
            return False
        self._regrowth += 1
        if self._regrowth > MAX_REGROWTH:
            self.runaway = rule
        return self.runaway is not None


def _pack(
    cell: Cell,
    label: Category | State,
    end: int,
    derivation: Derivation,
    repairs: int,
    source: Edge | None,
) -> Edge | None:
    """File a derivation under its label. Return the edge if it is new or needs fewer repairs."""
    edge = cell.get(label)
    if edge is None:
        edge = cell[label] = Edge(label, end, derivation, repairs, source)
        return edge
    edge.derivations.append(derivation)
    if repairs < edge.repairs:
        edge.repairs = repairs
        return edge
    return None
