"""Tags that a word takes from the words around it, where a rule cannot see them."""

from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from operator import attrgetter
from typing import NamedTuple

from unigram.german.tags import SyntaxTags, is_noun, is_particle, is_quote, is_verb
from unigram.german.text.tokenizer import normalized_word
from unigram.grammar import Analysis, retagged

_GENDERS, _NUMBERS = ["Fem", "Masc", "Neut"], ["Plur", "Sing"]
_ATTRIBUTIVE, _COST = "Attributive", attrgetter("cost")
_NONE: frozenset[str] = frozenset()
_PRONOUN_AFTER_COMMA = 2
"""A relative pronoun is the first word of its clause, or follows a preposition."""


class Context(NamedTuple):
    """A token, and all that its readings depend on."""

    token: str
    opens_sentence: bool
    particles: frozenset[str]
    """For a verb, the particles that follow it."""
    before: str | None
    """`Noun` before a count noun, and `Mass` before a mass noun."""
    follows: str | None
    """For an adjective before a noun, the token before it."""
    is_quoted: bool
    """Whether it has a capital and follows a quotation mark within the sentence."""
    antecedents: tuple[tuple[str, str], ...]
    """For the comma of a relative clause, the genders and numbers that its pronoun may have."""

    def tag(self, analysis: Analysis) -> Analysis:
        if not (self.antecedents or self.before or self.is_quoted):
            return analysis
        tags = dict(self.antecedents)
        if self.before and _may_stand_alone(analysis):
            tags["Before"] = self.before
        if self.follows and analysis.pos == "ADJ":
            tags["Follows"] = self.follows
        if self.is_quoted and analysis.pos == "DET":
            tags["Quoted"] = "Yes"
        return retagged(analysis, {**analysis.syntax, **tags}) if tags else analysis


class _Traits(NamedTuple):
    """What the readings of a word mean for its own context, and for that of the others."""

    token: str
    is_verb: bool
    is_adjective: bool
    is_particle: bool
    is_quote: bool
    is_relative: bool
    may_stand_alone: bool
    nominal: str | None
    """`Noun` or `Mass` if that is its best reading, and `Attributive` for such an adjective."""
    heads: frozenset[str]
    """The genders and numbers that a relative pronoun may take from it."""
    heads_before_noun: frozenset[str]


class ContextReader:
    """`readings` takes a token, and whether it opens the sentence."""

    def __init__(
        self, readings: Callable[[str, bool], list[Analysis]], tags: SyntaxTags, kept: int
    ) -> None:
        self._readings, self._tags = readings, tags
        self._traits: Callable[[str, bool], _Traits] = lru_cache(kept)(self._find_traits)

    def contexts(self, tokens: Sequence[str]) -> list[Context]:
        found: list[Context] = []
        heads: set[str] = set()
        words = [self._traits(token, False) for token in tokens[1:]]
        particles = [(n, each.token) for n, each in enumerate(words, 1) if each.is_particle]
        opens = True
        for position, written in enumerate(tokens):
            own = self._traits(written, opens)
            token, later = own.token, words[position:]
            ahead = frozenset([t for n, t in particles if n > position]) if own.is_verb else _NONE
            before = _nominal(later) if own.may_stand_alone else None
            follows = found[-1].token.lower() if position and before and own.is_adjective else None
            is_quoted = position > 1 and words[position - 2].is_quote and token.istitle()
            is_relative = token == "," and any(w.is_relative for w in later[:_PRONOUN_AFTER_COMMA])
            antecedents = _antecedents(heads) if is_relative else ()
            found.append(Context(token, opens, ahead, before, follows, is_quoted, antecedents))
            heads |= own.heads_before_noun if before else own.heads
            opens = (opens or token != ",") and not any(map(str.isalnum, token))
        return found

    def _find_traits(self, written: str, opens_sentence: bool) -> _Traits:
        # Given tokens come as written.
        token = normalized_word(written) or written
        readings = self._readings(token, opens_sentence)
        verb = adjective = particle = quote = relative = alone = False
        of_nouns, of_pronouns = _NONE, _NONE
        for each in readings:
            pos, pronoun = each.pos, each.features.get("PronType")
            if is_noun(each):
                is_open = each.guessed or pos == "PROPN"
                of_nouns |= _agreement({} if is_open else each.features)
            elif is_verb(each):
                verb = True
            else:
                # A coordination may be a plural.
                of_nouns |= _agreement({"Number": "Plur"}) if pos == "CCONJ" else _NONE
                if pos == "PRON" and pronoun != "Prs":
                    of_pronouns |= _agreement(each.features)
                adjective |= pos == "ADJ"
                particle |= is_particle(each)
                quote |= is_quote(each)
                relative |= pronoun == "Rel"
                alone |= _may_stand_alone(each)
        flags, nominal = (verb, adjective, particle, quote, relative, alone), self._kind(readings)
        return _Traits(token, *flags, nominal, of_nouns | of_pronouns, of_nouns)

    def _kind(self, readings: list[Analysis]) -> str | None:
        best = min(readings, key=_COST, default=None)
        if best is None or best.guessed:
            return None
        if best.syntax.get("Use") == _ATTRIBUTIVE:
            return _ATTRIBUTIVE
        if best.pos != "NOUN":
            return None
        return "Mass" if self._tags.add(best).syntax["Mass"] == "Yes" else "Noun"


def _nominal(words: list[_Traits]) -> str | None:
    """The kind of noun that the words most likely begin with, after any adjectives."""
    return next((each.nominal for each in words if each.nominal != _ATTRIBUTIVE), None)


def _agreement(features: Mapping[str, str]) -> frozenset[str]:
    """A plural pronoun shows no gender, so only a singular adds its own."""
    numbers = features["Number"].split(",") if "Number" in features else _NUMBERS
    if "Sing" not in numbers:
        return frozenset(numbers)
    genders = features["Gender"].split(",") if "Gender" in features else _GENDERS
    return frozenset([*numbers, *genders])


def _antecedents(heads: set[str]) -> tuple[tuple[str, str], ...]:
    numbers = heads.intersection(_NUMBERS)
    tags = ("AntecedentGender", heads - numbers), ("AntecedentNumber", numbers)
    return tuple((name, ",".join(sorted(values))) for name, values in tags if values)


def _may_stand_alone(analysis: Analysis) -> bool:
    """Whether the reading may be a whole phrase, although its word often begins a noun phrase."""
    if analysis.pos == "PRON":
        return analysis.features.get("PronType") != "Rel"
    if analysis.pos == "ADJ":
        return analysis.syntax.get("Use") == "Predicative"
    return analysis.pos == "NUM" and "Year" not in analysis.syntax
