"""The cells that lexicon tables share: tags, numbers and patterns."""

import re
from collections.abc import Collection, Iterator, Mapping
from functools import lru_cache
from pathlib import Path

from unigram.base.errors import NotationError, Place, suggestion
from unigram.base.files import check_format, opened, read_table

FORMAT_VERSION = 1

_TAG = re.compile(r"[A-Za-z][\w\[\]]*=[^\s=|,]+(,[^\s=|,]+)*")


def rows(path: Path, columns: int) -> Iterator[tuple[Place, list[str]]]:
    """The place and cells of each row."""
    table = list(read_table(path, columns))
    name = str(path)
    with opened(path) as file:
        # Without marks and zeros, ASCII is the same in all encodings.
        first_line = file.readline().replace(b"\0", b"").decode("ascii", "ignore")
    check_format(first_line, name, FORMAT_VERSION)
    for line, cells in table:
        yield Place(name, line, text="\t".join(cells)), list(map(_bare, cells))


def _bare(cell: str) -> str:
    """A cell without the blanks and quotes that a spreadsheet may have put around it."""
    cell = cell.strip()
    return cell[1:-1].replace('""', '"') if len(cell) > 2 and cell[0] == cell[-1] == '"' else cell


def filled_rows(path: Path, columns: int) -> Iterator[tuple[Place, list[str]]]:
    """The place and cells of each row of a table in which no cell may be empty."""
    for place, cells in rows(path, columns):
        if not all(cells):
            raise NotationError(f"expected {columns} columns, separated by tabs", place)
        yield place, cells


def one_known(name: str, known: Collection[str], kind: str, place: Place) -> str:
    """`name`, if it is among the `known` names of its kind."""
    if name not in known:
        raise NotationError(f'unknown {kind} "{name}"', place, suggestion(name, known))
    return name


def parse_tags(text: str) -> dict[str, str]:
    """Written tags as a mapping.

    >>> parse_tags("Case=Acc,Nom|Number=Sing")
    {'Case': 'Acc,Nom', 'Number': 'Sing'}
    """
    return dict(tag.split("=") for tag in text.split("|") if tag)


def write_tags(tags: Mapping[str, str]) -> str:
    return "|".join(f"{name}={values}" for name, values in tags.items())


def join_tags(*texts: str) -> str:
    return "|".join(filter(None, texts))


def check_tags(cell: str, place: Place) -> str:
    """The tags in a cell, with each tag's values in alphabetical order; `_` is none."""
    if cell in ("", "_"):
        return ""
    for tag in cell.split("|"):
        if not _TAG.fullmatch(tag):
            raise NotationError(f'"{tag}" is not a tag', place, "write Case=Acc,Nom|Number=Sing")
    tags = parse_tags(cell).items()
    return "|".join(f"{name}={','.join(sorted(values.split(',')))}" for name, values in tags)


def overlaps(wanted: Mapping[str, str], tags: Mapping[str, str]) -> bool:
    """Whether `tags` has every wanted tag, with one of its values; `_` stands for its absence.

    >>> overlaps({"Case": "Nom", "Zu": "_"}, {"Case": "Acc,Nom"})
    True
    """
    for name, values in wanted.items():  # noqa: SIM110 (a generator takes twice as long)
        if not share_a_value(values, tags.get(name, "_")):
            return False
    return True


@lru_cache(1 << 12)
def share_a_value(values: str, others: str) -> bool:
    return not set(values.split(",")).isdisjoint(others.split(","))


def number(cell: str, place: Place) -> float:
    if not re.fullmatch(r"[0-9]{1,4}(\.[0-9]+)?", cell):
        raise NotationError(f'expected a cost such as 0.5, found "{cell}"', place)
    return float(cell)


def pattern(cell: str, place: Place) -> re.Pattern[str]:
    try:
        return re.compile(cell)
    except (re.error, OverflowError) as error:
        raise NotationError(f"faulty regular expression: {error.args[0]}", place) from None
