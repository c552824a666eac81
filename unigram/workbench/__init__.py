"""Tools for the writer of a grammar: explain a failure, find faults, run a suite, generate.

>>> from unigram import load, workbench
>>> next(workbench.generate(load("attachment")))
'Mia sleeps'

Only the names in `__all__` are public. Start reading in the tool's own subpackage: `diagnosis` is
`why`, `linting` is `lint`, and `suites` is `test`. They cannot have the names of the functions,
which they would hide.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from unigram.generation import Realizations, generate, paraphrase, realize
    from unigram.workbench.diagnosis import why
    from unigram.workbench.linting import lint
    from unigram.workbench.suites import Run, Suite, load_run, load_suite, loads_suite

__all__ = [
    "Realizations",
    "Run",
    "Suite",
    "generate",
    "lint",
    "load_run",
    "load_suite",
    "loads_suite",
    "paraphrase",
    "realize",
    "why",
]

_HOMES = {"lint": ".linting", "why": ".diagnosis"}
_HOMES |= dict.fromkeys(("Realizations", "generate", "paraphrase", "realize"), "..generation")


def __getattr__(name: str) -> object:
    """Names load on first use, so that each command pays only for its own."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_HOMES.get(name, ".suites"), __name__), name)


def __dir__() -> list[str]:
    return __all__
