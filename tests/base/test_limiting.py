import gc
import json
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
from click.testing import CliRunner

import unigram
from unigram import fst
from unigram.base import limiting
from unigram.cli import command

SENTENCE = "Der alte Mann repariert die Reiseschreibmaschine."
LOW = {"max_tokens": 6, "max_letters": 19, "max_edges": 50, "max_seconds": 1e-9}


def run(*arguments):
    return CliRunner().invoke(command, [str(each) for each in arguments])


def flag(name):
    return "--" + name.replace("_", "-")


@pytest.fixture(autouse=True)
def fine_clock(monkeypatch):
    """Some systems count processor time in steps of many milliseconds."""
    monkeypatch.setattr(limiting.time, "thread_time", limiting.time.perf_counter)


@pytest.mark.parametrize("name", LOW)
def test_a_sentence_past_a_limit_is_not_called_ungrammatical(name):
    with unigram.limits(**{name: LOW[name]}):
        forest, check = unigram.parse(SENTENCE), unigram.check(SENTENCE)
    assert (forest.status, check.verdict, check.reached_limit) == ("limit", "unsure", True)
    assert flag(name) in forest.notes[0]
    assert check.notes == forest.notes
    assert unigram.parse(SENTENCE).status == "parsed"


@pytest.mark.parametrize("name", LOW)
@pytest.mark.parametrize("job", ["parse", "check", "why"])
def test_the_commands_name_the_limit(name, job):
    output = run(job, flag(name), LOW[name], SENTENCE).stdout
    assert flag(name) in output
    assert "no parse" not in output
    assert "no analysis" not in output


@pytest.mark.parametrize("name", LOW)
def test_conllu_keeps_every_token_at_a_limit(name):
    output = run("parse", "--format", "conllu", flag(name), LOW[name], SENTENCE).stdout
    forms = [line.split("\t")[1] for line in output.splitlines() if line[:1].isdigit()]
    assert forms == [*SENTENCE[:-1].split(), "."]


def test_a_limit_in_the_search_for_corrections_is_named():
    faulty = "Wir fahren mit die Bahn."
    for edges in range(50, 1000, 50):
        with unigram.limits(max_edges=edges):
            check = unigram.check(faulty)
        assert check.errors or (check.reached_limit and "--max-edges" in check.notes[0])


def test_fix_says_what_it_left_unchecked():
    result = run("check", "--fix", "--max-tokens", 2, "Die Hund bellt.")
    assert (result.stdout, "--max-tokens" in result.stderr) == ("Die Hund bellt.\n", True)


def test_running_out_of_time_leaves_no_mark_on_the_parser():
    parser = unigram.Parser(unigram.loads("S -> A 'a'\nA -> B B\nB ->"))
    parser.tables.size = sys.maxsize  # The next sentence starts the memo afresh.
    with unigram.limits(max_seconds=1e-9):
        assert parser.parse("a").status == "limit"
    assert parser.parse("a").status == "parsed"


def test_a_limit_is_the_last_value_that_is_allowed():
    with unigram.limits(max_tokens=7, max_letters=20):
        assert unigram.parse(SENTENCE).status == "parsed"


def test_the_limits_on_tokens_and_letters_can_be_raised():
    word = "a" * 1001
    parser = unigram.Parser(unigram.loads(f"S -> 'a' S | '{word}'"))
    sentence = "a " * 1000 + word
    assert parser.parse(sentence).status == "limit"
    with unigram.limits(max_tokens=1001), unigram.limits(max_letters=1001):
        assert parser.parse(sentence).count() == 1


def test_a_long_word_is_refused_and_not_unknown():
    with pytest.raises(unigram.LimitError, match="max_letters"):
        unigram.analyze("Haus" * 300)
    lines = run("analyze", "--format", "json", "Haus" * 300, "Haus").stdout.splitlines()
    long, short = map(json.loads, lines)
    assert "--max-letters" in long["notes"][0]
    assert short["analyses"][0]["lemma"] == "Haus"


