"""The processor time and peak memory of every command, at a usual size and at ten times that.

    python benchmarks/growth.py TREEBANK.conllu [WORD...]

Only the cases with one of the words in their name are run. The German cases take the treebank's
sentences. The others make up their input, and the documents have a small grammar, so that reading
and writing them is not hidden by the checker. pandoc writes the documents, and reportlab the PDF.
A run at the smallest size gives the time of the start, which the last ratio leaves out.
"""

import os
import random
import re
import subprocess
import sys
import tempfile
from functools import partial
from itertools import cycle, islice
from pathlib import Path

UNIGRAM = [sys.executable, "-m", "unigram"]
RULES = """S -> NP[NUM=?n] VP[NUM=?n]
NP[NUM=?n] -> 'the' N[NUM=?n] | NP[NUM=?n] 'near' NP
VP[NUM=?n] -> V[NUM=?n] NP
V[NUM=sg] -> 'sees'
V[NUM=pl] -> 'see'
"""
FILES = {
    "g.fcfg": (RULES, "N[NUM=sg] -> '{}'\n"),
    "g.pcfg": ("S -> N [1]\n", "N -> '{0}' [{1}]\n"),
    "g.patr": ("Rule S -> A: <S f> = <A f>.\n", "Word {0}: <cat> = A <f> = {0}.\n"),
    "g.ccg": (":- S, N\n", "{0} => (S\\N[sg])/N {{\\x y.{0}(y,x)}}\n"),
    "g.pl": ("s(X) --> n(X).\n", "n({0}) --> [{0}].\n"),
    "g.lexc": ("LEXICON Root\n", "{0}%+N:{0} # ;\n"),
}
# A process inherits its parent's peak memory, so a small one starts the command.
STARTER = """import resource, subprocess, sys
assert subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL).returncode in (0, 1), sys.argv
usage = resource.getrusage(resource.RUSAGE_CHILDREN)
print(usage.ru_utime + usage.ru_stime, usage.ru_maxrss)"""
CLIENTS = {
    "serve": "servers.answers([' '.join(lines[n : n + 5]) for n in range(0, len(lines), 5)], 2)",
    "lsp": "servers.EDITS = 2; asyncio.run(servers.edits(lines))",
}


def words(count):
    rng = random.Random(0)
    return ["".join(rng.choices("bdfgklmnrt" * 2 + "aeiou" * 4, k=12)) for _ in range(count)]


def written(name, lines):
    Path(name).write_text("".join(lines), "utf-8")
    return name


def grammar(count, name="g.fcfg"):
    head, entry = FILES[name]
    return written(name, [head, *(entry.format(word, 1 / count) for word in words(count))])


def sentences(count):
    """Every tenth has an error."""
    nouns, rng = words(50), random.Random(0)
    for number in range(count):
        a, b, c = rng.choices(nouns, k=3)
        yield f"the {a} near the {b} {'sees' if number % 10 else 'see'} the {c}\n"


def german(treebank, count):
    texts = re.findall(r"(?m)^# text = (.*\n)", treebank.read_text("utf-8"))
    return written("in.txt", islice(cycle(texts), count))


def on_german(arguments, treebank, count):
    return [*UNIGRAM, *arguments.split(), "-i", german(treebank, count)]


def on_sentences(arguments, count):
    return [*UNIGRAM, *arguments.split(), written("in.txt", sentences(count)), "-g", grammar(50)]


def on_grammar(arguments, name, count):
    return [*UNIGRAM, *arguments.split(), grammar(count, name)]


def on_document(arguments, extension, count):
    name, lines = f"in.{extension}", list(sentences(count))
    if extension == "pdf":
        from reportlab.platypus import Paragraph, SimpleDocTemplate, Spacer

        SimpleDocTemplate(name).build(
            [p for each in lines for p in (Paragraph(each), Spacer(0, 9))]
        )
    else:
        source = written("source.md", (each.replace("near", "*near*") + "\n" for each in lines))
        subprocess.run(["pandoc", "--wrap=none", source, "-o", name], check=True)
    return [*UNIGRAM, "check", *arguments.split(), "-g", grammar(50), "-i", name, "-o", "out"]


