"""Tags that the grammar needs and the word tables lack: word classes, and the frames of verbs."""

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from unigram.base.errors import NotationError, Place, suggestion
from unigram.german.lexicon import notation
from unigram.grammar import Analysis, retagged

_COLLECTED = {"Takes"}
_PREPOSITIONAL_OBJECT = re.compile(r"(\w+)\+(?:acc|dat|gen)")
_COST_PER_RANK = 0.1
_BY_OBJECT = "sein,haben+acc"
_KEPT = 4096
_Tags = tuple[tuple[str, str], ...]


def is_verb(analysis: Analysis) -> bool:
    return analysis.pos in ("VERB", "AUX")


def is_noun(analysis: Analysis) -> bool:
    return analysis.pos in ("NOUN", "PROPN")


def is_particle(analysis: Analysis) -> bool:
    return analysis.features.get("PartType") == "Vbp"


def is_quote(analysis: Analysis) -> bool:
    return analysis.syntax.get("Mark") == "Quote"


class SyntaxTags:
    """The tables `word_classes.tsv` and `tag_rules.tsv`."""

    def __init__(self, folder: Path, added: Iterable[tuple[Place, list[str]]] = ()) -> None:
        self._classes: dict[tuple[str, str], list[tuple[str, str]]] = {}
        for place, (pos, tags, lemmas) in [*notation.rows(folder / "word_classes.tsv", 3), *added]:
            for name, value in notation.parse_tags(notation.check_tags(tags, place)).items():
                pair = name, value
                for lemma in lemmas.split():
                    self._classes.setdefault((pos, lemma), []).append(pair)
        self._rules: dict[str, list[tuple[dict[str, str], list[str]]]] = {}
        for place, (pos, wanted, tag) in notation.rows(folder / "tag_rules.tsv", 3):
            rule = (
                notation.parse_tags(notation.check_tags(wanted, place)),
                notation.check_tags(tag, place).split("="),
            )
            self._rules.setdefault(pos, []).append(rule)
        named = (wanted.get("Lemma", "") for rules in self._rules.values() for wanted, _ in rules)
        self._named = {lemma for lemmas in named for lemma in lemmas.split(",")}
        self._classes_of = lru_cache(_KEPT)(self._find_classes)
        self._syntax = lru_cache(_KEPT)(self._find_syntax)

    def add(self, analysis: Analysis) -> Analysis:
        pos, lemma = analysis.pos, analysis.lemma
        classes = self._classes_of(
            pos, lemma, analysis.parts[-1].lemma if analysis.parts else lemma
        )
        if not classes and pos not in self._rules:
            return analysis
        features, syntax = tuple(analysis.features.items()), tuple(analysis.syntax.items())
        named = lemma if lemma in self._named else ""
        return retagged(analysis, self._syntax(pos, named, features, syntax, classes))

    def _find_syntax(
        self, pos: str, lemma: str, features: _Tags, own: _Tags, classes: _Tags
    ) -> dict[str, str]:
        """Most words differ in nothing that the rules look at, so they share the result."""
        syntax = dict(own)
        for name, value in classes:
            _collect(syntax, name, value)
        tags = {**dict(features), **syntax, "Lemma": lemma}
        for wanted, (name, value) in self._rules.get(pos, ()):
            is_open = name not in syntax or (wanted and name in _COLLECTED)
            if is_open and notation.overlaps(wanted, tags):
                _collect(syntax, name, value)
        return syntax

    def _find_classes(self, pos: str, lemma: str, head: str) -> _Tags:
        keys = [*{lemma, head}, *[f"-{lemma[-n:]}" for n in range(2, min(len(lemma), 8))]]
        return tuple(sorted([tag for key in keys for tag in self._classes.get((pos, key), ())]))


def _collect(tags: dict[str, str], name: str, value: str) -> None:
    tags[name] = ",".join(sorted({value, *tags[name].split(",")})) if name in tags else value


class _Use(NamedTuple):
    tags: dict[str, str]
    cost: float
    unless: dict[str, str] | None = None


class _Row(NamedTuple):
    place: Place
    auxiliary: str
    frames: str


