"""The commands for the writer of a grammar: why, lint, test and generate."""

import sys
from collections.abc import Iterable
from dataclasses import asdict
from itertools import islice, takewhile
from typing import Any

import click

from unigram import generation
from unigram.base.errors import UnigramError
from unigram.base.files import STANDARD_INPUT, read_standard_input
from unigram.cli import common
from unigram.display import diagnosis_record
from unigram.grammar import Grammar
from unigram.loading import load, load_types
from unigram.parser import Parser
from unigram.workbench import diagnosis, linting, suites


@click.command(cls=common.ReadingCommand)
@common.sentence_options
@common.start_option
@common.format_option("json prints one line for each sentence.")
@click.option(
    "--category", metavar="CATEGORY", help="Ask why the sentence or span is not this category."
)
@click.option("--span", metavar="WORDS", help="Some words of the sentence, for --category.")
@common.limit_options()
def why(category: str | None, span: str | None, **options: Any) -> None:
    """Say why a sentence has no parse, or how its readings differ.

    The sentences are in TEXT, in files, or on standard input. The exit status is 1 if one of
    them has no parse.
    """
    parser = Parser(common.load_grammar(options["grammar"], options))
    faults: list[UnigramError] = []
    inputs, all_parsed = common.given_inputs(options, faults.append), True
    sentences = inputs.sentences(parser.grammar, options["lines"], options["tokenized"])
    for number, sentence in enumerate(sentences):
        answer = diagnosis.why(parser, sentence.for_parser(), span=span, category=category)
        all_parsed &= bool(answer)
        if options["output"] == "json":
            common.print_record(diagnosis_record(answer))
        else:
            click.echo("\n" * bool(number) + str(answer))
    for fault in faults:
        click.echo(fault, err=True)
    sys.exit(2 if faults else 0 if all_parsed else 1)


@click.command()
@click.argument("names", metavar="GRAMMAR...", nargs=-1)
@click.option("-g", "--grammar", "more", multiple=True, hidden=True)
@common.types_option
@common.encoding_option("The grammar's encoding")
@common.format_option("json prints one line for each problem.")
@common.limit_options(*common.FILE_LIMITS, "max_seconds")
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
                common.print_record(asdict(problem))
    sys.exit(0 if is_clean else 1)


def _suite(name: str, encoding: str | None) -> suites.Suite:
    if name == "-":
        return suites.read_suite(read_standard_input(encoding), STANDARD_INPUT)
    return suites.load_suite(name, encoding=encoding)


def _run(names: tuple[str, ...], options: dict[str, Any]) -> suites.Run:
    if any(name.lower().endswith(".json") for name in names):
        if len(names) > 1:
            raise click.UsageError("give one saved run, and the earlier one with --compare")
        return suites.load_run(names[0])
    name = options["grammar"] or next(filter(suites.is_grammar, names), "german")
    parser = Parser(common.load_grammar(name, options))
    loaded = [_suite(each, options["encoding"]) for each in names or [name]]
    return suites.Suite(tuple(item for suite in loaded for item in suite.items)).run(parser)


@click.command()
@click.argument("names", nargs=-1, metavar="[SUITE]...")
@common.grammar_options
@common.start_option
@common.all_derivations_option
@click.option("--save", metavar="FILE", help="Write the run to this JSON file.")
@click.option("--compare", metavar="FILE", help="Show what has changed since this saved run.")
@click.option("--unused", is_flag=True, help="List all unused rules and words, not only the first.")
@common.encoding_option("The suite's encoding")
@common.format_option("json prints the run as one line.")
@common.limit_options()
def test(names: tuple[str, ...], save: str | None, compare: str | None, **options: Any) -> None:
    """Run a grammar over a test suite.

    A SUITE has one sentence a line, with * before a bad one; or it is a table, an [incr tsdb()]
    profile or a saved run. Without one, the examples in the grammar's comments are run. The exit
    status is 1 if a sentence fails.
    """
    if save is not None:
        # "--save suite.txt" with the name forgotten would overwrite the suite.
        if not save.lower().endswith(".json"):
            raise click.BadParameter("the name of a saved run ends in .json", param_hint="--save")
        suites.check_writable(save)
    earlier = None if compare is None else suites.load_run(compare)
    run = _run(names, options)
    changes = run.changes(earlier) if earlier else []
    if save:
        run.save(save)
    if options["output"] == "json":
        compared = {"changes": list(map(suites.change_record, changes))} if earlier else {}
        common.print_record(suites.run_record(run) | compared)
    else:
        from unigram.display.terminal import change_lines, run_lines

        common.print_lines(run_lines(run, options["unused"]))
        common.print_lines(change_lines(changes) if earlier else ())
    sys.exit(1 if run.failures else 0)


