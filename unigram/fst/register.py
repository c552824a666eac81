"""The register that builds minimal acyclic automata.

As in Daciuk, Mihov, Watson and Watson (2000), "Incremental Construction of Minimal Acyclic
Finite-State Automata", the words are sorted and a state is made only once all its targets are
registered.
"""

from collections.abc import Iterable, Mapping
from itertools import groupby
from operator import itemgetter

from unigram.fst.limits import Room
from unigram.limiting import refuse_deep_nesting

NOT_FINAL = -1
_LONGEST_KEPT_TAIL = 40

State = tuple[int, str, tuple[int, ...]]
"""An output or NOT_FINAL, the letters of the arcs in order, and their targets."""


class Register(dict[State, int]):
    """Numbers states so that equal ones are one. What is built from it is therefore minimal."""

    def __init__(self, room: Room | None) -> None:
        self._room, self._merged_arcs = room, 0
        self.states: list[State] = []
        self._tails: dict[int, dict[str, int]] = {}
        self._unions: dict[tuple[int, int], int] = {}

    def __missing__(self, state: State) -> int:
        self[state] = number = len(self.states)
        self.states.append(state)
        if not number % 64 and self._room:
            self._room.check(number, self._merged_arcs)
        return number

    @refuse_deep_nesting
    def words(self, ends: Mapping[str, int]) -> int:
        """The state that reads any word in `ends` and goes on as that word's end state does."""
        for end in set(ends.values()):
            self._tails.setdefault(end, {"": end})
        return self._branch(sorted(ends), 0, ends) if ends else self[NOT_FINAL, "", ()]

    def _branch(self, words: list[str], start: int, ends: Mapping[str, int]) -> int:
        """The state for sorted words whose first `start` letters have been read."""
        first, last, depth = words[0], words[-1], start
        length, tails = len(first), self._tails
        while depth < length and first[depth] == last[depth]:
            depth += 1
        if depth == length:
            del words[0]
        letters, targets, after = "", [], depth + 1
        for letter, members in groupby(words, itemgetter(depth)):
            letters += letter
            group = list(members)
            if len(group) > 1:
                targets.append(self._branch(group, after, ends))
            else:
                # Most words end in a tail that another had, and then cost one look-up.
                known, tail = tails[ends[group[0]]], group[0][after:]
                targets.append(known[tail] if tail in known else self._tail(tail, known))
        if depth == length:
            state = self._merge(ends[first], NOT_FINAL, letters, targets)
        else:
            state = self[NOT_FINAL, letters, tuple(targets)]
        while depth > start:
            depth -= 1
            state = self[NOT_FINAL, first[depth], (state,)]
        return state

    def _tail(self, tail: str, known: dict[str, int]) -> int:
        if len(tail) > _LONGEST_KEPT_TAIL:
            state = self._tail(tail[-_LONGEST_KEPT_TAIL:], known)
            for letter in reversed(tail[:-_LONGEST_KEPT_TAIL]):
                state = self[NOT_FINAL, letter, (state,)]
            return state
        start = 1
        while tail[start:] not in known:
            start += 1
        state = known[tail[start:]]
        while start:
            start -= 1
            state = known[tail[start:]] = self[NOT_FINAL, tail[start], (state,)]
        return state

    def union(self, first: int, second: int) -> int:
        """The state that accepts what either does. Of two outputs the greater stays."""
        if first == second:
            return first
        if (first, second) not in self._unions:
            if self._room:
                self._room.check(states=len(self._unions))
            self._unions[first, second] = self._merge(first, *self.states[second])
        return self._unions[first, second]

    def _merge(self, state: int, output: int, letters: str, targets: Iterable[int]) -> int:
        own_output, own_letters, own_targets = self.states[state]
        output = max(output, own_output)
        if not own_letters:
            return self[output, letters, tuple(targets)]
        arcs = dict(zip(own_letters, own_targets, strict=True))
        for letter, target in zip(letters, targets, strict=True):
            arcs[letter] = self.union(arcs[letter], target) if letter in arcs else target
        letters = "".join(sorted(arcs))
        self._merged_arcs += len(letters)
        return self[output, letters, tuple(map(arcs.__getitem__, letters))]

    def reachable(self, roots: Iterable[int]) -> list[int]:
        """The roots, then the other states that they lead to."""
        states, order = self.states, list(dict.fromkeys(roots))
        needed = set(order)
        # A target is always older than its source, so one pass from the youngest finds all.
        for number in range(max(order), -1, -1):
            if number in needed:
                needed.update(states[number][2])
        return order + sorted(needed.difference(order), reverse=True)

    def columns(self, order: list[int]) -> tuple[list[int], list[str], list[tuple[int, ...]]]:
        """The outputs, the letters and the targets of the states in `order`."""
        states = list(map(self.states.__getitem__, order))
        return [s[0] for s in states], [s[1] for s in states], [s[2] for s in states]
