"""Reading text: the one reader of users' files, and the way to the bundled data."""

import os
import re
import sys
import unicodedata
import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from io import BufferedIOBase
from os import PathLike
from pathlib import Path
from typing import cast

from unigram.base.decoding import Decoder, decode
from unigram.base.errors import InputError, NotationError, Place, cause_of, expect
from unigram.base.limiting import current_limits, past_limit

STANDARD_INPUT = "<stdin>"
_BLOCK = 1 << 18
_INVISIBLE = re.compile("[\u00ad\u200b\u2060\ufeff]")
_NO_BREAK_SPACE = re.compile("[\u00a0\u2007\u202f]")
_MANY_ACCENTS = re.compile("[\u0300-\u036f]{30}(?=[\u0300-\u036f])")
_files_read: ContextVar[dict[str, int] | None] = ContextVar("files read", default=None)
_is_confined = ContextVar("is confined", default=False)
_unsaved: ContextVar[Mapping[str, str] | None] = ContextVar("unsaved", default=None)


@cache
def bundled(folder: str) -> Path:
    """The path of a bundled folder such as "grammars" or "lexicon", in a checkout or installed."""
    package = Path(__file__).parents[1]
    installed = package / "data" / folder
    return installed if installed.is_dir() else package.parent / folder


def is_bundled(path: str) -> bool:
    """The limit on size and the choice of an encoding are only for the files that users bring."""
    return any(map(Path(path).is_relative_to, (bundled("lexicon"), bundled("grammars"))))


@contextmanager
def opened(path: str | PathLike[str] | None) -> Iterator[BufferedIOBase]:
    """The bytes of a file, or of standard input for None."""
    expect(path, str | PathLike | None, "the path of a file")
    if _is_confined.get() and (path is None or not is_bundled(os.path.normpath(path))):
        check_file_access(None)
    try:
        if path is not None:
            with open(path, "rb") as file:
                yield file
        elif sys.stdin is None:
            raise OSError("it is closed")
        else:
            yield cast(BufferedIOBase, sys.stdin.buffer)
    except (OSError, ValueError) as error:
        place = Place(STANDARD_INPUT if path is None else str(path))
        raise InputError(f"cannot read the file: {cause_of(error)}", place) from None


def blocks(file: BufferedIOBase, decoder: Decoder) -> Iterator[str]:
    """The text of a file of any size, in pieces. A pipe's text comes as soon as it is there."""
    while data := file.read1(_BLOCK):
        yield decoder.decode(data)
    yield decoder.decode(b"", is_last=True)


def read_text(path: str | PathLike[str], encoding: str | None = None) -> str:
    """The whole text of a file, with its line ends as they are."""
    if path is None:
        raise InputError("expected the path of a file, found None")
    if (unsaved := _unsaved.get()) and (real := os.path.realpath(path)) in unsaved:
        return unsaved[real]
    return _read_whole(path, str(path), encoding)


def read_standard_input(encoding: str | None = None) -> str:
    return _read_whole(None, STANDARD_INPUT, encoding)


def _read_whole(path: str | PathLike[str] | None, name: str, encoding: str | None) -> str:
    most, data = current_limits().max_megabytes, bytearray()
    with opened(path) as file:
        while block := file.read(_BLOCK):
            data += block
            if len(data) > most * 1e6 and not is_bundled(name):
                message = f"the file is larger than {most:g} MB"
                raise past_limit("max_megabytes", message, Place(name))
    if (read := _files_read.get()) is not None:
        read[name] = zlib.crc32(data)
    return decode(bytes(data), name, None if is_bundled(name) else encoding)


@contextmanager
def recording() -> Iterator[dict[str, int]]:
    """Note each file that is read whole within the block, with its checksum."""
    read: dict[str, int] = {}
    token = _files_read.set(read)
    try:
        yield read
    finally:
        _files_read.reset(token)


@contextmanager
def confined() -> Iterator[None]:
    """Within the block no file can be read but the bundled data, and a grammar may name none."""
    token = _is_confined.set(True)
    try:
        yield
    finally:
        _is_confined.reset(token)


def check_file_access(place: Place | None) -> None:
    """A reader calls this before it looks for a file, since even its existence is private."""
    if _is_confined.get():
        hint = "put all of the grammar into this one text"
        raise InputError("a grammar that is sent to a server cannot name a file", place, hint)


@contextmanager
def with_unsaved(texts: Mapping[str, str]) -> Iterator[None]:
    """Within the block, `read_text` gives an editor's texts for the files at their paths."""
    token = _unsaved.set({os.path.realpath(path): text for path, text in texts.items()})
    try:
        yield
    finally:
        _unsaved.reset(token)


def normalize(text: str) -> str:
    """Text as the readers of notations expect it, and as an editor shows it.

    Letters are composed, lines end in LF, a no-break space is a blank, and soft hyphens, zero-width
    spaces and byte-order marks are gone.
    """
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    if text.isascii():
        return text
    text = _NO_BREAK_SPACE.sub(" ", _INVISIBLE.sub("", text))
    if unicodedata.is_normalized("NFC", text):
        return text
    # Composing takes quadratic time in the accents on one letter, so long runs are cut up.
    pieces = _MANY_ACCENTS.sub("\\g<0>\ufeff", text).split("\ufeff")
    return "".join(unicodedata.normalize("NFC", piece) for piece in pieces)


def position_after(text: str, line: int, column: int) -> tuple[int, int]:
    r"""Where a text ends that begins at this line and column.

    >>> position_after("eins\r\nzwei ", 3, 7)
    (4, 6)
    """
    last = max(text.rfind("\n"), text.rfind("\r"))
    if last < 0:
        return line, column + len(text)
    return line + text.count("\n") + text.count("\r") - text.count("\r\n"), len(text) - last


def check_format(text: str, name: str, known: int) -> None:
    """If a table's first line is a comment that names a format, it must be the known one."""
    version = re.match(r'"?#.*\bformat ([0-9]{1,9})\b', text)
    if version and int(version[1]) != known:
        message = f"the table has format {int(version[1])}, but unigram reads {known}"
        raise NotationError(message, Place(name, 1))


def read_table(path: Path, columns: int) -> Iterator[tuple[int, list[str]]]:
    """The line number and cells of each row of a tab-separated table; `#` starts a comment line.

    Short rows are filled up with empty cells.
    """
    for number, line in enumerate(normalize(read_text(path)).split("\n"), 1):
        if line.strip() and not line.startswith("#"):
            cells = line.rstrip().split("\t")
            if len(cells) > columns:
                place = Place(str(path), number, text=line)
                raise NotationError(
                    f"expected at most {columns} columns, found {len(cells)}", place
                )
            yield number, cells + [""] * (columns - len(cells))
