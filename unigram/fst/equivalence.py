"""Whether two networks hold the same strings, or the same pairs of strings.

Two languages are equal if their minimal automata are. A pair of strings can be aligned in many
ways, so relations are first synchronised (Frougny and Sakarovitch 1993): every arc reads and
writes one symbol, until one side ends. That is possible if neither side runs ahead without
bound. Beyond that the question is undecidable (Griffiths 1968).
"""

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from unigram.base.errors import LimitError
from unigram.base.limiting import check_time, limits
from unigram.fst import calculus
from unigram.fst.automata.minimization import minimize
from unigram.fst.automata.operations import relabel
from unigram.fst.automata.symbols import UNSET, Settings, is_flag, is_silent, obey
from unigram.fst.automata.transducer import EPSILON, IDENTITY, UNKNOWN, Symbols, Transducer
from unigram.fst.calculus import Network
from unigram.fst.lookup import Lookup

_MOST_STATES = 50_000
_SAMPLE = 100
_DONE = -1
_Waiting = tuple[int, Symbols, Symbols]


def equivalent(first: Network, second: Network) -> bool:
    (one, other), alphabet = calculus.harmonize([first, second])
    one, other = _audible(one), _audible(other)
    if one == other or (one.is_acceptor and other.is_acceptor):
        return one == other
    first, second = Network(one, alphabet), Network(other, alphabet)
    if any(calculus.project(first, side) != calculus.project(second, side) for side in (0, 1)):
        return False
    if _differ_in_a_sample(first, second):
        return False
    with suppress(LimitError), limits(max_states=_MOST_STATES + 10 * one.state_count):
        return _synchronized(_closed(first)) == _synchronized(_closed(second))
    check_time()
    raise LimitError(
        "cannot decide whether the two relations are equivalent",
        hint=f"they agree on {_SAMPLE} upper strings, but align their sides differently",
    )


def _audible(machine: Transducer) -> Transducer:
    """The minimal machine for the paths that the flags allow, without flags and weights."""

    def arcs(at: tuple[int, Settings]) -> Iterator[tuple[str, str, tuple[int, Settings]]]:
        for upper, lower, target in machine.arcs(at[0]):
            settings = obey(upper, at[1]) if is_flag(upper) else at[1]
            if settings is not None:
                read, written = (EPSILON if is_silent(s) else s for s in (upper, lower))
                yield read, written, (target, settings)

    return minimize(Transducer.explore((0, UNSET), arcs, lambda at: at[0] in machine.finals))


def _differ_in_a_sample(first: Network, second: Network) -> bool:
    one, other = Lookup(first, upward=False), Lookup(second, upward=False)
    return any(
        list(islice(one.find(upper), 20)) != list(islice(other.find(upper), 20))
        for upper, _ in islice(Lookup(first, upward=True).outputs(), _SAMPLE)
    )


def _closed(network: Network) -> Transducer:
    """Two new symbols for all unknown ones: enough to tell a copy from another symbol."""
    machine = network.knowing(network.alphabet | {"@_ONE_@", "@_ANOTHER_@"})
    return minimize(relabel(machine, lambda a, b: [] if {IDENTITY, UNKNOWN} & {a, b} else [(a, b)]))


def _synchronized(machine: Transducer) -> Transducer:
    """A state holds the symbols that one side has and the other has not yet answered."""

    def arcs(waiting: _Waiting) -> Iterator[tuple[str, str, _Waiting]]:
        state, upper, lower = waiting
        if len(upper) + len(lower) > machine.state_count + 1:
            raise LimitError("one side runs ahead without bound")
        if (upper and lower) or (state == _DONE and (upper or lower)):
            yield "".join(upper[:1]), "".join(lower[:1]), (state, upper[1:], lower[1:])
        elif state != _DONE:
            if state in machine.finals:
                yield EPSILON, EPSILON, (_DONE, upper, lower)
            for a, b, target in machine.arcs(state):
                yield (
                    EPSILON,
                    EPSILON,
                    (target, (*upper, a) if a else upper, (*lower, b) if b else lower),
                )

    start: _Waiting = (0, (), ())
    is_final = (_DONE, (), ()).__eq__
    return minimize(Transducer.explore(start, arcs, is_final, lambda at: len(at[1]) + len(at[2])))
