"""The jobs on German text, and a run over a whole corpus, each in one call."""

import re
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing
from functools import cache
from os import PathLike, fspath
from typing import IO, TYPE_CHECKING, Any, Literal, TypeAlias, cast

from unigram.base.errors import InputError, Place, UnigramError, cause_of, expect, suggestion
from unigram.base.limiting import current_limits, limits
from unigram.checker import Check, Kinds, unwanted_kinds
from unigram.grammar import Analysis, Grammar
from unigram.loading import load
from unigram.parser import Forest, Parser

if TYPE_CHECKING:
    from unigram.corpus import Job


_File: TypeAlias = str | PathLike[str] | None
_COMMANDS = ("parse", "check", "analyze")
_MOST_FAULTS_NAMED = 20
_Path = str | PathLike[str]


@cache
def _bundled(lang: str) -> Parser:
    return Parser(load("german", lang=lang))


def _german(lexicon: _File = None, lang: str = "en") -> Parser:
    """A user's file may have changed, so it is read on each call. A `Parser` reads it once."""
    if lexicon is None and isinstance(lang, str):
        return _bundled(lang)
    return Parser(load("german", lexicon=lexicon, lang=lang))


def _one_sentence(sentence: str | Sequence[str]) -> str | Sequence[str]:
    """A list of sentences would pass for a row of unknown names."""
    for token in sentence if isinstance(sentence, list | tuple) else ():
        if isinstance(token, str) and re.search(r"[^\W\d]{2}\W*\s+\W*\w{2}", token[:1000]):
            hint = "for many sentences, use unigram.process(..., texts=sentences)"
            message = (
                f'a list holds the tokens of one sentence, but "{token[:40]}" is several words'
            )
            raise InputError(message, hint=hint)
    return sentence


def parse(sentence: str | Sequence[str], *, lexicon: _File = None) -> Forest:
    """The readings of one German sentence, which is a string or a list of tokens.

    >>> parse("Der Hund bellt.")[0]
    (S (Main (Subject (NP (Det Der) (N Hund))) (V bellt)) (Stop .))
    """
    return _german(lexicon).parse(_one_sentence(sentence))


def conllu(sentence: str | Sequence[str], *, lexicon: _File = None) -> str:
    """The dependencies of one German sentence in CoNLL-U, from its fragments if need be.

    >>> conllu("Hunde bellen.").splitlines()[3].split()[6:8]
    ['2', 'nsubj']
    """
    from unigram.ud import conllu_block

    parser = _german(lexicon)
    forest = parser.parse_for_best(_one_sentence(sentence))
    return conllu_block(forest, parser.fragments_of(forest), 1)


def check(
    text: str | Sequence[str] | PathLike[str] | IO[Any],
    *,
    lang: str = "en",
    lexicon: _File = None,
    only: Kinds = None,
    skip: Kinds = None,
    format: str | None = None,
) -> Check:
    """The errors in German text of any length. The verdict is that of its worst sentence.

    A list holds the tokens of one sentence. A `Path` or an open file is read in the format of its
    extension. `format` names one, such as "markdown", "latex" or "html". With these three, the
    result's text is the source; with other documents, it is their prose.

    `lang` is the language of the messages, "en" or "de". `lexicon` is a file of more words. `only`
    and `skip` choose kinds of error, such as "comma".

    >>> check("Die Hund bellt.").corrected()
    'Der Hund bellt.'
    >>> check(r"\\emph{Die} Hund bellt. % Die Hund", format="latex").corrected()
    '\\\\emph{Der} Hund bellt. % Die Hund'
    """
    from unigram.corpus import CheckJob
    from unigram.documents import Sentence, sentences_of

    parser = _german(lexicon, lang)
    if isinstance(text, PathLike) or hasattr(text, "read"):
        text, format = _source(text, format)
    if not isinstance(text, str):
        return parser.check(_one_sentence(text), only=only, skip=skip)
    job = CheckJob(parser, skip=tuple(unwanted_kinds(parser.grammar, only, skip)))
    sentences = sentences_of(text, "plain" if format is None else format)
    checks = [(each, job.verdict(Sentence(each.text))) for each in sentences]
    errors = [sentence.in_source(error) for sentence, each in checks for error in each.errors]
    errors.sort(key=lambda error: error.start)
    is_unsure = any(each.verdict == "unsure" for _, each in checks)
    return Check(
        text,
        "error" if errors else "unsure" if is_unsure else "ok",
        errors,
        [word for _, each in checks for word in each.unknown_words],
        [note for _, each in checks for note in each.notes],
        any(each.reached_limit for _, each in checks),
    )


