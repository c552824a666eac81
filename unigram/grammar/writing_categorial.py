"""Writing a categorial grammar in its own notation, as one file that reads in again."""

import re

from unigram.features.terms import arcs
from unigram.grammar.categorial import SEM, CategorialGrammar, CategoryWriter, category_of
from unigram.grammar.model import Rule
from unigram.grammar.writing import write_directives, write_tags
from unigram.semantics.simple_types import write_type


def write_categorial(grammar: CategorialGrammar) -> str:
    atoms, *entries = write_categorial_lexicon(grammar, grammar._is_lambek)
    start = grammar._label(grammar._start, grammar._start.root, with_features=True)
    lines = [atoms, f"%start {start}", f"%rules {', '.join(grammar._combinators)}"]
    if grammar._strict_slashes != grammar._is_lambek:
        lines.append(f"%slashes {'strict' if grammar._strict_slashes else 'nltk'}")
    if grammar._all_derivations:
        lines.append("%derivations all")
    lines += [f"%semantics {a} = {write_type(t)}" for a, t in grammar._semantic_types.items()]
    lines += [*write_directives(grammar), *entries]
    for entry in grammar._entries:
        writer = CategoryWriter(entry.rule.graph, grammar._is_lambek, True)
        right = _right_side(entry.rule, writer)
        lines.append(f"{write_tags(entry, writer.values)} => {right}")
    return "\n".join(lines) + "\n"


def write_categorial_lexicon(grammar: CategorialGrammar, is_lambek: bool) -> list[str]:
    """The line of atoms, and a line for each word's entry."""
    lines = [f":- {', '.join(grammar._atoms)}"]
    for rule in grammar._lexicon():
        word = " ".join(map(str, rule.parts[1:]))
        is_plain = (
            re.fullmatch(r"""[^\s#%<'"|{}\]:=-][^\s#]*(?<![-=])""", word) and "::" not in word
        )
        right = _right_side(rule, CategoryWriter(rule.graph, is_lambek, True))
        lines.append(f"{word if is_plain and '>' not in word else repr(word)} => {right}")
    return lines


def _right_side(rule: Rule, writer: CategoryWriter) -> str:
    mother = rule.parts[0]
    text = writer.category(category_of(rule.graph, mother))
    if SEM in arcs(mother):
        text += f" {{{writer.meaning(arcs(mother)[SEM])}}}"
    return f"{text} {{cost={rule.notes.cost}}}" if rule.notes.cost else text
