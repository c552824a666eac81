"""A file whose prose has been read: where a place in it is, and its bytes after corrections."""

import re
from bisect import bisect_right
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import NamedTuple, TypeAlias

from unigram.base.decoding import Decoder, encode
from unigram.base.errors import InputError, Place
from unigram.checker import Finding
from unigram.documents.passages import Passage, Splice, edited
from unigram.documents.sentences import Location

PICTURES_PER_TEXT = 10
"""A file with pictures may be so many times as large as `max_megabytes`, packed or unpacked."""
Mistakes: TypeAlias = Iterable[tuple[Passage, Finding]]
"""Errors, each with the sentence in whose text it counts."""


class Annotation(NamedTuple):
    """A comment on a span of the source."""

    start: int
    end: int
    lines: list[str]


class Document:
    """What all formats have in common. `passages` refer to `source`, which is made from `data`."""

    is_text = False
    """Whether the file can be printed."""
    codec = "utf-8"

    def __init__(self, name: str, data: bytes) -> None:
        self.name, self.data = name, data
        self.source = ""
        self.passages: list[Passage] = []
        self.included: list[tuple[str, int]] = []
        """The files that this one reads in, and the offsets at which it names them."""

    def locate(self, offset: int) -> Location:
        raise NotImplementedError

    def locations(self, sentence: Passage) -> Iterator[tuple[int, Location]]:
        """The offsets in a sentence's text at which its location jumps."""
        yield 0, self.locate(sentence.starts[0])

    def corrected(self, mistakes: Mistakes) -> bytes:
        """The file with the best replacement for each error. Without any, it is the same."""
        edits = [edit for each in mistakes for edit in self.edits(*each)]
        return self._with(edits) if edits else self.data

    def edits(self, sentence: Passage, error: Finding) -> list[Splice]:
        best = error.replacements[:1]
        return sentence.edits(error.start, error.end, *best) if best else []

    def commented(self, annotations: list[Annotation]) -> bytes:
        message = "only a .docx or .odt file takes comments"
        raise InputError(message, Place(self.name), "--format html marks the errors on a page")

    def _with(self, edits: list[Splice]) -> bytes:
        raise NotImplementedError


class TextDocument(Document):
    """A document that is written in an editor, and has lines and columns."""

    is_text = True

    def __init__(self, name: str, data: bytes, encoding: str | None) -> None:
        super().__init__(name, data)
        self._decoder = Decoder(name, encoding, keeps_bad_bytes=True)
        self.source = self._decoder.decode(data, is_last=True)
        self.codec = self._decoder.codec or "utf-8"

    @cached_property
    def _lines(self) -> list[int]:
        return [0, *(found.end() for found in re.finditer(r"\r\n?|\n", self.source))]

    def locate(self, offset: int) -> Location:
        line = bisect_right(self._lines, offset)
        return Location(self.name, line, offset - self._lines[line - 1] + 1)

    def locations(self, sentence: Passage) -> Iterator[tuple[int, Location]]:
        starts, text = sentence.starts, sentence.text
        for n, start in enumerate(starts):
            is_next = n and start == starts[n - 1] + 1 and text[n - 1 : n + 1].isprintable()
            if not is_next or self.source[start - 1] in "\r\n":
                yield n, self.locate(start)

    def _with(self, edits: list[Splice]) -> bytes:
        mark = "\N{BYTE ORDER MARK}" * self._decoder.has_mark
        return encode(mark + edited(self.source, edits), self.codec)
