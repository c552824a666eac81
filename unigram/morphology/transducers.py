"""A transducer as a morphology: `bush+N+Pl` is the lemma, the part of speech, and tags.

`WordByWordMorphology` is what this has in common with word grammars.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property, lru_cache
from itertools import islice
from typing import Any

from unigram import fst
from unigram.base.errors import LimitError
from unigram.base.limiting import current_limits
from unigram.features.hierarchy import TypeHierarchy
from unigram.grammar import (
    Analysis,
    Grammar,
    Reading,
    Repair,
    Token,
    WordClasses,
    split_lines,
    split_tokens,
)

MAX_READINGS = 10_000
_MAX_FORMS = 500
_COST_PER_TAG = 0.2


def check_readings(word: str, count: int) -> None:
    """To keep only some readings could make a good sentence look bad."""
    if count > MAX_READINGS:
        raise LimitError(f'the word "{word[:40]}" has more than {MAX_READINGS:,} readings')


class WordByWordMorphology:
    """A line is a sentence, and a word's readings do not depend on its neighbours."""

    word_classes = WordClasses(("PUNCT",), ("NOUN",), ("NUM", "PROPN"))
    """A user's parts of speech are taken to be named as in Universal Dependencies."""

    def __init__(self, words: frozenset[str]) -> None:
        self._words = words

    def __getstate__(self) -> dict[str, object]:
        """The cached properties stay behind."""
        return {name: value for name, value in vars(self).items() if not hasattr(type(self), name)}

    @cached_property
    def _cached(self) -> Callable[[str], list[Reading]]:
        return lru_cache(1 << 12)(self.word_readings)

    def word_readings(self, word: str) -> list[Reading]:
        raise NotImplementedError

    def split_sentences(self, text: str) -> Iterable[tuple[int, int]]:
        return split_lines(text)

    def tokenize(self, sentence: str) -> list[Token]:
        return split_tokens(sentence, self._is_word)

    def _is_word(self, text: str) -> bool:
        """What is still too long without its punctuation, the parser refuses."""
        fits = len(text) <= current_limits().max_letters
        return text in self._words or (fits and bool(self._cached(text)))

    def readings(self, tokens: Sequence[str]) -> list[list[Reading]]:
        return [self._cached(token) for token in tokens]

    def repairs(self, tokens: Sequence[str], wanted: Iterable[int]) -> list[list[Repair]]:
        return [[] for _ in wanted]

    def adjust_dependencies(self, words: list[Any]) -> None:
        """The grammar's own heads and functions stand."""

    def spell(self, words: Sequence[str], written: str) -> str:
        text = " ".join(words)
        return text[:1].upper() + text[1:] if written[:1].isupper() else text


class TransducerMorphology(WordByWordMorphology):
    """Analyses by looking up, and finds a lemma's other forms by looking down."""

    def __init__(self, machine: fst.FST, grammar: Grammar) -> None:
        super().__init__(grammar.words)
        self._machine, self._types = machine, grammar.types

    @cached_property
    def _forms(self) -> Callable[[str], list[Analysis]]:
        return lru_cache(1 << 10)(self._forms_of)

    def word_readings(self, word: str) -> list[Reading]:
        found = list(islice(self._machine.up(word), MAX_READINGS + 1))
        check_readings(word, len(found))
        return [Reading(self._analysis(word, lexical, weight)) for lexical, weight in found]

    def repairs(self, tokens: Sequence[str], wanted: Iterable[int]) -> list[list[Repair]]:
        return [
            [
                Repair(0, written, form, _COST_PER_TAG * len(_tags(written) ^ _tags(form)))
                for written, _, _ in self._cached(token)
                for form in self._forms(written.lemma)
                if form.pos == written.pos and form.form != token
            ]
            for token in map(tokens.__getitem__, wanted)
        ]

    def _forms_of(self, lemma: str) -> list[Analysis]:
        tags = [symbol for symbol in self._machine.alphabet if symbol.startswith("+")]
        first_tag = " | ".join("".join(f"%{letter}" for letter in tag) for tag in sorted(tags))
        if not first_tag:
            return []
        paradigm = (fst.words([lemma]) + fst.regex(f"[{first_tag}] ?*")) @ self._machine
        pairs = islice(paradigm.pairs(), _MAX_FORMS)
        return [self._analysis(surface, lexical, 0.0) for lexical, surface in pairs]

    def _analysis(self, word: str, lexical: str, weight: float) -> Analysis:
        lemma, plus, rest = lexical[1:].partition("+")
        pos, *tags = rest.split("+") if plus else ["X"]
        features: dict[str, str] = {}
        for tag in tags:
            name, equals, value = tag.partition("=")
            features[name] = value if equals else "Yes"
            features.update(dict.fromkeys(_supertypes(tag, self._types), tag))
        return Analysis(word, lexical[:1] + lemma, pos, features, cost=weight)


def _supertypes(tag: str, types: TypeHierarchy | None) -> Iterator[str]:
    """With `%type number = sg | pl`, the tag +Pl can be captured as `number=?n`."""
    if types is not None and (name := next((n for n in (tag, tag.lower()) if n in types), None)):
        yield from (other for other in types if other != name and types.subsumes(other, name))


def _tags(analysis: Analysis) -> set[str]:
    return {tag for tag, value in analysis.features.items() if value == "Yes"} or {
        f"{tag}={value}" for tag, value in analysis.features.items()
    }
