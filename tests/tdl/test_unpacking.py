"""Packing, counting and ranking, against trees that are built one by one."""

import json
import pickle
import random
from functools import cache
from itertools import islice, product

import pytest
from click.testing import CliRunner

from unigram.base.errors import NotationError, UnigramWarning
from unigram.cli import command
from unigram.parsing import Chart

VALUES = {"cat": {"n", "v", "s"}, "n": {"n"}, "v": {"v"}, "s": {"s"}}
WORD = 'x := sign & [ STEM < "x" >, CAT s ].'
HISTORY = "r := sign & [ CAT s, VAL < #a, #b >, ARGS < [ VAL #a ], [ VAL #b ] > ]."
HIDDEN = "parsing-packing-restrictor := VAL.\ndeleted-daughters := ARGS.\n"


def random_grammar(seed):
    """Each sign has a CAT, and a VAL that the chart does not see. A rule may pass one up."""
    pick = random.Random(seed).choice
    values = [*VALUES, "cat", "cat"]
    words = {f"w{n}": (pick(values), pick(values)) for n in range(3)}
    rules = {
        f"r{n}": (pick([0, 1, None]), pick(values), [(pick(values), pick(values)) for _ in "ab"])
        for n in range(3)
    }
    return words, rules


def as_tdl(words, rules):
    lexicon = [f'{w} := sign & [ STEM < "x" >, CAT {c}, VAL {v} ].' for w, (c, v) in words.items()]
    written = []
    for name, (head, cat, daughters) in rules.items():
        tags = ["#h & " * (head == n) for n in (0, 1)]
        below = (f"[ CAT {c}, VAL {t}{v} ]" for t, (c, v) in zip(tags, daughters, strict=True))
        value = "cat" if head is None else "#h"
        written.append(f"{name} := sign & [ CAT {cat}, VAL {value}, ARGS < {', '.join(below)} > ].")
    return {"lexicon": "\n".join(lexicon), "rules": "\n".join(written), "others": "root := sign."}


def all_trees(words, rules, length):
    @cache
    def signs(size):
        if size == 1:
            return [((w, '"x"'), VALUES[c], VALUES[v]) for w, (c, v) in words.items()]
        found = []
        for (name, (head, cat, wanted)), cut in product(rules.items(), range(1, size)):
            for pair in product(signs(cut), signs(size - cut)):
                met = [(s[1] & VALUES[c], s[2] & VALUES[v]) for s, (c, v) in zip(pair, wanted)]  # noqa: B905
                if all(map(all, met)):
                    value = VALUES["cat"] if head is None else met[head][1]
                    found.append(((name, pair[0][0], pair[1][0]), VALUES[cat], value))
        return found

    return [tree for tree, _, _ in signs(length)]


def written(tree):
    return "x" if isinstance(tree, str) else f"({tree[0]} {' '.join(map(written, tree[1:]))})"


def features(tree, above=("^",)):
    if isinstance(tree, str):
        return
    path, daughters = (*above, tree[0]), [d if isinstance(d, str) else d[0] for d in tree[1:]]
    for depth in range(min(len(path), 3)):
        yield f"[1 ({depth}) {' '.join([*path[-depth - 1 :], *daughters])}]"
        for daughter in daughters if len(daughters) > 1 else ():
            yield f"[2 ({depth}) {' '.join([*path[-depth - 1 :], daughter])}]"
    for daughter in tree[1:]:
        yield from features(daughter, path)


@pytest.mark.parametrize("patience", [3, 2_000])
@pytest.mark.parametrize("seed", range(12))
def test_all_trees_come_once_and_in_the_models_order(parser, monkeypatch, seed, patience):
    monkeypatch.setattr("unigram.tdl.unpacking._PATIENCE", patience)
    grammar, chance = random_grammar(seed), random.Random(seed)
    trees = all_trees(*grammar, 3 + (len(all_trees(*grammar, 3)) < 40))
    seen = sorted({feature for tree in trees for feature in features(tree)})
    weights = {each: round(chance.uniform(-1, 1), 3) for each in seen if chance.random() < 0.3}
    lines = [f"({n}) {each} {weights[each]} {{0 0 0 0}} [0 1]" for n, each in enumerate(weights)]
    model = "\n".join([":begin :model 1.", "*feature-use-preterminal-types-p* := no.", *lines])
    made = parser(
        config=HIDDEN + "maxent-model := m.mem.", files={"m.mem": model}, **as_tdl(*grammar)
    )
    forest = made.parse(["x"] * (written(trees[0]).count("x") if trees else 4))
    costs = {written(t): -sum(weights.get(f, 0) for f in features(t)) for t in trees}
    found = [(tree.derivation(), tree.cost) for tree in forest]
    assert (forest.count(), len(found), forest.count_is_exact) == (len(trees), len(trees), True)
    assert dict(found) == pytest.approx(costs)
    assert [cost for _, cost in found] == pytest.approx(sorted(costs.values()))


