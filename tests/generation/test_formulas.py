"""Generation from a formula, against parsing every sentence of the language."""

from collections import defaultdict
from itertools import islice
from random import Random

import pytest
from click.testing import CliRunner
from nltk.sem.logic import Expression

import unigram
from unigram import InputError, LimitError, NotationError, Parser, load, loads
from unigram.cli import command
from unigram.semantics import tidy_variables
from unigram.workbench import generate, paraphrase, realize

GAPS = r"""
%start S
S[SEM=<?vp(?np)>] -> NP[SEM=?np] VP[SEM=?vp]
S[SEM=<?s(?np)>] -> NP[SEM=?np] S[SEM=?s]/NP
S[SEM=<\y.?vp(y,?np)>]/NP -> NP[SEM=?np] VP[SEM=?vp]/NP
VP[SEM=<?v(?np)>] -> V[SEM=?v] NP[SEM=?np]
VP[SEM=?v]/NP -> V[SEM=?v] Gap
VP[SEM=?n] -> 'is' Det N[SEM=?n]
VP[SEM=<\x.-?vp(x)>] -> 'never' VP[SEM=?vp]
NP[SEM=<?det(?n)>] -> Det[SEM=?det] N[SEM=?n]
Gap ->
Det[SEM=<\P.iota x.P(x)>] -> 'the'
N[SEM=<\x.owl(x)>] -> 'owl'
NP[SEM=<mia>] -> 'Mia' | 'Miss' 'Mia'
NP[SEM=<tom>] -> 'Tom'
V[SEM=<\y x.see(x,y)>] -> 'sees'
"""
STRUCTURES = """
%start S
S[SEM=[PRED=?v, AGENT=?a, THEME=?t]] -> NP[SEM=?a] V[SEM=?v] NP[SEM=?t]
S[SEM=[PRED=?v, AGENT=?a, THEME=?t]] -> NP[SEM=?t] 'is' Part[SEM=?v] 'by' NP[SEM=?a]
V[SEM=see] -> 'sees'
Part[SEM=see] -> 'seen'
NP[SEM=mia] -> 'Mia'
NP[SEM=tom] -> 'Tom'
"""
TUPLES = """
%start S
S[SEM=(?a + WHERE + ?b)] -> N[SEM=?a] 'in' N[SEM=?b]
N[SEM=owls] -> 'owls'
N[SEM=trees] -> 'trees' | 'woods'
"""


@pytest.fixture(scope="module")
def owls():
    return load("semantics")


def written(meaning):
    return str(tidy_variables(meaning) if isinstance(meaning, Expression) else meaning)


@pytest.mark.parametrize(
    ("grammar", "words", "longest"),
    [
        ("semantics", "Mia every all a owl owls sings sing sees that", 6),
        ("igel", "Johann singt sieht Igel schnelle der jeder und", 5),
        ("auto", "Johann rennt kauft und", 5),
        (GAPS, None, 5),
        (STRUCTURES, None, 5),
        (TUPLES, None, 3),
    ],
    ids=["feature", "ab", "ccg", "gaps", "structures", "tuples"],
)
def test_a_meaning_gives_just_the_sentences_that_parse_to_it(grammar, words, longest):
    grammar = loads(grammar) if words is None else load(grammar)
    parser, allowed = Parser(grammar), set(words.split()) if words else grammar.words
    expected, meanings = defaultdict(set), {}
    for sentence in generate(grammar, None, max_length=longest, words=words):
        for tree in parser.parse(sentence):
            expected[written(tree.semantics)].add(sentence)
            meanings[written(tree.semantics)] = tree.semantics
    assert any(len(sentences) > 1 for sentences in expected.values()) or grammar.is_categorial
    for name in Random(1).sample(sorted(meanings), min(len(meanings), 10)):
        found = list(realize(grammar, meanings[name], max_length=longest))
        assert found == sorted(set(found), key=lambda each: (len(each.split()), each.split()))
        assert {each for each in found if set(each.split()) <= allowed} == expected[name], name


def test_a_long_sentence_comes_back_and_its_paraphrases_mean_the_same(owls):
    sentence = "a grey owl that sees Mia sees every mouse that sees Tom"
    parser, found = Parser(owls), list(paraphrase(owls, sentence))
    assert sentence in found
    meaning = parser.parse(sentence)[0].semantics
    assert all(meaning in [tree.semantics for tree in parser.parse(each)] for each in found)


@pytest.mark.parametrize(
    "formula",
    ["all y.(owl(y) -> sing(y))", "<all x.(owl(x)->sing(x))>", "﻿all x.(owl(x) → sing(x))\r\n"],
)
def test_a_formula_may_be_written_in_several_ways(owls, formula):
    assert list(realize(owls, formula)) == ["all owls sing", "every owl sings"]


def test_conjuncts_are_reordered_only_if_nothing_else_helps(owls):
    exact = realize(owls, "exists x.((grey(x) & owl(x)) & sing(x))")
    loose = realize(owls, "exists x.(sing(x) & (owl(x) & grey(x)))")
    assert list(loose) == list(exact) == ["a grey owl sings", "an grey owl sings"]
    assert (exact.notes, len(loose.notes)) == ([], 1)
    assert not realize(owls, "exists x.(sing(x) & owl(x) & owl(x))")


def test_another_start_and_lengths(owls):
    assert list(realize(owls, r"\x.see(x,mia)", start="VP[NUM=pl]")) == ["see Mia"]
    found = realize(owls, "sing(mia)", min_length=3)
    assert found.reasons == ["no sentence with this meaning has 3 to 100 words"]


