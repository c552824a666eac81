"""Times TDL grammars: loading against PyDelphin's reading of the same files, and parsing.

    python benchmarks/tdl.py FOLDER

FOLDER has one folder for each grammar, with `ace/config.tdl` and a `gold.jsonl` whose lines have
a "sentence". Each grammar is timed in fresh processes, with an empty cache first, in CPU seconds.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import median
from time import process_time


def read_with_pydelphin(path):
    from delphin import tdl

    for event, item, _ in tdl.iterparse(path):
        if event == "FileInclude":
            read_with_pydelphin(item.path)


def measure(folder, stage):
    import delphin.tdl  # noqa: F401

    import unigram
    from unigram.tdl.ace import read_ace_config

    config = folder / "ace/config.tdl"
    top = read_ace_config(config.read_text("utf-8"), config).files[0][1]
    start = process_time()
    if stage == "read":
        read_with_pydelphin(top)
        return {"read": process_time() - start}
    grammar = unigram.load(config)
    times = {stage: process_time() - start}
    if stage == "cached":
        parser, times["items"] = unigram.Parser(grammar), []
        for line in (folder / "gold.jsonl").read_text("utf-8").splitlines():
            start = process_time()
            parser.parse(json.loads(line)["sentence"]).count()
            times["items"].append(process_time() - start)
    return times


def in_fresh_processes(folder):
    times = {}
    with tempfile.TemporaryDirectory() as cache:
        for stage in ("read", "cold", "cached"):
            command = [sys.executable, "-W", "ignore", __file__, folder, "--stage", stage]
            environment = {**os.environ, "UNIGRAM_CACHE_DIR": cache}
            times |= json.loads(subprocess.check_output(command, env=environment))
    return times


def main():
    arguments = argparse.ArgumentParser(description=__doc__)
    arguments.add_argument("folder", type=Path)
    arguments.add_argument("--stage", help=argparse.SUPPRESS)
    options = arguments.parse_args()
    if options.stage:
        print(json.dumps(measure(options.folder, options.stage)))
        return
    rows = []
    for gold in sorted(options.folder.glob("*/gold.jsonl")):
        rows.append(row := in_fresh_processes(gold.parent))
        print(
            f"{gold.parent.name:48} PyDelphin {row['read']:.2f} s  cold {row['cold']:.2f} s  "
            f"cached {row['cached']:.2f} s  slowest item {max(row['items']):.2f} s",
            flush=True,
        )
    for stage in ("cold", "cached"):
        ratios = [row[stage] / row["read"] for row in rows]
        print(f"{stage} load / PyDelphin: median {median(ratios):.2f}, worst {max(ratios):.2f}")
    items = [seconds for row in rows for seconds in row["items"]]
    print(f"{len(items):,} items: median {median(items) * 1000:.1f} ms, worst {max(items):.2f} s")


if __name__ == "__main__":
    main()
