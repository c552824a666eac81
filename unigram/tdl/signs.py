"""A grammar's rules and entries as generation needs them, whatever the meaning.

Generation has no use for a sign's lists of relations, since an edge's cover says the same in no
particular order, nor for its spelling. They are left out, so that signs pack (Carroll and Oepen
2005). Where a grammar tests them, the chart is no longer exact, and its sentences must be parsed.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from unigram.base.errors import InputError
from unigram.base.limiting import check_time
from unigram.features.terms import Graph, Path, Ref, Term, arcs, node_of, sort_of
from unigram.features.types import ANY, STRUCTURE, Type, sort_subsumes
from unigram.features.unification import Mismatch, Unifier, freeze
from unigram.grammar import Rule, Words
from unigram.tdl.entries import TdlEntry
from unigram.tdl.grammar import TdlGrammar
from unigram.tdl.inflection import Affixation
from unigram.tdl.marks import AFFIXES, list_items
from unigram.tdl.predications import HCONS, LISTS, RELS, ListItem, Predication, canonical
from unigram.tdl.reading import TYPE, Definition
from unigram.tdl.restriction import FeatureRestrictor
from unigram.tdl.semantic_index import SemanticIndex
from unigram.tdl.settings import OTHERS
from unigram.tdl.triggers import Triggers

# By DELPH-IN's conventions, these record what a value was computed from.
_HISTORY = ("APPEND", "AND", "OR", "NOT", "C-CONT")
_DAUGHTERS = ("ARGS", "HEAD-DTR", "NON-HEAD-DTR", "DTR")
_USUAL_NAMES = {"rels": RELS, "hcons": HCONS, "predicate": "PRED", "label": "LBL"}
_USUAL_NAMES |= {"qeq-left": "HARG", "qeq-right": "LARG", "icons-left": "IARG1"}
_MARKER = "*daughter*"
_ENTRIES_TO_TRY = 20


class Sign(NamedTuple):
    """A rule or an entry, with the items that it adds to the three lists itself."""

    rule: Rule
    items: list[ListItem]
    is_exact: bool
    """False if it tests what the chart leaves out, or loses a daughter's relations."""
    words: Words = ()
    inflection: Affixation | None = None
    is_reversed: bool = False

    def cite(self) -> str:
        return f'"{" ".join(self.words)}"' if self.words else f"the rule {self.rule.notes.name}"


