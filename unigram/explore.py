"""Pictures with options, and ways to explore hierarchies and unification.

A `Picture` shows itself in a notebook and in a terminal, and has `to_svg()`, `to_text()`,
`to_latex()` and `to_dot()`.
"""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeVar, cast

from unigram.base.errors import InputError, expect, suggestion, whole_number
from unigram.base.limiting import refuse_deep_nesting
from unigram.display import drawing
from unigram.display.drawing import Direction, Matrix, Picture
from unigram.features.hierarchy import TypeHierarchy
from unigram.features.structure import FeatureStructure
from unigram.features.types import Type
from unigram.fst import FST
from unigram.grammar import Grammar
from unigram.parser import Parser
from unigram.parsing import Tree

__all__ = [
    "Picture",
    "ancestors",
    "automaton",
    "chart",
    "constraint",
    "descendants",
    "features",
    "fields",
    "graph",
    "hierarchy",
    "matrix",
    "picker",
    "search",
    "steps",
    "tree",
    "unification",
    "unification_table",
]

_Kind = TypeVar("_Kind")
_SOURCES: dict[type, str] = {
    FeatureStructure: "make one with unigram.avm(), or take tree.features",
    Type: 'take one from a hierarchy: types["nom"]',
    TypeHierarchy: "make one with unigram.TypeHierarchy(), or take grammar.types",
    Tree: "take one from a forest: forest[0]",
}


def matrix(structure: FeatureStructure, *, max_nodes: int = drawing.MAX_NODES) -> Picture:
    """A structure as an attribute-value matrix, as deep as `max_nodes` allows."""
    return Matrix(_a(FeatureStructure, structure).graph, whole_number("max_nodes", max_nodes))


def graph(structure: FeatureStructure, *, max_nodes: int = drawing.MAX_GRAPH_NODES) -> Picture:
    """A structure as a graph, in which a shared value is one node that several arcs reach."""
    return drawing.structure_graph(
        _a(FeatureStructure, structure).graph, whole_number("max_nodes", max_nodes)
    )


def tree(tree: Tree, features: bool | str | Iterable[str] | None = None) -> Picture:
    """A tree with its features unfolded.

    These are the ones that the grammar's `%show` line names, or else all (True), none (False), or
    those at paths such as "AGR.NUM".
    """
    _a(Tree, tree)
    if features is None or isinstance(features, bool):
        return drawing.reading_picture(tree, features)
    paths = [_a(str, path) for path in _several(features)]
    structures = [node.features for node in tree.subtrees()]
    for path in paths:
        if not any(path in structure for structure in structures):
            known = {feature for structure in structures for feature in structure}
            hint = suggestion(path, sorted(known))
            raise InputError(f'no node of the tree has "{path}"', hint=hint)
    return drawing.reading_picture(tree, paths)


def fields(tree: Tree) -> Picture:
    """A table of a tree's topological fields, with a row for each clause."""
    if not _a(Tree, tree).grammar.field_names:
        hint = "declare one with a line such as %field Vorfeld S/NP"
        raise InputError("the tree's grammar has no topological fields", hint=hint)
    return drawing.field_table(tree)


@refuse_deep_nesting
def chart(
    grammar: Grammar | Parser, sentence: str | Sequence[str], *, features: bool = False
) -> Picture:
    """Every category that the grammar finds over each span, also if the sentence has no parse."""
    parser = grammar if isinstance(grammar, Parser) else Parser(grammar)
    return drawing.chart_picture(parser, sentence, features)


def automaton(machine: FST, *, max_states: int = drawing.MAX_STATES) -> Picture:
    """The state diagram, or up to `max_states` states near the start; fewer if arcs are dense."""
    return drawing.automaton_diagram(
        _a(FST, machine).network.transducer, whole_number("max_states", max_states)
    )


def hierarchy(
    types: TypeHierarchy,
    around: str | Type | Iterable[str | Type] = (),
    *,
    direction: Direction | None = None,
    max_types: int | None = None,
) -> Picture:
    """A hierarchy, or the types `around` with their nearest ancestors and descendants.

    `direction` leads from general to specific: "down" as in DELPH-IN, "up" as in Carpenter, or
    "right". Without it, a hierarchy runs down unless that would be too wide.
    """
    room = None if max_types is None else whole_number("max_types", max_types)
    return drawing.hierarchy_diagram(types, _types(types, around), _direction(direction), room)


