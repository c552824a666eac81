"""ACE's configuration: lines of `key := values.`, with blocks that include further files."""

import os
import re
from itertools import count
from pathlib import Path

from unigram.base.errors import InputError, NotationError, Place
from unigram.base.scanner import Scanner
from unigram.base.typography import Texts
from unigram.tdl.settings import (
    OTHERS,
    TYPES,
    Notice,
    Settings,
    check_include,
    followed,
    included_file,
    names_in,
    read_tdl,
)

_BLANK = re.compile(r"(?:\s+|;[^\n]*|#\|.*?\|#)*+", re.DOTALL)
_KEY = re.compile(r"[^\s:;]+")
_VALUE = re.compile(r'"([^"]*)"|(?!#\|)(?:[^\s.;"]|\.(?=[^\s;]))+')
_END = re.compile(r"\.(?![./\\])")
_BLOCK = re.compile(r":(config|type|instance)(?:\s+:status\s+([^\s.]+))?", re.IGNORECASE)
_FILE = re.compile(r'"([^"]+)"')
_CONFIG = "config"
_YES, _NO = ("true", "yes", "enabled", "on", "1"), ("false", "no", "disabled", "off", "0")
_TYPES = ("top", "string", "list", "cons", "null", "diff-list", "token")
_PATHS = {
    **{f"token-{p}-path": p for p in ("form", "id", "from", "to", "postags", "posprobs")},
    **{f"lattice-mapping-{p}-path": p for p in ("input", "output", "context", "position", "jump")},
    **{f"mrs-{p}-list": p for p in ("rels", "hcons", "icons")},
    **{p: p for p in ("icons-left", "icons-right")},
    **{f"{p}-path": p for p in ("hook", "lex-rels", "rule-rels", "lex-carg", "lex-pred")},
    "lexicon-tokens-path": "tokens",
    "lexicon-last-token-path": "last-token",
    "lexicon-tokens-last-path": "last-token",
}
_WITHOUT_EFFECT = """
    version parse-node-labels quickcheck-code quickcheck-instance freezer-megabytes semarg-type
    handle-type hyper-active-rules old-hyper-active-rules simplify-lexicon extra-erg-dag-stash
    index-accessibility-filtering generalize-edge-top-types ortho-warn-on-max-rules enable-icons
"""
"""These tune ACE's own speed and memory, or say what is found out from the grammar here."""


def is_ace_config(text: str) -> bool:
    return bool(re.search(r"(?mi)^[^\S\n]*(?:grammar-top\s*:=|:begin\s+:config)", text))


class _AceConfiguration:
    """The values of each key. It remembers which keys were asked for."""

    def __init__(self, settings: Settings, texts: Texts) -> None:
        self._settings, self._texts, self._includes = settings, texts, count(1)
        self._values: dict[str, tuple[list[str], Path, Place]] = {}
        self._asked = set(_WITHOUT_EFFECT.split())

    def read(self, path: Path, within: tuple[Path, ...]) -> None:
        within, kinds = (*within, path.resolve()), [_CONFIG]
        scanner = Scanner(read_tdl(path, self._texts), str(followed(path)), _BLANK)
        while scanner.peek():
            place = scanner.place(scanner.position)
            if scanner.take(":begin"):
                block = scanner.require(_BLOCK, '":config", ":type" or ":instance"')
                usual = {_CONFIG: _CONFIG, "type": TYPES, "instance": OTHERS}[block[1].lower()]
                kinds.append((block[2] or usual).lower())
            elif len(kinds) > 1 and scanner.take(":end"):
                scanner.require(_BLOCK, '":config", ":type" or ":instance"')
                kinds.pop()
            elif scanner.take(":include"):
                included = included_file(path, scanner.require(_FILE, "a file name in quotes")[1])
                check_include(included, within, next(self._includes), place)
                if kinds[-1] == _CONFIG:
                    self.read(included, within)
                else:
                    self._settings.files.append((kinds[-1], included))
            elif kinds[-1] == _CONFIG:
                self._assignment(scanner, path.parent)
                continue
            else:
                message = "not supported: definitions in a configuration"
                raise NotationError(message, place, "put them into a file, and :include it here")
            scanner.expect(".")

    def _assignment(self, scanner: Scanner, folder: Path) -> None:
        key = scanner.require(_KEY, "a setting")
        scanner.expect(":=")
        words: list[str] = []
        while not scanner.match(_END):
            if not scanner.peek() and words and "." in Path(words[-1]).name:
                words[-1], _, stray = words[-1].rpartition(".")
                message = f'"{stray}" stands after the last full stop, and is left out'
                self._settings.notices.append(Notice(message, scanner.place(*key.span())))
                break
            found = scanner.require(_VALUE, 'a value or "."')
            words.append(found[found.lastindex or 0])
        self._values[key[0].lower()] = words, folder, scanner.place(*key.span())

    def words(self, key: str) -> list[str]:
        self._asked.add(key)
        return self._values[key][0] if key in self._values else []

    def names(self, key: str) -> list[str]:
        return [word.lower() for word in self.words(key)]

    def features(self, key: str) -> list[str]:
        return " ".join(self.words(key)).upper().replace(".", " ").split()

    def switch(self, key: str, default: bool = False) -> bool:
        return self.names(key)[0] in _YES if self.words(key) else default

    def files(self, key: str, is_needed: bool = True) -> list[Path]:
        found = []
        for name in self.words(key):
            _, folder, place = self._values[key]
            if os.path.isfile(folder / name):
                found.append(folder / name)
            elif is_needed:
                raise InputError(f"there is no file {name}", place)
            else:
                message = f"there is no file {name}, so {key} is left out"
                self._settings.notices.append(Notice(message, place._replace(text="")))
        return found

    def file(self, key: str, is_needed: bool = True) -> Path | None:
        return next(iter(self.files(key, is_needed)), None)

    def others(self) -> list[tuple[str, Place]]:
        """The keys that were never asked for, unless they only switch something off."""
        return [
            (key, place)
            for key, (words, _, place) in self._values.items()
            if key not in self._asked and words and words[0].lower() not in _NO
        ]


