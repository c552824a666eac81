"""The classes that users have: a network with look-up and operators, and two-level rules."""

from collections.abc import Callable, Iterator
from functools import cached_property, partial
from itertools import islice

from unigram.base.drawable import Drawable
from unigram.base.errors import InputError, LimitError, Place, checked_text, suggestion
from unigram.base.limiting import check_word, current_limits
from unigram.fst import calculus, flags
from unigram.fst.automata import operations
from unigram.fst.automata.minimization import determinize, minimize
from unigram.fst.automata.transducer import building, compiling
from unigram.fst.calculus import ANYTHING, Network
from unigram.fst.elimination import expression
from unigram.fst.equivalence import equivalent
from unigram.fst.lookup import Finder, Lookup, spellings
from unigram.fst.notations.att import write_att
from unigram.fst.notations.twolc import read_twolc
from unigram.fst.paths import Paths, Result
from unigram.fst.rules.parallel import Block, Parallel
from unigram.fst.rules.twolevel import Compiler, Conflict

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
        self.network = network

    def __reduce__(self) -> tuple[object, ...]:
        """What look-up has learnt stays behind."""
        return type(self), (self.network,)

    def _like(self, network: Network) -> "FST":
        """The result of an operation, which is used in the same way as its first operand."""
        return FST(network)

    @cached_property
    def _down(self) -> Finder:
        return Lookup(self.network, upward=False).find

    @cached_property
    def _up(self) -> Finder:
        return Lookup(self.network, upward=True).find

    @cached_property
    def _letters(self) -> frozenset[str]:
        return frozenset("".join(self.alphabet))

    def finder(self, upward: bool) -> Callable[[str], list[Result] | Paths]:
        """A function from a word to its weighted results, which stay lazy if there are many."""
        return partial(self._look_up, find=self._up if upward else self._down)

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
        machine = self.network.transducer
        kind = "automaton" if machine.is_acceptor else "transducer"
        return f"<FST: {kind}, {machine.state_count:,} states, {len(machine.targets):,} arcs>"

    @property
    def state_count(self) -> int:
        return self.network.transducer.state_count

    @property
    def alphabet(self) -> frozenset[str]:
        """The symbols that the machine names. `?` stands for these and all others."""
        return self.network.alphabet

    def generate(self, lexical: str) -> list[str]:
        """The lower strings for an upper one, best first. LimitError if they have no end."""
        return _listed(self._look_up(lexical, self._down), lexical, "down")

    def analyze(self, surface: str) -> list[str]:
        """The upper strings for a lower one, best first. LimitError if they have no end."""
        found = self._look_up(surface, self._up)
        if type(found) is list and len(found) == 1:
            return [found[0][0]]
        return _listed(found, surface, "up")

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
        return Lookup(self.network, upward=True).outputs().exist

    def pairs(self) -> Iterator[tuple[str, str]]:
        """Lazily, the (upper, lower) pairs, by upper string. "?" shows an unnamed symbol."""
        for upper, _ in Lookup(self.network, upward=True).outputs():
            yield from ((upper, lower) for lower, _ in self._down(upper))

    @compiling()
    def __or__(self, other: "FST") -> "FST":
        return self._like(calculus.union(self.network, checked_fst(other).network))

    @compiling()
    def __and__(self, other: "FST") -> "FST":
        return self._like(calculus.intersect(self.network, checked_fst(other).network))

    @compiling()
    def __sub__(self, other: "FST") -> "FST":
        return self._like(calculus.subtract(self.network, checked_fst(other).network))

    @compiling()
    def __add__(self, other: "FST") -> "FST":
        return self._like(calculus.concatenate(self.network, checked_fst(other).network))

    @compiling()
    def __matmul__(self, other: "FST") -> "FST":
        return self._like(checked_fst(other)._after(self.network))

    def _after(self, first: Network) -> Network:
        return calculus.compose(first, self.network)

    @compiling()
    def __invert__(self) -> "FST":
        return self._like(calculus.complement(self.network))

    @compiling()
    def star(self) -> "FST":
        return self._like(calculus.star(self.network))

    @compiling()
    def plus(self) -> "FST":
        return self._like(calculus.repeat(self.network, 1, None))

    @compiling()
    def optional(self) -> "FST":
        return self._like(calculus.repeat(self.network, 0, 1))

    @compiling()
    def cross(self, lower: "FST") -> "FST":
        """Each string of this language paired with each string of `lower`."""
        return self._like(calculus.cross(self.network, checked_fst(lower).network))

    def invert(self) -> "FST":
        """The relation with its two sides exchanged."""
        return self._like(calculus.invert(self.network))

    @compiling()
    def reverse(self) -> "FST":
        """The relation with all its strings read backwards."""
        return self._like(calculus.apply(operations.reverse, self.network))

    @compiling()
    def upper(self) -> "FST":
        """The language of the upper side."""
        return self._like(calculus.project(self.network, 0))

    @compiling()
    def lower(self) -> "FST":
        """The language of the lower side."""
        return self._like(calculus.project(self.network, 1))

    @compiling()
    def determinize(self) -> "FST":
        """The subset construction. In a transducer, an arc's two symbols count as one label."""
        return self._like(Network(determinize(self.network.transducer), self.alphabet))

    @compiling()
    def minimize(self) -> "FST":
        """The smallest deterministic machine with the same paths."""
        return self._like(Network(minimize(self.network.transducer), self.alphabet))

    @compiling()
    def equivalent(self, other: "FST") -> bool:
        """Whether the two hold the same strings or pairs, whatever their weights.

        For infinite relations that is undecidable in general. Raises LimitError for two whose
        sides drift apart without bound and that show no difference.
        """
        return equivalent(self.network, checked_fst(other).network)

    @compiling()
    def to_regex(self) -> str:
        """An expression that `regex` reads as this machine."""
        return expression(self.network)

    def to_att(self) -> str:
        """The machine as AT&T text, which `load`, HFST and foma read."""
        return write_att(self.network)


