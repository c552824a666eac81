"""The grammar checker, for any grammar: it finds errors, with their reasons and corrections.

Start with `checking.py`. `search.py` parses with repairs: `candidates.py` proposes other words,
`decision.py` prices a repair, and `explanation.py` and `wording.py` give its reason. Where a
language has a trained model (`models.py`), `proofreading.py` mends a `draft.py` in rounds, and
shows the model its `evidence.py`, which includes the `oddness.py` of the sentence's tree.

A new kind of error seldom needs Python: it is an error rule and a `%message` in the grammar, as in
`grammars/german/errors.fcfg`. If it needs other words to be tried, they come from `candidates.py`,
which for German asks `german/mistakes.py`, or from `german/proofreading`.
"""

from unigram.checker.checking import Checker, Kinds, objections, unwanted_kinds
from unigram.checker.draft import Draft
from unigram.checker.evidence import Edit, Facts, Round, Signs, Suspect
from unigram.checker.models import DecisionTrees, SortedTable
from unigram.checker.oddness import Oddness
from unigram.checker.verdict import Check, Finding