def test_two_grammars_with_the_same_constants_translate():
    english = loads(
        r"""
        %start S
        S[SEM=<?v(?np)>] -> NP[SEM=?np] V[SEM=?v]
        NP[SEM=<johann>] -> 'John'
        V[SEM=<\x.singt(x)>] -> 'sings'
        """
    )
    assert list(paraphrase(load("igel"), "Johann singt", into=english)) == ["John sings"]
    assert list(paraphrase(english, "John sings", into=load("igel"))) == ["Johann singt"]


@pytest.mark.parametrize(
    ("formula", "reason"),
    [
        ("sings(mia)", 'no word has "sings" in its meaning; did you mean "sing"?'),
        ("sing(mia) & sing(tom)", '"Mia sings", which lacks &, sing and tom'),
        (r"\x.owl(x)", '"owl" has the meaning, but misses the start category'),
        ("exists x.(mouse(x) & all y.(owl(y) -> see(y,x)))", "is of no use: it means"),
    ],
)
def test_a_failure_is_explained(owls, formula, reason):
    found = realize(owls, formula)
    assert not found
    assert reason in repr(found)


def test_a_clash_is_named_with_its_rule():
    grammar = loads(
        r"""%start S
        S[SEM=<?v(?np)>] -> NP[NUM=?n, SEM=?np] V[NUM=?n, SEM=?v]
        NP[NUM=sg, SEM=<mia>] -> 'Mia'
        V[NUM=pl, SEM=<\x.meet(x)>] -> 'meet'
        """
    )
    assert realize(grammar, "meet(mia)").reasons[-1] == (
        'S -> NP V (<string>:2) cannot take "meet" beside "Mia": NUM is pl, where sg is wanted'
    )


def test_a_sentence_without_a_parse_has_no_paraphrase(owls):
    found = paraphrase(owls, "Mia sinks")
    assert not found
    assert found.reasons[0] == '"Mia sinks" has no parse'
    assert "unknown word" in found.reasons[1]


def test_words_without_a_meaning_can_go_on_for_ever():
    found = realize(loads("S[SEM=?s] -> 'well' S[SEM=?s]\nS[SEM=<rain>] -> 'rain'"), "rain")
    assert found.is_endless
    assert list(islice(found, 3)) == ["rain", "well rain", "well well rain"]
    assert repr(found).endswith("\n...")


def test_a_cycle_of_unary_rules_adds_no_sentence():
    rules = "S[SEM=?s] -> T[SEM=?s]\nT[SEM=?s] -> S[SEM=?s]\nT[SEM=<rain>] -> 'rain'"
    found = realize(loads(rules), "rain")
    assert (list(found), found.is_endless) == (["rain"], False)


def test_a_rule_that_keeps_making_categories_is_cut():
    rules = "%start S\nS[SEM=?s, F=[G=?f]] -> S[SEM=?s, F=?f]\nS[SEM=<rain>, F=a] -> 'rain'"
    found = realize(loads(rules), "rain")
    assert list(found) == ["rain"]
    assert "at most 3 times" in found.notes[0]


@pytest.mark.parametrize("limit", [{"max_edges": 50}, {"max_seconds": 1e-9}])
def test_the_limits_stop_it(owls, limit):
    with unigram.limits(**limit), pytest.raises(LimitError) as raised:
        realize(owls, "all x.(owl(x) -> sing(x))")
    assert next(iter(limit)) in raised.value.hint


@pytest.mark.parametrize(
    ("grammar", "meaning", "error", "message"),
    [
        ("semantics", "sing(mia", NotationError, "not a lambda term"),
        ("semantics", "", NotationError, "not a lambda term"),
        ("semantics", None, InputError, "expected a formula"),
        ("semantics", "[ TOP: h0 RELS: < > ]", InputError, "this is an MRS"),
        ("semantics", "-" * 5000 + "sing(mia)", LimitError, "nested"),
        ("agreement", "sing(mia)", InputError, "no category has a SEM"),
    ],
    ids=range(6),
)
def test_bad_input_is_refused(grammar, meaning, error, message):
    with pytest.raises(error, match=message):
        realize(load(grammar), meaning)


def run(*arguments, stdin=None):
    return CliRunner().invoke(command, ["generate", *map(str, arguments)], input=stdin)


def test_the_command_prints_sentences_and_keeps_reasons_apart():
    result = run("-g", "semantics", "--from", "-", stdin="all x.(owl(x) -> sing(x))\n")
    assert (result.exit_code, result.stdout) == (0, "all owls sing\nevery owl sings\n")
    result = run("-g", "semantics", "--paraphrase", "Every owl sings.", "-n", 1)
    assert (result.exit_code, result.stdout) == (0, "all owls sing\n")
    result = run("-g", "igel", "--paraphrase", "Johann singt", "--into", "semantics")
    assert (result.exit_code, result.stdout) == (1, "")
    assert 'no word has "johann"' in result.stderr


def test_the_command_ends_although_the_sentences_do_not(tmp_path):
    path = tmp_path / "well.fcfg"
    path.write_text("S[SEM=?s] -> 'well' S[SEM=?s]\nS[SEM=<rain>] -> 'rain'", "utf-8")
    result = run("-g", path, "--from", "rain")
    assert (len(result.stdout.splitlines()), "endlessly" in result.stderr) == (5, True)
    assert len(run("-g", path, "--from", "rain", "-n", 30).stdout.splitlines()) == 30


@pytest.mark.parametrize(
    "options",
    [["--paraphrase", "Mia sings"], ["--into", "igel"], ["--seed", 0], ["--words", "Mia"]],
)
def test_options_that_do_not_go_with_a_meaning_are_refused(options):
    result = run("-g", "semantics", "--from", "sing(mia)", *options)
    assert (result.exit_code, options[0] in result.stderr) == (2, True)
