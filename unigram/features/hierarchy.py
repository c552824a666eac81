"""Type hierarchies with multiple inheritance, and the features that their types may have."""

import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from functools import cached_property, reduce
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from operator import and_
from typing import TYPE_CHECKING, Any, Self
from weakref import WeakValueDictionary

from unigram.base.drawable import Drawable
from unigram.base.errors import InputError, LimitError, Place, TypingError, suggestion
from unigram.base.limiting import refuse_deep_nesting
from unigram.features.appropriateness import Appropriateness, Declarations
from unigram.features.origins import TypeDefinitions
from unigram.features.terms import Graph
from unigram.features.types import Sort, Type

if TYPE_CHECKING:
    import networkx

MAX_TYPES = 50_000
"""Declared, and again synthesised. The codes take memory with the square of this number."""

_pickled: "WeakValueDictionary[bytes, TypeHierarchy]" = WeakValueDictionary()
"""The hierarchies that this process has sent or received, by their identities."""


class TypeHierarchy(Drawable):
    """A set of types, ordered by subsumption.

    `subtypes` maps each type to its immediate subtypes; a networkx graph has an edge from each
    type to them. Where two types have several most general common subtypes, one type between is
    synthesised. `features` maps a type to the features that it introduces or narrows, each with
    the type of its value (None for any value).

    >>> agr = TypeHierarchy({"agr": ["1", "sg"], "1": ["1sg", "1pl"], "sg": ["1sg", "3sg"]})
    >>> agr.unify("1", "sg")
    Type('1sg')
    >>> agr.generalize("1sg", "3sg")
    Type('sg')
    """

    @refuse_deep_nesting
    def __init__(
        self,
        subtypes: "Mapping[str, Iterable[str]] | networkx.DiGraph[Any] | Declarations",
        *,
        features: Mapping[str, Mapping[str, str | None]] | None = None,
    ) -> None:
        declared = subtypes if isinstance(subtypes, Declarations) else _declare(subtypes, features)
        self._identity = os.urandom(16)
        self.parents: dict[str, list[str]] = {}
        for name, children in declared.subtypes.items():
            self.parents.setdefault(name, [])
            for child in children:
                self.parents.setdefault(child, []).append(name)
        self._by_bits: dict[int, Type] = {}
        self.by_name: dict[str, Type] = {}
        self._atomic_bits = 0
        self._encode(declared)
        self._string_bits = self[declared.string_type].bits if declared.string_type else -1
        self.appropriateness = Appropriateness(self, declared)
        self.constraint: Callable[[Type], Graph | None] = self.appropriateness.constraint
        self._atomic_bits = self.appropriateness.atomic_bits()
        for sort in self._by_bits.values():
            self._classify(sort)
        if not declared.is_checked:
            self.appropriateness.expand_all()

    def _encode(self, declared: Declarations) -> None:
        if len(self.parents) > MAX_TYPES:
            raise LimitError(f"the hierarchy has more than {MAX_TYPES:,} types")
        bits = {name: 1 << number for number, name in enumerate(self.parents)}
        try:
            for name in TopologicalSorter(declared.subtypes).static_order():
                for parent in self.parents[name]:
                    bits[parent] |= bits[name]
        except CycleError as error:
            cycle = error.args[1][::-1]
            places = [declared.places.get(link) for link in pairwise(cycle)]
            last = max(filter(None, places), default=None)
            message = f"a type cannot be its own subtype: {' > '.join(cycle)}"
            raise TypingError(message, last) from None
        for name, code in bits.items():
            self.by_name[name] = self._by_bits[code] = Type(name, self, code)

    def __getitem__(self, name: str) -> Type:
        return self._find(str(name), None)

    def __contains__(self, name: object) -> bool:
        return name in self.by_name

    def __iter__(self) -> Iterator[str]:
        return iter(self.by_name)

    def __len__(self) -> int:
        return len(self.by_name)

    def _ipython_key_completions_(self) -> list[str]:
        return list(self.by_name)

    def __reduce__(self) -> tuple[Any, ...]:
        _pickled[self._identity] = self
        return _unpickle, (self._identity, self.appropriateness.declared)

    def __copy__(self) -> Self:
        return self

    def __deepcopy__(self, memo: object) -> Self:
        return self

    def __repr__(self) -> str:
        roots = [name for name, parents in self.parents.items() if not parents]
        return f"<TypeHierarchy of {len(self)} types under {', '.join(roots) or 'nothing'}>"

    def unify(self, a: str | Type, b: str | Type) -> Type | None:
        """The most general type that both subsume, or None."""
        return self._coerce(a).unify(self._coerce(b))

    def subsumes(self, general: str | Type, specific: str | Type) -> bool:
        """Whether `specific` is `general` or lies below it."""
        return self._coerce(general).subsumes(self._coerce(specific))

    def generalize(self, a: str | Type, b: str | Type) -> Type | None:
        """The most specific type that subsumes both, or None."""
        return self._coerce(a).generalize(self._coerce(b))

    def synthesized(self) -> list[Type]:
        """The common subtypes that were missing. Each is named after its supertypes: `a&b`."""
        branching = [sort.bits for sort in self.by_name.values() if sort.bits.bit_count() > 2]
        known = {0, *(sort.bits for sort in self.by_name.values())}
        found, agenda = [], list(branching)
        for code in agenda:
            for common in dict.fromkeys(code & other for other in branching):
                if common not in known:
                    known.add(common)
                    agenda.append(common)
                    found.append(self.type_of(common))
            if len(found) > MAX_TYPES:
                raise LimitError(f"more than {MAX_TYPES:,} common subtypes are missing")
        return found

    def to_networkx(self) -> "networkx.DiGraph[str]":
        """The declared types, with an edge from each to its immediate subtypes."""
        import networkx

        graph: networkx.DiGraph[str] = networkx.DiGraph()
        graph.add_nodes_from(self.by_name)
        graph.add_edges_from((p, name) for name, parents in self.parents.items() for p in parents)
        return graph

    def _coerce(self, sort: str | Type) -> Type:
        return sort if isinstance(sort, Type) else self[sort]

    def _find(self, name: str, place: Place | None) -> Type:
        if name not in self.by_name:
            raise TypingError(f'unknown type "{name}"', place, suggestion(name, self.by_name))
        return self.by_name[name]

    def type_of(self, bits: int) -> Type:
        sort = self._by_bits.get(bits)
        if sort is None:
            sort = self._by_bits.setdefault(bits, self._classify(Type("", self, bits)))
        return sort

    def _classify(self, sort: Type) -> Type:
        sort._atomic = not sort.bits & ~self._atomic_bits
        sort._takes_strings = sort.bits & self._string_bits == self._string_bits
        sort.is_final = sort._atomic and sort.bits.bit_count() == 1 and not sort._takes_strings
        return sort

    def supertypes(self, bits: int) -> list[Type]:
        """The most specific declared types that subsume all of `bits`."""
        above = [sort for sort in self.by_name.values() if sort.bits & bits == bits]
        higher = {parent for sort in above for parent in self.parents[sort._name]}
        return [sort for sort in above if sort._name not in higher]

    def at_or_above(self, sort: Type) -> list[Type]:
        """The declared types that subsume this one, the most specific first."""
        found = [sort] if sort._name else self.supertypes(sort.bits)
        seen = set(found)
        for each in found:
            new = [self.by_name[name] for name in self.parents[each._name]]
            found += [parent for parent in new if parent not in seen]
            seen.update(new)
        return sorted(found, key=lambda each: each.bits.bit_count())

    @cached_property
    def definitions(self) -> TypeDefinitions:
        return TypeDefinitions(self)

    def subtypes(self, bits: int) -> list[Type]:
        """The declared types within `bits`."""
        return [sort for sort in self.by_name.values() if sort.bits & bits == sort.bits]

    def _above(self, bits: int) -> Type | None:
        supertypes = self.supertypes(bits)
        return self.type_of(reduce(and_, (s.bits for s in supertypes))) if supertypes else None

    def _spell(self, bits: int) -> list[tuple[Sort, ...]]:
        above = self._above(bits)
        if above is not None and above.bits == bits:
            return [tuple(self.supertypes(bits))]
        within = {sort._name: sort for sort in self.subtypes(bits)}
        return [(s,) for name, s in within.items() if within.keys().isdisjoint(self.parents[name])]

    def _complement(self, sort: Type) -> Type:
        """The types that share a root with `sort` and do not unify with it."""
        family = 0
        for name, parents in self.parents.items():
            if not parents and self.by_name[name].bits & sort.bits:
                family |= self.by_name[name].bits
        bits = 0
        for other in self.subtypes(family):
            if not other.bits & sort.bits:
                bits |= other.bits
        if not bits:
            hint = "a negation leaves the other types below the same most general type"
            raise TypingError(f'nothing is left when "{sort}" is ruled out', hint=hint)
        return self.type_of(bits)


