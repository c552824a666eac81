"""Generation from an MRS. The oracles are the parser, and PyDelphin's test for isomorphism."""

import pickle
import re
import shutil
from random import Random

import pytest

import unigram
from unigram import InputError, LimitError, NotationError, Parser
from unigram.files import bundled
from unigram.workbench import generate, paraphrase, realize

delphin_mrs = pytest.importorskip("delphin.mrs")


@pytest.fixture(scope="module")
def german():
    return unigram.load("hpsg")


@pytest.fixture(scope="module")
def english():
    return unigram.load("hpsg-english")


@pytest.fixture
def changed(tmp_path):
    """Copies both grammars, and loads the English one. Each argument is a file and more text."""

    def load(*additions):
        for name in ("hpsg", "hpsg-english"):
            shutil.copytree(bundled("grammars") / name, tmp_path / name)
        for name, text in additions:
            with (tmp_path / "hpsg-english" / name).open("a", encoding="utf-8") as file:
                file.write(text + "\n")
        return unigram.load(tmp_path / "hpsg-english")

    return load


def block(kind, text):
    end = kind.split()[0]
    return "grammar.tdl", f":begin :{kind}.\n{text}\n:end :{end}."


def mrs_of(grammar, sentence):
    return str(Parser(grammar).parse(sentence)[0].semantics)


def test_a_meaning_gives_just_the_sentences_that_parse_to_it(german):
    words = "er uns Anna den die Hund Hunde Katze sieht sehen schläft mit"
    parser, allowed = Parser(german), set(words.lower().split())
    readings = [
        (sentence.lower(), tree.semantics)
        for sentence in generate(german, None, max_length=4, words=words)
        for tree in parser.parse(sentence)
    ]
    assert len(readings) > 50
    for _, meaning in Random(1).sample(readings, 15):
        expected = {s for s, other in readings if delphin_mrs.is_isomorphic(meaning, other)}
        found = {sentence.lower() for sentence in realize(german, meaning)}
        assert {each for each in found if set(each.split()) <= allowed} == expected


def random_clause(random, depth):
    def phrase():
        noun = random.choice(["the dog", "a child", "the men", "Anna", "the telescopes"])
        return noun + " with a cat" * (noun != "Anna" and random.random() < 0.2)

    subject, ending = random.choice([("he", "s"), ("we", ""), ("a woman", "s"), ("the cats", "")])
    rest = random.choice(
        [f"sleep{ending}", f"see{ending} {phrase()}", f"give{ending} us {phrase()}"]
        + [f"say{ending} that {random_clause(random, 0)}" for _ in range(depth)]
    )
    return f"{subject} {rest}" + " at home" * (random.random() < 0.3)


@pytest.mark.parametrize("seed", range(8))
def test_a_sentence_comes_back_and_translates_with_its_meaning(english, german, seed):
    sentence = random_clause(Random(seed), 2)
    meaning = Parser(english).parse(sentence)[0].semantics
    assert sentence in realize(english, str(meaning))
    for grammar in (english, german):
        parser, found = Parser(grammar), list(realize(grammar, meaning))
        assert found
        for each in Random(seed).sample(found, min(len(found), 4)):
            others = (tree.semantics for tree in parser.parse(each))
            assert any(delphin_mrs.is_isomorphic(meaning, m, properties=False) for m in others)


def test_words_are_inflected_and_keep_their_capitals(german):
    assert list(paraphrase(german, "anna hilft den männern")) == [
        "Anna hilft den Männern",
        "den Männern hilft Anna",
    ]
    found = paraphrase(german, "wegen des Hundes arbeitest du zu Hause")
    assert {"du arbeitest zu Hause wegen des Hunds", "wegen des Hundes arbeitest du zu Hause"} < {
        *found
    }


