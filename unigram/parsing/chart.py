"""A bottom-up chart parser over a lattice (Kay 1980), run from right to left.

A passive edge is a category that has been found over a span. An active edge is a dotted rule: the
daughters before the dot have been found, and the others are still wanted. `Chart._close` has the
two inferences:

- bottom-up prediction: from B over i..j and a rule A -> B γ, make A -> B • γ over i..j;
- the fundamental rule: from A -> α • B γ over i..j and B over j..k, make A -> α B • γ over i..k.

In both, the two Bs must unify (`Tables.advance`). When the dot reaches the end, the edge is
passive.

When the parser starts on a position, all edges that begin further right are known. So it never
keeps an active edge that those cannot finish, and what a dotted rule can do at a position is worked
out once for all the spans that end there.

With a `Beam`, a rule applies only over the spans that the supertagger finds likely enough for it.
"""

from collections.abc import Sequence
from typing import Final, TypeAlias

from unigram.base.errors import LimitError
from unigram.base.limiting import check_time, past_limit
from unigram.features.terms import Graph
from unigram.grammar import Rule
from unigram.parsing.edges import (
    Category,
    Derivation,
    DottedRule,
    Edge,
    Name,
    Pattern,
    Phrase,
    Starter,
)
from unigram.parsing.filters import EVERYTHING, SPANNING
from unigram.parsing.lattice import Arc
from unigram.parsing.supertags import Beam
from unigram.parsing.tables import Starters, Tables

MAX_REGROWTH: Final = 100
"""How many categories over one span may come from applying a rule to its own result."""
_STEPS_BETWEEN_LOOKS: Final = 100
"""The chart looks at the clock after so many. Each new unification does too."""

Cell: TypeAlias = dict[Category | DottedRule, Edge]
Step: TypeAlias = tuple[Category | DottedRule, Edge, int]
"""What a dotted rule becomes over a passive edge, that edge, and where it ends."""
Beginning: TypeAlias = tuple[Category | DottedRule, DottedRule, Edge | None]
"""What a first daughter makes of a dotted rule, that rule, and its empty daughters."""
_NONE: Final[list[Category]] = []


class Column:
    """The passive edges that begin at one position."""

    def __init__(self, chart: "Chart", position: int) -> None:
        self.tables, self.columns, self.position = chart.tables, chart.columns, position
        self.budget = chart.budget
        self.beam = chart.beam.width if chart.beam else 0
        self.both = chart.beam.for_both_ends if chart.beam else 0
        self.penalties = chart.beam.penalties[position] if chart.beam else b""
        self.starters = self.tables.starters_of(EVERYTHING)
        self.may_end = EVERYTHING
        """The names of the categories that are of any use if they end here."""
        self.passive: dict[Category, list[Edge]] = {}
        self._by_name: dict[Name, list[Category]] = {}
        self._candidates: dict[Pattern, list[Category]] = {}
        self._steps: dict[DottedRule, list[Step]] = {}
        self._beginnings: dict[tuple[Category, Starters], list[Beginning]] = {}
        for edge in self.tables.empties.passive:
            assert isinstance(edge.label, Category)
            self.add(edge.label, edge)

    def add(self, category: Category, edge: Edge) -> None:
        edges = self.passive.get(category)
        if edges is not None:
            edges.append(edge)
            return
        self.passive[category] = [edge]
        namesakes = self._by_name.get(category.name)
        if namesakes is None:
            self._by_name[category.name] = [category]
        else:
            namesakes.append(category)

    def candidates(self, pattern: Pattern) -> list[Category]:
        """The categories here that pass the quick check against a daughter."""
        found = self._candidates.get(pattern)
        if found is None:
            name, mask, by_name = pattern.name, pattern.mask, self._by_name
            found = list(self.passive) if name is None else by_name.get(name, _NONE)
            if name is not None and None in by_name:
                found = found + by_name[None]
            if found and mask:
                found = [each for each in found if not each.mask & mask]
            self._candidates[pattern] = found
        return found

    def steps(self, dotted: DottedRule) -> list[Step]:
        """The passive edges here over which a dot can move and still reach the rule's end."""
        found = self._steps.get(dotted)
        if found is None:
            found = self._steps[dotted] = []
            columns, following, beam = self.columns, dotted.following, self.beam
            for category in self.candidates(dotted.wanted):
                for edge in self.passive[category]:
                    end = self.position if edge.end is None else edge.end
                    there = columns[end]
                    if following is not None:
                        if not there.candidates(following):
                            continue
                    elif (beam and there.penalties[dotted.closing] > beam) or not (
                        there.may_end & dotted.mother_bit
                    ):
                        continue
                    label = self.tables.advance(dotted, category)
                    if label is None:
                        break
                    if not isinstance(label, DottedRule) or there.steps(label):
                        found.append((label, edge, end))
            if self.budget and len(found) > 1:
                found.sort(key=_repairs_of)
        return found

    def beginnings(self, category: Category, start: "Column") -> list[Beginning]:
        """The rules that a category from `start` to here can begin, and that can be finished."""
        starters = self.tables.begun_by(category, start.starters)
        if self.beam or not starters:
            return self._begun(category, starters, start)
        key = category, start.starters
        found = self._beginnings.get(key)
        if found is None:
            found = self._beginnings[key] = self._begun(category, starters, start)
        return found

    def _begun(
        self, category: Category, starters: list[Starter], start: "Column"
    ) -> list[Beginning]:
        found: list[Beginning] = []
        beam, penalties, names = self.beam, start.penalties, self._by_name
        are_all_named = None not in names
        for starter in starters:
            if beam and penalties[starter.opening] > beam:
                continue
            dotted = starter.dotted
            following = dotted.following
            if following is None:
                if beam:
                    closing = self.penalties[dotted.closing]
                    if closing > beam or penalties[dotted.opening] + closing > self.both:
                        continue
                if not dotted.mother_bit & self.may_end:
                    continue
            else:
                name = following.name
                if are_all_named and name is not None and name not in names:
                    continue
                if not self.candidates(following):
                    continue
            if dotted.repairs > self.budget:
                continue
            label = dotted.next.get(category) or self.tables.advance(dotted, category)
            if label is not None and (not isinstance(label, DottedRule) or self.steps(label)):
                found.append((label, dotted, starter.prefix))
        return found


