"""The ways to make an FST: from an expression, from words, and from files.

What editors and word processors do to a file is undone. Unlike a grammar, a transducer may be about
these very characters: a rule can drop an accent, and a lexicon can list a quotation mark. So they
stay wherever they can be meant.
"""

import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from os import PathLike
from os.path import isfile
from pathlib import Path

from unigram.base.errors import InputError, Place, checked_text, expect, suggestion
from unigram.base.files import bundled, normalize, read_text
from unigram.base.limiting import without_cycle_collection
from unigram.fst.automata.transducer import building, compiling
from unigram.fst.calculus import Network
from unigram.fst.machine import FST, ScriptFST, TwoLevelRules, XeroxFST, checked_fst
from unigram.fst.notations.att import read_att
from unigram.fst.notations.lexc import Spelling, is_entry, read_lexc, word_list
from unigram.fst.notations.molex import read_molex
from unigram.fst.notations.script import read_script
from unigram.fst.notations.xfst import read_regex

_READERS: dict[str, Callable[[str, str], Network]]
_READERS = {"lexc": read_lexc, "molex": read_molex, "att": read_att}
_NOTATIONS = ("lexc", "twolc", "molex", "regex", "att", "foma", "xfst")
_OTHER_EXTENSIONS = {"twol": "twolc"}
_SCRIPTS = ("foma", "xfst")


_ACCENTS, _INVISIBLE, _NO_BREAK = "\u0300-\u0337\u0339-\u036f", "\u00ad\u200b\u2060", "\u00a0\u202f"
_LETTER = rf"(?:[^\W_]|[{_ACCENTS}])"
_ON_ITS_OWN = re.compile(
    rf"[{_ACCENTS}](?<!{_LETTER}.)|[{_INVISIBLE}](?:(?<=%.)|(?<!{_LETTER}.)(?!{_LETTER}))"
)
_ACCENT = re.compile(f"[{_ACCENTS}]")
_UMLAUT = re.compile("[aouAOU]\u0308")
_NO_BREAK_SPACE = re.compile(f'%.|"[{_NO_BREAK}]"|([{_NO_BREAK}])')
_NO_BREAK_LINE = re.compile(f"(?m)^[^\n{_NO_BREAK}]*+[{_NO_BREAK}].*")
_QUOTED = r'[“„”](?P<quoted>(?![|:,][“”])[^\s"“„”](?:[^\n"“„”]*[^\s"“„”])?)[“”]'
_AS_WRITTEN = r'%.|"[^"\n]*+"'
_MARKS = {
    "lexc": rf"{_AS_WRITTEN}|(?<=[ \t]){_QUOTED}(?=[ \t]*;)",
    "twolc": rf"{_AS_WRITTEN}|{_QUOTED}",
    "regex": rf"{_AS_WRITTEN}|\{{[^{{}}\n]*+\}}|{_QUOTED}|(?P<dash>[–—](?=>)|(?<=<)[–—])",
    "molex": rf"{_AS_WRITTEN}|\[[^\[\]\n]*+\]|{_QUOTED}",
}


def regex(
    expression: str, names: Mapping[str, FST] | None = None, *, max_states: int | None = None
) -> FST:
    """The minimal machine for an expression in the Xerox notation, which may use `names`.

    >>> regex("a -> b || V _ .#.", {"V": regex("e | i")}).generate("aia")
    ['aib']
    """
    if not isinstance(names, Mapping | None):
        raise InputError(f"names must map names to machines, but is a {type(names).__name__}")
    networks = {name: checked_fst(machine).network for name, machine in (names or {}).items()}
    source = straightened_source(checked_text(expression), "regex", named_marks([expression]))
    with compiling(max_states):
        return XeroxFST(read_regex(source, "<regex>", networks))


@without_cycle_collection
def words(strings: Iterable[str], *, max_states: int | None = None) -> FST:
    """The minimal automaton for a list of words, with each character a symbol.

    >>> words(["tap", "taps", "top", "tops"])
    <FST: automaton, 5 states, 5 arcs>
    """
    if isinstance(strings, str) or not isinstance(strings, Iterable):
        raise InputError(f"expected a list of words, found {type(strings).__name__}")
    listed = list(map(checked_text, strings))
    joined = "\n".join(listed)
    if straightened_letters(joined, named := named_marks([joined])) != joined:
        listed = [straightened_letters(word, named) for word in listed]
    with compiling(max_states):
        return FST(word_list(listed, Spelling("")))


@without_cycle_collection
def loads(text: str, notation: str, *, max_states: int | None = None, resolve: bool = False) -> FST:
    """The machine for text in a notation: lexc, twolc, molex, regex, att, foma or xfst."""
    if notation not in _NOTATIONS:
        hint = (
            f"{suggestion(checked_text(notation), _NOTATIONS)} There are {', '.join(_NOTATIONS)}."
        )
        raise InputError(f'unknown notation "{notation}"', hint=hint.strip())
    named = named_marks([checked_text(text)])
    with compiling(max_states):
        return _read(text, f"<{notation}>", notation, named, None, max_states, resolve)


