"""TDL text as plain data that a cache can hold. PyDelphin does the reading.

A conjunction is a list of terms, and a term is a pair: a type, a string, a tag, or a list of
(feature, conjunction) pairs. Lists are spelt out with FIRST and REST; their types are named by
role (`*null*`), since a grammar may call them anything.
"""

import re
import tempfile
import warnings
from functools import partial
from itertools import count
from pathlib import Path
from typing import Any, TypeAlias

from unigram.errors import InputError, NotationError, Place, UnigramError
from unigram.limiting import too_deep
from unigram.scanner import Scanner

TYPE, STRING, TAG, FEATURES, ROLE = "type", "string", "tag", "features", "role"
Conjunction: TypeAlias = list[list[Any]]

_OLD_SYNTAX = re.compile(
    r"""
      ;[^\n]* | \#\|.*?(?:\|\#|\Z) | \"""(?:\\.|[^\\])*?\""" | "(?:\\.|[^"\\])*+"
    | %[^\S\n]*\([^\n]*\) | \([^ \n]++[ ]++(?:[^ )\\\n]|\\[^\n])++\) | %?\([^\n]*
    | \^(?:\\[^\n]|[^$\\\n])*+\$ | (?P<unclosed>\^)
    | (?<![^\s,<&])'(?P<symbol>[^\s!"#$%&'(),./:;<=>\[\]^|]+)
    | (?P<bare>:=)(?=(?:\s|;[^\n]*)*+(?:\#[^\s&|]+\s*&\s*)?\[)
    """,
    re.VERBOSE | re.DOTALL,
)


def require_delphin() -> Any:
    try:
        from delphin import tdl
    except ImportError:
        hint = 'install it with: pip install pydelphin (it is unigram\'s extra "delphin")'
        raise InputError("TDL grammars need PyDelphin", hint=hint) from None
    return tdl


def _modernized(file: str, found: re.Match[str]) -> str:
    """The LKB takes 'symbols for strings, and needs no supertype where PyDelphin wants one."""
    if found["unclosed"]:
        # PyDelphin would look for the end in exponential time.
        place = Scanner(found.string, file).place(found.start())
        raise NotationError('this "^" opens a regular expression, but no "$" ends it', place)
    if found["symbol"]:
        return f'"{found["symbol"]}"'
    return ":= *top* &" if found["bare"] else found[0]


def read_events(text: str, file: str) -> list[tuple[str, Any, int]]:
    """What PyDelphin finds in the text: the kind of each item, the item, and its line."""
    tdl = require_delphin()
    events: list[tuple[str, Any, int]] = []
    # On some faults PyDelphin stumbles instead of raising an error of its own.
    stumbles = (AssertionError, AttributeError, LookupError, TypeError, ValueError)
    # It reads only files.
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.simplefilter("ignore", tdl.TDLWarning)
        copy = Path(folder) / "source.tdl"
        copy.write_text(_OLD_SYNTAX.sub(partial(_modernized, file), text) + "\n", "utf-8")
        try:
            events.extend(tdl.iterparse(copy))
        except (tdl.TDLSyntaxError, tdl.TDLError, *stumbles) as error:
            raise _syntax_error(error, text, file, events[-1][2] if events else 0) from None
    return events


def _syntax_error(error: Exception, text: str, file: str, last_good_line: int) -> UnigramError:
    lines, number = text.split("\n"), getattr(error, "lineno", None)
    cause, hint = getattr(error, "message", None) or "this is not TDL", ""
    if getattr(error, "text", None) == "/":
        cause = "not supported: default values"
    if not number:
        starts = (n for n, line in enumerate(lines, 1) if re.match(r"[^;]*:[=<+]", line))
        number = next((n for n in starts if n > last_good_line), max(last_good_line, 1))
        hint = "the fault is in the definition that starts here"
    place = Place(file, number, 0, "".join(lines[number - 1 : number]))
    if isinstance(error.__cause__, RecursionError):
        return too_deep("this definition", place)
    return NotationError(cause, place, hint)


class Converter:
    """Turns PyDelphin's terms of one definition into plain data."""

    def __init__(self, tag_prefix: str) -> None:
        self._tag_prefix = tag_prefix
        self.tdl = require_delphin()
        self.has_patterns = False
        self._numbers = count()

    def conjunction(self, value: Any) -> Conjunction:
        terms = value.terms if isinstance(value, self.tdl.Conjunction) else [value]
        return [each for term in terms for each in self._term(term)]

    def _term(self, term: Any) -> Conjunction:
        tdl = self.tdl
        if term is None:
            return [[ROLE, "null"]]
        if isinstance(term, tdl.Regex):
            self.has_patterns = True
            return [[ROLE, "string"]]
        if isinstance(term, tdl.String):
            return [[STRING, str(term)]]
        if isinstance(term, tdl.TypeIdentifier):
            return [[TYPE, str(term).lower()]]
        if isinstance(term, tdl.Coreference):
            return [[TAG, self._tag_prefix + term.identifier.lower()]]
        if isinstance(term, tdl.DiffList):
            end = [[TAG, f"{self._tag_prefix} {next(self._numbers)}"]]
            items = self._list(term.values(), end)
            return [[ROLE, "diff-list"], [FEATURES, [["LIST", items], ["LAST", end]]]]
        if isinstance(term, tdl.ConsList):
            return self._cons_list(term)
        pairs = [(path.upper().split("."), value) for path, value in term.features()]
        return [_nest(path, self.conjunction(value)) for path, value in pairs]

    def _cons_list(self, term: Any) -> Conjunction:
        """PyDelphin counts a dotted tail among the values, and ends a closed list with None."""
        items = term.values()
        if not term.terminated:
            return self._list(items, [[ROLE, "list"]])
        if len(items) > 1 and term[".".join(["REST"] * (len(items) - 1))] is items[-1]:
            return self._list(items[:-1], self.conjunction(items[-1]))
        return self._list(items, [[ROLE, "null"]])

    def _list(self, items: list[Any], tail: Conjunction) -> Conjunction:
        for item in reversed(items):
            tail = [[ROLE, "cons"], [FEATURES, [["FIRST", self.conjunction(item)], ["REST", tail]]]]
        return tail


def _nest(path: list[str], value: Conjunction) -> list[Any]:
    for feature in reversed(path):
        value = [[FEATURES, [[feature, value]]]]
    return value[0]
