"""The prose of Markdown: CommonMark, with the usual additions of GitHub, Pandoc and MkDocs.

markdown-it knows only the lines of each block. So the text of a block is first found again in its
lines, and each inline rule is made to note where it stopped.
"""

import re
from collections.abc import Callable, Iterator
from functools import cache

from markdown_it import MarkdownIt
from markdown_it.rules_inline import StateInline
from markdown_it.token import Token
from mdit_py_plugins.admon import admon_plugin
from mdit_py_plugins.amsmath import amsmath_plugin
from mdit_py_plugins.deflist import deflist_plugin
from mdit_py_plugins.dollarmath import dollarmath_plugin
from mdit_py_plugins.footnote import footnote_plugin

from unigram.documents.html import HtmlReader
from unigram.documents.passages import Passage, Splice
from unigram.documents.prose import Prose

_Rule = Callable[[StateInline, bool], bool]
_LINE = re.compile(r"[^\r\n]*(?:\r\n?|\n|\Z)")
_FRONT_MATTER = re.compile(
    r"\ufeff?(?:---[ \t]*\n(?=[^\n]).*?\n(?:---|\.\.\.)|\+\+\+[ \t]*\n.*?\n\+\+\+)[ \t]*$",
    re.DOTALL | re.MULTILINE,
)
_ADDITION = re.compile(
    r"(?P<opaque>\{\{[^{}]*\}\}|\[\[[^\[\]\n]+\]\]|(?<![\w.])@[\w:-]*\w"
    # To CommonMark these are only escaped brackets, so they must hold something like a formula.
    r"|\\\((?=.{1,3}\\\)|[^()]{0,200}(?:[=^_]|\\[a-z])).{1,500}?\\\)"
    r"|\\(?:eq|auto|c)?ref\{[^{}]*\})"
    r"|(?P<citation>\[[^\[\]@]{0,40}(?<!\w)@\w[^\[\]]{0,200}\](?![(\[]))"
    r"|(?P<hidden>\[\^[^\[\]\s]+\]"
    r"|\{%[^{}]*%\}|\{:? ?[#.][^{}\n]*\}|\{\w+=[^{}\n]*\}|\{[\w:-]+\}(?=`)|%%[^%]*%%"
    r"|(?<!\w):[a-z][a-z0-9_+-]+:(?!\w)|\A\[[ xX]\](?= )|\A\[![A-Za-z]+\][+-]?|\A\[TOC\])"
    r"|(?P<fence>(?<![^\n]):{3,}[^\n]*)"
    r"|(?P<note>\^\[(?:[^\[\]]|\[[^\[\]]*\])*+\])",
    re.DOTALL,
)
_GAP = re.compile(r"[,\s]*(?:\n[\s>]*|[,\s])")
_OPAQUE = ("code_inline", "image", "math_inline", "math_inline_double", "opaque")
_DELIMITERS = ("em", "strong", "s")


def read_markdown(source: str) -> list[Passage]:
    emphases = _Emphases()
    prose = Prose(source, emphases.escape)
    lines = [found.span() for found in _LINE.finditer(source)]
    text = source.replace("\r\n", "\n").replace("\r", "\n")
    if head := _FRONT_MATTER.match(text):
        text = "\n" * head[0].count("\n") + text[head.end() :]
    html, position, is_made_up = HtmlReader(prose), 0, False
    for token in _parser().parse(text.removeprefix("\ufeff")):
        if token.map and token.type == "html_block":
            start, end = lines[token.map[0]][0], lines[token.map[1] - 1][1]
            html.read(max(start, source.find("<", start, end)), end)
        elif token.type == "admonition_title_open" and token.map:
            # The plugin makes up a title where none is written.
            is_made_up = '"' not in source[slice(*lines[token.map[0]])]
        elif is_made_up:
            is_made_up = False
        elif token.map and token.type == "inline" and token.content:
            own = lines[token.map[0] : token.map[1] + 1]
            places = list(_places(token.content, source, own, position))
            position = places[-1]
            if not html.is_hiding:
                _Inline(prose, emphases, token.content, places).read(token.children or [])
        prose.end()
    html.finish()
    return prose.passages()


class _Emphases:
    """Where emphasis opens and closes. Its stars would show if a deletion left them by a blank."""

    def __init__(self) -> None:
        self.openings: dict[int, int] = {}
        """From the end of each delimiter to its start."""
        self.closings: dict[int, int] = {}
        """From the start of each to its end."""

    def escape(self, source: str, edit: Splice) -> Splice:
        start, end, text = edit
        if text:
            return Splice(start, end, re.sub(r"[\\`*_\[\]<>|$~&#]", r"\\\g<0>", text))
        while start in self.openings and end in self.closings:
            start, end = self.openings[start], self.closings[end]
        first, last = start, end
        while first in self.openings:
            first = self.openings[first]
        while last in self.closings:
            last = self.closings[last]
        if first < start and (gap := _GAP.match(source, end)):
            return Splice(first, gap.end(), gap[0] + source[first:start])
        if end < last and (gap := _GAP.match(source[max(0, start - 80) : start][::-1])):
            return Splice(start - gap.end(), last, source[end:last] + gap[0][::-1])
        return Splice(start, end, "")


@cache
def _parser() -> MarkdownIt:
    parser = MarkdownIt("commonmark", {"maxNesting": 50}).enable(["table", "strikethrough"])
    parser.use(admon_plugin).use(amsmath_plugin).use(deflist_plugin)
    parser.use(dollarmath_plugin, allow_space=False, allow_digits=False, double_inline=True)
    parser.use(footnote_plugin, inline=False, move_to_end=False)
    parser.disable(["text_join", "fragments_join", "footnote_ref"])
    ruler = parser.inline.ruler
    ruler.before("newline", "addition", _addition)
    for name, rule in zip(ruler.get_active_rules(), ruler.getRules(""), strict=True):
        ruler.at(name, _noting_its_end(rule))
    # The first parse fills in tables, which threads must not do side by side.
    parser.parse("a")
    return parser


