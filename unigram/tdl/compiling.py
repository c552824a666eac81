"""From a grammar's settings to its rules, roots and entries, through a cache in JSON."""

import json
from collections import Counter
from collections.abc import Callable, Collection, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from unigram.base.cache import cached
from unigram.base.errors import NotationError, Place, TypingError, UnigramError, suggestion, warn
from unigram.base.typography import Texts
from unigram.features.hierarchy import TypeHierarchy
from unigram.features.terms import Graph, Path, arcs, node_of, sequence
from unigram.features.types import STRUCTURE
from unigram.features.unification import Mismatch, Unifier, freeze
from unigram.grammar import Notes, Rule
from unigram.tdl import reading
from unigram.tdl.entries import EntryStore, TdlEntry, spelling, word_graph, written_spelling
from unigram.tdl.expansion import Expander, require_sign, without_daughters
from unigram.tdl.grammar import Affix, LabelTemplate, TdlGrammar
from unigram.tdl.mapping import MappingRule, check_jumps
from unigram.tdl.marks import list_items, mark_rule
from unigram.tdl.quick_check import quick_check_paths
from unigram.tdl.reading import Contents, Definition
from unigram.tdl.restriction import FeatureRestrictor, restricted_features
from unigram.tdl.settings import (
    ENTRIES,
    GENERIC_ENTRIES,
    LABELS,
    LEXICAL_FILTERING,
    LEXICAL_RULES,
    OTHERS,
    POST_GENERATION,
    RULES,
    TOKEN_MAPPING,
    TYPES,
    Notice,
    Settings,
)
from unigram.tdl.storage import Packer, graph_of, unpack

# Raise this whenever the same files would compile to something else.
_COMPILED_VERSION = 12
_SAMPLED_TYPES = 400
_ROOTS = ("root", "start", "sign")
_ORTH_PATHS = (["STEM"], ["ORTH"], ["PHON"])
_LABEL_PATHS = (["LABEL-NAME"], ["LNAME"])
_MAPPING_RULES = (TOKEN_MAPPING, LEXICAL_FILTERING, POST_GENERATION)
_STATUSES = (TYPES, ENTRIES, GENERIC_ENTRIES, RULES, LEXICAL_RULES, LABELS, OTHERS, *_MAPPING_RULES)


def _through_cache(
    settings: Settings, texts: Texts, variant: list[str], build: Callable[[], dict[str, Any]]
) -> tuple[dict[str, Any], Expander]:
    """What `build` gives, and its types. The warnings of the first load are given on each."""
    files = reading.source_texts([path for _, path in settings.files], texts)
    sources = [repr(replace(settings, notices=[])), *variant]
    sources += [f"{path}\n{text}" for path, text in files.items()]

    def encoded() -> bytes:
        return json.dumps(build(), separators=(",", ":")).encode()

    stored = json.loads(cached("tdl", _COMPILED_VERSION, map(str.encode, sources), encoded))
    settings.notices += [Notice(message, Place(*place)) for message, place in stored["notices"]]
    stored["definitions"] = [Definition(*row) for row in stored["definitions"]]
    return stored, Expander(stored["definitions"], settings.type_names, stored["features"])


def read_hierarchy(settings: Settings, texts: Texts) -> TypeHierarchy:
    def build() -> dict[str, Any]:
        contents = reading.read_files(settings.files, texts, types_only=True)
        return {
            "definitions": contents.definitions,
            "features": Expander(contents.definitions, settings.type_names).introductions,
            "notices": [*reading.likely_slips(contents)],
        }

    stored, expander = _through_cache(settings, texts, ["types only"], build)
    if not stored["definitions"]:
        place = Place(str(settings.entry_point))
        settings.notices.append(Notice("no types are defined", place))
    return expander.hierarchy


def compile_grammar(
    settings: Settings, texts: Texts, irregular_rules: Collection[str]
) -> TdlGrammar:
    """Types, rules and roots are checked on the first load. Later ones expand only what is used.

    The `irregular_rules` change a word's spelling even if they have no affix.
    """
    build = partial(_compile, settings, texts, irregular_rules)
    stored, expander = _through_cache(settings, texts, sorted(irregular_rules), build)
    terms = unpack(stored["terms"], expander.hierarchy)
    roots = [graph_of(numbers, terms) for numbers in stored["roots"]]
    grammar = TdlGrammar([], roots[0], expander.hierarchy, settings=settings, expander=expander)
    grammar.root_graphs, grammar.root_names = roots, stored["root names"]
    grammar.letter_sets, settings.orth_path = stored["letter sets"], stored["orth path"]
    grammar.restricted = restricted_features(settings, expander.hierarchy)
    grammar.clashing_paths = [tuple(path) for path in stored["quick check"]]
    grammar.definitions = [each for each in stored["definitions"] if each.kind != TYPES]
    for number, numbers in stored["rules"]:
        definition = stored["definitions"][number]
        rule = Rule(graph_of(numbers, terms), definition.place, Notes(name=definition.name))
        if definition.name in settings.unused_in_parsing:
            grammar.unparsed_rules.append(rule)
            continue
        grammar.rules.append(rule)
        if definition.affix:
            grammar.affixes[definition.name] = _affix(definition)
    store = EntryStore(expander, settings.deleted_daughters, stored["files"])
    grammar.stems = [TdlEntry(store, *row) for row in stored[ENTRIES]]
    grammar.generic_entries = [TdlEntry(store, *row) for row in stored[GENERIC_ENTRIES]]
    templates = [each for each in grammar.definitions if each.kind in (LABELS, OTHERS)]
    grammar.read_labels = partial(_labels, expander, templates, settings)
    grammar.source = reading.shown_name(settings.entry_point)
    return grammar


