"""The commands that work on text: parse, check and analyze."""

import sys
from typing import Any

import click

from unigram.base.files import recording
from unigram.checker import unwanted_kinds
from unigram.cli import common
from unigram.cli.corpora import Corpus, corpus_options
from unigram.corpus import AnalyzeJob, CheckJob, ParseJob, default_trees
from unigram.display import report_frame
from unigram.documents import with_unique_names
from unigram.german import own_words
from unigram.loading import load_model
from unigram.parser import Parser

_JSON = "json prints one line for each sentence."


@click.command(cls=common.ReadingCommand)
@common.sentence_options
@common.start_option
@common.format_option(_JSON, ("text", "json", "conllu", "html"))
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
@common.limit_options()
def parse(**options: Any) -> None:
    """Show the trees of each sentence, with features and meanings.

    The sentences are in TEXT, in files, or on standard input. The exit status is 1 if one of
    them has no parse.
    """
    with recording() as sources:
        parser = Parser(common.load_grammar(options["grammar"], options))
        model = load_model(options["model"]) if options["model"] else None
    corpus, output, frame = Corpus(options), options["output"], ("", "")
    if output == "html":
        from unigram.display.drawing import html_frame

        frame = html_frame()
    trees = default_trees(parser) if options["trees"] is None else options["trees"]
    job = ParseJob(
        parser, min(trees, sys.maxsize), output, corpus.screen, options["all_features"], model
    )
    sentences = corpus.inputs.sentences(parser.grammar, options["lines"], options["tokenized"])
    if output == "conllu":
        sentences = with_unique_names(sentences)
    corpus.run(job, sentences, sources, frame)


@click.command(cls=common.ReadingCommand)
@common.sentence_options
@common.format_option(f"{_JSON} html is the text, marked up.", ("text", "json", "html"))
@click.option("--fix", is_flag=True, help="Give the corrected text or document, and nothing else.")
@click.option(
    "--comments",
    is_flag=True,
    default=None,
    help="Give the .docx or .odt file with a comment on each error.",
)
@click.option(
    "--in-place",
    is_flag=True,
    default=None,
    help="Let --fix or --comments change the files themselves.",
)
@click.option("--lang", default="en", metavar="LANG", help="The messages' language: en or de.")
@click.option(
    "--only", metavar="KINDS", help="Report only these kinds of error, as in spelling,comma."
)
@click.option("--skip", metavar="KINDS", help="Report all kinds of error but these.")
@corpus_options
@common.limit_options()
def check(**options: Any) -> None:
    """Find the errors in each sentence, with reasons and corrections.

    The sentences are in TEXT, in files, or on standard input. The exit status is 1 if one of
    them has an error.
    """
    _refuse_contradictions(options)
    fix, output = options["fix"], options["output"]
    with recording() as sources:
        parser = Parser(common.load_grammar(options["grammar"], options))
    corpus = Corpus(options)
    skip = sorted(unwanted_kinds(parser.grammar, options["only"], options["skip"]))
    if options["comments"] or options["in_place"] or (fix and corpus.inputs.has_documents()):
        corpus.rewrite(CheckJob(parser, skip=tuple(skip)), sources)
    job = CheckJob(parser, "fix" if fix else output, corpus.screen, tuple(skip))
    frame = report_frame(options["lang"]) if output == "html" else ("", "")
    sentences = corpus.inputs.sentences(parser.grammar, options["lines"], options["tokenized"], fix)
    corpus.run(job, sentences, sources, frame)


def _refuse_contradictions(options: dict[str, Any]) -> None:
    fix, comments, output = options["fix"], options["comments"], options["output"]
    if fix and comments:
        raise click.UsageError("choose either --fix or --comments")
    if (fix or comments) and output != "text":
        does = "--fix prints text" if fix else "--comments writes a document"
        raise click.UsageError(f"{does}; leave out --format {output}")
    if options["in_place"]:
        if not (fix or comments):
            raise click.UsageError("--in-place needs --fix or --comments")
        if options["target"] is not None:
            raise click.UsageError("choose either --in-place or -o")
        if options["text"] or not options["files"] or "-" in options["files"]:
            raise click.UsageError("--in-place changes files; name them with -i")


@click.command(cls=common.ReadingCommand)
@click.argument("text", nargs=-1, metavar="[WORD]...")
@common.input_options
@common.format_option("json prints one line for each word.")
@click.option("--strict", is_flag=True, help="Refuse the links that the compound rules exclude.")
@click.option("--explain", is_flag=True, help="Show the readings after each stage of the cascade.")
@common.lexicon_option
@corpus_options
@common.limit_options("max_letters", "max_megabytes")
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
        own = own_words(common.load_grammar(None, options)) if has_lexicon else None
    corpus = Corpus(options)
    job = AnalyzeJob(options["strict"], options["explain"], options["output"], corpus.screen, own)
    corpus.run(job, corpus.inputs.words(), sources)
