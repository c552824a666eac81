"""Undoing what editors and word processors do to a transducer's files, and to its input.

Unlike a grammar, a transducer may be about these very characters: a rule can drop an accent, and
a lexicon can list a quotation mark. So they stay wherever they can be meant.
"""

import re
import unicodedata
from collections.abc import Iterable, Iterator

from unigram.files import normalize
from unigram.fst.lexc import is_entry

_ACCENTS, _INVISIBLE, _NO_BREAK = "\u0300-\u0337\u0339-\u036f", "\u00ad\u200b\u2060", "\u00a0\u202f"
_LETTER = rf"(?:[^\W_]|[{_ACCENTS}])"
_ON_ITS_OWN = re.compile(
    rf"[{_ACCENTS}](?<!{_LETTER}.)|[{_INVISIBLE}](?:(?<=%.)|(?<!{_LETTER}.)(?!{_LETTER}))"
)
_ACCENT = re.compile(f"[{_ACCENTS}]")
_UMLAUT = re.compile("[aouAOU]\u0308")
_NO_BREAK_SPACE = re.compile(f'%.|"[{_NO_BREAK}]"|([{_NO_BREAK}])')
_NO_BREAK_LINE = re.compile(f"(?m)^[^\n{_NO_BREAK}]*+[{_NO_BREAK}].*")
_QUOTED = r'[“„”](?P<quoted>(?![|:,][“”])[^\s"“„”](?:[^\n"“„”]*[^\s"“„”])?)[“”]'
_AS_WRITTEN = r'%.|"[^"\n]*+"'
_MARKS = {
    "lexc": rf"{_AS_WRITTEN}|(?<=[ \t]){_QUOTED}(?=[ \t]*;)",
    "twolc": rf"{_AS_WRITTEN}|{_QUOTED}",
    "regex": rf"{_AS_WRITTEN}|\{{[^{{}}\n]*+\}}|{_QUOTED}|(?P<dash>[–—](?=>)|(?<=<)[–—])",
    "molex": rf"{_AS_WRITTEN}|\[[^\[\]\n]*+\]|{_QUOTED}",
}
_AS_ON_A_KEYBOARD = str.maketrans("’‐‑", "'--")


def named_marks(texts: Iterable[str]) -> frozenset[str]:
    """The accents and invisible characters that stand on their own in a text, as symbols do."""
    return frozenset(mark for t in texts if not t.isascii() for mark in _ON_ITS_OWN.findall(t))


def plain_source(text: str, notation: str, named: frozenset[str]) -> str:
    """A file as its author meant it. The `named` marks are symbols, here or in a file beside it."""
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    if text.isascii():
        return text
    text = plain_letters(text, named)
    if notation in _MARKS:
        if any(space in text for space in _NO_BREAK):
            text = _NO_BREAK_LINE.sub(_plain_entry if notation == "lexc" else _plain_line, text)
        if any(mark in text for mark in "“”–—"):
            text = re.sub(_MARKS[notation], _plain_marks, text)
    return text


def plain_letters(text: str, named: frozenset[str]) -> str:
    """`text` with composed letters, and without soft hyphens and their kin."""
    for mark in {*_INVISIBLE, "\ufeff"} - named:
        text = text.replace(mark, "")
    if not _ACCENT.search(text) or any(map(_ACCENT.match, named)):
        return text
    # Text that has composed letters too was not saved decomposed: its author typed the accents.
    is_decomposed = unicodedata.is_normalized("NFD", text)
    letters = re.compile(f".[{_ACCENTS}]+") if is_decomposed else _UMLAUT
    return letters.sub(lambda found: normalize(found[0]), text)


def _plain_line(line: re.Match[str]) -> str:
    return _NO_BREAK_SPACE.sub(lambda found: " " if found[1] else found[0], line[0])


def _plain_entry(line: re.Match[str]) -> str:
    """HFST takes a no-break space for a letter, so a lexicon may have one inside a word."""
    plain = _plain_line(line)
    return line[0] if is_entry(line[0]) and not is_entry(plain) else plain


def _plain_marks(found: re.Match[str]) -> str:
    if found.lastgroup == "quoted":
        return f'"{found["quoted"]}"'
    return "-" if found.lastgroup else found[0]


def spellings(word: str, letters: frozenset[str]) -> Iterator[str]:
    """The ways to look a word up in a machine whose symbols have these `letters`, in order."""
    plain = normalize(word)
    if plain != word and all(mark in letters or mark.isalpha() for mark in set(word) - set(plain)):
        yield word
    yield plain
    others = (word, unicodedata.normalize("NFD", plain), plain.translate(_AS_ON_A_KEYBOARD))
    yield from (other for other in others if other != plain)
