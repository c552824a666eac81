"""The prose of a Jupyter notebook, which is that of its Markdown cells.

The JSON is never written anew, so a correction keeps the file's layout and its outputs.
"""

import json
import re
from array import array
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from functools import partial
from typing import Any

from unigram.base.errors import InputError, Place
from unigram.documents.document import TextDocument
from unigram.documents.markdown import read_markdown
from unigram.documents.passages import Passage, Splice
from unigram.documents.sentences import Location, Span

_TOKEN = re.compile(r'"(?:[^"\\]++|\\.)*+"(\s*:)?|[\[\]{}]')
_CHARACTER = re.compile(r"\\u[dD][89abAB]..\\u[dD][c-fC-F]..|\\u....|\\.|.", re.DOTALL)


class Notebook(TextDocument):
    def __init__(self, name: str, data: bytes, encoding: str | None) -> None:
        super().__init__(name, data, encoding)
        self._cells: list[int] = []
        """Where each cell begins."""
        is_ascii = self.source.isascii() and "\\u00" in self.source
        for cell, strings in zip(self._parsed(), self._sources(), strict=False):
            if cell.get("cell_type") != "markdown":
                continue
            units = [m for span in strings for m in _CHARACTER.finditer(self.source, *span)]
            text = "".join(json.loads(f'"{m[0]}"') if m[0][0] == "\\" else m[0] for m in units)
            for each in read_markdown(text):
                starts = array("q", (units[n].start() for n in each.starts))
                ends = array("q", (units[n - 1].end() for n in each.ends))
                escape = partial(_escape, each, units, is_ascii)
                passage = Passage(each.text, self.source, starts, ends, each.locked, escape)
                self.passages.append(passage)

    def _parsed(self) -> list[dict[str, Any]]:
        try:
            notebook = json.loads(self.source)
        except json.JSONDecodeError as error:
            place = Place(self.name, error.lineno, error.colno)
            raise InputError(f"the notebook is damaged: {error.msg.lower()}", place) from None
        except ValueError as error:
            raise InputError(f"the notebook is damaged: {error}", Place(self.name)) from None
        cells = notebook.get("cells") if isinstance(notebook, dict) else None
        if not isinstance(cells, list) or not all(isinstance(cell, dict) for cell in cells):
            hint = "if it is older than format 4, open it in Jupyter and save it again"
            raise InputError("this is not a notebook: it has no cells", Place(self.name), hint)
        return cells

    def _sources(self) -> Iterator[list[Span]]:
        """For each cell, the strings of its source without their quotation marks."""
        path: list[str] = []
        strings: list[Span] = []
        for token in _TOKEN.finditer(self.source):
            is_in_cells = path[:1] == ["cells"]
            if token[1]:
                path[-1] = json.loads(token[0].removesuffix(token[1]))
            elif token[0] in "[{":
                self._cells += [token.start()] * (is_in_cells and len(path) == 2)
                path.append("")
            elif token[0] in "]}":
                path.pop()
                if is_in_cells and len(path) == 2:
                    yield strings
                    strings = []
            elif is_in_cells and path[2:3] == ["source"]:
                strings.append((token.start() + 1, token.end() - 1))

    def locate(self, offset: int) -> Location:
        return super().locate(offset)._replace(cell=bisect_right(self._cells, offset))


def _escape(
    passage: Passage, units: list[re.Match[str]], is_ascii: bool, source: str, edit: Splice
) -> Splice:
    """As Markdown within the cell, whose characters are written as the `units`, then as JSON."""
    first, last = (bisect_left(units, n, key=re.Match.start) for n in edit[:2])
    start, end, text = passage.escape(passage.source, Splice(first, last, edit.text))
    return Splice(
        edit.start if start == first else units[start].start(),
        edit.end if end == last else units[end - 1].end(),
        json.dumps(text, ensure_ascii=is_ascii)[1:-1],
    )
