"""Topological fields, against analyses written out by the rules of the textbooks."""

import re

import pytest

import unigram
from unigram import InputError, explore
from unigram.base.files import bundled
from unigram.display.fields import topological_fields

SHORT = {
    "Vorfeld": "VF",
    "linke Klammer": "LK",
    "Mittelfeld": "MF",
    "rechte Klammer": "RK",
    "Nachfeld": "NF",
}


def bracketed(fields, words, start=0, end=None):
    pieces = []
    for field in fields:
        inside = bracketed(field.inner, words, field.start, field.end)
        pieces += [*words[start : field.start], f"[{SHORT.get(field.name, field.name)} {inside}]"]
        start = field.end
    return " ".join(pieces + words[start:end])


@pytest.mark.parametrize(
    "expected",
    [
        "[VF Der Hund] [LK bellt] .",
        "[VF Gestern] [LK hat] [MF er dem Kind ein Buch] [RK geschenkt] .",
        "[VF Er] [LK ruft] [MF seine Mutter] [RK an] .",
        "[LK Kommt] [MF er heute] ?",
        "Aber [VF der Hund] [LK bellt] und [VF die Katze] [LK schläft] .",
        "[VF Ich] [LK weiß] [NF , [LK dass] [MF er das Buch] [RK gelesen haben muss]] .",
        "[VF [LK Wenn] [MF es] [RK regnet] ,] [LK bleibt] [MF er hier] .",
        "[VF Der Mann , [VF der] [MF dort] [RK steht] ,] [LK ist] [MF mein Onkel] .",
        "[VF Er] [LK kommt] [NF , [LK um] [MF uns] [RK zu helfen]] .",
        "[VF [MF Das Buch] [RK lesen]] [LK will] [MF er nicht] .",
        "[VF Je mehr] [MF er] [RK isst] , [VF desto dicker] [LK wird] [MF er] .",
    ],
)
def test_the_fields_of_german_clauses(expected):
    sentence = re.sub(r"\[\w\w |\]", "", expected).replace(" ,", ",")
    tree = unigram.parse(sentence)[0]
    assert bracketed(topological_fields(tree), tree.leaves()) == expected


def test_each_german_declaration_names_a_daughter_of_some_rule():
    grammar = unigram.load("german")
    daughters = set()
    for rule in grammar.rules:
        mother, *names = rule.outline().replace("->", "").split()
        for name in "|".join(names).split("|"):
            for each in [name, *grammar.types.parents.get(name, ())]:
                daughters |= {each, f"{mother}/{each}"}
    assert set(grammar.field_names) - daughters == set()


@pytest.mark.parametrize("file", ["main_clause", "relative_clause", "subordinate_clause"])
def test_every_finite_verb_of_the_grammars_examples_is_in_a_bracket(file):
    text = (bundled("grammars") / "german" / f"{file}.fcfg").read_text("utf-8")
    for sentence in re.findall(r"(?m)^# \+ (.*)", text):
        tree = unigram.parse(sentence)[0]
        innermost, fields = {}, topological_fields(tree)
        for field in fields:
            innermost |= dict.fromkeys(range(field.start, field.end), field.name)
            fields += field.inner
        for position, word in enumerate(tree.words()):
            if word.analysis and "Mood" in word.analysis.features:
                assert innermost[position].endswith("Klammer"), sentence


OWN = """
%type Member = Subject | Object
%field front S/Member
%field "the verb" V S/'not'
%field rest VP/Member
%hide V[-FINITE] AGR.NUM
S -> Subject V[AGR=[NUM=sg, PER=3]] 'not' VP
VP -> Object Object
Subject -> 'she'
Object -> 'it' |
V[-FINITE] -> 'see'
"""


def test_a_grammar_of_ones_own_declares_fields_and_is_written_out_with_them():
    for grammar in (unigram.loads(OWN), unigram.loads(str(unigram.loads(OWN)))):
        full, empty = (unigram.Parser(grammar).parse(f"she see not{x}")[0] for x in (" it", ""))
        assert explore.fields(full).to_text() == "front  the verb  rest\nshe    see not   it"
        assert bracketed(topological_fields(empty), empty.leaves()) == (
            "[front she] [the verb see not]"
        )
        assert "V[AGR=[PER=3], FINITE=−]" in full.to_text()


def test_the_table_has_a_row_for_each_clause():
    tree = unigram.parse("Wenn es regnet, bleibt er hier, und sie lacht.")[0]
    assert [[cell.text for cell in row] for row in explore.fields(tree).cells] == [
        list(SHORT),
        ["Wenn es regnet", "bleibt", "er hier", "", ""],
        ["", "Wenn", "es", "regnet", ""],
        ["sie", "lacht", "", "", ""],
    ]
    assert "no word" in explore.fields(unigram.parse("Ein schöner Tag!")[0]).to_text()
    with pytest.raises(InputError, match="%field"):
        explore.fields(unigram.Parser(unigram.loads("S -> 'a'")).parse("a")[0])


@pytest.mark.parametrize(
    ("line", "message"),
    [("%field", "the name of a field"), ("%hide S", "a path"), ("%hide S[F= G", "")],
)
def test_a_faulty_declaration_names_its_line(line, message):
    with pytest.raises(unigram.NotationError, match=f"(?s)<string>:2:.*{message}"):
        unigram.loads(f"S -> 'a'\n{line}\n")
