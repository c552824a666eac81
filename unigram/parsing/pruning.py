"""Keeping unlikely readings out of the search for repairs, which is most of the checker's work.

The sentence as written is never pruned, so its trees are all there and their count is exact.
"""

from unigram.parsing.alternatives import REPAIR
from unigram.parsing.lattice import Arc
from unigram.parsing.risk import TRUST
from unigram.parsing.weights import Weigher

BEAM = 2.0
"""How much dearer than a word's best reading another may be, beside what any repair costs."""


def prune(rivals: list[Arc], weigher: Weigher) -> list[Arc]:
    """Of the arcs at one position, those within the beam, and the words that rules spell out."""
    costs = {n: _cost(arc, weigher) for n, arc in enumerate(rivals) if arc.rule}
    ceiling = min(costs.values(), default=0.0) + BEAM
    return [arc for n, arc in enumerate(rivals) if costs.get(n, ceiling) <= ceiling]


def _cost(arc: Arc, weigher: Weigher) -> float:
    word, rule = arc
    assert rule is not None
    written = word.cost if word.slip is None else word.cost - REPAIR
    return written + TRUST * weigher.reading_weight(rule, word)
