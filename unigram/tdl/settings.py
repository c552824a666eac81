"""Which files make up a TDL grammar, and its settings. `ace.py` and `lkb.py` fill them in."""

import codecs
import os
import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from unigram.base.errors import InputError, LimitError, NotationError, Place
from unigram.base.files import read_text
from unigram.base.typography import Texts, Typography

TYPES, ENTRIES, RULES, LEXICAL_RULES, LABELS, OTHERS = (
    "types",
    "lex-entry",
    "rule",
    "lex-rule",
    "labels",
    "instances",
)
GENERIC_ENTRIES, TOKEN_MAPPING, LEXICAL_FILTERING, POST_GENERATION = (
    "generic-lex-entry",
    "token-mapping-rule",
    "lexical-filtering-rule",
    "post-generation-mapping-rule",
)
TYPOGRAPHY = Typography(r";[^\n]*|^[^\S\n]*%.*", has_strings_in_single_quotes=False)
"""Marks in comments, letter sets and affixes are meant."""
MAX_INCLUDES = 1_000
"""A file that is included twice is read twice, so a few of them could take for ever."""
_LONGEST_LINK = 260
_CODING = re.compile(rb"-\*-.*\bcoding: *([\w-]+)", re.IGNORECASE)
_MAPPING_PATHS = {
    "form": ("+FORM",),
    "id": ("+ID",),
    "from": ("+FROM",),
    "to": ("+TO",),
    "input": ("+INPUT",),
    "output": ("+OUTPUT",),
    "context": ("+CONTEXT",),
    "position": ("+POSITION",),
    "jump": ("+JUMP",),
}


class Notice(NamedTuple):
    """A warning that waits until the grammar has been read, so that it is given only once."""

    message: str
    place: Place


@dataclass
class Settings:
    """`files` pairs each file with what its definitions are, unless it says so itself."""

    entry_point: Path
    files: list[tuple[str, Path]] = field(default_factory=list)
    roots: list[str] = field(default_factory=list)
    orth_path: list[str] = field(default_factory=list)
    semantics_path: list[str] = field(default_factory=list)
    label_path: list[str] = field(default_factory=list)
    deleted_daughters: list[str] = field(default_factory=list)
    restrictor: list[str] = field(default_factory=list)
    deleted_roles: list[str] = field(default_factory=list)
    type_names: dict[str, str] = field(default_factory=dict)
    """The grammar's names for top, string, list, cons, null, diff-list and token, if given."""
    paths: dict[str, tuple[str, ...]] = field(default_factory=lambda: dict(_MAPPING_PATHS))
    """Where the parts of a token, of a mapping rule and of an MRS are, and an entry's tokens."""
    preprocessor: Path | None = None
    preprocessor_modules: list[Path] = field(default_factory=list)
    """The modules that are active."""
    variable_mapping: Path | None = None
    ranking_model: Path | None = None
    irregular_forms: list[Path] = field(default_factory=list)
    irregular_forms_only: bool = True
    rule_suffix: str = ""
    max_affixes: int = 20
    invents_top: bool = False
    maps_tokens: bool = True
    wants_tagger: bool = False
    unknown_word_types: list[str] = field(default_factory=list)
    spanning_only: list[str] = field(default_factory=list)
    unused_in_parsing: list[str] = field(default_factory=list)
    chart_dependencies: list[tuple[str, ...]] = field(default_factory=list)
    """Paths in pairs: what a word asks for, and where another word has it."""
    skips_faults: bool = False
    """Whether a faulty rule or entry is left out with a warning, as in the LKB."""
    generation_roots: list[str] = field(default_factory=list)
    generation_restrictor: list[str] = field(default_factory=list)
    trigger_rules: list[Path] = field(default_factory=list)
    unused_in_generation: list[str] = field(default_factory=list)
    generic_entries_for_generation: list[str] = field(default_factory=list)
    notices: list[Notice] = field(default_factory=list)

    def note_ignored(self, what: str, names: Iterable[tuple[str, Place]]) -> None:
        """One notice for each file, which names all that is not honoured in it for a first time."""
        by_file: dict[str, dict[str, Place]] = {}
        for name, place in names:
            if not any(name in known for known in by_file.values()):
                by_file.setdefault(place.file, {})[name] = place
        for places in by_file.values():
            first = next(iter(places.values()))
            message = f"not supported, and left out: the {what}{'s' * (len(places) > 1)}"
            place = Place(first.file, first.line, first.column)
            self.notices.append(Notice(f"{message} {', '.join(places)}", place))


def followed(path: Path) -> Path:
    """The file itself, or the one that it names and nothing else.

    That is what Git and archives make of a symbolic link where the system has none.
    """
    for _ in range(10):
        if not os.path.isfile(path) or os.path.getsize(path) > _LONGEST_LINK:
            break
        try:
            target = path.parent / path.read_text("utf-8").strip()
        except (OSError, UnicodeError):
            break
        if not os.path.isfile(target):
            break
        path = target
    return path


def read_source(path: Path, encoding: str | None) -> str:
    """The text of one of a grammar's files. If it is not UTF-8, it may say what it is to Emacs."""
    path = followed(path)
    with suppress(OSError, LookupError), path.open("rb") as file:
        if not encoding and (declared := _CODING.search(file.read(_LONGEST_LINK))):
            codec = codecs.lookup(re.sub(r"-(unix|dos|mac)$", "", declared[1].decode())).name
            try:
                path.read_bytes().decode("utf-8")
            except UnicodeError:
                encoding = None if codec == "utf-8" else codec
    return read_text(path, encoding)


def read_tdl(path: Path, texts: Texts) -> str:
    return texts.given(read_source(path, texts.encoding))


def included_file(path: Path, name: str) -> Path:
    named = path.parent / name
    return named if named.suffix and os.path.isfile(named) else path.parent / f"{name}.tdl"


def nearby_file(missing: Path) -> Path | None:
    """A file of this name in one of the two folders above, as if its link had been lost."""
    places = (missing.parent / up / missing.name for up in ("..", "../.."))
    return next((place for place in places if os.path.isfile(place)), None)


def check_include(included: Path, within: tuple[Path, ...], number: int, place: Place) -> None:
    """Refuse the `number`th inclusion if its file is missing, or is one of those being read."""
    if not os.path.isfile(included):
        raise InputError(f"there is no file {included.name} to include", place)
    if included.resolve() in within:
        raise NotationError(f"{included.name} includes itself", place)
    if number > MAX_INCLUDES:
        raise LimitError(f"files are included more than {MAX_INCLUDES:,} times", place)


def names_in(text: str) -> list[str]:
    """The names of rules or entries in a file that lists them."""
    return [name for line in text.lower().split("\n") for name in line.partition(";")[0].split()]
