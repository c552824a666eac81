"""One reading of a sentence. Its full features are worked out by applying its rules again."""

from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from itertools import takewhile
from typing import Any

from unigram.base.drawable import Drawable
from unigram.base.limiting import refuse_deep_nesting
from unigram.features.conversion import NltkWriter
from unigram.features.printing import label
from unigram.features.structure import FeatureStructure
from unigram.features.terms import Graph, sequence
from unigram.features.unification import Mismatch, Unifier, freeze
from unigram.grammar import Grammar, Rule, nltk_category, probabilistic_tree
from unigram.parsing.edges import Word
from unigram.parsing.probabilities import logarithm, product
from unigram.semantics import free_variables, rename_free_variables

_BRACKET_ESCAPES = str.maketrans({"(": "-LRB-", ")": "-RRB-", " ": "_"})
_SQUARE_BRACKETS = str.maketrans("()", "[]")
_SMALL, _KEPT = 20, 4096


class Tree(Drawable):
    """A category and its children, which are trees and words.

    Features are worked out when they are first asked for, from the whole tree: a node also has
    what its context demands of it.
    """

    __slots__ = ("_bound", "_final", "_root", "category", "cost", "daughters", "grammar", "rule")
    grammar: Grammar
    _root: "Tree"

    def __init__(self, rule: Rule, category: Graph, cost: float, is_final: bool = False) -> None:
        """`category` is as the forest has it. Unless it `is_final`, it may lack some features."""
        self.rule, self.category = rule, category
        self.cost = cost
        self.daughters: list[Tree | Word] = []
        self._bound: Graph | None = None
        self._final = category if is_final else None

    def adopt(self, grammar: Grammar) -> "Tree":
        """Make this the root of a finished tree of the grammar."""
        for node in self.nodes():
            node.grammar, node._root = grammar, self
        return self

    @property
    def label(self) -> str:
        """The name of the category, with its slash feature if it has one, as in `S/NP`."""
        name = self.grammar.label(self.category, self.category.root)
        if not self.grammar.is_open_label(name):
            return name
        return self.grammar.label(self.full_category(), self.full_category().root)

    @property
    def children(self) -> "tuple[Tree | str, ...]":
        """The daughters from left to right, each a tree or a word."""
        return tuple(
            each.text if isinstance(each, Word) else each for each in self.shown_daughters()
        )

    @property
    def features(self) -> FeatureStructure:
        """The category with all its features."""
        return FeatureStructure(self.grammar.visible(self.full_category()), self.grammar.types)

    @property
    def semantics(self) -> Any:
        """The value of SEM (or `sem`), or None. A lambda term is an `nltk.sem.Expression`.

        With a TDL grammar it is a `delphin.mrs.MRS`, which prints as SimpleMRS.
        """
        return self.grammar.meaning(self.category, self.full_category)

    @property
    def probability(self) -> float | None:
        """With a PCFG, the product of the probabilities of the tree's rules; otherwise None."""
        if self.rule.notes.probability is None:
            return None
        return float(product(node.rule for node in self.nodes()))

    @property
    def log_probability(self) -> float | None:
        """The logarithm of the probability to the base 2, which no long sentence rounds to 0."""
        if self.rule.notes.probability is None:
            return None
        return logarithm(product(node.rule for node in self.nodes()))

    def subtrees(self) -> Iterator["Tree"]:
        """This tree and all below it, mothers before their daughters."""
        return (node for node in self.nodes() if node is self or not node._is_inline())

    def leaves(self) -> list[str]:
        """The words, from left to right."""
        return [word.text for word in self.words()]

    def brackets(self) -> str:
        """The tree without its features: `(S (NP ...) ...)`."""
        return self._bracketed(lambda node: node.label)

    def derivation(self) -> str:
        """The tree in brackets, labelled with the names of its rules and entries, if any."""
        return self._bracketed(lambda node: node.rule.notes.name or node.label)

    def _bracketed(self, name: Callable[["Tree"], str]) -> str:
        pieces = []
        stack: list[Tree | Word | None] = [self]
        while stack:
            node = stack.pop()
            if isinstance(node, Tree):
                pieces.append(f" ({name(node).translate(_SQUARE_BRACKETS)}")
                stack += [None, *reversed(node.shown_daughters())]
            else:
                pieces.append(f" {node.text.translate(_BRACKET_ESCAPES)}" if node else ")")
        return "".join(pieces)[1:]

    @refuse_deep_nesting
    def to_nltk(self) -> Any:
        """The tree as an `nltk.Tree`, labelled as NLTK's own parsers would label it.

        With a PCFG it is an `nltk.ProbabilisticTree`.
        """
        import nltk

        made: dict[Tree, Any] = {}
        for node in reversed(list(self.subtrees())):
            name = node.label
            if self.grammar.has_features and self.grammar.has_nltk_categories:
                name = nltk_category(
                    NltkWriter(node.full_category()), node.full_category().root, True
                )
            children = [made[each] if isinstance(each, Tree) else each for each in node.children]
            if self.rule.notes.probability is None:
                made[node] = nltk.Tree(name, children)
            else:
                made[node] = probabilistic_tree(name, children, node.rule, node.cost)
        return made[self]

    def __repr__(self) -> str:
        return self.brackets()

    def __str__(self) -> str:
        """The brackets; for a categorial derivation, its proof diagram."""
        return "\n".join(self.grammar.diagram(self) or [self.brackets()])

    def nodes(self) -> list["Tree"]:
        """All nodes, mothers first, with those that `%inline` hides."""
        found, stack = [], [self]
        while stack:
            found.append(node := stack.pop())
            for daughter in reversed(node.daughters):
                if isinstance(daughter, Tree):
                    stack.append(daughter)
        return found

    def _is_inline(self) -> bool:
        return bool(self.grammar.inline_names) and self.label in self.grammar.inline_names

    def shown_daughters(self) -> list["Tree | Word"]:
        """The daughters, with those that the grammar marks `%inline` replaced by their own."""
        shown, stack = [], self.daughters[::-1]
        while stack:
            node = stack.pop()
            if isinstance(node, Tree) and node._is_inline():
                stack += reversed(node.daughters)
            else:
                shown.append(node)
        return shown

    def words(self) -> list[Word]:
        found: list[Word] = []
        stack = self.daughters[:]
        while stack:
            if isinstance(node := stack.pop(), Tree):
                stack += node.daughters
            else:
                found.append(node)
        return found[::-1]

    @refuse_deep_nesting
    def full_category(self) -> Graph:
        """The category with all that the whole tree gives it."""
        if not self.grammar.has_features:
            return self.category
        if self._final is None:
            nodes = self._root.nodes()
            bind_upwards(nodes, self.grammar)
            bind_downwards(nodes, self.grammar)
        assert self._final is not None
        return self._final


