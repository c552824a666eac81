"""Word grammars, and grammars that name a transducer or a word grammar as their morphology."""

import pytest

import unigram

PLURALS = """
%morphology english
%type number = sg | pl
S -> NP[NUM=?n] V[NUM=?n]
NP[NUM=?n] -> Det[NUM=?n] N[NUM=?n]
N[NUM=?n] -> <N number=?n>
Det[NUM=sg] -> 'a'
Det[NUM=pl] -> 'two'
V[NUM=sg] -> 'sleeps'
V[NUM=pl] -> 'sleep'
"""


@pytest.fixture(scope="module")
def words():
    return unigram.Parser(unigram.load("german-words"))


@pytest.mark.parametrize(
    ("word", "morphemes"),
    [
        ("Staatsangelegenheiten", "staat+s+an+ge+leg+en+heit+en"),
        ("Schifffahrt", "schiff+fahrt"),
        ("Schiffahrt", "schiff+fahrt"),
        ("behandle", "be+handel+e"),
    ],
)
def test_a_word_has_one_structure(words, word, morphemes):
    assert ["+".join(tree.leaves()) for tree in words.parse(word)] == [morphemes]


def test_the_grammar_rules_out_the_angler_and_not_the_lattice():
    anything = (
        "%morphemes\nW -> W M | M\nM -> 'an' | 'ge' | 'leg' | 'en' | 'heit' | 'angel' | 'e' | 'gen'"
    )
    forest = unigram.Parser(unigram.loads(anything)).parse("Angelegenheit")
    assert {"+".join(tree.leaves()) for tree in forest} == {"an+ge+leg+en+heit", "angel+e+gen+heit"}


def test_all_cuts_share_one_lattice():
    forest = unigram.Parser(unigram.loads("%morphemes\nW -> W M | M\nM -> 'a' | 'aa'")).parse(
        "a" * 80
    )
    fibonacci = [1, 1]
    while len(fibonacci) <= 80:
        fibonacci.append(sum(fibonacci[-2:]))
    assert forest.count() == fibonacci[80]


def test_a_word_that_cannot_be_cut_is_unknown(words):
    assert words.parse("Staatsxyz").status == "unknown-word"


def test_a_transducer_feeds_the_chart():
    parser = unigram.Parser(unigram.loads(PLURALS))
    sentences = ["Two wolves sleep.", "a mouse sleeps", "two wolf sleep", "two wolfs sleep"]
    statuses = [parser.parse(sentence).status for sentence in sentences]
    assert statuses == ["parsed", "parsed", "no-parse", "unknown-word"]


def test_the_checker_generates_the_right_form_with_the_transducer():
    result = unigram.Parser(unigram.loads(PLURALS)).check("Two mouse sleep.")
    assert result.corrected() == "Two mice sleep."
    assert result.errors[0].message == '"mouse" is NUM=sg, but "Two" is NUM=pl'


def test_files_are_found_beside_the_grammar(tmp_path):
    (tmp_path / "my nouns.lexc").write_text(
        "Multichar_Symbols +N +Pl\nLEXICON Root\nkid+N+Pl:kids # ;"
    )
    (tmp_path / "g.fcfg").write_text("%morphology 'my nouns.lexc'\nS[NUM=pl] -> <N Pl Lemma=kid>")
    grammar = unigram.load(tmp_path / "g.fcfg")
    for each in (grammar, unigram.loads(str(grammar))):
        assert unigram.Parser(each).parse("kids").count() == 1


def test_a_word_grammar_is_a_morphology():
    parser = unigram.Parser(
        unigram.loads("""
        %morphology german-words
        NP -> Det[GEN=?g, NUM=?n] N[GEN=?g, NUM=?n]
        N[GEN=?g, NUM=?n] -> <NOUN GEN=?g NUM=?n>
        Det[GEN=neut, NUM=sg] -> 'das'
        Det[GEN=fem, NUM=sg] -> 'die'
    """)
    )
    phrases = ["das Staatsschiff", "die Staatsschiff", "die Staatsschifffahrt"]
    assert [parser.parse(each).count() for each in phrases] == [1, 0, 1]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("%morphology missing.lexc", "missing.lexc: cannot read the file"),
        ("%morphology igel", "no word grammar"),
        ("%morphology", "at least one file"),
    ],
)
def test_a_faulty_morphology_line_is_an_error_there(line, cause):
    with pytest.raises(unigram.UnigramError, match=cause) as caught:
        unigram.loads(f"S -> 'a'\n{line}")
    assert caught.value.line == 2


@pytest.mark.parametrize("line", ["%morphemes\nW -> 'staat'", "%morphology english\nW -> <N>"])
def test_a_word_that_is_too_long_is_not_unknown(line):
    forest = unigram.Parser(unigram.loads(line)).parse("a" * 1001)
    assert forest.status == "limit"
    assert "--max-letters" in forest.notes[0]


def test_longer_words_can_be_allowed(words):
    with unigram.limits(max_letters=1300):
        assert words.parse("staats" * 200 + "schiff").count() == 1


def test_a_word_keeps_all_its_readings_or_is_refused(tmp_path):
    (tmp_path / "any.regex").write_text('[a:x | b:x]* "+N":0 ;')
    (tmp_path / "g.fcfg").write_text("%morphology any.regex\nS -> <N Lemma=bbbbbbbbbb>")
    parser = unigram.Parser(unigram.load(tmp_path / "g.fcfg"))
    assert [parser.parse("x" * length).status for length in (10, 14)] == ["parsed", "limit"]
