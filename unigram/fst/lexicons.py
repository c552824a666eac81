"""From sublexicons of entries with continuation classes to one transducer.

An entry is spelt as a Python string with one character for each arc, so that the
`Register` builds the minimal automaton directly, the last sublexicons first. Only a continuation
that closes a loop, and an entry that is a regular expression, needs an empty arc.
"""

from array import array
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import accumulate, chain

from unigram.errors import LimitError
from unigram.fst import calculus, operations
from unigram.fst.calculus import Network
from unigram.fst.limits import room
from unigram.fst.minimization import trim
from unigram.fst.register import NOT_FINAL, Register
from unigram.fst.transducer import EPSILON, Transducer
from unigram.limiting import refuse_deep_nesting

END = "#"
_FINAL = 0
_Label = tuple[str, str]


class Spelling(dict[_Label, str]):
    """The character for each label: a letter for itself, an unused code point for any other."""

    def __init__(self, text: str) -> None:
        used = set(text) if max(text, default="") >= "\U00020000" else set()
        self._spare = (chr(code) for code in range(0x10FFFF, 0x1FFFF, -1) if chr(code) not in used)
        self.labels: dict[str, _Label] = {}

    def __missing__(self, label: _Label) -> str:
        plain = label[0] == label[1] and len(label[0]) == 1
        self[label] = letter = label[0] if plain else self.fresh(label)
        return letter

    def fresh(self, label: _Label) -> str:
        """A character for `label` that no other arc shares."""
        letter = next(self._spare, None)
        if letter is None:
            raise LimitError("the lexicon has too many different pairs of symbols and weights")
        self.labels[letter] = label
        return letter


@dataclass
class Sublexicon:
    words: list[str] = field(default_factory=list)
    continuations: list[str] = field(default_factory=list)
    """For each word, the name of the sublexicon that follows it, or END."""
    patterns: list[tuple[Network, str, str]] = field(default_factory=list)
    """Entries that are networks, each with a word to follow it and its continuation."""

    def successors(self) -> list[str]:
        return [*dict.fromkeys(self.continuations), *(entry[2] for entry in self.patterns)]


def word_list(words: Iterable[str], spelling: Spelling) -> Network:
    """The minimal acceptor of words that are already spelt."""
    listed = list(words)
    return link({"Root": Sublexicon(listed, [END] * len(listed))}, "Root", spelling, ())


@refuse_deep_nesting
def link(
    sublexicons: Mapping[str, Sublexicon], root: str, spelling: Spelling, known: Iterable[str]
) -> Network:
    """The network that starts at `root`. A continuation that is not defined leads nowhere."""
    linker = _Linker(spelling)
    for name in _last_first(sublexicons, root):
        linker.add(name, sublexicons[name])
    return linker.finish(root, known, all(s.words or s.patterns for s in sublexicons.values()))


def _last_first(sublexicons: Mapping[str, Sublexicon], root: str) -> Iterator[str]:
    """The sublexicons in use, each after those it continues to, as far as loops allow."""
    seen, stack = {root, END}, [(root, iter(sublexicons[root].successors()))]
    while stack:
        name = next((n for n in stack[-1][1] if n not in seen and n in sublexicons), None)
        if name is None:
            yield stack.pop()[0]
        else:
            seen.add(name)
            stack.append((name, iter(sublexicons[name].successors())))


