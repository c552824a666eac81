"""Real servers in processes of their own, on ports of loopback that the system chooses."""

import http.client
import json
import re
import signal
import subprocess
import sys
from urllib.parse import urlencode

import pytest


class Server:
    def __init__(self, *options):
        for library in ("starlette", "uvicorn", "pygls"):
            pytest.importorskip(library)
        command = [sys.executable, "-m", "unigram", "serve", "--port", "0", *map(str, options)]
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        self.process = subprocess.Popen(command, encoding="utf-8", **pipes)
        found = re.search(r"http://127\.0\.0\.1:(\d+)/", self.process.stdout.readline())
        assert found, self.process.stderr.read()
        self.url, self.port = found[0], int(found[1])

    def send(self, path, fields=(), headers=None, method="POST"):
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=300)
        body = fields if isinstance(fields, bytes) else urlencode(fields)
        connection.request(method, path, body or None, headers or {})
        return connection

    def ask(self, *request, **options):
        connection = self.send(*request, **options)
        reply = connection.getresponse()
        reply.text = reply.read().decode()
        connection.close()
        return reply

    def json(self, path, **fields):
        reply = self.ask(path, fields)
        assert reply.status == 200, reply.text
        return json.loads(reply.text)

    def matches(self, **fields):
        return self.json("/v2/check", **{"language": "de-DE", **fields})["matches"]

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.send_signal(signal.SIGINT)
        # The workers share its standard error, so this also waits for each of them to end.
        _, log = self.process.communicate(timeout=60)
        assert (self.process.returncode, "Traceback" in log) == (130, False), log


@pytest.fixture(scope="session")
def server():
    with Server("--max-seconds", 2) as running:
        yield running


@pytest.fixture(scope="session")
def start_server():
    return Server
