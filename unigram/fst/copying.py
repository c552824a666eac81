"""The arcs of a transducer that only copy a letter, laid out for look-up.

Most steps through a lexicon take such an arc, and their time goes into waiting for memory. So the
letters lie in one flat string, and a state is known by its *place*, the row of its first arc. A
step then touches two columns, which stay in the processor's cache.

All other arcs of a state are its *choice*. Many states have the same one, such as all those at
which a noun of one class may end, so look-up learns about each choice once.
"""

from array import array
from bisect import bisect_right
from collections.abc import Collection, Sequence
from itertools import compress, count, pairwise
from operator import ne

from unigram.fst.automata.minimization import repeated_inputs
from unigram.fst.automata.transducer import Transducer

NO_LETTER = "\0"
_LONGEST_HEAD = 4
_STATES_PER_HEAD = 4


class Copying:
    """The side `reads` is read and the other written. Its `unread` symbols take no input.

    The `odd` symbols, which must include all that are not one letter, never count as copied.
    """

    def __init__(
        self, machine: Transducer, reads: Sequence[str], unread: set[str], odd: set[str]
    ) -> None:
        offsets = machine.offsets
        writes = machine.outputs if reads is machine.inputs else machine.inputs
        places, self.widths = _layout(offsets)
        """At each place, the number of the state's arcs."""
        self.start = places[0]
        self.targets = array("I", [places[target] for target in machine.targets])
        letters = list(map(dict.fromkeys(odd, NO_LETTER).get, reads, reads) if odd else reads)
        others = _other_arcs(machine, letters, writes)
        for arcs in others.values():
            for arc in arcs:
                letters[arc] = NO_LETTER
        letters += NO_LETTER * (len(self.widths) - len(reads))
        self.letters = "".join(letters)
        """For each arc the letter that it copies, or else NO_LETTER."""
        self.choices: dict[int, int] = {}
        """For each place that has other arcs, the first state with the same choice."""
        alike: dict[tuple[object, ...], int] = {}
        rivals: dict[int, set[str]] = {}
        for state, arcs in others.items():
            look: list[object] = [state in machine.finals]
            for arc in arcs:
                look += (machine.inputs[arc], machine.outputs[arc], machine.targets[arc])
            start, end = offsets[state], offsets[state + 1]
            self.choices[start] = choice = alike.setdefault(tuple(look), state)
            if len(arcs) < end - start:
                if choice not in rivals:
                    rivals[choice] = _first_symbols(machine, reads, unread, arcs)
                for letter in rivals[choice].intersection(letters[start:end]):
                    letters[letters.index(letter, start)] = NO_LETTER
        self.plain_finals = {places[state] for state in machine.finals}.difference(self.choices)
        self.sure_letters = "".join(letters) if rivals else self.letters
        """Only those letters that the state's choice cannot read too."""
        self.head_length, self.heads = self._heads(machine.state_count // _STATES_PER_HEAD)
        """Where the first letters of a word lead. These states have the most arcs to search."""

    def run(self, place: int, symbols: Sequence[str], at: int) -> tuple[int, int]:
        """Copy the symbols from `at` on, while that is the only way: the new place and position."""
        letters, widths, targets = self.sure_letters, self.widths, self.targets
        for symbol in symbols[at:]:
            # Most states have one arc, and comparing is much faster than searching.
            if letters[place] == symbol:
                place = targets[place]
            elif (arc := letters.find(symbol, place, place + widths[place])) >= 0:
                place = targets[arc]
            else:
                break
            at += 1
        return place, at

    def target(self, place: int, symbol: str) -> int | None:
        """Where copying `symbol` leads, whether or not that is the only way."""
        arc = self.letters.find(symbol, place, place + self.widths[place])
        return self.targets[arc] if arc >= 0 else None

    def _heads(self, most: int) -> tuple[int, dict[str, int]]:
        heads = {"": self.start}
        for length in range(_LONGEST_HEAD):
            if not 0 < sum(self.widths[place] for place in heads.values()) <= most:
                return length, heads
            heads = {
                head + self.sure_letters[arc]: self.targets[arc]
                for head, place in heads.items()
                for arc in range(place, place + self.widths[place])
                if self.sure_letters[arc] != NO_LETTER
            }
        return _LONGEST_HEAD, heads


def _layout(offsets: Sequence[int]) -> tuple[list[int], Sequence[int]]:
    """The places and their widths. A state without arcs gets a place after the last arc."""
    places, widths = list(offsets), [0] * offsets[-1]
    for state, (start, end) in enumerate(pairwise(offsets)):
        if start < end:
            widths[start] = end - start
        else:
            places[state] = len(widths)
            widths.append(0)
    return places, array("B" if max(widths) < 256 else "I", widths)


def _other_arcs(
    machine: Transducer, letters: list[str], writes: Sequence[str]
) -> dict[int, list[int]]:
    """By state, the arcs that do not write their letter, or that copy it a second time."""
    arcs = repeated_inputs(machine)
    if letters != writes:
        arcs.update(compress(count(), map(ne, letters, writes)))
    by_state: dict[int, list[int]] = {}
    offsets, state = machine.offsets, 0
    for arc in sorted(arcs):
        if arc >= offsets[state + 1]:
            state = bisect_right(offsets, arc, state) - 1
        by_state.setdefault(state, []).append(arc)
    return by_state


def _first_symbols(
    machine: Transducer, reads: Sequence[str], unread: Collection[str], arcs: list[int]
) -> set[str]:
    """The symbols that can be read first on a path that begins with one of `arcs`."""
    agenda, seen = list(arcs), set()
    for arc in agenda:
        if reads[arc] in unread and (target := machine.targets[arc]) not in seen:
            seen.add(target)
            agenda += range(machine.offsets[target], machine.offsets[target + 1])
    return {reads[arc] for arc in agenda}
