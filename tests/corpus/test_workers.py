"""The results are the same in one process, in several, and on a cluster."""

import multiprocessing
import os
import pickle
import signal
import subprocess
import sys
import zlib
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from itertools import count, islice, product

import pytest

import unigram
from unigram.base.limiting import current_limits
from unigram.base.text import counted
from unigram.corpus import workers

SENTENCES = [
    f"{subject} {verb} {rest}."
    for subject, verb, rest in product(
        ["Der Hund", "Die Hund", "Die Kinder", "Xaverl"],
        ["sieht", "helfen", "fährt mit"],
        ["den Mann im Garten", "der Apfelsaftflasche", "und"],
    )
]


@pytest.fixture(scope="module")
def checked():
    return list(unigram.process("check", texts=SENTENCES))


def unigram_command(*arguments, **options):
    command = [sys.executable, "-m", "unigram", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, **options)


def test_each_sentence_has_its_record_in_order(checked):
    assert [record["text"] for record in checked] == SENTENCES
    assert {record["verdict"] for record in checked} == {"ok", "error", "unsure"}


def test_a_result_does_not_depend_on_the_sentences_before_it(checked):
    fresh = unigram.load("german")
    assert list(unigram.process("check", texts=SENTENCES[::-1], grammar=fresh))[::-1] == checked


def test_several_jobs_give_the_same_records(checked):
    assert list(unigram.process("check", texts=SENTENCES, jobs=2)) == checked


@pytest.mark.parametrize(
    "arguments",
    [
        ["parse", "--format", "conllu"],
        ["parse", "--format", "html"],
        ["parse", "-g", "hpsg"],
        ["check", "--fix"],
        ["analyze", "--explain"],
    ],
    ids=" ".join,
)
def test_several_jobs_print_the_same(arguments):
    text = "\n".join(["Der Hund bellt.", *SENTENCES[::5]]).encode()
    one, two = (unigram_command(*arguments, "--jobs", jobs, input=text) for jobs in (1, 2))
    assert b"Hund" in one.stdout
    assert (two.stdout, two.returncode, two.stderr) == (one.stdout, one.returncode, b"")


def test_workers_get_the_limits_and_a_grammar_that_is_in_no_file():
    grammar, texts = unigram.loads("S -> S S | 'a'"), ["a a a", "a a a a"]
    with unigram.limits(max_tokens=3):
        records = unigram.process("parse", texts=texts, grammar=grammar, jobs=2)
    assert [(r["status"], r["readings"]) for r in records] == [("parsed", 2), ("limit", 0)]


def test_workers_run_only_a_little_ahead_of_the_reader():
    taken = count()
    endless = ("a" for _ in taken)
    records = unigram.process("parse", texts=endless, grammar=unigram.loads("S -> 'a'"), jobs=2)
    assert len(list(islice(records, 20))) == 20
    records.close()
    assert next(taken) < 1000


def test_a_pickled_parser_keeps_a_users_words_when_their_file_is_gone(tmp_path):
    path = tmp_path / "words.tsv"
    path.write_text("nouns\tBlorf\tm\ts\t~e\t3\n")
    packed = pickle.dumps(unigram.Parser(unigram.load("german", lexicon=path, lang="de")))
    path.unlink()
    assert b"pathlib" not in packed, "a path of one system cannot be unpickled on another"
    result = pickle.loads(packed).check("Die Blorf bellt.")
    assert (result.corrected(), "aber" in result.errors[0].message) == ("Der Blorf bellt.", True)


def test_threads_may_share_a_parser(checked):
    parser, interval = unigram.Parser(unigram.load("german")), sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(4) as threads:
            results = list(threads.map(parser.check, SENTENCES))
    finally:
        sys.setswitchinterval(interval)
    found = [[error.message for error in result.errors] for result in results]
    assert found == [[error["message"] for error in record["errors"]] for record in checked]


@pytest.fixture(scope="module")
def cluster():
    distributed = pytest.importorskip("distributed")
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(n_workers=2, threads_per_worker=2, **options) as cluster:
        yield cluster


def test_a_cluster_gives_the_same_records_though_a_worker_is_killed(cluster, checked):
    victim = cluster.workers[0].pid
    records = unigram.process("check", texts=SENTENCES * 3, scheduler=cluster.scheduler_address)
    found = list(islice(records, 10))
    os.kill(victim, getattr(signal, "SIGKILL", signal.SIGTERM))
    assert [*found, *records] == checked * 3
    assert cluster.workers[0].pid != victim


