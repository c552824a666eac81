"""From the chart's forest to the trees in which the whole rules hold (Oepen and Carroll 2000).

The features that the chart left out can still clash, and so can those of a sign that it packed into
a more general one. Trees are therefore unified again, one by one (`selection.py`). That is enough
to count a few thousand. To count more, or where too many candidates fail, all derivations are
unified again and packed if they are equal: first with the restricted rules, then with the whole.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from itertools import count, product
from threading import RLock

from unigram.base.errors import LimitError, as_note
from unigram.base.limiting import (
    current_limits,
    limits,
    past_limit,
    timed,
    too_deep,
    without_cycle_collection,
)
from unigram.grammar import Restrictor
from unigram.parsing import (
    Category,
    DottedRule,
    Edge,
    Tables,
    Tree,
    Unpacking,
    Word,
    count_trees,
    order_edges,
    postorder,
)
from unigram.tdl.maxent import RankingModel
from unigram.tdl.selection import FilteredEntry, Replay, Selection, TestedTree

_EDGES_PER_UNIFICATION = 100
"""A full unification counts as this many edges towards the limit, being so much slower."""
_PATIENCE = 2_000
"""So many candidates are tried one by one before the whole forest is unpacked."""
_TELLING_SAMPLE = 50
_HOPELESS = 20
"""Counting is not begun if the forest promises this many times the work that is allowed."""


def unpack(
    roots: Sequence[Edge],
    restrictor: Restrictor,
    whole: Tables,
    max_edges: int,
    model: RankingModel | None,
) -> list[Edge] | Unpacking:
    """The readings, of which the first has been found; or else the roots of an exact forest."""
    order, is_cyclic = postorder(roots)
    unpacker = _Unpacker(roots, order, restrictor, whole, max_edges, model)
    try:
        while is_cyclic and unpacker.stages:
            unpacker.refine()
            is_cyclic = postorder(unpacker.packed)[1]
    except LimitError:
        # Cut, the cycles may still leave some trees, although not all.
        order_edges(unpacker.packed)
        unpacker.is_cut = True
        if unpacker.reading(0):
            return unpacker
        raise
    if is_cyclic:
        return unpacker.packed
    return unpacker if unpacker.reading(0) else []


class _Unpacker(Unpacking):
    def __init__(
        self,
        roots: Sequence[Edge],
        order: list[Edge],
        restrictor: Restrictor,
        whole: Tables,
        max_edges: int,
        model: RankingModel | None,
    ) -> None:
        self.packed, self._model, self._max_edges = list(roots), model, max_edges
        rules = ((edge.end, rule) for edge in order for rule, _, _ in edge.derivations)
        removed = {(e, g) for e, r in rules if isinstance(r, FilteredEntry) for g in r.removed}
        self._replay, self._restrictor, self._whole = Replay(whole, removed), restrictor, whole
        self.stages = 2
        """How often the forest can still be refined."""
        self.is_cut = False
        self._failure: LimitError | None = None
        self._seconds, self._lock = current_limits().max_seconds, RLock()
        self._selection: Selection | None = None
        self._numbers: dict[tuple[object, ...], int] = {}
        self._readings: list[TestedTree] = []
        self._listed: set[int] = set()

    @contextmanager
    def _working(self) -> Iterator[None]:
        """Work after the parse gets as much time again as the parse had."""
        with self._lock, limits(max_seconds=self._seconds), timed():
            try:
                yield
            except RecursionError:
                raise too_deep("a sign") from None

    def trees(self, notes: list[str]) -> Iterator[Tree]:
        for rank in count():
            try:
                with self._working():
                    reading = self.reading(rank)
            except LimitError as error:
                note = f"the search for tree {rank + 1:,} was given up: {as_note(error)}"
                notes += [note] * (note not in notes)
                return
            if reading is None:
                return
            yield reading.tree()

    @without_cycle_collection
    def all_roots(self) -> tuple[list[Edge], str | None]:
        try:
            with self._working():
                end = self._select().attempts + _PATIENCE
                while self._select().attempts < end and self._find_more(_PATIENCE):
                    pass
                if self.is_cut or not self._select().is_finished():
                    while self.stages:
                        self.refine()
                    return self.packed, None
                reason = None
        except LimitError as error:
            reason = as_note(error)
        return [reading.edge for reading in self._readings], reason

    @without_cycle_collection
    def reading(self, rank: int) -> TestedTree | None:
        failures = 0
        while len(self._readings) <= rank and not self._select().is_finished():
            if self._find_more(_PATIENCE) or self._select().is_finished():
                continue
            if self.stages and not self._failure:
                with suppress(LimitError):
                    self.refine()
            elif (failures := failures + _PATIENCE) * _EDGES_PER_UNIFICATION > self._max_edges:
                raise self._too_much()
        return self._readings[rank] if rank < len(self._readings) else None

    def _select(self) -> Selection:
        if self._selection is None:
            self._selection = Selection(self.packed, self._replay, self._model, self._numbers)
        return self._selection

    def _find_more(self, attempts: int) -> bool:
        reading = self._select().next(attempts)
        if reading and reading.number not in self._listed:
            self._listed.add(reading.number)
            self._readings.append(reading)
        return reading is not None

    def refine(self) -> None:
        """Take the forest one stage nearer to the exact one."""
        if self._failure:
            raise self._failure
        replay = self._replay
        if self.stages == 2:
            replay = Replay(Tables(self._whole.index.restricted_by(self._restrictor)), set())
        try:
            self.packed = self._unified_again(replay)
        except LimitError as error:
            self._failure = error.with_traceback(None)
            raise
        self.stages, self._selection = self.stages - 1, None

    def _unified_again(self, replay: Replay) -> list[Edge]:
        order, is_cyclic = postorder(self.packed)
        exact: dict[Edge, dict[Category | DottedRule, Edge]] = {edge: {} for edge in order}
        done: set[tuple[Edge, int, Edge | None, Edge | None]] = set()
        most = self._max_edges // _EDGES_PER_UNIFICATION * (5 if self.stages == 2 else 1)
        if self.stages == 1 and not is_cyclic and self._is_hopeless(order, most):
            raise self._too_much()

        def versions(edge: Edge | Word | None) -> list[Edge | None]:
            return list(exact[edge].values()) if isinstance(edge, Edge) else [None]

        # In a cycle, an edge can get new versions after the edges above it were unpacked.
        known = -1
        while known < len(done) and (is_cyclic or known < 0):
            known = len(done)
            for edge in order:
                for number, (rule, prefix, last) in enumerate(edge.derivations):
                    for before, daughter in product(versions(prefix), versions(last)):
                        if (edge, number, before, daughter) in done:
                            continue
                        done.add((edge, number, before, daughter))
                        if len(done) > most:
                            raise self._too_much()
                        derivation = (rule, before, daughter or last)
                        if (label := replay.apply(derivation)) in exact[edge]:
                            exact[edge][label].derivations.append(derivation)
                        elif label:
                            exact[edge][label] = Edge(label, edge.end, derivation)
        return [
            each for root in self.packed for each in exact[root].values() if replay.is_root(each)
        ]

    def _is_hopeless(self, order: list[Edge], most: int) -> bool:
        """Signs that keep their meanings hardly pack, so each tree needs a unification."""
        signs = {reading.edge.label for reading in self._readings}
        if len(signs) < _TELLING_SAMPLE or 2 * len(signs) < len(self._readings):
            return False
        return sum(count_trees(order).values()) > _HOPELESS * most

    def _too_much(self) -> LimitError:
        return past_limit("max_edges", f"unpacking takes more than {self._max_edges:,} edges")
