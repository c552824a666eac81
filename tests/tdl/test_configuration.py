"""ACE's configurations, the LKB's scripts, and files as old grammars have them."""

import warnings

import pytest

import unigram
from unigram.base.errors import NotationError, UnigramWarning

pytestmark = pytest.mark.filterwarnings("error::unigram.errors.UnigramWarning")

RAVEN = 'raven := noun-lexeme & [ ORTH <! "raven" !> ].'


def count(source, sentence="kim run"):
    return unigram.Parser(unigram.load(source)).parse(sentence).count()


def warnings_of(source):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        unigram.load(source)
    return [str(each.message) for each in caught]


def test_unquoted_paths_included_configurations_and_blocks_of_types(write, tmp_path):
    (tmp_path / "ace").mkdir()
    files = {
        "ace/config.tdl": ':begin :config. :include "common". :end :config.\n'
        ':begin :type. :include "../more". :end :type.',
        "ace/common.tdl": "grammar-top := ../top.tdl. ; note\nirregular-forms := ../a ../b.tab.",
        "a": "ran past run",
        "b.tab": "rin past run",
        "more.tdl": "more := *top*.",
    }
    folder = write(files=files, lexical="past := sign & [ CAT v, ARGS < [ CAT v ] > ].")
    assert [count(folder, f"kim {verb}") for verb in ("ran", "rin")] == [1, 1]
    assert "more" in unigram.load(folder).types


def test_a_slip_after_the_last_full_stop(write):
    (warning,) = warnings_of(write(config="preprocessor := a.rpp.x\n", files={"a.rpp": ""}))
    assert '"x" stands after the last full stop' in warning


def test_a_link_that_was_saved_as_text_is_followed(write):
    folder = write(types="real.tdl", files={"real.tdl": "one := *top*."})
    assert "one" in unigram.load(folder).types
    (folder / "real.tdl").write_text("two := *top*.")
    assert "two" in unigram.load(folder).types


def test_a_missing_file_of_instances_does_not_keep_the_types_from_loading(write):
    folder = write()
    (folder / "lexicon.tdl").unlink()
    assert "sign" in unigram.load_types(folder)
    (warning,) = warnings_of(folder)
    assert "there is no file lexicon.tdl; it is left out" in warning


def test_a_stale_configuration_gives_way_to_the_script(birds):
    script = birds(("config.tdl", 'grammar-top := "gone.tdl".'))
    with pytest.warns(UnigramWarning, match="gone.tdl, so the grammar is loaded through"):
        assert count(script.parent, "the owl hops") == 1


@pytest.mark.parametrize(
    "definition",
    [
        'a := sign & "doc" [ CAT n ].',
        'a := sign "two\nlines" & [ CAT n ].',
        'a := sign & "doc" & [ CAT n ].',
        'a := "doc" [ CAT n ] & sign.',
        'a := sign & [ CAT n ] & "doc".',
        'a := sign & [ CAT n ].\na :+ "doc".',
        'a := sign.\na :+ "doc" [ CAT n ].',
        "a := sign & [ CAT n, ; last\n ], status: lex-entry.",
        "l'a := sign & [ CAT n ].\na := l'a.",
    ],
)
def test_older_syntax(write, definition):
    lexicon = 'kim := a & [ STEM < "kim" > ].\nrun := sign & [ STEM < "run" >, CAT v ].'
    folder = write(types=definition, lexicon=lexicon)
    assert [count(folder, each) for each in ("kim run", "kim kim")] == [1, 0]
    with pytest.raises(unigram.UnigramError) as caught:
        unigram.load(write(types=f"{definition}\nb := gone."))
    assert caught.value.line == definition.count("\n") + 2


def test_a_file_may_name_its_encoding_as_for_emacs(write):
    folder = write()
    text = ';;; -*- coding: euc-jp -*-\ninu := sign & [ STEM < "犬" >, CAT s ].'
    (folder / "lexicon.tdl").write_bytes(text.encode("euc-jp"))
    assert count(folder, "犬") == 1


