"""The reader of twolc, the notation for two-level rules of Karttunen and Beesley (1992).

The dialect is HFST's. A rule with variables is read once for each choice of their values. The signs
of textbooks, such as ε and ⇔, are read too, unless the file has them as symbols.
"""

import re
from collections.abc import Iterator
from itertools import product
from math import prod

from unigram.base.errors import LimitError, NotationError, suggestion, warn
from unigram.base.limiting import refuse_deep_nesting
from unigram.base.scanner import Scanner
from unigram.fst.automata.symbols import BOUNDARY
from unigram.fst.automata.transducer import EPSILON
from unigram.fst.notations.xfst_symbols import is_greek, lookalike, unescape
from unigram.fst.rules.twolevel import (
    Case,
    Context,
    Expression,
    Operation,
    Pairs,
    RuleFile,
    WrittenRule,
)

MAX_CASES = 10_000
MAX_SET = 100_000

_BLANK = re.compile(r"(?:[ \t\n\f\v]+|!.*)*+")
_LETTER = r'(?:%.|(?!\.\#\.|<[=\[])[^- \t\n\f\v%!;:"=_?*+^/\\~$&|()\[\]{}])'
_SECTIONS = "Alphabet|Diacritics|Rule-variables|Sets|Definitions|Rules"
_SECTION = re.compile(rf"(?:{_SECTIONS})(?!{_LETTER})")
_KEYWORD = rf"(?:{_SECTIONS}|where|except|matched|mixed|freely|in|and)(?!{_LETTER})"
_SYMBOL = re.compile(rf"(?!{_KEYWORD}){_LETTER}+")
_MEMBER = re.compile(rf"\.#\.|{_SYMBOL.pattern}")
_SIDE = rf"(?:\?|{_SYMBOL.pattern})"
_PAIR = re.compile(rf"(?=[?:]|{_SYMBOL.pattern})({_SIDE})?(:({_SIDE})?)?")
_OPERAND = re.compile(rf"[\[({{~\\$]|\.#\.|{_PAIR.pattern}")
_RULE_NAME = re.compile(r'"((?:%.|[^%"\n])*+|[^"\n]*+)"')
_OPERATOR = re.compile(r"<==?>|/<==?|<==?|==?>")
_SIGNS = {"⇒": "=>", "⟹": "=>", "⇐": "<=", "⟸": "<=", "⇔": "<=>", "⟺": "<=>", "⇍": "/<="}
_SIGNS |= {"ε": "0", "ϵ": "0", "Σ": "?", "∪": "|", "∩": "&", "¬": "~"}
_SIGN = re.compile(rf'%.|!.*|"[^"\n]*"|:¬|[{"".join(_SIGNS)}→∘]')
_BARE_RULE = re.compile(r"(?:%.|[^!\n])+")
_BARE_RULES = re.compile(r'[^";\n]*(?:=>|<=).*_')
_POWER = re.compile(r"\^\s*(\d{1,9})(?:,(\d{1,9}))?")
_PREFIX = re.compile(r"\$\.(?!#\.)|[$~\\]")
_WHERE, _EXCEPT, _IN, _AND, _MODE = (
    re.compile(rf"(?:{word})(?!{_LETTER})")
    for word in ("where", "except", "in", "and", "matched|mixed|freely")
)
_CLOSERS = {"[": "]", "{": "}", "(": ")"}
_EDGE = Pairs((BOUNDARY,), (BOUNDARY,))


@refuse_deep_nesting
def read_twolc(text: str, file: str) -> RuleFile:
    scanner = Scanner(text if text.isascii() else _plain(text, file), file, _BLANK)
    if _SECTION.match(scanner.text, scanner.skip()) or not scanner.match(_BARE_RULES):
        return _TwolcReader(scanner).read()
    # A textbook writes the morpheme boundary as it is, where twolc would see a repetition.
    text = re.sub(r"(?<!\S)\+:(\+?)", lambda found: "%+:" + "%+" * len(found[1]), scanner.text)
    return _TwolcReader(Scanner(text, file, _BLANK)).bare_rules()


