"""The commands that work on sentences: parse and check."""

import sys
from collections.abc import Callable, Iterator
from typing import Any, TypeVar

import click

from unigram.cli.options import (
    input_and_format,
    limit_options,
    line_width,
    load_grammar,
    print_lines,
    print_record,
)
from unigram.cli.passages import passages
from unigram.display.records import check_record, parse_record
from unigram.errors import Place
from unigram.grammar.model import Grammar, Rule
from unigram.loading import load_model
from unigram.parsing.parser import Parser
from unigram.parsing.verdict import Check, Finding

_Command = TypeVar("_Command", bound=Callable[..., Any])
_TREES_OF_AN_UNRANKED_GRAMMAR = 10


def grammar_and_sentences(command: _Command) -> _Command:
    options = [
        click.argument("text", nargs=-1),
        click.option(
            "-g",
            "--grammar",
            default="german",
            metavar="GRAMMAR",
            show_default=True,
            help="A bundled grammar's name, or a path.",
        ),
        click.option(
            "--types", metavar="FILE", help="A type hierarchy or signature for the grammar."
        ),
        click.option(
            "--rules",
            metavar="NAMES",
            help="A categorial grammar's combinators, with commas between: application, "
            "composition, crossed-composition, type-raising, substitution, coordination.",
        ),
        click.option(
            "--all-derivations",
            is_flag=True,
            default=None,
            help="Also give categorial derivations that only repeat a meaning.",
        ),
        click.option("--lexicon", metavar="FILE", help="More words for the German grammar."),
        click.option("--lines", is_flag=True, help="Take each non-empty line as one sentence."),
        click.option("--tokenized", is_flag=True, help="Split sentences at blanks only."),
        limit_options(),
    ]
    extra = ["conllu", "html"] if command.__name__ == "parse" else []
    command = input_and_format(command, ["text", "json", *extra])
    for option in reversed(options):
        command = option(command)
    return command


def _parser(options: dict[str, Any]) -> Parser:
    return Parser(load_grammar(options["grammar"], options))


def _all_rules(grammar: Grammar) -> list[Rule]:
    return [*grammar._rules, *(entry.rule for entry in grammar._entries)]


def _sentences(grammar: Grammar, options: dict[str, Any]) -> Iterator[str | list[str]]:
    for passage in passages(grammar, options):
        yield from map(passage.sentence, passage.spans)


@click.command()
@grammar_and_sentences
@click.option(
    "-n",
    "trees",
    type=click.IntRange(min=0),
    metavar="N",
    help="Show at most N trees; 0 only counts.  [default: 1 if the grammar has costs, else 10]",
)
@click.option("--all-features", is_flag=True, help="Also show what the grammar's %show leaves out.")
@click.option("--model", "model_file", metavar="FILE", help="Evaluate each meaning in this model.")
def parse(trees: int | None, all_features: bool, model_file: str | None, **options: Any) -> None:
    """Show the trees of each sentence, with features and meanings.

    The sentences are in TEXT, in a file, or on standard input. The exit status is 1 if one of
    them has no parse.
    """
    parser = _parser(options)
    model = load_model(model_file) if model_file else None
    if trees is None:
        is_ranked = any(rule.notes.cost for rule in _all_rules(parser.grammar))
        trees = 1 if is_ranked else _TREES_OF_AN_UNRANKED_GRAMMAR
    if options["output"] == "html":
        from unigram.display.page import html_page

        forests = [parser.parse(sentence) for sentence in _sentences(parser.grammar, options)]
        print(html_page(forests, min(trees, sys.maxsize)), end="")
        sys.exit(0 if all(forest.status == "parsed" for forest in forests) else 1)
    all_parsed = True
    for number, sentence in enumerate(_sentences(parser.grammar, options), 1):
        forest = parser.parse(sentence)
        all_parsed &= forest.status == "parsed"
        if options["output"] == "json":
            print_record(parse_record(forest, min(trees, sys.maxsize), model))
        elif options["output"] == "conllu":
            from unigram.display.conllu import conllu_block

            print(conllu_block(forest, parser._fragments(forest), number), end="")
        else:
            from unigram.display.terminal import forest_lines

            print_lines(forest_lines(forest, min(trees, sys.maxsize), all_features, model))
    sys.exit(0 if all_parsed else 1)


@click.command()
@grammar_and_sentences
@click.option("--fix", is_flag=True, help="Print the corrected text, and nothing else.")
@click.option("--lang", default="en", metavar="LANG", help="The messages' language: en or de.")
def check(fix: bool, **options: Any) -> None:
    """Find the errors in each sentence, with reasons and corrections.

    The sentences are in TEXT, in a file, or on standard input. The exit status is 1 if one of
    them has an error.
    """
    if fix and options["output"] == "json":
        raise click.UsageError("--fix prints text; leave out --format json")
    parser = _parser(options)
    has_errors = False
    for number, passage in enumerate(passages(parser.grammar, options)):
        errors: list[Finding] = []
        for span in passage.spans:
            result = parser.check(passage.sentence(span))
            errors += [passage.locate(span, error) for error in result.errors]
            if not fix:
                places = [passage.place(span, error) for error in result.errors]
                _report(result, places, parser.grammar, options["output"])
        if fix:
            ending = "\n" if number < len(options["text"]) else ""
            corrected = Check(passage.text, "error", errors).corrected() + ending
            # As bytes, so that line ends stay as they are on every system.
            click.echo(corrected.encode(errors="surrogateescape"), nl=False)
        has_errors |= bool(errors)
    sys.exit(1 if has_errors else 0)


def _report(result: Check, places: list[Place | None], grammar: Grammar, output: str) -> None:
    if output == "json":
        print_record(check_record(result, places))
    else:
        from unigram.display.terminal import check_lines

        print_lines(check_lines(result, line_width(), places, grammar._glosses))
