"""The definitions in the files of a TDL grammar, with their includes and addenda.

PyDelphin does the reading, and the result is plain data that a cache can hold. A conjunction is a
list of terms, and a term is a pair: a type, a string, a regular expression, a tag, or a list of
(feature, conjunction) pairs. Lists are spelt out with FIRST and REST; their types are named by role
(`*null*`), since a grammar may call them anything.
"""

import os
import re
import tempfile
import warnings
from collections.abc import Iterator, Sequence
from itertools import count
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

from unigram.base.errors import InputError, NotationError, Place, UnigramError
from unigram.base.files import bundled
from unigram.base.limiting import too_deep
from unigram.base.typography import Texts
from unigram.tdl.old_syntax import modernized
from unigram.tdl.settings import (
    ENTRIES,
    OTHERS,
    TYPES,
    TYPOGRAPHY,
    Notice,
    check_include,
    followed,
    included_file,
    nearby_file,
    read_tdl,
)

_INCLUDES = 1_000
"""A file that is included twice is read twice, so a few of them could take for ever."""
_INCLUDE = re.compile(r'"[^"\n]*"|;[^\n]*|:include(?:\s|;[^\n]*)*+"([^"]+)"')
_ESCAPE = re.compile(r'\\(")|(\\\\)')
"""As in ACE, a backslash stands for itself unless a quotation mark follows."""
_DEFINITION = re.compile(r"^[^;\n]*?:[=<+]", re.MULTILINE)
_MAX_FAULTS = 50
LARGE_LEXICON = 1_000
"""Among more entries than this, a faulty one is left out, and is found only on being looked up."""
_NAMED_REPLACEMENTS = 3
_TYPE_BLOCK = re.compile(r":begin\s+:type")
TYPE, STRING, TAG, FEATURES, ROLE, REGEX = "type", "string", "tag", "features", "role", "regex"
Conjunction: TypeAlias = list[list[Any]]


class Definition(NamedTuple):
    kind: str
    name: str
    body: Conjunction
    file: str
    line: int
    is_addendum: bool = False
    affix: str = ""
    patterns: tuple[tuple[str, str], ...] = ()

    @property
    def place(self) -> Place:
        return Place(self.file, self.line)


class Contents(NamedTuple):
    definitions: list[Definition]
    letter_sets: dict[str, str]
    notices: list[Notice]


def source_texts(paths: list[Path], texts: Texts) -> dict[Path, str]:
    """The text of each file and of all that they include."""
    found: dict[Path, str] = {}
    agenda = list(paths)
    for path in agenda:
        if (path in paths or os.path.isfile(path)) and path.resolve() not in found:
            text = found[path.resolve()] = read_tdl(path, texts)
            names = _INCLUDE.findall(text) if ":include" in text else ()
            for included in (included_file(path, name) for name in names if name):
                is_there = os.path.exists(included)
                agenda.append(included if is_there else nearby_file(included) or included)
    return found


def read_files(
    files: list[tuple[str, Path]],
    texts: Texts,
    types_only: bool = False,
    skips_faults: bool = False,
) -> Contents:
    """With `types_only`, the files of instances are passed over, and need not even exist."""
    reader = _FileReader(texts, types_only, skips_faults)
    for kind, path in files:
        if reader.wants(path, kind):
            reader.read(path, kind, ())
    return reader.contents


def likely_slips(contents: Contents) -> Iterator[Notice]:
    """All that is probably not read as it was meant."""
    yield from contents.notices
    replaced: list[Notice] = []
    seen: dict[tuple[str, str], Definition] = {}
    for each in contents.definitions:
        if not each.is_addendum:
            if earlier := seen.get((each.kind, each.name)):
                message = f'"{each.name}" replaces its definition at {earlier.place}'
                replaced.append(Notice(f'{message}; ":+" adds to a definition', each.place))
            seen[each.kind, each.name] = each
        sets = {
            name for pair in each.patterns for name in re.findall(r"(?<!\\)!\S", " ".join(pair))
        }
        for name in sorted(sets - contents.letter_sets.keys()):
            yield Notice(f"there is no letter set {name}, so it stands for itself", each.place)
    yield from replaced[:_NAMED_REPLACEMENTS]
    if others := replaced[_NAMED_REPLACEMENTS:]:
        yield Notice(f"from here on, {len(others):,} more replace earlier ones", others[0].place)


