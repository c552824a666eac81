"""The public face of a network: look-up, and the algebra as operators."""

from collections.abc import Iterator
from functools import cached_property
from itertools import islice

from unigram.drawable import Drawable
from unigram.errors import InputError, LimitError
from unigram.fst import calculus, operations
from unigram.fst.att import write_att
from unigram.fst.calculus import Network
from unigram.fst.elimination import expression
from unigram.fst.equivalence import equivalent
from unigram.fst.lookup import Finder, Lookup, Result
from unigram.fst.minimization import determinize, minimize
from unigram.fst.paths import Paths
from unigram.fst.typography import spellings
from unigram.limiting import check_word, current_limits

MAX_RESULTS = 100_000


class FST(Drawable):
    """A regular relation between upper (lexical) and lower (surface) strings.

    An automaton is the relation of a language to itself. `regex`, `words` and `load` make one,
    and every operation returns a new one: `a | b`, `a & b`, `a - b`, `~a`, `a + b` for
    concatenation, and `a @ b` for composition.

    >>> from unigram.fst import regex
    >>> plural = regex('[{cat} | {dog}] ["+Sg":0 | "+Pl":s]')
    >>> plural.generate("cat+Pl"), plural.analyze("dog")
    (['cats'], ['dog+Sg'])
    """

    def __init__(self, network: Network) -> None:
        self._network = network

    def __reduce__(self) -> tuple[object, ...]:
        """What look-up has learnt stays behind."""
        return FST, (self._network,)

    @cached_property
    def _down(self) -> Finder:
        return Lookup(self._network, upward=False).find

    @cached_property
    def _up(self) -> Finder:
        return Lookup(self._network, upward=True).find

    @cached_property
    def _letters(self) -> frozenset[str]:
        return frozenset("".join(self.alphabet))

    def _look_up(self, word: str, find: Finder) -> list[Result] | Paths:
        # Spelt out, since most words pass and two calls would take a tenth of their time.
        if not isinstance(word, str) or len(word) > current_limits().max_letters:
            check_word(checked_text(word))
        if word.isascii():
            return find(word)
        if word.isalpha() and (found := find(word)):
            return found
        return next(filter(None, map(find, spellings(word, self._letters))), [])

    def __repr__(self) -> str:
        machine = self._network.transducer
        kind = "automaton" if machine.is_acceptor else "transducer"
        return f"<FST: {kind}, {machine.state_count:,} states, {len(machine.targets):,} arcs>"

    @property
    def state_count(self) -> int:
        return self._network.transducer.state_count

    @property
    def alphabet(self) -> frozenset[str]:
        """The symbols that the machine names. `?` stands for these and all others."""
        return self._network.alphabet

    def generate(self, lexical: str) -> list[str]:
        """The lower strings for an upper one, best first. LimitError if they have no end."""
        return _listed(self._look_up(lexical, self._down), lexical, "down")

    def analyze(self, surface: str) -> list[str]:
        """The upper strings for a lower one, best first. LimitError if they have no end."""
        return _listed(self._look_up(surface, self._up), surface, "up")

    def down(self, lexical: str) -> Iterator[tuple[str, float]]:
        """Lazily, each lower string with its weight: the lightest first, then the shortest."""
        return iter(self._look_up(lexical, self._down))

    def up(self, surface: str) -> Iterator[tuple[str, float]]:
        """Lazily, each upper string with its weight: the lightest first, then the shortest."""
        return iter(self._look_up(surface, self._up))

    def __contains__(self, lexical: str) -> bool:
        """Whether the upper side has this string."""
        return bool(self._look_up(lexical, self._down))

    def __bool__(self) -> bool:
        """Whether the machine holds any pair."""
        return Lookup(self._network, upward=True).outputs().exist

    def pairs(self) -> Iterator[tuple[str, str]]:
        """Lazily, the (upper, lower) pairs, by upper string. "?" shows an unnamed symbol."""
        for upper, _ in Lookup(self._network, upward=True).outputs():
            yield from ((upper, lower) for lower, _ in self._down(upper))

    def __or__(self, other: "FST") -> "FST":
        return FST(calculus.union(self._network, checked_fst(other)._network))

    def __and__(self, other: "FST") -> "FST":
        return FST(calculus.intersect(self._network, checked_fst(other)._network))

    def __sub__(self, other: "FST") -> "FST":
        return FST(calculus.subtract(self._network, checked_fst(other)._network))

    def __add__(self, other: "FST") -> "FST":
        return FST(calculus.concatenate(self._network, checked_fst(other)._network))

    def __matmul__(self, other: "FST") -> "FST":
        return checked_fst(other)._after(self._network)

    def _after(self, first: Network) -> "FST":
        return FST(calculus.compose(first, self._network))

    def __invert__(self) -> "FST":
        return FST(calculus.complement(self._network))

    def star(self) -> "FST":
        return FST(calculus.star(self._network))

    def plus(self) -> "FST":
        return FST(calculus.repeat(self._network, 1, None))

    def optional(self) -> "FST":
        return FST(calculus.repeat(self._network, 0, 1))

    def cross(self, lower: "FST") -> "FST":
        """Each string of this language paired with each string of `lower`."""
        return FST(calculus.cross(self._network, checked_fst(lower)._network))

    def invert(self) -> "FST":
        """The relation with its two sides exchanged."""
        return FST(calculus.invert(self._network))

    def reverse(self) -> "FST":
        """The relation with all its strings read backwards."""
        return FST(calculus.apply(operations.reverse, self._network))

    def upper(self) -> "FST":
        """The language of the upper side."""
        return FST(calculus.project(self._network, 0))

    def lower(self) -> "FST":
        """The language of the lower side."""
        return FST(calculus.project(self._network, 1))

    def determinize(self) -> "FST":
        """The subset construction. In a transducer, an arc's two symbols count as one label."""
        return FST(Network(determinize(self._network.transducer), self.alphabet))

    def minimize(self) -> "FST":
        """The smallest deterministic machine with the same paths."""
        return FST(Network(minimize(self._network.transducer), self.alphabet))

    def equivalent(self, other: "FST") -> bool:
        """Whether the two hold the same strings or pairs, whatever their weights.

        For infinite relations that is undecidable in general. Raises LimitError for two whose
        sides drift apart without bound and that show no difference.
        """
        return equivalent(self._network, checked_fst(other)._network)

    def to_regex(self) -> str:
        """An expression that `regex` reads as this machine."""
        return expression(self._network)

    def to_att(self) -> str:
        """The machine as AT&T text, which `load`, HFST and foma read."""
        return write_att(self._network)


def checked_fst(thing: object) -> FST:
    """`thing`, if it is an FST."""
    if not isinstance(thing, FST):
        found = type(thing).__name__
        raise InputError(f"expected an FST, found {found}", hint="regex() makes one from text")
    return thing


def checked_text(word: object) -> str:
    """`word`, if it is a string."""
    if not isinstance(word, str):
        raise InputError(f"expected a string, found {type(word).__name__}")
    return word


def _listed(found: list[Result] | Paths, word: str, lazily: str) -> list[str]:
    if isinstance(found, list):
        return [found[0][0]] if len(found) == 1 else [result for result, _ in found]
    shown, hint = word[:40] + "…" * (len(word) > 40), f"{lazily}() yields them one at a time"
    if found.is_infinite():
        raise LimitError(f'"{shown}" has infinitely many results', hint=hint)
    texts = [result for result, _ in islice(found, MAX_RESULTS + 1)]
    if len(texts) > MAX_RESULTS:
        raise LimitError(f'"{shown}" has more than {MAX_RESULTS:,} results', hint=hint)
    return texts
