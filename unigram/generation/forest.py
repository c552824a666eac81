"""The sentences of a full chart: each once, shortest first, and without listing its derivations."""

from collections import defaultdict
from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter

from unigram.base.limiting import check_time, current_limits, past_limit
from unigram.generation.chart import BagEdge
from unigram.generation.phrases import Leaf, PhraseListing, PhraseSet
from unigram.grammar import GoalPiece, Words

_Use = tuple[BagEdge, BagEdge, BagEdge]
"""An edge, and the active and the passive edge of one of its derivations."""


class BagForest:
    """The edges under some roots, with the forms of their words."""

    def __init__(self, roots: list[BagEdge]) -> None:
        self._roots = roots
        self._edges = list(roots)
        self._uses: dict[BagEdge, list[_Use]] = {root: [] for root in roots}
        for edge in self._edges:
            for derivation in edge.derivations:
                for part in derivation:
                    self._edges += [] if part in self._uses else [part]
                    self._uses.setdefault(part, []).append((edge, *derivation))
        self.is_exact = all(edge.piece.is_exact for edge in self._edges if edge.piece)
        self.cycling_affix: GoalPiece | None = None
        """A rule that could add its affix to a word again and again, and has added it once."""
        self.formless: tuple[GoalPiece, Words] | None = None
        """A rule whose affix has no pattern for a word."""
        self._cycles = self._on_cycles()
        self._words = self._inflect()
        self._empty = self._nullable()

    def _inflect(self) -> dict[BagEdge, set[Words]]:
        """The forms that each edge gets from an entry or from its own affix."""
        words = {edge: set(edge.spellings) for edge in self._edges}
        # Forms travel upwards in sets, each set with the affixes that its forms already have.
        seen: dict[tuple[BagEdge, frozenset[GoalPiece]], set[Words]] = defaultdict(set)
        agenda = [(edge, frozenset[GoalPiece](), set(edge.spellings)) for edge in self._edges]
        room, cyclic = current_limits().max_edges, self._cycles
        for edge, affixes, forms in agenda:
            check_time()
            forms = forms - seen[edge, affixes]
            seen[edge, affixes] |= forms
            for above, active, _ in self._uses[edge] if forms else ():
                piece = active.piece
                if piece is None or len(piece.rule.parts) > 2:
                    continue
                if piece in affixes:
                    self.cycling_affix = piece
                elif piece.respell is None:
                    agenda.append((above, affixes, forms))
                else:
                    made = {new for form in forms for new in piece.respell(form)}
                    self.formless = self.formless or (None if made else (piece, min(forms)))
                    words[above] |= made
                    agenda.append((above, affixes | {piece} if above in cyclic else affixes, made))
                    if (room := room - len(made)) < 0:
                        most = current_limits().max_edges
                        raise past_limit("max_edges", f"the words have more than {most:,} forms")
        return words

    def _on_cycles(self) -> dict[BagEdge, int]:
        """The edges that can be below themselves, each with the number of its cycle."""
        below = {edge: [part for each in edge.derivations for part in each] for edge in self._edges}
        try:
            TopologicalSorter(below).prepare()
        except CycleError:
            import networkx

            graph: networkx.DiGraph[BagEdge] = networkx.DiGraph()
            graph.add_edges_from((edge, part) for edge in below for part in below[edge])
            components = enumerate(networkx.strongly_connected_components(graph))
            return {e: n for n, each in components for e in each if len(each) > 1 or e in below[e]}
        return {}

    def _nullable(self) -> set[BagEdge]:
        """The edges that need no word: gaps, and rules that have no daughter yet."""
        found = [e for e in self._edges if () in e.spellings or not (e.spellings or e.derivations)]
        empty = set(found)
        for edge in found:
            for above, active, passive in self._uses[edge]:
                if above not in empty and active in empty and passive in empty:
                    empty.add(above)
                    found.append(above)
        return empty

    def is_endless(self) -> bool:
        """Whether a phrase can contain another with the same label and cover, and more words."""
        found = [edge for edge in self._edges if any(edge.spellings)]
        has_words = set(found)
        for edge in found:
            found += {use[0] for use in self._uses[edge]} - has_words
            has_words.update(use[0] for use in self._uses[edge])
        return any(
            self._cycles.get(part) == cycle and sister in has_words
            for edge, cycle in self._cycles.items()
            for active, passive in edge.derivations
            for part, sister in ((active, passive), (passive, active))
        )

    def sentences(self, lengths: range, listing: PhraseListing) -> Iterator[Words]:
        longest = max((len(form) for forms in self._words.values() for form in forms), default=0)
        sets: list[dict[BagEdge, PhraseSet]] = [{}]
        for length in range(1, lengths.stop):
            # A longer phrase would have a part with at least half as many words as this length.
            if length > 2 * longest:
                return
            check_time()
            listing.length = length
            sets.append(level := self._next_level(sets))
            longest = max(longest, length) if level else longest
            if length in lengths:
                whole = PhraseSet(units=[level[root] for root in self._roots if root in level])
                yield from (tuple([leaf.token for leaf in each]) for each in listing.phrases(whole))

    def _next_level(self, sets: list[dict[BagEdge, PhraseSet]]) -> dict[BagEdge, PhraseSet]:
        """The phrases of each edge that are one word longer than the last of the `sets`."""
        length = len(sets)
        level: dict[BagEdge, PhraseSet] = defaultdict(PhraseSet)
        for edge in self._edges:
            for form in self._words[edge]:
                if len(form) == length:
                    _add(level[edge], form)
            for active, passive in edge.derivations:
                assert active.piece is not None
                left, right = (passive, active) if active.piece.is_reversed else (active, passive)
                for split in range(1, length):
                    if left in sets[split] and right in sets[length - split]:
                        level[edge].pairs.append((sets[split][left], sets[length - split][right]))
        agenda = list(level)
        for edge in agenda:
            for above, active, passive in self._uses[edge]:
                assert active.piece is not None
                sister = passive if edge is active else active
                if sister in self._empty and not active.piece.respell:
                    agenda += [] if above in level else [above]
                    level[above].units.append(level[edge])
        return dict(level)


def _add(phrases: PhraseSet, form: Words) -> PhraseSet:
    if form[1:]:
        phrases.pairs.append((_add(PhraseSet(), form[:1]), _add(PhraseSet(), form[1:])))
    else:
        phrases.leaves.append(Leaf(form[0]))
    return phrases
