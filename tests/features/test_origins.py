"""Where a constraint's parts come from, checked by putting them together again."""

import random
from functools import reduce

import pytest

import unigram
from unigram.features.origins import Origins, walk
from unigram.features.terms import Ref, sort_of
from unigram.features.types import ANY, unify_sorts


def assert_the_origins_give_the_constraint(types):
    for name in types:
        origins = Origins(types[name])
        for arc in list(walk(origins.graph))[1:]:
            values = [origin.value for origin in origins.of_value(arc)]
            assert values, (name, arc.path)
            assert reduce(unify_sorts, values, ANY) == sort_of(origins.graph.value(arc.term))
        arcs_to = [arc for arc in walk(origins.graph) if isinstance(arc.term, Ref)]
        assert {a.target for a in arcs_to if origins.of_sharing(a)} == {a.target for a in arcs_to}


def random_signature(seed):
    chance = random.Random(seed)
    lines = ["%type v = p | q", "%type p = pq | pp", "%type q = pq | qq"]
    lines += ["%type pair [X: v, Y: v] = same", "%constraint same = [X=?x, Y=?x]"]
    lines += ["%type t0 [A: pair, B: pair, C: v]"]
    says = ["A=?x, B=?x", "A=[X=?x], C=?x", "B=same", "A=[Y=p]", "B=[X=q]", "C=pq", "C=p"]
    for n in range(1, 9):
        lines += [f"%type t{parent} = t{n}" for parent in {chance.randrange(n) for _ in "ab"}]
        lines.append(f"%constraint t{n} = [{chance.choice(says)}]")
    return unigram.loads_types("\n".join(lines))


@pytest.mark.parametrize("seed", range(25))
def test_the_values_of_the_origins_unify_to_each_value(seed):
    assert_the_origins_give_the_constraint(random_signature(seed))


@pytest.mark.parametrize("grammar", ["german", "hpsg"])
def test_so_they_do_in_the_bundled_grammars(grammar):
    if grammar == "hpsg":
        pytest.importorskip("delphin")
    assert_the_origins_give_the_constraint(unigram.load(grammar).types)


def test_the_index_of_tdl_finds_the_types_that_building_their_constraints_finds():
    pytest.importorskip("delphin")
    types = unigram.load("hpsg").types
    every = [types[name] for name in types]
    for feature in types.appropriateness.introducer:
        built = [sort for sort in every if any(types.definitions.mentions(sort, (feature,)))]
        assert types.definitions.mentioning(every, (feature,)) == built != []
