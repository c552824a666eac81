"""The formats: which one a file has, and the sentences of a source in one of them."""

import re
from collections.abc import Iterable
from dataclasses import replace
from pathlib import PurePath
from pkgutil import resolve_name
from typing import Any

from unigram.base.errors import InputError, Place, expect, suggestion
from unigram.base.files import STANDARD_INPUT, opened
from unigram.base.limiting import current_limits, past_limit, too_deep
from unigram.documents.document import PICTURES_PER_TEXT, Document, TextDocument
from unigram.documents.passages import Passage
from unigram.documents.prose import SourcePiece, passage_of_pieces
from unigram.documents.sentences import Splitter, Window, read_sentences
from unigram.german import german_tagger
from unigram.grammar import split_lines

# Each is imported when it is first needed.
_READERS = {
    "markdown": "markdown:read_markdown",
    "latex": "latex:read_latex",
    "html": "html:read_html",
}
_CONTAINERS = {"docx": "docx:WordDocument", "odt": "odt:OpenDocument", "pdf": "pdf:PdfDocument"}
_EXTENSIONS = {
    **dict.fromkeys([".md", ".markdown", ".rmd", ".qmd"], "markdown"),
    **dict.fromkeys([".tex", ".ltx", ".latex"], "latex"),
    **dict.fromkeys([".html", ".htm", ".xhtml"], "html"),
    **{f".{name}": name for name in ("ipynb", *_CONTAINERS)},
}
SOURCE_FORMATS = ("plain", *_READERS)
"""Those that can be given as a string."""
FORMATS = (*SOURCE_FORMATS, "ipynb", *_CONTAINERS)


def format_of(file: str | None, chosen: str | None = None) -> str:
    """The chosen format, or else that of a file's extension."""
    if chosen is None:
        return _EXTENSIONS.get(PurePath(file or "").suffix.lower(), "plain")
    return _one_of(chosen, FORMATS)


def _one_of(format: str, formats: tuple[str, ...]) -> str:
    if format not in formats:
        hint = suggestion(str(format), formats) or f"the formats are {', '.join(formats)}"
        raise InputError(f"unknown format {format!r}", hint=hint)
    return format


def _imported(name: str) -> Any:
    return resolve_name(f"unigram.documents.{name}")


def read_document(file: str | None, format: str, encoding: str | None = None) -> Document:
    """Read a whole file, or standard input for None."""
    name, data = STANDARD_INPUT if file is None else file, bytearray()
    has_pictures = format == "ipynb" or format in _CONTAINERS
    most = current_limits().max_megabytes * (PICTURES_PER_TEXT if has_pictures else 1)
    with opened(file) as stream:
        while len(data) <= most * 1e6 and (block := stream.read(1 << 20)):
            data += block
    if len(data) > most * 1e6:
        raise past_limit("max_megabytes", f"the file is larger than {most:g} MB", Place(name))
    return document_of(name, bytes(data), format, encoding)


def document_of(name: str, data: bytes, format: str, encoding: str | None = None) -> Document:
    document: Document
    try:
        if format not in SOURCE_FORMATS and not data:
            raise InputError("the file is empty", Place(name))
        if format in _CONTAINERS:
            document = _imported(_CONTAINERS[format])(name, data)
        elif format == "ipynb":
            document = _imported("notebooks:Notebook")(name, data, encoding)
        else:
            document = TextDocument(name, data, encoding or _declared_encoding(data, format))
            if format == "latex":
                reader = _imported("latex:LatexReader")(document.source)
                document.passages, document.included = reader.read(), reader.included
            else:
                document.passages = _passages(document.source, format)
    except RecursionError:
        raise too_deep("the document", Place(name)) from None
    return document


def _declared_encoding(data: bytes, format: str) -> str | None:
    """The code page that a page or a preamble names, among those that would not be detected."""
    named = {"html": rb"""charset=["']?([\w-]+)""", "latex": rb"\[(\w+)\]\{inputenc\}"}.get(format)
    found = named and re.search(named, data[:4000])
    pages = {b"applemac": "mac-roman", b"macintosh": "mac-roman", b"cp850": "cp850"}
    pages |= {b"latin9": "iso-8859-15", b"iso-8859-15": "iso-8859-15", b"iso-8859-2": "iso-8859-2"}
    # A file that was converted to UTF-8 often keeps its old declaration.
    is_stale = re.search(rb"\xc3[\xa4\xb6\xbc\x9f]", data)
    return pages.get(found[1].lower()) if found and not is_stale else None


def _passages(source: str, format: str) -> list[Passage]:
    return [Passage.plain(source)] if format == "plain" else _imported(_READERS[format])(source)


def sentences_of(
    source: str, format: str = "plain", split: Splitter | None = None
) -> list[Passage]:
    """The sentences of a document's prose. `split` finds them, and by default knows German.

    >>> first, second = sentences_of("# Tiere\\n\\nD**ie** Hund mag `x`.", "markdown")
    >>> second.text, second.span(0, 3), second.edits(0, 3, "Der")
    ('Die Hund mag 𝑋.', (9, 14), [Splice(start=12, end=14, text='er')])
    """
    expect(source, str, "a string")
    passages = _passages(source, _one_of(format, SOURCE_FORMATS))
    return [sentence for passage in passages for sentence in sentences_in(passage, split)]


def sentences_of_pieces(
    pieces: Iterable[SourcePiece], split: Splitter | None = None
) -> list[Passage]:
    """The same for a source that comes cut into prose and markup.

    >>> pieces = [SourcePiece("Die"), SourcePiece("</b>", ""), SourcePiece(" Hund bellt.")]
    >>> sentences_of_pieces(pieces)[0].rewritten(0, 8, "Die Hunde")
    'Die</b> Hunde'
    """
    return sentences_in(passage_of_pieces(pieces), split)


def sentences_in(passage: Passage, split: Splitter | None = None) -> list[Passage]:
    """Where there was markup, what has no word is left out."""
    has_markup = passage.text != passage.source
    if split is split_lines:
        passage = _with_its_lines(passage)
    sentences, offset = [], 0
    for each in read_sentences(
        Window([passage.text]), None, split or german_tagger().split_sentences
    ):
        offset += len(each.before)
        sentence = passage.part(offset, offset + len(each.text))
        if sentence.has_words() if has_markup else sentence.text:
            sentences.append(sentence)
        offset += len(each.text) + len(each.after)
    return sentences


def _with_its_lines(passage: Passage) -> Passage:
    """A blank that was written as a line break becomes one again."""

    def restored(blank: re.Match[str]) -> str:
        written = passage.source[slice(*passage.span(*blank.span()))]
        return "\n" if re.search(r"[\r\n]|\\n", written) else " "

    return replace(passage, text=re.sub(" ", restored, passage.text))
