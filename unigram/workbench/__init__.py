"""Tools for the writer of a grammar: explain a failure, find faults, run a suite, generate.

>>> from unigram import load, workbench
>>> next(workbench.generate(load("attachment")))
'Mia sleeps'

Only the names in `__all__` are public. They load on first use, so that each command pays only for
its own.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from unigram.workbench.diagnosis import why
    from unigram.workbench.generation import generate
    from unigram.workbench.linting import lint
    from unigram.workbench.runs import Run
    from unigram.workbench.saved_runs import load_run
    from unigram.workbench.suites import Suite, load_suite, loads_suite

__all__ = ["Run", "Suite", "generate", "lint", "load_run", "load_suite", "loads_suite", "why"]

_MODULES = {
    "Run": "runs",
    "Suite": "suites",
    "generate": "generation",
    "lint": "linting",
    "load_run": "saved_runs",
    "load_suite": "suites",
    "loads_suite": "suites",
    "why": "diagnosis",
}


def __getattr__(name: str) -> object:
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
