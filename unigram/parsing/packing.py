"""From a chart's roots to a forest in which every path is one finite, distinct tree."""

from collections.abc import Iterator, Sequence

from unigram.features.printing import label
from unigram.features.unification import Mismatch, Unifier
from unigram.grammar.model import Rule
from unigram.limiting import check_time
from unigram.parsing.deferral import restrict
from unigram.parsing.edges import Derivation, Edge, State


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


class Twins:
    """Rules that can be the same once their variables are bound. Such a derivation counts once.

    `NP[NUM=?n] -> N[NUM=?n]` and `NP[NUM=pl] -> N[NUM=pl]` are twins. `S -> A` and `S -> A[F=1]`
    are not, since they name different features.
    """

    def __init__(self, deferred: frozenset[str]) -> None:
        self._deferred = deferred
        self._keys: dict[Rule, int] = {}
        self._numbers: dict[object, int] = {}
        self._unifiable: dict[tuple[Rule, Rule], bool] = {}

    def merge(self, edge: Edge) -> bool:
        """Drop the edge's derivations that repeat one by a twin. Return whether any did."""
        rules = {rule: None for rule, _, last in edge.derivations if rule and type(last) is Edge}
        if len(rules) < 2 or isinstance(edge.label, State):
            return False
        keys = [self._key(rule) for rule in rules]
        twins = {rule for rule, key in zip(rules, keys, strict=True) if keys.count(key) > 1}
        if not twins:
            return False
        kept = [d for d in edge.derivations if d[0] not in twins]
        seen: dict[tuple[object, ...], list[Rule]] = {}
        has_repeats = False
        for rule in sorted(filter(twins.__contains__, rules), key=lambda rule: rule.notes.cost):
            for daughters in _sequences([d for d in edge.derivations if d[0] is rule]):
                check_time()
                earlier = seen.setdefault((self._keys[rule], *daughters), [])
                if any(self._can_be_same(rule, other) for other in earlier):
                    has_repeats = True
                else:
                    earlier.append(rule)
                    kept.append(_chain(rule, daughters))
        if has_repeats:
            edge.derivations = kept
        return has_repeats

    def _key(self, rule: Rule) -> int:
        if rule not in self._keys:
            parts = [rule.graph.value(part) for part in rule.parts[1:]]
            shapes = tuple(part[1] if isinstance(part, tuple) else None for part in parts)
            names = tuple(label(rule.graph, part).partition("/")[0] for part in parts)
            extra = restrict(rule.graph, self._deferred, keep=True) if self._deferred else None
            key = (shapes, names, extra, rule.notes.error, rule.notes.name)
            self._keys[rule] = self._numbers.setdefault(key, len(self._numbers))
        return self._keys[rule]

    def _can_be_same(self, a: Rule, b: Rule) -> bool:
        if (a, b) not in self._unifiable:
            unifier = Unifier()
            try:
                unifier.unify(unifier.add(a.graph), unifier.add(b.graph))
                self._unifiable[a, b] = True
            except Mismatch:
                self._unifiable[a, b] = False
        return self._unifiable[a, b]


def _sequences(derivations: list[Derivation]) -> Iterator[tuple[Edge, ...]]:
    for _, prefix, last in derivations:
        assert isinstance(last, Edge)
        for daughters in _sequences(prefix.derivations) if prefix else [()]:
            yield (*daughters, last)


def _chain(rule: Rule, daughters: tuple[Edge, ...]) -> Derivation:
    """A derivation with just these daughters."""
    derivation: Derivation = (rule, None, daughters[0])
    for daughter in daughters[1:]:
        derivation = (rule, Edge(State(rule, (), {}, (None, 0), None), None, derivation), daughter)
    return derivation
