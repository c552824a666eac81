"""How the time and memory of a run grow with the corpus, and what a second process gains.

    python benchmarks/corpus.py DATA

DATA is a folder of .conllu files. Their sentences are shuffled and saved as one text without blank
lines. The small corpus is a tenth of it, so the large one repeats nothing. Each figure comes from
one run of the command, with its start. As a yardstick for two jobs, two separate commands then
check half of the text each, at the same time.
"""

import os
import random
import subprocess
import sys
import tempfile
import time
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


def main(data, folder):
    lines = (line for path in sorted(data.glob("*.conllu")) for line in path.open(encoding="utf-8"))
    sentences = [line.partition("=")[2].lstrip() for line in lines if line.startswith("# text =")]
    random.Random(0).shuffle(sentences)
    tenth = len(sentences) // 10
    parts = {
        "small": sentences[:tenth],
        "large": sentences[: 10 * tenth],
        "even": sentences[: 10 * tenth : 2],
        "odd": sentences[1 : 10 * tenth : 2],
    }
    for name, part in parts.items():
        (folder / name).write_text("".join(part), "utf-8")
    measure(["analyze", "Apfelsaftflasche"])  # Fills the cache.
    print(f"{tenth} and {10 * tenth} sentences")
    for command in ("analyze", "parse", "check"):
        small, large = (
            measure([command, "-i", folder / name, "-o", folder / "one"])
            for name in ("small", "large")
        )
        print(
            f"{command:8} {small[0]:5.1f} s and {large[0]:5.1f} s: {large[0] / small[0]:4.1f} times; "
            f"{small[1]:.0f} MB and {large[1]:.0f} MB: {large[1] / small[1]:.2f} times"
        )
    shared, _ = measure(["check", "-i", folder / "large", "-o", folder / "two", "--jobs", 2])
    if (folder / "one").read_bytes() != (folder / "two").read_bytes():
        sys.exit("two jobs gave another output")
    halves, _ = measure(*(["check", "-i", folder / name] for name in ("even", "odd")))
    print(f"check --jobs 2  {shared:5.1f} s: {large[0] / shared:.2f} times as fast, same output")
    print(f"two commands    {halves:5.1f} s: {large[0] / halves:.2f} times as fast")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(sys.argv[1]), Path(scratch))
