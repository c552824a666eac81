"""What `parse`, `check` and `analyze` share: running a job over the input, and printing it."""

import os
import sys
import zlib
from collections.abc import Iterator
from contextlib import closing, suppress
from pathlib import Path
from typing import Any, NoReturn, cast

import click

from unigram import __version__
from unigram.base.decoding import encode
from unigram.base.errors import InputError, Place, UnigramError, warn
from unigram.base.files import is_bundled
from unigram.cli.common import given_inputs, json_line, together
from unigram.corpus import FIRST_RELEASE, CheckJob, Job, Outcome, OutputFile, Runner, marked, save
from unigram.display import Screen
from unigram.documents import Document

_ADDED_OPTIONS = ("only", "skip", "start", "input_format", "comments", "in_place")
"""The first release lacks them, so they count only where they are used."""
_NO_BEARING_ON_RESULTS = ("text", "files", "target", "resume", "jobs", "scheduler", "progress")

corpus_options = together(
    click.option(
        "-o", "--output", "target", metavar="FILE", help="Write the results to this file."
    ),
    click.option("--resume", is_flag=True, help="Continue the interrupted run that wrote -o FILE."),
    click.option(
        "-j",
        "--jobs",
        type=click.IntRange(-1, 1024),
        default=1,
        metavar="N",
        help="Use N processes; 0 is one for each core.",
    ),
    click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster."),
    click.option(
        "--progress/--no-progress",
        default=None,
        help="Show a progress bar.  [default: on a terminal]",
    ),
)


