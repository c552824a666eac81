"""Where each part of a type's expanded constraint was written.

A constraint is the unification of definitions: those of the type and its supertypes, and at every
node below, those of that node's type and its supertypes. Laying each such definition over the
result again shows what it gave to which node, so expansion itself need keep no record.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from unigram.base.errors import Place
from unigram.features.appropriateness import Recipe
from unigram.features.building import Builder
from unigram.features.terms import Graph, Path, Ref, Term, arcs, node_of, sort_of
from unigram.features.types import ANY, STRUCTURE, Sort, Type, sort_subsumes

if TYPE_CHECKING:
    from unigram.features.hierarchy import TypeHierarchy

Address: TypeAlias = tuple[Ref | None, Path]
"""A node's one name, however many paths reach it: the last shared node, and the way on."""


class Written(NamedTuple):
    """One definition as it stands in its file, without what the types in it demand."""

    owner: Type
    graph: Graph
    place: Place | None


class ValueOrigin(NamedTuple):
    """A definition, and the value that it gives to a node."""

    written: Written
    value: Sort
    depth: int
    """How far down the node lies whose type brings the definition in."""


class GraphArc(NamedTuple):
    """A feature of a node, with the shortest path through it."""

    path: Path
    term: Term
    address: Address
    target: Address


def walk(graph: Graph, start: Path = ()) -> Iterator[GraphArc]:
    """The node at the path `start`, and then each arc below it once, breadth first."""
    arc = GraphArc((), graph.root, (None, ()), _target(graph.root, (None, ())))
    for feature in start:
        arc = step(arc, feature, arcs(graph.value(arc.term))[feature])
    agenda, seen = [arc], set()
    for arc in agenda:
        yield arc
        if arc.target not in seen:
            seen.add(arc.target)
            agenda += [step(arc, *pair) for pair in arcs(graph.value(arc.term)).items()]


def step(arc: GraphArc, feature: str, term: Term) -> GraphArc:
    address = (arc.target[0], (*arc.target[1], feature))
    return GraphArc((*arc.path, feature), term, address, _target(term, address))


def _target(term: Term, address: Address) -> Address:
    return (term, ()) if isinstance(term, Ref) else address


class _Unexpanding(Builder):
    def constrain(self, term: Term, sort: Sort) -> Term:
        return term


class TypeDefinitions:
    """The definitions of a hierarchy's types, each built when it is first asked for."""

    def __init__(self, hierarchy: "TypeHierarchy") -> None:
        self._hierarchy, self._declared = hierarchy, hierarchy.appropriateness.declared
        self._recipes: dict[str, list[tuple[Recipe, Place | None]]] = defaultdict(list)
        self._features: dict[str | None, list[Written]] = defaultdict(list)
        self._built: dict[Type, list[Written]] = {}
        for name, recipe, place in self._declared.constraints:
            self._recipes[name].append((recipe, place))
        for owner, feature, value, place in self._declared.features:
            if owner:
                term = node_of(hierarchy[owner], {feature: hierarchy[value] if value else ANY})
                self._features[owner].append(Written(hierarchy[owner], Graph(term), place))

    def of(self, sort: Type) -> list[Written]:
        if sort not in self._built:
            found = []
            for recipe, place in self._recipes.get(sort.name, ()):
                builder = _Unexpanding(self._hierarchy)
                builder.constraining = sort
                found.append(Written(sort, builder.finish(recipe(builder)), place))
            self._built[sort] = found + self._features.get(sort.name, [])
        return self._built[sort]

    def place(self, sort: Type) -> Place | None:
        """Where the type is given its first supertype."""
        links = ((parent, sort.name) for parent in self._hierarchy.parents.get(sort.name, ()))
        return next(filter(None, map(self._declared.places.get, links)), None)

    def mentioning(self, among: list[Type], end: Path) -> list[Type]:
        """The types whose own definitions have a path with this end."""
        if (index := self._declared.types_that_mention) is not None:
            names = set.intersection(*map(index, end))
            among = [sort for sort in among if sort.name in names]
            if len(end) == 1:
                return among
        return [sort for sort in among if any(self.mentions(sort, end))]

    def mentions(self, sort: Type, end: Path) -> Iterator[tuple[Written, GraphArc]]:
        """The paths with this end in the type's own definitions."""
        for written in self.of(sort):
            for arc in walk(written.graph):
                if arc.path[-len(end) :] == end:
                    yield written, arc


class Origins:
    """A type's expanded constraint, with the definitions behind each of its arcs."""

    def __init__(self, sort: Type) -> None:
        assert sort.hierarchy is not None
        self._hierarchy = sort.hierarchy
        self.graph = sort.hierarchy.constraint(sort) or Graph(sort)
        self._values: dict[Address, list[ValueOrigin]] = defaultdict(list)
        self._sharing: dict[Address, list[ValueOrigin]] = defaultdict(list)
        self._twins: dict[Address, set[Address]] = {}
        nodes = {arc.target: arc for arc in reversed(list(walk(self.graph)))}
        for arc in reversed(nodes.values()):
            value = sort_of(self.graph.value(arc.term))
            if isinstance(value, Type) and value.bits and arcs(self.graph.value(arc.term)):
                for above in reversed(sort.hierarchy.at_or_above(value)):
                    for written in sort.hierarchy.definitions.of(above):
                        self._lay_over(written, arc)

    def _lay_over(self, written: Written, top: GraphArc) -> None:
        met: dict[Ref, Address] = {}
        agenda = [(written.graph.root, top)]
        for term, arc in agenda:
            origin = ValueOrigin(written, sort_of(written.graph.value(term)), len(top.path))
            if arc is not top:
                self._values[arc.target].append(origin)
            if isinstance(term, Ref):
                self._sharing[arc.address].append(origin)
                if term in met:
                    self._join(met[term], arc.target)
                    continue
                met[term] = arc.target
            found = arcs(self.graph.value(arc.term))
            for feature, value in arcs(written.graph.value(term)).items():
                agenda.append((value, step(arc, feature, found[feature])))

    def _join(self, a: Address, b: Address) -> None:
        """A shared value that can learn nothing more is stored as two equal ones."""
        if a != b:
            both = self._twins.get(a, {a}) | self._twins.get(b, {b})
            self._twins.update(dict.fromkeys(both, both))

    def of_value(self, arc: GraphArc) -> list[ValueOrigin]:
        """The definitions whose values unify to this one. None says only what another says."""
        twins = sorted(self._twins.get(arc.target, {arc.target}) - {arc.target}, key=_order)
        first: dict[Sort, ValueOrigin] = {}
        for address in (arc.target, *twins):
            for origin in self._values.get(address, ()):
                first.setdefault(ANY if origin.value is STRUCTURE else origin.value, origin)
        return [
            origin
            for value, origin in first.items()
            if not any(other != value and sort_subsumes(value, other) for other in first)
        ]

    def is_default(self, arc: GraphArc) -> bool:
        """Whether the value is the one that its feature is introduced with."""
        owner = self._hierarchy.appropriateness.introducer.get(arc.path[-1])
        first = self._hierarchy.constraint(owner) if owner else None
        if first is None or (term := first.follow(arc.path[-1:])) is None:
            return False
        return sort_of(first.value(term)) == sort_of(self.graph.value(arc.term))

    def of_sharing(self, arc: GraphArc) -> list[ValueOrigin]:
        """The definitions that tie this arc to another."""
        return self._sharing.get(arc.address, [])


def _order(address: Address) -> tuple[int, Path]:
    return address[0].number if address[0] else -1, address[1]
