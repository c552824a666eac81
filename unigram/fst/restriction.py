"""Generalised restriction: one construction for every kind of rule about contexts.

A place in a string is marked by two diamonds. A rule is then a set of marked strings that must
not occur (Yli-Jyrä and Koskenniemi 2004, "Compiling Contextual Restrictions on Strings into
Finite-State Automata").
"""

from collections.abc import Iterable, Sequence

from unigram.fst import calculus
from unigram.fst.calculus import Network
from unigram.fst.minimization import minimize
from unigram.fst.operations import concatenate, erase, intersect, star, string, subtract, union
from unigram.fst.symbols import BOUNDARY
from unigram.fst.transducer import Transducer

DIAMOND = "@_DIAMOND_@"
_MARK = string([DIAMOND])


def occurrences(centre: Transducer, anything: Transducer) -> Transducer:
    """All strings with one occurrence of `centre` marked."""
    return minimize(concatenate(anything, _MARK, centre, _MARK, anything))


def places(contexts: Iterable[tuple[Transducer, Transducer]], anything: Transducer) -> Transducer:
    """All strings with a stretch marked that stands in one of the (left, right) contexts."""
    found = union()
    for left, right in contexts:
        before, after = minimize(concatenate(anything, left)), concatenate(right, anything)
        found = minimize(union(found, concatenate(before, _MARK, anything, _MARK, minimize(after))))
    return found


def avoiding(marked: Transducer, anything: Transducer) -> Transducer:
    """The strings that cannot be marked so as to be in `marked`."""
    return subtract(anything, erase(marked, [DIAMOND]))


def restrict(centre: Network, contexts: Sequence[tuple[Network, Network]]) -> Network:
    """The strings that have `centre` only in one of the contexts: `a => b _ c`."""
    parts = [calculus.ANY, centre, *(side for context in contexts for side in context)]
    machines, alphabet = calculus.harmonize([calculus.language(p, '"=>"') for p in parts])
    symbol, middle, *sides = machines
    edge = string([BOUNDARY])
    anything = minimize(star(union(symbol, edge)))
    allowed = places(zip(sides[::2], sides[1::2], strict=True), anything)
    good = avoiding(subtract(occurrences(middle, anything), allowed), anything)
    words = intersect(good, concatenate(edge, star(symbol), edge))
    return Network(minimize(erase(words, [BOUNDARY])), alphabet)
