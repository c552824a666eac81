"""What the textbook parsers share: their input, their limit, and the way from steps to trees.

Trees are built from leftmost derivations without recursion, so none is too deep.
"""

import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any, Generic, NamedTuple, TypeAlias, TypeVar

from unigram.base.drawable import Drawable
from unigram.base.errors import InputError, LimitError, suggestion, whole_number
from unigram.base.limiting import check_time, check_tokens, current_limits, past_limit, timed
from unigram.cfg import ContextFree, Production, Symbol, rules_by_production
from unigram.features.terms import Graph, category
from unigram.grammar import Grammar, Rule
from unigram.notations import read_nltk_grammar
from unigram.parsing import Tree, Word, tokenize
from unigram.textbook.construction import MAX_STEPS

_Step = TypeVar("_Step")
_Item = TypeVar("_Item")
MAX_DEAD_ENDS = 100_000


class TextbookParser(Drawable, ABC, Generic[_Step]):
    """One parser on one sentence. Nothing is parsed until steps, a trace or trees are asked for."""

    _limit_hint = "unigram.Parser is made for long sentences and large grammars"

    def __init__(
        self, grammar: Grammar | Any, sentence: str | Sequence[str], *, max_steps: int = MAX_STEPS
    ) -> None:
        self._source = as_grammar(grammar)
        self._grammar, self._rules = ContextFree.of(self._source), rules_by_production(self._source)
        self._max_steps = whole_number("max_steps", max_steps, 0)
        self.tokens = [token.text for token in tokenize(self._source, sentence)[1]]
        check_tokens(self.tokens)
        self._words = tuple(Symbol(token, is_word=True) for token in self.tokens)
        self._check_grammar()

    def steps(self) -> Iterator[_Step]:
        """Every step, one at a time. Raises `LimitError` after `max_steps`, or `max_seconds`."""
        for number, step in enumerate(_in_time(self._steps())):
            if number == self._max_steps:
                message = f"{type(self).__name__} has not finished after {number:,} steps"
                raise LimitError(message, hint=f"max_steps= raises the limit; {self._limit_hint}")
            yield step

    def trees(self) -> Iterator[Tree]:
        """The trees of the sentence, one at a time."""
        derivations = _in_time(self._derivations())
        return (build_tree(self._source, self._rules, each) for each in derivations)

    def trace(self, steps: Iterable[_Step] | None = None) -> str:
        """The run as text; or only the given steps, such as `islice(run.steps(), 20)`."""
        if steps is not None:
            return self._layout(list(steps))
        shown = list(self._traced_steps())
        return "\n".join([self._layout(shown), self.verdict(shown)]).lstrip("\n")

    def __str__(self) -> str:
        return self.trace()

    def __repr__(self) -> str:
        return f"<{type(self).__name__} for {' '.join(self.tokens)!r}>"

    def _check_grammar(self) -> None:
        """Raise an error if the algorithm cannot work with the grammar."""

    def _refusal(self, problem: str, production: Production, remedy: str) -> InputError:
        return InputError(problem, self._rules[production].place, remedy)

    def _traced_steps(self) -> Iterator[_Step]:
        return self.steps()

    def verdict(self, steps: list[_Step]) -> str:
        known = sorted(self._source.words)
        for token in self.tokens:
            if token not in self._source.words:
                return f'rejected: unknown word "{token}"; {suggestion(token, known)}'.rstrip("; ")
        return "accepted" if any(map(self.accepts, steps)) else "rejected"

    @abstractmethod
    def _steps(self) -> Iterator[_Step]:
        """The algorithm."""

    @abstractmethod
    def accepts(self, step: _Step) -> bool:
        """Whether the step completes a tree of the whole sentence."""

    @abstractmethod
    def _derivations(self) -> Iterator[Sequence[Production]]:
        """The leftmost derivation of each tree."""

    @abstractmethod
    def _layout(self, steps: list[_Step]) -> str:
        """The steps as text."""


