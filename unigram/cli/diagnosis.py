"""The commands that find what is wrong with a grammar: why and lint."""

import sys
from dataclasses import asdict
from typing import Any

import click

from unigram.cli.options import (
    FILE_LIMITS,
    encoding_option,
    format_option,
    limit_options,
    load_grammar,
    print_record,
    types_option,
)
from unigram.cli.reading import ReadingCommand, given_inputs, sentence_options
from unigram.display.diagnoses import diagnosis_record
from unigram.errors import UnigramError
from unigram.loading import load, load_types
from unigram.parsing.parser import Parser
from unigram.workbench import diagnosis, linting


@click.command(cls=ReadingCommand)
@sentence_options
@format_option("json prints one line for each sentence.")
@click.option(
    "--category", metavar="CATEGORY", help="Ask why the sentence or span is not this category."
)
@click.option("--span", metavar="WORDS", help="Some words of the sentence, for --category.")
@limit_options()
def why(category: str | None, span: str | None, **options: Any) -> None:
    """Say why a sentence has no parse, or how its readings differ.

    The sentences are in TEXT, in files, or on standard input. The exit status is 1 if one of
    them has no parse.
    """
    parser = Parser(load_grammar(options["grammar"], options))
    faults: list[UnigramError] = []
    inputs, all_parsed = given_inputs(options, faults.append), True
    sentences = inputs.sentences(parser.grammar, options["lines"], options["tokenized"])
    for number, sentence in enumerate(sentences):
        answer = diagnosis.why(parser, sentence.for_parser(), span=span, category=category)
        all_parsed &= bool(answer)
        if options["output"] == "json":
            print_record(diagnosis_record(answer))
        else:
            click.echo("\n" * bool(number) + str(answer))
    for fault in faults:
        click.echo(fault, err=True)
    sys.exit(2 if faults else 0 if all_parsed else 1)


@click.command()
@click.argument("names", metavar="GRAMMAR...", nargs=-1)
@click.option("-g", "--grammar", "more", multiple=True, hidden=True)
@types_option
@encoding_option("The grammar's encoding")
@format_option("json prints one line for each problem.")
@limit_options(*FILE_LIMITS)
def lint(
    names: tuple[str, ...],
    more: tuple[str, ...],
    types: str | None,
    encoding: str | None,
    output: str,
) -> None:
    """Find the likely faults in a grammar, each with its file and line.

    GRAMMAR is a path or a bundled grammar's name. The exit status is 1 if a fault is found.
    """
    if not names + more:
        raise click.UsageError("name a grammar: unigram lint my.fcfg")
    hierarchy = load_types(types) if types else None
    is_clean = True
    for name in names + more:
        problems = linting.lint(load(name, types=hierarchy, encoding=encoding))
        is_clean &= not problems
        if output == "text":
            click.echo(problems or f"{name}: {problems}")
        else:
            for problem in problems:
                print_record(asdict(problem))
    sys.exit(0 if is_clean else 1)
