"""The prose of LaTeX.

TeX is not run. One pass goes through the source with a stack of open groups, and looks each command
up in `latex_commands.py`, or among the document's own definitions. pylatexenc would save little of
this: it knows neither babel's shorthands nor which arguments are prose.
"""

import re
import unicodedata
from collections.abc import Callable
from functools import partial

from unigram.documents import latex_commands as known
from unigram.documents.latex_commands import LatexCommand
from unigram.documents.passages import Passage, Splice
from unigram.documents.prose import Prose

_NEWLINE = r"(?>\r\n?|\n)"
_GAP = rf"[ \t]*+(?:(?:%[^\r\n]*+)?{_NEWLINE}[ \t]*+(?![\r\n]))?"
"""The white space that TeX passes over after a command. It stops before an empty line."""
_BLANKS = re.compile(_GAP)
_TOKEN = re.compile(
    rf"(?P<comment>%[^\r\n]*+(?:{_NEWLINE}[ \t]*+(?![\r\n]))?)"
    rf"|(?P<paragraph>{_NEWLINE}[ \t]*+(?=[\r\n])|&)"
    r"|\\(?P<command>[a-zA-Z]+\*?|.)"
    r"|(?P<ligature>---?|``|''|,,|~)"
    r"|\$\$|[${}\"]",
    re.DOTALL,
)
_PARAGRAPH_END = re.compile(rf"{_NEWLINE}[ \t]*+[\r\n]|\Z")
_BRACE = re.compile(r"\\.|%[^\r\n]*|[{}]", re.DOTALL)
_OPTION = re.compile(
    rf"{_GAP}\[((?:[^\[\]{{}}]|\{{[^{{}}]*\}}|\[[^\[\]]*\]){{0,500}}+)\]|<[-+\d,]+>"
)
_NAME = re.compile(r"\s*\{([^{}\r\n]*)\}")
_ACCENTED = re.compile(r"[ \t]*(?:\{\\?([a-zA-Z])\}|\\([ij])\b ?|([a-zA-Z]))")
_VERBATIM = re.compile(r"(?:\[[^\]\r\n]*\])?(?:\{[^{}\r\n]*\}|([^\s{])[^\r\n]*?\1)")
_DEFINERS = (
    r"(?:new|renew|provide)command\*?|DeclareRobustCommand\*?|[egx]?def|(?:re)?newenvironment"
)
_DEFINED = re.compile(r"\s*\{?\\?([a-zA-Z@]+)\}?(?:\s*\[(\d)\])?(?:\s*\[[^\]]*\])?((?:#\d)*)\s*")
_DEFINITION = re.compile(rf"\\(?:{_DEFINERS})(?![a-zA-Z])")
_MAKES_CODE = re.compile(r"tt\b|ttfamily|verb|lst|mint|math|url|ref\b|cite|\$")
_IS_PROSE = re.compile(r"\{[^{}=_]*?[^\W\d]{2},?\s+[^\W\d]{2}")
_BEGINNING = re.compile(r"^[^%\r\n]*?\\begin\s*\{document\}", re.MULTILINE)
_TITLE = re.compile(r"^[ \t]*\\(?:sub)?title\b", re.MULTILINE)
_GERMAN = re.compile("german|austrian")
_CLOSING_QUOTE = re.compile(
    r"""(?:[^"]|"[aouAOUsz=|~-]|\\"){0,1000}?(?<=[^\s\\])"(?![\w`'<>=|~-])"""
)
_FORMULA_ENDS = {"$": "$", "$$": "$$", "(": r"\)", "[": r"\]"}
_SKIPPED_UP_TO = {
    "iffalse": r"\fi",
    "makeatletter": r"\makeatother",
    "ExplSyntaxOn": r"\ExplSyntaxOff",
}
_INCLUDERS = ("input", "include", "subfile")
_UMLAUTS = "äöüÄÖÜ"


def read_latex(source: str) -> list[Passage]:
    return LatexReader(source).read()


