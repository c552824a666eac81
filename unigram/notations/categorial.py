"""Categorial lexicons: NLTK's CCG notation, with feature structures on atoms.

`.ccg` writes slashes as Steedman does (`S\\NP`), and `.ab` as Lambek does (`NP\\S`).
"""

import re
from collections.abc import Iterable
from functools import partial
from pathlib import Path

from unigram.errors import InputError, NotationError, Place, suggestion, warn
from unigram.features.building import Builder
from unigram.features.computed import form_of
from unigram.features.hierarchy import TypeHierarchy
from unigram.features.terms import Graph, Term, arcs, sequence
from unigram.features.types import ANY
from unigram.files import normalize
from unigram.grammar.categorial import (
    SEM,
    CategorialGrammar,
    Functor,
    category_of,
    semantic_type,
    sign,
    skeleton,
)
from unigram.grammar.combinators import COMBINATORS, Combinators, lexical_sign
from unigram.grammar.model import Notes, Rule
from unigram.notations.atoms import STRING
from unigram.notations.avm import AvmReader
from unigram.notations.categories import CategoryReader, Vocabulary
from unigram.notations.declarations import KEPT, DeclarationReader, Source, end_line, scan_name
from unigram.notations.fcfg import RuleReader, check_references
from unigram.semantics.lambda_terms import Lambda
from unigram.semantics.simple_types import fits, scan_type, write_type
from unigram.typography import ARROWS, DASHES, Texts, Typography, forgiving

_ARROW = r"[^\S\n]*(::|[-=]+>)"
_WORD = re.compile(rf"(\S*?[^\s=-]|[=-]){_ARROW}")
_QUOTED_WORD = re.compile(rf"({STRING.pattern}){_ARROW}")
_TAGS = re.compile(r"<[A-Z]+(?:\\\n|[^>\n])*>\s*=>")
_DIRECTIVE = re.compile(r"%[^\S\n]*(start|rules|derivations|slashes|semantics)\b")
_ATOM = re.compile(r"\w+")
_MEANING = re.compile(r"\{(?!\s*cost\s*=)([^}\n]*)\}")
_CURLED_WORD = re.compile(r"[‘‚“„]\w.*[’‘”“]")
# A bare word before an arrow may be or hold any mark.
_TYPOGRAPHY = Typography(
    rf"{KEPT}|^[^\S\n]*+(?:[^\s‘‚“„]\S*+|\S)(?=[^\S\n]++(?:::|[{ARROWS}]|[-={DASHES}]+>))"
)
_ALIASES = {
    "harmonic": "composition",
    "harmonic-composition": "composition",
    "crossed": "crossed-composition",
    "raising": "type-raising",
    "type-raise": "type-raising",
}


def choose_combinators(names: Iterable[str], place: Place | None = None) -> tuple[str, ...]:
    chosen: set[str] = set()
    for written in names.split(",") if isinstance(names, str) else names:
        name = re.sub(r"[_\s]+", "-", str(written).strip().lower())
        if _ALIASES.get(name, name) not in (*COMBINATORS, "all"):
            hint = (
                f"{suggestion(name, COMBINATORS)} The rules are {', '.join(COMBINATORS)}.".strip()
            )
            raise (NotationError if place else InputError)(f'unknown rule "{written}"', place, hint)
        chosen.update(COMBINATORS if name == "all" else [_ALIASES.get(name, name)])
    return tuple(name for name in COMBINATORS if name in chosen)


def read_categorial(
    text: str,
    name: str,
    path: Path | None,
    is_lambek: bool,
    types: TypeHierarchy | None,
    rules: Iterable[str] | None,
    all_derivations: bool | None,
    encoding: str | None,
) -> CategorialGrammar:
    """The grammar in `text`. `rules` and `all_derivations` overrule what it says."""
    read = partial(_read_lexicon, text, name, path, is_lambek, types)
    grammar, atoms = forgiving(_TYPOGRAPHY, read, encoding)
    if rules is not None:
        grammar._combinators = choose_combinators(rules)
    if all_derivations is not None:
        grammar._all_derivations = all_derivations
    _check_meanings(grammar)
    grammar._rules += Combinators(grammar, atoms, Place(name)).rules()
    return grammar


def _read_lexicon(
    text: str,
    name: str,
    path: Path | None,
    is_lambek: bool,
    types: TypeHierarchy | None,
    texts: Texts,
) -> tuple[CategorialGrammar, dict[str, Term]]:
    """The grammar without its combinators, and the most general category of each atom."""
    declarations = DeclarationReader(texts)
    source = declarations.read(text, name, path)
    grammar = CategorialGrammar([], Graph(ANY), declarations.hierarchy(types), False)
    grammar._is_lambek = grammar._strict_slashes = is_lambek
    grammar._combinators = ("application",) if is_lambek else COMBINATORS
    vocabulary = Vocabulary(source, grammar._atoms)
    reader = _LexiconReader(source, grammar, declarations, vocabulary)
    reader.read()
    if not (grammar._rules or grammar._entries):
        hint = "an entry looks like dog => N"
        raise NotationError("the lexicon has no entries", Place(name), hint)
    check_references(grammar)
    atoms = {atom: reader.categories().bare_atom(atom) for atom in grammar._atoms}
    if not grammar._start_is_declared:
        if not atoms:
            raise NotationError("the lexicon has no atoms", Place(name), "begin with :- S, N")
        grammar._start, grammar._start_is_declared = Graph(sign(atoms[grammar._atoms[0]])), True
    grammar._read_category = partial(_read_skeleton, vocabulary, grammar)
    return grammar, atoms