def checked_hierarchy(types: object) -> TypeHierarchy | None:
    """The argument `types` of a public function."""
    if types is not None and not isinstance(types, TypeHierarchy):
        hint = "make one with unigram.TypeHierarchy({...})"
        raise InputError(f"types must be a TypeHierarchy, not {type(types).__name__}", hint=hint)
    return types


def _unpickle(identity: bytes, declared: Declarations) -> TypeHierarchy:
    """A process has each hierarchy once, so what comes back from another unifies with what left."""
    hierarchy = _pickled.get(identity)
    if hierarchy is None:
        hierarchy = TypeHierarchy(replace(declared, is_checked=True))
        hierarchy._identity = identity
    return _pickled.setdefault(identity, hierarchy)


def _declare(
    subtypes: object, features: Mapping[str, Mapping[str, str | None]] | None
) -> Declarations:
    if hasattr(subtypes, "is_directed"):
        if not subtypes.is_directed():
            raise TypingError("the graph must be directed, from each type to its subtypes")
        subtypes = {name: list(below) for name, below in getattr(subtypes, "succ", {}).items()}
    if not isinstance(subtypes, Mapping):
        raise TypingError(
            "a hierarchy is made from a dict of subtypes or a networkx.DiGraph, "
            f"not from {type(subtypes).__name__}",
            hint="unigram.loads_types() reads %type lines and ALE signatures",
        )
    declared = Declarations()
    for name, children in subtypes.items():
        is_nested = isinstance(children, dict) and any(children.values())
        if is_nested or isinstance(children, str) or not isinstance(children, Iterable):
            raise TypingError(f'the subtypes of "{name}" must be a list, not {children!r}')
        declared.add_type(str(name), [(str(child), None) for child in children])
    features = features or {}
    if not isinstance(features, Mapping) or not all(
        isinstance(introduced, Mapping) for introduced in features.values()
    ):
        hint = 'write features={"noun": {"CASE": "case"}}'
        raise TypingError("each type's features must be a dict of their value types", hint=hint)
    for name, introduced in features.items():
        for feature, value in introduced.items():
            declared.add_feature(
                str(name), str(feature), None if value is None else str(value), None
            )
    return declared
