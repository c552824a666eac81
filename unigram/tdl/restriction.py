"""Packing under a restrictor (Shieber 1985): the chart gets small and general rules."""

from collections.abc import Callable, Sequence
from functools import lru_cache

from unigram.features.hierarchy import TypeHierarchy
from unigram.features.terms import (
    SHAPE,
    SORT,
    VALUES,
    Graph,
    Shape,
    Term,
    make_node,
    sequence,
)
from unigram.features.types import Sort, Type
from unigram.features.unification import freeze
from unigram.parsing import Edge, Tables, Unpacking
from unigram.tdl.expansion import default_value
from unigram.tdl.maxent import RankingModel
from unigram.tdl.settings import Settings
from unigram.tdl.unpacking import unpack

# By DELPH-IN's conventions, these record what a sign was made from or what it means. They seldom
# rule anything out, and with them no two signs would pack.
_HISTORY = (
    "ARGS APPEND AND OR NOT RELS HCONS ICONS C-CONT LKEYS LTOP ICONS-KEY CLAUSE-KEY CFROM CTO"
)
_SPELLING = {"FIRST", "REST", "LIST", "LAST", "FORM", "FROM", "TO"}
_SIBLINGS_OF_DEPENDENCIES = ("KEYREL", "ALTKEYREL", "ALT2KEYREL")


def restricted_features(settings: Settings, types: TypeHierarchy) -> frozenset[str]:
    """The grammar's own restrictor, and all that differs from word to word or place to place."""
    features = {*settings.restrictor, *_HISTORY.split()}
    if not _beside_the_spelling(settings.orth_path[0], types):
        features.add(settings.orth_path[0])
    for role in ("tokens", "last-token", "form", "id", "from", "to"):
        features.update(settings.paths.get(role, ())[:1])
    if needed := features & {feature for path in settings.chart_dependencies for feature in path}:
        features = features - needed | set(_SIBLINGS_OF_DEPENDENCIES)
    return frozenset(features)


def _beside_the_spelling(orth: str, types: TypeHierarchy) -> set[str]:
    """What else the spelling's own type holds, such as brackets that wait to be closed."""
    sort, introducer = default_value(types, orth), types.appropriateness.introducer
    if (
        not isinstance(sort, Type)
        or sort not in introducer.values()
        or sort is introducer.get("FIRST")
    ):
        return set()
    return {name for name, owner in introducer.items() if sort.subsumes(owner)} - _SPELLING


class FeatureRestrictor:
    """Drops some features wherever they stand, and any whose value says nothing new."""

    def __init__(
        self,
        features: frozenset[str],
        types: TypeHierarchy,
        orth: str = "",
        model: RankingModel | None = None,
    ) -> None:
        """If the feature `orth` is kept, its value still loses the spelling."""
        self._features, self._types, self._model = features, types, model
        sort = default_value(types, orth) if orth not in features else None
        self._of_spellings = {f for f, t in types.appropriateness.introducer.items() if t is sort}
        self._plans: dict[Shape, list[tuple[int, str, Sort | None]]] = {}
        self._restricted = lru_cache(1 << 11)(self._apply)

    def apply(self, rule: Graph) -> Graph:
        return self._restricted(rule)

    def _apply(self, rule: Graph) -> Graph:
        # A value that was shared only with a dropped one can go in the second round.
        for _ in range(2):
            bindings = {ref: self._strip(term) for ref, term in rule.bindings().items()}
            rule = freeze(sequence([self._strip(part) for part in rule.parts]), bindings)
        return rule

    def unpack(
        self, roots: Sequence[Edge], whole: Callable[[], Tables], max_edges: int, notes: list[str]
    ) -> list[Edge] | Unpacking:
        return unpack(roots, self, whole(), max_edges, self._model)

    def _strip(self, term: Term) -> Term:
        if type(term) is not tuple:
            return term
        shape, old = term[SHAPE], term[VALUES]
        if shape not in self._plans:
            is_spelling = not self._of_spellings.isdisjoint(shape.features)
            self._plans[shape] = [
                (number, name, default_value(self._types, name))
                for number, name in enumerate(shape.features)
                if name not in self._features and not (is_spelling and name in _SPELLING)
            ]
        names, values = [], []
        for number, name, default in self._plans[shape]:
            value = old[number]
            if type(value) is tuple:
                value = self._strip(value)
            if value is not default:
                names.append(name)
                values.append(value)
        return make_node(term[SORT], Shape.of(tuple(names)), tuple(values)) if names else term[SORT]
