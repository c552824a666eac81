"""The checker's verdict on the sentence itself: errors marked, numbered and explained."""

import re
from dataclasses import dataclass
from itertools import groupby

from unigram.base.text import printable
from unigram.checker import Check, Finding
from unigram.display.drawing import boxes
from unigram.display.drawing.boxes import Box
from unigram.display.drawing.picture import Picture, latex
from unigram.display.phrases import part_note

MAX_LETTERS = 3000
MAX_FINDINGS = 20
_WIDTH, _SIZE = 720, 16
_VERDICTS = {
    "ok": ("ok", boxes.GREEN),
    "unsure": ("unsure: the grammar has no likely analysis, and is sure of no error", boxes.AMBER),
}


@dataclass(repr=False, eq=False)
class CheckPicture(Picture):
    check: Check
    _kind = "check"

    def __post_init__(self) -> None:
        self.text = printable(self.check.text[:MAX_LETTERS])
        self.errors = self.check.errors[:MAX_FINDINGS]
        self._noting(
            *self.check.notes[:MAX_FINDINGS],
            part_note(len(self.text), len(self.check.text), "characters"),
            part_note(len(self.errors), len(self.check.errors), "errors"),
        )

    def _colours(self) -> list[str]:
        """For each character: red in an error, amber in what that clashes with."""
        colours = [boxes.INK] * len(self.text)
        spans = [(error.conflict, boxes.AMBER) for error in self.errors if error.conflict]
        spans += [((error.start, error.end), boxes.RED) for error in self.errors]
        for (start, end), colour in spans:
            colours[start:end] = [colour] * len(colours[start:end])
        return colours

    def _draw(self) -> Box:
        colours, words = self._colours(), []
        for word in re.finditer(r"\S{1,40} ?", self.text):
            runs = groupby(range(*word.span()), colours.__getitem__)
            pieces = [self._run(list(positions), colour) for colour, positions in runs]
            words.append(boxes.row(pieces))
        below = [self._finding(number, error) for number, error in enumerate(self.errors, 1)]
        verdict = _VERDICTS.get(self.check.verdict)
        below += [boxes.text(*verdict)] if verdict else []
        return boxes.column([boxes.flow(words, _WIDTH, 0, 6), *below], 10)

    def _run(self, positions: list[int], colour: str) -> Box:
        start, end = positions[0], positions[-1] + 1
        box = boxes.text(self.text[start:end], colour, size=_SIZE)
        if colour != boxes.INK:
            under = boxes.line((0, box.height), (box.width, box.height))
            box = boxes.framed(box, boxes.WASH[colour], radius=0)
            box = box._replace(svg=box.svg + boxes.stroke(under, colour, 1.5, colour != boxes.RED))
        ending = [str(n) for n, error in enumerate(self.errors, 1) if start < error.end <= end]
        if not ending or len(self.errors) == 1:
            return box
        return boxes.row(
            [box, boxes.text(",".join(ending), boxes.RED, size=10)._replace(axis=10)], 1
        )

    def _finding(self, number: int, error: Finding) -> Box:
        kind = boxes.text(f"{number}. " * (len(self.errors) > 1) + error.kind, boxes.RED, "bold")
        lines = [boxes.paragraph(error.message, letters=90)]
        written = boxes.shortened(self.check.text[error.start : error.end].strip(), 50)
        for replacement in error.replacements[:3]:
            change = boxes.shortened(replacement.strip(), 50) or "(nothing)"
            lines.append(
                boxes.row([boxes.text(f"{written} →"), boxes.text(change, boxes.GREEN, "bold")], 5)
            )
        lines.append(boxes.paragraph(error.rule, boxes.MUTED, boxes.SMALL))
        return boxes.row([kind, boxes.column(lines, 2)], 10)

    def _lines(self) -> list[str]:
        from unigram.display.terminal.results import check_lines

        shown = Check(
            self.text, self.check.verdict, [e for e in self.errors if e.end <= MAX_LETTERS]
        )
        return [line.plain for line in check_lines(shown, 100)]

    def _latex(self) -> str:
        forms = {boxes.INK: "%s", boxes.RED: r"\textcolor{red}{%s}", boxes.AMBER: r"\underline{%s}"}
        runs = groupby(zip(self.text, self._colours(), strict=True), lambda pair: pair[1])
        sentence = "".join(forms[c] % latex("".join(x for x, _ in run)) for c, run in runs)
        findings = [f"\\textbf{{{latex(e.kind)}}}: {latex(e.message)}" for e in self.errors]
        return "\n\n".join([sentence, *(findings or [self.check.verdict])])
