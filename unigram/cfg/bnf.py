"""Grammars as textbooks write them: in Backus-Naur form, and with several start symbols.

Textbooks agree on little, so the reader goes by what the whole text looks like: whether categories
stand in angle brackets, whether words are quoted, and whether blanks part the symbols. The brackets
of the extended form (Wirth 1977) become categories of their own.
"""

import re
from collections.abc import Sequence

from unigram.base.errors import InputError, NotationError, Place, suggestion, warn
from unigram.base.files import normalize
from unigram.base.scanner import Scanner
from unigram.cfg.normal_forms import MAX_RULES, spell
from unigram.cfg.productions import ContextFree, Namer, Production, Symbol
from unigram.features.terms import Graph, category, sequence
from unigram.grammar import Grammar, Rule

_NAME = r"\w+(?:-\w+)*['’′]*(?!\w)"
_ANGLED = r"[<⟨]\w[^<>⟨⟩\n|]*[>⟩]"
_HEAD = rf"({_ANGLED}|{_NAME})[^\S\n]*(?:::=|:=|=>?|-{{1,2}}>|[–—]>|[→⟶⇒])"
_RULE = re.compile(rf"(?m)(?:^|,[^\S\n])[^\S\n]*+{_HEAD}")
_QUOTED = r"""["][^"\n]*"|[“„”][^“„”\n]*[“”]|(?<![\w'’′])(?:'[^'\n]*'|[‘‚’][^‘‚’\n]*[‘’])"""
_BLANK = re.compile(r"[^\S\n]*(?:(?<!\S)#.*)?")
_COMMENT = re.compile(rf"({_QUOTED})|(?<!\S)#.*|(?m:^[^\S\n]*%[a-z].*)")
_BETWEEN_RULES = re.compile(r"(?:\s+|#.*)*+")
_NEXT_RULE = re.compile(rf",[^\S\n]+(?={_HEAD})")
_NEXT_LINE = rf"\n(?:\s*\n|[^\S\n]*#.*\n)*+(?![^\S\n]*(?:{_HEAD}|%|\Z))"
_GOES_ON, _AFTER_A_BAR = re.compile(rf"{_NEXT_LINE}(?=[^\S\n]|\|)"), re.compile(_NEXT_LINE)
_SIGNS = r"(?:(?![<⟨]\w)[^\w\s|()\[\]{}\"“„])+|[^\s|]"
_DOTS = re.compile(r"(?:…|\.\.\.)(?=\s*\|)")
_CLOSING = {"(": ")", "[": "]", "{": "}"}
_DIRECTIVES = ["%start", "%letters", "%words", "%ebnf"]
_Daughters = tuple[Symbol, ...]


def single_start(grammar: ContextFree, starts: Sequence[str]) -> ContextFree:
    """The grammar whose sentences are those of any of these categories."""
    known = [symbol.name for symbol in grammar.by_mother()]
    for name in starts:
        if name not in known:
            raise InputError(f'the start "{name}" has no rule', hint=suggestion(name, known))
    symbols = [*map(Symbol, dict.fromkeys(starts))]
    if len(symbols) == 1:
        return grammar._replace(start=symbols[0])
    start = Namer(grammar.symbols()).category("start", "Start")
    return ContextFree(start, (*(Production(start, (s,)) for s in symbols), *grammar.productions))


def read_bnf(text: str, file: str) -> Grammar:
    return _BnfReader(normalize(text), file).read()


