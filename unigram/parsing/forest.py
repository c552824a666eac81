"""The result of parsing one sentence: all its readings, packed."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import islice
from typing import TYPE_CHECKING, Literal, TypeAlias

from unigram.drawable import Drawable
from unigram.grammar.model import Grammar
from unigram.parsing.edges import Edge
from unigram.parsing.lattice import Lattice
from unigram.parsing.packing import order_edges
from unigram.parsing.ranking import Ranking
from unigram.parsing.tree import Tree
from unigram.parsing.twins import Twins
from unigram.parsing.weights import weighted_cost

if TYPE_CHECKING:
    from unigram.workbench.diagnosis import Diagnosis

Status: TypeAlias = Literal["parsed", "no-parse", "unknown-word", "limit"]


class Forest(Drawable):
    """The readings of a sentence. Iterating gives its trees, best first, one at a time.

    `notes` says in words what else there is to know: an unknown word, a limit, a cycle.
    """

    def __init__(
        self,
        grammar: Grammar,
        lattice: Lattice,
        roots: Sequence[Edge],
        twins: Twins,
        limit: str | None = None,
    ) -> None:
        self._grammar, self._lattice, self._roots = grammar, lattice, roots
        self.text = lattice.text
        self.tokens = [token.text for token in lattice.tokens]
        self.unknown_words = [self.tokens[number] for number in lattice.unknown]
        self.notes = [limit] if limit else []
        self._order, cycle = order_edges(roots)
        if sum(twins.merge(edge) for edge in self._order if len(edge.derivations) > 1):
            self._order, _ = order_edges(roots)
        if cycle:
            self.notes.append(f"a cycle was cut at {cycle.cite()}: it gives endlessly many trees")
        self.status: Status = "parsed" if roots else "no-parse"
        if limit:
            self.status = "limit"
        elif not roots and lattice.unknown and not lattice.is_connected():
            self.status = "unknown-word"

    def count(self) -> int:
        """The exact number of trees, without making any."""
        counts: dict[Edge, int] = {}
        for edge in self._order:
            total = 0
            for _, prefix, last in edge.derivations:
                trees = counts[last] if type(last) is Edge else 1
                total += trees * counts[prefix] if prefix else trees
            counts[edge] = total
        return sum(counts[root] for root in self._roots)

    def explain(
        self, *, span: str | tuple[int, int] | None = None, category: str | None = None
    ) -> "Diagnosis":
        """Why there is no parse, or how the readings differ. The options are those of `why`."""
        from unigram.workbench.diagnosis import explain

        return explain(self, span, category)

    def __iter__(self) -> Iterator[Tree]:
        return (tree._adopt(self._grammar) for tree in self._ranking.trees(self._roots))

    def __getitem__(self, rank: int) -> Tree:
        """The tree of this rank; `forest[0]` is the best."""
        for tree in islice(self, rank, None) if rank >= 0 else ():
            return tree
        raise IndexError(f"there is no tree {rank}: the sentence has {self.count()}")

    def __bool__(self) -> bool:
        return bool(self._roots)

    def __repr__(self) -> str:
        count = self.count()
        readings = f"{count} reading{'s' * (count != 1)}" if count else self.status
        return f"<Forest for {self.text!r}: {'; '.join([readings, *self.notes])}>"

    @cached_property
    def _ranking(self) -> Ranking:
        return Ranking(self._order, weighted_cost(self._grammar, self._lattice))
