"""The commands that work on sentences: parse and check."""

import sys
from typing import Any

import click

from unigram.cli.corpora import Corpus, corpus_options
from unigram.cli.options import format_option, limit_options, load_grammar
from unigram.cli.reading import ReadingCommand, sentence_options
from unigram.corpus import jobs
from unigram.files import recording
from unigram.loading import load_model
from unigram.parsing.parser import Parser

_JSON = "json prints one line for each sentence."


@click.command(cls=ReadingCommand)
@sentence_options
@format_option(_JSON, ("text", "json", "conllu", "html"))
@click.option(
    "-n",
    "trees",
    type=click.IntRange(min=0),
    metavar="N",
    help="Show at most N trees; 0 only counts.  [default: 1 if the grammar has costs, else 10]",
)
@click.option("--all-features", is_flag=True, help="Also show what the grammar's %show leaves out.")
@click.option("--model", metavar="FILE", help="Evaluate each meaning in this model.")
@corpus_options
@limit_options()
def parse(**options: Any) -> None:
    """Show the trees of each sentence, with features and meanings.

    The sentences are in TEXT, in files, or on standard input. The exit status is 1 if one of
    them has no parse.
    """
    with recording() as sources:
        parser = Parser(load_grammar(options["grammar"], options))
        model = load_model(options["model"]) if options["model"] else None
    corpus, output, frame = Corpus(options), options["output"], ("", "")
    if output == "html":
        from unigram.display.page import html_frame

        frame = html_frame()
    trees = jobs.default_trees(parser) if options["trees"] is None else options["trees"]
    job = jobs.Parse(
        parser, min(trees, sys.maxsize), output, corpus.screen, options["all_features"], model
    )
    sentences = corpus.inputs.sentences(parser.grammar, options["lines"], options["tokenized"])
    corpus.run(job, sentences, sources, frame)


@click.command(cls=ReadingCommand)
@sentence_options
@format_option(_JSON)
@click.option("--fix", is_flag=True, help="Print the corrected text, and nothing else.")
@click.option("--lang", default="en", metavar="LANG", help="The messages' language: en or de.")
@corpus_options
@limit_options()
def check(**options: Any) -> None:
    """Find the errors in each sentence, with reasons and corrections.

    The sentences are in TEXT, in files, or on standard input. The exit status is 1 if one of
    them has an error.
    """
    fix = options["fix"]
    if fix and options["output"] == "json":
        raise click.UsageError("--fix prints text; leave out --format json")
    with recording() as sources:
        parser = Parser(load_grammar(options["grammar"], options))
    corpus = Corpus(options)
    job = jobs.Check(parser, "fix" if fix else options["output"], corpus.screen)
    lines, tokenized = options["lines"], options["tokenized"]
    corpus.run(job, corpus.inputs.sentences(parser.grammar, lines, tokenized, gaps=fix), sources)
