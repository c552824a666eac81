"""The same prose gives the same errors in every format, and a correction changes nothing else.

Each maker writes paragraphs in one format, with random markup within sentences and words, and with
wrong German in the places that are not prose.
"""

import io
import random
import re
import zipfile
from functools import cache

import docx
import nbformat
import pytest
from docx.oxml import parse_xml
from reportlab.lib.styles import ParagraphStyle
from reportlab.platypus import Paragraph, SimpleDocTemplate

import unigram
from unigram.api import _german
from unigram.checker import Finding
from unigram.documents import document_of, format_of, sentences_in

CORRECT = [
    "Der Bär schläft unter dem großen Baum.",
    "Wir fahren mit der Straßenbahn.",
    "Ich weiß, dass er kommt.",
    "Die Ärztin öffnet die Tür.",
    "Die Hunde bellen laut.",
    "Er hat zwei Äpfel gekauft.",
]
PLANTED = [("Der", "Die"), ("der", "die"), (",", ""), ("die", "dem"), ("en l", "t l"), ("Ä", "A")]
WRONG = [sentence.replace(*change) for sentence, change in zip(CORRECT, PLANTED, strict=True)]
DECOY = "Das Katze miaut."
W = 'xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main"'


def pieces(text, rng):
    """The text cut at random places, each piece with whether it may be emphasised."""
    cuts = sorted(rng.sample(range(1, len(text)), len(text) // 6))
    for n, (start, end) in enumerate(zip([0, *cuts], [*cuts, len(text)], strict=True)):
        piece = text[start:end]
        yield piece, n % 2 and piece[0].isalpha() and piece[-1].isalpha()


def written(text, rng, wrappers, spellings):
    def spelt(piece):
        return "".join(rng.choice([letter, *spellings.get(letter, ())]) for letter in piece)

    return "".join(
        rng.choice(wrappers) % spelt(piece) if is_marked else spelt(piece)
        for piece, is_marked in pieces(text, rng)
    )


ENTITIES = {"ä": ["&auml;", "&#228;"], "ö": ["&#xf6;"], "ß": ["&szlig;"], "Ä": ["&Auml;"]}


def markdown_text(paragraphs, rng):
    blocks = [f"---\ntitle: {DECOY}\n---"]
    for text in paragraphs:
        wrappers = ["*%s*", "**%s**", f'[%s](http://a.de/die-Hund "{DECOY}")', "<u>%s</u>"]
        text = written(text, rng, wrappers, {})
        text = re.sub(r"(?<=\w)[äöß](?=\w)", lambda m: rng.choice([m[0], *ENTITIES[m[0]]]), text)
        first, rest = rng.choice([("", ""), ("> ", "> "), ("1. ", "   "), ("## ", None)])
        if rest is not None:
            text = re.sub(
                r"(?<=\w) (?=\w+ [^\"])", lambda _, r=rest: rng.choice([" ", f"\n{r}"]), text
            )
        blocks += [
            first + text,
            rng.choice([f"```\n{DECOY}\n```", f"<!-- {DECOY} -->", "$$\nx\n$$"]),
        ]
    return "\n\n".join(blocks) + "\n"


def saved(text, rng):
    text = text.replace("\n", rng.choice(["\n", "\r\n"]))
    return text.encode(rng.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))


def markdown(paragraphs, rng):
    return saved(markdown_text(paragraphs, rng), rng)


def notebook(paragraphs, rng):
    cells = []
    for text in paragraphs:
        cells += [nbformat.v4.new_code_cell(f"# {DECOY}"), nbformat.v4.new_raw_cell(DECOY)]
        cells.append(nbformat.v4.new_markdown_cell(markdown_text([text], rng)))
    cells = nbformat.v4.new_notebook(cells=cells)
    return nbformat.writes(cells, ensure_ascii=rng.random() < 0.5).encode()


def latex(paragraphs, rng):
    spellings = {"ä": ['"a', '\\"a', '\\"{a}', '{\\"a}'], "ö": ['"o'], "Ä": ['"A', '\\"A']}
    spellings |= {"ß": ["\\ss{}", "{\\ss}", '"s'], " ": ["~", f" % {DECOY}\n  ", " ", " "]}
    spellings |= {"n": ["n\\-", "n\\index{die Hund}", *"nnn"]}
    wrappers = ["\\emph{%s}", "{\\bfseries{}%s}", "\\href{http://a.de/%%20}{%s}"]
    blocks = [f"\\documentclass{{article}}\n\\newcommand{{\\x}}{{{DECOY}}}\n\\begin{{document}}"]
    for text in paragraphs:
        block = rng.choice(["%s", "\\section*{%s}", "\\begin{itemize}\\item %s\\end{itemize}"])
        blocks.append(block % written(text, rng, wrappers, spellings))
        blocks.append(rng.choice([f"\\begin{{verbatim}}{{{DECOY}\\end{{verbatim}}", "\\[ a b \\]"]))
    return saved("\n\n".join([*blocks, "\\end{document}", DECOY]), rng)


def web_page(paragraphs, rng):
    spellings = {**ENTITIES, " ": ["\n  ", "&nbsp;", f" <!-- {DECOY} -->"], "n": ["n&shy;", "n"]}
    wrappers = ["<em>%s</em>", f'<a href="x" title="a > {DECOY}">%s</a>', "<SPAN class=a>%s</SPAN>"]
    blocks = [f"<!DOCTYPE html><script>a < b; '{DECOY}'</script>"]
    for text in paragraphs:
        block = rng.choice(["<p>%s", "<h2>%s</h2>", "<table><tr><td>%s</table>"])
        blocks += [block % written(text, rng, wrappers, spellings), f"<pre>{DECOY}</pre>"]
    return saved("\n".join(blocks), rng)


def word(paragraphs, rng):
    document, file = docx.Document(), io.BytesIO()
    for text in paragraphs:
        in_table = rng.random() < 0.3
        paragraph = (document.add_table(1, 1).cell(0, 0) if in_table else document).add_paragraph()
        for piece, is_marked in pieces(text, rng):
            run = paragraph.add_run(piece)
            run.bold = is_marked
            between = rng.choice(
                [
                    f'<w:proofErr {W} w:type="spellStart"/>',
                    f'<w:del {W} w:id="1"><w:r><w:delText>{DECOY}</w:delText></w:r></w:del>',
                    f"<w:r {W}><w:softHyphen/></w:r>",
                    f'<w:ins {W} w:id="2"/>',
                ]
            )
            paragraph._p.append(element := parse_xml(between))
            if "w:ins" in between:
                element.append(run._r)
    document.save(file)
    return file.getvalue()


def open_document(paragraphs, rng):
    note = f"<office:annotation><text:p>{DECOY}</text:p></office:annotation>"
    wrappers = ['<text:span text:style-name="T1">%s</text:span>', f"<text:a>%s</text:a>{note}"]
    spellings = {"ä": ["&#228;"], " ": ["<text:s/>", "\n  "], "n": ["n<text:soft-page-break/>"]}
    blocks = ["<text:p>%s</text:p>", "<text:list><text:h>%s</text:h></text:list>"]
    body = "".join(rng.choice(blocks) % written(t, rng, wrappers, spellings) for t in paragraphs)
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "text")
    )
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.text")
        content = (
            f"<office:document-content {spaces}><office:body><office:text><text:tracked-changes>"
            f"<text:p>{DECOY}</text:p></text:tracked-changes>{body}</office:text></office:body>"
            "</office:document-content>"
        )
        archive.writestr("content.xml", content, zipfile.ZIP_DEFLATED)
    return file.getvalue()


