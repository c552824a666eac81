"""The pictures say what the objects say: checked against networkx, the unifier and CKY."""

import importlib.util
import random
import re
import sys
from itertools import combinations
from pathlib import Path

import networkx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import unigram
from unigram import InputError, TypeHierarchy, avm, explore, fst, textbook
from unigram.display.drawing.layers import Link, Slot, lay_out

IMAGES = Path(__file__).parent.parent / "docs" / "images"
AGREEMENT = {"agr": ["1", "sg"], "1": ["1sg", "1pl"], "sg": ["1sg", "3sg"]}


def random_order(size, seed):
    chance, graph = random.Random(seed), networkx.DiGraph()
    for n in range(1, size):
        graph.add_edges_from(
            (f"t{chance.randrange(n)}", f"t{n}") for _ in range(chance.randint(1, 2))
        )
    return graph


def drawn_graph(picture):
    source = picture.to_dot().replace("&amp;", "&")
    labels = dict(re.findall(r'(?m)^  (n\d+) \[label="([^" ]*)', source))
    return networkx.DiGraph(
        (labels[a], labels[b]) for a, b in re.findall(r"(n\d+) -> (n\d+)", source)
    )


@pytest.mark.parametrize("seed", range(20))
def test_a_hierarchy_is_the_hasse_diagram_with_its_synthesised_types(seed):
    order = random_order(14, seed)
    types = TypeHierarchy(order)
    drawn = drawn_graph(types)
    assert set(drawn) == {*types, *map(str, types.synthesized())}
    assert set(drawn.edges) == set(networkx.transitive_reduction(drawn).edges)
    for name in types:
        below, above = networkx.descendants(order, name), networkx.ancestors(order, name)
        assert networkx.descendants(drawn, name) & set(types) == below
        assert set(map(str, explore.descendants(types[name]))) == below
        assert set(map(str, explore.ancestors(types[name]))) == above


def test_a_view_in_a_large_hierarchy_is_small_and_true():
    order = random_order(1000, 0)
    types = TypeHierarchy(order)
    for name in ["t3", "t90", "t999"]:
        drawn = drawn_graph(types[name])
        assert {name, *order.predecessors(name)} <= set(drawn)
        assert len(drawn) <= 30
        assert all(networkx.has_path(order, *edge) for edge in drawn.edges)


def laid_out(graph):
    slots = {node: Slot(30, 10) for node in graph}
    return lay_out([*slots.values()], [Link(slots[a], slots[b]) for a, b in graph.edges], 5, 20)


@pytest.mark.parametrize("seed", range(10))
def test_slots_keep_apart_and_crossings_are_counted_as_drawn(seed):
    layout = laid_out(networkx.gnm_random_graph(12, 20, seed, directed=True))
    for a, b in combinations({slot for route in layout.routes for slot in route}, 2):
        assert a.layer != b.layer or abs(a.across - b.across) > (a.breadth + b.breadth) / 2
    lines = [(a, b) for a in {slot for route in layout.routes for slot in route} for b in a.after]
    assert layout.crossings == sum(
        a.layer == c.layer and (a.across - c.across) * (b.across - d.across) < 0
        for (a, b), (c, d) in combinations(lines, 2)
    )


def test_a_shuffled_fence_is_drawn_without_crossings():
    edges = [(f"upper{n}", f"lower{n + step}") for n in range(8) for step in (0, 1)]
    random.Random(0).shuffle(edges)
    assert laid_out(networkx.DiGraph(edges)).crossings == 0


@pytest.mark.parametrize(("direction", "moved"), [("down", "b"), ("up", "a")])
def test_either_way_up(direction, moved):
    svg = explore.hierarchy(TypeHierarchy({"a": ["b"]}), direction=direction).to_svg()
    assert re.findall(r'translate\(0 \d+\)"><rect.*?>(\w)</text>', svg) == [moved]


def bracketed(features):
    return "[" + ", ".join(f"{name}={value}" for name, value in features.items()) + "]"


def features_over(values):
    return st.dictionaries(st.sampled_from("ABC"), values, max_size=3).map(bracketed)


VALUES = st.recursive(
    st.sampled_from(["a", "b", "?x", "?y", "?x", "NP[]", "[a, ?y]", "S[]/NP"]), features_over
)
STRUCTURES = features_over(VALUES).map(avm)


@settings(derandomize=True, deadline=None, max_examples=80)
@given(STRUCTURES, STRUCTURES)
def test_steps_end_in_the_unifier_or_in_a_clash(a, b):
    picture, result = explore.steps(a, b), a.unify(b)
    assert ("does not unify" in picture.to_text()) == (result is None)
    assert ("adds nothing" in picture.to_text()) == (result == a)
    if result not in (None, a):
        assert picture.parts[-1].parts[-1].parts[-1].graph == result.graph
    assert "◀" in explore.unification(a, b).to_text() or result is not None


@settings(derandomize=True, deadline=None, max_examples=60)
@given(STRUCTURES)
def test_a_graph_has_one_arc_for_each_feature(structure):
    arcs = structure.to_networkx().edges(data="feature")
    expected = sorted(name.strip("*").upper() for *_, name in arcs if name != "*type*")
    assert sorted(re.findall(r'-> n\d+ \[label="(\w+)', structure.to_dot())) == expected


def test_a_clash_through_a_reentrancy_marks_both_paths():
    text = explore.unification(avm("[A=?x, B=?x]"), avm("[A=sg, B=pl, C=sg]")).to_text()
    assert re.findall(r"(\w) (?:sg|pl) ◀", text) == ["A", "B"]


