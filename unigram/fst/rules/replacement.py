"""Replace rules, compiled to a transducer that guesses and then checks, and restrictions.

The rules mean what Karttunen (1995, 1996) and Kempe and Karttunen (1996) define. The machine is
built directly. It knows whether a left context holds by running an automaton for it. What lies
ahead it cannot know, so each choice leaves a debt: a replacement owes its right context, and a
match passed over must never be completed. A path ends well if its debts are settled.

Restrictions use one construction for every kind of rule about contexts. A place in a string is
marked by two diamonds. A rule is then a set of marked strings that must not occur (Yli-Jyrä and
Koskenniemi 2004, "Compiling Contextual Restrictions on Strings into Finite-State Automata").
"""

from collections.abc import Iterable, Iterator, Sequence
from enum import Flag, auto
from typing import NamedTuple

from unigram.fst import calculus
from unigram.fst.automata import operations
from unigram.fst.automata.minimization import minimize
from unigram.fst.automata.symbols import BOUNDARY, is_ordinary, is_silent
from unigram.fst.automata.transducer import EPSILON, IDENTITY, UNKNOWN, Transducer
from unigram.fst.calculus import ANY, EDGE, EMPTY_STRING, Network

UPPER, LOWER = 0, 1
DIAMOND = "@_DIAMOND_@"
_MARK = operations.string([DIAMOND])


class Strategy(Flag):
    """Which matches a rule may not pass over. With none of these it is optional."""

    OPTIONAL = 0
    OBLIGATORY = auto()
    """One that lies wholly in what is left unchanged."""
    LEFTMOST = auto()
    """One that starts in what is left unchanged, even if it runs into a later replacement."""
    LONGEST = auto()
    SHORTEST = auto()
    INNER = auto()
    """One that starts inside a replacement."""
    REPEATED = auto()
    """No empty one: the empty string is replaced any number of times, or not at all."""


class Replacement(NamedTuple):
    """A relation to apply between two contexts, each read on the UPPER or the LOWER side."""

    centre: Network
    left: Network = EMPTY_STRING
    right: Network = EMPTY_STRING
    sides: tuple[int, int] = (UPPER, UPPER)
    strategy: Strategy = Strategy.OBLIGATORY
    team: int = 0
    """A match competes for being leftmost, longest or shortest only with those of its team."""
    source: Network | None = None
    """What must be replaced, if that may be more than the centre can replace."""

    def mirrored(self) -> "Replacement":
        centre, right, left = (calculus.apply(operations.reverse, part) for part in self[:3])
        source = self.source and calculus.apply(operations.reverse, self.source)
        return Replacement(centre, left, right, self.sides[::-1], self.strategy, self.team, source)


def replace(rules: Sequence[Replacement]) -> Network:
    """The relation that applies all `rules` in parallel."""
    alphabet = frozenset().union(*(part.alphabet for rule in rules for part in rule[:3]))
    builder = _Builder([part for rule in rules for part in _split(rule, alphabet)], alphabet)
    machine = Transducer.explore(builder.start(), builder.arcs, builder.is_final, _size)
    return Network(minimize(machine), alphabet)


class _Automaton:
    """A deterministic acceptor, for stepping through."""

    def __init__(self, language: Network, alphabet: frozenset[str]) -> None:
        machine = minimize(calculus.unweighted(language).knowing(alphabet))
        self.finals = machine.finals
        self.moves = [{a: to for a, _, to in machine.arcs(s)} for s in range(machine.state_count)]


class _Rule(NamedTuple):
    centre: Transducer
    match: _Automaton
    left: _Automaton
    right: _Automaton
    sides: tuple[int, int]
    strategy: Strategy
    team: int
    inserts: bool
    """Whether it matches the empty string: once at each position, unless it is REPEATED."""


def _split(rule: Replacement, alphabet: frozenset[str]) -> Iterator[_Rule]:
    """The rule for the matches that are not empty, and that for the empty one."""
    padding = calculus.star(calculus.union(ANY, EDGE))
    left = _Automaton(calculus.concatenate(padding, rule.left), alphabet)
    right = _Automaton(rule.right, alphabet)
    for inserts, inputs in enumerate([calculus.repeat(ANY, 1, None), EMPTY_STRING]):
        centre = calculus.compose(inputs, rule.centre, minimize)
        source = centre
        if rule.source and not rule.centre.transducer.finals:
            source = calculus.compose(inputs, rule.source)
        if source.transducer.finals:
            match = _Automaton(calculus.project(source, UPPER), alphabet)
            strategy = rule.strategy
            if inserts and Strategy.REPEATED in strategy:
                strategy = Strategy.REPEATED
            machine = centre.knowing(alphabet)
            yield _Rule(machine, match, left, right, rule.sides, strategy, rule.team, bool(inserts))


_Runs = frozenset[tuple[int, int]]
"""Automata under way: the number of a rule, and a state of its match or of its right context."""
_NONE: _Runs = frozenset()
_ONCE, _FREELY = 1, 2


