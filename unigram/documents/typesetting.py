"""Undoing typesetting: from letters on pages back to words, lines and paragraphs.

Running heads, page numbers and the marks of footnotes go. Ligatures, separate accents and words
that were broken at the end of a line are read as they were written. Lengths are in points.
"""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise, zip_longest
from typing import NamedTuple

from unigram.documents.passages import Passage
from unigram.documents.prose import Prose
from unigram.german import analyze_word, german_tagger
from unigram.german.text import OPAQUE

_WORD_GAP, _CELL_GAP = 0.15, 2.0
"""In the size of the font."""
_SMALLER = 0.93
_LEAST_SIZE, _OFF_ANY_PAGE = 0.1, 1e9
_PARAGRAPH_GAP = 1.25
"""In the usual distance between lines."""
_ACCENTS = {"¨": "\u0308", "´": "\u0301", "`": "\u0300", "ˆ": "\u0302", "˜": "\u0303"}
_ACCENTS |= {"¯": "\u0304", "ˇ": "\u030c", "˚": "\u030a"}
_LIGATURES = {code: unicodedata.normalize("NFKC", chr(code)) for code in range(0xFB00, 0xFB07)}
_FORMULA_FONT = re.compile(r"CM(?:MI|SY|EX)|MS[AB]M|Math|MT-?Extra")
_CODE_FONT = re.compile(r"Courier|Consolas|Menlo|Mono(?!type)|CMTT|SFTT|NimbusMon|Typewriter")
_BOLD_FONT = re.compile(r"Bold|CMBX|SFBX|SFSX|-Medi|Black")
_CODE = "\ue000"
"""Stands for a letter in a typewriter font, until it is known whether the whole text has one."""
_NOT_PROSE = re.compile(
    rf"\w{{0,40}}\ufffd\w*|{_CODE}+"
    rf"|(?:\d{{1,9}} ?[=+<>(] ?)?{OPAQUE}(?:[\d =+<>()\[\]]*{OPAQUE}|\d| ?[=+<>] ?\d+)*"
)
_BULLET = re.compile(r"[•◦▪‣●■∙·\uf0a7\uf0b7\ufffd] ?")
_NUMBERED = re.compile(r"(?:[–-]|\(?(?:\d{1,2}|[a-z])[.)]) ")
_LEADERS = re.compile(r"(?:\. ?){5}\d* ?\w*$")
_PAGE_NUMBER = re.compile(r"(?i)[-–— ]*(?:seite )?(?:\d+|[ivxl]+)(?: ?(?:von|/) ?\d+)?[-–— ]*")


class Glyph(NamedTuple):
    text: str
    left: float
    right: float
    baseline: float
    size: float
    font: str


@dataclass
class PrintedLine:
    """A line, or one cell's part of it."""

    text: str
    masked: str
    """The text with a mark in place of each letter of code."""
    left: float
    right: float
    baseline: float
    size: float
    is_bold: bool


def lines_of(glyphs: Iterable[Glyph]) -> list[PrintedLine]:
    rows: list[list[Glyph]] = []
    size = 0.0
    for glyph in glyphs:
        lengths = glyph.left, glyph.right, glyph.baseline, glyph.size
        if not all(abs(each) < _OFF_ANY_PAGE for each in lengths):
            continue
        if not glyph.text.strip() and not rows:
            continue
        size = max(size, glyph.size)
        if rows and _goes_on(rows[-1][-1], glyph, size):
            rows[-1].append(glyph)
        elif glyph.text.strip():
            rows.append([glyph])
            size = glyph.size
    lines = (_line(cell) for row in rows for cell in _cells(row))
    return [line for line in lines if line.text]


def _cells(row: list[Glyph]) -> list[list[Glyph]]:
    """A row is cut where a gap is far wider than its narrowest blank, as between two columns."""
    inked = [n for n, glyph in enumerate(row) if glyph.text.strip()]
    gaps = {b: (row[b].left - row[a].right) / max(row[a].size, 1) for a, b in pairwise(inked)}
    blank = min((gap for gap in gaps.values() if gap > 1.5 * _WORD_GAP), default=0)
    cuts = [n for n, gap in gaps.items() if gap > max(1.1, 3 * blank) and row[n - 1].text != ","]
    return [row[start:end] for start, end in pairwise([0, *cuts, len(row)])]


def _goes_on(last: Glyph, glyph: Glyph, size: float) -> bool:
    is_level = abs(glyph.baseline - last.baseline) < 0.7 * size
    return is_level and -1.5 * size < glyph.left - last.right < _CELL_GAP * size


