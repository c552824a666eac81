"""Reading Common Lisp, with its reader conditionals (`#+:x`), as far as LKB scripts need it."""

import re
from collections.abc import Container, Iterator
from typing import TypeAlias

from unigram.base.errors import NotationError, Place
from unigram.base.scanner import Scanner

_BLANK = re.compile(r"(?:\s+|;[^\n]*)*+")
_ATOM = re.compile(r'"((?:\\.|[^"\\])*+)"|(?:\\.|\|[^|]*\||[^\s()";\'`,\\])++', re.DOTALL)
_PREFIX = re.compile(r"""['`]|,@?|\#['.]|\#[pP](?=")|\#\w*(?=\()""")
_COMMENT_MARK = re.compile(r"#\||\|#")
_PREFIXES = {"'": "quote", "`": "quote", ",": "unquote", ",@": "unquote", "#'": "quote"}


class LispString(str):
    """A Lisp string, as opposed to a symbol. Symbols are in lower case."""


class LispList(list["Form"]):
    """A Lisp list that knows where it opens."""

    place: Place


Form: TypeAlias = "str | LispList"


def symbol_name(form: object) -> str:
    """A symbol without its package; empty for anything else."""
    return form.rpartition(":")[2] if type(form) is str else ""


def read_forms(text: str, file: str, features: Container[str]) -> Iterator[Form]:
    """The forms one by one, since running one may add to the `features` for the next."""
    scanner = Scanner(text, file, _BLANK)
    while scanner.peek():
        yield from _read(scanner, features)


def _read(scanner: Scanner, features: Container[str]) -> list[Form]:
    """The next form, or nothing for a comment and for a form that a conditional rules out."""
    start = scanner.skip()
    if scanner.take("#|"):
        _skip_comment(scanner, start)
        return []
    if scanner.take("#+") or scanner.take("#-"):
        is_wanted = _holds(_next(scanner, features), features) == (scanner.text[start + 1] == "+")
        form = _next(scanner, features)
        return [form] if is_wanted else []
    made = LispList()
    if scanner.take("("):
        made.place = scanner.place(start)
        while not scanner.take(")"):
            if not scanner.peek():
                raise NotationError('this "(" is not closed', made.place)
            made += _read(scanner, features)
        return [made]
    if prefix := scanner.match(_PREFIX):
        if prefix[0] not in _PREFIXES:
            return [_next(scanner, features)]
        made.place = scanner.place(start)
        made += [_PREFIXES[prefix[0]], _next(scanner, features)]
        return [made]
    found = scanner.require(_ATOM, "a Lisp form")
    if found[1] is None:
        return [found[0].lower().replace("|", "")]
    return [LispString(re.sub(r"\\(.)", r"\1", found[1]))]


def _next(scanner: Scanner, features: Container[str]) -> Form:
    while not (found := _read(scanner, features)):
        pass
    return found[0]


def _skip_comment(scanner: Scanner, start: int) -> None:
    depth = 1
    for mark in _COMMENT_MARK.finditer(scanner.text, scanner.position):
        depth += 1 if mark[0] == "#|" else -1
        if not depth:
            scanner.position = mark.end()
            return
    raise NotationError('this "#|" is not closed', scanner.place(start))


def _holds(condition: Form, features: Container[str]) -> bool:
    if not isinstance(condition, LispList):
        return symbol_name(condition) in features
    operator = symbol_name(condition[0]) if condition else "or"
    values = [_holds(each, features) for each in condition[1:]]
    return all(values) if operator == "and" else any(values) == (operator != "not")