def _repairs_of(step: Step) -> int:
    return step[1].repairs


class Chart:
    """The edges over a lattice that need at most `budget` repairs.

    Ordinarily it keeps only what a whole sentence could use. With a `width` it is open: it finds
    every phrase of up to so many positions, whatever stands next to it, for `passive_edges`.
    """

    def __init__(
        self,
        tables: Tables,
        max_edges: int,
        budget: int = 0,
        width: float | None = None,
        beam: Beam | None = None,
    ) -> None:
        self.beam = beam
        self.tables, self.budget, self.max_edges, self._width = tables, budget, max_edges, width
        self.size = self._regrowth = self._next_look = 0
        self._subsumption = tables.subsumption if width is None else None
        self.runaway = tables.empties.runaway
        self.columns: list[Column] = []
        self._cells: dict[int, dict[int, Cell]] = {}

    def parse(self, arcs: Sequence[Sequence[Arc]]) -> list[Edge]:
        """Fill the chart, and return the start category's edges over the whole lattice."""
        arcs = self.beam.likely(arcs) if self.beam else arcs
        self.columns += [Column(self, position) for position in range(len(arcs) + 1)]
        for position in range(1, len(arcs) if self.tables.index.spanning else 0):
            self.columns[position].starters = self.tables.starters_of(~SPANNING)
            self.columns[position].may_end = ~SPANNING
        try:
            for start in reversed(range(len(arcs))):
                if self._width is None and self.tables.index.neighbours.is_known:
                    self._predict(arcs, start)
                self._fill(start, arcs[start])
            return [
                edge
                for category, edges in self.columns[0].passive.items()
                for edge in edges
                if (edge.end or 0) == len(arcs) and self.tables.is_start(category)
            ]
        finally:
            # Columns refer to this list. Emptied, the chart is freed without the cycle collector.
            self.columns.clear()

    def passive_edges(self, start: int) -> list[tuple[Category, Edge]]:
        """An open chart's passive edges from a position, shortest first, also after a limit."""
        cells, found = self._cells.get(start, {}), []
        for end in sorted(cells):
            for edge in cells[end].values():
                if isinstance(edge.label, Category) and not edge.is_open:
                    found.append((edge.label, edge))
        return found

    def phrases(self) -> list[Phrase]:
        """An open chart's passive edges that are more than a bare token, from right to left."""
        return [
            (start, category, edge)
            for start in self._cells
            for category, edge in self.passive_edges(start)
            if edge.derivations[0][0] is not None
        ]

    def _predict(self, arcs: Sequence[Sequence[Arc]], start: int) -> None:
        """Work out which categories may begin at a position, and end at the next one."""
        neighbours, here, ahead = self.tables.index.neighbours, *self.columns[start : start + 2]
        may_begin = 0 if start else neighbours.first
        for word, _ in arcs[start - 1] if start else ():
            may_begin |= neighbours.follows.get((word.spelling,), 0)
        here.starters = self.tables.starters_of(may_begin)
        ahead.may_end = neighbours.last if start + 1 == len(arcs) else 0
        for category, edges in ahead.passive.items():
            if edges[-1].end is not None:
                ahead.may_end |= neighbours.precedes.get(category.name, 0)

    def _fill(self, start: int, arcs: Sequence[Arc]) -> None:
        cells: dict[int, Cell] = {}
        if self._width:
            self._cells[start] = cells
        for arc in arcs:
            self._scan(_cell(cells, arc.word.end), arc)
        for end in range(start + 1, len(self.columns)):
            if end in cells and end - start <= (self._width or end):
                self._close(cells, start, end)

    def _scan(self, cell: Cell, arc: Arc) -> None:
        """Make a passive edge of one reading of a word."""
        word, rule = arc
        label = self.tables.mother(rule) if rule else self.tables.category(Graph(word.spelling))
        repairs = (word.repair_cost is not None) + bool(rule and rule.notes.error)
        if repairs <= self.budget:
            _pack(cell, label, word.end, (rule, None, word), repairs, None)

    def _close(self, cells: dict[int, Cell], start: int, end: int) -> None:
        """Work off the agenda of the edges over one span, those with fewer repairs first."""
        cell, here, ahead, budget = cells[end], self.columns[start], self.columns[end], self.budget
        agenda, beam = list(cell.values()), here.beam
        self._regrowth = 0
        if self.size >= self._next_look:
            self._next_look = self.size + _STEPS_BETWEEN_LOOKS
            check_time()
        for level in range(budget + 1):
            for edge in agenda:
                if not edge.is_open or edge.repairs != level:
                    continue
                edge.is_open = False
                label = edge.label
                if isinstance(label, DottedRule):
                    # The fundamental rule: this active edge combines with each passive edge that
                    # begins where it ends, and that unifies with the daughter after the dot.
                    steps = ahead.steps(label)
                    for result, daughter, stop in steps:
                        repairs = level + daughter.repairs
                        if repairs > budget:
                            break
                        if beam and label.following is None:
                            closing = self.columns[stop].penalties[label.closing]
                            if here.penalties[label.opening] + closing > here.both:
                                continue
                        derivation: Derivation = (label.rule, edge, daughter)
                        if stop == end:
                            self._add(cell, agenda, result, derivation, repairs, edge)
                        else:
                            _pack(_cell(cells, stop), result, stop, derivation, repairs, None)
                    self.size += len(steps)
                else:
                    # Bottom-up prediction: this passive edge begins each rule whose first
                    # daughter it unifies with.
                    if self._subsumption and self._subsumption.absorb(edge, cell):
                        continue
                    here.add(label, edge)
                    beginnings = ahead.beginnings(label, here)
                    for result, dotted, prefix in beginnings:
                        repairs = level + dotted.repairs
                        if repairs <= budget:
                            derivation = (dotted.rule, prefix, edge)
                            self._add(cell, agenda, result, derivation, repairs, edge)
                    self.size += len(beginnings)
                if self.size > self.max_edges:
                    message = f"the chart has more than {self.max_edges:,} edges"
                    raise past_limit("max_edges", message)

    def _add(
        self,
        cell: Cell,
        agenda: list[Edge],
        label: Category | DottedRule,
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

    def _runs_away(
        self, label: Category | DottedRule, rule: Rule | None, below: Edge | None
    ) -> bool:
        """Whether a rule such as `A[F=[G=?x]] -> A[F=?x]` keeps making new categories."""
        if type(label) is DottedRule:
            return False
        repeats = 0
        while below:
            repeats += below.derivations[0][0] is rule and type(below.label) is not DottedRule
            below = below.source
        if repeats <= self.tables.index.usual_repeats:
            return False
        self._regrowth += 1
        if self._regrowth > MAX_REGROWTH:
            self.runaway = rule
        return self.runaway is not None


def _cell(cells: dict[int, Cell], end: int) -> Cell:
    cell = cells.get(end)
    if cell is None:
        cell = cells[end] = {}
    return cell


def _pack(
    cell: Cell,
    label: Category | DottedRule,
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


def runaway_error(rule: Rule) -> LimitError:
    return LimitError(f"{rule.cite()} makes new categories without end")
