"""Input, refusals, limits and traces."""

import time
from itertools import islice

import nltk
import pytest

from unigram import InputError, LimitError, Parser, Tree, limits, load, loads
from unigram.textbook import CKY, LR, Earley, RecursiveDescent, ShiftReduce

PARSERS = [CKY, Earley, RecursiveDescent, ShiftReduce]
RULES = "S -> NP V\nNP -> 'Kim'\nV -> 'sings'"


@pytest.mark.parametrize("parser", PARSERS)
@pytest.mark.parametrize(
    "read", [loads, nltk.CFG.fromstring, nltk.grammar.FeatureGrammar.fromstring]
)
@pytest.mark.parametrize("sentence", ["Kim sings.", ["Kim", "sings"]])
def test_any_grammar_of_bare_names_gives_ordinary_trees(parser, read, sentence):
    (tree,) = parser(read(RULES), sentence).trees()
    assert isinstance(tree, Tree)
    assert tree.brackets() == "(S (NP Kim) (V sings))"
    assert tree.to_nltk().leaves() == ["Kim", "sings"]
    assert repr(tree.children[0].features) == "NP[]"


@pytest.mark.parametrize("parser", PARSERS)
def test_a_tree_costs_what_the_chart_says(parser):
    grammar = loads("S -> A A {cost=1}\nA -> 'a' {cost=0.25}")
    assert next(parser(grammar, "a a").trees()).cost == Parser(grammar).parse("a a")[0].cost == 1.5


@pytest.mark.parametrize("parser", PARSERS)
def test_a_word_may_be_spelt_like_a_category(parser):
    grammar = loads("S -> A A\nA -> 'S'")
    assert [len(list(parser(grammar, text).trees())) for text in ("S S", "A A", "S")] == [1, 0, 0]


@pytest.mark.parametrize("parser", PARSERS)
def test_a_trace_names_an_unknown_word(parser):
    assert parser(loads(RULES), "Kim sing").trace().endswith('"sing"; did you mean "sings"?')


@pytest.mark.parametrize("parser", PARSERS)
def test_a_trace_of_some_steps_shows_only_those(parser):
    run = parser(loads(RULES), "Kim sings")
    assert "V -> 'sings'" in run.trace()
    assert "V -> 'sings'" not in run.trace(islice(run.steps(), 1))
    assert "accepted" not in run.trace([])


@pytest.mark.parametrize("parser", PARSERS)
@pytest.mark.parametrize(
    ("grammar", "sentence", "options", "message"),
    [
        (RULES, "Kim", {}, "expected a Grammar or an nltk.CFG, found str"),
        (loads("S -> A[f=1]"), "a", {}, "<string>:1:1: the rule S -> A has features"),
        (loads(RULES), 7, {}, "not int"),
        (loads(RULES), ["Kim", None], {}, "holds None"),
        (loads(RULES), "Kim", {"max_steps": "many"}, "max_steps must be"),
    ],
)
def test_bad_input_is_refused(parser, grammar, sentence, options, message):
    with pytest.raises(InputError, match=message):
        parser(grammar, sentence, **options)


@pytest.mark.parametrize(
    ("parser", "rules", "line", "named", "remedy"),
    [
        (RecursiveDescent, "S -> A\nA -> A 'b' | 'a'", 2, "A -> A 'b'", "greibach"),
        (RecursiveDescent, "S -> A 'a'\nA -> S 'b' | 'a'", 1, "S -> A 'a', A -> S 'b'", "greibach"),
        (RecursiveDescent, "S -> E S 'b' | 'a'\nE ->", 1, "E can be empty", "greibach"),
        (ShiftReduce, "S -> E 'a'\nE ->", 2, '"E ->"', "remove_empty_rules"),
        (ShiftReduce, "S -> 'a' S |", 1, '"S ->"', "remove_empty_rules"),
        (ShiftReduce, "S -> A\nA -> B | 'a'\nB -> A", 2, "A -> B, B -> A", "remove_unary_rules"),
        (CKY, "S -> A A\nA -> S", 2, '"A -> S"', "chomsky"),
        (CKY, "S -> 'a' S", 1, "\"S -> 'a' S\"", "chomsky"),
        (CKY, "S -> S S S", 1, '"S -> S S S"', "chomsky"),
        (CKY, "S -> S S | 'a'\nS ->", 2, '"S ->"', "chomsky"),
    ],
)
def test_an_unfit_grammar_is_explained(parser, rules, line, named, remedy):
    with pytest.raises(InputError) as caught:
        parser(loads(rules), "a")
    assert caught.value.line == line
    assert named in caught.value.message
    assert remedy in caught.value.hint


