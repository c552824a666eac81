"""The nodes of the chart, which are also those of the packed forest."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import Generic, TypeAlias, TypeVar

from mypy_extensions import mypyc_attr

from unigram.features.printing import label
from unigram.features.terms import Bindings, Graph, Term
from unigram.grammar import Analysis, Rule

Name: TypeAlias = str | tuple[str] | None
"""What categories are indexed by: a name, a word in a tuple, or None if it could be any."""
_Value = TypeVar("_Value")


@mypyc_attr(serializable=True)
class Word:
    """A leaf: a token, or one of the words of a contraction."""

    __slots__ = ("analysis", "cost", "end", "repair_cost", "start", "text", "token", "written")

    def __init__(
        self,
        token: int,
        text: str,
        start: int,
        end: int,
        analysis: Analysis | None = None,
        cost: float = 0.0,
        repair_cost: float | None = None,
        written: Analysis | None = None,
    ) -> None:
        self.token, self.text, self.start, self.end = token, text, start, end
        self.analysis, self.cost = analysis, cost
        self.repair_cost = repair_cost
        """If this is not the word that was written, the part of the cost that is the repair's."""
        self.written = written
        """The reading of the written word from which that repair is the smallest."""

    def moved(self, token: int, start: int) -> "Word":
        """This word of a first token, as that of the token which begins at `start`."""
        return Word(
            token, self.text, self.start + start, self.end + start,
            self.analysis, self.cost, self.repair_cost, self.written,
        )  # fmt: skip

    @property
    def spelling(self) -> str:
        """The word as a grammar would spell it, which may lack the capital of a first word."""
        return self.analysis.form if self.analysis else self.text


@mypyc_attr(serializable=True)
class Category:
    """The label of a passive edge. A parser has one object for each distinct category."""

    __slots__ = ("_written", "bindings", "graph", "mask", "name", "term")

    def __init__(self, graph: Graph, name: Name, mask: int) -> None:
        self.graph, self.name, self.mask = graph, name, mask
        self.term, self.bindings = graph.apart()
        self._written = ""

    def written(self) -> str:
        """The name as a tree shows it, with its slash."""
        if not self._written:
            self._written = label(self.graph, self.graph.root)
        return self._written


@mypyc_attr(serializable=True)
class Pattern:
    """A daughter as the indexes see it. A parser has one object for each name and mask."""

    __slots__ = ("mask", "name")

    def __init__(self, name: Name, mask: int) -> None:
        self.name, self.mask = name, mask


@mypyc_attr(serializable=True)
class DottedRule:
    """The label of an active edge: a rule's mother and the daughters after the dot.

    `wanted` is the daughter right after the dot, and `following` the one after that.
    """

    __slots__ = (
        "bindings", "closing", "following", "mother_bit", "next", "opening", "parts", "repairs",
        "rule", "wanted",
    )  # fmt: skip

    def __init__(
        self,
        rule: Rule,
        parts: tuple[Term, ...],
        bindings: Bindings,
        wanted: Pattern,
        following: Pattern | None,
    ) -> None:
        self.rule, self.parts, self.bindings = rule, parts, bindings
        self.wanted, self.following = wanted, following
        self.mother_bit = -1
        """The mother's name, as a bit for the filter on neighbours."""
        self.repairs = int(rule.notes.error is not None)
        self.opening = self.closing = 0
        """The numbers of the supertags for the rule's beginning and for its end."""
        self.next: dict[Category, Category | DottedRule | None] = {}


Derivation: TypeAlias = "tuple[Rule | None, Edge | None, Edge | Word | None]"
"""A rule, the edge over its daughters but the last, and the last. A bare token has no rule."""
Phrase: TypeAlias = "tuple[int, Category, Edge]"
"""Where a passive edge begins, its label, and the edge."""


class CategoryIndex(Generic[_Value]):
    """Something for each category, found by name and by the quick check once all is filed."""

    def __init__(self) -> None:
        self._by_name: dict[Name, dict[Category, _Value]] = defaultdict(dict)
        self._matching: dict[Pattern, list[tuple[Category, _Value]]] = {}

    def setdefault(self, category: Category, value: _Value) -> _Value:
        return self._by_name[category.name].setdefault(category, value)

    def matching(self, pattern: Pattern) -> list[tuple[Category, _Value]]:
        if pattern not in self._matching:
            name, mask = pattern.name, pattern.mask
            names = list(self._by_name) if name is None else [name, None]
            pool = (item for key in names for item in self._by_name.get(key, {}).items())
            self._matching[pattern] = [item for item in pool if not item[0].mask & mask]
        return self._matching[pattern]


@mypyc_attr(serializable=True)
class Edge:
    """All derivations of one label over one span, packed together.

    The edge is passive if its label is a `Category`, and active if it is a `DottedRule`. An empty
    edge has no `end`, and stands at every position at once.
    """

    __slots__ = ("derivations", "end", "is_open", "label", "repairs", "source")

    def __init__(
        self,
        label: Category | DottedRule,
        end: int | None,
        derivation: Derivation,
        repairs: int = 0,
        source: "Edge | None" = None,
    ) -> None:
        self.label, self.end, self.derivations = label, end, [derivation]
        self.repairs = repairs
        """The fewest repairs in any derivation."""
        self.source = source
        """The edge over the same span from which this one was first made."""
        self.is_open = True
        """Whether it is still on the agenda."""

    def daughters(self) -> list["Edge"]:
        return [part for each in self.derivations for part in each[1:] if isinstance(part, Edge)]


class Starter:
    """A dotted rule that has read no word yet, with the edge over its empty daughters if any."""

    __slots__ = ("dotted", "opening", "prefix")

    def __init__(self, dotted: DottedRule, prefix: Edge | None = None) -> None:
        self.dotted, self.prefix, self.opening = dotted, prefix, dotted.opening


def postorder(
    roots: Sequence[Edge], derivations: Callable[[Edge], list[Derivation]] | None = None
) -> tuple[list[Edge], bool]:
    """The edges under the roots, daughters first, and whether they form a cycle.

    `derivations` may give an edge others than its own.
    """
    order: list[Edge] = []
    is_done: dict[Edge, bool] = {}
    is_cyclic = False
    path: list[Edge] = []
    # Under each edge's daughters lies None, which says that they are all done.
    stack: list[Edge | None] = [*reversed(roots)]
    while stack:
        edge = stack.pop()
        if edge is None:
            order.append(done := path.pop())
            is_done[done] = True
        elif (seen := is_done.get(edge)) is not None:
            is_cyclic = is_cyclic or not seen
        else:
            is_done[edge] = False
            path.append(edge)
            stack.append(None)
            own = edge.derivations if derivations is None else derivations(edge)
            for n in range(len(own) - 1, -1, -1):
                _, prefix, last = own[n]
                if isinstance(last, Edge):
                    stack.append(last)
                if prefix is not None:
                    stack.append(prefix)
    return order, is_cyclic
