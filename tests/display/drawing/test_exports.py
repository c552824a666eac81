"""Every picture is bounded, and its exports are read by the programs that they are meant for."""

import json
import shutil
import subprocess
import sys
from xml.etree import ElementTree

import pytest

import unigram
from unigram import InputError, avm, explore

SVG = "{http://www.w3.org/2000/svg}"


def texts(svg):
    return [element.text for element in ElementTree.fromstring(svg).iter(SVG + "text")]


def test_svgs_are_static_ascii_and_small(svgs):
    for name, svg in svgs.items():
        tags = {element.tag.removeprefix(SVG) for element in ElementTree.fromstring(svg).iter()}
        assert tags <= {"svg", "style", "g", "rect", "path", "text", "title"}, name
        assert svg.isascii(), name
        assert len(svg) < 150_000, name


@pytest.mark.parametrize(
    ("name", "note"),
    [
        ("large matrix", "parts that are left out"),
        ("long list", "parts that are left out"),
        ("large graph", "parts that are left out"),
        ("large hierarchy", "60 of 1,100 types"),
        ("type", "of 1,100 types"),
        ("large table", "the first 24 of 1,100 types"),
        ("deep tree", "a subtree that is left out"),
        ("large forest", "3,814,986,502,092,304 readings, the best shown"),
        ("large chart", "the first 40 of 50 words"),
        ("large cky", "the first 24 of 30 words"),
        ("shift-reduce", "the first 60 steps"),
        ("large automaton", "40 of "),
        ("long check", "the first 3,000 of"),
    ],
)
def test_a_part_says_that_it_is_one(gallery, svgs, name, note):
    assert note in " ".join(texts(svgs[name]))
    assert note in gallery[name].to_text()


def test_every_picture_has_a_text(gallery):
    assert [name for name, thing in gallery.items() if not thing.to_text().strip()] == []


def test_users_text_comes_back_from_the_svg():
    names = ["<&>", '"quoted"', "]]>", "größer", "名詞"]
    types = unigram.TypeHierarchy({"top": [*names, "bell\a\ud800"]})
    assert sorted(texts(types.to_svg())) == sorted(["top", *names, "bell \ufffd"])


@pytest.mark.skipif(not shutil.which("dot"), reason="needs Graphviz")
def test_graphviz_reads_the_dot_and_its_labels(gallery):
    name = 'a"b\\N&amp;<c>\\'
    source = unigram.TypeHierarchy({name: ["ü"]}).to_dot()
    done = subprocess.run(["dot", "-Tjson"], input=source.encode(), capture_output=True, check=True)
    nodes = json.loads(done.stdout)["objects"]
    assert [op["text"] for n in nodes for op in n["_ldraw_"] if "text" in op] == [name, "ü"]
    kinds = [
        "awkward matrix",
        "unifier",
        "type",
        "tree",
        "derivation",
        "rule",
        "compound",
        "forest",
    ]
    source = "\n".join(gallery[kind].to_dot() for kind in kinds)
    done = subprocess.run(["dot", "-Tplain"], input=source.encode(), capture_output=True)
    assert (done.stdout.count(b"\nstop\n"), done.stderr) == (len(kinds), b"")


def has_latex_packages():
    found = shutil.which("kpsewhich") and shutil.which("pdflatex")
    packages = ["kpsewhich", "langsci-avm.sty", "forest.sty"]
    return found and not subprocess.run(packages, capture_output=True).returncode


@pytest.mark.skipif(not has_latex_packages(), reason="needs pdflatex, forest and langsci-avm")
def test_latex_compiles(gallery, tmp_path):
    small = [t for name, t in gallery.items() if not name.startswith(("large", "deep", "fail"))]
    body = "\n\n\\newpage\n".join(thing.to_latex() for thing in small)
    (tmp_path / "all.tex").write_text(
        r"\documentclass{article}\usepackage[T1]{fontenc}\usepackage{langsci-avm,forest,xcolor}"
        f"\\begin{{document}}\n{body}\n\\end{{document}}",
        "utf-8",
    )
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "all.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True)
    assert done.returncode == 0, done.stdout.decode(errors="replace")[-1500:]


def test_a_table_is_no_graph():
    with pytest.raises(InputError, match="cannot be written as DOT"):
        explore.unification_table(unigram.TypeHierarchy({"a": ["b"]})).to_dot()


def test_typed_lists_are_drawn_as_lists():
    types = unigram.TypeHierarchy(
        {"list": ["cons", "null"]}, features={"cons": {"FIRST": None, "REST": "list"}}
    )
    closed = avm("cons[FIRST=a, REST=cons[FIRST=b, REST=null]]", types)
    assert closed.to_text() == "⟨a, b⟩"
    assert avm("cons[FIRST=a]", types).to_text() == "⟨a | list⟩"


def test_importing_unigram_loads_no_drawing_code():
    code = "import sys, unigram; print([m for m in sys.modules if m.startswith('unigram.display')])"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"