def _plain(text: str, file: str) -> str:
    """The text with HFST's operators for the signs that it does not declare as symbols."""
    code = re.sub(r'(%.)|!.*|"[^"\n]*"', r"\1", text)
    lists = re.findall(
        r"(?s)\b(?:Alphabet|Sets|Diacritics)\b(.*?)(?=\b(?:Definitions|Rules)\b)", code
    )
    declared = {
        side for word in re.findall(r"[^\s;]+", " ".join(lists)) for side in _declared(word)
    }
    declared |= set(re.findall(r"(?<!\S)(\S)\s*=(?![=>])", code))
    declared |= {"ε", "ϵ", "Σ"} if is_greek(code) else set()

    def plain(found: re.Match[str]) -> str:
        sign, start = found[0], found.start()
        if sign[-1] in declared or sign[0] in '%!"':
            return sign
        if sign.isalpha():
            is_alone = not re.search(r"\w", text[start - 1 : start] + text[start + 1 : start + 2])
            return _SIGNS[sign] if is_alone else sign
        if sign in _SIGNS:
            return _SIGNS[sign]
        hint = f"for the character, write %{sign[-1]}"
        if sign == ":¬":
            hint = 'for an x that is not realised as y, write "[x: - x:y]"'
        place = Scanner(text, file).place(*found.span())
        raise NotationError(f'"{sign}" is no operator of two-level rules', place, hint)

    return _SIGN.sub(plain, text)


def _declared(word: str) -> list[str]:
    """The symbols that a member of an alphabet declares. In `f:ε`, the ε is the empty string."""
    sides = word.split(":")
    return sides if len(set(sides)) == 1 else [side for side in sides if side not in "εϵ"]


