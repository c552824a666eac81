"""The morphology that the German grammar names: tokens in, readings with all their tags out."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cache, lru_cache
from itertools import takewhile
from operator import attrgetter
from typing import NamedTuple

from unigram.german.layout import marker_length
from unigram.german.slips import Slips
from unigram.german.syntax_tags import SyntaxTags
from unigram.german.tokenizer import plain_word, tokenize
from unigram.german.user_lexicon import Rows
from unigram.german.valency import Valency
from unigram.german.words import Words, german_words
from unigram.grammar.morphology import Analysis, Reading, Repair, Token
from unigram.morphology.notation import overlaps

_UNLISTED_PARTICLE_VERB = 2.5
_RARER_FORM = 0.3
_PER_LETTER = 0.02
_RARE_READING = 1.7
"""A slip is not looked for in a reading that is this much dearer than the word's best."""


class _Context(NamedTuple):
    """A token, and all that its readings depend on."""

    token: str
    opens_sentence: bool
    particles: frozenset[str]
    """For a verb, the particles that follow it."""
    is_before_noun: bool
    is_quoted: bool
    """Whether it has a capital and follows a quotation mark within the sentence."""


_KEPT_WORDS = 2048
"""Enough for the common words. More would only let memory grow for longer."""


class GermanTagger:
    """Implements `Morphology` with the tables in `lexicon/german`, and a user's own words."""

    def __init__(self, added: dict[str, Rows]) -> None:
        self._added = added
        self._words = Words(added) if added else german_words()
        folder = self._words.folder
        self._tags = SyntaxTags(folder, added.get("word_classes", ()))
        self._valency, self._slips = Valency(folder, added.get("valency", ())), Slips(folder)
        self._plain_readings = lru_cache(_KEPT_WORDS)(self._words.in_sentence)
        self._token_readings = lru_cache(_KEPT_WORDS)(self._find_readings)
        self._token_repairs = lru_cache(_KEPT_WORDS)(self._find_repairs)

    def __reduce__(self) -> tuple[object, ...]:
        return (GermanTagger, (self._added,)) if self._added else (german_tagger, ())

    def split_sentences(self, text: str) -> Iterable[tuple[int, int]]:
        from unigram.german.sentences import split_sentences

        return split_sentences(text)

    def tokenize(self, sentence: str) -> list[Token]:
        return tokenize(sentence)

    def readings(self, tokens: Sequence[str]) -> list[list[Reading]]:
        length = marker_length(tokens)
        skipped = [[Reading(Analysis(each, each, "PUNCT"), 0, 0)] for each in tokens[:length]]
        return skipped + [self._token_readings(each) for each in self._contexts(tokens[length:])]

    def repairs(self, tokens: Sequence[str]) -> list[list[Repair]]:
        length = marker_length(tokens)
        skipped: list[list[Repair]] = [[] for _ in range(length)]
        return skipped + [self._token_repairs(each) for each in self._contexts(tokens[length:])]

    def spell(self, words: Sequence[str], written: str) -> str:
        fused = (
            form
            for form, (preposition, article, is_usual) in self._words.contractions.items()
            if is_usual and [preposition, article] == list(words)
        )
        text = next(fused, " ".join(words))
        if len(written) > 3 and written.isupper():
            return text.upper()
        return text[0].upper() + text[1:] if written[:1].isupper() else text

    def _contexts(self, tokens: Sequence[str]) -> Iterator[_Context]:
        opens_sentence = True
        tokens = [plain_word(token) or token for token in tokens]  # Given tokens come as written.
        for position, token in enumerate(tokens):
            readings, later = self._plain_readings(token, opens_sentence), tokens[position + 1 :]
            particles = filter(self._is_particle, later if any(map(_is_verb, readings)) else ())
            is_before_noun = any(map(_may_stand_alone, readings)) and self._opens_nominal(later)
            is_quoted = position > 1 and token.istitle() and self._is_quote(tokens[position - 1])
            yield _Context(token, opens_sentence, frozenset(particles), is_before_noun, is_quoted)
            opens_sentence = not any(map(str.isalnum, token)) and (opens_sentence or token != ",")

    def _is_particle(self, token: str) -> bool:
        readings = self._words.lexicon.analyze(token)
        return any(each.features.get("PartType") == "Vbp" for each in readings)

    def _is_quote(self, token: str) -> bool:
        return any(
            each.syntax.get("Mark") == "Quote" for each in self._plain_readings(token, False)
        )

    def _opens_nominal(self, tokens: Sequence[str]) -> bool:
        """Whether the tokens most likely begin with a count noun, or with adjectives and one."""
        for token in tokens:
            best = min(self._plain_readings(token, False), key=attrgetter("cost"), default=None)
            if best is None or best.guessed:
                break
            if best.syntax.get("Use") != "Attributive":
                return best.pos == "NOUN" and self._tags.add(best).syntax["Mass"] != "Yes"
        return False

    def _untagged(self, token: str, opens_sentence: bool) -> list[tuple[Analysis, ...]]:
        contraction = self._words.contractions.get(token.lower() if opens_sentence else token)
        plain = self._plain_readings(token, opens_sentence)
        readings: list[tuple[Analysis, ...]] = [(each,) for each in plain]
        if contraction:
            analyze = self._words.lexicon.analyze
            readings += [
                (preposition, article)
                for preposition in analyze(contraction[0])
                for article in analyze(contraction[1])
                if overlaps({"AdpType": "Prep"}, preposition.features)
                and article.pos == "DET"
                and overlaps({"Case": article.features["Case"]}, preposition.features)
            ]
        return readings

    def _find_readings(self, context: _Context) -> list[Reading]:
        untagged = self._untagged(context.token, context.opens_sentence)
        width = max(map(len, untagged), default=1)
        return [
            Reading(tagged, place, 0 if "Skip" in tagged.syntax else end)
            for words in untagged
            for place, end in enumerate([*range(1, len(words)), width])
            for tagged in self._tagged(words[place], context)
        ]

    def _find_repairs(self, context: _Context) -> list[Repair]:
        readings = self._untagged(context.token, context.opens_sentence)
        least = min((reading[0].cost for reading in readings), default=0.0)
        best: dict[tuple[object, ...], Repair] = {}
        for *before, written in readings:
            extra = 0.0 if before else written.cost - least
            if written.guessed or extra > _RARE_READING:
                continue
            for form, price in self._other_forms(written):
                repair = Repair(len(before), written, form, price + extra)
                key = (
                    len(before),
                    form.form,
                    form.pos,
                    *form.features.items(),
                    *form.syntax.items(),
                )
                if key not in best or repair.price < best[key].price:
                    best[key] = repair
        return [
            repair._replace(meant=tagged, price=repair.price + tagged.cost - repair.meant.cost)
            for repair in best.values()
            for tagged in self._tagged(repair.meant, context)
            if repair.meant.lemma == repair.written.lemma or "Selects" in tagged.syntax
        ]

    def _other_forms(self, written: Analysis) -> Iterator[tuple[Analysis, float]]:
        paradigm = self._words.paradigm(written)
        usual = min((form.cost for form in paradigm), default=0.0)
        for form, price in self._slips.price(written, paradigm):
            yield form, price + _RARER_FORM * (form.cost - usual) + _distance(written, form)
        for lemma, swap in self._slips.confused_lemmas(written):
            other = next(
                each for each in self._words.lexicon.analyze(lemma) if each.pos == written.pos
            )
            for form, price in self._slips.price(written, self._words.paradigm(other)):
                if not price:
                    yield form, swap + form.cost - other.cost

    def _tagged(self, analysis: Analysis, context: _Context) -> Iterator[Analysis]:
        if context.is_before_noun and _may_stand_alone(analysis):
            analysis = replace(analysis, syntax={**analysis.syntax, "Before": "Noun"})
        if context.is_quoted and analysis.pos == "DET":
            analysis = replace(analysis, syntax={**analysis.syntax, "Quoted": "Yes"})
        if not _is_verb(analysis):
            yield self._tags.add(analysis)
            return
        particle = analysis.syntax.get("Particle")
        needs = {"Needs": "None"}
        if particle:
            needs = {"Needs": "Joined", "Stem": analysis.form.removeprefix(particle)}
        yield from self._valency.readings(replace(analysis, syntax={**analysis.syntax, **needs}))
        if not particle and analysis.features.get("VerbForm") == "Fin":
            listed = self._words.lexicon.particle_verbs(analysis.lemma)
            for particle in sorted(context.particles):
                lemma = listed.get(particle, particle + analysis.lemma)
                is_known = particle in listed or lemma in self._valency
                cost = analysis.cost + (0.0 if is_known else _UNLISTED_PARTICLE_VERB)
                syntax = {**analysis.syntax, "Needs": particle}
                yield from self._valency.readings(
                    replace(analysis, lemma=lemma, syntax=syntax, cost=cost)
                )


def _distance(a: Analysis, b: Analysis) -> float:
    """Of two slips that are otherwise alike, the one that changes fewer letters is likelier."""
    shared = len(
        list(takewhile(lambda pair: pair[0] == pair[1], zip(a.form, b.form, strict=False)))
    )
    return _PER_LETTER * (max(len(a.form), len(b.form)) - shared)


def _may_stand_alone(analysis: Analysis) -> bool:
    """Whether the reading may be a whole noun phrase, although its word often begins one."""
    if analysis.pos == "PRON":
        return analysis.features.get("PronType") != "Rel"
    return analysis.pos == "NUM" and "Year" not in analysis.syntax


def _is_verb(analysis: Analysis) -> bool:
    return analysis.pos in ("VERB", "AUX")


@cache
def german_tagger() -> GermanTagger:
    return GermanTagger({})
