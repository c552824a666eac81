"""The words of a running text, a list or a table."""

import re
from collections import deque
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import NamedTuple

from unigram.corpus.window import Window
from unigram.corpus.word_tables import word_cells
from unigram.german.analysis import MAX_CONJUNCTS, completion
from unigram.german.tokenizer import abbreviations
from unigram.limiting import current_limits

_BLANK = re.compile(r"\s")
_CELL_BOUNDARY = re.compile(r";|(?<!\d),|,(?!\d)")
_MARKS = "\"'„“”‚‘’«»‹›()[]{}.,;:!?…*_–—•"


class Word(NamedTuple):
    text: str
    short_for: str | None = None


def read_words(window: Window, file: str | None) -> Iterator[Word]:
    """A table with a header row gives its column of words. Anything else gives all its words."""
    cells = word_cells(window, file)
    return words_of(_stretches(window) if cells is None else cells)


def words_of(texts: Iterable[str]) -> Iterator[Word]:
    """The words between the blanks of some texts, without the punctuation around them."""
    stretches = (stretch for text in texts for stretch in text.split())
    return with_completions(word for stretch in stretches for word in _words_in(stretch))


def with_completions(words: Iterable[str]) -> Iterator[Word]:
    """Each word, with the whole word that it is short for in *Frühlings- und Herbsttage*."""
    source = iter(words)
    behind: deque[str] = deque(maxlen=MAX_CONJUNCTS)
    ahead: list[str] = []
    while (word := ahead.pop(0) if ahead else next(source, None)) is not None:
        if word.rstrip(",.").endswith("-"):
            ahead += islice(source, MAX_CONJUNCTS - len(ahead))
        yield Word(word, completion([*behind, word, *ahead], len(behind)) if "-" in word else None)
        behind.append(word)


def _stretches(window: Window) -> Iterator[str]:
    """What stands between blanks. Of an endless word, enough is kept for it to be refused."""
    longest, is_overlong, is_cell = current_limits().max_characters, False, False
    while True:
        text, is_whole = window.peek(_BLANK, longest)
        if not window.take(len(text)):
            return
        # After a tab, a cell without a letter is a count or its like.
        if not is_overlong and (not is_cell or any(map(str.isalpha, text))):
            yield text
        is_overlong, is_cell = not is_whole, text.endswith("\t")


def _words_in(stretch: str) -> list[str]:
    """A stretch may be a row of cells. Those without a letter, such as counts, are no words."""
    if stretch.isalpha():
        return [stretch]
    words = [word for cell in _CELL_BOUNDARY.split(stretch) if (word := _bare(cell))]
    return [word for word in words if len(words) == 1 or any(map(str.isalpha, word))]


def _bare(word: str) -> str:
    """The word without the punctuation around it. An abbreviation keeps its dot."""
    bare = word.strip(_MARKS)
    is_abbreviation = abbreviations().get(f"{bare}.", "word") != "word"
    return f"{bare}." if f"{bare}." in word and (is_abbreviation or bare.isdigit()) else bare