class Valency:
    """The tables `valency.tsv`, `frames.tsv` and `auxiliaries.tsv`."""

    def __init__(self, folder: Path, added: Iterable[tuple[Place, list[str]]] = ()) -> None:
        self._items: dict[str, dict[str, str]] = {}
        for place, (item, tags) in notation.rows(folder / "frames.tsv", 2):
            if item == "?":
                self._rare = notation.number(tags, place)
            elif item == "unlisted":
                self._unlisted = _Row(place, "haben,sein", tags)
            else:
                self._items[item] = notation.parse_tags(notation.check_tags(tags, place))
        self._verbs = {
            lemma: _Row(place, auxiliary, frames)
            for place, (lemma, auxiliary, frames) in notation.rows(folder / "valency.tsv", 3)
        }
        self._auxiliaries: dict[str, list[_Use]] = {}
        for place, (lemmas, tags, cost, unless) in notation.rows(folder / "auxiliaries.tsv", 4):
            own, excepted = (
                notation.parse_tags(notation.check_tags(cell, place)) for cell in (tags, unless)
            )
            use = _Use(own, notation.number(cost or "0", place), excepted)
            for lemma in lemmas.split():
                self._auxiliaries.setdefault(lemma, []).append(use)
        self._uses: dict[str, list[_Use]] = {}
        for place, (lemma, auxiliary, frames) in added:
            notation.one_known(
                auxiliary, ("haben", "sein", "haben,sein", _BY_OBJECT), "auxiliary", place
            )
            self._verbs[lemma] = _Row(place, auxiliary, frames)
            self._uses.pop(lemma, None)
            self.uses(lemma)  # A faulty frame is reported now, and not when its verb comes up.

    def __contains__(self, lemma: str) -> bool:
        return lemma in self._verbs

    def readings(self, verb: Analysis) -> Iterator[Analysis]:
        """The verb with the tags of each of its uses."""
        is_listed = verb.lemma in self._verbs
        row, syntax = self._verbs.get(verb.lemma, self._unlisted), dict(verb.syntax)
        if "+" in row.frames and (prepositions := _PREPOSITIONAL_OBJECT.findall(row.frames)):
            syntax["Prefers"] = ",".join(sorted(set(prepositions)))
        for tags, cost, unless in self.uses(verb.lemma if is_listed else ""):
            if unless and unless.items() <= verb.features.items():
                continue
            syntax["Aux"] = _auxiliary(row.auxiliary, tags)
            if verb.features.get("VerbForm") == "Part":
                syntax["Perfect"] = syntax["Aux"]
            yield retagged(verb, syntax | tags, cost, assumed=not is_listed)

    def prepositions(self, lemma: str) -> dict[str, str]:
        """Those of the verb's prepositional objects, each with its cases: `{"auf": "Acc"}`."""
        found: dict[str, str] = {}
        for item in _PREPOSITIONAL_OBJECT.finditer(self._verbs.get(lemma, self._unlisted).frames):
            _collect(found, item[1], item[0].rpartition("+")[2].capitalize())
        return found

    def is_reflexive(self, lemma: str) -> bool:
        """Whether the verb's commonest frame is a reflexive one."""
        return lemma in self._verbs and self._verbs[lemma].frames.startswith("refl")

    def takes_main_clause(self, lemma: str) -> bool:
        """Whether the verb is listed with a clause that has no subjunction, as "sagen" is."""
        uses = self.uses(lemma) if lemma in self._verbs else []
        return any("V2" in use.tags.get("Clause", "") for use in uses)

    def has_no_result(self, lemma: str) -> bool:
        """Whether the verb is known to have "haben", and no accusative in any usual frame."""
        if lemma not in self._verbs or self._verbs[lemma].auxiliary != "haben":
            return False
        usual = (use for use in self.uses(lemma) if use.cost < self._rare)
        return all(use.tags.get("Acc", "None") == "None" for use in usual)

    def uses(self, lemma: str) -> list[_Use]:
        if lemma not in self._uses:
            place, _, frames = self._verbs.get(lemma, self._unlisted)
            uses = list(self._auxiliaries.get(lemma, ()))
            for rank, frame in enumerate(frames.split("; ")):
                cost = self._rare if frame.startswith("?") else _COST_PER_RANK * rank
                use = _Use(self._frame(frame.lstrip("?"), place), cost)
                if all(use.tags != other.tags for other in uses):
                    uses.append(use)
            self._uses[lemma] = uses
        return self._uses[lemma]

    def _frame(self, frame: str, place: Place) -> dict[str, str]:
        tags = dict(self._items["-"])
        for written in frame.split():
            values: dict[str, set[str]] = {}
            for item in written.strip("()").split("/"):
                if item not in self._items and not _PREPOSITIONAL_OBJECT.fullmatch(item):
                    hint = suggestion(item, self._items)
                    raise NotationError(f'unknown item "{item}" in a frame', place, hint)
                for name, value in self._items.get(item, {}).items():
                    values.setdefault(name, set()).update(value.split(","))
            for name, alternatives in values.items():
                if written.startswith("(") and name in tags:
                    alternatives.update(tags[name].split(","))
                tags[name] = ",".join(sorted(alternatives))
        # A verb that governs an infinitive takes over that verb's frame.
        return {"Governs": tags["Governs"]} if "Governs" in tags else tags


def _auxiliary(written: str, frame: dict[str, str]) -> str:
    if written != _BY_OBJECT:
        return written
    return "sein" if frame.get("Acc", "None") == "None" else "haben,sein"