def _in_time(items: Iterator[_Item]) -> Iterator[_Item]:
    """The items, while making them takes `max_seconds`. What the caller does between is free."""
    spent = 0.0
    while True:
        start = time.thread_time()
        with timed():
            item = next(items, None)
        spent += time.thread_time() - start
        if spent > (seconds := current_limits().max_seconds):
            raise past_limit("max_seconds", f"the sentence takes more than {seconds:g} s")
        if item is None:
            return
        yield item


def as_grammar(grammar: Any) -> Grammar:
    if isinstance(grammar, Grammar):
        return grammar
    import nltk

    if isinstance(grammar, nltk.CFG):
        return read_nltk_grammar(grammar, None)
    message = f"expected a Grammar or an nltk.CFG, found {type(grammar).__name__}"
    raise InputError(message, hint="get one from unigram.load() or unigram.loads()")


class Constituent(NamedTuple):
    """A symbol over the words between two positions."""

    symbol: Symbol
    start: int
    end: int


Expansion: TypeAlias = tuple[Production, Sequence[Constituent]]
"""One way to make a constituent: a rule, and the constituents that are its daughters."""
_Goals: TypeAlias = tuple[tuple[Constituent, frozenset[Constituent]], ...]
"""The constituents that are still to be analysed, each with those above it over the same words."""
_Partial: TypeAlias = tuple[tuple[Production, ...], _Goals]


def unpack(
    root: Constituent, analyses: Callable[[Constituent], Iterable[Expansion]]
) -> Iterator[Sequence[Production]]:
    """The leftmost derivations of the root in which no constituent contains itself."""

    def expansions(derivation: tuple[Production, ...], goals: _Goals) -> Iterator[_Partial]:
        goal, above = goals[0]
        above |= {goal}
        for production, daughters in analyses(goal):
            check_time()
            if above.isdisjoint(daughters):
                below = [
                    (each, above if each[1:] == goal[1:] else frozenset())
                    for each in daughters
                    if not each.symbol.is_word
                ]
                yield (*derivation, production), (*below, *goals[1:])

    choices, dead_ends = [expansions((), ((root, frozenset()),))], 0
    while choices:
        partial = next(choices[-1], None)
        if partial is None:
            choices.pop()
            dead_ends += 1
            if dead_ends > MAX_DEAD_ENDS:
                hint = "unigram.transform.chomsky_normal_form() removes the cycles"
                raise LimitError("cycles of rules hide the next tree", hint=hint)
        elif partial[1]:
            choices.append(expansions(*partial))
        else:
            dead_ends = 0
            yield partial[0]


def leftmost(reductions: Iterable[Production]) -> list[Production]:
    """The leftmost derivation of the tree that these reductions build from the bottom up."""
    finished: list[list[Production]] = []
    for production in reductions:
        first = len(finished) - sum(not daughter.is_word for daughter in production.daughters)
        finished[first:] = [[production, *(p for subtree in finished[first:] for p in subtree)]]
    return finished[0]


def build_tree(
    grammar: Grammar, rules: Mapping[Production, Rule], derivation: Sequence[Production]
) -> Tree:
    """The tree of a leftmost derivation, as the main parser would give it."""
    trees = [
        Tree(rules[each], Graph(category(each.mother.name)), rules[each].notes.cost)
        for each in derivation
    ]
    nodes, position = zip(trees[1:], derivation[1:], strict=True), 0
    unfinished = [(trees[0], derivation[0])]
    while unfinished:
        tree, (_, daughters) = unfinished[-1]
        if len(tree.daughters) == len(daughters):
            unfinished.pop()
            if unfinished:
                unfinished[-1][0].cost += tree.cost
        elif (daughter := daughters[len(tree.daughters)]).is_word:
            tree.daughters.append(Word(position, daughter.name, position, position + 1))
            position += 1
        else:
            unfinished.append(next(nodes))
            tree.daughters.append(unfinished[-1][0])
    return trees[0].adopt(grammar)
