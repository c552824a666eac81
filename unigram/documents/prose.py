"""Collecting the passages of a source. Every format's reader hands what it finds to `Prose`."""

import re
from array import array
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from unigram.documents.passages import Escape, Passage, as_it_is
from unigram.german.text import OPAQUE

_INVISIBLE = "\u00ad\u200b\u200c\u200d\u2060\ufeff"
_STRETCH = re.compile(rf"(\s+)|[^\s{_INVISIBLE}]+(?: [^\s{_INVISIBLE}]+)*+")
_CITATION = "\N{OBJECT REPLACEMENT CHARACTER}"
_CITED = rf"(?:{_CITATION}|\[\d{{1,3}}(?:[,–-] ?(?:S\. ?)?\d{{1,4}}){{0,9}}\])"
_CITATIONS = re.compile(rf"( ?){_CITED}(?:[ ,;]{{0,2}}(?:und )?{_CITED})*")
_BEFORE_A_NAME = re.compile(
    r"(?i)\b(?:an|auf|aus|bei|durch|für|gemäß|in|laut|mit|nach|siehe|so|von|vgl\.|wie|zu) $"
)
_NAMES = re.compile(
    r"(?:\b(?:https?|ftp|file)://|\bwww\.|\bmailto:|\bdoi:)"
    r"(?:[.,;:!?']*+(?:[^\s.,;:!?<>()\[\]\"'„“”‚‘’«»]|\(\w*\)))++"
    r"|\b\w[\w.+-]{0,63}+@[\w-]+(?:\.[\w-]+)+"
    rf"|{OPAQUE}(?:[ ]?[/+=<>−]?[ ]?{OPAQUE})+"
)


class Prose:
    """Makes a passage of each paragraph, heading or cell. Any run of white space is one blank."""

    def __init__(self, source: str, escape: Escape = as_it_is) -> None:
        self.source, self.escape = source, escape
        self._passages: list[Passage] = []
        self._open = _Letters()

    def copy(self, start: int, end: int, is_locked: bool = False) -> None:
        """Add a stretch of the source that means just what it says."""
        for found in _STRETCH.finditer(self.source, start, end):
            if found[1]:
                self.add(" ", *found.span(), is_locked)
            else:
                self._open.copy(found[0], found.start(), is_locked)

    def add(self, text: str, start: int, end: int, is_locked: bool = False) -> None:
        """Add what a stretch of the source stands for, such as the letter of an entity."""
        if text.isspace():
            text = "" if self._open.last().isspace() else " "
        self._open.add(text.strip(_INVISIBLE), start, end, is_locked)

    def opaque(self, start: int, end: int) -> None:
        """Add code, a formula or the like, as one token that can stand as a name."""
        self._open.add(OPAQUE, start, end, True)

    def citation(self, start: int, end: int) -> None:
        """Add a mark such as [12]. It is a name after *in* or as a subject, and else nothing."""
        self._open.add(_CITATION, start, end, True)

    def line_break(self, start: int, end: int) -> None:
        """Add a break that the author asked for. It may end a heading, or only a line of verse."""
        self._open.add("\n", start, end, True)

    def end(self) -> None:
        """End the passage, so that no sentence goes on into what follows."""
        if not self._open.pieces:
            return
        passage, self._open = self._open.passage(self.source, self.escape), _Letters()
        passage = _substituted(passage, _CITATIONS, _citation)
        passage = _substituted(passage, _NAMES, lambda found: (found.start(), OPAQUE))
        if passage.has_words():
            self._passages.append(passage)

    def suspend(self) -> Callable[[], None]:
        """Begin a text of its own, such as a footnote. The result goes back to the open one."""
        outer, self._open = self._open, _Letters()

        def resume() -> None:
            self.end()
            self._open = outer

        return resume

    @contextmanager
    def aside(self) -> Iterator[None]:
        resume = self.suspend()
        yield
        resume()

    def passages(self) -> list[Passage]:
        self.end()
        return sorted(self._passages, key=lambda passage: passage.starts[0])


class _Letters:
    def __init__(self) -> None:
        self.pieces: list[str] = []
        self._starts, self._ends, self._locked = array("q"), array("q"), bytearray()

    def last(self) -> str:
        return self.pieces[-1][-1] if self.pieces else " "

    def copy(self, text: str, start: int, is_locked: bool = False) -> None:
        end, locked = start + len(text), bytes([is_locked]) * len(text)
        self.extend(text, range(start, end), range(start + 1, end + 1), locked)

    def add(self, text: str, start: int, end: int, is_locked: bool) -> None:
        size = len(text)
        self.extend(text, [start] * size, [end] * size, bytes([is_locked]) * size)

    def extend(self, text: str, starts: Sequence[int], ends: Sequence[int], locked: bytes) -> None:
        if text:
            self.pieces.append(text)
            self._starts.extend(starts)
            self._ends.extend(ends)
            self._locked += locked

    def passage(self, source: str, escape: Escape) -> Passage:
        text = "".join(self.pieces)
        return Passage(text, source, self._starts, self._ends, bytes(self._locked), escape)


def _citation(found: re.Match[str]) -> tuple[int, str]:
    start, text = found.end(1), found.string
    before, after = text[max(0, start - 12) : start], text[found.end() : found.end() + 2]
    is_subject = before.rstrip()[-1:] in ".!?" and after[:1] == " " and after[1:].islower()
    if is_subject or before.endswith("(") or _BEFORE_A_NAME.search(before):
        return start, OPAQUE
    return start if after[:1].isalnum() else found.start(), ""


def _substituted(
    passage: Passage, pattern: re.Pattern[str], new: Callable[[re.Match[str]], tuple[int, str]]
) -> Passage:
    """`new` says from where on a match is replaced, and by what."""
    letters, position = _Letters(), 0

    def keep(end: int) -> None:
        part = passage.part(position, end)
        letters.extend(part.text, part.starts, part.ends, part.locked)

    for found in pattern.finditer(passage.text):
        start, text = new(found)
        keep(start)
        letters.add(text, *passage.span(start, found.end()), True)
        position = found.end()
    if not position:
        return passage
    keep(len(passage.text))
    return letters.passage(passage.source, passage.escape)


class SourcePiece(NamedTuple):
    """A piece of a source that someone else has read: prose, or else markup that `means` a text."""

    written: str
    means: str | None = None
    """None for prose. For markup mostly "", but two line breaks for the end of a paragraph."""


def passage_of_pieces(pieces: Iterable[SourcePiece]) -> Passage:
    """The source is all that is written in the pieces. Its white space stays as it is."""
    letters, source, start = _Letters(), [], 0
    for written, means in pieces:
        if means is None:
            letters.copy(written, start)
        else:
            is_letter = len(means) == 1 and means.isalpha() and means != OPAQUE
            letters.add(means, start, start + len(written), not is_letter)
        source.append(written)
        start += len(written)
    return letters.passage("".join(source), as_it_is)
