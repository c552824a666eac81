"""The strings along the paths of a graph, one at a time: the lightest first, then the shortest.

The search is A* (Hart, Nilsson and Raphael 1968) with the exact distance to the end as its
estimate, so it never enters a dead end, and each of infinitely many strings comes in its turn.
"""

from collections import Counter, defaultdict, deque
from collections.abc import Callable, Hashable, Iterable, Iterator
from heapq import heappop, heappush
from typing import TypeVar

from unigram.base.errors import LimitError
from unigram.fst.automata.transducer import room

Result = tuple[str, float]
Node = TypeVar("Node", bound=Hashable)
_END = -1
_LETTERS_PER_MEMBER = 16


class Paths:
    """The paths from `start` to a final node, given each node's (text, weight, target) edges."""

    def __init__(
        self,
        start: Node,
        edges: Callable[[Node], Iterable[tuple[str, float, Node]]],
        is_final: Callable[[Node], bool],
    ) -> None:
        numbers, nodes, count = {start: 0}, [start], 0
        self._room = room()
        self.edges: list[list[tuple[str, float, int]]] = []
        for node in nodes:
            self.edges.append([("", 0.0, _END)] if is_final(node) else [])
            for text, weight, target in edges(node):
                if target not in numbers:
                    numbers[target] = len(nodes)
                    nodes.append(target)
                self.edges[-1].append((text, weight, numbers[target]))
            count += len(self.edges[-1])
            self._room.check(len(nodes), count)
        self.rest = self._distances()
        self.exist = 0 in self.rest
        self.edges = [[edge for edge in out if edge[2] in self.rest] for out in self.edges]

    def _distances(self) -> dict[int, tuple[float, int]]:
        """The least weight and length from each node to the end (Bellman 1958, Ford 1956)."""
        incoming = defaultdict(list)
        for source, edges in enumerate(self.edges):
            for text, weight, target in edges:
                incoming[target].append((source, weight, len(text)))
        rest, agenda = {_END: (0.0, 0)}, deque([(_END, 0)])
        while agenda:
            node, steps = agenda.popleft()
            if steps > len(self.edges):
                raise LimitError("no result is the best: a loop has a negative weight")
            least, shortest = rest[node]
            for source, weight, length in incoming[node]:
                distance = (rounded(least + weight) if weight else least, shortest + length)
                if source not in rest or distance < rest[source]:
                    rest[source] = distance
                    agenda.append((source, steps + 1))
        return rest

    def __iter__(self) -> Iterator[tuple[str, float]]:
        """Each string once, with its least weight."""
        agenda = [(*self.rest[0], "", 0, 0.0)] if self.exist else []
        # Only where paths meet can the same string arrive twice.
        arrivals = Counter([0, *(target for edges in self.edges for _, _, target in edges)])
        seen, kept = set(), 0
        while agenda:
            _, _, text, node, weight = heappop(agenda)
            if arrivals[node] > 1:
                if (text, node) in seen:
                    continue
                seen.add((text, node))
                kept += len(text)
                self._room.check(members=kept // _LETTERS_PER_MEMBER)
            if node == _END:
                yield text, weight
                continue
            for more, heavier, target in self.edges[node]:
                longer, total = text + more, rounded(weight + heavier)
                least, shortest = self.rest[target]
                heappush(
                    agenda, (rounded(total + least), len(longer) + shortest, longer, target, total)
                )

    def is_infinite(self) -> bool:
        """Whether some loop has text on it."""
        component = self._components()
        return any(
            text and component[source] == component[target]
            for source, edges in enumerate(self.edges)
            for text, _, target in edges
        )

    def _components(self) -> dict[int, int]:
        """A name for the strongly connected component of each node (Sharir 1981)."""
        finished, seen, stack = [], {0, _END}, [(0, iter(self.edges[0]))]
        sources = defaultdict(list)
        while stack:
            node, edges = stack[-1]
            for _, _, target in edges:
                sources[target].append(node)
                if target not in seen:
                    seen.add(target)
                    stack.append((target, iter(self.edges[target])))
                    break
            else:
                finished.append(stack.pop()[0])
        component: dict[int, int] = {}
        for root in reversed(finished):
            agenda = [root]
            for node in agenda:
                if node not in component:
                    component[node] = root
                    agenda += sources[node]
        return component


def rounded(weight: float) -> float:
    """Sums that differ only by the order of their terms must be equal."""
    return round(weight, 9)
