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
    r"(?P<opaque>\{\{[^{}]*\}\}|\[\[[^\[\]\n]+\]\]|(?<![\w.])@[\w:-]*\w|\\\(.{1,500}?\\\)"
    r"|\\(?:eq|auto|c)?ref\{[^{}]*\})"
    r"|(?P<citation>\[[^\[\]@]{0,40}(?<!\w)@\w[^\[\]]{0,200}\](?![(\[]))"
    r"|(?P<hidden>\[\^[^\[\]\s]+\]"
    r"|\{%[^{}]*%\}|\{:? ?[#.][^{}\n]*\}|\{\w+=[^{}\n]*\}|\{[\w:-]+\}(?=`)|%%[^%]*%%"
    r"|(?<!\w):[a-z][a-z0-9_+-]+:(?!\w)|\A\[[ xX]\](?= )|\A\[![A-Za-z]+\][+-]?|\A\[TOC\])"
    r"|(?P<fence>(?<![^\n]):{3,}[^\n]*)"
    r"|(?P<note>\^\[(?:[^\[\]]|\[[^\[\]]*\])*+\])",
    re.DOTALL,
)
_OPAQUE = ("code_inline", "image", "math_inline", "math_inline_double", "opaque")
_DELIMITERS = ("em", "strong", "s")


def read_markdown(source: str) -> list[Passage]:
    prose = Prose(source, escape_markdown)
    lines = [found.span() for found in _LINE.finditer(source)]
    text = source.replace("\r\n", "\n").replace("\r", "\n")
    if head := _FRONT_MATTER.match(text):
        text = "\n" * head[0].count("\n") + text[head.end() :]
    html, position = HtmlReader(prose), 0
    for token in _parser().parse(text.removeprefix("\ufeff")):
        if token.map and token.type == "html_block":
            start, end = lines[token.map[0]][0], lines[token.map[1] - 1][1]
            html.read(max(start, source.find("<", start, end)), end)
        elif token.map and token.type == "inline" and token.content:
            places = list(_places(token.content, source, lines[slice(*token.map)], position))
            position = places[-1]
            if not html.is_hiding:
                _Inline(prose, token.content, places).read(token.children or [])
        prose.end()
    html.finish()
    return prose.passages()


def escape_markdown(source: str, edit: Splice) -> Splice:
    start, end, text = edit
    # Emphasis around nothing would show as stars.
    while (
        not text
        and start
        and source[start - 1] in "*_~"
        and source[start - 1] == source[end : end + 1]
    ):
        start, end = start - 1, end + 1
    return Splice(start, end, re.sub(r"[\\`*_\[\]<>|$~&#]", r"\\\g<0>", text))


@cache
def _parser() -> MarkdownIt:
    parser = MarkdownIt("commonmark").enable(["table", "strikethrough"])
    parser.use(admon_plugin).use(amsmath_plugin).use(deflist_plugin)
    parser.use(dollarmath_plugin, allow_space=False, allow_digits=False, double_inline=True)
    parser.use(footnote_plugin, inline=False, move_to_end=False)
    parser.disable(["text_join", "fragments_join", "footnote_ref"])
    ruler = parser.inline.ruler
    ruler.before("newline", "addition", _addition)
    for name, rule in zip(ruler.get_active_rules(), ruler.getRules(""), strict=True):
        ruler.at(name, _noting_its_end(rule))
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

    def __init__(self, prose: Prose, content: str, places: list[int]) -> None:
        self._prose, self._content, self._places = prose, content, places
        self._html, self._position = HtmlReader(prose), 0
        self._struck = 0
        self._is_in_address = False

    def read(self, tokens: list[Token]) -> None:
        for token in tokens:
            name = token.type.removesuffix("_open").removesuffix("_close")
            if token.markup == "autolink":
                self._is_in_address = token.nesting > 0
                if token.nesting < 0:
                    self._add("opaque", "", self._up_to(token.meta["end"]))
            elif token.type == "text" and not self._is_in_address:
                self._copy(self._find(token.content))
            elif name in _DELIMITERS or token.type == "link_open":
                self._find(token.markup or "[")
                self._struck += token.nesting * (name == "s")
            elif token.type == "note":
                self._note(self._up_to(token.meta["end"]))
            elif "end" in token.meta:
                self._add(token.type, token.content, self._up_to(token.meta["end"]))
        self._html.finish()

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
                self._prose.copy(places[first], places[n] + 1)
                first = n + 1

    def _note(self, stretch: range) -> None:
        inner = slice(stretch.start + 2, stretch.stop - 1)
        text, places = self._content[inner], self._places[inner.start : stretch.stop]
        with self._prose.aside():
            tokens = _parser().parseInline(text)[0].children or []
            _Inline(self._prose, text, places).read(tokens)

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
