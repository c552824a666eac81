"""The quoted words of a right side. NLTK has no escapes in them, but people write `'it\\'s'`."""

import re

from unigram.errors import LimitError, NotationError, warn
from unigram.scanner import Scanner

_MAX_DOUBTS = 200
_REST = r"""(?:[\s|](?:[^'"#]|(?<!\w)(?:{word}))*+(?:#.*)?)?"""
_REST_WITHOUT_ESCAPES = re.compile(_REST.format(word=r"""'[^']*'|"[^"]*(?:")"""))
_REST_WITH_ESCAPES = re.compile(_REST.format(word=r"""'(?:\\.|[^'])*+'|"(?:\\.|[^"])*+(?:")"""))


class WordReader:
    """Reads the words of one file."""

    def __init__(self, scanner: Scanner) -> None:
        self._scanner = scanner
        self._line_end, self._doubts, self._is_nltk_line = -1, 0, False

    def read(self, quote: str) -> str:
        """The word that this quote opens, at the scanner's position."""
        scanner = self._scanner
        text, start = scanner.text, scanner.position
        if start > self._line_end:
            self._line_end = text.find("\n", start) % (len(text) + 1)
            self._doubts, self._is_nltk_line = 0, False
        end = text.find(quote, start + 1, self._line_end)
        while end > 0 and text[end - 1] == "\\" and self._is_escaped(end):
            end = text.find(quote, end + 1, self._line_end)
        if end < 0:
            hint = """write a word with an apostrophe as "don't" or as 'don\\'t'"""
            hint = hint if text[start - 1].isalnum() else ""
            raise NotationError("this word has no closing quote", scanner.place(start), hint)
        if end == start + 1:
            hint = "for the empty string, write nothing after the arrow or the bar"
            warn("'' is a word that no text contains", scanner.place(start, end + 1), hint)
        scanner.position = end + 1
        return text[start + 1 : end].replace("\\" + quote, quote)

    def _is_escaped(self, quote: int) -> bool:
        """A quote after a backslash ends its word if the rest of the line makes sense that way."""
        text = self._scanner.text
        if text[quote + 1 : quote + 2].strip() not in ("", "|"):
            return True
        if self._is_nltk_line:
            return False
        self._doubts += 1
        if self._doubts > _MAX_DOUBTS:
            message = f"more than {_MAX_DOUBTS} quotes in this line may or may not be escaped"
            raise LimitError(message, self._scanner.place(quote), "write it as several lines")
        rest = (text, quote + 1, self._line_end)
        self._is_nltk_line = _REST_WITHOUT_ESCAPES.fullmatch(*rest) is not None
        return not (self._is_nltk_line or _REST_WITH_ESCAPES.fullmatch(*rest))
