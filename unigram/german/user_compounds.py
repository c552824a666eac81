"""Compounds with a user's own noun in them, which the compiled analyser has never heard of."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from unigram.german.user_lexicon import ExtendedLexicon
from unigram.grammar.morphology import Analysis, Part
from unigram.morphology.compounds import CompoundAnalyzer
from unigram.morphology.lexicon import Lexicon
from unigram.morphology.segmentation import Segmenter

_SHORTEST_PART = 3
_UNLISTED = 1.0
"""What a compound costs beside its head."""


class UserCompounds(CompoundAnalyzer):
    """Also cuts a word in two where an added word begins it or an added noun ends it."""

    def __init__(self, folder: Path, bundled: Lexicon, lexicon: ExtendedLexicon) -> None:
        super().__init__(Segmenter(folder, bundled, False), lexicon)
        self._is_added = lexicon.is_added

    def analyze(self, word: str) -> list[Analysis]:
        return self._with_added_part(word) or super().analyze(word)

    def analyze_word(self, word: str) -> list[Analysis]:
        listed = self._lexicon.analyze(word)
        if self._is_added(word):
            return listed
        return ([] if listed else self._with_added_part(word)) or super().analyze_word(word)

    def _with_added_part(self, word: str) -> list[Analysis]:
        cuts = range(_SHORTEST_PART, len(word) - _SHORTEST_PART + 1) if word.istitle() else ()
        found = [each for cut in cuts for each in self._cut(word[:cut], word[cut:])]
        return sorted(found, key=lambda each: each.cost)

    def _cut(self, left: str, right: str) -> Iterator[Analysis]:
        noun = right.capitalize()
        modifiers = self._added_modifier(left)
        if not modifiers and self._is_added(noun):
            modifiers = [part for part, _ in self._segmenter.as_modifiers(left)]
        heads = (self._lexicon.analyze(noun) or super().analyze(noun)) if modifiers else []
        for head in heads:
            if head.pos == "NOUN" and not head.guessed:
                last, *rest = head.parts or [Part(noun, head.lemma, head.pos)]
                parts = (*modifiers, last._replace(form=last.form.lower()), *rest)
                yield replace(
                    head,
                    form=left + right,
                    lemma=left + head.lemma.lower(),
                    cost=head.cost + _UNLISTED,
                    parts=parts,
                    split=(left, right),
                    structure="+".join(part.form + part.link for part in parts),
                )

    def _added_modifier(self, written: str) -> list[Part]:
        """Any form of an added noun or name may come first, also with a linking s."""
        for form in (written, written.removesuffix("s")):
            for each in self._lexicon.analyze(form) if self._is_added(form) else ():
                return [Part(form, each.lemma, each.pos, written[len(form) :])]
        return []