def _line(glyphs: list[Glyph]) -> PrintedLine:
    size, baseline = Counter((round(g.size, 1), g.baseline) for g in glyphs).most_common(1)[0][0]
    size = max(size, _LEAST_SIZE)
    text, masked, accent, right = "", "", "", glyphs[0].left
    for glyph, following in zip_longest(glyphs, glyphs[1:]):
        letters = "\ufffd" if glyph.text.startswith("(cid:") else glyph.text.translate(_LIGATURES)
        if glyph.left - right > _WORD_GAP * size or letters.isspace():
            blank = " " * (text[-1:] != " ")
            text, masked = text + blank, masked + blank
        right = max(right, glyph.right)
        if letters == "”" and glyph.baseline < baseline - 0.3 * size:
            letters = "„"  # TeX's first fonts lack this mark, so it lowers the other one.
        is_mark = glyph.size < _SMALLER * size and glyph.baseline > baseline + 0.15 * size
        if letters in _ACCENTS and following and following.left < glyph.right - 0.1 * size:
            accent = _ACCENTS[letters]
        elif letters.strip() and not (is_mark and not letters.isalpha()):
            if accent:
                letters = unicodedata.normalize("NFC", letters.replace("ı", "i") + accent)
                accent = ""
            letters = (
                OPAQUE if _FORMULA_FONT.search(glyph.font) and letters not in "•·" else letters
            )
            text += letters
            masked += _CODE * len(letters) if _CODE_FONT.search(glyph.font) else letters
    is_bold = all(_BOLD_FONT.search(glyph.font) for glyph in glyphs if glyph.text.isalpha())
    return PrintedLine(text.strip(), masked.strip(), glyphs[0].left, right, baseline, size, is_bold)


def read_pages(pages: list[list[PrintedLine]]) -> tuple[str, list[int], list[Passage]]:
    """The text of the lines, the offset at which each page begins in it, and the passages."""
    everything = [line for lines in pages for line in lines]
    sizes: Counter[float] = Counter()
    for line in everything:
        sizes[line.size] += len(line.text)
    code = sum(line.masked.count(_CODE) for line in everything)
    if 3 * code < 2 * sum(len(line.text.replace(" ", "")) for line in everything):
        for line in everything:
            line.text = line.masked
    size = sizes.most_common(1)[0][0] if sizes else 1.0
    steps = Counter(
        round((a.baseline - b.baseline) / size, 1)
        for a, b in pairwise(everything)
        if a.size == b.size == size < a.baseline - b.baseline + 0.1 * size
        if a.text[-1] not in ".!?:"
    )
    pitch = min(steps.most_common(1)[0][0], 2.4) if steps else 1.2
    pages = list(_without_running_heads(pages, pitch * size))
    source = "".join(f"{line.text}\n" for lines in pages for line in lines)
    flow, starts = _Flow(Prose(source), size, pitch), []
    for lines in pages:
        starts.append(flow.position)
        flow.read(lines)
    return source, starts, flow.finish()


def _without_running_heads(
    pages: list[list[PrintedLine]], pitch: float
) -> Iterator[list[PrintedLine]]:
    """A head stands apart at a page's edge, and recurs there, or holds a number that counts on."""

    def signs(number: int, row: list[PrintedLine]) -> set[tuple[int, str | int]]:
        text, height = " ".join(line.text for line in row), round(row[0].baseline / 3)
        counts = {(height, int(n) - number) for n in re.findall(r"^\d{1,4}\b|\b\d{1,4}$", text)}
        is_sentence = re.search(r"[^\W\d]{3}[.!?]$", text) and len(pages) < 3
        return set() if is_sentence else {(height, re.sub(r"\d+", "0", text)), *counts}

    edges = [list(_edge_rows(lines, pitch)) for lines in pages]
    seen = Counter(s for n, rows in enumerate(edges) for row in rows for s in signs(n, row))
    for number, (lines, rows) in enumerate(zip(pages, edges, strict=True)):
        heads = {
            id(line)
            for row in rows
            if any(seen[sign] > 1 for sign in signs(number, row))
            or any(_PAGE_NUMBER.fullmatch(line.text) for line in row)
            if not _is_title(row, lines)
            for line in row
        }
        yield [line for line in lines if id(line) not in heads]


