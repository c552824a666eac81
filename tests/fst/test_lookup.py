"""The fast ways of look-up, against the search of all paths."""

from itertools import islice, product
from random import Random

import pytest

from unigram import fst
from unigram.fst import copying, lookup
from unigram.fst.lookup import Lookup

ARCS = ["a", "b", "{ab}", "{bba}", "a:b", "b:0", "0:a", '"+N":a', '"ab"', "a::0.5", "b::2"]
FLAGS = ['"@P.F.A@"', '"@R.F.A@"', '"@D.F@"']
WORDS = ["".join(letters) for size in range(5) for letters in product("ab", repeat=size)]
WORDS += ["ab+N", "+Na", "axb", "abbaabbaab", "bbabbabba"]


def expression(chance, atoms, depth=4):
    if not depth:
        return chance.choice(atoms)
    shape = chance.choice(["[X Y]", "[X Y]", "[X | Y]", "[X | Y]", "[X | Y]", "[X]*", "(X)"])
    first, second = (expression(chance, atoms, depth - 1) for _ in "XY")
    return shape.replace("X", first).replace("Y", second)


@pytest.mark.parametrize("seed", range(40))
def test_walking_finds_what_searching_finds(seed, monkeypatch):
    # Even a tiny machine then has a table of heads, and may have to forget what it has learnt.
    monkeypatch.setattr(copying, "_STATES_PER_HEAD", 1)
    monkeypatch.setattr(lookup, "_MOST_KEPT_MOVES", 30 if seed % 3 else 10**6)
    atoms = ARCS + FLAGS * (seed % 2) + ["?", "?:a"] * (seed % 4 == 0)
    network = fst.regex(expression(Random(seed), atoms)).network
    for upward in (False, True):
        finder = Lookup(network, upward)
        for word in WORDS:
            expected = list(islice(finder.search_word(word), 10))
            for _ in range(2):
                assert list(islice(finder.find(word), 10)) == expected, (word, upward)


def test_stems_that_begin_other_stems_share_their_endings():
    entries = "".join(f"{stem} N ;\n" for stem in ["Bau", "Bauer", "Baus", "Tau", "Taue"])
    machine = fst.loads(f"LEXICON Root\n{entries}LEXICON N\n# ;\nP:e # ;\nG:s # ;", "lexc")
    words = ["Baue", "Taue", "Baus", "Taus", "Tauer", "Bauers", "Tau"]
    assert [machine.analyze(word) for word in words] == [
        ["BauP"], ["TauP", "Taue"], ["BauG", "Baus"], ["TauG"], [], ["BauerG"], ["Tau"],
    ]  # fmt: skip


def test_hundreds_of_prefixes_that_the_last_symbols_decide_need_no_search():
    prefixes = ["".join(letters) for letters in product("abc", repeat=6)]
    machine = fst.regex(" | ".join(f'0:{{{each}}} x "+{each}":0' for each in prefixes))
    assert machine.finder(upward=False)("x+cabbac") == [("cabbacx", 0.0)]


def test_a_caller_may_change_the_results():
    find = fst.regex("a:b | a:c").finder(upward=False)
    find("a").clear()
    assert find("a") == [("b", 0.0), ("c", 0.0)]


def test_a_state_may_have_more_arcs_than_fit_into_a_byte():
    letters = [chr(0x4E00 + number) for number in range(300)]
    machine = fst.words([f"{letter}a" for letter in letters])
    assert all(f"{letter}a" in machine for letter in letters)
    assert "aa" not in machine
