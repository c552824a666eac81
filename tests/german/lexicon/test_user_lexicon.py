import json

import pytest
from click.testing import CliRunner

import unigram
from unigram.cli import command
from unigram.german.lexicon.user_tables import read_user_tables

WORDS = """# Our own words.
nouns\tBlorf\tm\ts\t~e\t3
verbs\tan|zwirfeln\teln\t-\t-\t-\t-\tgezwirfelt\thaben\t3
verbs\tzwirfeln\teln\t-\t-\t-\t-\tgezwirfelt\thaben\t3
valency\tzwirfeln\thaben\tdat
valency\tanzwirfeln\thaben\tacc
word_classes\tNOUN\tBare=Yes\tBlorf
"""


@pytest.fixture(scope="module")
def parser(tmp_path_factory):
    path = tmp_path_factory.mktemp("lexicon") / "words.tsv"
    path.write_text(WORDS, "utf-8")
    return unigram.Parser(unigram.load("german", lexicon=path))


@pytest.mark.parametrize(
    ("sentence", "corrected"),
    [
        ("Die Blorf schläft.", "Der Blorf schläft."),
        ("Er zwirfelt den Hund.", "Er zwirfelt dem Hund."),
        ("Er zwirfelt dem Hund an.", "Er zwirfelt den Hund an."),
        ("Wir kaufen Blorf.", "Wir kaufen Blorf."),
        ("Die Gartenblorf schläft.", "Der Gartenblorf schläft."),
        ("Er spielt mit zwei Gartenblorfe.", "Er spielt mit zwei Gartenblorfen."),
        ("Der Blorfhütte brennt.", "Die Blorfhütte brennt."),
        ("Das ist das Dach des Blorfsgartenhaus.", "Das ist das Dach des Blorfsgartenhauses."),
        ("Die Garten-Blorf schläft.", "Der Garten-Blorf schläft."),
    ],
)
def test_added_words_are_checked_like_any_other(parser, sentence, corrected):
    result = parser.check(sentence)
    assert (result.corrected(), result.unknown_words) == (corrected, [])


@pytest.mark.parametrize("jobs", [1, 2])
def test_added_words_are_analysed(parser, jobs):
    words = "Blorfen Gartenblorf Blorfhütte zwirfelst Apfelsaft"
    records = unigram.process("analyze", texts=words, grammar=parser, jobs=jobs)
    best = [record["analyses"][0] for record in records]
    assert [(each["lemma"], each["split"], each["guessed"]) for each in best] == [
        ("Blorf", None, False),
        ("Gartenblorf", ["Garten", "blorf"], False),
        ("Blorfhütte", ["Blorf", "hütte"], False),
        ("zwirfeln", None, False),
        ("Apfelsaft", ["Apfel", "saft"], False),
    ]


def test_analyze_takes_a_lexicon(tmp_path):
    path = tmp_path / "words.tsv"
    path.write_text(WORDS, "utf-8")
    assert unigram.analyze("Blorfs", lexicon=path)[0].features["Case"] == "Gen"
    assert unigram.analyze("Blorfs")[0].guessed
    arguments = ["analyze", "--lexicon", str(path), "Blorfs"]
    result = CliRunner().invoke(command, [*arguments, "--format", "json"])
    assert (result.exit_code, json.loads(result.output)["analyses"][0]["lemma"]) == (0, "Blorf")
    assert "only the bundled words" in CliRunner().invoke(command, [*arguments, "--strict"]).output


