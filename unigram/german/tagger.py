"""The morphology that the German grammar names: tokens in, readings with all their tags out."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cache, lru_cache
from os import PathLike
from os.path import commonprefix
from pathlib import Path
from typing import TYPE_CHECKING, Any

from unigram.base.errors import InputError
from unigram.german.context import Context, ContextReader
from unigram.german.lexicon.notation import overlaps
from unigram.german.lexicon.user_tables import Rows, read_user_tables
from unigram.german.mistakes import Mistakes
from unigram.german.tags import SyntaxTags, Valency, is_verb
from unigram.german.text.sentences import marker_length, split_sentences
from unigram.german.text.tokenizer import tokenize
from unigram.german.words import Words, german_words
from unigram.grammar import Analysis, Grammar, Reading, Repair, Token, WordClasses, retagged

if TYPE_CHECKING:
    from unigram.german.proofreading import GermanProofreader

_UNLISTED_PARTICLE_VERB = 2.5
_ADJECTIVE_AS_PARTICLE = 6.0
"""It can be read as an adverb instead, so it would only lend the verb the default frames."""
_RARER_FORM = 0.3
_PER_LETTER = 0.02
_RARE_READING = 1.7
"""A mistake is not looked for in a reading that is this much dearer than the word's best."""
_KEPT_WORDS = 4096
"""Enough for the common words. More would only let memory grow for longer."""


