"""Ways in, the cache, and what faulty grammars are told."""

import subprocess
import sys

import pytest

import unigram
from unigram.base.errors import InputError, TypingError, UnigramError, UnigramWarning
from unigram.tdl import reading


def count(source, sentence="kim run"):
    return unigram.Parser(unigram.load(source)).parse(sentence).count()


def test_a_cached_load_equals_a_cold_one_and_reads_no_tdl(birds, monkeypatch):
    def readings():
        forest = unigram.Parser(unigram.load(script)).parse("the owl fed the geese near a canary")
        return [(t.brackets(), t.derivation(), str(t.features), str(t.semantics)) for t in forest]

    script = birds()
    cold = readings()
    monkeypatch.delattr(reading, "read_files")
    assert readings() == cold
    assert len(cold) == 2


def test_an_edit_to_an_included_file_or_a_setting_is_seen(write):
    assert count(write() / "config.tdl") == 1
    assert count(write(others="root := sign & [ CAT n ].") / "config.tdl") == 0
    assert count(write(config="parsing-roots := sign.") / "config.tdl", "kim") == 1


def test_a_damaged_cache_is_rebuilt(write, cache):
    assert count(write()) == 1
    (entry,) = cache.iterdir()
    entry.write_bytes(entry.read_bytes()[:-20])
    assert count(write()) == 1


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "latin-1"])
@pytest.mark.parametrize("line_end", ["\r\n", "\r"])
def test_encodings_and_line_ends(birds, encoding, line_end):
    script = birds(("lexicon.tdl", 'möwe := noun-lexeme & [ ORTH <! "Möwe" !> ].'))
    for file in script.parent.iterdir():
        file.write_bytes(file.read_text("utf-8").replace("\n", line_end).encode(encoding))
    assert count(script, "the MÖWE fed the geese") == 1


def test_a_lone_file_of_types(tmp_path):
    path = tmp_path / "types.tdl"
    path.write_text("a := *top*. b :< *top*. c := a & b. d := a & b & [ F a ].")
    types = unigram.load_types(path)
    assert [sort.name for sort in types.synthesized()] == ["a&b"]
    assert types.subsumes(types.unify("a", "b"), "d")
    with pytest.raises(InputError, match="load_types"):
        unigram.load(path)


@pytest.mark.parametrize("text", ["", "; a := *top*.\n"])
def test_a_file_without_types_gets_a_warning(tmp_path, text):
    (path := tmp_path / "types.tdl").write_text(text)
    with pytest.warns(UnigramWarning, match="types.tdl: no types are defined"):
        assert "a" not in unigram.load_types(path)


def test_the_types_of_a_grammar(birds):
    assert unigram.load_types(birds()).subsumes("lexeme", "transitive")


def test_a_clash_names_file_line_path_and_supertypes(write):
    types = "a := sign & [ VAL.FIRST n ].\nb := sign & [ VAL.FIRST v ].\n\nc := a & b."
    with pytest.raises(TypingError) as caught:
        unigram.load(write(types=types))
    assert caught.value.file.endswith("types.tdl")
    assert caught.value.line == 4
    assert "at VAL.FIRST" in caught.value.message
    assert caught.value.hint == 'its supertypes "a" and "b" disagree'


@pytest.mark.parametrize(
    ("parts", "message"),
    [
        ({"config": "idiom-rules := x.\nfoo := yes."}, "tdl:4:1: not supp.*idiom-rules, foo$"),
        ({"config": "token-type := sign."}, r'no type "sign" with the feature \+FORM'),
        ({"config": "spanning-only-rules := claus."}, 'no rule "claus" .*did you mean "clause"'),
        ({"config": "maxent-model := ../no.mem."}, "no file ../no.mem, so maxent-model is left"),
        ({"types": "a := sign & [ VAL ^a+$ ]."}, "types.tdl:1: not supported.*regular expr"),
        (
            {"types": ":begin :instance :status odd-entry.\ng := sign.\n:end :instance."},
            "types.tdl:2: not supported.*odd-entry",
        ),
    ],
)
def test_what_is_left_out_is_named_on_every_load(write, parts, message):
    for _ in range(2):
        with pytest.warns(UnigramWarning, match=message):
            assert count(write(**parts)) == 1


