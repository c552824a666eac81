"""Searching from the top down for the one thing that a parse lacks (Mellish 1989).

A need is a category over a span that would complete the parse. A rule for that category, with all
daughters but one found in the chart, passes the need on to the remaining daughter. To let the
parser's tables do the unifying, the rule is turned round: that daughter becomes its mother.
"""

import heapq
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import count

from unigram.errors import LimitError, Place
from unigram.features.canonical import freeze
from unigram.features.terms import Graph, sequence
from unigram.features.types import ANY
from unigram.grammar.model import Rule
from unigram.limiting import check_time
from unigram.parsing.edges import Category, Edge, Name, State
from unigram.parsing.tables import name_of
from unigram.workbench.survey import Survey

_STEP_COST = 0.05
_UNLIKELY = 10_000
_WIDTH_COST = 0.7
"""Narrow needs are looked at first, so that a search that is cut short has reached the words."""


@dataclass(eq=False, slots=True)
class Need:
    """`category` is wanted over a span: by `rule`, for the need `above`, or else by the user."""

    category: Category
    start: int
    end: int
    cost: float = 0.0
    above: "Need | None" = None
    rule: Rule | None = None
    left: tuple[Edge, ...] = ()
    right: tuple[Edge, ...] = ()
    is_swapped: bool = False
    """Whether the rule's two daughters stand in the wrong order. Then nothing else is lacking."""

    def whole(self) -> "Need":
        """The need from which the search set out."""
        need = self
        while need.above:
            need = need.above
        return need

    def repeats_rule(self) -> bool:
        """Whether its rule has already passed a need down over the same span."""
        need = self.above
        while need and need.above and (need.above.start, need.above.end) == (self.start, self.end):
            if need.rule is self.rule:
                return True
            need = need.above
        return False


