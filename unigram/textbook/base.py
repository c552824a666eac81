"""What the textbook parsers share: their input, their limit, and the layout of a trace."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from itertools import zip_longest
from typing import Any, Generic, TypeVar

from unigram.drawable import Drawable
from unigram.errors import InputError, LimitError, suggestion
from unigram.grammar.context_free import ContextFree, Production, Symbol, plain_rules
from unigram.grammar.model import Grammar
from unigram.limiting import check_tokens, check_word
from unigram.notations.nltk_objects import read_nltk_grammar
from unigram.parsing.lattice import tokenize
from unigram.parsing.tree import Tree
from unigram.textbook.derivations import build_tree

MAX_STEPS = 100_000

_Step = TypeVar("_Step")


class TextbookParser(Drawable, ABC, Generic[_Step]):
    """One parser on one sentence. Nothing is parsed until steps, a trace or trees are asked for."""

    _limit_hint = "unigram.Parser is made for long sentences and large grammars"

    def __init__(
        self, grammar: Grammar | Any, sentence: str | Sequence[str], *, max_steps: int = MAX_STEPS
    ) -> None:
        self._source = _grammar(grammar)
        self._grammar, self._rules = ContextFree.of(self._source), plain_rules(self._source)
        self._max_steps = whole_number("max_steps", max_steps)
        self.tokens = _tokens(self._source, sentence)
        self._words = tuple(Symbol(token, is_word=True) for token in self.tokens)
        self._check_grammar()

    def steps(self) -> Iterator[_Step]:
        """Every step, one at a time. Raises `LimitError` after `max_steps` of them."""
        for number, step in enumerate(self._steps()):
            if number == self._max_steps:
                message = f"{type(self).__name__} has not finished after {number:,} steps"
                raise LimitError(message, hint=f"max_steps= raises the limit; {self._limit_hint}")
            yield step

    def trees(self) -> Iterator[Tree]:
        """The trees of the sentence, one at a time."""
        return (build_tree(self._source, self._rules, each) for each in self._derivations())

    def trace(self, steps: Iterable[_Step] | None = None) -> str:
        """The run as text; or only the given steps, such as `islice(run.steps(), 20)`."""
        if steps is not None:
            return self._layout(list(steps))
        shown = list(self._traced_steps())
        return "\n".join([self._layout(shown), self._verdict(shown)]).lstrip("\n")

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

    def _verdict(self, steps: list[_Step]) -> str:
        known = sorted(self._source.words)
        for token in self.tokens:
            if token not in self._source.words:
                return f'rejected: unknown word "{token}"; {suggestion(token, known)}'.rstrip("; ")
        return "accepted" if any(map(self._accepts, steps)) else "rejected"

    @abstractmethod
    def _steps(self) -> Iterator[_Step]:
        """The algorithm."""

    @abstractmethod
    def _accepts(self, step: _Step) -> bool:
        """Whether the step completes a tree of the whole sentence."""

    @abstractmethod
    def _derivations(self) -> Iterator[Sequence[Production]]:
        """The leftmost derivation of each tree."""

    @abstractmethod
    def _layout(self, steps: list[_Step]) -> str:
        """The steps as text."""


def _grammar(grammar: Any) -> Grammar:
    if isinstance(grammar, Grammar):
        return grammar
    import nltk

    if isinstance(grammar, nltk.CFG):
        return read_nltk_grammar(grammar, None)
    message = f"expected a Grammar or an nltk.CFG, found {type(grammar).__name__}"
    raise InputError(message, hint="get one from unigram.load() or unigram.loads()")


def _tokens(grammar: Grammar, sentence: str | Sequence[str]) -> list[str]:
    if isinstance(sentence, bytes) or not hasattr(sentence, "__iter__"):
        found = type(sentence).__name__
        raise InputError(f"a sentence is a string or a list of strings, not {found}")
    _, tokens = tokenize(grammar, sentence if isinstance(sentence, str) else [*sentence])
    check_tokens(len(tokens))
    for token in tokens:
        check_word(token.text)
    return [token.text for token in tokens]


def whole_number(name: str, value: object) -> int:
    if not isinstance(value, int) or value < 0:
        raise InputError(f"{name} must be a whole number from 0, not {value!r}")
    return value


def columns(rows: Sequence[Sequence[str]], alignments: str = "", gap: str = "  ") -> list[str]:
    """Each row as a line. `alignments` has a ">" for each column that is flush right."""
    widths = [max(map(len, column)) for column in zip_longest(*rows, fillvalue="")]
    formats = [
        f"{side}{width}"
        for side, width in zip(alignments.ljust(len(widths), "<"), widths, strict=False)
    ]
    return [gap.join(map(format, row, formats)).rstrip() for row in rows]
