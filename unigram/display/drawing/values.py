"""A feature structure as it is shown: a tree with numbered tags and lists, cut to a size."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Literal

from unigram.display.drawing.boxes import shortened
from unigram.features.computed import form_of
from unigram.features.origins import Address
from unigram.features.printing import write_sort
from unigram.features.terms import (
    FIRST,
    NAME,
    REST,
    SHAPE,
    SLASH,
    VALUES,
    Graph,
    Path,
    Ref,
    Term,
    arcs,
    sort_of,
)
from unigram.features.types import ANY, STRUCTURE, Constant, Type

MAX_NODES = 150
MAX_DEPTH = 40
_CELLS = [(FIRST, REST), ("FIRST", "REST"), ("first", "rest"), ("HD", "TL"), ("hd", "tl")]
_PLAIN_CELL = re.compile(r"\*?(cons|ne[-_]?list|list|)\*?")
_EMPTY_LIST = re.compile(r"\*?(null|nil|e[-_]?list)\*?")


@dataclass
class Value:
    """A node. A "tag" is only its tag, and a "cut" stands for a part that is not shown."""

    kind: Literal["atom", "type", "matrix", "list", "tag", "cut"]
    text: str = ""
    tag: int = 0
    rows: list[tuple[str, "Value"]] = field(default_factory=list)
    """Features and values. A list's members have the feature "", and its tail has "|"."""
    colour: str = ""
    """Set on a marked node."""
    trail: str = ""
    """The colour of the feature that leads here, if it is on a marked path."""

    def walk(self) -> Iterator["Value"]:
        yield self
        for _, value in self.rows:
            yield from value.walk()

    def is_cut(self) -> bool:
        return any(value.kind == "cut" for value in self.walk())


class _TooLarge(Exception):
    pass


def view(
    graph: Graph,
    max_nodes: int = MAX_NODES,
    marks: Mapping[Path, str] | None = None,
    paths: Iterable[Path] | None = None,
    lists: bool = True,
) -> Value:
    """The structure, or only the given paths, as deep as `max_nodes` allows.

    Marked paths have a colour, and are shown at any depth.
    """

    def down_to(depth: int, is_strict: bool) -> Value:
        viewer = _Viewer(graph, depth, max_nodes, is_strict, lists)
        viewer.mark(marks or {})
        return viewer.value(graph.root, (None, ()), 0) if paths is None else viewer.chosen(paths)

    try:
        return down_to(MAX_DEPTH, True)
    except _TooLarge:
        best = down_to(1, False)
    for depth in range(2, MAX_DEPTH):
        try:
            best = down_to(depth, True)
        except _TooLarge:
            # Rather the beginning of the next level than next to nothing.
            return best if sum(1 for _ in best.walk()) > max_nodes / 8 else down_to(depth, False)
    return best


def addresses(graph: Graph, path: Path) -> list[Address]:
    """Where the root and each arc along a path are stored, as far as the path exists."""
    found: list[Address] = [(None, ())]
    term = graph.root
    for feature in path:
        ref, below = (term, ()) if isinstance(term, Ref) else found[-1]
        node = graph.value(term)
        if not isinstance(node, tuple) or feature not in node[SHAPE].index:
            break
        term = node[VALUES][node[SHAPE].index[feature]]
        found.append((ref, (*below, feature)))
    return found


def feature_name(feature: str) -> str:
    return feature.strip("*").upper() if feature in (NAME, SLASH, FIRST, REST) else feature


