"""Look-up of text in a network, in either direction.

Most steps follow an arc that only copies a letter, as `copying.py` lays them out. Where a state has
a choice of other arcs, all their ways are followed at once, as a set of states and without what
they write. Only when one state is left, or the word ends, is the text collected, backwards along
the ways that have survived, as in a bimachine. The sets are made as far as the words require, and
are kept for the next word. So are the results of a word's last few symbols, its ending.

A word with very many results takes a search of its paths instead, which is in `paths.py`.
"""

import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence

from unigram.base.files import normalize
from unigram.base.limiting import without_cycle_collection
from unigram.fst.automata.symbols import (
    UNSET,
    Settings,
    is_flag,
    is_ordinary,
    obey,
    tokenizer,
    weight_of,
)
from unigram.fst.automata.transducer import IDENTITY, UNKNOWN
from unigram.fst.calculus import Network
from unigram.fst.copying import NO_LETTER, Copying
from unigram.fst.paths import Paths, Result, rounded

Finder = Callable[[str], list[Result] | Paths]

_Configuration = tuple[int, Settings]
"""A state, and what the flags on the way to it have set. `~state` is only the state's choice."""
_Move = tuple[_Configuration, str, float]
"""The other end of a stretch of arcs, with the stretch's text and weight."""
_Row = tuple[dict[str, list[_Move]], list[Result]]
"""Where each symbol leads from a configuration, and the results of ending the word there."""
_Sources = dict[_Configuration, list[_Move]]
"""For each configuration that one symbol has led to, the moves back."""
_Way = tuple[int, Settings, int, str, float]
"""A place and its flags, the number of symbols read on the way there, their text and weight."""
_Arc = tuple[str, str, float, int, Settings]
_Position = tuple[int, int, Settings]

_COPIED, _DROPPED = NO_LETTER + "+", NO_LETTER + "-"
_LONGEST_ENDING = 6
_MOST_WAYS = 1_000
_FEW_UNREAD_MOVES, _MOST_UNREAD_MOVES = 500, 20_000
_VISITS_PER_STATE = 20
_LONGEST_UNREAD_TEXT = 200
_MOST_KEPT_MOVES = 1_000_000
_WILDCARDS = (IDENTITY, UNKNOWN)


class _Irregular(Exception):
    """The word has too many ways through the network to follow at once."""


class _Front:
    """The configurations that the same symbols lead to, and the steps taken from them so far."""

    __slots__ = ("endings", "members", "steps")

    def __init__(self, members: frozenset[_Configuration]) -> None:
        self.members = tuple(members)
        self.steps: dict[str, tuple[_Front, _Sources]] = {}
        self.endings: list[tuple[_Configuration, list[Result]]] | None = None


