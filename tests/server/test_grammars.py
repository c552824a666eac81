"""Lint and definitions for a file in an editor."""

from collections import defaultdict

import pytest

import unigram
from unigram.base.files import bundled
from unigram.server.grammars import definitions, lint_file

GRAMMARS = bundled("grammars")


def lines_of(path, name, unsaved=None):
    places = definitions(str(path), unsaved or {}, name, 1)
    assert all(
        p.text[p.column - 1 :][: p.width].lower() == name.strip("<>").lower() for p in places
    )
    return [place.line for place in places]


@pytest.mark.parametrize("name", ["agreement.fcfg", "semantics.fcfg", "attachment.cfg", "german"])
def test_a_category_is_defined_where_the_reader_finds_its_rules(name):
    grammar, wanted = unigram.load(GRAMMARS / name if "." in name else name), defaultdict(set)
    for rule in grammar.all_rules():
        category = rule.outline().split()[0].partition("/")[0]
        wanted[category].add((str(GRAMMARS / rule.place.file), rule.place.line))
    path = str(GRAMMARS / (name if "." in name else "german/verbs.fcfg"))
    for category in sorted(filter(str.isidentifier, wanted))[:: 1 if "." in name else 8]:
        assert {place[:2] for place in definitions(path, {}, category, 0)} == wanted[category]


@pytest.mark.parametrize(
    ("extension", "text", "wanted"),
    [
        (
            "fcfg",
            "%type case = nom\n  | acc\n%type nom = x\n%type agr [C: case]\n%template t = [\nS->",
            {"case": [1], "acc": [2], "nom": [3], "C": [4], "t": [5], "S": [6], "no": []},
        ),
        ("ccg", ":- S, NP\nDet :: NP/S\nthe => Det", {"NP": [1], "Det": [2]}),
        ("bnf", "<a b> ::= <c>\n<c> ::= x", {"<a b>": [1], "<c>": [2]}),
        (
            "patr",
            "Rule S -> NP V\nRULE {x} NP_1 -> N\nLet Sg be <n> = sg.\nWord a: <cat> = V.",
            {"NP": [2], "Sg": [3], "V": [4]},
        ),
        ("pl", "s --> np(_),\n  np(x).\nnp(X) --> [X].\nnp(a) --> [].", {"s": [1], "np": [3, 4]}),
        ("tdl", "a+b := *top*.\nC := a+b.\nc :+ [F c].", {"a+b": [1], "c": [2, 3]}),
    ],
)
def test_definitions_in_each_notation_even_if_the_text_is_broken(tmp_path, extension, text, wanted):
    path = tmp_path / f"unsaved.{extension}"
    assert {name: lines_of(path, name, {str(path): text}) for name in wanted} == wanted


def test_a_part_is_linted_within_its_whole_grammar(tmp_path):
    (tmp_path / "parts").mkdir()
    main, part = tmp_path / "main.fcfg", tmp_path / "parts" / "np.fcfg"
    main.write_text("S -> NP V\n%include parts/np.fcfg\nV -> 'sings'\nN -> 'Kim'")
    part.write_text("NP -> N")

    def remarks(path, text):
        return [(r.place.line, r.kind) for r in lint_file(str(path), {str(part): text})]

    assert remarks(part, "NP -> N") == []
    assert remarks(part, "NP -> N\nNP -> Nn") == [(2, "undefined")]
    assert (2, "warning") in remarks(part, "NP -> N\nNP -> ''")
    assert remarks(part, "\nNP -> N[") == [(2, "error")]
    assert remarks(main, "\nNP -> N[") == [(0, "error")]
    main.unlink()
    assert remarks(part, "%type case = nom | acc") == []


def test_a_tdl_file_is_linted_within_its_grammar():
    pytest.importorskip("delphin")
    path = GRAMMARS / "hpsg" / "phrases.tdl"
    text = f"new := no-such-type.\n{path.read_text('utf-8')}"
    (remark,) = lint_file(str(path), {str(path): text})
    assert (remark.place.line, "no-such-type" in remark.message) == (1, True)
    assert {place.file for place in definitions(str(path), {}, "sign", 0)} == {
        str(path.with_name("signs.tdl"))
    }
