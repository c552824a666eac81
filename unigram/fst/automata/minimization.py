"""Smaller machines with the same paths.

Determinisation is the subset construction of Rabin and Scott (1959). Minimisation is Moore's
partition refinement (1956), or for a machine without loops, such as a lexicon, the single pass of
Revuz (1992). Both take an arc's input and output as one label: that is exact for acceptors, and
keeps the relation of any transducer.
"""

from array import array
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import compress, count
from operator import eq, not_

from unigram.base.limiting import check_time
from unigram.fst.automata.transducer import Transducer, room

_Subset = int | tuple[int, ...]
"""A set of states in order. Most have one member, which then stands for the set."""
_DEAD = -1


def determinize(machine: Transducer) -> Transducer:
    """An equivalent machine with no empty arc, and one arc at most for each state and label."""
    offsets, finals, most, members = machine.offsets, machine.finals, room(), 0
    rows = list(zip(machine.inputs, machine.outputs, machine.targets, strict=True))
    empty: dict[int, list[int]] = {}
    for row in (unsettled := _empty_arcs(machine)):
        empty.setdefault(bisect_right(offsets, row) - 1, []).append(machine.targets[row])
    unsettled += _repeated_labels(machine)
    unsettled += compress(count(), map(empty.__contains__, machine.targets)) if empty else ()
    # From any other state, each arc leads to a set of one, and so stays as it is.
    undecided = {bisect_right(offsets, row) - 1 for row in unsettled}
    closures: dict[tuple[int, ...], _Subset] = {}

    def arcs(subset: _Subset) -> Sequence[tuple[str, str, _Subset]]:
        nonlocal members
        if isinstance(subset, int) and subset not in undecided:
            return rows[offsets[subset] : offsets[subset + 1]]
        moves: dict[tuple[str, str], list[int]] = defaultdict(list)
        for state in (subset,) if isinstance(subset, int) else subset:
            for read, written, target in rows[offsets[state] : offsets[state + 1]]:
                if read or written:
                    moves[read, written].append(target)
        found = []
        for (read, written), reached in moves.items():
            targets = tuple(reached if len(reached) == 1 else set(reached))
            if targets not in closures:
                closures[targets] = closure = _closure(empty, targets)
                members += len(targets) + (1 if isinstance(closure, int) else len(closure))
                most.check(members=members)
            found.append((read, written, closures[targets]))
        return found

    def is_final(subset: _Subset) -> bool:
        return subset in finals if isinstance(subset, int) else not finals.isdisjoint(subset)

    return Transducer.explore(_closure(empty, [0]), arcs, is_final)


def _empty_arcs(machine: Transducer) -> list[int]:
    """The rows of the arcs that neither read nor write."""
    outputs = machine.outputs
    return [row for row in compress(count(), map(not_, machine.inputs)) if not outputs[row]]


def _repeated_labels(machine: Transducer) -> list[int]:
    """The rows of the arcs that have the same source and label as the arc before them."""
    outputs = machine.outputs
    return [row for row in repeated_inputs(machine) if outputs[row] == outputs[row - 1]]


def repeated_inputs(machine: Transducer) -> set[int]:
    """The rows of the arcs that have the same source and input as the arc before them."""
    same = compress(count(1), map(eq, machine.inputs, machine.inputs[1:]))
    return set(same).difference(machine.offsets)


def _closure(empty: Mapping[int, list[int]], states: Iterable[int]) -> _Subset:
    """The states reached from `states` by the `empty` arcs."""
    agenda = list(states)
    reached = set(agenda)
    for state in agenda:
        for target in empty.get(state, ()):
            if target not in reached:
                reached.add(target)
                agenda.append(target)
    return tuple(sorted(agenda)) if len(agenda) > 1 else agenda[0]


def minimize(machine: Transducer) -> Transducer:
    """The smallest deterministic equivalent. Acceptors of one language give equal machines."""
    if _empty_arcs(machine) or _repeated_labels(machine):
        machine = determinize(trim(machine))
    order = _topological_order(machine)
    if len(order) == machine.state_count:
        return _merged(machine, _equals_without_loops(machine, order))
    machine = trim(machine)
    return _merged(machine, _equals(machine))


def _topological_order(machine: Transducer) -> list[int]:
    """The states to which no loop leads, each before its targets (Kahn 1962)."""
    offsets, targets = machine.offsets, machine.targets
    waiting = [0] * machine.state_count
    for target in targets:
        waiting[target] += 1
    order = list(compress(count(), map(not_, waiting)))
    for state in order:
        for target in targets[offsets[state] : offsets[state + 1]]:
            waiting[target] -= 1
            if not waiting[target]:
                order.append(target)
    return order


