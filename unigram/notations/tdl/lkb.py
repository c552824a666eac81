"""An LKB script, read for the files that it loads and the settings in them. Nothing is run."""

import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import TypeAlias

from unigram.errors import InputError, NotationError, Place, warn
from unigram.notations.tdl.settings import (
    ENTRIES,
    LABELS,
    LEXICAL_RULES,
    OTHERS,
    RULES,
    TYPES,
    Settings,
)
from unigram.scanner import Scanner
from unigram.typography import Texts


class _String(str):
    """A Lisp string, as opposed to a symbol."""


class _List(list["Form"]):
    """A Lisp list that knows where it opens."""

    place: Place


Form: TypeAlias = "str | list[Form]"

_BLANK = re.compile(r"(?:\s+|;[^\n]*|#\|.*?\|#|#?['`,]@?)*+", re.DOTALL)
_ATOM = re.compile(r'"((?:\\.|[^"\\])*)"|(?!#\|)(?:#\\.|[^\s()";])+', re.DOTALL)
_LOADERS = {
    "read-tdl-type-files-aux": TYPES,
    "read-tdl-type-patch-files-aux": TYPES,
    "read-tdl-leaf-type-file-aux": TYPES,
    "read-cached-leaf-types-if-available": TYPES,
    "read-tdl-lex-file-aux": ENTRIES,
    "read-tdl-lex-files-aux": ENTRIES,
    "read-cached-lex-if-available": ENTRIES,
    "read-tdl-grammar-file-aux": RULES,
    "read-tdl-lex-rule-file-aux": LEXICAL_RULES,
    "read-morph-file-aux": LEXICAL_RULES,
    "read-tdl-start-file-aux": OTHERS,
    "read-tdl-psort-file-aux": OTHERS,
    "read-tdl-parse-node-file-aux": LABELS,
}
_SINGLE_FILES = {
    "load-irregular-spellings": "irregular_forms",
    "read-repp": "preprocessor",
    "read-vpm": "variable_mapping",
}
_UNSUPPORTED = {
    "read-token-mapping-file-aux": "token mapping",
    "load-lexdb-from-script": "a LexDB",
    "read-preprocessor": "a preprocessor that is not REPP",
    "read-type-files-aux": "types in the path notation",
    "read-lex-file-aux": "entries in the path notation",
    "read-grammar-file-aux": "rules in the path notation",
}
_FIXED_SETTINGS = {
    "*list-head*": ["first"],
    "*list-tail*": ["rest"],
    "*diff-list-list*": ["list"],
    "*diff-list-last*": ["last"],
    "*args-path*": ["args"],
    "*mother-feature*": [],
    "*unknown-word-types*": [],
    "*spanning-only-rules*": [],
}
_FEATURE_SETTINGS = {
    "*orth-path*": "orth_path",
    "*initial-semantics-path*": "semantics_path",
    "*label-path*": "label_path",
    "*deleted-daughter-features*": "deleted_daughters",
    "*packing-restrictor*": "restrictor",
    "*ignored-sem-features*": "deleted_roles",
}
_TYPE_SETTINGS = {
    "*toptype*": "top",
    "*string-type*": "string",
    "*list-type*": "list",
    "*non-empty-list-type*": "cons",
    "*empty-list-type*": "null",
    "*diff-list-type*": "diff-list",
}
# These features of a relation say where it stands in the input, and are never arguments.
_BOOKKEEPING = ("CFROM", "CTO", "LNK", "WLINK")
_ASSIGNMENTS = ("def-lkb-parameter", "defparameter", "defvar", "setf", "setq")


def read_lkb_script(path: Path, texts: Texts) -> Settings:
    settings = Settings(path, irregular_forms_only=False)
    lisp_files = {(path.parent / "globals.lsp").resolve()}
    _apply_file(path.parent / "globals.lsp", settings, texts)
    for form, is_certain in _calls(_read_forms(path, texts), True):
        name = _name(form[0])
        if name in _LOADERS:
            files = _loaded_files(form, path.parent, is_certain)
            settings.files += [(_LOADERS[name], file) for file in files]
        elif name in _SINGLE_FILES and not getattr(settings, _SINGLE_FILES[name]):
            files = _loaded_files(form, path.parent, is_certain)
            setattr(settings, _SINGLE_FILES[name], files[0] if files else None)
        elif name in ("lkb-load-lisp", "load-lkb-preferences"):
            for file in _files([["lkb-pathname", *form[1:3]]], path.parent):
                if re.search("globals|prefs", file.name) and file.resolve() not in lisp_files:
                    lisp_files.add(file.resolve())
                    _apply_file(file, settings, texts)
        elif name in _UNSUPPORTED:
            warn(f"not supported, and left out: {_UNSUPPORTED[name]}", form.place)
        elif is_certain:
            _apply(form, settings)
    settings.deleted_roles += _BOOKKEEPING
    # Both branches of a conditional may load the same file.
    settings.files = list(dict.fromkeys(settings.files))
    if not any(kind == TYPES for kind, _ in settings.files):
        hint = "an LKB script has a line such as (read-tdl-type-files-aux (list ...))"
        raise NotationError("the script loads no types", Place(str(path)), hint)
    return settings


