"""Token mapping, generic entries, lexical filtering and chart dependencies."""

import pickle

import pytest

import unigram
from unigram.base.errors import NotationError

pytestmark = pytest.mark.filterwarnings("error::unigram.errors.UnigramWarning")

CONFIG = """
token-type := token.  lexicon-tokens-path := TOKENS +LIST.  lexicon-last-token-path := TOKENS +LAST.
token-postags-path := +TAGS.  deleted-daughters := ARGS.
"""
TYPES = """
class := *top*.  plain := class.  number := class.  name := class.
token := *top* & [ +FORM string, +CLASS class, +FROM string, +TO string, +TAGS list ].
tokens := *top* & [ +LIST list, +LAST token ].
origin := *top*.  native := origin.  generic := origin.
sign :+ [ TOKENS tokens, ORIGIN origin ].
word := sign & [ ORIGIN native ].
guess := sign & [ ORIGIN generic, VAL #form, TOKENS.+LIST < [ +FORM #form ] > ].
mapping := *top* & [ +INPUT list, +CONTEXT list, +OUTPUT list, +POSITION string, +JUMP string ].
"""
LEXICON = "".join(
    f'{stem} := word & [ STEM < "{stem}" >, CAT {cat} ].\n'
    for stem, cat in (("kim", "n"), ("run", "v"), ("ll", "v"))
)
GUESS = "noun := guess & [ CAT n ]."
NATIVE_FIRST = """f := mapping & [ +CONTEXT < [ ORIGIN native ] >, +INPUT < [ ORIGIN generic ] >,
                             +OUTPUT < >, +POSITION "I1@C1" ]."""


@pytest.fixture
def mapping(parser):
    def make(tokens="", generic="", filters="", config="", types="", **parts):
        blocks = {"token-mapping-rule": tokens, "generic-lex-entry": generic}
        blocks["lexical-filtering-rule"] = filters
        types = (
            TYPES
            + types
            + "".join(
                f"\n:begin :instance :status {status}.\n{text}\n:end :instance."
                for status, text in blocks.items()
            )
        )
        return parser(config=CONFIG + config, types=types, **{"lexicon": LEXICON, **parts})

    return make


def rule(inputs, outputs, position, context="", name="r", more=""):
    lists = f"+INPUT < {inputs} >, +OUTPUT < {outputs} >, +CONTEXT < {context} >"
    return f'{name} := mapping & [ {lists}, +POSITION "{position}"{more} ].\n'


def form(value):
    return f"[ +FORM {value} ]"


def derivations(parser, sentence):
    return sorted(tree.derivation() for tree in parser.parse(sentence))


def test_a_token_is_split(mapping):
    parts = form('"${I1:+FORM:1}"') + ", " + form('"${lc(I1:+FORM:2)}"')
    made = mapping(rule(form("^(.+)'([[:upper:]]+)$"), parts, "O1<O2, I1@O1, I1@O2"))
    assert derivations(made, "Kim'LL") == ["(clause (kim Kim) (ll ll))"]
    assert made.parse("Kim'LL").tokens == ["Kim'LL"]
    assert made.parse("run Sandy'LL").unknown_words == ["Sandy'LL"]


def test_tokens_are_joined_only_if_they_are_next_to_each_other(mapping):
    parts = form('"k"') + ", " + form('"im"')
    made = mapping(rule(parts, form('"kim"'), "I1<I2, O1@I1, O1@I2"))
    assert derivations(made, "k im run") == ["(clause (kim k_im) (run run))"]
    assert [made.parse(each).count() for each in ("k run im", "im k run")] == [0, 0]


def test_context_stays_and_gives_an_alternative(mapping):
    made = mapping(rule("", form('"ll"'), "O1@C1", context=form('"run"')))
    assert derivations(made, "kim run") == [f"(clause (kim kim) ({v} run))" for v in ("ll", "run")]


@pytest.mark.parametrize(
    ("position", "deleted"),
    [("^<I1", [1, 0, 0]), ("I1<$", [0, 0, 1]), ("I1<<C1", [1, 1, 0]), ("I1>C1", [0, 0, 1])],
)
def test_positions_and_deletion(mapping, position, deleted):
    made = mapping(rule(form('"um"'), "", position, context=form('"run"')))
    sentences = ("um kim run", "kim um run", "kim run um")
    assert [made.parse(each).count() for each in sentences] == deleted


def test_a_rule_applies_to_its_own_output_and_may_jump_back(mapping):
    shorten = rule(form("^(.+)x$"), form('"${I1:+FORM:1}"'), "O1@I1", name="shorten")
    back = rule(form("^(.+)y$"), form('"${I1:+FORM:1}"'), "O1@I1", more=', +JUMP "shorten"')
    assert mapping(shorten + back).parse("kimxxyx run").count() == 1
    assert not mapping(shorten + back.replace(', +JUMP "shorten"', "")).parse("kimxy run")


def test_a_rule_that_gives_back_its_input_ends_and_one_that_grows_is_stopped(mapping):
    assert mapping(rule("#t & token", "#t", "O1@I1")).parse("kim run").count() == 1
    forest = mapping(rule(form("^(.+)$"), form('"${I1:+FORM:1}x"'), "O1@I1")).parse("kim")
    assert (forest.status, "applies without end" in forest.notes[0]) == ("limit", True)


