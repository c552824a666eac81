"""Compiled two-level rules as state tables, which run in parallel beside a lexicon or two strings.

The table is laid out as in Pfister (2017), "Two-Level-Regeln und Transduktoren". The rules are
never intersected by themselves, which may explode. Only the combinations of their states that a
lexicon reaches are made (Karttunen 1994, "Constructing Lexical Transducers").
"""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from heapq import heappop, heappush
from itertools import count
from typing import NamedTuple

from unigram.base.text import columns
from unigram.fst import calculus
from unigram.fst.automata.minimization import trim
from unigram.fst.automata.symbols import BOUNDARY, is_silent, tokenizer
from unigram.fst.automata.transducer import EPSILON, IDENTITY, Transducer, room
from unigram.fst.calculus import Network
from unigram.fst.lookup import Lookup
from unigram.fst.paths import Paths, Result

Pair = tuple[str, str]
OTHER = (IDENTITY, IDENTITY)
"""Any symbol that the rules never name, unchanged."""
EDGE = (BOUNDARY, BOUNDARY)
DEAD, START = 0, 1
_MOST_SHOWN = 4
_States = tuple[int, ...]
_Chain = tuple["_Chain", Pair] | None
"""Pairs as a linked list, which alignments with the same beginning share."""
_BEFORE, _AFTER = -1, -2
"""Stand for the lexicon's state before the first edge of the word, and after the second."""


def show_symbol(symbol: str) -> str:
    return {EPSILON: "0", "0": "%0", IDENTITY: "?", BOUNDARY: ".#."}.get(symbol, symbol)


def show(pair: Pair) -> str:
    return show_symbol(pair[0]) if pair in (EDGE, OTHER) else ":".join(map(show_symbol, pair))


@dataclass(frozen=True)
class StateTable:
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
    ) -> "StateTable":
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
        lines = columns(cells, ">" * len(cells[0]))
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


class Block(NamedTuple):
    """Why a lexical string does not have a surface string: `rule` stops at `pairs[position]`.

    `rule` is None if the alphabet lacks that pair. A position past the last pair is the end of
    the word. In a pair, "" is epsilon.
    """

    rule: str | None
    pairs: tuple[Pair, ...]
    position: int

    def __str__(self) -> str:
        shown = [[show_symbol(symbol) for symbol in pair] for pair in self.pairs]
        at = ":".join(shown[self.position]) if self.position < len(shown) else "the end of the word"
        marks = [""] * self.position + ["^"]
        *sides, caret = columns([*zip(*shown, strict=True), marks], gap=" ")
        cause = (
            f"the alphabet has no pair {at}"
            if self.rule is None
            else f'"{self.rule}" fails at {at}'
        )
        return "\n  ".join([cause, *sides, caret])