@without_cycle_collection
def load(
    *paths: str | PathLike[str],
    encoding: str | None = None,
    max_states: int | None = None,
    resolve: bool = False,
) -> FST:
    """The machines in the files, composed in order. A bare name is a bundled example.

    The extension gives the notation. A single `.twolc` file gives `TwoLevelRules`; with
    `resolve`, the more specific of two conflicting `<=` rules wins.

    >>> load("english").generate("bush+N+Pl")
    ['bushes']
    """
    files = [(file, _notation(file)) for path in paths for file in _files(path)]
    texts = [read_text(file, encoding) for file, _ in files]
    named = named_marks(texts)
    result: FST | None = None
    with compiling(max_states):
        for (file, notation), text in zip(files, texts, strict=True):
            machine = _read(text, str(file), notation, named, encoding, max_states, resolve)
            with building("the composition", partial(Place, str(file)), is_rule=False):
                result = machine if result is None else result @ machine
    if result is None:
        raise InputError("expected at least one file to load")
    return result


def _files(path: str | PathLike[str]) -> list[Path]:
    """The file itself, or else the bundled files with that name, a lexicon before its rules."""
    expect(path, str | PathLike, "a path")
    file, folder = Path(path), bundled("grammars") / "morphology"
    if isfile(file) or str(path) != file.name:
        return [file]
    examples = [each for notation in _NOTATIONS for each in folder.glob(f"*.{notation}")]
    found = [each for each in examples if file.name in (each.name, each.stem)]
    if not found and not file.suffix:
        names = sorted({each.stem for each in examples})
        hint = f"{suggestion(file.name, names)} The examples are {', '.join(names)}."
        raise InputError("there is no such file or example", Place(str(path)), hint.strip())
    return found or [file]


def _notation(path: Path) -> str:
    extension = path.suffix.lower().lstrip(".")
    notation = _OTHER_EXTENSIONS.get(extension, extension)
    if notation not in _NOTATIONS:
        hint = f"the extensions are {', '.join('.' + each for each in _NOTATIONS)}"
        raise InputError("cannot tell the notation from the file's name", Place(str(path)), hint)
    return notation


def _read(
    text: str,
    file: str,
    notation: str,
    named: frozenset[str],
    encoding: str | None,
    max_states: int | None,
    resolve: bool,
) -> FST:
    def other_file(path: Path, its_notation: str) -> str:
        its_text = read_text(path, encoding)
        return straightened_source(its_text, its_notation, named | named_marks([its_text]))

    source = straightened_source(text, "regex" if notation in _SCRIPTS else notation, named)
    with building("the file", partial(Place, file), is_rule=False):
        if notation == "twolc":
            return TwoLevelRules(source, file, max_states, resolve)
        if notation in _SCRIPTS:
            return ScriptFST(read_script(source, file, other_file, is_foma=True))
        if notation == "regex":
            return XeroxFST(read_script(source, file, other_file, is_foma=False))
        return FST(_READERS[notation](source, file))


def named_marks(texts: Iterable[str]) -> frozenset[str]:
    """The accents and invisible characters that stand on their own in a text, as symbols do."""
    return frozenset(mark for t in texts if not t.isascii() for mark in _ON_ITS_OWN.findall(t))


def straightened_source(text: str, notation: str, named: frozenset[str]) -> str:
    """A file as its author meant it. The `named` marks are symbols, here or in a file beside it."""
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    if text.isascii():
        return text
    text = straightened_letters(text, named)
    if notation in _MARKS:
        if any(space in text for space in _NO_BREAK):
            text = _NO_BREAK_LINE.sub(_mended_entry if notation == "lexc" else _mended_line, text)
        if any(mark in text for mark in "“”–—"):
            text = re.sub(_MARKS[notation], _mended_marks, text)
    return text


def straightened_letters(text: str, named: frozenset[str]) -> str:
    """`text` with composed letters, and without soft hyphens and their kin."""
    for mark in {*_INVISIBLE, "\ufeff"} - named:
        text = text.replace(mark, "")
    if not _ACCENT.search(text) or any(map(_ACCENT.match, named)):
        return text
    # Text that has composed letters too was not saved decomposed: its author typed the accents.
    is_decomposed = unicodedata.is_normalized("NFD", text)
    letters = re.compile(f".[{_ACCENTS}]+") if is_decomposed else _UMLAUT
    return letters.sub(lambda found: normalize(found[0]), text)


def _mended_line(line: re.Match[str]) -> str:
    return _NO_BREAK_SPACE.sub(lambda found: " " if found[1] else found[0], line[0])


def _mended_entry(line: re.Match[str]) -> str:
    """HFST takes a no-break space for a letter, so a lexicon may have one inside a word."""
    plain = _mended_line(line)
    return line[0] if is_entry(line[0]) and not is_entry(plain) else plain


def _mended_marks(found: re.Match[str]) -> str:
    if found.lastgroup == "quoted":
        return f'"{found["quoted"]}"'
    return "-" if found.lastgroup else found[0]
