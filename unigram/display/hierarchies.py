"""Type hierarchies as Hasse diagrams: the whole, or the part around some types."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import chain, islice, zip_longest

from unigram.display import boxes
from unigram.display.diagrams import Diagram, Direction, Edge, Node
from unigram.display.picture import Caption, Picture, Stack
from unigram.features.hierarchy import TypeHierarchy
from unigram.features.types import Type

MAX_TYPES = 100
MAX_TYPES_AROUND = 30


def is_declared(sort: Type) -> bool:
    return sort.hierarchy is not None and sort.name in sort.hierarchy


def ancestors(sort: Type) -> list[Type]:
    """The declared types above, the most specific first."""
    types = sort.hierarchy._types.values() if sort.hierarchy and not sort._symbols else ()
    above = (each for each in types if each is not sort and each._bits & sort._bits == sort._bits)
    return sorted(above, key=lambda each: each._bits.bit_count())


def descendants(sort: Type) -> list[Type]:
    """The declared types below, the most general first."""
    below = sort.hierarchy._subtypes(sort._bits) if sort.hierarchy else []
    return sorted((each for each in below if each is not sort), key=lambda t: -t._bits.bit_count())


def hierarchy_diagram(
    types: TypeHierarchy,
    around: Sequence[Type] = (),
    direction: Direction | None = None,
    max_types: int | None = None,
    unifier: Type | None = None,
) -> Picture:
    """The whole, or the types `around` with their nearest ancestors and descendants."""
    if not len(types):
        return Caption("a hierarchy without types")
    order = _Order(types)
    focus = [each for sort in around for each in _alternatives(sort)]
    colours = dict.fromkeys(focus, boxes.BLUE)
    colours |= dict.fromkeys(_alternatives(unifier) if unifier else (), boxes.GREEN)
    room = max_types or _room(len(types), len(focus))
    chosen = order.choose(list(colours), focus, room)
    # In a part, they would crowd out the declared types.
    missing = _synthesized(chosen, room // 2 + 1) if len(types) <= room else []
    shown = chosen + missing[: room // 2]
    edges = []
    for i, j in _covers(shown):
        colour = _trail(shown[i], shown[j], focus, unifier)
        edges.append(Edge(i, j, colour=colour, dashed=order.skips(shown[i], shown[j])))
    nodes = [order.node(sort, set(shown), colours.get(sort, "")) for sort in shown]
    declared = sum(map(is_declared, shown))
    hidden = "; +n counts immediate subtypes left out" * any(node.remark for node in nodes)
    return Diagram(nodes, edges, "type hierarchy", direction)._noting(
        f"{declared:,} of {len(types):,} types{hidden}" * (declared < len(types)),
        "a type a&b, in a dashed box, is synthesised" * (declared < len(shown)),
        "further synthesised types are left out" * (len(missing) > room // 2),
        "a dashed line passes types that are left out" * any(edge.dashed for edge in edges),
    )


def unifier_diagram(
    a: Type, b: Type, direction: Direction | None = None, max_types: int | None = None
) -> Picture:
    assert a.hierarchy is not None
    result = a.unify(b)
    caption = Caption(f"{a} ⊔ {b} = {result}", boxes.GREEN)
    if result is None:
        caption = Caption(f"{a} and {b} have no common subtype", boxes.RED)
    diagram = hierarchy_diagram(a.hierarchy, [a, b], direction, max_types, result)
    return Stack([caption, diagram], "unification of two types", diagram)


def _room(size: int, chosen: int) -> int:
    """A hierarchy that fits is shown whole. A part of one is kept smaller, to stay readable."""
    limit = MAX_TYPES_AROUND if chosen else MAX_TYPES
    return limit if size <= limit or chosen == 1 else limit * 3 // 5


def _alternatives(sort: Type) -> list[Type]:
    """A disjunction has no place of its own in the diagram."""
    if is_declared(sort) or len(choices := sort._alternatives()) == 1:
        return [sort]
    return [choice[0] for choice in choices if isinstance(choice[0], Type)]


def _trail(upper: Type, lower: Type, focus: list[Type], unifier: Type | None) -> str:
    """The colour of an edge: green on the ways from the two types to their unifier."""
    is_on_way = unifier and lower.subsumes(unifier) and any(f.subsumes(upper) for f in focus)
    return boxes.GREEN if is_on_way else ""


class _Order:
    def __init__(self, types: TypeHierarchy) -> None:
        self.types = types
        self.parents = {types[n]: [types[p] for p in above] for n, above in types._parents.items()}
        self.children: dict[Type, list[Type]] = {sort: [] for sort in self.parents}
        for sort, above in self.parents.items():
            for parent in above:
                self.children[parent].append(sort)

    def choose(self, focus: list[Type], upper: list[Type], room: int) -> list[Type]:
        """The nearest types below `focus` and above `upper`, in the order of their declaration."""
        for sort in focus:
            if sort not in self.parents:
                self.parents[sort] = self.types._supertypes(sort._bits)
                self.children[sort] = _most_general(descendants(sort))
        if focus and len(self.types) > room:
            near = zip_longest(_rings(upper, self.parents), _rings(focus, self.children))
            candidates = chain(focus, filter(None, chain.from_iterable(near)))
        else:
            roots = [sort for sort, above in self.parents.items() if not above]
            candidates = chain(focus, roots, _rings(roots, self.children, self.parents))
        chosen = set(islice(dict.fromkeys(candidates), max(room, len(focus))))
        return [sort for sort in self.parents if sort in chosen]

    def node(self, sort: Type, shown: set[Type], colour: str) -> Node:
        hidden = sum(child not in shown for child in self.children.get(sort, ()))
        label, remark = boxes.shortened(sort.name, 48), f"+{hidden}" if hidden else ""
        return Node(label, "box" if is_declared(sort) else "dashed", colour, remark)

    def skips(self, upper: Type, lower: Type) -> bool:
        """Whether declared types that are not shown lie between the two."""
        return any(p is not upper and upper.subsumes(p) for p in self.parents.get(lower, ()))


def _rings(
    start: list[Type],
    neighbours: Mapping[Type, list[Type]],
    waits_for: Mapping[Type, list[Type]] | None = None,
) -> Iterator[Type]:
    """Breadth first. The types of a ring take turns, so that none uses up all the room."""
    seen, ring = set(start), start
    while ring:
        turns = chain.from_iterable(zip_longest(*(neighbours[sort] for sort in ring)))
        ring = [sort for sort in dict.fromkeys(turns) if sort is not None and sort not in seen]
        ring = [sort for sort in ring if not waits_for or seen.issuperset(waits_for[sort])]
        seen.update(ring)
        yield from ring


def _most_general(sorts: list[Type]) -> list[Type]:
    """Of types sorted from general to specific, those that lie below no other."""
    found, covered = [], 0
    for sort in sorts:
        if sort._bits & ~covered:
            found.append(sort)
            covered |= sort._bits
    return found


def _synthesized(shown: list[Type], room: int) -> list[Type]:
    """The missing common subtypes of these types that lie above at least two of them."""
    hierarchy, codes = shown[0].hierarchy, [sort._bits for sort in shown]
    assert hierarchy is not None
    known = {0, *codes, *(sort._bits for sort in hierarchy._types.values())}
    found: list[Type] = []
    agenda = list(codes)
    for code in agenda:
        for common in (code & other for other in codes):
            if common not in known and len(found) < room:
                known.add(common)
                below = [sort for sort in shown if sort._bits & common == sort._bits]
                below.sort(key=lambda sort: -sort._bits.bit_count())
                if len(_most_general(below)) > 1:
                    agenda.append(common)
                    found.append(hierarchy._type_of(common))
    return found


def _covers(shown: list[Type]) -> list[tuple[int, int]]:
    """The pairs of a type and a subtype with none of the others between them."""
    codes = [sort._bits for sort in shown]
    by_size = sorted(range(len(codes)), key=lambda index: codes[index].bit_count())
    pairs = []
    for lower, code in enumerate(codes):
        nearest: list[int] = []
        for upper in (i for i in by_size if i != lower and codes[i] & code == code):
            if not any(codes[upper] & codes[other] == codes[other] for other in nearest):
                nearest.append(upper)
        pairs += [(upper, lower) for upper in nearest]
    return sorted(pairs)
