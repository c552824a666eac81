import math
import random

import pytest

from unigram import UnigramError
from unigram.checker import DecisionTrees, SortedTable


@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
def test_a_sorted_table_answers_as_a_dictionary_does(tmp_path, line_end):
    dice = random.Random(0)
    keys = ["".join(dice.choices("aäb ß#", k=dice.randint(1, 7))).strip("# ") for _ in range(4000)]
    rows = {key: str(number) for number, key in enumerate(keys[:2000]) if key}
    lines = sorted(f"{key}\t{value}{line_end}".encode() for key, value in rows.items())
    (tmp_path / "t.tsv").write_bytes(f"# format 1{line_end}".encode() + b"".join(lines))
    table = SortedTable(tmp_path / "t.tsv")
    assert [table.get(key) for key in keys] == [rows.get(key, "") for key in keys]
    assert {key: value.strip() for key, value in table.rows().items()} == rows
    beginnings = {key[:length] for key in rows for length in range(8)}
    assert [key for key in keys if table.has_prefix(key) != (key in beginnings)] == []


def test_a_table_of_a_later_format_is_refused(tmp_path):
    (tmp_path / "t.tsv").write_text("# format 2\na\t1\n")
    with pytest.raises(UnigramError, match="format"):
        SortedTable(tmp_path / "t.tsv")


@pytest.mark.parametrize(("features", "total"), [([0, 0], -0.5), ([1, 2], 0.5), ([1, 3], 2.5)])
def test_the_leaves_of_all_trees_add_up_to_log_odds(tmp_path, features, total):
    (tmp_path / "t.trees").write_text("# format 1\n0<0.5 -1 1<2 0 2\n0.5\n")
    probability = DecisionTrees(tmp_path / "t.trees").probability(features)
    assert probability == pytest.approx(1 / (1 + math.exp(-total)))
