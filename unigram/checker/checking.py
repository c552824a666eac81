"""The parser that checks: with a trained model where its language has one, else by prices alone."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import cached_property

from unigram.base.errors import InputError, LimitError, as_note
from unigram.base.limiting import check_time, current_limits, timed, without_cycle_collection
from unigram.checker.candidates import Candidates
from unigram.checker.proofreading import Proofreader, Proofreading, proofreader_of
from unigram.checker.search import Search
from unigram.checker.verdict import Check
from unigram.grammar import Grammar
from unigram.parsing import Arc, CoreParser, Cost, Fragments, PackedForest, Tree

MAX_REPAIR_EDGES, _REPAIR_SHARE = 100_000, 20
"""The search for repairs gets so many edges, or this part of `max_edges` if that is more."""

Kinds = str | Collection[str] | None
"""Kinds of error, as a collection or with commas between them."""


class Checker(CoreParser):
    """A parser that also checks. It keeps the candidates that it has prepared for its grammar."""

    def check(
        self, sentence: str | Sequence[str], *, only: Kinds = None, skip: Kinds = None
    ) -> Check:
        """The verdict on a sentence, and its errors with reasons and corrections.

        `only` and `skip` choose kinds of error. A sentence is judged as if the others were mended.
        """
        unwanted = unwanted_kinds(self.grammar, only, skip)
        result = self._check(sentence, proofreader_of(self.grammar))
        errors = [error for error in result.errors if error.kind not in unwanted]
        if errors or not result.errors:
            return replace(result, errors=errors)
        has_tree = bool(self.parse_for_best(result.corrected()))
        return replace(result, verdict="ok" if has_tree else "unsure", errors=[])

    @without_cycle_collection
    def tree_as_checked(self, sentence: str) -> Tree | None:
        """The best tree of the words as written, by the checker's own costs. Training needs it."""
        with self._lock:
            return self._search(self.parse_for_best(sentence), []).tree

    @without_cycle_collection
    def _check(self, sentence: str | Sequence[str], proofreader: Proofreader | None) -> Check:
        limits: list[str] = []
        with self._lock, timed():
            forest = self.parse_for_best(sentence)
            verdict = Check(
                forest.text, "ok" if forest else "unsure", [], forest.unknown_words, forest.notes
            )
            if forest.status == "limit":
                return replace(verdict, reached_limit=True)
            search = self._search(forest, limits)
            if proofreader and forest.status in ("parsed", "no-parse"):
                work = Proofreading(
                    proofreader,
                    search,
                    lambda text: self._search(self.parse_for_best(text, widen=False), limits),
                )
                verdict = work.verdict(verdict)
            elif repairs := next((each for each in search.repairs() if each.is_convincing), None):
                verdict = replace(verdict, verdict="error", errors=repairs.findings, notes=[])
            try:
                check_time()
            except LimitError as error:
                limits.append(as_note(error))
        if limits and verdict.verdict == "unsure":
            return replace(verdict, notes=[limits[-1], *verdict.notes], reached_limit=True)
        return verdict

    def _search(self, forest: PackedForest, limits: list[str]) -> Search:
        """`limits` gets the note of any limit that cuts the search short."""
        most = current_limits().max_edges
        max_edges = max(min(most, MAX_REPAIR_EDGES), most // _REPAIR_SHARE)

        beam = self._beam(forest.lattice)

        def reparse(arcs: list[list[Arc]], budget: int) -> PackedForest:
            repaired = self._forest(forest.lattice, arcs, max_edges, budget, beam)
            if repaired.status == "limit":
                limits.append(f"in the search for corrections, {repaired.notes[0]}")
            return repaired

        def cover(arcs: list[list[Arc]], budget: int, cost: Cost) -> Fragments:
            return self._fragments(forest.lattice, arcs, max_edges, budget, cost)

        return Search(forest, self._candidates, reparse, cover, beam)

    @cached_property
    def _candidates(self) -> Candidates:
        return Candidates(self.grammar, self._entries)


def unwanted_kinds(grammar: Grammar, only: Kinds, skip: Kinds) -> set[str]:
    """The kinds of error that are left out. Raises InputError for one that the grammar lacks."""
    known = {message.kind for message in grammar.messages.values()} - {"note"}
    known |= set() if "default" in grammar.messages else {"agreement"}
    known |= {"form"}

    def listed(kinds: Kinds) -> set[str]:
        if not isinstance(kinds, Collection):
            raise InputError(f"kinds of error are a list of names, not {type(kinds).__name__}")
        names = kinds.replace(",", " ").split() if isinstance(kinds, str) else kinds
        for name in names:
            if not isinstance(name, str) or name not in known:
                raise InputError(
                    f'there is no kind of error "{name}"; the kinds are {", ".join(sorted(known))}'
                )
        return set(names)

    return (set() if only is None else known - listed(only)) | (
        set() if skip is None else listed(skip)
    )


def objections(parser: Checker, sentence: str | Sequence[str]) -> list[str] | None:
    """What the grammar itself says against a sentence that has a tree, or None.

    A grammar that is made for checking has costly rules that give even a mistake some tree. No
    model is asked, since it is the grammar that is tested. May raise LimitError.
    """
    if not parser.grammar.messages:
        return None
    check = parser._check(sentence, None)  # noqa: SLF001 (its own module)
    if check.reached_limit:
        raise LimitError(check.notes[0])
    if check.verdict == "ok":
        return None
    return [error.message for error in check.errors] or check.notes
