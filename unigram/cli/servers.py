"""The commands that keep running and answer other programs: serve and lsp."""

import re
from collections.abc import Callable
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

import click

from unigram.base.errors import InputError
from unigram.base.limiting import limits
from unigram.checker import unwanted_kinds
from unigram.cli import common
from unigram.parser import Parser

if TYPE_CHECKING:
    from unigram.server import TextChecker

_LIBRARIES = ("starlette", "uvicorn", "pygls")
_SECONDS = click.FloatRange(0, 1e6, min_open=True)


def _number(name: str, kind: Any, default: int, help: str, *short: str) -> Callable[[Any], Any]:
    help = f"{help}  [default: {default:,}]"
    return click.option(*short, name, type=kind, default=default, metavar="N", help=help)


_checker_options = common.together(
    click.option("--lang", default="en", metavar="LANG", help="The messages' language: en or de."),
    click.option("--only", metavar="KINDS", help="Report only these kinds of error."),
    click.option("--skip", metavar="KINDS", help="Report all kinds of error but these."),
    click.option("--lexicon", metavar="FILE", help="Your own German words."),
    _number("--jobs", click.IntRange(1, 1024), 2, "Check N sentences at a time.", "-j"),
    _number("--max-seconds", _SECONDS, 10, "The most processor time for a sentence."),
    common.limit_options("max_tokens", "max_letters", "max_edges"),
)


def _checker(options: dict[str, Any]) -> "TextChecker":
    context = click.get_current_context()
    if not all(map(find_spec, _LIBRARIES)):
        install = f'install the extra "server", or pip install {" ".join(_LIBRARIES)}'
        raise InputError(f"unigram {context.command.name} lacks its libraries: {install}")
    from unigram.server import TextChecker

    context.with_resource(limits(max_seconds=options["max_seconds"]))
    parser = Parser(common.load_grammar(None, options))
    skip = unwanted_kinds(parser.grammar, options["only"], options["skip"])
    return TextChecker(parser, skip, options["jobs"])


def _origins(context: click.Context, option: click.Parameter, given: tuple[str, ...]) -> Any:
    for origin in given:
        if not re.fullmatch(r"\*|[\w+.-]+://[^/*\s]+/?", origin):
            raise click.BadParameter(f'"{origin}" is not * or of the form https://example.org')
    return given


@click.command()
@click.option(
    "--host", default="127.0.0.1", metavar="HOST", help="The address.  [default: 127.0.0.1]"
)
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    default=8081,
    metavar="N",
    help="The port; 0 takes any free one.  [default: 8081]",
)
@click.option(
    "--allow-origin",
    "origins",
    multiple=True,
    metavar="ORIGIN",
    callback=_origins,
    help="Let the pages of this web site use the server; * lets all use the API.",
)
@_checker_options
@_number("--max-characters", click.IntRange(min=1), 100_000, "The longest text or grammar.")
@_number("--max-requests", click.IntRange(min=1), 64, "The most requests under way.")
@_number("--timeout", _SECONDS, 60, "The most seconds for an answer.")
def serve(**options: Any) -> None:
    """Check German for LanguageTool's clients, and on a page with a grammar playground.

    The page is at /, and the API at /v2/check and /v2/languages.
    """
    checker = _checker(options)
    from unigram.server import WebOptions, serve_http

    serve_http(checker, WebOptions(*(options[name] for name in WebOptions._fields)))


@click.command()
@_checker_options
@click.option("--stdio", is_flag=True, hidden=True, help="Some editors add this.")
def lsp(**options: Any) -> None:
    """Be an editor's language server for German documents and for grammars.

    The editor starts this command, and talks to it on standard input and output.
    """
    checker = _checker(options)
    from unigram.server import serve_editor

    serve_editor(checker)
