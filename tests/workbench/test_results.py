"""The classes of results are not exported, but what their objects have is promised."""

import pytest

from unigram import load, loads
from unigram.workbench import lint, loads_suite, why

FAILURE = why(load("agreement"), "das Kinder schlafen")
RUN = loads_suite("a").run(loads("S -> 'a'"))


@pytest.mark.parametrize(
    ("result", "names"),
    [
        (FAILURE, "text status summary count unknown_words pieces misses readings notes"),
        (FAILURE.pieces[0], "words categories"),
        (
            FAILURE.misses[0],
            "kind message words rule file line path found wanted sources completes",
        ),
        (FAILURE.misses[0].sources[0], "value words rule file line"),
        (why(load("catalan"), "a a a").readings[0], "tree differences meaning"),
        (lint(loads("S -> A"))[0], "file line kind message"),
        (RUN.results[0], "item status readings best_tree note passed"),
        (RUN.results[0].item, "sentence is_good readings phenomenon place"),
        (RUN.total, "good covered bad overgenerated readings limited failed"),
        (RUN.changes(loads_suite("b").run(loads("S -> 'a'")))[0], "kind before after"),
    ],
)
def test_a_result_has_just_what_the_manual_lists(result, names):
    assert {name for name in dir(result) if not name.startswith("_")} == set(names.split())
