"""The chart over a bag of predications (Kay 1996; Carroll and Oepen 2005).

An edge covers a part of the bag where the parser's covers a span, and the fundamental rule joins
an active and a passive edge if the bag holds both covers at once. The steps themselves are the
parser's (`Tables.advance`). Edges with the same label and cover are packed.

No string bounds this chart. What keeps it small is the goal, which turns down every phrase that
cannot be part of a sentence with its meaning (`Goal.narrow`). That leaves the detours: words and
unary rules that add no predication, such as gaps, and joins that share no variable or leave one to
be shared later. The agenda takes edges with fewer detours first, so a search that must be cut has
found the plain sentences.
"""

from collections import defaultdict, deque
from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

from unigram.base.limiting import check_time, current_limits, past_limit
from unigram.features.terms import Graph
from unigram.grammar import Goal, GoalPiece, Words
from unigram.parsing import Category, DottedRule, Name, Pattern, Tables, part_of

MAX_REPEATS = 3
"""How often one word or unary rule may make a new category without adding a predication."""
_STEPS_PER_UNIFICATION = 250

Derivation: TypeAlias = "tuple[BagEdge, BagEdge]"
"""An active edge, and the passive edge over which its dot has moved."""


class BagEdge:
    """All derivations of one label with one cover.

    An entry's edge has `spellings`. A rule that has no daughter yet has no derivation either.
    """

    __slots__ = (
        "cover",
        "derivations",
        "detours",
        "idle",
        "is_open",
        "label",
        "piece",
        "spellings",
    )

    def __init__(self, label: Category | DottedRule, cover: int, piece: GoalPiece | None) -> None:
        self.label, self.cover, self.piece = label, cover, piece
        self.derivations: list[Derivation] = []
        self.spellings: list[Words] = []
        self.detours, self.is_open = 0, True
        self.idle: tuple[str, ...] = ()
        """The words and unary rules that have been used since a predication was last added."""

    def example(self) -> Words:
        """The words of the first derivation, which is never part of a cycle."""
        if self.spellings or not self.derivations:
            return self.spellings[0] if self.spellings else ()
        return spoken(*self.derivations[0])


def spoken(active: BagEdge, passive: BagEdge) -> Words:
    """An example of the words that two edges make."""
    piece, before, last = active.piece, active.example(), passive.example()
    assert piece is not None
    if piece.respell:
        return next(iter(piece.respell(last)), last)
    return last + before if piece.is_reversed else before + last


class Refusal(NamedTuple):
    """Two edges that unify, and why the goal turned down the phrase that they make."""

    active: BagEdge
    passive: BagEdge
    reason: str


