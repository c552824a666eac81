"""Two cheap tests that spare the chart most unifications. Neither rejects a pair that fits.

The quick check (Kiefer et al. 1999) rejects a pair of categories with one AND. Each value seen at a
path owns two bits: one says "I have it", the other "I exclude it". A new value excludes the older
ones that it clashes with, so no mask ever needs to be worked out again. Patterns and categories use
the two bits the other way round.

The filter on neighbours works from the top down. A category is of no use where the word before it
can never precede it, or where nothing that begins after it can follow it (compare Moore 2000 on
left-corner filtering). Its sets of names are bit masks, and features play no part.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from typing import Any

from unigram.features.terms import SHAPE, SLASH, SORT, VALUES, Graph, Path, Ref, Shape, Term
from unigram.features.types import ANY, Sort, unify_sorts
from unigram.parsing.edges import Name

SHALLOW, DEEP = 4, 6
_VALUES_PER_PATH = 64
_MAX_BITS = 8192
_ROOM_FOR_CHOSEN_PATHS = 4
PATTERN, CATEGORY = 0, 1
EVERYTHING = -1
SPANNING = 1
"""In a grammar whose categories have no names, the bit of the rules for whole sentences."""
Skeleton = tuple[Name, ...]
"""The names of a rule's mother and daughters."""
_Node = tuple[Any, ...]
"""A `Node`. Under that type, compiled code would take the tuple apart and build it again."""


class _Probe:
    """One path: the masks of the values seen there, and the paths that go on from it."""

    __slots__ = ("below", "bits", "depth", "masks", "plans")

    def __init__(self, depth: int) -> None:
        self.depth = depth
        self.bits: dict[Sort, int] = {}
        self.masks: list[dict[object, int]] = [{ANY: 0}, {ANY: 0}]
        self.below: dict[str, _Probe] = {}
        self.plans: dict[Shape, list[tuple[int, _Probe]]] = {}

    def step(self, feature: str) -> "_Probe":
        return self.below.get(feature) or self.below.setdefault(feature, _Probe(self.depth + 1))


class QuickCheck:
    """A pattern and a category whose masks have a bit in common do not unify.

    It looks at all paths down to the `depth`, or else only along the given `paths`.
    """

    def __init__(self, depth: int, paths: Collection[Path] = ()) -> None:
        self._depth, self._has_paths = depth, bool(paths)
        self._room = _ROOM_FOR_CHOSEN_PATHS if paths else 1
        self._root = _Probe(0)
        self._used_bits = 0
        for path in paths:
            probe = self._root
            for feature in path:
                probe = probe.step(feature)

    def mask(self, graph: Graph, term: Term, side: int, is_inner: bool = False) -> int:
        """With `is_inner`, the outermost type is left out."""
        value: Any = graph.value(term)
        if not isinstance(value, tuple):
            return 0
        node: _Node = (ANY, *value[1:]) if is_inner else value
        return self._node_mask(node, self._root, graph.shared, side)

    def _node_mask(self, node: _Node, probe: _Probe, shared: tuple[Term, ...], side: int) -> int:
        masks = probe.masks[side]
        mask = masks.get(node[SORT])
        if mask is None:
            mask = self._learn(probe, node[SORT], side)
        plan = probe.plans.get(node[SHAPE])
        values: tuple[Any, ...] = node[VALUES]
        for position, below in self._plan(probe, node[SHAPE]) if plan is None else plan:
            value = False if position < 0 else values[position]
            if type(value) is Ref:
                value = shared[value.number]
            if type(value) is tuple:
                mask |= self._node_mask(value, below, shared, side)
            elif value is not ANY:
                known = below.masks[side].get(value)
                mask |= self._learn(below, value, side) if known is None else known
        return mask

    def _plan(self, probe: _Probe, shape: Shape) -> list[tuple[int, _Probe]]:
        """Which values of such a node are looked at. A missing slash, which is False, is at -1."""
        index = shape.index
        if self._has_paths:
            plan = [(index[name], below) for name, below in probe.below.items() if name in index]
        elif probe.depth == self._depth or not index:
            plan = []
        else:
            plan = [(position, probe.step(name)) for name, position in index.items()]
            plan += [] if SLASH in index else [(-1, probe.step(SLASH))]
        probe.plans[shape] = plan
        return plan

    def _learn(self, probe: _Probe, sort: Sort, side: int) -> int:
        if (
            len(probe.bits) >= _VALUES_PER_PATH * self._room
            or self._used_bits >= _MAX_BITS * self._room
        ):
            return 0
        own = 1 << self._used_bits
        self._used_bits += 2
        excluded = sum(bit for other, bit in probe.bits.items() if unify_sorts(sort, other) is None)
        probe.bits[sort] = own
        probe.masks[PATTERN][sort] = own | excluded << 1
        probe.masks[CATEGORY][sort] = own << 1 | excluded
        return probe.masks[side][sort]