_LENGTH = click.IntRange(1, generation.MAX_LENGTH)
_MOST_SENTENCES = 1_000_000
_MOST_OF_ENDLESS, _EXTRA_WORDS = 1_000, 4
"""Of endlessly many sentences with a meaning, so many are printed, with so many words to spare."""


@click.command()
@common.grammar_options
@common.start_option
@click.option(
    "--from",
    "meaning",
    metavar="MEANING",
    help="Print the sentences with this meaning: an MRS for a TDL grammar, otherwise a formula "
    "(- for standard input).",
)
@click.option(
    "--paraphrase",
    "text",
    metavar="TEXT",
    help="Parse this sentence, and print those that mean the same (- for standard input).",
)
@click.option("--into", metavar="GRAMMAR", help="With --paraphrase, translate into this grammar.")
@click.option(
    "-n",
    "count",
    type=click.IntRange(1, 10**18),
    metavar="N",
    help="Stop after N sentences.  [default: 20; from a meaning, all]",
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
@common.encoding_option("The grammar's encoding")
@common.limit_options()
def generate(
    grammar: str | None,
    meaning: str | None,
    text: str | None,
    into: str | None,
    count: int | None,
    **options: Any,
) -> None:
    """Print sentences that a grammar licenses, or those with a meaning, shortest first.

    Without --from or --paraphrase, a TDL grammar needs --words, as does one with a morphology,
    such as german. The exit status is 1 if there is no sentence.
    """
    if options["min_length"] > (options["max_length"] or generation.MAX_LENGTH):
        raise click.UsageError("--min-length is greater than --max-length")
    if into is not None and text is None:
        raise click.UsageError("--into needs --paraphrase, with the sentence to translate")
    if meaning is not None and text is not None:
        raise click.UsageError("give either --from or --paraphrase")
    choices = {key: options.pop(key) for key in ("types", "rules", "lexicon", "encoding", "start")}
    if meaning is None and text is None:
        _print_language(common.load_grammar(grammar, choices), count or generation.SHOWN, options)
        return
    for name in ("seed", "words"):
        if options.pop(name) is not None:
            raise click.UsageError(f"--{name} cannot be used with --from or --paraphrase")
    loaded, given = common.load_grammar(grammar, choices), meaning or text or ""
    given = read_standard_input(choices["encoding"]) if given == "-" else given
    if text is None:
        found = generation.realize(loaded, given, **options)
    else:
        shared = {key: choices[key] for key in ("encoding", "start")}
        target = None if into is None else common.load_grammar(into, shared)
        found = generation.paraphrase(loaded, given.strip(), into=target, **options)
    _print_realizations(found, count, options["max_length"])


def _print_all(sentences: Iterable[str]) -> bool:
    """Print each sentence as soon as it is known, and tell whether there was one."""
    is_empty = True
    for sentence in sentences:
        print(sentence, flush=True)
        is_empty = False
    return not is_empty


def _print_language(grammar: Grammar, count: int, options: dict[str, Any]) -> None:
    if not _print_all(generation.generate(grammar, count, **options)):
        lengths = generation.lengths(options["min_length"], options["max_length"], options["seed"])
        click.echo(f"there is no sentence of {lengths[0]} to {lengths[-1]} words", err=True)
        sys.exit(1)


def _print_realizations(
    found: generation.Realizations, count: int | None, max_length: int | None
) -> None:
    notes, sentences = list(found.notes), iter(found)
    if found.is_endless and count is None and max_length is None:
        count, most = _MOST_OF_ENDLESS, len(next(iter(found), "").split()) + _EXTRA_WORDS
        sentences = takewhile(lambda sentence: len(sentence.split()) <= most, sentences)
        notes.append("there are endlessly many sentences; -n or --max-length gives more of them")
    has_sentences = _print_all(islice(sentences, count or _MOST_SENTENCES))
    if count is None and next(sentences, None):
        notes.append(f"there are more than {_MOST_SENTENCES:,} sentences; -n gives more of them")
    for remark in notes if has_sentences else [*found.reasons, *found.notes]:
        click.echo(remark, err=True)
    sys.exit(0 if has_sentences else 1)
