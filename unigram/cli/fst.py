"""The commands for finite-state morphology."""

import sys
from collections.abc import Callable, Iterator
from io import StringIO
from itertools import islice
from typing import TYPE_CHECKING, Any

import click

from unigram import fst as toolkit
from unigram.errors import InputError, Place, warn
from unigram.files import read_standard_input

if TYPE_CHECKING:
    from unigram.fst import TwoLevelRules

_Command = Callable[..., None]
_SHOWN_OF_INFINITE = 100


def _compiling(command: _Command) -> _Command:
    """The options that `load` takes."""
    options = [
        click.option("--encoding", metavar="NAME", help="Of files and input, if not detected."),
        click.option(
            "--max-states", type=click.IntRange(1), metavar="N", help="Change the state limit."
        ),
        click.option(
            "--resolve", is_flag=True, help="Let the more specific of two <= rules win a conflict."
        ),
    ]
    for option in reversed(options):
        command = option(command)
    return command


def _looking_up(command: _Command) -> _Command:
    files = click.argument("files", nargs=-1, required=True, metavar="FILE...")
    weights = click.option("--weights", is_flag=True, help="Add a column with each weight.")
    limit = click.option(
        "-n",
        "limit",
        type=click.IntRange(1, sys.maxsize - 1),
        metavar="N",
        help="Print at most N results for a line (default: all, or 100 of infinitely many).",
    )
    return files(weights(limit(_compiling(command))))


@click.group()
def fst() -> None:
    """Look words up in transducers, and inspect two-level rules.

    A FILE is .lexc, .twolc, .molex, .regex or .att, or the name of a bundled example.
    """


@fst.command()
@_looking_up
def down(**options: Any) -> None:
    """Generate: from each line of standard input to its surface forms.

    The FILEs are composed in order. The exit status is 1 if a line has no result.
    """
    _look_up(upward=False, **options)


@fst.command()
@_looking_up
def up(**options: Any) -> None:
    """Analyse: from each line of standard input to its lexical forms.

    The FILEs are composed in order. The exit status is 1 if a line has no result.
    """
    _look_up(upward=True, **options)


def _look_up(
    upward: bool, files: tuple[str, ...], weights: bool, limit: int | None, **options: Any
) -> None:
    machine = toolkit.load(*files, **options)
    lookup, write, all_found = machine._up if upward else machine._down, sys.stdout.write, True
    for line in _lines(options["encoding"]):
        # A blank at either end may be a symbol, but is more often an accident.
        found, most = lookup(line) or (line != line.strip() and lookup(line.strip())), limit
        if not found and not line.strip():
            continue
        if not found:
            all_found = False
            write(f"{line}\t+?\n")
            continue
        if most is None and not isinstance(found, list) and found.is_infinite():
            most = _SHOWN_OF_INFINITE
            warn(f'"{line}" has infinitely many results; these are the first {most} (-n)')
        for result, weight in islice(found, most):
            write(f"{line}\t{result}\t{weight:g}\n" if weights else f"{line}\t{result}\n")
    sys.exit(0 if all_found else 1)


def _lines(encoding: str | None) -> Iterator[str]:
    for text in [read_standard_input(encoding)]:
        yield from (line.removesuffix("\n") for line in StringIO(text, newline=None))


def _rules(file: str, **options: Any) -> "TwoLevelRules":
    rules = toolkit.load(file, **options)
    if not isinstance(rules, toolkit.TwoLevelRules):
        hint = "name one .twolc file, such as english.twolc"
        raise InputError("this is not a file of two-level rules", Place(file), hint)
    return rules


@fst.command()
@click.argument("file")
@click.argument("rule", required=False)
@_compiling
def table(file: str, rule: str | None, **options: Any) -> None:
    """Print the state table of a two-level RULE, or of all in FILE."""
    print(_rules(file, **options).table(rule))


@fst.command()
@click.argument("file")
@click.argument("lexical")
@click.argument("surface")
@_compiling
def why(file: str, lexical: str, surface: str, **options: Any) -> None:
    """Say which two-level rules block a pair of strings. The exit status is 1 if any does."""
    blocks = _rules(file, **options).why(lexical, surface)
    print("\n".join(map(str, blocks)) or "the rules allow this pair")
    sys.exit(1 if blocks else 0)


@fst.command()
@click.argument("file")
@_compiling
def conflicts(file: str, **options: Any) -> None:
    """List conflicting two-level rules. The exit status is 1 if a conflict is not resolved."""
    found = _rules(file, **options).conflicts()
    print("\n".join(map(str, found)) or "no conflicts")
    sys.exit(0 if all(conflict.resolved for conflict in found) else 1)


@fst.command()
@click.argument("files", nargs=-1, required=True, metavar="FILE...")
@_compiling
def att(files: tuple[str, ...], **options: Any) -> None:
    """Print the FILEs, composed in order and minimised, as AT&T text."""
    print(toolkit.load(*files, **options).minimize().to_att(), end="")
