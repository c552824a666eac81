"""What all morphologies that users write have in common."""

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property, lru_cache

from unigram.grammar.morphology import Reading, Repair, Token
from unigram.grammar.tokens import split_lines, split_tokens


class PlainMorphology:
    """A line is a sentence, and a word's readings do not depend on its neighbours."""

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
        return split_tokens(sentence, lambda word: word in self._words or bool(self._cached(word)))

    def readings(self, tokens: Sequence[str]) -> list[list[Reading]]:
        return [self._cached(token) for token in tokens]

    def repairs(self, tokens: Sequence[str]) -> list[list[Repair]]:
        return [[] for _ in tokens]

    def spell(self, words: Sequence[str], written: str) -> str:
        text = " ".join(words)
        return text[:1].upper() + text[1:] if written[:1].isupper() else text