def _addition(state: StateInline, silent: bool) -> bool:
    found = _ADDITION.match(state.src, state.pos, state.posMax)
    if found:
        if not silent:
            state.push(str(found.lastgroup), "", 0).content = found[0]
        state.pos = found.end()
    return found is not None


def _noting_its_end(rule: _Rule) -> _Rule:
    def noting(state: StateInline, silent: bool) -> bool:
        count = len(state.tokens)
        has_matched = rule(state, silent)
        if has_matched and len(state.tokens) > count:
            state.tokens[-1].meta["end"] = state.pos
        return has_matched

    return noting


def _places(content: str, source: str, lines: list[tuple[int, int]], after: int) -> Iterator[int]:
    """Where each character of a block's text stands in the source, and where the last one ends."""
    position = after
    for number, line in enumerate(content.split("\n")):
        start, end = lines[min(number, len(lines) - 1)]
        if number:
            yield position
        text, start = line.lstrip(" \t"), max(start, position)
        is_last_on_its_line = source[start:end].rstrip().endswith(text.rstrip())
        find = source.rfind if is_last_on_its_line and "|" not in source[start:end] else source.find
        position = find(text, start, end)
        yield from [max(position, start)] * (len(line) - len(text))
        if position >= 0:
            yield from range(position, position + len(text))
            position += len(text)
            continue
        # A table has taken the backslash from an escaped bar.
        position = start
        for character in text:
            position = max(position, source.find(character, position, end))
            yield position
            position = min(position + 1, end)
    yield position


class _Inline:
    """Walks through the tokens of one block, and through its text beside them."""

    def __init__(self, prose: Prose, emphases: _Emphases, content: str, places: list[int]) -> None:
        self._prose, self._content, self._places = prose, content, places
        self._html, self._position = HtmlReader(prose), 0
        self._emphases, self._struck = emphases, 0
        self._is_in_address = self._is_label = False

    def read(self, tokens: list[Token]) -> None:
        if [token.type for token in tokens if token.type != "hidden"] == ["image"]:
            # A picture that stands alone is a figure, and its text is the caption.
            self._apart(2, 2 + len(next(t.content for t in tokens if t.type == "image")))
            return
        for number, token in enumerate(tokens):
            if token.type in ("link_open", "link_close"):
                self._is_label = token.nesting > 0 and self._names_its_target(tokens, number)
            name = token.type.removesuffix("_open").removesuffix("_close")
            if token.markup == "autolink":
                self._is_in_address = token.nesting > 0
                if token.nesting < 0:
                    self._add("opaque", "", self._up_to(token.meta["end"]))
            elif token.type == "text" and not self._is_in_address:
                self._copy(self._find(token.content))
            elif name in _DELIMITERS or token.type == "link_open":
                self._delimit(token, self._find(token.markup or "["))
                self._struck += token.nesting * (name == "s")
            elif token.type == "note":
                self._apart(self._up_to(token.meta["end"]).start + 2, token.meta["end"] - 1)
            elif "end" in token.meta:
                self._add(token.type, token.content, self._up_to(token.meta["end"]))
        self._html.finish()

    def _delimit(self, token: Token, stretch: range) -> None:
        start = self._places[stretch.start]
        if token.nesting < 0:
            self._emphases.closings[start] = start + len(stretch)
        elif token.markup:
            self._emphases.openings[start + len(stretch)] = start

    def _find(self, text: str) -> range:
        self._position = max(self._position, self._content.find(text, self._position))
        return self._up_to(min(self._position + len(text), len(self._content)))

    def _up_to(self, end: int) -> range:
        start, self._position = self._position, end
        return range(start, end)

    def _copy(self, stretch: range) -> None:
        if not stretch or self._struck or self._html.is_hiding:
            return
        places, first = self._places, stretch.start
        for n in stretch:
            if n + 1 == stretch.stop or places[n + 1] != places[n] + 1:
                self._prose.copy(places[first], places[n] + 1, self._is_label)
                first = n + 1

    def _names_its_target(self, tokens: list[Token], opening: int) -> bool:
        """Whether a link's text is also its label, so that a correction would break it."""
        closing = next(
            tokens[n] for n in range(opening, len(tokens)) if tokens[n].type == "link_close"
        )
        link = self._content[self._position : closing.meta.get("end")]
        return link.endswith("]") and "][" not in link.removesuffix("[]")

    def _apart(self, start: int, end: int) -> None:
        """Read a stretch as a text of its own."""
        text, places = self._content[start:end], self._places[start : end + 1]
        with self._prose.aside():
            tokens = _parser().parseInline(text)[0].children or []
            _Inline(self._prose, self._emphases, text, places).read(tokens)

    def _add(self, kind: str, text: str, stretch: range) -> None:
        if not stretch:
            return
        prose, places = self._prose, self._places
        start, end = places[stretch.start], places[stretch.stop - 1] + 1
        if kind == "html_inline":
            self._html.read(start, end)
        elif self._struck or self._html.is_hiding:
            return
        elif kind in _OPAQUE:
            prose.opaque(start, end)
        elif kind == "citation":
            prose.citation(start, end)
        elif kind == "text_special":
            prose.add(text, start, end)
        elif kind == "softbreak":
            # With the marks that begin the next line of a quotation or a list.
            prose.add(" ", start, places[stretch.stop])
        elif kind == "hardbreak":
            prose.line_break(start, places[stretch.stop])
        elif kind == "fence":
            prose.end()
