"""Errors inside one phrase, in a sentence that has no full analysis even when it is mended.

The sentence is covered with fragments twice: as written, and with other forms beside each word.
A repair counts if it makes the cover much cheaper, so that no other reading of the words escapes
it, and if the unification that it mends is one that the grammar lists as `%local`.
"""

from collections.abc import Callable, Iterator
from functools import partial
from typing import TypeAlias

from unigram.parsing.edges import Derivation, Edge
from unigram.parsing.fragments import Phrases, Piece
from unigram.parsing.lattice import Arc, Lattice
from unigram.parsing.ranking import Cost
from unigram.parsing.risk import RARE, doubt
from unigram.parsing.tree import Tree
from unigram.parsing.verdict import Finding

_MIN_GAIN = 5.0
"""What a repair must save, after its own price. Chosen on learners' and newspaper sentences."""
_MAX_DOUBT = 3.5
_REACH = 2
"""How far from a seam between fragments a word may be changed."""
_NEVER = 1000.0

Cover: TypeAlias = Callable[[list[list[Arc]], int, Cost], Phrases]


def mended_phrases(
    written: list[list[Arc]], mended: list[list[Arc]], cover: Cover, cost: Cost
) -> Iterator[Tree]:
    """The fragments with a changed word that are far better than any cover without it."""
    strict = cover(written, 0, cost)
    plain = strict.path(strict.pieces)
    near = {p + step for p in _seams(strict, plain) for step in range(-_REACH, _REACH)}
    arcs = [(mended if p in near else written)[p] for p in range(len(written))]
    repaired = cover(arcs, 1, partial(_without_error_rules, cost))
    for piece in repaired.path(strict.pieces + repaired.pieces):
        if piece.edge is None or piece in strict.pieces:
            continue
        if _total(plain) - _total(strict.path([*strict.pieces, piece])) >= _MIN_GAIN:
            tree = repaired.tree(piece)
            changed = [word for word in tree._words() if word.slip is not None]
            if len(changed) == 1 and doubt(tree) < _MAX_DOUBT:
                yield tree


def may_go_on(lattice: Lattice, error: Finding) -> bool:
    """Whether the words that clash may be only the start of a name or of an open compound.

    They may if the next word is of the same kind as their last, or unknown, or a number.
    """
    end = max(error.end, error.conflict[1] if error.conflict else 0)
    last = max(n for n, token in enumerate(lattice.tokens) if token.start < end)
    after = [n for n, token in enumerate(lattice.tokens) if n > last and token.text[:1].isalnum()]
    if not after or "," in lattice.stretch(last, after[0]):
        return False

    def kinds(token: int) -> set[str]:
        words = (word for word in lattice.words if word.token == token and not word.cost)
        return {word.analysis.pos for word in words if word.analysis}

    return after[0] in lattice.unknown or bool(kinds(after[0]) & {"NUM", "PROPN", *kinds(last)})


def _seams(phrases: Phrases, path: list[Piece]) -> Iterator[int]:
    """The positions at which a cover is in trouble: between its fragments, and at rare things."""
    for piece in path:
        if piece.start:
            yield piece.start
        for node in phrases.tree(piece)._nodes() if piece.edge else ():
            words = node._words()
            is_rare_word = len(words) == 1 and words[0].cost >= RARE
            if words and (node._rule.notes.cost >= RARE or is_rare_word):
                yield from (words[0].start, words[-1].end)


def _total(path: list[Piece]) -> float:
    return sum(piece.cost for piece in path)


def _without_error_rules(cost: Cost, edge: Edge, derivation: Derivation) -> float:
    rule = derivation[0]
    return cost(edge, derivation) + (_NEVER if rule and rule.notes.error else 0.0)