@pytest.mark.filterwarnings("ignore:.*replaces its definition")
def test_the_most_specific_pattern_wins_and_prefixes_go_first(changed):
    grammar = changed(
        block(
            "instance :status lex-rule",
            """plural := %suffix (* s) (y ies) (ey eys)
              noun-inflection & [ SYNSEM.CONT.HOOK.INDEX.NUM pl ].
            singular := %prefix (* one-) noun-inflection & [ SYNSEM.CONT.HOOK.INDEX.NUM sg ].""",
        ),
        ("lexicon.tdl", 'fly := noun-lexeme & [ STEM < "May", "fly" >, KEY.PRED "_fly_n" ].'),
        ("lexicon.tdl", 'key := noun-lexeme & [ STEM < "key" >, KEY.PRED "_fly_n" ].'),
    )
    meaning = "[ RELS: < [ _fly_n LBL: h1 ARG0: x1 ] [ _der_q LBL: h2 ARG0: x1 ] > ]"
    assert list(realize(grammar, meaning, start="NP")) == [
        "the keys",
        "the one-key",
        "the May flies",
        "the one-May fly",
    ]


def test_what_an_mrs_leaves_open_is_filled_in_every_way(english):
    meaning = mrs_of(english, "the dog barks")
    assert list(realize(english, meaning.replace("NUM: sg", ""))) == [
        "the dog barks",
        "the dogs bark",
    ]
    bare = re.sub(r"TOP: h0|HCONS: <.*>|\[ [xe] [^]]*\]|BODY: h\d+", "", meaning)
    assert list(realize(english, bare))[1:] == [
        "the dogs bark",
        "do the dogs bark",
        "does the dog bark",
    ]


def test_an_mrs_may_be_written_as_ace_writes_it_and_have_a_label_in_a_hole(english):
    meaning = """[ LTOP: h0 INDEX: e2 [ e SF: PROP ]\r
      RELS: < [ "_BELLEN_v_rel"<-1:-1> LBL: h1 ARG0: e2 ARG1: x3 [ x NUM: pl ] ]
              [ “_hund_n_rel”<0:3> LBL: h7 ARG0: x3 ]
              [ _der_q LBL: h4 ARG0: x3 RSTR: h7 BODY: h5 ] > HCONS: < h0 qeq h1 > ICONS: < > ]"""
    assert list(realize(english, meaning)) == ["the dogs bark"]


def test_a_predicate_may_be_a_supertype(changed):
    grammar = changed(
        block("type", "pet_rel := string. _dog_n_rel := pet_rel. _owl_n_rel := pet_rel."),
        ("lexicon.tdl", 'pup := noun-lexeme & [ STEM < "pup" >, KEY.PRED _dog_n_rel ].'),
        ("lexicon.tdl", 'owl := noun-lexeme & [ STEM < "owl" >, KEY.PRED _owl_n_rel ].'),
    )
    meaning = mrs_of(grammar, "the owl sleeps")
    assert list(realize(grammar, meaning)) == ["the owl sleeps"]
    assert list(realize(grammar, meaning.replace("_owl_n", "pet"))) == [
        "the owl sleeps",
        "the pup sleeps",
    ]


def test_an_individual_constraint_calls_for_the_word_that_has_it(changed):
    types = """focus := *top* & [ IARG1 index, IARG2 index ].
    mrs :+ [ ICONS diff-list ].
    binary :+ [ SYNSEM.CONT.ICONS [ LIST #a, LAST #c ],
      ARGS < [ SYNSEM.CONT.ICONS [ LIST #a, LAST #b ] ],
             [ SYNSEM.CONT.ICONS [ LIST #b, LAST #c ] ] > ]."""
    entry = """this := definite & [ STEM < "THE" >,
      SYNSEM.CONT [ HOOK.INDEX #x, ICONS <! focus & [ IARG2 #x ] !> ] ]."""
    grammar = changed(block("type", types), ("lexicon.tdl", entry))
    meaning = """[ RELS: < [ _der_q LBL: h1 ARG0: x2 [ x NUM: sg ] ] [ _hund_n LBL: h3 ARG0: x2 ] >
      ICONS: < e4 focus x2 > ]"""
    assert list(realize(grammar, meaning, start="NP")) == ["THE dog"]
    plain = realize(grammar, meaning.replace("e4 focus x2", ""), start="NP")
    assert list(plain) == ["THE dog", "the dog"]


