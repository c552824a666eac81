import gzip
import json
import sys

import pytest
from click.testing import CliRunner

from unigram import InputError, NotationError, Parser, limits, load, loads
from unigram.cli import command
from unigram.workbench import load_run, load_suite, loads_suite

GRAMMAR = """
S -> NP[NUM=?n] V[NUM=?n]
S -> V NP '?'
NP[NUM=pl] -> NP 'and' NP
NP[NUM=sg] -> 'Kim' | 'Lee' | 'Jo'
V[NUM=sg] -> 'sings'
V[NUM=pl] -> 'sing'
"""
SUITE = """
# A comment.
## agreement
Kim sings
* Kim sing
*Kim sngs
## coordination
2: Kim and Lee and Kim sing
1 : Kim and Kim and Kim sing
* Kim and Lee sing
"""


def read(tmp_path, text, name="suite.tsv", encoding="utf-8"):
    (tmp_path / name).write_bytes(text.encode(encoding))
    items = load_suite(tmp_path / name).items
    return [(item.phenomenon, item.is_good, item.readings, item.sentence) for item in items]


def test_figures_failures_and_unused_rules():
    run = loads_suite(SUITE).run(loads(GRAMMAR))
    assert [result.item.place for result in run.failures] == ["<string>:9", "<string>:10"]
    assert run.phenomena == {"agreement": (1, 1, 2, 0, 1, 0), "coordination": (2, 2, 1, 1, 4, 2)}
    assert run.unused_rules == ("S -> V NP '?' (<string>:3)",)
    assert run.unused_words == ("?", "Jo")
    assert "2 readings, expected 1 (<string>:9)" in str(run)
    assert 'rejected only for the unknown word "sngs"' in str(run)


def test_a_limit_is_no_rejection():
    with limits(max_edges=1):
        run = loads_suite("* a a a a b").run(Parser(loads("S -> S S | 'a'\nB -> 'b' 'b'")))
    assert [result.status for result in run.failures] == ["limit"]


def test_a_combinator_and_an_entry_are_each_one_rule():
    assert loads_suite("Johann rennt").run(load("igel")).unused_rules == ("combinator >",)
    grammar = loads("%morphology german\nS -> N\nN[C=?c] -> <NOUN Case=?c>\nV -> <VERB>")
    assert loads_suite("Hund").run(grammar).unused_rules == ("V -> <...> (<string>:4)",)


def test_a_page_shows_sentences_as_text():
    assert "<script>" not in loads_suite("## <script>\n<script>").run(loads(GRAMMAR))._repr_html_()


PAIR = [("Kasus", True, None, "Ja, er läuft."), ("Kasus", False, None, "Ja, ihn läuft.")]


@pytest.mark.parametrize(
    "text",
    [
        "Kasus\tJa, er läuft.\tJa, ihn läuft.\n",
        "Kasus\t1\tJa, er läuft.\r\nKasus\t0\tJa, ihn läuft.\r\n\t\t\r\n",
        'Kasus,TRUE,"Ja, er läuft."\nKasus,FALSE,"Ja, ihn läuft."',
        "sep=;\nKasus;1,0;Ja, er läuft.;\nKasus;0,0;Ja, ihn läuft.;",
        "My suite;;\n\nFalsch;Richtig;Phänomen;Notiz\nJa, ihn läuft.;Ja, er läuft.;Kasus",
        "\tSentence\tPhenomenon\n\tJa, er läuft.\tKasus\n\t* Ja, ihn läuft.\tKasus",
    ],
)
@pytest.mark.parametrize(("name", "encoding"), [("a.csv", "cp1252"), ("a.txt", "utf-16")])
def test_tables_as_spreadsheets_save_them(tmp_path, text, name, encoding):
    assert read(tmp_path, text, name, encoding) == PAIR


def test_counts_and_quotes(tmp_path):
    assert read(tmp_path, '12\t"Ja", sagt er\n0\t"""Ja"" er"\n1\t* a b') == [
        ("", True, 12, '"Ja", sagt er'),
        ("", False, 0, '"Ja" er'),
        ("", True, 1, "* a b"),
    ]


def test_commas_tabs_and_colons_in_a_plain_suite_make_no_columns(tmp_path):
    assert read(tmp_path, "\tJa, er, sie\n*\tNein, du, ich\n2:\tx\n12:30 Uhr", "a.txt") == [
        ("", True, None, "Ja, er, sie"),
        ("", False, None, "Nein, du, ich"),
        ("", True, 2, "x"),
        ("", True, None, "12:30 Uhr"),
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1\ta\n#REF!\tb", ':2: expected a number of readings, found "#REF!"'),
        ("the dog barks\tthe dog bark\tnumber", ":1: the first column seems to hold sentences"),
        ("good one\tbad one", ":1: cannot tell what the columns mean"),
        ("1\ta\n2\ta\tb\n1\tc", ":2: expected 2 columns, found 3"),
        ("1\ta\n1.000\tb", ':2: expected a number of readings, found "1.000"'),
        ("p\t1\ta\np\t2\tb", r':2: expected 1 \(grammatical\) or 0, found "2"'),
        ("p\ta\tb\np\t1\tb\np\ta\tb", ':2: expected a sentence, found "1"'),
        ("p\ta\tb\np\t\tb", ':2: the cell in the column "good" is empty'),
    ],
)
def test_a_row_that_does_not_fit_is_refused(tmp_path, text, message):
    with pytest.raises(NotationError, match=message):
        read(tmp_path, text)


