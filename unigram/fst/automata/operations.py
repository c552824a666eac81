"""The closure operations of finite-state transducers. Each returns a new machine.

Union, concatenation and star are Thompson's constructions (1968). Intersection and difference take
an arc's input and output as one label, which is exact for acceptors.

>>> plural = concatenate(string("Hund"), string(["+Pl"], "e"))
>>> plural.lookup(["H", "u", "n", "d", "+Pl"])
[('H', 'u', 'n', 'd', 'e')]
"""

from collections import defaultdict
from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from functools import reduce
from itertools import zip_longest

from unigram.fst.automata.minimization import determinize, minimize
from unigram.fst.automata.transducer import EPSILON, IDENTITY, UNKNOWN, Transducer, room

_Pair = tuple[int, int]
_Triple = tuple[int, int, bool]
_Label = tuple[str, str]
_Move = tuple[str, int]
_WILDCARDS = frozenset([IDENTITY, UNKNOWN])
_OUTSIDE = (-1, 0)
"""A state that belongs to none of the machines being combined."""


def string(inputs: Sequence[str], outputs: Sequence[str] | None = None) -> Transducer:
    """The machine that maps one string of symbols to another, or to itself."""
    pairs = list(zip_longest(inputs, inputs if outputs is None else outputs, fillvalue=EPSILON))
    return Transducer.explore(
        0,
        lambda state: [(*pairs[state], state + 1)] if state < len(pairs) else [],
        lambda state: state == len(pairs),
    )


def one_of(symbols: Iterable[str]) -> Transducer:
    """The acceptor of any one of `symbols`. With EPSILON among them, of at most one."""
    arcs = [(symbol, symbol, True) for symbol in set(symbols)]
    return Transducer.explore(False, lambda done: [] if done else arcs, bool)


def union(*machines: Transducer) -> Transducer:
    """The pairs that any of the machines holds."""

    def arcs(state: _Pair) -> list[tuple[str, str, _Pair]]:
        if state == _OUTSIDE:
            return [(EPSILON, EPSILON, (index, 0)) for index in range(len(machines))]
        return _arcs_within(machines, state)

    return Transducer.explore(
        _OUTSIDE, arcs, lambda state: state != _OUTSIDE and state[1] in machines[state[0]].finals
    )


def concatenate(*machines: Transducer) -> Transducer:
    """A pair from each machine in turn."""
    end = (len(machines), 0)

    def arcs(state: _Pair) -> Iterator[tuple[str, str, _Pair]]:
        if state != end:
            yield from _arcs_within(machines, state)
            if state[1] in machines[state[0]].finals:
                yield EPSILON, EPSILON, (state[0] + 1, 0)

    return Transducer.explore((0, 0), arcs, lambda state: state == end)


def _arcs_within(machines: Sequence[Transducer], state: _Pair) -> list[tuple[str, str, _Pair]]:
    index, inner = state
    return [(read, written, (index, to)) for read, written, to in machines[index].arcs(inner)]


def plus(machine: Transducer) -> Transducer:
    """One or more of the machine's pairs in a row."""
    again = [(EPSILON, EPSILON, 0)]
    return Transducer.explore(
        0,
        lambda state: [*machine.arcs(state), *(again if state in machine.finals else [])],
        lambda state: state in machine.finals,
    )


def star(machine: Transducer) -> Transducer:
    """Any number of the machine's pairs in a row: the Kleene closure."""
    return optional(plus(machine))


def optional(machine: Transducer) -> Transducer:
    return union(string(()), machine)


def relabel(machine: Transducer, labels: Callable[[str, str], Iterable[_Label]]) -> Transducer:
    """The machine with each arc replaced by one for each of `labels(input, output)`."""
    old = set(zip(machine.inputs, machine.outputs, strict=True))
    new = {label: list(labels(*label)) for label in old}
    return Transducer.explore(
        0,
        lambda state: ((*label, to) for a, b, to in machine.arcs(state) for label in new[a, b]),
        machine.finals.__contains__,
    )


