"""Trained models as text tables, which are used as they lie in the file and need no library.

`training/german_checker.py` writes them. A table's first lines are comments, of which the first
names the format.
"""

import math
from bisect import bisect_right
from collections.abc import Sequence
from pathlib import Path
from typing import Final

from unigram.base.files import check_format, opened

FORMAT_VERSION: Final = 1
_BLOCK: Final = 1024


def _read(path: Path) -> tuple[bytes, int]:
    """The file's bytes, and where the line break after its comments is."""
    with opened(path) as file:
        data = file.read()
    check_format(data[:200].decode(errors="ignore"), str(path), FORMAT_VERSION)
    start = data.index(b"\n")
    while data.startswith(b"\n# ", start):
        start = data.index(b"\n", start + 1)
    return data, start


class SortedTable:
    """Rows of a key, a tab and a value, sorted by their bytes. A row is found by bisection."""

    def __init__(self, path: Path) -> None:
        data, start = _read(path)
        self._data = data
        self._starts: list[int] = []
        self._keys: list[bytes] = []
        while 0 <= start < len(data) - 1:
            self._starts.append(start)
            self._keys.append(data[start : data.find(b"\t", start) + 1])
            start = data.find(b"\n", start + _BLOCK)
        self._starts.append(len(data))

    def rows(self) -> dict[str, str]:
        """The whole table, for one that is small and much asked."""
        cells = self._data[self._starts[0] :].decode().strip("\r\n").replace("\n", "\t").split("\t")
        return dict(zip(cells[::2], cells[1::2], strict=False))

    def has_prefix(self, prefix: str) -> bool:
        """Whether some key begins so."""
        wanted = f"\n{prefix}".encode("utf-8", "replace")
        block = bisect_right(self._keys, wanted)
        # The first such key is in the block before, or else it opens this one.
        start, end = self._starts[max(block - 1, 0)], self._starts[block] + len(wanted)
        return self._data.find(wanted, start, end) >= 0

    def get(self, key: str) -> str:
        """The value of a key, or the empty string."""
        wanted, data = f"\n{key}\t".encode("utf-8", "replace"), self._data
        block = bisect_right(self._keys, wanted)
        at = data.find(wanted, self._starts[block - 1], self._starts[block]) if block else -1
        if at < 0:
            return ""
        # A checkout on Windows may have other line ends.
        return data[at + len(wanted) : data.find(b"\n", at + 1)].decode().rstrip("\r")


class _Node:
    """A split, whose `low` side is for values up to `number`; or a leaf with that number."""

    __slots__ = ("feature", "high", "low", "number")

    def __init__(self, items: list[str]) -> None:
        feature, _, number = items.pop().rpartition("<")
        self.feature, self.number = int(feature or -1), float(number)
        self.low = _Node(items) if feature else None
        self.high = _Node(items) if feature else None


class DecisionTrees:
    """Gradient-boosted trees (Friedman 2001), one on each line.

    A tree is written in prefix order: `3<0.5` is a split on feature 3, and a bare number a leaf.
    """

    def __init__(self, path: Path) -> None:
        data, start = _read(path)
        lines = data[start:].decode().strip().splitlines()
        self._trees = [_Node(line.split()[::-1]) for line in lines]

    def probability(self, features: Sequence[float]) -> float:
        values, total = [float(each) for each in features], 0.0
        for node in self._trees:
            while node.low is not None and node.high is not None:
                node = node.low if values[node.feature] <= node.number else node.high
            total += node.number
        return 1 / (1 + math.exp(-total))
