"""The reader of regular expressions in the Xerox notation.

The notation is that of Beesley and Karttunen (2003), "Finite State Morphology", with HFST's weights
and foma's additions. Each construct is compiled as soon as it is read. All networks in here have
their flag diacritics masked, as `flags.py` explains.
"""

import re
from bisect import bisect_left
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from itertools import count
from math import inf
from operator import itemgetter
from typing import NamedTuple

from unigram.base.errors import InputError, LimitError, NotationError, Place, warn
from unigram.base.limiting import refuse_deep_nesting
from unigram.base.scanner import Scanner
from unigram.fst import calculus, flags
from unigram.fst.automata.minimization import minimize
from unigram.fst.automata.transducer import building
from unigram.fst.calculus import ANY, EDGE, EMPTY_STRING, NOTHING, Network
from unigram.fst.notations.xfst_operators import BINARY, BUILT_IN, SAME_AS, UNARY
from unigram.fst.notations.xfst_rules import ARROW, DOTTED_BRACKET, ReplaceRuleReader, as_language
from unigram.fst.notations.xfst_symbols import (
    FILE,
    FUNCTION,
    LOOKALIKE,
    XeroxDialect,
    end_of_expression,
    is_greek,
    lookalike,
    plain_dialect,
    unescape,
    warn_of_characters,
)
from unigram.fst.rules.replacement import UPPER, restrict
from unigram.fst.substitution import merge, substitute

MAX_CALLS = 10_000

# The operators, from those that bind most loosely to those that bind most tightly.
_LOOSE = re.compile(r"\.(?:[oxO]|m>|<m)\.|[∘×]|<>|∥")
_ORDER = re.compile(r"<(?![->=@])|>(?!@)|[≺≻]")
_ORDER_OR_SHUFFLE = re.compile(rf"<>|∥|{_ORDER.pattern}")
_BOOLEAN = re.compile(r"\|(?!\|)|[&∪∨∩∧→↔]|-(?!>)|\.(?:[Pp]|-[ul])\.")
_IGNORE = re.compile(r"///|\\\\\\|/\\/|/(?!/)|\./\.")
_PREFIX = re.compile(r"[~¬]|\$\.(?!#\.)|\$\??")
_SUFFIX = re.compile(r"[*+₁₂]|⁻¹|\.[riulf12]")
_WEIGHT = re.compile(r"::([-+]?\d{1,30}(?:\.\d+)?)")
_POWER = re.compile(r"\^\s*(?:([<>]?)(\d{1,9})(?:,(\d{1,9}))?|\{(\d{1,9}) *, *(\d{1,9})\})")
_COLON = re.compile(r":(?!:)")
_SIGNS = {"?": ANY, ".#.": EDGE, "∅": NOTHING, "ε": EMPTY_STRING, "Σ": ANY}


class _Function(NamedTuple):
    parameters: list[str]
    body: Scanner
    dialect: XeroxDialect
    horizon: float
    """The body sees the definitions before this one. In foma it sees all, up to the call."""


class Definitions:
    """What the expressions of a file share with those of the files that it reads."""

    def __init__(self, fetch: Callable[[str, str, Place], Network] | None = None) -> None:
        self.fetch = fetch
        """Reads `@kind"file"`, given the kind, the file and the place."""
        self.meanings: dict[str, list[tuple[int, Network | _Function | None]]] = {}
        """Each meaning of a name, with the number of its definition."""
        self.count = 0
        self.classes: dict[str, frozenset[str]] = {}
        self.flag_is_epsilon = False
        self.undefined: dict[str, Callable[[], Place]] = {}
        """The first use of each symbol that looks like a name."""
        self.declared: set[str] = set()
        """The symbols that were quoted or are in a lexicon, and so are meant as symbols."""

    def define(self, name: str, meaning: Network | _Function | None) -> None:
        self.meanings.setdefault(name, []).append((self.count, meaning))
        self.count += 1

    def meaning(self, name: str, horizon: float = inf) -> Network | _Function | None:
        meanings = self.meanings.get(name, [])
        earlier = bisect_left(meanings, horizon, key=itemgetter(0))
        return meanings[earlier - 1][1] if earlier else None

    def compose(self, first: Network, second: Network) -> Network:
        if self.flag_is_epsilon:
            return flags.compose_past(first, second)
        return _forgetting(calculus.compose(first, second, minimize))


