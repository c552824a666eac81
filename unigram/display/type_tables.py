"""Tables about types: what unifies with what, and where a type's features come from."""

from collections.abc import Sequence

from unigram.display import boxes
from unigram.display.hierarchies import ancestors, is_declared
from unigram.display.phrases import part_note
from unigram.display.picture import Caption, Picture
from unigram.display.tables import MAX_COLUMNS, Cell, Table
from unigram.features.printing import label
from unigram.features.terms import arcs
from unigram.features.types import ANY, Type


def unification_table(sorts: Sequence[Type]) -> Picture:
    shown = sorts[:MAX_COLUMNS]
    names = [boxes.shortened(sort.name, 30) for sort in shown]
    rows: list[list[Cell | str]] = [["⊔", *names]]
    rows += [[name, *(_cell(a, b) for b in shown)] for name, a in zip(names, shown, strict=True)]
    note = part_note(len(shown), len(sorts), "types")
    return Table(rows, "unification table", has_grid=True)._noting(note)


def _cell(a: Type, b: Type) -> Cell:
    """Only a result that is neither of the two is news, and coloured."""
    result = a.unify(b)
    if result is None:
        return Cell("·", boxes.MUTED)
    name = boxes.shortened(result.name, 30)
    if result in (a, b):
        return Cell(name)
    return Cell(name, boxes.GREEN if is_declared(result) else boxes.AMBER, is_washed=True)


def feature_table(sort: Type) -> Picture:
    values = {each: _values(each) for each in [sort, *ancestors(sort)]}
    if not values[sort]:
        return Caption(f"{sort} has no features")
    rows: list[list[Cell | str]] = [["feature", "value", "introduced by", "value from"]]
    for feature, value in values[sort].items():
        having = [each for each in values if feature in values[each]]
        agreeing = [each for each in having if values[each][feature] == value]
        rows.append([feature, Cell(value, boxes.BLUE), _highest(having), _highest(agreeing)])
    return Table(rows, "table of features")


def _values(sort: Type) -> dict[str, str]:
    """The type of each feature's value in the most general structure of this type."""
    graph = sort.hierarchy._constraint(sort) if sort.hierarchy else None
    if graph is None:
        return {}
    return {
        feature: "any" if graph.value(term) is ANY else label(graph, term)
        for feature, term in arcs(graph.value(graph.root)).items()
    }


def _highest(sorts: list[Type]) -> str:
    return ", ".join(a.name for a in sorts if not any(b is not a and b.subsumes(a) for b in sorts))