class _Linker:
    def __init__(self, spelling: Spelling) -> None:
        self.spelling, self.register = spelling, Register(room())
        self.starts = {END: self.register[_FINAL, "", ()]}
        self.jumps: dict[str, str | tuple[Network, int]] = {}
        """By its letter, where an empty arc leads: to a sublexicon, or a network and a state."""
        self.stubs: dict[str, int] = {}

    def add(self, name: str, sublexicon: Sublexicon) -> None:
        register, words = self.register, sublexicon.words
        states = {each: self.start(each) for each in sublexicon.successors()}
        ends = dict(zip(words, map(states.__getitem__, sublexicon.continuations), strict=True))
        if len(ends) < len(words):
            for word, continuation in zip(words, sublexicon.continuations, strict=True):
                if ends[word] != states[continuation]:
                    ends[word] = register.union(ends[word], states[continuation])
        start = register.words(ends)
        if patterns := [
            (pattern, register.words({word: states[continuation]}))
            for pattern, word, continuation in sublexicon.patterns
        ]:
            start = register.union(start, self.jump(*patterns))
        self.starts[name] = start

    def start(self, name: str) -> int:
        if name not in self.starts and name not in self.stubs:
            self.stubs[name] = self.jump(name)
        return self.starts[name] if name in self.starts else self.stubs[name]

    def jump(self, *targets: str | tuple[Network, int]) -> int:
        """A state with an empty arc to each target."""
        jumps = {self.spelling.fresh((EPSILON, EPSILON)): target for target in targets}
        self.jumps |= jumps
        return self.register[NOT_FINAL, "".join(sorted(jumps)), (self.starts[END],) * len(jumps)]

    def finish(self, root: str, known: Iterable[str], is_trim: bool) -> Network:
        if not self.jumps:
            machine = self.flatten(self.starts[root])
            return calculus.network(machine if is_trim else trim(machine), known)
        letters = set("".join(state[1] for state in self.register.states))
        symbols = [symbol for letter in letters for symbol in self.label(letter)]
        patterns = [jump[0] for jump in self.jumps.values() if isinstance(jump, tuple)]
        alphabet = calculus.network(operations.one_of(symbols), known).alphabet
        alphabet = alphabet.union(*(pattern.alphabet for pattern in patterns))
        return Network(trim(self.spliced(self.starts[root], alphabet)), alphabet)

    def label(self, letter: str) -> _Label:
        return self.spelling.labels.get(letter, (letter, letter))

    def flatten(self, start: int) -> Transducer:
        """The registered states as a transducer, a column at a time."""
        order, coded = self.register.reachable([start]), self.spelling.labels
        outputs, letters, targets = self.register.columns(order)
        if coded:
            plain = frozenset(coded).isdisjoint
            for state in [s for s, each in enumerate(letters) if len(each) > 1 and not plain(each)]:
                arcs = dict(zip(letters[state], targets[state], strict=True))
                letters[state] = "".join(sorted(arcs, key=self.label))
                targets[state] = tuple(map(arcs.__getitem__, letters[state]))
        spelt, numbers = "".join(letters), [0] * len(self.register)
        for number, state in enumerate(order):
            numbers[state] = number
        sides = ({letter: self.label(letter)[side] for letter in set(spelt)} for side in (0, 1))
        upper, lower = (list(map(side.__getitem__, spelt)) for side in sides)
        return Transducer(
            array("I", accumulate(map(len, letters), initial=0)),
            upper,
            lower,
            array("I", map(numbers.__getitem__, chain.from_iterable(targets))),
            frozenset([state for state, output in enumerate(outputs) if output == _FINAL]),
        )

    def spliced(self, start: int, alphabet: frozenset[str]) -> Transducer:
        """The registered states with the jumps made. A state in a pattern names its jump."""
        patterns = {
            letter: (jump[0].knowing(alphabet), jump[1])
            for letter, jump in self.jumps.items()
            if isinstance(jump, tuple)
        }

        def arcs(at: tuple[str, int]) -> Iterator[tuple[str, str, tuple[str, int]]]:
            within, state = at
            if within:
                machine, after = patterns[within]
                yield from ((a, b, (within, target)) for a, b, target in machine.arcs(state))
                if state in machine.finals:
                    yield EPSILON, EPSILON, ("", after)
                return
            for letter, target in zip(*self.register.states[state][1:], strict=True):
                jump = self.jumps.get(letter)
                if jump is None:
                    yield *self.label(letter), ("", target)
                elif isinstance(jump, tuple):
                    yield EPSILON, EPSILON, (letter, 0)
                elif jump in self.starts:
                    yield EPSILON, EPSILON, ("", self.starts[jump])

        return Transducer.explore(
            ("", start), arcs, lambda at: not at[0] and self.register.states[at[1]][0] == _FINAL
        )
