"""All phrases of a grammar, packed by category and length.

This is a chart without positions: parsing the intersection of a grammar with the automaton for
"any n words" (Bar-Hillel, Perles and Shamir 1961). It takes its steps from the parser's tables, so
the two cannot disagree about features.
"""

import heapq
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import count, groupby
from random import Random
from typing import NamedTuple, TypeAlias

from unigram.base.errors import LimitError
from unigram.parsing import (
    EVERYTHING,
    MAX_REGROWTH,
    Category,
    CategoryIndex,
    DottedRule,
    Tables,
    runaway_error,
)

_STEPS_PER_UNIFICATION = 10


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


class _Level:
    """The nodes of one length."""

    def __init__(self) -> None:
        self.nodes: dict[Category | DottedRule, PhraseSet] = {}
        self.dotted_rules: list[tuple[DottedRule, PhraseSet]] = []
        self.categories: CategoryIndex[PhraseSet] = CategoryIndex()

    def file(self, label: Category | DottedRule, node: PhraseSet) -> None:
        self.nodes[label] = node
        if isinstance(label, DottedRule):
            self.dotted_rules.append((label, node))
        else:
            self.categories.setdefault(label, node)


class Language:
    """The sentences over some leaves. Finding the next one may take `max_steps` steps."""

    def __init__(
        self, tables: Tables, leaves: Iterable[tuple[Category, Leaf]], max_steps: int
    ) -> None:
        if tables.empties.runaway:
            raise runaway_error(tables.empties.runaway)
        self._tables, self._leaves, self._max_steps = tables, list(leaves), max_steps
        self._steps = 0
        self._levels = [_Level()]
        for edge in tables.empties.passive:
            self._levels[0].file(edge.label, PhraseSet())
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
                f"length {len(self._levels) - 1}",
                hint="ask for shorter sentences or fewer words, or raise the limit with "
                "--max-steps or max_steps=",
            )

    def sentences(self, length: int) -> PhraseSet:
        """The node for all sentences of this length."""
        while len(self._levels) <= length:
            self._grow()
        nodes = self._levels[length].nodes.items()
        is_start = self._tables.is_start
        return PhraseSet(
            units=[n for label, n in nodes if type(label) is Category and is_start(label)]
        )

    def _grow(self) -> None:
        level, length = _Level(), len(self._levels)
        self._levels.append(level)
        agenda: list[Category | DottedRule] = []

        def node_for(label: Category | DottedRule, depth: int = 0) -> PhraseSet:
            if label not in level.nodes:
                level.file(label, PhraseSet(depth))
                agenda.append(label)
            return level.nodes[label]

        for category, leaf in self._leaves if length == 1 else ():
            node_for(category).leaves.append(leaf)
        for split in range(1, length):
            rest = self._levels[length - split]
            for dotted, prefix in self._levels[split].dotted_rules:
                for category, last in rest.categories.matching(dotted.wanted):
                    if result := self._advance(dotted, category):
                        node_for(result).pairs.append((prefix, last))
        for label in agenda:
            below = level.nodes[label]
            for dotted, category in self._steps_without_a_word(label):
                if result := self._advance(dotted, category):
                    depth = below.depth + (type(result) is Category)
                    if depth > MAX_REGROWTH + len(self._tables.index.by_first):
                        raise runaway_error(dotted.rule)
                    node_for(result, depth).units.append(below)

    def _steps_without_a_word(
        self, label: Category | DottedRule
    ) -> list[tuple[DottedRule, Category]]:
        """A category begins a rule; a rule that has begun takes an empty daughter."""
        if isinstance(label, Category):
            starters = self._tables.begun_by(label, self._tables.starters_of(EVERYTHING))
            return [(dotted, label) for dotted, _ in starters]
        return [(label, empty) for empty, _ in self._levels[0].categories.matching(label.wanted)]

    def _advance(self, dotted: DottedRule, category: Category) -> Category | DottedRule | None:
        if dotted.rule.notes.error:
            return None
        self.spend(1 if category in dotted.next else _STEPS_PER_UNIFICATION)
        try:
            return self._tables.advance(dotted, category)
        except RecursionError:
            raise runaway_error(dotted.rule) from None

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
