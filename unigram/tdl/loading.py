"""Putting a TDL grammar together: its settings, its compiled files, its words and its meanings."""

from functools import partial
from importlib.util import find_spec
from pathlib import Path

from unigram.base.errors import InputError, Place, warn
from unigram.base.files import normalize
from unigram.base.limiting import refuse_deep_nesting, without_cycle_collection
from unigram.base.typography import Texts, forgiving
from unigram.features.hierarchy import TypeHierarchy
from unigram.tdl.ace import is_ace_config, read_ace_config
from unigram.tdl.affixes import read_irregular_forms
from unigram.tdl.compiling import compile_grammar, read_hierarchy
from unigram.tdl.grammar import TdlGrammar
from unigram.tdl.lexicon import StemLexicon
from unigram.tdl.lkb import read_lkb_script
from unigram.tdl.marks import list_items
from unigram.tdl.maxent import RankingModel
from unigram.tdl.mrs import MrsReader
from unigram.tdl.preprocessor import Preprocessor
from unigram.tdl.reading import require_delphin
from unigram.tdl.settings import (
    TYPES,
    TYPOGRAPHY,
    Notice,
    Settings,
    followed,
    read_source,
    read_tdl,
)

_ENTRY_POINTS = ("ace/config.tdl", "config.tdl", "lkb/script", "script")


@refuse_deep_nesting
@without_cycle_collection
def load_tdl(path: Path, encoding: str | None = None) -> TdlGrammar:
    """The grammar of an ACE configuration, an LKB script, or a folder with one of them."""
    grammar = forgiving(TYPOGRAPHY, partial(_grammar, path), encoding)
    _report(grammar.settings)
    return grammar


@refuse_deep_nesting
@without_cycle_collection
def load_tdl_types(path: Path, encoding: str | None = None) -> TypeHierarchy:
    """The hierarchy of a grammar, or of a lone file of types."""

    def read(texts: Texts) -> TypeHierarchy:
        settings = read_settings(path, texts) or Settings(path, [(TYPES, path)])
        # What a configuration leaves out has no bearing on the types.
        settings.notices.clear()
        hierarchy = read_hierarchy(settings, texts)
        _report(settings)
        return hierarchy

    return forgiving(TYPOGRAPHY, read, encoding)


def read_settings(path: Path, texts: Texts) -> Settings | None:
    """The settings of a grammar's folder or file. None for a mere file of definitions."""
    if path.is_dir():
        return _folder_settings(path, texts)
    if path.suffix.lower() != ".tdl":
        return read_lkb_script(path, texts)
    return read_ace_config(path, texts) if is_ace_config(read_tdl(path, texts)) else None


def _folder_settings(folder: Path, texts: Texts) -> Settings | None:
    found = [folder / name for name in _ENTRY_POINTS if (folder / name).is_file()]
    if not found:
        hint = "a TDL grammar's folder has ace/config.tdl, config.tdl, lkb/script or script"
        raise InputError("this folder holds no grammar", Place(str(folder)), hint)
    try:
        return read_settings(found[0], texts)
    except InputError as error:
        # A grammar that is kept up with one system often has a stale file for the other.
        if found[0].suffix == found[-1].suffix or error.place is None:
            raise
        settings = read_lkb_script(found[-1], texts)
        message = f"{error.message}, so the grammar is loaded through {found[-1]}"
        settings.notices.insert(0, Notice(message, error.place._replace(text="")))
        return settings


def _report(settings: Settings) -> None:
    for message, place in dict.fromkeys(settings.notices):
        warn(message, place)


def _grammar(path: Path, texts: Texts) -> TdlGrammar:
    def named_text(file: Path) -> tuple[str, str]:
        return str(followed(file)), normalize(read_source(file, texts.encoding))

    settings = read_settings(path, texts)
    if settings is None:
        hint = "name the grammar's config.tdl, script or folder; load_types() reads a file of types"
        raise InputError("this TDL file has no grammar-top", Place(str(path)), hint)
    if find_spec("delphin") is None:
        require_delphin()
    irregulars = [
        form
        for file in settings.irregular_forms
        for form in read_irregular_forms(*named_text(file), settings.rule_suffix)
    ]
    grammar = compile_grammar(settings, texts, {each.rule for each in irregulars})
    _check_token_type(settings, grammar.expander.hierarchy)
    if settings.ranking_model:
        model = followed(settings.ranking_model)
        grammar.ranking_model = RankingModel(model, texts.encoding, grammar.lexical_type)
    main, modules = settings.preprocessor, settings.preprocessor_modules
    preprocessor = Preprocessor(main, modules, texts.encoding) if main else None
    grammar.irregulars = irregulars
    grammar.stem_lexicon = StemLexicon(grammar, preprocessor, irregulars)
    assert grammar.types is not None
    grammar.read_mrs = MrsReader(
        grammar.types,
        settings.semantics_path,
        settings.deleted_roles,
        settings.invents_top,
        named_text(settings.variable_mapping) if settings.variable_mapping else None,
        list_items,
        settings.paths,
    )
    return grammar


def _check_token_type(settings: Settings, types: TypeHierarchy) -> None:
    name, form = settings.type_names.get("token"), settings.paths["form"][0]
    owner = types.appropriateness.introducer.get(form)
    if name and not (name in types and owner and owner.unify(types[name])):
        del settings.type_names["token"]
        message = f'there is no type "{name}" with the feature {form}, so tokens are not mapped'
        settings.notices.append(Notice(message, Place(str(settings.entry_point))))
