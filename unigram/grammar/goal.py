"""What generation asks of a formalism: a meaning as a bag of predications, and what can say them.

`Formalism.goal` makes a `Goal` of a meaning, and the package `generation` fills a chart with its
pieces. The chart knows how much of the bag each edge covers, but not what a predication is.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Protocol, TypeAlias

from unigram.features.terms import Graph

if TYPE_CHECKING:
    from unigram.grammar.model import Rule

Words: TypeAlias = tuple[str, ...]


class Bag:
    """Predications, each with its name and how often it occurs.

    A part of the bag is a cover: an integer with one counter for each predication. So two covers
    are joined by one addition, and one AND tells whether a counter has run over.

    >>> bag = Bag(["owl", "see"], [2, 1])
    >>> owl, see = bag.one(0), bag.one(1)
    >>> bag.holds(owl + owl), bag.holds(see + see), bag.missing(owl + see)
    (True, False, ['owl'])
    """

    def __init__(self, names: Sequence[str], counts: Sequence[int]) -> None:
        self.names, self._counts = names, counts
        self._width = max(counts, default=0).bit_length() + 1
        ones = [self.one(number) for number in range(len(names))]
        self.full = sum(one * count for one, count in zip(ones, counts, strict=True))
        self.carries = sum(ones) << self._width - 1
        self.slack = self.carries - sum(ones) - self.full

    def one(self, number: int) -> int:
        """The cover that has one predication once."""
        return 1 << self._width * number

    def holds(self, cover: int) -> bool:
        """Whether the sum of two covers is a cover again."""
        return not (cover + self.slack) & self.carries

    def count(self, cover: int, number: int) -> int:
        return cover >> self._width * number & (1 << self._width) - 1

    def missing(self, cover: int) -> list[str]:
        """The names of the predications that a cover leaves out, as often as it does."""
        left = self.full - cover
        return [name for n, name in enumerate(self.names) for _ in range(self.count(left, n))]


@dataclass(eq=False, frozen=True, slots=True)
class GoalPiece:
    """A rule or an entry, bound to the predications that it says itself."""

    rule: "Rule"
    cover: int = 0
    words: Words = ()
    """The spelling of an entry, whose rule has no daughters."""
    respell: Callable[[Words], Iterable[Words]] | None = None
    """For a lexical rule with an affix, the forms that it makes of its daughter's."""
    is_lexical: bool = False
    """Whether it is a lexical rule, which a word may need although it adds nothing."""
    is_reversed: bool = False
    """Whether its two daughters are spoken in the opposite order. The first should select."""
    is_exact: bool = True
    """If not, the rule may let too much through, as a whole `Goal` may."""


class Goal(Protocol):
    """A meaning, made ready for generation with one grammar."""

    bag: Bag
    pieces: list[GoalPiece]
    notes: list[str]
    """Remarks for the user on how the meaning was taken."""
    is_exact: bool
    """If not, the chart may let too much through, so each sentence is parsed for `is_met_by`."""

    def are_linked(self, first: int, second: int) -> bool:
        """Whether two covers have to do with each other. Others are joined only later."""

    def debts(self, category: Graph) -> int:
        """How many links within a phrase are still to be made by later rules."""

    def narrow(self, category: Graph, cover: int) -> Graph | str:
        """A phrase's category as the chart is to keep it, or why no sentence can use the phrase."""

    def objection(self, category: Graph, cover: int) -> str | None:
        """Why a phrase does not have the whole meaning; None if it has."""

    def is_met_by(self, category: Graph) -> bool:
        """Whether the root of a parsed tree, with all its features, has the meaning."""

    def unsaid(self) -> list[str]:
        """For each predication that no piece has, the reason. Then no chart is needed."""

    def fallback(self) -> "Goal | None":
        """A more lenient goal, whose sentences will do if this one has none."""

    def variants(self) -> Iterable[tuple[str, "Goal"]]:
        """Goals that each lack one detail, after its name. They show what is to blame."""
