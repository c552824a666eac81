"""The limits on one sentence and one file, and what keeps long work within its time."""

import gc
import math
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import wraps
from typing import Any, NamedTuple, ParamSpec, TypeVar

from unigram.base.errors import InputError, LimitError, Place

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")

_FRAMES_PER_LEVEL = 10
DEEPEST_NESTING = 1_000
"""Beyond this, recursion inside Python itself could overflow the C stack."""


class Limits(NamedTuple):
    max_tokens: int = 1_000
    max_letters: int = 1_000
    max_edges: int = 2_000_000
    max_seconds: float = 60
    max_nesting: int = 100
    max_megabytes: float = 50
    max_states: int | None = None
    """None leaves it to `fst.limits`, where a rule has less room than a lexicon."""

    @property
    def max_characters(self) -> int:
        """A longer sentence is refused before it is cut into tokens."""
        return 100 * self.max_tokens + self.max_letters


_limits = ContextVar("limits", default=Limits())  # noqa: B039
_deadline: ContextVar["_Deadline | None"] = ContextVar("deadline", default=None)


def current_limits() -> Limits:
    return _limits.get()


@contextmanager
def limits(
    *,
    max_tokens: int | None = None,
    max_letters: int | None = None,
    max_edges: int | None = None,
    max_seconds: float | None = None,
    max_nesting: int | None = None,
    max_megabytes: float | None = None,
    max_states: int | None = None,
) -> Iterator[None]:
    """Change some limits for all that runs in a `with` block, in this thread.

    They are the tokens in a sentence, the letters in a word, the edges in a chart, the processor
    seconds for a sentence, the levels of nesting, the size of a file that is read whole, and the
    states of an automaton.

    >>> import unigram
    >>> with unigram.limits(max_tokens=3):
    ...     unigram.parse("Der Hund bellt.").status
    'limit'
    """
    given = {name: value for name, value in locals().items() if value is not None}
    chosen = current_limits()._replace(**{name: _checked(name, given[name]) for name in given})
    with _recursion_limit.at_least(chosen.max_nesting * _FRAMES_PER_LEVEL):
        token = _limits.set(chosen)
        try:
            yield
        finally:
            _limits.reset(token)


class _RecursionLimit:
    """Python has one for all threads, so it is the most that any open `limits` block needs."""

    def __init__(self) -> None:
        # The collector may close a generator, and so end its block, while the lock is held.
        self._lock = threading.RLock()
        self._needs: list[int] = []
        self._programs_own = self._last_set = 0

    @contextmanager
    def at_least(self, frames: int) -> Iterator[None]:
        with self._lock:
            self._needs.append(frames)
            self._adjust()
        try:
            yield
        finally:
            with self._lock:
                self._needs.remove(frames)
                self._adjust()

    def _adjust(self) -> None:
        if sys.getrecursionlimit() != self._last_set:
            self._programs_own = sys.getrecursionlimit()
        # Python refuses a limit below this thread's depth. The next block then puts it back.
        with suppress(RecursionError):
            sys.setrecursionlimit(max([self._programs_own, *self._needs]))
        self._last_set = sys.getrecursionlimit()


_recursion_limit = _RecursionLimit()


def _checked(name: str, value: object) -> Any:
    is_whole = Limits.__annotations__[name] is not float
    if not isinstance(value, int | float) or not value > 0 or (is_whole and type(value) is not int):
        raise InputError(f"{name} must be a positive {'whole ' * is_whole}number, not {value!r}")
    if name == "max_nesting" and value > DEEPEST_NESTING:
        raise InputError(f"max_nesting can be at most {DEEPEST_NESTING:,}")
    return value


def past_limit(name: str, message: str, place: Place | None = None, advice: str = "") -> LimitError:
    """The error for passing the limit `name`, with the option that raises it."""
    hint = f"raise the limit with --{name.replace('_', '-')} or unigram.limits({name}=...)"
    error = LimitError(message, place, advice + hint)
    error.limit = name
    return error


def too_deep(what: str = "the structure", place: Place | None = None) -> LimitError:
    """The error to raise in place of a RecursionError."""
    levels = current_limits().max_nesting
    return past_limit("max_nesting", f"{what} is nested more than {levels:,} levels deep", place)


def refuse_deep_nesting(function: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
    """Make a recursive function raise LimitError where it would overflow Python's stack."""

    @wraps(function)
    def guarded(*arguments: _Arguments.args, **options: _Arguments.kwargs) -> _Result:
        try:
            return function(*arguments, **options)
        except RecursionError:
            raise too_deep() from None

    return guarded


def check_word(word: str) -> None:
    most = current_limits().max_letters
    if len(word) > most:
        raise past_limit("max_letters", f'the word "{word[:20]}…" has more than {most:,} letters')


def check_tokens(tokens: list[str]) -> None:
    most = current_limits().max_tokens
    if len(tokens) > most:
        raise past_limit("max_tokens", f"the sentence has more than {most:,} tokens")
    for token in tokens:
        check_word(token)


class _Deadline:
    """Counts the thread's processor time, so that a busy or sleeping machine changes no result."""

    def __init__(self, seconds: float, what: str = "", times: int = 1) -> None:
        seconds *= times
        self.seconds, self.what, self.times = seconds, what, times
        self.end = time.thread_time() + seconds
        # Asking for processor time is slow, and it cannot pass faster than the wall clock.
        self.next_look = time.monotonic() + seconds


@contextmanager
def timed(what: str = "the sentence", times: int = 1) -> Iterator[None]:
    """Give the block so many `times` `max_seconds`, unless it is part of one that is timed."""
    token = _deadline.set(_deadline.get() or _Deadline(current_limits().max_seconds, what, times))
    try:
        yield
    finally:
        _deadline.reset(token)


def what_is_timed() -> str:
    deadline = _deadline.get()
    return deadline.what if deadline else ""


@contextmanager
def untimed() -> Iterator[None]:
    """Leave out of a sentence's time what only the first one needs, such as compiling."""
    deadline, start = _deadline.get(), time.thread_time()
    token = _deadline.set(_Deadline(math.inf))
    try:
        yield
    finally:
        _deadline.reset(token)
        if deadline:
            deadline.end += time.thread_time() - start


def check_time() -> None:
    """Raise LimitError if the enclosing `timed` block has used up its seconds."""
    deadline = _deadline.get()
    if deadline and time.monotonic() >= deadline.next_look:
        left = deadline.end - time.thread_time()
        if left <= 0:
            message = f"{deadline.what} takes more than {deadline.seconds:g} s"
            if deadline.times > 1:
                message += f", which is {deadline.times} times the limit on seconds"
            raise past_limit("max_seconds", message)
        deadline.next_look = time.monotonic() + left


def without_cycle_collection(
    function: Callable[_Arguments, _Result],
) -> Callable[_Arguments, _Result]:
    """Pause the collector during a call. It would search the whole memo again and again."""

    @wraps(function)
    def paused(*arguments: _Arguments.args, **options: _Arguments.kwargs) -> _Result:
        # A thread that finds it paused must not touch it, or it might stay off for good.
        if not gc.isenabled():
            return function(*arguments, **options)
        gc.disable()
        try:
            return function(*arguments, **options)
        finally:
            gc.enable()

    return paused
