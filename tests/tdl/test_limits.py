"""No file of a TDL grammar keeps the loader or the parser busy for ever."""

import pytest

import unigram
from unigram import LimitError, NotationError

REPP = 'preprocessor := "0.rpp".'


def test_includes_that_double(write, monkeypatch):
    monkeypatch.setattr("unigram.tdl.settings.MAX_INCLUDES", 100)
    files = {f"{i}.tdl": f':include "{i + 1}". :include "{i + 1}".' for i in range(30)}
    with pytest.raises(LimitError, match="more than 100 times"):
        unigram.load(write(types=':include "0".', files=files | {"30.tdl": ""}))
    files = {f"{i}.rpp": f"<{i + 1}.rpp\n" * 2 for i in range(30)}
    with pytest.raises(LimitError, match="more than 100 times"):
        unigram.load(write(REPP, files | {"30.rpp": ""}))


def test_a_preprocessor_that_includes_itself(write):
    with pytest.raises(NotationError, match=r"1\.rpp:1: 0\.rpp includes itself"):
        unigram.load(write(REPP, {"0.rpp": "<1.rpp", "1.rpp": "<0.rpp"}))


def test_a_pattern_that_would_fill_the_memory(write):
    with pytest.raises(LimitError, match=r"0\.rpp:1: .*repetitions"):
        unigram.load(write(REPP, {"0.rpp": "!((a{1000}){1000}){1000}\t\tb"}))


@pytest.mark.parametrize("rules", ["!(a|aa)+$\t\tb", ":(a|aa)+$", "#1\n!^a\t\taa\n#\n>1"])
def test_a_preprocessor_keeps_to_the_time_limit(parser, rules):
    made = parser(config=REPP, files={"0.rpp": rules})
    with unigram.limits(max_seconds=0.05):
        forest = made.parse("a" * 90 + "!")
    assert forest.status == "limit"
    assert "--max-seconds" in forest.notes[0]


def test_an_affix_with_too_many_stems(parser):
    rule = "%(wild-card (?v abcdefghij))\nr := %suffix (?v?v?v?v?v?v n) sign & [ ARGS < sign > ]."
    forest = parser(lexical=rule).parse("kim run")
    assert (forest.status, "20,000 ways" in forest.notes[0]) == ("limit", True)


def test_a_name_that_is_too_long_for_a_file(tmp_path):
    (tmp_path / "top.tdl").write_text(f':include "{"x" * 300}".')
    for name in (tmp_path / "top.tdl", "x" * 300, "x" * 300 + ".cfg"):
        with pytest.raises(unigram.InputError):
            unigram.load(name)