def _compile(settings: Settings, texts: Texts, irregular_rules: Collection[str]) -> dict[str, Any]:
    contents = reading.read_files(settings.files, texts, skips_faults=settings.skips_faults)
    notices = [*reading.likely_slips(contents), *_unsupported(contents, settings)]
    # As in the LKB and ACE, a later instance replaces an earlier one of the same name.
    latest = {(each.kind, each.name): each for each in contents.definitions}
    current = [
        each._replace(affix=each.affix or "suffix")
        if each.kind == LEXICAL_RULES and each.name in irregular_rules
        else each
        for each in contents.definitions
        if each.kind == TYPES or latest[each.kind, each.name] is each
    ]
    entries = [each for each in current if each.kind in (ENTRIES, GENERIC_ENTRIES)]
    definitions = [each for each in current if each.kind not in (ENTRIES, GENERIC_ENTRIES)]
    place = Place(str(settings.entry_point))
    entries += [
        Definition(GENERIC_ENTRIES, name, [[reading.TYPE, name]], place.file, 0)
        for name in settings.unknown_word_types
    ]
    expander, packer, rules = Expander(definitions, settings.type_names), Packer(), {}
    for number, definition in enumerate(definitions):
        if definition.kind in (RULES, LEXICAL_RULES):
            try:
                graph = _rule(expander.instance(definition), definition, settings)
                rules[number] = graph
            except (TypingError, NotationError) as error:
                notices.append(_left_out(error, definition, settings.skips_faults))
    for status in (TOKEN_MAPPING, LEXICAL_FILTERING):
        found = (each for each in definitions if each.kind == status)
        check_jumps([MappingRule(each, expander, settings.paths) for each in found])
    names = [each.name for each in definitions if each.kind == RULES]
    for name in sorted(set(settings.spanning_only) - set(names)):
        message = f'there is no rule "{name}" to be spanning-only; {suggestion(name, names)}'
        notices.append(Notice(message.rstrip("; "), place))
    roots = dict(_roots(expander, definitions, settings))
    stored = _compile_entries(entries, expander, settings, notices)
    return stored | {
        "quick check": _quick_check(
            [*rules.values()], entries, expander, replace(settings, orth_path=stored["orth path"])
        ),
        "definitions": definitions,
        "features": expander.introductions,
        "letter sets": contents.letter_sets,
        "notices": notices,
        "rules": [[number, packer.graph(graph)] for number, graph in rules.items()],
        "roots": [packer.graph(graph) for graph in roots.values()],
        "root names": list(roots),
        "terms": packer.rows,
    }


def _compile_entries(
    entries: list[Definition], expander: Expander, settings: Settings, notices: list[Notice]
) -> dict[str, Any]:
    """Each entry's body stays a text of its own, so that a load need not even decode it."""
    path, is_small = _orth_path(settings, expander.hierarchy), len(entries) <= reading.LARGE_LEXICON
    files = {file: number for number, file in enumerate(dict.fromkeys(e.file for e in entries))}
    stored: dict[str, Any] = {ENTRIES: [], GENERIC_ENTRIES: [], "files": list(files)}
    may_skip, unspelt = settings.skips_faults or not is_small, []
    for entry in entries:
        words = [] if is_small else written_spelling(entry.body, path)
        try:
            words = words or spelling(expander.instance(entry), path)
        except (TypingError, NotationError) as error:
            notices.append(_left_out(error, entry, may_skip))
            continue
        if not words and entry.kind == ENTRIES:
            unspelt.append(entry)
            continue
        body = json.dumps(entry.body, separators=(",", ":"))
        stored[entry.kind].append([entry.name, words, files[entry.file], entry.line, body])
    if unspelt:
        message = f'"{unspelt[0].name}" has no string at {".".join(path)}'
        notice = _left_out(NotationError(message, unspelt[0].place), unspelt[0], may_skip)
        more = f", with {len(unspelt) - 1:,} more such entries" * (len(unspelt) > 1)
        notices.append(notice._replace(message=notice.message + more))
    return stored | {"orth path": path}