def _equals_without_loops(machine: Transducer, order: list[int]) -> list[int]:
    """For each state, the one that stands for all with the same paths; _DEAD if it has none."""
    offsets, targets, finals = machine.offsets, machine.targets, machine.finals
    inputs, outputs = machine.inputs, machine.outputs
    equals = [_DEAD] * len(order)
    register: dict[tuple[object, ...], int] = {(False,): _DEAD}
    for state in reversed(order):
        look: list[object] = [state in finals]
        for row in range(offsets[state], offsets[state + 1]):
            if (target := equals[targets[row]]) != _DEAD:
                look += (inputs[row], outputs[row], target)
        equals[state] = register.setdefault(tuple(look), state)
    return equals


def _equals(machine: Transducer) -> list[int]:
    """For each state of a trim machine, the one that stands for all with the same paths."""
    spans = list(map(slice, machine.offsets, machine.offsets[1:]))
    numbers: dict[object, int] = {}
    blocks = []
    for state, rows in enumerate(spans):
        look = (state in machine.finals, *machine.inputs[rows], *machine.outputs[rows])
        blocks.append(numbers.setdefault(look, len(numbers)))
    _refine(blocks, [machine.targets[rows] for rows in spans], _sources(machine))
    member = dict(zip(blocks, count()))
    return [member[block] for block in blocks]


def _refine(blocks: list[int], targets: list[Iterable[int]], sources: list[list[int]]) -> None:
    """Split the states' `blocks` until those in one block have their targets in the same blocks.

    Only a state with a target that has just changed its block is looked at again, and the
    largest part of a block keeps its number, which makes the work n log n as in Hopcroft (1971).
    """
    members: list[set[int]] = [set() for _ in range(max(blocks) + 1)]
    for state, block in enumerate(blocks):
        members[block].add(state)
    suspects = set(range(len(blocks)))
    while suspects:
        check_time()
        parts: dict[int, dict[object, set[int]]] = defaultdict(lambda: defaultdict(set))
        for state in suspects:
            if len(members[blocks[state]]) > 1:
                parts[blocks[state]][tuple(map(blocks.__getitem__, targets[state]))].add(state)
        suspects = set()
        for block, by_targets in parts.items():
            for part in _split(members, block, list(by_targets.values())):
                for state in part:
                    blocks[state] = len(members)
                    suspects.update(sources[state])
                members.append(part)


def _split(members: list[set[int]], block: int, parts: list[set[int]]) -> list[set[int]]:
    """Divide a block into `parts` and the rest. Leave it the largest, and return the others."""
    for part in parts:
        members[block] -= part
    *smaller, members[block] = sorted([members[block], *parts], key=len)
    return [part for part in smaller if part]


def trim(machine: Transducer) -> Transducer:
    """The machine without the states from which no path ends well."""
    sources, agenda = _sources(machine), list(machine.finals)
    kept = [_DEAD] * machine.state_count
    for state in agenda:
        if kept[state] == _DEAD:
            kept[state] = state
            agenda += sources[state]
    return _merged(machine, kept) if _DEAD in kept else machine


def _sources(machine: Transducer) -> list[list[int]]:
    """For each state, the sources of the arcs that lead to it."""
    offsets, state = machine.offsets, 0
    sources: list[list[int]] = [[] for _ in range(machine.state_count)]
    for row, target in enumerate(machine.targets):
        while row == offsets[state + 1]:
            state += 1
        sources[target].append(state)
    return sources


def _merged(machine: Transducer, equals: list[int]) -> Transducer:
    """The machine with `equals[state]` in place of each state, numbered as `explore` would."""
    old_offsets, old_targets = machine.offsets, machine.targets
    states, numbers = [max(equals[0], 0)], [_DEAD] * len(equals)
    numbers[states[0]] = 0
    offsets, rows, targets = [0], [], []
    for state in states:
        for row in range(old_offsets[state], old_offsets[state + 1]):
            if (target := equals[old_targets[row]]) != _DEAD:
                if numbers[target] == _DEAD:
                    numbers[target] = len(states)
                    states.append(target)
                rows.append(row)
                targets.append(numbers[target])
        offsets.append(len(rows))
    room().check(len(states), len(rows))
    inputs, outputs = machine.inputs, machine.outputs
    return Transducer(
        array("I", offsets),
        [inputs[row] for row in rows],
        [outputs[row] for row in rows],
        array("I", targets),
        frozenset(compress(count(), map(machine.finals.__contains__, states))),
    )
