"""An LKB script: the files that it loads, and the variables that it sets.

Only the forms that build names, lists and paths are evaluated, and the conditions on them. No
function that a grammar defines is ever called. Whatever else a form does is unknown.
"""

import os
import re
from collections.abc import Iterator, Sequence
from itertools import count
from pathlib import Path
from typing import Any

from unigram.base.errors import InputError, NotationError, Place
from unigram.base.typography import Texts
from unigram.tdl import lkb_names as names
from unigram.tdl.lisp import Form, LispList, LispString, read_forms, symbol_name
from unigram.tdl.settings import (
    ENTRIES,
    GENERIC_ENTRIES,
    TYPES,
    Notice,
    Settings,
    check_include,
    followed,
    names_in,
    read_tdl,
)

_FEATURES = "lkb lkb-fos lkb-v5.5 mrs mt tsdb chart-mapping ppcre preprocessor ansi-eval-when"
_ASSIGNMENTS = ("def-lkb-parameter", "defparameter", "defvar", "defconstant", "setf", "setq")
_SEQUENCES = {"progn": 1, "time": 1, "ignore-errors": 1, "eval-when": 2, "let": 2, "let*": 2}
"""The forms that run their parts in turn, and where those begin."""
_UNKNOWN: Any = object()
_MAX_ITEMS = 100_000
# These features of a relation say where it stands in the input, and are never arguments.
_BOOKKEEPING = ("CFROM", "CTO", "LNK", "WLINK")


def read_lkb_script(path: Path, texts: Texts) -> Settings:
    settings = Settings(path, irregular_forms_only=False, skips_faults=True)
    script, usual = _LkbScript(settings, texts), path.parent / "globals.lsp"
    if os.path.isfile(usual) and not re.search(r'["/]globals\.lsp"', read_tdl(path, texts)):
        script.load(usual)
    script.load(path)
    script.finish()
    if not any(kind == TYPES for kind, _ in settings.files):
        hint = "an LKB script has a line such as (read-tdl-type-files-aux (list ...))"
        raise NotationError("the script loads no types", Place(str(path)), hint)
    return settings


def _leaves(value: Any) -> Iterator[Any]:
    if isinstance(value, list):
        for part in value:
            yield from _leaves(part)
    else:
        yield value


def _words(value: Any) -> list[str]:
    return [(symbol_name(each) or str(each)).lower() for each in _leaves(value)]


