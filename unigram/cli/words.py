"""The command that works on single words: analyze."""

from typing import Any

import click

from unigram.cli.corpora import Corpus, corpus_options
from unigram.cli.options import format_option, lexicon_option, limit_options, load_grammar
from unigram.cli.reading import ReadingCommand, input_options
from unigram.corpus import jobs
from unigram.files import recording
from unigram.loading import own_words


@click.command(cls=ReadingCommand)
@click.argument("text", nargs=-1, metavar="[WORD]...")
@input_options
@format_option("json prints one line for each word.")
@click.option("--strict", is_flag=True, help="Refuse the links that the compound rules exclude.")
@click.option("--explain", is_flag=True, help="Show the readings after each stage of the cascade.")
@lexicon_option
@corpus_options
@limit_options("max_letters", "max_megabytes")
def analyze(**options: Any) -> None:
    """Show the lemma, tags and compound parts of each German word.

    The words are in WORD, in files, or on standard input. The exit status is 1 if one of them
    is unknown.
    """
    if options["explain"] and options["output"] == "json":
        raise click.UsageError("--explain prints text; leave out --format json")
    has_lexicon = options["lexicon"] is not None
    if has_lexicon and (options["strict"] or options["explain"]):
        raise click.UsageError("--strict and --explain know only the bundled words; drop --lexicon")
    with recording() as sources:
        own = own_words(load_grammar(None, options)) if has_lexicon else None
    corpus = Corpus(options)
    job = jobs.Analyze(options["strict"], options["explain"], options["output"], corpus.screen, own)
    corpus.run(job, corpus.inputs.words(), sources)