def _source(file: Any, format: str | None) -> tuple[str, str]:
    """The text of a file that is named or open, and the format in which that is to be read."""
    from unigram.documents import SOURCE_FORMATS, document_of, format_of, read_document

    if isinstance(file, PathLike):
        format = format_of(fspath(file), format)
        document = read_document(fspath(file), format)
    else:
        name = str(getattr(file, "name", "<file>"))
        format = format_of(name, format)
        try:
            data = (file if format in SOURCE_FORMATS else getattr(file, "buffer", file)).read()
        except (OSError, ValueError) as error:
            hint = "give its pathlib.Path instead, so that its encoding is detected"
            raise InputError(
                f"cannot read the file: {cause_of(error)}", Place(name), hint
            ) from None
        if isinstance(data, str) and format in SOURCE_FORMATS:
            return data.removeprefix("\N{BYTE ORDER MARK}"), format
        document = document_of(name, data.encode() if isinstance(data, str) else data, format)
    if format in SOURCE_FORMATS:
        return document.source, format
    return "\n\n".join(passage.text for passage in document.passages), "plain"


def fix(
    file: _Path,
    output: _Path,
    *,
    comments: bool = False,
    lang: str = "en",
    lexicon: _File = None,
    only: Kinds = None,
    skip: Kinds = None,
    format: str | None = None,
    encoding: str | None = None,
) -> list[dict[str, Any]]:
    """Write a text or document to `output` with its errors corrected, and nothing else changed.

    With `comments`, a .docx or .odt file gets a comment on each error instead. The result has the
    record of each sentence with an error, as `process` gives it. `output` may be the file itself.
    """
    from unigram.corpus import CheckJob, marked, save
    from unigram.documents import Inputs

    def refuse(error: UnigramError) -> None:
        raise error

    for path in (file, output):
        expect(path, str | PathLike, "the path of a file")
    parser = _german(lexicon, lang)
    job = CheckJob(parser, skip=tuple(unwanted_kinds(parser.grammar, only, skip)))
    inputs = Inputs((), [fspath(file)], encoding, refuse, format)
    (document,) = inputs.documents()
    glosses = parser.grammar.glosses if comments else None
    # What cannot be written is refused before the long part of the work.
    marked(document, [], glosses)
    checked = [
        (passage, cast(dict[str, Any], job(0, sentence).output))
        for passage, sentence in inputs.sentences_of(document, parser.grammar)
    ]
    save(output, marked(document, checked, glosses))
    return [record for _, record in checked if record["errors"]]


def analyze(word: str, *, lexicon: _File = None) -> list[Analysis]:
    """The readings of one German word, best first.

    >>> analyze("Katzenfutterregale")[0].lemma
    'Katzenfutterregal'
    """
    from unigram.german import analyze_word, user_tagger

    expect(word, str, "a word")
    own = None if lexicon is None else user_tagger(lexicon).own_words
    return analyze_word(word, own=own)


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
    only: Kinds = None,
    skip: Kinds = None,
    format: str | None = None,
) -> Iterator[dict[str, Any]]:
    """What `unigram COMMAND --format json` prints: a record for each sentence or word, in order.

    The input is `texts` and then `files`, which are read as the records are taken. `jobs` is the
    number of processes, or 0 for all cores, and `scheduler` the address of a Dask cluster. `trees`
    is the option `-n`, and `only`, `skip` and `format` are those of `check`. The first fault in a
    file is raised at the end, with later ones as notes.

    >>> [each["verdict"] for each in process("check", texts="Die Hund bellt. Es regnet.")]
    ['error', 'ok']
    """
    from unigram.corpus import AnalyzeJob, Runner
    from unigram.documents import Inputs
    from unigram.german import own_words

    if command not in _COMMANDS:
        hint = suggestion(str(command), _COMMANDS) or f"the commands are {', '.join(_COMMANDS)}"
        raise InputError(f"unknown command {command!r}", hint=hint)
    faults: list[UnigramError] = []
    inputs = Inputs(_several(texts, "texts"), _paths(files), encoding, faults.append, format)
    run, bounds = Runner(jobs, scheduler, progress), current_limits()._asdict()
    job: Job
    items: Iterator[Any]
    if command == "analyze":
        own = None if grammar == "german" else own_words(_parser(grammar).grammar)
        job, items = AnalyzeJob(own_words=own), inputs.words()
    else:
        parser = _parser(grammar)
        job = _sentence_job(command, parser, trees, unwanted_kinds(parser.grammar, only, skip))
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


def _sentence_job(command: str, parser: Parser, trees: int | None, skip: set[str]) -> "Job":
    from unigram.corpus import CheckJob, ParseJob, default_trees

    if trees is not None and (type(trees) is not int or trees < 0):
        raise InputError(f"trees must be 0 or more, not {trees!r}")
    if command == "check":
        return CheckJob(parser, skip=tuple(sorted(skip)))
    return ParseJob(parser, default_trees(parser) if trees is None else min(trees, sys.maxsize))


def _parser(grammar: _Path | Grammar | Parser) -> Parser:
    if isinstance(grammar, Parser):
        return grammar
    if grammar == "german":
        return _bundled("en")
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
        expect(path, str | PathLike, "the path of a file")
    return [fspath(path) for path in paths]
