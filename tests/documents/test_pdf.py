"""A PDF's typesetting is undone, and one without readable text is refused."""

import io
import re
import sys
import zlib

import pytest
from reportlab.pdfgen.canvas import Canvas

import unigram
from unigram.api import _german
from unigram.documents import document_of
from unigram.documents.typesetting import Glyph, lines_of


def printed(*pages, **options):
    """Each line is its height, its text, and perhaps its font, size and left edge."""
    canvas = Canvas(file := io.BytesIO(), **options)
    for lines in pages:
        for height, text, *rest in lines:
            font, size, left = (*rest, *("Helvetica", 10, 70)[len(rest) :])
            canvas.setFont(font, size)
            canvas.drawString(left, height, text)
        canvas.showPage()
    canvas.save()
    return file.getvalue()


def passages(data):
    return [each.text for each in document_of("a.pdf", data, "pdf").passages]


def test_a_sentence_goes_on_past_footnotes_and_running_heads(tmp_path):
    first = [(800, "Kapitel Eins"), (740, "Der Ausflug", "Helvetica-Bold", 14)]
    first += [(712, "Wir sehen im Zoo die schönen Frühlings-"), (700, "und Herbstblumen am E-")]
    first += [(688, "Werk. Dann fahren wir ohne Kinder da-"), (100, "Eine Note.", "Helvetica", 8)]
    second = [(800, "Kapitel Eins"), (740, "zu mit die Bahn."), (728, "Es regnet.")]
    data = printed([*first, (50, "- 1 -")], [*second, (50, "- 2 -")])
    assert [" ".join(text.split()) for text in passages(data)] == [
        "Der Ausflug",
        "Wir sehen im Zoo die schönen Frühlings- und Herbstblumen am E-Werk. "
        "Dann fahren wir ohne Kinder dazu mit die Bahn. Es regnet.",
        "Eine Note.",
    ]
    (path := tmp_path / "a.pdf").write_bytes(data)
    (error,) = (
        error
        for each in unigram.process("check", path, grammar=_german())
        for error in each["errors"]
    )
    assert (error["replacements"][0], error["page"]) == ("der", 2)


def test_columns_cells_items_and_code():
    lines = [(700, "Der Satz geht in der"), (688, "nächsten Spalte nach dem")]
    lines += [(760, "Umbruch weiter.", "Helvetica", 10, 320), (600, "eins")]
    lines += [(600, "zwei", "Helvetica", 10, 200), (500, "• Ein Punkt"), (488, "• noch einer")]
    lines += [(400, "die hund", "Courier"), (300, "Inhalt . . . . . . . 3")]
    expected = ["Der Satz geht in der nächsten Spalte nach dem Umbruch weiter.", "eins", "zwei"]
    assert passages(printed(lines)) == [*expected, "Ein Punkt", "noch einer"]
    assert passages(printed([(700, "Alles ist so getippt.", "Courier")])) == [
        "Alles ist so getippt."
    ]


def test_ligatures_separate_accents_and_marks_of_notes():
    places = [("ﬁ", 0), ("x", 5), ("f", 13), ("¨", 18), ("u", 18), ("r", 23)]
    glyphs = [Glyph(text, left, left + 5, 0, 10, "CMR10") for text, left in places]
    (line,) = lines_of([*glyphs, Glyph("1", 28, 31, 4, 7, "CMR7")])
    assert line.text == "fix für"


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: printed([(700, "Text")], encrypt="geheim"), "encrypted"),
        (lambda: printed([]), "scanned"),
        (lambda: printed([(700, "Text")])[:300], "damaged"),
        (lambda: b"Die Hund bellt.", "no PDF"),
        (lambda: b"%PDF-1.4\nstream\n" + zlib.compress(zlib.compress(bytes(2_000_000))), "large"),
    ],
)
def test_refusals(make, cause):
    with unigram.limits(max_megabytes=1), pytest.raises(unigram.UnigramError, match=cause):
        passages(make())


def test_a_pdf_is_not_changed(tmp_path):
    (path := tmp_path / "a.pdf").write_bytes(printed([(700, "Die Hund bellt.")]))
    with pytest.raises(unigram.InputError, match="not changed"):
        unigram.fix(path, tmp_path / "b.pdf")
    assert not (tmp_path / "b.pdf").exists()


def test_the_missing_extra_is_one_line(monkeypatch):
    monkeypatch.setitem(sys.modules, "pdfminer.pdfdocument", None)
    with pytest.raises(unigram.InputError, match=r"\A.*pip install pdfminer.six\Z"):
        passages(b"%PDF-1.4")


@pytest.mark.parametrize("size", [0, 0.01])
def test_letters_without_a_size_stop_nothing(size):
    tiny = [(600, "a", "Helvetica", size), (590, "b", "Helvetica", size)]
    assert "Es regnet." in passages(printed([(700, "Es regnet."), *tiny]))


@pytest.mark.parametrize("height", [float("inf"), float("nan")])
def test_letters_at_no_place_are_left_out(height):
    glyphs = [Glyph("a", 0, 5, 700, 10, "Times"), Glyph("b", 5, 10, height, 10, "Times")]
    assert [line.text for line in lines_of(glyphs)] == ["a"]


@pytest.mark.parametrize(
    ("pattern", "damage", "message"),
    [
        (rb"(?<=\nstream\n).{5}", b"!!!!!", "text is lost on page 1"),
        (rb"(?<=/Contents )\d", b"0", "text is lost on page 1"),
        (rb"(?<=/Kids \[ )\d", b"0", "it has 1 of its 2 pages"),
    ],
)
def test_a_lost_page_is_reported(pattern, damage, message):
    data = printed([(700, "Es regnet.")], [(700, "Es schneit.")])
    with pytest.warns(unigram.UnigramWarning, match=message):
        assert passages(re.sub(pattern, damage, data, count=1)) == ["Es schneit."]


@pytest.mark.filterwarnings("error")
def test_a_blank_page_is_no_damage():
    assert passages(printed([], [(700, "Es schneit.")])) == ["Es schneit."]