class NeedSearch:
    """Finds needs until it has done a given amount of work; a small unification counts 20."""

    def __init__(self, survey: Survey, is_likely: Callable[[Category], bool]) -> None:
        self.survey, self.tables, self._is_likely = survey, survey.tables, is_likely
        self.work = 0
        self.is_cut_short = False
        """Whether the work ran out before all likely needs were seen."""
        self.has_skipped_a_pair = False
        """Whether two categories were too deep to unify."""
        self._by_mother: dict[Name, list[Rule]] = defaultdict(list)
        for rules in self.tables.index.by_first.values():
            for rule in rules:
                if not rule.notes.error and not is_lexical(rule):
                    self._by_mother[name_of(rule.graph, rule.parts[0])].append(rule)
        self._turned: dict[Rule, list[State]] = {}
        self._tests: dict[Category, State] = {}
        self._openings: dict[Category, list[tuple[Rule, int, Category | State]]] = {}

    def needs(self, goals: list[Graph], start: int, end: int, work: int) -> Iterator[Need]:
        self.work, order, rank = work, count(), 0.0
        queue = [(0.0, next(order), Need(self.tables.category(g), start, end)) for g in goals]
        seen: set[tuple[Category, int, int, Rule | None]] = set()
        expanded: set[tuple[Category, int, int]] = set()
        while queue and self.work > 0:
            check_time()
            rank, _, need = heapq.heappop(queue)
            if rank >= _UNLIKELY:
                self.work = min(self.work, work // 15)
            key = need.category, need.start, need.end
            if not need.is_swapped and (*key, need.rule) in seen:
                continue
            yield need
            if need.is_swapped:
                continue
            seen.add((*key, need.rule))
            if key not in expanded and need.start < need.end and not need.repeats_rule():
                expanded.add(key)
                for below in self._below(need):
                    priority = below.cost + _WIDTH_COST * (below.end - below.start)
                    if rank >= _UNLIKELY or not self._is_likely(below.category):
                        priority += _UNLIKELY
                    heapq.heappush(queue, (priority, next(order), below))
        self.is_cut_short = self.work <= 0 and rank < _UNLIKELY

    def test_for(self, category: Category) -> State:
        """A state that takes whatever unifies with the category."""
        if category not in self._tests:
            graph = freeze(sequence(["goal", category.graph.root]), category.graph.bindings())
            self._tests[category] = self.tables.make_state(Rule(graph, Place("")), graph)
            self.work -= 20
        return self._tests[category]

    def is_met(self, category: Category, start: int, end: int) -> Edge | None:
        """An edge over the span that unifies with the category."""
        edges = self.survey.over.get((start, end))
        if not edges:
            return None
        state = self.test_for(category)
        for found, _ in self.survey.beginning[start].matching(state.wanted):
            if found in edges and self._advance(state, found):
                return edges[found]
        return None

    def _advance(self, state: State, category: Category) -> Category | State | None:
        self.work -= 1 if category in state.next else 20 + 3 * len(state.bindings)
        try:
            return self.tables.advance(state, category)
        except (LimitError, RecursionError):
            check_time()
            self.has_skipped_a_pair = True
            return None

    def _below(self, need: Need) -> Iterator[Need]:
        for rule, hole, label in self._rules_for(need.category):
            self.work -= 1
            cost = need.cost + rule.notes.cost + _STEP_COST
            for category, start, end, edges in self._sisters(label, hole, need.start, need.end):
                total = cost + sum(map(self.survey.cost, edges))
                yield Need(
                    category, start, end, total, need, rule, edges[:hole], edges[hole:][::-1]
                )
            if hole == 0 and len(rule.parts) == 3:
                for category, start, end, edges in self._sisters(label, 1, need.start, need.end):
                    if need.start < start < end and (other := self.is_met(category, start, end)):
                        total = cost + self.survey.cost(edges[0]) + self.survey.cost(other)
                        yield Need(category, start, end, total, need, rule, edges, (), True)

    def _sisters(
        self, label: Category | State, before: int, start: int, end: int
    ) -> Iterator[tuple[Category, int, int, tuple[Edge, ...]]]:
        """Find `before` daughters from the left, and the others from the right."""
        stack: list[tuple[Category | State, int, int, tuple[Edge, ...]]] = [(label, start, end, ())]
        while stack and self.work > 0:
            label, start, end, edges = stack.pop()
            if isinstance(label, Category):
                self.work -= 3
                yield label, start, end, edges
                continue
            from_left = len(edges) < before
            side = self.survey.beginning[start] if from_left else self.survey.ending[end]
            for category, found in side.matching(label.wanted):
                self.work -= 1
                inside = [(edge, other) for edge, other in found if start <= other <= end]
                if inside and (after := self._advance(label, category)):
                    for edge, other in inside:
                        span = (other, end) if from_left else (start, other)
                        stack.append((after, *span, (*edges, edge)))

    def _rules_for(self, goal: Category) -> list[tuple[Rule, int, Category | State]]:
        """The rules that make the goal, each turned round for each of its daughters."""
        if goal not in self._openings:
            work = self.work
            names = list(self._by_mother) if goal.name is None else [goal.name, None]
            self._openings[goal] = [
                (rule, hole, label)
                for name in names
                for rule in self._by_mother.get(name, ())
                for hole, state in enumerate(self._turn(rule))
                if not state.wanted[1] & goal.mask and (label := self._advance(state, goal))
            ]
            if goal.graph.root is ANY:
                self.work = work  # Every rule makes this goal, and is unified with it only once.
        return self._openings[goal]

    def _turn(self, rule: Rule) -> list[State]:
        if rule not in self._turned:
            graph = self.tables.index.chart_graph(rule)
            mother, *daughters = Rule(graph, rule.place).parts
            orders = (
                [daughter, mother, *daughters[:hole], *daughters[:hole:-1]]
                for hole, daughter in enumerate(daughters)
            )
            graphs = (freeze(sequence(parts), graph.bindings()) for parts in orders)
            self._turned[rule] = [self.tables.make_state(rule, each) for each in graphs]
        return self._turned[rule]


def is_lexical(rule: Rule) -> bool:
    """Whether the rule is the entry of one word."""
    return len(rule.parts) == 2 and isinstance(rule.parts[1], str)
