"""From NLTK's structures, grammars and trees to ours."""

from typing import Any

from unigram.errors import InputError, Place
from unigram.features.hierarchy import TypeHierarchy, checked_hierarchy
from unigram.features.structure import FeatureStructure
from unigram.features.terms import sequence
from unigram.features.types import ANY
from unigram.grammar.model import Grammar, Rule
from unigram.limiting import refuse_deep_nesting
from unigram.memory import without_cycle_collection
from unigram.notations.nltk_objects import NltkReader, read_nltk_grammar, read_structure
from unigram.parsing.edges import Word
from unigram.parsing.tree import Tree


@refuse_deep_nesting
@without_cycle_collection
def from_nltk(thing: Any, types: TypeHierarchy | None = None) -> Any:
    """An NLTK feature structure, grammar or tree as a `FeatureStructure`, `Grammar` or `Tree`.

    >>> import nltk
    >>> from_nltk(nltk.FeatStruct("[NUM=sg]"))
    [NUM=sg]
    """
    import nltk

    types = checked_hierarchy(types)
    if isinstance(thing, nltk.Tree):
        return _tree(thing, types)
    if isinstance(thing, nltk.CFG):
        return read_nltk_grammar(thing, types)
    if isinstance(thing, nltk.FeatStruct | dict):
        return FeatureStructure(read_structure(thing, types), types)
    found = type(thing).__name__
    raise InputError(f"expected an nltk.FeatStruct, CFG, FeatureGrammar or Tree, found {found}")


def _tree(source: Any, types: TypeHierarchy | None) -> Tree:
    import nltk

    words: list[Word] = []

    def convert(node: Any) -> Tree | Word:
        if not isinstance(node, nltk.Tree):
            words.append(Word(len(words), str(node), len(words), len(words) + 1))
            return words[-1]
        reader = NltkReader(types)
        mother = reader.category(node.label())
        rule = Rule(reader.builder.finish(sequence([mother, *[ANY] * len(node)])), Place("<nltk>"))
        tree = Tree(rule, reader.builder.finish(mother), 0.0)
        tree._final, tree._daughters = tree._category, [convert(child) for child in node]
        return tree

    tree = convert(source)
    assert isinstance(tree, Tree)
    has_features = any(isinstance(each.label(), nltk.FeatStruct) for each in source.subtrees())
    return tree._adopt(Grammar([], tree._category, types, _has_features=has_features))
