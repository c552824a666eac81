"""What the terminal and the pictures say in the same words."""

import math
import os
from decimal import MIN_EMIN, Context, Decimal

from unigram.base.errors import Place
from unigram.base.text import counted
from unigram.features.subsumption import subsumes
from unigram.features.terms import SORT, Graph, Path, Term, arcs, node_of
from unigram.features.types import ANY, Type
from unigram.features.unification import freeze
from unigram.grammar import Analysis
from unigram.parsing import PackedForest, Tree

STOPPED = "stopped at a limit"


def part_note(shown: int, total: int, things: str) -> str:
    return f"the first {shown:,} of {total:,} {things}" if shown < total else ""


def where(place: Place | None) -> str:
    """A file's name and line, short enough for a table."""
    if place is None or not place.line:
        return ""
    return f"{os.path.basename(place.file)}:{place.line}".replace("<string>:", "line ")


def readings(count: int, is_exact: bool = False) -> str:
    if count > 10**30 and not is_exact:
        return "more than 10^30 readings"
    return counted(count, "reading") if count else "no parse"


def summary(forest: PackedForest, shown: int, is_exact: bool = False) -> str:
    count = forest.count()
    text = "at least " * (not forest.count_is_exact) + readings(count, is_exact)
    if forest.status == "limit":
        text = f"{STOPPED}, after {text}" if count else STOPPED
    if 0 < shown < count:
        text += ", the best shown" if shown == 1 else f", the first {shown} shown"
    if count > 1 or (count and forest.notes):
        text += f"; in all, {chance}" if (chance := probability_text(forest)) else ""
    return text


def probability_text(thing: PackedForest | Tree) -> str:
    """`p = 0.0042`, also where a float would be 0. It is empty unless the grammar is a PCFG."""
    if (logarithm := thing.log_probability) is None:
        return ""
    if logarithm > -1000 or math.isinf(logarithm):
        return f"p = {thing.probability:.6g}"
    return f"p = {Context(prec=6, Emin=MIN_EMIN).power(2, Decimal(logarithm)).normalize():g}"


def joined_parts(analysis: Analysis) -> str:
    """A compound as `arbeit+s+amt`."""
    pieces = (piece for part in analysis.parts for piece in (part.form, part.link))
    return "+".join(filter(None, pieces)).lower()


def shown_category(node: Tree) -> Graph:
    """A node's category without the paths that the grammar's `%hide` lines name for it."""
    graph = whole = node.features.graph
    for pattern, paths in node.grammar.hidden_paths:
        for path in paths if subsumes(pattern, whole) else ():
            graph = freeze(_without(graph, graph.root, path.split(".")), graph.bindings())
    return graph


def _without(graph: Graph, term: Term, path: list[str]) -> Term:
    node = graph.value(term)
    features = arcs(node)
    if not isinstance(node, tuple) or path[0] not in features:
        return term
    below = features.pop(path[0])
    if path[1:]:
        features[path[0]] = _without(graph, below, path[1:])
    return node_of(node[SORT], features)


def telling_paths(graph: Graph, names: list[str]) -> list[Path]:
    """The paths that say something: not a type that has subtypes and is no choice among them."""
    paths = []
    for name in names:
        term = graph.follow(path := tuple(name.split(".")))
        value = ANY if term is None else graph.value(term)
        if not isinstance(value, Type) or value.is_final or "|" in value.name:
            paths.append(path)
    return paths
