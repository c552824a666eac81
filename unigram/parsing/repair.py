"""Checking is parsing with priced repairs.

A sentence is parsed as written. If that fails or needs rare constructions, it is parsed again with
other forms beside each word and with the grammar's error rules: first with one repair, then with
more. The cheapest analysis wins, so a correction is grammatical by construction.
"""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import TypeAlias

from unigram.parsing.alternatives import REPAIR, Alternatives
from unigram.parsing.edges import Word
from unigram.parsing.explanation import Diagnosis, Explainer
from unigram.parsing.forest import Forest
from unigram.parsing.lattice import Arc
from unigram.parsing.local_errors import Cover, may_go_on, mended_phrases
from unigram.parsing.pruning import prune
from unigram.parsing.ranking import Cost, Ranking
from unigram.parsing.risk import MAX_RISK, SAME_SLIP, doubt, price, risk, wary_cost
from unigram.parsing.tree import Tree
from unigram.parsing.verdict import Check, Finding
from unigram.parsing.weights import Weigher

MAX_REPAIRS = 3
_SHORT_SENTENCE = 10
_TOKENS_PER_REPAIR = 8
_SLACK = 1.5
"""What a repair may save in ordinary costs, beside the rare constructions that it avoids."""
_MARGIN = 0.9
"""How much dearer than the best correction another may be, and still be offered."""
_MAX_REPLACEMENTS = 5

Change: TypeAlias = tuple[int, int, str]
"""A token, a position in the lattice, and the word to put there."""
Reparse: TypeAlias = Callable[[list[list[Arc]], int], Forest]


def check(forest: Forest, alternatives: Alternatives, reparse: Reparse, cover: Cover) -> Check:
    """The verdict on the sentence that `forest` is the strict parse of."""
    lattice = forest._lattice
    verdict = Check(
        forest.text, "ok" if forest else "unsure", [], forest.unknown_words, forest.notes
    )
    if forest.status not in ("parsed", "no-parse"):
        return verdict
    weigher = Weigher(forest._grammar, lattice)
    cost = wary_cost(weigher, forest._grammar._local)
    strict = _best_tree(forest, cost)
    if strict and not doubt(strict):
        return verdict
    arcs = alternatives.arcs(lattice)
    if forest._grammar._weights:
        arcs = [prune(rivals, weigher) for rivals in arcs]
    best = _search(arcs, reparse, cost, strict, _budget(forest))
    errors = _errors(forest, alternatives, cost, *best) if best else []
    if not errors and forest._grammar._local and (best or not strict):
        phrases = mended_phrases(lattice.arcs, arcs, cover, cost)
        errors = _local_errors(forest, alternatives, phrases)
    return replace(verdict, verdict="error", errors=errors, notes=[]) if errors else verdict


def _errors(
    forest: Forest, alternatives: Alternatives, cost: Cost, tree: Tree, repaired: Forest
) -> list[Finding]:
    """The errors that a repaired tree of the whole sentence shows, if it is convincing."""
    explainer = Explainer(forest._grammar, forest._lattice, alternatives.lexical_rules, tree)
    diagnoses = explainer.diagnoses() or []
    is_local = all(_is_local(forest, diagnosis) for diagnosis in diagnoses)
    if not diagnoses or risk(tree, forest, is_local) > MAX_RISK:
        return []
    changes = _cheapest_changes(repaired, cost)
    return [_finding(forest, diagnosis, tree, changes) for diagnosis in diagnoses]


def _local_errors(
    forest: Forest, alternatives: Alternatives, trees: Iterable[Tree]
) -> list[Finding]:
    grammar, lattice, errors = forest._grammar, forest._lattice, []
    for tree in trees:
        explainer = Explainer(grammar, lattice, alternatives.lexical_rules, tree)
        for diagnosis in explainer.diagnoses() or ():
            if _is_local(forest, diagnosis):
                errors.append(_finding(forest, diagnosis, tree, {}))
    return errors


def _is_local(forest: Forest, diagnosis: Diagnosis) -> bool:
    is_listed = diagnosis.site in forest._grammar._local
    return is_listed and not may_go_on(forest._lattice, diagnosis.finding)


