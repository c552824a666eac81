"""A grammar's messages in another language, from the file `messages.LANG.fcfg` beside it."""

from pathlib import Path

from unigram.errors import InputError
from unigram.files import read_text
from unigram.grammar.model import Grammar
from unigram.notations.declarations import TYPOGRAPHY, DeclarationReader
from unigram.notations.fcfg import RuleReader
from unigram.typography import Texts, forgiving

ENGLISH = "en"
"""The language of the messages in a grammar itself."""


def translate(grammar: Grammar, folder: Path, lang: str, encoding: str | None) -> None:
    """Replace the grammar's `%message` and `%gloss` lines by those of a language."""
    files = {path.suffixes[0][1:]: path for path in sorted(folder.glob("messages.?*.fcfg"))}
    if not isinstance(lang, str) or lang not in files:
        hint = f"its languages are {', '.join(dict.fromkeys([ENGLISH, *files]))}"
        raise InputError(f'the grammar has no messages in the language "{lang}"', hint=hint)
    path = files[lang]

    def read(texts: Texts) -> None:
        declarations = DeclarationReader(texts)
        source = declarations.read(read_text(path, encoding), str(path), path)
        RuleReader(source, grammar, declarations).read()

    forgiving(TYPOGRAPHY, read, encoding)
