"""The prose of a Word document (ECMA-376), as it reads with all tracked changes accepted."""

import posixpath
import re
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from unigram.checker import Finding
from unigram.documents.archives import CODE_STYLE, XmlElement, ZipDocument, as_xml, escape_xml
from unigram.documents.document import Annotation
from unigram.documents.passages import Passage, Splice
from unigram.documents.prose import Prose
from unigram.documents.sentences import Location

_PARTS = ("footnotes", "endnotes", "header", "footer")
_GONE = ("del", "moveFrom", "pPr", "rPr", "sdtPr", "sectPr", "tblPr", "rt")
_LISTS = re.compile(r"(?i)^(?:toc|index|verzeichnis)\d|bibliography|verzeichnis$|tableoffigures")
_TYPEWRITER = re.compile("(?i)courier|consolas|menlo|mono\\b|lucida console")
_WRITTEN = re.compile(r"(?i)\s*(?:HYPERLINK|FORMTEXT)")
_CITES = re.compile(r"(?i)\s*(?:CITATION|ADDIN)\b")
_GENERATED = re.compile(r"(?i)\s*(?:TOC|INDEX|BIBLIOGRAPHY|NOTEREF|ADDIN .*(?:BIBL|REFLIST))")
_COMMENTS_TYPE = "application/vnd.openxmlformats-officedocument.wordprocessingml.comments+xml"
_XML = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
_PRESERVE = ' xml:space="preserve"'


class _Run(NamedTuple):
    """One `w:t`, and the `w:r` that holds it."""

    text: XmlElement
    run: XmlElement
    anchor: XmlElement | None
    """In a text box, the run that holds the box."""


@dataclass
class _WordField:
    """A field's instruction, then its result. Word writes the result again when it updates it."""

    instruction: str = ""
    has_result: bool = False
    is_added: bool = False