def _budget(forest: Forest) -> int:
    """In a long sentence, several repairs are too risky to be worth the search."""
    excess = max(0, len(forest.tokens) - _SHORT_SENTENCE)
    return max(1, MAX_REPAIRS - excess // _TOKENS_PER_REPAIR)


def _search(
    arcs: list[list[Arc]], reparse: Reparse, cost: Cost, strict: Tree | None, most: int
) -> tuple[Tree, Forest] | None:
    """The best repaired analysis, if it beats the strict one."""
    best: tuple[Tree, Forest] | None = None
    for budget in range(1, most + 1):
        rival = best[0] if best else strict
        least = budget * REPAIR - (SAME_SLIP if budget > 1 else 0.0)
        if rival and _suspicion(rival, doubled=best is not None) + _SLACK <= least:
            break
        forest = reparse(arcs, budget)
        if forest.status == "limit":
            break
        tree = _best_tree(forest, cost)
        if tree and price(tree) and (not strict or _plain_cost(tree) < _plain_cost(strict)):
            best = tree, forest
    return best


def _best_tree(forest: Forest, cost: Cost) -> Tree | None:
    tree = next(Ranking(forest._order, cost).trees(forest._roots), None)
    return tree and tree._adopt(forest._grammar)


def _plain_cost(tree: Tree) -> float:
    """The cost with rare constructions counted only once."""
    return tree.cost - doubt(tree)


def _suspicion(tree: Tree, doubled: bool) -> float:
    """The part of a tree's cost that an analysis with more repairs might save."""
    return price(tree) + doubt(tree) * (2 if doubled else 1)


def _cheapest_changes(forest: Forest, cost: Cost) -> dict[frozenset[Change], float]:
    """The cheapest sets of changed words, each with the cost of its best analysis."""
    table: dict[object, dict[frozenset[Change], float]] = {None: {frozenset(): 0.0}}
    for edge in forest._order:
        found: dict[frozenset[Change], float] = {}
        for derivation in edge.derivations:
            _, prefix, last = derivation
            own, right = cost(edge, derivation), table.get(last) or table[None]
            if type(last) is Word and last.slip is not None:
                right = {frozenset([(last.token, last.start, last.text)]): 0.0}
            for before, left_cost in table[prefix].items():
                for after, right_cost in right.items():
                    both, total = before | after, own + left_cost + right_cost
                    found[both] = min(total, found.get(both, total))
        table[edge] = _best_few(found)
    costs = [item for root in forest._roots for item in table[root].items()]
    return _best_few(dict(sorted(costs, key=lambda item: -item[1])))


def _best_few(costs: dict[frozenset[Change], float]) -> dict[frozenset[Change], float]:
    if len(costs) == 1:
        return costs
    ranked = sorted(costs.items(), key=lambda item: item[1])[: 2 * _MAX_REPLACEMENTS]
    return {changes: cost for changes, cost in ranked if cost <= ranked[0][1] + _MARGIN}


def _finding(
    forest: Forest, diagnosis: Diagnosis, tree: Tree, options: dict[frozenset[Change], float]
) -> Finding:
    """The diagnosis with each replacement that needs no other change elsewhere in the sentence."""
    finding, first, last, _ = diagnosis
    if first is None or last is None:
        return finding
    chosen = frozenset((w.token, w.start, w.text) for w in tree._words() if w.slip is not None)

    def outside(changes: frozenset[Change]) -> set[Change]:
        return {change for change in changes if not first <= change[0] <= last}

    spelt = (
        _spell(forest, tree, changes, first, last)
        for changes in (chosen, *options)
        if outside(changes) == outside(chosen) and len(changes) > len(outside(chosen))
    )
    return replace(finding, replacements=list(dict.fromkeys(spelt))[:_MAX_REPLACEMENTS])


def _spell(forest: Forest, tree: Tree, changes: frozenset[Change], first: int, last: int) -> str:
    """The text from one token to another, with the changes made and all else as written."""
    grammar, text, tokens = forest._grammar, forest.text, forest._lattice.tokens
    pieces, position = [], tokens[first].start
    for number, start, word in sorted(change for change in changes if first <= change[0] <= last):
        token = tokens[number]
        written = text[token.start : token.end]
        if grammar._morphology:
            before = [w.text for w in tree._words() if w.token == number and w.start < start]
            word = grammar._morphology.spell([*before, word], written)
        elif written[:1].isupper() and token.text[:1].islower():
            word = word[0].upper() + word[1:]
        pieces += [text[position : token.start], word]
        position = token.end
    return "".join(pieces) + text[position : tokens[last].end]
