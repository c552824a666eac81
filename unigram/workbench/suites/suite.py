"""Test suites: reading one in any layout, running a grammar over it, and noting unused rules."""

import os
from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

from unigram.base.errors import InputError, LimitError, Place, as_note, expect
from unigram.base.files import read_text
from unigram.checker import Checker, objections
from unigram.grammar import Grammar, Rule
from unigram.notations import NOTATIONS, bundled_grammars, is_tdl, locate
from unigram.parsing import PackedForest, Word
from unigram.workbench.suites.items import Item, read_examples, read_lines, suite_text
from unigram.workbench.suites.profiles import profile_of, read_profile
from unigram.workbench.suites.runs import Result, Run
from unigram.workbench.suites.sheets import is_table, read_table

_TABLES = (".tsv", ".csv", ".tab")
_WORKBOOKS = (".xlsx", ".xls", ".ods", ".numbers")


class Usage:
    """Collects what the forests of a suite use."""

    def __init__(self, grammar: Grammar) -> None:
        self._grammar = grammar
        self._entry_places = {entry.rule.place for entry in grammar.entries}
        self._rules: set[Rule] = set()
        self._words: set[str] = set()

    def add(self, forest: PackedForest) -> None:
        for edge in forest.edges:
            for rule, _, last in edge.derivations:
                if rule:
                    self._rules.add(rule)
                if isinstance(last, Word):
                    self._words.add(last.spelling)

    def unused_rules(self) -> tuple[str, ...]:
        """Leaves out error rules, which no tree has, and entries that `unused_words` reports."""
        used = set(map(self._key, self._rules))
        rules = self._grammar.all_rules()
        unused = {
            self._key(rule): self._describe(rule)
            for rule in rules
            if self._key(rule) not in used and not rule.notes.error and not self._is_word(rule)
        }
        return tuple(dict.fromkeys(unused.values()))

    def unused_words(self) -> tuple[str, ...]:
        used = self._words
        if lexicon := self._grammar.stem_lexicon:
            # Its words are stems, which a sentence has only in some inflected form.
            used = lexicon.stems_of({rule.notes.name for rule in self._rules})
        return tuple(sorted(self._grammar.words - used))

    def _key(self, rule: Rule) -> Hashable:
        """A combinator is several rules under one name, and an entry makes many at one place."""
        if rule.notes.name:
            return rule.notes.name
        # Where there are goals, a tree has each rule as they have bound it.
        is_instance = self._grammar.has_goals or rule.place in self._entry_places
        return rule.place if is_instance else rule.graph

    def _is_word(self, rule: Rule) -> bool:
        last = rule.parts[-1]
        return len(rule.parts) == 2 and isinstance(last, str) and last not in self._words

    def _describe(self, rule: Rule) -> str:
        if rule.notes.name:
            return rule.outline() if self._grammar.is_categorial else rule.cite()
        if self._grammar.has_goals:
            return rule.cite()
        mother, *daughters = (
            repr(part) if isinstance(part, str) else self._grammar.label(rule.graph, part)
            for part in (rule.parts[:1] if rule.place in self._entry_places else rule.parts)
        )
        right = "<...>" if rule.place in self._entry_places else " ".join(daughters)
        return f"{mother} -> {right} ({Place(rule.place.file, rule.place.line)})"


@dataclass(frozen=True, repr=False)
class Suite:
    """Test sentences, each marked as one that a grammar should accept or reject.

    Each item has `sentence`, `is_good`, `readings` (None for any number), `phenomenon` and `place`.
    """

    items: tuple[Item, ...]

    def run(self, grammar: Grammar | Checker) -> Run:
        """Parse every sentence with a grammar, and return the results.

        >>> from unigram import loads
        >>> loads_suite("2: a a a\\n* a a").run(loads("S -> S S | 'a'"))
        <Run: 1 of 2 passed>
        """
        parser = grammar if isinstance(grammar, Checker) else Checker(grammar)
        usage = Usage(parser.grammar)
        results = tuple(_result(item, parser, usage) for item in self.items)
        return Run(results, usage.unused_rules(), usage.unused_words())

    def __repr__(self) -> str:
        good = sum(item.is_good for item in self.items)
        return f"<Suite of {good} good and {len(self.items) - good} bad sentences>"


def _result(item: Item, parser: Checker, usage: Usage) -> Result:
    forest = parser.parse(item.sentence)
    usage.add(forest)
    try:
        status, notes = _outcome(forest, parser)
        best = forest[0].brackets() if forest else ""
    except LimitError as error:
        status, notes, best = "limit", [as_note(error)], ""
    return Result(item, status, forest.count(), best, "; ".join(notes))


def _outcome(forest: PackedForest, parser: Checker) -> tuple[str, list[str]]:
    if forest.status == "unknown-word":
        words = [f'"{word}"' for word in dict.fromkeys(forest.unknown_words)]
        return forest.status, [f"unknown word{'s' * (len(words) > 1)} {', '.join(words)}"]
    if forest.status == "parsed" and (notes := objections(parser, forest.text)) is not None:
        return "flagged", notes
    return (
        forest.status,
        forest.notes if forest.status == "limit" or not forest.count_is_exact else [],
    )


def load_suite(source: str | PathLike[str], *, encoding: str | None = None) -> Suite:
    """The suite in a file or an [incr tsdb()] profile, or in the comments of a grammar.

    >>> load_suite("attachment")
    <Suite of 3 good and 3 bad sentences>
    """
    path, name = locate(source)
    if "\n" in name:
        raise InputError("load_suite() takes a path", hint="loads_suite() reads a suite's text")
    suffix = path.suffix.lower()
    if suffix in _WORKBOOKS:
        raise InputError("cannot read a workbook", Place(name), "export the sheet as CSV")
    if not is_grammar(source):
        if folder := profile_of(path):
            return _suite(read_profile(folder, encoding), name)
        return read_suite(read_text(path, encoding), name, suffix in _TABLES)
    mark = ";" if os.path.exists(path) and is_tdl(path) else "#"
    mark = "%" if suffix in (".pl", ".dcg") else mark
    hint = f'name a suite, or add comment lines such as "{mark} + good one" and "{mark} * bad one"'
    return _suite(read_examples(path, name, encoding), name, hint)


def is_grammar(source: str | PathLike[str]) -> bool:
    """Whether a name stands for a grammar, and not for a file of sentences or a profile."""
    path = Path(source)
    if source in bundled_grammars():
        return True
    if os.path.isdir(path):
        return any(path.glob("*.tdl"))
    return path.suffix.lower()[1:] in (*NOTATIONS, "tdl") or (os.path.isfile(path) and is_tdl(path))


def loads_suite(text: str) -> Suite:
    """Read a suite from text, which has one sentence on each line or is a table."""
    expect(text, str, "a string")
    return read_suite(text, "<string>")


def read_suite(text: str, name: str, must_be_table: bool = False) -> Suite:
    text = suite_text(text, name)
    reader = read_table if must_be_table or is_table(text) else read_lines
    return _suite(reader(text, name), name)


def _suite(items: Iterable[Item], name: str, hint: str = "") -> Suite:
    if not (items := tuple(items)):
        raise InputError("there are no sentences to test", Place(name), hint)
    return Suite(items)
