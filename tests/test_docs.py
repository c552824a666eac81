"""The examples in the README, the manual and the notebooks run, and print what they show.

The reference must also list the whole public interface, and nothing else.
"""

import doctest
import os
import re
import shlex
import subprocess
import sys
from functools import cache
from pathlib import Path

import nbclient
import nbformat
import pytest

ROOT = Path(__file__).parent.parent
DOCS = ROOT / "docs"
PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("lexicon/*.md"), *DOCS.rglob("*.md")])
OPTIONS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
PINNED = (ROOT / "tests" / "public_interface.txt").read_text("utf-8").splitlines()

# A page gives its reader a file in these words, and the test then does what they say.
NEW_FILE = re.compile(r"Save\s+(?:this|it)\s+as\s+`(.+)`:\s*\Z")
CHANGED_LINE = re.compile(r"Change\s+line\s+(\d+)\s+of\s+`(.+)`\s+to\s+this:\s*\Z")


def name_of(page):
    return page.relative_to(ROOT).as_posix()


def sections(page):
    """Each fenced block of a page: the prose before it, its language and its text."""
    parts = re.split(r"(?ms)^```(\w+)\n(.*?)^```", page.read_text("utf-8"))
    return list(zip(parts[::3], parts[1::3], parts[2::3], strict=False))


def blocks(page, language):
    return [text for _, kind, text in sections(page) if kind == language]


def having(language):
    return [page for page in PAGES if blocks(page, language)]


def test_no_example_in_a_guide_escapes_the_tests_by_its_language():
    for page in DOCS.glob("guides/*.md"):
        assert {kind for _, kind, _ in sections(page)} <= {"console", "pycon", "text"}, page


