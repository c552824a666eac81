"""Pieces of SVG that know their size, and the ways to put them together, as in TeX.

No font is at hand when a picture is made. Text is measured with the widths of Helvetica, which
Arial and Liberation Sans share, and `textLength` makes any other font keep to them.
"""

import unicodedata
from collections.abc import Iterable, Sequence
from html import escape
from typing import NamedTuple

from unigram.base.text import printable

PAPER, INK, MUTED, RULE = "#ffffff", "#1f2328", "#59636e", "#8c959f"
BLUE, GREEN, RED, AMBER = "#0550ae", "#116329", "#c01c28", "#8a4600"
GREY_WASH, BLUE_WASH, GREEN_WASH = "#f3f5f7", "#ddf0ff", "#d6f7de"
RED_WASH, AMBER_WASH = "#ffe4e2", "#fff3bf"
WASH = {BLUE: BLUE_WASH, GREEN: GREEN_WASH, RED: RED_WASH, AMBER: AMBER_WASH}
DARK = {
    PAPER: "#161b22",
    INK: "#e6edf3",
    MUTED: "#a5afba",
    RULE: "#768390",
    BLUE: "#79c0ff",
    GREEN: "#7ee787",
    RED: "#ff9c94",
    AMBER: "#f0c05a",
    GREY_WASH: "#232a33",
    BLUE_WASH: "#12304f",
    GREEN_WASH: "#14381f",
    RED_WASH: "#4f1c1c",
    AMBER_WASH: "#42330c",
}
SIZE, SMALL = 14, 12
MAX_LABEL = 80

_ASCII_WIDTHS = (
    "28 28 36 56 56 89 67 19 33 33 39 58 28 33 28 28 56 56 56 56 56 56 56 56 56 56 28 28 58 58 58 "
    "56 102 67 67 72 72 67 61 78 72 28 50 67 56 83 72 78 67 78 72 67 61 72 67 94 67 67 61 28 28 28 "
    "47 56 33 56 56 50 56 56 28 56 56 22 22 50 22 83 56 56 56 56 33 50 28 56 50 72 50 50 50 33 26 "
    "33 58"
)
_WIDTHS = {chr(code): int(width) for code, width in enumerate(_ASCII_WIDTHS.split(), 32)}
_WIDTHS |= {"…": 100, "→": 100, "•": 35, "·": 30, "„": 33, "“": 33, "”": 33, "’": 22, "ε": 45}


class Box(NamedTuple):
    """A drawing with its origin at the top left. Boxes in a row line up at the height `axis`."""

    width: float
    height: float
    axis: float
    svg: str = ""

    def at(self, x: float, y: float) -> str:
        if not self.svg or not (x or y):
            return self.svg
        return f'<g transform="translate({number(x)} {number(y)})">{self.svg}</g>'


NOTHING = Box(0, 0, 0)


def number(value: float) -> str:
    # Sums of floats differ in their last digits between Python versions; pictures should not.
    return f"{round(value, 6):z.1f}".removesuffix(".0")


def shortened(content: str, limit: int = MAX_LABEL) -> str:
    return printable(content if len(content) <= limit else content[: limit - 1] + "…")


def text_width(content: str, size: float = SIZE) -> float:
    return sum(map(_letter_width, unicodedata.normalize("NFD", content))) * size / 100


def _letter_width(letter: str) -> int:
    if letter in _WIDTHS:
        return _WIDTHS[letter]
    if unicodedata.category(letter) in ("Mn", "Cf"):
        return 0
    if unicodedata.east_asian_width(letter) in "WF":
        return 105
    return 72 if letter.isupper() or unicodedata.category(letter) == "Sm" else 59


def text(content: str, colour: str = INK, style: str = "", size: float = SIZE) -> Box:
    """One line. The style is "", "italic" or "bold"."""
    content = shortened(content, 400)
    width, height = text_width(content, size) * (1.08 if style == "bold" else 1), size + 4
    if not content.strip():
        return Box(width, height, height / 2)
    attributes = [
        f' fill="{colour}"' * (colour != INK),
        f' font-size="{number(size)}"' * (size != SIZE),
        {"": "", "italic": ' font-style="italic"', "bold": ' font-weight="bold"'}[style],
        f' textLength="{number(width)}" lengthAdjust="spacingAndGlyphs"' * (len(content) > 2),
    ]
    # A plain blank would vanish at either end, or beside another.
    if content != content.strip() or "  " in content:
        content = content.replace(" ", "\xa0")
    svg = f'<text y="{number(size * 0.85 + 2)}"{"".join(attributes)}>{escape(content)}</text>'
    return Box(width, height, height / 2, svg)


