"""Taking a word apart: its affixes are stripped until a stem is left.

With many rules, most ways to do that lead nowhere. Two tests end them early: some stem must hold
the letters that no affix can account for, and each rule must be able to feed the next one out.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property, lru_cache
from itertools import product
from math import prod
from typing import Any, NamedTuple, TypeAlias

from unigram.base.errors import LimitError, NotationError, Place, suggestion
from unigram.base.limiting import check_time
from unigram.grammar import Rule
from unigram.tdl.feeding import Feeding
from unigram.tdl.grammar import TdlGrammar
from unigram.tdl.settings import Notice

_MAX_ANALYSES = 20_000
_MAX_STEPS = 200_000
_FEW_STEPS = 32
"""So many are left to the chart, which costs less than asking which rule feeds which."""
_MAX_AFFIXES_WITHOUT_STEM = 3


class IrregularForm(NamedTuple):
    form: str
    rule: str
    stem: str
    place: Place


class Stripping(NamedTuple):
    """One affix taken off: the rule's key, whether it was a prefix, and what is left."""

    key: str
    is_prefix: bool
    rest: str
    rules: frozenset[Rule] = frozenset()
    """Where it has been asked: which rules with this key can feed the affixes further out."""


Analysis: TypeAlias = tuple[str, tuple[Stripping, ...]]
"""A stem, and its affixes from the inside."""


class AffixStripper:
    """Knows the affixes and the irregular forms of a grammar. All forms are in lower case."""

    def __init__(self, grammar: TdlGrammar, irregulars: list[IrregularForm]) -> None:
        self._grammar, settings = grammar, grammar.settings
        has_table = bool(settings.irregular_forms)
        keys = {name: affix.key(name, has_table) for name, affix in grammar.affixes.items()}
        affixes = {keys[name]: affix for name, affix in grammar.affixes.items()}
        self._keys = keys
        self._patterns = [
            (key, AffixPattern(affix.is_prefix, old, new, grammar.letter_sets))
            for key, affix in affixes.items()
            for old, new in affix.patterns
        ]
        self._irregular: dict[str, list[Stripping]] = {}
        self._blocked: set[tuple[str, str]] = set()
        missing: dict[str, Place] = {}
        for form, rule, base, place in irregulars:
            if rule not in keys:
                missing.setdefault(rule, place)
                continue
            self._irregular.setdefault(form, []).append(
                Stripping(rule, affixes[rule].is_prefix, base)
            )
            self._blocked.update([(rule, base)] if settings.irregular_forms_only else [])
        for rule, place in missing.items():
            message = f'there is no lexical rule "{rule}"; {suggestion(rule, keys)}'
            settings.notices.append(Notice(message.rstrip("; "), place))

    @cached_property
    def analyses(self) -> Callable[[str], list[Analysis]]:
        """Gives each listed word that a form may be made of, with its affixes."""
        return lru_cache(1 << 12)(self._take_apart)

    @cached_property
    def _steps(self) -> Callable[[str], list[Stripping]]:
        return lru_cache(1 << 14)(self._last_affixes)

    @cached_property
    def _feeding(self) -> Feeding:
        return Feeding(self._grammar, self._keys)

    @cached_property
    def _all_stems(self) -> str:
        return "\n".join(["", *self._grammar.words, *self._irregular, ""])

    def __getstate__(self) -> dict[str, Any]:
        """Without the cached properties."""
        return {
            name: value for name, value in vars(self).items() if not hasattr(AffixStripper, name)
        }

    def as_given(self, stem: str, rules: Sequence[str]) -> list[Analysis]:
        """The analysis that comes with a token. Rules that need no affix apply in any case."""
        known = {rule.notes.name for rule in self._grammar.lexical_rules}
        steps = tuple(
            Stripping(self._keys[name], False, stem) for name in rules if name in self._keys
        )
        return [(stem, steps)] if known.issuperset(rules) else []

    def affixes_of_any_stem(self, form: str) -> list[tuple[str, ...]]:
        """The keys of the affixes that a form may have if its stem is not listed."""
        most = min(self._grammar.settings.max_affixes, _MAX_AFFIXES_WITHOUT_STEM)
        found: list[tuple[tuple[str, ...], Stripping]] = [((), Stripping("", False, form))]
        for keys, outer in found:
            if len(keys) < most:
                found += [((step.key, *keys), step) for step in self._feeding_steps(outer)]
            if len(found) > _MAX_ANALYSES:
                raise _too_ambiguous(form)
        return list(dict.fromkeys(keys for keys, _ in found))

    def _feeding_steps(self, outer: Stripping) -> list[Stripping]:
        return [
            step._replace(rules=rules)
            for step in self._steps(outer.rest)
            if (rules := self._feeding.inside(step.key, outer.rules))
        ]

    def _take_apart(self, form: str) -> list[Analysis]:
        whole, words = Stripping("", False, form), self._grammar.words
        inner = self._explore(whole, prunes=False) or self._explore(whole, prunes=True)
        distance = _distances(inner, [step for step in inner if step.rest in words])
        found, most = [], self._grammar.settings.max_affixes
        agenda: list[tuple[Stripping, tuple[Stripping, ...]]] = [(whole, ())]
        for last, steps in agenda:
            if last.rest in words:
                found.append((last.rest, steps))
            # A step that comes again has gone round in a circle, as from "put" to "put".
            taken = [step[:3] for step in steps]
            agenda += [
                (step, (step, *steps))
                for step in inner[last]
                if len(steps) + distance.get(step, most) < most and step[:3] not in taken
            ]
            if len(found) > _MAX_ANALYSES or len(agenda) > _MAX_STEPS:
                raise _too_ambiguous(form)
        return found

    def _explore(self, whole: Stripping, prunes: bool) -> dict[Stripping, list[Stripping]]:
        """The steps that may come after each. Without pruning, nothing if they are not few."""
        inner: dict[Stripping, list[Stripping]] = {whole: []}
        agenda = [(whole, 0)]
        for outer, depth in agenda:
            check_time()
            if depth == self._grammar.settings.max_affixes:
                break
            for step in self._feeding_steps(outer) if prunes else self._steps(outer.rest):
                if step not in inner:
                    if prunes and not self._may_hold_a_stem(step.rest):
                        continue
                    inner[step] = []
                    agenda.append((step, depth + 1))
                inner[outer].append(step)
            if len(inner) > _FEW_STEPS and not prunes:
                return {}
            if len(inner) > _MAX_STEPS:
                raise _too_ambiguous(whole.rest)
        return inner

    def _last_affixes(self, form: str) -> list[Stripping]:
        regular = (
            Stripping(key, pattern.is_prefix, rest)
            for key, pattern in self._patterns
            for rest in pattern.undo(form)
            if rest and (key, rest) not in self._blocked
        )
        return list(dict.fromkeys([*self._irregular.get(form, ()), *regular]))

    @cached_property
    def _removable(self) -> tuple[set[str] | None, set[str] | None]:
        """The letters that prefixes, and that suffixes, can take off; None where there are none."""
        sides = ([p for _, p in self._patterns if p.is_prefix == side] for side in (True, False))
        front, back = (set("".join(p.changed() for p in side)) if side else None for side in sides)
        return front, back

    def _may_hold_a_stem(self, form: str) -> bool:
        """Whether the letters that no affix can take off are part of some stem."""
        front, back = self._removable
        core = form.rstrip("".join(back or ())).lstrip("".join(front or ()))
        edges = ["\n" if side is None else "" for side in (front, back)]
        return not core or core.join(edges) in self._all_stems


