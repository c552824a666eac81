"""A run that is cut off ends quietly, and can be resumed with nothing lost or doubled."""

import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
from click.testing import CliRunner

from unigram.cli import command
from unigram.corpus import jobs

LINES = "".join(f"{'a ' * (n % 7)}{'b' if n == 3 else 'a'}\n" for n in range(40))
PARSE = ["parse", "-g", "g.cfg", "-i", "in.txt"]
on_posix = pytest.mark.skipif(os.name != "posix", reason="needs signals and process groups")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("g.cfg").write_text("S -> S S | 'a'\n")
    Path("in.txt").write_text(LINES)


def run(*arguments):
    return CliRunner().invoke(command, arguments, catch_exceptions=False)


def counted_run(*arguments, stop_at=None, job=jobs.ParseJob):
    """The result of a run that is interrupted before one item, and the items that it began."""
    numbers, original = [], job.__call__

    def call(self, number, item):
        numbers.append(number)
        if number == stop_at:
            raise KeyboardInterrupt
        return original(self, number, item)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(job, "__call__", call)
        return run(*arguments), numbers


@pytest.mark.parametrize("output", ["text", "json", "conllu", "html"])
@pytest.mark.parametrize("stop_at", [1, 20])
def test_a_resumed_run_does_only_the_rest(output, stop_at):
    arguments = [*PARSE, "-n", "1", "--format", output]
    whole = run(*arguments)
    stopped, _ = counted_run(*arguments, "-o", "out", stop_at=stop_at)
    assert (stopped.exit_code, stopped.output) == (130, "")
    with open("out", "ab") as file:
        file.write(b"half a li")
    resumed, numbers = counted_run(*arguments, "-o", "out", "--resume")
    assert numbers == list(range(stop_at, 41))
    assert (Path("out").read_bytes(), resumed.exit_code) == (whole.stdout_bytes, 1)
    assert sorted(os.listdir()) == ["g.cfg", "in.txt", "out"]


@pytest.mark.parametrize("size", [0, 1, 500, 10**6])
@pytest.mark.parametrize("checkpoint", [None, "{", "[]", '{"version": 1, "job": 3}', "stale"])
def test_without_a_fitting_checkpoint_the_result_is_still_whole(size, checkpoint):
    whole = run(*PARSE).stdout_bytes
    counted_run(*PARSE, "-o", "out", stop_at=30)
    Path("out").write_bytes(whole[:size])
    if checkpoint is None:
        os.remove("out.resume")
    elif checkpoint != "stale":
        Path("out.resume").write_text(checkpoint)
    assert run(*PARSE, "-o", "out", "--resume").exit_code == 1
    assert Path("out").read_bytes() == whole


@pytest.mark.parametrize(
    ("name", "text", "more", "message"),
    [
        ("in.txt", "a a\n" + LINES, [], "the input is not the one"),
        ("in.txt", "a\n", [], "the input is not the one"),
        ("g.cfg", "S -> 'a'\n", [], "another grammar"),
        ("in.txt", LINES, ["--format", "json"], "other options"),
        ("out", "My thesis\n", [], "holds something else"),
    ],
)
def test_another_run_is_not_continued(name, text, more, message):
    counted_run(*PARSE, "-o", "out", stop_at=20)
    Path(name).write_text(text)
    before = Path("out").read_bytes()
    result = run(*PARSE, *more, "-o", "out", "--resume")
    assert (result.exit_code, Path("out").read_bytes()) == (2, before)
    assert message in result.stderr


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_corrected_file_keeps_its_encoding(encoding):
    text = "Die Bär schläft.\r\n\r\n\r\n  Es regnet. Wir fahren mit die Bahn.\r\n"
    Path("in.txt").write_bytes(text.encode(encoding))
    arguments = ["check", "--fix", "-i", "in.txt", "-o", "out", "--resume"]
    counted_run(*arguments, stop_at=3, job=jobs.CheckJob)
    run(*arguments)
    expected = text.replace("Die", "Der").replace("die", "der")
    assert Path("out").read_bytes() == expected.encode(encoding)


@pytest.mark.parametrize(
    ("more", "message"),
    [
        (["-o", "in.txt"], "would overwrite"),
        (["-o", "g.cfg"], "would overwrite"),
        (["-o", "no/out"], "cannot write the file"),
        (["--resume"], "needs -o"),
    ],
)
def test_an_unfit_output_is_refused(more, message):
    result = run(*PARSE, *more)
    assert (result.exit_code, Path("in.txt").read_text()) == (2, LINES)
    assert message in result.stderr


