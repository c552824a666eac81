import subprocess
import sys
import threading

import pytest
from click.testing import CliRunner
from hypothesis import given, settings
from hypothesis import strategies as st

from unigram.cli import command


def run(*arguments, text=""):
    result = CliRunner().invoke(command, ["fst", *map(str, arguments)], input=text)
    assert isinstance(result.exception, SystemExit | None)
    return result.exit_code, result.stdout, result.stderr


def test_down_prints_a_line_for_each_result():
    assert run("down", "english", text="bus+N+Pl\n") == (
        0,
        "bus+N+Pl\tbuses\nbus+N+Pl\tbusses\n",
        "",
    )


def test_up_marks_a_word_without_analysis():
    status, output, _ = run("up", "english.lexc", "english.twolc", text="flies \r\n\r\nflys")
    assert (status, output) == (1, "flies \tfly+N+Pl\nflys\t+?\n")


def test_weights_and_a_limit(tmp_path):
    (tmp_path / "a.regex").write_text("a:b::2 | a:c::0.5 ;")
    assert run("down", "--weights", "-n", 1, tmp_path / "a.regex", text="a")[1] == "a\tc\t0.5\n"


@pytest.mark.filterwarnings("always")
def test_infinite_results_are_cut_with_a_warning():
    status, output, errors = run("up", "handle", text="handle\n")
    assert (status, output.count("\n")) == (0, 100)
    assert "handle\thandel+e\n" in output
    assert "infinitely many" in errors


def test_a_bad_file_is_status_2(tmp_path):
    (tmp_path / "a.lexc").write_text("LEXICON Root\ncat #\n")
    status, output, errors = run("down", tmp_path / "a.lexc")
    assert (status, output) == (2, "")
    assert "a.lexc:2:6: " in errors
    assert run("down")[0] == run("table", "arabic")[0] == 2
    assert "more than 2 states" in run("down", "--max-states", 2, "handle")[2]


def test_rules_are_inspected(tmp_path):
    assert run("table", "schifffahrt", "triple f")[1].startswith('"triple f"\n')
    assert run("why", "handle", "handel+e", "handle")[:2] == (0, "the rules allow this pair\n")
    assert run("why", "handle", "handel+t", "handlt")[0] == 1
    assert run("conflicts", "handle")[:2] == (0, "no conflicts\n")
    (tmp_path / "a.twolc").write_text('Rules "one" a:b <= _ ; "two" a:c <= c _ ;')
    assert run("conflicts", tmp_path / "a.twolc")[0] == 1
    assert run("conflicts", "--resolve", tmp_path / "a.twolc")[0] == 0


def test_att_output_loads_again(tmp_path):
    (tmp_path / "a.att").write_text(run("att", "hungarian")[1], "utf-8")
    assert run("up", tmp_path / "a.att", text="tóval")[1] == "tóval\ttó+Ins\n"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_input_as_people_save_it(encoding):
    text = "\r\ntó\u00adval\u00a0\r\n \r\ntóval".encode(encoding)
    status, output, _ = run("up", "hungarian", text=text)
    assert (status, output) == (0, "tó\u00adval\u00a0\ttó+Ins\ntóval\ttó+Ins\n")


def test_the_encoding_of_the_input_does_not_spoil_the_files(tmp_path):
    (tmp_path / "a.regex").write_text("ä -> e ;", "utf-8")
    text = "bär\n\n".encode("cp850")
    assert run("down", "--encoding", "cp850", tmp_path / "a.regex", text=text)[1] == "bär\tber\n"


def test_a_line_past_a_limit_is_reported_and_the_others_are_answered():
    status, output, errors = run("up", "english", text=f"mice\n{'a' * 600_000}\nmouses\n")
    assert (status, output) == (2, "mice\tmouse+N+Pl\nmouses\t+?\n")
    assert errors.startswith("<stdin>:2: ")
    assert "--max-letters" in errors
    assert run("up", "--max-letters", 2000, "english", text="a" * 2000)[0] == 1


def test_the_limit_on_files_can_be_changed(tmp_path):
    (tmp_path / "a.regex").write_text("a ;" + " " * 2000)
    assert "--max-megabytes" in run("att", "--max-megabytes", 0.001, tmp_path / "a.regex")[2]


def test_each_line_is_answered_before_the_next_is_sent():
    arguments = [sys.executable, "-m", "unigram", "fst", "up", "english"]
    with subprocess.Popen(arguments, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        deadline = threading.Timer(60, process.kill)
        deadline.start()
        process.stdin.write(b"mice\n")
        process.stdin.flush()
        answer = process.stdout.readline()
        deadline.cancel()
    assert answer.split() == [b"mice", b"mouse+N+Pl"]


@settings(derandomize=True, max_examples=40, deadline=None)
@given(st.binary(max_size=12) | st.text("af\r\n\t \u0308\u00ad\u2028+", max_size=8))
def test_any_input_gives_results_or_a_message(data):
    status, _, errors = run("down", "schifffahrt", text=data)
    assert (status == 2) == bool(errors)


def test_the_time_for_compiling_is_an_option():
    status, _, error = run("up", "english", "--max-seconds", "1e-10", text="flies")
    assert status == 2
    assert "compiling takes more than 1e-09 s" in error
    assert "--max-seconds" in error
    assert run("up", "english", "--max-seconds", "1e6", text="flies")[0] == 0
