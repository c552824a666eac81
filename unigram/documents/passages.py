"""Text with a map: prose, and for each of its characters the place in the source.

A reader hands what it finds to `Prose`, which makes a `Passage` of each paragraph, heading or cell.
Markup is whatever no character maps to, so a correction cannot touch it.
"""

import re
from array import array
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from difflib import SequenceMatcher
from itertools import accumulate, pairwise
from os.path import commonprefix
from typing import NamedTuple, TypeAlias

from unigram.checker import Check, Finding
from unigram.documents.sentences import Span
from unigram.german.text import OPAQUE

_INVISIBLE = "\u00ad\u200b\u200c\u200d\u2060\ufeff"
_STRETCH = re.compile(rf"(\s+)|[^\s{_INVISIBLE}]+(?: [^\s{_INVISIBLE}]+)*+")
_TOKEN = re.compile(r"\w+|\W")
_WORD = re.compile(rf"[^\W\d_{OPAQUE}]")
_ADDRESS = re.compile(
    r"(?:\b(?:https?|ftp|file)://|\bwww\.|\bmailto:|\bdoi:)"
    r"(?:[.,;:!?']*(?:[^\s.,;:!?<>()\[\]\"'„“”‚‘’«»]|\(\w*\)))++"
    r"|\b\w[\w.+-]{0,63}+@[\w-]+(?:\.[\w-]+)+"
    rf"|{OPAQUE}(?:[ /]?{OPAQUE})+"
)


class Edit(NamedTuple):
    """`text` is to stand in place of the characters from `start` up to `end`."""

    start: int
    end: int
    text: str


Escape: TypeAlias = Callable[[str, Edit], Edit]
"""Takes the source and an edit with plain letters, and gives it as the format has to write it."""


def as_it_is(source: str, edit: Edit) -> Edit:
    return edit


def edited(source: str, edits: Iterable[Edit]) -> str:
    """The source after the edits. Of two that overlap, the first is made.

    >>> edited("Die Hund", [Edit(8, 8, "e"), Edit(0, 1, "d")])
    'die Hunde'
    """
    pieces, position = [], 0
    for start, end, text in sorted(edits, key=lambda edit: edit[:2]):
        if start >= position:
            pieces += [source[position:start], text]
            position = end
    return "".join([*pieces, source[position:]])


