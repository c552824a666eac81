"""What all pictures have in common, tables, and pictures made of other pictures.

Users' text goes into LaTeX and DOT only through `latex`, `latex_in_avm` and `dot`.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate, zip_longest
from typing import NamedTuple, Self

from unigram.base.drawable import Drawable
from unigram.base.errors import InputError
from unigram.base.text import columns, display_width, printable
from unigram.display.drawing import boxes
from unigram.display.drawing.boxes import Box

PAGE_WIDTH = 960
"""About the width of a notebook's cell, in pixels."""
MAX_ROWS = 60
MAX_COLUMNS = 24
_ROW_HEIGHT, _PADDING = 24, 8
_COMMANDS = {
    "\\": "textbackslash",
    "~": "textasciitilde",
    "^": "textasciicircum",
    "<": "textless",
    ">": "textgreater",
    "|": "textbar",
    '"': "textquotedbl",
    "…": "dots",
}
_MATHS = {
    "→": "rightarrow",
    "•": "bullet",
    "·": "cdot",
    "⊔": "sqcup",
    "ε": "varepsilon",
    "λ": "lambda",
    "Φ": "Phi",
    "×": "times",
    "⟨": "langle",
    "⟩": "rangle",
}
_LATEX = str.maketrans(
    {letter: f"\\{letter}" for letter in "{}$&#%_"}
    | {letter: f"\\{name}{{}}" for letter, name in _COMMANDS.items()}
    | {letter: f"\\ensuremath{{\\{name}}}" for letter, name in _MATHS.items()}
    # These would be arguments of a \\ before them.
    | {letter: f"{{{letter}}}" for letter in "[]*"}
)
# langsci-avm takes these for its own syntax, even in braces.
_IN_AVM = _LATEX | {ord(letter): f"\\symbol{{{ord(letter)}}}" for letter in "[]()!+"}


class Picture(Drawable):
    """A drawing. A notebook shows it as SVG, and a terminal as text."""

    _kind = "picture"
    _notes: Sequence[str] = ()
    """What the reader must know, such as that only a part is shown."""

    def __repr__(self) -> str:
        return self.to_text()

    def _draw(self) -> Box:
        raise NotImplementedError

    def _lines(self) -> list[str]:
        raise NotImplementedError

    def _latex(self) -> str:
        raise NotImplementedError

    def _dot(self) -> str:
        hint = "DOT is for graphs: structures, hierarchies, trees and automata"
        raise InputError(f"a {self._kind} cannot be written as DOT", hint=hint)

    def _noting(self, *notes: str) -> Self:
        self._notes = [*self._notes, *filter(None, notes)]
        return self

    def _box(self) -> Box:
        notes = [boxes.paragraph(note, boxes.MUTED, boxes.SMALL) for note in self._notes]
        return boxes.column([self._draw(), boxes.column(notes)], 8)

    def _document(self, form: str) -> str:
        """The whole of what is exported as "svg", "text", "latex" or "dot"."""
        forms = {"svg": self._svg, "text": self._text, "latex": self._tex, "dot": self._dot}
        return forms[form]()

    def _svg(self) -> str:
        return boxes.document(self._box(), self._kind)

    def _text(self) -> str:
        lines = [*self._lines(), *self._notes]
        return "\n".join(printable(line).rstrip() for line in lines)

    def _latex_with_notes(self) -> str:
        return "\n\n".join([self._latex(), *map(latex, self._notes)])

    def _tex(self) -> str:
        body = self._latex_with_notes()
        signs = {"langsci-avm": r"\avm{", "forest": r"\begin{forest}", "tikz": r"\begin{tikz"}
        packages = [name for name, sign in signs.items() if sign in body]
        names = ",".join([*packages, "xcolor"])
        return f"% \\usepackage[T1]{{fontenc}} \\usepackage{{{names}}}\n{body}"


@dataclass(repr=False, eq=False)
class Caption(Picture):
    """A line of text above a picture, or a sign between two."""

    content: str
    colour: str = boxes.INK
    _kind = "text"

    def _draw(self) -> Box:
        return boxes.paragraph(self.content, self.colour)

    def _lines(self) -> list[str]:
        return [self.content]

    def _latex(self) -> str:
        return latex(self.content)


class Hint(Caption):
    """What the user of a notebook can do next. Only the SVG has it."""

    def _draw(self) -> Box:
        return boxes.paragraph(self.content, boxes.MUTED, boxes.SMALL)


@dataclass(repr=False, eq=False)
class Stack(Picture):
    """Pictures below one another. As a graph it is `main`."""

    parts: Sequence[Picture]
    _kind: str = "picture"
    main: Picture | None = None

    def _draw(self) -> Box:
        return boxes.column([part._box() for part in self.parts], 10)

    def _written(self) -> list[Picture]:
        return [part for part in self.parts if not isinstance(part, Hint)]

    def _lines(self) -> list[str]:
        return [line for part in self._written() for line in part.to_text().split("\n")]

    def _latex(self) -> str:
        return "\n\n\\medskip\n".join(part._latex_with_notes() for part in self._written())

    def _dot(self) -> str:
        return self.main._dot() if self.main else super()._dot()


@dataclass(repr=False, eq=False)
class Beside(Picture):
    """Pictures side by side, from the top if `wraps`, and then in as many rows as they need."""

    parts: Sequence[Picture]
    wraps: bool = False

    def _draw(self) -> Box:
        drawn = [part._box() for part in self.parts]
        if self.wraps:
            return boxes.flow([box._replace(axis=0) for box in drawn], PAGE_WIDTH, 36, 20)
        return boxes.row(drawn, 14)

    def _lines(self) -> list[str]:
        blocks = [part.to_text().split("\n") for part in self.parts]
        widths = [max(map(display_width, block)) for block in blocks]
        if self.wraps or sum(widths) > 120:
            return [line for block in blocks for line in ["", *block]][1:]
        lines = [""] * max(map(len, blocks))
        for block, width in zip(blocks, widths, strict=True):
            for number, line in enumerate(block + [""] * (len(lines) - len(block))):
                lines[number] += line + " " * (width - display_width(line) + 2)
        return lines

    def _latex(self) -> str:
        return ("\n\n\\medskip\n" if self.wraps else "\n\\quad\n").join(
            part._latex_with_notes() for part in self.parts
        )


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
        stacks = zip_longest(*drawn, fillvalue=boxes.NOTHING)
        widths = [max(box.width for box in column) + 2 * _PADDING for column in stacks]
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
        return columns([[cell.text for cell in row] for row in self.cells])

    def _latex(self) -> str:
        head, *rows = (" & ".join(latex(cell.text) for cell in row) + r" \\" for row in self.cells)
        begin = f"\\begin{{tabular}}{{{'l' * max(map(len, self.cells))}}}"
        return "\n".join([begin, head + r" \hline", *rows, r"\end{tabular}"])


def _cell(content: Cell | str) -> Cell:
    cell = Cell(content) if isinstance(content, str) else content
    return cell._replace(text=boxes.shortened(cell.text, 130))


def latex(text: str) -> str:
    r"""
    >>> print(latex("S\\NP_1"))
    S\textbackslash{}NP\_1
    """
    return printable(text).translate(_LATEX)


def latex_in_avm(text: str) -> str:
    return printable(text).translate(_IN_AVM)


def dot(*lines: str) -> str:
    """A quoted label. Graphviz reads entities and backslashes even there."""
    escapes = str.maketrans({"\\": "\\\\", '"': '\\"', "&": "&amp;"})
    return '"' + "\\n".join(printable(line).translate(escapes) for line in lines) + '"'