class Reader:
    """Reads expressions from a scanner, which must skip the blanks of the dialect."""

    def __init__(self, scanner: Scanner, dialect: XeroxDialect, names: Definitions) -> None:
        self.scanner, self.dialect, self.names, self.closer = scanner, dialect, names, ""
        self.arguments: dict[str, Network] = {}
        self.horizon = inf
        self.calls: Iterator[int] = count()
        self.is_among_greek: bool | None = None

    @refuse_deep_nesting
    def read(self, what: str = "this expression", closer: str = "") -> Network:
        """One whole expression. `closer` is ">" in lexc, where that ends it."""
        self.look_over(closer)
        place = partial(self.scanner.place, self.scanner.skip())
        self.closer, self.calls = closer, count(1)
        # In a script, an expression may compose a whole lexicon with its rules.
        with building(what, place, is_rule=not self.dialect.is_foma):
            try:
                return self.expression()
            except InputError as error:
                if error.place:
                    raise
                raise NotationError(error.message, place(), error.hint) from None

    def look_over(self, closer: str = "") -> None:
        if self.dialect.is_foma:
            if self.is_among_greek is None:
                self.is_among_greek = is_greek(self.scanner.text)
            warn_of_characters(self.scanner, self.dialect, self.is_among_greek, closer)

    def define_function(self, name: str) -> None:
        """Read the parameters, and pass over the body, which is read at each call."""
        scanner, dialect = self.scanner, self.dialect
        scanner.expect("(")
        parameters = [scanner.require(dialect.name, "a parameter")[0]]
        while scanner.take(","):
            parameters.append(scanner.require(dialect.name, "a parameter")[0])
        scanner.expect(")")
        self.look_over()
        horizon = inf if dialect.is_foma else self.names.count
        function = _Function(parameters, scanner.at(scanner.position), dialect, horizon)
        scanner.position = end_of_expression(scanner, dialect)
        self.names.define(f"{name}(", function)
        self.names.define(f"{name}({len(parameters)}", function)

    def operator(self, pattern: re.Pattern[str]) -> str:
        """The operator that comes next, as it is written in ASCII; or ""."""
        found = self.scanner.match(pattern)
        return SAME_AS.get(found[0], found[0]) if found else ""

    def expression(self) -> Network:
        result = self.rule()
        while operator := self.operator(_LOOSE):
            start, other = self.scanner.position, self.rule()
            if operator == ".x.":
                result = self.cross(result, other, start)
            elif operator == ".o.":
                result = self.names.compose(result, other)
            elif operator == ".O.":
                result = calculus.priority_union(self.names.compose(result, other), result, UPPER)
            elif "m" in operator:
                template, filler = (other, result) if ">" in operator else (result, other)
                result = merge(template, filler, self.names.classes)
            else:
                result = BINARY[operator](result, other)
        return _forgetting(result)

    def cross(self, upper: Network, lower: Network, position: int) -> Network:
        at, what = self.scanner.at(position), "a cross product"
        return calculus.cross(
            *(as_language(n, UPPER, what, at, self.dialect) for n in (upper, lower))
        )

    def rule(self) -> Network:
        scanner = self.scanner
        start = scanner.skip()
        # A level of brackets may take only so many frames of Python's stack.
        first = None if DOTTED_BRACKET.match(scanner.text, start) else self.ordered()
        if first and not ARROW.match(scanner.text, scanner.skip()):
            if not scanner.take("=>"):
                return first
            return restrict(
                first, ReplaceRuleReader(scanner, self.dialect, self.ordered).contexts()
            )
        with building("this rule", partial(scanner.place, start)):
            return ReplaceRuleReader(scanner, self.dialect, self.ordered).read(first)

    def ordered(self) -> Network:
        result = self.boolean()
        pattern = _ORDER_OR_SHUFFLE if self.dialect.is_foma else _ORDER
        while not (self.closer and self.scanner.peek() == self.closer):
            if not (operator := self.operator(pattern)):
                break
            result = BINARY[operator](result, self.boolean())
        return result

    def boolean(self) -> Network:
        # A long list of alternatives is joined in one step.
        alternatives = [self.sequence()]
        while operator := self.operator(_BOOLEAN):
            if operator == "|":
                alternatives.append(self.sequence())
                continue
            if operator in "→↔":
                self.implication(operator)
            alternatives = [BINARY[operator](calculus.union(*alternatives), self.sequence())]
        return calculus.union(*alternatives) if alternatives[1:] else alternatives[0]

    def implication(self, arrow: str) -> None:
        """foma has these two as logical connectives, but a word processor makes them of arrows."""
        error = lookalike(arrow, self.scanner.place(self.scanner.position - 1))
        if not self.dialect.is_foma:
            raise error
        meaning = "~A | B" if arrow == "→" else "[~A | B] & [~B | A]"
        message = f'"A {arrow} B" is no replace rule: as in foma, it means "{meaning}"'
        warn(message, error.place, error.hint.replace("the operator", "a rule"))

    def at_operand(self) -> bool:
        return self.dialect.operand.match(self.scanner.text, self.scanner.skip()) is not None

    def sequence(self) -> Network:
        parts = [self.ignoring(self.prefixed())]
        while self.at_operand():
            mark = LOOKALIKE.match(self.scanner.text, self.scanner.position)
            parts.append(self.ignoring(self.prefixed()))
            if mark and self.at_operand():
                raise lookalike(mark[0], self.scanner.place(*mark.span()))
        return calculus.concatenate(*parts) if parts[1:] else parts[0]

    def ignoring(self, result: Network) -> Network:
        while operator := self.operator(_IGNORE):
            result = _forgetting(BINARY[operator](result, self.prefixed()))
        return result

    def prefixed(self) -> Network:
        if operator := self.operator(_PREFIX):
            return UNARY[operator](self.prefixed())
        return self.suffixed(self.atom())

    def suffixed(self, result: Network) -> Network:
        scanner = self.scanner
        while True:
            if operator := self.operator(_SUFFIX):
                result = UNARY[operator](result)
            elif colon := scanner.match(_COLON):
                result = self.cross(result, self.atom(), colon.start())
            elif weight := scanner.match(_WEIGHT):
                result = calculus.weighted(result, float(weight[1]))
            elif power := scanner.match(_POWER):
                result = calculus.repeat(result, *_bounds(power))
            else:
                return result

    def atom(self) -> Network:
        scanner = self.scanner
        if name := self.dialect.name.match(scanner.text, scanner.skip()):
            return self.named(name)
        if scanner.take("["):
            return EMPTY_STRING if scanner.take("]") else self.enclosed("]")
        if scanner.take("("):
            return calculus.union(EMPTY_STRING, self.enclosed(")"))
        if scanner.take("\\"):
            return calculus.subtract(ANY, calculus.language(self.atom(), "a complement"))
        if sign := next(filter(scanner.take, _SIGNS), None):
            return _SIGNS[sign]
        if scanner.take("`"):
            return self.substitution()
        if braced := scanner.match(self.dialect.braced):
            return calculus.string(braced[1])
        if function := scanner.match(FUNCTION):
            return self.built_in(function)
        if self.names.fetch and (file := scanner.match(FILE)):
            return self.names.fetch(file[1], file[2], scanner.place(*file.span()))
        return calculus.string([self.symbol()])

    def named(self, found: re.Match[str]) -> Network:
        scanner, written = self.scanner, found[0]
        name = unescape(written) if self.dialect.is_foma else written
        if scanner.text.startswith("(", found.end()) and self.meaning(f"{name}("):
            scanner.position = found.end() + 1
            return self.call(name, found)
        defined = self.arguments.get(written) or self.meaning(name)
        if isinstance(defined, Network) or written == "?":
            scanner.position = found.end()
            return defined if isinstance(defined, Network) else ANY
        if "%" not in written and (sum(map(str.isalpha, name)) > 1 or "?" in name):
            self.names.undefined.setdefault(name, partial(scanner.place, *found.span()))
        return calculus.string([self.symbol()])

    def meaning(self, name: str) -> Network | _Function | None:
        return self.names.meaning(name, self.horizon)

    def enclosed(self, bracket: str) -> Network:
        outer, self.closer = self.closer, ""
        body = self.expression()
        if bracket:
            self.scanner.expect(bracket)
        self.closer = outer
        return body

    def symbol(self) -> str:
        scanner = self.scanner
        if quoted := scanner.match(self.dialect.quoted):
            symbol = self.dialect.unquote(quoted[1])
            self.names.declared.add(symbol)
            return flags.mask(symbol)
        if name := scanner.match(self.dialect.name):
            return "" if name[0] == "0" else flags.mask(unescape(name[0]))
        mark = scanner.peek()
        if mark and mark in "∀∃∈≠":
            message = "foma's first-order logic is not supported"
            raise NotationError(message, scanner.place(scanner.position), _as_character(mark))
        raise scanner.unexpected("a symbol or a bracket", _as_character(mark))

    def substitution(self) -> Network:
        self.scanner.expect("[")
        body = self.enclosed(",")
        old, new = self.substituted(), []
        self.scanner.expect(",")
        while not self.scanner.take("]"):
            new.append(self.substituted())
        return substitute(body, old, new)

    def substituted(self) -> str:
        """A symbol of a substitution. A function's parameter stands for its argument's."""
        if self.dialect.greek and self.scanner.take("ε"):
            return ""
        start, symbol = self.scanner.skip(), self.symbol()
        if argument := self.arguments.get(self.scanner.text[start : self.scanner.position]):
            if len(argument.transducer.targets) > 1 or not argument.transducer.is_acceptor:
                raise InputError(f'a substitution needs a single symbol for "{symbol}"')
            return "".join(argument.transducer.inputs)
        return symbol

    def argument_list(self) -> list[Network]:
        found = [self.enclosed("")]
        while self.scanner.take(","):
            found.append(self.enclosed(""))
        self.scanner.expect(")")
        return found

    def built_in(self, name: re.Match[str]) -> Network:
        place = self.scanner.place(*name.span(1))
        if name[1] not in BUILT_IN:
            raise NotationError(f"the function {name[1]} is not supported", place)
        wanted, function = BUILT_IN[name[1]]
        if len(arguments := self.argument_list()) != wanted:
            raise _wrong_count(name[1], wanted, len(arguments), place)
        try:
            return function(*arguments)
        except LimitError as error:
            raise error if error.hint else LimitError(error.message, place) from None

    def call(self, name: str, found: re.Match[str]) -> Network:
        if next(self.calls) > MAX_CALLS:
            message = f"one expression calls functions more than {MAX_CALLS:,} times"
            raise LimitError(message, self.scanner.place(*found.span()))
        arguments = self.argument_list()
        function = self.meaning(f"{name}({len(arguments)}") or self.meaning(f"{name}(")
        assert isinstance(function, _Function)
        if len(function.parameters) != len(arguments):
            place = self.scanner.place(*found.span())
            raise _wrong_count(name, len(function.parameters), len(arguments), place)
        body = Reader(function.body.at(function.body.position), function.dialect, self.names)
        body.arguments = dict(zip(function.parameters, arguments, strict=True))
        body.horizon, body.calls = function.horizon, self.calls
        return body.enclosed(";")

    def end(self) -> None:
        """Pass over the ";" of an expression, and say what may have gone wrong if it is missing."""
        scanner = self.scanner
        if not scanner.take(";"):
            hint = ""
            if scanner.peek() == "_" or scanner.text.startswith("||", scanner.position):
                hint = 'a context follows "->" and "||", or "=>"; two-level rules go in .twolc'
            raise scanner.unexpected('";"', hint)


