"""Exact unpacking of a forest that was built under a restrictor (Oepen and Carroll 2000).

The features that the chart left out can still clash. So each derivation is unified again in full,
and those that hold make up a second forest, which is counted and ranked like any other.
"""

from collections.abc import Sequence
from itertools import product

from unigram.limiting import past_limit
from unigram.parsing.edges import Category, Derivation, Edge, State, Word
from unigram.parsing.packing import postorder
from unigram.parsing.tables import Tables

_EDGES_PER_UNIFICATION = 100
"""A full unification counts as this many edges towards the limit, being so much slower."""


def unpack_exactly(roots: Sequence[Edge], tables: Tables, max_edges: int) -> list[Edge]:
    """The roots of the exact forest. `tables` must be over the unrestricted rules."""
    order, is_cyclic = postorder(roots)
    exact: dict[Edge, dict[Category | State, Edge]] = {edge: {} for edge in order}
    done: set[tuple[Edge, int, Edge | None, Edge | None]] = set()

    def versions(edge: Edge | Word | None) -> list[Edge | None]:
        return list(exact[edge].values()) if isinstance(edge, Edge) else [None]

    # In a cycle, an edge can get new versions after the edges above it were unpacked.
    known = -1
    while known < len(done) and (is_cyclic or known < 0):
        known = len(done)
        for edge in order:
            for number, (rule, prefix, last) in enumerate(edge.derivations):
                assert rule is not None
                for before, daughter in product(versions(prefix), versions(last)):
                    if (edge, number, before, daughter) in done:
                        continue
                    done.add((edge, number, before, daughter))
                    if len(done) * _EDGES_PER_UNIFICATION > max_edges:
                        message = f"unpacking takes more than {max_edges:,} edges"
                        raise past_limit("max_edges", message)
                    derivation: Derivation = (rule, before, daughter or last)
                    if label := _apply(derivation, tables):
                        _file(exact[edge], label, edge.end, derivation)
    return [
        version
        for root in roots
        for label, version in exact[root].items()
        if isinstance(label, Category) and tables.is_start(label)
    ]


def _apply(derivation: Derivation, tables: Tables) -> Category | State | None:
    rule, before, last = derivation
    assert rule is not None
    if not isinstance(last, Edge):
        return tables.mother(rule)
    state = before.label if before else tables.initial(rule)
    assert isinstance(state, State)
    assert isinstance(last.label, Category)
    return tables.advance(state, last.label)


def _file(
    versions: dict[Category | State, Edge],
    label: Category | State,
    end: int | None,
    derivation: Derivation,
) -> None:
    if label in versions:
        versions[label].derivations.append(derivation)
    else:
        versions[label] = Edge(label, end, derivation)
