"""What the commands share: options, where their input comes from, and how results are printed."""

import json
import os
import sys
from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING, Any, TypeVar

import click

from unigram.base.errors import InputError, UnigramError, warn
from unigram.base.limiting import DEEPEST_NESTING, Limits, limits
from unigram.display import Screen
from unigram.documents import FORMATS, Inputs
from unigram.grammar import Grammar
from unigram.loading import load, load_types
from unigram.notations import NOTATIONS, with_start

if TYPE_CHECKING:
    from rich.text import Text

_Command = TypeVar("_Command", bound=Callable[..., Any])


_WHOLE, _POSITIVE = click.IntRange(min=1), click.FloatRange(min=0, min_open=True)
_LIMITS = {
    "max_tokens": (_WHOLE, "The most tokens in a sentence."),
    "max_letters": (_WHOLE, "The most letters in a word."),
    "max_edges": (_WHOLE, "The most edges in a chart."),
    "max_seconds": (_POSITIVE, "Processor time for a sentence or lint; compiling has 10 times it."),
    "max_nesting": (click.IntRange(1, DEEPEST_NESTING), "Levels of nesting that must work."),
    "max_megabytes": (_POSITIVE, "The largest grammar, lexicon, suite or document."),
    "max_states": (_WHOLE, "The most states in an automaton."),
}
_ESCAPED_LINE_ENDS = {code: f"\\u{code:04x}" for code in (0x85, 0x2028, 0x2029)}
FILE_LIMITS = ("max_nesting", "max_megabytes", "max_states")
"""The limits that bear on loading a grammar or a transducer."""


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
                help=_help(name),
            )
            for name in names or _LIMITS
        )
    )


def format_option(
    help: str, formats: Sequence[str] = ("text", "json")
) -> Callable[[_Command], _Command]:
    return click.option("--format", "output", type=click.Choice(formats), default="text", help=help)


def _help(limit: str) -> str:
    text, default = _LIMITS[limit][1], getattr(Limits(), limit)
    return text if default is None else f"{text}  [default: {default:,}]"


def encoding_option(help: str) -> Callable[[_Command], _Command]:
    return click.option("--encoding", metavar="NAME", help=f"{help}, if it is not detected.")


types_option = click.option("--types", metavar="FILE", help="A type hierarchy or signature.")
lexicon_option = click.option(
    "--lexicon", metavar="FILE", help="Your own German words, or a PATR-II grammar's."
)
grammar_options = together(
    click.option(
        "-g",
        "--grammar",
        metavar="GRAMMAR",
        help="A bundled grammar's name, or a path.  [default: german]",
    ),
    types_option,
    click.option(
        "--rules",
        metavar="NAMES",
        help="A categorial grammar's combinators, with commas between: application, "
        "composition, crossed-composition, type-raising, substitution, coordination.",
    ),
    lexicon_option,
)
start_option = click.option(
    "--start",
    metavar="CATEGORY",
    help="Take this category, such as NP, in place of the grammar's start.",
)
all_derivations_option = click.option(
    "--all-derivations",
    is_flag=True,
    default=None,
    help="Also give categorial derivations that only repeat a meaning.",
)


def load_grammar(name: str | None, options: dict[str, Any]) -> Grammar:
    """The grammar, as changed by whichever of the grammar options the command has."""
    keys = ("rules", "all_derivations", "lexicon", "lang")
    choices = {key: options[key] for key in keys if key in options}

    def attempt(encoding: str | None) -> Grammar:
        types = load_types(options["types"], encoding=encoding) if options.get("types") else None
        source = "german" if name is None else name
        grammar = load(source, types=types, encoding=encoding, **choices)
        return with_start(grammar, options.get("start"))

    # --encoding is meant for the input, so the grammar takes it only if it cannot do without.
    try:
        return attempt(None)
    except InputError as error:
        if not options.get("encoding") or "--encoding" not in error.hint:
            raise
        return attempt(options["encoding"])


def json_line(record: dict[str, Any]) -> str:
    """Some readers also end a line at NEL and at Unicode's separators, so these are escaped."""
    return json.dumps(record, ensure_ascii=False).translate(_ESCAPED_LINE_ENDS) + "\n"


def print_record(record: dict[str, Any]) -> None:
    sys.stdout.write(json_line(record))


def print_lines(lines: Iterable["Text"]) -> None:
    sys.stdout.write(Screen.of_standard_output().render(lines))


input_options = together(
    click.option(
        "-i",
        "--input",
        "files",
        multiple=True,
        metavar="FILE...",
        help="Read these texts, documents or CoNLL-U files (- for standard input).",
    ),
    click.option(
        "--input-format",
        type=click.Choice(FORMATS),
        help="The input's format.  [default: by its extension]",
    ),
    encoding_option("The input's encoding"),
)
sentence_options = together(
    click.argument("text", nargs=-1),
    input_options,
    click.option("--lines", is_flag=True, help="Take each non-empty line as one sentence."),
    click.option("--tokenized", is_flag=True, help="Split sentences at blanks only."),
    grammar_options,
    all_derivations_option,
)


class ReadingCommand(click.Command):
    """Lets one -i take several files, as the shell makes them of `-i *.txt`."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        spelt_out: list[str] = []
        for argument in args:
            follows_file = spelt_out[-2:-1] in (["-i"], ["--input"]) and "--" not in spelt_out[:-2]
            is_text = " " in argument and not os.path.exists(argument)
            is_option = argument.startswith("-") and argument != "-"
            if follows_file and not is_option and not is_text:
                spelt_out.append("-i")
            spelt_out.append(argument)
        return super().parse_args(ctx, spelt_out)


def given_inputs(options: dict[str, Any], report: Callable[[UnigramError], None]) -> Inputs:
    """The arguments, then each file; standard input if there are neither."""
    texts, names = options["text"], options["files"]
    for text in texts:
        extension = os.path.splitext(text)[1][1:].lower()
        if extension.isalnum() and os.path.isfile(text):
            is_grammar = extension in (*NOTATIONS, "tdl") and "grammar" in options
            advice = "use it as the grammar, write -g" if is_grammar else "read the file, write -i"
            warn(f'"{text}" is taken as text; to {advice} before it')
    if _lacks_quotes(options):
        texts = [" ".join(texts)]
        warn("the arguments are taken as one text; put quotation marks around it to be sure")
    files = [None if name == "-" else name for name in names or ([] if texts else ["-"])]
    inputs = Inputs(texts, files, options["encoding"], report, options["input_format"])
    if inputs.is_typed():
        click.echo("Type one line at a time; Ctrl-D ends.", err=True)
    return inputs


def _lacks_quotes(options: dict[str, Any]) -> bool:
    """Whether the shell has cut up a German sentence. Each of its words alone would be correct."""
    texts = options["text"]
    if options.get("grammar", "") not in (None, "german") or options["lines"]:
        return False
    words = [text for text in texts if len(text.split()) == 1 and not os.path.isfile(text)]
    return len(words) > 1 and any(word[-1] not in ".!?" for word in words[:-1])
