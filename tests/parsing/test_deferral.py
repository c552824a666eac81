"""Features that only accumulate stay out of the chart, and no result changes."""

import math
from itertools import islice

from unigram import Parser, limits, loads


def test_meanings_do_not_keep_edges_from_packing():
    text = "S[SEM=<both(?a,?b)>] -> S[SEM=?a] S[SEM=?b]\nS[SEM=<it>] -> 'a'"
    with limits(max_edges=50_000):
        forest = Parser(loads("%start S\n" + text)).parse(["a"] * 25)
    assert forest.count() == math.comb(48, 24) // 25
    assert len({str(tree.semantics) for tree in islice(forest, 5)}) == 5


def test_a_meaning_that_a_rule_tests_still_filters():
    text = """S -> A[SEM=?x] A[SEM=?x]
    A[SEM=<big(?x)>] -> 'big' A[SEM=?x]
    A[SEM=<dog>] -> 'dog'"""
    parser = Parser(loads(text))
    assert parser.parse("big dog big dog").count() == 1
    assert parser.parse("big dog dog").count() == 0
