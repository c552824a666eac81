"""The words that may be meant by one that does not exist, or that is very rare.

They are found by sound: a word's key leaves out what cannot be heard (`sounds.tsv`), and all words
whose keys are at most one edit away are looked up (compare Norvig 2007).
"""

import math
from collections.abc import Callable, Iterator
from difflib import SequenceMatcher
from functools import lru_cache
from itertools import pairwise, takewhile
from pathlib import Path
from typing import NamedTuple

from unigram.german.lexicon import notation
from unigram.german.proofreading.statistics import Statistics
from unigram.german.proofreading.tokens import Tagger
from unigram.german.tags import is_verb

_KEY_LETTERS = "abdefghijklmnoprstuxz$#"
_LONGEST_WORD, _SHORTEST_PART = 40, 4
_COMMON = 3.3
"""From this frequency on, a word is the sound part of a compound whose other part is misspelt."""
_MOST_SUGGESTIONS = 5
_KEPT_WORDS = 4096
NEAR, PART, LEARNT, APART, REGULAR_VERB, REGULAR_PLURAL = range(6)


class Suggestion(NamedTuple):
    """`source` says how it was found. `lemma` is that of an irregular form."""

    text: str
    source: int
    lemma: str = ""


class Sounds:
    """The table sounds.tsv."""

    def __init__(self, folder: Path) -> None:
        rows = notation.rows(folder / "sounds.tsv", 2)
        self._rules = [(notation.pattern(old, place), new) for place, (old, new) in rows]

    def key(self, word: str) -> str:
        word = word.lower()
        for pattern, replacement in self._rules:
            word = pattern.sub(replacement, word)
        return word


def changes(written: str, meant: str) -> list[tuple[str, str]]:
    """The letters that differ. An added or dropped letter comes with the one before it.

    >>> changes("vieleicht", "vielleicht"), changes("schon", "schön")
    ([('e', 'el')], [('o', 'ö')])
    """
    a, b = f"^{written.lower()}", f"^{meant.lower()}"
    steps = SequenceMatcher(None, a, b, autojunk=False).get_opcodes()
    return [
        (a[i - back : j], b[k - back : m])
        for step, i, j, k, m in steps
        if step != "equal"
        for back in [int(step != "replace")]
    ]