def test_an_unreadable_file_loses_no_other():
    Path("one.txt").write_text("a\n")
    Path("binary").write_bytes(b"\0\1\2")
    result = run(*PARSE[:3], "-n", "0", "-i", "one.txt", "binary", "missing", "one.txt")
    assert (result.exit_code, result.stdout) == (2, "a  1 reading\n" * 2)
    assert "binary: this is not a text file" in result.stderr
    assert "missing: cannot read the file" in result.stderr


def test_progress_goes_to_standard_error(monkeypatch):
    # A program that merely imports Jupyter's kernel is no notebook.
    monkeypatch.setitem(sys.modules, "ipykernel", sys)
    result = run(*PARSE, "--progress")
    assert result.stdout == run(*PARSE).stdout
    assert "100%" in result.stderr
    assert "40 sentences" in result.stderr


def start(*arguments, **options):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    program = [sys.executable, "-m", "unigram", *arguments]
    return subprocess.Popen(program, start_new_session=True, **pipes, **options)


@on_posix
@pytest.mark.parametrize("jobs", ["1", "2"])
@pytest.mark.parametrize(("cause", "status"), [("interrupt", 130), ("closed pipe", 141)])
def test_ctrl_c_and_a_closed_pipe_end_quietly(jobs, cause, status):
    Path("in.txt").write_text(LINES * 5000)
    with start(*PARSE, "--jobs", jobs) as process:
        process.stdout.readline()
        if cause == "interrupt":
            os.killpg(process.pid, signal.SIGINT)
            process.stdout.read()
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", status)


@on_posix
def test_a_killed_run_is_resumed_by_another_number_of_jobs():
    Path("in.txt").write_text(LINES * 30)
    arguments = [*PARSE[:3], "--format", "json", "-n", "1", "-o", "out"]
    with start(*arguments, stdin=subprocess.PIPE) as process:
        # The pipe stays open, so the run cannot end by itself.
        for line in (LINES * 30).splitlines(keepends=True):
            process.stdin.write(line.encode())
            process.stdin.flush()
            time.sleep(0.02)
            if Path("out.resume").exists() and json.loads(Path("out.resume").read_text())["items"]:
                break
        process.kill()
    with open("in.txt") as text, start(*arguments, "--resume", "-j", "2", stdin=text) as process:
        assert (process.stderr.read(), process.wait()) == (b"", 1)
    assert Path("out").read_bytes() == run(*PARSE, "--format", "json", "-n", "1").stdout_bytes


@on_posix
def test_a_line_is_answered_before_the_next_arrives():
    with start(*PARSE[:3], "-n", "0", stdin=subprocess.PIPE) as process:
        for line, answer in [(b"a\n", b"a  1 reading\n"), (b"a a a\n", b"a a a  2 readings\n")]:
            process.stdin.write(line)
            process.stdin.flush()
            assert process.stdout.readline() == answer


@pytest.mark.parametrize("more", [["-i", "missing.txt"], ["--resume"]])
def test_a_slip_does_not_cost_an_existing_file(more):
    Path("out").write_text("a text of mine")
    assert run(*PARSE, *more, "-o", "out").exit_code == 2
    assert Path("out").read_text() == "a text of mine"


def test_corrected_files_do_not_run_together():
    Path("in.txt").write_text("Die Hund bellt.")
    assert run("check", "--fix", "-i", "in.txt", "in.txt").stdout == "Der Hund bellt.\n" * 2


def test_a_run_that_the_first_release_began_is_continued():
    arguments = [*PARSE, "-n", "0"]
    Path("out").write_bytes(b"a  1 reading\na a  1 reading\n")
    checkpoint = {
        "version": 1,
        "job": "486a25c2",
        "items": 2,
        "input_checksum": 692308983,
        "size": 28,
        "output_checksum": 3783220512,
        "all_good": True,
    }
    Path("out.resume").write_text(json.dumps(checkpoint))
    resumed, numbers = counted_run(*arguments, "-o", "out", "--resume")
    assert numbers == list(range(3, 41))
    assert "the first 2 results are those of unigram 0.1.0" in resumed.stderr
    assert Path("out").read_bytes() == run(*arguments).stdout_bytes
