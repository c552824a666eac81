"""Telling the line breaks that end something, before an item or after a heading, from wrapping."""

import re
from collections.abc import Iterator, Sequence
from itertools import accumulate
from operator import attrgetter

from unigram.german.tokenizer import QUOTES, tokenize, word_list
from unigram.german.words import german_words
from unigram.grammar.morphology import Analysis

LINE_END = r"(?>\r\n|[\n\r\x85\u2028])"
_LINE = re.compile(rf"[^\n\r\x85\u2028]*+(?:{LINE_END}|\Z)")
_BULLETS, _DASHES = "•◦▪‣●*", "-–—"
_MARKER = re.compile(
    rf"\s*+(?:([{_BULLETS}])|([{re.escape(_DASHES)}])|\(?([0-9]{{1,3}}|[a-z])[.)])\s"
)
_STOP = re.compile(rf"[.!?…:][{QUOTES})]*$")
_ITEM_LINES = 3
"""A dash within so many lines after an item begins the next one."""
_LONGEST_HEADING = 100
_SHORT_LINE = 0.9
_NEVER_LAST = ("DET", "ADP", "CCONJ", "SCONJ")


def openers() -> frozenset[str]:
    """The words that have a capital only at the start of a sentence."""
    return word_list("sentence_openers.tsv")


def marker_length(tokens: Sequence[str]) -> int:
    """How many tokens at the start of a sentence only mark it as an item of a list.

    >>> marker_length(["b", ")", "Es", "regnet"]), marker_length(["3.", "Mai"])
    (2, 0)
    """
    for length in range(1, min(4, len(tokens))):
        if found := _MARKER.fullmatch("".join(tokens[:length]) + " "):
            is_ordinal = found[0].endswith(". ")
            return length if not is_ordinal or tokens[length] in openers() else 0
    return 0


def blocks(paragraph: str) -> Iterator[tuple[int, int]]:
    """The stretches of a paragraph that no sentence reaches beyond."""
    written = _LINE.findall(paragraph)
    lines, starts = [line.strip() for line in written], [0, *accumulate(map(len, written))]
    items, first = _items(lines), 0
    for number in range(1, len(lines)):
        above, line = lines[number - 1], lines[number]
        is_fresh = first == number - 1 or _STOP.search(lines[number - 2][-9:]) is not None
        if number in items or (line and above[-1:].isalnum() and _ends(above, line, is_fresh)):
            yield starts[first], starts[number]
            first = number
    yield starts[first], len(paragraph)


def _items(lines: list[str]) -> set[int]:
    """A wrapped line may begin with a dash or an ordinal too, so those need company."""
    markers = {n: found for n, line in enumerate(lines) if (found := _MARKER.match(line))}
    counts = {_count(found[3]) for found in markers.values() if found[3]}
    items: set[int] = set()
    for number, found in markers.items():
        if found[3]:
            is_item = not counts.isdisjoint((_count(found[3]) - 1, _count(found[3]) + 1))
        else:
            follows_item = not items.isdisjoint(range(number - _ITEM_LINES, number))
            follows_stop = not number or _STOP.search(lines[number - 1][-9:]) is not None
            is_item = bool(found[1]) or follows_stop or follows_item or number + 1 in markers
        if is_item:
            items.add(number)
    return items


def _count(label: str) -> int:
    return int(label) if label.isdigit() else -ord(label)


def _ends(above: str, line: str, is_fresh: bool) -> bool:
    """Whether a line without a stop ends a sentence. If it `is_fresh`, it also began one."""
    word = re.match(rf"[{QUOTES}]*(\w*)", line[:_LONGEST_HEADING])
    assert word is not None
    is_polite = word[1] in word_list("polite_forms.tsv")
    if word[0] in openers() and not is_polite:
        return True
    if not word[1][:1].isupper() or not is_fresh or len(above) > _LONGEST_HEADING:
        return False
    readings = [_likeliest(token.text) for token in tokenize(above)]
    last, following = readings[-1], _likeliest(word[1])
    if last and (last.pos in _NEVER_LAST or last.syntax.get("Use") == "Attributive"):
        return False
    signs_of_a_heading = (
        # Wrapping would have put the next word on this line.
        len(above) + 1 + len(word[0]) < _SHORT_LINE * min(len(line), _LONGEST_HEADING),
        not any(each and each.features.get("VerbForm") == "Fin" for each in readings),
        following is not None and following.form.islower() and not is_polite,
    )
    return sum(signs_of_a_heading) >= 2


def _likeliest(word: str) -> Analysis | None:
    lexicon = german_words().lexicon
    readings = lexicon.analyze(word) + lexicon.analyze(word.lower())
    return min(readings, key=attrgetter("cost"), default=None)
