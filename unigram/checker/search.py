"""Checking is parsing with repairs, each of which has a cost.

A sentence is parsed as written. If that fails or needs rare constructions, it is parsed again with
other forms beside each word and with the grammar's error rules: first with one repair, then with
more. The cheapest analysis wins, so the grammar accepts each correction. Unlikely readings are
pruned from this search, by the grammar's weights and its supertagger if it has them.

If no repair gives a whole analysis, errors are sought inside phrases. The sentence is covered with
fragments twice: as written, and with other forms beside each word. A repair counts if it makes the
cover much cheaper, so that no other reading of the words escapes it, and if the unification that it
mends is one that the grammar lists as `%local`.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple, TypeAlias

from unigram.checker import decision
from unigram.checker.candidates import REPAIR_COST, Candidates
from unigram.checker.explanation import Explainer, Reason
from unigram.checker.verdict import Finding
from unigram.parsing import (
    Arc,
    Beam,
    Cost,
    Fragment,
    Fragments,
    PackedForest,
    Ranking,
    Tree,
    Weigher,
    Word,
)

MAX_REPAIRS = 3
_SHORT_SENTENCE, _LONG_SENTENCE = 10, 20
_TOKENS_PER_REPAIR = 8
_SLACK = 1.5
"""What a repair may save in ordinary costs, beside the rare constructions that it avoids."""
_MARGIN = 0.9
"""How much dearer than the best correction another may be, and still be offered."""
_MAX_REPLACEMENTS = 5

Change: TypeAlias = tuple[int, int, str]
"""A token, a position in the lattice, and the word to put there."""
Reparse: TypeAlias = Callable[[list[list[Arc]], int], PackedForest]
_MIN_GAIN = 5.0
"""What a repair must save, after its own cost. Chosen on learners' and newspaper sentences."""
_MAX_RARITY = 3.5
_REACH = 2
"""How far from a seam between fragments a word may be changed."""

Cover: TypeAlias = Callable[[list[list[Arc]], int, Cost], Fragments]


class Repairs(NamedTuple):
    """The errors that one repaired tree shows. A repaired phrase has no `risks`."""

    findings: list[Finding]
    risks: decision.Risks | None = None

    @property
    def is_convincing(self) -> bool:
        """By the written prices, which are all that a grammar without a model has."""
        return self.risks is None or self.risks.total <= decision.MAX_RISK


class Fit(NamedTuple):
    """How well the grammar takes a sentence: as one tree, or else as so many pieces."""

    is_whole: bool
    pieces: int
    cost: float
    rarity: float
    strain: int = 0
    """How wide a beam the tree needs."""
    oddness: float = 0.0
    """The log odds that the tree only happens to excuse a mistake, if a model was asked."""


NO_FIT = Fit(False, -1, 0.0, 0.0)


class Search:
    """The search in one sentence, which starts from its strict parse."""

    def __init__(
        self,
        forest: PackedForest,
        candidates: Candidates,
        reparse: Reparse,
        cover: Cover,
        beam: Beam | None,
    ) -> None:
        self.forest, self._candidates, self._beam = forest, candidates, beam
        self._reparse, self._cover = reparse, cover
        self._weigher = Weigher(forest.grammar, forest.lattice)
        self._cost = decision.checker_cost(self._weigher, forest.grammar.local_sites)
        self.tree = _best_tree(forest, self._cost)
        """The best one of the words as written."""

    @cached_property
    def _as_written(self) -> Fragments:
        return self._cover(self.forest.lattice.arcs, 0, self._cost)

    @cached_property
    def _rarity(self) -> float:
        return decision.rarity_cost(self.tree) if self.tree else 0.0

    @cached_property
    def fit(self) -> Fit:
        if tree := self.tree:
            strain = self._beam.needed_for(tree, self.forest.lattice.arcs) if self._beam else 0
            return Fit(True, 1, tree.cost, self._rarity, strain)
        if self.forest.status != "no-parse":
            return Fit(False, 0, 0.0, 0.0)
        path = self._as_written.path(self._as_written.pieces)
        return Fit(False, len(path), _total(path), 0.0)

    def repairs(self, suspected: Sequence[tuple[int, int]] | None = None) -> list[Repairs]:
        """Those of the whole sentence and, unless they convince, those inside its phrases.

        A long sentence that has a tree is changed only in the `suspected` spans, if they are given.
        """
        forest, strict = self.forest, self.tree
        if forest.status not in ("parsed", "no-parse"):
            return []
        if strict and not self._rarity:
            return []
        tokens: Sequence[int] = range(len(forest.tokens))
        if strict and suspected is not None and len(tokens) > _LONG_SENTENCE:
            places = enumerate(forest.lattice.tokens)
            tokens = [n for n, t in places if any(a < t.end and t.start < b for a, b in suspected)]
            if not tokens:
                return []
        arcs = self._candidates.arcs(forest.lattice, tokens)
        if forest.grammar.weights:
            arcs = [decision.prune(rivals, self._weigher) for rivals in arcs]
        best = _search(arcs, self._reparse, self._cost, strict, _budget(forest))
        found = list(self._of_sentence(*best)) if best else []
        is_settled = any(each.is_convincing for each in found)
        if not is_settled and forest.grammar.local_sites and (best or not strict):
            written = forest.lattice.arcs
            trees = mended_phrases(self._as_written, written, arcs, self._cover, self._cost)
            diagnoses = ((each, tree) for tree in trees for each in self._diagnoses(tree))
            local = [_finding(forest, d, tree, {}) for d, tree in diagnoses if _is_local(forest, d)]
            found += [Repairs(local)] if local else []
        return found

    def _of_sentence(self, tree: Tree, repaired: PackedForest) -> Iterator[Repairs]:
        if diagnoses := self._diagnoses(tree):
            is_local = all(_is_local(self.forest, diagnosis) for diagnosis in diagnoses)
            changes = _cheapest_changes(repaired, self._cost)
            findings = [_finding(self.forest, each, tree, changes) for each in diagnoses]
            yield Repairs(findings, decision.risks(tree, self.forest, is_local))

    def _diagnoses(self, tree: Tree) -> list[Reason]:
        forest, rules = self.forest, self._candidates.lexical_rules
        return Explainer(forest.grammar, forest.lattice, rules, tree).diagnoses() or []


