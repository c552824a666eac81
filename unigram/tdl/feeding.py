"""Which lexical rule can apply to the result of which."""

from unigram.features.terms import Graph, Term, arcs, node_of, sort_of
from unigram.features.types import Type
from unigram.features.unification import Mismatch, Unifier
from unigram.grammar import Rule
from unigram.parsing import CATEGORY, DEEP, PATTERN, QuickCheck
from unigram.tdl.grammar import TdlGrammar
from unigram.tdl.marks import AFFIXES


class Feeding:
    """Works each answer out when it is first asked for. `keys` has the key of each affix rule."""

    def __init__(self, grammar: TdlGrammar, keys: dict[str, str]) -> None:
        restrictor, check = grammar.restrictor(), QuickCheck(DEEP, grammar.clashing_paths)
        self._by_key: dict[str | None, list[Rule]] = {}
        self._graphs: dict[Rule, Graph] = {}
        self._masks: dict[Rule, tuple[int, int]] = {}
        for rule in grammar.lexical_rules:
            self._by_key.setdefault(keys.get(rule.notes.name or ""), []).append(rule)
            graph = self._graphs[rule] = restrictor.apply(rule.graph)
            mother, daughter = (_without_affixes(graph, part) for part in graph.parts)
            masks = check.mask(graph, mother, CATEGORY), check.mask(graph, daughter, PATTERN)
            self._masks[rule] = masks
        self._directly: dict[tuple[Rule, Rule], bool] = {}
        self._below: dict[Rule, frozenset[Rule]] = {}
        self._inside: dict[tuple[str, frozenset[Rule]], frozenset[Rule]] = {}

    def inside(self, key: str, outer: frozenset[Rule]) -> frozenset[Rule]:
        """The rules with this affix that can feed one of the outer rules; all, if none is given."""
        if (key, outer) not in self._inside:
            targets = [*outer, *{each for rule in outer for each in self._silent_below(rule)}]
            self._inside[key, outer] = frozenset(
                rule
                for rule in self._by_key[key]
                if not outer or any(self._feeds_directly(rule, each) for each in targets)
            )
        return self._inside[key, outer]

    def _silent_below(self, rule: Rule) -> frozenset[Rule]:
        """The rules without an affix that can lead up to this one."""
        if rule not in self._below:
            reached = [rule]
            for above in reached:
                silent = (each for each in self._by_key.get(None, ()) if each not in reached)
                reached += [each for each in silent if self._feeds_directly(each, above)]
            self._below[rule] = frozenset(reached[1:])
        return self._below[rule]

    def _feeds_directly(self, first: Rule, second: Rule) -> bool:
        if self._masks[first][0] & self._masks[second][1]:
            return False
        if (first, second) not in self._directly:
            below, above = self._graphs[first], self._graphs[second]
            unifier = Unifier(above.bindings())
            mother = unifier.add(Graph(_without_affixes(below, below.parts[0]), below.shared))
            try:
                unifier.bind(above.parts[1], mother)
                self._directly[first, second] = True
            except Mismatch:
                self._directly[first, second] = False
        return self._directly[first, second]


def _without_affixes(graph: Graph, sign: Term) -> Term:
    sort, features = sort_of(graph.value(sign)), arcs(graph.value(sign))
    assert isinstance(sort, Type)
    return node_of(sort, {name: value for name, value in features.items() if name != AFFIXES})
