"""Finding the likely faults of a grammar without parsing anything."""

from collections.abc import Iterator
from typing import cast, get_args

from unigram.base.errors import expect
from unigram.base.limiting import (
    refuse_deep_nesting,
    timed,
    without_cycle_collection,
)
from unigram.grammar import Grammar, Rule
from unigram.workbench import naming
from unigram.workbench.linting.cycles import cycles
from unigram.workbench.linting.problems import Kind, Problem, Problems, problem_at
from unigram.workbench.linting.typos import misspellings, single_variables
from unigram.workbench.linting.useless import UselessSymbols


@refuse_deep_nesting
@without_cycle_collection
def lint(grammar: Grammar) -> Problems:
    """The grammar's likely faults, with the kinds that cause others first.

    >>> from unigram import loads
    >>> lint(loads("S -> NP 'sings' | Np 'sing'\\nNP -> 'Kim'", "cfg"))
    <string>:1: undefined: no rule or entry makes Np; did you mean NP?
    """
    expect(grammar, Grammar, "a Grammar", "get one from unigram.load() or unigram.loads()")
    with timed("lint"):
        found = _problems(grammar)
    kinds = get_args(Kind)
    return Problems(
        sorted(
            dict.fromkeys(found), key=lambda each: (kinds.index(each.kind), each.file, each.line)
        )
    )


def _problems(grammar: Grammar) -> list[Problem]:
    return [
        *misspellings(grammar),
        *single_variables(grammar),
        *UselessSymbols(grammar).problems(),
        *cycles(grammar),
        *_duplicates(grammar),
        *(Problem(*at[:2], cast(Kind, kind), text) for at, kind, text in grammar.own_problems()),
    ]


def _duplicates(grammar: Grammar) -> Iterator[Problem]:
    keyed: list[tuple[object, Rule]] = [(rule.notes.name, rule) for rule in grammar.rules]
    keyed += [((e.pos, e.conditions, e.captured), e.rule) for e in grammar.entries]
    first: dict[object, Rule] = {}
    for key, rule in (each for each in keyed if not each[1].has_conditions()):
        earlier = first.setdefault((key, rule.graph, rule.notes.error), rule)
        if earlier is not rule and not rule.notes.name:
            name = naming.rule_name(grammar, rule)
            yield problem_at(rule, "duplicate", f"{name} is already at {naming.line_of(earlier)}")
