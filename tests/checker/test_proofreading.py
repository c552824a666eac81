"""The checker with its trained model. The sentences are model-labelled."""

import json
import re

import pytest
from click.testing import CliRunner

import unigram
from unigram.cli import command
from unigram.files import bundled

MANY = "Sie schreibt dass sie vieleicht mit die Bahn nach bonn fährt."


@pytest.mark.parametrize(
    ("kind", "written", "meant"),
    [
        ("spelling", "Das ist leider nicht moglich.", "möglich"),
        ("spelling", "Er hat das Paket warscheinlich vergessen.", "wahrscheinlich"),
        ("spelling", "Die Maschiene ist kaputt.", "Maschine"),
        ("spelling", "Er gehte nach Hause.", "ging"),
        ("spelling", "Wir haben den Schlüssel gefindet.", "gefunden"),
        ("spelling", "Ich besuche einen Deutsch Kurs.", "Deutschkurs"),
        ("capitalisation", "Wir kaufen heute frisches brot.", "Brot"),
        ("capitalisation", "Ich wünsche dir alles gute.", "Gute"),
        ("capitalisation", "Sie hat das Untersucht.", "untersucht"),
        ("comma", "Sie weiß nicht ob der Bus noch fährt.", "nicht,"),
        ("comma", "Wenn es regnet bleiben wir im Haus.", "regnet,"),
        ("comma", "In meiner Heimat, gibt es viele Berge.", ""),
        ("confusion", "Ich hoffe, das es dir gut geht.", "dass"),
        ("confusion", "Der Zug ist schneller wie das Auto.", "als"),
        ("confusion", "Ruf mich an, wen du Zeit hast.", "wenn"),
        ("confusion", "Ihr seit heute sehr fleißig.", "seid"),
        ("confusion", "Seit ihr schon angekommen?", "Seid"),
        ("confusion", "Er arbeitet seid zwei Wochen dort.", "seit"),
        ("word-order", "Ich frage mich, wann fährt der Bus.", "der Bus fährt"),
        ("agreement", "Eva und Max ist krank.", "sind"),
        ("preposition", "Sie kümmert sich für die Kinder.", "um"),
        ("case", "Er legt das Heft auf dem Tisch.", "den"),
        ("case", "Sie hat ein Hund.", "einen"),
        ("missing-word", "Der Kurs beginnt an Dienstag.", "am"),
        ("missing-word", "Wir ziehen in Oktober um.", "im"),
        ("missing-word", "Ich habe Frage.", "eine Frage"),
        ("missing-word", "Ich freue auf die Ferien.", "mich auf"),
        ("word-order", "Kannst du mir sagen, wo ist der Bahnhof?", "der Bahnhof ist"),
        ("word-order", "Ich glaube, dass er gestern ist gekommen.", "gekommen ist"),
        ("adjective-ending", "Ein kleine Kind schläft.", "kleines"),
        ("agreement", "Viele Dank für das Buch.", "Vielen"),
        ("agreement", "Jede*r Schüler*in lernen Deutsch.", "lernt"),
        ("agreement", "Die Lehrer:innen kommt.", "kommen"),
    ],
)
def test_one_error_has_its_kind_and_its_correction(kind, written, meant):
    result = unigram.check(written)
    assert [(error.kind, error.replacements[0]) for error in result.errors] == [(kind, meant)]
    assert unigram.check(result.corrected()).verdict == "ok"


@pytest.mark.parametrize(
    "sentence",
    [
        "Morgen ist Weihnachten.",
        "Das sind alles gute Ideen.",
        "Ich weiß, dass du recht hast.",
        "Er kommt heute, nicht morgen.",
        "Ich weiß, wen er besucht.",
        "Die Gäste nach dem Minister sprechen.",
        "Die Ports sind offen.",
        "Guten Abend, Herr Weber!",
        "Dem Gast ist kalt.",
        "Darin befindet sich eine kleine Küche.",
        "Der Bus ist weg, was machen wir jetzt?",
        "Einem alten Freund schaut man gern in die Augen.",
        "Wir suchen eine*n erfahrene*n Mitarbeiter*in.",
        "Ein*e Freund*in hilft den Student_innen und LehrerInnen.",
        "Ich weiß, daß der Fluß breit ist.",
        "Das ist ausschliesslich meine Sache.",
        "Die grosse Strasse ist gesperrt.",
        "Frau Przybilla kauft einen Quittengeleelöffel.",
    ],
)
def test_good_german_is_left_alone(sentence):
    assert unigram.check(sentence).verdict == "ok"


def test_a_misspelling_is_found_beside_an_error_that_the_grammar_mends():
    assert unigram.check("Die Hund bellt vieleicht.").corrected() == "Der Hund bellt vielleicht."


def test_each_of_many_errors_has_its_own_reason():
    result = unigram.check(MANY)
    assert [e.kind for e in result.errors] == ["comma", "spelling", "case", "capitalisation"]
    assert result.corrected() == "Sie schreibt, dass sie vielleicht mit der Bahn nach Bonn fährt."
    start, end = result.errors[2].conflict
    assert MANY[start:end] == "mit"


def test_a_regularised_form_is_named_as_one():
    (error,) = unigram.check("Sie schreibte einen langen Brief.").errors
    assert '"schreiben" is an irregular verb' in error.message


@pytest.mark.parametrize("text", ["The dog barks.", "Xyz qwrt plmk.", "Nous allons au marché."])
def test_what_is_not_german_is_unsure_and_says_why(text):
    result = unigram.check(text)
    assert (result.verdict, result.errors) == ("unsure", [])
    assert "German" in result.notes[0]


@pytest.mark.parametrize(
    ("options", "kinds"),
    [
        ({"only": "comma,case"}, ["comma", "case"]),
        ({"only": ["spelling"]}, ["spelling"]),
        ({"skip": {"spelling", "capitalisation"}}, ["comma", "case"]),
        ({"only": "comma,case", "skip": "case"}, ["comma"]),
    ],
)
def test_only_and_skip_choose_kinds(options, kinds):
    assert [error.kind for error in unigram.check(MANY, **options).errors] == kinds
    (record,) = unigram.process("check", texts=MANY, **options)
    assert [error["kind"] for error in record["errors"]] == kinds


def test_a_sentence_with_only_skipped_errors_is_judged_as_mended():
    done = CliRunner().invoke(
        command, ["check", "--format", "json", "--skip", "comma", "Er sagt dass es regnet."]
    )
    assert (done.exit_code, json.loads(done.stdout)["verdict"]) == (0, "ok")


@pytest.mark.parametrize("kinds", ["commas", ["comma", 3], 7])
def test_an_unknown_kind_is_refused(kinds):
    with pytest.raises(unigram.UnigramError, match="kind"):
        unigram.check("", only=kinds)


def test_a_bare_list_of_words_is_accepted_as_spelt(tmp_path):
    sentence = "Die Maschiene heißt Blorbix."
    (tmp_path / "words.txt").write_text("# ours\nMaschiene\nBlorbix\n", "utf-16")
    assert unigram.check(sentence).verdict == "error"
    result = unigram.check(sentence, lexicon=tmp_path / "words.txt")
    assert (result.verdict, result.unknown_words) == ("ok", [])


def test_each_row_of_confusions_has_its_message():
    table = (bundled("lexicon") / "german/proofreading/confusions.tsv").read_text("utf-8")
    names = set(re.findall(r"\t(\S+)$", table, re.MULTILINE))
    assert names
    assert names <= unigram.load("german").messages.keys()
