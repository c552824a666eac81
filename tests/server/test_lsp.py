"""The language server, with pygls's client and with Neovim."""

import asyncio
import json
import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import unigram
from unigram.documents import sentences_of
from unigram.server.checking import TextChecker

types = pytest.importorskip("lsprotocol.types")
LanguageClient = pytest.importorskip("pygls.lsp.client").LanguageClient
GUIDE = Path(__file__).parents[2] / "docs" / "guides" / "editors.md"


class Editor:
    def __init__(self):
        self.client, self.reports = LanguageClient("test", "1"), asyncio.Queue()
        self.texts, self.version, self.loop = {}, 0, asyncio.new_event_loop()
        self.run = lambda work: self.loop.run_until_complete(asyncio.wait_for(work, 300))
        self.client.feature(types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)(
            lambda params: self.reports.put_nowait(params)
        )
        self.run(self.client.start_io(sys.executable, "-m", "unigram", "lsp", "--stdio", "-j", "1"))
        self.run(self.client.initialize_async(types.InitializeParams(types.ClientCapabilities())))

    def write(self, uri, text, language=""):
        self.version += 1
        if uri in self.texts:
            name = types.VersionedTextDocumentIdentifier(self.version, uri)
            change = types.TextDocumentContentChangeWholeDocument(text)
            self.client.text_document_did_change(types.DidChangeTextDocumentParams(name, [change]))
        else:
            item = types.TextDocumentItem(uri, language, self.version, text)
            self.client.text_document_did_open(types.DidOpenTextDocumentParams(item))
        self.texts[uri] = text

    def diagnostics(self, uri, count):
        """A long check reports as it goes, so this waits for the report that has so many."""
        while True:
            report = self.run(self.reports.get())
            if (report.uri, report.version, len(report.diagnostics)) == (uri, self.version, count):
                return report.diagnostics

    def offset(self, uri, position):
        lines = re.findall(r"[^\r\n]*(?:\r\n?|\n|\Z)", self.texts[uri])
        before = lines[position.line].encode("utf-16-le")[: 2 * position.character]
        return len("".join(lines[: position.line]) + before.decode("utf-16-le"))

    def marked(self, uri, where):
        return self.texts[uri][self.offset(uri, where.start) : self.offset(uri, where.end)]

    def fix(self, uri, diagnostic):
        name, context = types.TextDocumentIdentifier(uri), types.CodeActionContext([diagnostic])
        request = types.CodeActionParams(name, diagnostic.range, context)
        action, text = (
            self.run(self.client.text_document_code_action_async(request))[0],
            self.texts[uri],
        )
        for edit in reversed(action.edit.changes[uri]):
            start, end = (self.offset(uri, each) for each in (edit.range.start, edit.range.end))
            text = text[:start] + edit.new_text + text[end:]
        self.write(uri, text)


@pytest.fixture(scope="module")
def editor():
    editor = Editor()
    yield editor
    editor.run(editor.client.shutdown_async(None))
    editor.client.exit(None)
    editor.run(editor.client.stop())
    editor.loop.close()


@pytest.mark.parametrize(
    ("uri", "language", "text"),
    [
        (
            "untitled:1",
            "plaintext",
            "🐕\f\u2028\r\rEs regnet.\r\nDie Hund bellt. Er kommt vieleicht.",
        ),
        (
            "untitled:2",
            "markdown",
            "```\nvieleicht\n```\n`🐕` sagt es. **Die** Hund bellt. Er kommt vieleicht.",
        ),
        (
            "file:///a.tex",
            "",
            "% vieleicht\nEs regnet. \\emph{Die} Hund bellt. Er kommt vieleicht.",
        ),
        (
            "file:///a.html",
            "html",
            "<p title='🐕 vieleicht'><i>Die</i> Hund bellt. Er kommt vieleicht.",
        ),
    ],
)
def test_errors_are_marked_and_quick_fixes_mend_them(editor, uri, language, text):
    editor.write(uri, text, language)
    found = editor.diagnostics(uri, 2)
    assert [editor.marked(uri, each.range) for each in found] == ["Die", "vieleicht"]
    assert [each.code for each in found] == ["agreement", "spelling"]
    editor.fix(uri, found[0])
    editor.fix(uri, editor.diagnostics(uri, 1)[0])
    editor.diagnostics(uri, 0)
    assert editor.texts[uri] == text.replace("Die", "Der").replace("vieleicht.", "vielleicht.")


