"""A window that moves over a stream of text, and knows its line and column."""

import re
from collections.abc import Iterable, Iterator

from unigram.files import position_after

LINE_END = re.compile(r"\r?\n|\r(?=[^\n])")
PARAGRAPH_END = re.compile(r"\n[^\S\n]*\n")


class Window:
    """What it shows depends on the text alone, and not on the blocks in which that arrives."""

    def __init__(self, blocks: Iterable[str]) -> None:
        self._blocks = iter(blocks)
        self._text, self._start = "", 0
        self._after_return = False
        self.offset, self.line, self.column = 0, 1, 1

    def peek(self, end: re.Pattern[str], size: int, skip: int = 0) -> tuple[str, bool]:
        """The text up to and with the next `end`, and True; or else `size` characters, and False.

        The end of the stream counts as an `end`. The first `skip` characters are passed over.
        """
        while True:
            first = self._start + skip
            if found := end.search(self._text, first, first + size):
                return self._text[first : found.end()], True
            if len(self._text) > first + size:
                return self._text[first : first + size], False
            if (block := next(self._blocks, None)) is None:
                return self._text[first:], True
            self._text, self._start = self._text[self._start :] + block, 0

    def take(self, length: int) -> str:
        """Move past some characters that `peek` has shown."""
        text = self._text[self._start : self._start + length]
        if text:
            counted = text.removeprefix("\n") if self._after_return else text
            self.line, self.column = position_after(counted, self.line, self.column)
            self._after_return = text.endswith("\r")
            self._start += length
            self.offset += length
        return text

    def lines_ahead(self, size: int) -> Iterator[str]:
        """The coming lines within `size` characters. The window stays where it is."""
        skip = 0
        while skip < size and (line := self.peek(LINE_END, size - skip, skip)[0]):
            skip += len(line)
            yield line
