"""The ways in: grammars, structures and signatures from text and from files."""

import os
import re
from collections.abc import Iterable
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from unigram.errors import InputError, NotationError, Place, UnigramError, suggestion
from unigram.features.descriptions import most_general_satisfier, read_description
from unigram.features.hierarchy import TypeHierarchy, checked_hierarchy
from unigram.features.structure import FeatureStructure
from unigram.files import bundled, normalize, read_text
from unigram.grammar.model import Grammar, MorphologyLine
from unigram.grammar.morphology import Morphology
from unigram.limiting import refuse_deep_nesting
from unigram.memory import without_cycle_collection
from unigram.notations.avm import read_avm
from unigram.notations.declarations import read_types
from unigram.notations.fcfg import read_grammar
from unigram.notations.translation import ENGLISH, translate
from unigram.semantics.models import Model, read_model

if TYPE_CHECKING:
    from unigram.german.tagger import GermanTagger
    from unigram.german.words import Words

_NOTATIONS = ("cfg", "fcfg", "ab", "ccg")


def bundled_grammars() -> dict[str, Path]:
    """The grammars that ship with the package. One in a folder has the folder's name."""
    folder = bundled("grammars")
    paths = [*folder.glob("*.*"), *(p for p in folder.glob("*/*.*") if p.stem == p.parent.name)]
    found = {path.stem: path for path in paths if path.suffix[1:] in _NOTATIONS}
    found |= {path.parent.name: path for path in folder.glob("*/config.tdl")}
    return dict(sorted(found.items()))


def _is_tdl(path: Path) -> bool:
    return (
        path.suffix.lower() == ".tdl"
        or (path.name.startswith("script") and not path.suffix)
        or path.is_dir()
    )


def load(
    source: str | PathLike[str],
    *,
    types: TypeHierarchy | None = None,
    rules: Iterable[str] | None = None,
    all_derivations: bool | None = None,
    encoding: str | None = None,
    lang: str = "en",
    lexicon: str | PathLike[str] | None = None,
) -> Grammar:
    """The grammar in a file, whose extension names its notation, or a bundled one by its name.

    `lang` is the language of the checker's messages, and `lexicon` a file of more German words.

    A TDL grammar is named by its folder, its ACE `config.tdl` or its LKB `script`. The options
    are those of `loads`.
    """
    if not isinstance(source, str | PathLike):
        raise InputError(f"expected a path or a name, found {type(source).__name__}")
    path, name, known = Path(source), str(source), bundled_grammars()
    if isinstance(source, str) and source in known:
        path = known[source]
        name = path.relative_to(bundled("grammars")).as_posix()
    elif re.search("[-=]>", name):
        raise InputError("load() takes a path or a name", hint="loads() reads a grammar's text")
    elif not path.suffix and not (name and path.exists()):
        hint = f"{suggestion(name, known)} The bundled grammars are {', '.join(known)}.".strip()
        raise InputError(f'"{name}" is no grammar file and no bundled grammar', hint=hint)
    if _is_tdl(path):
        from unigram.tdl_loading import load_tdl

        if types or rules or all_derivations or lexicon or lang != ENGLISH:
            raise InputError("a TDL grammar takes its settings from its own files", Place(name))
        return load_tdl(path, encoding)
    text, notation = read_text(path, encoding), path.suffix[1:].lower()
    if notation not in _NOTATIONS:
        endings = ", ".join(f".{each}" for each in (*_NOTATIONS, "tdl"))
        raise InputError(f"the name of a grammar file ends in one of {endings}", Place(name))
    grammar = _read(text, name, path, notation, types, rules, all_derivations, encoding)
    if lang != ENGLISH:
        translate(grammar, path.parent, lang, encoding)
    if lexicon is not None:
        _add_words(grammar, lexicon, encoding)
    return grammar


def own_words(grammar: Grammar) -> "Words | None":
    """The German words of a grammar, if it was loaded with a lexicon."""
    from unigram.german.tagger import GermanTagger

    if not isinstance(grammar._morphology, GermanTagger):
        raise InputError('analyze knows only German, so its grammar needs "%morphology german"')
    return grammar._morphology.own_words


def user_tagger(lexicon: str | PathLike[str], encoding: str | None = None) -> "GermanTagger":
    """The German morphology with the words of a user's file."""
    from unigram.german.tagger import GermanTagger
    from unigram.german.user_lexicon import read_user_tables

    if not isinstance(lexicon, str | PathLike):
        raise InputError(f"a lexicon is the path of a file, not {type(lexicon).__name__}")
    return GermanTagger(read_user_tables(Path(lexicon), encoding))


def _add_words(grammar: Grammar, lexicon: str | PathLike[str], encoding: str | None) -> None:
    from unigram.german.tagger import GermanTagger

    if not isinstance(grammar._morphology, GermanTagger):
        raise InputError('only a grammar with "%morphology german" takes a lexicon')
    grammar._morphology = user_tagger(lexicon, encoding)


