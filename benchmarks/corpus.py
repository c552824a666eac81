"""How the time and memory of a run grow with the corpus, and what a second process gains.

    python benchmarks/corpus.py DATA [growth|jobs]

DATA is a folder of .conllu files, whose sentences are shuffled into files of one sentence a line.
The small corpus has each once, and the large one ten times. That is more than a parser's caches
hold, so a repeated sentence is no easier. A shared machine's speed drifts, so the small one runs
again and again beside the large one, and its mean counts. Times include the command's start. One
job and two jobs check all sentences twice over. As a yardstick for the machine, two separate
commands then check them once each, at the same time.
"""

import os
import random
import re
import statistics
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path


def start(*arguments):
    command = [sys.executable, "-m", "unigram", *map(str, arguments), "--format", "json"]
    return subprocess.Popen(command, stdout=subprocess.DEVNULL)


def measure(*commands):
    """The wall seconds of some commands that run side by side, and the most megabytes of one."""
    began, megabytes = time.perf_counter(), 0
    for process in [start(*arguments) for arguments in commands]:
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode not in (0, 1):
            sys.exit(f"{process.args} failed")
        megabytes = max(megabytes, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3))
    return time.perf_counter() - began, megabytes


def corpus(path, sentences, size):
    shuffle, text = random.Random(size).sample, []
    while len(text) < size:
        text += shuffle(sentences, len(sentences))
    path.write_text("".join(text[:size]), "utf-8")
    return path


def growth(sentences, folder):
    size = len(sentences)
    files = (
        corpus(folder / "small", sentences, size),
        corpus(folder / "large", sentences, 10 * size),
    )
    print(f"{size:,} and {10 * size:,} sentences")
    for command in (["analyze"], ["check", "--lines"]):
        with ThreadPoolExecutor(1) as thread:
            large_run, runs = thread.submit(measure, [*command, "-i", files[1]]), []
            while not large_run.done():
                runs.append(measure([*command, "-i", files[0]]))
        long, large = large_run.result()
        # The last small run had the machine to itself for a while.
        short, small = map(statistics.mean, zip(*runs[:-1] or runs, strict=True))
        print(f"  {command[0]:8}{short:.1f} s and {long:.1f} s: {long / short:.1f} times", end="; ")
        print(f"{small:.0f} MB and {large:.0f} MB: {large / small:.2f} times")


def second_job(sentences, folder):
    half = corpus(folder / "half", sentences, len(sentences))
    check = ["check", "--lines", "-i", corpus(folder / "whole", sentences, 2 * len(sentences))]
    one, two = (measure([*check, "-o", folder / n, "--jobs", n])[0] for n in "12")
    if (folder / "1").read_bytes() != (folder / "2").read_bytes():
        sys.exit("two jobs gave another output than one")
    apart, _ = measure(*[["check", "--lines", "-i", half]] * 2)
    print(f"{2 * len(sentences):,} sentences take {one:.1f} s")
    print(f"  two jobs      {two:.1f} s: {one / two:.2f} times as fast, with the same output")
    print(f"  two commands  {apart:.1f} s: {one / apart:.2f} times as fast")


def main(data, part=""):
    texts = (path.read_text("utf-8") for path in sorted(Path(data).glob("*.conllu")))
    sentences = [line for text in texts for line in re.findall(r"(?m)^# text = (.*\n)", text)]
    measure(["analyze", "Apfelsaftflasche"])  # Fills the cache.
    with tempfile.TemporaryDirectory() as folder:
        if part != "jobs":
            growth(sentences, Path(folder))
        if part != "growth":
            second_job(sentences, Path(folder))


if __name__ == "__main__":
    if sys.argv[2:] not in ([], ["growth"], ["jobs"]) or len(sys.argv) < 2:
        sys.exit(__doc__)
    main(*sys.argv[1:])