def test_the_command_runs_on_a_cluster(cluster):
    arguments = ["parse", "-g", "agreement", "--format", "json", *SENTENCES[:4]]
    alone = unigram_command(*arguments)
    shared = unigram_command(*arguments, "--scheduler", cluster.scheduler_address)
    assert (shared.stdout.count(b"\n"), shared.stdout, shared.stderr) == (4, alone.stdout, b"")


@pytest.fixture
def empty_cluster(monkeypatch):
    """A scheduler, and a function that adds a worker after it has run some code."""
    distributed = pytest.importorskip("distributed")
    monkeypatch.setattr(workers, "_SECONDS_BETWEEN_COUNTS", 0.1)
    options, started = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}, []

    def add_worker(prelude=""):
        code = f"import sys; {prelude}\nfrom distributed.cli.dask_worker import main; main()"
        flags = ["--no-nanny", "--no-dashboard", "--nthreads=1", "--host=127.0.0.1"]
        command = [sys.executable, "-c", code, cluster.scheduler_address, *flags]
        started.append(subprocess.Popen(command, stderr=subprocess.DEVNULL))
        return started[-1]

    with distributed.LocalCluster(n_workers=0, **options) as cluster:
        yield cluster.scheduler_address, add_worker
        for worker in started:
            worker.kill()
            worker.wait()


def endless_run(address):
    texts, grammar = ("a" for _ in count()), unigram.loads("S -> 'a'")
    return unigram.process("parse", texts=texts, grammar=grammar, scheduler=address)


@pytest.mark.parametrize(
    ("prelude", "message"),
    [
        ("import unigram; unigram.__version__ = '0.0.7'", "has unigram 0.0.7"),
        ("sys.modules['unigram'] = None", "has no unigram"),
    ],
)
def test_a_worker_that_joins_late_must_have_this_release(
    empty_cluster, monkeypatch, prelude, message
):
    address, add_worker = empty_cluster
    monkeypatch.setattr(workers, "warn", lambda message: add_worker(prelude))
    with pytest.raises(unigram.InputError, match=message):
        next(endless_run(address))


def test_the_loss_of_the_last_worker_is_told_and_the_next_one_goes_on(empty_cluster, monkeypatch):
    address, add_worker = empty_cluster
    told = []
    monkeypatch.setattr(workers, "warn", lambda text, **_: told.append((text, add_worker())))
    with closing(endless_run(address)) as records:
        next(records)
        told[0][1].kill()
        next(record for record in records if len(told) == 2)
    assert "has lost its last worker" in told[1][0]


def test_a_count_of_any_length_is_printed_without_lifting_pythons_limit():
    assert counted(10**5000, "reading").endswith(",000 readings")
    before = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(4300)
    try:
        packed = zlib.compress(pickle.dumps(max))
        assert workers._run_batch(packed, current_limits(), [(1, 2)])[0] == [2]
        assert sys.get_int_max_str_digits() == 4300
    finally:
        sys.set_int_max_str_digits(before)


@pytest.mark.parametrize("address", ["", "nonsense://127.0.0.1:1"])
def test_a_faulty_address_is_explained(address):
    pytest.importorskip("distributed")
    with pytest.raises(unigram.InputError, match="tcp://HOST:PORT"):
        list(unigram.process("check", texts="Es regnet.", scheduler=address))


def test_without_dask_the_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(unigram.InputError, match='the extra "dask"'):
        list(unigram.process("check", texts="Es regnet.", scheduler="tcp://127.0.0.1:1"))


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        (["analyse"], {}, 'did you mean "analyze"'),
        (["analyze"], {"grammar": "agreement"}, "knows only German"),
        (["check", 3], {}, "files must be"),
        (["check", [None]], {}, "expected the path"),
        (["check", "missing.txt"], {}, "cannot read the file"),
        (["check"], {"texts": [["Es", "regnet"]]}, "must be a string"),
        (["check"], {"jobs": "2"}, "number of processes"),
        (["check"], {"encoding": "utf-9"}, "unknown encoding"),
        (["parse"], {"trees": -1}, "0 or more"),
    ],
)
def test_faulty_arguments_are_explained(arguments, options, message):
    with pytest.raises(unigram.InputError, match=message):
        list(unigram.process(*arguments, **options))


def test_a_killed_process_is_reported_after_the_results_before_it():
    grammar = unigram.loads("S -> 'a'")
    others = set(multiprocessing.active_children())
    records = unigram.process("parse", texts=("a" for _ in count()), grammar=grammar, jobs=2)
    assert next(records)["status"] == "parsed"
    for worker in set(multiprocessing.active_children()) - others:
        worker.terminate()
    with pytest.raises(unigram.UnigramError, match="worker process was killed"):
        list(islice(records, 10**6))
