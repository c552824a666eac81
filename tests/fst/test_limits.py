"""Whatever explodes is refused by name, and raising the limit helps."""

import pytest

import unigram
from unigram import fst
from unigram.base.errors import LimitError, UnigramWarning
from unigram.base.limiting import timed

MANY = " | ".join(map(chr, range(0x4E00, 0x4E00 + 100)))
COUNTER = "0 0 a a\n0 0 b b\n0 1 a a\n" + "".join(
    f"{n} {n + 1} {letter} {letter}\n" for n in range(1, 12) for letter in "ab"
)
NESTED = {
    "regex": lambda depth: "[" * depth + "a" + "]" * depth,
    "foma": lambda depth: "regex " + "[" * depth + "a" + "]" * depth + ";",
    "lexc": lambda depth: "LEXICON Root\n<" + "(" * depth + "a" + ")" * depth + "> # ;",
    "twolc": lambda depth: 'Rules "r" a:b => _ ' + "[" * depth + "a" + "]*" * depth + ";",
    "molex": lambda depth: "(" * depth + "a" + ")" * depth + " --> a",
}


@pytest.mark.parametrize(
    ("notation", "text", "cause"),
    [
        ("regex", f"[{MANY}] ?:?", "8,000 arcs"),
        ("regex", f"[{MANY}]:[{MANY}]", "8,000 arcs"),
        ("regex", "a^190 -> b", "400 states"),
        ("lexc", f"LEXICON Root\n{'a' * 600} # ;", "400 states"),
        ("molex", "[一-鿿] --> a", "400 states"),
        ("att", "".join(f"{n} {n + 1} a b\n" for n in range(600)), "400 states"),
    ],
    ids=range(6),
)
def test_the_refusal_names_the_option(notation, text, cause):
    with pytest.raises(LimitError, match=f"(?s){cause}.*--max-states"):
        fst.loads(text, notation, max_states=400)


def test_few_states_with_large_subsets_are_refused_and_can_be_allowed():
    chain = "".join(f"{n} {n + 1} a a\n{n} {n + 1} @0@ @0@\n" for n in range(600)) + "600"
    names = {"A": fst.loads(chain, "att")}
    with pytest.raises(LimitError, match="memory"):
        fst.regex("A | a", names, max_states=700)
    assert fst.regex("A | a", names, max_states=7000).state_count == 601


def test_a_word_list_has_the_limit_too():
    with pytest.raises(LimitError, match="max_states"):
        fst.words(["ab" * 300], max_states=400)
    assert fst.words(["ab" * 300], max_states=700).state_count == 601


@pytest.mark.parametrize(
    ("notation", "text", "cause"),
    [
        (
            "regex",
            "define F(x) x ;" + "define F(x) F(F(x)) ;" * 40 + "regex F(A) ;",
            "calls functions more than",
        ),
        ("twolc", "Sets S = a ;" + "T = S S ; S = T T ;" * 20, "members"),
    ],
    ids=["functions", "sets"],
)
def test_definitions_that_double_are_refused(notation, text, cause):
    with pytest.raises(LimitError, match=cause):
        fst.loads(text, notation)


def test_an_expression_that_would_be_too_long_is_refused():
    with pytest.raises(LimitError, match="characters"):
        fst.loads(COUNTER + "12", "att").to_regex()


@pytest.mark.parametrize("notation", NESTED)
@pytest.mark.parametrize("depth", [100, 1000])
def test_nesting_works_up_to_the_limit(notation, depth):
    with unigram.limits(max_nesting=depth):
        assert "a" in fst.loads(NESTED[notation](depth), notation)


@pytest.mark.parametrize("name", ["english", "english.twolc"])
def test_a_word_that_is_too_long_is_not_taken_for_unknown(name):
    with pytest.raises(LimitError, match="--max-letters"):
        fst.load(name).generate("a" * 1001)


def test_longer_words_can_be_allowed():
    undecided = fst.regex("[a:b]* x | [a:c]* y")
    with unigram.limits(max_letters=5001):
        assert undecided.generate("a" * 5000 + "y") == ["c" * 5000 + "y"]


def test_many_escapes_on_a_line_do_not_stall_a_message():
    with pytest.raises(unigram.UnigramError, match="the name of a rule"):
        fst.loads('Rules "' + "%a" * 100, "twolc")
    with pytest.warns(UnigramWarning, match='no lexicon "N"'):
        fst.loads(f"LEXICON Root\n{'%a' * 100} # ;\na N ;", "lexc")


def test_warnings_about_missing_lexicons_are_summed_up():
    with pytest.warns(UnigramWarning) as caught:
        fst.loads("LEXICON Root\n" + "".join(f"a N{n} ;\n" for n in range(50)), "lexc")
    assert len(caught) == 21
    assert "30 more lexicons" in str(caught[-1].message)


LEXC = "LEXICON Root\n" + "".join(f"{letter * 70} # ;\n" for letter in "abc")
WAYS_TO_COMPILE = {
    "regex": lambda machine: fst.regex("a -> b || c _"),
    "words": lambda machine: fst.words(["tap", "top"]),
    "lexc": lambda machine: fst.loads(LEXC, "lexc"),
    "twolc": lambda machine: fst.load("english.twolc"),
    "composition": lambda machine: machine @ machine,
    "minimize": lambda machine: machine.minimize(),
    "equivalent": lambda machine: machine.equivalent(machine.invert()),
    "to_regex": lambda machine: machine.to_regex(),
}


@pytest.mark.parametrize("way", WAYS_TO_COMPILE)
def test_compiling_has_a_time_limit_that_can_be_raised(way):
    machine = fst.regex("a:b*")
    with unigram.limits(max_seconds=1e-10):
        with pytest.raises(LimitError, match=r"(?s)compiling takes more than 1e-09 s.*max_seconds"):
            WAYS_TO_COMPILE[way](machine)
        with unigram.limits(max_seconds=1e6):
            WAYS_TO_COMPILE[way](machine)


def test_the_time_limit_names_the_line_that_was_being_compiled():
    with unigram.limits(max_seconds=1e-10), pytest.raises(LimitError) as caught:
        fst.loads("# a comment\n\nregex a -> b ;", "foma")
    assert caught.value.line == 3


def test_compiling_within_a_sentence_has_only_the_time_of_the_sentence():
    refusal = pytest.raises(LimitError, match=r"^the sentence takes more than 1e-09 s")
    with unigram.limits(max_seconds=1e-9), timed(), unigram.limits(max_seconds=1e6), refusal:
        fst.regex("a b")


def test_little_time_for_a_sentence_does_not_keep_a_grammar_from_loading():
    with unigram.limits(max_seconds=1e-9):
        grammar = unigram.loads("%morphology english\nS -> <N>")
    assert unigram.Parser(grammar).parse("bushes").count() == 1
