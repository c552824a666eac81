"""A grammar's REPP tokeniser (Dridan and Oepen 2012). PyDelphin applies its rules."""

import re
import warnings
from collections.abc import Iterator
from functools import cached_property
from itertools import count
from math import prod
from pathlib import Path
from typing import Any

from unigram.base.errors import LimitError, NotationError, Place
from unigram.base.files import normalize, read_text
from unigram.base.limiting import check_time, current_limits, past_limit, timed
from unigram.grammar import Token, compose
from unigram.tdl.settings import check_include

_MODULE_CALL = re.compile(r">\D")
_COUNT = re.compile(r"(\)?)\{(\d{1,20})")
_MAX_REPETITIONS = 100_000


class Preprocessor:
    """Cuts a sentence into tokens. Its files are read at once, and compiled on first use."""

    def __init__(self, path: Path, encoding: str | None) -> None:
        self._file, self._text = str(path), "\n".join(_lines(path, encoding, count(1), ()))

    def __call__(self, sentence: str) -> list[Token]:
        from delphin import repp

        # On some faults PyDelphin stumbles instead of raising an error of its own.
        stumbles = (AssertionError, LookupError, RecursionError, TypeError, ValueError)
        try:
            rules = self._rules
            with timed():
                result = rules.apply(sentence)
                pattern = rules.tokenize_pattern or repp.DEFAULT_TOKENIZER
                _Timed(repp.re.compile(pattern)).finditer(result.string)
                tokens = rules.tokenize_result(result, pattern).tokens
        except (repp.REPPError, repp.re.error, *stumbles) as error:
            raise NotationError(f"faulty preprocessor: {error}", Place(self._file)) from None
        return [Token(compose(token.form), *token.lnk.data) for token in tokens]

    @cached_property
    def _rules(self) -> Any:
        from delphin import repp

        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            rules = repp.REPP.from_string(self._text)
        # PyDelphin has no limit on time, and no public way to a rule's pattern.
        operations, seen = [rules], set()
        for operation in operations:
            if operation not in seen:
                seen.add(operation)
                operations += getattr(operation, "operations", ())
                if hasattr(operation, "_re"):
                    operation._re = _Timed(operation._re)  # noqa: SLF001
        return rules

    def __getstate__(self) -> dict[str, str]:
        return {"_file": self._file, "_text": self._text}


class _Timed:
    """A pattern of the `regex` package that keeps to the limits on a sentence."""

    def __init__(self, pattern: Any) -> None:
        self._pattern = pattern

    def finditer(self, text: str) -> list[Any]:
        limits = current_limits()
        check_time()
        if len(text) > 2 * limits.max_characters:
            raise past_limit("max_tokens", "the preprocessor makes the sentence too long")
        try:
            return list(self._pattern.finditer(text, timeout=min(limits.max_seconds, 1e6)))
        except TimeoutError:
            message = f"the preprocessor takes more than {limits.max_seconds:g} s"
            raise past_limit("max_seconds", f"{message} for {self._pattern.pattern}") from None


def _lines(
    path: Path, encoding: str | None, includes: Iterator[int], within: tuple[Path, ...]
) -> Iterator[str]:
    """The lines of a file and of those that it includes. Other modules are not active."""
    within = (*within, path.resolve())
    for number, line in enumerate(normalize(read_text(path, encoding)).split("\n"), 1):
        place = Place(str(path), number, 0, line)
        if line.startswith("<"):
            included = path.parent / line[1:].strip()
            check_include(included, within, next(includes), place)
            yield from _lines(included, encoding, includes, within)
        elif not (_MODULE_CALL.match(line) or line.startswith(";")):
            _check_repetitions(place)
            yield line


def _check_repetitions(place: Place) -> None:
    """The `regex` package spells counted repetitions out, and those of groups may multiply."""
    counts = [(bool(group), max(int(n), 1)) for group, n in _COUNT.findall(place.text)]
    innermost = max((n for is_group, n in counts if not is_group), default=1)
    if innermost * prod(n for is_group, n in counts if is_group) > _MAX_REPETITIONS:
        raise LimitError(f"the pattern counts more than {_MAX_REPETITIONS:,} repetitions", place)
