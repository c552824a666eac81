"""Errors for a reader of the text: a page with the reasons in its margin, and comments' wording.

The page is written a sentence at a time, so its style sheet does the numbering and counting.
"""

from collections.abc import Mapping, Sequence
from pathlib import Path

from unigram.base.text import printable
from unigram.checker import Check, Finding
from unigram.documents import Location, Sentence
from unigram.german.text import OPAQUE

_WORDS = {
    "en": {
        "title": "Checked text",
        "errors": "Errors",
        "sentences": "Sentences",
        "unsure": "Unsure (grey: the grammar has no likely analysis, and is sure of no error)",
    },
    "de": {
        "title": "Geprüfter Text",
        "errors": "Fehler",
        "sentences": "Sätze",
        "unsure": "Unsicher (grau: die Grammatik findet keine gute Analyse "
        "und keinen sicheren Fehler)",
    },
}


def report_frame(lang: str) -> tuple[str, str]:
    """What stands before the sentences, and what after. The page is ASCII, and loads nothing."""
    lang = lang if lang in _WORDS else "en"
    words = {key: _safe(text) for key, text in _WORDS[lang].items()}
    style = Path(__file__).with_suffix(".css").read_text("utf-8")
    opening = f"""<!DOCTYPE html>
<html lang="{lang}">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{words["title"]}</title>
<style>{style}</style>
<h1>{words["title"]}</h1>
<main lang="de"><p>
"""
    counts = "".join(
        f'<li class="{key}">{words[key]}: ' for key in ("errors", "sentences", "unsure")
    )
    return opening, f"</main>\n<footer><ul>{counts}</ul></footer>\n</html>\n"


def report_section(
    check: Check, sentence: Sentence, places: Sequence[Location | None], glosses: Mapping[str, str]
) -> str:
    """One sentence of the page. Each error's note follows its mark, and floats to the margin."""
    parts, position = [], 0
    for error, place in sorted(zip(check.errors, places, strict=True), key=lambda e: e[0].start):
        start = max(position, error.start)
        parts += [_marked(check, position, start), '<mark tabindex="0">']
        position = max(start, error.end)
        parts += [
            _prose(check.text[start:position]),
            "</mark>",
            _note(check, error, place, glosses),
        ]
    parts.append(_marked(check, position, len(check.text)))
    notes = f' title="{_safe("; ".join(check.notes))}"' * bool(check.notes)
    heading = f"<h2>{_safe(sentence.file or '')}</h2><p>" * sentence.opens_file
    ending = "<p>" * (sentence.after.count("\n") > 1 or sentence.after.count("\r") > 1)
    ending = ending or "<br>" * any(each in sentence.after for each in "\r\n")
    return (
        f'{heading}<span class="sentence {check.verdict}"{notes}>{"".join(parts)}</span>\n{ending}'
    )


def comment_lines(text: str, error: Finding, glosses: Mapping[str, str]) -> list[str]:
    """An error in the words of a teacher's comment."""
    choices = " / ".join(each.strip() or "∅" for each in error.replacements[:3])
    change = [f"{text[error.start : error.end].strip()} → {choices}"] * bool(choices)
    return [f"{_label(error.kind, glosses)}: {error.message}", *change]


def _label(kind: str, glosses: Mapping[str, str]) -> str:
    return glosses.get(f"label-{kind}", kind)


def _safe(text: str) -> str:
    from html import escape

    return escape(printable(text)).encode("ascii", "xmlcharrefreplace").decode()


def _prose(text: str) -> str:
    return "<var>&hellip;</var>".join(map(_safe, text.split(OPAQUE)))


def _marked(check: Check, start: int, end: int) -> str:
    """A stretch between errors, in which the words that they clash with are underlined."""
    parts = []
    for first, last in sorted(error.conflict for error in check.errors if error.conflict):
        first, last = max(first, start), min(last, end)
        if first < last:
            parts += [_prose(check.text[start:first]), f"<u>{_prose(check.text[first:last])}</u>"]
            start = last
    return "".join([*parts, _prose(check.text[start:end])])


def _note(check: Check, error: Finding, place: Location | None, glosses: Mapping[str, str]) -> str:
    choices = " / ".join(f"<ins>{_prose(e.strip() or '∅')}</ins>" for e in error.replacements[:3])
    written = _prose(check.text[error.start : error.end].strip())
    change = f"<span><del>{written}</del> &rarr; {choices}</span>" * bool(choices)
    where = f"<small>{_safe(str(place))}</small>" * bool(place)
    return (
        f'<span class="note" role="note" title="{_safe(error.rule)}">'
        f"<b>{_safe(_label(error.kind, glosses))}</b> {change}"
        f"<span>{_prose(error.message)}</span> {where}</span>"
    )
