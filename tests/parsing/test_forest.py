"""Counting the trees of a packed forest, and cutting its cycles."""

import math

import pytest

from unigram import Parser, loads


def test_thirty_tokens_of_full_ambiguity_are_counted_and_give_a_first_tree():
    forest = Parser(loads("S -> S S | 'a'", "cfg")).parse(["a"] * 30)
    assert forest.count() == math.comb(58, 29) // 30
    assert forest[0].leaves() == ["a"] * 30


@pytest.mark.parametrize(
    "text",
    [
        "S -> S | 'a'",
        "S -> A\nA -> B\nB -> A | 'a'",
        "S -> S E | 'a'\nE ->",
        "S -> E 'a'\nE -> E E |",
    ],
)
def test_a_cycle_is_cut_and_reported_each_time(text):
    parser = Parser(loads(text, "cfg"))
    for _ in range(2):
        forest = parser.parse("a")
        assert forest.status == "parsed"
        assert forest.count() == len(list(forest)) == 1
        assert "a cycle was cut" in forest.notes[0]


def test_a_missing_tree_says_why_and_a_slice_lists_trees():
    parser = Parser(loads("S -> S S | 'a'", "cfg"))
    assert (
        list(map(repr, parser.parse("a a a a")[1:3])) == [*map(repr, parser.parse("a a a a"))][1:3]
    )
    with pytest.raises(IndexError, match=r'has no parse; .*"b"'):
        parser.parse("a b")[0]
    with pytest.raises(IndexError, match=r"forest.explain\(\) says why"):
        Parser(loads("S -> 'a' 'a'")).parse("a")[0]
    with pytest.raises(IndexError, match="counted from the best"):
        parser.parse("a")[-1]
