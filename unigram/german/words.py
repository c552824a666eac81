"""German word forms, however they are spelt: from the lexicon, as compounds, or by a guess."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cache, cached_property
from typing import TYPE_CHECKING

from unigram.base.errors import Place
from unigram.base.files import bundled
from unigram.german.lexicon.derivation import Guesser
from unigram.german.lexicon.lookup import ExtendedLexicon, Lexicon
from unigram.german.lexicon.notation import check_tags, overlaps, parse_tags, pattern, rows
from unigram.german.lexicon.user_tables import WORD_LIST, Rows
from unigram.grammar import Analysis

if TYPE_CHECKING:
    from unigram.german.compounds.analyzer import CompoundAnalyzer

_OTHER_SPELLING = 1.0
_CAPITAL_ADJECTIVE = 1.0
_CAPITAL_ADVERB = 3.0
_ACTIVITY = 1.0
_DATIVE_NEUTER = {"Case": "Dat", "Gender": "Neut", "Number": "Sing"}
_RARE_WORD = 2.5
_NAME_INSTEAD = 4.3
_QUOTED_WORD = 2.4
_INCLUSIVE = "Inclusive"
_FUNCTION_WORDS = ("PRON", "DET", "ADP", "CCONJ", "SCONJ", "AUX")


class Words:
    """Every source of readings for a single word."""

    def __init__(self, added: dict[str, Rows] | None = None) -> None:
        self.folder, self.added = bundled("lexicon") / "german", added or {}
        self.lexicon = self._bundled = Lexicon.load(self.folder)
        if added:
            self.lexicon = ExtendedLexicon(self._bundled, added)
        self._shapes = [
            (pattern(shape, place), pos, _tags(features, place), _tags(syntax, place))
            for place, (shape, pos, features, syntax) in rows(self.folder / "shapes.tsv", 4)
        ]
        self._inclusive = [
            (pattern(shape, place), feminine)
            for place, (shape, feminine) in rows(self.folder / "inclusive.tsv", 2)
        ]
        self._accepted = {word for _, words in self.added.get(WORD_LIST, ()) for word in words}
        self.contractions = {
            form: (preposition, article, register == "usual")
            for _, (form, preposition, article, register) in rows(
                self.folder / "contractions.tsv", 4
            )
        }

    def __reduce__(self) -> tuple[object, ...]:
        return (Words, (self.added,)) if self.added else (german_words, ())

    @cached_property
    def compounds(self) -> "CompoundAnalyzer":
        if isinstance(self.lexicon, ExtendedLexicon):
            from unigram.german.compounds.analyzer import UserCompounds

            return UserCompounds(self.folder, self._bundled, self.lexicon)
        return self.compound_analyzer(strict=False)

    def compound_analyzer(self, strict: bool) -> "CompoundAnalyzer":
        from unigram.german.compounds.analyzer import CompoundAnalyzer

        return CompoundAnalyzer.load(self.folder, self._bundled, strict)

    @cached_property
    def guesser(self) -> Guesser:
        return Guesser(self.folder)

    def in_sentence(self, form: str, opens_sentence: bool) -> list[Analysis]:
        """The readings of a token. A capital says nothing where it opens a sentence."""
        spellings = list(casings(form, opens_sentence))
        found = self.by_shape(form) + [a for each in spellings for a in self.lexicon.analyze(each)]
        found += self.respelt(spellings)
        found = found or self._as_inclusive(form, opens_sentence)
        if opens_sentence:
            found = _without_quoted_words(found)
        elif form[:1].isupper():
            found += self._capitalized(form, found)
        if found or any(spelling in self.contractions for spelling in spellings):
            return found
        found = [each for spelling in spellings for each in self.compounds.analyze(spelling)]
        guesses = [each for spelling in spellings for each in self.guesser.guess(spelling)]
        if self.is_own(form):
            return found + [replace(each, guessed=False, assumed=True) for each in guesses]
        if not found:
            # A noun that has lost its capital is known, but no evidence for or against anything.
            nouns = self.lexicon.analyze(form.capitalize()) if form.islower() else []
            return guesses + [
                replace(each, cost=each.cost + _NAME_INSTEAD, guessed=True) for each in nouns
            ]
        # What looks like a compound may be a name (Steinmeier), or an unknown verb.
        cost = min(each.cost for each in found) + _NAME_INSTEAD
        return found + [
            replace(each, cost=cost) for each in guesses if each.pos in ("PROPN", "VERB")
        ]

    def contraction(self, token: str, opens_sentence: bool) -> tuple[str, str, bool] | None:
        return self.contractions.get(token.lower() if opens_sentence else token)

    def fused(self, preposition: str, article: str) -> str:
        """The usual contraction of two words, or the empty string."""
        rows = self.contractions.items()
        return next((form for form, row in rows if row == (preposition, article, True)), "")

    def is_own(self, form: str) -> bool:
        """Whether the user's lexicon has the word."""
        if not self._accepted.isdisjoint(casings(form, True)):
            return True
        return isinstance(self.lexicon, ExtendedLexicon) and self.lexicon.is_added(form)

    def _as_inclusive(self, form: str, opens_sentence: bool) -> list[Analysis]:
        matches = ((shape.fullmatch(form), feminine) for shape, feminine in self._inclusive)
        read_as = next((match.expand(feminine) for match, feminine in matches if match), "")
        return [
            replace(each, form=form, syntax={**each.syntax, _INCLUSIVE: "Yes"})
            for each in (self.in_sentence(read_as, opens_sentence) if read_as else ())
            if overlaps({"Gender": "Fem"}, each.features) and not each.guessed
        ]

    def by_shape(self, form: str) -> list[Analysis]:
        return [
            Analysis(form, form, pos, features, syntax)
            for shape, pos, features, syntax in self._shapes
            if shape.fullmatch(form)
        ]

    def respelt(self, spellings: list[str]) -> list[Analysis]:
        """The readings of a word with ß as before 1996, or with the Swiss ss."""
        if "ss" not in (letters := " ".join(spellings)) and "ß" not in letters:
            return []
        others = [s.replace(*pair) for s in spellings for pair in (("ß", "ss"), ("ss", "ß"))]
        # In "ausschliesslich", only the last ss is a ß.
        others += ["ß".join(s.rsplit("ss", 1)) for s in spellings if s.count("ss") > 1]
        return [
            replace(each, cost=each.cost + _OTHER_SPELLING)
            for other in others
            if other not in spellings
            for each in self.lexicon.analyze(other)
        ]

    def _capitalized(self, form: str, listed: list[Analysis]) -> list[Analysis]:
        """Other reasons for a capital: an adjective in a name, a mistake, an activity, a name."""
        found = []
        for each in self.lexicon.analyze(form[0].lower() + form[1:]):
            if each.pos == "ADJ" and "Case" in each.features:
                found.append(replace(each, cost=each.cost + _CAPITAL_ADJECTIVE))
            elif each.pos == "ADV" and listed:
                found.append(replace(each, cost=each.cost + _CAPITAL_ADVERB))
            elif each.features.get("VerbForm") == "Inf" and _lacks_neuter(listed):
                cost = min(other.cost for other in listed) + _ACTIVITY
                found.append(
                    Analysis(form, form, "NOUN", _DATIVE_NEUTER, {"Activity": "Yes"}, cost)
                )
        least = min((each.cost for each in listed), default=0.0)
        if least >= _RARE_WORD and all(each.pos != "PROPN" for each in listed):
            found += self._as_name(form, least + _NAME_INSTEAD)
        elif found and not listed:
            found += self._as_name(form, min(each.cost for each in found) + _RARE_WORD)
        return found

    def _as_name(self, form: str, cost: float) -> list[Analysis]:
        return [
            replace(each, cost=cost) for each in self.guesser.guess(form) if each.pos == "PROPN"
        ]

    def paradigm(self, analysis: Analysis) -> list[Analysis]:
        if _INCLUSIVE in analysis.syntax:
            return [analysis]  # Any other form would lose the writer's mark.
        return (self.compounds if analysis.parts else self.lexicon).paradigm(analysis)


def _without_quoted_words(readings: list[Analysis]) -> list[Analysis]:
    """ "Du" and "Aber" are nouns too, but not when they merely open a sentence."""
    costs = [each.cost for each in readings if each.pos in _FUNCTION_WORDS]
    ceiling = min(costs, default=math.inf) + _QUOTED_WORD
    return [each for each in readings if each.cost <= ceiling or each.pos not in ("NOUN", "PROPN")]


def _lacks_neuter(readings: list[Analysis]) -> bool:
    """The lexicon makes no noun of an infinitive that is spelt like a common plural: Arbeiten."""
    return bool(readings) and all(each.features.get("Gender") != "Neut" for each in readings)


def _tags(cell: str, place: Place) -> dict[str, str]:
    return parse_tags(check_tags(cell, place))


def casings(form: str, opens_sentence: bool) -> Iterator[str]:
    """The spellings under which the lexicon may know a token."""
    yield form
    if len(form) > 3 and form.isupper():
        yield from (form.capitalize(), form.lower())
    elif opens_sentence and form[:1].isupper():
        yield form[0].lower() + form[1:]


@cache
def german_words() -> Words:
    return Words()
