"""The marks that steer lexical rules, and the items of a TDL list.

Lexical rules are ordinary unary rules. Two features that no grammar can write steer them: a sign
knows whether it is lexical, and which of its token's affixes no rule has accounted for yet.
"""

from unigram.features.terms import FIRST, REST, SORT, Graph, Ref, Term, arcs, node_of
from unigram.features.types import CONS, STRUCTURE, Constant, Type
from unigram.features.unification import Unifier, freeze
from unigram.grammar import Rule

AFFIXES, IS_LEXICAL = "*affixes*", "*lexical*"
_MAX_ITEMS = 10_000


def marked(unifier: Unifier, sign: Term, marks: dict[str, Term]) -> Term:
    return unifier.unify(sign, node_of(STRUCTURE, marks))


def mark_rule(
    unifier: Unifier, mother: Term, daughters: list[Term], is_lexical: bool, affix: str | None
) -> list[Term]:
    """A rule's mother and daughters with the features that say where it may apply."""
    rest: Term = Ref() if is_lexical else Constant.EMPTY_LIST
    below: dict[str, Term] = {AFFIXES: node_of(CONS, {FIRST: affix, REST: rest}) if affix else rest}
    if is_lexical:
        below[IS_LEXICAL] = True
    above: dict[str, Term] = {AFFIXES: rest, IS_LEXICAL: is_lexical}
    return [marked(unifier, mother, above), *(marked(unifier, each, below) for each in daughters)]


def is_lexical_rule(rule: Rule) -> bool:
    return Graph(rule.parts[0], rule.graph.shared).follow((IS_LEXICAL,)) is True


def without_marks(graph: Graph) -> Graph:
    def strip(term: Term) -> Term:
        if not isinstance(term, tuple):
            return term
        kept = {f: strip(v) for f, v in arcs(term).items() if f not in (AFFIXES, IS_LEXICAL)}
        # A rule's daughter has ARGS by its type, although the sign that fills it has lost them.
        if isinstance(kept.get("ARGS"), Type):
            del kept["ARGS"]
        return node_of(term[SORT], kept)

    return freeze(strip(graph.root), {ref: strip(term) for ref, term in graph.bindings().items()})


def list_items(graph: Graph, term: Term | None) -> list[Term]:
    """The items of a list, or of the LIST of a difference list or an append list."""
    if term is None:
        return []
    features = arcs(graph.value(term))
    last = features.get("LAST")
    cell = features.get("LIST", term) if "FIRST" not in features else term
    items: list[Term] = []
    while not (isinstance(cell, Ref) and cell is last) and len(items) < _MAX_ITEMS:
        features = arcs(graph.value(cell))
        if "FIRST" not in features:
            break
        items.append(features["FIRST"])
        cell = features.get("REST", Constant.EMPTY_LIST)
    return items
