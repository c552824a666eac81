"""Finding entries by their predicates, without expanding the whole lexicon.

The index goes by what an entry writes itself, and by the relations of its types. It may offer an
entry that turns out to be of no use, since binding the entry is the real test.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence

from unigram.features.hierarchy import TypeHierarchy
from unigram.features.terms import Graph, arcs, sort_of
from unigram.features.types import ANY, Sort
from unigram.tdl.entries import TdlEntry
from unigram.tdl.predications import RELS, ListItem, Predication, canonical, unifying_predicates
from unigram.tdl.reading import FEATURES, STRING, TYPE, Conjunction

_MAX_SMALL_LEXICON = 1_000
"""In a larger one, the types of an entry that names a predicate are looked at only if a trigger
rule names the entry. Expanding all lexical types takes too long."""


class SemanticIndex:
    """`items` gives the members of a sign's lists, and `triggered` the entries that rules name."""

    def __init__(
        self,
        stems: Sequence[TdlEntry],
        types: TypeHierarchy,
        items: Callable[[Graph], list[ListItem]],
        triggered: Collection[str],
    ) -> None:
        self._types, self._items = types, items
        self._numbers = {stem: number for number, stem in enumerate(stems)}
        self._by_predicate: dict[Sort, list[TdlEntry]] = defaultdict(list)
        self._constants: dict[TdlEntry, set[Sort]] = {}
        self._of_type: dict[str, list[Sort]] = {}
        self.without_relations: list[TdlEntry] = []
        is_small = len(stems) <= _MAX_SMALL_LEXICON
        for stem in stems:
            body = stem.definition().body
            predicates = list(self._values(body, "PRED"))
            if constants := set(self._values(body, "CARG")):
                self._constants[stem] = constants
            if is_small or not predicates or stem.name in triggered:
                names = (name for kind, name in body if kind == TYPE)
                inherited = [each for name in names for each in self._predicates_of(name)]
                if not inherited:
                    self.without_relations.append(stem)
                # An entry's own predicate usually fills in what its type has left open.
                predicates += [each for each in inherited if not predicates or type(each) is str]
            for predicate in dict.fromkeys(predicates):
                self._by_predicate[predicate].append(stem)

    def _values(self, body: Conjunction, feature: str, is_inside: bool = False) -> Iterator[Sort]:
        """The strings and types that a definition writes under a feature, at any depth."""
        for kind, value in body:
            if kind == FEATURES:
                for name, inner in value:
                    yield from self._values(inner, feature, name == feature)
            elif is_inside and (kind == STRING or (kind == TYPE and value in self._types)):
                yield value if kind == STRING else self._types[value]

    def _predicates_of(self, name: str) -> list[Sort]:
        if name not in self._of_type:
            graph = self._types.constraint(self._types[name]) if name in self._types else None
            self._of_type[name] = [
                sort_of(graph.value(arcs(graph.value(term)).get("PRED", ANY)))
                for kind, term in (self._items(graph) if graph else ())
                if graph and kind == RELS
            ]
        return self._of_type[name]

    def entries(self, relations: Sequence[Predication]) -> list[TdlEntry]:
        """Those that may have one of the predicates, in the order of the lexicon."""
        found = {
            stem
            for predicate, stems in self._by_predicate.items()
            for relation in relations
            if unifying_predicates(predicate, relation.predicate, self._types, [relation.predicate])
            for stem in stems
            if not relation.constants
            or stem not in self._constants
            or not self._constants[stem].isdisjoint(relation.constants.values())
        }
        return sorted(found, key=self._numbers.__getitem__)

    def predicates(self) -> list[str]:
        return sorted(set(map(canonical, self._by_predicate)))

    def constants(self) -> list[str]:
        return sorted({str(each) for values in self._constants.values() for each in values})
