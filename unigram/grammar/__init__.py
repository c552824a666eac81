"""The one grammar model, which every notation is read into and the parser works from.

Start with `model.py`. `formalism.py` says how TDL and categorial grammars plug in,
`morphology.py` what a grammar asks of a source of words, and `goal.py` what generation asks.
"""

from unigram.grammar.formalism import FoundWord, Restrictor, StemLookup
from unigram.grammar.goal import Bag, Goal, GoalPiece, Words
from unigram.grammar.model import (
    IMPOSSIBLE,
    Condition,
    Entry,
    Grammar,
    Message,
    MorphologyLine,
    Notes,
    Rule,
    SupertagTable,
    WeightTable,
    check_template,
    expect_grammar,
    fill,
    is_lexical,
)
from unigram.grammar.morphology import (
    Analysis,
    Grounds,
    Morphology,
    Part,
    Reading,
    Repair,
    Token,
    Tokenized,
    WordClasses,
    compose,
    retagged,
    split_lines,
    split_tokens,
)
from unigram.grammar.writing import nltk_category, probabilistic_tree, write_directives, write_tags
