"""What all tests share: a calmer garbage collector, and a browser for pictures and pages."""

import gc
import json
import os
import shutil
import signal
import subprocess

import pytest


def pytest_configure():
    # A full collection takes seconds once all modules and grammars are loaded.
    gc.set_threshold(100_000)


def pytest_collection_finish():
    gc.freeze()


class Browser:
    """Chromium, driven through the DevTools protocol on a pipe, which needs no driver."""

    def __init__(self, program, profile):
        flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-sync"
        flags += " --disable-background-networking --disable-component-update"
        flags += " --remote-debugging-pipe --window-size=1400,900"
        flags += " --no-sandbox" * (os.geteuid() == 0)
        pipes = 'exec "$@" 3<&0 4>&1 </dev/null >/dev/null 2>&1'
        self.process = subprocess.Popen(
            ["sh", "-c", pipes, "sh", program, *flags.split(), f"--user-data-dir={profile}"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            start_new_session=True,
        )
        self.number, self.session, self.unread = 0, {}, b""
        target = self.call("Target.createTarget", url="about:blank")
        self.session = self.call("Target.attachToTarget", **target, flatten=True)

    def call(self, method, **params):
        self.number += 1
        request = {"id": self.number, "method": method, "params": params, **self.session}
        self.process.stdin.write(json.dumps(request).encode() + b"\0")
        self.process.stdin.flush()
        while True:
            while b"\0" not in self.unread:
                chunk = self.process.stdout.read1()
                assert chunk, "Chromium has stopped"
                self.unread += chunk
            message, self.unread = self.unread.split(b"\0", 1)
            if (answer := json.loads(message)).get("id") == self.number:
                assert "result" in answer, answer
                return answer["result"]

    def show(self, html, theme="light"):
        scheme = {"name": "prefers-color-scheme", "value": theme}
        self.call("Emulation.setEmulatedMedia", features=[scheme])
        frame = self.call("Page.navigate", url="about:blank")["frameId"]
        self.call("Page.setDocumentContent", frameId=frame, html=html)

    def evaluate(self, expression):
        answer = self.call("Runtime.evaluate", expression=expression, returnByValue=True)
        assert "exceptionDetails" not in answer, answer
        return answer["result"].get("value")

    def point_at(self, selector):
        x, y = self.evaluate(f"""{{
            const element = document.querySelector({selector!r});
            element.scrollIntoView({{block: "center", inline: "center"}});
            const box = element.getBoundingClientRect();
            [box.x + box.width / 2, box.y + box.height / 2] }}""")
        self.call("Input.dispatchMouseEvent", type="mouseMoved", x=x, y=y)
        return {"x": x, "y": y}

    def click(self, selector):
        place = self.point_at(selector)
        for kind in ("mousePressed", "mouseReleased"):
            self.call("Input.dispatchMouseEvent", type=kind, button="left", clickCount=1, **place)

    def close(self):
        os.killpg(self.process.pid, signal.SIGKILL)
        self.process.communicate()


@pytest.fixture(scope="session")
def browser(tmp_path_factory):
    program = next(filter(None, map(shutil.which, ["chromium", "google-chrome"])), None)
    if program is None or os.name != "posix":
        pytest.skip("needs chromium on the PATH of a POSIX system")
    running = Browser(program, tmp_path_factory.mktemp("profile"))
    yield running
    running.close()
