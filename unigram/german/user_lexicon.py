"""A user's own words: one file whose rows are those of the bundled tables, each after its name."""

import re
from itertools import takewhile
from pathlib import Path
from typing import TypeAlias

from unigram.errors import NotationError, Place, warn
from unigram.files import check_format, normalize, read_text
from unigram.morphology.derivation import Reading
from unigram.morphology.inflection import Lexeme
from unigram.morphology.lexicon import Lexicon
from unigram.morphology.notation import FORMAT_VERSION, one_known
from unigram.morphology.tables import TABLES, read_row
from unigram.spreadsheets import DELIMITERS, Row, read_rows

Rows: TypeAlias = list[tuple[Place, list[str]]]
_COLUMNS = {name: table.columns for name, table in TABLES.items()}
_COLUMNS |= {"valency": 3, "word_classes": 3}
_NAMES_OF_THE_FIRST_COLUMN = ("table", "tabelle", "wortart", "art", "kind", "type", "typ", "pos")


def read_user_tables(path: Path, encoding: str | None = None) -> dict[str, Rows]:
    """The file's rows, by the table that they add to. It may be saved from a spreadsheet."""
    text = normalize(read_text(path, encoding))
    check_format(text, str(path), FORMAT_VERSION)
    candidates = (read_rows(text, str(path), delimiter) for delimiter in DELIMITERS)
    rows = max(candidates, key=lambda rows: sum(len(row.cells) > 2 for row in rows))
    tables: dict[str, Rows] = {}
    for place, (name, *cells) in _below_headings(rows):
        if not cells:
            hint = f"the tables are {', '.join(_COLUMNS)}"
            message = "expected a table's name and its cells, with tabs between"
            raise NotationError(message, place, hint)
        columns = _COLUMNS[one_known(name.lower(), _COLUMNS, "table", place)]
        if not all(cells) or len(cells) != columns:
            message = f'a row of "{name}" has {columns} cells after that name'
            raise NotationError(message, place, "write - for none")
        tables.setdefault(name.lower(), []).append((place, [*map(_as_typed, cells)]))
    return tables


def _below_headings(rows: list[Row]) -> list[Row]:
    """The rows after a header row and the titles above it, or after one title."""
    titles = list(takewhile(lambda row: len(row.cells) == 1, rows))
    rest = rows[len(titles) :]
    if not rest or any(row.cells[0].split()[0].lower() in _COLUMNS for row in titles):
        return rows
    if rest[0].cells[0].lower() in _NAMES_OF_THE_FIRST_COLUMN:
        return rest[1:]
    if len(titles) == 1:
        warn("this line is taken for a title", titles[0].place, "begin a comment with #")
        return rest
    return rows


def _as_typed(cell: str) -> str:
    """Undo what a spreadsheet does to a hyphen and to a whole number."""
    return re.sub(r"^(\d)[.,]0+$", r"\1", re.sub("[‐‑–—−]", "-", cell))


class ExtendedLexicon(Lexicon):
    """A compiled lexicon with a few more words, which are looked up in a plain dictionary."""

    def __init__(self, base: Lexicon, tables: dict[str, Rows]) -> None:
        super().__init__(base._index, base._inflection, base._derivation, base.fingerprint)
        self._added: dict[str, list[Lexeme]] = {}
        self._particle_verbs: dict[str, dict[str, str]] = {}
        for name in TABLES:
            for place, cells in tables.get(name, ()):
                for lexeme in read_row(name, cells, self._inflection, place):
                    for form in self._inflection.forms(lexeme):
                        self._added.setdefault(form, []).append(lexeme)
                particle, _, verb = cells[0].rpartition("|")
                if particle:
                    self._particle_verbs.setdefault(verb, {})[particle] = particle + verb

    def is_added(self, form: str) -> bool:
        return form in self._added

    def particle_verbs(self, lemma: str) -> dict[str, str]:
        return super().particle_verbs(lemma) | self._particle_verbs.get(lemma, {})

    def _listed_or_joined(self, form: str) -> list[Reading]:
        return self._read(self._added.get(form, ()), form) + super()._listed_or_joined(form)