def test_handles_decide_what_is_in_whose_scope(english):
    meaning = Parser(english).parse("he says that we believe that Anna sleeps")[0].semantics
    assert list(realize(english, meaning)) == ["he says that we believe that Anna sleeps"]


def test_the_mapping_runs_backwards_with_its_defaults(changed):
    mapping = "event <> e\nentity <> x\nNUM : N\n pl <> many\n sg << [x]\nFORCE : SF\n * <> *"
    grammar = changed(
        ("own.vpm", mapping), ("config.tdl", 'variable-property-mapping := "own.vpm".')
    )
    meaning = mrs_of(grammar, "the dogs bark")
    assert list(realize(grammar, meaning)) == ["the dogs bark"]
    assert list(realize(grammar, meaning.replace("N: many", ""))) == ["the dog barks"]
    found = realize(grammar, meaning.replace("N: many", "N: many TENSE: past"))
    assert found.notes == ["left out, as the grammar does not have it: TENSE past"]


INDEED = """particle := word & [ SYNSEM [ CAT [ HEAD prep & [ MOD < [ CAT.HEAD verb ] > ],
    SPR < >, COMPS < >, SLASH < > ], CONT [ RELS <! !>, HCONS <! !> ] ] ]."""


@pytest.mark.parametrize(
    ("context", "is_used"),
    [
        (None, True),
        ('CONTEXT.RELS <! [ PRED "~_v_" ] !>', True),
        ('CONTEXT.RELS <! [ PRED "non_existing_rel" ] !>', False),
        ("CONTEXT.RELS <! [ ARG0.FORCE question ] !>", False),
        ('CONTEXT.RELS <! [ ARG1 #x ], [ PRED "_hund_n_rel", ARG0 #x ] !>', True),
        ('CONTEXT.RELS <! [ ARG2 #x ], [ PRED "_hund_n_rel", ARG0 #x ] !>', False),
        ('FILTER.RELS <! [ CARG "Anna" ] !>', False),
        ('FILTER.RELS <! [ CARG "Paul" ] !>', True),
    ],
)
def test_a_trigger_rule_says_when_a_word_without_a_relation_is_tried(changed, context, is_used):
    rule = f'r := trigger-rule & [ {context}, FLAGS.TRIGGER "indeed" ].' if context else ""
    grammar = changed(
        block("type", INDEED + " trigger-rule :+ [ FILTER mrs ]."),
        ("lexicon.tdl", 'indeed := particle & [ STEM < "indeed" > ].'),
        ("triggers.mtr", rule),
    )
    found = paraphrase(grammar, "the dog sees Anna", max_length=5)
    assert list(found) == ["the dog sees Anna"] + ["the dog sees Anna indeed"] * is_used
    assert found.is_endless == is_used


@pytest.mark.parametrize(("name", "is_used"), [("indeed_gr", True), ("never", False)])
def test_the_placeholder_of_the_grammar_matrix_is_no_trigger_rule(changed, name, is_used):
    context = 'CONTEXT.RELS.LIST < [ PRED "non_existing_rel" ] >'
    grammar = changed(
        block("type", INDEED + " arg0e_gtr := trigger-rule."),
        ("lexicon.tdl", 'indeed := particle & [ STEM < "indeed" > ].'),
        ("triggers.mtr", f'{name} := arg0e_gtr & [ {context}, FLAGS.TRIGGER "indeed" ].'),
    )
    assert ("we dance indeed" in paraphrase(grammar, "we dance", max_length=3)) == is_used


def test_trigger_rules_give_way_if_they_leave_no_sentence(changed):
    never = 'r := trigger-rule & [ CONTEXT.RELS <! [ PRED "no" ] !>, FLAGS.TRIGGER "that" ].'
    found = paraphrase(changed(("triggers.mtr", never)), "he says that we sleep")
    assert list(found) == ["he says that we sleep"]
    assert found.notes == ["the trigger rules were left out"]


