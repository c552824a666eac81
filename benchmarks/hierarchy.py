"""Times the questions that one asks of a large type hierarchy, each with its picture as SVG.

    python benchmarks/hierarchy.py GRAMMAR

GRAMMAR is whatever `unigram.load_types` reads. It is loaded with an empty cache, and then again in
a fresh process, which asks each question about 100 random types. Times are CPU seconds.
"""

import argparse
import os
import random
import resource
import subprocess
import sys
import tempfile
from statistics import median
from time import process_time

import unigram
from unigram import explore

SAMPLE = 100


def load(source, stage):
    start = process_time()
    types = unigram.load_types(source)
    print(f"{stage} load of {len(types):,} types: {process_time() - start:.2f} s")
    return types


def ask(types):
    chance, names = random.Random(0), list(types)
    features = list(types.appropriateness.value_type)

    def any_type():
        return types[chance.choice(names)]

    questions = {
        "search by name": lambda: explore.search(types, chance.choice(names)[:4]),
        "search by feature": lambda: explore.search(types, feature=chance.choice(features)),
        "neighbourhood": any_type,
        "constraint": lambda: explore.constraint(any_type()),
        "two types": lambda: explore.unification(any_type(), any_type()),
    }
    for name, question in questions.items():
        times, widths = [], []
        for _ in range(SAMPLE):
            start = process_time()
            svg = question().to_svg()
            times.append(process_time() - start)
            widths.append(int(svg.split('width="')[1].split('"')[0]))
        print(
            f"{name:18} median {median(times):.3f} s  worst {max(times):.3f} s  "
            f"width: median {median(widths):.0f}, worst {max(widths)} pixels"
        )
    print(f"peak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB")


def main():
    arguments = argparse.ArgumentParser(description=__doc__)
    arguments.add_argument("grammar")
    arguments.add_argument("--stage", help=argparse.SUPPRESS)
    options = arguments.parse_args()
    if options.stage:
        types = load(options.grammar, options.stage)
        if options.stage == "cached":
            ask(types)
        return
    with tempfile.TemporaryDirectory() as cache:
        environment = {**os.environ, "UNIGRAM_CACHE_DIR": cache}
        python = [sys.executable, "-W", "ignore"]
        for stage in ("cold", "cached"):
            command = [*python, __file__, options.grammar, "--stage", stage]
            subprocess.run(command, env=environment, check=True)
        before = os.times()
        command = [*python, "-m", "unigram", "types", "-g", options.grammar, "--search", "a"]
        subprocess.run(command, env=environment, check=True, capture_output=True)
        print(f"a whole `unigram types --search`: {sum(os.times()[2:4]) - sum(before[2:4]):.2f} s")


if __name__ == "__main__":
    main()