def test_a_model_knows_words_by_their_types(parser):
    lexicon = 'a := one & [ STEM < "x" >, CAT s ].  b := two & [ STEM < "x" >, CAT s ].'
    for best, name in (("one", "a"), ("two", "b")):
        files = {"m.mem": f'(0) [1 (0) {best} "x"] 0.5\n(1) [10 (2) one two] 1.0'}
        made = parser(
            config="maxent-model := m.mem.",
            files=files,
            lexicon=lexicon,
            types="one := sign. two := sign.",
        )
        with pytest.warns(UnigramWarning, match="m.mem:2: .*features of the kinds 10"):
            assert made.parse("X")[0].derivation() == f"({name} X)"
        sent = pickle.loads(pickle.dumps(made.parse("X")))
        assert (sent.count(), sent[0].derivation()) == (2, f"({name} X)")


def test_a_faulty_model_is_named(parser):
    made = parser(config="maxent-model := m.mem.", files={"m.mem": "\n(0) [1 (0) a b] heavy"})
    with pytest.raises(NotationError, match=r"m\.mem:2: expected a feature and its weight"):
        made.parse("kim run")


def test_a_specific_sign_is_packed_into_a_general_one(parser):
    made = parser(lexicon=WORD + 'y := sign & [ STEM < "x" > ].', rules="")
    (root,) = Chart(made.tables, 100).parse(made.lattice("x").arcs)
    assert (len(root.derivations), made.parse("x").count()) == (2, 2)


def test_the_first_tree_comes_although_the_count_is_out_of_reach(parser, monkeypatch):
    monkeypatch.setattr("unigram.tdl.unpacking._PATIENCE", 200)
    forest = parser(config=HIDDEN, lexicon=WORD, rules=HISTORY).parse("x " * 25)
    assert (forest.status, len(forest[0].leaves()), forest.notes) == ("parsed", 25, [])
    bound = forest.count()
    assert (bound > 1, forest.count_is_exact) == (True, False)
    assert "the count is a lower bound" in forest.notes[0]
    assert f"at least {bound} readings" in repr(forest)
    assert len({tree.derivation() for tree in islice(forest, bound + 5)}) == bound + 5


def test_the_command_says_that_a_count_is_a_lower_bound(write, monkeypatch):
    monkeypatch.setattr("unigram.tdl.unpacking._PATIENCE", 200)
    arguments = [
        "parse",
        "-g",
        str(write(HIDDEN, lexicon=WORD, rules=HISTORY)),
        "-n",
        "0",
        "x " * 20,
    ]
    assert "at least" in CliRunner().invoke(command, arguments).output
    record = json.loads(CliRunner().invoke(command, [*arguments, "--format", "json"]).output)
    assert (record["status"], record["readings_is_lower_bound"]) == ("parsed", True)


def test_signs_that_are_equal_in_full_are_counted_without_listing_them(parser):
    forest = parser(lexicon=WORD, rules="r := sign & [ CAT s, ARGS < sign, sign > ].").parse(
        "x " * 20
    )
    assert (forest.count(), forest.count_is_exact) == (1_767_263_190, True)


def test_countless_candidates_that_all_fail(parser):
    rules = "r := sign & [ CAT s, VAL n, ARGS < sign, sign > ]."
    made = parser(config=HIDDEN, lexicon=WORD, rules=rules, others="root := sign & [ VAL v ].")
    assert made.parse("x " * 20).status == "no-parse"


def test_spanning_only_rules(parser):
    rules = "r := sign & [ CAT s, ARGS < sign, sign > ].  top := sign & [ ARGS < sign, sign > ]."
    made = parser(config="spanning-only-rules := top.", lexicon=WORD, rules=rules)
    found = [tree.derivation() for tree in made.parse("x x x")]
    assert sorted(each.count("top") for each in found) == [0, 0, 1, 1]
    assert all("top" not in each[4:] for each in found)


def test_the_quick_check_tests_the_paths_at_which_the_grammar_clashes(parser):
    lexicon = 'a := one & [ STEM < "a" > ].  b := two & [ STEM < "b" > ].'
    types = "one := sign & [ VAL < {0}n > ].  two := sign & [ VAL < {0}v > ].".format("s, " * 7)
    rules = "r := sign & [ CAT s, ARGS < [ VAL #v ], [ VAL #v ] > ]."
    paths = parser(lexicon=lexicon, types=types, rules=rules).grammar.quick_check_paths()
    assert [path for path in paths if path[:1] == ("VAL",)] == [("VAL", *["REST"] * 7, "FIRST")]