class Parallel:
    def __init__(self, tables: Sequence[StateTable], pairs: Sequence[Pair]) -> None:
        self.tables, self.pairs = tables, set(pairs)
        self.alphabet = frozenset(symbol for pair in pairs for symbol in pair) - {
            EPSILON,
            IDENTITY,
            BOUNDARY,
        }
        self.columns = {pair: [table.columns[pair] for table in tables] for pair in pairs}
        self.surfaces: dict[str, list[str]] = defaultdict(list)
        for lexical, surface in pairs:
            self.surfaces[lexical].append(surface)
        self.tokenize = tokenizer(self.surfaces)
        self.start = (START,) * len(tables)

    def inverted(self) -> "Parallel":
        """The same rules, reading the surface and writing the lexical side."""
        tables = [
            replace(table, columns={(b, a): column for (a, b), column in table.columns.items()})
            for table in self.tables
        ]
        return Parallel(tables, [(b, a) for a, b in self.columns])

    def lookup(self, word: str) -> list[Result] | Paths:
        """The surface strings of one lexical string."""
        lexicon = calculus.string(self.tokenize(word))
        paths = Lookup(self.after(lexicon), upward=False).outputs()
        return paths if paths.exist else []

    def step(self, states: _States, pair: Pair) -> _States:
        moves = zip(self.tables, states, self.columns[pair], strict=True)
        return tuple([table.rows[state][column] for table, state, column in moves])

    def at_end(self, states: _States) -> _States:
        """The states, with DEAD for each that is not final."""
        pairs = zip(self.tables, states, strict=True)
        return tuple([state if state in table.finals else DEAD for table, state in pairs])

    def after(self, lexicon: Network) -> Network:
        """The lexicon composed with the intersection of the rules."""
        alphabet = lexicon.alphabet | self.alphabet
        walk = _Composition(self, lexicon.knowing(alphabet))
        machine = Transducer.explore((_BEFORE, 0), walk.arcs, walk.is_final)
        return Network(trim(machine), alphabet)

    def blocks(self, lexical: str, surface: str) -> list[Block]:
        """What goes wrong in the alignment of the two strings that has the fewest faults."""
        upper = self.tokenize(lexical)
        lower = tokenizer(pair[1] for pair in self.pairs)(surface)
        pairs, blocks = self.align(upper, lower), []
        states = self.start
        for position, pair in enumerate([EDGE, *pairs, EDGE, None], -1):
            at = min(max(position, 0), len(pairs))
            if pair is not None and self.feasible(pair) is None:
                blocks.append(Block(None, pairs, at))
            before, states = states, self.read(states, pair) if pair else self.at_end(states)
            for table, old, new in zip(self.tables, before, states, strict=True):
                if old != new == DEAD:
                    blocks.append(Block(table.name, pairs, at))
        lacking = [block for block in blocks if block.rule is None]
        return lacking or blocks

    def feasible(self, pair: Pair) -> Pair | None:
        if pair in self.pairs:
            return pair
        return OTHER if pair[0] == pair[1] and pair[0] not in self.alphabet else None

    def read(self, states: _States, pair: Pair) -> _States:
        return self.step(states, self.feasible(pair) or OTHER)

    def align(self, upper: Sequence[str], lower: Sequence[str]) -> tuple[Pair, ...]:
        """A cheapest-first search. A pair that the alphabet lacks is worse than any rule."""
        order, seen, most = count(), set(), room()
        agenda: list[tuple[int, int, int, int, int, _States, _Chain]]
        agenda = [(0, 0, 0, 0, 0, self.step(self.start, EDGE), None)]
        while True:
            lacking, _, _, i, j, states, pairs = heappop(agenda)
            if i == _AFTER:
                return tuple(_backwards(pairs))[::-1]
            # Once a pair is lacking the rules are not reported, so their states do not count.
            if (key := (i, j, () if lacking else states)) in seen:
                continue
            seen.add(key)
            most.check(len(seen), members=len(agenda) * len(states))
            if (i, j) == (len(upper), len(lower)):
                faults = self.at_end(self.step(states, EDGE)).count(DEAD)
                heappush(agenda, (lacking, faults, next(order), _AFTER, j, states, pairs))
            for down, across in ((1, 1), (1, 0), (0, 1)):
                if i + down <= len(upper) and j + across <= len(lower):
                    pair = (upper[i] if down else EPSILON, lower[j] if across else EPSILON)
                    after = self.read(states, pair)
                    cost = (lacking + (self.feasible(pair) is None), after.count(DEAD), next(order))
                    heappush(agenda, (*cost, i + down, j + across, after, (pairs, pair)))


def _backwards(chain: _Chain) -> Iterator[Pair]:
    while chain:
        chain, pair = chain
        yield pair


class _Composition:
    """A state is one of the lexicon and the number of a combination of the rules' states."""

    def __init__(self, rules: Parallel, lexicon: Transducer) -> None:
        self.rules, self.lexicon, self.room = rules, lexicon, room()
        self.combinations, self.numbers = [rules.start], {rules.start: 0}
        self.known_moves: dict[tuple[int, str], list[tuple[str, int]]] = {}
        self.unseen = {s for s in set(lexicon.outputs) - rules.alphabet if not s or is_silent(s)}

    def moves(self, number: int, symbol: str) -> list[tuple[str, int]]:
        """The surface symbols that all rules allow for a lexical one, and where each leads."""
        if (number, symbol) not in self.known_moves:
            rules, moves = self.rules, []
            named = symbol in rules.alphabet or symbol in (EPSILON, BOUNDARY)
            for surface in rules.surfaces[symbol] if named else [symbol]:
                states = rules.step(
                    self.combinations[number], (symbol, surface) if named else OTHER
                )
                if DEAD not in states:
                    if states not in self.numbers:
                        self.numbers[states] = len(self.combinations)
                        self.combinations.append(states)
                        # Such a tuple is all that a state costs, so it counts for little.
                        self.room.check(members=len(self.combinations) * len(states) // 4)
                    moves.append((surface, self.numbers[states]))
            self.known_moves[number, symbol] = moves
        return self.known_moves[number, symbol]

    def arcs(self, state: tuple[int, int]) -> Iterator[tuple[str, str, tuple[int, int]]]:
        at, number = state
        for surface, following in self.moves(number, EPSILON):
            yield EPSILON, surface, (at, following)
        if at == _BEFORE or at in self.lexicon.finals:
            for _, following in self.moves(number, BOUNDARY):
                yield EPSILON, EPSILON, (0 if at == _BEFORE else _AFTER, following)
        for upper, lexical, target in self.lexicon.arcs(at) if at >= 0 else ():
            if lexical in self.unseen:
                yield upper, lexical, (target, number)
            else:
                for surface, following in self.moves(number, lexical):
                    yield upper, surface, (target, following)

    def is_final(self, state: tuple[int, int]) -> bool:
        return state[0] == _AFTER and DEAD not in self.rules.at_end(self.combinations[state[1]])
