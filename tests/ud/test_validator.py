"""Our CoNLL-U passes the official validator of Universal Dependencies."""

import random
import re
import subprocess
import sys
from importlib.util import find_spec
from unicodedata import normalize

import pytest
from click.testing import CliRunner

import unigram
from unigram.cli import command
from unigram.ud import Dependent, conform

pytestmark = pytest.mark.skipif(not find_spec("udtools"), reason="needs udtools")


def complaints(text):
    arguments = ["-m", "udtools.cli", "--lang", "de", "--level", "3", "--no-warnings", "-"]
    validator = [sys.executable, "-X", "utf8", *arguments]
    done = subprocess.run(validator, input=text.encode(), capture_output=True)
    return done.stderr.decode().replace("*** PASSED ***", "").strip()


def converted(*arguments):
    result = CliRunner().invoke(command, ["parse", "--format", "conllu", *map(str, arguments)])
    assert "# sent_id" in result.stdout, result.output
    return result.stdout


def test_german_sentences_with_and_without_a_tree():
    files = sorted(unigram.files.bundled("grammars").glob("german/*.fcfg"))
    examples = re.findall(r"(?m)^# [+*] (.*)", "".join(each.read_text("utf-8") for each in files))
    words, shuffler = " ".join(examples).split(), random.Random(0)
    salad = [" ".join(shuffler.sample(words, 9)) for _ in range(40)]
    odd = ["„Komm bitte“, sagte er (leise), „bis zu mir!“", "?!", "10\u00a0000 € für's Kind 🙂"]
    text = converted("--lines", *examples[::8], *salad, *odd, normalize("NFD", "Bären brüllen."))
    assert complaints(text) == ""
    assert not re.search(r"(?m)^\d+(\t[^\t]*){4}\t[^\t]*,", text), "each feature has one value"


def test_open_values_are_chosen_by_the_sentence():
    text = converted("Wir wollten zum Arzt gehen.")
    assert "Mood=Ind|Number=Plur|Person=1" in text
    assert "AdpType=Prep|" in text


def test_the_names_of_sentences_are_unique(tmp_path):
    row = "1\tJa" + "\t_" * 8
    names = ["1", "4", "a b/c", "a", "a"]
    (tmp_path / "a.conllu").write_text("".join(f"# sent_id = {n}\n{row}\n\n" for n in names))
    text = converted("Nein.", "-i", tmp_path / "a.conllu", tmp_path / "a.conllu")
    assert re.findall("sent_id = (.*)", text)[:6] == ["1", "1-2", "4", "a_b_c", "a", "a-6"]
    assert complaints(text) == ""


def test_the_tags_of_a_morphology_of_ones_own(tmp_path):
    (tmp_path / "words.regex").write_text('{cat} "+N":0 ["+pl":s | "+3.Sg":0];')
    (tmp_path / "g.fcfg").write_text("%morphology words.regex\nS -> N\nN -> <N>\n")
    text = converted("-g", tmp_path / "g.fcfg", "cats", "cat")
    assert "\tX\tN\tPl=Yes\t" in text
    assert "\t3.Sg=Yes\n" in text
    assert complaints(text) == ""


def test_any_tree_can_be_made_to_conform():
    tags = "NOUN PROPN PRON VERB AUX ADP ADV DET NUM CCONJ INTJ X PUNCT PUNCT PUNCT"
    relations = "nsubj obj obl nmod det nummod advmod expl aux cop case mark cc conj flat appos"
    shuffler, lines = random.Random(0), []
    for number in range(300):
        nodes = [Dependent(n, "a", "a", shuffler.choice(tags.split()), {}) for n in range(9)]
        order = shuffler.sample(nodes, len(nodes))
        for done, node in enumerate(order[1:], 1):
            relation = "punct" if node.pos == "PUNCT" else shuffler.choice(relations.split())
            node.attach(shuffler.choice(order[:done]), relation)
        conform(nodes)
        lines += [f"# sent_id = {number}", "# text =" + " a" * len(nodes)]
        for node in nodes:
            head = node.head.token + 1 if node.head else 0
            lines.append(f"{node.token + 1}\ta\ta\t{node.pos}\t_\t_\t{head}\t{node.function}\t_\t_")
        lines.append("")
    assert complaints("\n".join(lines) + "\n") == ""
