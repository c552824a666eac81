"""Suites that are tables: telling them from plain lines, and finding their delimiter and rows."""

import re
from collections.abc import Iterator
from itertools import dropwhile, islice

from unigram.errors import NotationError, Place
from unigram.spreadsheets import Row, read_rows
from unigram.workbench.columns import (
    MOST_TITLES,
    PAIRS,
    fit,
    header,
    is_title,
    names_sentences,
    read_items,
)
from unigram.workbench.items import Item, read_lines

_SAMPLE_LINES, _SAMPLE_LETTERS = 500, 10_000
_MOST_COLUMNS = 16_384
"""As many as Excel has."""


def is_table(text: str) -> bool:
    """Whether a text whose name does not say so is a table. Sentences have commas too."""
    sample = _sample(text)
    # A tab may only indent a line, or follow its star or count.
    if not all(map(is_title, _rows(re.sub(r"(?m)^[ \t]*(\d+ *:|[*∗＊] *)?\t", "", sample), "\t"))):
        return True
    for rows in (_rows(sample, delimiter) for delimiter in ";,"):
        body = list(dropwhile(is_title, rows))
        has_few_titles = len(rows) - len(body) <= min(len(body) - 1, MOST_TITLES)
        if header(rows) or (has_few_titles and all(map(_is_plainly_a_row, body))):
            return True
    return False


def _is_plainly_a_row(row: Row) -> bool:
    """Whether it has a number in its place, or a pair of sentences as a spreadsheet joins them."""
    if fit(row.cells) != PAIRS:
        return fit(row.cells) is not None
    _, good, bad = (set(cell.split()) for cell in row.cells)
    return _is_joined(row) and len(good) > 1 and not good.isdisjoint(bad)


def _is_joined(row: Row) -> bool:
    """A writer puts a blank after a comma or semicolon, and a spreadsheet does not."""
    return not is_title(row) and re.search(r"[;,][^\s;,]", row.place.text) is not None


def read_table(text: str, name: str) -> Iterator[Item]:
    sample = _sample(text)
    candidates = {delimiter: _rows(sample, delimiter) for delimiter in "\t;,|"}
    delimiter = max(candidates, key=lambda each: _plausibility(candidates[each], each))
    has_layout = any(_plausibility(candidates[delimiter], delimiter)[:3])
    if not has_layout and (only := _delimiter_of_one_column(candidates)):
        return read_lines(_as_lines(text, only, name), name)
    rows = _rows(text, delimiter, name)
    return read_items(rows) if rows else iter(())


def _plausibility(rows: list[Row], delimiter: str) -> tuple[bool, bool, bool, int, int]:
    layouts = [fit(row.cells) for row in dropwhile(is_title, rows)]
    fitting = len(layouts) - layouts.count(None)
    has_tabs = delimiter == "\t" and bool(layouts)
    most_fit = 2 * fitting > len(rows)
    return bool(header(rows)), has_tabs, most_fit, fitting, fitting - layouts.count(PAIRS)


def _delimiter_of_one_column(candidates: dict[str, list[Row]]) -> str | None:
    """The one that splits no row, and strips the most: quotes, and empty cells at the end."""
    if any(_may_have_columns(candidates[each]) for each in ";,"):
        return None
    fitting = [each for each in ";," if all(map(is_title, candidates[each]))]
    sizes = {each: sum(len(row.cells[0]) for row in candidates[each]) for each in fitting}
    return min(fitting, key=sizes.__getitem__, default=None)


def _may_have_columns(rows: list[Row]) -> bool:
    """Then an error is better than testing its rows as sentences."""
    joined = list(filter(_is_joined, rows))
    has_only_numbers = all(row.cells[0].isdigit() for row in rows)
    return has_only_numbers or 2 * len(joined) > len(rows) or any(fit(row.cells) for row in joined)


def _as_lines(text: str, delimiter: str, name: str) -> str:
    """A sheet of one column as a plain suite, with its headings and without its header."""
    lines = [line.rstrip(delimiter) * line.startswith("##") for line in text.split("\n")]
    rows = _rows(text, delimiter, name)
    start = next((n for n, row in enumerate(rows[:2], 1) if names_sentences(row.cells[0])), 0)
    for place, cells in rows[start:]:
        lines[place.line - 1] = f"{delimiter} ".join(cells)
    return "\n".join(lines)


def _sample(text: str) -> str:
    """The first lines that are neither empty nor comments. They decide on the delimiter."""
    lines = (found[0][:_SAMPLE_LETTERS] for found in re.finditer(r"(?m)^(?!#)[ \t;,]*+.+", text))
    return "\n".join(islice(lines, _SAMPLE_LINES))


def _rows(text: str, delimiter: str, name: str = "") -> list[Row]:
    for number, line in enumerate(text.split("\n"), 1):
        if line.count(delimiter) >= _MOST_COLUMNS:
            raise NotationError(f"a row has more than {_MOST_COLUMNS:,} cells", Place(name, number))
    return read_rows(_unbroken(text, delimiter) if '"' in text else text, name, delimiter)


def _unbroken(text: str, delimiter: str) -> str:
    """Each row on its first line, though a quoted cell has line breaks. Line numbers stay.

    Lines that are full rows as they stand are left alone: there, the quotes are the sentences'.
    """

    def join(row: re.Match[str]) -> str:
        if len(lines := row[0].split("\n")) == 1:
            return row[0]
        between_cells = re.sub(r'"[^"]*"', "", row[0]).count(delimiter)
        if all(_is_a_row(line.split(delimiter), between_cells + 1, delimiter) for line in lines):
            return row[0]
        return " ".join(lines) + "\n" * (len(lines) - 1)

    mark = re.escape(delimiter)
    cell = rf'(?> *"(?:[^"]|"")*+" *(?![^{mark}\n])|[^{mark}\n]*)'
    return re.sub(rf"(?m)^(?!#){cell}(?:{mark}{cell})*+", join, text)


def _is_a_row(cells: list[str], width: int, delimiter: str) -> bool:
    """Commas and semicolons may be inside the cell, so with them it takes a number too."""
    return len(cells) == width > 1 and (delimiter == "\t" or fit(cells) not in (None, PAIRS))
