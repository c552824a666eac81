"""What real files of Word and LibreOffice hold, their comments, and those that are refused."""

import io
import shutil
import subprocess
import zipfile

import docx
import pytest
from docx.oxml import parse_xml

import unigram
from unigram.api import _german

SPACES = (
    'xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main" '
    'xmlns:mc="http://schemas.openxmlformats.org/markup-compatibility/2006" '
    'xmlns:m="http://schemas.openxmlformats.org/officeDocument/2006/math"'
)
needs_pandoc = pytest.mark.skipif(not shutil.which("pandoc"), reason="pandoc is not installed")


def run(text, properties=""):
    return f'<w:r><w:rPr>{properties}</w:rPr><w:t xml:space="preserve">{text}</w:t></w:r>'


def field(instruction, result):
    mark = '<w:r><w:fldChar w:fldCharType="%s"/></w:r>'
    code = f"<w:r><w:instrText>{instruction}</w:instrText></w:r>"
    return mark % "begin" + code + mark % "separate" + result + mark % "end"


def word_file(path, *paragraphs):
    document = docx.Document()
    for each in paragraphs:
        document.element.body.insert(-1, parse_xml(f"<w:p {SPACES}>{each}</w:p>"))
    document.save(path)
    return path


def texts(path):
    records = unigram.process("parse", path, trees=0, grammar=_german())
    return [record["text"].replace("𝑋", "X") for record in records]


def member(path, name):
    with zipfile.ZipFile(path) as archive:
        return archive.read(name).decode()


def test_fields_changes_and_code_in_word(tmp_path):
    path = word_file(
        tmp_path / "a.docx",
        field("TOC \\o", run("Inhalt 1") + run("Mehr 2")),
        run("Siehe ") + field("REF a", run("Bild ") + run("3")) + run(" und ")
        + field('HYPERLINK "a"', run("die Seite")),
        run("Er kommt ") + field("ADDIN ZOTERO_ITEM {}", run("(Roth 2001)")) + run("."),
        "<w:pPr><w:rPr><w:del/></w:rPr></w:pPr>" + run("Der Hund "),
        f"<w:moveFrom>{run('weg')}</w:moveFrom>" + run("weg", "<w:vanish/>") + run("bellt"),
        run("Ruf ") + run("a b", '<w:rFonts w:ascii="Consolas"/>') + run(" mit ") + "<m:oMath/>",
        '<w:pPr><w:pStyle w:val="SourceCode"/></w:pPr>' + run("die hund"),
        "<w:r><w:t>E</w:t><w:noBreakHyphen/><w:t/><w:t>Mail</w:t><w:tab/><w:t>A&amp;B</w:t></w:r>",
    )  # fmt: skip
    expected = ["Siehe X und die Seite", "Er kommt.", "Der Hund bellt", "Ruf X mit X", "E-Mail A&B"]
    assert texts(path) == expected


BOX = f"<w:txbxContent><w:p>{run('Die Hund bellt.')}</w:p></w:txbxContent>"
BOXED = (
    f"<w:r><mc:AlternateContent><mc:Choice><w:drawing>{BOX}</w:drawing></mc:Choice>"
    f"<mc:Fallback><w:pict>{BOX}</w:pict></mc:Fallback></mc:AlternateContent></w:r>"
)


def test_a_text_box_is_reported_once_and_fixed_in_both_its_copies(tmp_path):
    path = word_file(tmp_path / "a.docx", "", run("Es ") + BOXED + run("regnet."))
    assert texts(path) == ["Es regnet.", "Die Hund bellt."]
    (record,) = unigram.fix(path, path)
    assert record["errors"][0]["paragraph"] == 2
    assert member(path, "word/document.xml").count("Der Hund bellt.") == 2


def test_comments_mark_the_wrong_words_and_keep_the_text_and_older_comments(tmp_path):
    document, path = docx.Document(), tmp_path / "a.docx"
    paragraph = document.add_paragraph("Es regnet. D")
    paragraph.add_run("ie Hund bellt. Wir fahren mit die Bahn.").bold = True
    document.add_comment(paragraph.runs[0], "Gut!", author="Lehrerin")
    document.sections[0].header.paragraphs[0].text = "Die Bär schläft."
    document.save(path)
    records = unigram.fix(path, path, comments=True, lang="de")
    assert [each["errors"][0].get("part") for each in records] == [None, None, "header"]
    marked = docx.Document(path)
    assert marked.paragraphs[0].text == paragraph.text
    bold = "".join(each.text for each in marked.paragraphs[0].runs if each.bold)
    assert bold == paragraph.runs[-1].text
    old, first, second, third = marked.comments
    assert (old.text, first.author) == ("Gut!", "unigram")
    assert first.text.startswith("Kongruenz: ") and first.text.endswith("Die → Der")  # noqa: PT018
    assert "header: Die Bär schläft." in third.text
    for comment, words in ((first, "Die"), (second, "die")):
        edge = f'w:commentRange%s[@w:id="{comment.comment_id}"]'
        inside = f"//w:t[preceding::{edge % 'Start'} and following::{edge % 'End'}]/text()"
        assert "".join(marked.element.xpath(inside)) == words