def test_examples_come_from_included_files_too(tmp_path):
    (tmp_path / "words.cfg").write_text("%include main.cfg\n# * b\nA -> 'a'")
    text = "%include words.cfg\n# + a\n# a remark\nS -> A"
    assert read(tmp_path, text, "main.cfg") == [
        ("main", True, None, "a"),
        ("words", False, None, "b"),
    ]


@pytest.fixture
def profile(tmp_path):
    (tmp_path / "relations").write_text(
        "item:\n  i-id :integer :key\n  i-input :string\n  i-wf :integer\n\n"
        "parse:\n  parse-id :integer :key\n  i-id :integer :key\n  readings :integer\n"
    )
    (tmp_path / "item").write_text("1@Kim sings@1\n2@Kim sing@0\n3@Jo sings@1\n4@Jo@2\n")
    (tmp_path / "parse.gz").write_bytes(gzip.compress(b"1@1@2\n2@2@0\n3@3@-1\n"))
    return tmp_path


def test_a_profile_is_compared_with(profile):
    pytest.importorskip("delphin")
    run = load_suite(profile).run(loads(GRAMMAR))
    assert [(r.item.readings, r.passed) for r in run.results] == [
        (2, False),
        (0, True),
        (None, True),
    ]
    (profile / "item").write_text("one@Kim\n")
    with pytest.raises(InputError, match="the profile is damaged"):
        load_suite(profile)


def test_a_profile_without_pydelphin_gives_the_install_command(profile, monkeypatch):
    monkeypatch.setitem(sys.modules, "delphin", None)
    with pytest.raises(InputError, match=r"pip install .*\[delphin\]"):
        load_suite(profile)


def test_a_tdl_grammar_has_examples_and_its_stems_are_its_words():
    pytest.importorskip("delphin")
    assert "Das Hund bellt." in [item.sentence for item in load_suite("hpsg").items]
    unused = loads_suite("Der Hund bellt.").run(load("hpsg")).unused_words
    assert "schlaf" in unused
    assert "bell" not in unused


def test_changes():
    before = loads_suite("a\nb\nc\nd\ne").run(loads("S -> 'a' | 'c' | 'd' | 'e'"))
    after = loads_suite("f\nd\nc\nb\na").run(loads("S -> 'b' | 'c' | X\nX -> 'c' | 'd'"))
    kinds = [change.kind for change in after.changes(before)]
    assert kinds == ["new", "tree", "readings", "fixed", "broken", "gone"]


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda text: text[:100], "it is not JSON"),
        (lambda text: "[]", "no saved run"),
        (lambda text: text.replace('"version": 1', '"version": 2'), "saved in version 2"),
        (lambda text: text.replace('"is_good"', '"good"'), '"is_good" is missing'),
        (lambda text: text.replace('"readings": 2', '"readings": "2"'), "wrong kind"),
        (lambda text: text.replace('"no-parse"', '"maybe"'), 'no status "maybe"'),
    ],
)
def test_a_saved_run_reads_back_unless_it_is_damaged_or_newer(tmp_path, damage, message):
    run, path = loads_suite(SUITE).run(loads(GRAMMAR)), tmp_path / "run.json"
    run.save(path)
    assert load_run(path) == run
    path.write_text(damage(path.read_text("utf-8")), "utf-8")
    with pytest.raises(InputError, match=message):
        load_run(path)


@pytest.mark.parametrize(
    ("arguments", "given", "status", "shown"),
    [
        ("test -g agreement", "", 0, "14 of 14 passed"),
        ("test igel", "", 0, "10 of 10 passed"),
        ("test -g igel -", "singt", 1, "FAIL  singt"),
        ("test -g igel -", "# nothing", 2, "no sentences"),
        ("test -g igel missing.txt", "", 2, "cannot read the file"),
        ("test -g igel --save suite.txt", "", 2, "ends in .json"),
        ("generate -g igel -n 2", "", 0, "Johann rennt\nJohann schläft\n"),
        ("generate -g agreement --max-length 2", "", 1, "no sentence of 1 to 2 words"),
        ("generate", "", 2, "--words"),
    ],
)
def test_commands(arguments, given, status, shown):
    result = CliRunner().invoke(command, arguments, input=given)
    assert result.exit_code == status
    assert shown in result.output


def test_two_saved_runs_are_compared_without_a_grammar(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, grammar in (("old", "S -> 'a'"), ("new", "S -> 'b'")):
        loads_suite("a").run(loads(grammar)).save(f"{name}.json")
    result = CliRunner().invoke(command, "test new.json --compare old.json --format json")
    assert [change["kind"] for change in json.loads(result.output)["changes"]] == ["broken"]
