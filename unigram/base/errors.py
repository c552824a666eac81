"""The errors that input can cause, and the places they point at."""

import warnings
from collections.abc import Iterable
from types import UnionType
from typing import NamedTuple


class Place(NamedTuple):
    """A place in a user's file. Lines and columns count from 1; 0 means unknown."""

    file: str
    line: int = 0
    column: int = 0
    text: str = ""
    width: int = 1

    def __str__(self) -> str:
        return ":".join(str(part) for part in (self.file, self.line, self.column) if part)

    def excerpt(self) -> str:
        """The line, shortened if it is long, with carets under the place."""
        start = max(0, self.column - 61)
        shown = self.text[start : start + 120].replace("\t", " ").rstrip()
        if not self.column:
            return f"  {shown}"
        return f"  {shown}\n  {' ' * (self.column - 1 - start)}{'^' * min(self.width, 60)}"


class UnigramError(Exception):
    """Something is wrong with the input. `file`, `line` and `column` say where, if known."""

    def __init__(self, message: str, place: Place | None = None, hint: str = "") -> None:
        super().__init__(message, place, hint)
        self.message, self.place, self.hint = message, place, hint
        self.file = place.file if place else None
        self.line = place.line or None if place else None
        self.column = place.column or None if place else None

    def __str__(self) -> str:
        lines = [f"{self.place}: {self.message}" if self.place else self.message]
        if self.place and self.place.text:
            lines.append(self.place.excerpt())
        return "\n".join([*lines, self.hint] if self.hint else lines)


class InputError(UnigramError):
    """A file cannot be read, or an argument is of the wrong kind."""


class NotationError(UnigramError):
    """A grammar, structure or table breaks the rules of its notation."""


class TypingError(UnigramError):
    """A hierarchy is faulty, or a structure does not fit its types."""


class LimitError(UnigramError):
    """Some work would exceed a limit. The message names it, and the option that raises it."""

    limit = ""
    """The argument of `limits` that raises it, such as "max_seconds", if there is one."""


class UnigramWarning(UserWarning):
    """The input was usable, but probably does not mean what its author thinks."""


def as_note(error: UnigramError) -> str:
    """An error's cause and remedy in one line, for a result that goes on without raising it."""
    return "; ".join(filter(None, (error.message, error.hint)))


def expect(value: object, kind: type | UnionType, name: str, hint: str = "") -> None:
    """Refuse an argument of the wrong kind. `name` says what it should be: "a string"."""
    if not isinstance(value, kind):
        raise InputError(f"expected {name}, found {type(value).__name__}", hint=hint)


def whole_number(name: str, value: object, least: int = 1) -> int:
    """The argument `name`, if it is a whole number and not too small."""
    if not isinstance(value, int) or value < least:
        raise InputError(f"{name} must be a whole number from {least}, not {value!r}")
    return value


def cause_of(error: Exception) -> str:
    """Why a file could not be read or written, to go after a colon."""
    return (getattr(error, "strerror", None) or str(error)).lower()


def warn(message: str, place: Place | None = None, hint: str = "") -> None:
    """Issue a UnigramWarning that is laid out like an error, and quotes no line of Python."""
    warnings.warn_explicit(str(UnigramError(message, place, hint)), UnigramWarning, "<unigram>", 0)


def suggestion(name: str, known: Iterable[str]) -> str:
    """A question that offers the known name closest to a misspelt one, or ''.

    >>> suggestion("akk", ["nom", "acc", "dat"])
    'did you mean "acc"?'
    """
    from difflib import SequenceMatcher

    def likeness(other: str) -> float:
        same_start = name[:1].lower() == other[:1].lower() and abs(len(name) - len(other)) < 2
        return SequenceMatcher(None, name.lower(), other.lower()).ratio() + 0.3 * same_start

    letters = set(name.lower())
    close = (other for other in known if len(letters.symmetric_difference(other.lower())) <= 5)
    best = max(close, key=likeness, default=None)
    return f'did you mean "{best}"?' if best is not None and likeness(best) >= 0.6 else ""


def checked_text(text: str) -> str:
    """An argument, if it is a string."""
    expect(text, str, "a string")
    return text