def test_added_words_stay_with_their_grammar(parser):
    assert unigram.check("Die Blorf schläft.").unknown_words == ["Blorf"]


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("noun\tBlorf\tm\ts\t~e\t3", 'unknown table "noun"'),
        ("nouns Blorf m s ~e 3", "with tabs between"),
        ("Nouns Blorf m s ~e 3\nnouns\tBlarf\tm\ts\t~e\t3", "with tabs between"),
        ("Rektion\tzwirfeln\thaben\tdat", 'unknown table "rektion"'),
        ("nouns\tBlorf\tm", "has 5 cells"),
        ("nouns\tBlorf\tx\ts\t~e\t3", 'unknown gender "x"'),
        ("valency\tzwirfeln\thaben\takk", 'unknown item "akk"'),
        ("valency\tzwirfeln\twerden\tacc", 'unknown auxiliary "werden"'),
    ],
)
def test_a_faulty_row_is_named(tmp_path, row, message):
    path = tmp_path / "words.tsv"
    path.write_text(f"# Words\n{row}\n")
    with pytest.raises(unigram.NotationError, match=message) as caught:
        unigram.check("Er kommt.", lexicon=path)
    assert (caught.value.file, caught.value.line) == (str(path), 2)


def test_only_german_takes_a_lexicon(tmp_path):
    with pytest.raises(unigram.InputError, match="morphology german"):
        unigram.load("agreement", lexicon=tmp_path / "words.tsv")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("delimiter", "\t;,")
def test_a_spreadsheets_file_gives_the_same_words(tmp_path, encoding, delimiter):
    rows = [
        "Unsere Wörter;;",
        ";;",
        "Tabelle;Wort;Genus;Genitiv;Plural;Häufigkeit",
        'Nouns; "Blö\u00adrf" ;m\u00a0;s;~e;3.0;;;;',
        "",
        "verbs;zwirfeln;eln;–;–;–;–;gezwirfelt;haben;3",
    ]
    path = tmp_path / "my words.csv"
    path.write_bytes("\r\n".join(rows).replace(";", delimiter).encode(encoding))
    found = {name: [row for _, row in rows] for name, rows in read_user_tables(path).items()}
    assert found == {
        "nouns": [["Blörf", "m", "s", "~e", "3"]],
        "verbs": [["zwirfeln", "eln", *"----", "gezwirfelt", "haben", "3"]],
    }


def test_a_bare_list_of_words_is_not_taken_for_titles(tmp_path):
    path = tmp_path / "words.txt"
    path.write_text("Blorf\nzwirfeln\n")
    assert unigram.parse("Blorf zwirfeln", lexicon=path).unknown_words == []


@pytest.mark.parametrize(
    "sheet",
    [
        "Wort;Plural;Notiz;Wortart;Häufigkeit;Genitiv;Genus\nBlorf;~e;neu;nouns;3;s;m",
        "Tabelle;Genus;Wort;Plural;Genitiv Singular;Band\nnouns;m;Blorf;~e;s;3",
        "Nomen\nband;gender;lemma;plurals;singular\n3;m;Blorf;~e;s\nband;lemma\n3;blorfig",
        "lemma;table;band;gender;singular;plural\nblorfig;adverbs;3\nBlorf;nouns;3;m;s;~e",
        "Art;Wort;Genus;Genitiv;Plural;Band\nadverbs;blorfig;3\nnouns;Blorf;m;s;~e;3",
    ],
)
def test_named_columns_may_stand_in_any_order(tmp_path, sheet):
    (tmp_path / "words.csv").write_text(sheet, "utf-8")
    tables = read_user_tables(tmp_path / "words.csv")
    cells = {name: [row for _, row in rows] for name, rows in tables.items()}
    assert cells.pop("nouns") == [["Blorf", "m", "s", "~e", "3"]]
    assert cells == ({"adverbs": [["blorfig", "3"]]} if "blorfig" in sheet else {})


def test_a_missing_column_is_named(tmp_path):
    (tmp_path / "words.csv").write_text("Genus;Wort;Plural\nm;Blorf;~e")
    with pytest.raises(unigram.NotationError, match="does not name singular and band"):
        read_user_tables(tmp_path / "words.csv")


@pytest.mark.parametrize("text", ["", "Wort;Genus;Plural\n"])
def test_a_lexicon_without_words_gets_a_warning(tmp_path, text):
    (tmp_path / "words.csv").write_text(text)
    with pytest.warns(unigram.UnigramWarning, match="no words"):
        assert read_user_tables(tmp_path / "words.csv") == {}