def _is_title(row: list[PrintedLine], lines: list[PrintedLine]) -> bool:
    return row[0].size * _SMALLER**2 > sorted(line.size for line in lines)[len(lines) // 2]


def _edge_rows(lines: list[PrintedLine], pitch: float) -> Iterator[list[PrintedLine]]:
    """The highest and the lowest row or two, if a gap parts them from the others."""
    by_height = defaultdict(list)
    for line in lines:
        by_height[round(line.baseline)].append(line)
    heights = sorted(by_height)
    for order in (heights, heights[::-1]):
        gaps = [abs(a - b) > 1.5 * pitch for a, b in pairwise(order[:3])]
        count = gaps.index(True) + 1 if True in gaps else 0
        rows = [by_height[height] for height in order[:count]]
        # Two rows may also be the end of a paragraph.
        yield from (row for row in rows if count == 1 or row[-1].text[-1] not in ".,-")


def _is_one_word(head: str, tail: str) -> bool:
    """Whether a hyphen at the end of a line breaks a word, unlike that of *Vor- und Nachteil*."""
    tokens = german_tagger().tokenize(f"{head}\n{tail}")
    if any(token.start < len(head) < token.end for token in tokens):
        return True
    joined = re.sub(r"\W", "", head + tail)
    return head[-2:-1].isalpha() and any(not (a.guessed or a.split) for a in analyze_word(joined))


class _Flow:
    """Joins lines into paragraphs. The main text goes on past footnotes and over pages."""

    def __init__(self, prose: Prose, size: float, pitch: float) -> None:
        self._prose, self._size, self._pitch = prose, size, pitch
        self.position = 0
        self._last: tuple[PrintedLine, int, float] | None = None
        """The line whose end is yet to be added, where it ends, and the room after it."""
        self._main: tuple[Callable[[], None], tuple[PrintedLine, int, float] | None] | None = None
        """While small print is read, the way back to the main text."""

    def read(self, lines: list[PrintedLine]) -> None:
        for number, line in enumerate(lines):
            start, self.position = self.position, self.position + len(line.text) + 1
            self._choose_flow(line.size < _SMALLER * self._size)
            if _LEADERS.search(line.text[-300:]):
                self._join(None)
                continue
            bullet = _BULLET.match(line.text)
            self._join(None if bullet else line)
            end = self.position - 1 - line.text.endswith(("-", "\u00ad"))
            self._copy(start + (bullet.end() if bullet else 0), end)
            near = lines[max(0, number - 8) : number + 9]
            edges = sorted(o.right for o in near if o.left < line.right and line.left < o.right)
            # One line may stick out into the margin.
            margin = edges[-2] if len(edges) > 4 else max(edges, default=line.right)
            self._last = line, end, margin - line.right

    def finish(self) -> list[Passage]:
        self._choose_flow(False)
        self._join(None)
        return self._prose.passages()

    def _choose_flow(self, is_small: bool) -> None:
        if is_small and not self._main:
            self._main, self._last = (self._prose.suspend(), self._last), None
        elif self._main and not is_small:
            self._join(None)
            (resume, self._last), self._main = self._main, None
            resume()

    def _copy(self, start: int, end: int) -> None:
        for found in _NOT_PROSE.finditer(self._prose.source, start, end):
            self._prose.copy(start, found.start())
            self._prose.opaque(*found.span())
            start = found.end()
        self._prose.copy(start, end)

    def _join(self, line: PrintedLine | None) -> None:
        """Add what stands between the last line and this one."""
        if not self._last:
            return
        prose, (last, end, room), self._last = self._prose, self._last, None
        has_hyphen = prose.source[end] != "\n"
        if line is None or self._is_apart(last, line):
            prose.copy(end, end + has_hyphen)
            prose.end()
            return
        head, word = last.text.split()[-1][-40:], line.text.split()[0][:40]
        would_have_fitted = room > (len(word) + 2) * 0.55 * line.size
        if has_hyphen:
            is_one_word = _is_one_word(head, word)
            prose.copy(end, end + (not is_one_word or not word[0].islower()))
            prose.add(" " * (not is_one_word), end + 1, end + 2)
        elif would_have_fitted and _NUMBERED.match(line.text):
            prose.end()
        elif would_have_fitted and not word[0].islower():
            # Whether such a break ends a sentence depends on the words.
            prose.line_break(end, end + 1)
        else:
            prose.add(" ", end, end + 1)

    def _is_apart(self, last: PrintedLine, line: PrintedLine) -> bool:
        if abs(last.size - line.size) > (1 - _SMALLER) * line.size:
            return True
        step = (last.baseline - line.baseline) / line.size
        goes_on = line.text[0].islower() and last.text[-1] not in ".!?"
        if goes_on and abs(step) > 0.5 and not _NUMBERED.match(line.text):
            return False
        is_new_column = step < -3 * self._pitch
        is_next_line = 0.5 < step < _PARAGRAPH_GAP * self._pitch
        return last.is_bold != line.is_bold or not (is_next_line or is_new_column)
