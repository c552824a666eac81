"""The language server: errors and quick fixes in German documents, and help with grammar files.

pygls speaks the protocol. Positions are worked out here, because pygls also ends a line at a form
feed or at Unicode's separators, where editors do not. So an editor always sends the whole text.
"""

import asyncio
import logging
import os
import re
import signal
import sys
from bisect import bisect_right
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial

from lsprotocol import types
from pygls.lsp.server import LanguageServer
from pygls.uris import from_fs_path, to_fs_path

from unigram import __version__
from unigram.base.errors import Place, UnigramError, as_note
from unigram.base.text import one_line
from unigram.checker import Finding
from unigram.documents import Passage, format_of
from unigram.server import grammars
from unigram.server.checking import FILE_SECONDS, TextChecker, Verdicts, errors_in, unchecked
from unigram.server.workers import WorkerPool

MAX_CHARACTERS = 5_000_000
_SECONDS_BETWEEN_REPORTS = 1
_PAUSE_BEFORE_LINT = 0.15
_FORMATS = {"markdown": "markdown", "latex": "latex", "tex": "latex", "html": "html"}
"""By an editor's name for the language."""
_Severity = types.DiagnosticSeverity


class TextLines:
    """Between offsets into a text and an editor's positions. `units` is the editor's measure."""

    def __init__(self, text: str, units: Callable[[str], int]) -> None:
        self.text, self._units = text, units
        self._starts = [0, *(found.end() for found in re.finditer(r"\r\n?|\n", text))]

    def line(self, number: int) -> str:
        start, end = [*self._starts[number : number + 2], len(self.text), len(self.text)][:2]
        return self.text[start:end].rstrip("\r\n")

    def range(self, start: int, end: int) -> types.Range:
        return types.Range(self._position(start), self._position(end))

    def _position(self, offset: int) -> types.Position:
        line = bisect_right(self._starts, offset) - 1
        return types.Position(line, self._units(self.text[self._starts[line] : offset]))

    def column(self, position: types.Position) -> int:
        line = self.line(position.line)
        return bisect_right(
            range(len(line)), position.character, key=lambda n: self._units(line[: n + 1])
        )

    def range_of(self, place: Place) -> types.Range:
        number = min(max(place.line, 1), len(self._starts)) - 1
        line, first = self.line(number), self._starts[number]
        if not place.column:
            return self.range(first + len(line) - len(line.lstrip()), first + len(line))
        # What is missing at the end of a line is shown on its last character.
        start = max(0, min(place.column, len(line)) - 1)
        return self.range(first + start, first + min(len(line), start + place.width))


@dataclass(eq=False)
class OpenFile:
    uri: str
    path: str
    format: str
    """The format of a document, or "grammar"."""
    lines: TextLines
    version: int
    sentences: Sequence[Passage] = ()
    """Empty until those of the present version are known."""
    verdicts: Verdicts = field(default_factory=dict)
    work: asyncio.Task[None] | None = None


