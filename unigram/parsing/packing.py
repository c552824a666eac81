"""Packing by subsumption (Oepen and Carroll 2000), for a forest that will be unified again.

A passive edge joins one over the same span whose category is more general, and takes no further
part in the chart. Whatever it could have made, its host makes too.

The chart fills one span at a time, so all edges that have several daughters are known before the
first is used. A more general edge that only comes later, by a unary rule, stays apart. So no work
ever has to be undone.
"""

from collections.abc import Sequence
from itertools import islice

from unigram.features.subsumption import subsumes_plainly
from unigram.features.terms import SORT, Graph, Ref, Term, sort_of
from unigram.features.types import Sort, sort_subsumes, unify_sorts
from unigram.parsing.edges import Category, DottedRule, Edge
from unigram.parsing.filters import PATTERN, QuickCheck

_MAX_HOSTS = 40
"""So many are tried for an edge. In a crowded cell, trying all would cost more than it saves."""


class Subsumption:
    """Knows which categories can stand in for which, given the parts of all rules and roots.

    Each rule gives its mother a type of its own, which few daughters ask about. So the outermost
    type of a host only has to satisfy all daughters that the other's could.
    """

    def __init__(self, wanted: Sequence[tuple[Graph, Term]], check: QuickCheck) -> None:
        self._check = check
        self._sorts = {sort_of(graph.value(part)) for graph, part in wanted}
        self._is_type_kept = any(isinstance(part, Ref) for _, part in wanted)
        self._stands_in: dict[tuple[Sort, Sort], bool] = {}
        self._masks: dict[Category, int] = {}
        self._known: dict[tuple[Category, Category], bool] = {}

    def absorb(self, edge: Edge, cell: dict[Category | DottedRule, Edge]) -> bool:
        """Move the edge's derivations to a host in its cell, if it has one, and take it out."""
        category = edge.label
        assert isinstance(category, Category)
        mask = self._mask(category)
        hosts = (
            (label, host)
            for label, host in cell.items()
            if type(label) is Category and not label.mask & mask and host is not edge
        )
        for label, host in islice(hosts, _MAX_HOSTS):
            if self._subsumes(label, category) and not _is_made_from(edge, host):
                # The derivations stay in the order in which they were found.
                at = 0 if host.is_open else len(host.derivations)
                host.derivations[at:at] = edge.derivations
                del cell[category]
                return True
        return False

    def _mask(self, category: Category) -> int:
        """It has a bit in common with that of any category that clashes with it below the top."""
        if category not in self._masks:
            graph = category.graph
            self._masks[category] = self._check.mask(graph, graph.root, PATTERN, is_inner=True)
        return self._masks[category]

    def _subsumes(self, general: Category, specific: Category) -> bool:
        key = general, specific
        if key not in self._known:
            a, b = general.graph, specific.graph
            if isinstance(a.root, tuple) and isinstance(b.root, tuple):
                fits = self._can_stand_in(a.root[SORT], b.root[SORT])
                alike = Graph((b.root[SORT], *a.root[1:]), a.shared)
                self._known[key] = fits and subsumes_plainly(alike, b)
            else:
                self._known[key] = False
        return self._known[key]

    def _can_stand_in(self, host: Sort, other: Sort) -> bool:
        if (host, other) not in self._stands_in:
            fitting = (sort for sort in self._sorts if unify_sorts(sort, other) is not None)
            self._stands_in[host, other] = sort_subsumes(host, other) or (
                not self._is_type_kept and all(sort_subsumes(sort, host) for sort in fitting)
            )
        return self._stands_in[host, other]


def _is_made_from(edge: Edge, host: Edge) -> bool:
    """Whether unary rules lead from the host to the edge, so that packing would close a cycle."""
    reached = [edge]
    for above in reached:
        for _, prefix, last in above.derivations:
            if prefix is None and isinstance(last, Edge) and last not in reached:
                reached.append(last)
    return host in reached
