"""Bytes to text, block by block: as marked or asked for, else UTF-8, else Windows-1252.

Guessing among code pages misreads short files, so where these do not fit, the user is asked.
"""

import codecs
import re
from itertools import cycle, repeat

from unigram.base.errors import InputError, Place

BAD_BYTE = re.compile("[\udc80-\udcff]")
_FEW = 3
"""So many bad bytes do not outweigh a UTF-8 umlaut."""
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
    codecs.BOM_UTF8: "utf-8",
}
_AS_TEXT = "save it as plain text"
_NOT_TEXT = {
    b"PK\x03\x04": ("a zip archive, such as a .docx, .xlsx or .odt file", f"{_AS_TEXT} or CSV"),
    b"\xd0\xcf\x11\xe0": ("a Word or Excel document", f"{_AS_TEXT} or CSV"),
    b"%PDF-": ("a PDF document", _AS_TEXT),
    b"{\\rtf": ("an RTF document", _AS_TEXT),
    b"\x1f\x8b": ("a gzip archive", "unpack it first"),
    b"\xfd7zXZ": ("an xz archive", "unpack it first"),
}
_HEAD = 5
"""The bytes that it takes to tell all of the above."""
_NAME_IT = "save the file as UTF-8, or name its encoding (--encoding)"
_UTF8_UMLAUT = re.compile(rb"\xc3[\xa4\xb6\xbc\x84\x96\x9c\x9f]")
_WESTERN_LETTER = re.compile(rb"[\xc0-\xd6\xd8-\xe0\xe2-\xf6\xf8-\xff]")
# Where DOS and Mac Roman have their umlauts, Windows-1252 has marks, rare letters or nothing.
_MISPLACED = re.compile(
    rb"[\x81\x8d\x8f\x90\x9d]|(?<=[A-Za-z])[\x84\x8a\x94\x9a](?=[a-z])"
    rb"|(?<=[A-Za-z])[\x9f\xa7]|(?<=[aeou])\xe1|(?<!\S)[\x80\x86\x8e\x99\x9a\x9f](?=[a-z]{2})"
)


def decode(data: bytes, name: str, encoding: str | None = None) -> str:
    """The text of a whole file."""
    return Decoder(name, encoding).decode(data, is_last=True)


def encode(text: str, codec: str) -> bytes:
    """The way back, on which the bad bytes that a `Decoder` has kept are bytes again."""
    pieces = re.split(f"({BAD_BYTE.pattern}+)", text)
    handlers = cycle(["backslashreplace", "surrogateescape"])
    return b"".join(map(str.encode, pieces, repeat(codec), handlers))


