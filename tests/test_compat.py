"""A course notebook for NLTK, with one import changed."""

import os
import random

import nltk
import pytest
from nltk.featstruct import TYPE, Feature
from nltk.grammar import FeatureGrammar

from unigram import InputError, LimitError, Parser, TypeHierarchy, compat, from_nltk, loads
from unigram.compat import ChartParser, FeatureChartParser, FeatureEarleyChartParser, load_parser

CFG = """
S -> NP VP
NP -> 'I' | Det N | NP PP
VP -> V NP | VP PP
PP -> P NP
Det -> 'a'
N -> 'fox' | 'lens'
V -> 'saw'
P -> 'with'
"""
FCFG = r"""
% start S
S[SEM=<?vp(?np)>] -> NP[NUM=?n, SEM=?np] VP[NUM=?n, SEM=?vp]
NP[NUM=sg, SEM=<anna>] -> 'Anna'
VP[NUM=sg, SEM=<\x.lachen(x)>] -> 'lacht'
VP[NUM=pl, SEM=<\x.lachen(x)>] -> 'lachen'
"""
STARRED = """
S -> NP[*CASE*=nom] 'lacht'
NP[*CASE*=?c] -> D[*CASE*=?c, GEN=?g] N[*CASE*=?c, GEN=?g]
D[*CASE*=nomakk, GEN=neut] -> 'das'
D[*CASE*=dat, GEN=neut] -> 'dem'
N[*CASE*=nongen, GEN=neut] -> 'Pferd'
N[*CASE*=gen, GEN=neut] -> 'Pferdes'
"""
CASES = {"gen": [], "nongen": ["nomakk", "dat"], "nomakk": ["nom", "akk"], "nom": []}
AMBIGUOUS = ["I", "saw", "a", "fox", "with", "a", "lens"]


def drawn(tree, capsys):
    tree.pretty_print(unicodelines=True)
    return capsys.readouterr().out, str(tree), tree.pformat_latex_qtree()


def test_context_free_trees_are_equal_and_print_alike(capsys):
    grammar = nltk.CFG.fromstring(CFG)
    ours, theirs = (
        sorted(c(grammar).parse(AMBIGUOUS), key=str) for c in (ChartParser, nltk.ChartParser)
    )
    assert len(ours) == 2
    assert ours == theirs
    assert drawn(ours[0], capsys) == drawn(theirs[0], capsys)


def test_feature_trees_are_equal_and_print_alike(capsys):
    grammar = FeatureGrammar.fromstring(FCFG)
    ours = FeatureChartParser(grammar).parse_one(["Anna", "lacht"])
    theirs = nltk.FeatureChartParser(grammar).parse_one(["Anna", "lacht"])
    assert ours == theirs
    assert str(nltk.sem.root_semrep(ours)) == "lachen(anna)"
    if not nltk.__version__.startswith("3.9"):  # That cannot draw its own feature trees.
        assert drawn(ours, capsys) == drawn(theirs, capsys)


def test_the_methods_of_nltk_parsers(capsys):
    grammar = FeatureGrammar.fromstring(FCFG)
    parser = FeatureChartParser(grammar, trace=1, chart_class=None)
    assert parser.grammar() is grammar
    assert parser.parse_one(iter(["Anna", "lachen"])) is None
    assert "no-parse" in capsys.readouterr().out
    sentences = [["Anna", "lacht"], ["lacht"]]
    assert [len(list(trees)) for trees in parser.parse_sents(sentences)] == [1, 0]
    (tree,) = parser.parse_all(sentences[0], tree_class=nltk.ParentedTree)
    assert tree[0].parent() is tree


def test_an_unknown_word_is_a_value_error_with_a_suggestion():
    with pytest.raises(ValueError, match=r"(?s)does not cover.*'Ana'.*did you mean"):
        FeatureChartParser(loads(FCFG)).parse(["Ana", "lacht"])


@pytest.mark.parametrize("prefix", ["", "file:", "file://"])
def test_load_parser_takes_a_path(tmp_path, prefix):
    (tmp_path / "g.fcfg").write_text(FCFG)
    parser = load_parser(f"{prefix}{tmp_path / 'g.fcfg'}", trace=0, cache=False)
    assert len(parser.parse_all(["Anna", "lacht"])) == 1
    assert len(parser.grammar().productions()) == 4


def test_load_parser_looks_in_the_nltk_data(tmp_path, monkeypatch):
    (tmp_path / "grammars").mkdir()
    (tmp_path / "grammars/own.cfg").write_text(CFG)
    monkeypatch.setattr(nltk.data, "path", [str(tmp_path)])
    assert len(load_parser("grammars/own.cfg").parse_all(AMBIGUOUS)) == 2
    with pytest.raises(InputError, match="not in the NLTK data"):
        load_parser("grammars/other.cfg")


@pytest.mark.parametrize("types", [CASES, TypeHierarchy(CASES)])
def test_starred_features_work_once_their_hierarchy_is_passed_in(types):
    theirs = FeatureGrammar.fromstring(STARRED, features=(Feature("CASE"), TYPE))
    for grammar in (theirs, loads(STARRED, types=TypeHierarchy(CASES))):
        parser = FeatureEarleyChartParser(grammar, types=types)
        assert parser.parse_one(["das", "Pferd", "lacht"])[0, 1].label()["CASE"] == "nom"
        assert parser.parse_one(["dem", "Pferd", "lacht"]) is None
        assert parser.parse_one(["das", "Pferdes", "lacht"]) is None
    with pytest.raises(InputError, match="types="):
        FeatureChartParser(theirs)