def test_a_generic_entry_takes_the_tokens_that_unify_with_it(mapping):
    types = "digits := mapping & [ +INPUT < [ +FORM #f & ^[0-9]+$ ] >, +OUTPUT < [ +FORM #f ] > ]."
    tokens = "r := digits & [ +OUTPUT < [ +CLASS number ] > ].\n"
    tokens += rule(form("#f & ^[a-z]+$"), "[ +FORM #f, +CLASS plain ]", "O1@I1", name="other")
    made = mapping(tokens, "n := guess & [ CAT n, TOKENS.+LAST.+CLASS number ].", types=types)
    assert made.parse("42 run")[0].children[0].features["VAL"] == "42"
    assert made.parse("sandy run").status == "unknown-word"


def test_lexical_filtering_prefers_the_listed_word(mapping):
    assert mapping(generic=GUESS).parse("kim run").count() == 2
    made = pickle.loads(pickle.dumps(mapping(generic=GUESS, filters=NATIVE_FIRST)))
    assert derivations(made, "kim run") == ["(clause (kim kim) (run run))"]
    assert derivations(made, "sandy run") == ["(clause (noun sandy) (run run))"]


def test_filtering_sees_what_the_lexical_rules_have_made(mapping):
    lexical = "nominal := sign & [ CAT n, ORIGIN generic, ARGS < [ CAT v ] > ]."
    assert mapping(lexical=lexical).parse("run run").count() == 1
    made = mapping(lexical=lexical, filters=NATIVE_FIRST)
    assert [made.parse(each).count() for each in ("run run", "kim run")] == [0, 1]


def test_a_generic_entry_takes_affixes(mapping):
    lexical = "verbal := %suffix (* ize) sign & [ CAT v, ARGS < [ CAT n ] > ]."
    made = mapping(generic=GUESS, filters=NATIVE_FIRST, lexical=lexical)
    assert derivations(made, "kim wugize") == ["(clause (kim kim) (verbal (noun wugize)))"]


def test_tags_and_stems_come_in_the_yy_format(mapping):
    made = mapping(
        generic='noun := guess & [ CAT n, TOKENS.+LAST.+TAGS < "NN" > ].',
        lexical="past := %suffix (past past) sign & [ CAT v, ARGS < [ CAT v ] > ].",
    )
    noun = '(1, 0, 1, <0:3>, 1, "wug", 0, "null", "{}" 1.0)'.format
    verb = ' (2, 1, 2, <4:7>, 1, "run" "ran", 0, "past")'
    assert derivations(made, noun("NN") + verb) == ["(clause (noun wug) (past (run ran)))"]
    assert made.parse(noun("VB") + verb).unknown_words == ["wug"]


def test_in_place_of_a_tagger_an_unknown_word_is_judged_by_its_look(mapping):
    generic = 'noun := guess & [ CAT n, TOKENS.+LAST.+TAGS.FIRST "NNP" ].'
    made = mapping(generic=generic, config="english-pos-tagger := enabled.")
    assert [made.parse(f"{each} run").count() for each in ("Sandy", "Kim", "sandy")] == [1, 1, 0]


def test_relations_know_their_place_in_the_sentence(mapping):
    types = """
    relation := *top* & [ PRED string, CFROM string, CTO string ].  mrs := *top* & [ RELS list ].
    word :+ [ VAL.RELS < [ PRED "p", CFROM #a, CTO #b ] >, TOKENS.+LAST [ +FROM #a, +TO #b ] ]."""
    made = mapping(types=types, config="semantics-path := VAL.\nmrs-deleted-roles := CFROM CTO.")
    assert "[ p<4:7> " in str(made.parse("kim run")[0].children[1].semantics)


def test_a_word_is_left_out_if_nothing_meets_its_dependency(parser):
    lexicon = "".join(
        f'{name} := sign & [ STEM < "{name[:3]}" >, {features} ].\n'
        for name, features in (
            ("kim", "CAT n, VAL s"),
            ("run1", "CAT v, VAL n"),
            ("run2", "CAT v, VAL v"),
            ("run3", "CAT v"),
        )
    )
    made = parser(
        config='chart-dependencies := "VAL" "CAT".', lexicon=lexicon.replace(", VAL s", "")
    )
    assert derivations(made, "kim run") == [f"(clause (kim kim) (run{n} run))" for n in (1, 3)]


@pytest.mark.parametrize(
    ("tokens", "message"),
    [
        (rule("token", "token", "O1=I1"), "position .* cannot be read"),
        (rule("", "token", ""), "neither input nor context"),
        (rule("token", "", "", more=', +JUMP "nowhere"'), 'no rule "nowhere"'),
        (rule("token", form('"${I1:+FORM:1}"'), "O1@I1"), "has the group"),
        (rule(form("^(a$"), "", ""), "faulty regular expression"),
    ],
)
def test_faulty_rules_are_named(mapping, tokens, message):
    with pytest.raises(NotationError, match=rf"types\.tdl:\d+: .*{message}"):
        mapping(tokens).parse("kim run")


def test_the_lkb_gives_unknown_words_its_unknown_word_types(birds):
    script = birds(("globals.lsp", "(setf *unknown-word-types* '(noun-lexeme))"))
    made = unigram.Parser(unigram.load(script))
    assert [made.parse(each).count() for each in ("the wugs hop", "the hops hop")] == [1, 0]
