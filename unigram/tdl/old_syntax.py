"""Rewriting the older TDL that the LKB and ACE still read, and PyDelphin does not.

Every line stays where it is, so that errors name the right one.
"""

import re

from unigram.base.errors import NotationError
from unigram.base.scanner import Scanner

_NAME = r"""[^\s!"#$%&'(),./:;<=>\[\]^|]+"""
_PIECE = re.compile(
    rf"""
      (?P<comment> ;[^\n]* | \#\|.*?(?:\|\#|\Z) | \"\"\"(?:\\.|[^\\])*?(?:\"\"\"|\Z) )
    | (?P<string> "(?!"")(?:\\.|[^"\\])*+" )
    | (?P<affix> %[^\S\n]*\([^\n]*\) | %(?:prefix|suffix)
        | \([^ \n]++[ ]++(?:[^ )\\\n]|\\[^\n])++\) | %?\([^\n]* )
    | \^(?:\\[^\n]|[^$\\\n])*+\$ | (?P<unclosed>\^)
    | (?<![^\s,<&])'(?P<symbol>{_NAME})
    | (?<=\w)(?P<apostrophe>')
    | (?P<comma> ,(?=(?:\s|;[^\n]*)*+[\],]) )
    | (?P<status> ,\s*status\s*:\s*{_NAME}(?=\s*\.) )
    | (?P<operator>:[=<+]) | (?P<open>[\[<]) | (?P<close>[\]>])
    """,
    re.VERBOSE | re.DOTALL,
)
_BLANK = r"(?:\s|;[^\n]*)*+"
_WITHOUT_SUPERTYPE = re.compile(rf'{_BLANK}(?:"(?:\\.|[^"\\])*+"{_BLANK})?(?:#{_NAME}\s*&\s*)?\[')
_NEXT = re.compile(rf"{_BLANK}(.?)", re.DOTALL)


def modernized(text: str, file: str) -> str:
    """Without 'symbols, statuses, missing supertypes, spare commas and docstrings in quotes.

    An apostrophe in a name becomes the letter that looks like one.
    """
    pieces: list[str] = []
    depth = position = 0
    last = ""
    for found in _PIECE.finditer(text):
        before, piece, kind = text[position : found.start()], found[0], found.lastgroup
        position, last = found.end(), before.rstrip()[-1:] or last
        if kind == "unclosed":
            # PyDelphin would look for the end in exponential time.
            place = Scanner(text, file).place(found.start())
            raise NotationError('this "^" opens a regular expression, but no "$" ends it', place)
        if kind == "symbol":
            piece = f'"{found["symbol"]}"'
        elif kind == "apostrophe":
            piece = "ʼ"
        elif kind in ("status", "comma"):
            piece = "\n" * piece.count("\n")
        elif kind == "operator":
            depth = 0
            piece += (
                " *top* &" if piece == ":=" and _WITHOUT_SUPERTYPE.match(text, position) else ""
            )
        elif kind == "string" and not depth and not before.rstrip().endswith(":include"):
            piece, position = _without_docstring(found, last, before)
            before = ""
        depth += (kind == "open") - (kind == "close")
        pieces += [before, piece]
        if kind not in ("comment", "affix"):
            last = piece.rstrip()[-1:] or last
    return "".join(pieces) + text[position:]


def _without_docstring(found: re.Match[str], last: str, before: str) -> tuple[str, int]:
    """What stands for `before` and a string outside all brackets, and where the text goes on.

    Such a docstring may have an "&" on either side, on both, or on neither.
    """
    following = _NEXT.match(found.string, found.end())
    assert following is not None
    end = following.end() if following[1] == "&" else found.end()
    lines = "\n" * found.string.count("\n", found.start(), end)
    if following[1] != ".":
        return f"{before} {'&' * (last not in '&=<+')} {lines}", end
    if last == "&" and before.rstrip().endswith("&"):
        before = " ".join(before.rsplit("&", 1))
    return f'{before} """ """ {lines}', end
