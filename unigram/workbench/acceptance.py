"""Whether a grammar that is made for checking accepts a sentence that it has parsed.

Such a grammar has costly rules that give even a mistake some far-fetched tree.
"""

from collections.abc import Sequence

from unigram.limiting import check_time, timed
from unigram.parsing.parser import Parser


def objections(parser: Parser, sentence: str | Sequence[str]) -> list[str] | None:
    """What the checker says against it, or None. Raises LimitError if time ran out first."""
    if not parser.grammar._messages:
        return None
    with timed():
        check = parser.check(sentence)
        if check.verdict != "error":
            check_time()
    if check.verdict == "ok":
        return None
    return [error.message for error in check.errors] or check.notes
