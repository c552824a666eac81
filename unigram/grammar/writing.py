"""A grammar written out: as one CFG, PCFG or FCFG that reads in again, or as NLTK's objects."""

import os
import re
import sys
from collections.abc import Iterator
from decimal import Decimal
from pathlib import Path
from typing import Any

from unigram.base.errors import InputError
from unigram.features.conversion import NltkWriter
from unigram.features.hierarchy import TypeHierarchy
from unigram.features.printing import Writer, label, write_sort
from unigram.features.terms import SORT, VALUES, Graph, Ref, Term, references
from unigram.features.types import ANY, Type
from unigram.grammar.model import IMPOSSIBLE, Condition, Entry, Grammar, Notes, Rule


def write_grammar(grammar: Grammar) -> str:
    start = Writer(grammar.start_graph).category(grammar.start_graph.root)
    if not grammar.has_features:
        start = _escaped(grammar.start) if grammar.is_probabilistic else grammar.start
    lines = [f"%start {start}"]
    lines += write_directives(grammar)
    lines += [write_rule(rule, grammar.has_features) for rule in grammar.rules]
    lines += map(_entry, grammar.entries)
    return "\n".join(lines) + "\n"


def write_directives(grammar: Grammar) -> list[str]:
    lines = []
    if line := grammar.morphology_line:
        files = (Path(line.folder, name) for name in line.names)
        names = (f'"{f.resolve()}"' if os.path.isfile(f) else f.name for f in files)
        lines.append(" ".join([f"%{line.directive}", *names]))
    if grammar.weights:
        lines.append(f'%weights "{Path(grammar.weights.path).resolve()}"')
    if grammar.supertags:
        lines.append(f'%supertags "{Path(grammar.supertags.path).resolve()}"')
    if grammar.types is not None:
        lines += _signature(grammar.types)
    if grammar.inline_names:
        lines.append(f"%inline {' '.join(map(repr, sorted(grammar.inline_names)))}")
    if grammar.shown_paths:
        lines.append(f"%show {' '.join(grammar.shown_paths)}")
    for graph, paths in grammar.hidden_paths:
        lines.append(f"%hide {Writer(graph).category(graph.root)} {' '.join(paths)}")
    lines += [f"%field {value!r} {name!r}" for name, value in grammar.field_names.items()]
    lines += [f"%function {value} {name!r}" for name, value in grammar.functions.items()]
    lines += [f"%fragment {cost} {name!r}" for name, cost in grammar.fragment_costs.items()]
    lines += [f"%local {name!r}" for name in sorted(grammar.local_sites)]
    lines += [f"%gloss {name!r} {text!r}" for name, text in grammar.glosses.items()]
    for name, message in grammar.messages.items():
        lines.append(f"%message {_name(name)} {_name(message.kind)} {message.template!r}")
    return lines


def write_rule(rule: Rule, has_features: bool = True) -> str:
    writer = Writer(rule.graph, tags=False)

    def write(number: int, part: Term) -> str:
        mark = "^" if number == rule.notes.head else ""
        if isinstance(part, str):
            return mark + _word(part)
        if rule.notes.probability is not None:
            return mark + _escaped(label(rule.graph, part))
        return mark + (writer.category(part) if has_features else label(rule.graph, part))

    mother, *daughters = (write(number, part) for number, part in enumerate(rule.parts))
    return " ".join([mother, "->", *daughters]) + _notes(rule.notes)


def _name(name: str) -> str:
    return name if re.fullmatch(r"\w+(?:-\w+)*", name) else repr(name)


def _escaped(name: str) -> str:
    """A category of a PCFG, with a backslash before what NLTK's notation has no place for."""
    return re.sub(r"^[<>^-]|(?<=-)>|[^\w/^<>-]", r"\\\g<0>", name)


def _word(word: str) -> str:
    if "'" not in word:
        return f"'{word}'"
    return f'"{word}"' if '"' not in word else "'" + word.replace("'", "\\'") + "'"


def _notes(notes: Notes) -> str:
    if notes.probability is not None:
        # NLTK reads no exponents.
        return f" [{Decimal(repr(notes.probability)):f}]"
    given = notes._replace(head=None)._asdict().items()
    written = [f"{key}={value!r}" for key, value in given if value not in (None, 0)]
    return f"  {{{', '.join(written)}}}" if written else ""


def _entry(entry: Entry) -> str:
    writer = Writer(entry.rule.graph, tags=False)
    left = writer.category(entry.rule.parts[0])
    return f"{left} -> {write_tags(entry, writer)}{_notes(entry.rule.notes)}"


