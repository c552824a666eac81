"""Finding rules that can apply to their own result over the same words.

A step is a rule whose daughters are all empty but one, cut down to its mother and that daughter.
Steps are chained by unification. A chain that can follow itself again and again either comes back
to the same category, or builds ever larger ones, or uses its daughter up, which is harmless.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import islice, product
from typing import NamedTuple

from unigram.base.errors import LimitError
from unigram.base.limiting import check_time
from unigram.features.terms import VALUES, Graph, Ref, sequence
from unigram.features.unification import Mismatch, Unifier, freeze
from unigram.grammar import Grammar, Rule
from unigram.parsing import Category, Name, RuleIndex, Tables, apply_rule, name_of
from unigram.workbench import naming
from unigram.workbench.linting.problems import Problem, problem_at

_MAX_LENGTH = 8
_MAX_CHAINS = 20_000
_MAX_EMPTY_CHOICES = 20
_REPEATS = 3


class Chain(NamedTuple):
    """Rules from the top down, and a graph of the top mother and the bottom daughter."""

    rules: tuple[Rule, ...]
    graph: Graph

    def name(self, number: int) -> Name:
        return name_of(self.graph, self.graph.parts[number])


def cycles(grammar: Grammar) -> Iterator[Problem]:
    # Combinators and lexical rules are kept in check by normal forms and by the spelling.
    rules = [rule for rule in grammar.rules if not rule.notes.name and not rule.notes.error]
    if len(rules) < len(grammar.rules) and any(rule.notes.name for rule in grammar.rules):
        return
    rules = [rule for rule in rules if not rule.has_conditions()]
    tables = Tables(RuleIndex(grammar))
    if runaway := tables.empties.runaway:
        message = f"{runaway.outline()} makes ever larger empty categories"
        yield problem_at(runaway, "runaway", message)
    empties = [edge.label for edge in tables.empties.passive if isinstance(edge.label, Category)]
    steps = [step for rule in rules for step in _steps(rule, tables.index, empties)]
    reported: set[Rule | None] = {runaway}
    for chain in _closed_chains(steps):
        if reported.isdisjoint(chain.rules) and (problem := _judge(grammar, chain)):
            reported.update(chain.rules)
            yield problem


def _steps(rule: Rule, index: RuleIndex, empties: list[Category]) -> Iterator[Chain]:
    names = [name_of(rule.graph, part) for part in rule.parts[1:]]
    if any(isinstance(name, tuple) for name in names) or (len(names) > 1 and not empties):
        return
    options = [[e.graph for e in empties if name in (e.name, None) or not e.name] for name in names]
    in_chart = Rule(index.chart_graph(rule), rule.place)
    for kept in range(len(names)):
        check_time()
        choices: list[list[Graph | None]] = [list(each) for each in options]
        choices[kept] = [None]
        for daughters in islice(product(*choices), _MAX_EMPTY_CHOICES):
            try:
                bound = Rule(apply_rule(in_chart, daughters), rule.place)
            except Mismatch:
                continue
            ends = sequence([bound.parts[0], bound.parts[kept + 1]])
            yield Chain((rule,), freeze(ends, bound.graph.bindings()))


def _closed_chains(steps: list[Chain]) -> Iterator[Chain]:
    """The chains whose ends could be the same, shortest first, each from its earliest rule."""
    order = {step.rules[0]: number for number, step in enumerate(steps)}
    by_mother: dict[Name, list[Chain]] = defaultdict(list)
    for step in steps:
        by_mother[step.name(0)].append(step)
    agenda, seen, tries = list(steps), {step.graph for step in steps}, 0
    for chain in agenda:
        check_time()
        top, bottom = chain.name(0), chain.name(1)
        if top == bottom or top is None or bottom is None:
            yield chain
        if len(chain.rules) == _MAX_LENGTH or tries > _MAX_CHAINS:
            continue
        for step in steps if bottom is None else by_mother[bottom] + by_mother[None]:
            if order[step.rules[0]] > order[chain.rules[0]] and step.rules[0] not in chain.rules:
                tries += 1
                if (longer := _join(chain, step)) and longer.graph not in seen:
                    seen.add(longer.graph)
                    agenda.append(longer)


def _join(upper: Chain, lower: Chain) -> Chain | None:
    unifier = Unifier()
    try:
        above, below = unifier.add(upper.graph), unifier.add(lower.graph)
        assert isinstance(above, tuple)
        assert isinstance(below, tuple)
        unifier.unify(above[VALUES][1], below[VALUES][0])
        graph = freeze(sequence([above[VALUES][0], below[VALUES][1]]), unifier.bindings)
    except (Mismatch, LimitError):
        return None
    return Chain(upper.rules + lower.rules, graph)


def _judge(grammar: Grammar, chain: Chain) -> Problem | None:
    powers = [chain]
    for _ in range(_REPEATS):
        if not (doubled := _join(powers[-1], powers[-1])):
            return None
        powers.append(doubled)
        if _size(doubled, 0) + _size(doubled, 1) > 2000:
            break
    mother_grows, daughter_grows = (_size(powers[-1], n) > _size(powers[-2], n) for n in (0, 1))
    if daughter_grows:
        return None
    first, *others = chain.rules
    company = "".join(f", with {naming.cite(grammar, rule)}" for rule in others)
    subject = first.outline() + company + "," * bool(others)
    if mother_grows:
        message = f"{subject} makes ever larger categories over the same words"
        return problem_at(first, "runaway", message)
    message = f"{subject} can apply to its own result, which gives endlessly many trees"
    return problem_at(first, "cycle", message)


def _size(chain: Chain, number: int) -> int:
    agenda, seen = [chain.graph.parts[number]], set()
    for term in agenda:
        if isinstance(term, tuple):
            agenda += term[VALUES]
        elif isinstance(term, Ref) and term not in seen:
            seen.add(term)
            agenda.append(chain.graph.value(term))
    return len(agenda)