def test_left_recursion_that_the_start_never_reaches_does_no_harm():
    assert any(RecursiveDescent(loads("S -> 'a'\nA -> A 'a'"), "a").trees())


@pytest.mark.parametrize("parser", [RecursiveDescent, ShiftReduce])
def test_backtracking_stops_at_a_limit_that_can_be_raised(parser):
    grammar, sentence = loads("S -> 'a' S | 'a' S S | 'a'"), "a " * 7 + "b"
    with pytest.raises(LimitError, match=r"after 100 steps\nmax_steps= raises"):
        list(parser(grammar, sentence, max_steps=100).trees())
    assert list(parser(grammar, sentence).trees()) == []


@pytest.mark.parametrize("parser", PARSERS)
def test_a_tree_may_be_deeper_than_the_interpreters_stack(parser):
    depth = 490
    grammar = loads("S -> A R | 'c'\nR -> S B\nA -> 'a'\nB -> 'b'")
    words = ["a"] * depth + ["c"] + ["b"] * depth
    assert next(parser(grammar, words).trees()).leaves() == words


@pytest.mark.parametrize("parser", [CKY, Earley])
def test_trees_come_one_at_a_time(parser):
    trees = islice(parser(load("catalan"), "a " * 30).trees(), 3)
    assert len({tree.brackets() for tree in trees}) == 3


def test_earley_leaves_out_trees_in_which_a_constituent_contains_itself():
    grammar = loads("S -> S | A | S E\nA -> S | 'a'\nE ->")
    assert [tree.brackets() for tree in Earley(grammar, "a").trees()] == ["(S (A a))"]


def test_a_maze_of_cycles_ends_at_a_limit(monkeypatch):
    monkeypatch.setattr("unigram.textbook.base.MAX_DEAD_ENDS", 100)
    maze = [f"A{i} -> S | {' | '.join(f'A{j}' for j in range(12))}" for i in range(12)]
    with pytest.raises(LimitError, match="cycles"):
        list(Earley(loads("\n".join(["S -> 'a' | A0", *maze])), "a").trees())


def test_limits_on_words_stacks_traces_and_lookahead():
    with pytest.raises(LimitError, match="max_letters"):
        CKY(loads(RULES), "a" * 1001)
    with pytest.raises(InputError, match="at most 20"):
        ShiftReduce(loads(RULES), "Kim", lookahead=21)
    long_rule = RecursiveDescent(loads(f"S -> 'a' {'S ' * 200}| 'b'"), "a " * 60)
    with pytest.raises(LimitError, match=r"(?s)the stack has more.*max_tokens"):
        list(long_rule.trees())
    with limits(max_tokens=2000):
        assert list(long_rule.trees()) == []
    with pytest.raises(LimitError, match="the trace would have more"):
        ShiftReduce(loads("S -> 'c'\nX -> 'a'"), "a " * 999).trace()


@pytest.mark.parametrize("parser", [*PARSERS, LR])
def test_a_parser_has_the_time_of_a_sentence(parser):
    run = parser(loads(RULES), "Kim sings")
    for ask in (run.trace, lambda: list(run.steps()), lambda: list(run.trees())):
        with limits(max_seconds=1e-9), pytest.raises(LimitError, match="--max-seconds"):
            ask()
    with limits(max_seconds=1e6):
        assert run.trace().endswith("accepted")


def test_the_time_of_the_steps_adds_up_but_that_between_them_is_free(monkeypatch):
    clock = [0.0]
    monkeypatch.setattr(time, "thread_time", lambda: clock[0])

    class Slow(Earley):
        def _steps(self):
            for step in super()._steps():
                clock[0] += 25
                yield step

    steps = Slow(loads(RULES), "Kim sings").steps()
    for _ in range(2):
        next(steps)
        clock[0] += 1000
    with pytest.raises(LimitError, match="more than 60 s"):
        next(steps)
