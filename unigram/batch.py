"""A whole corpus in one call."""

import sys
from collections.abc import Iterable, Iterator
from contextlib import closing
from os import PathLike, fspath
from typing import TYPE_CHECKING, Any, Literal

from unigram.errors import InputError, UnigramError, suggestion
from unigram.grammar.model import Grammar
from unigram.limiting import current_limits, limits
from unigram.loading import load, own_words
from unigram.parsing.parser import Parser

if TYPE_CHECKING:
    from unigram.corpus.jobs import Job

_COMMANDS = ("parse", "check", "analyze")
_MOST_FAULTS_NAMED = 20
_Path = str | PathLike[str]


def process(
    command: Literal["parse", "check", "analyze"],
    files: _Path | Iterable[_Path] = (),
    *,
    texts: str | Iterable[str] = (),
    grammar: _Path | Grammar | Parser = "german",
    lines: bool = False,
    tokenized: bool = False,
    encoding: str | None = None,
    trees: int | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    progress: bool = False,
) -> Iterator[dict[str, Any]]:
    """What `unigram COMMAND --format json` prints: a record for each sentence or word, in order.

    The input is `texts` and then `files`, which are read as the records are taken. `jobs` is the
    number of processes, or 0 for all cores, and `scheduler` the address of a Dask cluster. `trees`
    is the option `-n`. The first fault in a file is raised at the end, with later ones as notes.

    >>> [each["verdict"] for each in process("check", texts="Die Hund bellt. Es regnet.")]
    ['error', 'ok']
    """
    from unigram.corpus.inputs import Inputs
    from unigram.corpus.jobs import Analyze
    from unigram.corpus.running import Run

    if command not in _COMMANDS:
        hint = suggestion(str(command), _COMMANDS) or f"the commands are {', '.join(_COMMANDS)}"
        raise InputError(f"unknown command {command!r}", hint=hint)
    faults: list[UnigramError] = []
    inputs = Inputs(_several(texts, "texts"), _paths(files), encoding, faults.append)
    run, bounds = Run(jobs, scheduler, progress), current_limits()._asdict()
    job: Job
    items: Iterator[Any]
    if command == "analyze":
        own = None if grammar == "german" else own_words(_parser(grammar).grammar)
        job, items = Analyze(own_words=own), inputs.words()
    else:
        parser = _parser(grammar)
        job = _sentence_job(command, parser, trees)
        items = inputs.sentences(parser.grammar, lines, tokenized)

    def records() -> Iterator[dict[str, Any]]:
        with closing(run.results(job, inputs, items)) as results:
            while True:
                # The limits are those at the call, wherever the records are taken.
                with limits(**bounds):
                    step = next(results, None)
                if step is None:
                    break
                assert isinstance(step[1].output, dict)
                yield step[1].output
        if faults:
            for other in faults[1:_MOST_FAULTS_NAMED]:
                faults[0].add_note(str(other))
            raise faults[0]

    return records()


def _sentence_job(command: str, parser: Parser, trees: int | None) -> "Job":
    from unigram.corpus.jobs import Check, Parse, default_trees

    if trees is not None and (type(trees) is not int or trees < 0):
        raise InputError(f"trees must be 0 or more, not {trees!r}")
    if command == "check":
        return Check(parser)
    return Parse(parser, default_trees(parser) if trees is None else min(trees, sys.maxsize))


def _parser(grammar: _Path | Grammar | Parser) -> Parser:
    if isinstance(grammar, Parser):
        return grammar
    return Parser(grammar if isinstance(grammar, Grammar) else load(grammar))


def _several(given: Any, name: str) -> Iterable[Any]:
    if isinstance(given, str | PathLike):
        return [given]
    if isinstance(given, bytes) or not isinstance(given, Iterable):
        raise InputError(f"{name} must be one or a list of several, not {type(given).__name__}")
    return given


def _paths(files: _Path | Iterable[_Path]) -> list[str]:
    if hasattr(files, "read"):
        raise InputError("files takes paths", hint="give the file's path, or its text as texts=")
    paths = list(_several(files, "files"))
    for path in paths:
        if not isinstance(path, str | PathLike):
            raise InputError(f"expected the path of a file, found {type(path).__name__}")
    return [fspath(path) for path in paths]
