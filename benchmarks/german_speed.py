"""CPU time of `parse --format conllu` and of `check`, beside another installation and spaCy.

    python benchmarks/german_speed.py DATA [--other COMMAND] [--spacy PYTHON] [--every N]

DATA has pud.conllu and learners-dev.tsv. COMMAND is another unigram, such as an earlier release.
PYTHON has spaCy and its model de_core_news_md. Each command's time includes its start, with a
filled cache; spaCy's does not. Install the wheel to measure the compiled core.

A shared machine's speed drifts, so this unigram runs again and again while the other runs once, and
its mean counts. Start the script with `taskset -c 0`, so that the two take turns on one core.
"""

import argparse
import gc
import os
import re
import statistics
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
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
    with tempfile.TemporaryFile() as text, tempfile.TemporaryFile() as output:
        text.write("\n".join(sentences).encode())
        text.seek(0)
        process = subprocess.Popen(command, stdin=text, stdout=output)
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode not in (0, 1):
            sys.exit(f"{command} failed")
        output.seek(0)
        return usage.ru_utime + usage.ru_stime, output.read()


def compare(name, arguments, sentences, other):
    commands = [[sys.executable, "-m", "unigram"], *([[other]] if other else [])]
    for command in commands:
        run([*command, "analyze", "Druckerwartung"], [])
    ours, *theirs = ([*command, *arguments, "--lines"] for command in commands)
    with ThreadPoolExecutor(1) as thread:
        rivals = [thread.submit(run, command, sentences) for command in theirs]
        seconds = [run(ours, sentences)[0]]
        while not all(each.done() for each in rivals):
            seconds.append(run(ours, sentences)[0])
    rate = len(sentences) / statistics.mean(seconds)
    rates = [len(sentences) / each.result()[0] for each in rivals]
    beside = "".join(f"; the other {each:.1f}, ratio {rate / each:.2f}" for each in rates)
    print(f"{name}: {rate:.1f} sentences a second{beside}", flush=True)


def spread(name, work, sentences):
    """A pause of the garbage collector is not the fault of the sentence that it falls into."""
    work("Die Druckerwartung bellen vieleicht.")  # This reads the lexicon and the models.
    seconds = []
    gc.disable()
    for sentence in sentences:
        start = time.process_time()
        work(sentence)
        seconds.append(time.process_time() - start)
    gc.enable()
    median, slowest = statistics.median(seconds), max(seconds)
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
