"""The words of a running text, a list, or a table that a spreadsheet has saved."""

import re
from collections import deque
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import NamedTuple

from unigram.corpus.window import Window
from unigram.german.analysis import MAX_CONJUNCTS, completion
from unigram.limiting import current_limits
from unigram.spreadsheets import DELIMITERS, cells

_HEADINGS = ("word", "words", "wort", "wörter", "wortform", "form", "token", "lemma")
"""Names for the column of words, the likeliest first."""
_TABLE_NAMES = (".csv", ".tsv")
_LINES_IN_A_ROW = 50
_BLANK = re.compile(r"\s")
_CELL_BOUNDARY = re.compile(r";|(?<!\d),|,(?!\d)")
_MARKS = "\"'„“”‚‘’«»‹›()[]{}.,;:!?…"


class Word(NamedTuple):
    text: str
    short_for: str | None = None


def read_words(window: Window, file: str | None) -> Iterator[Word]:
    """A table with a header row gives its column of words. Anything else gives all its words."""
    # Only a file is searched for a header below a title: a pipe may have no more lines yet.
    lines = filter(str.strip, window.lines_ahead(10_000))
    is_table = bool(file and file.lower().endswith(_TABLE_NAMES))
    for line in islice(lines, 5 if file else 1):
        if column := _word_column(line.rstrip("\r\n"), is_table):
            return with_completions(_column_below(window, line, *column))
    return with_completions(word for text in _stretches(window) for word in _words_in(text))


def with_completions(words: Iterable[str]) -> Iterator[Word]:
    """Each word, with the whole word that it is short for in *Frühlings- und Herbsttage*."""
    source = iter(words)
    behind: deque[str] = deque(maxlen=MAX_CONJUNCTS)
    ahead: list[str] = []
    while (word := ahead.pop(0) if ahead else next(source, None)) is not None:
        if word.rstrip(",.").endswith("-"):
            ahead += islice(source, MAX_CONJUNCTS - len(ahead))
        yield Word(word, completion([*behind, word, *ahead], len(behind)) if "-" in word else None)
        behind.append(word)


def _word_column(line: str, is_table: bool) -> tuple[str, int] | None:
    """The delimiter and the column of words, if the line is a header row."""
    delimiter = max(DELIMITERS, key=line.count)
    names = [cell.lower() for cell in cells(line, delimiter)]
    # "Wort, Satz, Text" is more likely a list than a header.
    if is_table or (len(names) > 1 and f"{delimiter} " not in line):
        for heading in _HEADINGS:
            if heading in names:
                return delimiter, names.index(heading)
    return None


def _column_below(window: Window, header: str, delimiter: str, column: int) -> Iterator[str]:
    is_below = False
    while line := window.take(_row_length(window, delimiter)):
        if is_below and line != header:
            for cell in cells(line.rstrip("\r\n"), delimiter)[column : column + 1]:
                yield from filter(None, map(_bare, cell.split()))
        is_below = is_below or line == header


def _row_length(window: Window, delimiter: str) -> int:
    """A row is a line, unless it opens a quoted cell that a later line closes."""
    lines = window.lines_ahead(current_limits().max_characters)
    row = first = next(lines, "")
    if first.count('"') % 2 and re.search(rf'(?:^|{delimiter})"(?:[^"]|"")*+$', first):
        for line in islice(lines, _LINES_IN_A_ROW):
            row += line
            if row.count('"') % 2 == 0:
                return len(row if re.search(rf'"(?:{delimiter}|\s*$)', line) else first)
    return len(first)


def _stretches(window: Window) -> Iterator[str]:
    """What stands between blanks. Of an endless word, enough is kept for it to be refused."""
    longest, is_overlong = current_limits().max_characters, False
    while True:
        text, is_whole = window.peek(_BLANK, longest)
        if not window.take(len(text)):
            return
        if not is_overlong:
            yield from text.split()
        is_overlong = not is_whole


def _words_in(stretch: str) -> list[str]:
    """A stretch may be a row of cells. Those without a letter, such as counts, are no words."""
    if stretch.isalpha():
        return [stretch]
    words = [word for cell in _CELL_BOUNDARY.split(stretch) if (word := _bare(cell))]
    return [word for word in words if len(words) == 1 or any(map(str.isalpha, word))]


def _bare(word: str) -> str:
    """The word without the punctuation around it. An abbreviation keeps its dot."""
    from unigram.german.tokenizer import abbreviations

    bare = word.strip(_MARKS)
    is_abbreviation = abbreviations().get(f"{bare}.", "word") != "word"
    return f"{bare}." if f"{bare}." in word and (is_abbreviation or bare.isdigit()) else bare