def search(
    types: TypeHierarchy,
    name: str = "",
    *,
    feature: str | None = None,
    max_types: int = drawing.MAX_ROWS,
) -> drawing.FoundTypes:
    """The types whose name has this text in it, or fits a pattern such as "v_*_le".

    With a `feature`, or the end of a path such as "HEAD.CASE", only those whose own definitions
    mention it. The result is a list of all these types, and a table of the first `max_types`.
    """
    feature = None if feature is None else _a(str, feature)
    room = whole_number("max_types", max_types)
    return drawing.search_table(_a(TypeHierarchy, types), _a(str, name), feature, room)


@refuse_deep_nesting
def constraint(type: Type, path: str = "", *, max_rows: int = drawing.MAX_PARTS) -> Picture:
    """All that holds of a type, or at a path in it, with the definition that each part is from.

    Of a large constraint, the parts near the top are shown, and mere defaults last.
    """
    if not _a(Type, type).bits:
        raise InputError(f'"{type}" is no type of a hierarchy', hint=_SOURCES[Type])
    return drawing.constraint_table(type, _a(str, path), whole_number("max_rows", max_rows))


def ancestors(type: Type) -> list[Type]:
    """The declared types above a type, the most specific first."""
    return drawing.ancestors(_a(Type, type))


def descendants(type: Type) -> list[Type]:
    """The declared types below a type, the most general first."""
    return drawing.descendants(_a(Type, type))


def features(type: Type) -> Picture:
    """A type's features and values, with the types that introduce and narrow each."""
    return drawing.feature_table(_a(Type, type))


def unification_table(types: TypeHierarchy, among: Iterable[str | Type] | None = None) -> Picture:
    """The unifier of each pair of types, or of each pair `among` some."""
    return drawing.unification_table(_types(types, types if among is None else among))


@refuse_deep_nesting
def unification(
    a: FeatureStructure | Type,
    b: FeatureStructure | Type,
    *,
    direction: Direction | None = None,
) -> Picture:
    """Two structures with their unifier, or with their clashing paths marked.

    Two types are shown in their hierarchy, which runs in `direction`. If they do not unify, the
    picture says where they part, and which of their constraints clash.
    """
    if isinstance(a, Type) and a.hierarchy is not None:
        first, second = _types(a.hierarchy, [a, b])
        return drawing.unifier_diagram(first, second, _direction(direction))
    return drawing.unification_picture(_a(FeatureStructure, a), _a(FeatureStructure, b))


@refuse_deep_nesting
def steps(a: FeatureStructure, b: FeatureStructure) -> Picture:
    """A unification step by step: `a` takes in the values and reentrancies of `b` one by one."""
    return drawing.steps_picture(_a(FeatureStructure, a), _a(FeatureStructure, b))


def picker(
    choices: TypeHierarchy | Mapping[str, FeatureStructure] | Iterable[FeatureStructure],
) -> Any:
    """A widget: pick two types or structures, and watch the result. It needs ipywidgets."""
    if isinstance(choices, TypeHierarchy) and len(choices):
        views = {
            "general at the top": lambda a, b: unification(a, b),
            "general at the bottom": lambda a, b: unification(a, b, direction="up"),
        }
        return drawing.two_menus({name: choices[name] for name in choices}, views)
    named = choices if isinstance(choices, Mapping) else {repr(s): s for s in _several(choices)}
    structures = {str(name): _a(FeatureStructure, each) for name, each in named.items()}
    if not structures:
        raise InputError("there is nothing to pick from")
    return drawing.two_menus(structures, {"result": unification, "step by step": steps})


def _a(kind: type[_Kind], thing: object) -> _Kind:
    expect(thing, kind, f"a {kind.__name__}", _SOURCES.get(kind, ""))
    return cast(_Kind, thing)


def _several(things: object) -> list[Any]:
    is_one = isinstance(things, str | FeatureStructure)
    return list(things) if isinstance(things, Iterable) and not is_one else [things]


def _types(types: TypeHierarchy, names: object) -> list[Type]:
    _a(TypeHierarchy, types)
    found = [types[str(n)] if isinstance(n, str | int) else _a(Type, n) for n in _several(names)]
    for sort in found:
        if sort.hierarchy is not types:
            raise InputError(f'the type "{sort}" belongs to another hierarchy')
    return found


def _direction(direction: Direction | None) -> Direction | None:
    if direction not in (None, "down", "up", "right"):
        raise InputError(f'direction must be "down", "up" or "right", not {direction!r}')
    return direction
