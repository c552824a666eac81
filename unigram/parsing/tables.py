"""What a parser knows across sentences: its rule index, its empty edges, and its memo.

Each unification of a dotted rule with a category is done once. The memo is bounded: a parser whose
tables have grown too large starts new ones. Edges that cover no word are the same at every
position, so they too are made once.
"""

from collections import defaultdict

from unigram.base.errors import LimitError, Place
from unigram.base.limiting import check_time, untimed
from unigram.features.terms import NAME, SHAPE, VALUES, Bindings, Graph, Ref, Term, sequence
from unigram.features.unification import Mismatch, Unifier, freeze, is_cyclic
from unigram.grammar import Grammar, Restrictor, Rule
from unigram.parsing import filters
from unigram.parsing.deferral import deferrable_features, restrict
from unigram.parsing.edges import Category, Derivation, DottedRule, Edge, Name, Pattern, Starter
from unigram.parsing.filters import CATEGORY, EVERYTHING, PATTERN, QuickCheck
from unigram.parsing.packing import Subsumption
from unigram.parsing.supertags import Supertagger

_NO_BINDINGS: Bindings = {}
"""Shared by the many dotted rules that have no variables. Unification works on a copy."""
_MAX_REGROWTH = 20


def name_of(graph: Graph, term: Term) -> Name:
    if type(term) is Ref:
        term = graph.shared[term.number]
    if type(term) is tuple and NAME in term[SHAPE].index:
        name = term[VALUES][term[SHAPE].index[NAME]]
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
    """About how much memory a category or a dotted rule takes, in units of 100 bytes."""
    return 10 + 2 * len(graph.shared)


class RuleIndex:
    """A grammar's distinct rules, by the name of their first daughter.

    With `is_exact`, the grammar's restrictor is not applied, and a cyclic result fails.
    """

    def __init__(self, grammar: Grammar, is_exact: bool = False) -> None:
        self.start, self.roots, self.is_exact = grammar.start_graph, grammar.roots(), is_exact
        self._grammar, restrictor = grammar, grammar.restrictor()
        self.restrictor = None if is_exact else restrictor
        self.probe_depth = filters.SHALLOW if self.restrictor is None else filters.DEEP
        if is_exact or not grammar.has_features:
            self.probe_depth = 0
        table = grammar.supertags
        self.supertagger = Supertagger(table, grammar.word_classes()) if table else None
        self.usual_repeats = grammar.usual_repeats
        self.probe_paths = grammar.quick_check_paths()
        self.packs_by_subsumption = grammar.packs_by_subsumption and not is_exact
        rules = _distinct(grammar.rules)
        entries = [entry.rule for entry in grammar.entries]
        self.deferred: frozenset[str] = frozenset()
        if grammar.has_features and restrictor is None:
            self.deferred = deferrable_features(rules + entries, self.start)
        self.empty: list[Rule] = []
        self.by_first: dict[Name, list[Rule]] = defaultdict(list)
        skeletons = [tuple([name_of(rule.graph, part) for part in rule.parts]) for rule in rules]
        for rule, names in zip(rules, skeletons, strict=True):
            (self.by_first[names[1]] if names[1:] else self.empty).append(rule)
        self.has_names = not self.packs_by_subsumption and all(None not in s for s in skeletons)
        # The words of a morphology or an entry are not known in advance.
        goal = None if grammar.morphology_line or entries else name_of(self.start, self.start.root)
        self.neighbours = filters.Neighbours(dict.fromkeys(skeletons), goal)
        bit = self.neighbours.bit
        self.mother_bits = {
            r: bit.get(names[0], EVERYTHING) for r, names in zip(rules, skeletons, strict=True)
        }
        self.spanning = grammar.spanning_rules()
        self.mother_bits.update(dict.fromkeys(self.spanning, filters.SPANNING))

    def restricted_by(self, restrictor: Restrictor) -> "RuleIndex":
        """The same rules with another restrictor."""
        other = RuleIndex(self._grammar, self.is_exact)
        other.restrictor = restrictor
        return other

    def chart_graph(self, rule: Rule) -> Graph:
        if self.restrictor:
            return self.restrictor.apply(rule.graph)
        return restrict(rule.graph, self.deferred) if self.deferred else rule.graph


