"""Documents on the command line, and the slips that people make there."""

import json
from html.parser import HTMLParser
from pathlib import Path

import docx
import pytest
from click.testing import CliRunner

import unigram
from unigram.api import _german
from unigram.cli import command


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    # One parser for all commands, since a new one takes most of their time.
    monkeypatch.setattr("unigram.cli.common.load_grammar", lambda *_: None)
    monkeypatch.setattr("unigram.cli.text.Parser", lambda _: _german())
    Path("a.md").write_bytes("`Die Hund`\r\n\r\n*Die* Bär schläft.".encode("cp1252"))
    document = docx.Document()
    document.add_paragraph("Es regnet.")
    document.add_paragraph("Die Hund bellt.")
    document.save("a.docx")


def run(line, *more, input=None):
    return CliRunner().invoke(command, [*line.split(), *more], input, catch_exceptions=False)


def records(line, *more, input=None):
    printed = run(f"{line} --format json", *more, input=input).stdout
    return [json.loads(each) for each in printed.splitlines()]


def test_errors_name_the_files_own_places():
    printed = run("check -i a.md a.docx").stdout
    assert "a.md:3:2: agreement" in printed
    assert "a.docx, paragraph 2: agreement" in printed


def test_fix_gives_the_same_format_and_leaves_the_input():
    before = Path("a.md").read_bytes()
    assert run("check --fix -i a.md").stdout_bytes == before.replace(b"*Die", b"*Der")
    assert run("check --fix -i a.docx -o b.docx").exit_code == 1
    assert docx.Document("b.docx").paragraphs[1].text == "Der Hund bellt."
    assert docx.Document("a.docx").paragraphs[1].text == "Die Hund bellt."


def test_in_place_changes_each_file():
    Path("a.txt").write_text("Die Hund bellt.")
    Path("a.txt").chmod(0o640)
    assert run("check --fix --in-place -i a.md a.docx a.txt").exit_code == 1
    assert run("check -i a.md a.docx a.txt").exit_code == 0
    assert Path("a.txt").stat().st_mode & 0o777 == 0o640
    assert sorted(each.name for each in Path().iterdir()) == ["a.docx", "a.md", "a.txt"]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("--fix -i a.docx -o a.docx", "would overwrite"),
        ("--fix -i a.docx", "-o FILE"),
        ("--fix -i a.docx a.md -o b", "cannot be joined"),
        ("--comments -i a.md -o b", "only a .docx or .odt"),
        ("--comments --fix -i a.docx", "either"),
        ("--fix --format html -i a.md", "leave out"),
        ("--in-place -i a.md", "needs --fix"),
        ("--fix --in-place", "name them"),
        ("--fix -i a.md -o no/b.md", "cannot write"),
    ],
)
def test_what_cannot_be_written_is_refused(line, message):
    result = run(f"check {line}")
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr


def test_the_format_can_be_named():
    (record,) = records("parse --input-format latex", input=r"\emph{Es} regnet.")
    assert record["text"] == "Es regnet."
    assert "`" in records("check --input-format plain -i a.md")[0]["text"]
    assert [each["word"] for each in records("analyze -i a.md")] == ["Die", "Bär", "schläft"]
    Path("b.md").write_text("Es regnet\nes *schneit*")
    assert [each["text"] for each in records("parse --lines -i b.md")] == [
        "Es regnet",
        "es schneit",
    ]


def test_latex_reads_in_the_files_of_its_folder_once():
    Path("buch/teile").mkdir(parents=True)
    Path("aussen.tex").write_text("Es schneit.")
    Path("buch/teile/eins.tex").write_text("\\input{haupt}\nDie Hund bellt.")
    Path("buch/haupt.tex").write_text(r"Es regnet. \include{teile/eins} \input{../aussen}")
    result = run("check -i buch/haupt.tex")
    assert result.stdout.count("eins.tex:2:1: agreement") == result.stdout.count("regnet") == 1
    assert "schneit" not in result.stdout
    assert "haupt.tex:1:33: aussen.tex is left out" in result.stderr
    assert len(records("check -i buch/haupt.tex buch/teile/eins.tex")) == 2
    assert "changed only if you name it" in run("check --fix -i buch/haupt.tex").stderr


def test_the_page_marks_the_errors_and_keeps_text_as_text():
    Path("<b>.txt").write_text("Die Hund bellt.\n\nEr sagt <script>x</script> dazu.")
    page = run("check --format html -i <b>.txt").stdout
    tags, parser = [], HTMLParser()
    parser.handle_starttag = lambda tag, attributes: tags.append(tag)
    parser.feed(page)
    assert {"script", "link", "img"}.isdisjoint(tags)
    assert "url(" not in page
    assert '<mark tabindex="0">Die</mark>' in page
    assert "<ins>Der</ins>" in page
    assert "<h2>&lt;b&gt;.txt</h2>" in page


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [("e.txt", "", "is empty"), ("e.md", " \n", "is empty"), ("e.tex", "% weg", "holds no prose")],
)
def test_a_file_without_text_says_so(name, text, message):
    Path(name).write_text(text)
    result = run(f"check -i {name}")
    assert (result.exit_code, result.stdout) == (0, "")
    assert message in result.stderr


@pytest.mark.parametrize("name", ["b.txt", "b.md"])
@pytest.mark.parametrize("first", ["Die Bär schläft.", "Die Hund bellt."])
def test_a_bad_byte_costs_only_its_sentence(name, first):
    data = first.encode() + b"\nDie Hu\xffnd bellt.\nDie Hund bellt.\n"
    Path(name).write_bytes(data)
    assert [each["verdict"] for each in records(f"check -i {name}")] == ["error", "unsure", "error"]
    result = run(f"check --fix -i {name}")
    assert f"{name}:2:7: byte 0xff is not valid" in result.stderr
    assert result.stdout_bytes == data.replace(b"Die B", b"Der B").replace(b"Die Hun", b"Der Hun")


def test_a_sentence_without_quotes_is_one_sentence():
    result = run("check Die Hund bellt.")
    assert (result.exit_code, "one text" in result.stderr) == (1, True)
    assert run("check Ja. Nein.").stderr == run("analyze Die Hund").stderr == ""
    assert len(records("check --lines Ja Nein")) == 2


def test_a_grammar_among_the_texts_is_advised_its_option():
    Path("g.fcfg").write_text("S -> 'a'")
    assert "write -g before it" in run("parse g.fcfg", "Es regnet.").stderr
    assert "write -i before it" in run("parse a.md").stderr


def test_python_checks_paths_and_open_files():
    assert unigram.check(Path("a.md")).corrected().endswith("*Der* Bär schläft.")
    for name, options in [
        ("a.md", {"encoding": "cp1252"}),
        ("a.md", {"mode": "rb"}),
        ("a.docx", {}),
    ]:
        with open(name, **options) as file:
            assert len(unigram.check(file).errors) == 1
    with open("a.md", encoding="utf-8") as file, pytest.raises(unigram.InputError, match="Path"):
        unigram.check(file)