class _Viewer:
    def __init__(self, graph: Graph, depth: int, room: int, is_strict: bool, lists: bool) -> None:
        self.graph, self.depth, self.room = graph, depth, room
        self.is_strict, self.lists = is_strict, lists
        self.tags: dict[Ref, int] = {}
        self.spelt_out: set[Ref] = set()
        self.marks: dict[Address, str] = {}
        self.trails: dict[Address, str] = {}

    def mark(self, marks: Mapping[Path, str]) -> None:
        for path, colour in marks.items():
            along = addresses(self.graph, path)
            self.trails.update(dict.fromkeys(along, colour))
            end = self.graph.follow(path)
            if end is not None:
                self.marks[along[-1]] = colour
            if isinstance(end, Ref):
                self.marks[end, ()] = colour
            for ref, _ in along:
                self.trails[ref, ()] = colour

    def chosen(self, paths: Iterable[Path]) -> Value:
        found = [(path, term) for path in paths if (term := self.graph.follow(path)) is not None]
        rows = [(".".join(path), self.value(term, (None, path), 0)) for path, term in found]
        return Value("matrix", rows=rows)

    def value(self, term: Term, address: Address, depth: int) -> Value:
        self.room -= 1
        if self.room < 0 and self.is_strict:
            raise _TooLarge
        if not isinstance(term, Ref):
            value = self._content(term, address, depth)
        else:
            tag, content = self._tag(term), self.graph.value(term)
            if content is ANY or term in self.spelt_out:
                value = Value("tag")
            else:
                self.spelt_out.add(term)
                value = self._content(content, (term, ()), depth)
                if value.kind == "cut":
                    self.spelt_out.remove(term)
            value.tag, value.colour = tag, self.marks.get((term, ()), "")
        value.colour = self.marks.get(address, value.colour)
        value.trail = self.trails.get(address, "")
        return value

    def _tag(self, ref: Ref) -> int:
        return self.tags.setdefault(ref, len(self.tags) + 1)

    def _content(self, term: Term, address: Address, depth: int) -> Value:
        if form_of(term):
            return Value("atom", shortened(self._computed(term, 0), 120))
        features, sort = arcs(term), sort_of(term)
        if not features:
            return self._leaf(term)
        name = sort.name if isinstance(sort, Type) and sort.bits else ""
        if isinstance(features.get(NAME), str) and (NAME,) not in self._marked_below(address):
            name = str(features.pop(NAME))
        name = shortened(name)
        if not features:
            return Value("type", name)
        if depth >= (MAX_DEPTH if address in self.trails else self.depth):
            return Value("cut", name)
        if self._cell(term):
            label = "" if _PLAIN_CELL.fullmatch(name) else name
            return Value("list", label, rows=self._members(term, address, depth + 1))
        rows = []
        for feature, value in features.items():
            below = (address[0], (*address[1], feature))
            if self.room > 0 or self.is_strict or below in self.trails:
                rows.append((shortened(feature_name(feature)), self.value(value, below, depth + 1)))
        if len(rows) < len(features):
            rows.append((f"{len(features) - len(rows):,} more", Value("cut")))
        return Value("matrix", name, rows=rows)

    def _marked_below(self, address: Address) -> list[Path]:
        return [path[-1:] for ref, path in self.marks if (ref, path[:-1]) == address]

    def _leaf(self, term: Term) -> Value:
        sort = sort_of(term)
        if sort is STRUCTURE or sort is ANY:
            return Value("matrix") if sort is STRUCTURE else Value("atom", "?")
        if self._is_empty_list(term):
            return Value("list")
        if isinstance(sort, bool):
            return Value("atom", "+" if sort else "−")
        if isinstance(sort, Type):
            return Value("type" if sort.bits else "atom", shortened(sort.name))
        is_plain = isinstance(sort, str) and re.fullmatch(r"(?!-?\d+$)\w[\w+-]*", sort)
        return Value("atom", shortened(str(sort) if is_plain else write_sort(sort)))

    def _is_empty_list(self, term: Term) -> bool:
        is_null = isinstance(term, Type) and self.lists and _EMPTY_LIST.fullmatch(term.name)
        return term is Constant.EMPTY_LIST or bool(is_null)

    def _cell(self, term: Term) -> tuple[str, ...]:
        """The two features of a cell of a list, or () if the term is none."""
        features = term[SHAPE].features if isinstance(term, tuple) and self.lists else ()
        return features if features in _CELLS else ()

    def _members(self, term: Term, address: Address, depth: int) -> list[tuple[str, Value]]:
        rows: list[tuple[str, Value]] = []
        ref, path = address
        while (cell := self._cell(term)) and not (rows and (ref, path) in self.marks):
            if self.room <= 0 and not self.is_strict:
                return [*rows, ("|", Value("cut"))]
            first, term = arcs(term).values()
            rows.append(("", self.value(first, (ref, (*path, cell[0])), depth)))
            path = (*path, cell[1])
        if self._is_empty_list(term) and (ref, path) not in self.marks:
            return rows
        return [*rows, ("|", self.value(term, (ref, path), depth))]

    def _computed(self, term: Term, depth: int) -> str:
        """A tuple, set or lambda term. The variable with the tag 1 is written ?1."""
        if isinstance(term, Ref):
            return f"?{self._tag(term)}"
        if not isinstance(term, tuple):
            return "?" if term is ANY else write_sort(term)
        form = form_of(term)
        if form is None or depth > 10:
            return "[…]"
        return form.write([self._computed(each, depth + 1) for each in term[VALUES]])
