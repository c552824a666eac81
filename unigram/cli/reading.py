"""Where a command's sentences and words come from: its arguments, files or standard input."""

import os
from collections.abc import Callable
from typing import Any

import click

from unigram.cli.options import all_derivations_option, encoding_option, grammar_options, together
from unigram.corpus.inputs import Inputs
from unigram.errors import UnigramError, warn

input_options = together(
    click.option(
        "-i",
        "--input",
        "files",
        multiple=True,
        metavar="FILE...",
        help="Read these text or CoNLL-U files (- for standard input).",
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
            if follows_file and not argument.startswith("-") and not is_text:
                spelt_out.append("-i")
            spelt_out.append(argument)
        return super().parse_args(ctx, spelt_out)


def given_inputs(options: dict[str, Any], report: Callable[[UnigramError], None]) -> Inputs:
    """The arguments, then each file; standard input if there are neither."""
    texts, names = options["text"], options["files"]
    for text in texts:
        if os.path.splitext(text)[1][1:].isalnum() and os.path.isfile(text):
            warn(f'"{text}" is taken as text; to read the file, write -i before it')
    files = [None if name == "-" else name for name in names or ([] if texts else ["-"])]
    inputs = Inputs(texts, files, options["encoding"], report)
    if inputs.is_typed():
        click.echo("Type one line at a time; Ctrl-D ends.", err=True)
    return inputs
