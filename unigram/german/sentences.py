"""Finding the sentences of a German text.

The sentencex library (Wikimedia Foundation, MIT licence) places the boundaries. On raw German it
cuts after ordinals and unknown abbreviations, and never before a number or inside a quotation. So
it is shown an outline of each paragraph, with no quotation marks and no dots but possible stops.
"""

import re
from bisect import bisect_left
from collections.abc import Iterator
from itertools import accumulate

from sentencex import get_sentence_boundaries  # type: ignore[import-untyped]

from unigram.german.layout import LINE_END, blocks, openers
from unigram.german.tokenizer import QUOTES, abbreviations, tokenize
from unigram.grammar.morphology import Token

_PARAGRAPH_END = re.compile(rf"{LINE_END}[^\S\n\r\x85\u2028]*+{LINE_END}|[\f\u2029]|\Z")
_STOPS = ".!?…"


def split_sentences(text: str) -> Iterator[tuple[int, int]]:
    """The start and end of each sentence, without the blanks around it.

    A blank line always ends a sentence. A single line break ends only a heading or an item.

    >>> text = "Dr. Roth kam am 3. Oktober. „Endlich!“, rief sie."
    >>> [text[start:end] for start, end in split_sentences(text)]
    ['Dr. Roth kam am 3. Oktober.', '„Endlich!“, rief sie.']
    """
    offset = 0
    for gap in _PARAGRAPH_END.finditer(text):
        for start, end in blocks(text[offset : gap.start()]):
            start += offset
            tokens, first = tokenize(text[start : offset + end]), 0
            for stop in _sentence_ends(tokens):
                if stop > first:
                    yield start + tokens[first].start, start + tokens[stop - 1].end
                    first = stop
        offset = gap.end()


def _sentence_ends(tokens: list[Token]) -> Iterator[int]:
    """For each sentence of a paragraph, the number of tokens up to its end."""
    shown = [index for index, token in enumerate(tokens) if token.text[0] not in QUOTES]
    words = ["", *(tokens[index].text for index in shown), ""]
    pieces = [_outline(*words[n : n + 3]) + " " for n in range(len(shown))]
    ends = list(accumulate(map(len, pieces)))
    last = 0
    for sentence in get_sentence_boundaries("de", "".join(pieces))[:-1]:
        last = max(last, shown[bisect_left(ends, sentence["end_index"])])
        while last + 1 < len(tokens) and _closes(tokens[last], tokens[last + 1]):
            last += 1
        if last + 1 < len(tokens) and tokens[last + 1].text not in ",;:":
            yield last + 1
    yield len(tokens)


def _closes(last: Token, mark: Token) -> bool:
    """Whether a mark after the last token of a sentence still belongs to that sentence."""
    if mark.text in ("„", "‚", "``") or last.end != mark.start:
        return False
    return not mark.text.strip(QUOTES + _STOPS + ")]")


def _outline(before: str, word: str, after: str) -> str:
    """What the library sees of a token."""
    if not word.strip(_STOPS):
        return word.replace("…", "...")
    if word == ")" and before.endswith(tuple(_STOPS)) and after in openers():
        return ")."
    if len(word) == 1 and not word.isalnum():
        # A lone surrogate cannot be passed to the library.
        return word if word.isprintable() else "*"
    # The tokeniser has ruled on abbreviations; the library's own list holds words such as Art.
    if word.isalpha() and after != ".":
        return word
    mask = "xxx" if word[0].islower() else "Xxx"
    return mask + "." if _ends_sentence(before, word, after) else mask


def _ends_sentence(before: str, word: str, after: str) -> bool:
    """Whether the dot of an abbreviation, an initial or an ordinal is also a full stop."""
    if not word.endswith(".") or abbreviations().get(word) == "inner":
        return False
    numbers_an_item = word[0].isdigit() and not before.strip(_STOPS + ":")
    return not numbers_an_item and after in openers()
