"""Lexical entries. Each is kept as a short text, and is expanded when it is looked up."""

import json
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

from unigram.base.errors import NotationError, Place, TypingError, warn
from unigram.features.terms import FIRST, REST, Graph, Term, node_of, sequence
from unigram.features.types import CONS, Constant
from unigram.features.unification import Unifier, freeze
from unigram.grammar import Notes, Rule
from unigram.tdl.expansion import Expander
from unigram.tdl.marks import AFFIXES, IS_LEXICAL, list_items, marked
from unigram.tdl.reading import ROLE, STRING, TYPE, Conjunction, Definition, terms_at
from unigram.tdl.settings import ENTRIES

_EXPANDED_ENTRIES = 4_096


class EntryStore:
    """What the entries of a grammar share: their types, their files, and the latest expansions."""

    def __init__(self, expander: Expander, deleted: Sequence[str], files: list[str]) -> None:
        self._expander, self._deleted, self.files = expander, deleted, files
        self.faulty: set[TdlEntry] = set()
        self.expand = lru_cache(_EXPANDED_ENTRIES)(self._expand)

    def _expand(self, entry: "TdlEntry") -> Graph:
        return self._expander.sign(entry.definition(), self._deleted)

    def __reduce__(self) -> tuple[Any, ...]:
        return EntryStore, (self._expander, self._deleted, self.files)


class TdlEntry:
    """A lexical entry. `words` is its spelling in lower case."""

    __slots__ = ("_body", "_file", "_line", "_store", "name", "words")

    def __init__(
        self, store: EntryStore, name: str, words: Sequence[str], file: int, line: int, body: str
    ) -> None:
        self._store, self._file, self._line, self._body = store, file, line, body
        self.name, self.words = name, tuple(words)

    @property
    def place(self) -> Place:
        return Place(self._store.files[self._file], self._line)

    def definition(self) -> Definition:
        """The entry as it is written. This is far cheaper than its `graph`."""
        return Definition(ENTRIES, self.name, json.loads(self._body), *self.place[:2])

    def lexical_type(self) -> str:
        return next((name for kind, name in self.definition().body if kind == TYPE), self.name)

    def graph(self) -> Graph:
        """The entry with all that its types demand. Raises an error unless it `is_well_formed`."""
        return self._store.expand(self)

    def is_well_formed(self) -> bool:
        """Expands the entry. If that fails, it says why in a warning, once."""
        if self not in self._store.faulty:
            try:
                self.graph()
            except (TypingError, NotationError) as error:
                self._store.faulty.add(self)
                warn(f"{error.message}; it is left out", self.place, error.hint)
        return self not in self._store.faulty

    def rule(self, affixes: Sequence[str]) -> Rule:
        """The entry as a rule with no daughters, under these affixes, innermost first."""
        return Rule(word_graph(self.graph(), affixes), self.place, Notes(name=self.name))


def word_graph(sign: Graph, affixes: Sequence[str]) -> Graph:
    """The graph of a rule with no daughters, whose mother still has these affixes to show for."""
    pending: Term = Constant.EMPTY_LIST
    for affix in reversed(affixes):
        pending = node_of(CONS, {FIRST: affix, REST: pending})
    unifier = Unifier(sign.bindings())
    mother = marked(unifier, sign.root, {AFFIXES: pending, IS_LEXICAL: True})
    return freeze(sequence([mother]), unifier.bindings)


def spelling(graph: Graph, path: Sequence[str]) -> list[str]:
    term = graph.follow(tuple(path))
    values = [graph.value(item) for item in list_items(graph, term) or ([term] if term else [])]
    return [word for value in values if isinstance(value, str) for word in value.lower().split()]


def written_spelling(body: Conjunction, path: Sequence[str]) -> list[str]:
    """The spelling if the entry itself gives all of it, so that it need not be expanded."""
    cell = terms_at(body, path)
    strings = [value for kind, value in cell if kind == STRING]
    is_difference_list = bool(terms_at(cell, ["LAST"]))
    cell = terms_at(cell, ["LIST"]) or cell
    while first := terms_at(cell, ["FIRST"]):
        found = [value for kind, value in first if kind == STRING]
        cell = terms_at(cell, ["REST"])
        is_known = is_difference_list or [ROLE, "null"] in cell or terms_at(cell, ["FIRST"])
        if not found or not is_known:
            return []
        strings.append(found[0])
    return " ".join(strings).lower().split()
