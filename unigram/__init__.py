"""Typed unification grammars, a chart parser, and a checker for German.

What is listed in `__all__` here and in the modules `compat`, `errors`, `explore`, `files`, `fst`,
`textbook`, `transform` and `workbench` is the public interface, with the members that the manual's
reference shows. Everything else may change.

The modules at this level are only that interface. Each folder is a package with one job, which its
`__init__` states. To follow a sentence, start at `grammar`, then read `parsing` and `features`.
"""

from importlib import import_module

TYPE_CHECKING = False  # Even `typing` would be imported before the command can handle Ctrl-C.
if TYPE_CHECKING:
    from unigram import errors as errors
    from unigram import files as files
    from unigram.api import analyze, check, conllu, fix, parse, process
    from unigram.base.errors import (
        InputError,
        LimitError,
        NotationError,
        TypingError,
        UnigramError,
        UnigramWarning,
    )
    from unigram.base.limiting import limits
    from unigram.checker import Check, Finding
    from unigram.features.hierarchy import TypeHierarchy
    from unigram.features.structure import Clash, FeatureStructure
    from unigram.features.types import Type
    from unigram.grammar import Analysis, Grammar
    from unigram.loading import (
        avm,
        estimate_pcfg,
        from_nltk,
        load,
        load_model,
        load_types,
        loads,
        loads_types,
        satisfier,
    )
    from unigram.parser import Forest, Parser
    from unigram.parsing import Tree
    from unigram.semantics import Model

__version__ = "0.2.0"

__all__ = [
    "Analysis",
    "Check",
    "Clash",
    "FeatureStructure",
    "Finding",
    "Forest",
    "Grammar",
    "InputError",
    "LimitError",
    "Model",
    "NotationError",
    "Parser",
    "Tree",
    "Type",
    "TypeHierarchy",
    "TypingError",
    "UnigramError",
    "UnigramWarning",
    "analyze",
    "avm",
    "check",
    "conllu",
    "estimate_pcfg",
    "fix",
    "from_nltk",
    "limits",
    "load",
    "load_model",
    "load_types",
    "loads",
    "loads_types",
    "parse",
    "process",
    "satisfier",
]

_MODULES = "compat errors explore files fst textbook transform workbench"
_NAMES_IN = {
    "api": "analyze check conllu fix parse process",
    "base.errors": "InputError LimitError NotationError TypingError UnigramError UnigramWarning",
    "base.limiting": "limits",
    "checker": "Check Finding",
    "features.hierarchy": "TypeHierarchy",
    "features.structure": "Clash FeatureStructure",
    "features.types": "Type",
    "grammar": "Analysis Grammar",
    "loading": "avm estimate_pcfg from_nltk load load_model load_types loads loads_types satisfier",
    "parser": "Forest Parser",
    "parsing": "Tree",
    "semantics": "Model",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        """Names load on first use, so that a program or a command pays only for its own."""
        for home, names in _NAMES_IN.items():
            if name in names.split():
                globals()[name] = getattr(import_module(f"{__name__}.{home}"), name)
                return globals()[name]
        from importlib.util import find_spec

        if name.isidentifier() and name[0] != "_" and find_spec(f"{__name__}.{name}"):
            return import_module(f"{__name__}.{name}")
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, *_MODULES.split(), "__version__"]


def load_ipython_extension(shell: object) -> None:
    """Make `%load_ext unigram` register the `%%grammar` cell magic."""
    from unigram.magic import register

    register(shell)
