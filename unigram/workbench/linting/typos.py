"""Typos in a grammar: rare features and values, and variables that link nothing."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import cache

from unigram.base.limiting import check_time
from unigram.base.text import TypoIndex, listing
from unigram.features.terms import Graph, Ref, Term, arcs
from unigram.features.types import ANY, Type
from unigram.grammar import Grammar, Rule
from unigram.workbench import naming
from unigram.workbench.linting.problems import Problem, problem_at

_FEW_VALUES = 6
"""Among more values, some differ by one letter on purpose."""
_HABIT = 8
"""A grammar with more lines that have a lone variable writes them on purpose."""
_LISTED = 20
_VARIABLE = re.compile(r"\?\w+")
_VALUE_IS_A_VARIABLE = re.compile(r"(?<![\w-])([\w-]++)\s*=\s*(\?\w+)\s*[,\]]")
Lines = dict[tuple[str, int], Rule]


def _written_rules(grammar: Grammar) -> list[Rule]:
    """The rules whose features the author typed. A named rule is built in, or checked by types."""
    has_named_features = grammar.has_features and not grammar.has_goals
    return [rule for rule in grammar.all_rules() if has_named_features and not rule.notes.name]


def _features(graph: Graph, term: Term) -> Iterator[tuple[str, Term]]:
    """Each feature within a term, with its value. A computed value has none."""
    check_time()
    agenda, seen = [term], set()
    for each in agenda:
        if isinstance(each, Ref):
            if each in seen:
                continue
            seen.add(each)
        for feature, value in arcs(graph.value(each)).items():
            agenda.append(value)
            if not feature.startswith("*"):
                yield feature, value


def misspellings(grammar: Grammar) -> Iterator[Problem]:
    features: dict[str, Lines] = defaultdict(dict)
    values: dict[str, dict[str, Lines]] = defaultdict(lambda: defaultdict(dict))
    for rule in _written_rules(grammar):
        for feature, value in (f for part in rule.parts for f in _features(rule.graph, part)):
            features[feature].setdefault(rule.place[:2], rule)
            if isinstance(value, str):
                values[feature][value].setdefault(rule.place[:2], rule)
    for name, meant in _rare_near_misses(features):
        if not any(_stand_together(rule, name, meant) for rule in features[name].values()):
            message = f"the feature {name} is on no other line; did you mean {meant}?"
            yield problem_at(next(iter(features[name].values())), "misspelt", message)
    for feature, uses in values.items():
        # Where most values are rare, as lemmas are, a rare one is no sign of anything.
        if sum(len(lines) == 1 for lines in uses.values()) <= max(len(uses) / 3, 2):
            for name, meant in _rare_near_misses(uses):
                if len(uses) > _FEW_VALUES and set(name.lower()) != set(meant.lower()):
                    continue
                message = f"{feature}={name} is on no other line; did you mean {meant}?"
                yield problem_at(next(iter(uses[name].values())), "misspelt", message)


def _rare_near_misses(uses: dict[str, Lines]) -> Iterator[tuple[str, str]]:
    """Each name that is on one line only, with a commoner name that it is a typo away from."""
    common = TypoIndex(sorted((n for n in uses if len(uses[n]) > 1), key=lambda n: -len(uses[n])))
    for name in (name for name in uses if len(uses[name]) == 1):
        check_time()
        near = (other for other in common.near(name) if not _is_series(name, other))
        if meant := next(near, None):
            yield name, meant


def _is_series(a: str, b: str) -> bool:
    """Whether two names are told apart on purpose, as the endings -e and -en are."""
    if a.lower() == b.lower() or sorted(a) == sorted(b):
        return False
    return min(len(a), len(b)) < 2


def _stand_together(rule: Rule, a: str, b: str) -> bool:
    inner = (value for part in rule.parts for _, value in _features(rule.graph, part))
    return any({a, b} <= arcs(rule.graph.value(term)).keys() for term in (*rule.parts, *inner))


def single_variables(grammar: Grammar) -> Iterator[Problem]:
    """In the entry of a word, `NUM=?n` is a usual way to say "any", and is let pass."""
    rules = [
        rule
        for rule in _written_rules(grammar)
        if any(not isinstance(part, str) for part in rule.parts[1:])
    ]
    entries = {entry.rule for entry in grammar.entries}
    read = cache(_Line)
    found = {
        rule: list(_lone_variables(grammar, rule, read(rule.place.text)))
        for rule in rules
        if rule not in entries
    }
    if len({rule.place[:2] for rule, lone in found.items() if lone}) > _HABIT:
        return
    for rule, lone in found.items():
        if lone:
            verb = "occurs" if len(set(lone)) == 1 else "each occur"
            name = naming.rule_name(grammar, rule)
            message = f"{listing(lone)} {verb} only once in {name}, and so link"
            yield problem_at(
                rule, "single-variable", f"{message}{'s' * (verb == 'occurs')} nothing"
            )


class _Line:
    """The variables on a rule's first line, which all its alternatives share."""

    def __init__(self, text: str) -> None:
        left, _, right = text.partition("#")[0].partition("->")
        self.counts = Counter(_VARIABLE.findall(f"{left} {right}"))
        self.is_whole = bool(right.strip()) and not right.rstrip().endswith((",", "[", "{", "\\"))
        self._sides = self._rarest(left), self._rarest(right)

    def _rarest(self, side: str) -> dict[str, list[str]]:
        names = defaultdict(list)
        for feature, name in _VALUE_IS_A_VARIABLE.findall(side):
            names[feature].append(name)
        least = {feature: min(self.counts[n] for n in names[feature]) for feature in names}
        return {f: [n for n in names[f] if self.counts[n] == least[f]][:_LISTED] for f in names}

    def variables(self, feature: str, is_daughter: bool) -> list[str]:
        """Of the variables that the feature has on one side of the arrow, the rarest."""
        return self._sides[is_daughter].get(feature, [])


def _lone_variables(grammar: Grammar, rule: Rule, line: _Line) -> Iterator[str]:
    """A rule's graph shows which values are unshared, and its first line what they were called."""
    for number, part in enumerate(rule.parts):
        for feature, value in _features(rule.graph, part):
            is_open = isinstance(value, Type) and bool(value.bits) and not value.is_final
            if value is ANY or is_open or (grammar.types and isinstance(value, tuple)):
                for name in line.variables(feature, number > 0):
                    is_lone = not grammar.types or (line.counts[name] == 1 and line.is_whole)
                    if is_lone and not name.startswith("?_"):
                        yield f"{feature}={name}"
