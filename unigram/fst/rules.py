"""The public face of a file of two-level rules."""

from functools import cached_property, partial

from unigram.errors import InputError, Place, suggestion
from unigram.fst.calculus import ANYTHING, Network
from unigram.fst.limits import building
from unigram.fst.lookup import Finder
from unigram.fst.machine import FST, checked_text
from unigram.fst.parallel import Block, Parallel
from unigram.fst.twolc import read_twolc
from unigram.fst.twolevel import Compiler, Conflict
from unigram.fst.typography import spellings
from unigram.limiting import check_word, limits


class TwoLevelRules(FST):
    """Rules that hold in parallel between a lexical and a surface string.

    Look-up and `lexicon @ rules` run them side by side, which is cheap. Any other use as an
    `FST` intersects them first.

    >>> from unigram.fst import load
    >>> rules = load("schifffahrt")
    >>> rules.generate("schifffahrt")
    ['schiffahrt', 'schifffahrt']
    """

    def __init__(self, source: str, file: str, max_states: int | None, resolve: bool) -> None:
        self._source, self._file = source, file
        self._max_states, self._resolve = max_states, resolve
        compiler = self._compiler
        self._rules = Parallel([compiler.rule(r) for r in compiler.file.rules], compiler.pairs)

    def __reduce__(self) -> tuple[object, ...]:
        """The tables travel with the rules' text, since the syntax trees may be too deep."""
        kept = ("_source", "_file", "_max_states", "_resolve", "_rules")
        return object.__new__, (TwoLevelRules,), {name: getattr(self, name) for name in kept}

    @cached_property
    def _compiler(self) -> Compiler:
        return Compiler(read_twolc(self._source, self._file), self._resolve)

    @cached_property
    def _network(self) -> Network:  # type: ignore[override]
        what, place = "the intersection of the rules", partial(Place, self._file)
        with limits(max_states=self._max_states), building(what, place, is_rule=False):
            return self._rules.after(ANYTHING)

    @cached_property
    def _down(self) -> Finder:
        return self._rules.lookup

    @cached_property
    def _up(self) -> Finder:
        return self._rules.inverted().lookup

    def _after(self, first: Network) -> FST:
        return FST(self._rules.after(first))

    def __repr__(self) -> str:
        count, pairs = len(self.names), len(self._rules.pairs) - 2
        return f"<TwoLevelRules: {count} rule{'s' * (count != 1)} over {pairs} pairs>"

    @property
    def alphabet(self) -> frozenset[str]:
        return self._rules.alphabet

    @property
    def names(self) -> tuple[str, ...]:
        """The names of the rules, in the order of the file."""
        return tuple(table.name for table in self._rules.tables)

    def table(self, name: str | None = None) -> str:
        """The state table of the rule with this name, or of every rule.

        State 1 is the start, and 0 rejects. A colon marks a final state, a full stop any other.
        The column D is for all pairs that have no column of their own.
        """
        if name is not None and name not in self.names:
            hint = suggestion(checked_text(name), self.names)
            raise InputError(f'there is no rule "{name}"', Place(self._file), hint)
        return "\n\n".join(str(table) for table in self._rules.tables if name in (None, table.name))

    def why(self, lexical: str, surface: str) -> list[Block]:
        """What blocks this pair of strings, in their best alignment; empty if nothing does."""
        for word in (lexical, surface):
            check_word(checked_text(word))
        upper, lower = (next(spellings(word, self._letters)) for word in (lexical, surface))
        with limits(max_states=self._max_states):
            return self._rules.blocks(upper, lower)

    def conflicts(self) -> list[Conflict]:
        """The pairs of rules that contradict each other, resolved or not."""
        with limits(max_states=self._max_states):
            return self._compiler.conflicts()
