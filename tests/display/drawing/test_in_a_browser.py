"""What Chromium makes of the pictures, and a walk through the page of parses."""

import pytest

import unigram
from unigram.display.drawing.page import html_frame, html_section


def html_page(forests, trees):
    opening, closing = html_frame()
    return opening + "".join(html_section(f, trees, n) for n, f in enumerate(forests)) + closing


FAULTS = """[...document.querySelectorAll("svg")].flatMap((svg) => {
    const frame = svg.getBoundingClientRect(), name = svg.parentElement.title, faults = [];
    const measured = (all) =>
        [...svg.querySelectorAll(all)].map((e) => [e, e.getBoundingClientRect()]);
    for (const [element, a] of measured("text, path, rect"))
        if (a.left < frame.left - 0.5 || a.right > frame.right + 0.5
            || a.top < frame.top - 0.5 || a.bottom > frame.bottom + 0.5)
            faults.push(`${name}: ${element.outerHTML} is clipped`);
    const texts = measured("text");
    texts.forEach(([first, a], n) => texts.slice(0, n).forEach(([second, b]) => {
        if (Math.min(a.right, b.right) - Math.max(a.left, b.left) > 2.5
            && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 2.5)
            faults.push(`${name}: ${first.textContent} overlaps ${second.textContent}`);
    }));
    return faults;
})"""
COLOURS = """["text", "rect"].map((kind) => [...new Set(
    [...document.querySelectorAll(kind)].map((each) => getComputedStyle(each).fill))])"""


def sheet(svgs):
    return "".join(f'<div title="{name}">{svg}</div>' for name, svg in svgs.items())


@pytest.mark.parametrize("font", ["", "DejaVu Sans"])
def test_nothing_overlaps_or_is_clipped(browser, svgs, font):
    browser.show(f"<style>text {{ font-family: {font} }}</style>{sheet(svgs)}")
    assert browser.evaluate("document.querySelectorAll('svg').length") == len(svgs)
    assert browser.evaluate(FAULTS) == []


def luminance(colour):
    parts = [int(part) / 255 for part in colour[4:-1].split(",")]
    linear = [p / 12.92 if p <= 0.04045 else ((p + 0.055) / 1.055) ** 2.4 for p in parts]
    return 0.2126 * linear[0] + 0.7152 * linear[1] + 0.0722 * linear[2] + 0.05


@pytest.mark.parametrize("theme", ["light", "dark"])
def test_every_ink_has_the_contrast_of_wcag_aa_on_every_ground(browser, svgs, theme):
    browser.show(sheet(svgs), theme)
    inks, grounds = (
        [luminance(c) for c in all if c != "none"] for all in browser.evaluate(COLOURS)
    )
    ratio = min(grounds) / max(inks) if theme == "light" else min(inks) / max(grounds)
    assert ratio >= 4.5


def test_a_walk_through_the_page(browser):
    parser = unigram.Parser(
        unigram.loads("""
        S[AGR=?a, SUBJ=[KOPF=[AGR=?a]], REST=?r, AUCH=?r] -> N[AGR=?a] V[AGR=?a]
        N[AGR=[NUM=sg]] -> 'Bär'
        V[AGR=[PER=3]] -> 'schläft'
        """)
    )
    browser.show(html_page([parser.parse("Bär schläft")], 1))

    def text(name):
        return browser.evaluate(f"document.getElementById('{name}').innerText")

    def lit():
        return browser.evaluate("[...document.querySelectorAll('.lit')].map((t) => t.innerHTML)")

    assert text("structure") == ""
    browser.click(".node[data-name=N]")
    assert text("name") == "N: Bär"
    assert text("structure").split() == ["N", "AGR", "NUM", "sg", "PER", "3"]
    browser.click(".node[data-name=S]")
    assert text("rule") == "S -> N V (<string>:2)"
    browser.point_at('.tag[data-tag="1"]')
    assert lit() == ["1", "1"]
    browser.point_at('.tag[data-tag="2"]')
    assert lit() == ["2", "2"]
    browser.click("dd summary")
    assert lit() == []
    assert "NUM" not in text("structure")
    assert "KOPF" in text("structure")
    browser.click("#fold")
    assert "KOPF" not in text("structure")
    browser.click('.tag[data-tag="1"]')
    assert "KOPF" in text("structure")
    browser.click("#unfold")
    assert "NUM" in text("structure")


def test_the_page_shows_markup_as_text(browser):
    markup = '</script></template><img src="">"&amp;'
    parser = unigram.Parser(unigram.loads(f"S[F='{markup}'] -> '{markup}'"))
    browser.show(html_page([parser.parse([markup]), parser.parse([markup + "!"])], 1))
    browser.click(".node")
    assert browser.evaluate("document.images.length") == 0
    assert markup in browser.evaluate("document.getElementById('structure').innerText")
    assert browser.evaluate("document.getElementById('name').innerText") == f"S: {markup}"


def test_a_derivation_opens_its_categories(browser):
    forest = unigram.Parser(unigram.load("igel")).parse("der Igel singt")
    browser.show(html_page([forest], 1))
    browser.click(".node[data-name=C]")
    assert browser.evaluate("document.getElementById('name').innerText") == "C: der Igel singt"


def test_the_page_fits_zooms_and_unfolds_a_tree(browser):
    parser = unigram.Parser(unigram.loads("S -> N S | N\nN[NUM=sg] -> 'Elefantenherde'"))
    browser.show(html_page([parser.parse(["Elefantenherde"] * 20)], 1))

    def width(selector):
        return browser.evaluate(
            f"document.querySelector('{selector}').getBoundingClientRect().width"
        )

    def press(key):
        browser.call("Input.dispatchKeyEvent", type="keyDown", key=key)

    def shown():
        return browser.evaluate("document.querySelector('.view').textContent")

    fitted, word = width("svg"), width("text")
    assert width("aside") == 0
    assert fitted <= width(".view")
    browser.click("[data-tool=in]")
    press("+")
    assert width("text") == pytest.approx(word * 1.25**2, rel=0.05)
    assert width("svg") > width(".view")
    browser.click("[data-tool=fit]")
    assert width("svg") == fitted
    assert "NUM" not in shown()
    browser.click("[data-tool=features]")
    assert "NUM" in shown()
    browser.click(".node[data-name=N]")
    assert width("aside") > 0
    assert width("svg") <= width(".view") < fitted
    press("Escape")
    assert width("aside") == 0
    browser.click("[data-tool=features]")
    assert "NUM" not in shown()