def terms_at(body: Conjunction, path: Sequence[str]) -> Conjunction:
    """What a definition itself says at a path, without what its types say."""
    for step in path:
        pairs = (pair for kind, value in body if kind == FEATURES for pair in value)
        body = [term for feature, inner in pairs if feature == step for term in inner]
    return body


def regular_expressions(
    body: Conjunction, path: tuple[str, ...] = ()
) -> Iterator[tuple[tuple[str, ...], str]]:
    """Each regular expression in a definition, after its path."""
    for kind, value in body:
        if kind == REGEX:
            yield path, value
        elif kind == FEATURES:
            for feature, inner in value:
                yield from regular_expressions(inner, (*path, feature))


class _FileReader:
    def __init__(self, texts: Texts, types_only: bool, skips_faults: bool) -> None:
        self._skips_faults = skips_faults
        self._texts, self._includes, self._types_only = texts, count(1), types_only
        self.contents = Contents([], {}, [])

    def wants(self, path: Path, kind: str) -> bool:
        if kind == TYPES or not self._types_only:
            return True
        return os.path.isfile(path) and bool(_TYPE_BLOCK.search(read_tdl(path, self._texts)))

    def read(self, path: Path, kind: str, within: tuple[Path, ...]) -> None:
        file, kinds, contents = shown_name(followed(path)), [kind], self.contents
        within = (*within, path.resolve())
        for event, item, line in self._events(read_tdl(path, self._texts), file, kind):
            if event == "BeginEnvironment":
                is_instance = hasattr(item, "status")
                status = item.status if is_instance and item.status != "instance" else None
                kinds.append((status or OTHERS).lower() if is_instance else TYPES)
            elif event == "EndEnvironment":
                kinds.pop()
            elif event == "FileInclude":
                self._include(included_file(path, item.value), kinds[-1], within, Place(file, line))
            elif event in ("LetterSet", "WildCard"):
                contents.letter_sets[item.var] = item.characters
            elif hasattr(item, "conjunction") and (kinds[-1] == TYPES or not self._types_only):
                _define(item, event == "TypeAddendum", kinds[-1], Place(file, line), contents)

    def _events(self, text: str, file: str, kind: str) -> list[tuple[str, Any, int]]:
        """Where an instance may be left out, reading goes on at the next definition."""
        events, faults = read_events(text, file), list[Notice]()
        while isinstance(events[-1][1], NotationError):
            error = events.pop()[1]
            is_large = kind == ENTRIES and text.count(":=") > LARGE_LEXICON
            may_skip = is_large or (self._skips_faults and kind != TYPES)
            # Curled quotes are mended by reading everything again, which only an error sets off.
            if not may_skip or len(faults) == _MAX_FAULTS or self._has_curled_quotes(error):
                raise error
            faults.append(Notice(f"{error.message}; the definition is left out", error.place))
            lines, done = text.split("\n"), events[-1][2] if events else 0
            starts = [n for n in range(done, len(lines)) if _DEFINITION.match(lines[n])]
            faulty = next((n for n in starts if n + 1 > done), len(lines))
            resume = next((n for n in starts if n > faulty and n + 1 >= error.line), len(lines))
            text = "\n" * resume + "\n".join(lines[resume:])
            events += [("", None, resume), *read_events(text, file)]
        self.contents.notices.extend(faults)
        return events

    def _has_curled_quotes(self, error: NotationError) -> bool:
        line = error.place.text if error.place else ""
        return TYPOGRAPHY.straighten(line) != line

    def _include(self, path: Path, kind: str, within: tuple[Path, ...], place: Place) -> None:
        """A grammar may do without some instances, but hardly without some of its types."""
        if not self.wants(path, kind):
            return
        if kind != TYPES and not os.path.isfile(path):
            nearby = nearby_file(path)
            outcome = f"{shown_name(nearby)} is read in its place" if nearby else "it is left out"
            self.contents.notices.append(Notice(f"there is no file {path.name}; {outcome}", place))
            if nearby is None:
                return
            path = nearby
        check_include(path, within, next(self._includes), place)
        self.read(path, kind, within)


