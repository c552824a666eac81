"""From a grammar's `%morphology` or `%morphemes` line to the morphology that it names."""

import os
import re
from collections.abc import Callable
from pathlib import Path

from unigram import fst
from unigram.base.errors import NotationError, UnigramError
from unigram.base.files import check_file_access, normalize, read_text
from unigram.base.limiting import Limits, current_limits, limits
from unigram.grammar import Grammar, Morphology, MorphologyLine
from unigram.morphology.transducers import TransducerMorphology
from unigram.morphology.word_grammar import Morphemes, WordGrammarMorphology
from unigram.notations import bundled_grammars


def open_morphology(
    line: MorphologyLine, grammar: Grammar, encoding: str | None, load: Callable[..., Grammar]
) -> Morphology:
    """A word grammar, which `load` reads, or the transducer that the files compose to."""
    if line.names:
        check_file_access(line.place)
    folder = Path(line.folder)
    files = [folder / name if os.path.isfile(folder / name) else name for name in line.names]
    try:
        if line.directive == "morphemes":
            return Morphemes(_transducer(files, encoding) if files else None, grammar)
        if len(files) == 1 and (path := _grammar_path(files[0])):
            if not re.search(r"(?m)^[^\S\n]*%\s*morphemes\b", normalize(read_text(path, encoding))):
                raise NotationError(
                    f"{line.names[0]} is no word grammar: it has no %morphemes line"
                )
            return WordGrammarMorphology(load(files[0], encoding=encoding), grammar)
        return TransducerMorphology(_transducer(files, encoding), grammar)
    except UnigramError as error:
        if error.line:
            raise
        named = f"{error.file}: " if error.file else ""
        raise type(error)(named + error.message, line.place, error.hint) from None


def _transducer(files: list[str | Path], encoding: str | None) -> fst.FST:
    """Whoever allows a sentence little time does not mean to cut the lexicon's compiling short."""
    with limits(max_seconds=max(current_limits().max_seconds, Limits().max_seconds)):
        return fst.load(*files, encoding=encoding)


def _grammar_path(source: str | Path) -> Path | None:
    if isinstance(source, str) and source in bundled_grammars():
        return bundled_grammars()[source]
    return Path(source) if Path(source).suffix in (".cfg", ".fcfg") else None
