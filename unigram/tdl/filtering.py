"""Taking words out of the lattice before the chart is filled.

Lexical filtering and chart dependencies both look at words as the lexical rules leave them.
"""

from collections.abc import Sequence

from unigram.base.limiting import check_time
from unigram.features.terms import FIRST, Graph, Path, sort_of
from unigram.features.types import ANY, Sort, Type, unify_sorts
from unigram.grammar import Rule
from unigram.parsing import MAX_REGROWTH, Arc, Category, Tables
from unigram.tdl.expansion import default_value
from unigram.tdl.mapping import LatticeItem, MappingRule, apply_rules
from unigram.tdl.marks import AFFIXES
from unigram.tdl.selection import FilteredEntry

_MAX_FORMS = 5 * MAX_REGROWTH
"""Of one entry. A lexical rule may feed itself without end, which the chart will report."""


def _finished(
    arcs: list[list[Arc]], rules: Sequence[Rule], tables: Tables
) -> dict[Arc, list[Graph]]:
    """What the lexical rules make of each word, once they have accounted for all its affixes."""
    finished: dict[Arc, list[Graph]] = {}
    starters = [tables.initial(rule) for rule in rules]
    for arc in (arc for column in arcs for arc in column):
        assert arc.rule is not None
        check_time()
        signs = [tables.mother(arc.rule)]
        for sign in signs:
            fitting = (each for each in starters if not each.wanted.mask & sign.mask)
            for made in (tables.advance(each, sign) for each in fitting):
                if isinstance(made, Category) and made not in signs and len(signs) < _MAX_FORMS:
                    signs.append(made)
        finished[arc] = [s.graph for s in signs if s.graph.follow((AFFIXES, FIRST)) is None]
    return finished


def filtered(
    arcs: list[list[Arc]], filters: Sequence[MappingRule], rules: Sequence[Rule], whole: Tables
) -> list[list[Arc]]:
    """An arc stays if some of its results do. Unpacking then keeps the others out of the trees."""
    items = {
        arc: [LatticeItem(arc.word.start, arc.word.end, graph) for graph in graphs]
        for arc, graphs in _finished(arcs, rules, whole).items()
    }
    kept = set(apply_rules(filters, [item for found in items.values() for item in found]))
    staying = {(item.end, item.graph) for item in kept}
    columns: list[list[Arc]] = [[] for _ in arcs]
    for (word, rule), found in items.items():
        assert rule is not None
        if kept.isdisjoint(found):
            continue
        if removed := [i.graph for i in found if i not in kept and (i.end, i.graph) not in staying]:
            rule = FilteredEntry(rule.graph, rule.place, rule.notes, frozenset(removed))
        columns[word.start].append(Arc(word, rule))
    return columns


def with_dependencies_met(
    arcs: list[list[Arc]], paths: Sequence[Path], rules: Sequence[Rule], tables: Tables
) -> list[list[Arc]]:
    """A word with a value at the first path of a pair needs another with one at the second."""
    finished = _finished(arcs, rules, tables)
    for asks, offers in zip(paths[::2], paths[1::2], strict=False):
        offered: dict[Sort, set[tuple[int, int]]] = {}
        for (word, _), graphs in finished.items():
            for graph in graphs:
                offered.setdefault(_sort_at(graph, offers), set()).add((word.start, word.end))
        for arc, graphs in finished.items():
            start, end = arc.word.start, arc.word.end
            others = [
                s for s, spans in offered.items() if any(b <= start or a >= end for a, b in spans)
            ]
            graphs[:] = [
                graph
                for graph in graphs
                if _asks_nothing(wanted := _sort_at(graph, asks), asks[-1])
                or any(unify_sorts(wanted, sort) is not None for sort in others)
            ]
    return [[arc for arc in column if finished[arc]] for column in arcs]


def _sort_at(graph: Graph, path: Path) -> Sort:
    term = graph.follow(path)
    return ANY if term is None else sort_of(graph.value(term))


def _asks_nothing(sort: Sort, feature: str) -> bool:
    if not isinstance(sort, Type) or sort.hierarchy is None:
        return sort is ANY
    return sort is default_value(sort.hierarchy, feature)
