"""Splitting text into sentences and tokens where no language's own rules are known."""

import re
from collections.abc import Callable, Iterable, Iterator

from unigram.files import normalize
from unigram.grammar.morphology import Token

_LINE = re.compile(r"\S(?:[^\r\n]*\S)?")
_WORD_IN_PUNCTUATION = re.compile(r"""([(„“"»«]*)(.*?)((?<![.,;:!?…)“”"»«])[.,;:!?…)“”"»«]*|)""")
_PLAIN_MARKS = str.maketrans(
    {"…": "..."}
    | dict.fromkeys("‘’‚ʼ", "'")
    | dict.fromkeys("„“”«»", '"')
    | dict.fromkeys("‐‑–—−", "-")
)


class Tokenized(str):
    """The text of a sentence whose tokens are given, with their places in it."""

    tokens: list[Token]

    @classmethod
    def at(cls, text: str, spans: Iterable[tuple[int, int]]) -> "Tokenized":
        sentence = cls(text)
        sentence.tokens = [Token(compose(text[start:end]), start, end) for start, end in spans]
        return sentence


def split_lines(text: str) -> Iterator[tuple[int, int]]:
    """The start and end of each line that is not empty, without the blanks around it."""
    return (line.span() for line in _LINE.finditer(text))


def compose(word: str) -> str:
    """A word as it is looked up: in composed letters, and without soft hyphens and their kin."""
    return word if word.isascii() else normalize(word) or word


def split_tokens(sentence: str, is_word: Callable[[str], bool]) -> list[Token]:
    """Split at blanks. Where that gives no known word, try what a writer would add to one.

    Punctuation is split off, and dropped if the grammar has no use for it; the first word may
    have a capital that the grammar's does not; and a word processor may have changed the marks.
    """

    def spelling(written: str) -> str:
        word = compose(written)
        plain = word if word.isascii() or is_word(word) else word.translate(_PLAIN_MARKS)
        return plain if plain != word and is_word(plain) else word

    tokens: list[Token] = []
    for found in re.finditer(r"\S+", sentence):
        pieces = [found.span()]
        if not normalize(found[0]):
            continue
        if not is_word(spelling(found[0])):
            inner = _WORD_IN_PUNCTUATION.fullmatch(sentence, *found.span())
            assert inner is not None
            marks = [*range(*inner.span(1)), *range(*inner.span(3))]
            pieces = [(i, i + 1) for i in marks if is_word(spelling(sentence[i]))]
            pieces = sorted([*pieces, inner.span(2)] if inner[2] else pieces)
        for start, end in pieces:
            word = spelling(sentence[start:end])
            lowered = word[0].lower() + word[1:]
            if not tokens and not is_word(word) and is_word(lowered):
                word = lowered
            tokens.append(Token(word, start, end))
    return tokens
