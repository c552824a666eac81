"""The prose of a PDF, which holds only letters and their places on the page.

pdfminer.six gives the letters in the order in which they were drawn. That is the order of reading
in what word processors and TeX write, columns included. `typesetting.py` makes paragraphs of them.
"""

import logging
import re
import zlib
from bisect import bisect_right
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from io import BytesIO
from typing import Any

from unigram.base.errors import InputError, LimitError, Place, warn
from unigram.base.limiting import check_time, current_limits, past_limit, timed
from unigram.base.text import listing
from unigram.documents.document import PICTURES_PER_TEXT, Document, Mistakes
from unigram.documents.passages import Passage
from unigram.documents.sentences import Location
from unigram.documents.typesetting import Glyph, PrintedLine, lines_of, read_pages

_STREAM = re.compile(rb"(?<!end)stream\r?\n(?=[\x08-\x78])")
_OCR = "recognise its text first, for example with OCRmyPDF"
_PACKED_NOTHING = 40
"""An empty stream has no more bytes than this, however it is packed."""


class PdfDocument(Document):
    def __init__(self, name: str, data: bytes) -> None:
        super().__init__(name, data)
        if b"%PDF-" not in data[:1024]:
            raise InputError("the file is damaged, or is no PDF", Place(name))
        self._refuse_bombs()
        self._damaged: list[str] = []
        self._promised_pages = 0
        with self._reading():
            found = list(self._pages())
        pages = [lines for lines, _ in found]
        scans = [str(n) for n, (lines, has_image) in enumerate(found, 1) if has_image and not lines]
        if not found:
            raise InputError("the PDF is damaged: it has no pages", Place(name))
        if not any(pages) and self._damaged:
            raise InputError("the PDF is damaged: no page can be read", Place(name))
        if not any(pages):
            raise InputError("the PDF holds no text; it may be scanned", Place(name), _OCR)
        text = "".join(line.text for lines in pages for line in lines)
        if 3 * text.count("\ufffd") > len(text):
            raise InputError("the PDF's fonts do not say what their letters are", Place(name), _OCR)
        if scans:
            warn(f"a picture but no text is on page {listing(scans)}", Place(name), _OCR)
        if self._damaged:
            warn(f"the PDF is damaged: text is lost on page {listing(self._damaged)}", Place(name))
        if len(found) < self._promised_pages:
            message = f"the PDF is damaged: it has {len(found)} of its {self._promised_pages} pages"
            warn(message, Place(name))
        self.source, self._page_starts, self.passages = read_pages(pages)

    def _refuse_bombs(self) -> None:
        """pdfminer unpacks a stream whole, so the streams are measured first."""
        most = current_limits().max_megabytes * PICTURES_PER_TEXT
        left, view = most * 1e6, memoryview(self.data)
        for found in _STREAM.finditer(self.data):
            head = self.data[max(0, found.start() - 500) : found.start()].rpartition(b" obj")[2]
            if not re.search(rb"/Subtype\s*/Image", head):
                left -= _unpacked_size(view[found.end() :], most * 1e6 / PICTURES_PER_TEXT)
            if left < 0:
                message = "the PDF is too large once it is unpacked"
                raise past_limit("max_megabytes", message, Place(self.name))

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            from pdfminer.pdfdocument import PDFEncryptionError
        except ImportError:
            message = 'a PDF needs the extra "documents": pip install pdfminer.six'
            raise InputError(message, Place(self.name)) from None
        # It logs each flaw that it gets over.
        logging.getLogger("pdfminer").addHandler(_SILENCE)
        try:
            yield
        except PDFEncryptionError:
            hint = "save it without a password"
            raise InputError("the PDF is encrypted", Place(self.name), hint) from None
        except LimitError as error:
            raise LimitError(error.message, Place(self.name), error.hint) from None
        except MemoryError:
            raise
        except Exception as error:
            # On a damaged file, pdfminer raises all kinds of built-in errors too.
            cause = str(error)[:80] or type(error).__name__
            raise InputError(f"the PDF is damaged: {cause}", Place(self.name)) from None

    def _pages(self) -> Iterator[tuple[list[PrintedLine], bool]]:
        """The lines of each page, and whether it has a picture."""
        from pdfminer.converter import PDFPageAggregator
        from pdfminer.layout import LTChar, LTContainer, LTImage
        from pdfminer.pdfinterp import PDFPageInterpreter, PDFResourceManager
        from pdfminer.pdfpage import PDFPage

        class _TimedInterpreter(PDFPageInterpreter):
            def pop(self, n: int) -> Any:
                check_time()
                return super().pop(n)

        def leaves(item: Any) -> Iterator[Any]:
            for each in item:
                yield from leaves(each) if isinstance(each, LTContainer) else [each]

        resources = PDFResourceManager()
        device = PDFPageAggregator(resources)
        for number, page in enumerate(PDFPage.get_pages(BytesIO(self.data)), 1):
            self._promised_pages = _page_count(page.doc)
            with timed("a page"):
                if any(map(_is_lost, page.contents)):
                    self._damaged.append(str(number))
                _TimedInterpreter(resources, device).process_page(page)
            items = list(leaves(device.get_result()))
            glyphs = (
                Glyph(
                    each.get_text(), each.x0, each.x1, each.matrix[5], each.size, str(each.fontname)
                )
                for each in items
                if isinstance(each, LTChar) and each.upright
            )
            yield lines_of(glyphs), any(isinstance(each, LTImage) for each in items)

    def locate(self, offset: int) -> Location:
        return Location(self.name, page=bisect_right(self._page_starts, offset))

    def locations(self, sentence: Passage) -> Iterator[tuple[int, Location]]:
        last = None
        for n, start in enumerate(sentence.starts):
            if (page := bisect_right(self._page_starts, start)) != last:
                yield n, Location(self.name, page=(last := page))

    def corrected(self, mistakes: Mistakes) -> bytes:
        hint = "correct the document that it was made from"
        raise InputError("a PDF can be checked, but not changed", Place(self.name), hint)


_SILENCE = logging.NullHandler()


def _page_count(document: Any) -> int:
    from pdfminer.pdftypes import dict_value, int_value

    return int_value(dict_value(document.catalog.get("Pages")).get("Count"))


def _is_lost(content: object) -> bool:
    """pdfminer takes a stream that is missing, or that it cannot unpack, for an empty one."""
    from pdfminer.pdftypes import PDFStream, resolve1

    stream = resolve1(content)
    if not isinstance(stream, PDFStream):
        return True
    return len(stream.rawdata or b"") > _PACKED_NOTHING and not stream.get_data()


def _unpacked_size(data: bytes | memoryview, most: float, depth: int = 3) -> float:
    """The size of the deflated stream that the data begin with, or infinity beyond `most`."""
    unpacker, result = zlib.decompressobj(), bytearray()
    with suppress(zlib.error):
        for start in range(0, len(data), 4096):
            result += unpacker.decompress(data[start : start + 4096])
            if len(result) > most:
                return float("inf")
            if unpacker.eof:
                break
    # A stream may be packed several times over.
    return len(result) + (_unpacked_size(bytes(result), most, depth - 1) if result and depth else 0)
