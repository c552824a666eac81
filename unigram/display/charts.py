"""Charts: the parser's own edges as bars under the words, and the textbook parsers' tables."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import islice
from typing import Any

from unigram.display import boxes
from unigram.display.phrases import STOPPED, part_note
from unigram.display.picture import Caption, Picture, Stack
from unigram.display.spans import MAX_WORDS, Span, Spans
from unigram.display.tables import MAX_COLUMNS, MAX_ROWS, Cell, Table
from unigram.errors import LimitError
from unigram.limiting import current_limits, timed
from unigram.parsing.lattice import Lattice
from unigram.parsing.packing import order_edges
from unigram.parsing.parser import Parser
from unigram.parsing.tables import Tables
from unigram.textbook.base import TextbookParser
from unigram.textbook.cky import CKY, cells_of
from unigram.textbook.earley import Earley
from unigram.workbench.survey import MAX_EDGES, Survey

MAX_BARS = 100
_MAX_LINES = 4


def chart_picture(parser: Parser, sentence: str | Sequence[str], with_features: bool) -> Picture:
    lattice = parser._lattice(sentence)
    if not lattice.arcs:
        return Caption(lattice.limit or "a sentence without words has no chart")
    tables, max_edges = Tables(parser._tables.index), min(current_limits().max_edges, MAX_EDGES)
    with timed():
        survey = Survey(parser.grammar, tables, lattice, max_edges)
    used, limit = set(order_edges(survey.roots)[0]), survey.limit and survey.limit.message
    # A chart that leaves features out may have roots that turn out to be no readings.
    if used and not (forest := parser.parse(sentence)):
        used, limit = set(), forest.notes[0] if forest.status == "limit" else limit
    names: dict[tuple[int, int], dict[str, bool]] = defaultdict(dict)
    for (start, end), cell in survey.over.items():
        for category, edge in cell.items() if start < end <= MAX_WORDS else ():
            if not isinstance((graph := category.graph).root, str):
                name = parser.grammar._label(graph, graph.root, with_features).removesuffix("[]")
                names[start, end][name] = edge in used or names[start, end].get(name, False)
    kept = sorted(names, key=lambda s: (not any(names[s].values()), s[1] - s[0], -s[0]))[:MAX_BARS]
    words = _words(lattice)
    spans = _stacked({span: _bar(names[span], span[1] - span[0], bool(used)) for span in kept})
    return Spans(words[:MAX_WORDS], spans, "chart", has_bars=True)._noting(
        "blue edges are part of a reading" if used else "no edge is a reading" * (not limit),
        f"{STOPPED}, working from the right: {limit}" * bool(limit),
        part_note(MAX_WORDS, len(words), "words"),
        f"{len(kept)} of {len(names):,} spans" * (len(kept) < len(names)),
    )


def _words(lattice: Lattice) -> list[str]:
    """A heading for each position. The words of a contraction have one each."""
    words = [""] * len(lattice.arcs)
    known = [*lattice.words, *(arc.word for arcs in lattice.arcs for arc in arcs)]
    for word in sorted(known, key=lambda word: word.start - word.end):
        words[word.start] = boxes.shortened(word.text)
    # A word that nothing knows has no arc, but one position.
    gaps = sorted({*range(len(words))} - {n for w in known for n in range(w.start, w.end)})
    covered = {word.token for word in known}
    for position, token in zip(
        gaps, (n for n in lattice.unknown if n not in covered), strict=False
    ):
        words[position] = boxes.shortened(lattice.tokens[token].text)
    return words


def _bar(names: dict[str, bool], length: int, has_reading: bool) -> list[Cell]:
    """The names that are part of a reading, then the others. A long bar has several on a line."""
    lines: list[Cell] = []
    room, left_out = (length + 1) // 2, 0
    for is_used in (True, False):
        group = sorted(name for name in names if names[name] == is_used)
        colour = boxes.BLUE if is_used else boxes.MUTED if has_reading else boxes.INK
        for start in range(0, len(group), room):
            together = group[start : start + room]
            if len(lines) < _MAX_LINES:
                lines.append(Cell(", ".join(map(boxes.shortened, together)), colour))
            else:
                left_out += len(together)
    return [*lines, Cell(f"{left_out} more", boxes.MUTED)] if left_out else lines


def _stacked(bars: dict[tuple[int, int], list[Cell]]) -> list[Span]:
    """Each bar in the first free level below all the bars that it contains."""
    spans: list[Span] = []
    for start, end in sorted(bars, key=lambda span: (span[1] - span[0], span)):
        level = max((s.level + 1 for s in spans if start <= s.start and s.end <= end), default=0)
        taken = {s.level for s in spans if s.start < end and start < s.end}
        while level in taken:
            level += 1
        spans.append(Span(start, end, level, bars[start, end]))
    return spans


def run_picture(run: TextbookParser[Any]) -> Picture:
    """CKY's table, or the first steps of another textbook parser."""
    steps: list[Any] = []
    try:
        for step in islice(run.steps(), None if isinstance(run, CKY) else MAX_ROWS + 1):
            steps.append(step)
        is_whole = isinstance(run, CKY) or len(steps) <= MAX_ROWS
    except LimitError:
        is_whole = False
    if isinstance(run, CKY):
        table = _cky_table(run, steps)
    else:
        steps = steps[:MAX_ROWS]
        table = _earley_table(run, steps) if isinstance(run, Earley) else _stack_table(run, steps)
    if not is_whole:
        return table._noting(f"the first {len(steps):,} steps; steps() gives the others")
    verdict = run._verdict(steps)
    return Stack([table, Caption(verdict, boxes.GREEN if verdict == "accepted" else boxes.RED)])


def _cky_table(run: CKY, steps: list[Any]) -> Picture:
    names, words = cells_of(steps), run.tokens[:MAX_COLUMNS]
    rows: list[list[Cell | str]] = [["", *(f"{word} {end}" for end, word in enumerate(words, 1))]]
    for start in range(len(words)):
        found = (", ".join(names.get((start, end + 1), ())) for end in range(len(words)))
        rows.append([str(start), *(Cell(text, boxes.BLUE, bool(text)) for text in found)])
    note = part_note(len(words), len(run.tokens), "words")
    return Table(rows, "chart", has_grid=True)._noting(note)


def _earley_table(run: Earley, steps: list[Any]) -> Picture:
    rows: list[list[Cell | str]] = [["step", "item", "action"]]
    for step in steps:
        colour = boxes.BLUE if step.item.expected is None else boxes.INK
        item = Cell(
            repr(step.item), *((boxes.GREEN, True) if run._accepts(step) else (colour, False))
        )
        sources = " with ".join(map(str, step.sources))
        rows.append([str(step.number), item, f"{step.action} {sources}"])
    return Table(rows, "chart")


def _stack_table(run: TextbookParser[Any], steps: list[Any]) -> Picture:
    rows: list[list[Cell | str]] = [["step", "action", "stack", "input", ""]]
    for step in steps:
        has_returned = step.parent not in (None, step.number - 1)
        action = f"back to {step.parent}: " * has_returned + f"{step.action} {step.rule or ''}"
        outcome = Cell(step.outcome or "", boxes.GREEN if step.outcome == "accept" else boxes.RED)
        stack, rest = " ".join(map(repr, step.stack)), " ".join(run.tokens[step.position :])
        rows.append([str(step.number), action, stack, boxes.shortened(rest, 50), outcome])
    return Table(rows, "trace")
