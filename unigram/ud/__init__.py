"""Trees as Universal Dependencies, and their CoNLL-U. Start with `dependencies.py`."""

from unigram.ud.conllu import conllu_block
from unigram.ud.dependencies import Dependent
from unigram.ud.guidelines import conform
