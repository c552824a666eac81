"""The reader of lexc, the lexicon notation of Karttunen (1993), in HFST's dialect."""

import re
from itertools import zip_longest

from unigram.errors import NotationError, Place, suggestion, warn
from unigram.fst import xfst
from unigram.fst.calculus import Network
from unigram.fst.lexicons import END, Spelling, Sublexicon, link
from unigram.fst.symbols import longest_first, weight_symbol
from unigram.fst.transducer import EPSILON
from unigram.scanner import Scanner

# Only ASCII blanks part words, as in HFST.
_SPACE = r" \t\n\f\v"
_GAP = rf"(?:[{_SPACE}]+|!.*)*+"
_BLANK = re.compile(_GAP)
_STRING = rf'(?:[^{_SPACE}<%!;:"]++|%.)++'
_WORD = re.compile(_STRING)
_NAME = re.compile(rf'(?:[^{_SPACE}<%!;:"=]|%.)+')
_HEADING = r"(?:LEXICON[ \t]|Lexicon[ \t]+\S+[ \t]*(?:!.*)?$(?<!;)|END[ \t]*(?:!.*)?$)"
_SECTION = re.compile(
    rf"(?={_HEADING})\w+|(?:Multichar_Symbols|MULTICHAR_SYMBOLS|Alphabets|ALPHABETS"
    r"|Definitions|DEFINITIONS|Declarations|DECLARATIONS|NoFlags|NOFLAGS)(?![^\s!])",
    re.MULTILINE,
)
_NEXT_LEXICON = re.compile(_HEADING, re.MULTILINE)
_SIMPLE_ENTRIES = re.compile(
    r'(?:(?!LEXICON )[^\s<%!;:"0]++[ \t]++[^\s<%!;:"]++[ \t]*+;[ \t\n]*+)++'
)
_ENDING = rf'(?P<next>{_STRING})[ \t]*+(?:"(?P<gloss>[^"\n]*)")?{_GAP};'
_SIDES = rf"(?P<upper>{_STRING})?{_GAP}(?::{_GAP}(?P<lower>{_STRING}|))?"
_ENTRY = re.compile(rf"(?:{_SIDES}{_GAP})??{_ENDING}")
_AFTER_PATTERN = re.compile(_ENDING)
_MOST_WARNINGS = 20
_WEIGHT = re.compile(r"weight:?\s*([-+]?(?:\d{1,30}(?:\.\d*)?|\.\d+))")


def read_lexc(text: str, file: str) -> Network:
    """The network of a lexc file."""
    return _Reader(text, file).read()


def is_entry(line: str) -> bool:
    return _ENTRY.match(line.lstrip(" \t")) is not None


