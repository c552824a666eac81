import json
import subprocess
import sys

import pytest
from click.testing import CliRunner

from unigram.cli import command


def run(*arguments, stdin=None):
    return CliRunner().invoke(command, [str(each) for each in arguments], input=stdin)


def records(*arguments, stdin=None):
    result = run(*arguments, "--format", "json", stdin=stdin)
    return [json.loads(line) for line in result.stdout.splitlines()]


@pytest.fixture
def catalan(tmp_path):
    path = tmp_path / "my grammar.cfg"
    path.write_text("S -> S S | 'a' | '('\n")
    return path


def test_parse_shows_a_tree_with_features_and_compound_parts():
    result = run("parse", "Der Mann repariert die alte Reiseschreibmaschine.")
    assert result.exit_code == 0
    assert "N[CASE=acc, NUM=sing, GEN=fem]  Reiseschreibmaschine" in result.stdout
    assert "reise+schreib+maschine" in result.stdout


def test_check_marks_the_clash_and_gives_the_right_form():
    result = run("check", "Die Hund bellt.")
    lines = result.stdout.splitlines()
    assert result.exit_code == 1
    assert lines[:3] == [
        "Die Hund bellt.",
        "^^^ ~~~~",
        'agreement: "Die" is feminine or plural, but "Hund" is masculine singular',
    ]
    assert "german/noun_phrase.fcfg:" in lines[3]
    assert lines[4] == "  try   Der Hund bellt."


def test_analyze_gives_both_splits():
    (record,) = records("analyze", "Druckerwartung")
    splits = {tuple(analysis["split"]) for analysis in record["analyses"]}
    assert {("Drucker", "wartung"), ("Druck", "erwartung")} <= splits
    assert record["analyses"][0]["features"]["Gender"] == "Fem"


@pytest.mark.parametrize(
    "word", ["Kindern", "Arbeitszimmer", "ARBEITSZIMMER", "arbeitszimmer", "im"]
)
def test_the_parts_spell_the_word(word):
    (record,) = records("analyze", word)
    spelt = {"".join(p["form"] + p["link"] for p in each["parts"]) for each in record["analyses"]}
    assert spelt == {word}


def test_a_compounds_parts_have_their_lemmas():
    (analysis, *_) = records("analyze", "Haustür")[0]["analyses"]
    assert analysis["parts"][0] == {"form": "Haus", "lemma": "Haus", "pos": "NOUN", "link": ""}


def test_a_record_stays_on_one_line():
    assert [r["text"] for r in records("check", "Es\u2028regnet.")] == ["Es\u2028regnet."]


def test_a_files_name_as_an_argument_is_pointed_out(catalan):
    assert "write -g before it" in run("check", catalan).stderr


def test_text_is_split_into_sentences_unless_lines_are():
    text = "Der Hund bellt. Die Katze\nschläft.\n\n"
    assert [r["verdict"] for r in records("check", stdin=text)] == ["ok", "ok"]
    lines = [r["text"] for r in records("check", "--lines", stdin=text)]
    assert lines == ["Der Hund bellt. Die Katze", "schläft."]


def test_tokenized_input_is_split_at_blanks_only():
    (record,) = records("parse", "--tokenized", "--lines", "Der Hund bellt.")
    assert record["tokens"] == ["Der", "Hund", "bellt."]


def test_n_limits_the_trees_but_not_the_count(catalan):
    for shown in (0, 2):
        (record,) = records("parse", "-g", catalan, "-n", shown, "a a a a")
        assert (record["readings"], len(record["trees"])) == (5, shown)


def test_one_bad_sentence_loses_no_other_result(catalan):
    text = "a\na b\n" + "a " * 30 + "\n( a"
    found = records("parse", "-g", catalan, "--max-edges", 500, stdin=text)
    assert [r["status"] for r in found] == ["parsed", "unknown-word", "limit", "parsed"]
    assert "500 edges" in found[2]["notes"][0]
    assert found[3]["trees"][0]["brackets"] == "(S (S -LRB-) (S a))"


