"""The result of parsing one sentence: a packed forest, in which every path is one finite tree."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from decimal import Decimal
from functools import cached_property
from itertools import islice
from typing import Literal, TypeAlias

from unigram.base.drawable import Drawable
from unigram.base.limiting import without_cycle_collection
from unigram.grammar import Grammar, Rule
from unigram.parsing.duplicates import DuplicateDerivations
from unigram.parsing.edges import Derivation, Edge, postorder
from unigram.parsing.lattice import Lattice
from unigram.parsing.probabilities import (
    Unfolded,
    inside_probability,
    logarithm,
    original_derivations,
    unfold_cycles,
)
from unigram.parsing.ranking import Ranking
from unigram.parsing.tree import Tree
from unigram.parsing.weights import weighted_cost

Status: TypeAlias = Literal["parsed", "no-parse", "unknown-word", "limit"]


class Unpacking(ABC):
    """The trees of a sentence that has some, where each must be tested before it counts."""

    @abstractmethod
    def trees(self, notes: list[str]) -> Iterator[Tree]:
        """The best first. If a limit cuts them short, `notes` is told."""

    @abstractmethod
    def all_roots(self) -> tuple[list[Edge], str | None]:
        """The roots of a forest of all trees; or of some, and why the others are out of reach."""


class PackedForest(Drawable):
    """All trees of a sentence, packed. `edges` has those under the `roots`, daughters first."""

    def __init__(
        self,
        grammar: Grammar,
        lattice: Lattice,
        roots: Sequence[Edge] | Unpacking,
        duplicates: DuplicateDerivations,
        limit: str | None = None,
    ) -> None:
        self.grammar, self.lattice, self._duplicates = grammar, lattice, duplicates
        self.text = lattice.text
        self.tokens = [token.text for token in lattice.tokens]
        self.unknown_words = [self.tokens[number] for number in lattice.unknown]
        self.notes = [limit] if limit else []
        self._unpacking = roots if isinstance(roots, Unpacking) else None
        self._packed = None if isinstance(roots, Unpacking) else self._pack(roots)
        self._is_complete, self._has_trees = True, bool(roots)
        self.status: Status = "parsed" if roots else "no-parse"
        if limit:
            self.status = "limit"
        elif not roots and lattice.unknown and not lattice.is_connected():
            self.status = "unknown-word"

    def _pack(self, roots: Sequence[Edge]) -> tuple[Sequence[Edge], list[Edge]]:
        grammar, (edges, cycle) = self.grammar, order_edges(roots)
        # Only features can make two different rules give the same tree.
        merged = map(self._duplicates.merge, [edge for edge in edges if len(edge.derivations) > 1])
        if grammar.has_features and not grammar.has_goals and sum(merged):
            edges, _ = order_edges(roots)
        if cycle:
            self.notes.append(f"a cycle was cut at {cycle.cite()}: it gives endlessly many trees")
        return roots, edges

    def _unpacked(self) -> tuple[Sequence[Edge], list[Edge]]:
        if self._packed is None:
            assert self._unpacking is not None
            roots, reason = self._unpacking.all_roots()
            self._packed, self._is_complete = (roots, postorder(roots)[0]), reason is None
            self.notes += [f"the count is a lower bound: {reason}"] if reason else []
        return self._packed

    def __getstate__(self) -> dict[str, object]:
        """An unpacking holds on to its parser's memo, so what it can find is sent in its place."""
        self._unpacked()
        return vars(self) | {"_unpacking": None}

    @property
    def roots(self) -> Sequence[Edge]:
        return self._unpacked()[0]

    @property
    def edges(self) -> list[Edge]:
        return self._unpacked()[1]

    def count(self) -> int:
        """The number of trees. It is a lower bound unless `count_is_exact`."""
        counts = count_trees(self.edges)
        return sum(counts[root] for root in self.roots)

    @property
    def count_is_exact(self) -> bool:
        """False if a TDL grammar gives the sentence more trees than the limits let it test."""
        self._unpacked()
        return self._is_complete

    @property
    def probability(self) -> float | None:
        """With a PCFG, the inside probability: the sum over all trees. Otherwise None.

        It includes the endlessly many trees that go round a cycle of rules. A sentence that was
        stopped at a limit has None.
        """
        return None if self._inside is None else float(self._inside)

    @property
    def log_probability(self) -> float | None:
        """The logarithm of the probability to the base 2, which no long sentence rounds to 0."""
        return None if self._inside is None else logarithm(self._inside)

    @cached_property
    def _inside(self) -> Decimal | None:
        if not self.grammar.is_probabilistic or self.status == "limit":
            return None
        return inside_probability(self.roots, *postorder(self.roots, original_derivations))

    def __iter__(self) -> Iterator[Tree]:
        lazy = self._unpacking
        trees = lazy.trees(self.notes) if lazy else self._ranking.trees(self.roots)
        return (tree.adopt(self.grammar) for tree in trees)

    def __getitem__(self, rank: int) -> Tree:
        """The tree of this rank; `forest[0]` is the best."""
        for tree in islice(self, rank, None) if rank >= 0 else ():
            return tree
        raise IndexError(f"there is no tree {rank}: the sentence has {self.count()}")

    def __bool__(self) -> bool:
        return self._has_trees

    def __repr__(self) -> str:
        count = self.count()
        readings = f"{Decimal(count)} reading{'s' * (count != 1)}" if count else self.status
        readings = readings if self.count_is_exact else f"at least {readings}"
        return f"<Forest for {self.text!r}: {'; '.join([readings, *self.notes])}>"

    @cached_property
    @without_cycle_collection
    def _ranking(self) -> Ranking:
        return Ranking(self.edges, weighted_cost(self.grammar, self.lattice))


