"""What a TDL grammar has beyond the common model: stems, affixes, roots, labels and MRSs."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple, Self

from unigram.base.errors import InputError, suggestion
from unigram.base.limiting import untimed
from unigram.features.printing import Writer, label
from unigram.features.subsumption import subsumes
from unigram.features.terms import FIRST, Graph, Path, Term, arcs, sequence, sort_of
from unigram.features.types import Constant, Type, sort_subsumes
from unigram.features.unification import Mismatch, Unifier, freeze, is_cyclic
from unigram.grammar import Goal, Grammar, Rule
from unigram.parsing import Arc, Tables, differences_between
from unigram.tdl.entries import TdlEntry
from unigram.tdl.expansion import Expander
from unigram.tdl.filtering import filtered, with_dependencies_met
from unigram.tdl.mapping import MappingRule, check_jumps
from unigram.tdl.marks import AFFIXES, IS_LEXICAL, is_lexical_rule, marked, without_marks
from unigram.tdl.maxent import RankingModel
from unigram.tdl.reading import Definition
from unigram.tdl.restriction import FeatureRestrictor
from unigram.tdl.settings import LEXICAL_FILTERING, Settings

_MAX_CACHED_LABELS = 2_000


class Affix(NamedTuple):
    """The spelling of a lexical rule: pairs of a stem's edge and what stands in its place."""

    is_prefix: bool
    patterns: tuple[tuple[str, str], ...]

    def key(self, rule: str, has_irregulars: bool) -> str:
        """Rules that are spelt alike share a key, so a token is taken apart only once for them."""
        return rule if has_irregulars else repr(tuple(self))


class LabelTemplate(NamedTuple):
    """Names the nodes that it unifies with or, as in the LKB's simple style, that it subsumes."""

    name: str
    graph: Graph
    must_subsume: bool = False

    def fits(self, sign: Graph, is_restricted: bool) -> bool:
        """A restricted sign lacks features that the template has, so only its type is subsumed."""
        if self.must_subsume and not is_restricted:
            return subsumes(self.graph, sign)
        general, specific = (sort_of(each.value(each.root)) for each in (self.graph, sign))
        if self.must_subsume and not sort_subsumes(general, specific):
            return False
        unifier = Unifier(sign.bindings())
        try:
            both = unifier.unify(unifier.add(self.graph), sign.root)
        except Mismatch:
            return False
        return not is_cyclic(sequence([both]), unifier.bindings)