def test_the_settings_for_generation_are_honoured(changed):
    grammar = changed(
        ("lexicon.tdl", 'hound := noun-lexeme & [ STEM < "hound" >, KEY.PRED "_hund_n" ].'),
        ("lexicon.tdl", 'placeholder := name & [ STEM < "NAME" > ].'),
        ("unused.set", "dog"),
        block("instance", "asked := phrase & [ SYNSEM.CAT.HEAD.INITIAL + ]."),
        block("instance :status generic-lex-entry", "any-name := name."),
        ("config.tdl", 'generation-ignore-lexemes := "unused.set". generation-roots := asked.'),
        ("config.tdl", "generic-les-for-semantic-index := any-name."),
    )
    meaning = mrs_of(grammar, "Anna sees the dog").replace("SF: prop", "").replace("Anna", "Zoe")
    assert list(realize(grammar, meaning)) == ["does Zoe see the hound"]


def test_a_spanning_only_rule_stays_at_the_top(changed):
    grammar = changed(("config.tdl", "spanning-only-rules := subject-verb."))
    assert list(paraphrase(grammar, "we dance")) == ["we dance"]
    assert not realize(grammar, mrs_of(grammar, "we dance").replace("prop", "ques"))


BARE_PLURAL = """bare := phrase &
  [ SYNSEM np & [ CAT.HEAD #head,
                  CONT [ HOOK #hook, HCONS #h, RELS.LAST #l,
                         RELS.LIST < quantifier & [ PRED "some_q", ARG0 #x ] . #r > ] ],
    ARGS < word & [ SYNSEM [ CAT [ HEAD #head, SPR < synsem > ],
                             CONT [ HOOK #hook & [ INDEX #x & [ NUM pl ] ],
                                    RELS [ LIST #r, LAST #l ], HCONS #h ] ] ] > ]."""


def test_a_rule_may_say_a_predication(changed):
    grammar = changed(block("instance :status rule", BARE_PLURAL))
    assert list(paraphrase(grammar, "dogs see the cats")) == ["dogs see the cats"]


def test_a_rule_that_tests_or_loses_relations_is_checked_by_parsing(changed):
    topic = """topic := phrase &
      [ SYNSEM #s & [ CAT.HEAD verb ],
        ARGS < [ STEM < "that" > ], phrase & [ SYNSEM #s & saturated &
                   [ CONT.RELS.LIST.FIRST.PRED "named" ] ] > ]."""
    grammar = changed(block("instance :status rule", topic))
    assert list(paraphrase(grammar, "Anna sleeps", max_length=3)) == [
        "Anna sleeps",
        "that Anna sleeps",
    ]
    assert list(paraphrase(grammar, "he sleeps", max_length=3)) == ["he sleeps"]


def test_an_affix_that_could_repeat_is_added_once(changed):
    rule = """re := %prefix (* re-) lexeme &
      [ SYNSEM #s & [ CAT.HEAD verb ], ARGS < lexeme & [ SYNSEM #s ] > ]."""
    found = paraphrase(changed(block("instance :status lex-rule", rule)), "we dance")
    assert list(found) == ["we dance", "we re-dance"]
    assert "can apply without end" in found.notes[0]


def test_an_lkb_grammar_generates(birds):
    grammar = unigram.load(birds())
    sentences = list(generate(grammar, 5, words=" ".join(sorted(grammar.words))))
    assert sentences
    for sentence in sentences:
        assert sentence in map(str.lower, paraphrase(grammar, sentence))