@dataclass(frozen=True)
class Passage:
    """A paragraph or a sentence. Its character `n` was written as `source[starts[n]:ends[n]]`."""

    text: str
    source: str = field(repr=False)
    starts: Sequence[int] = field(repr=False)
    ends: Sequence[int] = field(repr=False)
    locked: bytes = field(repr=False)
    """1 for a character that stands for code or a line break, which no correction may remove."""
    escape: Escape = field(default=as_it_is, repr=False)

    @classmethod
    def plain(cls, source: str) -> "Passage":
        size = len(source)
        return cls(source, source, range(size), range(1, size + 1), bytes(size))

    def part(self, start: int, end: int) -> "Passage":
        cut = slice(start, end)
        maps = self.starts[cut], self.ends[cut], self.locked[cut]
        return Passage(self.text[cut], self.source, *maps, self.escape)

    def has_words(self) -> bool:
        return _WORD.search(self.text) is not None

    def span(self, start: int = 0, end: int | None = None) -> Span:
        """Where `text[start:end]` stands in the source, with any markup inside it."""
        end = len(self.text) if end is None else end
        if start < end:
            return self.starts[start], self.ends[end - 1]
        place = self.ends[start - 1] if start else self.starts[0]
        return place, place

    def edits(self, start: int, end: int, replacement: str) -> list[Edit]:
        """The edits of the source that put `replacement` in place of `text[start:end]`.

        They are escaped, touch only the letters that differ, and leave all markup where it is.
        There are none if that cannot be done, as when code would have to move.
        """
        return [self.escape(self.source, each) for each in self._edits(start, end, replacement)]

    def rewritten(self, start: int, end: int, replacement: str) -> str | None:
        """The same change as one new text for all of `span(start, end)`, or None."""
        first, last = self.span(start, end)
        edits = []
        for each in self._edits(start, end, replacement):
            inside = Edit(*(min(max(first, n), last) for n in each[:2]), each.text)
            text = self.escape(self.source, inside).text
            edits.append(Edit(inside.start - first, inside.end - first, text))
        return edited(self.source[first:last], edits) if edits else None

    def _edits(self, start: int, end: int, replacement: str) -> list[Edit]:
        edits: list[Edit] = []
        for first, last, text in _differences(self.text[start:end], replacement):
            change = self._whole_units(Edit(start + first, start + last, text))
            if not change.text:
                change = self._with_nearest_blank(change)
            if any(self.locked[change.start : change.end]) or OPAQUE in change.text:
                return []
            edits += self._replaced(change) if change.start < change.end else self._added(change)
        return edits

    def _whole_units(self, change: Edit) -> Edit:
        """Several characters may be written as one, and then change together."""
        start, end, text = change
        while 0 < start < len(self.text) and self.starts[start] < self.ends[start - 1]:
            start, text = start - 1, self.text[start - 1] + text
        while 0 < end < len(self.text) and self.starts[end] < self.ends[end - 1]:
            end, text = end + 1, text + self.text[end]
        return Edit(start, end, text)

    def _with_nearest_blank(self, change: Edit) -> Edit:
        """A word goes with the blank that no markup parts it from, so no emphasis ends in one."""
        start, end, _ = change
        choices = [change]
        if self.text[start - 1 : start] == " " == self.text[end - 1]:
            choices.append(Edit(start - 1, end - 1, ""))
        if self.text[end : end + 1] == " " == self.text[start]:
            choices.append(Edit(start + 1, end + 1, ""))
        return min(choices, key=lambda each: len(self._runs(each.start, each.end)))

    def _runs(self, start: int, end: int) -> list[Span]:
        """The stretches of the text that have no markup inside."""
        cuts = [n for n in range(start + 1, end) if self.starts[n] > self.ends[n - 1]]
        return list(pairwise([start, *cuts, end]))

    def _replaced(self, change: Edit) -> Iterator[Edit]:
        """The new letters take the formatting of the old ones, one by one."""
        for start, end in self._runs(change.start, change.end):
            stop = None if end == change.end else end - change.start
            yield Edit(*self.span(start, end), change.text[start - change.start : stop])

    def _added(self, change: Edit) -> Iterator[Edit]:
        """Letters join their word inside its markup. A comma or a whole word stays outside."""
        at, text = change.start, change.text
        follows_word = bool(self.text[at - 1 : at].strip())
        joins_left = text[0].isalnum() if follows_word else text[-1].isspace()
        is_left = at == len(self.text) or (at > 0 and joins_left)
        place = self.ends[at - 1] if is_left else self.starts[at]
        yield Edit(place, place, text)


def _differences(old: str, new: str) -> Iterator[Edit]:
    """The least changes to `old`: first word by word, and then within each word."""
    olds, news = _TOKEN.findall(old), _TOKEN.findall(new)
    offsets = [0, *accumulate(map(len, olds))]
    for tag, a, b, c, d in SequenceMatcher(None, olds, news, autojunk=False).get_opcodes():
        if tag == "equal":
            continue
        before, after = "".join(olds[a:b]), "".join(news[c:d])
        head = len(commonprefix([before, after]))
        tail = len(commonprefix([before[head:][::-1], after[head:][::-1]]))
        yield Edit(offsets[a] + head, offsets[b] - tail, after[head : len(after) - tail])


