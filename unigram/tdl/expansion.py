"""From definitions to a hierarchy with constraints, and to well-formed structures."""

from collections.abc import Sequence
from functools import cached_property, partial
from typing import TypeAlias

from unigram.base.errors import NotationError, TypingError, suggestion
from unigram.features.appropriateness import Declarations
from unigram.features.building import Builder
from unigram.features.hierarchy import TypeHierarchy
from unigram.features.terms import Graph, Term, arcs, node_of, sequence, sort_of
from unigram.features.types import ANY, Sort, Type, unify_sorts
from unigram.features.unification import freeze, is_cyclic
from unigram.tdl.reading import (
    FEATURES,
    REGEX,
    ROLE,
    STRING,
    TAG,
    TYPE,
    Conjunction,
    Definition,
    regular_expressions,
)
from unigram.tdl.settings import TYPES

_USUAL_NAMES = {
    "top": ("*top*", "top"),
    "string": ("string", "*string*"),
    "list": ("*list*", "list"),
    "cons": ("*ne-list*", "*cons*", "cons", "ne-list"),
    "null": ("*null*", "null", "e-list"),
    "diff-list": ("*diff-list*", "*dlist*", "diff-list"),
}
Introduction: TypeAlias = tuple[int, str]
"""The number of a type's definition, and a feature that it introduces."""


class Expander:
    """The types of one grammar.

    Given the `introductions` of an earlier one with the same types, it takes them to be checked,
    and works constraints out only when they are needed.
    """

    def __init__(
        self,
        definitions: Sequence[Definition],
        names: dict[str, str],
        introductions: list[Introduction] | None = None,
    ) -> None:
        is_checked = introductions is not None
        types = _current([each for each in definitions if each.kind == TYPES])
        defined = {each.name for each in types}
        # Old grammars leave the name to the LKB, whose own is "top".
        is_old = "top" not in defined and any([TYPE, "top"] in each.body for each in types)
        self._top = names.get("top", "top" if is_old else "*top*")
        roles = {
            role: next((n for n in (names.get(role), *usual) if n in defined), self._top)
            for role, usual in _USUAL_NAMES.items()
        }
        self._terms, self.roles = _TermBuilder(self._top, roles), roles
        self.type_definitions = types
        declared = Declarations(is_checked=is_checked)
        declared.types_that_mention = partial(_that_mention, types)
        declared.add_type(self._top)
        for definition in types:
            self._declare(definition, defined, declared)
        self.introductions = introductions or _introductions(types, declared)
        for number, feature in self.introductions:
            declared.add_feature(types[number].name, feature, None, types[number].place)
        if roles["string"] == self._top:
            declared.add_type(self._top, [("string", None)])
            roles["string"] = "string"
        declared.string_type = roles["string"]
        self.hierarchy = TypeHierarchy(declared)
        for definition in () if is_checked else types:
            # A cycle that no tag of the type closes is found in its instances.
            if _has_tag(definition.body):
                constraint = self.hierarchy.constraint(self.hierarchy[definition.name])
                _refuse_cycle(constraint, definition)

    @cached_property
    def types_with_expressions(self) -> list[Definition]:
        return [each for each in self.type_definitions if any(regular_expressions(each.body))]

    def _declare(self, definition: Definition, defined: set[str], declared: Declarations) -> None:
        name, place = definition.name, definition.place
        if not definition.is_addendum and all(kind != TYPE for kind, _ in definition.body):
            raise TypingError(f'"{name}" has no supertype', place)
        built_in = (self._top, "*top*", "string")
        for kind, value in definition.body:
            if kind == TYPE and value not in defined and value not in built_in:
                message = f'"{name}" has the unknown supertype "{value}"'
                raise TypingError(message, place, suggestion(value, defined))
            if kind == TYPE and name != self._top:
                declared.add_type(self._top if value == "*top*" else value, [(name, place)])
        constraint = [term for term in definition.body if term[0] != TYPE]
        if constraint:
            declared.constraints.append((name, partial(self._terms.constraint, constraint), place))

    def instance(self, definition: Definition) -> Graph:
        """The instance with all that its types demand."""
        builder = Builder(self.hierarchy)
        try:
            graph = builder.finish(self._terms.build(definition.body, builder))
        except TypingError as error:
            if error.place:
                raise
            message = f'"{definition.name}" is not well-formed: {error.message}'
            raise TypingError(message, definition.place, error.hint) from None
        _refuse_cycle(graph, definition)
        return graph

    def sign(self, definition: Definition, deleted: Sequence[str]) -> Graph:
        """The instance without the features that hold its daughters."""
        graph = self.instance(definition)
        require_sign(graph.value(graph.root), "the instance", definition)
        if not isinstance(graph.value(graph.root), tuple):
            return graph
        return freeze(without_daughters(graph, deleted), graph.bindings())


def without_daughters(graph: Graph, deleted: Sequence[str]) -> Term:
    top = graph.value(graph.root)
    sort = sort_of(top)
    assert isinstance(sort, Type)
    return node_of(sort, {f: v for f, v in arcs(top).items() if f not in deleted})