def part_of(graph: Graph, number: int) -> Graph:
    """One category of a rule's graph on its own. The mother is number 0."""
    return freeze(graph.parts[number], graph.bindings())


def apply_rule(rule: Rule, daughters: Sequence[Graph | None]) -> Graph:
    """The rule's graph, unified with the daughters that are not None. Raises Mismatch."""
    unifier = Unifier(rule.graph.bindings())
    parts = list(rule.parts)
    for number, daughter in enumerate(daughters, 1):
        if daughter is not None:
            parts[number] = unifier.unify(parts[number], unifier.add(daughter))
    return freeze(sequence(parts), unifier.bindings)


def _is_small(*graphs: Graph | None) -> bool:
    """Small categories come again in tree after tree, so what is done with them is remembered."""
    return sum([len(each.shared) for each in graphs if each]) <= _SMALL


def _bind(rule: Rule, daughters: tuple[Graph | None, ...]) -> tuple[Graph, Graph]:
    bound = apply_rule(rule, daughters)
    return bound, part_of(bound, 0)


def _pass_down(bound: Graph, context: Graph) -> list[Graph]:
    """The final mother of a bound rule in a context, and the context of each daughter."""
    unifier = Unifier(bound.bindings())
    mother, *daughters = bound.parts
    try:
        mother = unifier.unify(mother, unifier.add(context))
        final, bindings = freeze(mother, unifier.bindings), unifier.bindings
    except Mismatch:
        # A lambda term or a concatenation is opaque: it does not unify with its own result.
        final, bindings = part_of(bound, 0), bound.bindings()
    return [final, *(freeze(term, bindings) for term in daughters)]


_bind_again, _pass_down_again = lru_cache(_KEPT)(_bind), lru_cache(_KEPT)(_pass_down)
_free_in_rule = lru_cache(_KEPT)(lambda rule: tuple(free_variables(rule.graph)))


def bind_upwards(nodes: Sequence[Tree], grammar: Grammar) -> None:
    """Give each node its rule as bound by all below it. `nodes` has mothers before daughters."""
    mothers: dict[Tree | Word, Graph] = {}
    renames = grammar.renames_free_variables and any(_free_in_rule(node.rule) for node in nodes)
    for node in reversed(nodes):
        daughters = tuple([mothers.get(each) for each in node.daughters])
        bind = _bind_again if _is_small(node.rule.graph, *daughters) else _bind
        try:
            renamed = _apart(node.rule, daughters, grammar) if renames else daughters
            node._bound, mothers[node] = bind(node.rule, renamed)
        except Mismatch:
            # The rule compares two lambda terms, whose free variables must then keep their names.
            node._bound, mothers[node] = bind(node.rule, daughters)


def _apart(
    rule: Rule, daughters: Sequence[Graph | None], grammar: Grammar
) -> tuple[Graph | None, ...]:
    """The daughters, with other free variables than the rule's and than each other's."""
    found: list[Graph | None] = []
    taken = free_variables(rule.graph)
    for daughter in daughters:
        if daughter is not None and free_variables(daughter):
            for earlier in _tried_before(rule, grammar) if not found else ():
                daughter = rename_free_variables(daughter, free_variables(earlier.graph))
            daughter = rename_free_variables(daughter, taken)
            taken += free_variables(daughter)
        found.append(daughter)
    return tuple(found)


def _tried_before(rule: Rule, grammar: Grammar) -> list[Rule]:
    """The earlier rules with the same first daughter.

    NLTK renames a category's free variables once for each rule that it tries. Doing the same gives
    the meanings that a course's notes print.
    """

    def first(each: Rule) -> list[str]:
        return [label(each.graph, part).partition("/")[0] for part in each.parts[1:2]]

    earlier = takewhile(lambda each: each is not rule, grammar.rules)
    return [each for each in earlier if first(each) == first(rule)]


def bind_downwards(nodes: Sequence[Tree], grammar: Grammar) -> None:
    """Give each node its final category, with what its context demands."""
    contexts: dict[Tree | Word, Graph] = {nodes[0]: grammar.start_graph}
    for node in nodes:
        bound, context = node._bound, contexts[node]
        assert bound is not None
        pass_down = _pass_down_again if _is_small(bound, context) else _pass_down
        node._final, *below = pass_down(bound, context)
        contexts.update(zip(node.daughters, below, strict=False))