class Neighbours:
    """`follows[name]` holds the names that can begin where it ends; `precedes` is the mirror."""

    def __init__(self, rules: Collection[Skeleton], start: Name) -> None:
        self.bit: dict[Name, int] = {}
        self.follows: dict[Name, int] = {}
        self.precedes: dict[Name, int] = {}
        self.first = self.last = EVERYTHING
        # A category whose name is open could be any, so nothing is known about its neighbours.
        self.is_known = start is not None and not any(None in rule for rule in rules)
        if self.is_known:
            mothers = dict.fromkeys(rule[0] for rule in rules)
            self.bit = {name: 1 << number for number, name in enumerate(mothers)}
            empty = nullable(rules)
            self.first, self.follows = self._adjacent(rules, empty, start)
            mirrored = [(rule[0], *rule[:0:-1]) for rule in rules]
            self.last, self.precedes = self._adjacent(mirrored, empty, start)

    def _adjacent(
        self, rules: Collection[Skeleton], empty: set[Name], start: Name
    ) -> tuple[int, dict[Name, int]]:
        """The names that can open a sentence, and those that can come after each name."""
        opens: dict[Name, set[Name]] = defaultdict(set)
        closes_with: dict[Name, set[Name]] = defaultdict(set)
        pairs: set[tuple[Name, Name]] = set()
        for mother, *daughters in rules:
            if len(daughters) == 1:
                closes_with[mother].add(daughters[0])
                if daughters[0] in self.bit:
                    opens[daughters[0]].add(mother)
                continue
            behind: list[Name] = []
            is_first = True
            for daughter in daughters:
                if is_first and daughter in self.bit:
                    opens[daughter].add(mother)
                if behind and daughter in self.bit:
                    pairs.update([(earlier, daughter) for earlier in behind])
                if daughter in empty:
                    behind.append(daughter)
                else:
                    behind, is_first = [daughter], False
            closes_with[mother].update(behind)
        corners = _spread(dict(self.bit), opens)
        follows: dict[Name, int] = {}
        for earlier, later in pairs:
            follows[earlier] = follows.get(earlier, 0) | corners[later]
        return corners.get(start, 0), _spread(follows, closes_with)


def _spread(masks: dict[Name, int], arcs: dict[Name, set[Name]]) -> dict[Name, int]:
    """Add each mask to those that its arcs lead to, until nothing changes."""
    order, changed = _sources_first(arcs), set(masks)
    while not changed.isdisjoint(arcs):
        for name in order:
            if name in changed:
                changed.remove(name)
                mask = masks[name]
                for target in arcs[name]:
                    old = masks.get(target)
                    new = mask if old is None else old | mask
                    if new != old:
                        masks[target] = new
                        changed.add(target)
    return masks


def _sources_first(arcs: dict[Name, set[Name]]) -> list[Name]:
    """The names with arcs in reverse postorder, so that few masks are spread twice."""
    order: list[Name] = []
    unseen = set(arcs)
    stack: list[tuple[Name, Iterator[Name]]] = [(None, iter(arcs))]
    while stack:
        for target in stack[-1][1]:
            if target in unseen:
                unseen.remove(target)
                stack.append((target, iter(arcs[target])))
                break
        else:
            order.append(stack.pop()[0])
    return order[-2::-1]


def nullable(rules: Collection[Skeleton]) -> set[Name]:
    """The names of the categories that may cover no word."""
    empty: set[Name] = set()
    found: Sequence[Name] = [rule[0] for rule in rules if len(rule) == 1]
    while not empty.issuperset(found):
        empty.update(found)
        found = [rule[0] for rule in rules if empty.issuperset(rule[1:])]
    return empty