class _State(NamedTuple):
    lefts: tuple[int, ...]
    owed: _Runs = _NONE
    """Right contexts that must follow."""
    banned: _Runs = _NONE
    """Right contexts that must not follow."""
    passed: _Runs = _NONE
    """Matches that were passed over, and that reach into a replacement."""
    rivals: _Runs = _NONE
    """Matches that began where the current replacement did."""
    unchanged: _Runs = _NONE
    """Matches that lie in what has been left unchanged since the last replacement."""
    inside: tuple[int, int] | None = None
    """The rule that is replacing, and the state of its centre."""
    fresh: bool = True
    """Whether the current replacement has read nothing yet."""
    inserted: int = 0
    """Whether something was inserted at this position: 0, _ONCE or _FREELY."""


def _size(state: _State) -> int:
    """A run in a set takes ten times the memory of a number in a tuple."""
    return len(state.lefts) + 10 * sum(map(len, state[1:6]))


class _Builder:
    def __init__(self, rules: list[_Rule], alphabet: frozenset[str]) -> None:
        self.rules = rules
        self.symbols = [IDENTITY, *sorted(filter(is_ordinary, alphabet))]
        self.chosen: dict[tuple[Strategy, int | None], set[int]] = {}

    def start(self) -> _State:
        return _State(tuple(rule.left.moves[0].get(BOUNDARY, 0) for rule in self.rules))

    def is_final(self, state: _State) -> bool:
        if state.inside:
            return False
        end = self.step(self.leave(state), BOUNDARY, BOUNDARY)
        return end is not None and not end.owed

    def arcs(self, state: _State) -> Iterator[tuple[str, str, _State]]:
        moves = self.replacing(state, *state.inside) if state.inside else self.choosing(state)
        return ((read, written, target) for read, written, target in moves if target is not None)

    def choosing(self, state: _State) -> Iterator[tuple[str, str, _State | None]]:
        ready, left = self.ready(state), self.leave(state)
        begun = self.having(ready, Strategy.OBLIGATORY | Strategy.LEFTMOST)
        yield from self.copying(left._replace(unchanged=left.unchanged | begun))
        for number, _ in sorted(ready):
            rule = self.rules[number]
            is_once = rule.inserts and Strategy.REPEATED not in rule.strategy
            if (is_once and state.inserted) or (rule.inserts and state.inserted == _ONCE):
                continue
            passed = self.having(state.passed, Strategy.LEFTMOST)
            passed |= self.having(state.unchanged, Strategy.LEFTMOST, rule.team)
            rivals = self.having(ready, Strategy.LONGEST | Strategy.SHORTEST, rule.team)
            before = state if rule.inserts else left
            if is_once:
                rivals = _NONE
                # In HFST, which has no teams, an insertion does not break up a match.
                passed = passed if rule.team else state.passed | state.unchanged
            yield (
                "",
                "",
                before._replace(inside=(number, 0), unchanged=_NONE, passed=passed, rivals=rivals),
            )

    def copying(self, state: _State) -> Iterator[tuple[str, str, _State | None]]:
        """One step serves all the symbols that every automaton under way treats alike."""
        rules, matches = self.rules, state.passed | state.rivals | state.unchanged
        rows = [rule.left.moves[at] for rule, at in zip(rules, state.lefts, strict=True)]
        rows += [rules[number].right.moves[at] for number, at in state.owed | state.banned]
        rows += [rules[number].match.moves[at] for number, at in matches]
        steps: dict[tuple[object, ...], _State | None] = {}
        for column in zip(self.symbols, *[map(row.get, self.symbols) for row in rows], strict=True):
            symbol, moves = column[0], column[1:]
            if moves not in steps:
                steps[moves] = self.step(state, symbol, symbol)
            yield symbol, symbol, steps[moves]

    def replacing(
        self, state: _State, number: int, inner: int
    ) -> Iterator[tuple[str, str, _State | None]]:
        rule = self.rules[number]
        going_on = self.read_on(state)
        for read, written, target in rule.centre.arcs(inner):
            before = going_on if read and not is_silent(read) else state
            yield read, written, self.step(before._replace(inside=(number, target)), read, written)
        if inner in rule.centre.finals:
            passed = state.passed | self.having(state.rivals, Strategy.LONGEST)
            owed = state.owed if 0 in rule.right.finals else state.owed | {(number, 0)}
            inserted = rule.inserts * (_FREELY if Strategy.REPEATED in rule.strategy else _ONCE)
            yield "", "", _State(state.lefts, owed, state.banned, passed, inserted=inserted)

    def read_on(self, state: _State) -> _State:
        """The debts of making the current match one symbol longer."""
        if state.fresh:
            return state._replace(fresh=False)
        shorter = self.completed(self.having(state.rivals, Strategy.SHORTEST))
        inner = self.having(self.ready(state), Strategy.INNER)
        return state._replace(banned=state.banned | shorter, passed=state.passed | inner)

    def leave(self, state: _State) -> _State:
        """The debts of moving on from a position: an insertion left out must not have been due."""
        due = self.having(self.ready(state), Strategy.OBLIGATORY) if not state.inserted else _NONE
        missed = {run for run in due if self.rules[run[0]].inserts}
        return state._replace(banned=state.banned | missed, inserted=0)

    def ready(self, state: _State) -> _Runs:
        """The rules whose left context holds, each at the start of its match."""
        pairs = enumerate(zip(self.rules, state.lefts, strict=True))
        return frozenset((number, 0) for number, (rule, at) in pairs if at in rule.left.finals)

    def having(self, runs: _Runs, strategy: Strategy, team: int | None = None) -> _Runs:
        if (strategy, team) not in self.chosen:
            self.chosen[strategy, team] = {
                number
                for number, rule in enumerate(self.rules)
                if rule.strategy & strategy and team in (None, rule.team)
            }
        numbers = self.chosen[strategy, team]
        return frozenset([run for run in runs if run[0] in numbers])

    def completed(self, matches: _Runs) -> _Runs:
        """The right contexts, each at its start, of the matches that are complete."""
        return frozenset((n, 0) for n, at in matches if at in self.rules[n].match.finals)

    def step(self, state: _State, read: str, written: str) -> _State | None:
        """The state after an arc, or None if a debt can no longer be settled."""
        label = (_as_seen(read), _as_seen(written))
        if self.breaks(state.banned):
            return None
        owed = frozenset(self.contexts(state.owed, label))
        if any(at < 0 for _, at in owed):
            return None
        owed = frozenset((n, at) for n, at in owed if at not in self.rules[n].right.finals)
        banned = frozenset(run for run in self.contexts(state.banned, label) if run[1] >= 0)
        passed, rivals, unchanged = state[3:6]
        if label[UPPER]:
            passed, rivals, unchanged = (self.matches(runs, label[UPPER]) for runs in state[3:6])
            banned |= self.completed(passed | self.having(unchanged, Strategy.OBLIGATORY))
        if self.breaks(banned):
            return None
        lefts = tuple(
            rule.left.moves[at].get(label[rule.sides[0]], at)
            for rule, at in zip(self.rules, state.lefts, strict=True)
        )
        return _State(lefts, owed, banned, passed, rivals, unchanged, *state[6:])

    def breaks(self, banned: _Runs) -> bool:
        return any(at in self.rules[number].right.finals for number, at in banned)

    def contexts(self, runs: _Runs, label: tuple[str, str]) -> Iterator[tuple[int, int]]:
        """The right contexts after `label`; -1 for one that has failed."""
        for number, at in runs:
            rule = self.rules[number]
            symbol = label[rule.sides[1]]
            yield number, rule.right.moves[at].get(symbol, -1) if symbol else at

    def matches(self, runs: _Runs, symbol: str) -> _Runs:
        moved = ((n, self.rules[n].match.moves[at].get(symbol, -1)) for n, at in runs)
        return frozenset(run for run in moved if run[1] >= 0)


