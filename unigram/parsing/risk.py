"""How far an analysis can be trusted: what its rare constructions and its repairs cost."""

from collections.abc import Container

from unigram.grammar.model import Rule
from unigram.parsing.alternatives import REPAIR
from unigram.parsing.edges import Category, Derivation, Edge, Word
from unigram.parsing.forest import Forest
from unigram.parsing.ranking import Cost, own_cost
from unigram.parsing.tree import Tree
from unigram.parsing.weights import Weigher

RARE = 2.5
"""From this cost on, a rule or a reading casts doubt on the analysis that uses it."""
TRUST = 0.3
"""What a weight counts for in the checker. It was estimated to compare trees of the same words."""
SAME_SLIP = 3.0
"""What a second repair in a phrase saves: words that agree with each other go wrong together."""

# What adds to the risk of a false alarm. These follow a logistic regression on learners' sentences
# and on two treebanks, and are rounded to where its two halves agree (see docs/figures.md).
_UNUSUAL_SLIP = 0.55
_ERROR_RULE = 0.15
"""Less than the regression says, since its learners' sentences have no errors of word order."""
_RARE_CONSTRUCTION = 0.18
_ORDINARY_COST = 0.13
_FURTHER_WORD = _ORDINARY_COST * SAME_SLIP
"""That two words share a slip makes it cheaper, but no safer."""
_RARE_NOUN = 0.3
_UNKNOWN_WORD = 1.2
_TOKEN, _LONG_SENTENCE = 0.04, 34
_LOCAL_CLASH = -1.1
MAX_RISK = 1.5


def _rare(cost: float) -> float:
    return cost if cost >= RARE else 0.0


def _doubt_about(rule: Rule | None, word: Word | None) -> float:
    rarity = _rare(rule.notes.cost) if rule and not rule.notes.error else 0.0
    if word is None:
        return rarity
    return rarity + _rare(word.cost if word.slip is None else word.slip - REPAIR)


def _joins_repairs(edge: Edge, derivation: Derivation, local: Container[str]) -> bool:
    _, prefix, last = derivation
    if not (prefix and prefix.repairs and type(last) is Edge and last.repairs):
        return False
    mother, daughter = edge.label, last.label
    assert isinstance(daughter, Category)
    return isinstance(mother, Category) and f"{mother.name}/{daughter.name}" in local


def wary_cost(weigher: Weigher, local: Container[str]) -> Cost:
    """The checker's costs. Rare constructions count twice: a repair that needs one is no good.

    `local` has the grammar's pairs of a mother and a daughter that agree closely.
    """

    def cost(edge: Edge, derivation: Derivation) -> float:
        rule, _, last = derivation
        completed = rule if type(edge.label) is Category else None
        rarity = _doubt_about(completed, last if type(last) is Word else None)
        saving = SAME_SLIP if _joins_repairs(edge, derivation, local) else 0.0
        weight = TRUST * weigher.weight(edge, derivation)
        return own_cost(edge, derivation) + rarity + weight - saving

    return cost


def doubt(tree: Tree) -> float:
    """What the rare rules and readings in a tree cost."""
    rules = sum(_doubt_about(node._rule, None) for node in tree._nodes())
    return rules + sum(_doubt_about(None, word) for word in tree._words())


def price(tree: Tree) -> float:
    """What the repairs in a tree cost."""
    rules = sum(node._rule.notes.cost or REPAIR for node in tree._nodes() if node._rule.notes.error)
    return rules + sum(word.slip or 0.0 for word in tree._words())


def risk(tree: Tree, written: Forest, is_local: bool) -> float:
    """How likely it is that the repairs in a tree only make up for a gap in the grammar.

    A long sentence has more room for a gap, and more words to change by luck. A rare noun may be a
    name, or have another gender too. A clash that `is_local` stands whatever the rest may mean.
    """
    words = tree._words()
    changed = [word.token for word in words if word.slip is not None]
    slips = sum(word.slip - REPAIR for word in words if word.slip is not None)
    notes = [node._rule.notes for node in tree._nodes() if node._rule.notes.error]
    nouns = (
        word.analysis.cost
        for word in words
        if word.analysis and word.analysis.pos == "NOUN"
        if any(abs(word.token - token) <= 1 for token in changed)
    )
    return (
        _UNUSUAL_SLIP * slips
        + _ERROR_RULE * sum(max(0.0, each.cost - REPAIR) for each in notes)
        + _RARE_CONSTRUCTION * doubt(tree)
        + _ORDINARY_COST * (tree.cost - price(tree) - 2 * doubt(tree))
        + _FURTHER_WORD * len(changed[1:])
        + _RARE_NOUN * max(nouns, default=0.0)
        + _UNKNOWN_WORD * len(written.unknown_words)
        + _TOKEN * min(len(written.tokens), _LONG_SENTENCE)
        + _LOCAL_CLASH * is_local
    )
