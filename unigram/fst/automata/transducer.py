"""Finite-state transducers as flat tables: look-up in them, and how large they may grow.

States are numbers, and 0 is the start. The arcs lie in three parallel columns, sorted by source
state and input symbol, so an arc is found by bisection and there is no object per state or arc. A
symbol is any string: a letter, a tag such as "+N", or "" for epsilon. An acceptor is a transducer
whose every arc writes what it reads.
"""

from array import array
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from itertools import compress, count, islice
from operator import itemgetter
from typing import NamedTuple, TypeVar

from unigram.base.errors import LimitError, Place
from unigram.base.limiting import (
    check_time,
    current_limits,
    limits,
    past_limit,
    timed,
    what_is_timed,
)

EPSILON = ""
IDENTITY = "@_IDENTITY_SYMBOL_@"
"""On both sides of an arc: any symbol outside the machine's alphabet, copied."""
UNKNOWN = "@_UNKNOWN_SYMBOL_@"
"""Any symbol outside the machine's alphabet, and other than the one on the arc's other side."""

State = TypeVar("State", bound=Hashable)
Symbols = tuple[str, ...]
_Configurations = set[tuple[int, Symbols]]
"""The states that a look-up has reached, each with what it wrote on the way."""
_label = itemgetter(0, 1)
MAX_STATES = 500_000
MAX_RULE_STATES = 100_000
_SENTENCES_PER_MACHINE = 10
"""Compiling may take as long as so many sentences, since a real lexicon may need minutes."""
_ARCS_PER_STATE = 20
_MEMBERS_PER_ARC = 10
_ARCS_PER_CHECK = 64
_COMPILING = "compiling"

_is_in_rule = ContextVar("in a rule", default=False)


@dataclass(frozen=True, slots=True, repr=False)
class Transducer:
    """A relation between strings of symbols. `unigram.fst.operations` builds and combines them.

    The arcs of state `s` are rows `offsets[s]` up to `offsets[s + 1]` of the three columns.
    """

    offsets: Sequence[int]
    inputs: Sequence[str]
    outputs: Sequence[str]
    targets: Sequence[int]
    finals: frozenset[int]

    @classmethod
    def explore(
        cls,
        start: State,
        arcs: Callable[[State], Iterable[tuple[str, str, State]]],
        is_final: Callable[[State], bool],
        size: Callable[[State], int] | None = None,
    ) -> "Transducer":
        """The machine reachable from `start`, given each state's (input, output, target) arcs.

        States that can grow large need a `size`, which counts against the room for members.
        """
        numbers, states, most = {start: 0}, [start], room()
        offsets, members, next_check = [0], 0, 0
        inputs: list[str] = []
        outputs: list[str] = []
        targets: list[int] = []
        for state in states:
            found = arcs(state)
            row = found if isinstance(found, list) else list(islice(found, most.arcs + 1))
            for read, written, target in sorted(row, key=_label) if len(row) > 1 else row:
                number = numbers.setdefault(target, len(states))
                if number == len(states):
                    states.append(target)
                    members += size(target) if size else 0
                inputs.append(read)
                outputs.append(written)
                targets.append(number)
            offsets.append(len(targets))
            if len(targets) >= next_check:
                most.check(len(states), len(targets), members)
                next_check = len(targets) + _ARCS_PER_CHECK
        most.check(len(states), len(targets), members)
        finals = frozenset(compress(count(), map(is_final, states)))
        return cls(array("I", offsets), inputs, outputs, array("I", targets), finals)

    def __repr__(self) -> str:
        return f"<Transducer: {self.state_count} states, {len(self.targets)} arcs>"

    @property
    def state_count(self) -> int:
        return len(self.offsets) - 1

    @property
    def is_acceptor(self) -> bool:
        return self.inputs == self.outputs and UNKNOWN not in self.inputs

    def arcs(self, state: int) -> Iterator[tuple[str, str, int]]:
        """The input, output and target of each arc that leaves `state`."""
        rows = slice(self.offsets[state], self.offsets[state + 1])
        return zip(self.inputs[rows], self.outputs[rows], self.targets[rows], strict=True)

    def reading(self, state: int, symbol: str) -> range:
        """The rows of the arcs that leave `state` and read `symbol`."""
        end = self.offsets[state + 1]
        first = bisect_left(self.inputs, symbol, self.offsets[state], end)
        return range(first, bisect_right(self.inputs, symbol, first, end))

    def lookup(self, symbols: Sequence[str]) -> list[Symbols]:
        """Every output for the input `symbols`, in sorted order.

        Raises LimitError on reaching a loop that writes without reading.
        """
        reached = self._with_epsilons({(0, ())})
        for symbol in symbols:
            reached = self._with_epsilons(self._step(reached, symbol))
        return sorted({output for state, output in reached if state in self.finals})

    def _step(self, reached: _Configurations, symbol: str) -> _Configurations:
        outputs, targets = self.outputs, self.targets
        return {
            (targets[row], (*output, outputs[row]) if outputs[row] else output)
            for state, output in reached
            for row in self.reading(state, symbol)
        }

    def _with_epsilons(self, reached: _Configurations) -> _Configurations:
        # Depth first, so that a loop shows as a path longer than the machine before it branches.
        agenda = [(each, 0) for each in reached if self._reads_epsilon(each[0])]
        while agenda:
            configuration, depth = agenda.pop()
            if depth >= self.state_count:
                raise LimitError("the transducer has a loop that writes without reading")
            for following in self._step({configuration}, EPSILON) - reached:
                reached.add(following)
                agenda.append((following, depth + 1))
        return reached

    def _reads_epsilon(self, state: int) -> bool:
        first = self.offsets[state]
        return first < self.offsets[state + 1] and self.inputs[first] == EPSILON


