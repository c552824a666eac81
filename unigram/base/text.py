"""Plain text for messages and tables: its width, columns, lists of names, and typos among names."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Sequence
from decimal import Decimal
from itertools import zip_longest

# A terminal would obey the control characters, and XML has no way to write most of these.
_UNPRINTABLE = dict.fromkeys([*range(32), *range(127, 160), 0x2028, 0x2029], " ")
_UNPRINTABLE |= dict.fromkeys([*range(0xD800, 0xE000), 0xFFFE, 0xFFFF], "\ufffd")
_LONGEST_NAME = 100


def printable(text: str) -> str:
    """The text on one line, with as many characters as before, so that offsets still hold."""
    return text.translate(_UNPRINTABLE)


def display_width(text: str) -> int:
    """How many columns of a terminal the text fills."""
    if text.isascii():
        return len(text)
    widths = (1 + (unicodedata.east_asian_width(letter) in "WF") for letter in text)
    return sum(widths) - sum(unicodedata.category(letter) == "Mn" for letter in text)


def pad(text: str, width: int, is_flush_right: bool = False) -> str:
    blanks = " " * (width - display_width(text))
    return blanks + text if is_flush_right else text + blanks


def columns(rows: Sequence[Sequence[str]], alignments: str = "", gap: str = "  ") -> list[str]:
    """Each row as a line. `alignments` has a ">" for each column that is flush right.

    >>> columns([["N", "7"], ["Det", "12"]], "<>")
    ['N     7', 'Det  12']
    """
    return [gap.join(row).rstrip() for row in aligned(rows, alignments)]


def aligned(rows: Sequence[Sequence[str]], alignments: str = "") -> list[list[str]]:
    """The rows, with each cell padded to the width of its column."""
    widths = [max(map(display_width, column)) for column in zip_longest(*rows, fillvalue="")]
    is_right = [side == ">" for side in alignments.ljust(len(widths))]
    return [list(map(pad, row, widths, is_right)) for row in rows]


def one_line(text: str) -> str:
    """The text with a single blank for each run of blanks and line breaks."""
    return " ".join(text.split())


def counted(count: int, noun: str) -> str:
    # Python refuses to print an integer of over 4,300 digits, but not a Decimal.
    return f"{Decimal(count):,} {noun}{'s' * (count != 1)}"


def shorten(words: str) -> str:
    """A long phrase with its middle left out.

    >>> shorten("the owl in the tree on the hill")
    'the owl in ... the hill'
    """
    split = words.split()
    return words if len(split) < 8 else " ".join([*split[:3], "...", *split[-2:]])


def listing(items: Iterable[str], conjunction: str = "and", limit: int = 4) -> str:
    """The distinct items as a sentence lists them.

    >>> listing("abc"), listing("abcdef", "or", limit=2)
    ('a, b and c', 'a, b or 4 more')
    """
    distinct = list(dict.fromkeys(items))
    if len(distinct) > limit + 1:
        distinct[limit:] = [f"{len(distinct) - limit} more"]
    return f" {conjunction} ".join(filter(None, (", ".join(distinct[:-1]), *distinct[-1:])))


def one_edit_apart(a: str, b: str) -> bool:
    """Whether at most one letter is changed, added or dropped, or two neighbours are swapped."""
    a, b = sorted((a, b), key=len)
    n = next((n for n, (x, y) in enumerate(zip(a, b, strict=False)) if x != y), len(a))
    if len(a) < len(b):
        return a[n:] == b[n + 1 :]
    return a[n + 1 :] == b[n + 1 :] or a[n:] == b[n : n + 2][::-1] + b[n + 2 :]


def is_typo(written: str, meant: str) -> bool:
    """Whether two names differ by their case or by one edit, and not only by their digits.

    >>> is_typo("NMU", "NUM"), is_typo("nomm", "nom"), is_typo("nom", "acc"), is_typo("N", "V")
    (True, True, False, False)
    """
    a, b = written.lower(), meant.lower()
    if a == b:
        return written != meant
    is_numbered = re.sub(r"\d", "", a) == re.sub(r"\d", "", b)
    return max(len(a), len(b)) > 1 and not is_numbered and one_edit_apart(a, b)


class TypoIndex:
    """An index of names. Two that are a typo apart are the same once each has lost a letter."""

    def __init__(self, names: Iterable[str]) -> None:
        self._ranks = {name: rank for rank, name in enumerate(names)}
        self._by_key: dict[str, list[str]] = defaultdict(list)
        for name in self._ranks:
            for key in _keys(name):
                self._by_key[key].append(name)

    def near(self, written: str) -> list[str]:
        """The names that it may be a typo for, in the order in which they were given."""
        found = {name for key in _keys(written) for name in self._by_key.get(key, ())}
        return sorted(
            (name for name in found if is_typo(written, name)), key=self._ranks.__getitem__
        )


def _keys(name: str) -> set[str]:
    name = name.lower()
    cuts = range(len(name)) if len(name) <= _LONGEST_NAME else ()
    return {name, *(name[:n] + name[n + 1 :] for n in cuts)}
