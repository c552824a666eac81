"""The commands why and lint: their exit status and their JSON."""

import json

from click.testing import CliRunner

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
