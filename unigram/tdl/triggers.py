"""Trigger rules, which say when a word that has no relation is worth trying.

A rule is an instance with the name of an entry at FLAGS.TRIGGER. It fires if each relation of its
CONTEXT unifies with a predication of the meaning, unless those of its FILTER then do too. A
predicate that begins with `~` is a regular expression.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

from unigram.base.errors import NotationError, Place, TypingError, warn
from unigram.base.limiting import check_time
from unigram.base.typography import forgiving
from unigram.features.terms import Graph, Term, arcs, node_of, sort_of
from unigram.features.types import ANY, STRUCTURE, Sort, Type, sort_subsumes
from unigram.features.unification import Mismatch, Unifier
from unigram.tdl.grammar import TdlGrammar
from unigram.tdl.marks import list_items
from unigram.tdl.predications import RELS, Meaning, Predication, canonical
from unigram.tdl.reading import STRING, TYPE, Definition, read_files, terms_at
from unigram.tdl.settings import OTHERS, TYPOGRAPHY


class Triggers:
    """A grammar's trigger rules by the names of their entries. Each is expanded when needed."""

    def __init__(self, grammar: TdlGrammar) -> None:
        files = [(OTHERS, path) for path in grammar.settings.trigger_rules]
        definitions = forgiving(TYPOGRAPHY, partial(read_files, files)).definitions
        definitions += [each for each in grammar.definitions if "trigger" in each.kind]
        self._expander = grammar.expander
        self._expanded: dict[str, list[_Trigger]] = {}
        self.by_entry: dict[str, list[Definition]] = defaultdict(list)
        for definition in definitions:
            for kind, name in terms_at(definition.body, ["FLAGS", "TRIGGER"]):
                if kind == STRING and not _is_placeholder(definition, name):
                    self.by_entry[name.lower()].append(definition)

    def allow(self, entry: str, meaning: Meaning) -> bool:
        """A word is tried if one of its rules fires, or if it has none."""
        if entry not in self._expanded:
            self._expanded[entry] = []
            for definition in self.by_entry.get(entry, ()):
                try:
                    graph = self._expander.instance(definition)
                    self._expanded[entry].append(_Trigger(graph, definition.place))
                except TypingError as error:
                    warn(f"{error.message}; it is left out", definition.place, error.hint)
        triggers = self._expanded[entry]
        return not triggers or any(trigger.fires(meaning) for trigger in triggers)


def _is_placeholder(rule: Definition, entry: str) -> bool:
    """Whether it is the rule that the Grammar Matrix writes where it knows no condition.

    That rule never fires, and only keeps ACE from warning. Were it honoured, a grammar's
    auxiliaries and particles would go missing, although its writer has not asked for that.
    """
    predicate = terms_at(rule.body, ["CONTEXT", RELS, "LIST", "FIRST", "PRED"])
    is_named_so = rule.name == f"{entry.lower()}_gr" and [TYPE, "arg0e_gtr"] in rule.body
    return is_named_so and predicate == [[STRING, "non_existing_rel"]]


class _Trigger(NamedTuple):
    graph: Graph
    place: Place

    def fires(self, meaning: Meaning) -> bool:
        context, barred = (
            list_items(self.graph, self.graph.follow((part, RELS)))
            for part in ("CONTEXT", "FILTER")
        )
        return any(
            not (barred and any(self._matches(barred, meaning, unifier, ())))
            for unifier in self._matches(context, meaning, Unifier(self.graph.bindings()), ())
        )

    def _matches(
        self, relations: Sequence[Term], meaning: Meaning, so_far: Unifier, used: tuple[int, ...]
    ) -> Iterator[Unifier]:
        if not relations:
            yield so_far
            return
        check_time()
        features = arcs(self.graph.value(relations[0]))
        wanted = sort_of(self.graph.value(features.get("PRED", ANY)))
        roles = {role for role in features if re.fullmatch(r"ARG\d", role)}
        for number, predication in enumerate(meaning.predications):
            if predication.kind != RELS or number in used or roles - predication.variables.keys():
                continue
            if not self._has_predicate(predication, wanted, meaning):
                continue
            unifier = Unifier(dict(so_far.bindings))
            variables = predication.variables.items()
            values = {role: unifier.add(meaning.variables[name]) for role, name in variables}
            try:
                unifier.unify(relations[0], node_of(STRUCTURE, values | predication.constants))
            except Mismatch:
                continue
            yield from self._matches(relations[1:], meaning, unifier, (*used, number))

    def _has_predicate(self, predication: Predication, wanted: Sort, meaning: Meaning) -> bool:
        name, types = predication.predicate, meaning.types
        if isinstance(wanted, str) and wanted.startswith("~"):
            try:
                return bool(re.search(wanted[1:], f"{name}_rel", re.IGNORECASE))
            except re.error as error:
                message = f'"{wanted}" is no regular expression: {error.msg}'
                raise NotationError(message, self.place) from None
        if not isinstance(wanted, Type):
            return canonical(wanted) == name
        own = next((types[each] for each in (f"{name}_rel", name) if each in types), name)
        return sort_subsumes(wanted, own)
