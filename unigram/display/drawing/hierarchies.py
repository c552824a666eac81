"""Type hierarchies as Hasse diagrams, and tables of their types' unifiers and features."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain, islice, product, zip_longest
from typing import Literal

from unigram.display.drawing import boxes
from unigram.display.drawing.constraints import disagreement
from unigram.display.drawing.diagrams import Diagram, DiagramEdge, DiagramNode, Direction
from unigram.display.drawing.picture import (
    MAX_COLUMNS,
    PAGE_WIDTH,
    Caption,
    Cell,
    Picture,
    Stack,
    Table,
)
from unigram.display.phrases import part_note
from unigram.features.hierarchy import TypeHierarchy
from unigram.features.printing import label
from unigram.features.terms import arcs
from unigram.features.types import ANY, Type

MAX_TYPES = 100
MAX_TYPES_AROUND = 30
_LINES_PER_TYPE = 1.25
"""Beyond this, a diagram turns into a tangle."""


def is_declared(sort: Type) -> bool:
    return sort.hierarchy is not None and sort.name in sort.hierarchy


def ancestors(sort: Type) -> list[Type]:
    """The declared types above, the most specific first."""
    types = sort.hierarchy.by_name.values() if sort.hierarchy and not sort.symbols else ()
    above = (each for each in types if each is not sort and each.bits & sort.bits == sort.bits)
    return sorted(above, key=lambda each: each.bits.bit_count())


def descendants(sort: Type) -> list[Type]:
    """The declared types below, the most general first."""
    below = sort.hierarchy.subtypes(sort.bits) if sort.hierarchy else []
    return sorted((each for each in below if each is not sort), key=lambda t: -t.bits.bit_count())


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
    focus = [each for sort in around for each in _alternatives(sort)]
    colours = dict.fromkeys(focus, boxes.BLUE)
    colours |= dict.fromkeys(_alternatives(unifier) if unifier else (), boxes.GREEN)
    order = _Order(types, list(colours))
    room = max_types or _room(len(types), len(focus))

    def drawn(chosen: list[Type]) -> Picture:
        # In a part, they would crowd out the declared types.
        missing = _synthesized(chosen, room // 2 + 1) if len(types) <= room else []
        diagram = _diagram(order, chosen + missing[: room // 2], colours, unifier, direction)
        return diagram._noting(
            "further synthesised types are left out" * (len(missing) > room // 2)
        )

    if max_types or len(types) <= MAX_TYPES or not focus:
        return drawn(order.nearest(list(colours), focus, room))
    if len(focus) == len(around) == 2:
        return drawn(order.between(focus[0], focus[1], colours))
    for part in (room, room * 2 // 3, room // 2, room // 3):
        diagram = drawn(order.untangled(focus, part))
        if direction or diagram._draw().width <= PAGE_WIDTH * 1.2:
            break
    return diagram


def _diagram(
    order: "_Order",
    shown: list[Type],
    colours: dict[Type, str],
    unifier: Type | None,
    direction: Direction | None,
) -> Diagram:
    types = order.types
    focus = [sort for sort in colours if colours[sort] != boxes.RED]
    edges = []
    for i, j in _covers(shown):
        colour = _trail(shown[i], shown[j], focus, unifier)
        edges.append(DiagramEdge(i, j, colour=colour, dashed=order.skips(shown[i], shown[j])))
    nodes = [order.node(sort, set(shown), colours.get(sort, "")) for sort in shown]
    declared, remarks = sum(map(is_declared, shown)), "".join(node.remark for node in nodes)
    hidden = "; +n counts immediate subtypes left out" * ("+" in remarks)
    hidden += "; ^n counts immediate supertypes left out" * ("^" in remarks)
    return Diagram(nodes, edges, "type hierarchy", direction)._noting(
        f"{declared:,} of {len(types):,} types{hidden}" * (declared < len(types)),
        "a type a&b, in a dashed box, is synthesised" * (declared < len(shown)),
        "a dashed line passes types that are left out" * any(edge.dashed for edge in edges),
    )


def unifier_diagram(
    a: Type, b: Type, direction: Direction | None = None, max_types: int | None = None
) -> Picture:
    assert a.hierarchy is not None
    result = a.unify(b)
    diagram = hierarchy_diagram(a.hierarchy, [a, b], direction, max_types, result)
    parts: list[Picture] = [Caption(f"{a} ⊔ {b} = {result}", boxes.GREEN), diagram]
    if result is None:
        parts[0] = Caption(f"{a} and {b} have no common subtype", boxes.RED)
    if result is None and _alternatives(a) + _alternatives(b) == [a, b]:
        if (pair := _parting(a, b)) != (a, b):
            names = (
                x.name + f" (above {y})" * (x is not y) for x, y in zip(pair, (a, b), strict=True)
            )
            parts.append(
                Caption("they part at {} and {}, which have no common subtype".format(*names))
            )
        parts += disagreement(a, b)
    return Stack(parts, "unification of two types", diagram)


def _parting(a: Type, b: Type) -> tuple[Type, Type]:
    """The most general types above these two that have no common subtype either."""
    assert a.hierarchy is not None
    pairs = product(*([sort, *a.hierarchy.at_or_above(sort)] for sort in (a, b)))
    apart = ((x, y) for x, y in pairs if not x.bits & y.bits)
    return max(apart, key=lambda pair: pair[0].bits.bit_count() * pair[1].bits.bit_count())


def _room(size: int, chosen: int) -> int:
    """A hierarchy that fits is shown whole. A part of one is kept smaller, to stay readable."""
    limit = MAX_TYPES_AROUND if chosen else MAX_TYPES
    return limit if size <= limit or chosen == 1 else limit * 3 // 5


def _alternatives(sort: Type) -> list[Type]:
    """A disjunction has no place of its own in the diagram."""
    if is_declared(sort) or len(choices := sort.alternatives()) == 1:
        return [sort]
    return [choice[0] for choice in choices if isinstance(choice[0], Type)]


def _trail(upper: Type, lower: Type, focus: list[Type], unifier: Type | None) -> str:
    """The colour of an edge: green on the ways from the two types to their unifier."""
    is_on_way = unifier and lower.subsumes(unifier) and any(f.subsumes(upper) for f in focus)
    return boxes.GREEN if is_on_way else ""


class _Order:
    """The declared types with their neighbours, and with them the synthesised ones in `focus`."""

    def __init__(self, types: TypeHierarchy, focus: list[Type]) -> None:
        self.types, named = types, types.by_name
        self.parents = {named[n]: [named[p] for p in above] for n, above in types.parents.items()}
        self.children: dict[Type, list[Type]] = {sort: [] for sort in self.parents}
        for sort, above in self.parents.items():
            for parent in above:
                self.children[parent].append(sort)
        for sort in focus:
            if sort not in self.parents:
                self.parents[sort] = types.supertypes(sort.bits)
                self.children[sort] = _most_general(descendants(sort))

    def _declared_order(self, chosen: Iterable[Type]) -> list[Type]:
        return list(filter(set(chosen).__contains__, self.parents))

    def _around(self, focus: list[Type], upper: list[Type]) -> Iterator[Type]:
        """Below `focus` and above `upper` in turn, the immediate neighbours before all others."""
        first = _in_turn(*(self.parents[s] for s in upper), *(self.children[s] for s in focus))
        rest = _in_turn(_rings(upper, self.parents), _rings(focus, self.children))
        return chain(focus, first, rest)

    def nearest(self, focus: list[Type], upper: list[Type], room: int) -> list[Type]:
        """As many types as there is room for. Without a focus, they are the most general."""
        if focus and len(self.types) > room:
            candidates = self._around(focus, upper)
        else:
            roots = [sort for sort, above in self.parents.items() if not above]
            candidates = chain(focus, roots, _rings(roots, self.children, self.parents))
        return self._declared_order(islice(dict.fromkeys(candidates), max(room, len(focus))))

    def untangled(self, focus: list[Type], room: int) -> list[Type]:
        """The immediate neighbours, and those further ones that add few lines and no dashed one."""
        immediate = {each for sort in focus for each in self.parents[sort] + self.children[sort]}
        chosen: list[Type] = []
        dashed = 0
        for sort in islice(dict.fromkeys(self._around(focus, focus)), 2 * room + len(focus)):
            if len(chosen) >= max(room, len(focus)):
                break
            trial = [*chosen, sort]
            lines = [(trial[i], trial[j]) for i, j in _covers(trial)]
            skipping = sum(self.skips(*line) for line in lines)
            is_plain = skipping <= dashed and len(lines) <= _LINES_PER_TYPE * len(trial)
            if is_plain or sort in immediate or sort in focus:
                chosen, dashed = trial, skipping
        return self._declared_order(chosen)

    def between(self, a: Type, b: Type, colours: dict[Type, str]) -> list[Type]:
        """Two types, where they meet above, and where they meet below or else where they part.

        The types at which they part are coloured.
        """
        unifier = a.unify(b)
        if unifier is None:
            x, y = _parting(a, b)
            colours |= {sort: boxes.RED for sort in (x, y) if sort not in colours}
            ways = [self._way(x, a), self._way(y, b)]
        else:
            x, y = a, b
            ways = [self._way(a, unifier), self._way(b, unifier), self.children[unifier][:5]]
        above = self.types.supertypes(x.bits | y.bits)[:2]
        ways += [self._way(common, sort) for common in above for sort in (x, y)]
        return self._declared_order(chain.from_iterable(ways))

    def _way(self, upper: Type, lower: Type) -> list[Type]:
        """A shortest chain from one type up to another, without its middle if it is long."""
        ways = {lower: [lower]}
        for sort in (agenda := [lower]):
            for parent in self.parents[sort]:
                if parent not in ways and upper.subsumes(parent):
                    ways[parent] = [*ways[sort], parent]
                    agenda.append(parent)
        way = ways.get(upper, [lower, upper])
        return way if len(way) <= 5 else way[:2] + way[-2:]

    def node(self, sort: Type, shown: set[Type], colour: str) -> DiagramNode:
        below, above = (
            sum(each not in shown for each in neighbours.get(sort, ()))
            for neighbours in (self.children, self.parents)
        )
        remark = (f"+{below} " * bool(below) + f"^{above}" * bool(above)).strip()
        shape: Literal["box", "dashed"] = "box" if is_declared(sort) else "dashed"
        return DiagramNode(boxes.shortened(sort.name, 48), shape, colour, remark)

    def skips(self, upper: Type, lower: Type) -> bool:
        """Whether declared types that are not shown lie between the two."""
        return any(p is not upper and upper.subsumes(p) for p in self.parents.get(lower, ()))


def _in_turn(*groups: Iterable[Type]) -> Iterator[Type]:
    return filter(None, chain.from_iterable(zip_longest(*groups)))


def _rings(
    start: list[Type],
    neighbours: Mapping[Type, list[Type]],
    waits_for: Mapping[Type, list[Type]] | None = None,
) -> Iterator[Type]:
    """Breadth first. The types of a ring take turns, so that none uses up all the room."""
    seen, ring = set(start), start
    while ring:
        turns = _in_turn(*(neighbours[sort] for sort in ring))
        ring = [sort for sort in dict.fromkeys(turns) if sort not in seen]
        ring = [sort for sort in ring if not waits_for or seen.issuperset(waits_for[sort])]
        seen.update(ring)
        yield from ring


def _most_general(sorts: list[Type]) -> list[Type]:
    """Of types sorted from general to specific, those that lie below no other."""
    found, covered = [], 0
    for sort in sorts:
        if sort.bits & ~covered:
            found.append(sort)
            covered |= sort.bits
    return found


def _synthesized(shown: list[Type], room: int) -> list[Type]:
    """The missing common subtypes of these types that lie above at least two of them."""
    hierarchy, codes = shown[0].hierarchy, [sort.bits for sort in shown]
    assert hierarchy is not None
    known = {0, *codes, *(sort.bits for sort in hierarchy.by_name.values())}
    found: list[Type] = []
    agenda = list(codes)
    for code in agenda:
        for common in (code & other for other in codes):
            if common not in known and len(found) < room:
                known.add(common)
                below = [sort for sort in shown if sort.bits & common == sort.bits]
                below.sort(key=lambda sort: -sort.bits.bit_count())
                if len(_most_general(below)) > 1:
                    agenda.append(common)
                    found.append(hierarchy.type_of(common))
    return found


def _covers(shown: list[Type]) -> list[tuple[int, int]]:
    """The pairs of a type and a subtype with none of the others between them."""
    codes = [sort.bits for sort in shown]
    by_size = sorted(range(len(codes)), key=lambda index: codes[index].bit_count())
    pairs = []
    for lower, code in enumerate(codes):
        nearest: list[int] = []
        for upper in (i for i in by_size if i != lower and codes[i] & code == code):
            if not any(codes[upper] & codes[other] == codes[other] for other in nearest):
                nearest.append(upper)
        pairs += [(upper, lower) for upper in nearest]
    return sorted(pairs)


def unification_table(sorts: Sequence[Type]) -> Picture:
    shown = sorts[:MAX_COLUMNS]
    names = [boxes.shortened(sort.name, 30) for sort in shown]
    rows: list[list[Cell | str]] = [["⊔", *names]]
    rows += [[name, *(_cell(a, b) for b in shown)] for name, a in zip(names, shown, strict=True)]
    note = part_note(len(shown), len(sorts), "types")
    return Table(rows, "unification table", has_grid=True)._noting(note)


def _cell(a: Type, b: Type) -> Cell:
    """Only a result that is neither of the two is news, and coloured."""
    result = a.unify(b)
    if result is None:
        return Cell("·", boxes.MUTED)
    name = boxes.shortened(result.name, 30)
    if result in (a, b):
        return Cell(name)
    return Cell(name, boxes.GREEN if is_declared(result) else boxes.AMBER, is_washed=True)


def feature_table(sort: Type) -> Picture:
    values = {each: _values(each) for each in [sort, *ancestors(sort)]}
    if not values[sort]:
        return Caption(f"{sort} has no features")
    rows: list[list[Cell | str]] = [["feature", "value", "introduced by", "value from"]]
    for feature, value in values[sort].items():
        having = [each for each in values if feature in values[each]]
        agreeing = [each for each in having if values[each][feature] == value]
        rows.append([feature, Cell(value, boxes.BLUE), _highest(having), _highest(agreeing)])
    return Table(rows, "table of features")


def _values(sort: Type) -> dict[str, str]:
    """The type of each feature's value in the most general structure of this type."""
    graph = sort.hierarchy.constraint(sort) if sort.hierarchy else None
    if graph is None:
        return {}
    return {
        feature: "any" if graph.value(term) is ANY else label(graph, term)
        for feature, term in arcs(graph.value(graph.root)).items()
    }


def _highest(sorts: list[Type]) -> str:
    return ", ".join(a.name for a in sorts if not any(b is not a and b.subsumes(a) for b in sorts))
