"""What was counted and learnt from text: words, pairs of words, learners' errors, and choices."""

import math
from collections.abc import Callable, Sequence
from functools import lru_cache
from itertools import count, pairwise
from pathlib import Path
from typing import Final, NamedTuple

from unigram.checker import SortedTable
from unigram.german.proofreading.choices import Choice

WEIGHT_UNIT: Final = 0.05
"""The weights of the choices are stored as whole multiples of this."""
_KEPT_ROWS: Final = 30_000
_BITS: Final = 14
"""For each option's sum of weights."""
_HALF: Final = 1 << 13


class Frequency(NamedTuple):
    """The first two are on the Zipf scale: 3 is once in a million words, 4 ten times that."""

    german: float = 0.0
    english: float = 0.0
    in_prose: float = 0.0


class Statistics:
    """The tables of one model folder. All words are looked up in small letters."""

    def __init__(self, folder: Path) -> None:
        self._words, self._pairs, self._errors, self._choices, self.sounds = (
            SortedTable(folder / f"{name}.tsv")
            for name in ("words", "pairs", "errors", "choices", "sounds")
        )
        self.frequency: Callable[[str], Frequency] = lru_cache(_KEPT_ROWS)(self._frequency)
        self.errors: Callable[[str], int] = lru_cache(_KEPT_ROWS)(self._count_errors)
        self._topics: dict[str, _Topic] = {}

    def _frequency(self, word: str) -> Frequency:
        return Frequency(*map(float, self._words.get(word.casefold()).split()))

    def pair(self, first: str, second: str) -> int:
        return int(self._pairs.get(f"{first} {second}") or 0)

    def _count_errors(self, key: str) -> int:
        """How often learners wrote a word (`=word`), wrote it wrongly (`!word`), or for another."""
        return int(self._errors.get(key) or 0)

    def meant_by(self, word: str) -> list[str]:
        """The similar words that learners have meant by this one."""
        return self._errors.get(f"?{word}").split()

    def fluency(self, words: Sequence[str]) -> list[float]:
        """The words' log probability in a bigram model, and the log counts of the outer pairs."""
        total, counts = 0.0, []
        for first, second in pairwise(words):
            seen, (zipf, _, alone) = self.frequency(first).in_prose, self.frequency(second)
            prior = max(10 ** (max(zipf, 0.5) - 9), alone / 4e6)
            counts.append(self.pair(first, second))
            smoothing = 4 + seen**0.75
            total += math.log((counts[-1] + smoothing * prior) / (seen + smoothing))
        return [total, math.log1p(counts[0]), math.log1p(counts[-1])]

    def log_probabilities(self, choice: Choice) -> dict[str, float]:
        """For each option, how likely a careful writer is to choose it, by a softmax."""
        topic = self._topics.get(choice.topic)
        if topic is None:
            topic = self._topics.setdefault(choice.topic, _Topic(choice.topic, self._choices))
        scores = topic.scores(choice.features, choice.options)
        best, total = max(scores), 0.0
        for each in scores:
            total += math.exp((each - best) * WEIGHT_UNIT)
        total = math.log(total)
        return {o: (scores[n] - best) * WEIGHT_UNIT - total for n, o in enumerate(choice.options)}


class _Topic:
    """The weights of one topic. As in the supertagger, those of a feature are one long integer."""

    def __init__(self, name: str, table: SortedTable) -> None:
        self._name, self._table = name, table
        self._rows: dict[str, int] = {}
        self._shifts: dict[str, int] = {}
        self._unused = count(0, _BITS)

    def scores(self, features: list[str], options: Sequence[str]) -> list[int]:
        total = 0
        for feature in features:
            row = self._rows.get(feature)
            total += self._read(feature) if row is None else row
        found = []
        for option in options:
            shift = self._shift(option)
            # Rounding gives back what a negative sum for an earlier option has borrowed.
            rounded = (total >> (shift - 1)) + 1 >> 1 if shift else total
            found.append((rounded + _HALF) % (2 * _HALF) - _HALF)
        return found

    def _shift(self, option: str) -> int:
        shift = self._shifts.get(option)
        return self._shifts.setdefault(option, next(self._unused)) if shift is None else shift

    def _read(self, feature: str) -> int:
        if len(self._rows) >= _KEPT_ROWS:
            self._rows.clear()
        row, cells = 0, self._table.get(self._name + feature).split()
        for n in range(0, len(cells), 2):
            row += int(cells[n + 1]) << self._shift(cells[n])
        self._rows[feature] = row
        return row