def test_the_size_limit_is_only_for_files_that_a_user_has_read_whole(tmp_path):
    grammar, text = tmp_path / "g.cfg", tmp_path / "text.txt"
    grammar.write_text("S -> 'a'\n" + "#" * 2000)
    text.write_text("Es regnet.\n" + "\n" * 2000)
    refused = run("parse", "-g", grammar, "--max-megabytes", 0.001, "a")
    assert (refused.exit_code, "--max-megabytes" in refused.stderr) == (2, True)
    assert run("parse", "-g", grammar, "--max-megabytes", 0.003, "a").exit_code == 0
    assert run("parse", "--max-megabytes", 0.001, "-i", text).exit_code == 0


def test_the_limit_on_nesting_can_be_raised():
    def nested(levels):
        return "[A=" * levels + "x" + "]" * levels

    frames = sys.getrecursionlimit()
    assert repr(unigram.avm(nested(100))) == nested(100)
    with pytest.raises(unigram.LimitError, match="max_nesting"):
        unigram.avm(nested(frames))
    with unigram.limits(max_nesting=400):
        assert unigram.avm(nested(400)).subsumes(unigram.avm(nested(400)))
    assert sys.getrecursionlimit() == frames


def test_a_thread_keeps_its_limits_when_another_threads_block_ends():
    deep, frames = "[A=" * 400 + "x" + "]" * 400, sys.getrecursionlimit()
    mine, theirs = unigram.limits(max_nesting=500, max_tokens=7), unigram.limits(max_nesting=400)
    with ThreadPoolExecutor(1) as other:
        with mine:
            other.submit(theirs.__enter__).result()
            assert other.submit(limiting.current_limits).result().max_tokens == 1000
        assert other.submit(lambda: repr(unigram.avm(deep))).result() == deep
        other.submit(theirs.__exit__, None, None, None).result()
    assert sys.getrecursionlimit() == frames


def test_blocks_that_overlap_leave_the_programs_own_recursion_limit():
    frames = sys.getrecursionlimit()
    low, high = unigram.limits(max_nesting=600), unigram.limits(max_nesting=900)
    with ThreadPoolExecutor(1) as other:
        with low:
            other.submit(high.__enter__).result()
        assert sys.getrecursionlimit() == 9000
        other.submit(high.__exit__, None, None, None).result()
    assert sys.getrecursionlimit() == frames


def test_the_collector_stays_on_if_another_thread_ends_its_pause_meanwhile(monkeypatch):
    def paused_until_just_after_the_question():
        gc.enable()
        return False

    with monkeypatch.context() as patch:
        patch.setattr(gc, "isenabled", paused_until_just_after_the_question)
        limiting.without_cycle_collection(list)()
    assert gc.isenabled()


def test_the_limit_on_states_reaches_operators_and_a_grammars_morphology():
    one, two = fst.regex("a b c d"), fst.regex("e f g h")
    with unigram.limits(max_states=6), pytest.raises(unigram.LimitError, match="max_states"):
        one + two
    refused = run("parse", "-g", "german-words", "--max-states", 6, "Kinder")
    assert (refused.exit_code, "--max-states" in refused.stderr) == (2, True)


def test_a_meaning_that_never_reduces_loses_no_other_sentence():
    grammar = unigram.loads(
        "%start S\nS[SEM=<?f(?f)>] -> A[SEM=?f]\nS[SEM=<b>] -> 'b'\nA[SEM=<\\P.P(P)>] -> 'a'"
    )
    first, second = unigram.process("parse", texts=["a", "b"], grammar=grammar)
    assert (first["status"], second["status"]) == ("limit", "parsed")
    assert "lambda term" in first["notes"][0]


@pytest.mark.parametrize(
    "choice",
    [{"max_tokens": 0}, {"max_edges": 1.5}, {"max_seconds": float("nan")}, {"max_nesting": 1001}],
)
def test_a_senseless_limit_is_refused(choice):
    with pytest.raises(unigram.InputError, match=next(iter(choice))), unigram.limits(**choice):
        pass