def _distances(
    inner: dict[Stripping, list[Stripping]], stems: list[Stripping]
) -> dict[Stripping, int]:
    """How many more affixes must come off after each step that can lead to a stem."""
    outer: dict[Stripping, list[Stripping]] = {}
    for step, following in inner.items():
        for each in following:
            outer.setdefault(each, []).append(step)
    distance, agenda = dict.fromkeys(stems, 0), list(stems)
    for step in agenda:
        for each in outer.get(step, ()):
            if each not in distance:
                distance[each] = distance[step] + 1
                agenda.append(each)
    return distance


def _too_ambiguous(form: str) -> LimitError:
    return LimitError(f'"{form}" can be taken apart in more than {_MAX_ANALYSES:,} ways')


def interleavings(a: tuple[str, ...], b: tuple[str, ...]) -> Iterator[tuple[str, ...]]:
    if not a or not b:
        yield a + b
        return
    yield from ((a[0], *rest) for rest in interleavings(a[1:], b))
    yield from ((b[0], *rest) for rest in interleavings(a, b[1:]))


class AffixPattern:
    """One `(old new)` of an affix. `!c` is the same letter throughout; `?c` need not be."""

    def __init__(self, is_prefix: bool, old: str, new: str, sets: dict[str, str]) -> None:
        letters = {name.lower(): characters.lower() for name, characters in sets.items()}
        symbols = re.compile("|".join([r"\\.", *map(re.escape, letters), "."]))
        self.is_prefix = is_prefix
        self._old, self._new = (
            [(s, letters.get(s, s[-1])) for s in symbols.findall("" if side == "*" else side)]
            for side in (old, new)
        )
        self._outermost = self._new[0 if is_prefix else -1][1] if self._new else ""

    def changed(self) -> str:
        """The letters that undoing may take off. Those that it only looks at are not among them."""
        old, new = (side[:: -1 if self.is_prefix else 1] for side in (self._old, self._new))
        kept = 0
        while kept < min(len(old), len(new)) and old[kept] == new[kept]:
            if old[kept][0][0] == "?" and len(old[kept][1]) > 1:
                break
            kept += 1
        return "".join(letters for _, letters in new[kept:])

    def undo(self, form: str) -> list[str]:
        """What the form may have been before."""
        if len(form) < len(self._new):
            return []
        if self._new and form[0 if self.is_prefix else -1] not in self._outermost:
            return []
        cut = len(self._new) if self.is_prefix else len(form) - len(self._new)
        edge = form[:cut] if self.is_prefix else form[cut:]
        bound: dict[str, str] = {}
        for (symbol, letters), letter in zip(self._new, edge, strict=True):
            if letter not in letters:
                return []
            if symbol[0] == "!" and bound.setdefault(symbol, letter) != letter:
                return []
        options = [bound.get(symbol) or letters for symbol, letters in self._old]
        if prod(map(len, options)) > _MAX_ANALYSES:
            raise _too_ambiguous(form)
        edges = map("".join, product(*options))
        return [each + form[cut:] if self.is_prefix else form[:cut] + each for each in edges]


def read_irregular_forms(file: str, text: str, rule_suffix: str) -> list[IrregularForm]:
    """The form, the rule and the stem of each line of an `irregs.tab`."""
    rows = []
    for number, line in enumerate(text.lower().split("\n"), 1):
        cells = re.findall(r'[^\s"“”„]+', line.partition(";")[0])
        place = Place(file, number, 0, line)
        if len(cells) not in (0, 3):
            raise NotationError("expected a form, a rule and a stem", place)
        rows += [IrregularForm(cells[0], cells[1] + rule_suffix, cells[2], place)] if cells else []
    return rows
