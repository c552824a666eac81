"""Tokens, affixes, irregular forms and entries of several words."""

import pytest

from unigram.base.errors import UnigramWarning

pytestmark = pytest.mark.filterwarnings("error::unigram.errors.UnigramWarning")

ANY_SIGN = "root := sign."


def entry(*words):
    strings = ", ".join(f'"{word}"' for word in words)
    return f"{'_'.join(words)} := sign & [ STEM < {strings} > ].\n"


def rule(name, spelling, mother="cat", daughter="cat"):
    return f"{name} := {spelling}\nsign & [ CAT {mother}, ARGS < [ CAT {daughter} ] > ].\n"


def derivations(parser, sentence):
    return sorted(tree.derivation() for tree in parser.parse(sentence))


@pytest.mark.parametrize(
    ("spelling", "stem", "good", "bad"),
    [
        ("%suffix (* en)", "ox", "OXEN", "enox"),
        ("%prefix (* GE)", "sagt", "gesagt", "sagtge"),
        ("%suffix (y ies)", "fly", "flies", "flyies"),
        ("%suffix (e *)", "rose", "ros", "ro"),
        ("%suffix (go went)", "go", "went", "gowent"),
        ("%suffix (!c !c!cer)", "big", "bigger", "bigder"),
        ("%prefix (!c !ce!c)", "do", "dedo", "gedo"),
        ("%suffix (?v ?v?v)", "ba", "bao", "bad"),
        ("%suffix (* ?a)", "ba", "ba?a", "baa"),
        (r"%suffix (* \!c)", "ba", "ba!c", "bab"),
    ],
)
def test_patterns(parser, spelling, stem, good, bad):
    made = parser(
        lexicon=entry(stem),
        lexical="%(letter-set (!c bdg))\n%(wild-card (?v ao))\n" + rule("r", spelling, "n", "v"),
        rules="",
        others=ANY_SIGN,
    )
    assert derivations(made, [good]) == [f"(r ({stem} {good}))"]
    assert made.parse([bad]).status == "unknown-word"


def test_an_undefined_letter_set_is_named(parser):
    with pytest.warns(UnigramWarning, match="lexical.tdl:1: there is no letter set !c"):
        parser(lexical=rule("r", "%suffix (!c !cs)"))


def test_prefixes_and_suffixes_apply_in_either_order(parser):
    lexical = rule("un", "%prefix (* un)") + rule("able", "%suffix (* able)")
    made = parser(lexicon=entry("do"), lexical=lexical, others=ANY_SIGN)
    assert derivations(made, "undoable") == [
        "(able (un (do undoable)))",
        "(un (able (do undoable)))",
    ]


def test_a_rule_without_affix_applies_between_affixes_but_not_to_phrases(parser):
    lexical = rule("a", "%suffix (* a)", "n", "v") + rule("b", "%suffix (* b)", "v", "s")
    made = parser(lexical=lexical + rule("zero", "", "s", "n"))
    assert derivations(made, "kim runab") == ["(clause (kim kim) (b (zero (a (run runab)))))"]
    made = parser(lexical=rule("zero", "", "v", "s"), others="root := sign & [ CAT v ].")
    assert not made.parse("kim run")


def test_the_number_of_affixes_is_bounded(parser):
    made = parser(config="ortho-max-rules := 2.", lexical=rule("r", "%suffix (* s)"))
    assert [made.parse(f"kim run{'s' * n}").count() for n in (2, 3)] == [1, 0]


def test_an_irregular_form_blocks_the_regular_one_of_its_own_rule(parser):
    made = parser(
        config='irregular-forms := "irregs.tab".',
        files={"irregs.tab": '"\nran PAST run ; a comment\n"'},
        lexical=rule("past", "%suffix (* ed)") + rule("participle", "%suffix (* ed)"),
        others=ANY_SIGN,
    )
    assert derivations(made, "ran") == ["(past (run ran))"]
    assert derivations(made, "runed") == ["(participle (run runed))"]


def test_entries_of_several_words(parser):
    made = parser(
        lexicon=entry("ad", "hoc", "rule") + 'nyc := sign & [ STEM < "New York" > ].',
        lexical=rule("plural", "%suffix (* s)") + rule("non", "%prefix (* non)"),
        rules="",
        others=ANY_SIGN,
    )
    counts = {"ad hoc rule": 1, "ad hoc rules": 1, "nonad hoc rules": 2, "new york": 1}
    counts |= {"ads hoc rule": 0, "ad hoc nonrule": 0, "ad hoc": 0, "ad rule": 0}
    assert {sentence: made.parse(sentence).count() for sentence in counts} == counts


def test_a_preprocessor_rewrites_and_splits(parser):
    made = parser(config='preprocessor := "t.rpp".', files={"t.rpp": "!jog\t\trun\n:[ /]\n"})
    assert made.parse("Kim/jog").tokens == ["Kim", "run"]
    assert made.parse("Kim run.").unknown_words == ["run."]


def test_without_a_preprocessor_punctuation_is_dropped(parser):
    made = parser(lexicon=entry("run") + 'g := sign & [ STEM < "\'s" > ].')
    tokens = made.parse("“Kim's” 's, 'run' -- e-mail हिंदी.").tokens
    assert tokens == ["Kim's", "'s", "run", "e-mail", "हिंदी"]


def test_affixes_that_cannot_feed_each_other_are_not_tried_together(parser):
    pairs = [
        (old, new) for old in ("ar", "er", "o", "a", "e") for new in ("a", "e", "o", "as", "r")
    ]
    lexical = "".join(
        rule(f"{slot}{number}", f"%suffix ({old} {new})", mother, daughter)
        for slot, mother, daughter in (("inner", "n", "v"), ("outer", "s", "n"))
        for number, (old, new) in enumerate(pairs)
    )
    made = parser(lexicon='cantar := sign & [ STEM < "cantar" >, CAT v ].', lexical=lexical)

    def inflected(word):
        return [word.removesuffix(old) + new for old, new in pairs if word.endswith(old)]

    expected = [form for word in inflected("cantar") for form in inflected(word)].count("cantas")
    assert made.parse("cantas").count() == expected > 0


def test_affixes_are_not_stripped_from_what_can_hold_no_stem(parser):
    lexical = "".join(rule(f"r{old}", f"%suffix ({old}s s)") for old in "abcde")
    assert parser(lexical=lexical).parse("kim wugs").status == "unknown-word"