class WordDocument(ZipDocument):
    kind = ".docx"
    prefixes = {  # noqa: RUF012
        "wordprocessingml/2006/main": "",
        "wordprocessingml/main": "",
        "/math": "m:",
        "markup-compatibility/2006": "mc:",
        "wordprocessingDrawing": "wp:",
    }

    def __init__(self, name: str, data: bytes) -> None:
        super().__init__(name, data)
        package = self.load("_rels/.rels") if "_rels/.rels" in self.names else None
        main = next(self._related("", package, "officeDocument"), "word/document.xml")
        folder, file = posixpath.split(main)
        self._body = self.load(posixpath.join(folder, file))
        if self._body.tag != "document":
            raise self.damaged("it holds no text document")
        self._folder, self._links_name = folder, posixpath.join(folder, "_rels", f"{file}.rels")
        self._links = self.load(self._links_name) if self._links_name in self.names else None
        self._parts = [("", self._body)]
        for part in _PARTS if self._links else ():
            members = dict.fromkeys(self._related(folder, self._links, part))
            self._parts += [(part, self.load(each)) for each in members if each in self.names]
        reader = _WordReader(self)
        for part, root in self._parts:
            reader.read(part, root)
        self.passages, self._runs = reader.prose.passages(), reader.runs
        self._note_marks = reader.note_marks
        self._fallbacks = defaultdict(list)
        for each in reader.fallback.passages():
            self._fallbacks[each.text].append(each)

    def _related(self, folder: str, links: XmlElement | None, kind: str) -> Iterator[str]:
        for link in links.children if links else ():
            if link.attributes.get("Type", "").endswith(f"/{kind}"):
                target = posixpath.join("/", folder, link.attributes.get("Target", ""))
                yield posixpath.normpath(target).lstrip("/")

    def _run_at(self, offset: int) -> _Run:
        """The last text that begins at or before an offset."""
        return self._runs[max(0, bisect_right(self._runs, offset, key=lambda r: r.text.inner) - 1)]

    def edits(self, sentence: Passage, error: Finding) -> list[Splice]:
        """A text box is stored a second time for older programs, and changes there too."""
        edits = super().edits(sentence, error)
        if edits and self._run_at(sentence.starts[0]).anchor:
            start = sentence.starts[0]
            passage = self.passages[bisect_right(self.passages, start, key=_start) - 1]
            twin = next((p for p in self._fallbacks[passage.text] if _start(p) > start), None)
            if twin:
                offset = bisect_left(passage.starts, start)
                edits += super().edits(twin.part(offset, offset + len(sentence.text)), error)
        inside = [self._within_text(each, sentence) for each in edits]
        return [] if None in inside else list(filter(None, inside))

    def _within_text(self, edit: Splice, sentence: Passage) -> Splice | None:
        """What is added beside a tab, a field or a formula joins the text on its other side."""
        n = bisect_left(sentence.starts, edit.start)
        for place in (edit.start, *sentence.ends[max(0, n - 1) : n], *sentence.starts[n : n + 1]):
            text = self._run_at(place).text
            if text.inner <= place <= text.outer:
                return Splice(place, place + edit.end - edit.start, edit.text)
        return None

    def _with(self, edits: list[Splice]) -> bytes:
        spaced = {self._run_at(edit.start).text for edit in edits if self._may_bare_a_blank(edit)}
        return self.packed([*edits, *(e for text in spaced for e in self._preserving(text))], {})

    def _may_bare_a_blank(self, edit: Splice) -> bool:
        text = self._run_at(edit.start).text
        new = self.source[text.inner : edit.start] + edit.text + self.source[edit.end : text.outer]
        return new != new.strip()

    def _preserving(self, text: XmlElement) -> list[Splice]:
        """Word drops the blanks at the ends of a text, unless it is told not to."""
        at = text.inner - 1
        return [] if "space" in text.attributes else [Splice(at, at, _PRESERVE)]

    def commented(self, annotations: list[Annotation]) -> bytes:
        if not annotations:
            return self.data
        member = next(self._related(self._folder, self._links, "comments"), None)
        old = self.load(member) if member in self.names else None
        numbers = (each.attributes.get("id", "") for each in (old.children if old else ()))
        first = 1 + max((int(n) for n in numbers if re.fullmatch("[0-9]{1,9}", n)), default=-1)
        w = self.written_tag(self._body).removesuffix("document")
        head = self.source[self._body.start : self._body.inner]
        found = re.search(rf"""xmlns{":" * bool(w)}{re.escape(w[:-1])}=["']([^"']*)""", head)
        namespace = f' xmlns:w="{found[1] if found else ""}"'
        # A file that has another prefix for Word's namespace needs it declared on each new element.
        local = "" if w == "w:" else namespace
        comments = "".join(
            f'<w:comment{local} w:id="{number}" w:author="unigram" w:initials="u">'
            + "".join(
                f"<w:p><w:r><w:t>{as_xml(line)}</w:t></w:r></w:p>" for line in annotation.lines
            )
            + "</w:comment>"
            for number, annotation in enumerate(annotations, first)
        )
        edits = self._anchors(annotations, first, local)
        if old:
            return self.packed([*edits, self.appended(old, comments)], {})
        links, added = self._registered(member)
        member = member or posixpath.join(self._folder, "comments.xml")
        added[member] = f"{_XML}<w:comments{namespace}>{comments}</w:comments>"
        return self.packed(edits + links, added)

    def _registered(self, member: str | None) -> tuple[list[Splice], dict[str, str]]:
        """The edits and new members by which the package knows of its comments."""
        name = member or posixpath.join(self._folder, "comments.xml")
        types = self.load("[Content_Types].xml")
        edits = []
        if not any(each.attributes.get("PartName") == f"/{name}" for each in types.children):
            tag = self.written_tag(types).replace("Types", "Override")
            override = f'<{tag} PartName="/{name}" ContentType="{_COMMENTS_TYPE}"/>'
            edits.append(self.appended(types, override))
        if member:
            return edits, {}
        found = re.search(r"""Type=["']([^"']*)/officeDocument["']""", self.source)
        kind = f"{found[1] if found else ''}/comments"
        tag = self.written_tag(self._links)[:-1] if self._links else "Relationship"
        link = f'<{tag} Id="unigramComments" Type="{kind}" Target="comments.xml"/>'
        if self._links:
            return [*edits, self.appended(self._links, link)], {}
        root = 'Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships"'
        return edits, {self._links_name: f"{_XML}<{root}>{link}</Relationships>"}

    def _anchors(self, annotations: list[Annotation], first: int, local: str) -> list[Splice]:
        """Each comment's range. Runs are cut in two where it begins or ends within them."""
        marks: defaultdict[int, str] = defaultdict(str)
        for number, annotation in enumerate(annotations, first):
            start, end = self._range(annotation)
            marks[start] += f'<w:commentRangeStart{local} w:id="{number}"/>'
            marks[end] += f'<w:commentRangeEnd{local} w:id="{number}"/>'
            marks[end] += f'<w:r{local}><w:commentReference w:id="{number}"/></w:r>'
        edits, cut = [], set()
        for offset, mark in marks.items():
            text, run, _ = self._run_at(offset)
            if text.inner <= offset <= text.outer:
                t, r, style = self.written_tag(text), self.written_tag(run), run.find("rPr")
                again = self.source[style.start : style.end] if style else ""
                mark = f"</{t}></{r}>{mark}<{r}>{again}<{t}{_PRESERVE}>"
                cut.add(text)
            edits.append(Splice(offset, offset, mark))
        return edits + [each for text in cut for each in self._preserving(text)]

    def _range(self, annotation: Annotation) -> tuple[int, int]:
        """Comments go into the main text: Word takes none in text boxes and headers, and
        LibreOffice refuses a file that has one in a footnote."""
        first, last = self._run_at(annotation.start), self._run_at(annotation.end)
        if part := self.locate(annotation.start).part:
            runs = (each.find("r") for each in self._body.descendants() if each.tag == "p")
            run = self._note_marks.get(part) or next(filter(None, runs), first.run)
            return run.start, run.end
        if first.anchor:
            return first.anchor.start, first.anchor.end
        start = min(max(annotation.start, first.text.inner), first.text.outer)
        end = max(start, min(annotation.end, last.text.outer))
        content = [each for each in first.run.children if each.tag != "rPr"]
        if start == first.text.inner and content[0] is first.text:
            start = first.run.start
        if end == last.text.outer and last.run.children[-1] is last.text:
            end = last.run.end
        return start, end