class Lookup:
    """Reads the upper side of a network and writes the lower, or with `upward` the reverse.

    `as_foma` cuts a word in one way only, into the longest symbols of the whole alphabet, and
    obeys the flags of the side that is read. As in HFST, those of the upper side count otherwise.
    """

    @without_cycle_collection
    def __init__(self, network: Network, upward: bool, as_foma: bool = False) -> None:
        machine = self.machine = network.transducer
        sides = (machine.inputs, machine.outputs)
        self.reads, self.writes = sides[::-1] if upward else sides
        readable, writable = set(self.reads), set(self.writes)
        self.alphabet, self.as_foma = network.alphabet, as_foma
        self.is_open = not readable.isdisjoint(_WILDCARDS)
        self.unread = {s for s in readable if not is_ordinary(s)}.difference(_WILDCARDS)
        self.shown = {s: s if is_ordinary(s) else "?" * (s in _WILDCARDS) for s in writable}
        uppers = writable if upward else readable
        self.flags = set(filter(is_flag, readable if as_foma else uppers))
        self.weights = {symbol: weight_of(symbol) for symbol in uppers if weight_of(symbol)}
        symbols = list(filter(is_ordinary, self.alphabet if self.is_open or as_foma else readable))
        self.tokenize = tokenizer(symbols)
        # Without their first letters, no longer symbol can be found among the copied letters.
        initials = {symbol[0] for symbol in symbols if len(symbol) > 1}
        self.cuts_one_way = self.is_open or as_foma or not initials
        excluded = {*initials, IDENTITY[0]} if self.is_open else initials
        odd = {symbol for symbol in readable if len(symbol) != 1 or symbol in excluded}
        self.copying = Copying(machine, self.reads, self.unread, odd)
        self.writes_marks = any(NO_LETTER in symbol for symbol in writable)
        self.longest = max(map(len, self.alphabet), default=0)
        self.arcs: dict[_Configuration, list[_Arc]] = {}
        self.rows: dict[_Configuration, _Row] = {}
        self.fronts: dict[frozenset[_Configuration], _Front] = {}
        self.endings: dict[tuple[int, str], list[Result]] = {}
        self.irregular: set[_Configuration] = set()
        self.kept = 0

    def find(self, word: str) -> list[Result] | Paths:
        """The results in order: a list, or if they may be many, paths that yield them."""
        if NO_LETTER in word or self.writes_marks:
            return self.search_word(word)
        copying = self.copying
        if (place := copying.heads.get(word[: copying.head_length])) is None:
            place, at = copying.run(copying.start, word, 0)
        else:
            place, at = copying.run(place, word, copying.head_length)
        rest = word[at:]
        if not rest and place in copying.plain_finals:
            return [(word, 0.0)]
        if (endings := self.endings.get((place, rest))) is None:
            try:
                endings = self.read_rest(place, rest)
            except _Irregular:
                return self.search_word(word)
        if len(endings) == 1:
            return [(word[:at] + endings[0][0], endings[0][1])]
        return _prefixed(word[:at], 0.0, endings) or self.recut(word)

    def read_rest(self, place: int, rest: str) -> list[Result]:
        """The results of what follows the stem, which are kept if it is short."""
        key, choice = (place, rest), self.copying.choices.get(place)
        if choice is not None and not (rest and self.copying.target(place, rest[0]) is not None):
            # Only the choice counts then, and other places have the same one.
            key = (~choice, rest)
        if (found := self.endings.get(key)) is None:
            symbols = self.tokenize(rest)
            found = self.walk_open(place, symbols) if self.is_open else self.walk(place, symbols)
            if len(symbols) > _LONGEST_ENDING:
                return found
        self.keep(2 + len(found))
        self.endings[key] = self.endings[place, rest] = found
        return found

    def search_word(self, word: str) -> list[Result] | Paths:
        symbols = self.tokenize(word)
        return self.search(len(symbols), lambda at: [(symbols[at], at + 1)]) or self.recut(word)

    def recut(self, word: str) -> list[Result] | Paths:
        """The results of all other ways to cut a word into symbols than the longest first."""
        if self.cuts_one_way or len(self.tokenize(word)) == len(word):
            return []
        ends = [range(at + 1, min(len(word), at + self.longest) + 1) for at in range(len(word))]
        return self.search(
            len(word), lambda at: [(s, e) for e in ends[at] if (s := word[at:e]) in self.alphabet]
        )

    def walk_open(self, place: int, symbols: Sequence[str]) -> list[Result]:
        """Unknown symbols all take the same steps, and are put back into the results."""
        unknown = [symbol for symbol in symbols if symbol not in self.alphabet]
        found = self.walk(place, [s if s in self.alphabet else IDENTITY for s in symbols])
        return _ranked([(_filled(text, unknown), weight) for text, weight in found])

    def walk(self, place: int, symbols: Sequence[str]) -> list[Result]:
        """The results of reading `symbols` from a place. Copying and choosing take turns."""
        copying, found = self.copying, []
        ways: list[_Way] = [(place, UNSET, 0, "", 0.0)]
        for place, settings, start, text, weight in ways:
            place, at = copying.run(place, symbols, start)
            if at > start:
                text += "".join(symbols[start:at])
            if place not in copying.choices:
                if at == len(symbols) and place in copying.plain_finals:
                    found.append([(text, weight)])
                continue
            if at < len(symbols) and (target := copying.target(place, symbols[at])) is not None:
                ways.append((target, settings, at + 1, text + symbols[at], weight))
            end, length, results = self.follow((~copying.choices[place], settings), symbols[at:])
            if end is not None:
                for longer, total in _prefixed(text, weight, results):
                    ways.append((self.machine.offsets[end[0]], end[1], at + length, longer, total))
            elif results:
                found.append(_prefixed(text, weight, results))
            if len(ways) > _MOST_WAYS:
                raise _Irregular
        return _together(found)

    def follow(
        self, start: _Configuration, symbols: Sequence[str]
    ) -> tuple[_Configuration | None, int, list[Result]]:
        """Where all ways meet before a copied letter, after how many symbols, and their texts.

        If they never do, these are the results of reading all `symbols`.
        """
        front = self.front(frozenset([start]))
        letters, offsets = self.copying.sure_letters, self.machine.offsets
        trail: list[_Sources] = []
        for symbol in symbols:
            if trail and len(front.members) == 1:
                end = front.members[0]
                if letters.find(symbol, offsets[end[0]], offsets[end[0] + 1]) >= 0:
                    return end, len(trail), _traced(end, trail)
            front, sources = front.steps.get(symbol) or self.step(front, symbol)
            if not sources:
                return None, 0, []
            trail.append(sources)
        if front.endings is None:
            ends = [(member, self.row(member)[1]) for member in front.members]
            front.endings = [end for end in ends if end[1]]
        found = []
        for end, endings in front.endings:
            found += [_prefixed(text, weight, endings) for text, weight in _traced(end, trail)]
            if len(found) > _MOST_WAYS:
                raise _Irregular
        return None, 0, _together(found)

    def front(self, members: frozenset[_Configuration]) -> _Front:
        return self.fronts.get(members) or self.fronts.setdefault(members, _Front(members))

    def step(self, front: _Front, symbol: str) -> tuple[_Front, _Sources]:
        sources: _Sources = {}
        for member in front.members:
            for target, text, weight in self.row(member)[0].get(symbol, ()):
                sources.setdefault(target, []).append((member, text, weight))
        self.keep(1 + sum(map(len, sources.values())))
        front.steps[symbol] = step = (self.front(frozenset(sources)), sources)
        return step

    def keep(self, moves: int) -> None:
        """Count what is remembered, and forget it all when that is too much."""
        self.kept += moves
        if self.kept > _MOST_KEPT_MOVES:
            self.arcs, self.rows, self.fronts, self.endings, self.kept = {}, {}, {}, {}, moves

    def row(self, start: _Configuration) -> _Row:
        return self.rows.get(start) or self.expand(start)

    def expand(self, start: _Configuration) -> _Row:
        """Follow the arcs that read nothing, up to each arc that reads a symbol."""
        if start in self.irregular:
            raise _Irregular
        agenda, most = [(start, "", 0.0)], _FEW_UNREAD_MOVES
        seen, endings = set(agenda), []
        steps: dict[str, list[_Move]] = {}
        finals, shown = self.machine.finals, self.shown
        for (state, settings), text, weight in agenda:
            if (state if state >= 0 else ~state) in finals:
                endings.append((text, weight))
            for read, written, heavier, target, changed in self.moves(state, settings):
                more = shown[written]
                if read in _WILDCARDS:
                    read, more = IDENTITY, _COPIED if read == IDENTITY else _DROPPED + more
                total = rounded(weight + heavier) if heavier else weight
                move = ((target, changed), text + more, total)
                if read:
                    steps.setdefault(read, []).append(move)
                elif move not in seen:
                    seen.add(move)
                    agenda.append(move)
            if len(agenda) > most:
                # Hundreds of affixes may be written at once, but a loop only revisits its states.
                reached = len({move[0] for move in agenda})
                most = min(_VISITS_PER_STATE * reached, _MOST_UNREAD_MOVES)
            if len(agenda) > most or len(text) > _LONGEST_UNREAD_TEXT:
                self.irregular.add(start)
                raise _Irregular
        self.keep(1 + len(endings) + sum(map(len, steps.values())))
        self.rows[start] = row = (steps, _ranked(endings))
        return row

    def moves(self, state: int, settings: Settings) -> list[_Arc]:
        """What each open arc reads, writes and weighs, and the state and flags after it."""
        found = self.arcs.get((state, settings))
        if found is not None:
            return found
        self.keep(1)
        found = []
        machine, is_choice, own = self.machine, state < 0, max(state, ~state)
        for arc in range(machine.offsets[own], machine.offsets[own + 1]):
            if is_choice and self.copying.letters[arc] != NO_LETTER:
                continue
            upper, read = machine.inputs[arc], self.reads[arc]
            flag = read if self.as_foma else upper
            changed = obey(flag, settings, self.as_foma) if flag in self.flags else settings
            if changed is not None:
                read = "" if read in self.unread else read
                weight = self.weights.get(upper, 0.0)
                found.append((read, self.writes[arc], weight, machine.targets[arc], changed))
        self.arcs[state, settings] = found
        return found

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


