"""Putting a TDL grammar together: its settings, its compiled files, its words and its meanings."""

from importlib.util import find_spec
from pathlib import Path

from unigram.errors import InputError, Place
from unigram.features.hierarchy import TypeHierarchy
from unigram.files import read_text
from unigram.grammar.tdl import TdlGrammar, list_items
from unigram.limiting import refuse_deep_nesting
from unigram.memory import without_cycle_collection
from unigram.morphology.affixes import StemLexicon, read_irregular_forms
from unigram.notations.tdl.compiling import compile_grammar, read_hierarchy
from unigram.notations.tdl.lkb import read_lkb_script
from unigram.notations.tdl.preprocessor import Preprocessor
from unigram.notations.tdl.reading import require_delphin
from unigram.notations.tdl.settings import (
    TYPES,
    Settings,
    find_entry_point,
    is_ace_config,
    read_ace_config,
)
from unigram.semantics.mrs import MrsReader


def _settings(path: Path) -> Settings | None:
    """None for a file of definitions, which says nothing about a grammar."""
    path = find_entry_point(path) if path.is_dir() else path
    if path.suffix != ".tdl":
        return read_lkb_script(path)
    return read_ace_config(path) if is_ace_config(read_text(path)) else None


@refuse_deep_nesting
@without_cycle_collection
def load_tdl(path: Path) -> TdlGrammar:
    """The grammar of an ACE configuration, an LKB script, or a folder with one of them."""
    settings = _settings(path)
    if settings is None:
        hint = "name the grammar's config.tdl, script or folder; load_types() reads a file of types"
        raise InputError("this TDL file has no grammar-top", Place(str(path)), hint)
    if find_spec("delphin") is None:
        require_delphin()
    irregulars = None
    if settings.irregular_forms:
        irregulars = read_irregular_forms(settings.irregular_forms, settings.rule_suffix)
    grammar = compile_grammar(settings, {each.rule for each in irregulars or ()})
    grammar._stem_lexicon = StemLexicon(
        grammar,
        Preprocessor(settings.preprocessor) if settings.preprocessor else None,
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
        settings.variable_mapping,
        list_items,
    )
    return grammar


@refuse_deep_nesting
@without_cycle_collection
def load_tdl_types(path: Path) -> TypeHierarchy:
    """The hierarchy of a grammar, or of a lone file of types."""
    return read_hierarchy(_settings(path) or Settings(path, [(TYPES, path)]))
