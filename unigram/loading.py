"""The ways in: grammars, structures and signatures from text, from files and from NLTK."""

import os
import re
from collections.abc import Iterable
from os import PathLike
from pathlib import Path
from typing import Any

from unigram import notations
from unigram.base.errors import InputError, Place, checked_text, suggestion
from unigram.base.files import bundled, normalize, read_text
from unigram.base.limiting import refuse_deep_nesting, without_cycle_collection
from unigram.features.descriptions import most_general_satisfier, read_description
from unigram.features.hierarchy import TypeHierarchy, checked_hierarchy
from unigram.features.structure import FeatureStructure
from unigram.grammar import Grammar
from unigram.semantics import Model, read_model

_PATR = ("patr", "grm")
"""The second is the extension of PC-PATR's files."""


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

    `lang` is the language of the checker's messages, and `lexicon` a file of more German words, or
    the lexicon of a PATR-II grammar.

    A TDL grammar is named by its folder, its ACE `config.tdl` or its LKB `script`. The options
    are those of `loads`.
    """
    path, name = notations.locate(source)
    if re.search("[-=]>", name):
        raise InputError("load() takes a path or a name", hint="loads() reads a grammar's text")
    if not path.suffix and not (name and os.path.exists(path)):
        known = notations.bundled_grammars()
        hint = f"{suggestion(name, known)} The bundled grammars are {', '.join(known)}.".strip()
        raise InputError(f'"{name}" is no grammar file and no bundled grammar', hint=hint)
    if notations.is_tdl(path):
        from unigram.tdl import load_tdl

        if types or rules or all_derivations or lexicon or lang != notations.ENGLISH:
            raise InputError("a TDL grammar takes its settings from its own files", Place(name))
        return load_tdl(path, encoding)
    text, notation = read_text(path, encoding), path.suffix[1:].lower()
    if notation not in notations.NOTATIONS:
        endings = ", ".join(f".{each}" for each in (*notations.NOTATIONS, "tdl"))
        raise InputError(f"the name of a grammar file ends in one of {endings}", Place(name))
    grammar = read_notation(
        text, name, path, notation, types, rules, all_derivations, encoding, lexicon
    )
    if lang != notations.ENGLISH:
        notations.translate(grammar, path.parent, lang, encoding)
    if lexicon is not None and notation not in _PATR:
        from unigram.german import add_words

        add_words(grammar, lexicon, encoding)
    return grammar


def loads(
    text: str,
    notation: str = "fcfg",
    *,
    types: TypeHierarchy | None = None,
    rules: Iterable[str] | None = None,
    all_derivations: bool | None = None,
) -> Grammar:
    """Read a grammar from text in a notation: cfg, fcfg, pcfg, bnf, patr, dcg, ab or ccg.

    `types` is a hierarchy for its values. For a categorial grammar, `rules` names the combinators,
    and `all_derivations` also gives the derivations that only repeat a meaning.
    """
    if notation not in notations.NOTATIONS:
        hint = f"the notations are {', '.join(notations.NOTATIONS)}"
        raise InputError(f'unknown notation "{notation}"', hint=hint)
    return read_notation(
        checked_text(text), "<string>", None, notation, types, rules, all_derivations
    )


@refuse_deep_nesting
@without_cycle_collection
def read_notation(
    text: str,
    name: str,
    path: Path | None,
    notation: str,
    types: TypeHierarchy | None,
    rules: Iterable[str] | None,
    all_derivations: bool | None,
    encoding: str | None = None,
    lexicon: str | PathLike[str] | None = None,
) -> Grammar:
    grammar: Grammar
    if notation in ("ab", "ccg"):
        from unigram.categorial import read_categorial

        is_lambek = notation == "ab"
        grammar = read_categorial(
            text, name, path, is_lambek, checked_hierarchy(types), rules, all_derivations, encoding
        )
    elif rules is not None or all_derivations:
        raise InputError(
            "only a categorial grammar (ab, ccg) has a choice of rules and derivations"
        )
    elif notation == "bnf":
        from unigram.cfg import read_bnf

        grammar = read_bnf(text, name)
    elif types is not None and notation in ("pcfg", *_PATR):
        raise InputError("a PCFG or a PATR-II grammar has no types", Place(name))
    elif notation in _PATR:
        grammar = notations.read_patr(text, name, path, lexicon, encoding)
    elif notation == "pcfg":
        grammar = notations.read_pcfg(text, name, path, encoding)
    elif notation in ("dcg", "pl"):
        from unigram.dcg import read_dcg

        if types is not None:
            raise InputError("the terms of a DCG have no types", Place(name))
        grammar = read_dcg(text, name, path, encoding)
    else:
        grammar = notations.read_grammar(
            text, name, path, notation == "fcfg", checked_hierarchy(types), encoding
        )
    if (line := grammar.morphology_line) and line[:2] == ("morphology", ("german",)):
        from unigram.german import german_tagger

        grammar.morphology = german_tagger()
    elif line:
        from unigram.morphology import open_morphology

        grammar.morphology = open_morphology(line, grammar, encoding, load)
    return grammar


@without_cycle_collection
def estimate_pcfg(trees: Iterable[Any], *, start: str | None = None) -> Grammar:
    """The PCFG that makes these trees most likely. They are unigram's, NLTK's, or in brackets.

    The `start` category is that of their roots. If those differ, a new one leads to each of them.

    >>> print(estimate_pcfg(["(S a (S a (S b)))", "(S b)"]), end="")
    %start S
    S -> 'a' S [0.5]
    S -> 'b' [0.5]
    """
    from unigram.cfg import estimate

    if isinstance(trees, str | bytes) or hasattr(trees, "label") or not isinstance(trees, Iterable):
        hint = "put a single tree into a list"
        raise InputError(f"expected a list of trees, found {type(trees).__name__}", hint=hint)
    return estimate(trees, None if start is None else str(start))


def load_model(source: str | PathLike[str], *, encoding: str | None = None) -> Model:
    """The model in a file of NLTK's valuation format, or a bundled one by its name."""
    path = bundled("grammars") / f"{source}.model"
    is_bundled = isinstance(source, str) and re.fullmatch(r"[\w-]{1,50}", source) and path.is_file()
    return read_model(normalize(read_text(path if is_bundled else source, encoding)), str(source))


