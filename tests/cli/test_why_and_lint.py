"""The commands why and lint: their exit status and their JSON."""

import json

import pytest
from click.testing import CliRunner

import unigram
from unigram.cli import command


def run(*arguments):
    result = CliRunner().invoke(command, arguments, catch_exceptions=False)
    return result.exit_code, result.output


def test_why_prints_a_record_for_each_sentence():
    sentences = ["Mia watches Tom in the tree", "Mia slepes"]
    status, output = run("why", "-g", "attachment", "--format", "json", *sentences)
    ambiguous, failed = map(json.loads, output.splitlines())
    assert (status, len(ambiguous["readings"])) == (1, 2)
    assert failed["unknown_words"]["slepes"][0] == "sleeps"
    assert failed["misses"][0]["wanted"] == "IV"


def test_why_answers_a_question_about_a_span():
    question = ["why", "-g", "attachment", "Mia watches the owl", "--span", "the owl", "--category"]
    assert run(*question, "NP") == (0, '"the owl" is NP.\n')
    assert run(*question, "PP")[0] == 1
    assert run(*question, "Nonsense")[0] == 2


def test_lint(tmp_path):
    path = tmp_path / "faulty.cfg"
    path.write_text("S -> 'a'\nS -> B\n")
    status, output = run("lint", str(path), "--format", "json")
    record = json.loads(output)
    assert (status, record["file"], record["line"], record["kind"]) == (
        1,
        str(path),
        2,
        "undefined",
    )
    assert run("lint", "agreement") == (0, "agreement: no problems found\n")
    assert run("lint")[0] == 2


def test_the_time_for_lint_is_an_option():
    status, output = run("lint", "attachment", "--max-seconds", "1e-9")
    assert (status, "lint takes more than" in output) == (2, True)
    assert run("lint", "attachment", "--max-seconds", "1e6")[0] == 0


@pytest.mark.parametrize("start", ["", "%start S\n"])
@pytest.mark.parametrize("name", ["parse", "check", "why"])
@pytest.mark.parametrize(
    ("rule", "finding"),
    [
        ("S -> NP Vp", "no rule or entry makes Vp; did you mean VP?"),
        ("S -> NP[NUM=n] VP[NUM=?n]", "NUM=n"),
        ("S -> NP[NUM=n] VP[NUM=n]", "needs NP with NUM=n"),
    ],
)
def test_a_typo_in_a_rule_is_named_where_a_parse_fails(tmp_path, start, name, rule, finding):
    path = tmp_path / "g.fcfg"
    path.write_text(f"{start}{rule}\nNP[NUM=sg] -> 'Kim'\nVP[NUM=sg] -> 'sings'")
    output = CliRunner().invoke(command, [name, "-g", str(path), "Kim sings"]).output
    assert finding in output
    assert "%start" not in output


def test_a_sound_grammar_is_not_blamed_for_a_bad_sentence():
    parser = unigram.Parser(unigram.loads("S -> NP VP\nNP -> 'Kim'\nVP -> 'sings'"))
    assert parser.parse("sings Kim").notes == []
