"""Finding the column of words in a table that a spreadsheet has saved, and reading its cells."""

import re
from collections.abc import Iterator
from itertools import islice

from unigram.corpus.window import Window
from unigram.limiting import current_limits
from unigram.spreadsheets import DELIMITERS, cells

_HEADINGS = ("word", "words", "wort", "wörter", "wortform", "form", "token", "lemma")
"""Names for the column of words, the likeliest first."""
_TABLE_NAMES = (".csv", ".tsv")
_MOST_TITLES = 4
_LINES_IN_A_ROW = 50


def word_cells(window: Window, file: str | None) -> Iterator[str] | None:
    """The cells below the heading of the words, or None if the text has no header row."""
    is_table = bool(file and file.lower().endswith(_TABLE_NAMES))
    # Only a file is searched for a header below a title: a pipe may have no more lines yet.
    lines = (line for line in window.lines_ahead(10_000) if line.strip(f"{DELIMITERS} \r\n"))
    for number, line in enumerate(islice(lines, 1 + _MOST_TITLES * bool(file))):
        delimiter = max(DELIMITERS, key=line.count)
        names = [cell.lower() for cell in cells(line.rstrip("\r\n"), delimiter)]
        is_row = len(names) > 1
        # Elsewhere, "Wort, Satz, Text" or a lone "Wort" is more likely part of the list.
        may_be_header = (is_table or delimiter != ",") if is_row else is_table and not number
        if may_be_header and not any(name[:1].isdigit() for name in names):
            for heading in filter(names.__contains__, _HEADINGS):
                return _column_below(window, line, delimiter, names.index(heading))
        if is_row:
            break
    return None


def _column_below(window: Window, header: str, delimiter: str, column: int) -> Iterator[str]:
    is_below = False
    while row := window.take(_row_length(window, delimiter)):
        if is_below:
            yield from cells(row.rstrip("\r\n"), delimiter)[column : column + 1]
        is_below = is_below or row == header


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
