"""The model of odd trees. The German sentences are model-labelled."""

import statistics

import pytest

import unigram
from unigram.checker.oddness import BIAS, WEIGHT_UNIT, Oddness, attachments

GRAMMAR = """
S -> NP ^VP
VP -> ^V NP
NP -> Det ^N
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


def test_a_tree_that_excuses_a_mistake_is_mostly_the_odder_one():
    pairs = [
        ("Wir haben schon viele Städte besucht.", "Städte", "Stadt"),
        ("Das ist ein Teil ihrer Arbeit.", "ihrer", "ihre"),
        ("Er hat einen großen Garten.", "einen großen", "ein großer"),
        ("Die Kinder in diesem Dorf wollten eine neue Schule.", "wollten", "wollte"),
        ("Ich habe gestern meinen Bruder besucht.", "meinen", "mein"),
        ("Sie kauft für ihre Kinder frische Äpfel.", "frische", "frisch"),
        ("Hier gibt es große Probleme.", "große", "groß"),
        ("Sie hilft ihren Eltern im Haus.", "ihren", "ihre"),
        ("Man findet das in vielen Ländern.", "vielen Ländern", "viele Länder"),
        ("Es gibt heute mehr Autos als früher.", "Autos", "Auto"),
    ]
    parser = unigram.Parser(unigram.load("german"))
    model, gains = parser.grammar.morphology.proofreader(), []
    for correct, right, wrong in pairs:
        trees = [parser.tree_as_checked(s) for s in (correct, correct.replace(right, wrong))]
        if all(trees):
            usual, odd = (max(odds for _, odds in model.oddness(tree)) for tree in trees)
            gains.append(odd - usual)
    assert len(gains) >= 5
    assert statistics.median(gains) > 1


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