class XeroxFST(FST):
    """A machine from the Xerox notation. In a composition, its `?` stands for flags too."""

    def _like(self, network: Network) -> FST:
        return type(self)(network)

    def _after(self, first: Network) -> Network:
        return calculus.compose(first, flags.seeing(self.network, first.alphabet))


class ScriptFST(XeroxFST):
    """A machine from a script, in which words are looked up as foma looks them up."""

    @cached_property
    def _down(self) -> Finder:
        return Lookup(self.network, upward=False, as_foma=True).find

    @cached_property
    def _up(self) -> Finder:
        return Lookup(self.network, upward=True, as_foma=True).find


def checked_fst(thing: object) -> FST:
    """`thing`, if it is an FST."""
    if not isinstance(thing, FST):
        found = type(thing).__name__
        raise InputError(f"expected an FST, found {found}", hint="regex() makes one from text")
    return thing


def _listed(found: list[Result] | Paths, word: str, lazily: str) -> list[str]:
    if isinstance(found, list):
        return [result for result, _ in found]
    shown, hint = word[:40] + "…" * (len(word) > 40), f"{lazily}() yields them one at a time"
    if found.is_infinite():
        raise LimitError(f'"{shown}" has infinitely many results', hint=hint)
    texts = [result for result, _ in islice(found, MAX_RESULTS + 1)]
    if len(texts) > MAX_RESULTS:
        raise LimitError(f'"{shown}" has more than {MAX_RESULTS:,} results', hint=hint)
    return texts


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
    def network(self) -> Network:  # type: ignore[override]
        what, place = "the intersection of the rules", partial(Place, self._file)
        with compiling(self._max_states), building(what, place, is_rule=False):
            return self._rules.after(ANYTHING)

    @cached_property
    def _down(self) -> Finder:
        return self._rules.lookup

    @cached_property
    def _up(self) -> Finder:
        return self._rules.inverted().lookup

    def _after(self, first: Network) -> Network:
        return self._rules.after(first)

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
        with compiling(self._max_states):
            return self._rules.blocks(upper, lower)

    def conflicts(self) -> list[Conflict]:
        """The pairs of rules that contradict each other, resolved or not."""
        with compiling(self._max_states):
            return self._compiler.conflicts()