@pytest.mark.parametrize("page", having("pycon"), ids=name_of)
def test_python_examples(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    source = "\n".join(blocks(page, "pycon"))
    examples = doctest.DocTestParser().get_doctest(source, {}, page.name, str(page), 0)
    result = doctest.DocTestRunner(optionflags=OPTIONS).run(examples)
    assert result.attempted
    assert not result.failed


def run_in_shell(command, folder):
    function = f'unigram() {{ {shlex.quote(sys.executable)} -m unigram "$@"; }}'
    done = subprocess.run(
        ["sh", "-c", f"{function}\n{command}"], capture_output=True, encoding="utf-8", cwd=folder
    )
    return done.stdout + re.sub(r"(?m)^.*first run only.*\n", "", done.stderr)


def save_as_told(instruction, text, folder):
    """Write the file, or change the line, that the prose before a block names. Give its name."""
    if new := NEW_FILE.search(instruction):
        (folder / new[1]).write_text(text, "utf-8")
        return new[1]
    if changed := CHANGED_LINE.search(instruction):
        lines = (folder / changed[2]).read_text("utf-8").splitlines(keepends=True)
        lines[int(changed[1]) - 1] = text
        (folder / changed[2]).write_text("".join(lines), "utf-8")
        return changed[2]
    return None


@pytest.mark.skipif(os.name != "posix", reason="the examples are written for a POSIX shell")
@pytest.mark.parametrize("page", having("console"), ids=name_of)
def test_shell_examples(page, tmp_path):
    unused_files = set()
    for before, language, text in sections(page):
        if language == "text":
            name = save_as_told(before, text, tmp_path)
            assert name or page.parent.name != "tutorials", f"no file is named for:\n{text}"
            unused_files |= {name} if name else set()
        for example in re.split(r"(?m)^\$ ", text)[1:] if language == "console" else ():
            command, shown = example.split("\n", 1)
            printed = run_in_shell(command, tmp_path)
            assert doctest.OutputChecker().check_output(shown, printed, OPTIONS), (command, printed)
            unused_files -= set(command.split())
    assert not unused_files


def shown_after_cells(page):
    """What follows each `python` block: a `text` block, the text of an SVG image, or nothing."""
    for rest in re.split(r"(?ms)^```python\n.*?^```", page.read_text("utf-8"))[1:]:
        text = re.search(r"(?ms)^```text\n(.*?)^```", rest)
        image = re.search(r"!\[.*\]\((.*\.svg)\)", rest)
        yield text[1] if text else "", image and (page.parent / image[1]).read_text("utf-8")


@pytest.mark.parametrize(
    "page", [page for page in having("python") if page.parent.name == "tutorials"], ids=name_of
)
def test_the_notebook_cells_of_a_tutorial(page, tmp_path):
    fill_the_cache()
    cells = [nbformat.v4.new_code_cell(source) for source in blocks(page, "python")]
    notebook = nbformat.v4.new_notebook(cells=cells)
    nbclient.execute(notebook, cwd=tmp_path, coalesce_streams=True)
    for cell, (text, image) in zip(notebook.cells, shown_after_cells(page), strict=True):
        if image:
            assert cell.outputs[0].data["image/svg+xml"].strip() == image.strip(), cell.source
        printed = "".join(output.get("text", "") for output in cell.outputs)
        assert printed == text, cell.source


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:)([^)#\s]+\.\w+)[)#]", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []
    for target, anchor in re.findall(r"\]\(([\w/.-]*\.md|)#([^)\s]+)\)", page.read_text("utf-8")):
        text = (page.parent / target if target else page).read_text("utf-8").lower()
        headings = [re.sub(r"[^\w -]", "", each) for each in re.findall(r"(?m)^#+ (.*)", text)]
        assert anchor in [heading.replace(" ", "-") for heading in headings]


def table_rows(page):
    """The cells of each table row that begins with a code span."""
    rows = re.findall(r"(?m)^\| (`.*) \|$", page.read_text("utf-8"))
    return [row.split(" | ") for row in rows]


def code_spans(text):
    return re.findall(r"`(.+?)`", text)


def test_the_reference_lists_exactly_the_public_names_and_members():
    listed = set()
    for page in DOCS.glob("reference/*.md"):
        if title := re.match(r"# `(.*)`\n", page.read_text("utf-8")):
            for names, *rest in table_rows(page):
                is_about_members = len(rest) == 2
                members = code_spans(" ".join(rest)) if is_about_members else []
                paths = [f"{title[1]}.{name}" for name in code_spans(names)]
                listed |= {f"{path}.{member}" for path in paths for member in members} or {*paths}
    public = {line.partition("(")[0] for line in PINNED if line.startswith("unigram.")}
    assert listed == {path for path in public if "[]" not in path} | {"unigram.files.bundled"}


def test_the_reference_lists_exactly_the_commands_and_their_options():
    page = DOCS / "reference" / "commands.md"
    rows = table_rows(page)
    commands = [re.match(r"`unigram((?: [a-z]+)+)", row[0]) for row in rows]
    commands = {command[1].strip() for command in commands if command}
    listed = {
        (command, span.split()[0]): " ".join(row)
        for row in rows
        if row[0].startswith("`-")
        for span in code_spans(row[0])
        for command in commands
        if {command, command.split()[0]} & {*row[1].split(", ")}
    }
    lines = [re.fullmatch(r"unigram ([a-z ]+) (-\S+) ?(.*)", line) for line in PINNED]
    choices = {(line[1], line[2]): line[3] for line in lines if line}
    assert commands == {command for command, _ in choices}
    assert listed.keys() == choices.keys()
    for option, values in choices.items():
        assert {*filter(None, values.split("|"))} <= {*code_spans(listed[option])}, option
    for line in PINNED:
        assert not line.startswith("unigram -") or f"`{line}`" in page.read_text("utf-8")


@cache
def fill_the_cache():
    """A first run says that it is compiling, which no stored output shows."""
    subprocess.run([sys.executable, "-m", "unigram", "analyze", "Haustürschloss"], check=True)


def prose(notebook):
    return "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")


def shown_text(notebook):
    return [
        "".join(output.get("text") or output["data"]["text/plain"] for output in cell.outputs)
        for cell in notebook.cells
        if cell.cell_type == "code"
    ]


@pytest.mark.parametrize("path", sorted(ROOT.glob("notebooks/*.ipynb")), ids=lambda path: path.name)
def test_a_notebook_and_its_solutions_run_and_its_outputs_are_current(path, tmp_path):
    fill_the_cache()
    notebook = nbformat.read(path, as_version=4)
    stored = shown_text(notebook)
    solutions = re.findall(r"(?ms)^```python\n(.*?)^```", prose(notebook))
    notebook.cells += map(nbformat.v4.new_code_cell, solutions)
    nbclient.execute(notebook, cwd=tmp_path, coalesce_streams=True)
    assert shown_text(notebook)[: len(stored)] == stored, "run python notebooks/refresh.py"
    targets = re.findall(r"\]\((?!https?:)([^)#\s]+\.\w+)[)#]", prose(notebook))
    assert [target for target in targets if not (path.parent / target).exists()] == []
