"""Hierarchies, appropriateness, constraints and descriptions."""

import copy

import networkx
import pytest

from unigram import (
    InputError,
    Parser,
    TypeHierarchy,
    TypingError,
    avm,
    loads,
    loads_types,
    satisfier,
)

SUBTYPES = {"case": ["nomacc", "dat", "gen"], "nomacc": ["nom", "acc"]}
CASE = TypeHierarchy(SUBTYPES)
SIGNS = loads_types("""
%type case = nom | acc
%type head = noun | verb
%type noun [CASE: case]
%type sign [HEAD: head, COMPS: list] = word | phrase | saturated
%type phrase [DTR: sign] = clause
%type saturated = clause
%type list = e_list | ne_list
%type ne_list [HD, TL: list]
%constraint phrase = [HEAD=?h, DTR=[HEAD=?h]]
%constraint saturated = [COMPS=[]]
%constraint clause = [HEAD=verb]
""")


def sign(text):
    return avm(text, SIGNS)


def edges(types):
    return set(types.to_networkx().edges)


def test_every_source_gives_the_same_hierarchy():
    others = [
        TypeHierarchy(networkx.DiGraph(SUBTYPES)),
        loads_types("%type case = nomacc | dat | gen\n%type nomacc = nom | acc"),
        loads_types("case sub [nomacc, dat, gen].\nnomacc sub [nom, acc]."),
        loads_types("type_hierarchy\ncase\n  nomacc\n    nom\n    acc\n  dat\n  gen\n."),
    ]
    assert [edges(types) for types in others] == [edges(CASE)] * 4


def test_a_missing_common_subtype_is_synthesised_and_listed():
    types = TypeHierarchy({"a": ["c", "d"], "b": ["c", "d"]})
    both = types.unify("a", "b")
    assert types.synthesized() == [both]
    assert (both.name, both.unify("c").name) == ("a&b", "c")
    assert types.generalize("c", "d") is both
    assert CASE.synthesized() == []


@pytest.mark.parametrize(
    ("subtypes", "features", "cause"),
    [
        ({"a": ["b"], "b": ["a"]}, None, "a > b > a"),
        ({"a": "b"}, None, "must be a list"),
        ({"a": {"b": ["c"]}}, None, "must be a list"),
        (["a"], None, "not from list"),
        (networkx.Graph([("a", "b")]), None, "directed"),
        ({"a": ["b"]}, {"a": ["F"]}, "must be a dict"),
        ({"a": ["b"]}, {"a": {"F": "c"}}, 'unknown type "c"'),
        ({"a": ["b"]}, {"a": {"F": "b"}}, "without end"),
        ({"a": ["b", "c"]}, {"b": {"F": None}, "c": {"F": None}}, "introduced by both"),
        ({"a": ["b"], "x": [], "y": []}, {"a": {"F": "x"}, "b": {"F": "y"}}, "contradict"),
    ],
)
def test_a_faulty_hierarchy_is_refused(subtypes, features, cause):
    with pytest.raises(TypingError, match=cause):
        TypeHierarchy(subtypes, features=features)


def test_types_are_inferred_from_features_and_features_from_types():
    assert sign("[CASE=nom]").type == "noun"
    assert sign("[DTR=word]").type == "phrase"
    assert repr(sign("word")) == "word[COMPS=list, HEAD=head]"


def test_constraints_are_inherited():
    assert sign("clause")["DTR.HEAD"] == "verb"
    assert sign("clause")["COMPS"] == "e_list"
    assert sign("[DTR=[HEAD=[CASE=acc]]]")["HEAD.CASE"] == "acc"


def test_constraints_apply_again_when_unification_narrows_a_type():
    assert sign("phrase").unify(sign("saturated")) == sign("clause")
    clash = sign("phrase[HEAD=noun]").clash(sign("saturated"))
    assert (clash.path, clash.left.type, clash.right.type) == (("HEAD",), "noun", "verb")


def test_constraints_apply_in_the_chart():
    text = "S -> saturated\nphrase[HEAD=noun] -> 'n'\nphrase[HEAD=verb] -> 'v'"
    parser = Parser(loads(text, types=SIGNS))
    assert parser.parse("v")[0].children[0].features == sign("clause")
    assert not parser.parse("n")


@pytest.mark.parametrize(
    ("text", "column", "words"),
    [
        ("[HAED=noun]", 2, 'did you mean "HEAD"?'),
        ("[HEAD=nuon]", 7, 'did you mean "noun"?'),
        ("[HEAD=nom]", 7, 'must be a "head"'),
        ("word[DTR=word]", 6, 'a feature of "phrase", not of "word"'),
        ("[HEAD=verb[CASE=nom]]", 12, "cannot have features"),
        ("clause[HEAD=noun]", 1, "does not unify"),
    ],
)
def test_an_ill_typed_structure_is_refused(text, column, words):
    with pytest.raises(TypingError) as caught:
        sign(text)
    assert caught.value.column == column
    assert words in str(caught.value)


def test_disjunction_and_negation():
    assert avm("[C=nom|dat]").unify(avm("[C=dat|gen]")) == avm("[C=dat]")
    assert avm("[C=~gen]", CASE) == avm("[C=nomacc|dat]", CASE)
    assert avm("[C=~nom & ~dat]", CASE) == avm("[C=acc|gen]", CASE)
    assert avm("[C=~gen]", CASE).unify(avm("[C=gen]", CASE)) is None
    with pytest.raises(TypingError, match="needs declared types"):
        avm("[C=~gen]")


