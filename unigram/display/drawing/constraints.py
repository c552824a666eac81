"""What the definitions of types say: a search in them, a type's whole constraint, and a clash."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from fnmatch import fnmatchcase
from itertools import islice
from typing import overload

from unigram.base.errors import InputError, suggestion
from unigram.base.text import counted, listing
from unigram.display.drawing import boxes
from unigram.display.drawing.picture import MAX_ROWS, Caption, Cell, Picture, Stack, Table
from unigram.display.drawing.values import feature_name
from unigram.display.phrases import part_note, where
from unigram.features.hierarchy import TypeHierarchy
from unigram.features.origins import Address, GraphArc, Origins, ValueOrigin, step, walk
from unigram.features.printing import write_sort
from unigram.features.structure import FeatureStructure
from unigram.features.terms import Graph, Path, Ref, Term, arcs, node_of, sort_of
from unigram.features.types import ANY, STRUCTURE, Type, unify_sorts
from unigram.features.unification import freeze

MAX_PARTS = 100
_MAX_CLASHES = 6


class FoundTypes(Stack, Sequence[Type]):
    """A list of types that shows itself as a table."""

    def __init__(self, found: list[Type], table: Picture) -> None:
        super().__init__([table], "table of types")
        self._found = found

    @overload
    def __getitem__(self, index: int) -> Type: ...
    @overload
    def __getitem__(self, index: slice) -> list[Type]: ...
    def __getitem__(self, index: int | slice) -> Type | list[Type]:
        return self._found[index]

    def __len__(self) -> int:
        return len(self._found)


def search_table(
    types: TypeHierarchy, name: str, feature: str | None, max_types: int = MAX_ROWS
) -> FoundTypes:
    """By name, the closest names come first. By feature, the most general types do."""
    found, end = _named(types, name), _declared_path(types, feature) if feature else ()
    if end:
        found = types.definitions.mentioning(found, end)
        found.sort(key=lambda sort: -sort.bits.bit_count())
    if not found:
        wanted = [f'has "{name}" in its name'] * bool(name) + [f"mentions {feature}"] * bool(end)
        hint = "" if end else suggestion(name, types)
        message = f"no type {' and '.join(wanted)}; {hint}".removesuffix("; ")
        return FoundTypes([], Caption(message if wanted else "there are no types", boxes.RED))
    heads = ["path", "value"] if end else ["supertypes", "types below"]
    rows: list[list[Cell | str]] = [["type", *heads, "written at"]]
    for sort in found[:max_types]:
        place = types.definitions.place(sort)
        cells = [listing(types.parents[sort.name], "&", 3), f"{sort.bits.bit_count() - 1:,}"]
        if end:
            written, arc = next(types.definitions.mentions(sort, end))
            cells, place = [_dotted(arc.path), _value(written.graph, arc.term)], written.place
        rows.append([Cell(sort.name, boxes.BLUE), *cells, Cell(where(place), boxes.MUTED)])
    owner = types.appropriateness.introducer.get(end[-1]) if end else None
    table = Table(rows)._noting(
        f"{end[-1]} is introduced by {owner}" if owner else "",
        part_note(len(rows) - 1, len(found), "types"),
    )
    return FoundTypes(found, table)


def _named(types: TypeHierarchy, name: str) -> list[Type]:
    """Names such as `v_np*_le` have stars of their own, so a pattern is also taken literally."""
    text = name.lower()
    names = [each for each in types if text in each.lower() or fnmatchcase(each.lower(), text)]
    if text:
        names.sort(key=lambda each: (not each.lower().startswith(text), len(each), each))
    return [types[each] for each in names]


def _steps(path: str) -> list[str]:
    return path.replace(".", " ").replace("|", " ").split()


def _spelt(written: str, known: Sequence[str]) -> str | None:
    """A feature as it is stored, in whatever case it is written."""
    alike = (each for each in known if feature_name(each).lower() == written.lower())
    return written if written in known else next(alike, None)


def _declared_path(types: TypeHierarchy, path: str) -> Path:
    known, found = list(types.appropriateness.value_type), []
    for written in _steps(path) or [path]:
        if (feature := _spelt(written, known)) is None:
            hint = suggestion(written, known)
            raise InputError(f'the hierarchy has no feature "{written}"', hint=hint)
        found.append(feature)
    return tuple(found)


def _dotted(path: Path) -> str:
    """A long path keeps both its ends."""
    names = [feature_name(feature) for feature in path]
    return ".".join(names) if len(names) < 14 else f"{'.'.join(names[:6])} … {'.'.join(names[-6:])}"


def _value(graph: Graph, term: Term) -> str:
    sort = sort_of(graph.value(term))
    if sort is ANY or sort is STRUCTURE:
        return "any" if sort is ANY else "[ ]"
    return boxes.shortened(sort.name if isinstance(sort, Type) else write_sort(sort), 48)


def _owners(origins: Sequence[ValueOrigin]) -> str:
    return listing(dict.fromkeys(origin.written.owner.name for origin in origins), "&", 3)


def constraint_table(sort: Type, path: str = "", max_rows: int = MAX_PARTS) -> Picture:
    """An outline of the expanded constraint below a path, with a row for each arc."""
    origins = Origins(sort)
    graph = origins.graph
    top, *below = walk(graph, _path_in(graph, path, sort))
    if not top.path and not below:
        return Caption(f"{sort} has no features")
    shown = {top.path} | _most_telling(below, origins, len(top.path), max_rows)
    daughters: dict[Path, list[GraphArc]] = defaultdict(list)
    for arc in below:
        daughters[arc.path[:-1]].append(arc)
    rows: list[list[Cell | str]] = [["feature", "value", "from", "written at", "shared by"]]
    tags: dict[Ref, int] = {}
    stack = [top] if top.path else daughters[()][::-1]
    while stack:
        if (arc := stack.pop()).path not in shown:
            continue
        stack += reversed(daughters[arc.path])
        depth = len(arc.path) - max(len(top.path), 1)
        name = "· " * depth + feature_name(arc.path[-1]) if depth else _dotted(arc.path)
        tag = f"({tags.setdefault(arc.term, len(tags) + 1)}) " if isinstance(arc.term, Ref) else ""
        hidden = sum(each.path not in shown for each in daughters[arc.path])
        value = tag + _value(graph, arc.term) + f" +{hidden}" * bool(hidden)
        sources = origins.of_value(arc)
        place = Cell(where(sources[0].written.place) if sources else "", boxes.MUTED)
        sharers = _owners(origins.of_sharing(arc)[:1])
        rows.append([name, Cell(value, boxes.BLUE), _owners(sources), place, sharers])
    if not any(row[-1] for row in rows[1:]):
        rows = [row[:-1] for row in rows]
    note = f"{len(shown) - 1:,} of {len(below):,} parts; +n counts features left out, "
    note += "which a path or a higher limit shows"
    return Table(rows, "constraint")._noting(note * (len(shown) <= len(below)))


def _path_in(graph: Graph, path: str, sort: Type) -> Path:
    found: Path = ()
    term = graph.root
    for written in _steps(path):
        features = arcs(graph.value(term))
        if (feature := _spelt(written, list(features))) is None:
            at = f" at {_dotted(found)}" if found else ""
            ends = (arc.path for arc in walk(graph) if _spelt(written, arc.path[-1:]))
            hint = f"it has {listing(map(feature_name, features), limit=20) or 'none'} there"
            hint = next((f'did you mean "{".".join(end)}"?' for end in ends), hint)
            raise InputError(f'"{sort}" has no feature "{written}"{at}', hint=hint)
        found, term = (*found, feature), features[feature]
    return found


def _most_telling(below: list[GraphArc], origins: Origins, depth: int, room: int) -> set[Path]:
    """The top level, then the parts that stand and are defined near it, and last the defaults."""

    def rank(arc: GraphArc) -> tuple[bool, int]:
        distance = min((each.depth for each in origins.of_value(arc)), default=0)
        return origins.is_default(arc), len(arc.path) + 2 * distance

    shown = {arc.path for arc in below[:room] if len(arc.path) == depth + 1}
    for arc in sorted(below, key=rank):
        way = {arc.path[:length] for length in range(depth + 1, len(arc.path) + 1)}
        if len(shown) + len(way - shown) <= room:
            shown |= way
    return shown


def disagreement(a: Type, b: Type) -> list[Picture]:
    """Whether two types without a common subtype could be given one, and if not, why not."""
    left, right = Origins(a), Origins(b)
    if not any(arcs(side.graph.value(side.graph.root)) for side in (left, right)):
        return []
    clashes = list(_clashes(left.graph, right.graph))
    if not clashes:
        first, second = (_untyped(side.graph, a.hierarchy) for side in (left, right))
        if (clash := first.clash(second)) is None:
            return [Caption("their constraints agree, so a common subtype could be declared")]
        values = [_value(side.graph, side.graph.root) for side in (clash.left, clash.right)]
        message = "their constraints clash too, through values that they share: at "
        return [Caption(message + "{}, {} meets {}".format(_dotted(clash.path), *values))]
    rows: list[list[Cell | str]] = [["path", "type", "has", "from", "written at"]]
    for pair in islice(clashes, _MAX_CLASHES):
        for sort, side, arc in zip((a, b), (left, right), pair, strict=True):
            sources = side.of_value(arc)
            value = Cell(_value(side.graph, arc.term), boxes.RED)
            place = Cell(where(sources[0].written.place) if sources else "", boxes.MUTED)
            rows.append(
                [_dotted(arc.path) * (sort is a), sort.name, value, _owners(sources), place]
            )
    heading = f"their constraints clash too, at {counted(len(clashes), 'path')}"
    note = part_note(_MAX_CLASHES, len(clashes), "paths")
    return [Caption(heading), Table(rows)._noting(note)]


def _clashes(left: Graph, right: Graph) -> Iterator[tuple[GraphArc, GraphArc]]:
    """The nodes that one path reaches in both and whose types do not unify, the nearest first."""
    agenda = [(next(walk(left)), next(walk(right)))]
    seen: set[tuple[Address, Address]] = set()
    for a, b in agenda:
        if (a.target, b.target) in seen:
            continue
        seen.add((a.target, b.target))
        ours, theirs = left.value(a.term), right.value(b.term)
        if a.path and unify_sorts(sort_of(ours), sort_of(theirs)) is None:
            yield a, b
        others = arcs(theirs)
        agenda += [
            (step(a, feature, term), step(b, feature, others[feature]))
            for feature, term in arcs(ours).items()
            if feature in others
        ]


def _untyped(graph: Graph, types: TypeHierarchy | None) -> FeatureStructure:
    root = node_of(STRUCTURE, arcs(graph.value(graph.root)))
    return FeatureStructure(freeze(root, graph.bindings()), types)
