from itertools import product

from unigram.workbench.slips import Slips, is_slip


def test_the_index_finds_what_comparing_all_pairs_finds():
    names = ["".join(letters) for size in (1, 2, 3, 4) for letters in product("aAb1", repeat=size)]
    index = Slips(names)
    for written in names[::3]:
        assert index.near(written) == [name for name in names if is_slip(written, name)]
