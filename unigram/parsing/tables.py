"""What a parser knows across sentences: its rule index, its categories, and the memo.

Each unification of a rule state with a category is done once. The memo is bounded: a parser whose
tables have grown too large starts new ones.
"""

from collections import defaultdict
from weakref import proxy

from unigram.errors import Place
from unigram.features.canonical import freeze, is_cyclic
from unigram.features.terms import NAME, Bindings, Graph, Ref, Term, sequence
from unigram.features.unification import Mismatch, Unifier
from unigram.grammar.model import Grammar, Rule
from unigram.limiting import check_time, untimed
from unigram.parsing.deferral import deferrable_features, restrict
from unigram.parsing.edges import Category, Name, Pattern, Starter, State
from unigram.parsing.empties import derive_empty_edges
from unigram.parsing.neighbours import EVERYTHING, Neighbours
from unigram.parsing.quickcheck import CATEGORY, DEEP, PATTERN, SHALLOW, QuickCheck
from unigram.parsing.restriction import Restrictor

_NO_BINDINGS: Bindings = {}
"""Shared by the many states that have no variables. Unification works on a copy."""


def name_of(graph: Graph, term: Term) -> Name:
    if type(term) is Ref:
        term = graph.shared[term.number]
    if type(term) is tuple and NAME in term[1].index:
        name = term[2][term[1].index[NAME]]
        return name if type(name) is str else None
    return (term,) if type(term) is str else None


def _distinct(rules: list[Rule]) -> list[Rule]:
    """A rule that is written twice counts once, at its lower cost."""
    kept: dict[tuple[Graph, str | None, str | None], Rule] = {}
    for rule in rules:
        key = rule.graph, rule.notes.error, rule.notes.name
        if kept.setdefault(key, rule).notes.cost > rule.notes.cost:
            kept[key] = rule
    return list(kept.values())


def _size(graph: Graph) -> int:
    """About how much memory a category or a state takes, in units of 100 bytes."""
    return 10 + 2 * len(graph.shared)


class RuleIndex:
    """A grammar's distinct rules, by the name of their first daughter.

    With `is_exact`, the grammar's restrictor is not applied, and a cyclic result fails.
    """

    def __init__(self, grammar: Grammar, is_exact: bool = False) -> None:
        self.start, self.roots, self.is_exact = grammar._start, grammar._roots(), is_exact
        self.restrictor: Restrictor | None = None
        if grammar._restrictor is not None and grammar.types is not None and not is_exact:
            self.restrictor = Restrictor(grammar._restrictor, grammar.types)
        self.probe_depth = SHALLOW if self.restrictor is None else DEEP
        if is_exact or not grammar._has_features:
            self.probe_depth = 0
        rules = _distinct(grammar._rules)
        entries = [entry.rule for entry in grammar._entries]
        self.deferred: frozenset[str] = frozenset()
        if grammar._has_features and grammar._restrictor is None:
            self.deferred = deferrable_features(rules + entries, self.start)
        self.empty: list[Rule] = []
        self.by_first: dict[Name, list[Rule]] = defaultdict(list)
        skeletons = [tuple([name_of(rule.graph, part) for part in rule.parts]) for rule in rules]
        for rule, names in zip(rules, skeletons, strict=True):
            (self.by_first[names[1]] if names[1:] else self.empty).append(rule)
        # The words of a morphology are not known in advance.
        goal = None if grammar._morphology_line else name_of(self.start, self.start.root)
        self.neighbours = Neighbours(dict.fromkeys(skeletons), goal)
        bit = self.neighbours.bit
        self.mother_bits = {
            r: bit.get(names[0], EVERYTHING) for r, names in zip(rules, skeletons, strict=True)
        }

    def chart_graph(self, rule: Rule) -> Graph:
        if self.restrictor:
            return self.restrictor.apply(rule.graph)
        return restrict(rule.graph, self.deferred) if self.deferred else rule.graph


class Starters(dict[Category, list[Starter]]):
    """For each category, the states that it can begin and whose mother is of use at a position."""

    def __init__(self, tables: "Tables", mothers: int) -> None:
        # A weak reference, so that tables which are dropped are freed at once.
        self._tables: Tables = proxy(tables)
        self._mothers = mothers
        self._by_name: dict[Name, list[Starter]] = {}

    def __missing__(self, category: Category) -> list[Starter]:
        name, mask = category.name, category.mask
        if name not in self._by_name:
            self._by_name[name] = self._tables.starters_for(name, self._mothers)
        found = self._by_name[name]
        self[category] = [each for each in found if not each[0].wanted[1] & mask] if mask else found
        self._tables.size += 2
        return self[category]


