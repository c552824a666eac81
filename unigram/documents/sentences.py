"""Cutting a stream of text into sentences, through a window that holds only a few pages of it."""

import re
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple, TypeAlias

from unigram.base.decoding import BAD_BYTE
from unigram.base.files import position_after
from unigram.base.limiting import current_limits
from unigram.grammar import Tokenized, split_lines

LINE_END = re.compile(r"\r?\n|\r(?=[^\n])")
PARAGRAPH_END = re.compile(r"\n[^\S\n]*\n")
Span: TypeAlias = tuple[int, int]
Splitter: TypeAlias = Callable[[str], Iterable[Span]]

_PAGE = 20_000
"""So many characters of a long paragraph are split at a time."""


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


class Location(NamedTuple):
    """Where something stands in a file, in the terms of its format. What does not apply is 0."""

    file: str
    line: int = 0
    column: int = 0
    cell: int = 0
    page: int = 0
    part: str = ""
    """A header, a footer or a note, as in "footnote 2". Its paragraphs are counted apart."""
    paragraph: int = 0

    def __str__(self) -> str:
        head = f"{self.file}:{self.line}:{self.column}" if self.line else self.file
        counts = {"cell": self.cell, "page": self.page, "paragraph": self.paragraph}
        parts = [head, self.part, *(f"{name} {n}" for name, n in counts.items() if n)]
        return ", ".join(filter(None, parts))

    def fields(self) -> dict[str, str | int]:
        return {key: value for key, value in self._asdict().items() if value}


class Sentence(NamedTuple):
    """A sentence and where it stands. One without text only carries what lies between others."""

    text: str
    file: str | None = None
    line: int = 1
    column: int = 1
    before: str = ""
    after: str = ""
    tokens: tuple[Span, ...] | None = None
    """The tokens' spans, if the input gives them."""
    token_positions: tuple[Span, ...] = ()
    """Each token's line and column, if the text itself does not stand in the file."""
    name: str = ""
    jumps: tuple[tuple[int, Location], ...] = ()
    """In a document, the offsets at which the text goes on at another place in the file."""
    opens_file: bool = False

    def for_parser(self) -> str:
        text = BAD_BYTE.sub("\N{REPLACEMENT CHARACTER}", self.text)
        return text if self.tokens is None else Tokenized.at(text, self.tokens)

    def place(self, offset: int) -> Location | None:
        """The place in the file of an offset into the text."""
        for start, location in reversed(self.jumps):
            if start <= offset:
                return location._replace(
                    column=location.column and location.column + offset - start
                )
        if self.file is None:
            return None
        for (start, end), (line, column) in zip(
            self.tokens or (), self.token_positions, strict=False
        ):
            if offset < end:
                return Location(self.file, line, column + max(0, offset - start))
        return Location(self.file, *position_after(self.text[:offset], self.line, self.column))


def read_sentences(
    window: Window, file: str | None, split: Splitter, by_line: bool = False
) -> Iterator[Sentence]:
    """The sentences, which with their `before` and `after` add up to the whole text.

    Of one that is longer than the limits allow, only enough is kept for the parser to refuse it.
    With `by_line`, no sentence goes on into the next line, so none waits for that.
    """
    end = LINE_END if by_line or split is split_lines else PARAGRAPH_END
    longest = current_limits().max_characters + 1
    is_overlong = False
    while True:
        text, spans, is_open = _next_piece(window, end, split, longest)
        if not text:
            return
        was_overlong, position = is_overlong, 0
        is_overlong = is_open and (spans[0][1] > longest if spans else was_overlong)
        if was_overlong:
            del spans[:1]
        for number, (start, stop) in enumerate(spans, 1):
            stop = min(stop, start + longest)
            before = window.take(start - position)
            line, column = window.line, window.column
            sentence, position = window.take(stop - start), stop
            after = window.take(len(text) - stop) if number == len(spans) else ""
            yield Sentence(sentence, file, line, column, before, after)
        if not spans:
            yield Sentence("", before=window.take(len(text)))


def _next_piece(
    window: Window, end: re.Pattern[str], split: Splitter, longest: int
) -> tuple[str, list[Span], bool]:
    """Text whose sentences are settled, their spans, and whether it stops short of a boundary."""
    for size in (_PAGE, max(_PAGE, 2 * longest)):
        text, is_whole = window.peek(end, size)
        spans = [] if text.isspace() else list(split(text))
        if is_whole or not spans:
            return text, spans, not is_whole
        if len(spans) > 2:
            break
    if len(spans) == 1:
        start = spans[0][0]
        return (text[:start], [], True) if start else (text, spans, True)
    # The last boundary may change with what follows. The next piece should begin with a whole
    # line, or that would look short enough for a heading.
    choices = range(max(1, len(spans) - 2), 0, -1)
    cut = next((n for n in choices if text[spans[n][0] - 1] in "\r\n"), choices[0])
    return text[: spans[cut][0]], spans[:cut], False


def with_given_tokens(sentence: Sentence) -> Sentence:
    """The sentence, cut into tokens at its blanks and nowhere else."""
    return sentence._replace(tokens=tuple(m.span() for m in re.finditer(r"\S+", sentence.text)))
