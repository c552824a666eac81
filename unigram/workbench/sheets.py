"""Suites that are tables: tab-separated, or as a spreadsheet exports them.

A header row names the columns. Without one, most rows decide among three layouts, and then every
row has to fit: a row that is skipped or misread would be a test that silently never runs.
"""

import re
from collections import Counter
from collections.abc import Iterator
from typing import TypeAlias

from unigram.errors import NotationError, Place
from unigram.spreadsheets import Row, read_rows
from unigram.workbench.items import Item, marked_item

Layout: TypeAlias = tuple[str, ...]

_COUNTS = ("readings", "sentence")
_JUDGEMENTS = ("phenomenon", "grammatical", "sentence")
_PAIRS = ("phenomenon", "good", "bad")
_HINT = (
    "the layouts are: readings, sentence; phenomenon, 1 or 0, sentence; phenomenon, good, bad.\n"
    "For any other, begin with a row that names the columns: sentence, or good and bad; "
    "phenomenon; grammatical; readings."
)
_SYNONYMS = {
    "phenomenon": "construction phänomen konstruktion",
    "sentence": "text input satz",
    "good": "correct richtig",
    "bad": "wrong incorrect ungrammatical falsch",
    "grammatical": "wf judgement judgment label grammatisch",
    "readings": "count parses trees lesarten",
}
_COLUMNS = {name: key for key, names in _SYNONYMS.items() for name in (key, *names.split())}
_TRUTH = dict.fromkeys(("1", "true", "yes", "wahr", "ja"), True) | dict.fromkeys(
    ("0", "false", "no", "falsch", "nein"), False
)
_NUMERIC = re.compile(r"[-+]?\d[\d.,' ]*(?:[eE][-+]?\d+)?")
_WHOLE_NUMBER = re.compile(r"([0-9]{1,1000})(?:[.,]00?)?")


def is_table(text: str) -> bool:
    """Whether a text whose name does not say so is a table. Sentences have commas too."""
    if any(len(row.cells) > 1 and row.cells[0].strip("*") for row in _tabbed_rows(text)):
        return True
    for rows in (read_rows(text, "", delimiter) for delimiter in ";,"):
        if rows and (_header(rows) or all(_fit(r.cells) in (_COUNTS, _JUDGEMENTS) for r in rows)):
            return True
    return False


def _tabbed_rows(text: str) -> list[Row]:
    """Without the tabs that only indent a line or follow its count."""
    return read_rows(re.sub(r"(?m)^[ \t]*(\d+ *:)?\t", "", text), "", "\t")


def read_table(text: str, name: str) -> Iterator[Item]:
    candidates = [read_rows(text, name, delimiter) for delimiter in "\t;,|"]
    rows = max(candidates, key=_plausibility)
    if any(len(row.cells) > 1 for row in candidates[0]):
        rows = candidates[0]
    if not rows:
        return
    if header := _header(rows):
        start, layout = header
        rows = [row for row in rows[start + 1 :] if row.cells != rows[start].cells]
    else:
        layouts = Counter(filter(None, (_fit(row.cells) for row in rows)))
        if not layouts:
            raise NotationError("cannot tell what the columns mean", rows[0].place, _HINT)
        layout = layouts.most_common(1)[0][0]
        if layout == _PAIRS and all(_is_pair_elsewhere(row.cells) for row in rows):
            raise NotationError("the first column seems to hold sentences", rows[0].place, _HINT)
    for place, cells in rows:
        if len(cells) > len(layout) or (len(cells) < len(layout) and not header):
            message = f"expected {len(layout)} columns, found {len(cells)}"
            raise NotationError(message, place, _HINT)
        if layout == _PAIRS and not header and _fit(cells) != _PAIRS:
            raise NotationError(f'expected a sentence, found "{cells[1]}"', place, _HINT)
        yield from _items(dict(zip(layout, cells, strict=False)), layout, place)


def _plausibility(rows: list[Row]) -> tuple[bool, int, int]:
    layouts = [_fit(row.cells) for row in rows]
    numbered = layouts.count(_COUNTS) + layouts.count(_JUDGEMENTS)
    return bool(_header(rows)), numbered + layouts.count(_PAIRS), numbered


def _header(rows: list[Row]) -> tuple[int, Layout] | None:
    """The number of the row that names the columns, which only titles may precede."""
    for number, (_, cells) in enumerate(rows):
        if len(cells) > 1:
            layout = tuple(_COLUMNS.get(cell.lower(), "") for cell in cells)
            if "bad" in layout and "good" not in layout:
                layout = tuple("good" if key == "grammatical" else key for key in layout)
            named = list(filter(None, layout))
            has_sentences = ("sentence" in named) != ("good" in named and "bad" in named)
            is_header = has_sentences and len(set(named)) == len(named) > 1
            return (number, layout) if is_header else None
    return None


def _fit(cells: list[str]) -> Layout | None:
    if len(cells) == 2 and _NUMERIC.fullmatch(cells[0]):
        return _COUNTS
    if len(cells) == 3:
        is_judged = _NUMERIC.fullmatch(cells[1]) or cells[1].lower() in _TRUTH
        return _JUDGEMENTS if is_judged else _PAIRS
    return None


def _is_pair_elsewhere(cells: list[str]) -> bool:
    """Whether the first cell has more words in common with a sentence than the two have."""
    if len(cells) != 3:
        return False
    first, good, bad = (set(cell.split()) for cell in cells)
    return max(len(first & good), len(first & bad)) > max(len(good & bad), 1)


def _items(cells: dict[str, str], layout: Layout, place: Place) -> Iterator[Item]:
    phenomenon = cells.get("phenomenon", "")
    count = _count(cells["readings"], place) if cells.get("readings") else None
    if "sentence" not in layout:
        yield Item(_cell(cells, "good", place), True, count, phenomenon, str(place))
        bad = _cell(cells, "bad", place).removeprefix("*").strip()
        yield Item(bad, False, None, phenomenon, str(place))
        return
    sentence = _cell(cells, "sentence", place)
    if "grammatical" in layout:
        is_good = _truth(_cell(cells, "grammatical", place), place)
        sentence = sentence if is_good else sentence.removeprefix("*").strip()
        yield Item(sentence, is_good, count, phenomenon, str(place))
    elif count is not None:
        yield Item(sentence, count > 0, count, phenomenon, str(place))
    elif layout == _COUNTS:
        raise NotationError("the number of readings is missing", place)
    else:
        yield marked_item(sentence, phenomenon, place)


def _cell(cells: dict[str, str], column: str, place: Place) -> str:
    if not cells.get(column):
        raise NotationError(f'the cell in the column "{column}" is empty', place)
    return cells[column]


def _count(cell: str, place: Place) -> int:
    if found := _WHOLE_NUMBER.fullmatch(cell):
        return int(found[1])
    hint = "write it in digits only, with no separator and no exponent"
    raise NotationError(f'expected a number of readings, found "{cell}"', place, hint)


def _truth(cell: str, place: Place) -> bool:
    key = found[1] if (found := _WHOLE_NUMBER.fullmatch(cell)) else cell.lower()
    if key not in _TRUTH:
        raise NotationError(f'expected 1 (grammatical) or 0, found "{cell}"', place, _HINT)
    return _TRUTH[key]
