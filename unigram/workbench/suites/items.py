"""A test item, and the two layouts that have one a line: plain suites and a grammar's comments."""

import os
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from unigram.base.errors import NotationError, Place
from unigram.base.files import normalize, read_text
from unigram.base.limiting import current_limits, past_limit
from unigram.base.text import one_line
from unigram.notations import is_tdl

_MARKED = re.compile(
    r"(?:(?P<readings>[0-9]{1,1000})\s*:(?:\s+|$)|(?P<star>[*∗＊])\s*)?(?P<rest>.*)"
)
_EXAMPLE = re.compile(r"\s*(?:[#%] |; +)([+*]) +(\S.*)")
_INCLUDE = re.compile(r"""\s*%\s*include\s++(?:"([^"]+)"|'([^']+)'|([^#]*[^\s#]))""")
_LINES_PER_MEGABYTE = 20_000


@dataclass(frozen=True, slots=True)
class Item:
    """A sentence, whether it is grammatical, and how many readings it should have, if known."""

    sentence: str
    is_good: bool
    readings: int | None = None
    phenomenon: str = ""
    place: str = ""


def suite_text(text: str, name: str) -> str:
    """The text as the readers expect it. Short lines take far more memory than their bytes."""
    text = normalize(text).removesuffix("\x1a")
    most = max(1.0, current_limits().max_megabytes) * _LINES_PER_MEGABYTE
    if text.count("\n") > most:
        raise past_limit("max_megabytes", f"the file has more than {most:,.0f} lines", Place(name))
    return text


def marked_item(text: str, phenomenon: str, place: Place) -> Item:
    """The item for a sentence that may have `*` or a count before it.

    >>> marked_item("2: old men and women", "", Place("a.txt", 1))
    Item(sentence='old men and women', is_good=True, readings=2, phenomenon='', place='a.txt:1')
    """
    found = _MARKED.fullmatch(one_line(text))
    assert found is not None
    if not found["rest"]:
        raise NotationError(f'expected a sentence after "{text.strip()}"', place)
    readings = int(found["readings"]) if found["readings"] else None
    return Item(
        found["rest"], not found["star"] and readings != 0, readings, phenomenon, str(place)
    )


def read_lines(text: str, name: str) -> Iterator[Item]:
    """One sentence a line. `##` begins a heading, and `#` a comment."""
    phenomenon = ""
    for number, line in enumerate(text.split("\n"), 1):
        if line.lstrip().startswith("##"):
            phenomenon = " ".join(line.strip().strip("#").split())
        elif line.strip() and not line.lstrip().startswith("#"):
            yield marked_item(line, phenomenon, Place(name, number, text=line))


def read_comments(text: str, name: str) -> Iterator[Item]:
    """The lines `# + good` and `# * bad`, or with `;` or `%`. The file names their phenomenon."""
    phenomenon = Path(name).stem
    for number, line in enumerate(text.split("\n"), 1):
        if found := _EXAMPLE.fullmatch(line):
            place = str(Place(name, number))
            yield Item(one_line(found[2]), found[1] == "+", None, phenomenon, place)


def read_examples(path: Path, name: str, encoding: str | None) -> Iterator[Item]:
    """The examples in a grammar's file, and in all files that it includes."""
    if os.path.exists(path) and is_tdl(path):
        yield from _folder_examples(path, name, encoding)
        return
    files, seen = [(path, Path(name))], {os.path.realpath(path)}
    for file, shown in files:
        text = suite_text(read_text(file, encoding), str(shown))
        yield from read_comments(text, shown.as_posix())
        for found in filter(None, map(_INCLUDE.match, text.split("\n"))):
            included = found[1] or found[2] or found[3]
            if (target := os.path.realpath(file.parent / included)) not in seen:
                seen.add(target)
                files.append((file.parent / included, shown.parent / included))


def _folder_examples(path: Path, name: str, encoding: str | None) -> Iterator[Item]:
    """The examples in the TDL files of a grammar's folder, from which `path` may be one down."""
    folder, shown = (path, Path(name)) if os.path.isdir(path) else (path.parent, Path(name).parent)
    if folder.resolve().name in ("ace", "lkb"):
        folder, shown = folder / "..", shown / ".."
    for file in sorted(folder.glob("*.tdl")):
        name = (shown / file.name).as_posix()
        yield from read_comments(suite_text(read_text(file, encoding), name), name)