@pytest.mark.parametrize(
    ("arguments", "status"),
    [
        (["check", "Der Hund bellt."], 0),
        (["check", "The dog barks."], 0),
        (["parse", "Die Hund bellt."], 1),
        (["analyze", "Xqzzy"], 1),
        (["parse", "-n", "-1", "Hund"], 2),
    ],
)
def test_exit_status(arguments, status):
    assert run(*arguments).exit_code == status


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["parse", "-g", "germn", "x"], 'did you mean "german"?'),
        (["check", "-i", "missing.txt"], "missing.txt: cannot read the file"),
        (["parse", "--rules", "application", "x"], "only a categorial grammar"),
        (["parse", "-g", "auto", "--rules", "raisin", "x"], 'unknown rule "raisin"'),
    ],
)
def test_bad_usage_is_explained(arguments, message):
    result = run(*arguments)
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_is_read_as_it_was_saved(tmp_path, encoding):
    path = tmp_path / "text.txt"
    path.write_bytes("Die Käse schmeckt.\r\nDer Bär schläft.\r\n".encode(encoding))
    found = records("check", "-i", path)
    assert [(r["text"], r["verdict"]) for r in found] == [
        ("Die Käse schmeckt.", "error"),
        ("Der Bär schläft.", "ok"),
    ]


def test_markup_in_the_input_stays_text():
    assert "[bold]Hund[/bold]" in run("check", "Der [bold]Hund[/bold] bellt.").stdout


def test_a_model_gives_each_meaning_its_value():
    found = records("parse", "-g", "igel", "--model", "igel", "Johann singt", "jeder Igel singt")
    assert [r["trees"][0]["value"] for r in found] == [True, False]


def test_categorial_rules_and_derivations_are_chosen_by_options():
    sentence = "Johann kauft Herbie"
    (normal,) = records("parse", "-g", "auto", sentence)
    (everything,) = records("parse", "-g", "auto", "--all-derivations", sentence)
    (applied,) = records(
        "parse", "-g", "auto", "--all-derivations", "--rules", "application", sentence
    )
    assert normal["readings"] == applied["readings"] == 1 < everything["readings"]


def test_a_check_imports_no_heavy_library():
    program = (
        "import sys, unigram; unigram.check('Die Hund bellt.');"
        "print({'nltk', 'networkx'} & set(sys.modules))"
    )
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert done.stdout.strip() == "set()"


def test_fix_changes_nothing_but_the_errors(tmp_path):
    path = tmp_path / "letter.txt"
    text = "  Die Hund  bellt.\r\n\r\nDer Bär schläft.\tWir fahren mit die Bahn."
    path.write_bytes(text.encode())
    expected = text.replace("Die", "Der").replace("die", "der").encode()
    result = run("check", "--fix", "-i", path)
    assert (result.stdout_bytes, result.exit_code) == (expected, 1)


def test_fix_keeps_the_blanks_between_given_tokens():
    result = run("check", "--fix", "--tokenized", "--lines", stdin=" Wir  sehen   der Hund .\n")
    assert result.stdout == " Wir  sehen   den Hund .\n"


def test_fix_prints_no_json():
    assert run("check", "--fix", "--format", "json", "Er kommt.").exit_code == 2


def test_an_error_in_a_file_has_its_line_and_column(tmp_path):
    path = tmp_path / "letter.txt"
    path.write_bytes("Der Bär schläft.\r\n\r\nEs regnet. Wir fahren\r\nmit die Bahn.".encode())
    assert f"{path}:4:5: case: " in run("check", "-i", path).stdout
    (error,) = records("check", "-i", path)[-1]["errors"]
    assert (error["file"], error["line"], error["column"]) == (str(path), 4, 5)


def test_messages_come_in_german():
    lines = run("check", "--lang", "de", "Wir fahren mit die Bahn.").stdout.splitlines()
    assert (
        lines[2] == "Kasus: „die Bahn“ ist Nominativ oder Akkusativ, aber „mit“ verlangt den Dativ"
    )
    assert lines[4] == "  besser  Wir fahren mit der Bahn."


def test_a_lexicon_file_adds_words(tmp_path):
    path = tmp_path / "words.tsv"
    path.write_text("nouns\tBlorf\tm\ts\t~e\t3\n")
    assert (
        run("check", "--fix", "--lexicon", path, "Die Blorf bellt.").stdout == "Der Blorf bellt.\n"
    )


def test_conllu_works_for_any_grammar(catalan):
    result = run("parse", "-g", catalan, "--format", "conllu", "a a", "a b")
    rows = [line.split("\t") for line in result.stdout.splitlines() if line[:1].isdigit()]
    assert [(row[1], row[6]) for row in rows] == [("a", "0"), ("a", "1"), ("a", "0"), ("b", "1")]


def test_conllu_has_fragments_at_a_limit():
    text = "Der alte Mann gibt dem Kind den roten Ball."
    output = run("parse", "--format", "conllu", "--max-edges", 40, text).stdout
    assert "# status = limit" in output
    assert [line.split("\t")[1] for line in output.splitlines()[4:-1]] == [*text[:-1].split(), "."]
