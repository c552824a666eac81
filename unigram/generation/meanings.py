"""The sentences that have a meaning: realization, paraphrase and translation."""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from heapq import merge
from itertools import islice
from typing import Any, TypeVar

from unigram.base import limiting
from unigram.base.errors import InputError, LimitError, as_note, whole_number
from unigram.base.text import counted, shorten
from unigram.generation.chart import MAX_REPEATS, BagChart
from unigram.generation.failure import explain
from unigram.generation.forest import BagForest
from unigram.generation.formulas import formula_goal
from unigram.generation.phrases import PhraseListing
from unigram.generation.sentences import MAX_STEPS, STEPS_PER_PARSED_WORD, lengths, parse_or_stop
from unigram.grammar import Goal, Grammar, Words
from unigram.notations import with_start
from unigram.parsing import DEEP, CoreParser, RuleIndex, Tables

MAX_MEANINGS = 20
MAX_TREES = 1_000
"""How many readings of a sentence are looked at for their meanings."""
SHOWN = 20
_Result = TypeVar("_Result")


@limiting.without_cycle_collection
@limiting.refuse_deep_nesting
def _guarded(function: Callable[..., _Result], *arguments: Any) -> _Result:
    """Call a function with the time of one sentence."""
    with limiting.timed("generation"):
        return function(*arguments)


def _chart(grammar: Grammar, goal: Goal, max_steps: int) -> BagChart:
    # The pieces are restricted already, so the tables must take them as they are.
    index = RuleIndex(grammar, is_exact=grammar.restrictor() is not None)
    index.probe_depth = DEEP
    return BagChart(Tables(index), goal, max_steps).fill()


class _Search:
    """The work for one meaning: its chart, or that of a more lenient goal, or the reasons."""

    def __init__(self, grammar: Grammar, meaning: Any, max_steps: int) -> None:
        self._grammar, self._max_steps = grammar, max_steps
        goal = grammar.goal(meaning) or formula_goal(grammar, meaning)
        self._strict = goal
        self._failed: BagChart | None = None
        self.goal, self.is_complete = goal, True
        self.notes = list(goal.notes)
        self.forest = self._find_forest()
        if self.forest and (affix := self.forest.cycling_affix):
            self.notes.append(f"{affix.rule.cite()} can apply without end; it was applied once")

    def _find_forest(self) -> BagForest | None:
        goal: Goal | None = self.goal
        while goal:
            if not goal.unsaid():
                chart = _chart(self._grammar, goal, self._max_steps)
                if chart.roots:
                    self.goal, self.notes = goal, list(goal.notes)
                    self.is_complete = chart.is_complete
                    if not chart.is_complete:
                        self.notes.append(
                            f"there may be more sentences: the search was cut after "
                            f"{self._max_steps:,} steps; raise that with --max-steps or max_steps="
                        )
                    if chart.repeated:
                        times = f"at most {MAX_REPEATS} times in a row"
                        self.notes.append(f"{chart.repeated} adds no meaning, and was used {times}")
                    return BagForest(chart.roots)
                self._failed = chart if goal is self._strict else self._failed
            goal = goal.fallback()
        return None

    def sentences(self, wanted: range) -> Iterator[Words]:
        listing = PhraseListing(self._max_steps)
        made = self.forest.sentences(wanted, listing) if self.forest else ()
        stream = (words for words in made if self._holds(words, listing))
        while words := _guarded(next, stream, None):
            listing.renew_budget()
            yield words

    @cached_property
    def _parser(self) -> CoreParser:
        return CoreParser(self._grammar)

    def _holds(self, words: Words, listing: PhraseListing) -> bool:
        if self.goal.is_exact and self.forest and self.forest.is_exact:
            return True
        listing.spend(STEPS_PER_PARSED_WORD * len(words))
        parsed = parse_or_stop(self._parser, self._grammar.join(words))
        return any(self.goal.is_met_by(tree.category) for tree in islice(parsed, MAX_TREES))

    def reasons(self, wanted: range) -> list[str]:
        """Why `sentences` gives none."""
        grammar = self._grammar
        if self.forest:
            if words := next(self.forest.sentences(wanted, PhraseListing(self._max_steps)), None):
                return [
                    f'the rules make "{grammar.join(words)}", but no parse of it has the meaning'
                ]
            if self.forest.formless and wanted == lengths(1, None, None):
                affix, words = self.forest.formless
                return [f'{affix.rule.cite()} has no form for "{grammar.join(words)}"']
            return [f"no sentence with this meaning has {wanted[0]} to {wanted[-1]} words"]
        if self._failed is None:
            return self._strict.unsaid()
        reasons = explain(grammar, self._failed)
        try:
            for detail, goal in self._strict.variants():
                if not goal.unsaid() and (roots := _chart(grammar, goal, 0).roots):
                    example = grammar.join(roots[0].example())
                    return [f'no sentence has {detail}; without that, there is "{example}"']
        except LimitError:
            pass  # The chart's own reasons are still true.
        return reasons or ["no rule joins the words of these predications"]


