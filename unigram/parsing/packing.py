"""From a chart's roots to a forest in which every path is one finite tree."""

from collections.abc import Iterator, Sequence

from unigram.grammar.model import Rule
from unigram.parsing.edges import Derivation, Edge


def order_edges(roots: Sequence[Edge]) -> tuple[list[Edge], Rule | None]:
    """The edges under the roots, daughters first, and a rule at which a cycle was cut, if any."""
    order, is_cyclic = postorder(roots)
    if is_cyclic:
        _cut_cycles(order)
        order = postorder(roots)[0]
    cuts = (edge.derivations.rule for edge in order if type(edge.derivations) is _Cut)
    return order, next(cuts, None)


class _Cut(list[Derivation]):
    """What a cut leaves of some derivations. Empty edges outlive a sentence, so the mark must."""

    rule: Rule | None


def postorder(roots: Sequence[Edge]) -> tuple[list[Edge], bool]:
    """The edges under the roots, daughters first, and whether they form a cycle."""
    order: list[Edge] = []
    is_done: dict[Edge, bool] = {}
    is_cyclic = False
    stack: list[tuple[Edge | None, Iterator[Edge]]] = [(None, iter(roots))]
    while stack:
        edge, daughters = stack[-1]
        for daughter in daughters:
            if daughter not in is_done:
                is_done[daughter] = False
                stack.append((daughter, daughter.daughters()))
                break
            is_cyclic |= not is_done[daughter]
        else:
            stack.pop()
            if edge is not None:
                is_done[edge] = True
                order.append(edge)
    return order, is_cyclic


def _cut_cycles(edges: list[Edge]) -> None:
    """Within each cycle, keep the derivations from edges that are nearer to the words."""
    import networkx

    graph: networkx.DiGraph[Edge] = networkx.DiGraph()
    graph.add_edges_from((edge, daughter) for edge in edges for daughter in edge.daughters())
    component = {
        e: n for n, each in enumerate(networkx.strongly_connected_components(graph)) for e in each
    }
    members: dict[int, list[Edge]] = {}
    for edge in edges:
        members.setdefault(component.get(edge, -1), []).append(edge)
    for cycle in members.values():
        waiting = dict.fromkeys(cycle)
        while waiting:
            grounded = {
                edge: kept
                for edge in waiting
                if (kept := [d for d in edge.derivations if not any(p in waiting for p in d[1:])])
            }
            for edge, kept in grounded.items():
                if len(kept) < len(edge.derivations):
                    cut = _Cut(kept)
                    cut.rule = next(d[0] for d in edge.derivations if d not in kept)
                    edge.derivations = cut
                del waiting[edge]
