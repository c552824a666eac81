"""One reading of a sentence."""

from collections.abc import Callable, Iterator
from typing import Any

from unigram.drawable import Drawable
from unigram.features.conversion import NltkWriter
from unigram.features.structure import FeatureStructure
from unigram.features.terms import Graph
from unigram.grammar.categorial import CategorialGrammar, visible_part
from unigram.grammar.export import nltk_category
from unigram.grammar.model import Grammar, Rule
from unigram.grammar.tdl import TdlGrammar, without_marks
from unigram.limiting import refuse_deep_nesting
from unigram.parsing.edges import Word
from unigram.parsing.replay import bind_downwards, bind_upwards

_BRACKET_ESCAPES = str.maketrans({"(": "-LRB-", ")": "-RRB-", " ": "_"})
_SQUARE_BRACKETS = str.maketrans("()", "[]")


class Tree(Drawable):
    """A category and its children, which are trees and words.

    Features are worked out when they are first asked for, from the whole tree: a node also has
    what its context demands of it.
    """

    __slots__ = (
        "_bound",
        "_category",
        "_daughters",
        "_final",
        "_grammar",
        "_root",
        "_rule",
        "cost",
    )
    _grammar: Grammar
    _root: "Tree"

    def __init__(self, rule: Rule, category: Graph, cost: float) -> None:
        self._rule, self._category = rule, category
        self.cost = cost
        self._daughters: list[Tree | Word] = []
        self._bound: Graph | None = None
        self._final: Graph | None = None

    def _adopt(self, grammar: Grammar) -> "Tree":
        for node in self._nodes():
            node._grammar, node._root = grammar, self
        return self

    @property
    def label(self) -> str:
        """The name of the category, with its slash if it has one."""
        name = self._grammar._label(self._category, self._category.root)
        is_open = ("?" in name or "var" in name) and not isinstance(self._grammar, TdlGrammar)
        return self._grammar._label(self._graph(), self._graph().root) if is_open else name

    @property
    def children(self) -> "tuple[Tree | str, ...]":
        return tuple(each.text if isinstance(each, Word) else each for each in self._shown())

    @property
    def features(self) -> FeatureStructure:
        """The category with all its features."""
        graph = self._graph()
        if isinstance(self._grammar, CategorialGrammar):
            graph = visible_part(graph)
        elif isinstance(self._grammar, TdlGrammar):
            graph = without_marks(graph)
        return FeatureStructure(graph, self._grammar.types)

    @property
    def semantics(self) -> Any:
        """The value of SEM (or `sem`), or None. A lambda term is an `nltk.sem.Expression`.

        With a TDL grammar it is a `delphin.mrs.MRS`, which prints as SimpleMRS.
        """
        if isinstance(self._grammar, TdlGrammar):
            return self._grammar._read_mrs(self._category)
        if not self._grammar._has_features:
            return None
        features = FeatureStructure(self._graph(), self._grammar.types)
        return self._grammar._meaning(features.get("SEM", features.get("sem")))

    def subtrees(self) -> Iterator["Tree"]:
        """This tree and all below it, mothers before their daughters."""
        return (node for node in self._nodes() if node is self or not node._is_inline())

    def leaves(self) -> list[str]:
        return [word.text for word in self._words()]

    def brackets(self) -> str:
        """The tree without its features: `(S (NP ...) ...)`."""
        return self._bracketed(lambda node: node.label)

    def derivation(self) -> str:
        """The brackets with the name of each rule or entry, where it has one, for its label."""
        return self._bracketed(lambda node: node._rule.notes.name or node.label)

    def _bracketed(self, name: Callable[["Tree"], str]) -> str:
        pieces = []
        stack: list[Tree | Word | None] = [self]
        while stack:
            node = stack.pop()
            if isinstance(node, Tree):
                pieces.append(f" ({name(node).translate(_SQUARE_BRACKETS)}")
                stack += [None, *reversed(node._shown())]
            else:
                pieces.append(f" {node.text.translate(_BRACKET_ESCAPES)}" if node else ")")
        return "".join(pieces)[1:]

    @refuse_deep_nesting
    def to_nltk(self) -> Any:
        """The tree as an `nltk.Tree`, labelled as NLTK's own parsers would label it."""
        import nltk

        made: dict[Tree, Any] = {}
        for node in reversed(list(self.subtrees())):
            name = node.label
            if self._grammar._has_features and type(self._grammar) is Grammar:
                name = nltk_category(NltkWriter(node._graph()), node._graph().root, True)
            children = [made[each] if isinstance(each, Tree) else each for each in node.children]
            made[node] = nltk.Tree(name, children)
        return made[self]

    def __repr__(self) -> str:
        return self.brackets()

    def __str__(self) -> str:
        """The brackets; for a categorial derivation, its proof diagram."""
        if not isinstance(self._grammar, CategorialGrammar):
            return self.brackets()
        from unigram.display.derivation import proof_diagram

        return "\n".join(proof_diagram(self))

    def _walk(self) -> Iterator["Tree | Word"]:
        stack: list[Tree | Word] = [self]
        while stack:
            node = stack.pop()
            yield node
            if isinstance(node, Tree):
                stack += reversed(node._daughters)

    def _nodes(self) -> list["Tree"]:
        return [node for node in self._walk() if isinstance(node, Tree)]

    def _is_inline(self) -> bool:
        return bool(self._grammar._inline) and self.label in self._grammar._inline

    def _shown(self) -> list["Tree | Word"]:
        """The daughters, with those that the grammar marks `%inline` replaced by their own."""
        shown, stack = [], self._daughters[::-1]
        while stack:
            node = stack.pop()
            if isinstance(node, Tree) and node._is_inline():
                stack += reversed(node._daughters)
            else:
                shown.append(node)
        return shown

    def _words(self) -> list[Word]:
        return [node for node in self._walk() if isinstance(node, Word)]

    @refuse_deep_nesting
    def _graph(self) -> Graph:
        if not self._grammar._has_features:
            return self._category
        if self._final is None:
            nodes = self._root._nodes()
            bind_upwards(nodes, self._grammar)
            bind_downwards(nodes, self._grammar)
        assert self._final is not None
        return self._final