class _BnfReader:
    def __init__(self, text: str, file: str) -> None:
        self.scanner = Scanner(text, file, _BLANK)
        self.places: dict[Production, Place] = {}
        self.starts: list[str] = []
        self.start_place = Place(file)
        bare = _COMMENT.sub(lambda found: '""' if found[1] else "", text)
        self.heads = dict.fromkeys(_RULE.findall(bare))
        self.namer, self.in_use = Namer([]), dict[str, Place]()
        for head in self.heads:
            self.category(head)
        chosen = re.findall(r"(?m)^[^\S\n]*(%\w+)", text)
        sides = _RULE.sub("\n", bare)
        self.is_angled, self.is_quoted = any(h[0] in "<⟨" for h in self.heads), '""' in bare
        self.is_extended = self.is_quoted or "%ebnf" in chosen
        self.has_letters = "%letters" in chosen or ("%words" not in chosen and self.runs_on(sides))
        self.doubts_brackets = not {"%letters", "%words"} & {*chosen} and not self.has_letters
        names = "|".join(map(re.escape, sorted(self.heads, key=len, reverse=True)))
        word = rf"{names}|[^\s|]" if self.has_letters else rf"{_NAME}|\w+|{_SIGNS}"
        self.symbol = re.compile(rf"(?P<quoted>{_QUOTED})|(?P<angled>{_ANGLED})|{word}")

    def runs_on(self, sides: str) -> bool:
        """Whether the right sides are written like aSb."""
        if self.is_angled or self.is_quoted or re.search(r"\w[^\S\n]+\w", sides):
            return False
        words = set(re.findall(_NAME, sides)) - self.heads.keys()
        initials = {head[0] for head in self.heads}
        are_letters = all(re.fullmatch(r".[\d₀-₉'’′]*", head) for head in self.heads)
        return are_letters and any(word[1:] and initials & {*word} for word in words)

    def category(self, written: str) -> Symbol:
        name = written.strip("<>⟨⟩ ")
        return self.namer.category(name, spell(re.sub("['’′]", "_prime", name)))

    def read(self) -> Grammar:
        scanner, first = self.scanner, None
        while scanner.match(_BETWEEN_RULES) and (scanner.peek() or not first):
            if scanner.peek() == "%":
                self.directive()
            else:
                head = scanner.require(re.compile(_HEAD), 'a rule such as "<a> ::= b <c> | d"')
                self.mother, self.place = self.category(head[1]), scanner.place(*head.span(1))
                first = first or self.mother
                self.add(self.mother, self.alternatives())
                if scanner.match(_NEXT_RULE):
                    continue
                scanner.match(re.compile("[;.]"))
            scanner.require(re.compile(r"\n|\Z"), "the end of the line")
        assert first is not None
        return self.finish(ContextFree(first, tuple(self.places)))

    def finish(self, grammar: ContextFree) -> Grammar:
        defined = [mother.name for mother in grammar.by_mother()]
        for name in [name for name in self.in_use if name not in defined][:10]:
            warn(f'the category "{name}" has no rule', self.in_use[name], suggestion(name, defined))
        try:
            grammar = single_start(grammar, self.starts or [grammar.start.name])
        except InputError as error:
            raise NotationError(error.message, self.start_place, error.hint) from None
        rules = []
        for production in grammar.productions:
            symbols = (production.mother, *production.daughters)
            graph = Graph(sequence([s.name if s.is_word else category(s.name) for s in symbols]))
            rules.append(Rule(graph, self.places.get(production, self.start_place)))
        rules.sort(key=lambda rule: rule.place.line)
        start = Graph(category(grammar.start.name))
        return Grammar(rules, start, has_features=False, start_is_declared=bool(self.starts))

    def directive(self) -> None:
        scanner = self.scanner
        word = scanner.require(re.compile(r"%\w*"), "a directive")
        if word[0] not in _DIRECTIVES:
            hint = f"there are {', '.join(_DIRECTIVES)}"
            raise NotationError(f'unknown directive "{word[0]}"', scanner.place(*word.span()), hint)
        if word[0] == "%start":
            self.start_place = scanner.place(*word.span())
            name = re.compile(rf"({_ANGLED}|{_NAME}),?")
            found: re.Match[str] | None = scanner.require(name, "a category")
            while found:
                self.starts.append(self.category(found[1]).name)
                found = scanner.match(name)

    def add(self, mother: Symbol, alternatives: list[_Daughters]) -> None:
        for daughters in alternatives:
            self.places.setdefault(Production(mother, daughters), self.place)
        if len(self.places) > MAX_RULES:
            raise NotationError(f"the grammar has more than {MAX_RULES:,} rules", self.place)

    def alternatives(self) -> list[_Daughters]:
        scanner, found = self.scanner, [self.sequence()]
        while scanner.take("|"):
            scanner.match(_AFTER_A_BAR)
            if dots := scanner.match(_DOTS):
                scanner.match(re.compile(r"\s*\|"))
                found += self.range(found[-1], self.sequence(), scanner.place(*dots.span()))
            else:
                found.append(self.sequence())
        return found

    def range(self, first: _Daughters, last: _Daughters, place: Place) -> list[_Daughters]:
        ends = [each[0].name for each in (first, last) if len(each) == 1 and each[0].is_word]
        if [*map(len, ends)] != [1, 1] or ends[0] >= ends[1]:
            raise NotationError("dots must stand between two characters in rising order", place)
        codes = range(ord(ends[0]) + 1, ord(ends[1]) + 1)
        return [(Symbol(chr(code), is_word=True),) for code in codes]

    def sequence(self) -> _Daughters:
        scanner, daughters = self.scanner, list[Symbol]()
        while True:
            if scanner.match(_GOES_ON):
                continue
            sign, start = scanner.peek(), scanner.position
            if sign in ("", "\n", "|") or _NEXT_RULE.match(scanner.text, start):
                return tuple(daughters)
            if not self.is_extended:
                daughters += self.plain()
            elif sign in ")]};.":
                return tuple(daughters)
            elif not scanner.take(","):
                daughters += self.extended()

    def plain(self) -> _Daughters:
        found = self.scanner.require(self.symbol, "a symbol")
        text, place = found[0], self.scanner.place(*found.span())
        if found.lastgroup == "quoted":
            return (Symbol(text[1:-1], is_word=True),) if text[1:-1] else ()
        if text in ("ε", "ϵ", "<empty>") and text not in self.heads:
            return ()
        is_name = self.is_quoted and not self.is_angled and re.fullmatch(_NAME, text)
        if found.lastgroup == "angled" or text in self.heads or is_name:
            self.in_use.setdefault(self.category(text).name, place)
            return (self.category(text),)
        if self.is_quoted and not text[0].isalnum():
            raise NotationError(f'"{text}" needs quotes, since other words have them', place)
        if text in ("[", "{") and self.doubts_brackets:
            self.doubts_brackets = False
            hint = "a line %ebnf makes brackets mean options and repetitions; %words keeps them"
            warn(f'"{text}" is read as a word', place, hint)
        return (Symbol(text, is_word=True),)

    def extended(self) -> _Daughters:
        scanner, start, bracket = self.scanner, self.scanner.position, self.scanner.peek()
        if bracket in _CLOSING:
            scanner.take(bracket)
            inner = self.alternatives()
            scanner.expect(_CLOSING[bracket])
        else:
            inner = [self.plain()]
        operator = {"[": "?", "{": "*"}.get(bracket, "")
        if scanner.text.startswith(("*", "+", "?"), scanner.position):
            postfix = scanner.require(re.compile("."), "an operator")[0]
            # Those who write {x}+ mean one or more.
            operator = "*" if bracket + postfix in ("[+", "{?") else postfix
        elif bracket == "(" and len(inner) == 1:
            # They group nothing, so they mean what they do in linguistics, or else are words.
            if self.is_angled:
                hint = 'write "(" and ")" for the words, or [ ] for an option'
                place = scanner.place(start, scanner.position)
                raise NotationError("these parentheses group nothing", place, hint)
            operator = "?"
        if not operator and len(inner) == 1:
            return inner[0]
        kind = {"?": "option", "": "choice"}.get(operator, "list")
        new = self.namer.category((operator, *inner), f"{self.mother}_{kind}")
        longer = [(*each, new) for each in inner if each and kind == "list"]
        self.add(new, [*longer, *inner * (operator != "*"), *[()] * (operator in ("?", "*"))])
        return (new,)
