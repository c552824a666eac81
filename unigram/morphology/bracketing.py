"""The constituents of a compound: its parts, and how they group."""

from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

from unigram.grammar.morphology import Part
from unigram.limiting import check_time

HYPHENS = "-‐‑"
PAIR = "[{}+{}]"


class Constituent(NamedTuple):
    """Parts, and their bracketing with `{}` for each. The first `left` make the first half."""

    parts: tuple[Part, ...]
    pattern: str = "{}"
    left: int = 0

    def spelt(self) -> tuple[tuple[str, str] | None, str]:
        """The `split` and `structure` of an analysis."""
        parts, pattern, left = self
        if pattern == PAIR:
            first, second = parts[0].form + parts[0].link, parts[1].form + parts[1].link
            return (first, second), f"{first}+{second}"
        if not left:
            return None, ""
        forms = [part.form + part.link for part in parts]
        return ("".join(forms[:left]), "".join(forms[left:])), pattern[1:-1].format(*forms)

    def written_as(self, whole: Part) -> "Constituent | None":
        """A lemma's parts as they stand in `whole`, which may be inflected or have a link."""
        parts, start = [], 0
        for form, lemma, pos, link in self.parts[:-1]:
            end = start + len(form) + len(link)
            if whole.form[start:end].lower() != (form + link).lower():
                return None
            parts.append(Part(whole.form[start : start + len(form)], lemma, pos, link))
            start = end
        _, lemma, pos, _ = self.parts[-1]
        parts.append(Part(whole.form[start:], lemma, pos, whole.link))
        return Constituent(tuple(parts), self.pattern, self.left) if whole.form[start:] else None


def spelling(parts: Sequence[Part]) -> str:
    return "".join([part.form + part.link for part in parts])


def pair(first: Constituent, second: Constituent) -> Constituent:
    pattern = PAIR.format(first.pattern, second.pattern)
    return Constituent(first.parts + second.parts, pattern, len(first.parts))


def bracket(row: Sequence[Constituent]) -> Constituent:
    """Group a row of words from the left, as most compounds do: [Apfelsaft+flaschen]+karton.

    A word that is no noun or name belongs to what follows it, Dauer+[werbe+sendung], and to its
    neighbours of the same kind first: [Schwarz+weiß]+foto.
    """
    if len(row) <= 2:
        return from_the_left(row)
    groups: list[Constituent] = []
    waiting: list[Constituent] = []
    for each in row[:-1]:
        if each.parts[-1].pos in ("NOUN", "PROPN"):
            groups.append(_modified(waiting, each))
            waiting = []
        else:
            waiting.append(each)
    return from_the_left([*groups, _modified(waiting, row[-1])])


def _modified(modifiers: list[Constituent], head: Constituent) -> Constituent:
    runs = [list(run) for _, run in groupby(modifiers, lambda each: each.parts[-1].pos)]
    for run in reversed(runs):
        head = pair(from_the_left(run), head)
    return head


def from_the_left(row: Sequence[Constituent]) -> Constituent:
    whole = row[0]
    for each in row[1:]:
        check_time()
        whole = pair(whole, each)
    return whole
