"""Text with a map: prose, and for each of its characters the place in the source.

Markup is whatever no character maps to, so a correction cannot touch it.
"""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from difflib import SequenceMatcher
from itertools import accumulate, pairwise
from typing import NamedTuple, TypeAlias

from unigram.checker import Check, Finding
from unigram.documents.sentences import Span
from unigram.german.text import OPAQUE

_TOKEN = re.compile(r"\w+|\W")
_WORD = re.compile(rf"[^\W\d_{OPAQUE}]{{2}}")
_WHATEVER_THE_NAME = ("spelling", "comma", "confusion")
"""The kinds of error that a neighbour's gender, number or case cannot explain."""


class Splice(NamedTuple):
    """`text` is to stand in place of the characters from `start` up to `end`."""

    start: int
    end: int
    text: str


Escape: TypeAlias = Callable[[str, Splice], Splice]
"""Takes the source and an edit with plain letters, and gives it as the format has to write it."""


def as_it_is(source: str, edit: Splice) -> Splice:
    return edit


def edited(source: str, edits: Iterable[Splice]) -> str:
    """The source after the edits. Of two that overlap, the first is made.

    >>> edited("Die Hund", [Splice(8, 8, "e"), Splice(0, 1, "d")])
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
    """1 for a character that no correction may change, such as one for code or a line break."""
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

    def edits(self, start: int, end: int, replacement: str) -> list[Splice]:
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
            a, b = (min(max(first, n), last) for n in each[:2])
            edit = self.escape(self.source, Splice(a, b, each.text))
            # Only a deletion takes markup along, and here it cannot reach beyond the span.
            edits.append(edit if first <= edit.start <= edit.end <= last else Splice(a, b, ""))
        return self._within(first, last, edits) if edits else None

    def in_source(self, error: Finding) -> Finding:
        """An error in the text as one in the source. Its span takes in all that is to change."""
        choices = [self.edits(error.start, error.end, each) for each in error.replacements]
        spans = [self.span(error.start, error.end), *(e[:2] for each in choices for e in each)]
        start, end = min(span[0] for span in spans), max(span[1] for span in spans)
        return replace(
            error,
            start=start,
            end=end,
            replacements=[self._within(start, end, edits) for edits in choices if edits],
            conflict=error.conflict and self.span(*error.conflict),
        )

    def _within(self, start: int, end: int, edits: list[Splice]) -> str:
        moved = (Splice(each.start - start, each.end - start, each.text) for each in edits)
        return edited(self.source[start:end], moved)

    def _edits(self, start: int, end: int, replacement: str) -> list[Splice]:
        edits: list[Splice] = []
        for first, last, text in _differences(self.text[start:end], replacement):
            change = self._whole_units(Splice(start + first, start + last, text))
            if not change.text:
                change = self._with_nearest_blank(change)
            if self._is_locked(change):
                return []
            edits += self._replaced(change) if change.start < change.end else self._added(change)
        return edits

    def _is_locked(self, change: Splice) -> bool:
        """A locked word cannot be lengthened either."""
        start, end, text = change
        start -= start > 0 and (self.text[start - 1] + text[:1]).isalpha() and bool(text)
        end += bool(text) and (text[-1] + self.text[end : end + 1]).isalpha()
        return OPAQUE in text or any(self.locked[start:end])

    def _whole_units(self, change: Splice) -> Splice:
        """Several characters may be written as one, and then change together."""
        start, end, text = change
        while 0 < start < len(self.text) and self.starts[start] < self.ends[start - 1]:
            start, text = start - 1, self.text[start - 1] + text
        while 0 < end < len(self.text) and self.starts[end] < self.ends[end - 1]:
            end, text = end + 1, text + self.text[end]
        return Splice(start, end, text)

    def _with_nearest_blank(self, change: Splice) -> Splice:
        """A word goes with the blank that no markup parts it from, so no emphasis ends in one."""
        start, end, _ = change
        choices = [change]
        if self.text[start - 1 : start] == " " == self.text[end - 1]:
            choices.append(Splice(start - 1, end - 1, ""))
        if self.text[end : end + 1] == " " == self.text[start]:
            choices.append(Splice(start + 1, end + 1, ""))
        return min(choices, key=lambda each: len(self._runs(each.start, each.end)))

    def _runs(self, start: int, end: int) -> list[Span]:
        """The stretches of the text that have no markup inside."""
        cuts = [n for n in range(start + 1, end) if self.starts[n] > self.ends[n - 1]]
        return list(pairwise([start, *cuts, end]))

    def _replaced(self, change: Splice) -> Iterator[Splice]:
        """The new letters take the formatting of the old ones, one by one."""
        for start, end in self._runs(change.start, change.end):
            stop = None if end == change.end else end - change.start
            yield Splice(*self.span(start, end), change.text[start - change.start : stop])

    def _added(self, change: Splice) -> Iterator[Splice]:
        """Letters join their word inside its markup. A comma or a whole word stays outside."""
        at, text = change.start, change.text
        follows_word = bool(self.text[at - 1 : at].strip())
        joins_left = text[0].isalnum() if follows_word else text[-1].isspace()
        is_left = at == len(self.text) or (at > 0 and joins_left)
        place = self.ends[at - 1] if is_left else self.starts[at]
        yield Splice(place, place, text)


def _differences(old: str, new: str) -> Iterator[Splice]:
    """The least changes to `old`: first word by word, and then within each word."""
    olds, news = _TOKEN.findall(old), _TOKEN.findall(new)
    offsets = [0, *accumulate(map(len, olds))]
    for tag, a, b, c, d in SequenceMatcher(None, olds, news, autojunk=False).get_opcodes():
        if tag == "equal":
            continue
        before, after = "".join(olds[a:b]), "".join(news[c:d])
        head = _shared(before, after)
        tail = _shared(before[head:][::-1], after[head:][::-1])
        yield Splice(offsets[a] + head, offsets[b] - tail, after[head : len(after) - tail])


def _shared(a: str, b: str) -> int:
    pairs = enumerate(zip(a, b, strict=False))
    return next((n for n, (x, y) in pairs if x != y), min(len(a), len(b)))


def about_prose(check: Check) -> Check:
    """The verdict without the errors that only a document's way of writing suggests."""
    errors = [error for error in check.errors if not _is_due_to_form(check.text, error)]
    verdict = "unsure" if check.errors and not errors else check.verdict
    unknown = [word for word in check.unknown_words if OPAQUE not in word]
    notes = [note for note in check.notes if OPAQUE not in note]
    return replace(check, verdict=verdict, errors=errors, unknown_words=unknown, notes=notes)


def _is_due_to_form(text: str, error: Finding) -> bool:
    """Whether an error depends on what an opaque token stands for, or on a heading's brevity."""
    written, rest = text[error.start : error.end], text[error.end :]
    if OPAQUE in written:
        changes = _differences(written, [*error.replacements, ""][0])
        return any(change.text != "," for change in changes)
    # Neither a heading nor a label such as "Abbildung 3" needs an article.
    is_heading = not error.start and text[-1] not in ".!?" and " " not in rest.strip()
    if error.kind == "missing-word" and (is_heading or re.match(rf" \w+ {OPAQUE}", rest)):
        return True
    if error.conflict:
        cause = text[slice(*error.conflict)]
        return OPAQUE in cause and not _WORD.search(cause)
    beside = text[max(0, error.start - 2) : error.end + 2]
    return OPAQUE in beside and error.kind not in _WHATEVER_THE_NAME