@pytest.mark.parametrize(
    ("old", "new", "reason"),
    [
        ("_hund_n", "_hunt_n", 'no word or rule says _hunt_n(x8); did you mean "_hund_n"?'),
        ('"Anna"', '"Ana"', 'no word or rule says named(x4, "Ana"); did you mean "Anna"?'),
        ("GEND: m", "GEND: f", '"Hund" has it with ARG0.GEND masc, which clashes with fem'),
        ("def_q", "_der_q", '"Anna" has it only together with def_q'),
        ("_sehen_v", "_bellen_v", '"bell" has it without the role ARG2'),
        ("INDEX: e2", "INDEX: e99", "has all the predications, but its INDEX is not e99"),
        ("h0 qeq h1", "h0 qeq h3", "has all the predications, but its LTOP is not h3"),
        ("_hund_n LBL: h12 ARG0: x8", "_hund_n LBL: h12 ARG0: x9", "the largest phrase is"),
    ],
)
def test_a_failure_is_explained(german, old, new, reason):
    meaning = re.sub(r"PERS: 3 NUM: sg ", "", mrs_of(german, "Anna sieht den Hund"))
    found = realize(german, meaning.replace(old, new))
    assert not found
    assert reason in found.reasons[0]


def test_the_property_that_is_to_blame_is_found(changed):
    rule = "root := phrase & [ SYNSEM saturated & [ CAT.HEAD [ FINITE +, SUBJECT.NUM sg ] ] ]."
    with pytest.warns(unigram.UnigramWarning, match="replaces"):
        grammar = changed(block("instance", rule))
    meaning = mrs_of(grammar, "the dog barks").replace("NUM: sg", "NUM: pl")
    assert realize(grammar, meaning).reasons == [
        'no sentence has NUM pl on x4; without that, there is "the dog barks"'
    ]


@pytest.mark.parametrize(
    ("meaning", "error", "message"),
    [
        ("sing(mia)", NotationError, "not an MRS"),
        ("", NotationError, "not an MRS"),
        ("[ TOP: h0 RELS: < [ _a_n LBL: h1", NotationError, "ends too early"),
        ("[ TOP: h0\n RELS < > ]", NotationError, "<meaning>:2"),
        ("[ TOP: h0 ] [ TOP: h0 ]", NotationError, "2 MRSs"),
        ("[ RELS: < [ _a_n LBL: h1 HCONS: < h0 qeq > ] ]", NotationError, "cannot be read"),
        (3, InputError, "expected an MRS"),
    ],
)
def test_bad_input_is_refused(german, meaning, error, message):
    with pytest.raises(error, match=message):
        realize(german, meaning)


def test_a_damaged_mrs_never_crashes(german):
    random, pieces = Random(1), mrs_of(german, "Anna sieht den Hund").split()
    outcomes = set()
    for _ in range(60):
        damaged = list(pieces)
        damaged[random.randrange(len(pieces))] = random.choice([*pieces, "", "", "7", '""'])
        try:
            found = realize(german, " ".join(damaged))
            outcomes.add("sentences" if found else found.reasons and "reasons")
        except NotationError:
            outcomes.add("refused")
    assert outcomes == {"sentences", "reasons", "refused"}


def test_a_grammar_without_relations_is_refused(write):
    with pytest.raises(InputError, match="no MRSs"):
        realize(unigram.load(write()), "[ TOP: h0 ]")


@pytest.mark.parametrize("limit", [{"max_edges": 300}, {"max_seconds": 1e-9}])
def test_the_limits_stop_it(german, limit):
    meaning = mrs_of(german, "Anna sieht den Hund")
    with unigram.limits(**limit), pytest.raises(LimitError) as raised:
        realize(german, meaning)
    assert next(iter(limit)) in raised.value.hint


def test_a_search_that_is_cut_keeps_the_plain_sentences_and_says_so(english):
    meaning = mrs_of(english, "the dog barks").replace("SF: prop", "")
    assert list(realize(english, meaning)) == ["the dog barks", "does the dog bark"]
    found = realize(english, meaning, max_steps=100)
    assert (list(found), found.is_complete) == (["the dog barks"], False)
    assert "--max-steps" in found.notes[0]


def test_a_grammar_that_has_generated_can_be_pickled(english):
    expected = list(paraphrase(english, "do we dance"))
    assert list(paraphrase(pickle.loads(pickle.dumps(english)), "do we dance")) == expected != []
