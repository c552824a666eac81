"""The definitions in the files of a TDL grammar, with their includes and addenda."""

import os
import re
from itertools import count
from pathlib import Path
from typing import Any, NamedTuple

from unigram.errors import InputError, LimitError, NotationError, Place, warn
from unigram.files import bundled
from unigram.notations.tdl.settings import ENTRIES, LEXICAL_RULES, OTHERS, RULES, TYPES
from unigram.notations.tdl.syntax import Conjunction, Converter, read_events
from unigram.typography import Texts

MAX_INCLUDES = 1_000
"""A file that is included twice is read twice, so a few of them could take for ever."""
_INCLUDE = re.compile(r'"[^"\n]*"|;[^\n]*|:include(?:\s|;[^\n]*)*+"([^"]+)"')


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
    unsupported: list[tuple[str, str, int]]


def source_texts(paths: list[Path], texts: Texts) -> dict[Path, str]:
    """The text of each file and of all that they include."""
    found: dict[Path, str] = {}
    agenda = list(paths)
    for path in agenda:
        if (path in paths or os.path.isfile(path)) and path.resolve() not in found:
            text = found[path.resolve()] = texts.read(path)
            agenda += [_included(path, name) for name in _INCLUDE.findall(text) if name]
    return found


def _included(path: Path, name: str) -> Path:
    named = path.parent / name
    return named if named.suffix and os.path.isfile(named) else path.parent / f"{name}.tdl"


def read_files(files: list[tuple[str, Path]], texts: Texts) -> Contents:
    reader = _FileReader(texts)
    for kind, path in files:
        reader.read(path, kind, ())
    return reader.contents


def report_unsupported(contents: Contents) -> None:
    """Warn of all that is read but left out, or probably not read as it was meant."""
    for what, (file, line) in {w: (f, n) for w, f, n in contents.unsupported[::-1]}.items():
        warn(f"not supported, and left out: {what}", Place(file, line))
    seen: dict[tuple[str, str], Definition] = {}
    for each in contents.definitions:
        if not each.is_addendum:
            if earlier := seen.get((each.kind, each.name)):
                message = f'"{each.name}" replaces its definition at {earlier.place}'
                warn(message, each.place, '":+" adds to a definition')
            seen[each.kind, each.name] = each
        sets = {
            name for pair in each.patterns for name in re.findall(r"(?<!\\)!\S", " ".join(pair))
        }
        for name in sorted(sets - contents.letter_sets.keys()):
            warn(f"there is no letter set {name}, so it stands for itself", each.place)


def check_include(included: Path, within: tuple[Path, ...], number: int, place: Place) -> None:
    """Refuse the `number`th inclusion if its file is missing, or is one of those being read."""
    if not os.path.isfile(included):
        raise InputError(f"there is no file {included.name} to include", place)
    if included.resolve() in within:
        raise NotationError(f"{included.name} includes itself", place)
    if number > MAX_INCLUDES:
        raise LimitError(f"files are included more than {MAX_INCLUDES:,} times", place)


class _FileReader:
    def __init__(self, texts: Texts) -> None:
        self._texts, self._includes = texts, count(1)
        self.contents = Contents([], {}, [])

    def read(self, path: Path, kind: str, within: tuple[Path, ...]) -> None:
        file, kinds, contents = shown_name(path), [kind], self.contents
        within = (*within, path.resolve())
        for event, item, line in read_events(self._texts.read(path), file):
            if event == "BeginEnvironment":
                is_instance = hasattr(item, "status")
                status = item.status if is_instance and item.status != "instance" else None
                kinds.append((status or OTHERS) if is_instance else TYPES)
            elif event == "EndEnvironment":
                kinds.pop()
            elif event == "FileInclude":
                included = _included(path, item.value)
                check_include(included, within, next(self._includes), Place(file, line))
                self.read(included, kinds[-1], within)
            elif event in ("LetterSet", "WildCard"):
                contents.letter_sets[item.var] = item.characters
            elif not hasattr(item, "conjunction"):
                continue
            elif kinds[-1] in (TYPES, ENTRIES, RULES, LEXICAL_RULES, OTHERS, kind):
                _define(item, event == "TypeAddendum", kinds[-1], Place(file, line), contents)
            else:
                contents.unsupported.append((f"instances of the status {kinds[-1]}", file, line))


def _define(item: Any, is_addendum: bool, kind: str, place: Place, contents: Contents) -> None:
    definitions, name = contents.definitions, item.identifier.lower()
    extends_instance = is_addendum and kind != TYPES
    converter = Converter(f"{place} " if extends_instance else "")
    body = converter.conjunction(item.conjunction)
    if converter.has_patterns:
        contents.unsupported.append(("regular expressions as values", place.file, place.line))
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
    return re.sub(r"(?<![^/\\])(?!\.\.)[^/\\]+[/\\]\.\.[/\\]", "", str(path))