def _quick_check(
    rules: list[Graph], entries: list[Definition], expander: Expander, settings: Settings
) -> list[Path]:
    """The lexicon is represented by the constraints of its commonest types."""
    types = expander.hierarchy
    restrictor = FeatureRestrictor(
        restricted_features(settings, types), types, settings.orth_path[0]
    )
    uses = Counter(name for entry in entries for kind, name in entry.body if kind == reading.TYPE)
    signs = (
        types.constraint(types[name])
        for name, _ in uses.most_common(_SAMPLED_TYPES)
        if name in types
    )
    # Each word gets an affix that no rule has, so that the marks of the affixes are tested too.
    words = [word_graph(sign, [""]) for sign in signs if sign]
    return quick_check_paths(*([*map(restrictor.apply, graphs)] for graphs in (rules, words)))


def _left_out(error: UnigramError, definition: Definition, may_skip: bool) -> Notice:
    if not may_skip:
        raise error
    return Notice(f"{error.message}; it is left out", definition.place)


def _unsupported(contents: Contents, settings: Settings) -> Iterator[Notice]:
    found: dict[str, Place] = {}
    arguments = (settings.paths["input"][0], settings.paths["context"][0])
    for each in contents.definitions:
        if each.kind not in _STATUSES and "trigger" not in each.kind:
            found.setdefault(f"instances of the status {each.kind}", each.place)
        elif each.kind in (TYPES, RULES, LEXICAL_RULES, ENTRIES):
            paths = (path for path, _ in reading.regular_expressions(each.body))
            if any(not path or path[0] not in arguments for path in paths):
                found.setdefault("regular expressions outside mapping rules", each.place)
    return (Notice(f"not supported, and left out: {what}", place) for what, place in found.items())


def _affix(definition: Definition) -> Affix:
    patterns = tuple((old.lower(), new.lower()) for old, new in definition.patterns)
    return Affix(definition.affix == "prefix", patterns)


def _rule(graph: Graph, definition: Definition, settings: Settings) -> Graph:
    daughters = list_items(graph, graph.follow(("ARGS",)))
    is_lexical = definition.kind == LEXICAL_RULES
    if not daughters or (is_lexical and len(daughters) > 1):
        wanted = "one daughter" if is_lexical else "daughters"
        raise NotationError(
            f'the rule "{definition.name}" needs {wanted} in ARGS', definition.place
        )
    for daughter in daughters:
        require_sign(graph.value(daughter), "a daughter of", definition)
    unifier = Unifier(graph.bindings())
    has_irregulars = bool(settings.irregular_forms)
    affix = _affix(definition).key(definition.name, has_irregulars) if definition.affix else None
    mother = without_daughters(graph, settings.deleted_daughters)
    try:
        parts = mark_rule(unifier, mother, daughters, is_lexical, affix)
    except Mismatch:
        message = f'a daughter of "{definition.name}" is an atomic value, not a sign'
        raise NotationError(message, definition.place) from None
    return freeze(sequence(parts), unifier.bindings)


def _orth_path(settings: Settings, hierarchy: TypeHierarchy) -> list[str]:
    features = hierarchy.appropriateness.introducer
    for path in [settings.orth_path] if settings.orth_path else _ORTH_PATHS:
        if path[0] in features:
            return path
    message = "the settings do not say which feature holds a word's spelling"
    if settings.orth_path:
        message = f"no type has the feature {settings.orth_path[0]}, which should hold the spelling"
    raise NotationError(message, Place(str(settings.entry_point)), "set orth-path or *orth-path*")


def _roots(
    expander: Expander, definitions: list[Definition], settings: Settings
) -> Iterator[tuple[str, Graph]]:
    instances = {each.name: each for each in definitions if each.kind == OTHERS}
    place = Place(str(settings.entry_point))
    usual = [name for known in (instances, expander.hierarchy) for name in _ROOTS if name in known]
    for name in settings.roots or usual[:1] or ["root"]:
        if name not in instances and name not in expander.hierarchy:
            hint = suggestion(name, instances) or "name one in parsing-roots or *start-symbol*"
            raise NotationError(f'there is no root condition "{name}"', place, hint)
        as_type = Definition(OTHERS, name, [[reading.TYPE, name]], place.file, 0)
        yield name, expander.sign(instances.get(name, as_type), settings.deleted_daughters)


def _labels(
    expander: Expander, definitions: list[Definition], settings: Settings
) -> list[LabelTemplate]:
    """A template has a label feature, or stands in the LKB's file of parse nodes under its name."""
    templates, features = [], expander.hierarchy.appropriateness.introducer
    path = settings.label_path or next((p for p in _LABEL_PATHS if p[0] in features), [])
    for definition in definitions:
        try:
            graph = expander.instance(definition)
        except TypingError as error:
            warn(f"{error.message}; it labels nothing", error.place, error.hint)
            continue
        term = graph.follow(tuple(path)) if path else None
        name = None if term is None else graph.value(term)
        if isinstance(name, str):
            values = arcs(graph.value(graph.root))
            del values[path[0]]
            # The template's own type is "label", which no sign has.
            bare = freeze(node_of(STRUCTURE, values), graph.bindings())
            templates.append(LabelTemplate(name, bare))
        elif definition.kind == LABELS and graph.follow(("META-PREFIX",)) is None:
            sign = expander.sign(definition, settings.deleted_daughters)
            templates.append(LabelTemplate(definition.name.upper(), sign, must_subsume=True))
    return templates
