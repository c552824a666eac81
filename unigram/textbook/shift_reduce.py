"""Shift-reduce parsing: bottom up, with a stack of what has been found.

The source is Aho and Ullman, The Theory of Parsing, Translation, and Compiling (1972), 4.1.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any

from unigram.errors import InputError
from unigram.grammar.context_free import Production, Symbol, find_cycle
from unigram.grammar.model import Grammar
from unigram.textbook.backtracking import Backtracker, Move
from unigram.textbook.base import MAX_STEPS, whole_number
from unigram.textbook.derivations import leftmost
from unigram.textbook.lookahead import END, categories_before

MAX_LOOKAHEAD = 20


class ShiftReduce(Backtracker):
    """Reduces as early as it can, longest rule first, and shifts otherwise.

    With `lookahead=k` it reduces only to a category that the next k words can follow. With
    `backtrack=False` it never takes a move back, and so may reject a good sentence.

    >>> from unigram import loads
    >>> print(ShiftReduce(loads("S -> 'a' S | 'b'"), "a b"))
    0      ⊢ a b  start
    1    a ⊢ b    shift
    2  a b ⊢      shift
    3  a S ⊢      reduce S -> 'b'
    4    S ⊢      reduce S -> 'a' S
    accepted
    """

    def __init__(
        self,
        grammar: Grammar | Any,
        sentence: str | Sequence[str],
        *,
        lookahead: int = 0,
        backtrack: bool = True,
        max_steps: int = MAX_STEPS,
    ) -> None:
        super().__init__(grammar, sentence, max_steps=max_steps)
        self._lookahead, self._backtrack = whole_number("lookahead", lookahead), backtrack
        if self._lookahead > MAX_LOOKAHEAD:
            raise InputError(f"lookahead can be at most {MAX_LOOKAHEAD}")
        self._before = cache(lambda window: categories_before(self._grammar, window))
        self._ending_in: dict[tuple[Symbol, ...], list[Production]] = defaultdict(list)
        for rule in sorted(self._grammar.productions, key=lambda rule: -len(rule.daughters)):
            self._ending_in[rule.daughters[-1:]].append(rule)

    def _moves(self, stack: tuple[Symbol, ...], position: int) -> list[Move]:
        moves = []
        for rule in self._ending_in[stack[-1:]]:
            cut = len(stack) - len(rule.daughters)
            if stack[cut:] == rule.daughters and self._may_reduce(rule, position):
                moves.append(Move("reduce", rule, (*stack[:cut], rule.mother), position))
        if position < len(self._words):
            moves.append(Move("shift", None, (*stack, self._words[position]), position + 1))
        return moves if self._backtrack else moves[:1]

    def _may_reduce(self, rule: Production, position: int) -> bool:
        if not rule.daughters:
            # The only empty rule that gets this far is the one for the empty sentence.
            return not self._words
        window = (*self._words, END)[position : position + self._lookahead]
        return not window or rule.mother in self._before(window)

    def _first_stack(self) -> tuple[Symbol, ...]:
        return ()

    def _last_stack(self) -> tuple[Symbol, ...]:
        return (self._grammar.start,)

    def _derivations(self) -> Iterator[Sequence[Production]]:
        return map(leftmost, super()._derivations())

    def _check_grammar(self) -> None:
        if empty := self._grammar.empty_rules():
            raise self._refusal(
                f'shift-reduce could reduce by the empty rule "{empty[0]}" for ever',
                empty[0],
                "use unigram.transform.remove_empty_rules(grammar), or Earley",
            )
        unary = {(p.mother, p.daughters[0]): p for p in self._grammar.productions if p.is_unary}
        if cycle := find_cycle(unary):
            raise self._refusal(
                f"shift-reduce could reduce in a circle for ever: {', '.join(map(str, cycle))}",
                cycle[0],
                "use unigram.transform.remove_unary_rules(grammar), or Earley",
            )
