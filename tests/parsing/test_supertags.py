"""The supertagger prunes best-first work, and nothing else."""

import math
import pickle
import random

import pytest

import unigram
from unigram import NotationError, Parser, UnigramWarning, load, loads
from unigram.parsing import Chart
from unigram.parsing.supertags import PENALTY_UNIT, WEIGHT_UNIT, contexts, rule_supertags

GRAMMAR = """%supertags table.tsv
S -> NP VP
VP -> 'sees' NP | VP PP  {cost=1}
NP -> NP PP | 'kim' | 'stars'
PP -> 'with' NP
"""
AMBIGUOUS = "kim sees stars with kim"


def parser_with(folder, supertags, rows, beams="20 20"):
    table = ["# format 1", f"beams\t{beams}", "\t".join(["supertags", *supertags])]
    table += [f"{feature}\t{weights}" for feature, weights in rows.items()]
    (folder / "table.tsv").write_text("\n".join(table), "utf-8")
    (folder / "g.fcfg").write_text(GRAMMAR)
    return Parser(load(folder / "g.fcfg"))


@pytest.mark.parametrize("supertag", ["[NP -> NP PP", "NP -> NP PP]"])
def test_an_unlikely_rule_is_left_out_of_the_search_but_not_out_of_the_count(tmp_path, supertag):
    parser = parser_with(tmp_path, [supertag], {"0": "1 -60"})
    assert parser.parse(AMBIGUOUS).count() == 2
    assert "(NP (NP stars)" in parser.parse(AMBIGUOUS)[0].brackets()
    assert [tree.cost for tree in parser.parse_for_best(AMBIGUOUS)] == [1]


def test_a_sum_that_overflows_its_byte_prunes_nothing(tmp_path):
    parser = parser_with(tmp_path, ["[NP -> NP PP"], {"0": "1 60", "1?": "1 55"})
    assert parser.parse_for_best(AMBIGUOUS, widen=False).count() == 2


def test_two_fairly_unlikely_ends_add_up(tmp_path):
    both = ["[NP -> NP PP", "NP -> NP PP]"]
    assert parser_with(tmp_path, both, {"0": "1 -27"}).parse_for_best(AMBIGUOUS).count() == 2
    assert parser_with(tmp_path, both, {"0": "1 -27 2 -27"}).parse_for_best(AMBIGUOUS).count() == 1


def test_a_short_sentence_gets_its_tree_even_if_the_beam_has_none(tmp_path):
    parser = parser_with(tmp_path, ["[S -> NP VP"], {"0": "1 -60"})
    assert parser.parse_for_best(AMBIGUOUS).count() == 2
    assert parser.parse_for_best(AMBIGUOUS, widen=False).status == "no-parse"


def test_a_long_sentence_gets_the_wide_beam_and_no_more(tmp_path):
    sentence, unlikely = AMBIGUOUS + " with kim" * 5, (["[S -> NP VP"], {"0": "1 -36"})
    parser = parser_with(tmp_path, *unlikely, beams="20 30")
    assert not parser.parse_for_best(sentence, widen=False)
    assert parser.parse_for_best(sentence).count() == parser.parse(sentence).count()
    parser = parser_with(tmp_path, *unlikely, beams="20 22")
    forest = parser.parse_for_best(sentence)
    assert forest.status == "no-parse"
    assert [tree.label for tree in parser.fragments_of(forest)] == ["NP", "VP"]


def test_the_table_goes_where_the_grammar_goes_but_not_to_another_start(tmp_path):
    grammar = parser_with(tmp_path, ["[NP -> NP PP"], {"0": "1 -60"}).grammar
    for copy in (loads(str(grammar)), pickle.loads(pickle.dumps(grammar))):
        assert Parser(copy).parse_for_best(AMBIGUOUS).count() == 1
    assert Parser(grammar, start="NP").parse_for_best("kim with kim", widen=False)


def test_the_packed_sums_are_those_of_a_plain_logistic_model(tmp_path):
    dice, names = random.Random(0), [f"tag {n}" for n in range(30)]
    lattice = parser_with(tmp_path, names, {}).lattice(AMBIGUOUS)
    features = [each.split("\t") for each in contexts(lattice.arcs, unigram.grammar.WordClasses())]
    weights = {f: [dice.randint(-10, 8) for _ in names] for here in features for f in here}
    rows = {f: " ".join(f"{n} {w}" for n, w in enumerate(own, 1)) for f, own in weights.items()}
    found = parser_with(tmp_path, names, rows).tables.index.supertagger.penalties(lattice.arcs)
    for here, penalties in zip(features, found, strict=True):
        odds = [WEIGHT_UNIT * sum(weights[f][n] for f in here) for n in range(len(names))]
        expected = [0, *(math.log1p(math.exp(-each)) / PENALTY_UNIT for each in odds)]
        assert list(penalties)[: len(expected)] == pytest.approx(expected, abs=0.51)


def test_a_missing_table_is_a_warning_and_a_faulty_one_an_error(tmp_path):
    (tmp_path / "g.fcfg").write_text(GRAMMAR)
    with pytest.warns(UnigramWarning, match="no table.tsv"):
        assert Parser(load(tmp_path / "g.fcfg")).parse_for_best(AMBIGUOUS).count() == 2
    (tmp_path / "table.tsv").write_text("supertags\ta\n")
    with pytest.raises(NotationError, match="beams"):
        load(tmp_path / "g.fcfg")
    with pytest.raises(NotationError, match='row "0"'):
        parser_with(tmp_path, ["a"], {"0": "7 1"}).parse_for_best(AMBIGUOUS)


@pytest.fixture(scope="module")
def german():
    return Parser(load("german"))


def test_the_german_table_names_only_rules_that_the_grammar_has(german):
    listed = german.grammar.supertags.rows["supertags"].split("\t")
    known = {each for rule in german.grammar.rules for each in rule_supertags(rule)}
    assert {each for each in listed if each[0] == "[" or each[-1] == "]"} <= known


def test_a_long_german_sentence_keeps_its_best_tree_with_far_fewer_edges(german):
    sentence = (
        "Der alte Mann, der gestern mit seiner Tochter in die Stadt gefahren ist, hat dem kleinen"
        " Kind ein Buch geschenkt, weil es am Montag in der Schule eine gute Note bekommen hatte."
    )
    assert german.parse_for_best(sentence)[0].brackets() == german.parse(sentence)[0].brackets()
    lattice = german.lattice(sentence)
    whole, pruned = (Chart(german.tables, 10**6, beam=b) for b in (None, german._beam(lattice)))
    assert whole.parse(lattice.arcs)
    assert pruned.parse(lattice.arcs)
    assert pruned.size * 3 < whole.size
