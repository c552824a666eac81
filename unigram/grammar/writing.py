"""Writing a grammar in the CFG or FCFG notation, as one file that reads in again."""

import os
import re
from collections.abc import Iterator
from pathlib import Path

from unigram.features.hierarchy import TypeHierarchy
from unigram.features.printing import Writer, label, write_sort
from unigram.features.terms import Term
from unigram.grammar.model import Condition, Entry, Grammar, Notes, Rule


def write_grammar(grammar: Grammar) -> str:
    start = Writer(grammar._start).category(grammar._start.root)
    lines = [f"%start {start if grammar._has_features else grammar.start}"]
    lines += write_directives(grammar)
    lines += [write_rule(rule, grammar._has_features) for rule in grammar._rules]
    lines += map(_entry, grammar._entries)
    return "\n".join(lines) + "\n"


def write_directives(grammar: Grammar) -> list[str]:
    lines = []
    if line := grammar._morphology_line:
        files = (Path(line.folder, name) for name in line.names)
        names = (f'"{f.resolve()}"' if os.path.isfile(f) else f.name for f in files)
        lines.append(" ".join([f"%{line.directive}", *names]))
    if grammar._weights:
        lines.append(f'%weights "{Path(grammar._weights.path).resolve()}"')
    if grammar.types is not None:
        lines += _signature(grammar.types)
    if grammar._inline:
        lines.append(f"%inline {' '.join(map(repr, sorted(grammar._inline)))}")
    if grammar._shown:
        lines.append(f"%show {' '.join(grammar._shown)}")
    lines += [f"%function {value} {name!r}" for name, value in grammar._functions.items()]
    lines += [f"%fragment {cost} {name!r}" for name, cost in grammar._fragments.items()]
    lines += [f"%local {name!r}" for name in sorted(grammar._local)]
    lines += [f"%gloss {name!r} {text!r}" for name, text in grammar._glosses.items()]
    for name, message in grammar._messages.items():
        lines.append(f"%message {_name(name)} {_name(message.kind)} {message.template!r}")
    return lines


def write_rule(rule: Rule, has_features: bool = True) -> str:
    writer = Writer(rule.graph, tags=False)

    def write(number: int, part: Term) -> str:
        mark = "^" if number == rule.notes.head else ""
        if isinstance(part, str):
            return mark + _word(part)
        return mark + (writer.category(part) if has_features else label(rule.graph, part))

    mother, *daughters = (write(number, part) for number, part in enumerate(rule.parts))
    return " ".join([mother, "->", *daughters]) + _notes(rule.notes)


def _name(name: str) -> str:
    return name if re.fullmatch(r"\w+(?:-\w+)*", name) else repr(name)


def _word(word: str) -> str:
    if "'" not in word:
        return f"'{word}'"
    return f'"{word}"' if '"' not in word else "'" + word.replace("'", "\\'") + "'"


def _notes(notes: Notes) -> str:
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
    appropriate = types._appropriate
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
