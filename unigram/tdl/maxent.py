"""A grammar's model for ranking its trees: the `.mem` files of DELPH-IN's tools.

The model is log-linear (Toutanova et al. 2005). A feature is a rule with the labels of its
daughters, or of one of them, and with some of the rules above it. A word's label is its type.
"""

import math
import re
from collections.abc import Callable, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any, TypeAlias

from unigram.base.errors import NotationError, Place, warn
from unigram.base.files import normalize, read_text
from unigram.base.limiting import current_limits, limits, untimed

ROOT = "^"
_ALL_DAUGHTERS, _ONE_DAUGHTER = "1", "2"
_FEATURE = re.compile(
    r"(?:\(\d+\)\s*)?\[(\d+)\s+(?:\((\d+)[^)]*\)\s*)?(.*?)\]\s+([-+.\de]+)(?:\s|$)"
)
_SYMBOL = re.compile(r'"(?:\\.|[^"\\])*"|\S+')
_BY_NAME = re.compile(r"use-preterminal-types-p\*\s*:=\s*no")
_MAX_MEGABYTES = 500

Context: TypeAlias = tuple[str, ...]
"""The labels on the way down to a node, with its own last, as far as some feature asks."""


class RankingModel:
    """It is read when the first tree needs it. `lexical_type` gives that of an entry's name."""

    def __init__(
        self, path: Path, encoding: str | None, lexical_type: Callable[[str], str]
    ) -> None:
        self._path, self._encoding, self._lexical_type = path, encoding, lexical_type

    def __reduce__(self) -> tuple[Any, ...]:
        return RankingModel, (self._path, self._encoding, self._lexical_type)

    @cached_property
    def _table(self) -> "_FeatureWeights":
        # A model can be far larger than any file that a person writes.
        with untimed(), limits(max_megabytes=max(current_limits().max_megabytes, _MAX_MEGABYTES)):
            return _FeatureWeights(
                normalize(read_text(self._path, self._encoding)), str(self._path)
            )

    def label(self, name: str, is_entry: bool) -> str:
        return self._lexical_type(name) if is_entry and self._table.has_types else name

    def below(self, context: Context, label: str) -> Context:
        """The context of a node with this label, whose mother has that context."""
        path = (*context, label)
        while len(path) > 1 and path not in self._table.beginnings:
            path = path[1:]
        return path

    def cost(self, context: Context, daughters: Sequence[str]) -> float:
        """The negative score of one node. A word, as a daughter, stands in quotes."""
        weights, score = self._table.weights, 0.0
        for start in range(len(context)):
            if known := weights.get(context[start:]):
                score += known.get((_ALL_DAUGHTERS, *daughters), 0.0)
                if len(daughters) > 1:
                    score += sum(known.get((_ONE_DAUGHTER, each), 0.0) for each in daughters)
        return -score


class _FeatureWeights:
    def __init__(self, text: str, file: str) -> None:
        self.weights: dict[Context, dict[tuple[str, ...], float]] = {}
        self.has_types = not _BY_NAME.search(text, 0, 10_000)
        others: dict[str, Place] = {}
        for number, line in enumerate(text.lower().split("\n"), 1):
            if not line.lstrip().startswith(("(", "[")):
                continue
            found = _FEATURE.match(line.strip())
            if found is None or not math.isfinite(weight := _number(found[4])):
                hint = "a line is like: (7) [1 (0) mother daughter daughter] 0.25"
                place = Place(file, number, 0, line)
                raise NotationError("expected a feature and its weight", place, hint)
            if found[1] not in (_ALL_DAUGHTERS, _ONE_DAUGHTER):
                others.setdefault(found[1], Place(file, number))
                continue
            symbols, depth = _SYMBOL.findall(found[3]), int(found[2] or 0) + 1
            daughters = [re.sub(r"\\(.)", r"\1", s) if "\\" in s else s for s in symbols[depth:]]
            self.weights.setdefault(tuple(symbols[:depth]), {})[found[1], *daughters] = weight
        self.beginnings = {path[:n] for path in self.weights for n in range(2, len(path) + 1)}
        if others:
            message = f"not supported, and left out: features of the kinds {', '.join(others)}"
            warn(message, next(iter(others.values())))


def _number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        return math.nan
