"""The page in Chromium, with the mouse and with the keyboard alone."""

import time

import pytest

KEYS = {"Tab": 9, "Enter": 13, "Escape": 27, "ArrowRight": 39, "z": 90}
CONTROL, SHIFT = 2, 8


class Page:
    def __init__(self, browser):
        self.browser, self.evaluate, self.click = browser, browser.evaluate, browser.click

    def wait_for(self, condition):
        end = time.monotonic() + 120
        while not self.evaluate(f"Boolean({condition})"):
            assert time.monotonic() < end, (condition, self.text("body"))
            time.sleep(0.1)

    def wait_for_text(self, selector, text):
        self.wait_for(f"document.querySelector({selector!r})?.innerText.includes({text!r})")

    def text(self, selector):
        return self.evaluate(f"document.querySelector({selector!r}).innerText")

    def value(self, name):
        return self.evaluate(f"document.getElementById({name!r}).value")

    def focused(self):
        return self.evaluate("document.activeElement.id || document.activeElement.innerText")

    def type(self, text):
        self.browser.call("Input.insertText", text=text)

    def press(self, key, modifiers=0):
        event = {"key": key, "windowsVirtualKeyCode": KEYS.get(key, 0), "modifiers": modifiers}
        is_typed = not modifiers and (len(key) == 1 or key == "Enter")
        text = {"text": key.replace("Enter", "\r")} if is_typed else {}
        self.browser.call("Input.dispatchKeyEvent", type="keyDown", **event, **text)
        self.browser.call("Input.dispatchKeyEvent", type="keyUp", **event)

    def tab_to(self, name):
        passed = []
        while name not in passed:
            assert len(passed) < 15, passed
            self.press("Tab")
            passed.append(self.focused())


@pytest.fixture
def page(browser, server):
    browser.call("Page.navigate", url=server.url)
    page = Page(browser)
    page.wait_for("document.querySelector('[aria-selected=true]')")
    yield page
    loaded = page.evaluate("performance.getEntriesByType('resource').map((each) => each.name)")
    assert [name for name in loaded if not name.startswith(server.url)] == []
    browser.show("")


def test_a_click_on_an_error_gives_its_reason_its_correction_and_the_tree(page):
    start = "🐕 <img src=x>\n\nEs regnet. "
    page.click("#text")
    page.type(f"{start}Die Hund bellt.")
    page.wait_for_text("#marks .error", "Die")
    page.click("#marks .error")
    page.wait_for_text("#errors", '"Hund" is masculine')
    assert page.text("#marks .conflict") == "Hund"
    assert page.evaluate("document.images.length") == 0
    page.click("#errors .primary ~ button:last-child")
    page.wait_for("document.querySelector('#tree iframe')?.srcdoc.includes('Der Hund bellt.')")
    page.click("#errors .primary")
    assert page.value("text") == f"{start}Der Hund bellt."
    page.wait_for_text("#status", "No errors found")


def test_errors_can_be_mended_with_the_keyboard(page):
    page.tab_to("text")
    for key in "Die Hund bellt. Er kommt vieleicht.":
        page.press(key)
    page.wait_for_text("#status", "2 errors in 2 sentences")
    for correction in ("Der", "vielleicht"):
        page.press("Enter", CONTROL)
        assert page.focused() == correction
        page.press("Enter")
        assert page.focused() == "text"
    assert page.value("text") == "Der Hund bellt. Er kommt vielleicht."
    page.press("z", CONTROL)
    assert page.value("text") == "Der Hund bellt. Er kommt vieleicht."
    page.wait_for_text("#status", "1 error in 2 sentences")
    page.press("Tab", SHIFT)
    page.press("Enter")
    page.wait_for_text("#tree-title", "The tree of the corrected sentence")
    page.press("Escape")
    assert page.focused() == "text"


def test_the_playground_can_be_used_with_the_keyboard(page, server):
    page.tab_to("check-tab")
    page.press("ArrowRight")
    page.wait_for_text("#summary", "has 1 reading")
    page.tab_to("grammar")
    page.evaluate("document.activeElement.select()")
    page.type("S -> N[NUM=?n] V[NUM=?n]\nN[NUM=pl] -> '<b>'\nV[NUM=sg] -> 'barks' )")
    page.wait_for_text("#remarks", "line 3")
    page.evaluate("document.activeElement.setSelectionRange(64, 70)")
    page.type(" ")
    page.tab_to("sentence")
    page.type("<b> barks")
    page.press("Enter")
    page.wait_for_text("#answer", 'with "<b>" it needs NUM=pl')
    page.tab_to("line 1")
    page.press("Enter")
    page.type("S -> N V")
    page.wait_for_text("#summary", '"<b> barks" has 1 reading')
    page.browser.show("")
    page.browser.call("Page.navigate", url=f"{server.url}#grammars")
    page.wait_for("document.getElementById('grammar')?.value.startsWith('S -> N V')")
    page.evaluate("localStorage.clear()")
