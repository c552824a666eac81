"""The commands that try a grammar as a whole: test and generate."""

import sys
from typing import Any

import click

from unigram.cli.options import (
    all_derivations_option,
    encoding_option,
    format_option,
    grammar_options,
    limit_options,
    load_grammar,
    print_lines,
    print_record,
)
from unigram.files import STANDARD_INPUT, read_standard_input
from unigram.parsing.parser import Parser
from unigram.workbench import generation
from unigram.workbench.runs import Run
from unigram.workbench.saved_runs import change_record, check_writable, load_run, run_record
from unigram.workbench.suites import Suite, is_grammar, load_suite, read_suite


def _suite(name: str, encoding: str | None) -> Suite:
    if name == "-":
        return read_suite(read_standard_input(encoding), STANDARD_INPUT)
    return load_suite(name, encoding=encoding)


def _run(suites: tuple[str, ...], options: dict[str, Any]) -> Run:
    if any(name.lower().endswith(".json") for name in suites):
        if len(suites) > 1:
            raise click.UsageError("give one saved run, and the earlier one with --compare")
        return load_run(suites[0])
    name = options["grammar"] or next(filter(is_grammar, suites), "german")
    parser = Parser(load_grammar(name, options))
    loaded = [_suite(each, options["encoding"]) for each in suites or [name]]
    return Suite(tuple(item for suite in loaded for item in suite.items)).run(parser)


@click.command()
@click.argument("suites", nargs=-1, metavar="[SUITE]...")
@grammar_options
@all_derivations_option
@click.option("--save", metavar="FILE", help="Write the run to this JSON file.")
@click.option("--compare", metavar="FILE", help="Show what has changed since this saved run.")
@click.option("--unused", is_flag=True, help="List all unused rules and words, not only the first.")
@encoding_option("The suite's encoding")
@format_option("json prints the run as one line.")
@limit_options()
def test(suites: tuple[str, ...], save: str | None, compare: str | None, **options: Any) -> None:
    """Run a grammar over a test suite.

    A SUITE has one sentence a line, with * before a bad one; or it is a table, an [incr tsdb()]
    profile or a saved run. Without one, the examples in the grammar's comments are run. The exit
    status is 1 if a sentence fails.
    """
    if save is not None:
        # "--save suite.txt" with the name forgotten would overwrite the suite.
        if not save.lower().endswith(".json"):
            raise click.BadParameter("the name of a saved run ends in .json", param_hint="--save")
        check_writable(save)
    earlier = None if compare is None else load_run(compare)
    run = _run(suites, options)
    changes = run.changes(earlier) if earlier else []
    if save:
        run.save(save)
    if options["output"] == "json":
        compared = {"changes": list(map(change_record, changes))} if earlier else {}
        print_record(run_record(run) | compared)
    else:
        from unigram.display.runs import change_lines, run_lines

        print_lines(run_lines(run, options["unused"]))
        print_lines(change_lines(changes) if earlier else ())
    sys.exit(1 if run.failures else 0)


_LENGTH = click.IntRange(1, generation.MAX_LENGTH)


@click.command()
@grammar_options
@click.option(
    "-n",
    "count",
    type=click.IntRange(1, 10**18),
    default=20,
    metavar="N",
    help="Stop after N sentences.  [default: 20]",
)
@click.option("--min-length", type=_LENGTH, default=1, metavar="N", help="The fewest words.")
@click.option(
    "--max-length",
    type=_LENGTH,
    metavar="N",
    help=f"The most words; with --seed, the default is {generation.RANDOM_LENGTH}.",
)
@click.option("--seed", type=click.IntRange(min=0), metavar="N", help="Draw sentences at random.")
@click.option("--words", metavar="WORDS", help="Use only these words, with blanks between.")
@click.option(
    "--max-steps",
    type=click.IntRange(min=1),
    default=generation.MAX_STEPS,
    metavar="N",
    show_default=True,
    help="Give up if finding the next sentence takes more.",
)
@encoding_option("The grammar's encoding")
@limit_options()
def generate(grammar: str | None, **options: Any) -> None:
    """Print sentences that a grammar licenses, shortest first.

    A TDL grammar needs --words, as does one with a morphology, such as german. The exit status is
    1 if there is no sentence.
    """
    if options["min_length"] > (options["max_length"] or generation.MAX_LENGTH):
        raise click.UsageError("--min-length is greater than --max-length")
    choices = {key: options.pop(key) for key in ("types", "rules", "lexicon", "encoding")}
    loaded = load_grammar(grammar, choices)
    is_empty = True
    for sentence in generation.generate(loaded, **options):
        print(sentence, flush=True)
        is_empty = False
    if is_empty:
        lengths = generation.lengths(options["min_length"], options["max_length"], options["seed"])
        click.echo(f"there is no sentence of {lengths[0]} to {lengths[-1]} words", err=True)
        sys.exit(1)
