"""The parser and the forest as users have them: the engine's, with the checker and `why` added."""

from collections.abc import Sequence
from functools import cached_property
from itertools import islice
from operator import index
from typing import TYPE_CHECKING, cast, overload

from unigram.base.errors import UnigramError
from unigram.base.limiting import limits
from unigram.base.text import shorten
from unigram.checker import Checker
from unigram.grammar import Grammar
from unigram.notations import with_start
from unigram.parsing import PackedForest, Tree

if TYPE_CHECKING:
    from unigram.workbench.diagnosis import Diagnosis
    from unigram.workbench.linting import Problem

_FATAL_PROBLEMS = ("misspelt", "undefined", "never-applies")
_RULES_TO_LINT, _SECONDS_TO_LINT = 500, 2


class Forest(PackedForest):
    """The readings of a sentence. Iterating gives its trees, best first, one at a time.

    `notes` says in words what else there is to know: an unknown word, a limit, a cycle.
    """

    @overload
    def __getitem__(self, rank: int) -> Tree: ...
    @overload
    def __getitem__(self, rank: slice) -> list[Tree]: ...
    def __getitem__(self, rank: int | slice) -> Tree | list[Tree]:
        """The tree of this rank; `forest[0]` is the best, and `forest[:3]` lists the best three."""
        ranks = (rank.start, rank.stop, rank.step) if isinstance(rank, slice) else (rank,)
        if any(each is not None and index(each) < 0 for each in ranks):
            raise IndexError(
                "trees are counted from the best, forest[0]; count() gives their number"
            )
        if isinstance(rank, slice):
            return list(islice(self, *ranks))
        if not self:
            outcome = "was stopped at a limit" if self.status == "limit" else "has no parse"
            message = f'there is no tree {rank}: "{shorten(self.text)}" {outcome}'
            raise IndexError("; ".join([message, *self.notes, "forest.explain() says why"]))
        return super().__getitem__(rank)

    def explain(
        self, *, span: str | tuple[int, int] | None = None, category: str | None = None
    ) -> "Diagnosis":
        """Why there is no parse, or how the readings differ. The options are those of `why`."""
        from unigram.workbench.diagnosis import explain

        return explain(self, span, category)


class Parser(Checker):
    """Parses and checks sentences with one grammar. It remembers its work, so use one for many.

    `start` names a category to take the place of the grammar's own start, such as "NP".

    A sentence that exceeds one of the `limits` gets the status "limit". A parser can be pickled,
    without what it remembers. Threads may share one, but their calls run one after the other.

    >>> from unigram import loads
    >>> parser = Parser(loads("S -> S S | 'a'", notation="cfg"))
    >>> parser.parse("a a a a").count()
    5
    """

    _forest_class = Forest

    def __init__(self, grammar: Grammar, *, start: str | None = None) -> None:
        super().__init__(with_start(grammar, start))

    def parse(self, sentence: str | Sequence[str]) -> Forest:
        """The readings of a sentence, which is a string or a list of tokens."""
        return cast(Forest, super().parse(sentence))

    def _doubts_about_the_grammar(self) -> list[str]:
        """What `lint` finds that would keep a rule from applying; or else, a wrong start."""
        if self._problems is None:
            return super()._doubts_about_the_grammar()
        # A misspelt feature only leaves another one open, so it cannot make a parse fail.
        faults = [
            each
            for each in self._problems
            if each.kind in _FATAL_PROBLEMS and not each.message.startswith("the feature ")
        ]
        if faults:
            more = f" (lint finds {len(faults) - 1} more)" * (len(faults) > 1)
            return [f"the grammar may be at fault: {faults[0]}{more}"]
        is_all_used = all(each.kind != "unreachable" for each in self._problems)
        return [] if is_all_used else super()._doubts_about_the_grammar()

    @cached_property
    def _problems(self) -> "list[Problem] | None":
        """None if `lint` would take too long beside a parse."""
        grammar = self.grammar
        if grammar.stem_lexicon or len(grammar.rules) + len(grammar.entries) > _RULES_TO_LINT:
            return None
        from unigram.workbench import lint

        try:
            with limits(max_seconds=_SECONDS_TO_LINT):
                return lint(grammar)
        except UnigramError:
            return None

    def __reduce__(self) -> tuple[type["Parser"], tuple[Grammar]]:
        return Parser, (self.grammar,)

    def __repr__(self) -> str:
        return f"<Parser with {self.grammar!r}>"
