"""The ways to make an FST: from an expression, from words, and from files."""

from collections.abc import Iterable, Mapping
from functools import partial
from os import PathLike
from os.path import isfile
from pathlib import Path

from unigram.errors import InputError, Place, suggestion
from unigram.files import bundled, read_text
from unigram.fst.att import read_att
from unigram.fst.lexc import read_lexc
from unigram.fst.lexicons import Spelling, word_list
from unigram.fst.limits import building
from unigram.fst.machine import FST, checked_fst, checked_text
from unigram.fst.molex import read_molex
from unigram.fst.rules import TwoLevelRules
from unigram.fst.typography import named_marks, plain_letters, plain_source
from unigram.fst.xfst import read_regex, read_script
from unigram.limiting import limits
from unigram.memory import without_cycle_collection

_READERS = {"lexc": read_lexc, "regex": read_script, "molex": read_molex, "att": read_att}
_NOTATIONS = ("lexc", "twolc", "molex", "regex", "att")
_OTHER_EXTENSIONS = {"twol": "twolc", "xfst": "regex", "foma": "regex"}


def regex(
    expression: str, names: Mapping[str, FST] | None = None, *, max_states: int | None = None
) -> FST:
    """The minimal machine for an expression in the Xerox notation, which may use `names`.

    >>> regex("a -> b || V _ .#.", {"V": regex("e | i")}).generate("aia")
    ['aib']
    """
    if not isinstance(names, Mapping | None):
        raise InputError(f"names must map names to machines, but is a {type(names).__name__}")
    networks = {name: checked_fst(machine)._network for name, machine in (names or {}).items()}
    source = plain_source(checked_text(expression), "regex", named_marks([expression]))
    with limits(max_states=max_states):
        return FST(read_regex(source, "<regex>", networks))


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
    if plain_letters(joined, named := named_marks([joined])) != joined:
        listed = [plain_letters(word, named) for word in listed]
    with limits(max_states=max_states):
        return FST(word_list(listed, Spelling("")))


@without_cycle_collection
def loads(text: str, notation: str, *, max_states: int | None = None, resolve: bool = False) -> FST:
    """The machine for text in a notation: "lexc", "twolc", "molex", "regex" or "att"."""
    if notation not in _NOTATIONS:
        hint = (
            f"{suggestion(checked_text(notation), _NOTATIONS)} There are {', '.join(_NOTATIONS)}."
        )
        raise InputError(f'unknown notation "{notation}"', hint=hint.strip())
    source = plain_source(checked_text(text), notation, named_marks([text]))
    return _read(source, f"<{notation}>", notation, max_states, resolve)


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
    for (file, notation), source in zip(files, texts, strict=True):
        source = plain_source(source, notation, named)
        machine = _read(source, str(file), notation, max_states, resolve)
        place = partial(Place, str(file))
        with limits(max_states=max_states), building("the composition", place, is_rule=False):
            result = machine if result is None else result @ machine
    if result is None:
        raise InputError("expected at least one file to load")
    return result


def _files(path: str | PathLike[str]) -> list[Path]:
    """The file itself, or else the bundled files with that name, a lexicon before its rules."""
    if not isinstance(path, str | PathLike):
        raise InputError(f"expected a path, found {type(path).__name__}")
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


def _read(source: str, file: str, notation: str, max_states: int | None, resolve: bool) -> FST:
    with limits(max_states=max_states), building("the file", partial(Place, file), is_rule=False):
        if notation == "twolc":
            return TwoLevelRules(source, file, max_states, resolve)
        return FST(_READERS[notation](source, file))
