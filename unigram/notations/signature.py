"""Signatures in the notations of ALE (`sub ... intro`) and TRALE (an indented tree)."""

import re
from functools import partial

from unigram.errors import NotationError, Place
from unigram.features.appropriateness import Declarations
from unigram.features.building import Builder
from unigram.features.descriptions import Description, scan_description
from unigram.features.terms import Term
from unigram.scanner import Scanner
from unigram.typography import Typography

PROLOG = Typography(r"%[^\n]*")
_PROLOG_BLANK = re.compile(r"(?:\s+|%[^\n]*|/\*.*?\*/)*+", re.DOTALL)
_LINE_BLANK = re.compile(r"(?:[^\S\n]+|%[^\n]*|/\*.*?\*/)*+", re.DOTALL)
_NAME = re.compile(r"'([^'\n]+)'|\w+(?:-\w+)*|[+-]")
_PROLOG_VARIABLE = re.compile(r"[A-Z_]\w*")
_KEYWORD = re.compile(r"(?:sub|intro|cons)\b|\*>")
_DECLARATION = re.compile(r"\b(?:sub|intro)\s*\[")
_ATOM_TYPE = re.compile(r"\(\s*a_\s[^)\n]*\)|a_\s+\w+")
_HEADING = re.compile(r"type_hierarchy\b")
_PROLOG_SYMBOL = re.compile(r"'[^'\n]*'|\w+|[-=*~+:]{1,5}[>=-]|(?!/\*)\S")
_CLAUSE_END = re.compile(r"\.(?![^\s%])")
_NO_SIGNATURE = {":-", ":=", "--->", "~~>", "===>", "**>", "+++>", "if", "macro", "rule"}
_NO_SIGNATURE |= {"lex_rule", "empty", "semantics"}
_FACT = re.compile(r"\w+\(")
_MOST_GENERAL = "bot"


def read_ale(text: str, file: str) -> Declarations:
    """The declarations of a signature in either form."""
    declared = Declarations()
    scanner = Scanner(text, file, _PROLOG_BLANK)
    if scanner.match(_HEADING) or not _DECLARATION.search(text):
        lines = Scanner(text, file, _LINE_BLANK).at(scanner.position)
        _read_tree(lines, declared)
        scanner.position = lines.position
    while scanner.peek():
        if not _pass_over_other_clause(scanner):
            _read_clause(scanner, declared)
    if not declared.subtypes:
        raise NotationError("the signature declares no types", Place(file))
    if _MOST_GENERAL in declared.subtypes:
        placed = {_MOST_GENERAL}.union(*declared.subtypes.values())
        orphans = [(name, None) for name in declared.subtypes if name not in placed]
        declared.add_type(_MOST_GENERAL, orphans)
    return declared


def _pass_over_other_clause(scanner: Scanner) -> bool:
    """Skip a rule, entry, macro or directive: ALE keeps them in one file with the signature."""
    ahead = scanner.at(scanner.position)
    if ahead.match(_NAME) and ahead.match(_KEYWORD):
        return False
    ahead.position = scanner.position
    is_other = _FACT.match(scanner.text, scanner.position) is not None
    while not ahead.match(_CLAUSE_END) and (symbol := ahead.match(_PROLOG_SYMBOL)):
        is_other |= symbol[0] in _NO_SIGNATURE
    if scanner.text.startswith("/*", ahead.skip()):
        raise NotationError("this comment is not closed", scanner.place(ahead.position))
    if is_other:
        scanner.position = ahead.position
    return is_other


def _name(scanner: Scanner, what: str) -> tuple[str, Place]:
    found = scanner.require(_NAME, what)
    return found[1] or found[0], scanner.place(*found.span())


def _read_feature(scanner: Scanner, owner: str, declared: Declarations) -> None:
    feature, _ = _name(scanner, "a feature")
    scanner.expect(":")
    if found := scanner.match(_ATOM_TYPE):
        value, place = _MOST_GENERAL, scanner.place(*found.span())
    else:
        value, place = _name(scanner, "the type of its value")
    # Symbols and lambda terms are below no declared type, but are welcome wherever bot is.
    declared.add_feature(owner, feature, None if value == _MOST_GENERAL else value, place)


def _read_clause(scanner: Scanner, declared: Declarations) -> None:
    name, place = _name(scanner, "a type")
    keyword: re.Match[str] | None = scanner.require(_KEYWORD, '"sub", "intro" or "cons"')
    while keyword:
        if keyword[0] in ("cons", "*>"):
            recipe = partial(_constraint, scan_description(scanner, _PROLOG_VARIABLE))
            declared.constraints.append((name, recipe, place))
            break
        declared.add_type(name)
        scanner.expect("[")
        while not scanner.take("]"):
            if keyword[0] == "sub":
                declared.add_type(name, [_name(scanner, "a subtype")])
            else:
                _read_feature(scanner, name, declared)
            if not scanner.take(",") and scanner.peek() != "]":
                raise scanner.unexpected('"," or "]"')
        keyword = scanner.match(_KEYWORD)
    if not scanner.take("."):
        is_goal = scanner.text.startswith("goal", scanner.position)
        hint = "goals are not read" if is_goal else "each declaration ends with a full stop"
        raise scanner.unexpected('"."', hint)


def _constraint(description: Description, builder: Builder) -> Term:
    builder.variables = {}
    return description.build(builder, "", True)


def _read_tree(scanner: Scanner, declared: Declarations) -> None:
    """One type a line, below the nearest line that is indented less. `&` marks a second parent."""
    above: list[tuple[int, str]] = []
    while scanner.peek() not in ("", "."):
        if scanner.take("\n"):
            continue
        line_start = scanner.text.rfind("\n", 0, scanner.position) + 1
        indent = len(scanner.text[line_start : scanner.position].expandtabs())
        scanner.take("&")
        name, place = _name(scanner, "a type")
        while above and above[-1][0] >= indent:
            above.pop()
        if above:
            declared.add_type(above[-1][1], [(name, place)])
        declared.add_type(name)
        above.append((indent, name))
        while scanner.peek() not in ("", "\n", "."):
            _read_feature(scanner, name, declared)
            scanner.take(",")
    scanner.take(".")