class Tables:
    """Interned categories and states, and the steps between them."""

    def __init__(self, index: RuleIndex) -> None:
        self.index = index
        self.size = 0
        self._check = QuickCheck(index.probe_depth)
        self._categories: dict[Graph, Category] = {}
        self._states: dict[tuple[Rule, Graph], State] = {}
        self._patterns: dict[Pattern, Pattern] = {}
        self._mothers: dict[Rule, Category] = {}
        goals = (freeze(sequence(["goal", root.root]), root.bindings()) for root in index.roots)
        self._goals = [self.make_state(Rule(goal, Place("%start")), goal) for goal in goals]
        self._by_mothers: dict[int, Starters] = {}
        self._initial: dict[Rule, Starter] = {}
        # The empty edges outlive the sentence, so its time must not cut them short.
        with untimed():
            self.empties = derive_empty_edges(self)

    def category(self, graph: Graph) -> Category:
        found = self._categories.get(graph)
        if found is None:
            mask = self._check.mask(graph, graph.root, CATEGORY) if self.index.probe_depth else 0
            found = self._categories[graph] = Category(graph, name_of(graph, graph.root), mask)
            self.size += _size(graph)
        return found

    def mother(self, rule: Rule) -> Category:
        """The category that a rule with no daughters makes."""
        if rule not in self._mothers:
            graph = self.index.chart_graph(rule)
            assert isinstance(graph.root, tuple)
            self._mothers[rule] = self.category(freeze(graph.root[2][0], graph.bindings()))
            self.size += 1
        return self._mothers[rule]

    def is_start(self, category: Category) -> bool:
        return any(self.advance(goal, category) is not None for goal in self._goals)

    def initial(self, rule: Rule) -> State:
        """The state before the rule's first daughter."""
        return self._starter(rule)[0]

    def _starter(self, rule: Rule) -> Starter:
        if rule not in self._initial:
            self._initial[rule] = self.make_state(rule, self.index.chart_graph(rule)), None
        return self._initial[rule]

    def rule_starters(self, name: Name, mothers: int = EVERYTHING) -> list[Starter]:
        """The rules whose first daughter could have this name, and whose mother is in the mask."""
        by_first, bits, known = self.index.by_first, self.index.mother_bits, self._initial
        return [
            known.get(rule) or self._starter(rule)
            for key in (by_first if name is None else (name, None))
            for rule in by_first.get(key, ())
            if bits[rule] & mothers
        ]

    def starters_for(self, name: Name, mothers: int) -> list[Starter]:
        """The states that could take a category of this name as their first non-empty daughter."""
        after_empties = [
            each for each in self.empties.starters(name) if each[0].mother_bit & mothers
        ]
        return self.rule_starters(name, mothers) + after_empties

    def starters_of(self, mothers: int) -> Starters:
        """The starters of the rules whose mothers' names are in a mask."""
        if mothers not in self._by_mothers:
            self._by_mothers[mothers] = Starters(self, mothers)
        return self._by_mothers[mothers]

    def advance(self, state: State, category: Category) -> Category | State | None:
        """The state after its next daughter is unified with the category; the mother at the end."""
        memo = state.next
        if category not in memo:
            memo[category] = self._unify(state, category)
            self.size += 1
        return memo[category]

    def _unify(self, state: State, category: Category) -> Category | State | None:
        check_time()
        mother, daughter, *rest = state.parts
        bindings = state.bindings | category.bindings
        try:
            if category.graph.shared or daughter != category.term:
                Unifier(bindings).bind(daughter, category.term)
            if self.index.is_exact and is_cyclic(sequence([*state.parts, category.term]), bindings):
                return None
            if not rest:
                return self.category(freeze(mother, bindings))
            graph = freeze(sequence([mother, *rest]), bindings)
        except Mismatch:
            return None
        key = state.rule, graph
        return self._states.get(key) or self._states.setdefault(key, self.make_state(*key))

    def make_state(self, rule: Rule, graph: Graph) -> State:
        """A new state for a graph of a mother and the daughters that are still to be found."""
        assert isinstance(graph.root, tuple)
        parts = graph.root[2]
        following = self._pattern(graph, parts[2]) if len(parts) > 2 else None
        bindings = graph.bindings() or _NO_BINDINGS
        state = State(rule, parts, bindings, self._pattern(graph, parts[1]), following)
        state.mother_bit = self.index.neighbours.bit.get(name_of(graph, parts[0]), EVERYTHING)
        self.size += _size(graph)
        return state

    def _pattern(self, graph: Graph, daughter: Term) -> Pattern:
        mask = self._check.mask(graph, daughter, PATTERN) if self.index.probe_depth else 0
        pattern = name_of(graph, daughter), mask
        return self._patterns.setdefault(pattern, pattern)