class _LkbScript:
    """Runs a script. `nil` is the empty list, and a file is a `Path`."""

    def __init__(self, settings: Settings, texts: Texts) -> None:
        self._settings, self._texts, self._includes = settings, texts, count(1)
        self._features = set(_FEATURES.split())
        self._files: list[Path] = []
        self._variables: dict[str, Any] = {"t": True, "nil": []}
        self._variables |= {name: [] for name in (*names.FEATURE_LISTS, *names.NAME_LISTS)}
        self._assigned: dict[str, Place] = {}
        self._is_certain = True
        """Whether Lisp would surely run the form at hand."""
        self._preprocessors: list[Path] = []
        self._ignored: dict[str, list[tuple[str, Place]]] = {"function": [], "setting": []}

    def load(self, path: Path) -> None:
        self._files.append(path)
        text = read_tdl(path, self._texts)
        for form in read_forms(text, str(followed(path)), self._features):
            self._run(form)
        self._files.pop()

    def _run(self, form: Form) -> None:
        """Evaluate a form for its effect, and note it if that is unknown."""
        if self._value(form) is _UNKNOWN and isinstance(form, LispList):
            self._ignore("function", symbol_name(form[0]), form.place)

    def _ignore(self, what: str, name: str, place: Place) -> None:
        if name and not names.WITHOUT_EFFECT.fullmatch(name):
            self._ignored[what].append((name, place))

    def _value(self, form: Form) -> Any:
        if not isinstance(form, LispList):
            if isinstance(form, LispString) or form.startswith(":") or form.isdecimal():
                return form
            return self._variables.get(symbol_name(form), _UNKNOWN)
        if not form:
            return []
        name, arguments = symbol_name(form[0]), form[1:]
        if name == "quote" and arguments:
            return self._quoted(arguments[0])
        if name in ("and", "or", "not"):
            return self._logical(name, arguments)
        if name in ("if", "when", "unless") and arguments:
            return self._conditional(name, self._value(arguments[0]), arguments[1:])
        if name in _SEQUENCES:
            for part in form[_SEQUENCES[name] :]:
                self._run(part)
        elif name in _ASSIGNMENTS:
            for variable, value in zip(arguments[::2], arguments[1::2], strict=False):
                self._assign(symbol_name(variable), self._value(value), form.place)
        elif name in ("defun", "defmethod", "defmacro") and arguments:
            self._ignore("function", symbol_name(arguments[0]), form.place)
        elif name in ("push", "pushnew") and arguments[1:2] == ["*features*"]:
            self._features.update([symbol_name(arguments[0])] if self._is_certain else [])
        else:
            return self._call(name, form)
        return True

    def _quoted(self, form: Form) -> Any:
        if not isinstance(form, LispList):
            return [] if type(form) is str and form == "nil" else form
        if len(form) == 2 and form[0] == "unquote":
            return self._value(form[1])
        return [self._quoted(part) for part in form]

    def _logical(self, name: str, arguments: Sequence[Form]) -> Any:
        values = [self._value(each) for each in arguments]
        known = [value for value in values if value is not _UNKNOWN]
        if name == "and" and not all(known):
            return []
        if len(known) < len(values):
            return _UNKNOWN
        if name == "not":
            return [] if any(known) else True
        return next(filter(None, known if name == "or" else known[::-1]), [])

    def _conditional(self, name: str, test: Any, parts: Sequence[Form]) -> Any:
        was_certain = self._is_certain
        if test is _UNKNOWN:
            self._is_certain = False
        elif name == "if":
            parts = parts[:1] if test else parts[1:2]
        elif bool(test) != (name == "when"):
            parts = []
        values = [self._value(part) for part in parts]
        for part, value in zip(parts, values, strict=True):
            if value is _UNKNOWN and isinstance(part, LispList):
                self._ignore("function", symbol_name(part[0]), part.place)
        self._is_certain = was_certain
        return _UNKNOWN if test is _UNKNOWN else [[], *values][-1]

    def _assign(self, name: str, value: Any, place: Place) -> None:
        if sum(1 for _ in zip(_leaves(value), range(_MAX_ITEMS), strict=False)) == _MAX_ITEMS:
            value = _UNKNOWN
        if self._is_certain and _UNKNOWN not in _leaves(value):
            self._variables[name], self._assigned[name] = value, place
        else:
            self._ignore("setting", name, place)

    def _call(self, name: str, call: LispList) -> Any:
        values = [self._value(each) for each in call[1:]]
        paths = [each for each in _leaves(values) if isinstance(each, Path | LispString)]
        if name in ("list", "append"):
            return values if name == "list" else [v for each in values for v in _as_list(each)]
        if name in ("vsym", "string", "namestring", "pathname") and values:
            return values[0]
        if name == "boundp":
            # There is no database here, so a script takes its lexicon from the TDL files.
            return [] if _words(values) == ["*lexdb-params*"] else _UNKNOWN
        if name in ("this-directory", "parent-directory"):
            return self._files[-1].parent.joinpath(".." * (name != "this-directory"), *paths)
        if name in ("lkb-pathname", "merge-pathnames", "make-pathname") and paths:
            joined = Path(*sorted(paths, key=lambda each: isinstance(each, LispString)))
            path = joined if any(isinstance(each, Path) for each in paths) else LispString(joined)
            return _UNKNOWN if _UNKNOWN in values else path
        if name in ("lkb-load-lisp", "load-lkb-preferences", "load") and paths:
            self._load_lisp(self._files[-1].parent.joinpath(*paths[:2]), call.place)
            return True
        if name.endswith("settings-file") and paths and os.path.isfile(paths[0]):
            return names_in(read_tdl(Path(paths[0]), self._texts))
        return True if self._load_files(name, values, call.place) else _UNKNOWN

    def _load_lisp(self, path: Path, place: Place) -> None:
        if os.path.isfile(path):
            within = tuple(each.resolve() for each in self._files)
            check_include(path, within, next(self._includes), place)
            self.load(path)

    def _load_files(self, name: str, values: list[Any], place: Place) -> bool:
        """Note the files that a call loads. False if it is not one of those that are honoured."""
        settings, options = self._settings, _words(values[1:])
        if name == "read-cached-sublex-if-available":
            kind = GENERIC_ENTRIES if _words(values[:1]) == ["gle"] else ENTRIES
            settings.files += [(kind, file) for file in self._existing(values[1:2], place)]
        elif name in names.LOADERS:
            settings.files += [(names.LOADERS[name], f) for f in self._existing(values[:1], place)]
        elif name == "load-irregular-spellings":
            settings.irregular_forms += self._existing(values[:1], place)
        elif name in ("read-repp", "read-preprocessor", "x-read-preprocessor"):
            self._preprocessors += self._existing(values[:1], place)
        elif name == "read-vpm":
            if "semi" in options or not (options or settings.variable_mapping):
                settings.variable_mapping = next(iter(self._existing(values[:1], place)), None)
        elif name == "read-model":
            settings.ranking_model = next(iter(self._existing(values[:1], place, False)), None)
        elif name == "read-transfer-rules" and "trigger" in options:
            settings.trigger_rules += self._existing(values[:1], place, False)
        else:
            return False
        return True

    def _existing(self, value: Any, place: Place, is_needed: bool = True) -> list[Path]:
        named = [each for each in _leaves(value) if isinstance(each, Path | LispString)]
        folder = self._files[-1].parent
        files = [each if isinstance(each, Path) else folder / each for each in named]
        notices = self._settings.notices if self._is_certain else []
        if not files or _UNKNOWN in _leaves(value):
            notices.append(Notice("this names no file, and Lisp is not evaluated", place))
        for file in files:
            if not os.path.isfile(file):
                message = f"there is no file {file.name} to load"
                if is_needed and self._is_certain:
                    raise InputError(message, place)
                notices.append(Notice(message, place._replace(text="")))
        return [file for file in files if os.path.isfile(file)]

    def finish(self) -> None:
        """Turn the variables, as the script leaves them, into settings."""
        settings = self._settings
        for name, place in self._assigned.items():
            if not self._apply(name, self._variables[name]):
                self._ignore("setting", name, place)
        settings.deleted_roles += _BOOKKEEPING
        # Both branches of a conditional may load the same file.
        settings.files = list(dict.fromkeys(settings.files))
        if self._preprocessors:
            modules = {path.stem.lower(): path for path in self._preprocessors}
            chosen = self._variables.get("*repp-interactive*") or [self._preprocessors[-1].stem]
            main, *active = _words(chosen)
            active = active or _words(self._variables.get("*repp-calls*", []))
            settings.preprocessor = modules.get(main, self._preprocessors[-1])
            settings.preprocessor_modules = [modules[name] for name in active if name in modules]
        for what, found in self._ignored.items():
            settings.note_ignored(what, found)

    def _apply(self, name: str, value: Any) -> bool:
        """False if the variable, or this value of it, is not honoured."""
        settings, words = self._settings, _words(value)
        features = [word.upper() for word in words]
        if name in names.TYPE_NAMES:
            settings.type_names |= {names.TYPE_NAMES[name]: words[0]} if words else {}
        elif name in names.PATHS:
            settings.paths |= {names.PATHS[name]: tuple(features)} if features else {}
        elif name in names.FEATURE_LISTS:
            setattr(settings, names.FEATURE_LISTS[name], features)
        elif name in names.NAME_LISTS:
            getattr(settings, names.NAME_LISTS[name]).extend(words)
        elif name == "*chart-dependencies*":
            paths = (" ".join(_words(path)).upper().split() for path in _as_list(value))
            settings.chart_dependencies = list(map(tuple, paths))
        elif name == "*generic-lexical-entries*":
            rows = [_words(row) for row in _as_list(value)]
            settings.generic_entries_for_generation = [row[0] for row in rows if row]
        elif name == "*lex-rule-suffix*":
            settings.rule_suffix = "".join(words)
        elif name == "*irregular-forms-only-p*":
            settings.irregular_forms_only = bool(words)
        else:
            return words == names.FIXED.get(name, []) or name.startswith("*repp-")
        return True


def _as_list(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]
