"""Building transducers and looking words up in them, beside foma.

    python benchmarks/fst.py [--runs N] [--only lexicons|cascade]

Needs foma and flookup. The two lexicons have 100,000 German lemmas from the bundled lexicon, once
as a plain list and once as a lexc file with inflection classes. The cascade is `verbs.foma`, with
26 replace rules over a lexicon of feature bundles. Times are CPU seconds, the least of N runs.
foma's are for its whole process; ours leave out starting Python, except on the lines marked so.
A first pass includes all that look-up prepares and learns, and a second pass profits from that.
"""

import argparse
import random
import re
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from unigram import fst
from unigram.base.files import bundled, read_table

SIZE = 100_000
CASCADE = Path(__file__).with_name("verbs.foma")
FORMS, BUNDLES = 20_000, 2_000
"""foma takes so long over a bundle that fewer of them will do."""
CLASSES = {
    "Strong": {"+Sg": "", "+Sg+Gen": "s", "+Pl": "e", "+Pl+Dat": "en"},
    "Weak": {"+Sg": "", "+Pl": "en"},
    "Loan": {"+Sg": "", "+Sg+Gen": "s", "+Pl": "s"},
}


def lemmas(chance):
    tables = (
        bundled("lexicon") / "german" / f"{name}.tsv" for name in ("nouns", "adjectives", "verbs")
    )
    found = {cells[0] for table in tables for _, cells in read_table(table, 20)}
    return sorted(chance.sample(sorted(filter(str.isalpha, found)), SIZE))


def lexc(classes):
    lines = ["Multichar_Symbols +Sg +Pl +Gen +Dat", "LEXICON Root"]
    lines += [f"{lemma} {name} ;" for lemma, name in classes.items()]
    for name, endings in CLASSES.items():
        lines += [f"LEXICON {name}", *(f"{tags}:{end or 0} # ;" for tags, end in endings.items())]
    return "\n".join(lines) + "\n"


def in_process(action):
    start = time.process_time()
    result = action()
    return time.process_time() - start, result


def as_command(*command, text=""):
    def spent():
        return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])

    start = spent()
    done = subprocess.run(command, input=text, capture_output=True, encoding="utf-8", check=True)
    return spent() - start, done.stdout


def look_up(name, function, command, queries):
    """(Our seconds, foma's) for two passes. Also checks that both give the same answers."""
    theirs, answers = as_command(*command, text="\n".join(queries) + "\n")
    first, results = in_process(lambda: list(map(function, queries)))
    ours = {
        f"{word}\t{each}" for word, found in zip(queries, results, strict=True) for each in found
    }
    assert ours == set(filter(None, answers.split("\n"))), "the answers differ"
    del ours, results
    again, _ = in_process(lambda: list(map(function, queries)))
    return {f"{name}, first pass": (first, theirs), f"{name}, second pass": (again, theirs)}


def measure(binary, source, command, build, forms, bundles=()):
    """One run: the machine, and (our seconds, foma's) by task. foma has saved it as `binary`."""
    their_build, log = as_command("foma", "-e", f"{command} {source}", "-s")
    our_build, machine = in_process(build)
    assert machine.state_count == int(re.findall(r"(\d+) states", log)[-1]), "the sizes differ"
    times = {"build": (our_build, their_build)}
    times |= look_up("analyse", machine.analyze, ["flookup", binary], forms)
    if bundles:
        times |= look_up("generate", machine.generate, ["flookup", "-i", binary], bundles)
    if source.suffix == ".lexc":
        text, their_lookup = "\n".join(forms) + "\n", times["analyse, first pass"][1]
        whole, _ = as_command(sys.executable, "-m", "unigram", "fst", "up", source, text=text)
        times["start Python, build, analyse"] = (whole, their_build + their_lookup)
    return repr(machine), times


def report(title, runs, folder, source, command, *arguments):
    binary = folder / "machine.bin"
    as_command("foma", "-e", f"{command} {source}", "-e", f"save stack {binary}", "-s")
    results = [measure(binary, source, command, *arguments) for _ in range(runs)]
    print(f"{title}: {results[0][0]}")
    for task in results[0][1]:
        ours, theirs = (min(times[task][side] for _, times in results) for side in (0, 1))
        print(f"  {task:30}{ours:7.3f} s   foma {theirs:6.3f} s   {ours / theirs:5.2f} times")


def lexicons(runs, folder):
    chance = random.Random(1)
    classes = {lemma: chance.choice(list(CLASSES)) for lemma in lemmas(chance)}
    stems = chance.sample(list(classes), SIZE)
    forms = [stem + chance.choice(list(CLASSES[classes[stem]].values())) for stem in stems]
    plain, inflected = folder / "words.txt", folder / "words.lexc"
    plain.write_text("\n".join(classes) + "\n", "utf-8")
    inflected.write_text(lexc(classes), "utf-8")

    def word_list():
        return fst.words(plain.read_text("utf-8").split())

    report("word list", runs, folder, plain, "read text", word_list, stems)
    report("lexc", runs, folder, inflected, "read lexc", lambda: fst.load(inflected), forms)


def cascade(runs, folder):
    listing = folder / "pairs.txt"
    as_command("foma", "-e", f"source {CASCADE}", "-e", f"print pairs > {listing}", "-s")
    pairs = sorted(line.split("\t") for line in listing.read_text("utf-8").splitlines())
    bundles, forms = zip(*random.Random(1).sample(pairs, FORMS), strict=True)
    del pairs
    queries = forms, bundles[:BUNDLES]
    report("cascade", runs, folder, CASCADE, "source", lambda: fst.load(CASCADE), *queries)


def main():
    parts = {"lexicons": lexicons, "cascade": cascade}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--only", choices=parts)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        for name in [options.only] if options.only else parts:
            parts[name](options.runs, Path(folder))


if __name__ == "__main__":
    main()