def test_a_marked_path_is_shown_however_large_the_structure():
    wide = ", ".join(f"F{n}=[G=[H=x]]" for n in range(300))
    picture = explore.unification(avm(f"[{wide}, Z=[Y=[X=sg]]]"), avm("[Z=[Y=[X=pl]]]"))
    assert "[Y [X sg ◀]]" in picture.to_text()


def test_a_chart_has_the_cells_of_cky():
    grammar = unigram.loads("S -> A B | B A\nA -> B B | 'a'\nB -> A S | 'b'", "cfg")
    for sentence in ["a b b a b", "b b b a", "a a a"]:
        bars = explore.chart(grammar, sentence).spans
        found = {bar[:2]: sorted(", ".join(c.text for c in bar.lines).split(", ")) for bar in bars}
        table = textbook.CKY(grammar, sentence).table()
        assert found == {span: sorted(names) for span, names in table.items()}


def test_a_chart_spells_out_contractions_and_unknown_words():
    assert explore.chart(unigram.load("german"), "im Haus").words == ["in", "dem", "Haus"]
    assert explore.chart(unigram.loads("S -> 'a'"), "a b a").words == ["a", "b", "a"]


def test_an_automaton_shows_every_arc():
    assert fst.regex("a [b:0 | c]*").to_text() == "0\n└─ a → ((1))\n   └─ b:ε, c → 1 ↑"


def test_a_compound_follows_its_brackets():
    parts = [("Apfel", ""), ("saft", ""), ("flasche", "n"), ("karton", "")]
    analysis = unigram.Analysis(
        "Apfelsaftflaschenkarton",
        "Karton",
        "N",
        parts=tuple(unigram.grammar.morphology.Part(form, form, "N", link) for form, link in parts),
        structure="[[Apfel+saft]+flaschen]+karton",
    )
    leaves = re.findall(r"(?m)^(.*?)(?:N  )?([A-Za-z]{4,7})$", analysis.to_text())
    depths = [(word, len(indent) // 3) for indent, word in leaves]
    assert depths == [("Apfel", 3), ("saft", 3), ("flasche", 3), ("karton", 1)]


CASE = TypeHierarchy({"case": ["nom"]})
TREE = unigram.Parser(unigram.loads("S[NUM=sg] -> 'a'")).parse("a")[0]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: explore.graph("[A=b]"), "expected a FeatureStructure, found str"),
        (lambda: explore.matrix(avm("[]"), max_nodes=0), "max_nodes must be a whole number"),
        (lambda: explore.ancestors("nom"), "take one from a hierarchy"),
        (lambda: explore.hierarchy(None), "expected a TypeHierarchy"),
        (lambda: explore.hierarchy(CASE, "nomm"), 'did you mean "nom"'),
        (lambda: explore.hierarchy(CASE, direction="left"), "direction must be"),
        (lambda: explore.unification(CASE["nom"], TypeHierarchy(AGREEMENT)["1"]), "another hier"),
        (lambda: explore.unification(CASE["nom"], ["nom", "case"]), "expected a Type, found list"),
        (lambda: explore.unification(avm("[]"), CASE["nom"]), "expected a FeatureStructure"),
        (lambda: explore.tree(TREE, "NUMB"), 'did you mean "NUM"'),
        (lambda: explore.tree(TREE, 3), "expected a str"),
        (lambda: explore.chart("german", "a"), "expected a Grammar"),
        (lambda: explore.picker([]), "nothing to pick"),
    ],
)
def test_bad_arguments(call, message):
    with pytest.raises(unigram.UnigramError, match=message):
        call()


@pytest.mark.skipif(not importlib.util.find_spec("ipywidgets"), reason="needs the extra 'widgets'")
def test_a_picker_follows_its_menus():
    types = TypeHierarchy(AGREEMENT)
    menus, view, canvas = explore.picker(types).children
    menus.children[0].value, menus.children[2].value = "1", "sg"
    assert canvas.value == explore.unification(types["1"], types["sg"]).to_svg()
    a, b = avm("[NUM=sg]"), avm("[NUM=pl]")
    menus, view, canvas = explore.picker([a, b]).children
    view.value = "step by step"
    assert canvas.value == explore.steps(a, b).to_svg()


def test_a_picker_names_the_extra_that_it_needs(monkeypatch):
    monkeypatch.setitem(sys.modules, "ipywidgets", None)
    with pytest.raises(InputError, match='the extra "widgets"'):
        explore.picker(CASE)


def readme_pictures():
    agreement = TypeHierarchy(
        {"agr": ["sg", "3", "pl"], "sg": ["1sg", "3sg"], "3": ["3sg", "3pl"], "pl": ["3pl", "1pl"]}
    )
    verb = avm("[AGR=(1)[NUM=sg], SUBJ=[AGR->(1)]]")
    sentence = unigram.parse("Der Mann repariert die Reiseschreibmaschine.")[0]
    clauses = unigram.parse(
        "Der alte Mann, der gestern mit seiner Tochter in die Stadt gefahren ist, "
        "hat dem kleinen Kind ein Buch geschenkt."
    )
    return {
        "fields.svg": clauses[0],
        "tree.svg": explore.tree(sentence, ["AGR.CASE", "AGR.GEN"]),
        "unification.svg": explore.unification(verb, avm("[SUBJ=[AGR=[PER=3], CASE=nom]]")),
        "hierarchy.svg": explore.unification(agreement["sg"], agreement["3"]),
    }


def test_the_pictures_in_the_manual_are_current():
    for name, picture in readme_pictures().items():
        stored = (IMAGES / name).read_text("ascii")
        assert stored == picture.to_svg() + "\n", "redraw them: python tests/test_explore.py"


if __name__ == "__main__":
    for name, picture in readme_pictures().items():
        (IMAGES / name).write_text(picture.to_svg() + "\n", "ascii")
