"""What `lint` finds, and what it lets pass."""

from random import Random

import pytest

from unigram import InputError, LimitError, limits, load, loads
from unigram.notations.sources import bundled_grammars
from unigram.workbench import lint

NUMBERS = """S -> N[NUM=?n] V[NUM=?n]
N[NUM=sing] -> 'dog'
N[NUM=plur] -> 'dogs'
V[NUM=sing] -> 'barks'
V[NUM=plur] -> 'bark'
"""


def found(text, notation="fcfg"):
    return [(problem.line, problem.kind) for problem in lint(loads(text, notation))]


@pytest.mark.parametrize("name", bundled_grammars())
def test_the_bundled_grammars_are_clean(name):
    assert lint(load(name)) == []


@pytest.mark.parametrize(
    ("line", "kind", "message"),
    [
        ("N[NMU=sing] -> 'cat'", "misspelt", "did you mean NUM?"),
        ("N[NUM=snig] -> 'cat'", "misspelt", "did you mean sing?"),
        ("N[NUM=Sing] -> 'cat'", "misspelt", "did you mean sing?"),
        ("S -> Adv S", "undefined", "no rule or entry makes Adv"),
        ("S -> dog S", "undefined", "the word is written 'dog'"),
        ("S -> N[NUM=dual]", "never-applies", "needs N with NUM=dual"),
        ("S -> V[NUM=?n] N[NUM=?m]", "single-variable", "NUM=?n and NUM=?m"),
        ("N[NUM=sing] -> 'dog'", "duplicate", "already at <string>:2"),
        ("N[NUM=[G=?x]] -> N[NUM=?x]", "runaway", "ever larger"),
        ("N[NUM=?n] -> N[NUM=?n]", "cycle", "endlessly many trees"),
        ("Adv -> 'often'", "unreachable", "no rule uses Adv"),
        ("Adv -> 'often' | 'very' Adv", "unreachable", "from S to Adv"),
    ],
)
def test_one_fault_gives_one_problem(line, kind, message):
    (problem,) = lint(loads(NUMBERS + line))
    assert (problem.line, problem.kind) == (6, kind)
    assert message in problem.message


@pytest.mark.parametrize(
    "lines",
    [
        "N[NUM=?n] -> 'sheep'",
        "S -> V[NUM=?_any]",
        "S[BAR=2] -> S[BAR=1]",
        "S[F=?x] -> S[F=[G=?x]]",
        "V[ARG1=a] -> 'x'\nV[ARG1=a] -> 'y'\nV[ARG2=a] -> 'z'",
        "S -> V[NUM=?n,\n  F=a] N[NUM=?n]",
    ],
)
def test_what_is_meant_passes(lines):
    assert found(NUMBERS + lines) == []


def test_a_fault_is_reported_where_it_begins():
    assert found("S -> A\nA -> B\nB -> 'b' B", "cfg") == [(3, "unproductive")]
    assert found("S -> A\nA -> B\nB -> C", "cfg") == [(3, "undefined")]
    assert found("S -> 's'\nA -> B\nB -> 'b'", "cfg") == [(2, "unreachable")]


def test_cycles_through_several_rules_and_empty_sisters():
    assert found("S -> A | 's'\nA -> E S\nE ->", "cfg") == [(1, "cycle")]
    assert found("S -> A | 's'\nA -> E S\nE -> 'e'", "cfg") == []


def test_an_entry_whose_features_no_rule_takes():
    (problem,) = lint(loads("S -> N[CASE=nom]\nN[CASE=nom] -> 'I'\nN[CASE=acc] -> 'me'"))
    assert str(problem) == (
        "<string>:3: unreachable: no rule uses N with CASE=acc; "
        "the nearest needs CASE=nom (<string>:1)"
    )


def test_a_lone_variable_in_a_typed_grammar():
    types = "%type num = sg | pl\n%feature NUM : num\n"
    assert found(types + "S -> N[NUM=?n] N[NUM=?m]\nN -> 'n'") == [(3, "single-variable")]
    assert found(types + "S -> N[NUM=?n] N[NUM=?n]\nN -> 'n'") == []


def test_a_categorial_lexicon():
    lexicon = ":- S, NP, N, PP\nKim => NP\nruns => NP\\S\n"
    assert found(lexicon, "ab") == []
    assert found(lexicon + "the => NP/N", "ab") == [(4, "undefined")]
    assert found(lexicon + "to => PP/NP", "ab") == [(4, "unreachable")]


def test_useless_symbols_are_found_just_when_the_textbook_algorithm_finds_some():
    random, verdicts = Random(0), set()
    for _ in range(200):
        rules = [("S", random.choices("SABx", k=2))]
        rules += [(random.choice("SAB"), random.choices("SABxx", k=2)) for _ in range(5)]
        productive, reachable = {"x"}, {"S"}
        for mother, daughters in rules * len(rules):
            productive |= {mother} if productive.issuperset(daughters) else set()
            reachable |= set(daughters) if mother in reachable else set()
        used = {symbol for mother, daughters in rules for symbol in (mother, *daughters)}
        text = "\n".join(f"{a} -> {' '.join(b)}" for a, b in rules).replace("x", "'x'")
        is_clean = {kind for _, kind in found(text, "cfg")} <= {"duplicate"}
        assert is_clean == (used - {"x"} <= productive & reachable), text
        verdicts.add(is_clean)
    assert verdicts == {True, False}


def test_only_a_grammar_is_linted():
    with pytest.raises(InputError, match="expected a Grammar"):
        lint("agreement")


def test_lint_has_a_time_limit_that_can_be_raised():
    grammar = loads(NUMBERS)
    with limits(max_seconds=1e-9), pytest.raises(LimitError, match=r"(?s)^lint takes.*max-seconds"):
        lint(grammar)
    with limits(max_seconds=1e6):
        assert lint(grammar) == []
