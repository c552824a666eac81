"""Which types have which features, and what every structure of a type must look like.

This is the totally well-typed logic of Carpenter (1992, chapter 6) with type constraints. Each
feature is introduced by one most general type. A type's constraint holds its features, its own
written constraints, and all that it inherits.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from itertools import combinations
from threading import RLock
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from unigram.base.errors import LimitError, Place, TypingError
from unigram.features.building import Builder
from unigram.features.computed import has_more_terms
from unigram.features.terms import Graph, Term, node_of
from unigram.features.types import ANY, Type

if TYPE_CHECKING:
    from unigram.features.hierarchy import TypeHierarchy

MAX_VALUES = 100_000
"""In the most general structure of one type. Each type may double that of another."""

Recipe: TypeAlias = Callable[[Builder], Term]
"""Builds a written constraint. It runs late, since it may need the constraints of other types.

A hierarchy is pickled as its declarations, so a recipe is no closure and holds no type.
"""


class _Feature(NamedTuple):
    owner: str | None
    name: str
    value: str | None
    place: Place | None


@dataclass
class Declarations:
    """What a signature says, gathered in any order before a hierarchy is made from it."""

    subtypes: dict[str, list[str]] = field(default_factory=dict)
    places: dict[tuple[str, str], Place | None] = field(default_factory=dict)
    features: list[_Feature] = field(default_factory=list)
    constraints: list[tuple[str, Recipe, Place | None]] = field(default_factory=list)
    string_type: str | None = None
    is_checked: bool = False
    """Whether the constraints are known to be consistent, so that they can wait until needed."""
    types_that_mention: Callable[[str], set[str]] | None = None
    """If a notation can tell who names a feature, a search need not build every constraint."""

    def add_type(self, name: str, subtypes: Iterable[tuple[str, Place | None]] = ()) -> None:
        known = self.subtypes.setdefault(name, [])
        for subtype, place in subtypes:
            if (name, subtype) not in self.places:
                known.append(subtype)
                self.places[name, subtype] = place

    def add_feature(
        self, owner: str | None, name: str, value: str | None, place: Place | None
    ) -> None:
        """Without an owner the feature is free: any structure may have it, and none must."""
        self.features.append(_Feature(owner, name, value, place))

    def include(self, other: "Declarations") -> None:
        for name, subtypes in other.subtypes.items():
            self.add_type(name, [(child, other.places[name, child]) for child in subtypes])
        self.features += other.features
        self.constraints += other.constraints


class Appropriateness:
    """The features and constraints of one hierarchy."""

    def __init__(self, hierarchy: "TypeHierarchy", declared: Declarations) -> None:
        self.hierarchy, self.declared = hierarchy, declared
        self.introducer: dict[str, Type] = {}
        self.value_type: dict[str, Type] = {}
        self._own: dict[Type, dict[str, Type]] = {}
        self._recipes: dict[Type, list[Recipe]] = {}
        self._places: dict[Type, Place | None] = {}
        self._constraints: dict[Type, Graph | None] = {}
        self._expanding: list[Type] = []
        self._lock = RLock()
        by_name: dict[str, list[_Feature]] = {}
        for feature in declared.features:
            by_name.setdefault(feature.name, []).append(feature)
        for declarations in by_name.values():
            self._introduce(declarations)
        for name, recipe, place in declared.constraints:
            sort = hierarchy._find(name, place)
            self._recipes.setdefault(sort, []).append(recipe)
            self._places[sort] = place

    def _introduce(self, declarations: list[_Feature]) -> None:
        find, name, last = self.hierarchy._find, declarations[0].name, declarations[-1].place
        values: dict[Type, Type] = {}
        for owner, _, value, place in declarations:
            sort, restriction = find(owner, place) if owner else ANY, ANY
            if value:
                restriction = find(value, place)
            if values.setdefault(sort, restriction) is not restriction:
                raise TypingError(f"{name} is declared twice, with different values", place)
            if owner:
                self._own.setdefault(sort, {})[name] = restriction
                self._places.setdefault(sort, place)
        highest = [a for a in values if not any(b is not a and b.subsumes(a) for b in values)]
        if len(highest) > 1:
            raise TypingError(
                f'{name} is introduced by both "{highest[0]}" and "{highest[1]}"',
                last,
                "declare it on a common supertype",
            )
        self.value_type[name] = values[highest[0]]
        if highest[0] is not ANY:
            self.introducer[name] = highest[0]

    @property
    def is_closed(self) -> bool:
        """Whether types introduce features, and none is free. Then there are no others."""
        return 0 < len(self.value_type) == len(self.introducer)

    def atomic_bits(self) -> int:
        """The types that serve as values, and that neither have features nor can get any."""
        featured = values = 0
        for sort in (*self._own, *self._recipes):
            featured |= sort.bits
        for feature in self.declared.features:
            if feature.value:
                values |= self.hierarchy[feature.value].bits
        return values & ~featured

    def features_of(self, sort: Type) -> list[str]:
        """The features that every structure of this type has."""
        return [name for name, owner in self.introducer.items() if owner.subsumes(sort)]

    def expand_all(self) -> None:
        """Work out every constraint now, so that a faulty one is found at once."""
        if self._own or self._recipes:
            for name in self.hierarchy:
                self.constraint(self.hierarchy[name])

    def constraint(self, sort: Type) -> Graph | None:
        """The most general structure of this type, or None if that is the bare type."""
        if sort not in self._constraints:
            # Another thread's unfinished expansion would look like a loop.
            with self._lock:
                self._refuse_loop(sort)
                self._expanding.append(sort)
                try:
                    self._constraints[sort] = self._expand(sort) if self._places else None
                finally:
                    self._expanding.pop()
        return self._constraints[sort]

    def _refuse_loop(self, sort: Type) -> None:
        if sort in self._expanding:
            loop = [*self._expanding[self._expanding.index(sort) :], sort]
            raise TypingError(
                f'every "{sort}" would contain another without end: '
                + " needs ".join(f'"{step}"' for step in loop),
                self._places.get(sort),
                "give the feature a supertype that does not have it, as lists do",
            )

    def _expand(self, sort: Type) -> Graph | None:
        hierarchy = self.hierarchy
        if sort._name:
            parents = [hierarchy[name] for name in hierarchy.parents[sort.name]]
        else:
            parents = hierarchy.supertypes(sort.bits)
        builder = Builder(hierarchy)
        own = self._own.get(sort, {})
        parts = [node_of(sort, {name: builder.typed(value) for name, value in own.items()})]
        parts += [builder.typed(parent) for parent in parents]
        place = self._places.get(sort) or next(
            (self.declared.places.get((parent._name, sort._name)) for parent in parents), None
        )
        builder.constraining = sort
        try:
            parts += [recipe(builder) for recipe in self._recipes.get(sort, ())]
        except (TypingError, LimitError) as error:
            raise type(error)(error.message, error.place or place, error.hint) from None
        try:
            graph = builder.finish(builder.conjoin(*parts))
        except TypingError as error:
            message = f'the constraints on "{sort}" contradict each other: {error.message}'
            hint = self._disagreement(sort, parents)
            raise TypingError(message, error.place or place, hint) from None
        if not self.declared.is_checked and has_more_terms([graph.root, *graph.shared], MAX_VALUES):
            raise LimitError(f'every "{sort}" would have more than {MAX_VALUES:,} values', place)
        return graph if isinstance(graph.value(graph.root), tuple) else None

    def _disagreement(self, sort: Type, parents: list[Type]) -> str:
        def clash(supertypes: Iterable[Type], recipes: Iterable[Recipe] = ()) -> bool:
            builder = Builder(self.hierarchy)
            parts = [node_of(sort, {}), *map(builder.typed, supertypes)]
            builder.constraining = sort
            try:
                builder.finish(builder.conjoin(*parts, *(recipe(builder) for recipe in recipes)))
            except TypingError:
                return True
            return False

        for a, b in combinations(parents, 2):
            if clash((a, b)):
                return f'its supertypes "{a}" and "{b}" disagree'
        recipes = self._recipes.get(sort, ())
        culprits = [] if clash((), recipes) else [p for p in parents if clash((p,), recipes)]
        return f'its own constraint disagrees with "{culprits[0]}"' if culprits else ""
