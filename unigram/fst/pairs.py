"""A compiled two-level rule: an automaton over pairs of symbols, kept as its state table.

The table is laid out as in Pfister (2017), "Two-Level-Regeln und Transduktoren".
"""

from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import dataclass

from unigram.fst.symbols import BOUNDARY
from unigram.fst.transducer import EPSILON, IDENTITY, Transducer

Pair = tuple[str, str]
OTHER = (IDENTITY, IDENTITY)
"""Any symbol that the rules never name, unchanged."""
EDGE = (BOUNDARY, BOUNDARY)
DEAD, START = 0, 1
_MOST_SHOWN = 4


def show_symbol(symbol: str) -> str:
    return {EPSILON: "0", "0": "%0", IDENTITY: "?", BOUNDARY: ".#."}.get(symbol, symbol)


def show(pair: Pair) -> str:
    return show_symbol(pair[0]) if pair in (EDGE, OTHER) else ":".join(map(show_symbol, pair))


@dataclass(frozen=True)
class Table:
    """The automaton of one rule. Its states count from START, and DEAD rejects."""

    name: str
    rows: list[list[int]]
    finals: frozenset[int]
    columns: Mapping[Pair, int]
    centres: Collection[Pair]

    @classmethod
    def from_automaton(
        cls,
        name: str,
        machine: Transducer,
        labels: Mapping[Pair, str],
        centres: Collection[Pair],
        ignored: Collection[Pair],
    ) -> "Table":
        """The table of a minimal automaton. Pairs that it treats alike share a column."""
        states = range(machine.state_count)
        moves = [{label: to + 1 for label, _, to in machine.arcs(state)} for state in states]
        numbers: dict[tuple[int, ...], int] = {}
        of_label = {
            label: numbers.setdefault(tuple(row.get(label, DEAD) for row in moves), len(numbers))
            for label in sorted(set(labels.values()))
        }
        columns = {pair: of_label[label] for pair, label in labels.items()}
        for pair in ignored:
            columns[pair] = numbers.setdefault(tuple(state + 1 for state in states), len(numbers))
        rows = [[DEAD] * len(numbers), *map(list, zip(*numbers, strict=True))]
        return cls(name, rows, frozenset(state + 1 for state in machine.finals), columns, centres)

    def __str__(self) -> str:
        members = defaultdict(list)
        for pair, column in self.columns.items():
            members[column].append(pair)
        headings = [self._heading(members[column]) for column in sorted(members)]
        legend = [each for each in headings if len(each) > _MOST_SHOWN]
        names = [
            f"C{legend.index(each) + 1}" if each in legend else ",".join(each) for each in headings
        ]
        cells = [["", *names]] + [
            [f"{state}{':' if state in self.finals else '.'}", *map(str, row)]
            for state, row in enumerate(self.rows[START:], START)
        ]
        widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
        lines = ["  ".join(map(str.rjust, row, widths)) for row in cells]
        notes = [f"C{number} = {' '.join(pairs)}" for number, pairs in enumerate(legend, 1)]
        return "\n".join([f'"{self.name}"', *lines, *notes])

    def _heading(self, pairs: list[Pair]) -> list[str]:
        if OTHER in pairs:
            return ["D"]
        for centre in sorted(self.centres):
            # "x:¬y" is for rules that speak of whatever else x may be, not of x itself.
            if pairs != [(centre[0],) * 2] and pairs == [
                pair for pair in self.columns if pair[0] == centre[0] and pair != centre
            ]:
                return [":¬".join(map(show_symbol, centre))]
        return list(map(show, pairs))