def types(count):
    lines = (f"%type t{n} = t{2 * n + 1} | t{2 * n + 2}\n" for n in range(count // 2 + 1))
    return [*UNIGRAM, "types", "--descendants", "t1", "-g", written("t.fcfg", lines)]


def tdl(count):
    head = """:begin :type. list := *top*. null := list. cons := list & [ FIRST *top*, REST list ].
        string := *top*. sign := *top* & [ STEM list ]. :end :type.
        :begin :instance. root := sign. :end :instance. :begin :instance :status lex-entry.\n"""
    entries = (f'{each} := sign & [ STEM < "{each}" > ].\n' for each in words(count))
    written("top.tdl", [head, *entries, ":end :instance."])
    settings = 'grammar-top := "top.tdl". orth-path := STEM. parsing-roots := root.'
    return [*UNIGRAM, "parse", words(1)[0], "-g", written("config.tdl", [settings])]


def look_up(count):
    written("stdin", (f"{each}\n" for each in islice(cycle(words(1000)), count)))
    return [*UNIGRAM, "fst", "up", grammar(1000, "g.lexc")]


def client(name, treebank, count):
    code = f"""import asyncio, sys; sys.path.insert(0, {str(Path(__file__).parent)!r})
import servers; lines = open({german(treebank, count)!r}, encoding="utf-8").read().splitlines()
{CLIENTS[name]}"""
    return [sys.executable, "-c", code]


def cases(treebank):
    """Each name, with the usual size, and the function that makes the command for a size."""
    for arguments, size in [
        ("parse --lines", 40),
        ("parse --lines --format conllu", 80),
        ("check --lines", 20),
        ("analyze", 500),
    ]:
        yield f"{arguments}: German sentences", size, partial(on_german, arguments, treebank)
    for name in CLIENTS:
        yield f"{name}: German sentences", 15, partial(client, name, treebank)
    for arguments, size in [("parse -i", 1500), ("parse --format html -i", 400), ("why -i", 2000)]:
        yield f"{arguments[:-3]}: sentences", size, partial(on_sentences, arguments)
    yield "test: sentences", 3000, partial(on_sentences, "test")
    yield (
        "generate: sentences",
        100_000,
        lambda n: [*UNIGRAM, "generate", f"-n{n}", "-g", grammar(50)],
    )
    sizes = {"fcfg": 30_000, "pcfg": 30_000, "patr": 15_000, "ccg": 5000, "pl": 12_000}
    for ending, size in sizes.items():
        yield f"parse: entries of .{ending}", size, partial(on_grammar, "parse a -g", f"g.{ending}")
    yield "parse: entries of .tdl", 15_000, tdl
    yield "lint: entries", 30_000, partial(on_grammar, "lint", "g.fcfg")
    yield "types: types", 4000, types
    yield "fst att: entries of .lexc", 9000, partial(on_grammar, "fst att", "g.lexc")
    yield "fst up: words", 400_000, look_up
    for extension in ("md", "tex", "html", "ipynb", "docx", "odt"):
        yield (
            f"check --fix: paragraphs of .{extension}",
            1000,
            partial(on_document, "--fix", extension),
        )
    for arguments, extension in [("--comments", "docx"), ("--comments", "odt"), ("", "pdf")]:
        name = f"check {arguments}".strip() + f": paragraphs of .{extension}"
        yield name, 1000, partial(on_document, arguments, extension)


def measure(command):
    """The processor seconds of a command with its workers, and the most megabytes of one."""
    with open("stdin", "ab+") as stdin:
        stdin.seek(0)
        printed = subprocess.check_output([sys.executable, "-c", STARTER, *command], stdin=stdin)
    seconds, size = map(float, printed.split())
    return seconds, size / (1e6 if sys.platform == "darwin" else 1e3)


def main(treebank, *wanted):
    treebank = Path(treebank).resolve()
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        measure([*UNIGRAM, "analyze", "Apfelsaftflasche"])  # Fills the cache.
        for name, size, command in cases(treebank):
            if not wanted or any(word in name for word in wanted):
                start, usual, large = (measure(command(n)) for n in (1, size, 10 * size))
                growth = (large[0] - start[0]) / (usual[0] - start[0])
                cells = ["{:.1f} s, {:.0f} MB".format(*each) for each in (usual, large)]
                print(f"| {name} | {size:,} | {' | '.join(cells)} | {growth:.1f} |", flush=True)


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    main(*sys.argv[1:])
