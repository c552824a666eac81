"""Subsumption and generalisation of graphs (Carpenter 1992, chapter 3).

Both walk two graphs side by side. A node's identity is its reference, if it has one: any other
node is reached by one path alone.
"""

from unigram.features.computed import form_of, is_variable
from unigram.features.terms import (
    OPEN,
    SHAPE,
    SLASH,
    VALUES,
    Bindings,
    Graph,
    Ref,
    Term,
    arcs,
    node_of,
    sort_of,
)
from unigram.features.types import ANY, Type, generalize_sorts, sort_subsumes
from unigram.features.unification import freeze


def has_identity(value: Term) -> bool:
    """Whether it makes a difference if this value is shared or merely equal."""
    if isinstance(value, tuple):
        return form_of(value) is None
    return isinstance(value, Type) and not value.is_final


def identity(graph: Graph, term: Term, route: object) -> object:
    """A key that is equal for two terms of a graph just if they are the same node.

    `route` must name the way to the term from the nearest shared node above it.
    """
    if isinstance(term, Ref):
        return term
    return route if has_identity(graph.value(term)) else ("value", term)


def subsumes(general: Graph, specific: Graph) -> bool:
    """Whether the nodes of `general` map to those of `specific`, keeping arcs and types."""
    images: dict[Ref, object] = {}
    pairs: list[tuple[Term, Term, object]] = [(general.root, specific.root, ())]
    while pairs:
        a, b, route = pairs.pop()
        node = identity(specific, b, route)
        if isinstance(a, Ref):
            if a in images:
                if images[a] != node:
                    return False
                continue
            images[a] = node
        a, b = general.value(a), specific.value(b)
        if not sort_subsumes(sort_of(a), sort_of(b)):
            return False
        daughters = _daughters(a, b)
        if daughters is None:
            return False
        pairs.extend((x, y, (node, step)) for step, x, y in daughters)
    return True


def subsumes_plainly(general: Graph, specific: Graph) -> bool:
    """A faster `subsumes`, for graphs without slashes and computed values.

    It takes only shared nodes and symbols to be identical, and so may miss a subsumption.
    """
    images: dict[Term, Term] = {}
    pairs = [(general.root, specific.root)]
    for a, b in pairs:
        value = specific.shared[b.number] if type(b) is Ref else b
        if type(a) is Ref:
            if a in images:
                if images[a] is not b or (b is value and has_identity(b)):
                    return False
                continue
            images[a] = b
            a = general.shared[a.number]
        sort, other = sort_of(a), sort_of(value)
        if sort is not other and not sort_subsumes(sort, other):
            return False
        if type(a) is tuple and (a is not value or a[OPEN]):
            if type(value) is not tuple:
                return False
            if a[SHAPE] is value[SHAPE]:
                pairs += zip(a[VALUES], value[VALUES], strict=True)
                continue
            plan = a[SHAPE].alignments.get(value[SHAPE]) or a[SHAPE].align(value[SHAPE])
            if plan.union is not value[SHAPE]:
                return False
            pairs += zip(a[VALUES], plan.right(value[VALUES]), strict=True)
    return True


def _daughters(a: Term, b: Term) -> list[tuple[object, Term, Term]] | None:
    """The values of `a`, each with its counterpart in `b`; None if one has none."""
    if form_of(a):
        assert isinstance(a, tuple)
        assert isinstance(b, tuple)
        if [*map(is_variable, a[VALUES])] != [*map(is_variable, b[VALUES])]:
            return None
        return [(i, x, y) for i, (x, y) in enumerate(zip(a[VALUES], b[VALUES], strict=True))]
    ours, theirs = arcs(a), arcs(b)
    if SLASH in theirs and a is not ANY:
        ours.setdefault(SLASH, False)
    if SLASH in ours:
        theirs.setdefault(SLASH, False)
    if not ours.keys() <= theirs.keys():
        return None
    return [(feature, value, theirs[feature]) for feature, value in ours.items()]


def generalize(left: Graph, right: Graph) -> Graph:
    """The most specific graph that subsumes both: a node for each pair of nodes on one path."""
    bindings: Bindings = {}
    refs: dict[tuple[object, object], Ref] = {}
    agenda: list[tuple[Ref, Term, Term, object, object]] = []

    def pair(a: Term, b: Term, left_route: object, right_route: object) -> Ref:
        key = identity(left, a, left_route), identity(right, b, right_route)
        if key not in refs:
            refs[key] = Ref()
            agenda.append((refs[key], left.value(a), right.value(b), *key))
        return refs[key]

    root = pair(left.root, right.root, (), ())
    while agenda:
        ref, a, b, left_node, right_node = agenda.pop()
        sort = generalize_sorts(sort_of(a), sort_of(b))
        form = form_of(a)
        if form and sort == form:
            daughters = _daughters(a, b)
            if daughters is not None and all(_alike(x, y) for _, x, y in daughters):
                arguments = [pair(x, y, (left_node, i), (right_node, i)) for i, x, y in daughters]
                bindings[ref] = form.apply(arguments)
        elif isinstance(sort, Type) and sort is not ANY:
            ours, theirs = arcs(a), arcs(b)
            if SLASH in ours or SLASH in theirs:
                ours, theirs = {SLASH: False, **ours}, {SLASH: False, **theirs}
            values = {
                feature: pair(value, theirs[feature], (left_node, feature), (right_node, feature))
                for feature, value in ours.items()
                if feature in theirs
            }
            bindings[ref] = node_of(sort, values)
        else:
            bindings[ref] = sort
    return freeze(root, bindings)


def _alike(a: Term, b: Term) -> bool:
    """Whether two arguments differ in nothing but their variables."""
    if isinstance(a, tuple) and isinstance(b, tuple):
        return (
            a[:2] == b[:2]
            and len(a[VALUES]) == len(b[VALUES])
            and all(map(_alike, a[VALUES], b[VALUES]))
        )
    return a == b or (is_variable(a) and is_variable(b))