def test_a_burst_of_edits_ends_with_the_errors_of_the_last_and_closing_clears_them(editor):
    text, uri = "a " * 1200 + "\n\nDie Hund bellt.", "untitled:3"
    for length in range(len(text) - 15, len(text) + 1):
        editor.write(uri, text[:length])
    assert [each.code for each in editor.diagnostics(uri, 2)] == ["agreement", "unchecked"]
    closed = types.DidCloseTextDocumentParams(types.TextDocumentIdentifier(uri))
    editor.client.text_document_did_close(closed)
    editor.diagnostics(uri, 0)


def test_a_grammar_is_linted_as_it_is_typed_and_leads_to_its_definitions(editor, tmp_path):
    main, words = tmp_path / "my grammar.fcfg", tmp_path / "wörter.fcfg"
    words.write_text("# words\nVP -> 'sings'\n")
    uri = main.as_uri()
    editor.write(uri, "S -> '🐕' VP)\n%include wörter.fcfg")
    (error,) = editor.diagnostics(uri, 1)
    assert (editor.marked(uri, error.range), error.severity) == (")", 1)
    at = types.DefinitionParams(types.TextDocumentIdentifier(uri), types.Position(0, 10))
    (place,) = editor.run(editor.client.text_document_definition_async(at))
    assert (place.uri, str(place.range)) == (words.as_uri(), "1:0-1:2")
    editor.write(uri, "S -> VP | Vp\n%include wörter.fcfg")
    assert "did you mean VP?" in editor.diagnostics(uri, 1)[0].message


def test_only_the_sentences_that_changed_are_checked_again():
    checker, asked = TextChecker(unigram.Parser(unigram.load("attachment")), set(), 2), []

    async def run(call):
        asked.append(call.args[0])
        return unigram.Check(call.args[0], "ok")

    checker.workers.run = run
    for text in ("Es regnet. Er geht. Es regnet.", "Sie kommt. Es regnet. Er geht."):
        verdicts = {}
        asyncio.run(checker.check(sentences_of(text), verdicts))
    assert asked == ["Es regnet.", "Er geht.", "Sie kommt."]
    assert verdicts.keys() == {*asked}


NEOVIM = """
if vim.lsp.config then SET_UP end
vim.cmd("edit text.md")
if not vim.lsp.config then -- It is older than the guide asks for.
  vim.lsp.buf_attach_client(0, vim.lsp.start_client({cmd = {"unigram", "lsp"}}))
end
vim.wait(200000, function() return #vim.diagnostic.get(0) > 0 end)
local found = vim.diagnostic.get(0)[1]
local request = {
  textDocument = vim.lsp.util.make_text_document_params(),
  range = {start = {line = 0, character = 0}, ["end"] = {line = 1, character = 0}},
  context = {diagnostics = {}},
}
for id, answer in pairs(vim.lsp.buf_request_sync(0, "textDocument/codeAction", request, 60000)) do
  local client = vim.lsp.get_client_by_id(id)
  vim.lsp.util.apply_workspace_edit(answer.result[1].edit, client.offset_encoding)
end
vim.wait(60000, function() return #vim.diagnostic.get(0) == 0 end)
vim.cmd("write")
io.write(vim.fn.json_encode({found.col, found.end_col, #vim.diagnostic.get(0)}))
"""


@pytest.mark.skipif(not shutil.which("nvim") or os.name != "posix", reason="needs Neovim")
def test_neovim_with_the_set_up_of_the_guide(tmp_path):
    set_up = re.search(r"(?s)vim\.filetype.*?(?=```)", GUIDE.read_text("utf-8"))[0]
    before = "`🐕` läuft. **"
    (tmp_path / "text.md").write_text(f"{before}Die** Hund bellt.\n", "utf-8")
    (tmp_path / "test.lua").write_text(NEOVIM.replace("SET_UP", set_up))
    (tmp_path / "unigram").write_text(
        f'#!/bin/sh\nexec {shlex.quote(sys.executable)} -m unigram "$@"'
    )
    (tmp_path / "unigram").chmod(0o755)
    environment = {**os.environ, "PATH": f"{tmp_path}:{os.environ['PATH']}"}
    environment["XDG_STATE_HOME"] = str(tmp_path)
    command = ["nvim", "--headless", "--clean", "-n", "-c", "luafile test.lua", "-c", "qa!"]
    done = subprocess.run(
        command,
        cwd=tmp_path,
        env=environment,
        stdin=subprocess.DEVNULL,
        capture_output=True,
        timeout=400,
    )
    start = len(before.encode())
    assert json.loads(done.stdout or "null") == [start, start + 3, 0], done.stderr
    assert (tmp_path / "text.md").read_text("utf-8") == f"{before}Der** Hund bellt.\n"
