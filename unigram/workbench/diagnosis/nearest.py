"""Choosing the nearest misses: the smallest changes that would give a sentence a parse."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import TypeAlias

from unigram.base.errors import LimitError
from unigram.base.limiting import check_time, too_deep
from unigram.categorial import ARGUMENT, RESULT, category_of, functor_parts, sign
from unigram.features.terms import Graph, Path, Term, arcs, sort_of
from unigram.features.types import ANY, unify_sorts
from unigram.grammar import Grammar, Rule, is_lexical
from unigram.parsing import Category, Edge, Name, Tree, differences_between, name_of
from unigram.workbench import naming
from unigram.workbench.diagnosis.misses import Miss, MissWording
from unigram.workbench.diagnosis.subgoals import Subgoal, SubgoalSearch, blame
from unigram.workbench.diagnosis.survey import Survey

MAX_MISSES = 3
_WORK, _LOCAL_WORK = 600_000, 40_000
_CANDIDATES = 40
_DISTANCE = {"order": 1.9, "category": 2.4, "missing": 2.6, "extra": 2.8, "no-rule": 3.6}
"""How far off each kind of miss is. A clash counts 1, and `_FURTHER_VALUE` for each value more."""
_FURTHER_VALUE = 0.6
_MARGIN = 1.0
"""A miss that is so much further off than the nearest is not shown."""


Candidate: TypeAlias = tuple[float, Callable[[], tuple[float, Miss] | None]]
"""A first guess at how far off a miss is, and the function that works it out."""


class MissFinder:
    """Looks for the misses in a survey. `goals` are the categories asked for, with their names."""

    def __init__(self, survey: Survey, goals: dict[Graph, str]) -> None:
        self.survey, self.grammar, self.goals = survey, survey.grammar, goals
        self._say = MissWording(survey, goals)
        self._search = SubgoalSearch(survey, self._is_likely)
        self.is_cut_short = survey.limit is not None
        entries = [*filter(is_lexical, self.grammar.rules)]
        entries += [entry.rule for entry in self.grammar.entries]
        self._word_classes = {self._kind(rule.graph, rule.parts[0]) for rule in entries}
        self._names: dict[Category, str] = {}
        self._lexical_parts = (
            _parts_of(self.grammar, entries) if self.grammar.is_categorial else set()
        )

    def has_goal(self, start: int, end: int) -> bool:
        """Whether the survey has one of the goals over the span, as far as it has got."""
        goals = map(self.survey.tables.category, self.goals)
        is_met = any(self._search.is_met(goal, start, end) for goal in goals)
        if not is_met and self._search.has_skipped_a_pair:
            raise too_deep("a category")
        return is_met

    def nearest(self, start: int, end: int) -> list[Miss]:
        """The misses that would complete a parse; failing those, the clashes between the pieces."""
        subgoals = self._search.subgoals(list(self.goals), start, end, _WORK)
        misses = [
            miss for _, miss in _best([c for goal in subgoals for c in self._candidates(goal)])
        ]
        self.is_cut_short |= self._search.is_cut_short
        if all(miss.kind == "no-rule" for miss in misses):
            misses = self._between_pieces(start, end) or misses
        return misses

    def unknown_part(self) -> list[Miss]:
        """In a lattice of letters, the shortest stretch that would do as one more morpheme."""
        subgoals = [
            goal
            for goal in self._search.subgoals(list(self.goals), 0, self.survey.length, _WORK)
            if goal.rule and goal.start < goal.end and not goal.is_swapped
            if self._kind(goal.category.graph) in self._word_classes
        ]
        shortest = min((goal.end - goal.start for goal in subgoals), default=0)
        misses = (
            self._say.category(goal) for goal in subgoals if goal.end - goal.start == shortest
        )
        return list({miss.message: miss for miss in misses}.values())[:MAX_MISSES]

    def _between_pieces(self, start: int, end: int) -> list[Miss]:
        pieces = self.survey.cover(start, end)
        spans = [(a[0], b[1]) for n in (1, 2) for a, b in zip(pieces, pieces[n:], strict=False)]
        found = []
        for left, right in spans[:20]:
            subgoals = self._search.subgoals([Graph(ANY)], left, right, _LOCAL_WORK)
            best = _best([each for goal in subgoals for each in self._clashes(goal)])[:1]
            found += [(distance, left, right, miss) for distance, miss in best]
        apart: dict[tuple[int, int], Miss] = {}
        for _, left, right, miss in sorted(found, key=lambda each: each[0]):
            if len(apart) < MAX_MISSES and all(right <= a or b <= left for a, b in apart):
                apart[left, right] = replace(miss, completes=False)
        return [apart[span] for span in sorted(apart)]

    def _kind(self, graph: Graph, term: Term | None = None) -> Name:
        """What a category is, apart from its features."""
        term = graph.root if term is None else term
        if self.grammar.is_categorial:
            return naming.category_name(self.grammar, graph, term)
        return name_of(graph, term)

    def _name(self, category: Category) -> str:
        if category not in self._names:
            self._names[category] = naming.category_name(self.grammar, category.graph)
        return self._names[category]

    def _is_likely(self, category: Category) -> bool:
        """In a categorial grammar, some outlandish functor would mend anything."""
        return not self.grammar.is_categorial or self._name(category) in self._lexical_parts

    def _are_alike(self, a: Category, b: Category) -> bool:
        if isinstance(a.name, tuple) or isinstance(b.name, tuple):
            return False
        if self.grammar.is_categorial:
            return self._name(a) == self._name(b)
        if self.grammar.differ_in_inflection(a.graph, b.graph):
            return False
        if a.name and b.name:
            return a.name == b.name
        sorts = (sort_of(each.graph.value(each.graph.root)) for each in (a, b))
        return unify_sorts(*sorts) is not None

    def _candidates(self, goal: Subgoal) -> Iterator[Candidate]:
        start, end, category = goal.start, goal.end, goal.category

        def candidate(kind: str, more: float, make: Callable[[], Miss]) -> Candidate:
            distance = _DISTANCE[kind] + more + goal.cost / 2
            return distance, lambda: (distance, make())

        if goal.is_swapped:
            yield candidate("order", 0, partial(self._say.order, goal))
            return
        if self._search.is_met(category, start, end):
            return
        is_word = isinstance(category.name, tuple)
        rarity = 0 if is_word or self._kind(category.graph) in self._word_classes else 0.7
        is_outlandish = not self._is_likely(category)
        if start == end:
            if goal.rule and not is_outlandish:
                yield candidate(
                    "missing",
                    0.2 * is_word + rarity * (self.grammar.is_categorial or not category.name),
                    partial(self._say.missing, goal),
                )
            return
        clashes = list(self._clashes(goal))
        yield from clashes
        if not clashes and goal.rule is None:
            kind = "category" if self.survey.phrases(start, end) else "no-rule"
            say = self._say.category if kind == "category" else self._say.no_rule
            yield candidate(kind, 0.5 if kind == "category" else 0.1 * end, partial(say, goal))
        elif not clashes and (start, end) in self.survey.word_spans:
            yield candidate(
                "category",
                rarity + 0.5 * (is_word + is_outlandish),
                partial(self._say.category, goal),
            )
        elif not clashes and self.survey.over.get((start, end)) and not is_outlandish:
            cost = min(map(self.survey.cost, self.survey.over[start, end].values())) / 2
            yield candidate("category", 0.1 + cost + is_word, partial(self._say.category, goal))
        elif not clashes and not is_word:
            yield candidate("no-rule", 0.1 * (end - start), partial(self._say.no_rule, goal))
        for extra, rest in (
            ((start, start + 1), (start + 1, end)),
            ((end - 1, end), (start, end - 1)),
        ):
            is_whole = extra in self.survey.word_spans and rest[0] < rest[1]
            if is_whole and (edge := self._search.is_met(category, *rest)):
                yield candidate(
                    "extra", self.survey.cost(edge) / 2, partial(self._say.extra, *extra)
                )

    def _clashes(self, goal: Subgoal) -> Iterator[Candidate]:
        wanted = goal.category
        edges = self.survey.over.get((goal.start, goal.end), {})
        if goal.is_swapped or goal.start == goal.end or not edges:
            return
        mask = self._search.test_for(wanted).wanted.mask
        self._search.work -= len(edges) // 4
        for category, edge in edges.items():
            if self._are_alike(category, wanted):
                cost = (goal.cost + self.survey.cost(edge)) / 2
                further = max((mask & category.mask).bit_count() - 1, 0)
                yield 1 + _FURTHER_VALUE * further + cost, partial(self._clash, goal, edge, cost)

    def _clash(self, goal: Subgoal, edge: Edge, cost: float) -> tuple[float, Miss] | None:
        tree = self.survey.tree(edge)
        assert isinstance(tree, Tree)
        blamed = blame(self.survey, goal, tree)
        if blamed is None:
            return None
        graphs = tree.category, goal.category.graph
        paths = [difference.path for difference in differences_between(*graphs)]
        further = len(paths) - 1
        if goal.category.name is None and any(_has_structure(g, p) for g in graphs for p in paths):
            # Without names, it is a valence list or the like that makes a category another.
            cost += _DISTANCE["category"] - 1
        return 1 + _FURTHER_VALUE * max(further, 0) + cost, self._say.clash(blamed, goal)


def _parts_of(grammar: Grammar, entries: list[Rule]) -> set[str]:
    """The categories of a categorial lexicon, with their results and arguments."""
    names = set()
    for rule in entries:
        agenda = [category_of(rule.graph, rule.parts[0])]
        for term in islice(agenda, 100):
            names.add(grammar.label(rule.graph, sign(term)))
            if parts := functor_parts(rule.graph, term):
                agenda += [parts[RESULT], parts[ARGUMENT]]
    return names


def _has_structure(graph: Graph, path: Path) -> bool:
    term = graph.follow(path)
    return term is not None and bool(arcs(graph.value(term)))


def _best(candidates: list[Candidate]) -> list[tuple[float, Miss]]:
    candidates.sort(key=lambda candidate: candidate[0])
    worked_out = []
    for _, work_out in candidates[:_CANDIDATES]:
        try:
            worked_out.append(work_out())
        except (LimitError, RecursionError):
            check_time()
    ranked = sorted(filter(None, worked_out), key=lambda each: each[0])
    distinct: dict[object, tuple[float, Miss]] = {}
    for distance, miss in ranked:
        if distance < ranked[0][0] + _MARGIN:
            is_clash = miss.path is not None
            key = frozenset((s.value, s.words) for s in miss.sources) if is_clash else miss.message
            distinct.setdefault(key, (distance, miss))
    misses = [each for each in distinct.values() if each[1].kind != "no-rule"]
    return misses[:MAX_MISSES] or list(distinct.values())[:1]
