"""Finding the sentences of a German text.

The sentencex library (Wikimedia Foundation, MIT licence) places the boundaries. On raw German it
cuts after ordinals and unknown abbreviations, and never before a number or inside a quotation. So
it is shown an outline of each paragraph, with no quotation marks and no dots but possible stops.
"""

import re
from bisect import bisect_left
from collections.abc import Iterator
from itertools import accumulate, pairwise

from sentencex import get_sentence_boundaries  # type: ignore[import-untyped]

from unigram.german.tokenizer import QUOTES, abbreviations, tokenize, word_list
from unigram.grammar.morphology import Token

_LINE_END = r"(?>\r\n|[\n\r\x85\u2028])"
_PARAGRAPH_END = re.compile(rf"{_LINE_END}[^\S\n\r\x85\u2028]*+{_LINE_END}|[\f\u2029]|\Z")
_LINE_BREAK = re.compile(_LINE_END)
_STOPS = ".!?…"
_LINE_LENGTH = 120
"""Hard-wrapped lines are at most this long."""
_SHORT_LINE = 0.75


def split_sentences(text: str) -> Iterator[tuple[int, int]]:
    """The start and end of each sentence, without the blanks around it.

    A blank line always ends a sentence. A single line break ends only a heading or its like.

    >>> text = "Dr. Roth kam am 3. Oktober. „Endlich!“, rief sie."
    >>> [text[start:end] for start, end in split_sentences(text)]
    ['Dr. Roth kam am 3. Oktober.', '„Endlich!“, rief sie.']
    """
    offset = 0
    for gap in _PARAGRAPH_END.finditer(text):
        paragraph = text[offset : gap.start()]
        tokens, first = tokenize(paragraph), 0
        for stop in _sentence_ends(tokens):
            for sentence in _cut_at_headings(paragraph, tokens[first:stop]):
                yield offset + sentence[0].start, offset + sentence[-1].end
            first = max(first, stop)
        offset = gap.end()


def _cut_at_headings(text: str, tokens: list[Token]) -> Iterator[list[Token]]:
    """The tokens up to a stop, cut after each line that ends something without one."""
    first = 0
    for number, (last, following) in enumerate(pairwise(tokens), 1):
        if last.text[-1].isalnum() and _LINE_BREAK.search(text, last.end, following.start):
            word = following.text
            opens = word in _openers() and word not in word_list("polite_forms.tsv")
            if opens or _is_heading(text, tokens[first], last, following):
                yield tokens[first:number]
                first = number
    if tokens:
        yield tokens[first:]


def _is_heading(text: str, first: Token, last: Token, following: Token) -> bool:
    """Whether the tokens have a line to themselves that wrapping would not have left so short."""
    indent = text[max(0, first.start - _LINE_LENGTH) : first.start].rstrip(" \t\u00a0")
    next_line = _LINE_BREAK.split(text[following.start : following.start + _LINE_LENGTH], 1)[0]
    return (
        last.end - first.start + 1 + len(following.text) < _SHORT_LINE * len(next_line)
        and (not indent or _LINE_BREAK.match(indent[-1]) is not None)
        and not last.text[0].islower()
        and last.text not in _openers()
        and next_line.lstrip(QUOTES)[:1].isupper()
    )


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
    if word == ")" and before.endswith(tuple(_STOPS)) and after in _openers():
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
    return not numbers_an_item and after in _openers()


def _openers() -> frozenset[str]:
    return word_list("sentence_openers.tsv")