def _is_local(forest: PackedForest, diagnosis: Reason) -> bool:
    is_listed = diagnosis.site in forest.grammar.local_sites
    return is_listed and not may_go_on(forest, diagnosis.finding)


def _budget(forest: PackedForest) -> int:
    """In a long sentence, several repairs are too risky to be worth the search."""
    excess = max(0, len(forest.tokens) - _SHORT_SENTENCE)
    return max(1, MAX_REPAIRS - excess // _TOKENS_PER_REPAIR)


def _search(
    arcs: list[list[Arc]], reparse: Reparse, cost: Cost, strict: Tree | None, most: int
) -> tuple[Tree, PackedForest] | None:
    """The best repaired analysis, if it beats the strict one."""
    best: tuple[Tree, PackedForest] | None = None
    for budget in range(1, most + 1):
        rival = best[0] if best else strict
        least = budget * REPAIR_COST - (decision.SHARED_MISTAKE if budget > 1 else 0.0)
        if rival and _suspicion(rival, doubled=best is not None) + _SLACK <= least:
            break
        forest = reparse(arcs, budget)
        if forest.status == "limit":
            break
        tree = _best_tree(forest, cost)
        if (
            tree
            and decision.repair_cost(tree)
            and (not strict or _base_cost(tree) < _base_cost(strict))
        ):
            best = tree, forest
    return best


def _best_tree(forest: PackedForest, cost: Cost) -> Tree | None:
    tree = next(Ranking(forest.edges, cost).trees(forest.roots), None)
    return tree and tree.adopt(forest.grammar)


def _base_cost(tree: Tree) -> float:
    """The cost with rare constructions counted only once."""
    return tree.cost - decision.rarity_cost(tree)


def _suspicion(tree: Tree, doubled: bool) -> float:
    """The part of a tree's cost that an analysis with more repairs might save."""
    return decision.repair_cost(tree) + decision.rarity_cost(tree) * (2 if doubled else 1)


def _cheapest_changes(forest: PackedForest, cost: Cost) -> dict[frozenset[Change], float]:
    """The cheapest sets of changed words, each with the cost of its best analysis."""
    table: dict[object, dict[frozenset[Change], float]] = {None: {frozenset(): 0.0}}
    for edge in forest.edges:
        found: dict[frozenset[Change], float] = {}
        for derivation in edge.derivations:
            _, prefix, last = derivation
            own, right = cost(edge, derivation), table.get(last) or table[None]
            if type(last) is Word and last.repair_cost is not None:
                right = {frozenset([(last.token, last.start, last.text)]): 0.0}
            for before, left_cost in table[prefix].items():
                for after, right_cost in right.items():
                    both, total = before | after, own + left_cost + right_cost
                    found[both] = min(total, found.get(both, total))
        table[edge] = _best_few(found)
    costs = [item for root in forest.roots for item in table[root].items()]
    return _best_few(dict(sorted(costs, key=lambda item: -item[1])))


def _best_few(costs: dict[frozenset[Change], float]) -> dict[frozenset[Change], float]:
    if len(costs) == 1:
        return costs
    ranked = sorted(costs.items(), key=lambda item: item[1])[: 2 * _MAX_REPLACEMENTS]
    return {changes: cost for changes, cost in ranked if cost <= ranked[0][1] + _MARGIN}


def _finding(
    forest: PackedForest, diagnosis: Reason, tree: Tree, options: dict[frozenset[Change], float]
) -> Finding:
    """The diagnosis with each replacement that needs no other change elsewhere in the sentence."""
    finding, first, last, _ = diagnosis
    if first is None or last is None:
        return finding
    chosen = frozenset(
        (w.token, w.start, w.text) for w in tree.words() if w.repair_cost is not None
    )

    def outside(changes: frozenset[Change]) -> set[Change]:
        return {change for change in changes if not first <= change[0] <= last}

    spelt = (
        _spell(forest, tree, changes, first, last)
        for changes in (chosen, *options)
        if outside(changes) == outside(chosen) and len(changes) > len(outside(chosen))
    )
    return replace(finding, replacements=list(dict.fromkeys(spelt))[:_MAX_REPLACEMENTS])


def _spell(
    forest: PackedForest, tree: Tree, changes: frozenset[Change], first: int, last: int
) -> str:
    """The text from one token to another, with the changes made and all else as written."""
    grammar, text, tokens = forest.grammar, forest.text, forest.lattice.tokens
    pieces, position = [], tokens[first].start
    for number, start, word in sorted(change for change in changes if first <= change[0] <= last):
        token = tokens[number]
        written = text[token.start : token.end]
        if grammar.morphology:
            before = [w.text for w in tree.words() if w.token == number and w.start < start]
            word = grammar.morphology.spell([*before, word], written)
        elif written[:1].isupper() and token.text[:1].islower():
            word = word[0].upper() + word[1:]
        pieces += [text[position : token.start], word]
        position = token.end
    return "".join(pieces) + text[position : tokens[last].end]


def mended_phrases(
    strict: Fragments, written: list[list[Arc]], mended: list[list[Arc]], cover: Cover, cost: Cost
) -> Iterator[Tree]:
    """The fragments with a changed word that are far better than any cover without it."""
    as_written = strict.path(strict.pieces)
    near = {p + step for p in _seams(strict, as_written) for step in range(-_REACH, _REACH)}
    arcs = [(mended if p in near else written)[p] for p in range(len(written))]
    repaired = cover(arcs, 1, decision.without_error_rules(cost))
    for piece in repaired.path(strict.pieces + repaired.pieces):
        if piece.edge is None or piece in strict.pieces:
            continue
        if _total(as_written) - _total(strict.path([*strict.pieces, piece])) >= _MIN_GAIN:
            tree = repaired.tree(piece)
            changed = [word for word in tree.words() if word.repair_cost is not None]
            if len(changed) == 1 and decision.rarity_cost(tree) < _MAX_RARITY:
                yield tree


def may_go_on(forest: PackedForest, error: Finding) -> bool:
    """Whether the words that clash may be only the start of a name or of an open compound.

    They may if the next word is of the same kind as their last, or unknown, or a number.
    """
    lattice, continuing = forest.lattice, forest.grammar.word_classes().continue_names
    end = max(error.end, error.conflict[1] if error.conflict else 0)
    last = max(n for n, token in enumerate(lattice.tokens) if token.start < end)
    after = [n for n, token in enumerate(lattice.tokens) if n > last and token.text[:1].isalnum()]
    if not after or "," in lattice.stretch(last, after[0]):
        return False

    def kinds(token: int) -> set[str]:
        words = (word for word in lattice.words if word.token == token and not word.cost)
        return {word.analysis.pos for word in words if word.analysis}

    return after[0] in lattice.unknown or bool(kinds(after[0]) & {*continuing, *kinds(last)})


def _seams(phrases: Fragments, path: list[Fragment]) -> Iterator[int]:
    """The positions at which a cover is in trouble: between its fragments, and at rare things."""
    for piece in path:
        if piece.start:
            yield piece.start
        for node in phrases.tree(piece).nodes() if piece.edge else ():
            words = node.words()
            is_rare_word = len(words) == 1 and words[0].cost >= decision.RARE
            if words and (node.rule.notes.cost >= decision.RARE or is_rare_word):
                yield from (words[0].start, words[-1].end)


def _total(path: list[Fragment]) -> float:
    return sum(piece.cost for piece in path)
