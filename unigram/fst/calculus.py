"""The calculus of regular relations over an open alphabet.

A network is a transducer with the set of symbols that it knows; its wildcard arcs stand for all
others. Before two networks are combined, each learns the other's symbols. The operators are
those of Beesley and Karttunen (2003), "Finite State Morphology", chapter 2.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from unigram.base.errors import InputError
from unigram.fst.automata import operations
from unigram.fst.automata.minimization import minimize, trim
from unigram.fst.automata.symbols import (
    BOUNDARY,
    is_flag,
    is_ordinary,
    is_silent,
    weight_of,
    weight_symbol,
)
from unigram.fst.automata.transducer import EPSILON, IDENTITY, UNKNOWN, Transducer, room

_Labels = tuple[tuple[str, str], ...]


class Network(NamedTuple):
    transducer: Transducer
    alphabet: frozenset[str]

    @property
    def is_open(self) -> bool:
        """Whether it has wildcards."""
        machine, wildcards = self.transducer, {IDENTITY, UNKNOWN}
        return not (wildcards.isdisjoint(machine.inputs) and wildcards.isdisjoint(machine.outputs))

    def knowing(self, alphabet: frozenset[str]) -> Transducer:
        """The transducer, with arcs for the new symbols that its wildcards covered."""
        machine = self.transducer
        new = sorted(filter(is_ordinary, alphabet - self.alphabet))
        if not new or not self.is_open:
            return machine

        def labels(read: str, written: str) -> list[tuple[str, str]]:
            if read == IDENTITY:
                return [(symbol, symbol) for symbol in [IDENTITY, *new]]
            reads = [read, *new] if read == UNKNOWN else [read]
            writes = [written, *new] if written == UNKNOWN else [written]
            room().check(arcs=len(reads) * len(writes))
            return [(a, b) for a in reads for b in writes if a != b or a in (read, written)]

        return operations.relabel(machine, labels)


def network(machine: Transducer, known: Iterable[str] = ()) -> Network:
    """`machine`, knowing the symbols on its arcs and `known`."""
    symbols = {*machine.inputs, *machine.outputs, *known}
    return Network(machine, frozenset(s for s in symbols if is_ordinary(s) or is_flag(s)))


def harmonize(networks: Sequence[Network]) -> tuple[list[Transducer], frozenset[str]]:
    alphabet = frozenset().union(*(each.alphabet for each in networks))
    return [each.knowing(alphabet) for each in networks], alphabet


def apply(operation: Callable[..., Transducer], *networks: Network) -> Network:
    """The minimal network that an operation on transducers makes of `networks`."""
    machines, alphabet = harmonize(networks)
    return Network(minimize(operation(*machines)), alphabet)


def minimal(body: Network) -> Network:
    return Network(minimize(body.transducer), body.alphabet)


def string(symbols: Sequence[str]) -> Network:
    return network(operations.string([symbol for symbol in symbols if symbol]))


def union(*networks: Network) -> Network:
    return apply(operations.union, *networks)


def concatenate(*networks: Network) -> Network:
    return apply(operations.concatenate, *networks)


def star(body: Network) -> Network:
    return apply(operations.star, body)


NOTHING = union()
EMPTY_STRING = string(())
ANY = string([IDENTITY])
ANYTHING = star(ANY)
EDGE = string([BOUNDARY])


def repeated(machine: Transducer, least: int, most: int | None) -> Transducer:
    """From `least` to `most` of the machine's pairs in a row; None is no upper bound."""
    if most is None:
        return operations.concatenate(repeated(machine, least, least), operations.star(machine))

    def arcs(state: tuple[int, int]) -> Iterable[tuple[str, str, tuple[int, int]]]:
        done, inner = state
        if done < most:
            yield from ((a, b, (done, target)) for a, b, target in machine.arcs(inner))
            if inner in machine.finals:
                yield EPSILON, EPSILON, (done + 1, -1)

    return Transducer.explore(
        (0, -1),
        lambda state: [(EPSILON, EPSILON, (state[0], 0))] if state[1] < 0 else arcs(state),
        lambda state: state[1] < 0 and state[0] >= least,
    )


def repeat(body: Network, least: int, most: int | None) -> Network:
    return apply(lambda machine: repeated(machine, least, most), body)


def weighted(body: Network, weight: float) -> Network:
    return concatenate(body, string([weight_symbol(weight)]))


def _weights(machine: Transducer) -> set[str]:
    return set(filter(weight_of, set(machine.inputs)))


def unweighted(body: Network) -> Network:
    weights = _weights(body.transducer)
    return apply(lambda machine: operations.erase(machine, weights), body) if weights else body


def invert(body: Network) -> Network:
    return Network(operations.relabel(body.transducer, lambda a, b: [(b, a)]), body.alphabet)


def project(body: Network, side: int) -> Network:
    """The language of the upper (0) or the lower (1) side."""

    def labels(*label: str) -> list[tuple[str, str]]:
        symbol = IDENTITY if label[side] == UNKNOWN else label[side]
        return [(symbol, symbol)]

    return apply(lambda machine: operations.relabel(machine, labels), body)