def paragraph(content: str, colour: str = INK, size: float = SIZE, letters: int = 100) -> Box:
    from textwrap import wrap

    return column([text(line, colour, size=size) for line in wrap(content[:2000], letters)])


def stroke(path: str, colour: str = INK, width: float = 1, dashed: bool = False) -> str:
    extras = f' stroke-width="{width}"' * (width != 1) + ' stroke-dasharray="4 3"' * dashed
    return f'<path d="{path}" fill="none" stroke="{colour}"{extras}/>'


def line(*points: tuple[float, float]) -> str:
    """The path through some points."""
    return "M" + "L".join(f"{number(x)} {number(y)}" for x, y in points)


def padded(box: Box, x: float, y: float = 0) -> Box:
    return Box(box.width + 2 * x, box.height + 2 * y, box.axis + y, box.at(x, y))


def framed(
    box: Box, fill: str = "none", border: str = "", radius: float = 4, dashed: bool = False
) -> Box:
    extras = f' stroke="{border}"' * bool(border) + ' stroke-dasharray="4 3"' * dashed
    size = f'width="{number(box.width)}" height="{number(box.height)}" rx="{number(radius)}"'
    return box._replace(svg=f'<rect {size} fill="{fill}"{extras}/>{box.svg}')


def titled(box: Box, title: str) -> Box:
    """With a text that a browser shows while the pointer rests on the box."""
    return box._replace(svg=f"<g><title>{escape(shortened(title, 400))}</title>{box.svg}</g>")


def row(boxes: Iterable[Box], gap: float = 0) -> Box:
    boxes = [box for box in boxes if box.width]
    axis = max((box.axis for box in boxes), default=0)
    x, pieces = 0.0, []
    for box in boxes:
        pieces.append(box.at(x, axis - box.axis))
        x += box.width + gap
    height = max((axis - box.axis + box.height for box in boxes), default=0)
    return Box(max(0, x - gap), height, axis, "".join(pieces))


def column(boxes: Iterable[Box], gap: float = 0, centred: bool = False) -> Box:
    boxes = [box for box in boxes if box.height]
    width = max((box.width for box in boxes), default=0)
    y, pieces = 0.0, []
    for box in boxes:
        pieces.append(box.at((width - box.width) / 2 * centred, y))
        y += box.height + gap
    return Box(width, max(0, y - gap), boxes[0].axis if boxes else 0, "".join(pieces))


def flow(boxes: Sequence[Box], width: float, gap: float, line_gap: float) -> Box:
    """Rows of boxes, broken like the lines of a paragraph."""
    lines: list[list[Box]] = [[]]
    used = 0.0
    for box in boxes:
        if lines[-1] and used + box.width > width:
            lines.append([])
            used = 0
        lines[-1].append(box)
        used += box.width + gap
    return column([row(each, gap) for each in lines], line_gap)


def document(box: Box, description: str) -> str:
    """A whole SVG, in ASCII.

    It brings its own paper: as an image it cannot see the colours of the page around it. It shrinks
    to the width of its place, by a rule for browsers alone, since converters stumble over "auto".
    """
    box = framed(padded(box, 10, 8), PAPER, radius=6)
    body = f'<g fill="{INK}">{box.svg}</g>'
    dark = "".join(
        f'.unigram [{paint}="{light}"]{{{paint}:{colour}}}'
        for light, colour in DARK.items()
        for paint in ("fill", "stroke")
        if f'{paint}="{light}"' in body
    )
    width, height = round(box.width + 0.5), round(box.height + 0.5)
    svg = (
        f'<svg xmlns="http://www.w3.org/2000/svg" class="unigram" width="{width}" '
        f'height="{height}" viewBox="0 0 {width} {height}" role="img" '
        f'aria-label="{escape(shortened(description, 200))}" font-size="{SIZE}" '
        'font-family="Helvetica, Arial, Liberation Sans, sans-serif">'
        "<style>@media screen,print{svg.unigram{max-width:100%;height:auto}}"
        f"@media (prefers-color-scheme:dark){{{dark}}}</style>{body}</svg>"
    )
    return svg.encode("ascii", "xmlcharrefreplace").decode()