def read_ace_config(path: Path, texts: Texts) -> Settings:
    settings = Settings(path)
    config = _AceConfiguration(settings, texts)
    config.read(path, ())
    top = config.file("grammar-top")
    if top is None:
        raise NotationError("grammar-top names no file", Place(str(path)))
    settings.files.insert(0, (TYPES, top))
    settings.type_names = {k: name for k in _TYPES for name in config.names(f"{k}-type")[:1]}
    settings.paths |= {p: tuple(config.features(k)) for k, p in _PATHS.items() if config.words(k)}
    settings.roots = config.names("parsing-roots")
    settings.orth_path = config.features("orth-path")
    settings.semantics_path = config.features("semantics-path")
    settings.label_path = config.features("label-path")
    settings.deleted_daughters = config.features("deleted-daughters")
    settings.restrictor = config.features("parsing-packing-restrictor")
    settings.deleted_roles = config.features("mrs-deleted-roles")
    settings.variable_mapping = config.file("variable-property-mapping")
    settings.invents_top = config.switch("invent-ltop")
    settings.ranking_model = config.file("maxent-model", is_needed=False)
    settings.spanning_only = config.names("spanning-only-rules")
    settings.unused_in_parsing = config.names("fragment-only-rules")
    dependencies = config.words("chart-dependencies")
    settings.chart_dependencies = [tuple(each.upper().split()) for each in dependencies]
    _read_word_settings(config, settings)
    _read_generation_settings(config, settings, texts)
    settings.note_ignored("setting", config.others())
    return settings


def _read_word_settings(config: _AceConfiguration, settings: Settings) -> None:
    settings.preprocessor = config.file("preprocessor")
    settings.preprocessor_modules = config.files("preprocessor-modules")
    settings.irregular_forms = config.files("irregular-forms")
    settings.rule_suffix = "".join(config.names("irregular-form-rule-suffix"))
    settings.maps_tokens = config.switch("token-mapping", default=True)
    settings.wants_tagger = config.switch("english-pos-tagger")
    if re.fullmatch(r"\d{1,9}", most := "".join(config.words("ortho-max-rules"))):
        settings.max_affixes = int(most)


def _read_generation_settings(config: _AceConfiguration, settings: Settings, texts: Texts) -> None:
    settings.generation_roots = config.names("generation-roots")
    settings.generation_restrictor = config.features("generation-packing-restrictor")
    settings.trigger_rules = config.files("generation-trigger-rules", is_needed=False)
    settings.generic_entries_for_generation = config.names("generic-les-for-semantic-index")
    for what in ("signs", "lexemes", "rules"):
        for file in config.files(f"generation-ignore-{what}", is_needed=False):
            settings.unused_in_generation += names_in(read_tdl(file, texts))
