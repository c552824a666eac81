"""What Word's and LibreOffice's files share: XML members in a zip archive.

A library's tree would be written anew on saving. Here expat gives each element its place in the
member's text, so that a correction changes only its own characters.
"""

import codecs
import re
import shutil
import zipfile
import zlib
from bisect import bisect_right
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from copy import copy
from dataclasses import dataclass, field
from html import escape, unescape
from io import BytesIO
from xml.parsers import expat

from unigram.base.errors import InputError, Place
from unigram.base.limiting import current_limits, past_limit
from unigram.documents.document import PICTURES_PER_TEXT, Document
from unigram.documents.passages import Splice, edited
from unigram.documents.prose import Prose
from unigram.documents.sentences import Location

_HIGHEST_RATIO = 200
"""A large member of real XML does not pack so well."""
_DAMAGE = zipfile.BadZipFile, zlib.error, EOFError, OverflowError, RuntimeError, ValueError
_TAG = re.compile(r"""<(?:[^>"']++|"[^"]*+"|'[^']*+')*+>""")
_NOT_LETTERS = re.compile(r"(&[^;]+;)|<!\[CDATA\[(.*?)\]\]>|<!--.*?-->|<\?.*?\?>", re.DOTALL)
_FORBIDDEN = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
CODE_STYLE = re.compile(
    "(?i)code|verbatim|preformat|vorformat|quelltext|source|teletype|schreibmaschine|listing"
)


@dataclass(slots=True, eq=False)
class XmlElement:
    """It stands from `start` to `end`, and its content from `inner` to `outer`."""

    tag: str
    attributes: dict[str, str]
    """By their names without a prefix."""
    start: int
    inner: int
    outer: int = 0
    end: int = 0
    children: list["XmlElement"] = field(default_factory=list)

    def find(self, *path: str) -> "XmlElement | None":
        child = next((each for each in self.children if each.tag == path[0]), None)
        return child.find(*path[1:]) if child and path[1:] else child

    def descendants(self) -> Iterator["XmlElement"]:
        waiting = self.children[::-1]
        while waiting:
            yield (element := waiting.pop())
            waiting += element.children[::-1]


def as_xml(text: str) -> str:
    return escape(_FORBIDDEN.sub("\ufffd", text), quote=False)


def escape_xml(source: str, edit: Splice) -> Splice:
    return edit._replace(text=as_xml(edit.text))


