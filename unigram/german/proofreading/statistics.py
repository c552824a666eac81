"""What was counted and learnt from text: words, pairs of words, learners' errors, and choices."""

import math
from collections.abc import Callable, Sequence
from functools import lru_cache
from itertools import pairwise
from pathlib import Path
from typing import Final, NamedTuple

from unigram.checker import SortedTable
from unigram.german.proofreading.choices import Choice

WEIGHT_UNIT: Final = 0.05
"""The weights of the choices are stored as whole multiples of this."""
_KEPT_ROWS: Final = 60_000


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
        self._weights: dict[str, list[tuple[str, int]]] = {}

    def _frequency(self, word: str) -> Frequency:
        return Frequency(*map(float, self._words.get(word.casefold()).split()))

    def pair(self, first: str, second: str) -> int:
        return int(self._pairs.get(f"{first} {second}") or 0)

    def errors(self, key: str) -> int:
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

    def _read_weights(self, feature: str) -> list[tuple[str, int]]:
        if len(self._weights) >= _KEPT_ROWS:
            self._weights.clear()
        cells = self._choices.get(feature).split()
        found = [(cells[n], int(cells[n + 1])) for n in range(0, len(cells), 2)]
        self._weights[feature] = found
        return found

    def log_probabilities(self, choice: Choice) -> dict[str, float]:
        """For each option, how likely a careful writer is to choose it, by a softmax."""
        scores, topic = {option: 0 for option in choice.options}, choice.topic  # noqa: C420
        for feature in choice.features:
            weights = self._weights.get(key := topic + feature)
            for option, weight in self._read_weights(key) if weights is None else weights:
                if option in scores:
                    scores[option] += weight
        best = max(scores.values())
        total = math.log(sum([math.exp((each - best) * WEIGHT_UNIT) for each in scores.values()]))
        return {option: (each - best) * WEIGHT_UNIT - total for option, each in scores.items()}
