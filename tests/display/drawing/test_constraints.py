"""Searching a hierarchy, a type's whole constraint, and why two types do not unify."""

import random
import re
from itertools import combinations

import networkx
import pytest

import unigram
from unigram import InputError, TypeHierarchy, explore

SIGNATURE = """\
%type case = nom | acc
%type agr [CASE: case]
%type sign [AGR: agr, HEAD: agr] = agreeing | subject | object | odd | plain
%type subject = subject-noun
%type agreeing = subject-noun
%constraint agreeing = [AGR=?a, HEAD=?a]
%constraint subject = [AGR=[CASE=nom]]
%constraint object = [HEAD=[CASE=acc]]
%constraint odd = [AGR=[CASE=nom], HEAD=[CASE=acc]]
"""
TYPES = unigram.loads_types(SIGNATURE)


def rows(picture):
    return [re.split(r"  +", line.strip()) for line in picture.to_text().split("\n")]


def names(found):
    return [sort.name for sort in found]


def test_a_search_by_name_is_a_list_with_the_closest_first():
    assert names(explore.search(TYPES, "AGR")) == ["agr", "agreeing"]
    assert names(explore.search(TYPES, "*ject")) == ["object", "subject"]
    starred = TypeHierarchy({"*top*": ["v_np*_le", "v_np_le", "v_np"]})
    assert names(explore.search(starred, "*_le")) == ["v_np_le", "v_np*_le"]
    assert explore.search(starred, "*top*")[0] is starred["*top*"]
    found = explore.search(TYPES, max_types=2)
    assert (len(found), rows(found)[-1]) == (len(TYPES), ["the first 2 of 11 types"])
    assert not explore.search(TYPES, "sigm")
    assert 'did you mean "sign"' in explore.search(TYPES, "sigm").to_text()


def test_a_search_by_feature_finds_who_mentions_it():
    assert names(explore.search(TYPES, feature="case")) == ["subject", "agr", "object", "odd"]
    assert rows(explore.search(TYPES, "ject", feature="HEAD.CASE")) == [
        ["type", "path", "value", "written at"],
        ["object", "HEAD.CASE", "acc", "line 8"],
        ["CASE is introduced by agr"],
    ]


def test_a_constraint_names_the_source_of_each_value_and_of_each_sharing():
    assert rows(explore.constraint(TYPES["subject-noun"]))[1:] == [
        ["AGR", "(1) agr", "sign", "line 3", "agreeing"],
        ["· CASE", "nom", "subject", "line 7"],
        ["HEAD", "(1) agr", "sign", "line 3", "agreeing"],
    ]
    part = explore.constraint(TYPES["subject-noun"], "head.case")
    assert rows(part)[1] == ["HEAD.CASE", "nom", "subject", "line 7"]


def test_a_cut_constraint_keeps_what_is_no_default_and_counts_the_rest():
    *shown, note = rows(explore.constraint(TYPES["object"], max_rows=3))[1:]
    assert [row[:2] for row in shown] == [["AGR", "agr +1"], ["HEAD", "agr"], ["· CASE", "acc"]]
    assert note[0].startswith("3 of 4 parts")


def test_a_clash_names_both_sources():
    assert rows(explore.unification(TYPES["subject-noun"], TYPES["object"]))[-2:] == [
        ["HEAD.CASE", "subject-noun", "nom", "subject", "line 7"],
        ["object", "acc", "object", "line 8"],
    ]
    text = explore.unification(TYPES["agreeing"], TYPES["odd"]).to_text()
    assert "through values that they share" in text


def test_a_common_subtype_is_said_to_be_possible_just_if_one_can_be_declared():
    for a, b in combinations(explore.descendants(TYPES["sign"]), 2):
        if a.unify(b) is None:
            try:
                is_possible = unigram.loads_types(f"{SIGNATURE}%type {a} = new\n%type {b} = new")
            except unigram.TypingError:
                is_possible = False
            assert ("could be declared" in explore.unification(a, b).to_text()) == bool(is_possible)


@pytest.fixture(scope="module")
def order():
    chance, graph = random.Random(0), networkx.DiGraph()
    for n in range(1, 400):
        graph.add_edges_from((f"t{chance.randrange(n)}", f"t{n}") for _ in range(1 + n % 2))
    return graph


def test_two_types_of_a_large_hierarchy_are_shown_where_they_part(order):
    types, chance = TypeHierarchy(order), random.Random(1)
    below = {name: networkx.descendants(order, name) | {name} for name in order}
    parted = 0
    for a, b in (chance.sample(list(order), 2) for _ in range(30)):
        text = explore.unification(types[a], types[b]).to_text()
        assert ("no common subtype" in text) == below[a].isdisjoint(below[b])
        assert int(re.search(r"(\d+) of 400 types", text)[1]) <= 25
        if found := re.search(r"part at (\w+).* and (\w+)", text):
            x, y = found.groups()
            assert (a in below[x], b in below[y], below[x] & below[y]) == (True, True, set())
            assert all(below[p] & below[y] for p in order.predecessors(x))
            assert all(below[p] & below[x] for p in order.predecessors(y))
            parted += 1
    assert parted > 10


def test_a_neighbourhood_counts_the_neighbours_that_it_leaves_out(order):
    types = TypeHierarchy(order)
    for name in ["t0", "t7", "t51", "t399"]:
        labels = re.findall(r'label="(t\d+)(?: \+(\d+))?(?: \^(\d+))?"', types[name].to_dot())
        shown = {label[0] for label in labels}
        assert {name, *order.predecessors(name), *order.successors(name)} <= shown
        for each, below, above in labels:
            assert int(below or 0) == len(set(order.successors(each)) - shown)
            assert int(above or 0) == len(set(order.predecessors(each)) - shown)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: explore.search(TYPES, feature="CASSE"), 'did you mean "CASE"'),
        (lambda: explore.search(TYPES, 3), "expected a str"),
        (lambda: explore.search("erg"), "expected a TypeHierarchy"),
        (lambda: explore.constraint("sign"), "take one from a hierarchy"),
        (lambda: explore.constraint(TYPES["odd"], "CASE"), 'did you mean "AGR.CASE"'),
        (lambda: explore.constraint(TYPES["odd"], "AGR.NUM"), "it has CASE there"),
    ],
)
def test_bad_arguments(call, message):
    with pytest.raises(InputError, match=message):
        call()
