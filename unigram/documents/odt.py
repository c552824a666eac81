"""The prose of an OpenDocument text, as it reads with all tracked changes accepted."""

from unigram.documents.archives import CODE_STYLE, XmlElement, ZipDocument, as_xml, escape_xml
from unigram.documents.document import Annotation
from unigram.documents.passages import Splice
from unigram.documents.prose import Prose
from unigram.documents.sentences import Location

_LEFT_OUT = """office:annotation tracked-changes note-citation number ruby-text table-of-content
    alphabetical-index illustration-index table-index object-index user-index bibliography
    hidden-text script""".split()  # noqa: SIM905
_PROSE = ("span", "a", "meta", "ruby", "ruby-base")
"""Any other element with text in a paragraph is a field, which the program fills in."""
_MANIFEST = "META-INF/manifest.xml"
_DUBLIN_CORE = 'xmlns:dc="http://purl.org/dc/elements/1.1/"'


class OpenDocument(ZipDocument):
    kind = ".odt"
    prefixes = {":text:1.0": "", ":office:1.0": "office:", ":drawing:1.0": "draw:"}  # noqa: RUF012

    def __init__(self, name: str, data: bytes) -> None:
        super().__init__(name, data)
        manifest = self.load(_MANIFEST).descendants() if _MANIFEST in self.names else ()
        if any(each.tag.endswith(":encryption-data") for each in manifest):
            raise self.encrypted()
        content = self.load("content.xml")
        styles = self.load("styles.xml") if "styles.xml" in self.names else None
        body = content.find("office:body", "office:text")
        if body is None:
            raise self.damaged("it holds no text document")
        self._prose = Prose(self.source, escape_xml)
        self._place, self._notes = Location(name), 0
        self._styles = {
            style.attributes.get("name"): style
            for each in content.children
            for style in each.children
            if each.tag == "office:automatic-styles"
        }
        self._blocks(body)
        self._styles = {}
        pages = styles and styles.find("office:master-styles")
        for part in (part for page in (pages.children if pages else ()) for part in page.children):
            self._place = Location(name, part="header" if "header" in part.tag else "footer")
            self._blocks(part)
        self.passages = self._prose.passages()

    def _role(self, element: XmlElement) -> str:
        """What an element's style makes of it: code, hidden, or nothing special."""
        name = element.attributes.get("style-name", "")
        style = self._styles.get(name)
        parent = style.attributes.get("parent-style-name", "") if style else ""
        values = {
            k: v for each in (style.children if style else ()) for k, v in each.attributes.items()
        }
        if (
            values.get("display") == "none"
            or values.get("text-line-through-style", "none") != "none"
        ):
            return "hidden"
        return "code" if CODE_STYLE.search(f"{name} {parent}") else ""

    def _blocks(self, parent: XmlElement, is_counted: bool = True) -> None:
        for element in parent.children:
            if element.tag in ("p", "h"):
                if is_counted:
                    self._place = self._place._replace(paragraph=self._place.paragraph + 1)
                    self.paragraphs.append((element.start, self._place))
                with self._prose.aside():
                    if not self._role(element):
                        self._content(element)
            elif element.tag not in _LEFT_OUT:
                self._blocks(element, is_counted)

    def _content(self, parent: XmlElement) -> None:
        position = parent.inner
        for element in parent.children:
            self.copy(self._prose, position, element.start)
            if element.tag not in _LEFT_OUT and self._role(element) != "hidden":
                self._inline(element)
            position = element.end
        self.copy(self._prose, position, parent.outer)

    def _inline(self, element: XmlElement) -> None:
        prose, span = self._prose, (element.start, element.end)
        if element.tag in ("s", "tab"):
            prose.add(" ", *span, is_locked=element.tag == "tab")
        elif element.tag == "line-break":
            prose.line_break(*span)
        elif element.tag == "note":
            self._note(element)
        elif element.tag == "bibliography-mark":
            prose.citation(*span)
        elif element.tag.startswith("draw:"):
            self._blocks(element, is_counted=False)
            if element.attributes.get("anchor-type") == "as-char":
                prose.opaque(*span)
        elif element.tag in _PROSE and not self._role(element):
            self._content(element)
        elif element.inner < element.outer:
            prose.opaque(*span)

    def _note(self, note: XmlElement) -> None:
        outer, self._notes = self._place, self._notes + 1
        mark = note.find("note-citation")
        number = self.text_of(mark)[:10] if mark else ""
        kind = "endnote" if note.attributes.get("note-class") == "endnote" else "footnote"
        self._place = Location(self.name, part=f"{kind} {number or self._notes}")
        self._blocks(note)
        self._place = outer
        self.paragraphs.append((note.end, outer))

    def commented(self, annotations: list[Annotation]) -> bytes:
        edits = []
        for number, (start, end, lines) in enumerate(
            annotations, self.source.count('name="unigram')
        ):
            name = f'office:name="unigram{number}"'
            text = "".join(f"<text:p>{as_xml(line)}</text:p>" for line in lines)
            content = f"<dc:creator {_DUBLIN_CORE}>unigram</dc:creator>{text}"
            opening = f"<office:annotation {name}>{content}</office:annotation>"
            edits += [
                Splice(start, start, opening),
                Splice(end, end, f"<office:annotation-end {name}/>"),
            ]
        return self._with(edits) if edits else self.data