def _define(item: Any, is_addendum: bool, kind: str, place: Place, contents: Contents) -> None:
    definitions, name = contents.definitions, item.identifier.lower()
    extends_instance = is_addendum and kind != TYPES
    converter = Converter(f"{place} " if extends_instance else "")
    body = converter.conjunction(item.conjunction)
    if extends_instance:
        earlier = next((each for each in reversed(definitions) if each[:2] == (kind, name)), None)
        if earlier is None:
            raise NotationError(f'there is no instance "{name}" to add to', place)
        earlier.body.extend(body)
        return
    affix, patterns = getattr(item, "affix_type", ""), getattr(item, "patterns", ())
    if affix and not patterns:
        raise NotationError(f"%{affix} has no pattern", place, f"write %{affix} (* s)")
    definitions.append(
        Definition(kind, name, body, place.file, place.line, is_addendum, affix, patterns)
    )


def shown_name(path: Path) -> str:
    if path.is_relative_to(bundled("grammars")):
        return path.relative_to(bundled("grammars")).as_posix()
    return os.path.normpath(path)


def require_delphin() -> Any:
    try:
        from delphin import tdl
    except ImportError:
        hint = 'install it with: pip install pydelphin (it is unigram\'s extra "delphin")'
        raise InputError("TDL grammars need PyDelphin", hint=hint) from None
    return tdl


def read_events(text: str, file: str) -> list[tuple[str, Any, int]]:
    """What PyDelphin finds in the text: the kind of each item, the item, and its line.

    The last item is the error at which it stopped, or None.
    """
    tdl = require_delphin()
    events: list[tuple[str, Any, int]] = []
    # On some faults PyDelphin stumbles instead of raising an error of its own.
    stumbles = (AssertionError, AttributeError, LookupError, TypeError, ValueError)
    # It reads only files.
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.simplefilter("ignore", tdl.TDLWarning)
        copy = Path(folder) / "source.tdl"
        copy.write_text(modernized(text, file) + "\n", "utf-8")
        try:
            events.extend(tdl.iterparse(copy))
        except (tdl.TDLSyntaxError, tdl.TDLError, *stumbles) as error:
            fault = _syntax_error(error, text, file, events[-1][2] if events else 0)
            if not isinstance(fault, NotationError):
                raise fault from None
            return [*events, ("Fault", fault, 0)]
    return [*events, ("End", None, 0)]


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
        self._numbers = count()

    def conjunction(self, value: Any) -> Conjunction:
        terms = value.terms if isinstance(value, self.tdl.Conjunction) else [value]
        return [each for term in terms for each in self._term(term)]

    def _term(self, term: Any) -> Conjunction:
        tdl = self.tdl
        if term is None:
            return [[ROLE, "null"]]
        if isinstance(term, tdl.Regex):
            return [[REGEX, str(term)]]
        if isinstance(term, tdl.String):
            return [[STRING, _ESCAPE.sub(r"\1\2", str(term))]]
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
        return [nest(path, self.conjunction(value)) for path, value in pairs]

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


def nest(path: Sequence[str], value: Conjunction) -> list[Any]:
    for feature in reversed(path):
        value = [[FEATURES, [[feature, value]]]]
    return value[0]
