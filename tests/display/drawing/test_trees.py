"""Where a tree's words stand, what it shows unasked, and how it gets into a file."""

import random
from itertools import pairwise
from xml.etree import ElementTree

import pytest

import unigram
from unigram import InputError, explore

SENTENCE = (
    "Der alte Mann, der gestern mit seiner Tochter in die Stadt gefahren ist, "
    "hat dem kleinen Kind ein Buch geschenkt."
)
PLACES = """[...document.querySelectorAll("svg")].map((svg) =>
    [...svg.querySelectorAll("text")].map((text) => {
        const box = text.getBoundingClientRect();
        const isWord = text.getAttribute("font-size") === "15";
        return [text.textContent, isWord, box.left, box.right, box.bottom];
    }))"""


@pytest.fixture(scope="module")
def tree():
    return unigram.parse(SENTENCE)[0]


def texts(svg, tag="text"):
    return [e.text for e in ElementTree.fromstring(svg).iterfind(f".//{{*}}{tag}")]


def random_tree(seed):
    """Of a grammar that has this one tree, with words and phrases as sisters."""
    chance, rules, words = random.Random(seed), [], []

    def grow(depth):
        name, place = "X" * chance.randint(1, 12) + str(len(rules)), len(rules)
        rules.append("")
        daughters = []
        for _ in range(chance.randint(1, 3)):
            if chance.random() < 0.9 - depth / 6:
                daughters.append(grow(depth + 1))
            else:
                words.append("w" * chance.randint(1, 9) + str(len(words)))
                daughters.append(repr(words[-1]))
        rules[place] = f"{name} -> {' '.join(daughters)}"
        return name

    grow(0)
    return unigram.Parser(unigram.loads("\n".join(rules), "cfg")).parse(words)[0]


def test_the_words_stand_on_one_line_in_their_order(browser, tree):
    trees = [tree, *map(random_tree, range(15))]
    browser.show("".join(each.to_svg() for each in trees) + explore.tree(tree).to_svg())
    for each, places in zip([*trees, tree], browser.evaluate(PLACES), strict=True):
        words = sorted((place for place in places if place[1]), key=lambda place: place[2])
        assert [word[0] for word in words] == each.leaves()
        assert max(word[4] for word in words) - min(word[4] for word in words) < 0.5
        assert all(a[3] < b[2] for a, b in pairwise(words))


def test_a_long_sentence_fits_its_place_and_each_field_stands_under_its_words(browser, tree):
    assert int(ElementTree.fromstring(tree.to_svg()).get("width")) <= 1000
    browser.show(f'<div style="width: 600px">{tree.to_svg()}</div>')
    (places,) = browser.evaluate(PLACES)
    assert max(place[3] for place in places) < 608

    def middles(name):
        return sorted((left + right) / 2 for text, _, left, right, _ in places if name in text)

    assert middles("Klammer")[1:] == pytest.approx(middles("hat") + middles("geschenkt"), abs=1)
    assert middles("Vorfeld")[0] == pytest.approx(middles("der")[0], abs=1)


def test_features_are_folded_until_they_are_asked_for(tree):
    assert "CASE" not in texts(tree.to_svg())
    assert "[CASE=dat, NUM=sing, GEN=neut]" in texts(tree.to_svg(), "title")
    assert "CASE" not in tree.to_latex() + tree.to_dot()
    assert "CASE" in texts(explore.tree(tree).to_svg())
    assert "CASE=dat" in tree.to_text()


def test_a_small_grammars_features_stay_while_there_is_room():
    parser = unigram.Parser(unigram.loads("S -> N S | N\nN[NUM=sg] -> 'a'"))
    assert "NUM" in texts(parser.parse(["a"] * 3).to_svg())
    assert "NUM" not in texts(parser.parse(["a"] * 30).to_svg())


@pytest.mark.parametrize("features", [None, True, ["AGR.GEN", "FRAME.VERB_AGR.PER"]])
def test_commas_have_no_gender_and_participles_no_person(tree, features):
    lines = {line.split()[-1]: line for line in explore.tree(tree, features).to_text().split("\n")}
    assert "GEN=" not in lines[","]
    assert "PER=" not in lines["gefahren"] + lines["geschenkt"]
    assert "GEN=masc" in lines["Mann"]
    assert "PER=3" in explore.tree(unigram.parse("Er schläft.")[0], features).to_text()


def test_a_picture_is_written_to_the_file_that_is_named(tree, tmp_path):
    for thing in (tree, explore.tree(tree)):
        for form, name in [("svg", "x.svg"), ("latex", "x.tex"), ("dot", "x.dot"), ("text", "x")]:
            export = getattr(thing, f"to_{form}")
            assert export(str(tmp_path / name)) is None
            assert (tmp_path / name).read_text("utf-8") == export() + "\n"


@pytest.mark.parametrize(
    ("name", "message"),
    [("x.png", "convert it"), ("x.tex", r"use to_latex\(\)"), ("no/x.svg", "cannot write")],
)
def test_a_file_that_cannot_be_written_is_refused(tree, tmp_path, name, message):
    with pytest.raises(InputError, match=message):
        tree.to_svg(tmp_path / name)
    assert list(tmp_path.iterdir()) == []
