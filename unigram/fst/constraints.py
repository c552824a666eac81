"""mo_lex constraints as a cascade of replace rules.

The construction follows "mo_lex, eine Repräsentationssprache für FSTs", sections 2.2.3 to 2.2.8.
A constraint does not rewrite its kernel, but marks it as used and sets a token before it. Later
contexts see through both, so they read the input, while later kernels cannot match there. There
is one rule for each length of a kernel, the longest first. The last step spells the tokens out.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from unigram.errors import Place
from unigram.fst import calculus, operations
from unigram.fst.calculus import ANY, Network
from unigram.fst.limits import building
from unigram.fst.minimization import minimize
from unigram.fst.replace import Replacement, Strategy, replace
from unigram.fst.symbols import BOUNDARY
from unigram.fst.transducer import EPSILON, IDENTITY, UNKNOWN, Transducer

_FROM_THE_LEFT = Strategy.OBLIGATORY | Strategy.LEFTMOST
_EVERY_MATCH = _FROM_THE_LEFT | Strategy.LONGEST | Strategy.SHORTEST | Strategy.INNER
_OTHER = "@_OTHER_@"


class Constraint(NamedTuple):
    left: Network
    kernel: Network
    right: Network
    output: str
    place: Callable[[], Place]


def compile_constraints(
    constraints: Sequence[Constraint], negative: bool, two_level: bool
) -> Network:
    """The function that the constraints define.

    With `negative` completion, input that no kernel covers is refused, not echoed. In the
    `two_level` variant, so is input in which two matches of one constraint overlap.
    """
    alphabet = frozenset().union(*(p.alphabet for c in constraints for p in c[:3]))
    alphabet |= {letter for constraint in constraints for letter in constraint.output}
    marks = _Marks(alphabet, [constraint.output for constraint in constraints])
    cascade = marks.unused()
    for constraint in constraints:
        with building("this constraint", constraint.place):
            for rule in marks.rules(constraint, two_level):
                cascade = minimize(operations.compose(cascade, rule))
    spelt = operations.compose(cascade, marks.spelling(negative))
    return Network(minimize(operations.relabel(spelt, _reopened)), alphabet)


def _reopened(read: str, written: str) -> list[tuple[str, str]]:
    """The label with wildcards again, in place of the symbol that stood for all unknown ones."""
    if written == _OTHER:
        return [(IDENTITY, IDENTITY)]
    return [(UNKNOWN if read == _OTHER else read, written)]


def _used(symbol: str) -> str:
    return f"@_USED_{symbol}@"


def _token(output: str) -> str:
    return f"@_WRITE_{output}@"


class _Marks:
    """The extended alphabet. It is closed: _OTHER stands for the symbols that are not named."""

    def __init__(self, alphabet: frozenset[str], outputs: list[str]) -> None:
        self.alphabet, self.outputs = alphabet, sorted(set(outputs))
        self.letters = [_OTHER, *sorted(alphabet)]
        self.tokens = operations.one_of(map(_token, self.outputs))
        self.extended = frozenset([*self.letters, *map(_used, self.letters), *self.tokens.inputs])

    def unused(self) -> Transducer:
        return minimize(operations.star(operations.one_of(self.letters)))

    def closed(self, expression: Network) -> Transducer:
        return operations.relabel(
            expression.knowing(self.alphabet),
            lambda a, _: [(_OTHER, _OTHER) if a == IDENTITY else (a, a)],
        )

    def context(self, expression: Network) -> Network:
        either = operations.relabel(
            self.closed(expression),
            lambda a, _: [(a, a)] if a in (BOUNDARY, EPSILON) else [(a, a), (_used(a), _used(a))],
        )
        return Network(minimize(operations.ignore(either, self.tokens)), self.extended)

    def rules(self, constraint: Constraint, two_level: bool) -> Iterator[Transducer]:
        left, right = self.context(constraint.left), self.context(constraint.right)
        token = operations.string((), [_token(constraint.output)])
        strategy = _EVERY_MATCH if two_level else _FROM_THE_LEFT
        for kernel in [constraint.kernel] if two_level else _by_length(constraint.kernel):
            marking = operations.relabel(self.closed(kernel), lambda a, _: [(a, _used(a))])
            centre = Network(operations.concatenate(token, marking), self.extended)
            yield replace([Replacement(centre, left, right, strategy=strategy)]).transducer

    def spelling(self, negative: bool) -> Transducer:
        written = [operations.string([_token(output)], output) for output in self.outputs]
        used = operations.one_of(map(_used, self.letters))
        dropped = operations.relabel(used, lambda letter, _: [(letter, EPSILON)])
        echoed = [] if negative else [operations.one_of(self.letters)]
        return minimize(operations.star(operations.union(*written, dropped, *echoed)))


def _by_length(kernel: Network) -> Iterator[Network]:
    """The strings of a finite language in sets of one length, the longest first."""
    machine, states, lengths = kernel.transducer, {0}, []
    for length in range(machine.state_count):
        if not states.isdisjoint(machine.finals):
            lengths.append(length)
        states = {target for state in states for _, _, target in machine.arcs(state)}
    for length in reversed(lengths):
        yield calculus.intersect(kernel, calculus.repeat(ANY, length, length))