class Realizations:
    """The sentences that have a meaning. Iterating gives each once, shortest first.

    It is false if there is none, and `reasons` then says why.
    """

    notes: list[str]
    """What else there is to know, such as a property that was left out."""
    is_endless: bool
    """Whether words without a meaning can be added without end."""
    is_complete: bool
    """False if the search was cut after it had found some sentences."""

    def __init__(
        self,
        grammar: Grammar,
        meanings: Sequence[Any],
        wanted: range,
        max_steps: int,
        reasons: list[str] | None = None,
    ) -> None:
        self._grammar, self._wanted, self._reasons = grammar, wanted, reasons
        self._searches = [_guarded(_Search, grammar, each, max_steps) for each in meanings]
        self.notes = list(dict.fromkeys(note for each in self._searches for note in each.notes))
        self.is_complete = all(each.is_complete for each in self._searches)
        self.is_endless = any(each.forest and each.forest.is_endless() for each in self._searches)

    @property
    def reasons(self) -> list[str]:
        """Why there is no sentence: which predication found no word, or what clashed."""
        if self._reasons is None:
            searches = () if self else self._searches
            found = (_guarded(each.reasons, self._wanted) for each in searches)
            self._reasons = list(dict.fromkeys(reason for each in found for reason in each))
        return self._reasons

    def __iter__(self) -> Iterator[str]:
        seen = set()
        streams = (each.sentences(self._wanted) for each in self._searches)
        for words in merge(*streams, key=lambda words: (len(words), words)):
            if (sentence := self._grammar.join(words)) not in seen:
                seen.add(sentence)
                yield sentence

    def __bool__(self) -> bool:
        return next(iter(self), None) is not None

    def __repr__(self) -> str:
        """The first sentences, one a line, or the reasons why there is none."""
        try:
            lines = list(islice(self, SHOWN + 1))
            lines[SHOWN:] = ["..."] * (len(lines) > SHOWN)
            remarks = [*self.reasons, *self.notes]
        except LimitError as error:
            lines, remarks = ["stopped at a limit"], [as_note(error)]
        return "\n".join([*(lines or ["no sentence"]), *(f"  {each}" for each in remarks)])


def realize(
    grammar: Grammar,
    meaning: Any,
    *,
    min_length: int = 1,
    max_length: int | None = None,
    max_steps: int = MAX_STEPS,
    start: str | None = None,
) -> Realizations:
    """Every sentence of a grammar that has a meaning.

    For a TDL grammar, the meaning is an MRS, in SimpleMRS or as PyDelphin's object. For a grammar
    with SEM, it is a formula, as text or as NLTK's object. A tree's `semantics` will always do.

    >>> from unigram import load
    >>> list(realize(load("semantics"), "all x.(owl(x) -> sing(x))"))
    ['all owls sing', 'every owl sings']
    >>> realize(load("semantics"), "sing(zoe)")
    no sentence
      no word has "zoe" in its meaning
    """
    wanted = lengths(min_length, max_length, None)
    steps = whole_number("max_steps", max_steps)
    return Realizations(with_start(grammar, start), [meaning], wanted, steps)


def paraphrase(
    grammar: Grammar,
    sentence: str | Sequence[str],
    *,
    into: Grammar | None = None,
    min_length: int = 1,
    max_length: int | None = None,
    max_steps: int = MAX_STEPS,
    start: str | None = None,
) -> Realizations:
    """Parse a sentence, and give every sentence that has the meaning of one of its readings.

    With `into`, these are sentences of that grammar. It translates if the two share predicates.

    >>> from unigram import load
    >>> paraphrase(load("semantics"), "no owl sees Mia")
    no owl sees Mia
    no owls see Mia
    """
    wanted = lengths(min_length, max_length, None)
    steps = whole_number("max_steps", max_steps)
    source = with_start(grammar, start)
    target = source if into is None else with_start(into, start)
    forest = parse_or_stop(CoreParser(source), sentence)
    trees = list(islice(forest, MAX_TREES + 1))
    meanings = {str(each): each for tree in trees if (each := tree.semantics) is not None}
    if trees and not meanings:
        raise InputError(f'the grammar gives "{shorten(forest.text)}" no meaning')
    reasons = None if trees else [f'"{shorten(forest.text)}" has no parse', *forest.notes]
    found = Realizations(target, list(meanings.values())[:MAX_MEANINGS], wanted, steps, reasons)
    if len(meanings) > MAX_MEANINGS or len(trees) > MAX_TREES:
        used = counted(min(len(meanings), MAX_MEANINGS), "meaning")
        found.notes.append(f"the sentence has many readings; only the first {used} were used")
    elif len(meanings) > 1:
        found.notes.append(f"the sentence has {len(meanings)} meanings, and all were used")
    return found
