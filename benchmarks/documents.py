"""How faithfully and how fast documents are read that other programs wrote.

    python benchmarks/documents.py TREEBANK.conllu

The treebank's sentences become a text with headings and emphasis, which pandoc writes in each
format. pdflatex sets it in two columns, and LibreOffice prints the Word file. A sentence counts if
it is read just as in plain text, apart from white space and the shape of quotation marks.
"""

import random
import re
import subprocess
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

from unigram.documents import format_of, read_document, sentences_in, sentences_of

PLAIN_MARKS = str.maketrans("„“”’‘", '"""\'\'')
PREAMBLE = r"""\documentclass[twocolumn,twoside]{article}
\usepackage[ngerman]{babel}\pagestyle{headings}\sloppy
\providecommand{\hypertarget}[2]{#2}
\begin{document}\shorthandoff{"}
"""


def comparable(sentences):
    return Counter(" ".join(each.text.translate(PLAIN_MARKS).split()) for each in sentences)


def as_markdown(paragraphs):
    rng, blocks = random.Random(0), []
    for number, text in enumerate(paragraphs):
        text = re.sub(r"[!-/:-@\[-`{-~]", r"\\\g<0>", text)
        text = re.sub(r"(?<= )\w+(?= )", lambda m: rng.choice(["%s"] * 9 + ["*%s*"]) % m[0], text)
        blocks += ["# Aus aller Welt"] * (number % 10 == 0) + [text]
    return "\n\n".join(blocks)


def make_files(folder, markdown):
    def run(command):
        subprocess.run(command.split(), cwd=folder, capture_output=True, check=False)

    (folder / "text.md").write_text(markdown, "utf-8")
    for extension in ("tex", "html", "ipynb", "docx", "odt"):
        run(f"pandoc -f markdown-smart text.md -o text.{extension}")
    body = (folder / "text.tex").read_text("utf-8")
    (folder / "pdflatex.tex").write_text(f"{PREAMBLE}{body}\\end{{document}}", "utf-8")
    run("pdflatex -interaction=batchmode pdflatex.tex")
    run("soffice --headless --convert-to pdf text.docx")
    return [*sorted(folder.glob("text.*")), *folder.glob("pdflatex.pdf")]


def main(treebank):
    texts = re.findall(r"(?m)^# text = (.*)", Path(treebank).read_text("utf-8"))
    paragraphs = [" ".join(texts[n : n + 5]) for n in range(0, len(texts), 5)]
    expected = comparable(sentences_of("\n\n".join(paragraphs)))
    with tempfile.TemporaryDirectory() as folder:
        for path in make_files(Path(folder), as_markdown(paragraphs)):
            start = time.process_time()
            document = read_document(str(path), format_of(str(path)))
            seconds = time.process_time() - start
            found = comparable(s for each in document.passages for s in sentences_in(each))
            same = (found & expected).total()
            print(f"{path.name:14}{same:6,} of {expected.total():,} sentences {seconds:6.2f} s")


if __name__ == "__main__":
    main(sys.argv[1])
