"""The model of odd trees. The German sentences are model-labelled."""

import pytest

import unigram
from unigram.checker.oddness import BIAS, WEIGHT_UNIT, Oddness, attachments

GRAMMAR = """
S -> NP VP  {head=2}
VP -> V NP  {head=1}
NP -> Det N  {head=2}
NP -> 'kim'  {cost=2}
V -> 'sees'
Det -> 'the'
N -> 'stars'
"""


@pytest.fixture(scope="module")
def tree():
    return unigram.Parser(unigram.loads(GRAMMAR)).parse("kim sees the stars")[0]


def test_each_word_and_each_daughter_beside_a_head_is_an_attachment(tree):
    found = {(token, a.site, a.lemma, a.head_lemma, a.cost) for token, a in attachments(tree)}
    assert found == {
        (0, " NP", "kim", "kim", "2"),
        (1, " V", "sees", "sees", "0"),
        (2, " Det", "the", "the", "0"),
        (3, " N", "stars", "stars", "0"),
        (2, "NP -> Det N 0 Det", "the", "stars", "0"),
        (2, "VP -> V NP 1 NP", "stars", "sees", "0"),
        (0, "S -> NP VP 0 NP", "kim", "sees", "2"),
        (0, "top S", "sees", "sees", "0"),
    }


@pytest.mark.parametrize("line_end", [b"\n", b"\r\n"])
def test_the_weights_of_an_attachment_add_up(tmp_path, tree, line_end):
    rows = [b"# format 1", b"VP -> V NP 1 NP|2NP -> Det N\t7", b"VP -> V NP 1 NP|esees\t13", b""]
    (tmp_path / "oddness.tsv").write_bytes(line_end.join(rows))
    found = sorted(Oddness(tmp_path / "oddness.tsv").of(tree), key=lambda each: each[1])
    assert found[-1] == (2, pytest.approx(BIAS + 20 * WEIGHT_UNIT))
    assert {odds for _, odds in found[:-1]} == {BIAS}


@pytest.mark.parametrize(
    ("correct", "excused"),
    [
        (
            "Wie können Lehrer diese Klasse ruhig halten?",
            "Wie kann Lehrer diese Klasse ruhig halten?",
        ),
        ("Meine Meinung ist, dass er irrt.", "Meiner Meinung ist, dass er irrt."),
        ("Die Frau sucht ein Buch, das ihr gefällt.", "Die Frau sucht ein Buch, die ihr gefällt."),
    ],
)
def test_the_tree_that_excuses_a_mistake_is_the_odder_one(correct, excused):
    parser = unigram.Parser(unigram.load("german"))
    model = parser.grammar.morphology.proofreader()
    usual, odd = (
        max(odds for _, odds in model.oddness(parser.tree_as_checked(each)))
        for each in (correct, excused)
    )
    assert odd > usual + 0.5


@pytest.mark.parametrize(
    "sentence",
    [
        "Ich denke an Montag.",
        "Du kannst Deine Schwester gern mitbringen.",
        "Sie behauptet, er habe kein Geld.",
        "Ausserdem ist die Strasse sehr gross.",
        "Er ging, kurz nachdem sie gekommen war.",
    ],
)
def test_what_is_unusual_but_right_stays_ok(sentence):
    assert unigram.check(sentence).verdict == "ok"
