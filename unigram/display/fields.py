"""The topological fields of a tree, as the `%field` lines of its grammar assign them."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from unigram.parsing import Tree, Word


@dataclass
class Field:
    """The words from `start` to before `end`, with the fields of the clauses among them."""

    name: str
    rank: int
    """The place of the name among the grammar's fields, which are declared from left to right."""
    start: int
    end: int
    inner: list["Field"] = field(default_factory=list)


def topological_fields(tree: Tree) -> list[Field]:
    """The outermost fields from left to right. A field without words is left out."""
    if not tree.grammar.field_names:
        return []
    order = list(dict.fromkeys(tree.grammar.field_names.values()))
    whole, position = Field("", 0, 0, 0), 0
    stack: list[tuple[Tree | None, Tree | Word, list[Field]]] = [(None, tree, [whole])]
    while stack:
        mother, node, around = stack.pop()
        for name in _names(mother, node) if mother else ():
            last = next(reversed(around[-1].inner), None)
            if last is None or (last.name, last.end) != (name, position):
                around[-1].inner.append(last := Field(name, order.index(name), position, position))
            around = [*around, last]
        if isinstance(node, Tree):
            stack += [(node, each, around) for each in reversed(node.daughters)]
        else:
            position += 1
            for each in around:
                each.end = position
    return whole.inner


def _names(mother: Tree, daughter: Tree | Word) -> Iterator[str]:
    """The field that the daughter has under this mother, and then the one that it has anywhere."""
    declared, types = mother.grammar.field_names, mother.grammar.types
    if isinstance(daughter, Word):
        labels = [f"'{daughter.spelling}'", f"'{daughter.spelling.lower()}'"]
    elif not daughter.words():
        return
    else:
        labels = [daughter.label]
        for label in labels:
            labels += types.parents.get(label, ()) if types else ()
    for prefix in (f"{mother.label}/", ""):
        if key := next((prefix + each for each in labels if prefix + each in declared), None):
            yield declared[key]


def rows_of(fields: list[Field]) -> Iterator[list[Field]]:
    """These fields, then all those directly within them, and so on."""
    while fields:
        yield fields
        fields = [inner for each in fields for inner in each.inner]
