"""The model of odd trees, from correct sentences and from the same ones with one error.

Nobody says which attachment of a faulty sentence's tree is the accident. It is one of those that
the correct sentence lacks, so their odds are trained together, as a noisy OR (Viola et al. 2005).
"""

import math
import sys
from array import array
from collections import defaultdict
from itertools import count
from pathlib import Path
from typing import NamedTuple

import numba
import numpy as np

import unigram
from checker.tables import write_table
from unigram.checker.oddness import BIAS, WEIGHT_UNIT, Attachment, attachments, features

EPOCHS, RATE, DAMPING, L1 = 3, 0.15, 0.5, 0.6
LEAST_COUNT, LEAST_WEIGHT = 3, 1


class Versions(NamedTuple):
    """A correct sentence, the part of the data that it is from, and faulty ones with weights."""

    part: int
    correct: str
    faulty: list[tuple[str, float]]


class Bag(NamedTuple):
    """Attachments of which one is an accident, or of which none is."""

    part: int
    is_faulty: bool
    weight: float
    attachments: list[Attachment]


def bags(sentences: list[Versions]) -> list[Bag]:
    parser, found = unigram.Parser(unigram.load("german")), []

    def described(text: str) -> list[Attachment]:
        tree = parser.tree_as_checked(text)
        return [Attachment(*map(sys.intern, a)) for _, a in attachments(tree)] if tree else []

    for part, correct, faulty in sentences:
        if usual := described(correct):
            found.append(Bag(part, False, 1.0, usual))
            for text, weight in faulty:
                if text.casefold() == correct.casefold():
                    continue  # The annotators mark the Swiss ss, but the checker leaves it alone.
                if new := [each for each in described(text) if each not in usual]:
                    found.append(Bag(part, True, weight, new))
    return found


def write(models: dict[Path, list[int]], found: list[Bag]) -> None:
    """Write a table into each folder, from the bags of its parts."""
    numbers, cells = defaultdict(count().__next__), array("i")
    for attachment in (each for bag in found for each in bag.attachments):
        cells.extend(map(numbers.__getitem__, features(attachment)))
    rows = np.array(cells).reshape(-1, len(features(found[0].attachments[0])))
    ends = np.cumsum([0, *(len(bag.attachments) for bag in found)])
    worth = np.array([bag.weight * bag.is_faulty for bag in found])
    is_usable = np.bincount(rows.ravel()) >= LEAST_COUNT
    for model, parts in models.items():
        chosen = [n for n, bag in enumerate(found) if bag.part in parts]
        random = np.random.default_rng(0)
        order = np.concatenate([random.permutation(chosen) for _ in range(EPOCHS)])
        weights = np.rint(_learn(rows, ends, worth, order, is_usable) / WEIGHT_UNIT).astype(int)
        kept = {name: w for name, w in zip(numbers, weights, strict=True) if abs(w) > LEAST_WEIGHT}
        write_table(model / "oddness.tsv", "A feature of checker/oddness.py, and its weight.", kept)


@numba.njit
def _learn(rows, ends, worth, order, is_usable):
    """FTRL (McMahan et al. 2013), whose weights are sparse. A correct bag has the worth 0."""
    weights, sums, squares = np.zeros((3, len(is_usable)))
    for bag in order:
        own = rows[ends[bag] : ends[bag + 1]]
        chances = np.array([1 / (1 + math.exp(-BIAS - weights[row].sum())) for row in own])
        none = np.prod(1 - chances)
        slopes = chances * (-worth[bag] * none / (1 - none + 1e-9) if worth[bag] else 1.0)
        for n in np.flatnonzero(np.abs(slopes) > 1e-3):
            for feature in own[n][is_usable[own[n]]]:
                before = squares[feature]
                after = squares[feature] = before + slopes[n] ** 2
                growth = (math.sqrt(after) - math.sqrt(before)) / RATE
                sums[feature] += slopes[n] - growth * weights[feature]
                size = max(0.0, abs(sums[feature]) - L1) * RATE / (DAMPING + math.sqrt(after))
                weights[feature] = -math.copysign(size, sums[feature])
    return weights
