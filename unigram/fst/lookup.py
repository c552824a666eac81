"""Look-up of text in a network, in either direction.

Most steps follow an arc that only copies a letter. For the others the network is determinised as
far as the words require (Mohri 1997, "Finite-State Transducers in Language and Speech
Processing"). A word with very many results takes a search of its paths instead.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property

from unigram.fst.calculus import Network
from unigram.fst.copying import NO_LETTER, copied_letters
from unigram.fst.paths import Paths, rounded
from unigram.fst.symbols import UNSET, Settings, is_flag, is_ordinary, obey, tokenizer, weight_of
from unigram.fst.transducer import IDENTITY, UNKNOWN

Result = tuple[str, float]
Finder = Callable[[str], list[Result] | Paths]
_Thread = tuple[int, Settings, str, float]
"""One way through the network: its state, its flags, text not yet given out, and its weight."""
_Node = int | frozenset[_Thread]
_Row = tuple[dict[str, tuple[str, _Node]], list[Result]]
_Position = tuple[int, int, Settings]

_COPIED, _DROPPED = NO_LETTER + "+", NO_LETTER + "-"
_MOST_THREADS = 500
_LONGEST_DELAY = 200
_MOST_ROWS = 500_000
_WILDCARDS = (IDENTITY, UNKNOWN)


class _Irregular(Exception):
    """The word has too many ways through the network to follow at once."""


class Lookup:
    """Reads the upper side of a network and writes the lower, or with `upward` the reverse."""

    def __init__(self, network: Network, upward: bool) -> None:
        machine = self.machine = network.transducer
        sides = (machine.inputs, machine.outputs)
        self.reads, self.writes = sides[::-1] if upward else sides
        readable, writable = set(self.reads), set(self.writes)
        self.alphabet = network.alphabet
        self.is_open = not readable.isdisjoint(_WILDCARDS)
        self.unread = {s for s in readable if not is_ordinary(s)}.difference(_WILDCARDS)
        self.shown = {s: s if is_ordinary(s) else "?" * (s in _WILDCARDS) for s in writable}
        # As in HFST, the flags that count are those of the upper side.
        uppers = writable if upward else readable
        self.flags = set(filter(is_flag, uppers))
        self.weights = {symbol: weight_of(symbol) for symbol in uppers if weight_of(symbol)}
        symbols = [s for s in (self.alphabet if self.is_open else readable) if is_ordinary(s)]
        self.tokenize = tokenizer(symbols)
        # Without their first letters, no longer symbol can be found among the copied letters.
        initials = {symbol[0] for symbol in symbols if len(symbol) > 1}
        excluded = {*initials, IDENTITY[0]} if self.is_open else initials
        letters, unfinished = copied_letters(machine, self.reads, self.unread, excluded)
        self.copying = (letters.find, machine.offsets, machine.targets)
        self.plain_finals = machine.finals - unfinished
        self.writes_marks = any(NO_LETTER in symbol for symbol in writable)
        self.rows: dict[_Node, _Row] = {}
        self.irregular: set[_Node] = set()

    def find(self, word: str) -> list[Result] | Paths:
        """The results in order: a list, or if they may be many, paths that yield them."""
        symbols = self.tokenize(word)
        try:
            if NO_LETTER in word or self.writes_marks:
                raise _Irregular
            if found := self.walk_open(symbols) if self.is_open else self.walk(symbols):
                return found
        except _Irregular:
            if paths := self.search(len(symbols), lambda at: [(symbols[at], at + 1)]):
                return paths
        return self.recut(word) if len(symbols) < len(word) and not self.is_open else []

    def recut(self, word: str) -> list[Result] | Paths:
        """The results of all other ways to cut a word into symbols than the longest first."""
        ends = [range(at + 1, min(len(word), at + self.longest) + 1) for at in range(len(word))]
        return self.search(
            len(word), lambda at: [(s, e) for e in ends[at] if (s := word[at:e]) in self.alphabet]
        )

    @cached_property
    def longest(self) -> int:
        return max(map(len, self.alphabet))

    def walk_open(self, symbols: Sequence[str]) -> list[Result]:
        """Unknown symbols all take the same steps, and are put back into the results."""
        unknown = [symbol for symbol in symbols if symbol not in self.alphabet]
        found = self.walk([symbol if symbol in self.alphabet else IDENTITY for symbol in symbols])
        return _ranked([(_filled(text, unknown), weight) for text, weight in found])

    def walk(self, symbols: Sequence[str]) -> list[Result]:
        find, offsets, targets = self.copying
        node: _Node = 0
        text, start, end = "", 0, offsets[1]
        for symbol in symbols:
            if (arc := find(symbol, start, end)) >= 0:
                text += symbol
                node = targets[arc]
            else:
                step = (self.rows.get(node) or self.expand(node))[0].get(symbol)
                if step is None:
                    return []
                written, node = step
                text += written
                if not isinstance(node, int):
                    end = 0
                    continue
            start, end = offsets[node], offsets[node + 1]
        if node in self.plain_finals:
            return [(text, 0.0)]
        endings = (self.rows.get(node) or self.expand(node))[1]
        return [(text + rest, weight) for rest, weight in endings]

    def expand(self, node: _Node) -> _Row:
        """Where each symbol leads from a state or a set of threads, and what ends there."""
        if node in self.irregular:
            raise _Irregular
        if len(self.rows) > _MOST_ROWS:
            self.rows.clear()
        threads: list[_Thread] = [(node, (), "", 0.0)] if isinstance(node, int) else list(node)
        seen, endings = set(threads), []
        following: dict[str, set[_Thread]] = defaultdict(set)
        for state, settings, text, weight in threads:
            if state in self.machine.finals:
                endings.append((text, weight))
            for read, written, heavier, target, changed in self.moves(state, settings):
                total = rounded(weight + heavier) if heavier else weight
                more = self.shown[written]
                if read in _WILDCARDS:
                    read, more = IDENTITY, _COPIED if read == IDENTITY else _DROPPED + more
                thread = (target, changed, text + more, total)
                if read:
                    following[read].add(thread)
                elif thread not in seen:
                    seen.add(thread)
                    threads.append(thread)
            if len(threads) > _MOST_THREADS or len(text) > _LONGEST_DELAY:
                self.irregular.add(node)
                raise _Irregular
        steps = {symbol: _settled(reached) for symbol, reached in following.items()}
        self.rows[node] = row = (steps, _ranked(endings))
        return row

    def moves(
        self, state: int, settings: Settings
    ) -> Iterator[tuple[str, str, float, int, Settings]]:
        """What each open arc reads, writes and weighs, and the state and flags after it."""
        machine = self.machine
        for arc in range(machine.offsets[state], machine.offsets[state + 1]):
            upper, read = machine.inputs[arc], self.reads[arc]
            changed = obey(upper, settings) if upper in self.flags else settings
            if changed is not None:
                read = "" if read in self.unread else read
                weight = self.weights.get(upper, 0.0)
                yield read, self.writes[arc], weight, machine.targets[arc], changed

    def search(
        self, length: int, symbols_at: Callable[[int], Iterable[tuple[str, int]]]
    ) -> list[Result] | Paths:
        """The paths that read the input, given the symbols at each position and their ends."""
        options = [dict(symbols_at(at)) for at in range(length)] + [{}]

        def edges(position: _Position) -> Iterator[tuple[str, float, _Position]]:
            at, state, settings = position
            for read, written, weight, target, changed in self.moves(state, settings):
                if read in _WILDCARDS:
                    for symbol in options[at].keys() - self.alphabet:
                        text = symbol if read == IDENTITY else self.shown[written]
                        yield text, weight, (options[at][symbol], target, changed)
                elif not read or read in options[at]:
                    end = options[at][read] if read else at
                    yield self.shown[written], weight, (end, target, changed)

        paths = Paths(
            (0, 0, UNSET), edges, lambda at: at[0] == length and at[1] in self.machine.finals
        )
        return paths if paths.exist else []

    def outputs(self) -> Paths:
        """All that the network can write, whatever it reads."""

        def edges(node: tuple[int, Settings]) -> Iterator[tuple[str, float, tuple[int, Settings]]]:
            for _, written, weight, target, changed in self.moves(*node):
                yield self.shown[written], weight, (target, changed)

        return Paths((0, UNSET), edges, lambda node: node[0] in self.machine.finals)


def _filled(text: str, unknown: list[str]) -> str:
    """`text` with the unknown symbols that were copied, and without the marks for the others."""
    first, *parts = text.split(NO_LETTER)
    pairs = zip(unknown, parts, strict=True)
    return first + "".join([s * (part[0] == _COPIED[1]) + part[1:] for s, part in pairs])


def _settled(threads: set[_Thread]) -> tuple[str, _Node]:
    """The text that can be given out now, and the node that stands for the rest."""
    if len(threads) > 1:
        return "", frozenset(threads)
    [(state, settings, text, weight)] = threads
    return text, frozenset([(state, settings, "", weight)]) if settings or weight else state


def _ranked(results: list[Result]) -> list[Result]:
    best: dict[str, float] = {}
    for text, weight in sorted(results, key=lambda each: (each[1], len(each[0]), each[0])):
        best.setdefault(text, weight)
    return list(best.items())