def _read_skeleton(vocabulary: Vocabulary, grammar: CategorialGrammar, text: str) -> Functor | str:
    avm = AvmReader(Source(normalize(text), "<category>", Path()).scanner, Builder(grammar.types))
    term = CategoryReader(avm, vocabulary, grammar).read()
    end_line(avm.scanner, "a slash or the end of the category")
    graph = avm.builder.finish(term)
    return skeleton(graph, graph.root)


class _LexiconReader(RuleReader):
    grammar: CategorialGrammar

    def __init__(
        self,
        source: Source,
        grammar: CategorialGrammar,
        declarations: DeclarationReader,
        vocabulary: Vocabulary,
    ) -> None:
        super().__init__(source, grammar, declarations)
        self.vocabulary = vocabulary

    def _statement(self, first: str) -> None:
        scanner, start = self.scanner, self.scanner.position
        self.avm.builder = Builder(self.grammar.types)
        if included := self.source.includes.get(start):
            _LexiconReader(included, self.grammar, self.declarations, self.vocabulary).read()
            scanner.position = self.source.ends[start]
        elif scanner.take(":-"):
            self._declare_atoms()
        elif scanner.match(_TAGS):
            self._tagged_entry(start)
        elif found := scanner.match(_QUOTED_WORD) or scanner.match(_WORD):
            self._word_entry(found)
        elif found := scanner.match(_DIRECTIVE):
            self._setting(found[1])
        elif first == "%":
            self._directive()
        else:
            scanner.match(re.compile(r"\S+"))
            raise scanner.unexpected('"=>" or "::"', "an entry looks like: dog => N")
        end_line(scanner)

    def categories(self) -> CategoryReader:
        return CategoryReader(self.avm, self.vocabulary, self.grammar)

    def _declare_atoms(self) -> None:
        while True:
            name = self.scanner.require(_ATOM, "the name of an atom")[0]
            if name not in self.grammar._atoms:
                self.grammar._atoms.append(name)
            if not self.scanner.take(","):
                return

    def _setting(self, name: str) -> None:
        scanner, grammar = self.scanner, self.grammar
        if name == "start":
            goal = sign(self.categories().read(is_wanted=True))
            grammar._start, grammar._start_is_declared = self.avm.builder.finish(goal), True
        elif name == "rules":
            found = scanner.require(re.compile(r"[^\n#]+"), "the names of rules")
            names = found[0].replace(",", " ").split()
            grammar._combinators = choose_combinators(names, scanner.place(*found.span()))
        elif name == "slashes":
            found = scanner.require(re.compile(r"strict|nltk"), '"strict" or "nltk"')
            if grammar._rules or grammar._entries:
                raise NotationError(
                    "%slashes must come before the entries", scanner.place(*found.span())
                )
            grammar._strict_slashes = found[0] == "strict"
        elif name == "derivations":
            which = scanner.require(re.compile(r"all|normal"), '"all" or "normal"')[0]
            grammar._all_derivations = which == "all"
        else:
            while True:
                atom, place = scan_name(scanner, "an atom")
                self.vocabulary.check_atom(atom, place)
                scanner.expect("=")
                grammar._semantic_types[atom] = scan_type(scanner)
                if not scanner.take(","):
                    return

    def _word_entry(self, found: re.Match[str]) -> None:
        scanner = self.scanner
        if found[2] == "::":
            start = scanner.skip()
            self.categories().read()
            self.vocabulary.families[found[1]] = scanner.at(start)
            return
        words = [found[1]]
        if found.re is _QUOTED_WORD:
            words = scan_name(scanner.at(found.start()), "a word")[0].split() or words
        mother, notes = self._sign()
        place = scanner.place(*found.span(1))
        if _CURLED_WORD.fullmatch(found[1]):
            warn("the typographic quotes are part of this word", place, "use plain ones, or none")
        graph = self.avm.builder.finish(sequence([mother, *words]))
        self.grammar._rules.append(Rule(graph, place, notes))

    def _tagged_entry(self, start: int) -> None:
        scanner = self.scanner
        mother, notes = self._sign()
        end, scanner.position = scanner.position, start
        self._entry(mother, scanner.place(start))
        self.grammar._entries[-1].rule.notes = notes
        scanner.position = end

    def _sign(self) -> tuple[Term, Notes]:
        scanner, meaning = self.scanner, None
        category = self.categories().read()
        if found := scanner.match(_MEANING):
            meaning = self.avm.lambda_term(found[1], found.start())
        if scanner.peek() == "{" and "}" not in scanner.place(scanner.position).text:
            raise NotationError('this "{" is not closed', scanner.place(scanner.position))
        notes = self._notes([category]) if scanner.peek() == "{" else Notes()
        if scanner.peek() not in ("", "\n"):
            raise scanner.unexpected("a slash, a {meaning} or the end of the line")
        return lexical_sign(category, meaning), notes


def _check_meanings(grammar: CategorialGrammar) -> None:
    for rule in (
        [*grammar._rules, *(e.rule for e in grammar._entries)] if grammar._semantic_types else ()
    ):
        graph, mother = rule.graph, rule.parts[0]
        meaning = form_of(arcs(mother).get(SEM, ANY))
        category = skeleton(graph, category_of(graph, mother))
        wanted = semantic_type(category, dict(grammar._semantic_types))
        shown = write_type(wanted)
        if isinstance(meaning, Lambda) and not fits(meaning.expression, wanted):
            name = grammar._label(graph, mother)
            warn(f"the meaning does not have the type {shown}, which belongs to {name}", rule.place)