def default_value(types: TypeHierarchy, feature: str) -> Sort | None:
    """The type that a feature's value has in any case."""
    owner = types.appropriateness.introducer.get(feature)
    if owner and (constraint := types.constraint(owner)):
        return sort_of(constraint.value(arcs(constraint.value(constraint.root))[feature]))
    return None


def require_sign(value: Term, role: str, definition: Definition) -> None:
    if isinstance(value, str):
        raise NotationError(f'{role} "{definition.name}" is a string, not a sign', definition.place)


class _TermBuilder:
    """Makes terms of conjunctions. `roles` has the grammar's name for each of the usual types."""

    def __init__(self, top: str, roles: dict[str, str]) -> None:
        self._top, self._roles = top, roles

    def constraint(self, body: Conjunction, builder: Builder) -> Term:
        builder.variables = {}
        return self.build(body, builder, builder.constraining)

    def _role(self, role: str) -> str:
        """The other types of lists can be inferred from their features."""
        if role == "null" and self._roles[role] == self._top:
            hint = "define *null*, or name the type in null-type or *empty-list-type*"
            raise TypingError("there is no type for the empty list", hint=hint)
        return self._roles[role]

    def build(self, body: Conjunction, builder: Builder, own: Type | None = None) -> Term:
        """`own` is the type whose constraint this is, and which must not be applied to it."""
        hierarchy = builder.hierarchy
        assert hierarchy is not None
        sort: Sort = own or ANY
        features: dict[str, Conjunction] = {}
        tags: list[Term] = []
        for kind, value in body:
            if kind == FEATURES:
                for feature, inner in value:
                    features.setdefault(feature, []).extend(inner)
            elif kind == TAG:
                tags.append(builder.variable(value))
            elif kind == STRING:
                sort = _both(sort, value)
            elif kind == REGEX:
                sort = _both(sort, hierarchy[self._roles["string"]])
            elif (name := self._role(value) if kind == ROLE else value) not in (self._top, "*top*"):
                sort = _both(sort, hierarchy[name])
        introducer = hierarchy.appropriateness.introducer
        for feature in features:
            if feature not in introducer:
                hint = suggestion(feature, introducer) or "no type has it at its top level"
                raise TypingError(f'unknown feature "{feature}"', hint=hint)
            narrower = unify_sorts(sort, introducer[feature])
            if not isinstance(narrower, Type) or (own and narrower is not own):
                raise TypingError(
                    f'{feature} is a feature of "{introducer[feature]}", not of "{sort}"'
                )
            sort = narrower
        term: Term = sort
        if isinstance(sort, Type) and features:
            term = node_of(sort, {f: self.build(inner, builder) for f, inner in features.items()})
        return builder.conjoin(*tags, term, ANY if own else builder.typed(sort))


def _has_tag(body: Conjunction) -> bool:
    return any(
        kind == TAG or (kind == FEATURES and any(_has_tag(inner) for _, inner in value))
        for kind, value in body
    )


def _that_mention(types: Sequence[Definition], feature: str) -> set[str]:
    def mentions(body: Conjunction) -> bool:
        pairs = (pair for kind, value in body if kind == FEATURES for pair in value)
        return any(name == feature or mentions(inner) for name, inner in pairs)

    return {each.name for each in types if mentions(each.body)}


def _refuse_cycle(graph: Graph | None, definition: Definition) -> None:
    if graph and graph.shared and is_cyclic(sequence([graph.root]), graph.bindings()):
        message = f'a value in "{definition.name}" contains itself'
        raise TypingError(message, definition.place, "a tag cannot stand inside its own value")


def _both(a: Sort, b: Sort) -> Sort:
    sort = unify_sorts(a, b)
    if sort is None:
        raise TypingError(f'"{a}" and "{b}" have no common subtype')
    return sort


def _current(types: Sequence[Definition]) -> list[Definition]:
    """As in the LKB, a later definition replaces an earlier one. Addenda stay."""
    latest = {each.name: each for each in types if not each.is_addendum}
    for definition in types:
        if definition.name not in latest:
            message = f'there is no type "{definition.name}" to add to'
            raise TypingError(message, definition.place, suggestion(definition.name, latest))
    return [each for each in types if each.is_addendum or latest[each.name] is each]


def _introductions(types: Sequence[Definition], declared: Declarations) -> list[Introduction]:
    """A feature belongs to the most general type that has it at its top level."""
    order = TypeHierarchy(Declarations(declared.subtypes, declared.places))
    highest: dict[str, list[Definition]] = {}
    for definition in types:
        sort = order[definition.name]
        for feature in {
            pair[0] for kind, value in definition.body if kind == FEATURES for pair in value
        }:
            known = highest.setdefault(feature, [])
            if not any(order[other.name].subsumes(sort) for other in known):
                known[:] = [other for other in known if not sort.subsumes(order[other.name])]
                known.append(definition)
    numbers = {id(definition): number for number, definition in enumerate(types)}
    return [
        (numbers[id(each)], feature) for feature in sorted(highest) for each in highest[feature]
    ]