def pdf(paragraphs, rng):
    style = ParagraphStyle("", spaceAfter=8, alignment=rng.choice([0, 4]))
    story = [Paragraph(written(text, rng, ["<i>%s</i>"], {}), style) for text in paragraphs]
    file = io.BytesIO()
    SimpleDocTemplate(file, pagesize=(rng.randrange(320, 500), 210)).build(story)
    return file.getvalue()


MAKERS = {"md": markdown, "tex": latex, "html": web_page, "ipynb": notebook, "docx": word}
MAKERS |= {"odt": open_document, "pdf": pdf}
WRITABLE = [extension for extension in MAKERS if extension != "pdf"]


def made(extension, seed, share_of_errors):
    rng = random.Random(seed)
    sentences = [
        wrong if rng.random() < share_of_errors else correct
        for correct, wrong in rng.sample(list(zip(CORRECT, WRONG, strict=True)), 5)
    ]
    paragraphs = [" ".join(sentences[:3]), sentences[3], sentences[4]]
    return sentences, MAKERS[extension](paragraphs, rng)


def read(extension, data):
    document = document_of(f"a.{extension}", data, format_of(f"a.{extension}"))
    return document, [each for passage in document.passages for each in sentences_in(passage)]


def texts(extension, data):
    return [" ".join(each.text.split()) for each in read(extension, data)[1]]


@cache
def plain_errors(sentence):
    return [(e.start, e.end, e.kind, e.replacements) for e in unigram.check(sentence).errors]


