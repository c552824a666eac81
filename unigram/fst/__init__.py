"""Finite-state morphology: automata, transducers, lexc, two-level rules, foma scripts and mo_lex.

>>> from unigram import fst
>>> fst.load("hungarian").generate("dob+Ins")
['dobbal']

Only the names in `__all__` are public. Start reading at `machine.py`, the class that users have,
and then `calculus.py` and `lookup.py`. `automata` has the plain machines beneath them, `rules`
compiles replace rules and two-level rules, and `notations` reads files.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from unigram.fst.calculus import Network
    from unigram.fst.loading import load, loads, regex, words
    from unigram.fst.machine import FST, TwoLevelRules
    from unigram.fst.paths import Paths, Result
    from unigram.fst.rules import Block, Conflict

__all__ = ["FST", "Block", "Conflict", "TwoLevelRules", "load", "loads", "regex", "words"]

_HOMES = {"FST": "machine", "TwoLevelRules": "machine", "Block": "rules", "Conflict": "rules"}
_HOMES |= {"Paths": "paths", "Result": "paths", "Network": "calculus"}


def __getattr__(name: str) -> object:
    """Names load on first use, since the German lexicon needs only `automata`."""
    if name not in (*__all__, *_HOMES):
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES.get(name, 'loading')}"), name)


def __dir__() -> list[str]:
    return __all__
