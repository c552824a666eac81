"""Tables, cut to a size."""

from dataclasses import dataclass
from itertools import accumulate, zip_longest
from typing import NamedTuple

from unigram.display import boxes
from unigram.display.boxes import Box
from unigram.display.picture import Picture
from unigram.display.quoting import cells, filled, latex

MAX_ROWS = 60
MAX_COLUMNS = 24
_ROW_HEIGHT, _PADDING = 24, 8


class Cell(NamedTuple):
    text: str
    colour: str = boxes.INK
    is_washed: bool = False


@dataclass(repr=False, eq=False)
class Table(Picture):
    """The first row holds the headings."""

    rows: list[list[Cell | str]]
    _kind: str = "table"
    has_grid: bool = False

    def __post_init__(self) -> None:
        self.cells = [[_cell(each) for each in row] for row in self.rows]

    def _draw(self) -> Box:
        drawn = [
            [boxes.text(cell.text, cell.colour, "" if number else "bold", 13) for cell in row]
            for number, row in enumerate(self.cells)
        ]
        columns = zip_longest(*drawn, fillvalue=boxes.NOTHING)
        widths = [max(box.width for box in column) + 2 * _PADDING for column in columns]
        lefts, height = [0.0, *accumulate(widths)], len(drawn) * _ROW_HEIGHT
        pieces = []
        for number, (row, texts) in enumerate(zip(self.cells, drawn, strict=True)):
            top = number * _ROW_HEIGHT
            if number and number % 2 == 0 and not self.has_grid:
                stripe = Box(lefts[-1], _ROW_HEIGHT, 0)
                pieces.append(boxes.framed(stripe, boxes.GREY_WASH, radius=0).at(0, top))
            for cell, box, left, width in zip(row, texts, lefts, widths, strict=False):
                if cell.is_washed:
                    wash = Box(width, _ROW_HEIGHT, 0)
                    pieces.append(boxes.framed(wash, boxes.WASH[cell.colour], "", 0).at(left, top))
                indent = (width - box.width) / 2 if self.has_grid else _PADDING
                pieces.append(box.at(left + indent, top + 3.5))
        heights = range(_ROW_HEIGHT, height + 1, _ROW_HEIGHT if self.has_grid else height)
        rules = [boxes.line((0, y), (lefts[-1], y)) for y in heights]
        rules += [boxes.line((x, 0), (x, height)) for x in lefts[1:] if self.has_grid]
        pieces.append(boxes.stroke("".join(rules), boxes.RULE, 0.7))
        return Box(lefts[-1], height, 0, "".join(pieces))

    def _lines(self) -> list[str]:
        rows = [[cell.text for cell in row] for row in self.cells]
        widths = [max(map(cells, column)) for column in zip_longest(*rows, fillvalue="")]
        return ["  ".join(map(filled, row, widths)) for row in rows]

    def _latex(self) -> str:
        head, *rows = (" & ".join(latex(cell.text) for cell in row) + r" \\" for row in self.cells)
        begin = f"\\begin{{tabular}}{{{'l' * max(map(len, self.cells))}}}"
        return "\n".join([begin, head + r" \hline", *rows, r"\end{tabular}"])


def _cell(content: Cell | str) -> Cell:
    cell = Cell(content) if isinstance(content, str) else content
    return cell._replace(text=boxes.shortened(cell.text, 130))
