"""The report on a test run, for the terminal and for a notebook."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from html import escape

from rich.cells import cell_len
from rich.text import Text

from unigram.display.quoting import printable
from unigram.workbench.runs import Change, Figures, Result, Run

_SHOWN_UNUSED = 5
_HEADINGS = ["phenomenon", "coverage", "overgeneration", "ambiguity", "failed"]
_STYLES = {"broken": "red", "fixed": "green"}


def _readings(count: int) -> str:
    return f"{count:,} reading{'s' * (count != 1)}" if count else "no parse"


def _outcome(result: Result) -> str:
    special = {"limit": "stopped at a limit", "flagged": "not accepted by the checker"}
    return special.get(result.status) or _readings(result.readings)


def _sentence(result: Result) -> str:
    return ("" if result.item.is_good else "* ") + printable(result.item.sentence)


def _complaint(result: Result) -> str:
    expected = result.item.readings
    if result.passed:
        return f"rejected only for the {result.note}"
    outcome = _outcome(result)
    if expected is not None and result.status != "limit":
        outcome = f"{_readings(result.readings)}, expected {expected:,}"
    return f"{outcome}: {result.note}" if result.note else outcome


def _remarkable(run: Run) -> Iterator[tuple[str, Result]]:
    """The failures, and the bad sentences that pass for what may be the wrong reason."""
    for result in run.results:
        if not result.passed:
            yield "FAIL", result
        elif result.status == "unknown-word":
            yield "note", result


def _share(part: int, whole: int) -> str:
    return f"{part}/{whole} {part / whole:4.0%}" if whole else "-"


def _row(name: str, figures: Figures) -> list[str]:
    good, covered, bad, overgenerated, readings, failed = figures
    mean = f"{Decimal(readings) / covered:,.2f}" if covered else "-"
    return [name, _share(covered, good), _share(overgenerated, bad), mean, str(failed)]


def _table(run: Run) -> list[list[str]]:
    phenomena = run.phenomena if len(run.phenomena) > 1 else {}
    rows = [_row(name or "(none)", figures) for name, figures in phenomena.items()]
    return [_HEADINGS, *rows, _row("all", run.total)]


def _unused(run: Run, in_full: bool) -> Iterator[str]:
    rules, words = run.unused_rules, run.unused_words
    if rules:
        yield f"{len(rules):,} rule{'s' * (len(rules) > 1)} never used:"
        yield from (f"  {rule}" for rule in _some(rules, None if in_full else _SHOWN_UNUSED))
    if words:
        listed = " ".join(_some(words, None if in_full else 2 * _SHOWN_UNUSED))
        yield f"{len(words):,} word{'s' * (len(words) > 1)} never used: {listed}"


def _some(names: Sequence[str], most: int | None) -> Sequence[str]:
    if most is None or len(names) <= most + 1:
        return names
    return [*names[:most], f"and {len(names) - most:,} more"]


def _summary(run: Run) -> str:
    return f"{len(run.results) - run.total.failed:,} of {len(run.results):,} passed"


def run_lines(run: Run, all_unused: bool = False) -> Iterator[Text]:
    for mark, result in _remarkable(run):
        style = "red" if mark == "FAIL" else "dim"
        yield Text.assemble((mark, style), "  ", (_sentence(result), "bold"))
        yield Text.assemble("      ", _complaint(result), (f" ({result.item.place})", "dim"))
    table = _table(run)
    widths = [max(map(cell_len, column)) for column in zip(*table, strict=True)]
    for name, *cells in table:
        padded = (cell.rjust(width) for cell, width in zip(cells, widths[1:], strict=True))
        line = "  ".join([name + " " * (widths[0] - cell_len(name)), *padded])
        yield Text(line, "dim" if cells == _HEADINGS[1:] else "")
    yield from map(Text, _unused(run, all_unused))
    yield Text(_summary(run), "red" if run.failures else "green")


def change_lines(changes: Sequence[Change]) -> Iterator[Text]:
    yield Text(f"{len(changes) or 'no'} change{'s' * (len(changes) != 1)} since the earlier run")
    for kind, before, after in changes:
        results = [each for each in (before, after) if each]
        label = (f"  {kind:8}  ", _STYLES.get(kind, "dim"))
        outcomes = " -> ".join(dict.fromkeys(map(_outcome, results)))
        yield Text.assemble(label, _sentence(results[0]), (f"  ({outcomes})", "dim"))
        for word, result in zip(("was", "now"), results if kind == "tree" else (), strict=False):
            yield Text(f"    {word} {result.best_tree}")


def run_html(run: Run) -> str:
    def row(cells: list[str], tag: str) -> str:
        sides = ["left"] + ["right"] * (len(cells) - 1)
        return "".join(
            f'<{tag} style="text-align:{side}">{escape(cell)}</{tag}>'
            for cell, side in zip(cells, sides, strict=True)
        )

    headings, *rows = _table(run)
    body = "".join(f"<tr>{row(cells, 'td')}</tr>" for cells in rows)
    remarks = "".join(
        f"<li><b>{mark}</b> <i>{escape(_sentence(result))}</i>: {escape(_complaint(result))}</li>"
        for mark, result in _remarkable(run)
    )
    unused = escape("\n".join(_unused(run, False)))
    return (
        f"<div><p><b>{_summary(run)}</b></p>{remarks and f'<ul>{remarks}</ul>'}"
        f"<table><thead><tr>{row(headings, 'th')}</tr></thead><tbody>{body}</tbody></table>"
        f"{unused and f'<pre>{unused}</pre>'}</div>"
    )