def _forgetting(body: Network) -> Network:
    """As in foma, an empty network knows no symbols. That shows in what "?" stands for later."""
    return body if body.transducer.finals else NOTHING


def _as_character(mark: str) -> str:
    return f'for the character itself, write %{mark} or "{mark}"' if mark.strip(";") else ""


def _wrong_count(name: str, wanted: int, given: int, place: Place) -> NotationError:
    return NotationError(f"{name} takes {wanted} argument{'s' * (wanted > 1)}, not {given}", place)


def _bounds(power: re.Match[str]) -> tuple[int, int | None]:
    relation, least, most = power[1], int(power[2] or power[4]), power[3] or power[5]
    if relation:
        return (0, least - 1) if relation == "<" else (least + 1, None)
    return least, int(most or least)


def reader_of(text: str, file: str, dialect: XeroxDialect | None, names: Definitions) -> Reader:
    """A reader at the start of a text. With no dialect, that is HFST's."""
    dialect = dialect or plain_dialect(text)
    return Reader(Scanner(text, file, dialect.blank), dialect, names)


def read_expression(reader: Reader) -> Network:
    """The one expression that the reader's text consists of."""
    result = reader.read()
    reader.scanner.take(";")
    if reader.scanner.peek():
        raise reader.scanner.unexpected("an operator or the end of the expression")
    return result


def read_regex(text: str, file: str, names: Mapping[str, Network]) -> Network:
    """The network of one expression. Neither it nor those of `names` have their flags masked."""
    definitions = Definitions()
    for name, network in names.items():
        definitions.define(name, flags.masked(network))
    return flags.unmasked(read_expression(reader_of(text, file, None, definitions)))
