"""The prose of HTML.

The standard library's parser is the one that says where each tag stands; lxml and selectolax give a
tree without places.
"""

import re
from collections.abc import Callable
from html import escape, unescape
from html.entities import codepoint2name
from html.parser import HTMLParser
from typing import NamedTuple

from unigram.documents.passages import Passage, Splice
from unigram.documents.prose import Prose


def _names(names: str) -> frozenset[str]:
    return frozenset(names.split())


_INLINE = _names(
    "a abbr acronym b bdi bdo big cite data dfn em font i ins label mark nobr q rb ruby small span "
    "strong sub sup time u wbr"
)
_OPAQUE = _names("code kbd math samp tt var")
_HIDDEN = _names("del noscript rp rt s script strike style svg template")
_HIDDEN_BLOCKS = _names("address iframe listing object pre textarea xmp")
_PAGE = _names("body html")
_EMPTY = _names("area base br col embed hr img input link meta param source track wbr")
_ENDED_BY_A_SIBLING = _names("dd dt li option td th tr")
_CODE_CLASS = re.compile(r"\b(?:math|katex|MathJax|notranslate|sourceCode)\b")
_MARK_CLASS = re.compile(r"\b(?:footnote-?(?:ref|back)\w*|headerlink|mw-editsection)\b")
_NOTE_CLASS = re.compile(r"(?:^|\s)(?:footnote|sidenote|marginnote)(?:\s|$)")
_SPECIAL = re.compile(
    r"(?P<entity>&(?:#[0-9]{1,8};?|#[xX][0-9a-fA-F]{1,8};?|\w{2,32};|[aouAOU]uml|szlig|nbsp|amp))"
    r"|(?P<opaque>\{\{[^{}]*\}\}|\\\(.{1,500}?\\\)|\\\[.{1,2000}?\\\]|\$\$[^$]+\$\$)"
    r"|\{%[^{}]*%\}|\{#[^{}]*#\}",
    re.DOTALL,
)
_NOTE_MARK = re.compile(r"<sup\b[^<>]*>\s*(?:<a\b|\[|[0-9*†]{1,3}\)?\s*</sup)", re.IGNORECASE)
_DEEPEST = 200
"""An end tag looks for its start among so many open elements."""


def read_html(source: str) -> list[Passage]:
    # An ASCII file may be served in any encoding, unless it names one.
    uses_entities = source.isascii() and ("uml;" in source or "utf-8" not in source.lower())
    prose = Prose(source, _escape_as_entities if uses_entities else _escape)
    reader = HtmlReader(prose)
    reader.read(0, len(source))
    reader.finish()
    return prose.passages()


def _escape(source: str, edit: Splice) -> Splice:
    return edit._replace(text=escape(edit.text, quote=False))


def _escape_as_entities(source: str, edit: Splice) -> Splice:
    names = {code: f"&{name};" for code, name in codepoint2name.items()}
    return edit._replace(text=edit.text.translate(names).replace("&quot;", '"'))


class _Element(NamedTuple):
    tag: str
    start: int
    role: str
    """inline, block, note, hidden or opaque."""
    resume: Callable[[], None] | None = None