class Decoder:
    """Decodes one file. Without a mark or a name, the first bytes beyond ASCII decide.

    If it `keeps_bad_bytes`, a byte that is not valid becomes a character that `BAD_BYTE` finds.
    """

    def __init__(
        self, name: str, encoding: str | None = None, keeps_bad_bytes: bool = False
    ) -> None:
        self._keeps_bad_bytes = keeps_bad_bytes
        self._name, self._is_guessed = name, encoding is None
        self.codec = None if encoding is None else _known_codec(encoding)
        self.has_mark = False
        self.size = self.characters = 0
        self._decoder: codecs.IncrementalDecoder | None = None
        self._held, self._is_at_start, self._line = b"", True, 1

    def decode(self, data: bytes, is_last: bool = False) -> str:
        self.size += len(data)
        data, self._held = self._held + data, b""
        if self._is_at_start:
            if len(data) < _HEAD and not is_last and not data.endswith(b"\n"):
                self._held = data
                return ""
            self._is_at_start = False
            self._read_head(data)
        if self._is_guessed and self.codec != "utf-8" and not data.isascii():
            self._refuse_zeros(b"\0" in data)
            data = self._guess(data, is_last)
        text = self._decode(data, is_last)
        self._refuse_zeros("\0" in text)
        if not self.characters and text.startswith("\ufeff"):
            self.has_mark, text = True, text[1:]
        self.characters += len(text)
        self._line += text.count("\n")
        return text

    def _refuse_zeros(self, has_zeros: bool) -> None:
        if has_zeros:
            hint = "if it is UTF-16 or UTF-32 with no byte-order mark, name that (--encoding)"
            message = "this is not a text file: it holds zero bytes"
            raise InputError(message, Place(self._name), hint)

    def _read_head(self, data: bytes) -> None:
        for magic, (kind, hint) in _NOT_TEXT.items():
            if data.startswith(magic):
                raise InputError(f"this is not plain text, but {kind}", Place(self._name), hint)
        marked = next((c for mark, c in _BYTE_ORDER_MARKS.items() if data.startswith(mark)), None)
        # A mark outranks the option, which may be meant for other files of the same run.
        if found := marked or (self.codec in (None, "utf-16") and _unmarked_utf16(data)):
            self.codec, self._is_guessed = found, False

    def _guess(self, data: bytes, is_last: bool) -> bytes:
        """Choose the codec, or see that a code page still fits. Return the bytes to decode now."""
        if not is_last:
            # A letter may be cut in two, so the last bytes wait for the next block.
            end = len(data) - len(data[-4:]) + len(data[-4:].rstrip(bytes(range(128, 256))))
            data, self._held = data[:end], data[end:]
            if data.isascii():
                return data
        self.codec = self.codec or self._likeliest(data)
        if self.codec != "utf-8" and (umlaut := _UTF8_UMLAUT.search(data)):
            place = Place(self._name, self._line + data.count(b"\n", 0, umlaut.start()))
            raise InputError("this line is UTF-8, but the rest is not", place, _NAME_IT)
        return data

    def _likeliest(self, data: bytes) -> str:
        if _is_mostly_utf8(data) or (self._keeps_bad_bytes and _is_damaged_utf8(data)):
            return "utf-8"
        if _is_another_script(data):
            message = "this is neither UTF-8 nor a Western European code page"
            raise InputError(message, Place(self._name), _NAME_IT)
        misplaced = len(_MISPLACED.findall(data))
        if misplaced > len(_WESTERN_LETTER.findall(data)) and not _UTF8_UMLAUT.search(data):
            hint = f"{_NAME_IT}: perhaps cp850 (DOS) or mac-roman"
            raise InputError("this is neither UTF-8 nor Windows-1252", Place(self._name), hint)
        return "cp1252"

    def _decode(self, data: bytes, is_last: bool) -> str:
        if self.codec is None:
            return data.decode("ascii")
        # In these, a bad byte would not be told from the second half of a letter.
        is_strict = not self._keeps_bad_bytes or self.codec.startswith(("utf-16", "utf-32"))
        errors = "strict" if is_strict else "surrogateescape"
        self._decoder = self._decoder or codecs.getincrementaldecoder(self.codec)(errors)
        try:
            return self._decoder.decode(data, is_last)
        except UnicodeDecodeError as error:
            place = Place(self._name, self._line + error.object.count(b"\n", 0, error.start))
            message = f"byte 0x{error.object[error.start]:02x} is not valid {self.codec}"
            raise InputError(message, place, _NAME_IT) from None
        except UnicodeError as error:
            raise InputError(f"not {self.codec}: {error}", Place(self._name), _NAME_IT) from None


def _known_codec(encoding: object) -> str:
    try:
        if isinstance(encoding, str):
            "".encode(encoding)  # Refuses codecs that are not for text, such as zlib.
            return codecs.lookup(encoding).name.removesuffix("-sig")
    except (LookupError, ValueError):
        pass
    hint = "common ones are utf-8, utf-16, cp1252, latin-1, cp850 and mac-roman"
    raise InputError(f'unknown encoding "{encoding}"', hint=hint)


def _unmarked_utf16(data: bytes) -> str | None:
    """Text in Latin letters has a zero in nearly every second byte, and none between."""
    head = data[:2000]
    for codec, high, low in (
        ("utf-16-le", head[1::2], head[::2]),
        ("utf-16-be", head[::2], head[1::2]),
    ):
        if high.count(0) > 0.7 * len(high) and not re.search(rb"[\x00-\x08]", low):
            return codec
    return None


def _is_mostly_utf8(data: bytes) -> bool:
    """Valid UTF-8 letters show that a code page would misread the file, even if some are broken."""
    # In Windows-1252, ß before a quotation mark or a soft hyphen happens to be valid UTF-8.
    text = re.sub(rb"(?<=[A-Za-z\xe4\xf6\xfc])\xdf", b"\xff", data).decode("utf-8", "ignore")
    broken = len(data) - len(text.encode())
    return len(text) - len(text.encode("ascii", "ignore")) >= broken


def _is_damaged_utf8(data: bytes) -> bool:
    """Whether a few bytes are bad in a file with UTF-8 umlauts, or one that is no German sign."""
    bad = BAD_BYTE.findall(data.decode("utf-8", "surrogateescape"))
    if _UTF8_UMLAUT.search(data):
        return len(bad) <= _FEW
    return len(bad) == 1 and bad[0] in "\udc81\udc8d\udc8f\udc90\udc9d\udcc3\udcfe\udcff"


def _is_another_script(data: bytes) -> bool:
    """In Western text, bytes beyond ASCII stand alone or in pairs. In Cyrillic they make words."""
    runs = re.findall(rb"[\x80-\xff]+", data)
    return 2 * sum(len(run) for run in runs if len(set(run)) > 3) > sum(map(len, runs))
