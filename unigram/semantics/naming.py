"""Readable names for bound variables. Reduction leaves names such as z17 behind."""

import re
from collections.abc import Callable, Iterator
from itertools import count
from typing import Any

_NUMBERED = re.compile(r"\b(z|F|e0)(\d+)\b")
"""The names that NLTK makes up to avoid a capture. It numbers them through the whole process."""


def tidy_variables(expression: Any) -> Any:
    """The same term with x, y, z for individuals and P, Q, R for what is applied."""
    from nltk.sem import logic

    taken = {variable.name for variable in expression.free()}
    pools = {kind: _names(kind, taken) for kind in ("xyz", "PQR", "e")}

    def choose(binder: Any) -> str:
        old = binder.variable
        if logic.is_funcvar(old.name) or _is_applied(old, binder.term):
            return next(pools["PQR"])
        return next(pools["e" if logic.is_eventvar(old.name) else "xyz"])

    return _rename_bound(expression, choose, {})


def renumber_variables(expression: Any, text: str) -> Any:
    """The term with its bound z17 and z23 as z1 and z2, whatever was reduced before it."""
    found = dict.fromkeys(_NUMBERED.findall(text))
    if not found:
        return expression
    free = {variable.name for variable in expression.free()}
    numbers, names = count(1), {}
    for letter, number in found:
        if letter + number not in free:
            names[letter + number] = next(n for i in numbers if (n := f"{letter}{i}") not in free)
    return _rename_bound(expression, lambda b: names.get(b.variable.name, b.variable.name), {})


def reserve_variables(text: str) -> None:
    """Keep NLTK from making up a name that this term has. It would not notice the capture."""
    if numbers := [int(number) for _, number in _NUMBERED.findall(text) if len(number) < 5]:
        from nltk.sem.logic import unique_variable

        while int(unique_variable().name[1:]) < max(numbers):
            pass


def _rename_bound(term: Any, choose: Callable[[Any], str], names: dict[Any, Any]) -> Any:
    from nltk.sem import logic

    if isinstance(term, logic.AbstractVariableExpression):
        return logic.VariableExpression(names.get(term.variable, term.variable))
    if not isinstance(term, logic.VariableBinderExpression):
        return term.visit_structured(lambda part: _rename_bound(part, choose, names), type(term))
    new = logic.Variable(choose(term))
    return type(term)(new, _rename_bound(term.term, choose, {**names, term.variable: new}))


def _names(letters: str, taken: set[str]) -> Iterator[str]:
    names = (f"{letter}{number or ''}" for number in count() for letter in letters)
    return (name for name in names if name not in taken)


def _is_applied(variable: Any, term: Any) -> bool:
    from nltk.sem import logic

    if isinstance(term, logic.AbstractVariableExpression):
        return False
    if isinstance(term, logic.ApplicationExpression) and term.function == logic.VariableExpression(
        variable
    ):
        return True
    return bool(term.visit(lambda part: _is_applied(variable, part), any))