@pytest.mark.parametrize(
    ("file", "text", "message"),
    [
        ("types", "a := sign\nb := sign.", "types.tdl:1: expected: ."),
        ("types", "a := sign.\n\nb := sign & [ VAL", "types.tdl:3: unexpected end"),
        ("types", "a := sign.\nb := sign & [ VAL n ]", "types.tdl:2: "),
        ("types", "a := sign & [ VAL < n v > ].", "types.tdl:1: expected: comma"),
        ("types", "a := sign & [ VAL. ].", "types.tdl:1: "),
        ("types", '\na := sign & [ VAL "open ].', "types.tdl:2: "),
        ("types", '\na := sign """open.', "types.tdl:2: unterminated docstring"),
        ("types", "a := sign & [ VAL /l n ].", "types.tdl:1: not supported: default"),
        (
            "types",
            f"a := sign & {'[ VAL ' * 2000}n{' ]' * 2000}.",
            "types.tdl:1: .*nested more than 100 levels(?s:.*)--max-nesting",
        ),
        ("types", "a := sing.", 'types.tdl:1: .*unknown supertype "sing"\ndid you mean "sign"'),
        ("types", "a := sign & [ VAL cta ].", 'types.tdl:1: unknown type "cta"'),
        ("types", "a := sign & [ VAL.CTA n ].", 'types.tdl:1: unknown feature "CTA"'),
        ("types", "a := *top* & [ CAT n ].", "tdl:.: CAT is introduced by both"),
        ("types", "a :+ [ F n ].", 'types.tdl:1: there is no type "a" to add to'),
        ("types", "a := b.\nb := a.", "types.tdl:2: a type cannot be its own subtype"),
        ("types", "a := *top* & [ F a ].", 'types.tdl:1: every "a" would contain another'),
        ("types", "a := sign & [ VAL #x & < #x > ].", "types.tdl:1: .*contains itself"),
        ("types", 'a := "text".', "types.tdl:1: "),
        ("types", "a := [ F n ] & < n >.", "tdl:.: "),
        ("types", ':include "absent".', "types.tdl:1: there is no file absent.tdl"),
        ("types", ':include "top".', "types.tdl:1: top.tdl includes itself"),
        ("types", ":end :type.", "types.tdl:1: "),
        ("types", "a := *top*.\0", "types.tdl: this is not a text file"),
        ("lexicon", "x := sing.", 'lexicon.tdl:1: .*unknown type "sing"'),
        ("lexicon", "x := sign.", 'lexicon.tdl:1: "x" has no string at STEM'),
        ("lexicon", 'x := "x".', "lexicon.tdl:1: "),
        ("lexicon", "x := sign & [ CAT n & v ].", 'lexicon.tdl:1: "x" is not well-formed'),
        ("lexicon", "x := sign & [ VAL #x & < #x > ].", "lexicon.tdl:1: .*contains itself"),
        ("lexicon", "x :+ [ CAT n ].", 'lexicon.tdl:1: there is no instance "x"'),
        ("rules", "r := sign.", 'rules.tdl:1: the rule "r" needs daughters'),
        ("rules", 'r := sign & [ ARGS < "x" > ].', "rules.tdl:1: "),
        ("lexical", "r := sign & [ ARGS < sign, sign > ].", "lexical.tdl:1: .*one daughter"),
        ("lexical", "r := %suffix sign.", "lexical.tdl:1: %suffix has no pattern"),
        ("lexical", "%(letter-set (c))", "lexical.tdl:1: invalid letter-set"),
        ("types", "a := *top*.^" + "b := a. " * 9, "types.tdl:1:12: .*opens a regular expression"),
        ("others", "", 'config.tdl: there is no root condition "root"'),
        ("others", 'root := #x & string & [ FIRST "x" ].', "others.tdl:1: "),
        ("config", "orth-path STEM.", "config.tdl:4:11: "),
        ("config", "orth-path := STEM", "config.tdl:4:"),
        ("config", 'preprocessor := "no.rpp".', "config.tdl:4:1: there is no file no.rpp"),
    ],
    ids=lambda value: value[:30],
)
def test_faults_are_reported_with_their_place(write, file, text, message):
    with pytest.raises(UnigramError, match=message):
        unigram.load(write(**{file: text}))


def test_the_cache_notices_a_change_in_the_second_include_of_a_line(write):
    assert "new" not in unigram.load(write()).types
    assert "new" in unigram.load(write(types="new := *top*.")).types


def test_a_faulty_preprocessor(parser):
    with pytest.raises(UnigramError, match=r"t\.rpp:1: faulty regular expression"):
        parser(config='preprocessor := "t.rpp".', files={"t.rpp": ":[ \n"}).parse("kim")


def test_a_folder_without_a_grammar(tmp_path):
    with pytest.raises(InputError, match="holds no grammar"):
        unigram.load(tmp_path)


@pytest.mark.parametrize("file", ["rules", "lexical"])
@pytest.mark.parametrize("config", ["", "deleted-daughters := ARGS."])
@pytest.mark.parametrize("value", ["#v", "< #v >"])
def test_a_rule_that_feeds_itself_is_stopped_and_named(parser, file, config, value):
    rule = f"loop := sign & [ CAT n, VAL {value}, ARGS < [ CAT n, VAL #v ] > ]."
    forest = parser(config=config, others="root := sign.", **{file: rule}).parse("kim")
    assert f"{file}.tdl:1" in " ".join(forest.notes)


def test_a_word_with_too_many_analyses(parser):
    rules = [f"r{n} := %suffix (* {'s' * n}) sign & [ ARGS < sign > ]." for n in (1, 2, 3)]
    forest = parser(lexical="\n".join(rules)).parse("kim run" + "s" * 40)
    assert forest.status == "limit"
    assert "taken apart" in forest.notes[0]


def test_without_pydelphin_the_message_says_how_to_get_it(write):
    folder = write()
    assert count(folder) == 1
    code = (
        "import runpy, sys; sys.modules['delphin'] = None;"
        "runpy.run_module('unigram', run_name='__main__')"
    )
    command = [sys.executable, "-c", code, "parse", "-g", str(folder), "kim run"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode
    assert "pip install pydelphin" in done.stderr
    assert "Traceback" not in done.stderr