class GermanTagger:
    """Implements `Morphology` with the tables in `lexicon/german`, and a user's own words."""

    word_classes = WordClasses(
        punctuation=("PUNCT",),
        may_be_names=("NOUN",),
        continue_names=("NUM", "PROPN"),
        landmarks=("AUX", "CCONJ", "PUNCT", "SCONJ", "VERB"),
        telling_tags={"ADJ": ["Use"], "ADP": ["AdpType"], "PRON": ["PronType"], "PUNCT": ["Mark"]}
        | {"AUX": ["VerbForm"], "VERB": ["VerbForm"], "CCONJ": ["ConjType"], "NOUN": ["Denotes"]},
    )

    def __init__(self, added: dict[str, Rows]) -> None:
        self._words = Words(added) if added else german_words()
        folder = self._words.folder
        self._tags = SyntaxTags(folder, added.get("word_classes", ()))
        self._valency, self._mistakes = Valency(folder, added.get("valency", ())), Mistakes(folder)
        self._word_readings = lru_cache(_KEPT_WORDS)(self._words.in_sentence)
        self._contexts = ContextReader(self._word_readings, self._tags, _KEPT_WORDS).contexts
        self._token_readings = lru_cache(_KEPT_WORDS)(self._find_readings)
        self._token_repairs = lru_cache(_KEPT_WORDS)(self._find_repairs)
        self._proofreader: GermanProofreader | None = None

    def __reduce__(self) -> tuple[object, ...]:
        return (GermanTagger, (self._words.added,)) if self.own_words else (german_tagger, ())

    @property
    def own_words(self) -> Words | None:
        """The words, if a user has added to them."""
        return self._words if self._words.added else None

    def split_sentences(self, text: str) -> Iterable[tuple[int, int]]:
        return split_sentences(text)

    def tokenize(self, sentence: str) -> list[Token]:
        return tokenize(sentence)

    def readings(self, tokens: Sequence[str]) -> list[list[Reading]]:
        length = marker_length(tokens)
        skipped = [[Reading(Analysis(each, each, "PUNCT"), 0, 0)] for each in tokens[:length]]
        return skipped + [self._token_readings(each) for each in self._contexts(tokens[length:])]

    def repairs(self, tokens: Sequence[str], wanted: Iterable[int]) -> list[list[Repair]]:
        length = marker_length(tokens)
        contexts = self._contexts(tokens[length:])
        return [self._token_repairs(contexts[n - length]) if n >= length else [] for n in wanted]

    def spell(self, words: Sequence[str], written: str) -> str:
        text = (len(words) == 2 and self._words.fused(*words)) or " ".join(words)
        if len(written) > 3 and written.isupper():
            return text.upper()
        return text[0].upper() + text[1:] if written[:1].isupper() else text

    def adjust_dependencies(self, words: list[Any]) -> None:
        from unigram.german.universal import adjust

        adjust(words)

    def proofreader(self) -> "GermanProofreader":
        """The checker's model, which is read when it is first needed."""
        from unigram.german.proofreading import GermanProofreader, Tagger

        if self._proofreader is None:
            tagger = Tagger(self._words, self._tags, self._valency)
            self._proofreader = GermanProofreader(tagger, self._words.folder / "proofreading")
        return self._proofreader

    def _untagged(self, token: str, opens_sentence: bool) -> list[tuple[Analysis, ...]]:
        contraction = self._words.contraction(token, opens_sentence)
        whole = self._word_readings(token, opens_sentence)
        readings: list[tuple[Analysis, ...]] = [(each,) for each in whole]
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

    def _find_readings(self, context: Context) -> list[Reading]:
        untagged = self._untagged(context.token, context.opens_sentence)
        width, found = max(map(len, untagged), default=1), []
        for words in untagged:
            for place, word in enumerate(words):
                end = place + 1 if place + 1 < len(words) else width
                for tagged in self._tagged(word, context):
                    found.append(Reading(tagged, place, 0 if "Skip" in tagged.syntax else end))
        return found

    def _find_repairs(self, context: Context) -> list[Repair]:
        readings = self._untagged(context.token, context.opens_sentence)
        least = min((reading[0].cost for reading in readings), default=0.0)
        best: dict[tuple[object, ...], Repair] = {}
        for *before, written in readings:
            extra = 0.0 if before else written.cost - least
            if written.guessed or extra > _RARE_READING:
                continue
            for form, cost in self._other_forms(written):
                repair = Repair(len(before), written, form, cost + extra)
                key = (
                    len(before),
                    form.form,
                    form.pos,
                    *form.features.items(),
                    *form.syntax.items(),
                )
                if key not in best or repair.cost < best[key].cost:
                    best[key] = repair
        return [
            Repair(piece, written, tagged, cost + tagged.cost - meant.cost)
            for piece, written, meant, cost in best.values()
            for tagged in self._tagged(meant, context)
            if meant.lemma == written.lemma or "Selects" in tagged.syntax
        ]

    def _other_forms(self, written: Analysis) -> Iterator[tuple[Analysis, float]]:
        paradigm = self._words.paradigm(written)
        usual = min((form.cost for form in paradigm), default=0.0)
        for form, cost in self._mistakes.cost(written, paradigm):
            yield form, cost + _RARER_FORM * (form.cost - usual) + _distance(written, form)
        for lemma, swap in self._mistakes.confused_lemmas(written):
            other = next(
                each for each in self._words.lexicon.analyze(lemma) if each.pos == written.pos
            )
            for form, cost in self._mistakes.cost(written, self._words.paradigm(other)):
                if not cost:
                    yield form, swap + form.cost - other.cost

    def _tagged(self, analysis: Analysis, context: Context) -> Iterator[Analysis]:
        if analysis.pos == "ADJ" and self._names_no_state(analysis):
            analysis = retagged(analysis, {**analysis.syntax, "Result": "No"})
        analysis = self._tags.add(context.tag(analysis))
        if not is_verb(analysis):
            yield analysis
            return
        particle = analysis.syntax.get("Particle")
        needs = {"Needs": "None"}
        if particle:
            needs = {"Needs": "Joined", "Stem": analysis.form.removeprefix(particle)}
        yield from self._valency.readings(retagged(analysis, {**analysis.syntax, **needs}))
        if context.particles and not particle and analysis.features.get("VerbForm") == "Fin":
            listed = self._words.lexicon.particle_verbs(analysis.lemma)
            for particle in sorted(context.particles):
                lemma = listed.get(particle, particle + analysis.lemma)
                is_known = particle in listed or lemma in self._valency
                cost = analysis.cost + (0.0 if is_known else self._unlisted_with(particle))
                syntax = {**analysis.syntax, "Needs": particle}
                yield from self._valency.readings(
                    replace(analysis, lemma=lemma, syntax=syntax, cost=cost)
                )

    def _names_no_state(self, adjective: Analysis) -> bool:
        """Whether it is a participle such as "geschlafen", which nothing can be."""
        if adjective.features.get("Tense") != "Past":
            return False
        verbs = [each for each in self._word_readings(adjective.form, False) if is_verb(each)]
        return bool(verbs) and all(self._valency.has_no_result(each.lemma) for each in verbs)

    def _unlisted_with(self, particle: str) -> float:
        is_adjective = any(each.pos == "ADJ" for each in self._word_readings(particle, False))
        return _ADJECTIVE_AS_PARTICLE if is_adjective else _UNLISTED_PARTICLE_VERB


def _distance(a: Analysis, b: Analysis) -> float:
    """Of two mistakes that are otherwise alike, the one that changes fewer letters is likelier."""
    shared = len(commonprefix([a.form, b.form]))  # noqa: RUF071 (these are no paths)
    return _PER_LETTER * (max(len(a.form), len(b.form)) - shared)


@cache
def german_tagger() -> GermanTagger:
    return GermanTagger({})


def own_words(grammar: Grammar) -> Words | None:
    """The German words of a grammar, if it was loaded with a lexicon."""
    if not isinstance(grammar.morphology, GermanTagger):
        raise InputError('analyze knows only German, so its grammar needs "%morphology german"')
    return grammar.morphology.own_words


def user_tagger(lexicon: str | PathLike[str], encoding: str | None = None) -> GermanTagger:
    """The German morphology with the words of a user's file."""
    if not isinstance(lexicon, str | PathLike):
        raise InputError(f"a lexicon is the path of a file, not {type(lexicon).__name__}")
    return GermanTagger(read_user_tables(Path(lexicon), encoding))


def add_words(grammar: Grammar, lexicon: str | PathLike[str], encoding: str | None) -> None:
    if not isinstance(grammar.morphology, GermanTagger):
        raise InputError('only a grammar with "%morphology german" takes a lexicon')
    grammar.morphology = user_tagger(lexicon, encoding)
