"""A grammar's REPP tokeniser (Dridan and Oepen 2012). PyDelphin applies its rules."""

import re
import warnings
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path
from typing import Any

from unigram.errors import InputError, NotationError, Place
from unigram.files import normalize, read_text
from unigram.grammar.morphology import Token
from unigram.grammar.tokens import compose

_MODULE_CALL = re.compile(r">\D")


class Preprocessor:
    """Cuts a sentence into tokens. Its files are read at once, and compiled on first use."""

    def __init__(self, path: Path) -> None:
        self._file, self._text = str(path), "\n".join(_lines(path, path.parent, ()))

    def __call__(self, sentence: str) -> list[Token]:
        from delphin import repp

        try:
            tokens = self._repp.tokenize(sentence).tokens
        except (repp.REPPError, repp.re.error) as error:
            raise NotationError(f"faulty preprocessor: {error}", Place(self._file)) from None
        return [Token(compose(token.form), *token.lnk.data) for token in tokens]

    @cached_property
    def _repp(self) -> Any:
        from delphin import repp

        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return repp.REPP.from_string(self._text)

    def __getstate__(self) -> dict[str, str]:
        return {"_file": self._file, "_text": self._text}


def _lines(path: Path, folder: Path, within: tuple[Path, ...]) -> Iterator[str]:
    """The lines of a file and of those that it includes. Other modules are not active."""
    for number, line in enumerate(normalize(read_text(path)).split("\n"), 1):
        if line.startswith("<"):
            included, place = folder / line[1:].strip(), Place(str(path), number, 0, line)
            if not included.is_file():
                raise InputError(f"there is no file {included.name} to include", place)
            if included.resolve() in (*within, path.resolve()):
                raise NotationError(f"{included.name} includes itself", place)
            yield from _lines(included, folder, (*within, path.resolve()))
        elif not _MODULE_CALL.match(line):
            yield line