def loads(
    text: str,
    notation: str = "fcfg",
    *,
    types: TypeHierarchy | None = None,
    rules: Iterable[str] | None = None,
    all_derivations: bool | None = None,
) -> Grammar:
    """The grammar that `text` spells in a notation: "cfg", "fcfg", "ab" or "ccg".

    `types` is a hierarchy for its values. For a categorial grammar, `rules` names the combinators,
    and `all_derivations` also gives the derivations that only repeat a meaning.
    """
    if notation not in _NOTATIONS:
        hint = f"the notations are {', '.join(_NOTATIONS)}"
        raise InputError(f'unknown notation "{notation}"', hint=hint)
    return _read(_text(text), "<string>", None, notation, types, rules, all_derivations)


@refuse_deep_nesting
@without_cycle_collection
def _read(
    text: str,
    name: str,
    path: Path | None,
    notation: str,
    types: TypeHierarchy | None,
    rules: Iterable[str] | None,
    all_derivations: bool | None,
    encoding: str | None = None,
) -> Grammar:
    grammar: Grammar
    if notation in ("ab", "ccg"):
        from unigram.notations.categorial import read_categorial

        is_lambek = notation == "ab"
        grammar = read_categorial(
            text, name, path, is_lambek, checked_hierarchy(types), rules, all_derivations, encoding
        )
    elif rules is not None or all_derivations:
        raise InputError(
            "only a categorial grammar (ab, ccg) has a choice of rules and derivations"
        )
    else:
        grammar = read_grammar(
            text, name, path, notation == "fcfg", checked_hierarchy(types), encoding
        )
    if grammar._morphology_line:
        grammar._morphology = _morphology(grammar._morphology_line, grammar, encoding)
    return grammar


def load_model(source: str | PathLike[str], *, encoding: str | None = None) -> Model:
    """The model in a file of NLTK's valuation format, or a bundled one by its name."""
    path = bundled("grammars") / f"{source}.model"
    is_bundled = isinstance(source, str) and re.fullmatch(r"[\w-]{1,50}", source) and path.is_file()
    return read_model(normalize(read_text(path if is_bundled else source, encoding)), str(source))


def _morphology(line: MorphologyLine, grammar: Grammar, encoding: str | None) -> Morphology:
    """The bundled German one, a word grammar, or the transducer that the files compose to."""
    if line.directive == "morphology" and line.names == ("german",):
        from unigram.german.tagger import german_tagger

        return german_tagger()
    from unigram import fst
    from unigram.morphology.tagging import TransducerMorphology
    from unigram.morphology.word_grammar import Morphemes, WordGrammarMorphology

    folder = Path(line.folder)
    files = [folder / name if os.path.isfile(folder / name) else name for name in line.names]
    try:
        if line.directive == "morphemes":
            return Morphemes(fst.load(*files, encoding=encoding) if files else None, grammar)
        if len(files) == 1 and (path := _grammar_path(files[0])):
            if not re.search(r"(?m)^[^\S\n]*%\s*morphemes\b", normalize(read_text(path, encoding))):
                raise NotationError(
                    f"{line.names[0]} is no word grammar: it has no %morphemes line"
                )
            return WordGrammarMorphology(load(files[0], encoding=encoding), grammar)
        return TransducerMorphology(fst.load(*files, encoding=encoding), grammar)
    except UnigramError as error:
        if error.line:
            raise
        named = f"{error.file}: " if error.file else ""
        raise type(error)(named + error.message, line.place, error.hint) from None


def _grammar_path(source: str | Path) -> Path | None:
    if isinstance(source, str) and source in bundled_grammars():
        return bundled_grammars()[source]
    return Path(source) if Path(source).suffix in (".cfg", ".fcfg") else None


@refuse_deep_nesting
def avm(text: str, types: TypeHierarchy | None = None) -> FeatureStructure:
    """The feature structure that `text` spells in the bracket notation.

    >>> avm("NP[AGR=[NUM=sg, PER=3], +WH]")
    NP[AGR=[NUM=sg, PER=3], +WH]
    """
    return FeatureStructure(read_avm(_text(text), checked_hierarchy(types)), types)


@refuse_deep_nesting
def satisfier(description: str, types: TypeHierarchy | None = None) -> FeatureStructure | None:
    """The most general structure that satisfies a description, or None if none does.

    >>> satisfier("SUBJ.AGR: ?a & AGR: (?a & NUM: sg)")
    [AGR=(1)[NUM=sg], SUBJ=[AGR->(1)]]
    """
    types = checked_hierarchy(types)
    graph = most_general_satisfier(read_description(_text(description)), types)
    return graph and FeatureStructure(graph, types)


def load_types(path: str | PathLike[str], *, encoding: str | None = None) -> TypeHierarchy:
    """The hierarchy in a file of `%type` lines, an ALE or TRALE signature, or TDL."""
    if isinstance(path, str | PathLike) and path and _is_tdl(Path(path)):
        from unigram.tdl_loading import load_tdl_types

        return load_tdl_types(Path(path), encoding)
    return read_types(read_text(path, encoding), str(path), Path(path), encoding)


def loads_types(text: str) -> TypeHierarchy:
    """The hierarchy that `text` spells as `%type` lines or as an ALE or TRALE signature."""
    return read_types(_text(text), "<string>", None, None)


def _text(text: object) -> str:
    if not isinstance(text, str):
        raise InputError(f"expected a string, found {type(text).__name__}")
    return text