class LatexReader:
    def __init__(self, source: str) -> None:
        self._source, self._position = source, 0
        self._prose = Prose(source, partial(_escape, _spellings(source)))
        self._groups: list[Callable[[], None] | None] = []
        """For each open brace, what is to be done when it closes."""
        self._missing: set[str] = set()
        """What was looked for in all the rest of the source in vain."""
        self._commands = dict(known.COMMANDS)
        self._abbreviations: dict[str, str] = {}
        self.included: list[tuple[str, int]] = []
        """The names of the files that the source reads in, and where it does so."""

    def read(self) -> list[Passage]:
        source = self._source
        if beginning := _BEGINNING.search(source):
            for found in _DEFINITION.finditer(source, 0, beginning.end()):
                self._position = max(self._position, found.end())
                if self._position == found.end():
                    self._define(found[0])
            for found in _TITLE.finditer(source, 0, beginning.end()):
                self._position = found.start()
                self._read_up_to(self._group_end(max(found.end(), source.find("{", found.end()))))
            self._position = beginning.end()
        self._read_up_to(len(source))
        return self._prose.passages()

    def _read_up_to(self, end: int) -> None:
        prose = self._prose
        while found := _TOKEN.search(self._source, self._position, end):
            prose.copy(self._position, found.start())
            start, self._position = found.span()
            if found["command"]:
                self._command(found["command"], start)
            elif found["paragraph"]:
                prose.end()
            elif found["ligature"]:
                prose.add(known.LIGATURES[found[0]], *found.span())
            elif found[0] == "{":
                self._groups.append(None)
            elif found[0] == "}":
                self._close()
            elif found[0] == '"':
                self._shorthand(start)
            elif found[0] in _FORMULA_ENDS:
                self._formula(_FORMULA_ENDS[found[0]], start, self._paragraph_end())
            elif self._source.startswith(("\r", "\n"), self._position):
                prose.end()
        prose.copy(self._position, end)
        self._position = max(self._position, end)
        while self._groups:
            self._close()
        prose.end()

    def _close(self) -> None:
        if self._groups and (action := self._groups.pop()):
            action()

    def _take(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        if found := pattern.match(self._source, self._position):
            self._position = found.end()
        return found

    def _command(self, written: str, start: int) -> None:
        prose, name = self._prose, written.removesuffix("*") or written
        if name in known.ACCENTS and (letter := self._take(_ACCENTED)):
            composed = letter[letter.lastindex or 0] + known.ACCENTS[name]
            prose.add(unicodedata.normalize("NFC", composed), start, self._position)
        elif name in known.LETTERS:
            self._letter(name, start)
        elif name in self._abbreviations:
            prose.add(self._abbreviations[name], start, self._position, is_locked=True)
        elif name in self._commands:
            self._apply(self._commands[name], start)
        elif name.isspace():
            prose.add(" ", start, self._position)
        elif name in ("\\", "newline", "linebreak"):
            self._take(_OPTION)
            prose.line_break(start, self._position)
        elif name in ("(", "["):
            self._formula(_FORMULA_ENDS[name], start, self._paragraph_end())
        elif name in ("begin", "end"):
            self._environment(name == "begin", start)
        else:
            self._special(name, start)

    def _letter(self, name: str, start: int) -> None:
        letter = known.LETTERS[name]
        if self._source.startswith("{}", self._position):
            self._position += 2
        elif name.isalpha() and (letter.isalpha() or letter in "„‚"):
            self._take(_BLANKS)
        self._prose.add(letter, start, self._position)

    def _special(self, name: str, start: int) -> None:
        """The commands with a syntax of their own, and those that are not known."""
        prose = self._prose
        if name in ("verb", "lstinline", "mintinline"):
            if name == "mintinline":
                self._take(_NAME)
            self._take(_VERBATIM)
            prose.opaque(start, self._position)
        elif name == "item":
            self._item()
        elif name == "enquote":
            prose.add("„", start, self._position, is_locked=True)
            self._arguments("p", lambda: prose.add("“", self._position - 1, self._position, True))
        elif name == "foreignlanguage":
            language = self._take(_NAME)
            is_german = language and _GERMAN.search(language[1])
            self._apply(LatexCommand(*("hidden", "p") if is_german else ("opaque", "s")), start)
        elif name in _INCLUDERS:
            prose.end()
            if file := self._take(_NAME) or self._take(re.compile(r"[ \t]+([^\s{}\\%]+)")):
                self.included.append((file[1].strip(), start))
        elif name in _SKIPPED_UP_TO:
            self._skip_past(_SKIPPED_UP_TO[name])
        elif name == "endinput":
            self._position = len(self._source)
        elif re.fullmatch(_DEFINERS, name):
            self._define(name)
        elif name.isalpha():
            self._apply(self._guessed(name, start), start)

    def _guessed(self, name: str, start: int) -> LatexCommand:
        """An unknown command is a name, unless it fills its line or holds several words."""
        source, position, arguments = self._source, self._position, ""
        if option := _OPTION.match(source, position):
            position = option.end()
        while source.startswith("{", position) and len(arguments) < 9:
            arguments += "p" if _IS_PROSE.match(source, position, position + 200) else "s"
            position = self._group_end(position, 2_000)
        before, after = source[max(0, start - 80) : start], source[position : position + 80]
        is_alone = re.search(r"(?:^|[\r\n])[ \t]*\Z", before) and re.match(
            r"[ \t]*(?:[%\r\n]|$)", after
        )
        if is_alone and not re.search(r"[\w,][ \t]*(?>\r\n?|\n)[ \t]*\Z", before):
            return LatexCommand("hidden", arguments.replace("p", "a"))
        if "p" in arguments:
            return LatexCommand("hidden", arguments)
        return LatexCommand("citation" if "cite" in name else "opaque", arguments)

    def _apply(self, command: LatexCommand, start: int) -> None:
        prose = self._prose
        if command.role == "block":
            prose.end()
        if command.role == "hidden" and not command.arguments and self._position > start + 2:
            self._take(_BLANKS)
        self._arguments(command.arguments)
        if command.role == "opaque":
            prose.opaque(start, self._position)
        elif command.role == "citation":
            prose.citation(start, self._position)
        elif command.role == "blank":
            prose.add(" ", start, self._position)

    def _arguments(self, kinds: str, then: Callable[[], None] | None = None) -> None:
        """Read the arguments up to the first that is prose. The others wait until that closes."""
        for number, kind in enumerate(kinds):
            while self._take(_OPTION):
                pass
            gap = _BLANKS.match(self._source, self._position)
            if not gap or not self._source.startswith("{", gap.end()):
                self._take(re.compile(r"\\[a-zA-Z]+" if kind == "s" else ""))
            elif kind == "s":
                self._position = self._group_end(gap.end())
            else:
                self._position = gap.end() + 1
                resume = self._prose.suspend() if kind == "a" else None
                self._groups.append(partial(self._after, resume, kinds[number + 1 :], then))
                return
        if then:
            then()

    def _after(
        self, resume: Callable[[], None] | None, kinds: str, then: Callable[[], None] | None
    ) -> None:
        if resume:
            resume()
        self._arguments(kinds, then)

    def _group_end(self, start: int, most: int | None = None) -> int:
        """The end of the group that opens at `start`, or else that of its paragraph."""
        source, depth = self._source, 0
        # An address may hold a percent sign.
        if (simple := _NAME.match(source, start)) and not simple[1].endswith("\\"):
            return simple.end()
        limit = len(source) if most is None else min(len(source), start + most)
        if "}" in self._missing:
            limit = min(limit, self._paragraph_end(start))
        for found in _BRACE.finditer(source, start, limit):
            depth += (found[0] == "{") - (found[0] == "}")
            if not depth:
                return found.end()
        if most is None:
            self._missing.add("}")
        return min(limit, self._paragraph_end(start))

    def _paragraph_end(self, start: int | None = None) -> int:
        """A paragraph is searched only so far, or one without an end would take quadratic time."""
        start = self._position if start is None else start
        found = _PARAGRAPH_END.search(self._source, start, start + 3_000)
        return found.start() if found else len(self._source)

    def _skip_past(self, end: str) -> bool:
        """What is never closed is taken as never opened, so that no prose is lost."""
        pattern = re.compile(re.escape(end) + r"\b" * end[-1].isalpha())
        found = None if end in self._missing else pattern.search(self._source, self._position)
        if found:
            self._position = found.end()
        else:
            self._missing.add(end)
        return found is not None

    def _formula(self, end: str, start: int, limit: int) -> None:
        # A box of text in a formula may hold formulas of its own.
        body = re.compile(
            rf"(?:\\(?:text|mbox)\{{[^{{}}]*\}}|(?!{re.escape(end)})(?:\\.|.))*+", re.S
        )
        found = body.match(self._source, self._position, limit)
        if found and self._source.startswith(end, found.end()):
            self._position = found.end() + len(end)
            self._add_formula(start, found.end(), is_shown=end not in ("$", r"\)"))

    def _add_formula(self, start: int, body_end: int, is_shown: bool) -> None:
        """A displayed formula holds the sentence's stop, or ends the sentence without one."""
        prose = self._prose
        tail = self._source[max(start, body_end - 100) : body_end]
        mark = re.search(
            r"(?<!\\)(?<!\\right)([.,;])(?:\s|\}|\\\\|\\label\{[^{}]*\}|\\qedhere)*\Z", tail
        )
        if not is_shown:
            prose.opaque(start, self._position)
            return
        prose.add(" ", start, start + 1, is_locked=True)
        prose.opaque(start + 1, body_end)
        if mark:
            prose.add(mark[1], body_end, self._position, is_locked=True)
        elif not re.match(r"\s*[a-zäöü.,;]", self._source[self._position : self._position + 80]):
            prose.end()

    def _environment(self, begins: bool, start: int) -> None:
        written = found[1] if (found := self._take(_NAME)) else ""
        name, end = written.removesuffix("*"), rf"\end{{{written}}}"
        if begins and known.FORMULAS.fullmatch(name) and self._skip_past(end):
            self._add_formula(start, self._position - len(end), is_shown=name != "math")
            return
        self._prose.end()
        if not begins:
            self._position = len(self._source) if name == "document" else self._position
            return
        language = _NAME.match(self._source, self._position)
        is_foreign = name == "otherlanguage" and language and not _GERMAN.search(language[1])
        if (known.NOT_PROSE.fullmatch(name) or is_foreign) and self._skip_past(end):
            return
        while self._source.startswith(("[", "<"), self._position) and self._take(_OPTION):
            pass
        has_title = self._source.startswith("{", self._position)
        self._arguments(known.ENVIRONMENT_ARGUMENTS.get(name, "a" * has_title))

    def _item(self) -> None:
        self._prose.end()
        while label := self._take(_OPTION):
            if label[1] and "\\" not in label[1] and "$" not in label[1] and '"' not in label[1]:
                self._prose.copy(*label.span(1))
                self._prose.end()

    def _define(self, definer: str) -> None:
        """Pass over a definition, and note what its command does to its arguments."""
        head = self._take(_DEFINED)
        start = self._position
        self._arguments("ss" if "environment" in definer else "s")
        if not head or "environment" in definer or head[1] in known.COMMANDS:
            return
        name, count = head[1], int(head[2] or len(head[3]) // 2)
        body = self._source[start + 1 : self._position - 1]
        words = re.sub(r"\\xspace|\\@|\{\}", "", re.sub(r"\\[, ]|~", " ", body)).strip()
        if not count and re.fullmatch(r"[\w .-]{1,100}", words):
            self._abbreviations[name] = words
        elif count and _MAKES_CODE.search(body):
            self._commands[name] = LatexCommand("opaque", "s" * count)
        elif count == 1 and "[" not in head[0].partition("]")[2]:
            is_note = re.search("footnote|marginpar|section|caption", body)
            is_shown = "#1" in body and not re.search(r"todo|^\\index\{#1\}$", body)
            self._commands[name] = LatexCommand("hidden", "a" if is_note else "sp"[is_shown])

    def _shorthand(self, start: int) -> None:
        """Babel's `"a`, unless the mark opens a quotation that a later one closes."""
        source, following = self._source, self._source[self._position : self._position + 1]
        is_in_word = source[start - 1 : start].isalpha()
        is_quote = following.isalpha() and not is_in_word
        if is_quote:
            is_quote = bool(_CLOSING_QUOTE.match(source, start + 1, self._paragraph_end()))
        if following in known.SHORTHANDS and not is_quote:
            self._position += 1
            self._prose.add(known.SHORTHANDS[following], start, self._position)
        elif following and following in '-|"' and source[start + 2 : start + 3].isalpha():
            self._position += 1
        elif not (is_in_word and following.isalpha()):
            self._prose.add('"', start, self._position)


def _spellings(source: str) -> dict[int, str]:
    """How to write each character. Umlauts are written as the source writes its own."""
    spellings = {mark: f"\\{mark}" for mark in "&%$#_{}"}
    spellings |= {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    if not re.search(f"[{_UMLAUTS}ß]", source):
        if re.search(r'[a-zA-Z]"[aous]', source):
            spellings |= {a: f'"{b}' for a, b in zip(_UMLAUTS + "ß", "aouAOUs", strict=True)}
        elif '\\"' in source or (source.isascii() and "utf8" not in source):
            spellings |= {a: f'\\"{b}' for a, b in zip(_UMLAUTS, "aouAOU", strict=True)}
            spellings["ß"] = r"\ss{}"
    return str.maketrans(spellings)


def _escape(spellings: dict[int, str], source: str, edit: Splice) -> Splice:
    text = edit.text.translate(spellings)
    before = source[max(0, edit.start - 40) : edit.start]
    following = (text or source[edit.end : edit.end + 1])[:1]
    # A letter would lengthen the command before it, and a blank would be lost after it.
    if (following.isalpha() or following == " ") and re.search(r"\\[a-zA-Z]+\Z", before):
        text = "{}" + text
    return edit._replace(text=text)