class _Reader:
    def __init__(self, text: str, file: str) -> None:
        self.scanner = Scanner(text, file, _BLANK)
        self.expressions = xfst.Reader(Scanner(text, file, xfst.BLANK))
        self.spelling = Spelling(text)
        self.sublexicons: dict[str, Sublexicon] = {}
        self.declare([])

    def declare(self, symbols: list[str]) -> None:
        self.symbols = symbols
        long = [symbol for symbol in symbols if len(symbol) > 1]
        self.multichar = re.compile(longest_first(long))
        self.split = re.compile(f"{longest_first([*long, '@0@'])}|.").findall

    def read(self) -> Network:
        scanner = self.scanner
        while scanner.peek() or not self.sublexicons:
            section = scanner.require(_SECTION, '"Multichar_Symbols" or "LEXICON"')[0].lower()
            if section == "end" and self.sublexicons:
                break
            if section == "lexicon":
                self.sublexicon()
            elif section.startswith("de"):
                self.definitions()
            elif section == "noflags":
                self.words()
                scanner.take(";")
            else:
                self.declare(self.symbols + self.words())
        self.check_continuations()
        root = "Root" if "Root" in self.sublexicons else next(iter(self.sublexicons))
        return link(self.sublexicons, root, self.spelling, self.symbols)

    def goes_on(self, heading: re.Pattern[str]) -> bool:
        scanner = self.scanner
        return bool(scanner.peek()) and not heading.match(scanner.text, scanner.position)

    def words(self) -> list[str]:
        found = []
        while self.goes_on(_SECTION) and (word := self.scanner.match(_WORD)):
            found.append(xfst.unescape(word[0]))
        return found

    def definitions(self) -> None:
        while self.goes_on(_SECTION):
            name = xfst.unescape(self.scanner.require(_NAME, "a name to define")[0])
            self.scanner.expect("=")
            self.expressions.define(name, self.expression(f'the definition of "{name}"', ";"))

    def expression(self, what: str, closer: str) -> Network:
        inner = self.expressions.scanner
        inner.position = self.scanner.position
        result = self.expressions.read(what, closer.strip(";"))
        inner.expect(closer)
        self.scanner.position = inner.position
        return result

    def sublexicon(self) -> None:
        scanner = self.scanner
        name = scanner.require(_WORD, "the name of the lexicon")
        if name[0] in self.sublexicons or name[0] == END:
            cause = "ends a word" if name[0] == END else "is already defined"
            raise NotationError(f'the lexicon "{name[0]}" {cause}', scanner.place(*name.span()))
        sublexicon = self.sublexicons[name[0]] = Sublexicon()
        while self.goes_on(_NEXT_LEXICON):
            if run := _SIMPLE_ENTRIES.match(scanner.text, scanner.position):
                self.simple_entries(sublexicon, run[0])
                scanner.position = run.end()
            elif scanner.take("<"):
                pattern = self.expression("this entry", ">")
                ending = scanner.require(_AFTER_PATTERN, 'a continuation class and ";"')
                sublexicon.patterns.append((pattern, self.weight(ending), ending["next"]))
            elif entry := _ENTRY.match(scanner.text, scanner.position):
                sublexicon.words.append(
                    self.spell(entry["upper"], entry["lower"]) + self.weight(entry)
                )
                sublexicon.continuations.append(entry["next"])
                scanner.position = entry.end()
            else:
                raise self.fault()

    def simple_entries(self, sublexicon: Sublexicon, text: str) -> None:
        """Entries of the form `word Class ;` are most of a large lexicon, and are read in bulk."""
        fields = text.replace(";", " ").split()
        spelt = self.multichar.sub(lambda m: self.spelling[m[0], m[0]], "\n".join(fields[::2]))
        sublexicon.words += spelt.split("\n")
        sublexicon.continuations += fields[1::2]

    def spell(self, upper: str | None, lower: str | None) -> str:
        above = self.tokens(upper or "")
        below = above if lower is None else self.tokens(lower)
        pairs = zip_longest(above, below, fillvalue=EPSILON)
        return "".join([self.spelling[pair] for pair in pairs if pair != (EPSILON, EPSILON)])

    def tokens(self, written: str) -> list[str]:
        """The symbols of one side. A zero is epsilon unless it is escaped or part of a symbol."""
        text = xfst.unescape(written)
        symbols: list[str] = self.split(text)
        if "0" in text:
            letters, at = re.findall("%?.", written), 0
            for index, symbol in enumerate(symbols):
                if symbol == "@0@" or (symbol == "0" and letters[at] == "0"):
                    symbols[index] = EPSILON
                at += len(symbol)
        return symbols

    def weight(self, entry: re.Match[str]) -> str:
        found = entry["gloss"] and _WEIGHT.search(entry["gloss"])
        symbol = weight_symbol(float(found[1])) if found else EPSILON
        return self.spelling[symbol, symbol] if symbol else ""

    def fault(self) -> NotationError:
        """What is wrong with the entry that comes next."""
        scanner = self.scanner
        hint = 'an entry is "upper:lower Class ;"; write % before a blank or one of < ! ; : " %'
        line = scanner.text[scanner.position :].partition("\n")[0]
        read = re.match(rf"(?:{_STRING})?(?::(?:{_STRING})?)?(?:[ \t]+{_STRING})?", line)
        assert read
        end = scanner.position + read.end()
        if not line[read.end() :].partition("!")[0].strip():
            return NotationError('expected ";" at the end of the entry', scanner.place(end), hint)
        scanner.position = end
        return scanner.unexpected('a continuation class and ";"', hint)

    def check_continuations(self) -> None:
        used = dict.fromkeys(n for each in self.sublexicons.values() for n in each.successors())
        missing = [name for name in used if name not in self.sublexicons and name != END]
        for name in missing[:_MOST_WARNINGS]:
            use = rf'(?m)^(?:%.|[^%!\n])*?(?<![^\s:;>])({re.escape(name)})\s*[;"!]'
            found = re.search(use, self.scanner.text)
            warn(
                f'there is no lexicon "{name}", so the entries that continue to it are lost',
                self.scanner.place(*found.span(1) if found else (0, 0)),
                suggestion(name, self.sublexicons),
            )
        if rest := missing[_MOST_WARNINGS:]:
            warn(f"{len(rest):,} more lexicons are missing", Place(self.scanner.file))