def _traced(end: _Configuration, trail: list[_Sources]) -> list[Result]:
    """What is written on each way to `end`, given the moves back over each symbol."""
    agenda, found = [(len(trail), end, "", 0.0)], []
    for at, reached, text, weight in agenda:
        while at:
            at -= 1
            moves = trail[at][reached]
            if len(moves) > 1:
                for source, written, heavier in moves[1:]:
                    agenda.append((at, source, written + text, weight + heavier))
                if len(agenda) > _MOST_WAYS:
                    raise _Irregular
            reached, written, heavier = moves[0]
            text, weight = written + text, weight + heavier
        found.append((text, rounded(weight) if weight else 0.0))
    return _ranked(found)


def _prefixed(text: str, weight: float, results: list[Result]) -> list[Result]:
    if weight:
        return _ranked([(text + tail, rounded(weight + more)) for tail, more in results])
    if not text:
        return results[:]
    if len(results) == 1:
        return [(text + results[0][0], results[0][1])]
    return [(text + tail, more) for tail, more in results]


def _together(found: list[list[Result]]) -> list[Result]:
    """Several ranked lists as one."""
    return found[0] if len(found) == 1 else _ranked([each for part in found for each in part])


def _ranked(results: list[Result]) -> list[Result]:
    """Each text once, with its least weight: the lightest first, then the shortest."""
    if len(results) < 2:
        return results
    best: dict[str, float] = {}
    for weight, _, text in sorted([(weight, len(text), text) for text, weight in results]):
        best.setdefault(text, weight)
    return list(best.items())


_AS_ON_A_KEYBOARD = str.maketrans("’‐‑", "'--")


def spellings(word: str, letters: frozenset[str]) -> Iterator[str]:
    """The ways to look a word up in a machine whose symbols have these `letters`, in order."""
    plain = normalize(word)
    if plain != word and all(mark in letters or mark.isalpha() for mark in set(word) - set(plain)):
        yield word
    yield plain
    others = (word, unicodedata.normalize("NFD", plain), plain.translate(_AS_ON_A_KEYBOARD))
    yield from (other for other in others if other != plain)