class Speller:
    def __init__(self, tagger: Tagger, statistics: Statistics, folder: Path) -> None:
        self._tagger, self._statistics, self._key = tagger, statistics, Sounds(folder).key
        self._analyze = tagger.words.lexicon.analyze
        rows = [cell for _, (cell,) in notation.rows(folder / "keyboard.tsv", 1)]
        pairs = [pair for row in rows for pair in pairwise(row)]
        for upper, lower in pairwise(rows):
            pairs += [*zip(upper, lower, strict=False), *zip(upper[1:], lower, strict=False)]
        self._neighbours = {*pairs, *(pair[::-1] for pair in pairs)}
        self._regular = [
            (pos.split(), notation.pattern(form, place), lemma, notation.parse_tags(tags))
            for place, (pos, form, lemma, tags) in notation.filled_rows(folder / "regular.tsv", 4)
        ]
        self.suggest: Callable[[str, bool], list[tuple[Suggestion, list[float]]]]
        self.suggest = lru_cache(_KEPT_WORDS)(self._suggest)
        self._next = lru_cache(_KEPT_WORDS)(self._letters_after)

    def _suggest(self, word: str, is_rare: bool) -> list[tuple[Suggestion, list[float]]]:
        """The likeliest suggestions, each with the features of its likeness to the word."""
        found = [Suggestion(each, LEARNT) for each in self._statistics.meant_by(word.lower())]
        if is_rare and len(word) <= _LONGEST_WORD:
            found = [*self._irregular(word), *found, *self._apart(word)]
            near = [Suggestion(each, NEAR) for each in self._near(word)]
            found += near or self._by_parts(word)
        distinct: dict[str, Suggestion] = {}
        for each in sorted(found, key=lambda each: each.text[0].isupper() != word[0].isupper()):
            # The Swiss ss, and the ß of the spelling before 1996, are no errors.
            if each.text.casefold() != word.casefold():
                distinct.setdefault(each.text.lower(), each)
        ranked = [(each, self._likeness(word, each)) for each in distinct.values()]
        ranked.sort(key=lambda each: -each[1][0])
        for number, (_, features) in enumerate(ranked):
            rival = ranked[number == 0][1][0] if len(ranked) > 1 else -9.0
            features += [number, features[0] - rival]
        return ranked[:_MOST_SUGGESTIONS]

    def _likeness(self, word: str, suggestion: Suggestion) -> list[float]:
        """The first feature only preselects; the trained model weighs all of them."""
        meant, count = suggestion.text, self._statistics.errors
        differences = changes(word, meant)
        size = sum(max(len(a), len(b)) - (a[:1] == b[:1]) for a, b in differences)
        usual = [math.log((count(f"~{a}>{b}") + 0.3) / 500) for a, b in differences] or [0.0]
        sounds_alike = self._key(word) == self._key(meant)
        is_slip_of_finger = all(
            (a[-1:], b[-1:]) in self._neighbours or sorted(a) == sorted(b) for a, b in differences
        )
        learnt = math.log1p(count(f"{word.lower()}>{meant.lower()}"))
        frequency = min(self._statistics.frequency(each).german for each in meant.split())
        is_same_case = word[0].isupper() == meant[0].isupper()
        score = frequency + sum(usual) / 2 + sounds_alike + learnt + 0.7 * is_same_case
        score += 2 * bool(suggestion.lemma) + 0.5 * is_slip_of_finger
        ends = word[0].lower() == meant[0].lower(), word[-2:] == meant[-2:]
        is_swap = sorted(word.lower()) == sorted(meant.lower())
        likeness = [size, sum(usual), min(usual), sounds_alike, is_slip_of_finger, is_swap, *ends]
        return [score, suggestion.source, *likeness, is_same_case, len(meant) - len(word)]

    def _near(self, word: str) -> list[str]:
        key, find = self._key(word), self._statistics.sounds.get
        # What stands before the edit stays, so some word must begin with it.
        begins = self._statistics.sounds.has_prefix
        cuts = [
            (key[:n], key[n:]) for n in takewhile(lambda n: begins(key[:n]), range(len(key) + 1))
        ]
        keys = [key, *(a + b[1:] for a, b in cuts), *(a + b[1::-1] + b[2:] for a, b in cuts)]
        if len(key) > 2:
            keys += [a + c + b[skip:] for a, b in cuts for c in self._next(a) for skip in (0, 1)]
        found = [each for near in dict.fromkeys(keys) for each in find(near).split()]
        # A short key has many neighbours, of which only the commonest are worth comparing.
        others = sorted(found, key=lambda each: -self._statistics.frequency(each).german)
        return [*find(key).split(), *others[:12]]

    def _letters_after(self, prefix: str) -> list[str]:
        return [each for each in _KEY_LETTERS if self._statistics.sounds.has_prefix(prefix + each)]

    def _is_common(self, word: str) -> bool:
        known = self._analyze(word.lower()) or self._analyze(word.capitalize())
        return bool(known) and self._statistics.frequency(word).german >= _COMMON

    def _by_parts(self, word: str) -> Iterator[Suggestion]:
        """A compound in which the longest sound beginning or end stays, and the rest is mended."""
        cuts = range(_SHORTEST_PART, len(word) - _SHORTEST_PART + 1)
        first = next((n for n in reversed(cuts) if self._is_common(word[:n])), 0)
        last = next((n for n in cuts if self._is_common(word[n:])), 0)
        joined = []
        for cut in (first, first + 1)[: 1 + (word[first] == "s")] if first else ():
            joined += [word[:cut] + each.lower() for each in self._near(word[cut:])[:6]]
        for link in ("", "s")[: 1 + (word[last - 1] == "s")] if last else ():
            parts = self._near(word[: last - len(link)])[:6]
            joined += [
                word[0] + each[1:] + link + word[last:]
                for each in parts
                if each[0].lower() == word[0].lower()
            ]
        for each in joined:
            if self._tagger.tag(each, False).readings:
                yield Suggestion(each, PART)

    def _apart(self, word: str) -> Iterator[Suggestion]:
        for cut in range(2, len(word) - 1):
            first, second = word[:cut], word[cut:]
            if self._statistics.pair(first.lower(), second.lower()) > 2:
                second = second if self._analyze(second) else second.capitalize()
                yield Suggestion(f"{first} {second}", APART)

    def _irregular(self, word: str) -> Iterator[Suggestion]:
        """The right form of a word that was inflected by the regular pattern: gehte, Buchs."""
        for parts_of_speech, pattern, template, tags in self._regular:
            found = pattern.fullmatch(word)
            lemma = found.expand(template) if found else ""
            known = [
                e for e in self._analyze(lemma) if e.lemma == lemma and e.pos in parts_of_speech
            ]
            paradigm = self._tagger.words.paradigm(known[0]) if known else []
            forms = [each.form for each in paradigm if notation.overlaps(tags, each.features)]
            if forms and word not in forms:
                yield Suggestion(
                    forms[0], REGULAR_VERB if is_verb(known[0]) else REGULAR_PLURAL, lemma
                )