class HtmlReader(HTMLParser):
    """Adds stretches of HTML to some prose. Markdown hands it the tags that it meets."""

    def __init__(self, prose: Prose) -> None:
        self._prose = prose
        self._open: list[_Element] = []
        self._hiding = 0
        self._lines: list[int] = []
        self._waiting: Callable[[int], None] | None = None
        super().__init__(convert_charrefs=True)

    @property
    def is_hiding(self) -> bool:
        return self._hiding > 0

    def read(self, start: int, end: int) -> None:
        text = self._prose.source[start:end]
        self._lines = [start, *(start + found.end() for found in re.finditer("\n", text))]
        self.reset()
        # It would search the whole rest for the end of each tag that has none.
        head, end_of_tag, tail = text.rpartition(">")
        text = head + end_of_tag + tail.replace("<", " ")
        # The parser refuses marked sections that it does not know. To a browser they are comments.
        self.feed(re.sub(r"<!\[(?!CDATA\[)", "<!_", text))
        self.close()
        self._then(None, end)

    def finish(self) -> None:
        """Close what is still open."""
        while self._open:
            self._close(self._open[-1].start)

    def _here(self) -> int:
        line, column = self.getpos()
        return self._lines[line - 1] + column

    def _then(self, action: Callable[[int], None] | None, here: int | None = None) -> None:
        """The parser says only where a thing begins, so its action waits for the next one."""
        if self._waiting:
            self._waiting(self._here() if here is None else here)
        self._waiting = action

    def handle_data(self, data: str) -> None:
        start = self._here()
        self._then(lambda end: self._text(start, end))

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        start, values = self._here(), {name: value or "" for name, value in attrs}
        self._then(lambda end: self._start(tag, values, start, end))

    def handle_endtag(self, tag: str) -> None:
        self._then(lambda end: self._end(tag, end))

    def handle_startendtag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self.handle_starttag(tag, attrs)
        self._then(
            lambda end: self._end(tag, end), self._here() + len(self.get_starttag_text() or "")
        )

    def handle_comment(self, data: str) -> None:
        self._then(None)

    handle_decl = handle_pi = unknown_decl = handle_comment  # type: ignore[assignment]

    def _text(self, start: int, end: int) -> None:
        if self._hiding:
            return
        prose = self._prose
        for found in _SPECIAL.finditer(prose.source, start, end):
            prose.copy(start, found.start())
            if found["entity"]:
                prose.add(unescape(found[0]), *found.span())
            elif found["opaque"]:
                prose.opaque(*found.span())
            start = found.end()
        prose.copy(start, end)

    def _start(self, tag: str, values: dict[str, str], start: int, end: int) -> None:
        if self._open and self._open[-1].tag == "p" and not _is_in_line(tag):
            self._close(start)
        if tag in _ENDED_BY_A_SIBLING and self._open and self._open[-1].tag == tag:
            self._close(start)
        role = self._role(tag, values, start)
        if not self._hiding:
            if tag == "br":
                self._prose.line_break(start, end)
            elif tag in ("img", "input"):
                self._prose.opaque(start, end)
            elif not _is_in_line(tag):
                self._prose.end()
        if tag not in _EMPTY:
            resume = self._prose.suspend() if role == "note" else None
            self._open.append(_Element(tag, start, role, resume))
            self._hiding += role in ("hidden", "opaque")

    def _role(self, tag: str, values: dict[str, str], start: int) -> str:
        classes = values.get("class", "")
        is_mark = tag == "sup" and _NOTE_MARK.match(self._prose.source, start)
        if tag in _HIDDEN or tag in _HIDDEN_BLOCKS or is_mark or _MARK_CLASS.search(classes):
            return "hidden"
        is_foreign = not (values.get("lang") or "de").lower().startswith("de")
        is_exempt = is_foreign or values.get("translate") == "no"
        # The page's own language is often a template's default, and says nothing.
        if tag in _OPAQUE or _CODE_CLASS.search(classes) or (is_exempt and tag not in _PAGE):
            return "opaque" if _is_in_line(tag) else "hidden"
        if tag == "span" and _NOTE_CLASS.search(classes):
            return "note"
        return "inline" if _is_in_line(tag) else "block"

    def _end(self, tag: str, end: int) -> None:
        tags = [element.tag for element in self._open[-_DEEPEST:]][::-1]
        for _ in range(tags.index(tag) + 1 if tag in tags else 0):
            self._close(end)
        if not self._hiding and not _is_in_line(tag):
            self._prose.end()

    def _close(self, end: int) -> None:
        element = self._open.pop()
        self._hiding -= element.role in ("hidden", "opaque")
        if element.resume:
            element.resume()
        elif element.role == "opaque" and not self._hiding:
            self._prose.opaque(element.start, max(end, element.start + 1))


def _is_in_line(tag: str) -> bool:
    return tag in _INLINE or tag in _OPAQUE or tag in _HIDDEN or tag in ("br", "img", "input")
