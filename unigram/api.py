"""The three jobs on German text, each in one call."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from os import PathLike
from typing import TypeAlias

from unigram.corpus.sentences import read_sentences
from unigram.corpus.window import Window
from unigram.errors import InputError
from unigram.grammar.morphology import Analysis
from unigram.loading import load, user_tagger
from unigram.parsing.forest import Forest
from unigram.parsing.parser import Parser
from unigram.parsing.verdict import Check

_File: TypeAlias = str | PathLike[str] | None


@cache
def _bundled(lang: str) -> Parser:
    return Parser(load("german", lang=lang))


def _german(lexicon: _File = None, lang: str = "en") -> Parser:
    """A user's file may have changed, so it is read on each call. A `Parser` reads it once."""
    if lexicon is None and isinstance(lang, str):
        return _bundled(lang)
    return Parser(load("german", lexicon=lexicon, lang=lang))


def _one_sentence(sentence: str | Sequence[str]) -> str | Sequence[str]:
    """A list of sentences would pass for a row of unknown names."""
    for token in sentence if isinstance(sentence, list | tuple) else ():
        if isinstance(token, str) and re.search(r"[^\W\d]{2}\W*\s+\W*\w{2}", token[:1000]):
            hint = "for many sentences, use unigram.process(..., texts=sentences)"
            message = (
                f'a list holds the tokens of one sentence, but "{token[:40]}" is several words'
            )
            raise InputError(message, hint=hint)
    return sentence


def parse(sentence: str | Sequence[str], *, lexicon: _File = None) -> Forest:
    """The readings of one German sentence, which is a string or a list of tokens.

    >>> parse("Der Hund bellt.")[0]
    (S (Main (Subject (NP (Det Der) (N Hund))) (V bellt)) (Stop .))
    """
    return _german(lexicon).parse(_one_sentence(sentence))


def conllu(sentence: str | Sequence[str], *, lexicon: _File = None) -> str:
    """The dependencies of one German sentence in CoNLL-U, from its fragments if need be.

    >>> conllu("Hunde bellen.").splitlines()[3].split()[6:8]
    ['2', 'nsubj']
    """
    from unigram.display.conllu import conllu_block

    parser = _german(lexicon)
    forest = parser.parse(_one_sentence(sentence))
    return conllu_block(forest, parser._fragments(forest), 1)


def check(text: str | Sequence[str], *, lang: str = "en", lexicon: _File = None) -> Check:
    """The errors in German text of any length. The verdict is that of its worst sentence.

    A list holds the tokens of one sentence. `lang` is the language of the messages, "en" or "de".
    `lexicon` is a file of more words.

    >>> check("Die Hund bellt.").corrected()
    'Der Hund bellt.'
    """
    parser = _german(lexicon, lang)
    if not isinstance(text, str):
        return parser.check(_one_sentence(text))
    assert parser.grammar._morphology is not None
    checks, offset = [], 0
    for each in read_sentences(Window([text]), None, parser.grammar._morphology.split_sentences):
        if each.text:
            checks.append((offset + len(each.before), parser.check(each.text)))
        offset += len(each.before) + len(each.text) + len(each.after)
    errors = [
        replace(
            error,
            start=start + error.start,
            end=start + error.end,
            conflict=error.conflict and (start + error.conflict[0], start + error.conflict[1]),
        )
        for start, each in checks
        for error in each.errors
    ]
    is_unsure = any(each.verdict == "unsure" for _, each in checks)
    return Check(
        text,
        "error" if errors else "unsure" if is_unsure else "ok",
        errors,
        [word for _, each in checks for word in each.unknown_words],
        [note for _, each in checks for note in each.notes],
        any(each.reached_limit for _, each in checks),
    )


def analyze(word: str, *, lexicon: _File = None) -> list[Analysis]:
    """The readings of one German word, best first.

    >>> analyze("Katzenfutterregale")[0].lemma
    'Katzenfutterregal'
    """
    from unigram.german.analysis import analyze_word

    if not isinstance(word, str):
        raise InputError(f"expected a word, found {type(word).__name__}")
    own = None if lexicon is None else user_tagger(lexicon).own_words
    return analyze_word(word, own=own)
