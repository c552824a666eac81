"""Grammars, types and structures can be sent to another process, and mean the same there."""

import copy
import os
import pickle
import shutil
import subprocess
import sys
from pathlib import Path

import nltk
import pytest

import unigram
from unigram import Parser, avm, transform
from unigram.base.files import bundled

TYPED = """\
%type agr = third | sg
%type third = 3sg | 3pl
%type sg = 1sg | 2sg | 3sg
%type phrase [AGR: agr, CASE] = noun | verb
%template subject(?a) = noun[AGR=?a, CASE=nom]
%constraint noun = [CASE=nom|acc]
%start S
S[WORDS=(?n + ?v)] -> @subject(?a) & [CASE=?n] verb[AGR=?a, CASE=?v]
noun[AGR=3sg] -> 'she'
noun[AGR=3pl] -> 'they'
verb[AGR=~3pl, CASE={a, b}] -> 'runs'
verb[AGR=third, CASE=[x, None]] -> 'runs'
"""
SIGNATURE = "bot sub [t, v]. t sub [] intro [f:v, g:v] cons (f:X, g:X). v sub [a, b]."


def observe(grammar, sentences):
    parser, seen = Parser(grammar), [repr(grammar), str(grammar), sorted(grammar.words)]
    for sentence in sentences:
        forest = parser.parse(sentence)
        seen += [forest.status, forest.notes, str(parser.check(sentence))]
        seen += [(str(tree), repr(tree.features), str(tree.semantics)) for tree in forest]
    return seen


def in_another_process(function, *arguments):
    program = (
        "import pickle, sys, test_pickling as t; name, arguments = pickle.load(sys.stdin.buffer);"
        "pickle.dump(eval(name, vars(t))(*arguments), sys.stdout.buffer)"
    )
    path = os.pathsep.join([str(Path(__file__).parent), *sys.path])
    done = subprocess.run(
        [sys.executable, "-W", "error::UserWarning", "-c", program],
        input=pickle.dumps((function, arguments)),
        stdout=subprocess.PIPE,
        env=os.environ | {"PYTHONHASHSEED": "7", "PYTHONPATH": path},
        check=True,
    )
    return pickle.loads(done.stdout)


def observe_all(cases):
    return [observe(*case) for case in cases]


def test_every_kind_of_grammar_gives_the_same_results_without_its_files(tmp_path):
    files = tmp_path / "files"
    shutil.copytree(bundled("grammars") / "hpsg", files / "hpsg")
    shutil.copytree(Path(__file__).parent / "tdl" / "birds", files / "birds")
    (files / "hpsg" / "main.rpp").write_text(":[ .]\n<more.rpp\n")
    (files / "hpsg" / "more.rpp").write_text("!Köter\t\tHund\n", "utf-8")
    with (files / "hpsg" / "config.tdl").open("a") as config:
        config.write('preprocessor := "main.rpp".\n')
    (files / "t.sig").write_text(SIGNATURE)
    (files / "t.fcfg").write_text("%signature t.sig\nS -> t[g=a]\nt[f=a] -> 'a'\nt[f=b] -> 'b'")
    attachment, seen_with = unigram.load("attachment"), ["Mia watches the owl with the telescope"]
    cases = [
        (unigram.load(files / "hpsg"), ["Der Köter bellt.", "die Hund bellt"]),
        (unigram.load(files / "birds"), ["the geese dive", "the owl hop"]),
        (unigram.load(files / "t.fcfg"), ["a", "b"]),
        (unigram.loads(TYPED), ["she runs", "they runs", "she run"]),
        (unigram.load("agreement"), ["die Katze sieht den Hund", "die Hund schläft"]),
        (unigram.load("semantics"), ["every owl sings"]),
        (unigram.load("igel"), ["der schnelle Igel rennt"]),
        (unigram.load("auto"), ["Johann kauft und wäscht Herbie"]),
        (attachment, seen_with),
        (unigram.from_nltk(attachment.to_nltk()), seen_with),
        (transform.greibach_normal_form(attachment), seen_with),
        (transform.cfg_to_ab(attachment), seen_with),
    ]
    shutil.rmtree(files)
    there = in_another_process("observe_all", cases)
    assert there == observe_all(cases)
    assert [seen[3] for seen in there] == ["parsed"] * len(cases)


def test_what_a_grammar_has_worked_out_stays_behind():
    grammar = unigram.load("hpsg")
    size = len(pickle.dumps(grammar))
    observe(grammar, ["der Hund bellt"])
    assert len(pickle.dumps(grammar)) < size * 1.02


def test_structures_share_their_hierarchy_there_and_come_back_with_ours():
    types = unigram.loads_types(SIGNATURE)
    a, b, plain = avm("t[f=a|b]", types), avm("t[g=~b]", types), avm("[X=u|v, Y=(1)[], Z->(1)]")
    function = "lambda a, b, plain: (a.unify(b), plain.unify(avm('[X=u|v, Y=[W=1]]')))"
    assert in_another_process(function, a, b, plain) == (
        avm("t[f=a, g=a]", types),
        avm("[X=u|v, Y=(1)[W=1], Z->(1)]"),
    )


@pytest.mark.parametrize(
    "clone", [copy.copy, copy.deepcopy, lambda x: pickle.loads(pickle.dumps(x))]
)
def test_a_copy_is_of_the_same_types(clone):
    types = unigram.loads_types(SIGNATURE)
    for thing in (types, types["a"], types["a"] | "t"):
        assert clone(thing) is thing
    for structure in (avm("t[f=a]", types), unigram.from_nltk(nltk.FeatStruct(r"[S=<\x.?p(x)>]"))):
        assert clone(structure) == structure
    for name, sentence in [("hpsg", "der Hund bellt"), ("igel", "Johann singt")]:
        grammar = unigram.load(name)
        assert clone(grammar).types is grammar.types
        assert observe(clone(grammar), [sentence]) == observe(grammar, [sentence])
    assert clone(grammar).semantic_type("D/N") == grammar.semantic_type("D/N")


def test_a_forest_that_has_been_used_keeps_its_trees():
    forest = unigram.Parser(unigram.load("german")).parse("Der Hund bellt.")
    best = forest[0].brackets()
    sent = pickle.loads(pickle.dumps(forest))
    assert (sent.count(), sent[0].brackets()) == (forest.count(), best)
