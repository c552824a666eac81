"""Lambda terms as feature values, through `nltk.sem.logic`.

A term such as `<?verb(?subject)>` is a form with numbered holes, whose arguments are the feature
variables. Unification never looks inside; it only fills the holes.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from itertools import count
from typing import Any

from unigram.errors import InputError, LimitError, NotationError
from unigram.features.computed import Form, form_of
from unigram.features.terms import NO_FEATURES, Graph, Node, Term, make_node
from unigram.features.types import Type
from unigram.limiting import current_limits, too_deep
from unigram.semantics.naming import renumber_variables, reserve_variables

MAX_LENGTH = 50_000
"""The longest term, in characters. A rule that doubles one would otherwise never end."""

_HOLE = re.compile(r"(?<![^\s.(,-])[?@]\w+(?![^\s(),])")
_INDIVIDUAL = re.compile(r"\b[A-Za-z]\d*\b")


class Lambda(Form):
    """A simplified expression whose holes are `?0`, `?1` and so on, or `@0` for NLTK's `@x`."""

    __slots__ = ("_hash", "expression", "holes")
    writes_only_variables = True

    def __init__(self, expression: Any) -> None:
        super().__init__(str(expression))
        self.expression = expression
        self.holes = _holes(self.name)
        self._hash = hash(_INDIVIDUAL.sub("", self.name))
        reserve_variables(self.name)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Lambda) and (
            self.name == other.name or bool(self.expression == other.expression)
        )

    def __hash__(self) -> int:
        return self._hash

    def __reduce__(self) -> tuple[Any, ...]:
        return Lambda, (self.expression,)

    def apply(self, arguments: Sequence[Term]) -> Node:
        if not any(map(_fills_a_hole, arguments)):
            return super().apply(arguments)
        fillers: dict[str, Any] = {}
        remaining: dict[str, Term] = {}

        def pass_on(hole: str, argument: Term) -> Any:
            name = f"{hole[0]}_{len(remaining)}"
            remaining[name] = argument
            return _constant(name)

        for hole, argument in zip(self.holes, arguments, strict=True):
            inner = form_of(argument)
            if isinstance(inner, Lambda) and isinstance(argument, tuple):
                passed = {h: pass_on(h, a) for h, a in zip(inner.holes, argument[2], strict=True)}
                fillers[hole] = _fill(inner.expression, passed)
            elif _fills_a_hole(argument):
                fillers[hole] = _constant(str(argument))
            else:
                fillers[hole] = pass_on(hole, argument)
        return from_expression(_fill(self.expression, fillers), remaining.__getitem__)

    def write(self, arguments: Sequence[str]) -> str:
        shown = {
            hole: hole[0] + text[1:] if text.startswith("?") else text
            for hole, text in zip(self.holes, arguments, strict=True)
        }
        return f"<{_HOLE.sub(lambda hole: shown[hole[0]], self.name)}>"

    def export(self, arguments: Sequence[Term], convert: Callable[[Term], object]) -> object:
        from nltk.sem.logic import Variable

        fillers = {}
        for hole, argument in zip(self.holes, arguments, strict=True):
            variable = convert(argument)
            if not isinstance(variable, Variable | str):
                raise InputError(f"{variable!r} is no lambda term, so it cannot stand in one")
            is_type = isinstance(variable, str)
            fillers[hole] = _constant(str(variable) if is_type else hole[0] + str(variable)[1:])
        return _fill(self.expression, fillers)

    def free_variables(self) -> list[str]:
        """The individual and predicate variables that nothing binds, such as `x` in `dog(x)`."""
        return sorted(variable.name for variable in self.expression.free())


def _holes(text: str) -> list[str]:
    return list(dict.fromkeys(_HOLE.findall(text)))


def _fills_a_hole(argument: Term) -> bool:
    if isinstance(argument, str | int) or (isinstance(argument, Type) and argument._final):
        return not _HOLE.search(str(argument))
    return isinstance(form_of(argument), Lambda)


def _constant(name: str) -> Any:
    from nltk.sem.logic import Variable, VariableExpression

    return VariableExpression(Variable(name))


def _fill(expression: Any, fillers: dict[str, Any]) -> Any:
    from nltk.sem.logic import Variable

    for name, filler in fillers.items():
        expression = expression.replace(Variable(name), filler)
    return expression


def from_expression(expression: Any, variable: Callable[[str], Term]) -> Node:
    """An NLTK expression as a value. `variable` gives the term for each `?x` or `@x` in it."""
    expression = reduce_expression(expression)
    text = str(expression)
    if len(text) > MAX_LENGTH:
        raise LimitError(f"a lambda term has grown past {MAX_LENGTH:,} characters")
    names = _holes(text)
    numbered = {name: _constant(f"{name[0]}{number}") for number, name in enumerate(names)}
    form = Lambda(_fill(renumber_variables(expression, text), numbered))
    return make_node(form, NO_FEATURES, tuple(map(variable, names)))


def reduce_expression(expression: Any) -> Any:
    try:
        return expression.simplify()
    except (RecursionError, ValueError):
        raise LimitError("a lambda term grows too large, or never reaches a normal form") from None


def read_expression(text: str) -> Any:
    """The NLTK expression that `text` spells."""
    from nltk.sem.logic import LogicalExpressionException, LogicParser

    parser = LogicParser()
    # NLTK counts up to two levels for one pair of brackets.
    parser.MAX_PARSE_DEPTH = 2 * current_limits().max_nesting
    try:
        return parser.parse(" ".join(text.split()))
    except (LogicalExpressionException, AssertionError, ValueError) as error:
        cause = str(error).partition("\n")[0].rstrip(".")
        if "maximum depth" in cause:
            raise too_deep("the lambda term") from None
        hint = "a single small letter is a variable, so give a predicate a longer name"
        hint = hint if "illegal predicate name" in cause else ""
        raise NotationError(f"not a lambda term: {cause}", hint=hint) from None


def free_variables(graph: Graph) -> list[str]:
    """The free variables of all lambda terms in a graph."""
    found = (name for term in (graph.root, *graph.shared) for name in _free_in(term))
    return list(dict.fromkeys(found))


def _free_in(term: Term) -> Iterator[str]:
    if isinstance(term, tuple):
        if isinstance(term[0], Lambda):
            yield from term[0].free_variables()
        for value in term[2]:
            yield from _free_in(value)


def rename_free_variables(graph: Graph, taken: Sequence[str]) -> Graph:
    """The graph with new names for its free variables, so that two uses of a word stay apart.

    The names are the ones NLTK would choose: the same letter, and the first free number from 2.
    """
    names = free_variables(graph)
    used = {*taken, *names}
    renamed = {}
    for name in names:
        stem = name.rstrip("0123456789")
        new = next(f"{stem}{n}" for n in count(2) if f"{stem}{n}" not in used)
        used.add(new)
        renamed[name] = _constant(new)

    def rename(term: Term) -> Term:
        if not isinstance(term, tuple):
            return term
        sort = (
            Lambda(_fill(term[0].expression, renamed)) if isinstance(term[0], Lambda) else term[0]
        )
        return (sort, term[1], tuple(map(rename, term[2])), term[3])

    return Graph(rename(graph.root), tuple(map(rename, graph.shared))) if names else graph
