"""All phrases of a grammar, packed by category and length.

This is a chart without positions: parsing the intersection of a grammar with the automaton for
"any n words" (Bar-Hillel, Perles and Shamir 1961). It takes its steps from the parser's tables, so
the two cannot disagree about features.
"""

from collections.abc import Iterable

from unigram.generation.phrases import Leaf, PhraseListing, PhraseSet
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


class Language(PhraseListing):
    """The sentences over some leaves. Finding the next one may take `max_steps` steps."""

    def __init__(
        self, tables: Tables, leaves: Iterable[tuple[Category, Leaf]], max_steps: int
    ) -> None:
        if tables.empties.runaway:
            raise runaway_error(tables.empties.runaway)
        super().__init__(max_steps)
        self._tables, self._leaves = tables, list(leaves)
        self._levels = [_Level()]
        for edge in tables.empties.passive:
            self._levels[0].file(edge.label, PhraseSet())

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
        self.length = length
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
            return [(starter.dotted, label) for starter in starters]
        return [(label, empty) for empty, _ in self._levels[0].categories.matching(label.wanted)]

    def _advance(self, dotted: DottedRule, category: Category) -> Category | DottedRule | None:
        if dotted.rule.notes.error:
            return None
        self.spend(1 if category in dotted.next else _STEPS_PER_UNIFICATION)
        try:
            return self._tables.advance(dotted, category)
        except RecursionError:
            raise runaway_error(dotted.rule) from None
