"""Typed unification grammars, a chart parser, and a checker for German.

What is listed in `__all__` here and in `compat`, `explore`, `fst`, `textbook`, `transform` and
`workbench` is the public interface. Every other module, and every name with a leading underscore,
may change.
"""

from unigram.api import analyze, check, conllu, parse
from unigram.batch import process
from unigram.errors import (
    InputError,
    LimitError,
    NotationError,
    TypingError,
    UnigramError,
    UnigramWarning,
)
from unigram.features.hierarchy import TypeHierarchy
from unigram.features.structure import Clash, FeatureStructure
from unigram.features.types import Type
from unigram.grammar.model import Grammar
from unigram.grammar.morphology import Analysis
from unigram.importing import from_nltk
from unigram.limiting import limits
from unigram.loading import avm, load, load_model, load_types, loads, loads_types, satisfier
from unigram.parsing.forest import Forest
from unigram.parsing.parser import Parser
from unigram.parsing.tree import Tree
from unigram.parsing.verdict import Check, Finding
from unigram.semantics.models import Model

__version__ = "0.1.0"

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


def load_ipython_extension(shell: object) -> None:
    """Make `%load_ext unigram` register the `%%grammar` cell magic."""
    from unigram.workbench.magic import register

    register(shell)
