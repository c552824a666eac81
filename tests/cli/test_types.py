from xml.etree import ElementTree

import pytest
from click.testing import CliRunner

from unigram.cli import command

TYPES = "%type top = a | b\n%type a = c | d | e\n%type b = c | d\n"
FILES = {
    "only.fcfg": TYPES,
    "only.types": TYPES,
    "grammar.fcfg": TYPES + "S -> 'x'\n",
    "ale.sig": "top sub [a, b].\na sub [c, d, e].\nb sub [c, d]. c sub []. d sub []. e sub [].",
    "broken.fcfg": TYPES + "S -> [\n",
    "empty.sig": "",
}


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        (tmp_path / name).write_text(text)
    return lambda line: CliRunner().invoke(command, ["types", *line.split()])


@pytest.mark.parametrize("source", ["only.fcfg", "only.types", "grammar.fcfg", "ale.sig"])
def test_types_come_from_grammars_and_from_signatures(run, source):
    assert run(f"-g {source} --descendants a b").output.split() == ["c", "d"]
    assert run(f"-g {source} --ancestors e").output.split() == ["a", "top"]


def test_the_exit_status_says_whether_two_types_unify(run):
    result = run("-g only.types a b")
    assert (result.exit_code, result.output.splitlines()[0]) == (0, "a ⊔ b = a&b")
    result = run("-g only.types e b")
    assert (result.exit_code, result.output.splitlines()[0]) == (
        1,
        "e and b have no common subtype",
    )


def test_formats_and_limits(run):
    assert ElementTree.fromstring(run("-g only.types --format svg a").output).tag.endswith("svg")
    assert "rankdir=BT" in run("-g only.types --format dot --direction up").output
    assert "3 of 6 types" in run("-g only.types -n 3").output
    assert run("-g only.types --table e b").output.split() == [*"⊔ebee·b·b"]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("-g broken.fcfg", "broken.fcfg:4"),
        ("-g empty.sig", "empty.sig"),
        ("-g missing.fcfg", "missing.fcfg"),
        ("-g catalan", "declares no types"),
        ("-g only.types tpo", 'did you mean "top"'),
        ("-g only.types --ancestors", "need a TYPE"),
        ("-g only.types --table --ancestors a", "choose one"),
        ("-g only.types --constraint", "need one TYPE"),
        ("-g only.types --search a b", "takes no TYPE"),
        ("-g only.types --table --format dot", "cannot be written as DOT"),
    ],
)
def test_bad_input(run, line, message):
    result = run(line)
    assert result.exit_code == 2
    assert message in result.output


@pytest.mark.parametrize("name", ["dos.types", "dos.fcfg"])
def test_the_encoding_and_the_size_of_the_file(run, tmp_path, name):
    text = "%type tempus = präsens | präteritum\n" + "S -> 'x'\n" * name.endswith("fcfg")
    (tmp_path / name).write_bytes(text.encode("cp850"))
    assert "--encoding" in run(f"-g {name}").output
    assert "präsens" in run(f"-g {name} --encoding cp850").output
    assert "--max-megabytes" in run(f"-g {name} --max-megabytes 0.00001").output


def test_a_grammar_without_its_lexicon_is_searched_and_explained(run, tmp_path):
    pytest.importorskip("delphin")
    (tmp_path / "g").mkdir()
    files = {
        "config.tdl": 'grammar-top := "top.tdl".',
        "top.tdl": ':begin :type.\n:include "types".\n:end :type.\n'
        ':begin :instance :status lex-entry.\n:include "missing".\n:end :instance.',
        "types.tdl": "num := *top*.\nsg := num.\npl := num.\nnoun := *top* & [ NUM num ].\n"
        "mass := noun & [ NUM sg ].\nplural := noun & [ NUM pl ].",
    }
    for name, text in files.items():
        (tmp_path / "g" / name).write_text(text)
    assert run("-g g --search plu").output.split()[-4:] == ["plural", "noun", "0", "types.tdl:6"]
    assert run("-g g --search zzz").exit_code == 1
    assert "the first 2 of 3 types" in run("-g g --feature num -n 2").output
    assert run("-g g mass --path NUM").output.split()[-4:] == ["NUM", "sg", "mass", "types.tdl:5"]
    assert run("-g g mass --constraint").output == run("-g g mass --path NUM").output
    assert "their constraints clash" in run("-g g mass plural").output
