"""The language server's answer to one edit, and the HTTP server's answers to 20 clients at once.

TEXT has one German sentence in each line, of which the first 300 different ones are used.
All times are on the wall clock, as a client sees them, and leave out the servers' start.
"""

import argparse
import asyncio
import http.client
import re
import statistics
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from pathlib import Path
from urllib.parse import urlencode

from lsprotocol import types
from pygls.lsp.client import LanguageClient

UNIGRAM = [sys.executable, "-m", "unigram"]
SENTENCES, EDITS, CLIENTS = 300, 20, 20
LAST = "Die Hund bellt."
"""A planted error. The report that has it is the last one of a check."""


def markdown(sentences):
    paragraphs = (" ".join(sentences[n : n + 5]) for n in range(0, len(sentences), 5))
    return "\n\n".join([*paragraphs, LAST])


async def edits(sentences):
    """The seconds for the whole document, and for each edit of one sentence in it."""
    client, reports, uri = LanguageClient("benchmark", "1"), asyncio.Queue(), "untitled:text"
    client.feature(types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)(lambda each: reports.put_nowait(each))
    # With one job the sentences are checked in order.
    await client.start_io(*UNIGRAM, "lsp", "--jobs", "1")
    await client.initialize_async(types.InitializeParams(types.ClientCapabilities()))
    item = types.TextDocumentItem(uri, "markdown", 0, "Es regnet.")
    client.text_document_did_open(types.DidOpenTextDocumentParams(item))
    await reports.get()

    async def seconds_for(text, version):
        name = types.VersionedTextDocumentIdentifier(version, uri)
        change = types.TextDocumentContentChangeWholeDocument(text)
        start = time.perf_counter()
        client.text_document_did_change(types.DidChangeTextDocumentParams(name, [change]))
        while True:
            report = await reports.get()
            lines = {each.range.start.line for each in report.diagnostics}
            if report.version == version and text.count("\n") in lines:
                return time.perf_counter() - start

    whole, each = await seconds_for(markdown(sentences), 1), []
    for number in range(EDITS):
        at = number * len(sentences) // EDITS
        sentences[at] = sentences[at].replace(" ", " auch ", 1)
        # The planted error changes too, so that no report can come before the edit is checked.
        text = markdown(sentences).replace(LAST, f"Die Hund bellt {number + 2} Stunden.")
        each.append(await seconds_for(text, number + 2))
    await client.shutdown_async(None)
    client.exit(None)
    await client.stop()
    return whole, each


@contextmanager
def server():
    """A new one for each run, since it would remember its verdicts."""
    command = [*UNIGRAM, "serve", "--port", "0", "--timeout", "600"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            yield int(re.search(r":(\d+)/", process.stdout.readline())[1])
        finally:
            process.terminate()


def answers(texts, clients):
    def ask(text):
        with closing(http.client.HTTPConnection("127.0.0.1", port)) as connection:
            connection.request("POST", "/v2/check", urlencode({"language": "de", "text": text}))
            reply = connection.getresponse()
            assert reply.status == 200, reply.read()
            return reply.read()

    with server() as port, ThreadPoolExecutor(clients) as pool:
        start = time.perf_counter()
        return list(pool.map(ask, texts)), time.perf_counter() - start


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("text", type=Path, metavar="TEXT")
    lines = filter(str.strip, parser.parse_args().text.read_text("utf-8").splitlines())
    sentences = list(dict.fromkeys(lines))[:SENTENCES]

    whole, each = asyncio.run(edits(sentences[:]))
    print(f"language server, {len(sentences)} sentences: {whole:.1f} s")
    for name, seconds in (("median", statistics.median(each)), ("slowest", max(each))):
        print(f"  {name} of {EDITS} edits: {seconds:.3f} s, or 1/{whole / seconds:.0f} of that")

    texts = [" ".join(sentences[n : n + 3]) for n in range(0, len(sentences), 3)]
    (alone, slow), (together, fast) = answers(texts, 1), answers(texts, CLIENTS)
    same = sum(a == b for a, b in zip(alone, together, strict=True))
    errors = sum(reply.count(b'"shortMessage"') for reply in alone)
    print(f"HTTP, {len(texts)} requests: {slow:.1f} s from 1 client, {fast:.1f} s from {CLIENTS}")
    print(f"  {same} replies are the same to the byte; they have {errors} errors")
    sys.exit(same != len(texts))


if __name__ == "__main__":
    main()
