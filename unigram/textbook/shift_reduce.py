"""Shift-reduce parsing: bottom up, with a stack of what has been found.

The source is Aho and Ullman, The Theory of Parsing, Translation, and Compiling (1972), 4.1. Looking
ahead is the test of an SLR(k) parser (DeRemer 1971). The sets FOLLOW_k grow exponentially with k,
so it asks about one window of words at a time.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any

from unigram.base.errors import InputError, whole_number
from unigram.base.limiting import check_time
from unigram.cfg import ContextFree, Production, Symbol, closure, find_cycle
from unigram.grammar import Grammar
from unigram.textbook.backtracking import Backtracker, Move
from unigram.textbook.base import leftmost
from unigram.textbook.construction import MAX_STEPS

MAX_LOOKAHEAD = 20
END = Symbol("")
"""What follows the last word. No word is equal to it, because it is a category."""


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
        self._lookahead, self._backtrack = whole_number("lookahead", lookahead, 0), backtrack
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


def categories_before(grammar: ContextFree, window: tuple[Symbol, ...]) -> set[Symbol]:
    """The categories A that have the window in FOLLOW_k(A), where k is the window's length."""
    reader, rules, size = _Lookahead(grammar, window), grammar.by_mother(), len(window)

    # A pair (A, i) says that the window from position i on can follow an A.
    def inherited(pair: tuple[Symbol, int]) -> list[tuple[Symbol, int]]:
        mother, end = pair
        return [
            (daughter, start)
            for _, daughters in rules[mother]
            for number, daughter in enumerate(daughters, 1)
            if not daughter.is_word
            for start in range(end + 1)
            if end in reader.ends(daughters[number:], start)
        ]

    first = [(grammar.start, i) for i in range(size + 1) if window[i:] in ((), (END,))]
    return {symbol for symbol, start in closure(first, inherited) if start == 0}


class _Lookahead:
    """How far symbols can get in a window. One that runs past its end stops at the end."""

    def __init__(self, grammar: ContextFree, window: tuple[Symbol, ...]) -> None:
        self._size = len(window)
        self._ends = defaultdict(set, {(word, i): {i + 1} for i, word in enumerate(window)})
        for start in reversed(range(self._size)):
            changed = True
            while changed:
                changed = False
                for mother, daughters in grammar.productions:
                    if new := self.ends(daughters, start) - self._ends[mother, start]:
                        self._ends[mother, start] |= new
                        changed = True

    def ends(self, symbols: Sequence[Symbol], start: int) -> set[int]:
        check_time()
        positions = {start}
        for symbol in symbols:
            outside = positions & {self._size}
            positions = outside.union(*(self._ends[symbol, i] for i in positions))
        return positions