def write_tags(entry: Entry, writer: Writer) -> str:
    variables = entry.rule.parts[1:]
    tags = [*map(_condition, entry.conditions)]
    tags += [f"{tag}={writer.value(v)}" for tag, v in zip(entry.captured, variables, strict=True)]
    return f"<{' '.join(['|'.join(map(_name, entry.pos)), *tags])}>"


def _condition(condition: Condition) -> str:
    negation = "!" if condition.negated else ""
    if not condition.values:
        return negation + condition.tag
    return f"{condition.tag}{negation}={'|'.join(map(repr, sorted(condition.values)))}"


def _signature(types: TypeHierarchy) -> Iterator[str]:
    appropriate = types.appropriateness
    declared = appropriate.declared

    def name(sort: str) -> str:
        return write_sort(types[sort])

    for sort, subtypes in declared.subtypes.items():
        yield f"%type {name(sort)}" + (f" = {' | '.join(map(name, subtypes))}" if subtypes else "")
    for owner, feature, value, _ in declared.features:
        restriction = f" : {name(value)}" if value else ""
        if owner:
            yield f"%type {name(owner)} [{feature}{restriction}]"
        else:
            yield f"%feature {feature}{restriction}"
    for sort in dict.fromkeys(sort for sort, _, _ in declared.constraints):
        if graph := appropriate.constraint(types[sort]):
            yield f"%constraint {name(sort)} = {Writer(graph).value(graph.root)}"


def nltk_category(writer: NltkWriter, term: Term, has_features: bool) -> Any:
    from nltk.featstruct import TYPE
    from nltk.grammar import FeatStructNonterminal, Nonterminal

    if not has_features:
        return Nonterminal(label(writer.graph, term))
    value = writer.value(term, kind=FeatStructNonterminal)
    # A declared type with no features is a bare name in a structure, but not as a category.
    return FeatStructNonterminal({TYPE: value}) if isinstance(value, str) else value


def probabilistic_tree(name: Any, children: list[Any], rule: Rule, cost: float) -> Any:
    """One node of an `nltk.ProbabilisticTree`, with the product rounded as NLTK's parsers do."""
    from nltk import ProbabilisticTree

    product = 1.0 if rule.notes.probability is None else rule.notes.probability
    for child in children:
        product *= child.prob() if isinstance(child, ProbabilisticTree) else 1.0
    if product < sys.float_info.min and cost < IMPOSSIBLE:
        return ProbabilisticTree(name, children, logprob=-cost)
    return ProbabilisticTree(name, children, prob=product)


def nltk_grammar(grammar: Grammar) -> Any:
    from nltk.grammar import CFG, PCFG, FeatureGrammar, ProbabilisticProduction, Production

    if grammar.entries:
        raise InputError("NLTK has no counterpart to entries that are keyed on a morphology's tags")
    productions = []
    for rule in grammar.rules:
        if rule.notes.error:
            continue
        _check_expressible(rule)
        writer = NltkWriter(rule.graph)
        mother, *daughters = (
            part if isinstance(part, str) else nltk_category(writer, part, grammar.has_features)
            for part in rule.parts
        )
        if (probability := rule.notes.probability) is None:
            productions.append(Production(mother, daughters))
        else:
            productions.append(ProbabilisticProduction(mother, daughters, prob=probability))
    start = nltk_category(
        NltkWriter(grammar.start_graph), grammar.start_graph.root, grammar.has_features
    )
    if grammar.is_probabilistic:
        return PCFG(start, productions)
    return (FeatureGrammar if grammar.has_features else CFG)(start, productions)


def _check_expressible(rule: Rule) -> None:
    """Refuse a rule that would mean something else to NLTK, rather than export it."""
    graph = rule.graph
    seen: set[Ref] = set()
    for part in rule.parts:
        constrained = {ref for ref in _reachable(graph, part) if graph.value(ref) is not ANY}
        if constrained & seen:
            raise InputError("NLTK cannot both share and constrain a value in a rule", rule.place)
        seen |= constrained
    for term in (graph.root, *graph.shared):
        if sort := _general_type(term):
            raise InputError(f'NLTK has no subtypes or disjunctions, so no "{sort}"', rule.place)


def _reachable(graph: Graph, term: Term) -> list[Ref]:
    found = list(dict.fromkeys(references(term)))
    for ref in found:
        found += [inner for inner in set(references(graph.value(ref))) if inner not in found]
    return found


def _general_type(term: Term) -> Type | None:
    sort = term[SORT] if isinstance(term, tuple) else term
    if isinstance(sort, Type) and (sort.bits.bit_count() > 1 or sort.symbols):
        return sort
    values = term[VALUES] if isinstance(term, tuple) else ()
    return next(filter(None, map(_general_type, values)), None)
