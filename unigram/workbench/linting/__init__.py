"""`lint`: the likely faults of a grammar. Start with `checks.py`, which runs all the others."""

from unigram.workbench.linting.checks import lint
from unigram.workbench.linting.problems import Problem