class Starters:
    """The dotted rules whose mothers' names are in a mask, by the first daughter that they take."""

    def __init__(self, mothers: int) -> None:
        self.mothers = mothers
        self.by_name: dict[Name, list[Starter]] = {}
        self.by_category: dict[Category, list[Starter]] = {}


class Tables:
    """Interned categories and dotted rules, and the memo of the steps between them."""

    def __init__(self, index: RuleIndex) -> None:
        self.index = index
        self.size = 0
        self._checks: dict[Name, QuickCheck] = {
            None: QuickCheck(index.probe_depth, index.probe_paths)
        }
        self._categories: dict[Graph, Category] = {}
        self._dotted: dict[tuple[Rule, Graph], DottedRule] = {}
        self._patterns: dict[tuple[Name, int], Pattern] = {}
        self._mothers: dict[Rule, Category] = {}
        goals = (freeze(sequence(["goal", root.root]), root.bindings()) for root in index.roots)
        self._goals = [self.dotted_rule(Rule(goal, Place("%start")), goal) for goal in goals]
        self._by_mothers: dict[int, Starters] = {}
        self._initial: dict[Rule, Starter] = {}
        # The empty edges outlive the sentence, so its time must not cut them short.
        with untimed():
            self.empties = derive_empty_edges(self)
            self.subsumption = self._subsumption() if index.packs_by_subsumption else None

    def _subsumption(self) -> Subsumption:
        graphs = [self.index.chart_graph(rule) for rule in self.index.mother_bits]
        daughters = [(graph, part) for graph in graphs for part in graph.parts[1:]]
        return Subsumption(
            [*daughters, *((r, r.root) for r in self.index.roots)], self._checks[None]
        )

    def category(self, graph: Graph) -> Category:
        found = self._categories.get(graph)
        if found is None:
            name = name_of(graph, graph.root)
            mask = self._mask(name, graph, graph.root, CATEGORY)
            found = self._categories[graph] = Category(graph, name, mask)
            self.size += _size(graph)
        return found

    def mother(self, rule: Rule) -> Category:
        """The category that a rule with no daughters makes."""
        if rule not in self._mothers:
            graph = self.index.chart_graph(rule)
            self._mothers[rule] = self.category(freeze(graph.parts[0], graph.bindings()))
            self.size += 1
        return self._mothers[rule]

    def is_start(self, category: Category) -> bool:
        return any(self.advance(goal, category) is not None for goal in self._goals)

    def initial(self, rule: Rule) -> DottedRule:
        """The rule with the dot before its first daughter."""
        return self._starter(rule).dotted

    def _starter(self, rule: Rule) -> Starter:
        if rule not in self._initial:
            self._initial[rule] = Starter(self.dotted_rule(rule, self.index.chart_graph(rule)))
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

    def begun_by(self, category: Category, starters: Starters) -> list[Starter]:
        """Those of the starters whose first daughter that is not empty could be this category."""
        found = starters.by_category.get(category)
        if found is None:
            name, mask, mothers = category.name, category.mask, starters.mothers
            if name not in starters.by_name:
                later = [e for e in self.empties.starters(name) if e.dotted.mother_bit & mothers]
                starters.by_name[name] = self.rule_starters(name, mothers) + later
            found = starters.by_name[name]
            if mask:
                found = [each for each in found if not each.dotted.wanted.mask & mask]
            starters.by_category[category] = found
            self.size += 2
        return found

    def starters_of(self, mothers: int) -> Starters:
        """The starters of the rules whose mothers' names are in a mask."""
        if mothers not in self._by_mothers:
            self._by_mothers[mothers] = Starters(mothers)
        return self._by_mothers[mothers]

    def advance(self, dotted: DottedRule, category: Category) -> Category | DottedRule | None:
        """Unify the daughter after the dot with a category, and move the dot over it.

        The result is the mother if that was the last daughter, and None if they do not unify.
        """
        memo = dotted.next
        result = memo.get(category)
        if result is None and category not in memo:
            result = memo[category] = self._unify(dotted, category)
            self.size += 1
        return result

    def _unify(self, dotted: DottedRule, category: Category) -> Category | DottedRule | None:
        check_time()
        mother, daughter, *rest = dotted.parts
        bindings = dotted.bindings | category.bindings
        try:
            if category.graph.shared or daughter != category.term:
                Unifier(bindings).bind(daughter, category.term)
            if self.index.is_exact and is_cyclic(
                sequence([*dotted.parts, category.term]), bindings
            ):
                return None
            if not rest:
                return self.category(freeze(mother, bindings))
            graph = freeze(sequence([mother, *rest]), bindings)
        except Mismatch:
            return None
        key = dotted.rule, graph
        return self._dotted.get(key) or self._dotted.setdefault(key, self.dotted_rule(*key))

    def dotted_rule(self, rule: Rule, graph: Graph) -> DottedRule:
        """A new dotted rule, from a graph of its mother and the daughters after the dot."""
        parts = graph.parts
        following = self._pattern(graph, parts[2]) if len(parts) > 2 else None
        bindings = graph.bindings() or _NO_BINDINGS
        dotted = DottedRule(rule, parts, bindings, self._pattern(graph, parts[1]), following)
        dotted.mother_bit = self.index.neighbours.bit.get(name_of(graph, parts[0]), EVERYTHING)
        if self.index.supertagger:
            dotted.opening, dotted.closing = self.index.supertagger.numbers(rule)
        if rule in self.index.spanning:
            dotted.mother_bit = filters.SPANNING
        self.size += _size(graph)
        return dotted

    def _pattern(self, graph: Graph, daughter: Term) -> Pattern:
        name = name_of(graph, daughter)
        mask = self._mask(name, graph, daughter, PATTERN)
        return self._patterns.setdefault((name, mask), Pattern(name, mask))

    def _mask(self, name: Name, graph: Graph, term: Term, side: int) -> int:
        """Where only namesakes meet, each name has bits of its own, and masks stay short."""
        index = self.index
        if not index.probe_depth or (index.has_names and name is None):
            return 0
        key = name if index.has_names else None
        check = self._checks.get(key)
        if check is None:
            check = self._checks[key] = QuickCheck(index.probe_depth, index.probe_paths)
        return check.mask(graph, term, side)


