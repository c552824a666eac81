"""Whether a grammar that is made for checking accepts a sentence that it has parsed.

Such a grammar has costly rules that give even a mistake some far-fetched tree.
"""

from collections.abc import Sequence

from unigram.errors import LimitError
from unigram.parsing.parser import Parser


def objections(parser: Parser, sentence: str | Sequence[str]) -> list[str] | None:
    """What the checker says against it, or None. Raises LimitError if it reached a limit."""
    if not parser.grammar._messages:
        return None
    check = parser.check(sentence)
    if check.reached_limit:
        raise LimitError(check.notes[0])
    if check.verdict == "ok":
        return None
    return [error.message for error in check.errors] or check.notes