def test_the_planted_errors_are_found_in_plain_text():
    assert [unigram.check(each).corrected() for each in WRONG] == CORRECT
    assert not any(map(plain_errors, CORRECT))


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("extension", MAKERS)
def test_the_same_prose_gives_the_same_errors(tmp_path, extension, seed):
    sentences, data = made(extension, seed, 0.7)
    (path := tmp_path / f"a.{extension}").write_bytes(data)
    records = list(unigram.process("check", path, grammar=_german()))
    keys = ("start", "end", "kind", "replacements")
    found = [[tuple(map(error.get, keys)) for error in each["errors"]] for each in records]
    assert found == list(map(plain_errors, sentences))
    if extension in ("md", "tex", "html", "ipynb"):
        lines = read(extension, data)[0].source.splitlines()
        for text, error in ((r["text"], e) for r in records for e in r["errors"]):
            assert lines[error["line"] - 1][error["column"] - 1] == text[error["start"]]


@pytest.mark.parametrize("extension", WRITABLE)
def test_fixing_a_correct_document_gives_the_same_bytes(tmp_path, extension):
    for seed in range(2):
        (path := tmp_path / f"a.{extension}").write_bytes(data := made(extension, seed, 0)[1])
        assert unigram.fix(path, tmp_path / "new") == []
        assert (tmp_path / "new").read_bytes() == data


def markup(extension, data):
    """The source without its prose, and the other members of an archive."""
    document, sentences = read(extension, data)
    prose = {
        n for s in sentences for a, b in zip(s.starts, s.ends, strict=True) for n in range(a, b)
    }
    rest = "".join(letter for n, letter in enumerate(document.source) if n not in prose)
    if document.is_text:
        return rest, document.codec
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        changed = ("word/document.xml", "content.xml")
        members = [
            (each.filename, each.compress_type, each.filename in changed or archive.read(each))
            for each in archive.infolist()
        ]
    return rest, members


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("extension", WRITABLE)
def test_a_fix_mends_the_prose_and_leaves_the_markup(tmp_path, extension, seed):
    sentences, data = made(extension, seed, 1)
    (path := tmp_path / f"a.{extension}").write_bytes(data)
    assert len(unigram.fix(path, path)) == len(sentences)
    assert texts(extension, path.read_bytes()) == [CORRECT[WRONG.index(s)] for s in sentences]
    assert markup(extension, path.read_bytes()) == markup(extension, data)


def any_change(text, rng):
    """A change of each kind that the checker proposes, as a span and its replacement."""
    words = list(re.finditer(r"\w+", text))
    n = rng.randrange(1, len(words) - 2)
    one, two = words[n : n + 2]
    between = text[one.end() : two.start()]
    return rng.choice(
        [
            (
                *one.span(),
                rng.choice(["größer", "ä", one[0] + "en", one[0][:-1], "Ü" + one[0][1:]]),
            ),
            (*one.span(), one[0] + (", ja," if between == " " else "s")),
            (*one.span(), f"für {one[0]}"),
            (*one.span(), f"{one[0]} a&b<c{{d_e%f#g$h*i"),
            (one.start(), two.start() if between == " " else one.end() - 1, ""),
            (one.start(), two.end(), two[0] + between + one[0]),
        ]
    )


@pytest.mark.parametrize("extension", WRITABLE)
def test_any_replacement_reads_back_as_it_was_meant(extension):
    for seed in range(6 if extension == "docx" else 40):
        rng, (expected, data) = random.Random(seed), made(extension, seed, 0)
        document, sentences = read(extension, data)
        assert [each.text for each in sentences] == expected, seed
        expected, mistakes = [], []
        for each in sentences:
            if len(each.text.split()) > 3:
                start, end, new = any_change(each.text, rng)
                mistakes.append((each, Finding(start, end, "", "", [new])))
                expected.append(each.text[:start] + new + each.text[end:])
        result = read(extension, document.corrected(mistakes))[0]
        found = " ".join(each.text for each in result.passages)
        assert found.split() == " ".join(expected).split(), seed


@pytest.mark.parametrize("extension", MAKERS)
def test_a_damaged_document_is_read_or_refused(extension):
    data, rng = made(extension, 0, 0)[1], random.Random(0)
    outcomes = set()
    for _ in range(25):
        at = rng.randrange(len(data))
        junk = rng.choice([b"", b"{", b"<", b"\\", b"$", b"[", b"\xff\xfe", b"9", b"\0"])
        try:
            read(extension, data[:at] + junk + data[at + rng.choice([0, 2, 40, 10**6]) :])
            outcomes.add("read")
        except unigram.UnigramError as error:
            outcomes.add(error.file)
    assert outcomes <= {"read", f"a.{extension}"}
