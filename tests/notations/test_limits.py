"""Short texts that stand for huge things are refused, and long lines are read."""

import pickle

import pytest

from unigram import (
    LimitError,
    NotationError,
    Parser,
    TypeHierarchy,
    avm,
    limits,
    load,
    loads,
    loads_types,
    satisfier,
    transform,
)


def doubling(line):
    return "".join(line.format(old=number, new=number + 1) + "\n" for number in range(35))


@pytest.mark.parametrize(
    ("text", "notation", "message"),
    [
        (
            "%template t0 = a\n" + doubling("%template t{new} = (@t{old}, @t{old})"),
            "fcfg",
            "10,000",
        ),
        (":- S\nF0 :: S\n" + doubling("F{new} :: F{old}/F{old}"), "ccg", "10,000"),
        (
            "%type t0\n" + doubling("%type t{new} [A{new}: t{old}, B{new}: t{old}]"),
            "fcfg",
            "values",
        ),
        ("S[" + doubling("A{new}=?a{new} & (?a{old}, ?a{old}),") + "] ->", "fcfg", "100,000 items"),
        ("S[L=[" + "a, " * 5000 + "]] ->", "fcfg", "--max-nesting"),
        ("S -> A {<S" + " F" * 5000 + "> = x}", "fcfg", "--max-nesting"),
        ("S" + "/S" * 5000 + " ->", "fcfg", "--max-nesting"),
        ("S[F=<" + "-" * 5000 + "p>] ->", "fcfg", "--max-nesting"),
        (":- S\na => S" + "/S" * 41, "ccg", "40 slashes"),
    ],
    ids=["templates", "families", "types", "tuples", "list", "path", "slashes", "term", "category"],
)
def test_a_refusal_names_the_limit_and_the_line(text, notation, message):
    with pytest.raises(LimitError, match=message) as caught:
        loads(text, notation)
    assert caught.value.line


def test_deep_nesting_is_read_once_the_limit_is_raised():
    value, term = "[A=" * 900 + "x" + "]" * 900, "ff(" * 900 + "aa" + ")" * 900
    text = f"S[SEM=<{term}>] -> X[F={value}]\nX[F={value}] -> 'a'"
    with pytest.raises(LimitError):
        loads(text)
    with limits(max_nesting=1000):
        assert str(Parser(loads(text)).parse("a")[0].semantics) == term
        assert satisfier("A." * 899 + "A: x") == avm(value)


def test_the_longest_list_can_be_used():
    text = "[L=[" + ", ".join("a" * 300) + "]]"
    structure = avm(text)
    assert repr(structure) == text
    assert pickle.loads(pickle.dumps(structure)) == structure == structure.generalize(avm(text))


def test_too_many_types():
    with pytest.raises(LimitError, match="50,000 types"):
        TypeHierarchy({"top": range(50_000)})
    crown = {f"a{i}": [f"b{j}" for j in range(26) if j != i] for i in range(26)}
    with pytest.raises(LimitError, match="50,000 common subtypes"):
        TypeHierarchy(crown).synthesized()


def test_long_lines():
    assert loads("S -> " + "'\\' " * 5000).words == {"\\"}
    assert len(loads_types("%type a = " + " | ".join(f"t{i}" for i in range(5000)))) == 5001
    assert transform.chomsky_normal_form(loads("S -> " + "'a' " * 5000, "cfg")).words == {"a"}
    with pytest.raises(NotationError, match='ends in ">"'):
        loads("%template t = " + "<" * 20_000)


def test_a_word_grammar_cannot_be_its_own_morphology(tmp_path):
    (tmp_path / "g.fcfg").write_text("%morphemes\n%morphology g.fcfg\nS -> 'a'")
    with pytest.raises(NotationError, match="not both"):
        load(tmp_path / "g.fcfg")


def test_many_alternatives_of_a_dcg_rule_and_many_unclosed_quotes_are_read():
    assert Parser(loads("s --> [a]" + " | []" * 5000 + ".", "dcg")).parse("a")
    assert loads("<s> ::= " + "„" * 100_000, "bnf").words == {"„"}
