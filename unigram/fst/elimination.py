"""From a network back to a regular expression, by state elimination.

The method is that of Brzozowski and McCluskey (1963). The state with the fewest paths through it
goes first, which keeps the expression short.
"""

from collections import defaultdict
from heapq import heapify, heappop, heappush
from typing import NamedTuple
from unicodedata import combining

from unigram.base.errors import LimitError
from unigram.base.limiting import check_time
from unigram.fst.automata.minimization import minimize
from unigram.fst.automata.symbols import BOUNDARY, weight_of
from unigram.fst.automata.transducer import EPSILON, IDENTITY, UNKNOWN
from unigram.fst.calculus import Network

MAX_LENGTH = 1_000_000
_UNION, _SEQUENCE, _ATOM = range(3)
_START, _END = -1, -2


class _Term(NamedTuple):
    text: str
    binding: int = _ATOM

    def within(self, binding: int) -> str:
        return self.text if self.binding >= binding else f"[{self.text}]"


_EMPTY = _Term("0")


def _either(first: _Term | None, second: _Term) -> _Term:
    if first is None:
        return second
    if _EMPTY in (first, second):
        return _Term(f"({(second if first == _EMPTY else first).text})")
    return _Term(f"{first.text} | {second.text}", _UNION)


def _sequence(*terms: _Term) -> _Term:
    parts = [term for term in terms if term != _EMPTY] or [_EMPTY]
    if len(parts) == 1:
        return parts[0]
    return _Term(" ".join(part.within(_SEQUENCE) for part in parts), _SEQUENCE)


def _symbol(symbol: str, alphabet: frozenset[str]) -> str:
    if symbol in (IDENTITY, UNKNOWN):
        known = " | ".join(_symbol(s, alphabet) for s in sorted(alphabet))
        return f"\\[{known}]" if known else "?"
    if symbol in (EPSILON, BOUNDARY):
        return ".#." if symbol else "0"
    if len(symbol) == 1 and symbol.isalpha() and symbol not in "εΣ":
        return symbol
    return f'"{"".join(map(_escaped, symbol))}"'


def _escaped(letter: str) -> str:
    """What an editor would not show, or `regex` would undo, is written as a code."""
    if letter < "\U00010000" and (not letter.isprintable() or combining(letter)):
        return f"\\u{ord(letter):04x}"
    return "\\" + letter if letter in '"\\' else letter


def _label(read: str, written: str, alphabet: frozenset[str]) -> _Term:
    if weight := weight_of(read):
        return _Term(f"0::{weight:.9f}".rstrip("0").rstrip("."))
    upper, lower = _symbol(read, alphabet), _symbol(written, alphabet)
    if read == written != UNKNOWN:
        return _Term(upper)
    if UNKNOWN not in (read, written):
        return _Term(f"{upper}:{lower}")
    return _Term(f"[[{upper}]:[{lower}] - ?]" if read == written else f"[{upper}]:[{lower}]")


def expression(network: Network) -> str:
    """An expression in the Xerox notation for what `network` holds."""
    machine = minimize(network.transducer)
    graph = _Graph()
    graph.add(_START, 0, _EMPTY)
    for state in range(machine.state_count):
        for read, written, target in machine.arcs(state):
            graph.add(state, target, _label(read, written, network.alphabet))
        if state in machine.finals:
            graph.add(state, _END, _EMPTY)
    agenda = [(graph.cost(state), -state) for state in range(machine.state_count)]
    heapify(agenda)
    while agenda:
        check_time()
        cost, key = heappop(agenda)
        if graph.cost(-key) > cost:
            heappush(agenda, (graph.cost(-key), key))
        else:
            graph.eliminate(-key)
    return graph.edges[_START].get(_END, _Term("\\?")).text


class _Graph:
    def __init__(self) -> None:
        self.edges: dict[int, dict[int, _Term]] = defaultdict(dict)
        self.sources: dict[int, set[int]] = defaultdict(set)
        self.length = 0
        """Of the terms on all edges, each of which will be a part of the result."""

    def add(self, source: int, target: int, term: _Term) -> None:
        old = self.edges[source].get(target)
        self.edges[source][target] = new = _either(old, term)
        self.sources[target].add(source)
        self.length += len(new.text) - len(old.text if old else "")
        if self.length > MAX_LENGTH:
            raise LimitError(f"the expression would be longer than {MAX_LENGTH:,} characters")

    def cost(self, state: int) -> int:
        return len(self.sources[state] - {state}) * len(self.edges[state].keys() - {state})

    def eliminate(self, state: int) -> None:
        leaving = self.edges.pop(state)
        self.length -= sum(len(term.text) for term in leaving.values())
        loop = _Term(leaving.pop(state).within(_ATOM) + "*") if state in leaving else _EMPTY
        for source in sorted(self.sources.pop(state) - {state}):
            entering = self.edges[source].pop(state)
            self.length -= len(entering.text)
            for target, term in leaving.items():
                self.add(source, target, _sequence(entering, loop, term))
        for target in leaving:
            self.sources[target].discard(state)
