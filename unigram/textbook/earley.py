"""Earley's parser: top-down prediction and a chart, for any context-free grammar.

The source is Earley, An Efficient Context-Free Parsing Algorithm (1970). Empty categories are
skipped as in Aycock and Horspool, Practical Earley Parsing (2002).
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from unigram.base.limiting import check_time
from unigram.base.text import columns
from unigram.cfg import Production, Symbol
from unigram.textbook.base import Constituent, Expansion, TextbookParser, unpack


class EarleyItem(NamedTuple):
    """A rule whose daughters before the dot cover the words from start to end."""

    rule: Production
    dot: int
    start: int
    end: int

    @property
    def expected(self) -> Symbol | None:
        """The symbol after the dot; None if the item is complete."""
        return self.rule.daughters[self.dot] if self.dot < len(self.rule.daughters) else None

    def advanced(self, end: int) -> "EarleyItem":
        return EarleyItem(self.rule, self.dot + 1, self.start, end)

    def __repr__(self) -> str:
        daughters = [*map(repr, self.rule.daughters)]
        daughters.insert(self.dot, "•")
        return f"({self.start},{self.end}) {self.rule.mother} -> {' '.join(daughters)}"


class EarleyStep(NamedTuple):
    """A new item, and the numbers of the steps whose items it was first made from."""

    number: int
    action: str
    item: EarleyItem
    sources: tuple[int, ...]


class Earley(TextbookParser[EarleyStep]):
    """Predicts, scans and completes items, in one column for each position.

    >>> from unigram import loads
    >>> print(Earley(loads("S -> S 'b' | 'a'"), "a b"))
    0  (0,0) S -> • S 'b'  start
    1  (0,0) S -> • 'a'    start
    <BLANKLINE>
    2  (0,1) S -> 'a' •    scan 1
    3  (0,1) S -> S • 'b'  complete 0 with 2
    <BLANKLINE>
    4  (0,2) S -> S 'b' •  scan 3
    5  (0,2) S -> S • 'b'  complete 0 with 4
    accepted
    """

    def _steps(self) -> Iterator[EarleyStep]:
        rules, nullable = self._grammar.by_mother(), self._grammar.nullable()
        numbers: dict[EarleyItem, int] = {}
        waiting: dict[tuple[int, Symbol], list[EarleyItem]] = defaultdict(list)
        column: list[EarleyItem] = []

        def add(action: str, item: EarleyItem, *sources: EarleyItem) -> Iterator[EarleyStep]:
            if item not in numbers:
                numbers[item] = len(numbers)
                column.append(item)
                yield EarleyStep(
                    numbers[item], action, item, tuple(numbers[each] for each in sources)
                )

        for rule in rules[self._grammar.start]:
            yield from add("start", EarleyItem(rule, 0, 0, 0))
        for end, word in enumerate([*self._words, None]):
            for item in column:  # The column grows while it is read.
                check_time()
                if (symbol := item.expected) is None:
                    for parent in waiting[item.start, item.rule.mother]:
                        yield from add("complete", parent.advanced(end), parent, item)
                    continue
                if not waiting[end, symbol]:
                    for rule in rules[symbol]:
                        yield from add("predict", EarleyItem(rule, 0, end, end), item)
                waiting[end, symbol].append(item)
                # An empty category may have been completed before this item came to wait for it.
                if symbol in nullable:
                    yield from add("skip", item.advanced(end), item)
            column.clear()
            for item in waiting[end, word] if word else ():
                yield from add("scan", item.advanced(end + 1), item)

    def accepts(self, step: EarleyStep) -> bool:
        rule, _, start, end = step.item
        whole = (self._grammar.start, 0, len(self._words))
        return step.item.expected is None and (rule.mother, start, end) == whole

    def _derivations(self) -> Iterator[Sequence[Production]]:
        chart = _Chart([step.item for step in self.steps()])
        return unpack(Constituent(self._grammar.start, 0, len(self._words)), chart.analyses)

    def _layout(self, steps: list[EarleyStep]) -> str:
        rows: list[list[str]] = []
        for index, (number, action, item, sources) in enumerate(steps):
            if index and item.end != steps[index - 1].item.end:
                rows.append([])
            rows.append([str(number), repr(item), f"{action} {' with '.join(map(str, sources))}"])
        return "\n".join(columns(rows, ">"))


class _Chart:
    """The finished items, from which the trees are read."""

    def __init__(self, items: list[EarleyItem]) -> None:
        self._items = set(items)
        self._complete: dict[tuple[Symbol, int], dict[int, list[EarleyItem]]] = defaultdict(dict)
        for item in items:
            if item.expected is None:
                self._complete[item.rule.mother, item.end].setdefault(item.start, []).append(item)

    def analyses(self, whole: Constituent) -> Iterator[Expansion]:
        """Move the dot of each complete item back to the front, in every way the chart allows."""
        complete = self._complete[whole.symbol, whole.end].get(whole.start, [])
        agenda: list[tuple[EarleyItem, list[Constituent]]] = [
            (item, []) for item in reversed(complete)
        ]
        while agenda:
            (rule, dot, start, end), daughters = agenda.pop()
            if not dot:
                yield rule, daughters
                continue
            last = rule.daughters[dot - 1]
            for split in [end - 1] if last.is_word else self._complete[last, end]:
                if (shorter := EarleyItem(rule, dot - 1, start, split)) in self._items:
                    agenda.append((shorter, [Constituent(last, split, end), *daughters]))