def erase(machine: Transducer, symbols: Container[str]) -> Transducer:
    """The machine with epsilon in place of `symbols`."""
    return relabel(
        machine,
        lambda a, b: [(EPSILON if a in symbols else a, EPSILON if b in symbols else b)],
    )


def reverse(machine: Transducer) -> Transducer:
    """The machine's pairs, with both strings read backwards."""
    incoming = defaultdict(list, {-1: [(EPSILON, EPSILON, end) for end in sorted(machine.finals)]})
    for state in range(machine.state_count):
        for read, written, target in machine.arcs(state):
            incoming[target].append((read, written, state))
    return Transducer.explore(-1, incoming.__getitem__, lambda state: state == 0)


def ignore(machine: Transducer, noise: Transducer) -> Transducer:
    """The machine's pairs with any number of the pairs of `noise` put in anywhere."""

    def arcs(state: _Pair) -> Iterator[tuple[str, str, _Pair]]:
        outer, inner = state
        if inner < 0:
            yield from ((a, b, (target, -1)) for a, b, target in machine.arcs(outer))
            yield EPSILON, EPSILON, (outer, 0)
        else:
            yield from ((a, b, (outer, target)) for a, b, target in noise.arcs(inner))
            if inner in noise.finals:
                yield EPSILON, EPSILON, (outer, -1)

    return Transducer.explore((0, -1), arcs, lambda at: at[1] < 0 and at[0] in machine.finals)


def shuffle(first: Transducer, second: Transducer) -> Transducer:
    """Every interleaving of a path of `first` with a path of `second`."""

    def arcs(state: _Pair) -> Iterator[tuple[str, str, _Pair]]:
        left, right = state
        yield from ((a, b, (target, right)) for a, b, target in first.arcs(left))
        yield from ((a, b, (left, target)) for a, b, target in second.arcs(right))

    return Transducer.explore(
        (0, 0), arcs, lambda state: state[0] in first.finals and state[1] in second.finals
    )


def cross(upper: Transducer, lower: Transducer) -> Transducer:
    """Each string of one acceptor paired with each of another, aligned from the left."""
    upper, lower, done = minimize(upper), minimize(lower), -1

    def steps(machine: Transducer, state: int) -> list[tuple[str, int]]:
        if state == done:
            return [(EPSILON, done)]
        moves = [(UNKNOWN if a == IDENTITY else a, to) for a, _, to in machine.arcs(state)]
        return [*moves, (EPSILON, done)] if state in machine.finals else moves

    def arcs(state: _Pair) -> Iterator[tuple[str, str, _Pair]]:
        for read, left in steps(upper, state[0]):
            for written, right in steps(lower, state[1]):
                yield from ((*label, (left, right)) for label in _unrelated(read, written))

    return Transducer.explore((0, 0), arcs, lambda state: state == (done, done))


def _unrelated(read: str, written: str) -> list[_Label]:
    """The labels for two symbols chosen apart: two unknown ones may happen to be the same."""
    if read == written == UNKNOWN:
        return [(UNKNOWN, UNKNOWN), (IDENTITY, IDENTITY)]
    return [(read, written)]


def compose(first: Transducer, *others: Transducer, silent: Container[str] = ()) -> Transducer:
    """The cascade in which each machine reads what the one before it writes.

    The `silent` symbols stay where they are, unseen by the other machine.
    """
    return reduce(lambda a, b: _compose(a, b, silent), others, first)