@refuse_deep_nesting
def avm(text: str, types: TypeHierarchy | None = None) -> FeatureStructure:
    """Read a feature structure from the bracket notation. `types` has its type names.

    >>> avm("NP[AGR=[NUM=sg, PER=3], +WH]")
    NP[AGR=[NUM=sg, PER=3], +WH]
    """
    return FeatureStructure(notations.read_avm(checked_text(text), checked_hierarchy(types)), types)


@refuse_deep_nesting
def satisfier(description: str, types: TypeHierarchy | None = None) -> FeatureStructure | None:
    """The most general structure that satisfies a description, or None if none does.

    >>> satisfier("SUBJ.AGR: ?a & AGR: (?a & NUM: sg)")
    [AGR=(1)[NUM=sg], SUBJ=[AGR->(1)]]
    """
    types = checked_hierarchy(types)
    graph = most_general_satisfier(read_description(checked_text(description)), types)
    return graph and FeatureStructure(graph, types)


def load_types(path: str | PathLike[str], *, encoding: str | None = None) -> TypeHierarchy:
    """The hierarchy in a file of `%type` lines, an ALE or TRALE signature, or TDL."""
    if isinstance(path, str | PathLike) and path and notations.is_tdl(Path(path)):
        from unigram.tdl import load_tdl_types

        return load_tdl_types(Path(path), encoding)
    return notations.read_types(read_text(path, encoding), str(path), Path(path), encoding)


def loads_types(text: str) -> TypeHierarchy:
    """Read a type hierarchy from `%type` lines, or from an ALE or TRALE signature."""
    return notations.read_types(checked_text(text), "<string>", None, None)


@refuse_deep_nesting
@without_cycle_collection
def from_nltk(thing: Any, types: TypeHierarchy | None = None) -> Any:
    """An NLTK feature structure, grammar or tree as a `FeatureStructure`, `Grammar` or `Tree`.

    >>> import nltk
    >>> from_nltk(nltk.FeatStruct("[NUM=sg]"))
    [NUM=sg]
    """
    import nltk

    types = checked_hierarchy(types)
    if isinstance(thing, nltk.Tree):
        return notations.read_tree(thing, types)
    if isinstance(thing, nltk.CFG):
        return notations.read_nltk_grammar(thing, types)
    if isinstance(thing, nltk.FeatStruct | dict):
        return FeatureStructure(notations.read_structure(thing, types), types)
    found = type(thing).__name__
    raise InputError(f"expected an nltk.FeatStruct, CFG, FeatureGrammar or Tree, found {found}")