def test_lists_have_a_head_and_a_tail():
    split = avm("[L=[?first | ?rest], FIRST=?first, REST=?rest]")
    assert split.unify(avm("[L=[a, b, c]]")) == avm("[L=[a, b, c], FIRST=a, REST=[b, c]]").unify(
        split
    )
    assert split.unify(avm("[L=<>]")) is None
    assert sign("[COMPS=[word]]") == sign("[COMPS=[HD=word, TL=e_list]]")
    assert sign("[COMPS=[]]") == sign("[COMPS=<>]") == sign("[COMPS=e_list]")


def test_sharing_matters_only_on_what_can_become_more_specific():
    assert avm("[A=?x & sg, B=?x]") == avm("[A=sg, B=sg]")
    assert avm("[A=?x & sg|pl, B=?x]") != avm("[A=sg|pl, B=sg|pl]")
    assert avm("[A=(1)[], B->(1)]") != avm("[A=[], B=[]]")
    shared = avm("[A=?x & nomacc, B=?x]", CASE)
    assert shared.unify(avm("[A=nom]", CASE))["B"] == "nom"
    assert sign("[COMPS=[?x & nom, ?x]]") == sign("[COMPS=[nom, nom]]")


def test_an_atomic_value_gets_no_features_by_way_of_a_supertype():
    types = loads_types("%type top = case | other\n%type case = nom\n%feature CASE : case")
    assert avm("top[X=1]", types).unify(avm("nom", types)) is None


def test_an_untyped_structure_takes_the_types_of_the_other():
    assert avm("[C=nom]").unify(avm("[C=nomacc]", CASE)) == avm("[C=nom]", CASE)
    assert avm("[COMPS=[word]]").unify(sign("sign")) == sign("[COMPS=[word]]")
    assert avm("[COMPS=[]]").subsumes(sign("saturated"))
    with pytest.raises(TypingError, match="different type hierarchies"):
        avm("nom", CASE).unify(avm("nom", TypeHierarchy(SUBTYPES)))


def test_a_declared_type_may_have_a_slash():
    text = "%type cat [F] = s | np\n%template one = [F=1]\ns -> np s[@one]/np\n"
    parser = Parser(loads(text + "np -> 'n'\ncat/np -> 'gap'\ns -> 'whole'"))
    assert parser.parse("n gap")[0].children[1].features["F"] == 1
    grammar = loads("%type gap = np | pp\nS -> A/np\nA/np -> 'a'")
    assert Parser(grammar).parse("a")[0].brackets() == "(S (A/np a))"
    assert not parser.parse("n whole")


def test_a_type_may_fill_a_hole_in_a_lambda_term():
    for declarations in ("%type n = sg | pl\n", "%type n = sg | pl\n%feature N : n\n"):
        grammar = loads(
            "%start S\n" + declarations + "S[N=?n, SEM=<number(?n)>] -> A[N=?n]\nA[N=sg] -> 'a'"
        )
        tree = Parser(grammar).parse("a")[0]
        assert str(tree.semantics) == "number(sg)"
        assert avm(repr(tree.features), grammar.types) == tree.features


@pytest.mark.parametrize(
    "description",
    [
        "phrase",
        "HEAD: CASE: (nom ; acc)",
        "HEAD.CASE: ~nom",
        "HEAD: ?h & DTR.HEAD: ?h",
        "COMPS: []",
        "COMPS: [word | ?rest]",
        "COMPS: [?x, ?x]",
        "COMPS: [HEAD: ?h] & HEAD: ?h",
    ],
)
def test_a_structure_satisfies_just_what_the_satisfier_subsumes(description):
    structures = ["word", "clause", "[DTR=[HEAD=[CASE=acc]]]", "[COMPS=[?x & word, ?x]]"]
    structures += ["[COMPS=[word, word]]", "[HEAD=?h, COMPS=[[HEAD=?h]]]"]
    general = satisfier(description, SIGNS)
    verdicts = [sign(text).satisfies(description) for text in structures]
    assert verdicts == [general.subsumes(sign(text)) for text in structures]
    assert set(verdicts) == {True, False}


def test_descriptions_of_untyped_structures():
    assert satisfier("NP & 'HEAD-DTR'.N: -1 & W: + & X: None") == avm(
        "NP[HEAD-DTR=[N=-1], +W, X=None]"
    )
    assert satisfier("A: a & A: b") is None
    assert avm("[L=[a, b]]").satisfies("L: [a | ?rest]")
    with pytest.raises(TypingError, match='did you mean "HEAD"'):
        satisfier("HAED: noun", SIGNS)


def test_a_structure_reads_like_a_dict():
    structure = avm("NP[B=[C=1], A=x]")
    assert dict(structure) == dict(structure.items()) == {"A": "x", "B": avm("[C=1]")}
    assert ("B.C" in structure, structure.get("B.D", 0)) == (True, 0)
    with pytest.raises(InputError):
        structure[1]


def test_a_copy_is_equal():
    structure = avm("[A=(1)[], B->(1), C=?x]")
    assert copy.deepcopy(structure) == copy.copy(structure) == structure