def _as_seen(symbol: str) -> str:
    """A symbol of an arc, as the automata for matches and contexts read it."""
    if len(symbol) < 2:
        return symbol
    return IDENTITY if symbol == UNKNOWN else EPSILON if is_silent(symbol) else symbol


def occurrences(centre: Transducer, anything: Transducer) -> Transducer:
    """All strings with one occurrence of `centre` marked."""
    return minimize(operations.concatenate(anything, _MARK, centre, _MARK, anything))


def places(contexts: Iterable[tuple[Transducer, Transducer]], anything: Transducer) -> Transducer:
    """All strings with a stretch marked that stands in one of the (left, right) contexts."""
    found = operations.union()
    for left, right in contexts:
        before, after = (
            minimize(operations.concatenate(anything, left)),
            operations.concatenate(right, anything),
        )
        found = minimize(
            operations.union(
                found, operations.concatenate(before, _MARK, anything, _MARK, minimize(after))
            )
        )
    return found


def avoiding(marked: Transducer, anything: Transducer) -> Transducer:
    """The strings that cannot be marked so as to be in `marked`."""
    return operations.subtract(anything, operations.erase(marked, [DIAMOND]))


def restrict(centre: Network, contexts: Sequence[tuple[Network, Network]]) -> Network:
    """The strings that have `centre` only in one of the contexts: `a => b _ c`."""
    parts = [calculus.ANY, centre, *(side for context in contexts for side in context)]
    machines, alphabet = calculus.harmonize([calculus.language(p, '"=>"') for p in parts])
    symbol, middle, *sides = machines
    edge = operations.string([BOUNDARY])
    anything = minimize(operations.star(operations.union(symbol, edge)))
    allowed = places(zip(sides[::2], sides[1::2], strict=True), anything)
    good = avoiding(operations.subtract(occurrences(middle, anything), allowed), anything)
    words = operations.intersect(good, operations.concatenate(edge, operations.star(symbol), edge))
    return Network(minimize(operations.erase(words, [BOUNDARY])), alphabet)