def _name(form: Form) -> str:
    """A symbol without its package."""
    return form.rpartition(":")[2] if isinstance(form, str) else ""


def _loaded_files(call: _List, folder: Path, is_certain: bool) -> list[Path]:
    files = list(_files(call[1:2], folder))
    if is_certain and not files:
        warn("this names no file, and Lisp is not evaluated", call.place)
    for file in files if is_certain else ():
        if not os.path.isfile(file):
            raise InputError(f"there is no file {file.name} to load", call.place)
    return [file for file in files if os.path.isfile(file)]


def _apply_file(path: Path, settings: Settings, texts: Texts) -> None:
    for form, is_certain in _calls(_read_forms(path, texts), True) if os.path.isfile(path) else ():
        if is_certain:
            _apply(form, settings)


def _apply(call: _List, settings: Settings) -> None:
    if _name(call[0]) in _ASSIGNMENTS:
        for variable, value in zip(call[1::2], call[2::2], strict=False):
            _assign(_name(variable), list(_words(value)), settings, call.place)


def _assign(name: str, words: list[str], settings: Settings, place: Place) -> None:
    if name in _TYPE_SETTINGS and words:
        settings.type_names[_TYPE_SETTINGS[name]] = words[0]
    elif name in _FEATURE_SETTINGS:
        setattr(settings, _FEATURE_SETTINGS[name], [word.upper() for word in words])
    elif name == "*start-symbol*":
        settings.roots = words
    elif name == "*lex-rule-suffix*":
        settings.rule_suffix = "".join(words)
    elif name == "*irregular-forms-only-p*":
        settings.irregular_forms_only = bool(words)
    elif name in _FIXED_SETTINGS and words != _FIXED_SETTINGS[name]:
        warn(f"not supported, and left out: this value of {name}", place)


def _words(form: Form) -> Iterator[str]:
    """The symbols and strings of a quoted value, without the calls that only build it."""
    if isinstance(form, str):
        yield from [form.lower()] if form != "nil" else []
        return
    is_call = form[:1] in (["vsym"], ["quote"], ["list"]) and form[1:] and _builds(form)
    for part in form[1:] if is_call else form:
        yield from _words(part)


def _builds(form: list[Form]) -> bool:
    # In '(list first), "list" is a feature; a call's arguments are strings or further forms.
    return form[0] != "list" or any(isinstance(part, list | _String) for part in form[1:])


def _calls(forms: list[Form], is_certain: bool) -> Iterator[tuple[_List, bool]]:
    """Each list in the forms, and whether Lisp would surely evaluate it."""
    guarded = 0
    for form in forms:
        if isinstance(form, _List) and form:
            is_plain = is_certain and not guarded
            yield form, is_plain
            yield from _calls(form, is_plain and form[0] in ("progn", "time"))
        guarded = max(guarded - 1, 0)
        if isinstance(form, str) and form.startswith(("#+", "#-")):
            # The condition is part of this word, or else the list after it.
            guarded = 1 if form[2:] else 2


def _files(forms: list[Form], folder: Path) -> Iterator[Path]:
    for form in forms:
        if isinstance(form, _String):
            yield folder / form
        elif isinstance(form, list) and form[:1] == ["lkb-pathname"]:
            is_above = ["parent-directory"] in form
            yield from _files(form[2:], folder / ".." if is_above else folder)
        elif isinstance(form, list):
            yield from _files(form, folder)


def _read_forms(path: Path, texts: Texts) -> list[Form]:
    scanner = Scanner(texts.read(path), str(path), _BLANK)
    stack = [_List()]
    while scanner.peek():
        if scanner.take("("):
            opened = _List()
            opened.place = scanner.place(scanner.position - 1)
            stack[-1].append(opened)
            stack.append(opened)
        elif len(stack) > 1 and scanner.take(")"):
            stack.pop()
        else:
            found = scanner.require(_ATOM, "a Lisp form")
            stack[-1].append(found[0].lower() if found[1] is None else _String(found[1]))
    if len(stack) > 1:
        raise NotationError('this "(" is not closed', stack[-1].place)
    return stack[0]