def language(body: Network, purpose: str) -> Network:
    """`body`, if it is a set of strings and not of pairs."""
    if not body.transducer.is_acceptor:
        hint = "take one side of it first: .u or .l, in Python .upper() or .lower()"
        raise InputError(f"{purpose} needs a language, but this is a relation", hint=hint)
    return body


def cross(upper: Network, lower: Network) -> Network:
    """Each string of one language paired with each string of the other."""
    (first, second), alphabet = harmonize([language(n, "a cross product") for n in (upper, lower)])
    if not _weights(first) and not _weights(second):
        return Network(minimize(operations.cross(first, second)), alphabet)
    # A weight must not be paired with a letter, so the weights come back by composition.
    pairs = cross(unweighted(upper), unweighted(lower))
    return compose(compose(upper, pairs), lower, minimize)


def compose(
    first: Network, second: Network, tidy: Callable[[Transducer], Transducer] = trim
) -> Network:
    """The two in cascade. A flag that only one knows passes the other by.

    The result is only trimmed, unless `tidy` is `minimize`, which trims it as well.
    """
    (upper, lower), alphabet = harmonize([first, second])
    shared = first.alphabet & second.alphabet
    silent = {s for s in {*upper.outputs, *lower.inputs} - shared if is_silent(s)}
    return Network(tidy(operations.compose(upper, lower, silent=silent)), alphabet)


def intersect(first: Network, second: Network) -> Network:
    """The paths of both. For relations that is a matter of how their two sides are aligned."""
    if first.transducer.is_acceptor and second.transducer.is_acceptor:
        return compose(first, second, minimize)
    return apply(
        operations.intersect, _despite_weights(first, second), _despite_weights(second, first)
    )


def subtract(first: Network, second: Network) -> Network:
    """The paths of `first`, with their weights, that `second` does not have."""
    return apply(operations.subtract, first, _despite_weights(unweighted(second), first))


def _despite_weights(body: Network, other: Network) -> Network:
    weights = _weights(other.transducer)
    if not weights:
        return body
    return Network(operations.ignore(body.transducer, operations.one_of(weights)), body.alphabet)


def complement(body: Network) -> Network:
    return subtract(ANYTHING, language(body, "a complement"))


def containing(body: Network) -> Network:
    return concatenate(ANYTHING, body, ANYTHING)


def twice(body: Transducer, anything: Transducer) -> Transducer:
    """The strings that hold two occurrences of `body`, which may overlap."""
    join, some = operations.concatenate, operations.subtract(anything, operations.string(()))
    later = operations.intersect(join(body, anything), join(some, body, anything))
    longer = operations.intersect(body, join(body, some))
    return join(anything, operations.union(later, join(longer, anything)))


def containing_at_most_once(body: Network) -> Network:
    return complement(apply(twice, language(body, "counting"), ANYTHING))


def priority_union(first: Network, second: Network, side: int) -> Network:
    """`first`, and `second` for those strings of one side that `first` does not have."""
    return union(first, without(second, first, side))


def without(first: Network, second: Network, side: int) -> Network:
    """The pairs of `first` whose upper (0) or lower (1) string is not on that side of `second`."""
    others = complement(project(second, side))
    return compose(first, others) if side else compose(others, first)


def spelt_out(
    machine: Transducer, labels: Callable[[str, str], list[tuple[str, str]]]
) -> Transducer:
    """The machine with each arc replaced by a row of arcs, with `labels(input, output)` on them."""

    def step(row: _Labels, target: int) -> tuple[str, str, tuple[_Labels, int]]:
        return *(row[0] if row else (EPSILON, EPSILON)), (row[1:], target)

    def arcs(at: tuple[_Labels, int]) -> list[tuple[str, str, tuple[_Labels, int]]]:
        if at[0]:
            return [step(*at)]
        return [step(tuple(labels(a, b)), target) for a, b, target in machine.arcs(at[1])]

    start: tuple[_Labels, int] = ((), 0)
    return Transducer.explore(start, arcs, lambda at: not at[0] and at[1] in machine.finals)


def tidied(body: Network) -> Network:
    """`body`, knowing only the symbols on its arcs, unless it has wildcards."""
    return body if body.is_open else network(body.transducer)


def compacted(body: Network) -> Network:
    """`body`, no longer knowing the single characters that it treats as it treats unknown ones."""
    machine = body.transducer
    copies: dict[str, set[tuple[int, int]]] = defaultdict(set)
    kept = {symbol for symbol in body.alphabet if len(symbol) > 1}
    for state in range(machine.state_count):
        for read, written, target in machine.arcs(state):
            if read == written != UNKNOWN:
                copies[read].add((state, target))
            else:
                kept |= {read, written}
    unknown = {s for s in body.alphabet - kept if copies[s] == copies[IDENTITY]}
    if not unknown or UNKNOWN in kept:
        return body
    machine = operations.relabel(machine, lambda a, b: [] if a in unknown else [(a, b)])
    return Network(machine, body.alphabet - unknown)
