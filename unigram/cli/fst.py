"""The commands for finite-state morphology."""

import sys
from collections.abc import Iterator, Sequence
from io import IncrementalNewlineDecoder
from itertools import islice
from typing import Any

import click

from unigram.base.decoding import Decoder
from unigram.base.errors import InputError, LimitError, Place, warn
from unigram.base.files import STANDARD_INPUT, blocks, opened
from unigram.base.limiting import current_limits
from unigram.cli.common import FILE_LIMITS, encoding_option, limit_options, together
from unigram.fst import FST, Paths, Result, TwoLevelRules, load

_SHOWN_OF_INFINITE = 100

_compiling = together(
    click.option(
        "--resolve", is_flag=True, help="Let the more specific of two <= rules win a conflict."
    ),
    encoding_option("The encoding of the files and the input"),
    limit_options(*FILE_LIMITS, "max_seconds"),
)
_looking_up = together(
    click.argument("files", nargs=-1, required=True, metavar="FILE..."),
    click.option("--weights", is_flag=True, help="Add a column with each weight."),
    click.option(
        "-n",
        "most",
        type=click.IntRange(1),
        metavar="N",
        help="Print at most N results for a line (default: all, or 100 of infinitely many).",
    ),
    _compiling,
    limit_options("max_letters"),
)


@click.group()
def fst() -> None:
    """Look words up in transducers, and inspect two-level rules.

    A FILE is .lexc, .twolc, .molex, .regex or .att, a .foma or .xfst script, or the name of a
    bundled example.
    """


@fst.command()
@_looking_up
def down(**options: Any) -> None:
    """Generate: from each line of standard input to its surface forms.

    The FILEs are composed in order. The exit status is 1 if a line has no result, and 2 if one
    passes a limit.
    """
    _look_up(upward=False, **options)


@fst.command()
@_looking_up
def up(**options: Any) -> None:
    """Analyse: from each line of standard input to its lexical forms.

    The FILEs are composed in order. The exit status is 1 if a line has no result, and 2 if one
    passes a limit.
    """
    _look_up(upward=True, **options)


def _look_up(
    upward: bool, files: Sequence[str], weights: bool, most: int | None, **options: Any
) -> None:
    machine, write, status = _machine(files, **options), sys.stdout.write, 0
    look_up = machine.finder(upward)
    for number, line in enumerate(_lines(options["encoding"]), 1):
        if not (word := line.strip()):
            continue
        try:
            # A blank at either end may be a symbol, but is more often an accident.
            found = (word != line and look_up(line)) or look_up(word)
            for result, weight in islice(found, _most_shown(line, found, most)):
                write(f"{line}\t{result}\t{weight:g}\n" if weights else f"{line}\t{result}\n")
            if not found:
                status = status or 1
                write(f"{line}\t+?\n")
        except LimitError as error:
            status = 2
            click.echo(f"{STANDARD_INPUT}:{number}: {error}", err=True)
    sys.exit(status)


def _machine(files: Sequence[str], encoding: str | None, **options: Any) -> FST:
    """The encoding is meant for the input, so the files take it only if they cannot do without."""
    try:
        return load(*files, **options)
    except InputError as error:
        if not encoding or "--encoding" not in error.hint:
            raise
        return load(*files, encoding=encoding, **options)


def _most_shown(line: str, found: list[Result] | Paths, most: int | None) -> int | None:
    if most:
        return min(most, sys.maxsize)
    if isinstance(found, list) or not found.is_infinite():
        return None
    warn(f'"{line}" has infinitely many results; these are the first {_SHOWN_OF_INFINITE} (-n)')
    return _SHOWN_OF_INFINITE


def _lines(encoding: str | None) -> Iterator[str]:
    """The lines of standard input as they come. One that is too long to look up may be cut."""
    line_ends, longest = IncrementalNewlineDecoder(None, True), current_limits().max_letters + 1
    rest = ""
    for block in _blocks(encoding):
        *lines, rest = (rest[:longest] + line_ends.decode(block)).split("\n")
        yield from lines
        # The other end of a pipe may wait for these answers before it asks again.
        sys.stdout.flush()
    yield rest


def _blocks(encoding: str | None) -> Iterator[str]:
    with opened(None) as file:
        if file.isatty():
            click.echo("Type one line at a time; Ctrl-D ends.", err=True)
        yield from blocks(file, Decoder(STANDARD_INPUT, encoding))


def _rules(file: str, **options: Any) -> TwoLevelRules:
    rules = load(file, **options)
    if not isinstance(rules, TwoLevelRules):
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
@limit_options("max_letters")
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
    print(load(*files, **options).minimize().to_att(), end="")
