"""Sentences from CoNLL-U. Only their text, tokens and names are read, and not the annotation."""

import re
from collections.abc import Iterator
from typing import NamedTuple
from unicodedata import normalize

from unigram.base.errors import NotationError, Place, UnigramError
from unigram.base.limiting import current_limits, past_limit
from unigram.documents.sentences import LINE_END, Sentence, Span, Window

_COLUMNS = 10
_ID = re.compile(r"([0-9]{1,9})(?:([-.])([0-9]{1,9}))?")
_COMMENT = re.compile(r"#\s*(sent_id|text)\s*=(.*)")


class _Token(NamedTuple):
    form: str
    has_space_after: bool
    position: Span


def is_conllu(window: Window, file: str | None) -> bool:
    """Whether the file's name says so, or its first line that is no comment."""
    if file and file.lower().endswith((".conllu", ".conll")):
        return True
    rows = (line for line in window.lines_ahead(100_000) if line.strip() and line[0] != "#")
    cells = next(rows, "").split("\t")
    return len(cells) == _COLUMNS and _ID.fullmatch(cells[0]) is not None


def read_conllu(window: Window, file: str | None, name: str) -> Iterator[Sentence | UnigramError]:
    """Each sentence, or the fault in its lines. `name` stands for the file in messages."""
    longest, block = current_limits().max_characters, _Block(name)
    while True:
        number, (line, is_whole) = window.line, window.peek(LINE_END, longest)
        window.take(len(line))
        if not is_whole and not block.fault:
            message = f"the line has more than {longest:,} characters"
            block.fault = past_limit("max_tokens", message, Place(name, number))
        if line.strip():
            block.read(line.rstrip("\r\n"), number)
            continue
        if block.fault or block.tokens:
            yield block.fault or block.sentence(file)
        if not line:
            return
        block = _Block(name)


def with_unique_names(sentences: Iterator[Sentence]) -> Iterator[Sentence]:
    """Give each sentence a `sent_id` that is valid in one file. One without a name has its number.

    Several files often count from 1 each. A name that has been used gets the number as a suffix.
    """
    used: set[str] = set()
    last_unnamed = 0
    for number, sentence in enumerate(sentences, 1):
        if not sentence.name and str(number) not in used:
            last_unnamed = number
            yield sentence
            continue
        name = re.sub(r"[\s/]", "_", normalize("NFC", sentence.name)) or str(number)
        while name in used or (re.fullmatch("[1-9][0-9]{,18}", name) and int(name) <= last_unnamed):
            name += f"-{number}"
        used.add(name)
        yield sentence._replace(name=name)


class _Block:
    """The lines of one sentence."""

    def __init__(self, name: str) -> None:
        self._name = name
        self._comments: dict[str, str] = {}
        self.tokens: list[_Token] = []
        self.fault: UnigramError | None = None
        self._last_word = self._covered = 0

    def read(self, line: str, number: int) -> None:
        if line.startswith("#"):
            if found := _COMMENT.match(line):
                self._comments[found[1]] = found[2].strip()
        elif not self.fault and len(self.tokens) <= current_limits().max_tokens:
            try:
                self._read_row(line.split("\t"), Place(self._name, number, text=line))
            except NotationError as error:
                self.fault = error

    def _read_row(self, cells: list[str], place: Place) -> None:
        if len(cells) != _COLUMNS:
            message = f"expected {_COLUMNS} columns with tabs between, found {len(cells)}"
            raise NotationError(message, place)
        found = _ID.fullmatch(cells[0])
        if not found:
            raise NotationError(f'expected the number of a word, found "{cells[0]}"', place)
        first, mark, last = int(found[1]), found[2], int(found[3] or found[1])
        if mark == ".":
            return  # An empty node stands for a word that was left out.
        if first != self._last_word + 1:
            hint = "an empty line ends each sentence" if first == 1 else ""
            raise NotationError(f"expected word {self._last_word + 1}, found {first}", place, hint)
        if not cells[1].strip():
            raise NotationError("the word has no form", place)
        if not mark:
            self._last_word = first
        # The words of a contraction follow it, but the parser takes the token as it was written.
        if first > self._covered:
            self._covered = last
            position = place.line, len(cells[0]) + 2
            has_space = "SpaceAfter=No" not in cells[9].strip().split("|")
            self.tokens.append(_Token(cells[1].strip(), has_space, position))

    def sentence(self, file: str | None) -> Sentence:
        text = self._comments.get("text", "")
        spans = self._spans_in(text)
        if spans is None:
            text = "".join(
                token.form + " " * token.has_space_after for token in self.tokens
            ).strip()
            spans = self._spans_in(text)
        positions = tuple(token.position for token in self.tokens)
        name = self._comments.get("sent_id", "")
        return Sentence(text, file, *positions[0], "", "\n", spans, positions, name)

    def _spans_in(self, text: str) -> tuple[Span, ...] | None:
        """Where the tokens stand in a text, if they spell it."""
        spans, end = [], 0
        for token in self.tokens:
            start = text.find(token.form, end)
            if start < 0 or text[end:start].strip():
                return None
            end = start + len(token.form)
            spans.append((start, end))
        return None if text[end:].strip() else tuple(spans)