@pytest.mark.parametrize(("text", "kind"), [(CFG, nltk.CFG), (FCFG, FeatureGrammar)])
def test_grammars_and_trees_convert_both_ways(text, kind):
    grammar = loads(text, "cfg" if kind is nltk.CFG else "fcfg")
    assert type(grammar.to_nltk()) is kind
    assert str(from_nltk(kind.fromstring(text))) == str(grammar)
    assert str(from_nltk(grammar.to_nltk())) == str(grammar)
    tree = Parser(grammar).parse(AMBIGUOUS if kind is nltk.CFG else "Anna lacht")[0]
    again = from_nltk(tree.to_nltk())
    assert (again.brackets(), again.features) == (tree.brackets(), tree.features)
    assert again.to_nltk() == tree.to_nltk()


@pytest.mark.parametrize("thing", [None, 3, nltk.Tree("S", ["a"]), nltk.FeatStruct("[a=1]")])
def test_what_is_no_grammar_is_refused(thing):
    with pytest.raises(InputError, match="expected a grammar"):
        ChartParser(thing)


def test_a_pcfg_gets_the_parser_and_the_trees_that_nltk_gives_it(tmp_path):
    text = "S -> 'a' S [0.4] | 'a' [0.6]"
    (path := tmp_path / "g.pcfg").write_text(text)
    theirs, tokens = nltk.PCFG.fromstring(text), ["a", "a"]
    assert load_parser(path).parse_all(tokens) == nltk.InsideChartParser(theirs).parse_all(tokens)
    assert type(load_parser(path, parser=nltk.ViterbiParser)) is compat.ViterbiParser
    assert ChartParser(theirs).parse_all(tokens) == nltk.ChartParser(theirs).parse_all(tokens)
    assert ChartParser(path).grammar().productions() == theirs.productions()


def random_cfg(chance, is_top_down):
    """Each parser gets only grammars with which it ends."""
    lines = []
    for number, mother in enumerate("SABC"):
        lower, sides = [*"SABC"[number + 1 :], "'a'", "'b'"], {chance.choice(["'a'", "'b'"])}
        for _ in range(3):
            rest = chance.choices([*"SABC", "'a'", "'b'"], k=chance.randint(0, 2))
            first = chance.choice(lower if is_top_down or not rest else [*lower, *"SABC"])
            sides.add(" ".join([first, *rest]))
        sides.update([""] * (chance.random() < 0.3 and (mother == "S" or not is_top_down)))
        lines.append(f"{mother} -> {' | '.join(chance.sample(sorted(sides), len(sides)))}")
    return nltk.CFG.fromstring("\n".join(lines) + "\nD -> 'a' 'b'")


@pytest.mark.parametrize("seed", range(int(os.environ.get("UNIGRAM_RANDOM_CASES", "16"))))
@pytest.mark.parametrize("name", ["RecursiveDescentParser", "ShiftReduceParser"])
def test_the_stack_parsers_give_nltks_trees_and_traces(name, seed, capsys):
    chance, is_top_down = random.Random(seed), name.startswith("R")
    grammar = random_cfg(chance, is_top_down)
    # At 3, NLTK's shift-reduce parser fails on its own trace.
    for trace in range(4 if is_top_down else 3):
        tokens, results = chance.choices("ab", k=chance.randint(1, 3)), []
        for module in (compat, nltk):
            try:
                trees = getattr(module, name)(grammar, trace=trace).parse_all(tokens)
            except AttributeError:
                # NLTK's fails if a lone word is left on its stack.
                trees = []
                assert module is nltk
            results.append((trees, capsys.readouterr().out))
        assert results[0] == results[1]


def test_left_recursion_is_refused_only_when_the_parser_runs_into_it():
    grammar = nltk.CFG.fromstring(CFG)
    trees = compat.RecursiveDescentParser(grammar).parse(["I", "saw", "a", "fox"])
    assert next(trees) == next(nltk.RecursiveDescentParser(grammar).parse(["I", "saw", "a", "fox"]))
    with pytest.raises(RecursionError, match="is left-recursive"):
        next(trees)


def test_the_stack_parsers_stop_and_say_why(capsys):
    circle = nltk.CFG.fromstring("S -> 'a' | A\nA -> B | 'b'\nB -> A")
    assert compat.ShiftReduceParser(circle).parse_one(["a"]) == nltk.Tree("S", ["a"])
    with pytest.raises(InputError, match="in a circle"):
        compat.ShiftReduceParser(nltk.CFG.fromstring("A -> B | 'b'\nB -> A")).parse_one(["b"])
    with pytest.raises(LimitError, match="max_steps"):
        compat.RecursiveDescentParser(loads("S -> 'a' S | 'a'"), max_steps=3).parse_all("aaaa")
    for parser in (compat.RecursiveDescentParser, compat.ShiftReduceParser):
        with pytest.raises(ValueError, match="does not cover"):
            parser(circle).parse(["c"])
    compat.ShiftReduceParser(loads("S -> A\nA -> 'a'"), trace=3).parse(["a"])
    assert "Reduce S <- A" in capsys.readouterr().out
