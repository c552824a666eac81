"""Graphs as rows of plain data, for the cache."""

from typing import Any

from unigram.features.hierarchy import TypeHierarchy
from unigram.features.terms import NO_FEATURES, Graph, Ref, Shape, Term, numbered_ref
from unigram.features.types import ANY, CONS, NAMED, SEQUENCE, STRUCTURE, Constant, Type

_BUILT_IN: dict[str, Any] = {
    each.name: each for each in (ANY, STRUCTURE, NAMED, CONS, SEQUENCE, *Constant)
}


class Packer:
    """Numbers terms, each after its parts. Equal terms of all graphs get one number."""

    def __init__(self) -> None:
        self.rows: list[list[Any]] = []
        self._numbers: dict[object, int] = {}

    def graph(self, graph: Graph) -> list[int]:
        return [self._term(term) for term in (graph.root, *graph.shared)]

    def _term(self, term: Term) -> int:
        row: tuple[Any, ...]
        if isinstance(term, tuple):
            sort, shape, values, open_positions = term
            features = self._number(("shape", *shape.features))
            row = (
                "node",
                self._term(sort),
                features,
                tuple(map(self._term, values)),
                open_positions,
            )
        elif isinstance(term, Ref):
            row = ("ref", term.number)
        elif isinstance(term, Type) and term.bits:
            row = ("type", term)
        elif isinstance(term, Type | Constant):
            row = ("built-in", term.name)
        else:
            row = ("symbol", term)
        return self._number(row)

    def _number(self, row: tuple[Any, ...]) -> int:
        number = self._numbers.setdefault(row, len(self.rows))
        if number == len(self.rows):
            self.rows.append(["type", f"{row[1].bits:x}"] if row[0] == "type" else list(row))
        return number


def unpack(rows: list[list[Any]], hierarchy: TypeHierarchy) -> list[Any]:
    """The term for each of a packer's rows."""
    terms: list[Any] = []
    at = terms.__getitem__
    for row in rows:
        kind = row[0]
        if kind == "node":
            terms.append((at(row[1]), at(row[2]), tuple(map(at, row[3])), tuple(row[4])))
        elif kind == "shape":
            terms.append(Shape.of(tuple(row[1:])) if row[1:] else NO_FEATURES)
        elif kind == "ref":
            terms.append(numbered_ref(row[1]))
        elif kind == "type":
            terms.append(hierarchy.type_of(int(row[1], 16)))
        else:
            terms.append(_BUILT_IN[row[1]] if kind == "built-in" else row[1])
    return terms


def graph_of(numbers: list[int], terms: list[Any]) -> Graph:
    return Graph(terms[numbers[0]], tuple([terms[number] for number in numbers[1:]]))