@pytest.mark.parametrize("daughters", ["*top*, *top*", "#x, #x", "[ ], sign"])
def test_daughters_of_no_particular_type(write, daughters):
    folder = write(rules=f"r := sign & [ CAT s, ARGS < {daughters} > ].")
    assert [count(folder, "kim kim") for _ in ("cold", "cached")] == [1, 1]


@pytest.mark.parametrize(
    ("form", "is_loaded"),
    [
        ("#+:lkb {}", True),
        ("#-:lkb {}", False),
        ("#+:x {}", False),
        ("#-(or :x :y) {}", True),
        ("#+(and :mrs (not :x)) {}", True),
        ("(push :x *features*) #+x {}", True),
        ("#+:x #+:y (a) (b) {}", True),
        ("#| #| nested |# {} |#", False),
        ("(setf x nil) (when x {})", False),
        ("(unless nil (time (progn {})))", True),
        ("(if (and (boundp '*lexdb-params*) *lexdb-params*) (load-lexdb-from-script) {})", True),
    ],
)
@pytest.mark.filterwarnings("ignore:.*left out. the setting x")
def test_conditions_in_a_script(birds, form, is_loaded):
    call = (
        '(read-tdl-lex-file-aux (list #+:never "no.tdl" (lkb-pathname (this-directory) "r.tdl")))'
    )
    script = birds(("script", form.format(call)), ("r.tdl", RAVEN))
    assert count(script, "the raven hops") == is_loaded


def test_a_script_may_load_another(birds):
    script = birds(
        ("script", '#+:ravens (read-tdl-lex-file-aux (merge-pathnames "r.tdl" (this-directory)))'),
        ("script-more", '(push :ravens *features*) (lkb-load-lisp (this-directory) "script")'),
        ("r.tdl", RAVEN),
    )
    assert count(script.with_name("script-more"), "the raven hops") == 1
    with script.open("a") as file:
        file.write('(load "script")')
    with pytest.raises(NotationError, match="includes itself"):
        unigram.load(script)


def test_what_is_not_honoured_is_named_once(birds):
    script = birds(
        ("user-fns.lsp", r"(defun my-hook (x) (char= x #\() #'car) (defun my-hook () '|a (b|)"),
        ("script", "(frobnicate) (frobnicate) (setf *odd* 1) (setf *odd* 2 *chart-limit* 9)"),
    )
    found = warnings_of(script)
    assert sorted(each.rpartition(": ")[2] for each in found) == [
        "the function frobnicate",
        "the function my-hook",
        "the setting *odd*",
    ]


@pytest.mark.parametrize("fault", ["x := noun-lexeme & [ HEAD sg ].", "x := [ ORTH < a b > ]."])
def test_the_lkb_goes_on_after_a_faulty_entry(birds, fault):
    script = birds(("lexicon.tdl", f"{fault}\n{RAVEN}"))
    with pytest.warns(UnigramWarning, match="lexicon.tdl:12: .*left out"):
        assert count(script, "the raven fed the owl") == 1


def test_in_a_large_lexicon_an_entry_is_expanded_when_it_is_looked_up(write, monkeypatch):
    monkeypatch.setattr("unigram.tdl.reading.LARGE_LEXICON", 2)
    lexicon = """
    kim := sign & [ STEM < "Kim" >, CAT n ].  bad := sign & [ STEM < "bad" >, CAT n & v ].
    run := verb.  go := sign & [ STEM < "go", "on" >, CAT v ]."""
    types = 'verb := sign & [ STEM < "run" >, CAT v ].'
    parser = unigram.Parser(unigram.load(write(lexicon=lexicon, types=types)))
    assert [parser.parse(each).count() for each in ("kim run", "kim go on")] == [1, 1]
    with pytest.warns(UnigramWarning, match='lexicon.tdl:2: "bad" is not well-formed'):
        assert parser.parse("bad run").status == "unknown-word"
    assert parser.parse("bad run").status == "unknown-word"