class Corpus:
    """A command's input, and the way from there to its output and exit status."""

    def __init__(self, options: dict[str, Any]) -> None:
        target = options["target"]
        self._options, self._target = options, None if target == "-" else target
        if options["resume"] and self._target is None:
            raise click.UsageError("--resume needs -o FILE")
        if options["scheduler"] is not None and options["jobs"] != 1:
            raise click.UsageError("choose either --jobs or --scheduler")
        self._has_faults = False
        self.inputs = given_inputs(options, self._report)
        self.screen = Screen.of_standard_output() if self._target is None else Screen()
        shows_progress = options["progress"]
        if shows_progress is None:
            is_read = bool(self.inputs.files) and not self.inputs.is_typed()
            shows_progress = is_read and sys.stderr is not None and sys.stderr.isatty()
        # Workers would wait for a batch of lines, and someone who types wants each answer at once.
        if self.inputs.is_typed():
            self._run = Runner(1, None, shows_progress)
        else:
            self._run = Runner(options["jobs"], options["scheduler"], shows_progress)

    def run(
        self,
        job: Job,
        items: Iterator[Any],
        sources: dict[str, int],
        frame: tuple[str, str] = ("", ""),
    ) -> NoReturn:
        """Print the items' results within the frame, and exit. `sources` is what was loaded."""
        if self._target is None:
            all_good = self._print(job, items, frame)
        else:
            all_good = self._save(job, items, sources, frame)
        sys.exit(2 if self._has_faults else 0 if all_good else 1)

    def rewrite(self, job: CheckJob, sources: dict[str, int]) -> NoReturn:
        """Write each input again in its own format, with corrections or comments, and exit."""
        options, grammar, all_good = self._options, job.parser.grammar, True
        glosses = grammar.glosses if options["comments"] else None
        if self._target is not None:
            self._refuse_overwriting([*self.inputs.files, *sources])
        documents = list(self.inputs.documents())
        for document in documents:
            # What cannot be written is refused before the long part of the work.
            marked(document, [], glosses)
            self._refuse_unprintable(document)
        results = []
        for document in documents:
            found = list(
                self.inputs.sentences_of(document, grammar, options["lines"], options["tokenized"])
            )
            items = (sentence for _, sentence in found)
            outcomes = [each for _, each in self._run.results(job, self.inputs, items)]
            all_good &= all(each.is_good for each in outcomes)
            records = (cast(dict[str, Any], each.output) for each in outcomes)
            data = marked(document, zip((each for each, _ in found), records, strict=True), glosses)
            if not options["in_place"]:
                results.append(self._finished(document, data))
            elif data != document.data:
                save(document.name, data)
        if self._target is None:
            sys.stdout.buffer.write(b"".join(results))
        elif results:
            save(self._target, b"".join(results))
        sys.exit(2 if self._has_faults else 0 if all_good else 1)

    def _refuse_unprintable(self, document: Document) -> None:
        if document.is_text or self._options["in_place"]:
            return
        if len(self.inputs.files) > 1:
            hint = "take one at a time, or change them all with --in-place"
            raise InputError("this document cannot be joined to others", Place(document.name), hint)
        if self._options["target"] is None or (self._target is None and sys.stdout.isatty()):
            hint = "name the new file with -o FILE, or change this one with --in-place"
            raise InputError("this document cannot be printed", Place(document.name), hint)

    def _finished(self, document: Document, data: bytes) -> bytes:
        """A file alone keeps its bytes. Among others, or on a terminal, it is lines of UTF-8."""
        is_alone = len(self.inputs.files) == 1 and not self._options["text"]
        if is_alone and (self._target is not None or not sys.stdout.isatty()):
            return data
        text = data.decode(document.codec, "surrogateescape").removeprefix("\N{BYTE ORDER MARK}")
        return encode(text if text.endswith(("\n", "\r")) else f"{text}\n", "utf-8")

    def _report(self, error: UnigramError) -> None:
        self._has_faults = True
        self._tell(str(error))

    def _tell(self, message: str) -> None:
        if message:
            with self._run.aside():
                click.echo(message, err=True)

    def _print(self, job: Job, items: Iterator[Any], frame: tuple[str, str]) -> bool:
        all_good, is_terminal = True, sys.stdout.isatty()
        sys.stdout.write(frame[0])
        with closing(self._run.results(job, self.inputs, items)) as results:
            for _, result in results:
                all_good &= result.is_good
                self._tell(result.warning)
                if is_terminal:
                    with self._run.aside():
                        print(_text(result), end="", flush=True)
                else:
                    # As bytes, so that --fix leaves the line ends as they are on every system.
                    sys.stdout.flush()
                    sys.stdout.buffer.write(self._as_utf8(_text(result)))
                    sys.stdout.buffer.flush()
        print(frame[1], end="", flush=True)
        return all_good

    def _save(
        self, job: Job, items: Iterator[Any], sources: dict[str, int], frame: tuple[str, str]
    ) -> bool:
        self._refuse_overwriting([*self.inputs.files, *sources])
        for name in filter(None, self.inputs.files):
            # A typo in a name should cost neither the old output nor a long run.
            if not os.path.exists(name):
                raise InputError("cannot read the file: no such file or directory", Place(name))
        path, resume = Path(str(self._target)), self._options["resume"]
        with OutputFile(path, self._digest(sources), resume, __version__) as file:
            if file.release != __version__:
                warn(
                    f"the first {file.reached.items:,} results are those of unigram {file.release}",
                    Place(str(path)),
                )
            done = file.reached.items
            if file.is_comparing:
                click.echo(f"{path} has no checkpoint; comparing it from the start", err=True)
            file.skip(items)
            if not file.reached.size:
                file.write(frame[0].encode())
            with closing(self._run.results(job, self.inputs, items, done)) as results:
                for item, result in results:
                    data = self._encoded(_text(result), is_first=not file.reached.items)
                    file.write(data, item, result.is_good)
                    self._tell(result.warning)
            file.finish(frame[1].encode())
        return file.reached.all_good

    def _as_utf8(self, text: str) -> bytes:
        """A corrected text keeps even its bad bytes."""
        is_fix = self._options.get("fix")
        return encode(text, "utf-8") if is_fix else text.encode(errors="backslashreplace")

    def _encoded(self, text: str, is_first: bool) -> bytes:
        """UTF-8; but a single file that is corrected keeps its encoding and its mark."""
        options, decoder = self._options, self.inputs.decoder
        if not options.get("fix") or options["text"] or len(self.inputs.files) > 1:
            return self._as_utf8(text)
        mark = "\N{BYTE ORDER MARK}" * (is_first and decoder.has_mark)
        return encode(mark + text, decoder.codec or "utf-8")

    def _digest(self, sources: dict[str, int]) -> str:
        """What must be the same in a run that is resumed. Its limits may be raised."""
        unused = {name for name in _ADDED_OPTIONS if self._options.get(name) is None}
        options = sorted(
            o for o in self._options.items() if o[0] not in {*_NO_BEARING_ON_RESULTS, *unused}
        )
        files = sorted(checksum for name, checksum in sources.items() if not is_bundled(name))
        name = click.get_current_context().command.name
        return f"{zlib.crc32(ascii((FIRST_RELEASE, name, options, files)).encode()):08x}"

    def _refuse_overwriting(self, read: list[str | None]) -> None:
        for file in read:
            with suppress(OSError, ValueError):
                is_same = os.path.samefile(0 if file is None else file, str(self._target))
                if is_same and os.path.isfile(str(self._target)):
                    message = "the output would overwrite a file that the command reads"
                    raise InputError(message, Place(str(self._target)), "choose another name")


def _text(result: Outcome) -> str:
    return result.output if isinstance(result.output, str) else json_line(result.output)
