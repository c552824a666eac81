"""A user's own words: one file, perhaps from a spreadsheet, with rows for the bundled tables.

A row is a table's name and then its cells, unless a header row names the columns.
"""

import re
from itertools import chain, repeat, takewhile
from pathlib import Path
from typing import TypeAlias

from unigram.base.errors import NotationError, Place, warn
from unigram.base.files import check_format, normalize, read_text
from unigram.base.spreadsheets import DELIMITERS, Row, read_rows
from unigram.base.text import listing
from unigram.german.lexicon.notation import FORMAT_VERSION, one_known

Rows: TypeAlias = list[tuple[Place, list[str]]]
WORD_LIST = "word list"
_COLUMNS = {
    "nouns": "lemma gender singular plurals band",
    "verbs": "lemma class present imperative past subjunctive participle auxiliary band",
    "adjectives": "lemma class stem comparative superlative band",
    "names": "lemma kind gender article class band",
    "adverbs": "lemma band",
    "valency": "lemma auxiliary frames",
    "word_classes": "category tag lemma",
}
_OTHER_NAMES = {
    "table": "tabelle wortart pos",
    "lemma": "lemmas word wort grundform",
    "gender": "genus geschlecht",
    "singular": "genitive genitiv",
    "plurals": "plural mehrzahl",
    "band": "frequency häufigkeit frequenz",
    "class": "classes klasse klassen",
    "present": "präsens",
    "imperative": "imperativ",
    "past": "präteritum",
    "subjunctive": "konjunktiv",
    "participle": "partizip",
    "auxiliary": "hilfsverb",
    "stem": "attributive stamm",
    "comparative": "komparativ",
    "superlative": "superlativ",
    "kind": "art type typ",
    "article": "artikel",
    "frames": "rahmen",
    "category": "kategorie",
    "tag": "merkmal",
}
_NAMED = {
    name: column for column in _OTHER_NAMES for name in (column, *_OTHER_NAMES[column].split())
}


def read_user_tables(path: Path, encoding: str | None = None) -> dict[str, Rows]:
    """The file's rows, by the table that they add to.

    A file without any columns is a list of words that are to be accepted.
    """
    text = normalize(read_text(path, encoding))
    check_format(text, str(path), FORMAT_VERSION)
    candidates = (read_rows(text, str(path), delimiter) for delimiter in DELIMITERS)
    rows = max(candidates, key=_tabular_rows)
    if rows and all(map(_is_bare, rows)):
        return {WORD_LIST: [(row.place, row.cells[0].split()) for row in rows]}
    tables: dict[str, Rows] = {}
    header: list[str] = []
    for row in _below_titles(rows):
        if named := _header(row):
            header = named
        else:
            table, cells = _by_name(row, header) or _by_position(row)
            tables.setdefault(table, []).append((row.place, [*map(_as_typed, cells)]))
    if not tables:
        warn("the lexicon has no words", Place(str(path)))
    return tables


def _tabular_rows(rows: list[Row]) -> int:
    return sum(len(row.cells) > 2 or bool(_header(row)) for row in rows)


def _is_bare(row: Row) -> bool:
    """Whether it holds only words. After a table's name they are a row that has lost its tabs."""
    first, *others = row.cells[0].split() or [""]
    return len(row.cells) == 1 and not (others and first.lower() in _COLUMNS)


def _below_titles(rows: list[Row]) -> list[Row]:
    """The rows from a header row on, or after one title."""
    titles = list(takewhile(lambda row: len(row.cells) == 1, rows))
    rest = rows[len(titles) :]
    if not rest or any(row.cells[0].split()[0].lower() in _COLUMNS for row in titles):
        return rows
    if _header(rest[0]):
        return rest
    if len(titles) == 1:
        warn("this line is taken for a title", titles[0].place, "begin a comment with #")
        return rest
    return rows


def _header(row: Row) -> list[str]:
    """The column that each cell names, as in "Partizip II"; nothing if this is no header row."""
    names = [_NAMED.get(re.split(r"\W", cell.lower())[0], "") for cell in row.cells]
    if any(cell.lower() in _COLUMNS for cell in row.cells):
        return []
    if names[0] == "kind" and "table" not in names and "article" not in names:
        names[0] = "table"
    is_header = len({*names} - {""}) > 1 and "lemma" in names
    return names if is_header or (names[0] == "table" and len(names) > 1) else []


def _by_name(row: Row, header: list[str]) -> tuple[str, list[str]] | None:
    """The row's table and cells, unless it does not follow the header."""
    # Of two columns with one name, the first counts.
    cells = dict(reversed([*zip(header, chain(row.cells, repeat("")), strict=False)]))
    if "table" in cells:
        table = one_known(cells["table"].lower(), _COLUMNS, "table", row.place)
    elif header:
        table = _table_of(header)
    else:
        return None
    columns = _COLUMNS[table].split()
    if missing := [column for column in columns if column not in cells]:
        if header[0] == "table":
            return None
        message = f'the header row does not name {listing(missing)}, which "{table}" need'
        raise NotationError(message, row.place, f"its columns are {', '.join(columns)}")
    found = [cells[column] for column in columns]
    # Under a header for nouns, an adverb's band may follow its lemma at once.
    if header[0] == "table" and not all(found) and all(row.cells):
        return None
    if not cells["lemma"]:
        raise NotationError("the row has no lemma", row.place)
    return table, [cell or "-" for cell in found]


def _table_of(header: list[str]) -> str:
    """The table that has most of these columns, and fewest others."""

    def fit(table: str) -> tuple[int, int]:
        columns = _COLUMNS[table].split()
        return len({*columns} & {*header}), -len(columns)

    return max(_COLUMNS, key=fit)


def _by_position(row: Row) -> tuple[str, list[str]]:
    name, *cells = row.cells
    if not cells:
        message = "expected a table's name and its cells, with tabs between"
        raise NotationError(message, row.place, f"the tables are {', '.join(_COLUMNS)}")
    table = one_known(name.lower(), _COLUMNS, "table", row.place)
    columns = _COLUMNS[table].split()
    if not all(cells) or len(cells) != len(columns):
        message = f'a row of "{name}" has {len(columns)} cells after that name'
        raise NotationError(message, row.place, f"they are {', '.join(columns)}; write - for none")
    return table, cells


def _as_typed(cell: str) -> str:
    """Undo what a spreadsheet does to a hyphen and to a whole number."""
    return re.sub(r"^(\d)[.,]0+$", r"\1", re.sub("[‐‑–—−]", "-", cell))