def test_a_document_without_comments_gets_their_part(tmp_path):
    path = word_file(tmp_path / "a.docx", run("Es regnet.") + BOXED)
    unigram.fix(path, path, comments=True)
    assert len(docx.Document(path).comments) == 1
    assert "comment" not in member(path, "word/document.xml").split("txbxContent")[1]


@needs_pandoc
@pytest.mark.parametrize("extension", ["docx", "odt", "tex", "html"])
def test_what_pandoc_writes_is_fixed_so_that_pandoc_reads_it(tmp_path, extension):
    def pandoc(*arguments, text=None):
        done = subprocess.run(["pandoc", *arguments], input=text, capture_output=True, check=True)
        return done.stdout.decode()

    wrong = "# Tiere\n\nD*ie* Hund bellt[^1] bei `die hund`.\n\n[^1]: Er hat zwei Apfel gekauft.\n"
    path, meant = tmp_path / f"a.{extension}", tmp_path / f"b.{extension}"
    pandoc("-o", path, text=wrong.encode())
    pandoc("-o", meant, text=wrong.replace("*ie*", "*er*").replace("Apfel", "Äpfel").encode())
    if extension in ("docx", "odt"):
        records = unigram.fix(path, commented := tmp_path / f"c.{extension}", comments=True)
        assert records[1]["errors"][0]["part"] == "footnote 1"
        assert texts(commented) == texts(path)
    if extension == "docx":
        assert "comment" not in member(commented, "word/footnotes.xml")
        assert pandoc(commented, "--track-changes=all").count("comment-start") == 2
    unigram.fix(path, path)
    assert pandoc(path, "-t", "markdown") == pandoc(meant, "-t", "markdown")


def archive(members):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as packed:
        for name, content in members.items():
            packed.writestr(name, content)
    return file.getvalue()


ENTITIES = '<!DOCTYPE a [<!ENTITY a "aa"><!ENTITY b "&a;&a;">]><a>&b;</a>'
DEEP = f"<w:document {SPACES}>{'<w:sdt>' * 5000}{'</w:sdt>' * 5000}</w:document>"


@pytest.mark.parametrize(
    ("name", "data", "cause"),
    [
        ("a.docx", b"", "empty"),
        ("a.docx", b"Die Hund bellt.", "damaged, or is no .docx"),
        ("a.docx", b"\xd0\xcf\x11\xe0" + bytes(600), "encrypted"),
        ("a.docx", {"a.txt": ""}, "it has no word/document.xml"),
        ("a.docx", {"word/document.xml": "<a><b></a>"}, "document.xml: mismatched tag"),
        ("a.docx", {"word/document.xml": "<a/>"}, "no text document"),
        ("a.docx", {"word/document.xml": ENTITIES}, "XML entities"),
        ("a.docx", {"word/document.xml": " " * 900_000}, "too large"),
        ("a.docx", {"word/document.xml": DEEP}, "nested"),
        ("a.odt", {"content.xml": ENTITIES.encode("utf-16")}, "XML entities"),
        ("a.odt", {"a.png": bytes(11_000_000)}, "would unpack to more than 10 MB"),
        ("a.odt", {"META-INF/manifest.xml": "<a><encryption-data/></a>"}, "encrypted"),
        ("a.ipynb", b'{"cells": [\n}', "a.ipynb:2:1: the notebook is damaged"),
        ("a.ipynb", b'{"worksheets": []}', "format 4"),
        ("a.ipynb", b"[" * 100_000, "nested"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_that_cannot_be_read_is_refused_and_loses_no_other(tmp_path, name, data, cause):
    (tmp_path / name).write_bytes(data if isinstance(data, bytes) else archive(data))
    (tmp_path / "b.md").write_text("Es regnet.")
    found = []
    with unigram.limits(max_megabytes=1), pytest.raises(unigram.UnigramError, match=cause):
        found.extend(unigram.process("analyze", [tmp_path / name, tmp_path / "b.md"]))
    assert [each["word"] for each in found] == ["Es", "regnet"]
