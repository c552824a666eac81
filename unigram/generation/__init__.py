"""The sentences that a grammar licenses: all of them, or those that have a given meaning.

For all of them, start with `sentences.py`; `language.py` is its chart. For a meaning, start with
`meanings.py`, then read `chart.py`. `formulas.py` prepares a formula for that chart, as the package
`tdl` does an MRS. Both kinds of chart end in the packed sets of `phrases.py`.
"""

from unigram.generation.meanings import SHOWN, Realizations, paraphrase, realize
from unigram.generation.sentences import MAX_LENGTH, MAX_STEPS, RANDOM_LENGTH, generate, lengths
