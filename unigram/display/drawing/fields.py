"""Topological fields: as bars under the words of a tree, and as the table of the textbooks."""

import re
from collections.abc import Iterator, Sequence

from unigram.display.drawing import boxes
from unigram.display.drawing.boxes import Box
from unigram.display.drawing.picture import MAX_ROWS, Caption, Cell, Picture, Table
from unigram.display.fields import Field, rows_of, topological_fields
from unigram.display.phrases import part_note
from unigram.parsing import Tree

_SIZE, _MARGIN = 11, 2


def _label(name: str, room: float) -> Box:
    """On one line if there is room, and else with a line for each word."""
    name = boxes.shortened(name, 30)
    lines = [name] if boxes.text_width(name, _SIZE) <= room else name.split()
    return boxes.column([boxes.text(line, size=_SIZE) for line in lines], -2, centred=True)


def widened(fields: list[Field], widths: list[float], gap: float) -> list[float]:
    """The words' widths, with more room for those whose field has a longer name than they are."""
    widths = list(widths)
    for row in reversed(list(rows_of(fields))):
        for field in row:
            own = widths[field.start : field.end]
            missing = _label(field.name, 0).width + _MARGIN - sum(own) - gap * (len(own) - 1)
            widths[field.start : field.end] = [each + max(0, missing) / len(own) for each in own]
    return widths


def field_bars(fields: list[Field], extents: Sequence[tuple[float, float]]) -> Box:
    """A row of bars for each depth, the innermost nearest to the words, whose ends are `extents`.

    The colours alternate with the fields' ranks, so that the two brackets have one of their own.
    """
    rows = []
    for row in reversed(list(rows_of(fields))):
        ends = [(extents[each.start][0], extents[each.end - 1][1]) for each in row]
        labels = [_label(f.name, b - a - _MARGIN) for f, (a, b) in zip(row, ends, strict=True)]
        height, bars = max(label.height for label in labels) + 4, ""
        for field, label, (left, right) in zip(row, labels, ends, strict=True):
            width = right - left + 2 * _MARGIN
            bar = boxes.padded(label, (width - label.width) / 2, (height - label.height) / 2)
            colour = boxes.AMBER if field.rank % 2 else boxes.BLUE
            bars += boxes.framed(bar, boxes.WASH[colour], radius=3).at(left - _MARGIN, 0)
        rows.append(Box(ends[-1][1], height, 0, bars))
    return boxes.column(rows, 3)


def field_table(tree: Tree) -> Picture:
    """A row for each clause. One that stands in a field of another follows that other."""
    words = tree.leaves()
    clauses = list(_clauses(topological_fields(tree)))
    if not clauses:
        return Caption("no word of this tree stands in a field")
    names = list(dict.fromkeys(tree.grammar.field_names.values()))
    rows: list[list[Cell | str]] = [[*names]]
    for clause in clauses[:MAX_ROWS]:
        filled = {field.name: _phrase(words[field.start : field.end]) for field in clause}
        rows.append([filled.get(name, "") for name in names])
    note = part_note(len(rows) - 1, len(clauses), "clauses")
    return Table(rows, "table of fields", has_grid=True)._noting(note)


def _phrase(words: list[str]) -> str:
    return re.sub(r" (?=[,.;:!?)])|(?<=\() ", "", " ".join(words)).strip(", ")


def _clauses(fields: list[Field]) -> Iterator[list[Field]]:
    """A new clause begins where the fields start over."""
    starts = [n for n, each in enumerate(fields) if not n or each.rank <= fields[n - 1].rank]
    for start, end in zip(starts, [*starts[1:], None], strict=False):
        yield fields[start:end]
        for field in fields[start:end]:
            yield from _clauses(field.inner)