def about_prose(check: Check) -> Check:
    """The verdict without the errors that depend on what an opaque token stands for."""
    if OPAQUE not in check.text:
        return check

    def depends(error: Finding) -> bool:
        written = check.text[error.start : error.end]
        changes = _differences(written, [*error.replacements, ""][0])
        cause = check.text[slice(*error.conflict)] if error.conflict else ""
        if OPAQUE in cause and not _WORD.search(cause):
            return True
        return OPAQUE in written and any(change.text != "," for change in changes)

    errors = [error for error in check.errors if not depends(error)]
    verdict = "unsure" if check.errors and not errors else check.verdict
    unknown = [word for word in check.unknown_words if OPAQUE not in word]
    return replace(check, verdict=verdict, errors=errors, unknown_words=unknown)


class Prose:
    """Collects the passages of one source. As in print, any run of white space is one blank."""

    def __init__(self, source: str, escape: Escape = as_it_is) -> None:
        self.source, self.escape = source, escape
        self._passages: list[Passage] = []
        self._open = _Letters()

    def copy(self, start: int, end: int) -> None:
        """Add a stretch of the source that means just what it says."""
        for found in _STRETCH.finditer(self.source, start, end):
            if found[1]:
                self.add(" ", *found.span())
            else:
                self._open.copy(found[0], found.start())

    def add(self, text: str, start: int, end: int, is_locked: bool = False) -> None:
        """Add what a stretch of the source stands for, such as the letter of an entity."""
        if text.isspace():
            text = "" if self._open.last().isspace() else " "
        self._open.add(text.strip(_INVISIBLE), start, end, is_locked)

    def opaque(self, start: int, end: int) -> None:
        """Add code, a formula or the like, as one token that can stand as a name."""
        self._open.add(OPAQUE, start, end, True)

    def line_break(self, start: int, end: int) -> None:
        """Add a break that the author asked for. It may end a heading, or only a line of verse."""
        self._open.add("\n", start, end, True)

    def end(self) -> None:
        """End the passage, so that no sentence goes on into what follows."""
        letters, self._open = self._open, _Letters()
        if letters.pieces:
            passage = _without_addresses(letters.passage(self.source, self.escape))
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

    def copy(self, text: str, start: int) -> None:
        self._extend(text, range(start, start + len(text)), 1, False)

    def add(self, text: str, start: int, end: int, is_locked: bool) -> None:
        self._extend(text, [start] * len(text), end - start, is_locked)

    def _extend(self, text: str, starts: Sequence[int], width: int, is_locked: bool) -> None:
        if text:
            self.pieces.append(text)
            self._starts.extend(starts)
            self._ends.extend(start + width for start in starts)
            self._locked += bytes([is_locked]) * len(text)

    def passage(self, source: str, escape: Escape) -> Passage:
        text = "".join(self.pieces)
        return Passage(text, source, self._starts, self._ends, bytes(self._locked), escape)


def _without_addresses(passage: Passage) -> Passage:
    """Each address, and each row of opaque tokens, becomes one opaque token."""
    spans = [found.span() for found in _ADDRESS.finditer(passage.text)]
    if not spans:
        return passage
    starts, ends, locked, position = array("q"), array("q"), bytearray(), 0
    for start, end in spans:
        starts.extend(passage.starts[position : start + 1])
        ends.extend([*passage.ends[position:start], passage.ends[end - 1]])
        locked += passage.locked[position:start] + b"\1"
        position = end
    starts.extend(passage.starts[position:])
    ends.extend(passage.ends[position:])
    locked += passage.locked[position:]
    text = _ADDRESS.sub(OPAQUE, passage.text)
    return Passage(text, passage.source, starts, ends, bytes(locked), passage.escape)


class Piece(NamedTuple):
    """A piece of a source that someone else has read: prose, or else markup that `means` a text."""

    written: str
    means: str | None = None
    """None for prose. For markup mostly "", but "\\n\\n" for the end of a paragraph."""


def passage_of_pieces(pieces: Iterable[Piece]) -> Passage:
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
