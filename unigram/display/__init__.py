"""Turns results into what people and programs read.

`records` makes the JSON, `terminal` the styled text, and `drawing` the SVG, HTML, LaTeX and DOT.
The two subpackages load only when they are used. Start with `drawing/defaults.py`, which says how
each kind of object is drawn.
"""

from typing import Any

from unigram.display.records import analysis_record, check_record, diagnosis_record, parse_record
from unigram.display.report import comment_lines, report_frame, report_section
from unigram.display.screen import Screen


def exported(thing: object, form: str) -> str:
    """An object's picture as "svg", "text", "latex" or "dot". `Drawable` calls this."""
    from unigram.display.drawing.defaults import default_document

    return default_document(thing, form)


def report_on(run: Any, as_html: bool) -> str:
    """The report that a run of a test suite prints of itself."""
    from unigram.display.terminal.runs import run_html, run_lines

    return run_html(run) if as_html else "\n".join(line.plain for line in run_lines(run))
