"""The command that works on single words: analyze."""

from typing import Any

import click

from unigram.cli.corpora import Corpus, corpus_options
from unigram.cli.options import format_option, limit_options
from unigram.cli.reading import ReadingCommand, input_options
from unigram.corpus import jobs


@click.command(cls=ReadingCommand)
@click.argument("text", nargs=-1, metavar="[WORD]...")
@input_options
@format_option("json prints one line for each word.")
@click.option("--strict", is_flag=True, help="Refuse the links that the compound rules exclude.")
@click.option("--explain", is_flag=True, help="Show the readings after each stage of the cascade.")
@corpus_options
@limit_options("max_letters")
def analyze(**options: Any) -> None:
    """Show the lemma, tags and compound parts of each German word.

    The words are in WORD, in files, or on standard input. The exit status is 1 if one of them
    is unknown.
    """
    if options["explain"] and options["output"] == "json":
        raise click.UsageError("--explain prints text; leave out --format json")
    corpus = Corpus(options)
    job = jobs.Analyze(options["strict"], options["explain"], options["output"], corpus.screen)
    corpus.run(job, corpus.inputs.words(), {})
