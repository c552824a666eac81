"""CPU time of `parse --format conllu` and of `check`, beside another installation and spaCy.

    python benchmarks/german_speed.py DATA [--other COMMAND] [--spacy PYTHON] [--every N]

DATA has pud.conllu and learners-dev.tsv. COMMAND is another unigram, such as an earlier release.
PYTHON has spaCy and its model de_core_news_md. Each command's time includes its start, with a
filled cache; spaCy's does not. Install the wheel to measure the compiled core.
"""

import argparse
import re
import resource
import statistics
import subprocess
import sys
import time
from pathlib import Path

import unigram

SPACY = """
import sys, time, spacy
parse, lines = spacy.load("de_core_news_md"), sys.stdin.read().splitlines()
start = time.process_time()
for line in lines:
    parse(line)
print(len(lines) / (time.process_time() - start))
"""


def run(command, sentences):
    """The command's CPU seconds, and its output."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    done = subprocess.run(command, input="\n".join(sentences).encode(), capture_output=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    if done.returncode not in (0, 1) or not done.stdout:
        sys.exit(done.stderr.decode())
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime, done.stdout


def compare(name, arguments, sentences, other):
    rates = []
    for command in filter(None, ([sys.executable, "-m", "unigram"], other and [other])):
        run([*command, "analyze", "Druckerwartung"], [])
        rates.append(len(sentences) / run([*command, *arguments, "--lines"], sentences)[0])
    beside = f"; the other {rates[1]:.1f}, ratio {rates[0] / rates[1]:.2f}" if other else ""
    print(f"{name}: {rates[0]:.1f} sentences a second{beside}", flush=True)


def spread(name, work, sentences):
    seconds = []
    for sentence in sentences:
        start = time.process_time()
        work(sentence)
        seconds.append(time.process_time() - start)
    # The first sentences also read the lexicon and the models.
    median, slowest = statistics.median(seconds), max(seconds[5:])
    print(f"{name}: median {median * 1000:.1f} ms, slowest {slowest / median:.0f} times that")


def main():
    arguments = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    arguments.add_argument("data", type=Path)
    arguments.add_argument("--other", metavar="COMMAND")
    arguments.add_argument("--spacy", metavar="PYTHON")
    arguments.add_argument("--every", type=int, default=3, help="of the learners' sentences (3)")
    options = arguments.parse_args()
    news = re.findall(r"(?m)^# text = (.*)", (options.data / "pud.conllu").read_text("utf-8"))
    blocks = (options.data / "learners-dev.tsv").read_text("utf-8").strip().split("\n\n")
    spaced = (" ".join(re.findall(r"(?m)^[^\t]+", block)) for block in blocks[:: options.every])
    learners = [re.sub(r" ([,.?!;:)])", r"\1", each) for each in spaced]
    compare("parse, PUD", ["parse", "--format", "conllu"], news, options.other)
    compare("check, PUD", ["check"], news, options.other)
    compare("check, learners", ["check"], learners, options.other)
    if options.spacy:
        print(f"spaCy, PUD: {float(run([options.spacy, '-c', SPACY], news)[1]):.1f} a second")
    parser = unigram.Parser(unigram.load("german"))
    spread("parse, PUD", unigram.conllu, news)
    spread("check, PUD", parser.check, news)


if __name__ == "__main__":
    main()
