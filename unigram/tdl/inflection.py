"""Affixes put on, for generation. `affixes.py` takes them off."""

from collections.abc import Iterable
from itertools import takewhile

from unigram.grammar import Words
from unigram.tdl.affixes import AffixPattern, IrregularForm
from unigram.tdl.grammar import Affix


class Affixation:
    """The spelling of one lexical rule. Calling it gives the forms that it makes of a word.

    The parser takes whatever any pattern allows. Here, as in the LKB, an irregular form comes
    before the patterns, and a more specific pattern before a more general one, so that `(y ies)`
    keeps `(* s)` from making "flys".
    """

    def __init__(
        self, affix: Affix, letter_sets: dict[str, str], irregulars: Iterable[IrregularForm]
    ) -> None:
        self._is_prefix = affix.is_prefix
        # With its sides swapped, a pattern undoes the taking off.
        self._patterns = [
            (_specificity(old, letter_sets), AffixPattern(affix.is_prefix, new, old, letter_sets))
            for old, new in affix.patterns
        ]
        self._irregular: dict[str, list[str]] = {}
        for each in irregulars:
            self._irregular.setdefault(each.stem, []).append(each.form)

    def __call__(self, words: Words) -> list[Words]:
        """An entry of several words takes a prefix on its first, and a suffix on its last."""
        if self._is_prefix:
            return [(form, *words[1:]) for form in self._forms(words[0])]
        return [(*words[:-1], form) for form in self._forms(words[-1])]

    def _forms(self, word: str) -> list[str]:
        stem = word.lower()
        forms = self._irregular.get(stem)
        if forms is None:
            made = [(rank, form) for rank, each in self._patterns for form in each.undo(stem)]
            best = max((rank for rank, _ in made), default=None)
            forms = [form for rank, form in made if rank == best and form]
        return [self._in_case_of(word, form) for form in dict.fromkeys(forms)]

    def _in_case_of(self, word: str, form: str) -> str:
        """The form with the capitals of the word, as far as the two are alike."""
        stem = word.lower()
        if len(stem) != len(word):
            return form
        if self._is_prefix:
            kept = _alike(stem[::-1], form[::-1])
            return form[: len(form) - kept] + word[len(word) - kept :]
        kept = _alike(stem, form)
        if not kept and word[0].isupper():
            return form[0].upper() + form[1:]
        return word[:kept] + form[kept:]


def _alike(a: str, b: str) -> int:
    """How many letters two words begin with in common."""
    return len(list(takewhile(bool, map(str.__eq__, a, b))))


def _specificity(edge: str, letter_sets: dict[str, str]) -> tuple[int, int]:
    """How many letters a pattern asks for, and how many of them it spells out."""
    sets = sum(edge.count(name.lower()) for name in letter_sets)
    letters = 0 if edge == "*" else len(edge) - edge.count("\\") - sets
    return letters, letters - sets
