"""Grammars in the style of Copestake (2002), loaded through their LKB scripts."""

from pathlib import Path

import pytest
from delphin import mrs
from delphin.codecs import simplemrs

import unigram
from unigram.base.errors import InputError, NotationError, UnigramWarning

pytestmark = pytest.mark.filterwarnings("error::unigram.errors.UnigramWarning")

COUNTS = {
    "the owl hops": 1,
    "the owls hop": 1,
    "the owl hop": 0,
    "a owls hop": 0,
    "the canaries dived": 1,
    "the canarys dived": 0,
    "the owl hopped": 1,
    "the owl hopted": 0,
    "the geese fed the owl": 1,
    "the gooses hop": 1,
    "the grouse hopped": 2,
    "the owl hit the goose": 2,
    "the owl feedeth the goose": 1,
    "the owl feed the goose": 0,
    "the owl feeds": 1,
    "the owl refed the goose": 0,
    "the owl rerefeeds the goose": 1,
    "the owl rehops": 0,
    "the owl feeds the goose near a canary": 2,
    "the owl feeds the goose near a canary near the owls": 5,
    "the goose the owl feeds": 1,
    "the goose the owl hops": 0,
    "the goose the owl feeds the canary": 0,
    "the goose the owl hops near": 1,
    "the owl hops near": 0,
    "the owl": 0,
    "THE Owl, hops!": 1,
    "'The owl' - hops...": 1,
    "?!": 0,
}


def count(script, sentence):
    return unigram.Parser(unigram.load(script)).parse(sentence).count()


def test_readings_cold_and_cached(birds):
    script = birds()
    for source in (script, script.parent):
        parser = unigram.Parser(unigram.load(source))
        assert {sentence: parser.parse(sentence).count() for sentence in COUNTS} == COUNTS


def test_the_restrictor_changes_no_reading(birds):
    script = birds(("globals.lsp", "(setf *packing-restrictor* '(gap num))"))
    plain = unigram.load(script)
    plain.restricted = frozenset()
    parsers = [unigram.Parser(unigram.load(script)), unigram.Parser(plain)]
    for sentence, expected in COUNTS.items():
        packed, full = (
            sorted((tree.derivation(), str(tree.semantics)) for tree in parser.parse(sentence))
            for parser in parsers
        )
        assert packed == full
        assert len(packed) == expected


def test_lexemes_become_words_by_rule(birds):
    tree = unigram.Parser(unigram.load(birds())).parse("the owls hop")[0]
    assert tree.derivation() == (
        "(specifier (specifier (invariable_rule (the the)) (plural_rule (owl owls)))"
        " (base_rule (hop hop)))"
    )


def test_a_node_is_named_by_the_first_template_that_subsumes_it(birds):
    parser = unigram.Parser(unigram.load(birds()))
    tree = parser.parse("the goose the owl feeds")[0]
    phrases = [node.label for node in tree.subtrees() if len(node.label) > 1]
    assert phrases == ["NP", "S-GAP", "NP", "VP-GAP"]
    assert tree.label == "S"
    assert "prep-lexeme" in parser.parse("the owl hops near a goose")[0].brackets()


def test_the_pieces_of_a_failed_parse_are_named_too(birds):
    pieces = unigram.Parser(unigram.load(birds())).fragments("the owl the goose")
    assert [piece.label for piece in pieces] == ["NP", "NP"]


def test_an_mrs_without_handles(birds):
    tree = unigram.Parser(unigram.load(birds())).parse("a goose the owl feeds")[0]
    expected = simplemrs.decode(
        "[ INDEX: e1 RELS: < [ a LBL: h4 ARG0: x2 ] [ goose LBL: h5 ARG0: x2 ]"
        " [ the LBL: h6 ARG0: x3 ] [ owl LBL: h7 ARG0: x3 ]"
        " [ feed LBL: h8 ARG0: e1 ARG1: x3 ARG2: x2 ] > ]"
    )
    assert mrs.is_isomorphic(simplemrs.decode(str(tree.semantics)), expected)


def test_irregular_forms_can_block_regular_ones(birds):
    script = birds(("globals.lsp", "(defparameter *irregular-forms-only-p* t)"))
    assert [count(script, f"the {noun} hop") for noun in ("geese", "gooses", "owls")] == [1, 0, 1]


@pytest.mark.parametrize(
    ("file", "value"),
    [("globals.lsp", "'phrase"), ("script", "'(clause phrase)"), ("mrsglobals.lsp", "'PHRASE")],
)
def test_the_start_symbol_may_be_a_type(birds, file, value):
    script = birds((file, f"(setf *chart-limit* 9 lkb::*start-symbol* {value})"))
    assert [count(script, each) for each in ("the owl", "owl", "the owl hops")] == [1, 0, 1]


def test_files_above_the_script_and_under_conditions(birds):
    script = birds()
    text = script.read_text().replace("this-directory", "parent-directory")
    load = '(read-tdl-lex-file-aux (lkb-pathname (parent-directory) "{}.tdl"))'.format
    (script.parent / "lkb").mkdir()
    (script.parent / "lkb/script").write_text(f"{text}(if x {load('lexicon')} {load('absent')})")
    script.unlink()
    assert count(script.parent, "the owl hops") == 1


@pytest.mark.parametrize(
    ("file", "text", "message"),
    [
        ("script", '(read-lex-file-aux "x")', "script:14:1: not supported.*read-lex-file-aux"),
        ("script", "(read-tdl-lex-file-aux *files*)", "script:14:1: .*Lisp is not evaluated"),
        ("globals.lsp", "(setf *list-tail* '(tl))", r"globals.lsp:11:1: not supp.*\*list-tail"),
        ("irregs.tab", "ran PASTT run", 'irregs.tab:9: there is no lexical rule "pastt_rule"'),
        ("types.tdl", "sg := number.", '"sg" replaces its definition at .*types.tdl:7'),
    ],
)
def test_warnings(birds, file, text, message):
    with pytest.warns(UnigramWarning, match=message):
        assert count(birds((file, text)), "the owl hops") == 1


def test_a_faulty_template_labels_nothing(birds):
    parser = unigram.Parser(unigram.load(birds(("nodes.tdl", "x := [ HEAD sg ]."))))
    with pytest.warns(UnigramWarning, match="nodes.tdl:9: .*labels nothing"):
        assert parser.parse("the owl hops")[0].label == "S"


@pytest.mark.parametrize(
    ("file", "text", "error", "message"),
    [
        ("script", '(read-morph-file-aux "no.tdl")', InputError, "script:14:1: .*no file no.tdl"),
        ("script", "(progn (foo)", NotationError, r'script:14:1: this "\(" is not closed'),
        ("script", ")", NotationError, "script:14:1: "),
        ("globals.lsp", '(setf x "open)', NotationError, "globals.lsp:11:9: "),
        ("globals.lsp", "(setf *start-symbol* 'claus)", NotationError, 'did you mean "clause"'),
        ("globals.lsp", "(setf *orth-path* '(phon))", NotationError, "the feature PHON"),
        ("irregs.tab", "ran run", NotationError, "irregs.tab:9: expected a form, a rule and a"),
    ],
)
def test_errors(birds, file, text, error, message):
    with pytest.raises(error, match=message):
        unigram.load(birds((file, text)))


def test_why_does_not_follow_a_recursive_lexical_rule_for_ever():
    birds = unigram.load(Path(__file__).with_name("birds"))
    diagnosis = unigram.Parser(birds).parse("the owl hop").explain()
    assert "NUM=pl" in diagnosis.misses[0].message
    assert not diagnosis.notes
