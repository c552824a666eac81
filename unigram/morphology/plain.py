"""What all morphologies that users write have in common."""

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property, lru_cache

from unigram.errors import LimitError
from unigram.grammar.morphology import Reading, Repair, Token
from unigram.grammar.tokens import split_lines, split_tokens
from unigram.limiting import current_limits

MAX_READINGS = 10_000


def check_readings(word: str, count: int) -> None:
    """To keep only some readings could make a good sentence look bad."""
    if count > MAX_READINGS:
        raise LimitError(f'the word "{word[:40]}" has more than {MAX_READINGS:,} readings')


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
        return split_tokens(sentence, self._is_word)

    def _is_word(self, text: str) -> bool:
        """What is still too long without its punctuation, the parser refuses."""
        fits = len(text) <= current_limits().max_letters
        return text in self._words or (fits and bool(self._cached(text)))

    def readings(self, tokens: Sequence[str]) -> list[list[Reading]]:
        return [self._cached(token) for token in tokens]

    def repairs(self, tokens: Sequence[str]) -> list[list[Repair]]:
        return [[] for _ in tokens]

    def spell(self, words: Sequence[str], written: str) -> str:
        text = " ".join(words)
        return text[:1].upper() + text[1:] if written[:1].isupper() else text
