"""Generates from gold MRSs, and counts how often the sentence comes back.

    python benchmarks/generation.py FOLDER [--every N]

FOLDER has one folder for each grammar, with `ace/config.tdl` and a `gold.jsonl` whose lines have a
"sentence" and a list "mrs". Sentences are compared by their letters alone. The fifth sentence of
each meaning, or else the last, is also parsed. Times are CPU seconds to the first sentence.
"""

import argparse
import json
import re
import unicodedata
import warnings
from itertools import islice
from pathlib import Path
from statistics import median
from time import process_time

import unigram
from unigram.workbench import realize


def letters(text):
    return re.sub(r"\W", "", unicodedata.normalize("NFC", text).casefold())


def measure(grammar, parser, item):
    """Whether the sentence came back, whether a generated one parses, and the time."""
    start = process_time()
    try:
        found = realize(grammar, item["mrs"][0], max_length=2 * len(item["sentence"].split()) + 2)
        next(iter(found), None)
        seconds = process_time() - start
        parses = [bool(parser.parse(each)) for each in list(islice(found, 5))[-1:]]
        return letters(item["sentence"]) in map(letters, found), parses, seconds
    except unigram.LimitError:
        return False, [], process_time() - start


def main():
    arguments = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    arguments.add_argument("folder", type=Path)
    arguments.add_argument("--every", type=int, default=1, metavar="N")
    options, results = arguments.parse_args(), []
    warnings.simplefilter("ignore", unigram.UnigramWarning)
    for gold in sorted(options.folder.glob("*/gold.jsonl")):
        grammar = unigram.load(gold.parent / "ace/config.tdl")
        parser, items = unigram.Parser(grammar), gold.read_text("utf-8").strip().split("\n")
        for item in [each for each in map(json.loads, items) if each.get("mrs")][:: options.every]:
            results.append(measure(grammar, parser, item))
            if not results[-1][0]:
                print(f"{gold.parent.name}: {item['sentence']}", flush=True)
    again, parses, seconds = zip(*results, strict=True)
    parsed = [each for some in parses for each in some]
    print(f"generated again: {sum(again)} of {len(again)}; parsed: {sum(parsed)} of {len(parsed)}")
    print(f"first sentence: median {median(seconds):.2f} s, worst {max(seconds):.1f} s")


if __name__ == "__main__":
    main()
