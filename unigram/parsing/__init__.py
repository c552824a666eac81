"""The one chart parser. It knows no checker, no particular formalism and no part of speech.

A sentence becomes a lattice (`lattice.py`), then a chart, then a packed forest (`forest.py`), from
which `ranking.py` takes trees. `parser.py` drives these steps. Start with `chart.py`: that is where
two edges combine, by the fundamental rule.
"""

from unigram.parsing.chart import MAX_REGROWTH, Chart, runaway_error
from unigram.parsing.clashes import (
    ClashTest,
    Difference,
    categories_below,
    culprits,
    differences_between,
    misfit,
    try_rule,
)
from unigram.parsing.edges import (
    Category,
    CategoryIndex,
    Derivation,
    DottedRule,
    Edge,
    Name,
    Pattern,
    Word,
    postorder,
)
from unigram.parsing.filters import CATEGORY, DEEP, EVERYTHING, PATTERN, QuickCheck, nullable
from unigram.parsing.forest import PackedForest, Unpacking, count_trees, order_edges
from unigram.parsing.fragments import Fragment, Fragments
from unigram.parsing.lattice import Arc, EntryIndex, Lattice, TokenArcs, cheapest, tokenize
from unigram.parsing.parser import CoreParser
from unigram.parsing.ranking import Cost, Ranking, own_cost
from unigram.parsing.supertags import Beam, read_supertags
from unigram.parsing.tables import RuleIndex, Tables, name_of
from unigram.parsing.tree import Tree, apply_rule, part_of
from unigram.parsing.weights import Weigher, read_weights