class PreparedSigns:
    """All that is worked out once for a grammar. Entries are expanded as meanings ask for them."""

    def __init__(self, grammar: TdlGrammar) -> None:
        self._grammar, self._types, settings = grammar, grammar.expander.hierarchy, grammar.settings
        self._orth, self._null = tuple(settings.orth_path), grammar.expander.roles["null"]
        self.path = self._semantics_path()
        left_out = frozenset([*LISTS, *_HISTORY, *_DAUGHTERS, self._orth[0], AFFIXES])
        self.restrict = FeatureRestrictor(left_out, self._types).apply
        self.spellings: dict[str, set[str]] = defaultdict(set)
        """The strings that the signs so far have as a PRED anywhere, by their predicate."""
        self._entries: dict[TdlEntry, Sign] = {}
        unused = set(settings.unused_in_generation)
        self.rules = [self._rule(rule) for rule in grammar.rules if rule.notes.name not in unused]
        self.roots = list(self._generation_roots())
        self.has_exact_roots = not any(
            self._tests(root, root.root) for root in [*grammar.root_graphs, *self.roots]
        )
        self.triggers = Triggers(grammar)
        stems = [stem for stem in grammar.stems if stem.name not in unused]
        self.index = SemanticIndex(
            stems, self._types, lambda graph: self.items(graph, graph.root), self.triggers.by_entry
        )

    def _semantics_path(self) -> Path:
        grammar = self._grammar
        for part, usual in _USUAL_NAMES.items():
            if (name := grammar.read_mrs.parts[part][0]) != usual:
                raise InputError(f"not supported in generation: {name} in place of {usual}")
        for stem in filter(TdlEntry.is_well_formed, grammar.stems[:_ENTRIES_TO_TRY]):
            for path in grammar.read_mrs.paths:
                if stem.graph().follow((*path, RELS)) is not None:
                    return tuple(path)
        hint = "name their place in semantics-path or *initial-semantics-path*"
        raise InputError("this grammar has no MRSs to generate from", hint=hint)

    def _generation_roots(self) -> Iterator[Graph]:
        """They narrow down the parser's roots, unless the user has chosen another start."""
        grammar, settings = self._grammar, self._grammar.settings
        if grammar.root_names == settings.roots != settings.generation_roots:
            instances = {each.name: each for each in grammar.definitions if each.kind == OTHERS}
            for name in settings.generation_roots:
                as_type = Definition(OTHERS, name, [[TYPE, name]], str(settings.entry_point), 0)
                yield grammar.expander.sign(instances.get(name, as_type), _DAUGHTERS)

    def items(self, graph: Graph, sign: Term) -> list[ListItem]:
        below = Graph(sign, graph.shared)
        return [
            ListItem(kind, term)
            for kind in LISTS
            for term in list_items(graph, below.follow((*self.path, kind)))
        ]

    def entries(self, stems: Sequence[TdlEntry]) -> list[Sign]:
        for stem in stems:
            check_time()
            if stem not in self._entries and stem.is_well_formed():
                self._entries[stem] = self._entry(stem)
        return [self._entries[stem] for stem in dict.fromkeys(stems) if stem in self._entries]

    def predicates(self) -> list[str]:
        return sorted({*self.index.predicates(), *self.spellings})

    def generic_entries(self, relation: Predication) -> Iterator[Sign]:
        """The entries for a name or a number that the lexicon lacks. Its CARG spells them."""
        chosen, constant = self._grammar.settings.generic_entries_for_generation, relation.constants
        stems = [each for each in self._grammar.generic_entries if each.name in chosen]
        for sign in self.entries(stems) if constant.get("CARG", "").strip() else ():
            rule, unifier = sign.rule, Unifier(sign.rule.graph.bindings())
            named = [term for _, term in sign.items if "CARG" in arcs(rule.graph.value(term))]
            try:
                unifier.unify(named[0], node_of(STRUCTURE, constant))
            except (IndexError, Mismatch):
                continue
            graph = freeze(rule.graph.root, unifier.bindings)
            items, words = self.items(graph, graph.parts[0]), tuple(constant["CARG"].split())
            yield Sign(Rule(graph, rule.place, rule.notes), items, sign.is_exact, words)

    def _entry(self, stem: TdlEntry) -> Sign:
        rule = stem.rule(())
        graph, (sign,) = rule.graph, rule.parts
        # The stem's own words are in lower case.
        spelt = Graph(sign, graph.shared).follow(self._orth)
        strings = [graph.value(each) for each in list_items(graph, spelt) or [spelt or ANY]]
        words = [word for each in strings if isinstance(each, str) for word in each.split()]
        self._note_spellings(graph)
        own = {self._orth[:1], *((*self.path, kind) for kind in LISTS)}
        is_exact = self._tests(graph, sign) <= own
        return Sign(rule, self.items(graph, sign), is_exact, tuple(words or stem.words))

    def _rule(self, rule: Rule) -> Sign:
        """A rule's own items are what the mother has beside a marked one of each daughter."""
        name, graph = rule.notes.name or "", rule.graph
        self._note_spellings(graph)
        filled = self._filled(graph)
        is_exact = bool(filled) and not any(self._tests_more(graph, d) for d in rule.parts[1:])
        graph = filled or graph
        theirs = [item for daughter in graph.parts[1:] for item in self.items(graph, daughter)]
        items = self.items(graph, graph.parts[0])
        own = [item for item in items if not any(item.term is each.term for each in theirs)]
        is_exact &= all(
            any(each.term is item.term for item in items) for each in theirs if each.kind == RELS
        )
        affix, grammar = self._grammar.affixes.get(name), self._grammar
        irregulars = (each for each in grammar.irregulars if each.rule == name)
        inflection = affix and Affixation(affix, grammar.letter_sets, irregulars)
        is_reversed = _second_selects(rule.graph)
        return Sign(Rule(graph, rule.place, rule.notes), own, is_exact, (), inflection, is_reversed)

    def _filled(self, graph: Graph) -> Graph | None:
        """The rule with its daughters' lists closed, so that the mother's are worked out."""
        unifier = Unifier(graph.bindings())
        try:
            for number, daughter in enumerate(graph.parts[1:]):
                for kind in LISTS:
                    term = Graph(daughter, graph.shared).follow((*self.path, kind))
                    if term is not None:
                        marker = node_of(STRUCTURE, {_MARKER: number}) if kind == RELS else None
                        self._close(unifier, term, marker)
            return freeze(graph.root, unifier.bindings)
        except Mismatch:
            return None

    def _close(self, unifier: Unifier, term: Term, item: Term | None) -> None:
        """End a list after the items that it is known to have, and one more if there is room."""
        features, types = arcs(unifier.value(term)), self._types
        last, tail = features.get("LAST"), features.get("LIST", term)
        while "REST" in (cell := arcs(unifier.value(tail))) and tail is not last:
            tail = cell["REST"]
        if tail is last or sort_subsumes(types[self._null], sort_of(unifier.value(tail))):
            return
        cells = types[self._null] if last is None else last
        if item is not None:
            cons = types.appropriateness.introducer["FIRST"]
            cells = unifier.constrain(node_of(cons, {"FIRST": item, "REST": cells}), cons)
        if isinstance(tail, Ref):
            unifier.unify(tail, cells)
        elif "LIST" in features:
            unifier.unify(term, node_of(STRUCTURE, {"LIST": cells}))

    def _tests(self, graph: Graph, sign: Term) -> set[Path]:
        """Where it says what a list holds, how a word is spelt, or what a daughter is made of."""
        kept = () if "ARGS" in self._grammar.settings.deleted_daughters else ("ARGS",)
        return {
            (*path, feature)
            for path, features in _nodes(graph, sign)
            for feature in (*LISTS, self._orth[0], *kept)
            if feature in features and self._is_specific(graph, features[feature], feature in kept)
        }

    def _tests_more(self, graph: Graph, daughter: Term) -> bool:
        """Whether a daughter has tests that a sign of its type would not pass in any case."""
        tests, sort = self._tests(graph, daughter), sort_of(graph.value(daughter))
        if tests and isinstance(sort, Type) and (own := self._types.constraint(sort)):
            tests -= self._tests(own, own.root)
        return bool(tests)

    def _is_specific(self, graph: Graph, term: Term, may_be_empty: bool) -> bool:
        features = arcs(graph.value(term))
        cells = features.get("LIST", term)
        if isinstance(graph.value(term), str) or "FIRST" in arcs(graph.value(cells)):
            return True
        is_null = sort_subsumes(self._types[self._null], sort_of(graph.value(cells)))
        is_empty = is_null or (isinstance(cells, Ref) and cells is features.get("LAST"))
        return is_empty and not may_be_empty

    def _note_spellings(self, graph: Graph) -> None:
        for sign in graph.parts:
            for _, features in _nodes(graph, sign):
                if isinstance(value := graph.value(features.get("PRED", ANY)), str):
                    self.spellings[canonical(value)].add(value)


