"""Names that are one slip of the keyboard apart."""

import re
from collections import defaultdict
from collections.abc import Iterable

_LONGEST_NAME = 100


def is_slip(written: str, meant: str) -> bool:
    """Whether two names differ by their case, by one letter, or by the order of two letters.

    >>> is_slip("NMU", "NUM"), is_slip("nomm", "nom"), is_slip("nom", "acc"), is_slip("N", "V")
    (True, True, False, False)
    """
    a, b = sorted((written.lower(), meant.lower()), key=len)
    if written == meant or a == b:
        return written != meant
    is_numbered = re.sub(r"\d", "", a) == re.sub(r"\d", "", b)
    if len(b) - len(a) > 1 or len(b) < 2 or is_numbered:
        return False
    n = next((n for n, (x, y) in enumerate(zip(a, b, strict=False)) if x != y), len(a))
    if len(a) < len(b):
        return a[n:] == b[n + 1 :]
    return a[n + 1 :] == b[n + 1 :] or a[n:] == b[n : n + 2][::-1] + b[n + 2 :]


class Slips:
    """An index of names. Two that are a slip apart are the same once each has lost a letter."""

    def __init__(self, names: Iterable[str]) -> None:
        self._ranks = {name: rank for rank, name in enumerate(names)}
        self._by_key: dict[str, list[str]] = defaultdict(list)
        for name in self._ranks:
            for key in _keys(name):
                self._by_key[key].append(name)

    def near(self, written: str) -> list[str]:
        """The names that it may be a slip for, in the order in which they were given."""
        found = {name for key in _keys(written) for name in self._by_key.get(key, ())}
        return sorted(
            (name for name in found if is_slip(written, name)), key=self._ranks.__getitem__
        )


def _keys(name: str) -> set[str]:
    name = name.lower()
    cuts = range(len(name)) if len(name) <= _LONGEST_NAME else ()
    return {name, *(name[:n] + name[n + 1 :] for n in cuts)}
