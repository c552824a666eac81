"""Times TDL grammars: loading against PyDelphin's reading of the same files, and parsing.

    python benchmarks/tdl.py FOLDER [LARGE ...]

FOLDER has one folder for each small grammar, with `ace/config.tdl` and a `gold.jsonl` whose lines
have a "sentence". Each LARGE is the folder of a hand-built grammar with a `treebank.jsonl`, whose
lines also name the "grammar" to load; without that file, only its types are loaded. Each grammar
is timed in fresh processes, with an empty cache first, in CPU seconds.
"""

import argparse
import json
import os
import resource
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import median
from time import process_time


def items_of(folder):
    files = [folder / name for name in ("gold.jsonl", "treebank.jsonl") if (folder / name).exists()]
    return [json.loads(line) for file in files for line in file.read_text("utf-8").splitlines()]


def read_with_pydelphin(entry, types_only):
    """The files are first brought into the syntax that it reads, which is not timed."""
    from delphin import tdl

    from unigram.base.typography import Texts
    from unigram.tdl import reading
    from unigram.tdl.loading import read_settings
    from unigram.tdl.old_syntax import modernized
    from unigram.tdl.settings import TYPOGRAPHY, read_source

    texts = Texts(TYPOGRAPHY, None, straightens=False)
    contents = reading.read_files(read_settings(entry, texts).files, texts, types_only)
    seconds = 0.0
    with tempfile.TemporaryDirectory() as folder:
        for file in {each.file for each in contents.definitions}:
            copy = Path(folder) / "copy.tdl"
            copy.write_text(modernized(read_source(Path(file), None), file) + "\n", "utf-8")
            start = process_time()
            for _ in tdl.iterparse(copy):
                pass
            seconds += process_time() - start
    return seconds


def measure(folder, stage):
    import delphin.tdl  # noqa: F401

    import unigram
    import unigram.tdl

    items = items_of(folder)
    entry = folder / (items[0] if items else {}).get("grammar", "ace/config.tdl")
    if stage == "read":
        return {"read": read_with_pydelphin(entry, types_only=not items)}
    start = process_time()
    grammar = unigram.load(entry) if items else unigram.load_types(entry)
    times = {stage: process_time() - start, "items": []}
    times["megabytes"] = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    parser = unigram.Parser(grammar) if items and stage == "cached" else None
    for item in items if parser else ():
        start = process_time()
        next(iter(parser.parse(item["sentence"])), None)
        times["items"].append(process_time() - start)
    return times


def in_fresh_processes(folder):
    row = {}
    with tempfile.TemporaryDirectory() as cache:
        for stage in ("read", "cold", "cached"):
            command = [sys.executable, "-W", "ignore", __file__, folder, "--stage", stage]
            environment = {**os.environ, "UNIGRAM_CACHE_DIR": cache}
            row |= json.loads(subprocess.check_output(command, env=environment))
    print(
        f"{folder.name:48} PyDelphin {row['read']:.2f} s  cold {row['cold']:.2f} s  "
        f"cached {row['cached']:.2f} s, {row['megabytes']:.0f} MB  "
        f"slowest item {max(row['items'], default=0):.2f} s",
        flush=True,
    )
    return row


def main():
    arguments = argparse.ArgumentParser(description=__doc__)
    arguments.add_argument("folder", type=Path)
    arguments.add_argument("large", type=Path, nargs="*")
    arguments.add_argument("--stage", help=argparse.SUPPRESS)
    options = arguments.parse_args()
    if options.stage:
        print(json.dumps(measure(options.folder, options.stage)))
        return
    rows = [in_fresh_processes(gold.parent) for gold in sorted(options.folder.glob("*/gold.jsonl"))]
    for stage in ("cold", "cached"):
        ratios = [row[stage] / row["read"] for row in rows]
        print(f"{stage} load / PyDelphin: median {median(ratios):.2f}, worst {max(ratios):.2f}")
    items = [seconds for row in rows for seconds in row["items"]]
    usual = median(items)
    print(
        f"{len(items):,} items, first tree: median {usual * 1000:.1f} ms, worst {max(items):.2f} s"
    )
    for row in map(in_fresh_processes, options.large):
        print(f"  cached load / PyDelphin: {row['cached'] / row['read']:.2f}")
        if row["items"]:
            first = median(row["items"])
            print(
                f"  first tree: median {first * 1000:.0f} ms, {first / usual:.0f} times the above"
            )


if __name__ == "__main__":
    main()
