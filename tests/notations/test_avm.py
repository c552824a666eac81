"""The bracket notation."""

import nltk
import pytest

from unigram import LimitError, NotationError, avm, from_nltk

NLTK_STRUCTURES = [
    "[a=b, c='two words', d=\"it's\", e=-3, f=None, g=True, h=False]",
    "[+a, -b, c=?x, d=?x, e=?y,]",
    "[a=[b=[c=[]]]]",
    "[a=[1, 2, [x=1]], b=(1, ?x), c=(), d={2, 1}, e={/}]",
    "[a=(?x + ?y), b={?x + ?y}, c=?x]",
    r"[sem=<\x.(dog(x) & ?p(x))>, p=?p]",
    "[sem=<all x.(dog(x) -> bark(x))>]",
    "[a=(1)[b=2], c->(1)]",
    "(1)[a->(1)]",
    "[a=(1)[x, y], b->(1)]",
    "NP[num=sg]",
    "?x[num=sg]",
    "S[+inv]/NP[]",
    r"[a='it\'s', b='\\', c='\n']",
]


@pytest.mark.parametrize("text", NLTK_STRUCTURES)
def test_nltk_reads_the_same_structure(text):
    structure = avm(text)
    assert structure == from_nltk(nltk.FeatStruct(text))
    assert structure == from_nltk(structure.to_nltk())


@pytest.mark.parametrize(
    "text",
    [
        *NLTK_STRUCTURES,
        "[T=präs, GRÖSSE=groß, HEAD-DTR=a-b]",
        "[a='None', b='1', c='?x', d='']",
        "[a=(1)-1|2, b->(1)]",
        "[a=<>, b=[1 | ?rest], c=?rest]",
        "[a=(1)[x | ->(1)]]",
        "[a=[x | ?rest & y]]",
        "[a=[?x & -1, 2]]",
        "[a=<name(?x)>, b=?x & sg|pl]",
        "[a=?x & sg|pl, b=<name(?x)>]",
        "S/?x",
        "[a=(?x +), b=<odd/?x(?y)>]",
    ],
)
def test_what_is_printed_reads_in_again(text):
    assert avm(repr(avm(text))) == avm(text)


@pytest.mark.parametrize(
    ("a", "b"),
    [
        ("[a=?x, b=?x]", "[a=?y, b=?y]"),
        ("[a=(1)[], b->(1)]", "[a->(7), b=(7)[]]"),
        (r"[a=<\x.dog(x)>]", r"[a=<\y.dog(y)>]"),
        ("[a={?x, ?y}, b=?x]", "[a={?y, ?x}, b=?x]"),
        ("[a={1, 2}]", "[a={2, 1, 1}]"),
        ("[f=1]", "[+f]"),
        ("\ufeff[t=pra\u0308s]", "[t='präs']"),
    ],
)
def test_equal_structures_compare_and_hash_equal(a, b):
    assert avm(a) == avm(b)
    assert hash(avm(a)) == hash(avm(b))


@pytest.mark.parametrize(
    ("a", "b"),
    [("[f={a, b}]", "[f=a]"), ("[f=[]]", "[f=a]"), ("[f=1]", "[f='1']"), ("S/NP", "S")],
)
def test_values_that_do_not_unify(a, b):
    assert avm(a).unify(avm(b)) is None


def test_computed_values_follow_their_variables():
    rule = avm("[a=?x, b=?y, both=(?x + ?y), all={?x + ?y}]")
    result = rule.unify(avm("[a=(1, 2), b=(3)]"))
    assert result["both"] == (1, 2, 3)
    applied = avm("[f=?f, sem=<?f(john)>]").unify(avm(r"[f=<\x.walk(x)>]"))
    assert str(applied["sem"]) == "walk(john)"
    assert avm("[a=?x, sem=<say(?x)>]").unify(avm("[a='@home']"))["a"] == "@home"


@pytest.mark.parametrize(
    ("text", "column", "words"),
    [
        ("[A=a b]", 6, "put commas between features"),
        ("[A=1.5]", 5, "put quotes around"),
        ("[A=[B=1]", 9, '"]" is missing'),
        ("[A:a]", 3, "F=value"),
        ("[A=1, B:a]", 10, "F=value"),
        ("[A=?x:nom]", 6, "?x & value"),
        ("[A='a]", 4, "no closing quote"),
        ("[A=1, A=2]", 7, "given twice"),
        ("[A->(1)]", 3, "no value is tagged (1)"),
        ("[A=(1)[], B=(1)[]]", 13, "two values are tagged"),
        ("[A=<f(x)>]", 4, "give a predicate a longer name"),
        ("[A=~(a|b)]", 5, "~a & ~b"),
        ("[*CASE*=nom]", 2, "types="),
    ],
)
def test_errors_name_place_and_cause(text, column, words):
    with pytest.raises(NotationError) as caught:
        avm(text)
    assert (caught.value.line, caught.value.column) == (1, column)
    assert words in str(caught.value)


@pytest.mark.parametrize("text", ["[a=" * 5000, r"[a=<(\P.P(P))(\P.P(P))>]"])
def test_what_has_no_end_is_a_limit(text):
    with pytest.raises(LimitError):
        avm(text)
