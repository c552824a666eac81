"""A compact map from words to numbers, as a minimal acyclic automaton.

It is four flat arrays, so loading it builds no object per state.
"""

import struct
from array import array
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import accumulate, chain, pairwise

from unigram.errors import InputError
from unigram.fst.register import NOT_FINAL, Register

_HEADER = struct.Struct("<II")


@dataclass(frozen=True, slots=True, repr=False)
class AcyclicAutomaton:
    """A finite map from words to numbers from 0, with common prefixes and suffixes stored once.

    State `s` has the arcs `first[s]` to `first[s + 1] - 1`. The start state is the last.

    >>> words = AcyclicAutomaton.build([("Druck", 0), ("Drucker", 1), ("Zucker", 1)])
    >>> words.get("Drucker"), words.get("Dru")
    (1, None)
    >>> words.prefixes("#Druckerwartung", 1)
    [(6, 0), (8, 1)]
    """

    labels: str
    targets: "array[int]"
    first: "array[int]"
    outputs: "array[int]"

    @classmethod
    def build(cls, entries: Iterable[tuple[str, int]]) -> "AcyclicAutomaton":
        """The minimal automaton for (word, output) pairs, which must be sorted by word."""
        register, ends, previous = Register(None), {}, None
        for word, output in entries:
            if previous is not None and word <= previous:
                raise InputError(
                    f'words must be sorted and distinct: "{word}" follows "{previous}"'
                )
            if not 0 <= output < 2**31:
                raise InputError(
                    f'the output of "{word}" must be from 0 to 2**31 - 1, not {output}'
                )
            ends[word], previous = register[output, "", ()], word
        order = register.reachable([register.words(ends)])[::-1]
        numbers = dict(zip(order, range(len(order)), strict=True))
        outputs, labels, targets = register.columns(order)
        return cls(
            "".join(labels),
            array("i", map(numbers.__getitem__, chain.from_iterable(targets))),
            array("i", accumulate(map(len, labels), initial=0)),
            array("i", outputs),
        )

    def get(self, word: str) -> int | None:
        """The output of `word`, or None if it is not an entry."""
        found = self.prefixes(word)
        return found[-1][1] if found and found[-1][0] == len(word) else None

    def prefixes(self, text: str, start: int = 0) -> list[tuple[int, int]]:
        """(end, output) for every entry that equals `text[start:end]`, shortest first."""
        find, targets, first, outputs = self.labels.find, self.targets, self.first, self.outputs
        state = len(outputs) - 1
        found = [] if outputs[state] == NOT_FINAL else [(start, outputs[state])]
        for position in range(start, len(text)):
            arc = find(text[position], first[state], first[state + 1])
            if arc < 0:
                break
            state = targets[arc]
            if outputs[state] != NOT_FINAL:
                found.append((position + 1, outputs[state]))
        return found

    @property
    def state_count(self) -> int:
        return len(self.outputs)

    def to_bytes(self) -> bytes:
        """The arrays, as `from_bytes` reads them."""
        numbers = self.targets + self.first + self.outputs
        header = _HEADER.pack(len(self.outputs), len(self.targets))
        return header + numbers.tobytes() + self.labels.encode("utf-32-le", "surrogatepass")

    @classmethod
    def from_bytes(cls, data: bytes | memoryview) -> "AcyclicAutomaton":
        """The automaton that `to_bytes` wrote. Only the size is checked, not the content."""
        states, arcs = _HEADER.unpack_from(data) if len(data) >= _HEADER.size else (0, 0)
        end = _HEADER.size + 4 * (arcs + 2 * states + 1)
        if not states or len(data) != end + 4 * arcs:
            raise InputError("these bytes are not a stored automaton: their size is wrong")
        view = memoryview(data)
        bounds = accumulate((4 * arcs, 4 * states + 4, 4 * states), initial=_HEADER.size)
        arrays = [_numbers(view[start:stop]) for start, stop in pairwise(bounds)]
        return cls(str(view[end:], "utf-32-le", "surrogatepass"), *arrays)

    def __repr__(self) -> str:
        return f"<AcyclicAutomaton: {self.state_count} states, {len(self.targets)} arcs>"


def _numbers(data: memoryview) -> "array[int]":
    numbers = array("i")
    numbers.frombytes(data)
    return numbers