@dataclass(eq=False, repr=False)
class TdlGrammar(Grammar):
    """A grammar whose rules, entries and roots are instances of its types."""

    settings: Settings = field(kw_only=True)
    expander: Expander = field(kw_only=True)
    definitions: list[Definition] = field(default_factory=list)
    """The instances of every status, but for the entries."""
    root_graphs: list[Graph] = field(default_factory=list)
    root_names: list[str] = field(default_factory=list)
    stems: list[TdlEntry] = field(default_factory=list)
    generic_entries: list[TdlEntry] = field(default_factory=list)
    affixes: dict[str, Affix] = field(default_factory=dict)
    letter_sets: dict[str, str] = field(default_factory=dict)
    irregulars: list[Any] = field(default_factory=list)
    read_labels: Callable[[], list[LabelTemplate]] = list
    read_mrs: Any = None
    ranking_model: RankingModel | None = None
    unparsed_rules: list[Rule] = field(default_factory=list)
    """Those that the settings keep from the parser."""
    clashing_paths: list[Path] = field(default_factory=list)
    source: str = ""
    restricted: frozenset[str] = frozenset()
    """The features that the chart leaves out at any depth."""
    renames_free_variables: bool = False

    names_its_rules = packs_by_subsumption = True
    has_nltk_categories = False
    # One rule discharges each optional complement in turn.
    usual_repeats = 3

    @property
    def start(self) -> str:
        return " or ".join(self.root_names)

    @cached_property
    def words(self) -> frozenset[str]:
        return frozenset(word for stem in self.stems for word in stem.words)

    @cached_property
    def label_templates(self) -> list[LabelTemplate]:
        return self.read_labels()

    @cached_property
    def _labels(self) -> dict[Graph, str]:
        return {}

    def roots(self) -> dict[Graph, str]:
        roots = {}
        for graph, name in zip(self.root_graphs, self.root_names, strict=True):
            unifier = Unifier(graph.bindings())
            root = marked(unifier, graph.root, {AFFIXES: Constant.EMPTY_LIST})
            roots[freeze(root, unifier.bindings)] = f'the root condition "{name}"'
        return roots

    def starting_at(self, category: Graph, name: str) -> Self:
        other = super().starting_at(category, name)
        other.root_graphs, other.root_names = [category], [name]
        return other

    def is_lexical_sign(self, category: Graph) -> bool:
        return category.follow((IS_LEXICAL,)) is True

    def awaits_affix(self, category: Graph) -> bool:
        return category.follow((AFFIXES, FIRST)) is not None

    def differ_in_inflection(self, a: Graph, b: Graph) -> bool:
        pairs = ((a.follow((mark,)), b.follow((mark,))) for mark in (AFFIXES, IS_LEXICAL))
        return any(
            any(differences_between(freeze(left, a.bindings()), freeze(right, b.bindings())))
            for left, right in pairs
            if left is not None and right is not None
        )

    def restrictor(self) -> FeatureRestrictor:
        return self._restrictor

    @cached_property
    def _restrictor(self) -> FeatureRestrictor:
        types, orth = self.expander.hierarchy, self.settings.orth_path[0]
        return FeatureRestrictor(self.restricted, types, orth, self.ranking_model)

    def lexical_type(self, name: str) -> str:
        """The type of the entry with this name."""
        if name not in self._lexical_types:
            self._lexical_types[name] = self._entries[name].lexical_type()
        return self._lexical_types[name]

    @cached_property
    def _lexical_types(self) -> dict[str, str]:
        return {}

    @cached_property
    def _entries(self) -> dict[str, TdlEntry]:
        return {entry.name: entry for entry in (*self.generic_entries, *self.stems)}

    @cached_property
    def lexical_rules(self) -> list[Rule]:
        return list(filter(is_lexical_rule, self.rules))

    def mapping_rules(self, status: str) -> list[MappingRule]:
        """The rules of token mapping, of lexical filtering, or of any other such step."""
        if status not in self._mapping_rules:
            with untimed():
                found = [each for each in self.definitions if each.kind == status]
                rules = [MappingRule(each, self.expander, self.settings.paths) for each in found]
            check_jumps(rules)
            self._mapping_rules[status] = rules
        return self._mapping_rules[status]

    @cached_property
    def _mapping_rules(self) -> dict[str, list[MappingRule]]:
        return {}

    def useful_arcs(
        self, arcs: list[list[Arc]], tables: Tables, whole: Callable[[], Tables]
    ) -> list[list[Arc]]:
        if filters := self.mapping_rules(LEXICAL_FILTERING):
            arcs = filtered(arcs, filters, self.lexical_rules, whole())
        if dependencies := self.settings.chart_dependencies:
            arcs = with_dependencies_met(arcs, dependencies, self.lexical_rules, tables)
        return arcs

    def quick_check_paths(self) -> list[Path]:
        return self.clashing_paths

    def spanning_rules(self) -> set[Rule]:
        return {rule for rule in self.rules if rule.notes.name in self.settings.spanning_only}

    def is_open_label(self, name: str) -> bool:
        return False

    def possible_labels(self, category: Graph) -> list[str]:
        labels = self.label_templates
        return [each.name for each in labels if not any(differences_between(each.graph, category))]

    def read_category(self, text: str) -> Graph | None:
        labels = {each.name: each.graph for each in reversed(self.label_templates)}
        labels = dict(zip(self.root_names, self.root_graphs, strict=True)) | labels
        if text not in labels and text.isidentifier() and text not in (self.types or ()):
            raise InputError(f'"{text}" is no label and no type', hint=suggestion(text, labels))
        return labels.get(text)

    def visible(self, category: Graph) -> Graph:
        return without_marks(category)

    def meaning(self, in_forest: Graph, in_full: Callable[[], Graph]) -> Any:
        return self.read_mrs(in_forest)

    def goal(self, meaning: Any) -> Goal:
        from unigram.tdl.generation import MrsGoal

        return MrsGoal(self, self._signs, meaning)

    @cached_property
    def _signs(self) -> Any:
        from unigram.tdl.signs import PreparedSigns

        with untimed():
            return PreparedSigns(self)

    def meaning_lines(self, meaning: Any) -> list[str]:
        from delphin.codecs import simplemrs

        return str(simplemrs.encode(meaning, indent=True)).splitlines()

    def label(self, graph: Graph, term: Term, with_features: bool = False) -> str:
        """The name of the first label template that fits the sign, or else its type."""
        sign = graph if term is graph.root else freeze(term, graph.bindings())
        if with_features:
            visible = without_marks(sign)
            return Writer(visible).value(visible.root)
        if sign not in self._labels:
            if len(self._labels) > _MAX_CACHED_LABELS:
                self._labels.clear()
            # The restrictor always holds the feature of a sign's spelling.
            is_restricted = arcs(sign.value(sign.root)).keys().isdisjoint(self.restricted)
            fitting = (t.name for t in self.label_templates if t.fits(sign, is_restricted))
            is_sign = isinstance(sort_of(sign.value(sign.root)), Type)
            self._labels[sign] = (next(fitting, "") if is_sign else "") or label(sign, sign.root)
        return self._labels[sign]

    def to_nltk(self) -> Any:
        raise InputError("NLTK has no types, so a TDL grammar cannot be converted")

    def __str__(self) -> str:
        return repr(self)

    def __repr__(self) -> str:
        sizes = f"{len(self.types or ())} types, {len(self.rules)} rules, {len(self.stems)} entries"
        return f"<Grammar from {self.source}: {sizes}>"