class EmptyEdges:
    """The passive edges that cover no word, and the active edges that rules make of them."""

    def __init__(self) -> None:
        self.passive: list[Edge] = []
        self.active: dict[Name, list[Starter]] = defaultdict(list)
        self.runaway: Rule | None = None

    def starters(self, name: Name) -> list[Starter]:
        names = list(self.active) if name is None else [name, None]
        return [starter for key in names for starter in self.active.get(key, ())]


def derive_empty_edges(tables: Tables) -> EmptyEdges:
    empties = EmptyEdges()
    edges: dict[Category | DottedRule, Edge] = {}
    rules_below: dict[Edge | None, frozenset[Rule]] = {None: frozenset()}
    agenda: list[Edge] = []
    regrowth = 0

    def add(
        label: Category | DottedRule, rule: Rule, prefix: Edge | None, last: Edge | None
    ) -> None:
        nonlocal regrowth
        derivation: Derivation = (rule, prefix, last)
        if label in edges:
            edges[label].derivations.append(derivation)
            return
        below = rules_below[prefix] | rules_below[last]
        if isinstance(label, Category):
            regrowth += rule in below
            if rule in below and regrowth > _MAX_REGROWTH:
                empties.runaway = rule
                return
            below |= {rule}
        edge = edges[label] = Edge(label, None, derivation)
        rules_below[edge] = below
        agenda.append(edge)

    def combine(dotted: DottedRule, prefix: Edge | None, edge: Edge) -> None:
        category = edge.label
        assert isinstance(category, Category)
        if dotted.rule.notes.error or dotted.wanted.mask & category.mask:
            return
        try:
            if label := tables.advance(dotted, category):
                add(label, dotted.rule, prefix, edge)
        except LimitError:
            empties.runaway = dotted.rule

    for rule in tables.index.empty:
        if not rule.notes.error:
            add(tables.mother(rule), rule, None, None)
    for edge in agenda:
        label = edge.label
        if isinstance(label, Category):
            for starter in tables.rule_starters(label.name) + empties.starters(label.name):
                combine(starter.dotted, starter.prefix, edge)
            empties.passive.append(edge)
        else:
            for daughter in empties.passive:
                combine(label, edge, daughter)
            empties.active[label.wanted.name].append(Starter(label, edge))
    return empties