def _start(passage: Passage) -> int:
    return passage.starts[0]


def _value(element: XmlElement, *path: str) -> str:
    """A property's value. One that is only switched on has the value "on"."""
    found = element.find(*path)
    value = "" if found is None else found.attributes.get("val", "on")
    return "" if value in ("0", "false", "off") else value


def _has_typewriter_font(run: XmlElement) -> bool:
    fonts = run.find("rPr", "rFonts")
    return bool(fonts and _TYPEWRITER.search(fonts.attributes.get("ascii", "")))


class _WordReader:
    def __init__(self, document: WordDocument) -> None:
        self._document = document
        self.prose = self._into = Prose(document.source, escape_xml)
        self.fallback = Prose(document.source, escape_xml)
        self.runs: list[_Run] = []
        self.note_marks: dict[str, XmlElement | None] = {}
        """For each note, the run that refers to it."""
        self._references: dict[tuple[str, str | None], XmlElement] = {}
        self._fields: list[_WordField] = []
        self._anchor: XmlElement | None = None
        self._part, self._number, self._typewriter_is_code = "", 0, False

    def read(self, part: str, root: XmlElement) -> None:
        runs = [each for each in root.descendants() if each.tag == "r"]
        # A whole manuscript may be set in Courier.
        self._typewriter_is_code = 2 * sum(map(_has_typewriter_font, runs)) <= len(runs)
        notes = [
            each for each in root.children if each.attributes.get("type", "normal") == "normal"
        ]
        for number, each in enumerate(notes if part.endswith("notes") else [root], 1):
            self._part = f"{part[:-1]} {number}" if part.endswith("notes") else part
            reference = f"{each.tag}Reference", each.attributes.get("id")
            self.note_marks[self._part] = self._references.get(reference)
            self._number, self._fields = 0, []
            self._walk(each)
            self._into.end()

    def _walk(self, parent: XmlElement) -> None:
        for element in parent.children:
            if element.tag == "p":
                self._paragraph(element)
            elif element.tag == "r":
                self._run(element)
            elif element.tag in ("m:oMath", "m:oMathPara"):
                self._into.opaque(element.start, element.end)
            elif element.tag == "fldSimple":
                self._fields.append(_WordField(element.attributes.get("instr", ""), True))
                self._walk(element)
                del self._fields[-1:]
            elif element.tag == "sdt" and element.find("sdtPr", "showingPlcHdr"):
                self._into.opaque(element.start, element.end)
            elif element.tag not in (*_GONE, "mc:Fallback"):
                self._walk(element)

    def _paragraph(self, paragraph: XmlElement) -> None:
        if not self._anchor:
            self._number += 1
            place = Location(self._document.name, paragraph=self._number, part=self._part)
            self._document.paragraphs.append((paragraph.start, place))
        style = _value(paragraph, "pPr", "pStyle")
        if CODE_STYLE.search(style) or _LISTS.search(style):
            # Its runs may still begin or end a field.
            outer, self._into = self._into, Prose(self._document.source)
            self._walk(paragraph)
            self._into = outer
        else:
            self._walk(paragraph)
        if not paragraph.find("pPr", "rPr", "del"):
            self._into.end()

    def _run(self, run: XmlElement) -> None:
        is_hidden = any(_value(run, "rPr", name) for name in ("vanish", "strike", "dstrike"))
        style = _value(run, "rPr", "rStyle")
        is_code = CODE_STYLE.search(style) or (
            self._typewriter_is_code and _has_typewriter_font(run)
        )
        is_raised = _value(run, "rPr", "vertAlign") == "superscript"
        for each in run.children:
            if each.tag in ("fldChar", "instrText"):
                self._field(each)
            elif is_hidden or each.tag in _GONE or self._is_in_field(each):
                continue
            elif each.tag != "t":
                self._symbol(each, run)
            elif each.inner == each.outer:
                continue
            elif is_code and self._document.text_of(each).strip():
                self._into.opaque(run.start, run.end)
            elif not is_raised or any(map(str.isalpha, self._document.text_of(each))):
                self.runs.append(_Run(each, run, self._anchor))
                self._document.copy(self._into, each.inner, each.outer)

    def _field(self, mark: XmlElement) -> None:
        kind = mark.attributes.get("fldCharType")
        if kind == "begin":
            self._fields.append(_WordField())
        elif kind == "end":
            del self._fields[-1:]
        elif self._fields and kind == "separate":
            self._fields[-1].has_result = True
        elif self._fields:
            self._fields[-1].instruction += self._document.text_of(mark)[:200]

    def _is_in_field(self, element: XmlElement) -> bool:
        """The result of a link or a form is prose. That of another field is one token, or none."""
        fields = (each for each in self._fields[:20] if not _WRITTEN.match(each.instruction))
        field = next(fields, None)
        if field and field.has_result and not field.is_added and element.tag == "t":
            field.is_added = True
            is_mark = self._document.text_of(element).lstrip().startswith(("(", "["))
            if _CITES.match(field.instruction) and is_mark:
                self._into.citation(element.start, element.end)
            elif not _GENERATED.match(field.instruction):
                self._into.opaque(element.start, element.end)
        return field is not None

    def _symbol(self, element: XmlElement, run: XmlElement) -> None:
        prose, span = self._into, (element.start, element.end)
        if element.tag in ("tab", "ptab") or element.attributes.get("type") in ("page", "column"):
            prose.add(" ", *span, is_locked=True)
        elif element.tag in ("br", "cr"):
            prose.line_break(*span)
        elif element.tag.endswith("noteReference"):
            self._references[element.tag, element.attributes.get("id")] = self._anchor or run
        elif element.tag == "noBreakHyphen":
            prose.add("-", *span, is_locked=True)
        elif element.tag in ("sym", "object") or element.find("wp:inline"):
            prose.opaque(*span)
        if element.tag == "ruby":
            self._walk(element)
        else:
            self._boxes(element, run)

    def _boxes(self, parent: XmlElement, run: XmlElement) -> None:
        for element in parent.children:
            outer = self._into, self._anchor, self._fields
            if element.tag == "txbxContent":
                self._anchor, self._fields = self._anchor or run, []
                with self._into.aside():
                    self._walk(element)
            else:
                self._into = self.fallback if element.tag == "mc:Fallback" else self._into
                self._boxes(element, run)
            self._into, self._anchor, self._fields = outer
