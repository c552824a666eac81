"""The values that a whole tree leaves to one of its words, at the paths of `%show`.

The full categories of all nodes would tell, but they take two unifications for every node. Here
the word's category is carried up only while a shown value is open and shared with the node above.
"""

from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

from unigram.features.terms import SHAPE, VALUES, Graph, Ref, Term, sequence
from unigram.features.types import Type
from unigram.features.unification import Mismatch, Unifier, freeze
from unigram.grammar import Rule
from unigram.parsing import Tree, Word

_KEPT = 8192


class _Carried(NamedTuple):
    """`graph` has two parts: the category of a node, and that of the word below it."""

    graph: Graph
    values: list[str]
    is_open: bool


def shown_values(node: Tree, mothers: Mapping[Tree | Word, Tree]) -> list[str]:
    """The names of the values of a word's node. A disjunction gives each of its names."""
    paths = tuple(node.grammar.shown_paths)
    if not paths:
        return []
    # The chart may have left features out of the node's category, but not out of its rule.
    above, carried = node, _begin(node.rule, paths)
    while carried and carried.is_open and above in mothers:
        below, above = above, mothers[above]
        sisters = [each.category if isinstance(each, Tree) else None for each in above.daughters]
        number = above.daughters.index(below)
        sisters[number] = carried.graph
        carried = _carry(above.rule, tuple(sisters), number, paths)
    if carried and not carried.is_open:
        return carried.values
    # The start category has a say, or the word has sisters in its own rule.
    whole = node.full_category()
    return _read(whole, whole.root, paths).values


@lru_cache(_KEPT)
def _begin(rule: Rule, paths: tuple[str, ...]) -> _Carried | None:
    if any(not isinstance(daughter, str) for daughter in rule.parts[1:]):
        return None
    unifier, both = Unifier(rule.graph.bindings()), Ref()
    unifier.unify(both, rule.parts[0])
    graph = freeze(sequence([both, both]), unifier.bindings)
    return _read(graph, graph.parts[1], paths)


@lru_cache(_KEPT)
def _carry(
    rule: Rule, daughters: tuple[Graph | None, ...], number: int, paths: tuple[str, ...]
) -> _Carried | None:
    unifier, parts, word = Unifier(rule.graph.bindings()), rule.parts, rule.parts[0]
    try:
        for n, daughter in enumerate(daughters):
            if daughter is not None:
                term = unifier.add(daughter)
                if n == number:
                    assert isinstance(term, tuple)
                    term, word = term[VALUES]
                unifier.bind(parts[n + 1], term)
        graph = freeze(sequence([parts[0], word]), unifier.bindings)
    except Mismatch:
        return None  # Lambda terms unify only as the whole tree renames them.
    return _read(graph, graph.parts[1], paths)


def _read(graph: Graph, word: Term, paths: tuple[str, ...]) -> _Carried:
    values: list[str] = []
    is_open = False
    for path in paths:
        term, is_shared = graph.value(word), isinstance(word, Ref)
        for feature in path.split("."):
            if not isinstance(term, tuple) or feature not in term[SHAPE].index:
                is_open = is_open or is_shared  # A node above may still add the feature.
                break
            below = term[VALUES][term[SHAPE].index[feature]]
            term, is_shared = graph.value(below), is_shared or isinstance(below, Ref)
        else:
            if isinstance(term, Type):
                values += _names(term)
                is_open = is_open or (is_shared and not term.is_final)
    return _Carried(graph, values, is_open)


@lru_cache(_KEPT)
def _names(value: Type) -> list[str]:
    return value.name.split("|")
