"""REPP, against PyDelphin's, and the LKB's rules for single tokens."""

import random

import pytest
import regex

import unigram
from unigram.base.errors import NotationError
from unigram.tdl.preprocessor import Preprocessor

MAIN = """\
@a version
:[ \\t]+
!^(.+)$\t\t \\1 \n=a\\.b
>quotes
>unused
#1
!([^ ])([.,]) \t\t\\1 \\2 \n#
>1
!(a)(n't) \t\t\\1 \\2 \n!-\t\t \n"""
QUOTES = '!"([^ ])\t\t“ \\1\n'


def test_tokens_agree_with_pydelphin(tmp_path, monkeypatch):
    # This import changes the default for the whole process, after which NLTK cannot be imported.
    monkeypatch.setattr(regex, "DEFAULT_VERSION", regex.DEFAULT_VERSION)
    from delphin import repp

    for name, text in {"main": MAIN, "quotes": QUOTES, "unused": "!a\t\tz"}.items():
        (tmp_path / f"{name}.rpp").write_text(text, "utf-8")
    ours = Preprocessor(tmp_path / "main.rpp", [tmp_path / "quotes.rpp"], None)
    theirs = repp.REPP.from_file(tmp_path / "main.rpp", active=["quotes"])
    choose = random.Random(1).choices
    for _ in range(300):
        text = "".join(choose(["a", "b", "n't", " ", ".", ",", "-", '"', "a.b"], k=8))
        tokens, expected = ours(text), theirs.tokenize(text).tokens
        assert [token.text for token in tokens] == [token.form for token in expected], text
        assert all(text[a:b] == form.replace("“", '"') for form, a, b in tokens), text


def test_a_mask_keeps_letters_together(tmp_path):
    (tmp_path / "a.rpp").write_text("=e-mail\n!-\t\t ")
    tokens = Preprocessor(tmp_path / "a.rpp", [], None)("e-mail x-ray")
    assert [token.text for token in tokens] == ["e-mail", "x", "ray"]


def test_the_lkbs_rules_for_tokens(birds):
    rules = "-owel(s?)\towl\\1\n+goose\towl\n-theowl\tthe owl\n^[0-9]+\tcanary\n"
    script = birds(("a.fsr", rules), ("script", '(read-preprocessor "a.fsr")'))
    parser = unigram.Parser(unigram.load(script))
    counts = {"the owels hop": 1, "the goose hops": 2, "theowl hops": 1, "the 7 hops": 1}
    assert {sentence: parser.parse(sentence).count() for sentence in counts} == counts
    assert parser.parse("the 7 hops")[0].leaves() == ["the", "7", "hops"]


@pytest.mark.parametrize("text", ["!a", "?a", ">1", "#1", "#"])
def test_a_faulty_line_is_named(tmp_path, text):
    (tmp_path / "a.rpp").write_text(f";\n{text}")
    with pytest.raises(NotationError, match=r"a\.rpp:2: "):
        Preprocessor(tmp_path / "a.rpp", [], None)
