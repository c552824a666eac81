"""Searching from the top down for the one thing that a parse lacks (Mellish 1989).

A subgoal is a category over a span that would complete the parse. A rule for that category, with
all daughters but one found in the chart, makes the remaining daughter a subgoal. To let the
parser's tables do the unifying, the rule is turned round: that daughter becomes its mother.

Where a phrase clashes with a subgoal, `blame` traces both values to their entries and rules.
"""

import heapq
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import count
from typing import NamedTuple

from unigram.base.errors import LimitError, Place
from unigram.base.limiting import check_time
from unigram.features.terms import SLASH, Graph, Path, Term, arcs, sequence, sort_of
from unigram.features.types import ANY, Sort, unify_sorts
from unigram.features.unification import freeze
from unigram.grammar import Rule, is_lexical
from unigram.parsing import (
    Category,
    ClashTest,
    Difference,
    DottedRule,
    Edge,
    Name,
    Tree,
    Word,
    categories_below,
    culprits,
    differences_between,
    misfit,
    name_of,
    part_of,
    try_rule,
)
from unigram.workbench.diagnosis.survey import Survey

_STEP_COST = 0.05
_UNLIKELY = 10_000
_WIDTH_COST = 0.7
"""Narrow subgoals are looked at first, so that a search that is cut short has reached the words."""
_MAX_DEPTH = 60


@dataclass(eq=False, slots=True)
class Subgoal:
    """`category` is wanted over a span: by `rule`, for the subgoal `above`, or else by the user."""

    category: Category
    start: int
    end: int
    cost: float = 0.0
    above: "Subgoal | None" = None
    rule: Rule | None = None
    left: tuple[Edge, ...] = ()
    right: tuple[Edge, ...] = ()
    is_swapped: bool = False
    """Whether the rule's two daughters stand in the wrong order. Then nothing else is lacking."""

    def whole(self) -> "Subgoal":
        """The subgoal from which the search set out."""
        goal = self
        while goal.above:
            goal = goal.above
        return goal

    def repeats_rule(self) -> bool:
        """Whether its rule has already passed a subgoal down over the same span."""
        goal = self.above
        while goal and goal.above and (goal.above.start, goal.above.end) == (self.start, self.end):
            if goal.rule is self.rule:
                return True
            goal = goal.above
        return False


