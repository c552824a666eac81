"""A grammar's regular expressions, which keep to the limits on a sentence.

They run in the `regex` package, which knows POSIX classes and can be given a time limit.
"""

import re
from functools import cached_property
from math import prod
from typing import Any

from unigram.base.errors import LimitError, NotationError, Place
from unigram.base.limiting import check_time, current_limits, past_limit

_COUNT = re.compile(r"(\)?)\{(\d{1,20})")
_MAX_REPETITIONS = 100_000


class RegularExpression:
    """It is compiled on first use, since a large grammar has hundreds."""

    def __init__(self, text: str, place: Place) -> None:
        self.text, self.place = text, place
        # The `regex` package spells counted repetitions out, and those of groups may multiply.
        counts = [(bool(group), max(int(n), 1)) for group, n in _COUNT.findall(text)]
        innermost = max((n for is_group, n in counts if not is_group), default=1)
        if innermost * prod(n for is_group, n in counts if is_group) > _MAX_REPETITIONS:
            message = f"the pattern counts more than {_MAX_REPETITIONS:,} repetitions"
            raise LimitError(message, place)

    @cached_property
    def _compiled(self) -> Any:
        import regex

        try:
            return regex.compile(self.text, regex.V0)
        except (regex.error, RecursionError, OverflowError, ValueError) as error:
            raise NotationError(f"faulty regular expression: {error}", self.place) from None

    def all_matches(self, text: str) -> list[re.Match[str]]:
        try:
            return list(self._compiled.finditer(text, timeout=_seconds()))
        except TimeoutError:
            raise self._too_slow() from None

    def whole_match(self, text: str) -> re.Match[str] | None:
        try:
            found: re.Match[str] | None = self._compiled.fullmatch(text, timeout=_seconds())
        except TimeoutError:
            raise self._too_slow() from None
        return found

    def _too_slow(self) -> LimitError:
        message = f"the pattern {self.text} takes more than {current_limits().max_seconds:g} s"
        return past_limit("max_seconds", message)


def _seconds() -> float:
    check_time()
    return min(current_limits().max_seconds, 1e6)
