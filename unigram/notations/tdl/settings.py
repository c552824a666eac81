"""Which files make up a TDL grammar, and what its processor is told about it."""

import os
import re
from dataclasses import dataclass, field
from pathlib import Path

from unigram.errors import InputError, NotationError, Place, warn
from unigram.scanner import Scanner
from unigram.typography import Typography

TYPES, ENTRIES, RULES, LEXICAL_RULES, LABELS, OTHERS = (
    "types",
    "lex-entry",
    "rule",
    "lex-rule",
    "labels",
    "instances",
)
TYPOGRAPHY = Typography(r";[^\n]*|^[^\S\n]*%.*", has_strings_in_single_quotes=False)
"""Marks in comments, letter sets and affixes are meant."""
_UNSUPPORTED = {
    "token-type": "token mapping",
    "chart-dependencies": "chart dependencies",
    "spanning-only-rules": "spanning-only rules",
    "preprocessor-modules": "modules of the preprocessor",
    "english-pos-tagger": "a part-of-speech tagger",
}
_BLANK = re.compile(r"(?:\s+|;[^\n]*|#\|.*?\|#)*+", re.DOTALL)
_KEY = re.compile(r"[^\s:;]+")
_VALUE = re.compile(r'"([^"]*)"|(?!#\|)(?:[^\s.;"]|\.(?=[^\s;]))+')


@dataclass
class Settings:
    """`files` pairs each file with what its definitions are, unless it says so itself."""

    entry_point: Path
    files: list[tuple[str, Path]] = field(default_factory=list)
    roots: list[str] = field(default_factory=list)
    orth_path: list[str] = field(default_factory=list)
    semantics_path: list[str] = field(default_factory=list)
    label_path: list[str] = field(default_factory=lambda: ["LABEL-NAME"])
    deleted_daughters: list[str] = field(default_factory=list)
    restrictor: list[str] = field(default_factory=list)
    deleted_roles: list[str] = field(default_factory=list)
    type_names: dict[str, str] = field(default_factory=dict)
    """The grammar's names for top, string, list, cons, null and diff-list, where it gives them."""
    preprocessor: Path | None = None
    variable_mapping: Path | None = None
    irregular_forms: Path | None = None
    irregular_forms_only: bool = True
    rule_suffix: str = ""
    max_affixes: int = 20
    invents_top: bool = False


def find_entry_point(folder: Path) -> Path:
    for name in ("ace/config.tdl", "config.tdl", "lkb/script", "script"):
        if (folder / name).is_file():
            return folder / name
    hint = "a TDL grammar's folder has ace/config.tdl, config.tdl, lkb/script or script"
    raise InputError("this folder holds no grammar", Place(str(folder)), hint)


def is_ace_config(text: str) -> bool:
    return bool(re.search(r"(?m)^[^\S\n]*grammar-top\s*:=", text))


def read_ace_config(text: str, path: Path) -> Settings:
    """ACE's `key := values.` lines. Keys that only concern ACE are passed over."""
    scanner = Scanner(text, str(path), _BLANK)
    values: dict[str, list[str]] = {}
    places: dict[str, Place] = {}
    while scanner.peek():
        key = scanner.require(_KEY, "a setting")
        places[key[0].lower()] = scanner.place(*key.span())
        scanner.expect(":=")
        words = values[key[0].lower()] = []
        while not scanner.take("."):
            found = scanner.require(_VALUE, 'a value or "."')
            words.append(found[found.lastindex or 0])
        if key[0] in _UNSUPPORTED and words not in ([], ["no"], ["disabled"]):
            warn(f"not supported, and left out: {_UNSUPPORTED[key[0]]}", scanner.place(*key.span()))

    def features(key: str) -> list[str]:
        return [feature.upper() for word in values.get(key, ()) for feature in word.split(".")]

    def file(key: str) -> Path | None:
        named = path.parent / values[key][0] if values.get(key) else None
        if named and not os.path.isfile(named):
            raise InputError(f"there is no file {values[key][0]}", places[key])
        return named

    top = file("grammar-top")
    if top is None:
        raise NotationError("grammar-top names no file", Place(str(path)))
    kinds = ("top", "string", "list", "cons", "null", "diff-list")
    settings = Settings(
        path,
        [(TYPES, top)],
        roots=[root.lower() for root in values.get("parsing-roots", ())],
        orth_path=features("orth-path"),
        semantics_path=features("semantics-path"),
        label_path=features("label-path") or ["LABEL-NAME"],
        deleted_daughters=features("deleted-daughters"),
        restrictor=features("parsing-packing-restrictor"),
        deleted_roles=features("mrs-deleted-roles"),
        type_names={k: values[f"{k}-type"][0].lower() for k in kinds if values.get(f"{k}-type")},
        preprocessor=file("preprocessor"),
        variable_mapping=file("variable-property-mapping"),
        irregular_forms=file("irregular-forms"),
        invents_top=values.get("invent-ltop", ["no"])[:1] in (["true"], ["yes"], ["enabled"]),
    )
    if re.fullmatch(r"\d{1,9}", most := "".join(values.get("ortho-max-rules", ()))):
        settings.max_affixes = int(most)
    return settings