def _nodes(graph: Graph, term: Term) -> Iterator[tuple[Path, dict[str, Term]]]:
    """The features of each node under a term, after the shortest path to it."""
    agenda: list[tuple[Path, Term]] = [((), term)]
    seen: set[Ref] = set()
    for path, each in agenda:
        if isinstance(each, Ref):
            if each in seen:
                continue
            seen.add(each)
        if features := arcs(graph.value(each)):
            yield path, features
            agenda += [((*path, feature), value) for feature, value in features.items()]


def _second_selects(rule: Graph) -> bool:
    """Whether the first of two daughters is, nearly whole, a value deep inside the second."""
    if len(rule.parts) != 3:
        return False
    first, second = (_depths(rule, daughter) for daughter in rule.parts[1:])
    pairs = [(first[ref], second[ref]) for ref in first.keys() & second.keys()]
    in_first, in_second = min(
        (pair for pair in pairs if pair[0] != pair[1]), key=sorted, default=(0, 0)
    )
    return in_first < in_second


def _depths(graph: Graph, term: Term) -> dict[Ref, int]:
    depths: dict[Ref, int] = {}
    agenda = [(term, 0)]
    for each, depth in agenda:
        if isinstance(each, Ref) and each in depths:
            continue
        if isinstance(each, Ref):
            depths[each] = depth
        agenda += [(value, depth + 1) for value in arcs(graph.value(each)).values()]
    return depths