class BagChart:
    """All phrases that the goal's pieces make. `roots` are the sentences with its meaning."""

    def __init__(self, tables: Tables, goal: Goal, max_steps: int) -> None:
        self.tables, self.goal, self._max_steps = tables, goal, max_steps
        self.roots: list[BagEdge] = []
        self.passive: dict[Name, list[BagEdge]] = defaultdict(list)
        self.active: dict[Name, list[BagEdge]] = defaultdict(list)
        self.refusals: dict[int, Refusal] = {}
        """The first for each cover."""
        self.repeated: str | None = None
        """A word or rule at which `MAX_REPEATS` cut the search."""
        self.is_complete = True
        """False if `max_steps` ran out after the first sentences had been found."""
        self._edges: dict[tuple[Category | DottedRule, int], BagEdge] = {}
        self._narrowed: dict[tuple[Category, int], Category | str] = {}
        self._agenda: dict[int, deque[BagEdge]] = defaultdict(deque)
        self._dormant: dict[Pattern, list[BagEdge]] = defaultdict(list)
        """Rules that are not begun until there is a phrase that might be their second daughter."""
        self._size = 0

    def fill(self) -> "BagChart":
        for piece in self.goal.pieces:
            check_time()
            self._enter(piece)
        self._work_off()
        if not self.roots:
            # The reasons for a failure are among the edges that could never be finished.
            self._agenda[0] += [edge for edges in self._dormant.values() for edge in edges]
            self._dormant.clear()
            self._work_off()
        return self

    def _work_off(self) -> None:
        needed = 0
        while self._agenda:
            check_time()
            detours = min(self._agenda)
            if not self._agenda[detours]:
                del self._agenda[detours]
                continue
            needed = needed if self.roots else max(needed, detours)
            if detours > needed and self._size * _STEPS_PER_UNIFICATION > self._max_steps:
                self.is_complete = False
                return
            edge = self._agenda[detours].popleft()
            if edge.is_open:
                edge.is_open = False
                self._close(edge)

    def _close(self, edge: BagEdge) -> None:
        label = edge.label
        if isinstance(label, DottedRule):
            self.active[label.wanted.name].append(edge)
            for passive in self._fitting(label, edge.cover):
                self._combine(edge, passive)
            return
        self.passive[label.name].append(edge)
        for wanted in list(self._dormant):
            has_name = wanted.name == label.name or None in (wanted.name, label.name)
            if has_name and not wanted.mask & label.mask:
                self._agenda[0] += self._dormant.pop(wanted)
        for active in self._wanting(label, edge.cover):
            self._combine(active, edge)
        if not self.goal.objection(label.graph, edge.cover) and self.tables.is_start(label):
            self.roots.append(edge)

    def _enter(self, piece: GoalPiece) -> None:
        rule = piece.rule
        if len(rule.parts) == 1:
            category = self._narrow(self.tables.category(part_of(rule.graph, 0)), piece.cover)
            if isinstance(category, Category):
                self._spell(category, piece.cover, piece.words)
            return
        dotted = self.tables.dotted_rule(rule, rule.graph)
        edge = BagEdge(dotted, piece.cover, piece)
        (self._dormant[dotted.following] if dotted.following else self._agenda[0]).append(edge)
        words = [part for part in rule.parts[1:] if isinstance(part, str)]
        if len(rule.parts) == 2 and not words and not piece.cover:
            edge.idle, edge.detours = (rule.cite(),), not piece.is_lexical
        for word in words:
            self._spell(self.tables.category(Graph(word)), 0, (word,))

    def _spell(self, category: Category, cover: int, words: Words) -> None:
        edge = self._edges.get((category, cover))
        if edge is None:
            edge = self._edges[category, cover] = BagEdge(category, cover, None)
            if words and not cover:
                # A word that is written in a rule is as necessary as that rule.
                edge.idle, edge.detours = (f'"{" ".join(words)}"',), type(category.term) is not str
            self._agenda[edge.detours].append(edge)
        if words not in edge.spellings:
            edge.spellings.append(words)

    def _wanting(self, category: Category, cover: int) -> Iterator[BagEdge]:
        """The active edges that pass the quick check, and leave room for the cover."""
        mask, room, carries = category.mask, cover + self.goal.bag.slack, self.goal.bag.carries
        for edges in named(self.active, category.name):
            for edge in edges:
                if not (edge.cover + room) & carries and not edge.label.wanted.mask & mask:  # type: ignore[union-attr]
                    yield edge

    def _fitting(self, dotted: DottedRule, cover: int) -> Iterator[BagEdge]:
        name, mask, bag = dotted.wanted.name, dotted.wanted.mask, self.goal.bag
        room, carries = cover + bag.slack, bag.carries
        for edges in named(self.passive, name):
            for edge in edges:
                if not (edge.cover + room) & carries and not edge.label.mask & mask:  # type: ignore[union-attr]
                    yield edge

    def _combine(self, active: BagEdge, passive: BagEdge) -> None:
        """The fundamental rule."""
        assert isinstance(active.label, DottedRule)
        assert isinstance(passive.label, Category)
        label, cover = (
            self.tables.advance(active.label, passive.label),
            active.cover + passive.cover,
        )
        self._size += 1
        if self._size + self.tables.size > (most := current_limits().max_edges):
            raise past_limit("max_edges", f"the chart takes the room of more than {most:,} edges")
        if label is None:
            return
        adds_meaning = bool(active.cover and passive.cover)
        detours = active.detours + passive.detours
        detours += adds_meaning and not self.goal.are_linked(active.cover, passive.cover)
        if isinstance(label, Category):
            narrowed = self._narrow(label, cover)
            if isinstance(narrowed, str):
                self.refusals.setdefault(cover, Refusal(active, passive, narrowed))
                return
            label = narrowed
            detours += adds_meaning and self.goal.debts(label.graph)
        edge = self._edges.get((label, cover))
        if edge is None:
            idle = () if adds_meaning else passive.idle + active.idle
            if repeated := next((each for each in idle if idle.count(each) > MAX_REPEATS), None):
                self.repeated = repeated
                return
            edge = self._edges[label, cover] = BagEdge(label, cover, active.piece)
            edge.idle, edge.detours = idle, detours + 1
        if detours < edge.detours:
            edge.detours = detours
            self._agenda[detours].append(edge)
        edge.derivations.append((active, passive))

    def _narrow(self, category: Category, cover: int) -> Category | str:
        if (category, cover) not in self._narrowed:
            graph = self.goal.narrow(category.graph, cover)
            narrowed = graph if isinstance(graph, str) else self.tables.category(graph)
            self._narrowed[category, cover] = narrowed
        return self._narrowed[category, cover]


def named(index: dict[Name, list[BagEdge]], name: Name) -> list[list[BagEdge]]:
    """The edges under a name, and those that could have any."""
    return list(index.values()) if name is None else [index[name], index[None]]