class ZipDocument(Document):
    """The source is the text of the members that were loaded, one after the other."""

    kind = ""
    prefixes: Mapping[str, str] = {}
    """For the end of a namespace's name, the prefix that its tags get here."""

    def __init__(self, name: str, data: bytes) -> None:
        super().__init__(name, data)
        self._members: list[tuple[int, str, str]] = []
        """The offset, the name and the codec of each."""
        self.paragraphs: list[tuple[int, Location]] = []
        if data.startswith(b"\xd0\xcf\x11\xe0"):
            message = "the document is encrypted, or has the old format .doc"
            raise InputError(message, Place(name), f"save it as {self.kind}, without a password")
        with self._unpacking():
            self._zip = zipfile.ZipFile(BytesIO(data))
        self.names = set(self._zip.namelist())
        if any(each.flag_bits & 1 for each in self._zip.infolist()):
            raise self.encrypted()
        most = current_limits().max_megabytes * PICTURES_PER_TEXT
        if sum(each.file_size for each in self._zip.infolist()) > most * 1e6:
            message = f"the archive would unpack to more than {most:g} MB"
            raise past_limit("max_megabytes", message, Place(name))

    def encrypted(self) -> InputError:
        hint = "save it without a password"
        return InputError("the document is encrypted", Place(self.name), hint)

    def damaged(self, cause: str) -> InputError:
        return InputError(f"the file is damaged, or is no {self.kind}: {cause}", Place(self.name))

    @contextmanager
    def _unpacking(self) -> Iterator[None]:
        try:
            yield
        except _DAMAGE as error:
            raise self.damaged(str(error).lower() or "it ends too early") from None

    def load(self, member: str) -> XmlElement:
        """Add a member to the source, and give its root."""
        if member not in self.names:
            raise self.damaged(f"it has no {member}")
        entry, most = self._zip.getinfo(member), current_limits().max_megabytes
        is_bomb = entry.file_size > max(_HIGHEST_RATIO * entry.compress_size, most * 1e6 / 5)
        if is_bomb or len(self.source) + entry.file_size > most * 1e6:
            message = f"{member} is too large: it would unpack to {entry.file_size / 1e6:,.1f} MB"
            raise past_limit("max_megabytes", message, Place(self.name))
        with self._unpacking(), self._open(entry) as file:
            data = file.read(entry.file_size + 1)
            marks = {codecs.BOM_UTF16_LE: "utf-16-le", codecs.BOM_UTF16_BE: "utf-16-be"}
            codec = marks.get(data[:2], "utf-8")
            text = data.decode(codec)
        offset = len(self.source)
        self._members.append((offset, member, codec))
        # The line break keeps an edit at the end of one member out of the next.
        self.source += text + "\n"
        try:
            return self._parse(text.encode(), offset, member)
        except expat.ExpatError as error:
            raise self.damaged(f"{member}: {error}") from None

    def _open(self, entry: zipfile.ZipInfo) -> zipfile.ZipExtFile:
        # The other methods are not allowed in these formats, and unpack without a bound.
        if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise self.damaged(f"{entry.filename} is packed by an unusual method")
        return self._zip.open(entry)  # type: ignore[return-value]

    def _parse(self, data: bytes, offset: int, member: str) -> XmlElement:
        parser = expat.ParserCreate("utf-8", " ")
        stack, seen = [XmlElement("", {}, 0, 0)], 0
        tags: dict[str, str] = {}

        def here() -> int:
            nonlocal offset, seen
            offset += len(data[seen : parser.CurrentByteIndex].decode())
            seen = parser.CurrentByteIndex
            return offset

        def tag_end(start: int) -> int:
            return found.end() if (found := _TAG.match(self.source, start)) else start

        def begin(name: str, attributes: dict[str, str]) -> None:
            if name not in tags:
                space, _, local = name.rpartition(" ")
                known = (prefix for end, prefix in self.prefixes.items() if space.endswith(end))
                tags[name] = next(known, "?:") + local
            values = {key.rpartition(" ")[2]: value for key, value in attributes.items()}
            element = XmlElement(tags[name], values, start := here(), tag_end(start))
            stack[-1].children.append(element)
            stack.append(element)

        def end(name: str) -> None:
            element = stack.pop()
            if self.source[element.inner - 2] == "/":
                element.outer = element.end = element.inner
            else:
                element.outer = here()
                element.end = tag_end(element.outer)

        def refuse(*_: object) -> None:
            message = f"{member} has a DOCTYPE, which could declare XML entities"
            raise InputError(message, Place(self.name), "no word processor writes one")

        parser.StartElementHandler, parser.EndElementHandler = begin, end
        parser.StartDoctypeDeclHandler = refuse
        parser.Parse(data, True)
        return stack[0].children[0]

    def text_of(self, element: XmlElement) -> str:
        return unescape(_TAG.sub("", self.source[element.inner : element.outer]))

    def copy(self, prose: Prose, start: int, end: int) -> None:
        """Add the character data between two tags."""
        for found in _NOT_LETTERS.finditer(self.source, start, end):
            prose.copy(start, found.start())
            if text := found[2] or unescape(found[1] or ""):
                prose.add(text, *found.span(), is_locked=not found[1])
            start = found.end()
        prose.copy(start, end)

    def appended(self, element: XmlElement, content: str) -> Splice:
        """The edit that adds to the end of an element, which may be written as one tag."""
        if element.outer < element.end:
            return Splice(element.outer, element.outer, content)
        return Splice(element.end - 2, element.end, f">{content}</{self.written_tag(element)}>")

    def written_tag(self, element: XmlElement) -> str:
        return re.split(r"[\s/>]", self.source[element.start + 1 : element.inner], maxsplit=1)[0]

    def locate(self, offset: int) -> Location:
        return self.paragraphs[bisect_right(self.paragraphs, offset, key=lambda p: p[0]) - 1][1]

    def _with(self, edits: list[Splice]) -> bytes:
        return self.packed(edits, {})

    def packed(self, edits: list[Splice], added: Mapping[str, str]) -> bytes:
        """The archive with its members edited, in their order, and with some new ones."""
        changed = {}
        ends = [*(offset for offset, *_ in self._members[1:]), len(self.source)]
        for (start, member, codec), end in zip(self._members, ends, strict=True):
            if own := [
                Splice(a - start, b - start, text) for a, b, text in edits if start <= a < end
            ]:
                changed[member] = edited(self.source[start : end - 1], own).encode(codec)
        result = BytesIO()
        with self._unpacking(), zipfile.ZipFile(result, "w", zipfile.ZIP_DEFLATED) as archive:
            archive.comment = self._zip.comment
            for entry in self._zip.infolist():
                with archive.open(copy(entry), "w") as new, self._open(entry) as old:
                    data = changed.get(entry.filename)
                    shutil.copyfileobj(old if data is None else BytesIO(data), new)
            for member, text in added.items():
                archive.writestr(zipfile.ZipInfo(member), text, zipfile.ZIP_DEFLATED)
        return result.getvalue()
