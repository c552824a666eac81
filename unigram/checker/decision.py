"""How far an analysis can be trusted: what its rare constructions and its repairs cost."""

import math
from collections.abc import Container
from typing import Final, NamedTuple

from unigram.checker.candidates import REPAIR_COST
from unigram.grammar import Rule
from unigram.parsing import (
    Arc,
    Category,
    Cost,
    Derivation,
    Edge,
    PackedForest,
    Tree,
    Weigher,
    Word,
    own_cost,
)

RARE: Final = 2.5
"""From this cost on, a rule or a reading counts against the analysis that uses it."""
WEIGHT_SCALE: Final = 0.3
"""What a weight counts for in the checker. It was estimated to compare trees of the same words."""
SHARED_MISTAKE: Final = 3.0
"""What a second repair in a phrase saves: words that agree with each other go wrong together."""
BEAM: Final = 2.0
"""How much dearer than a word's best reading another may be, beside what any repair costs."""
_NEVER: Final = 1000.0


class Risks(NamedTuple):
    """The signs that the repairs in a tree only make up for a gap in the grammar.

    A long sentence has more room for a gap, and more words to change by luck. A rare noun may be a
    name, or have another gender too. A local clash stands whatever the rest may mean.
    """

    unusual_mistakes: float
    error_rules: float
    rare_constructions: float
    ordinary_costs: float
    further_words: float
    rare_noun: float
    unknown_words: float
    tokens: float
    is_local: float

    @property
    def total(self) -> float:
        return math.fsum(price * amount for price, amount in zip(_PRICES, self, strict=True))


_PRICES = Risks(
    unusual_mistakes=0.55,
    error_rules=0.15,
    rare_constructions=0.18,
    ordinary_costs=0.13,
    further_words=0.13 * SHARED_MISTAKE,  # A shared mistake is cheaper, but no safer.
    rare_noun=0.3,
    unknown_words=1.2,
    tokens=0.04,
    is_local=-1.1,
)
MAX_RISK = 1.5
"""These prices decide for a grammar without a model. A model learns its own from the `Risks`."""
_LONG_SENTENCE = 34


def _rare(cost: float) -> float:
    return cost if cost >= RARE else 0.0


def _rarity_of(rule: Rule | None, word: Word | None) -> float:
    rarity = _rare(rule.notes.cost) if rule and not rule.notes.error else 0.0
    if word is None:
        return rarity
    return rarity + _rare(word.cost if word.repair_cost is None else word.repair_cost - REPAIR_COST)


def _joins_repairs(edge: Edge, derivation: Derivation, local: Container[str]) -> bool:
    _, prefix, last = derivation
    if not (prefix and prefix.repairs and type(last) is Edge and last.repairs):
        return False
    mother, daughter = edge.label, last.label
    assert isinstance(daughter, Category)
    return isinstance(mother, Category) and f"{mother.name}/{daughter.name}" in local


def checker_cost(weigher: Weigher, local: Container[str]) -> Cost:
    """The checker's costs. Rare constructions count twice: a repair that needs one is no good.

    `local` has the grammar's pairs of a mother and a daughter that agree closely.
    """

    def cost(edge: Edge, derivation: Derivation) -> float:
        rule, _, last = derivation
        completed = rule if type(edge.label) is Category else None
        rarity = _rarity_of(completed, last if type(last) is Word else None)
        saving = SHARED_MISTAKE if _joins_repairs(edge, derivation, local) else 0.0
        weight = WEIGHT_SCALE * weigher.weight(edge, derivation)
        return own_cost(edge, derivation) + rarity + weight - saving

    return cost


def without_error_rules(cost: Cost) -> Cost:
    def with_no_error_rule(edge: Edge, derivation: Derivation) -> float:
        rule = derivation[0]
        return cost(edge, derivation) + (_NEVER if rule and rule.notes.error else 0.0)

    return with_no_error_rule


def prune(rivals: list[Arc], weigher: Weigher) -> list[Arc]:
    """Of the arcs at one position, those within the beam, and the words that rules spell out."""
    costs: dict[int, float] = {}
    for n, (word, rule) in enumerate(rivals):
        if rule is not None:
            written = word.cost if word.repair_cost is None else word.cost - REPAIR_COST
            costs[n] = written + WEIGHT_SCALE * weigher.reading_weight(rule, word)
    ceiling = min(costs.values(), default=0.0) + BEAM
    return [arc for n, arc in enumerate(rivals) if costs.get(n, ceiling) <= ceiling]


def rarity_cost(tree: Tree) -> float:
    """What the rare rules and readings in a tree cost."""
    rules = math.fsum(_rarity_of(node.rule, None) for node in tree.nodes())
    return rules + math.fsum(_rarity_of(None, word) for word in tree.words())


def repair_cost(tree: Tree) -> float:
    """What the repairs in a tree cost."""
    rules = math.fsum(
        node.rule.notes.cost or REPAIR_COST for node in tree.nodes() if node.rule.notes.error
    )
    return rules + math.fsum(word.repair_cost or 0.0 for word in tree.words())


def risks(tree: Tree, written: PackedForest, is_local: bool) -> Risks:
    words, may_be_names = tree.words(), tree.grammar.word_classes().may_be_names
    changed = [word.token for word in words if word.repair_cost is not None]
    mistakes = math.fsum(
        word.repair_cost - REPAIR_COST for word in words if word.repair_cost is not None
    )
    notes = [node.rule.notes for node in tree.nodes() if node.rule.notes.error]
    nouns = (
        word.analysis.cost
        for word in words
        if word.analysis and word.analysis.pos in may_be_names
        if any(abs(word.token - token) <= 1 for token in changed)
    )
    return Risks(
        mistakes,
        math.fsum(max(0.0, each.cost - REPAIR_COST) for each in notes),
        rarity_cost(tree),
        tree.cost - repair_cost(tree) - 2 * rarity_cost(tree),
        len(changed[1:]),
        max(nouns, default=0.0),
        len(written.unknown_words),
        min(len(written.tokens), _LONG_SENTENCE),
        is_local,
    )
