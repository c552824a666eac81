"""What the commands share: options, where input comes from, and how results are printed."""

import json
import shutil
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from typing import TYPE_CHECKING, Any, TypeVar

import click

from unigram.files import read_standard_input, read_text
from unigram.grammar.model import Grammar
from unigram.limiting import DEEPEST_NESTING, Limits, limits
from unigram.loading import load, load_types

if TYPE_CHECKING:
    from rich.console import Console, RenderableType

_Command = TypeVar("_Command", bound=Callable[..., Any])


_WHOLE, _POSITIVE = click.IntRange(min=1), click.FloatRange(min=0, min_open=True)
_LIMITS = {
    "max_tokens": (_WHOLE, "The most tokens in a sentence."),
    "max_letters": (_WHOLE, "The most letters in a word."),
    "max_edges": (_WHOLE, "The most edges in a chart."),
    "max_seconds": (_POSITIVE, "The most processor time for a sentence."),
    "max_nesting": (click.IntRange(1, DEEPEST_NESTING), "Levels of nesting that must work."),
    "max_megabytes": (_POSITIVE, "The largest grammar, lexicon or suite."),
}
FILE_LIMITS = ("max_nesting", "max_megabytes")


def together(*options: Callable[[_Command], _Command]) -> Callable[[_Command], _Command]:
    """Several decorators as one. The help lists their options in this order."""

    def decorate(command: _Command) -> _Command:
        for option in reversed(options):
            command = option(command)
        return command

    return decorate


def limit_options(*names: str) -> Callable[[_Command], _Command]:
    """The options for these limits, or for all. They hold until the command ends."""

    def apply(context: click.Context, option: click.Parameter, value: Any) -> None:
        context.with_resource(limits(**{str(option.name): value}))

    return together(
        *(
            click.option(
                f"--{name.replace('_', '-')}",
                type=_LIMITS[name][0],
                metavar="N",
                expose_value=False,
                callback=apply,
                help=f"{_LIMITS[name][1]}  [default: {getattr(Limits(), name):,}]",
            )
            for name in names or _LIMITS
        )
    )


def format_option(
    help: str, formats: Sequence[str] = ("text", "json")
) -> Callable[[_Command], _Command]:
    return click.option("--format", "output", type=click.Choice(formats), default="text", help=help)


def load_grammar(name: str, options: dict[str, Any]) -> Grammar:
    """The grammar, as changed by whichever of the grammar options the command has."""
    types = load_types(options["types"]) if options["types"] else None
    choices = {
        key: options[key]
        for key in ("rules", "all_derivations", "lexicon", "lang")
        if key in options
    }
    return load(name, types=types, **choices)


def input_and_format(command: _Command, formats: Sequence[str] = ("text", "json")) -> _Command:
    options = [
        click.option(
            "-i",
            "--input",
            "files",
            multiple=True,
            metavar="FILE",
            help="Read this file (- for standard input).",
        ),
        click.option(
            "--encoding", metavar="NAME", help="The input's encoding, if it is not detected."
        ),
        format_option("json prints one line for each result.", formats),
    ]
    for option in reversed(options):
        command = option(command)
    return command


def texts(arguments: Sequence[str], files: Sequence[str], encoding: str | None) -> Iterator[str]:
    """The arguments, then each file; standard input if there are neither."""
    yield from arguments
    if not arguments and not files and sys.stdin.isatty():
        click.echo("Type one line at a time; Ctrl-D ends.", err=True)
        yield from sys.stdin
        return
    for name in files or ([] if arguments else ["-"]):
        if name == "-":
            yield read_standard_input(encoding)
        else:
            yield read_text(name, encoding)


def print_record(record: dict[str, Any]) -> None:
    print(json.dumps(record, ensure_ascii=False))


@cache
def _console() -> "Console":
    from rich.console import Console

    return Console(highlight=False, markup=False, emoji=False, soft_wrap=True)


def print_lines(lines: Iterable["RenderableType"]) -> None:
    for line in lines:
        _console().print(line)


def line_width() -> int:
    return shutil.get_terminal_size().columns if sys.stdout.isatty() else sys.maxsize