class _TwolcReader:
    def __init__(self, scanner: Scanner) -> None:
        self.scanner, self.file = scanner, RuleFile(scanner)
        self.sets: dict[str, list[str]] = {}
        self.definitions: dict[str, Expression] = {}
        self.values: dict[str, str] = {}
        self.declaring = self.needs_semicolons = True

    def read(self) -> RuleFile:
        scanner, section = self.scanner, ""
        while section != "Rules":
            if not (heading := scanner.match(_SECTION)):
                word = _SYMBOL.match(scanner.text, scanner.position)
                hint = suggestion(word[0], _SECTIONS.split("|")) if word else ""
                raise scanner.unexpected('a section such as "Alphabet", "Sets" or "Rules"', hint)
            section = heading[0]
            if section == "Alphabet":
                self.alphabet()
            elif section in ("Sets", "Definitions"):
                self.names(section)
            elif section != "Rules":
                symbols = self.symbols()
                self.semicolon()
                self.file.diacritics += map(_symbol, symbols if section == "Diacritics" else ())
        while scanner.peek():
            self.file.rules.append(self.rule())
        return self.file

    def bare_rules(self) -> RuleFile:
        """Rules as a textbook prints them: one on a line, with no sections, names or semicolons."""
        whole = self.scanner
        while line := whole.match(_BARE_RULE):
            self.scanner, self.needs_semicolons = whole.at(line.start()), False
            self.scanner.text = whole.text[: line.end()]
            self.file.rules.append(WrittenRule(line[0].strip(" \t;"), line.span(), [self.case()]))
            if self.scanner.peek():
                raise self.scanner.unexpected("the end of the rule")
        return self.file

    def semicolon(self) -> None:
        if not self.scanner.take(";") and (self.needs_semicolons or self.scanner.peek()):
            mark = self.scanner.peek()
            special = mark and not mark.isalnum() and mark != '"'
            raise self.scanner.unexpected(
                '";"', f"for the character, write %{mark}" if special else ""
            )
        while self.scanner.take(";"):
            pass

    def alphabet(self) -> None:
        while found := self.scanner.match(_PAIR):
            lexical, surface = found[1], found[3] if found[2] else found[1]
            if not lexical or not surface or "?" in (lexical, surface):
                place = self.scanner.place(*found.span())
                raise NotationError("a pair of the alphabet needs a symbol on each side", place)
            self.declare(lexical, surface, found)
        self.semicolon()

    def declare(self, lexical: str, surface: str, found: re.Match[str]) -> None:
        pair = (_symbol(lexical), _symbol(surface))
        if pair == (EPSILON, EPSILON) and pair not in self.file.pairs:
            warn(
                "0 is the pair 0:0, which can stand anywhere and so interrupts every context",
                self.scanner.place(*found.span()),
                "for the digit write %0, and for the empty string []",
            )
        if BOUNDARY not in pair:
            self.file.pairs[pair] = None

    def symbols(self) -> list[str]:
        """Symbols as they are written, with the members of a set in place of its name."""
        found = []
        while symbol := self.scanner.match(_MEMBER):
            found += self.sets.get(symbol[0], [symbol[0]])
            if len(found) > MAX_SET:
                message = f"the set has more than {MAX_SET:,} members"
                raise LimitError(message, self.scanner.place(*symbol.span()))
        return found

    def names(self, section: str) -> None:
        while name := self.scanner.match(_SYMBOL):
            self.scanner.expect("=")
            if section == "Sets":
                self.sets[name[0]] = [each for each in self.symbols() if each != name[0]]
            else:
                self.definitions[name[0]] = self.expression()
            self.semicolon()

    def rule(self) -> WrittenRule:
        scanner = self.scanner
        name = scanner.require(_RULE_NAME, "the name of a rule, in double quotes")
        # The variables come last, so a first reading only finds them, and declares no pairs.
        self.declaring, self.values = False, {}
        self.case()
        choices = self.where(name.span()) if scanner.match(_WHERE) else [{}]
        end, self.declaring, cases = scanner.position, True, []
        for self.values in choices:
            scanner.position = name.end()
            cases.append(self.case())
        scanner.position = end
        return WrittenRule(name[1], name.span(), cases)

    def case(self) -> Case:
        scanner = self.scanner
        is_sequence, start = scanner.take("<["), scanner.skip()
        centre = self.expression()
        if is_sequence:
            scanner.expect("]>")
        elif not _is_choice(centre):
            hint = "write a pair such as a:b, several with |, or an expression in <[ ]>"
            place = scanner.place(start, scanner.position)
            raise NotationError("the centre of a rule must be one pair", place, hint)
        operator = scanner.require(_OPERATOR, '"=>", "<=", "<=>" or "/<="')[0].replace("==", "=")
        contexts = self.contexts()
        if not contexts and scanner.peek() != '"':
            raise scanner.unexpected('a context such as "a _ b ;"')
        exceptions = self.contexts() if scanner.match(_EXCEPT) else ()
        return Case(centre, operator, contexts, exceptions, is_sequence)

    def contexts(self) -> tuple[Context, ...]:
        found: list[Context] = []
        while self.scanner.peek() == "_" or self.at_operand():
            left = self.expression()
            if not self.scanner.take("_"):
                raise self.scanner.unexpected('"_" between the left and the right context')
            found.append((left, self.expression()))
            self.semicolon()
        return tuple(found)

    def where(self, rule: tuple[int, int]) -> list[dict[str, str]]:
        blocks = [self.variables(rule)]
        while self.scanner.match(_AND):
            blocks.append(self.variables(rule))
            self.check_cases(prod(map(len, blocks)), rule)
        self.semicolon()
        return [{n: v for each in chosen for n, v in each.items()} for chosen in product(*blocks)]

    def check_cases(self, count: int, rule: tuple[int, int]) -> None:
        if count > MAX_CASES:
            message = f"the variables make more than {MAX_CASES:,} rules of this one"
            raise LimitError(message, self.scanner.place(*rule))

    def variables(self, rule: tuple[int, int]) -> list[dict[str, str]]:
        scanner, start = self.scanner, self.scanner.skip()
        ranges: dict[str, list[str]] = {}
        while name := scanner.match(_SYMBOL) if ranges else scanner.require(_SYMBOL, "a variable"):
            scanner.require(_IN, '"in"')
            if scanner.take("("):
                ranges[name[0]] = self.symbols()
                scanner.expect(")")
            else:
                values = scanner.require(_SYMBOL, "a set, or symbols in parentheses")[0]
                ranges[name[0]] = self.sets.get(values, [values])
        mode = found[0] if (found := scanner.match(_MODE)) else "freely"
        sizes = [len(values) for values in ranges.values()]
        if mode == "matched" and len(set(sizes)) > 1:
            message = (
                f"matched variables need equally many values, not {' and '.join(map(str, sizes))}"
            )
            raise NotationError(message, scanner.place(start, scanner.position))
        self.check_cases(sizes[0] if mode == "matched" else prod(sizes), rule)
        return [
            {name: values[at] for (name, values), at in zip(ranges.items(), chosen, strict=True)}
            for chosen in _choices(sizes, mode)
        ]

    def expression(self) -> Expression:
        """The operators "|", "&" and "-" bind alike, from the left."""
        alternatives = [self.sequence()]
        while operator := next(filter(self.scanner.take, "|&-"), None):
            if operator == "|":
                alternatives.append(self.sequence())
            else:
                alternatives = [Operation(operator, (_either(alternatives), self.sequence()))]
        return _either(alternatives)

    def at_operand(self) -> bool:
        return _OPERAND.match(self.scanner.text, self.scanner.skip()) is not None

    def sequence(self) -> Expression:
        parts = []
        while self.at_operand():
            parts.append(self.repeated())
            while not self.scanner.text.startswith(
                "/<=", self.scanner.skip()
            ) and self.scanner.take("/"):
                parts[-1] = Operation("/", (parts[-1], self.repeated()))
        return parts[0] if len(parts) == 1 else Operation(" ", tuple(parts))

    def repeated(self) -> Expression:
        result = self.prefixed()
        while mark := next(filter(self.scanner.take, "*+"), None):
            result = self.powers(Operation(mark, (result,)))
        return result

    def prefixed(self) -> Expression:
        if prefix := self.scanner.match(_PREFIX):
            return Operation(prefix[0], (self.prefixed(),))
        return self.powers(self.atom())

    def powers(self, base: Expression) -> Expression:
        while power := self.scanner.match(_POWER):
            base = Operation("^", (base,), (int(power[1]), int(power[2] or power[1])))
        return base

    def atom(self) -> Expression:
        scanner = self.scanner
        if bracket := next(filter(scanner.take, _CLOSERS), None):
            body = self.expression()
            scanner.expect(_CLOSERS[bracket])
            return Operation("(", (body,)) if bracket == "(" else body
        return _EDGE if scanner.take(".#.") else self.pair(scanner.require(_PAIR, "a pair"))

    def pair(self, found: re.Match[str]) -> Expression:
        if found[0] in ("–", "—", "−") and (found[0], found[0]) not in self.file.pairs:
            raise lookalike(found[0], self.scanner.place(*found.span()))
        written = (found[1], found[3] if found[2] else found[1])
        lexical, surface = (self.values.get(side, side) if side else "?" for side in written)
        if lexical in self.definitions or surface in self.definitions:
            if lexical != surface:
                message = "a definition stands for whole pairs, not for one side of a pair"
                raise NotationError(message, self.scanner.place(*found.span()))
            return self.definitions[lexical]
        if self.declaring and all(s != "?" and s not in self.sets for s in (lexical, surface)):
            self.declare(lexical, surface, found)
        # A bare "#" is either the edge of the word or that character inside it.
        return Pairs(self.side(lexical), self.side(surface), lexical == "#", found.span())

    def side(self, written: str) -> tuple[str, ...] | None:
        return None if written == "?" else tuple(map(_symbol, self.sets.get(written, [written])))


def _symbol(written: str) -> str:
    return {"0": EPSILON, ".#.": BOUNDARY}.get(written, unescape(written))


def _either(alternatives: list[Expression]) -> Expression:
    return Operation("|", tuple(alternatives)) if alternatives[1:] else alternatives[0]


def _is_choice(centre: Expression) -> bool:
    if isinstance(centre, Pairs):
        return True
    return centre.operator == "|" and all(map(_is_choice, centre.operands))


def _choices(sizes: list[int], mode: str) -> Iterator[tuple[int, ...]]:
    """The position of each variable's value: all the same, all different, or any."""
    if mode == "matched":
        return ((at,) * len(sizes) for at in range(sizes[0]))
    choices = product(*map(range, sizes))
    return (each for each in choices if mode == "freely" or len(set(each)) == len(each))