def count_trees(order: Sequence[Edge]) -> dict[Edge, int]:
    """How many trees each edge has. `order` has daughters first. No tree is built for this."""
    counts: dict[Edge, int] = {}
    for edge in order:
        total = 0
        for _, prefix, last in edge.derivations:
            trees = counts[last] if type(last) is Edge else 1
            total += trees * counts[prefix] if prefix else trees
        counts[edge] = total
    return counts


def order_edges(roots: Sequence[Edge]) -> tuple[list[Edge], Rule | None]:
    """The edges under the roots, daughters first, and a rule at which a cycle was cut, if any."""
    order, is_cyclic = postorder(roots)
    if is_cyclic:
        rules = (rule for edge in order for rule, _, _ in edge.derivations if rule)
        if next(rules).notes.probability is None:
            _cut_cycles(order)
            order = postorder(roots)[0]
        else:
            order = unfold_cycles(order)
    marked = [edge.derivations for edge in order if type(edge.derivations) is not list]
    return order, next((each.rule for each in marked if isinstance(each, _Cut | Unfolded)), None)


class _Cut(list[Derivation]):
    """What a cut leaves of some derivations. Empty edges outlive a sentence, so the mark must."""

    rule: Rule | None


def _cut_cycles(edges: list[Edge]) -> None:
    """Within each cycle, keep the derivations from edges that are nearer to the words."""
    import networkx

    graph: networkx.DiGraph[Edge] = networkx.DiGraph()
    graph.add_edges_from((edge, daughter) for edge in edges for daughter in edge.daughters())
    component = {
        e: n for n, each in enumerate(networkx.strongly_connected_components(graph)) for e in each
    }
    members: dict[int, list[Edge]] = {}
    for edge in edges:
        members.setdefault(component.get(edge, -1), []).append(edge)
    for cycle in members.values():
        waiting = dict.fromkeys(cycle)
        while waiting:
            grounded = {
                edge: kept
                for edge in waiting
                if (kept := [d for d in edge.derivations if not any(p in waiting for p in d[1:])])
            }
            for edge, kept in grounded.items():
                if len(kept) < len(edge.derivations):
                    cut = _Cut(kept)
                    cut.rule = next(d[0] for d in edge.derivations if d not in kept)
                    edge.derivations = cut
                del waiting[edge]