class SubgoalSearch:
    """Finds subgoals until it has done a given amount of work; a small unification counts 20."""

    def __init__(self, survey: Survey, is_likely: Callable[[Category], bool]) -> None:
        self.survey, self.tables, self._is_likely = survey, survey.tables, is_likely
        self.work = 0
        self.is_cut_short = False
        """Whether the work ran out before all likely subgoals were seen."""
        self.has_skipped_a_pair = False
        """Whether two categories were too deep to unify."""
        self._by_mother: dict[Name, list[Rule]] = defaultdict(list)
        for rules in self.tables.index.by_first.values():
            for rule in rules:
                if not rule.notes.error and not is_lexical(rule):
                    self._by_mother[name_of(rule.graph, rule.parts[0])].append(rule)
        self._turned: dict[Rule, list[DottedRule]] = {}
        self._tests: dict[Category, DottedRule] = {}
        self._openings: dict[Category, list[tuple[Rule, int, Category | DottedRule]]] = {}

    def subgoals(self, goals: list[Graph], start: int, end: int, work: int) -> Iterator[Subgoal]:
        self.work, order, rank = work, count(), 0.0
        queue = [(0.0, next(order), Subgoal(self.tables.category(g), start, end)) for g in goals]
        seen: set[tuple[Category, int, int, Rule | None]] = set()
        expanded: set[tuple[Category, int, int]] = set()
        while queue and self.work > 0:
            check_time()
            rank, _, goal = heapq.heappop(queue)
            if rank >= _UNLIKELY:
                self.work = min(self.work, work // 15)
            key = goal.category, goal.start, goal.end
            if not goal.is_swapped and (*key, goal.rule) in seen:
                continue
            yield goal
            if goal.is_swapped:
                continue
            seen.add((*key, goal.rule))
            if key not in expanded and goal.start < goal.end and not goal.repeats_rule():
                expanded.add(key)
                for below in self._below(goal):
                    priority = below.cost + _WIDTH_COST * (below.end - below.start)
                    if rank >= _UNLIKELY or not self._is_likely(below.category):
                        priority += _UNLIKELY
                    heapq.heappush(queue, (priority, next(order), below))
        self.is_cut_short = self.work <= 0 and rank < _UNLIKELY

    def test_for(self, category: Category) -> DottedRule:
        """A dotted rule that takes whatever unifies with the category."""
        if category not in self._tests:
            graph = freeze(sequence(["goal", category.graph.root]), category.graph.bindings())
            self._tests[category] = self.tables.dotted_rule(Rule(graph, Place("")), graph)
            self.work -= 20
        return self._tests[category]

    def is_met(self, category: Category, start: int, end: int) -> Edge | None:
        """An edge over the span that unifies with the category."""
        edges = self.survey.over.get((start, end))
        if not edges:
            return None
        dotted = self.test_for(category)
        for found, _ in self.survey.beginning[start].matching(dotted.wanted):
            if found in edges and self._advance(dotted, found):
                return edges[found]
        return None

    def _advance(self, dotted: DottedRule, category: Category) -> Category | DottedRule | None:
        self.work -= 1 if category in dotted.next else 20 + 3 * len(dotted.bindings)
        try:
            return self.tables.advance(dotted, category)
        except (LimitError, RecursionError):
            check_time()
            self.has_skipped_a_pair = True
            return None

    def _below(self, goal: Subgoal) -> Iterator[Subgoal]:
        for rule, hole, label in self._rules_for(goal.category):
            self.work -= 1
            cost = goal.cost + rule.notes.cost + _STEP_COST
            for category, start, end, edges in self._sisters(label, hole, goal.start, goal.end):
                total = cost + sum(map(self.survey.cost, edges))
                yield Subgoal(
                    category, start, end, total, goal, rule, edges[:hole], edges[hole:][::-1]
                )
            if hole == 0 and len(rule.parts) == 3:
                for category, start, end, edges in self._sisters(label, 1, goal.start, goal.end):
                    if goal.start < start < end and (other := self.is_met(category, start, end)):
                        total = cost + self.survey.cost(edges[0]) + self.survey.cost(other)
                        yield Subgoal(category, start, end, total, goal, rule, edges, (), True)

    def _sisters(
        self, label: Category | DottedRule, before: int, start: int, end: int
    ) -> Iterator[tuple[Category, int, int, tuple[Edge, ...]]]:
        """Find `before` daughters from the left, and the others from the right."""
        stack: list[tuple[Category | DottedRule, int, int, tuple[Edge, ...]]] = [
            (label, start, end, ())
        ]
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

    def _rules_for(self, category: Category) -> list[tuple[Rule, int, Category | DottedRule]]:
        """The rules that make the goal, each turned round for each of its daughters."""
        if category not in self._openings:
            work = self.work
            names = list(self._by_mother) if category.name is None else [category.name, None]
            self._openings[category] = [
                (rule, hole, label)
                for name in names
                for rule in self._by_mother.get(name, ())
                for hole, dotted in enumerate(self._turn(rule))
                if not dotted.wanted.mask & category.mask
                and (label := self._advance(dotted, category))
            ]
            if category.graph.root is ANY:
                self.work = work  # Every rule makes this goal, and is unified with it only once.
        return self._openings[category]

    def _turn(self, rule: Rule) -> list[DottedRule]:
        if rule not in self._turned:
            graph = self.tables.index.chart_graph(rule)
            mother, *daughters = Rule(graph, rule.place).parts
            orders = (
                [daughter, mother, *daughters[:hole], *daughters[:hole:-1]]
                for hole, daughter in enumerate(daughters)
            )
            graphs = (freeze(sequence(parts), graph.bindings()) for parts in orders)
            self._turned[rule] = [self.tables.dotted_rule(rule, each) for each in graphs]
        return self._turned[rule]


class Blame(NamedTuple):
    """`daughter` does not fit into `node`; or, if that is None, is not what was asked for."""

    node: Tree | None
    daughter: Tree
    differences: list[Difference]
    found_in: list[Tree]
    wanted_by: list[Tree]


def blame(survey: Survey, goal: Subgoal, daughter: Tree) -> Blame | None:
    """Put a tree in a subgoal's place, and apply the rules above it until one of them fails."""
    while goal.above and goal.rule:
        node = Tree(goal.rule, Graph(ANY), 0.0)
        node.daughters = [
            *map(survey.tree, goal.left),
            daughter,
            *map(survey.tree, goal.right),
        ]
        graph = try_rule(goal.rule, categories_below(node))
        if graph is None:
            return _within(node)
        node.category = part_of(graph, 0)
        goal, daughter = goal.above, node
    differences = list(differences_between(daughter.category, goal.category.graph))
    if not differences:
        return None
    path, _, wanted = differences[0]
    return Blame(None, daughter, differences, _origins(daughter, 0, path, wanted), [])


def _within(node: Tree) -> Blame | None:
    graphs = categories_below(node)
    for number, daughter in enumerate(node.daughters, 1):
        if isinstance(daughter, Word) or try_rule(node.rule, graphs[:number]):
            continue
        differences = misfit(node.rule, graphs[:number], number - 1)
        if not differences:
            return None
        path, found, wanted = differences[0]
        found_in = _origins(daughter, 0, path, wanted)
        wanted_by = _origins(node, number, path, found, sisters=number - 1)
        return Blame(node, daughter, differences, found_in, wanted_by)
    return None


def _origins(
    node: Tree, part: int, path: Path, other: Sort, sisters: int | None = None
) -> list[Tree]:
    """The nodes that give one category of a rule the value at `path` that excludes `other`."""

    def clashes(graph: Graph) -> bool:
        return unify_sorts(_sort_at(graph, graph.parts[part], path), other) is None

    return list(_sources(node, categories_below(node)[:sisters], clashes, 0))


def _sources(
    node: Tree, graphs: list[Graph | None], clashes: ClashTest, depth: int
) -> Iterator[Tree]:
    # The head is the last to be let off, so that a noun is blamed and not its article.
    head = (node.rule.notes.head or len(graphs)) - 1
    order = sorted(range(len(graphs)), key=lambda position: position == head)
    blamed = list(culprits(node, graphs, clashes, order)) if depth <= _MAX_DEPTH else []
    if not blamed:
        yield node
    for daughter, test in blamed:
        yield from _sources(daughter, categories_below(daughter), test, depth + 1)


def _sort_at(graph: Graph, term: Term, path: Path) -> Sort:
    for feature in path:
        values = arcs(graph.value(term))
        term = values.get(feature, False if feature == SLASH and values else ANY)
    return sort_of(graph.value(term))
