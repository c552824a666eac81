"""Words in a row, and below them what spans them: categorial derivations and charts."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import accumulate
from typing import NamedTuple

from unigram.display import boxes
from unigram.display.boxes import Box
from unigram.display.derivation import Step, proof_steps, step_lines
from unigram.display.picture import Picture
from unigram.display.quoting import latex
from unigram.display.tables import Cell
from unigram.display.trees import tree_picture
from unigram.parsing.tree import Tree

MAX_WORDS = 40
_GAP = 12


class Span(NamedTuple):
    start: int
    end: int
    level: int
    lines: Sequence[Cell]
    rule: str = ""
    source: Tree | None = None


@dataclass(repr=False, eq=False)
class Spans(Picture):
    """Each span stands under a line, as in a proof, or in a bar."""

    words: list[str]
    spans: list[Span]
    _kind: str
    has_bars: bool = False
    wrap: Callable[[Tree | None, Box], Box] = field(default=lambda _, box: box)
    """What a page adds to each span."""

    def _levels(self) -> Iterator[list[Span]]:
        for level in sorted({span.level for span in self.spans}):
            yield sorted((s for s in self.spans if s.level == level), key=lambda span: span.start)

    def _lefts(self, words: list[Box]) -> list[float]:
        """Where each column begins, if each is as wide as its word and as its spans need."""
        widths = [word.width + _GAP for word in words]
        for span in sorted(self.spans, key=lambda span: span.end - span.start):
            missing = _needed_width(span) + _GAP - sum(widths[span.start : span.end])
            for position in range(span.start, span.end):
                widths[position] += max(0, missing) / (span.end - span.start)
        return [0.0, *accumulate(widths)]

    def _draw(self) -> Box:
        words = [boxes.text(word, style="italic", size=15) for word in self.words]
        lefts = self._lefts(words)
        pieces = [
            word.at((left + right - _GAP - word.width) / 2, 0)
            for word, left, right in zip(words, lefts, lefts[1:], strict=False)
        ]
        top = 22.0
        for level in self._levels():
            drawn = [self._span_box(s, lefts[s.end] - lefts[s.start] - _GAP) for s in level]
            pieces += [box.at(lefts[s.start], top) for s, box in zip(level, drawn, strict=True)]
            top += max(box.height for box in drawn) + 4 * self.has_bars
        return Box(max(0, lefts[-1] - _GAP), top, 0, "".join(pieces))

    def _span_box(self, span: Span, width: float) -> Box:
        content = self.wrap(span.source, _content(span))
        content = boxes.padded(content, (width - content.width) / 2, 2 * self.has_bars)
        if self.has_bars:
            colour = span.lines[0].colour
            return boxes.framed(content, boxes.WASH.get(colour, boxes.GREY_WASH))
        name = boxes.text(span.rule, boxes.AMBER, size=11)
        end = width - name.width - 2 * bool(span.rule)
        rule = boxes.stroke(boxes.line((0, 6.5), (end, 6.5))) + name.at(width - name.width, -1)
        return boxes.column([Box(width, 12, 0, rule), content])

    def _lines(self) -> list[str]:
        steps = [
            Step(span.start, span.end, span.level, span.rule, [line.text for line in span.lines])
            for span in self.spans
        ]
        return list(step_lines(self.words, steps))

    def _latex(self) -> str:
        def line(level: list[Span], contents: list[str]) -> str:
            columns, position = [], 0
            for span, content in zip(level, contents, strict=True):
                columns += [""] * (span.start - position)
                columns.append(f"\\multicolumn{{{span.end - span.start}}}{{c}}{{{content}}}")
                position = span.end
            return " & ".join(columns) + r" \\"

        lines = [f"\\begin{{tabular}}{{{'c' * max(1, len(self.words))}}}"]
        lines.append(" & ".join(f"\\textit{{{latex(word)}}}" for word in self.words) + r" \\")
        for level in self._levels():
            lines.append(line(level, [f"\\hrulefill{{\\tiny {latex(s.rule)}}}" for s in level]))
            for row in range(max(len(span.lines) for span in level)):
                lines.append(line(level, [latex(_text_at(span, row)) for span in level]))
        return "\n".join([*lines, r"\end{tabular}"])


@dataclass(repr=False, eq=False)
class Proof(Spans):
    def _dot(self) -> str:
        root = self.spans[-1].source
        assert root is not None
        return tree_picture(root, False)._dot()


def _text_at(span: Span, row: int) -> str:
    return span.lines[row].text if row < len(span.lines) else ""


def _content(span: Span) -> Box:
    lines = [boxes.text(line.text, line.colour, size=13) for line in span.lines]
    return boxes.column(lines, centred=True)


def _needed_width(span: Span) -> float:
    return max(_content(span).width + 10, boxes.text_width(span.rule, 11) + 14)


def proof(tree: Tree, with_features: bool = False) -> Proof:
    """A categorial derivation as Steedman draws it, with the meaning under each category."""
    spans = []
    for node, step in proof_steps(tree, with_features).items():
        start, end, level, rule, (label, *meaning) = step
        lines = [Cell(boxes.shortened(label, 120), boxes.BLUE)]
        lines += [Cell(boxes.shortened(m.replace("\\", "λ"), 120), boxes.GREEN) for m in meaning]
        spans.append(Span(start, end, level, lines, rule, node))
    return Proof([boxes.shortened(word) for word in tree.leaves()], spans, "derivation")