class EditorSession:
    def __init__(self, checker: TextChecker) -> None:
        self._checker, self._linters = checker, WorkerPool(1, grammars.prepare_linting)
        self._files: dict[str, OpenFile] = {}
        self.server = server = LanguageServer(
            "unigram", __version__, text_document_sync_kind=types.TextDocumentSyncKind.Full
        )
        fixes = types.CodeActionOptions([types.CodeActionKind.QuickFix])
        # pygls marks each handler with attributes, which a method cannot take.
        server.feature(types.TEXT_DOCUMENT_DID_OPEN)(partial(self._open))
        server.feature(types.TEXT_DOCUMENT_DID_CHANGE)(partial(self._change))
        server.feature(types.TEXT_DOCUMENT_DID_CLOSE)(partial(self._close))
        server.feature(types.TEXT_DOCUMENT_CODE_ACTION, fixes)(partial(self._quick_fixes))
        server.feature(types.TEXT_DOCUMENT_DEFINITION)(partial(self._definitions))
        server.feature(types.SHUTDOWN)(partial(self._shut_down))

    def _lines(self, text: str) -> TextLines:
        return TextLines(text, self.server.workspace.position_codec.client_num_units)

    def _open(self, params: types.DidOpenTextDocumentParams) -> None:
        item = params.text_document
        path = to_fs_path(item.uri) or item.uri
        format = format_of(path, _FORMATS.get(item.language_id))
        format = "grammar" if grammars.notation_of(path) else format
        self._forget(item.uri)
        file = OpenFile(item.uri, path, format, self._lines(item.text), item.version)
        self._files[item.uri] = file
        self._refresh(file)

    def _change(self, params: types.DidChangeTextDocumentParams) -> None:
        if (file := self._files.get(params.text_document.uri)) and params.content_changes:
            file.lines = self._lines(params.content_changes[-1].text)
            file.version, file.sentences = params.text_document.version, ()
            self._refresh(file)

    def _close(self, params: types.DidCloseTextDocumentParams) -> None:
        if file := self._forget(params.text_document.uri):
            self._publish(file, [])
            if file.format == "grammar":
                self._lint_all()

    def _forget(self, uri: str) -> OpenFile | None:
        if (file := self._files.pop(uri, None)) and file.work:
            file.work.cancel()
        return file

    async def _shut_down(self, params: None) -> None:
        for uri in list(self._files):
            self._forget(uri)
        await asyncio.gather(self._checker.workers.close(), self._linters.close())

    def _refresh(self, file: OpenFile) -> None:
        if file.format == "grammar":
            self._lint_all(file)
        else:
            self._restart(file)

    def _lint_all(self, *first: OpenFile) -> None:
        """A change to one file of a grammar may mend or break the others."""
        others = (f for f in self._files.values() if f.format == "grammar" and f not in first)
        for file in (*first, *others):
            self._restart(file)

    def _restart(self, file: OpenFile) -> None:
        async def work() -> None:
            try:
                await (self._lint if file.format == "grammar" else self._check)(file)
            except UnigramError as error:
                message = f"this file was not checked: {as_note(error)}"
                where = file.lines.range_of(Place(file.path))
                self._publish(file, [_diagnostic(where, "unchecked", message)])

        if file.work:
            file.work.cancel()
        file.work = asyncio.create_task(work())

    def _publish(self, file: OpenFile, diagnostics: list[types.Diagnostic]) -> None:
        params = types.PublishDiagnosticsParams(file.uri, diagnostics, file.version)
        self.server.text_document_publish_diagnostics(params)

    # German documents.

    async def _check(self, file: OpenFile) -> None:
        if len(file.lines.text) > MAX_CHARACTERS:
            raise UnigramError(f"it has more than {MAX_CHARACTERS:,} characters")
        file.sentences = await self._checker.sentences(file.lines.text, file.format)
        texts = {each.text for each in file.sentences}
        file.verdicts = {text: file.verdicts[text] for text in texts & file.verdicts.keys()}
        checking = asyncio.create_task(self._checker.check(file.sentences, file.verdicts))
        try:
            while True:
                await asyncio.wait([checking], timeout=_SECONDS_BETWEEN_REPORTS)
                self._publish(file, _diagnostics(file))
                if checking.done():
                    return checking.result()
        finally:
            checking.cancel()

    async def _quick_fixes(self, params: types.CodeActionParams) -> list[types.CodeAction]:
        file, wanted = self._files.get(params.text_document.uri), params.context.only
        if file is None or (wanted and types.CodeActionKind.QuickFix not in wanted):
            return []
        if file.work and file.format != "grammar":
            await asyncio.wait([file.work], timeout=_SECONDS_BETWEEN_REPORTS)
        actions = []
        for sentence, error in errors_in(file.sentences, file.verdicts):
            where = file.lines.range(*sentence.span(error.start, error.end))
            if where.start <= params.range.end and params.range.start <= where.end:
                actions += _actions(file, sentence, error)
        return actions

    # Grammars.

    def _unsaved(self) -> dict[str, str]:
        return {f.path: f.lines.text for f in self._files.values() if f.format == "grammar"}

    async def _lint(self, file: OpenFile) -> None:
        await asyncio.sleep(_PAUSE_BEFORE_LINT)
        call = partial(grammars.lint_file, file.path, self._unsaved())
        remarks = await self._linters.run(call, FILE_SECONDS)
        lines = file.lines
        self._publish(file, [_diagnostic(lines.range_of(at), *rest) for at, *rest in remarks])

    async def _definitions(self, params: types.DefinitionParams) -> list[types.Location] | None:
        file, at = self._files.get(params.text_document.uri), params.position
        if file is None or file.format != "grammar":
            return None
        line, column = file.lines.line(at.line), file.lines.column(at)
        call = partial(grammars.definitions, file.path, self._unsaved(), line, column)
        uris = {each.path: each.uri for each in self._files.values()}
        locations = []
        with suppress(UnigramError):
            for place in await self._linters.run(call):
                where = self._lines(place.text).range_of(place._replace(line=1))
                where.start.line = where.end.line = place.line - 1
                uri = uris.get(place.file) or from_fs_path(place.file) or place.file
                locations.append(types.Location(uri, where))
        return locations


def _diagnostic(where: types.Range, kind: str, message: str) -> types.Diagnostic:
    severities = {"error": _Severity.Error, "unchecked": _Severity.Information}
    severity = severities.get(kind, _Severity.Warning)
    return types.Diagnostic(where, message, severity, code=kind, source="unigram")


def _error_diagnostic(file: OpenFile, sentence: Passage, error: Finding) -> types.Diagnostic:
    where = file.lines.range(*sentence.span(error.start, error.end))
    return _diagnostic(where, error.kind, error.message)


def _diagnostics(file: OpenFile) -> list[types.Diagnostic]:
    found = [_error_diagnostic(file, *each) for each in errors_in(file.sentences, file.verdicts)]
    for sentence, message in unchecked(file.sentences, file.verdicts):
        found.append(_diagnostic(file.lines.range(*sentence.span()), "unchecked", message))
    return found


def _actions(file: OpenFile, sentence: Passage, error: Finding) -> list[types.CodeAction]:
    actions: list[types.CodeAction] = []
    written = one_line(sentence.text[error.start : error.end])
    for replacement in error.replacements:
        if edits := sentence.edits(error.start, error.end, replacement):
            changes = [types.TextEdit(file.lines.range(a, b), text) for a, b, text in edits]
            shown = one_line(replacement)
            actions.append(
                types.CodeAction(
                    f'Change "{written}" to "{shown}"' if shown else f'Remove "{written}"',
                    types.CodeActionKind.QuickFix,
                    [_error_diagnostic(file, sentence, error)],
                    is_preferred=not actions,
                    edit=types.WorkspaceEdit({file.uri: changes}),
                )
            )
    return actions


def serve_editor(checker: TextChecker) -> None:
    """Answer an editor on standard input and output, until it says goodbye or is gone."""
    # pygls warns of each notification that has no handler, and editors show that as an error.
    logging.getLogger("pygls").setLevel(logging.ERROR)
    # It would not end before its thread has read another line. The workers end with this process.
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.SIG_DFL)
    # It also closes its output at the end, so it gets a copy.
    EditorSession(checker).server.start_io(stdout=os.fdopen(os.dup(sys.stdout.fileno()), "wb"))
