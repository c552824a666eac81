"""Putting a TDL grammar together: its settings, its compiled files, its words and its meanings."""

from functools import partial
from importlib.util import find_spec
from pathlib import Path

from unigram.errors import InputError, Place
from unigram.features.hierarchy import TypeHierarchy
from unigram.files import normalize, read_text
from unigram.grammar.tdl import TdlGrammar, list_items
from unigram.limiting import refuse_deep_nesting
from unigram.memory import without_cycle_collection
from unigram.morphology.affixes import StemLexicon, read_irregular_forms
from unigram.notations.tdl.compiling import compile_grammar, read_hierarchy
from unigram.notations.tdl.lkb import read_lkb_script
from unigram.notations.tdl.preprocessor import Preprocessor
from unigram.notations.tdl.settings import (
    TYPES,
    TYPOGRAPHY,
    Settings,
    find_entry_point,
    is_ace_config,
    read_ace_config,
)
from unigram.notations.tdl.syntax import require_delphin
from unigram.semantics.mrs import MrsReader
from unigram.typography import Texts, forgiving


@refuse_deep_nesting
@without_cycle_collection
def load_tdl(path: Path, encoding: str | None = None) -> TdlGrammar:
    """The grammar of an ACE configuration, an LKB script, or a folder with one of them."""
    return forgiving(TYPOGRAPHY, partial(_grammar, path), encoding)


@refuse_deep_nesting
@without_cycle_collection
def load_tdl_types(path: Path, encoding: str | None = None) -> TypeHierarchy:
    """The hierarchy of a grammar, or of a lone file of types."""

    def read(texts: Texts) -> TypeHierarchy:
        return read_hierarchy(_settings(path, texts) or Settings(path, [(TYPES, path)]), texts)

    return forgiving(TYPOGRAPHY, read, encoding)


def _settings(path: Path, texts: Texts) -> Settings | None:
    """None for a file of definitions, which says nothing about a grammar."""
    path = find_entry_point(path) if path.is_dir() else path
    if path.suffix.lower() != ".tdl":
        return read_lkb_script(path, texts)
    text = texts.read(path)
    return read_ace_config(text, path) if is_ace_config(text) else None


def _grammar(path: Path, texts: Texts) -> TdlGrammar:
    def named_text(file: Path) -> tuple[str, str]:
        return str(file), normalize(read_text(file, texts.encoding))

    settings = _settings(path, texts)
    if settings is None:
        hint = "name the grammar's config.tdl, script or folder; load_types() reads a file of types"
        raise InputError("this TDL file has no grammar-top", Place(str(path)), hint)
    if find_spec("delphin") is None:
        require_delphin()
    irregulars = None
    if settings.irregular_forms:
        irregulars = read_irregular_forms(
            *named_text(settings.irregular_forms), settings.rule_suffix
        )
    grammar = compile_grammar(settings, texts, {each.rule for each in irregulars or ()})
    grammar._stem_lexicon = StemLexicon(
        grammar,
        Preprocessor(settings.preprocessor, texts.encoding) if settings.preprocessor else None,
        irregulars,
        settings.irregular_forms_only,
        settings.max_affixes,
    )
    assert grammar.types is not None
    grammar._read_mrs = MrsReader(
        grammar.types,
        settings.semantics_path,
        settings.deleted_roles,
        settings.invents_top,
        named_text(settings.variable_mapping) if settings.variable_mapping else None,
        list_items,
    )
    return grammar