class Room(NamedTuple):
    """What one construction may use. `members` are the states within states that are sets."""

    states: int
    arcs: int
    members: int

    def check(self, states: int = 0, arcs: int = 0, members: int = 0) -> None:
        """Raise LimitError if the construction has outgrown its room, or its time."""
        check_time()
        if states > self.states:
            raise too_large(f"the transducer would have more than {self.states:,} states")
        if arcs > self.arcs:
            raise too_large(f"the transducer would have more than {self.arcs:,} arcs")
        if members > self.members:
            raise too_large("the transducer's states would take too much memory")


def room() -> Room:
    chosen = current_limits().max_states
    arcs = _ARCS_PER_STATE * (chosen or MAX_RULE_STATES)
    states = chosen or (MAX_RULE_STATES if _is_in_rule.get() else MAX_STATES)
    return Room(states, arcs, _MEMBERS_PER_ARC * arcs)


def too_large(message: str, place: Place | None = None) -> LimitError:
    return past_limit("max_states", message, place, "simplify it, or ")


@contextmanager
def compiling(max_states: int | None = None) -> Iterator[None]:
    """Limit the time of all that one call compiles, unless that is part of timed work."""
    with limits(max_states=max_states), timed(_COMPILING, _SENTENCES_PER_MACHINE):
        yield


@contextmanager
def building(what: str, place: Callable[[], Place], is_rule: bool = True) -> Iterator[None]:
    """Blame `what` if a construction inside grows too large or too slow. A rule has less room."""
    token = _is_in_rule.set(is_rule)
    try:
        yield
    except LimitError as error:
        if not error.place and error.limit == "max_states":
            raise too_large(f"{what}: {error.message}", place()) from None
        # If the time was that of some enclosing work, nothing in here is to blame.
        if not error.place and error.limit == "max_seconds" and what_is_timed() == _COMPILING:
            raise past_limit(error.limit, error.message, place()) from None
        raise
    finally:
        _is_in_rule.reset(token)
