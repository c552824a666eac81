"""Packed sets of phrases of one length, and how they are listed, counted and drawn from."""

import heapq
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import count, groupby
from random import Random
from typing import NamedTuple, TypeAlias

from unigram.base.errors import LimitError


class Leaf(NamedTuple):
    """A token, or the part of a contraction that lies between two of its `size` positions."""

    token: str
    start: int = 0
    end: int = 1
    size: int = 1


Phrase: TypeAlias = tuple[Leaf, ...]


@dataclass(eq=False, slots=True)
class PhraseSet:
    """The phrases of one length that a category, or the beginning of a rule, stands for."""

    depth: int = 0
    """How many rules have applied since a word was last added."""
    leaves: list[Leaf] = field(default_factory=list)
    pairs: list[tuple["PhraseSet", "PhraseSet"]] = field(default_factory=list)
    """A phrase of the one, then a phrase of the other. Both are shorter."""
    units: list["PhraseSet"] = field(default_factory=list)
    """Nodes of the same length whose phrases this one has too. They may form a cycle."""


class PhraseListing:
    """Takes phrases out of their sets. Finding the next one may take `max_steps` steps."""

    def __init__(self, max_steps: int) -> None:
        self._max_steps, self._steps = max_steps, 0
        self.length = 0
        """The length of the longest sets that have been begun."""
        self._closures: dict[PhraseSet, PhraseSet] = {}
        self._streams: dict[PhraseSet, tuple[list[Phrase], Iterator[Phrase]]] = {}
        self._counts: dict[PhraseSet, int] = {}

    def renew_budget(self) -> None:
        self._steps = 0

    def spend(self, steps: int) -> None:
        self._steps += steps
        if self._steps > self._max_steps:
            raise LimitError(
                f"generation took more than {self._max_steps:,} steps, and was stopped at "
                f"length {self.length}",
                hint="ask for shorter sentences or fewer words, or raise the limit with "
                "--max-steps or max_steps=",
            )

    def _closure(self, node: PhraseSet) -> PhraseSet:
        """A node with the same phrases and no units, so that what is below it has no cycle."""
        if node not in self._closures:
            reached, seen = [node], {node}
            for each in reached:
                reached += [unit for unit in dict.fromkeys(each.units) if unit not in seen]
                seen.update(each.units)
            leaves = sorted({leaf for each in reached for leaf in each.leaves})
            pairs = list(dict.fromkeys(pair for each in reached for pair in each.pairs))
            self.spend(len(reached) + len(pairs))
            self._closures[node] = PhraseSet(0, leaves, pairs)
        return self._closures[node]

    def phrases(self, node: PhraseSet) -> Iterator[Phrase]:
        """Each phrase once, in sorted order. They are made on demand, and kept for the next use."""
        if node not in self._streams:
            flat = self._closure(node)
            sources = [[(leaf,) for leaf in flat.leaves], *map(self._products, flat.pairs)]
            self._streams[node] = [], (phrase for phrase, _ in groupby(heapq.merge(*sources)))
        made, stream = self._streams[node]
        for number in count():
            if number == len(made):
                if (phrase := next(stream, None)) is None:
                    return
                made.append(phrase)
            yield made[number]

    def _products(self, pair: tuple[PhraseSet, PhraseSet]) -> Iterable[Phrase]:
        for left in self.phrases(pair[0]):
            for right in self.phrases(pair[1]):
                self.spend(1)
                yield left + right

    def weight(self, node: PhraseSet) -> int:
        """The number of the node's trees, not counting those that differ only in unary rules."""
        if node not in self._counts:
            flat = self._closure(node)
            products = [self.weight(left) * self.weight(right) for left, right in flat.pairs]
            self._counts[node] = len(flat.leaves) + sum(products)
        return self._counts[node]

    def draw(self, node: PhraseSet, random: Random) -> Phrase:
        """The phrase of one of the node's trees, each of which is equally likely."""
        return self._phrase_of_tree(node, random.randrange(self.weight(node)))

    def _phrase_of_tree(self, node: PhraseSet, number: int) -> Phrase:
        flat = self._closure(node)
        self.spend(1 + len(flat.pairs))
        for left, right in flat.pairs:
            trees = self.weight(left) * self.weight(right)
            if number < trees:
                first, second = divmod(number, self.weight(right))
                return self._phrase_of_tree(left, first) + self._phrase_of_tree(right, second)
            number -= trees
        return (flat.leaves[number],)
