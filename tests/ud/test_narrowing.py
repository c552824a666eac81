"""Carrying one word's category up gives what the features of the whole tree give."""

import re

import pytest

import unigram
from unigram.features.types import Type
from unigram.files import bundled
from unigram.parsing import Word
from unigram.ud.narrowing import shown_values


def from_the_whole_tree(node):
    graph = node.full_category()
    terms = (graph.follow(tuple(path.split("."))) for path in node.grammar.shown_paths)
    values = (graph.value(term) for term in terms if term is not None)
    return [name for value in values if isinstance(value, Type) for name in value.name.split("|")]


def both_ways(tree):
    mothers = {each: node for node in tree.nodes() for each in node.daughters}
    nodes = [mother for each, mother in mothers.items() if isinstance(each, Word)]
    return [shown_values(n, mothers) for n in nodes], [from_the_whole_tree(n) for n in nodes]


def test_on_the_examples_of_the_german_grammar():
    parser = unigram.Parser(unigram.load("german"))
    files = sorted((bundled("grammars") / "german").glob("*.fcfg"))
    examples = re.findall(r"(?m)^# \+ (.*)", "\n".join(each.read_text("utf-8") for each in files))
    trees = [tree for each in examples[::4] for tree in parser.parse(each)[:1]]
    assert len(trees) > 50
    for tree in trees:
        carried, whole = both_ways(tree)
        assert carried == whole, tree


@pytest.mark.parametrize(
    ("rules", "expected"),
    [
        ("%start S[C=a]\nS[C=?c] -> N[C=?c]\nN[C=a|b] -> 'x'", ["a"]),
        ("S -> NP[C=b]\nNP[C=?c] -> N[C=?c]\nN[C=a|b] -> 'x'", ["b"]),
        ("S -> N[C=a|b]\nN -> 'x'", ["a", "b"]),
        ("S -> NP[C=a]\nNP -> N\nN[C=a|b] -> 'x'", ["a", "b"]),
    ],
)
def test_a_value_may_come_from_anywhere_above(rules, expected):
    grammar = unigram.loads(f"%type c = a | b\n%show C\n{rules}")
    assert both_ways(unigram.Parser(grammar).parse("x")[0]) == ([expected], [expected])