def _compose(first: Transducer, second: Transducer, silent: Container[str]) -> Transducer:
    # Where both can move alone, `first` moves first, so that a pair of paths gives one path
    # (the sequence filter of Allauzen, Riley and Schalkwyk 2010).
    offsets, inputs, outputs, targets = first.offsets, first.inputs, first.outputs, first.targets
    unseen = {symbol for symbol in {*outputs, *second.inputs} if symbol in silent} | {EPSILON}
    indexes: dict[int, tuple[dict[str, list[_Move]], list[tuple[str, str, int]]]] = {}
    most = room()

    def arcs(state: _Triple) -> list[tuple[str, str, _Triple]]:
        left, right, waiting = state
        if right not in indexes:
            indexes[right] = _by_input(second, right, unseen)
        reading, alone = indexes[right]
        found: list[tuple[str, str, _Triple]] = []
        could_move = False
        for row in range(offsets[left], offsets[left + 1]):
            middle = outputs[row]
            if middle in reading:
                read, target = inputs[row], targets[row]
                for written, beside in reading[middle]:
                    following = (target, beside, False)
                    if read in _WILDCARDS or written in _WILDCARDS:
                        for a, b in _joined(read, written):
                            found.append((a, b, following))
                    else:
                        found.append((read, written, following))
                if len(found) > most.arcs:
                    most.check(arcs=len(found))
            elif middle in unseen:
                could_move = True
                if not waiting:
                    found.append((inputs[row], middle, (targets[row], right, False)))
        for read, written, beside in alone:
            found.append((read, written, (left, beside, could_move)))
        return found

    return Transducer.explore(
        (0, 0, False), arcs, lambda state: state[0] in first.finals and state[1] in second.finals
    )


def _by_input(
    machine: Transducer, state: int, unseen: Container[str]
) -> tuple[dict[str, list[_Move]], list[tuple[str, str, int]]]:
    """What each symbol writes from `state` and where it leads; and the arcs that need none."""
    reading: dict[str, list[_Move]] = {}
    alone = []
    for read, written, target in machine.arcs(state):
        if read in unseen:
            alone.append((read, written, target))
        else:
            reading.setdefault(read, []).append((written, target))
    if wild := reading.get(IDENTITY, []) + reading.get(UNKNOWN, []):
        reading[IDENTITY] = reading[UNKNOWN] = wild
    return reading, alone


def _joined(read: str, written: str) -> list[_Label]:
    """The labels for the outer sides of two arcs that meet in a composition."""
    if (read == IDENTITY) == (written == IDENTITY):
        return _unrelated(read, written)
    return [(UNKNOWN, written)] if read == IDENTITY else [(read, UNKNOWN)]


def intersect(first: Transducer, *others: Transducer) -> Transducer:
    """The minimal acceptor of the strings that all the acceptors accept."""
    return reduce(lambda a, b: _product(a, b, shared=True), others, minimize(first))


def subtract(first: Transducer, second: Transducer) -> Transducer:
    """The minimal acceptor of the strings that `first` accepts and `second` does not."""
    return _product(determinize(first), second, shared=False)


def _product(first: Transducer, second: Transducer, shared: bool) -> Transducer:
    """The paths of `first` that `second` shares, or those that it does not."""
    second, stuck = determinize(second), -1

    def arcs(state: _Pair) -> Iterator[tuple[str, str, _Pair]]:
        left, right = state
        beside = {} if right == stuck else {arc[:2]: arc[2] for arc in second.arcs(right)}
        for read, written, target in first.arcs(left):
            yield read, written, (target, beside.get((read, written), stuck))

    def is_final(state: _Pair) -> bool:
        return state[0] in first.finals and (state[1] in second.finals) == shared

    return minimize(Transducer.explore((0, 0), arcs, is_final))


def shortest(machine: Transducer) -> list[_Label] | None:
    """The labels along a shortest path, or None if the machine has no path."""
    agenda: list[tuple[int, list[_Label]]] = [(0, [])]
    seen = {0}
    for state, path in agenda:
        if state in machine.finals:
            return path
        for read, written, target in machine.arcs(state):
            if target not in seen:
                seen.add(target)
                agenda.append((target, [*path, (read, written)]))
    return None
