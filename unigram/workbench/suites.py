"""Test suites: reading one in whichever layout it has, and running a grammar over it."""

import os
from collections.abc import Iterable
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

from unigram.errors import InputError, LimitError, Place
from unigram.files import bundled, read_text
from unigram.grammar.model import Grammar
from unigram.loading import _NOTATIONS, _is_tdl, bundled_grammars
from unigram.parsing.forest import Forest
from unigram.parsing.parser import Parser
from unigram.workbench.acceptance import objections
from unigram.workbench.items import Item, read_examples, read_lines, read_tdl_examples, suite_text
from unigram.workbench.profiles import profile_of, read_profile
from unigram.workbench.runs import Result, Run
from unigram.workbench.sheets import is_table, read_table
from unigram.workbench.usage import Usage

_TABLES = (".tsv", ".csv", ".tab")
_WORKBOOKS = (".xlsx", ".xls", ".ods", ".numbers")


@dataclass(frozen=True, repr=False)
class Suite:
    """Sentences with what a grammar should say about them.

    Each item has `sentence`, `is_good`, `readings` (None for any number), `phenomenon` and `place`.
    """

    items: tuple[Item, ...]

    def run(self, grammar: Grammar | Parser) -> Run:
        """Parse every sentence.

        >>> from unigram import loads
        >>> loads_suite("2: a a a\\n* a a").run(loads("S -> S S | 'a'"))
        <Run: 1 of 2 passed>
        """
        parser = grammar if isinstance(grammar, Parser) else Parser(grammar)
        usage = Usage(parser.grammar)
        results = tuple(_result(item, parser, usage) for item in self.items)
        return Run(results, usage.unused_rules(), usage.unused_words())

    def __repr__(self) -> str:
        good = sum(item.is_good for item in self.items)
        return f"<Suite of {good} good and {len(self.items) - good} bad sentences>"


def _result(item: Item, parser: Parser, usage: Usage) -> Result:
    forest = parser.parse(item.sentence)
    usage.add(forest)
    try:
        status, notes = _outcome(forest, parser)
        best = forest[0].brackets() if forest else ""
    except LimitError as error:
        status, notes, best = "limit", [error._note()], ""
    return Result(item, status, forest.count(), best, "; ".join(notes))


def _outcome(forest: Forest, parser: Parser) -> tuple[str, list[str]]:
    if forest.status == "unknown-word":
        words = [f'"{word}"' for word in dict.fromkeys(forest.unknown_words)]
        return forest.status, [f"unknown word{'s' * (len(words) > 1)} {', '.join(words)}"]
    if forest.status == "parsed" and (notes := objections(parser, forest.text)) is not None:
        return "flagged", notes
    return forest.status, forest.notes if forest.status == "limit" else []


def load_suite(source: str | PathLike[str], *, encoding: str | None = None) -> Suite:
    """The suite in a file or an [incr tsdb()] profile, or in the comments of a grammar.

    >>> load_suite("attachment")
    <Suite of 3 good and 3 bad sentences>
    """
    if not isinstance(source, str | PathLike):
        raise InputError(f"expected a path or a name, found {type(source).__name__}")
    path, name, known = Path(source), str(source), bundled_grammars()
    if "\n" in name:
        raise InputError("load_suite() takes a path", hint="loads_suite() reads a suite's text")
    if isinstance(source, str) and source in known:
        path = known[source]
        name = path.relative_to(bundled("grammars")).as_posix()
    suffix = path.suffix.lower()
    if suffix in _WORKBOOKS:
        raise InputError("cannot read a workbook", Place(name), "export the sheet as CSV")
    if not is_grammar(source):
        if folder := profile_of(path):
            return _suite(read_profile(folder, encoding), name)
        return read_suite(read_text(path, encoding), name, suffix in _TABLES)
    is_tdl = os.path.exists(path) and _is_tdl(path)
    examples = (read_tdl_examples if is_tdl else read_examples)(path, name, encoding)
    mark = ";" if is_tdl else "#"
    hint = f'name a suite, or add comment lines such as "{mark} + good one" and "{mark} * bad one"'
    return _suite(examples, name, hint)


def is_grammar(source: str | PathLike[str]) -> bool:
    """Whether a name stands for a grammar, and not for a file of sentences or a profile."""
    path = Path(source)
    if source in bundled_grammars():
        return True
    if os.path.isdir(path):
        return any(path.glob("*.tdl"))
    return path.suffix.lower()[1:] in (*_NOTATIONS, "tdl") or (
        os.path.isfile(path) and _is_tdl(path)
    )


def loads_suite(text: str) -> Suite:
    """The suite that `text` spells, as lines or as a table."""
    if not isinstance(text, str):
        raise InputError(f"expected a string, found {type(text).__name__}")
    return read_suite(text, "<string>")


def read_suite(text: str, name: str, must_be_table: bool = False) -> Suite:
    text = suite_text(text, name)
    reader = read_table if must_be_table or is_table(text) else read_lines
    return _suite(reader(text, name), name)


def _suite(items: Iterable[Item], name: str, hint: str = "") -> Suite:
    if not (items := tuple(items)):
        raise InputError("there are no sentences to test", Place(name), hint)
    return Suite(items)
