"""What all pictures have in common, and pictures made of other pictures."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

from unigram.display import boxes
from unigram.display.boxes import Box
from unigram.display.quoting import cells, latex, printable
from unigram.drawable import Drawable
from unigram.errors import InputError

PAGE_WIDTH = 960
"""About the width of a notebook's cell, in pixels."""


class Picture(Drawable):
    """A drawing. A notebook shows it as SVG, and a terminal as text."""

    _kind = "picture"
    _notes: Sequence[str] = ()
    """What the reader must know, such as that only a part is shown."""

    def __repr__(self) -> str:
        return self._text()

    def _picture(self) -> "Picture":
        return self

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

    def _svg(self) -> str:
        return boxes.document(self._box(), self._kind)

    def _text(self) -> str:
        lines = [*self._lines(), *self._notes]
        return "\n".join(printable(line).rstrip() for line in lines)

    def _latex_with_notes(self) -> str:
        return "\n\n".join([self._latex(), *map(latex, self._notes)])

    def _latex_with_packages(self) -> str:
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


@dataclass(repr=False, eq=False)
class Stack(Picture):
    """Pictures below one another. As a graph it is `main`."""

    parts: Sequence[Picture]
    _kind: str = "picture"
    main: Picture | None = None

    def _draw(self) -> Box:
        return boxes.column([part._box() for part in self.parts], 10)

    def _lines(self) -> list[str]:
        return [line for part in self.parts for line in part._text().split("\n")]

    def _latex(self) -> str:
        return "\n\n\\medskip\n".join(part._latex_with_notes() for part in self.parts)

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
        blocks = [part._text().split("\n") for part in self.parts]
        widths = [max(map(cells, block)) for block in blocks]
        if self.wraps or sum(widths) > 120:
            return [line for block in blocks for line in ["", *block]][1:]
        lines = [""] * max(map(len, blocks))
        for block, width in zip(blocks, widths, strict=True):
            for number, line in enumerate(block + [""] * (len(lines) - len(block))):
                lines[number] += line + " " * (width - cells(line) + 2)
        return lines

    def _latex(self) -> str:
        return ("\n\n\\medskip\n" if self.wraps else "\n\\quad\n").join(
            part._latex_with_notes() for part in self.parts
        )
