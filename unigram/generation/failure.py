"""Why a chart has no sentence, although every predication has a word.

The answer names the largest phrase, and the nearest miss: a phrase that the goal turned down, two
phrases that a rule could not join, or a phrase with the whole meaning that is no sentence.
"""

from collections.abc import Iterator
from functools import cache
from itertools import islice

from unigram.base.limiting import check_time
from unigram.base.text import listing, shorten
from unigram.features.terms import Graph
from unigram.features.unification import freeze
from unigram.generation.chart import BagChart, BagEdge, named, spoken
from unigram.grammar import Grammar, Words
from unigram.parsing import Category, Difference, DottedRule, differences_between

_MAX_COMPARISONS = 300


def explain(grammar: Grammar, chart: BagChart) -> list[str]:
    bag = chart.goal.bag

    def quoted(words: Words) -> str:
        return f'"{shorten(grammar.join(words))}"'

    @cache
    def lacking(cover: int) -> int:
        return len(bag.missing(cover))

    phrases = [edge for edges in chart.passive.values() for edge in edges if edge.cover]
    whole = [edge for edge in phrases if not chart.goal.objection(_graph(edge), edge.cover)]
    if whole:
        roots = grammar.roots()
        clashes = [
            (list(differences_between(_graph(edge), root)), edge, name)
            for edge in whole[:_MAX_COMPARISONS]
            for root, name in roots.items()
        ]
        differences, edge, name = min(clashes, key=lambda clash: _distance(clash[0]))
        return [f"{quoted(edge.example())} has the meaning, but misses {name}{_at(differences)}"]
    largest = min(phrases, key=lambda edge: lacking(edge.cover), default=None)
    least = lacking(largest.cover if largest else 0)
    reasons = []
    if largest and not least:
        reason = chart.goal.objection(_graph(largest), largest.cover)
        return [f"{quoted(largest.example())} has all the predications, but {reason}"]
    if largest:
        missing = listing(bag.missing(largest.cover))
        reasons.append(f"the largest phrase is {quoted(largest.example())}, which lacks {missing}")
    cover = min(chart.refusals, key=lacking, default=None)
    if cover is not None and lacking(cover) < least:
        active, passive, reason = chart.refusals[cover]
        return [*reasons, f"{quoted(spoken(active, passive))} is of no use: {reason}"]
    pairs = sorted(_failed_pairs(chart), key=lambda pair: lacking(pair[0].cover + pair[1].cover))
    best = lacking(pairs[0][0].cover + pairs[0][1].cover) if pairs else least
    if best < least:
        nearest = (pair for pair in pairs if lacking(pair[0].cover + pair[1].cover) == best)
        misses = [(_misfit(*pair), *pair) for pair in islice(nearest, _MAX_COMPARISONS)]
        differences, active, passive = min(misses, key=lambda miss: _distance(miss[0]))
        assert active.piece is not None
        beside = f" beside {quoted(active.example())}" * bool(active.example())
        reasons.append(
            f"{active.piece.rule.cite()} cannot take {quoted(passive.example())}{beside}"
            + _at(differences)
        )
    return reasons


def _graph(edge: BagEdge) -> Graph:
    assert isinstance(edge.label, Category)
    return edge.label.graph


def _failed_pairs(chart: BagChart) -> Iterator[tuple[BagEdge, BagEdge]]:
    """A rule that lacks only its last daughter, and a phrase of that name that does not fit."""
    holds = chart.goal.bag.holds
    for name, edges in list(chart.active.items()):
        passives = [edge for each in named(chart.passive, name) for edge in each if edge.cover]
        for active in edges[-_MAX_COMPARISONS:]:
            check_time()
            dotted = active.label
            if isinstance(dotted, DottedRule) and active.cover and not dotted.following:
                for passive in passives[:_MAX_COMPARISONS]:
                    if holds(active.cover + passive.cover) and not dotted.next.get(passive.label):  # type: ignore[arg-type]
                        yield active, passive


def _misfit(active: BagEdge, passive: BagEdge) -> list[Difference]:
    assert isinstance(active.label, DottedRule)
    wanted = freeze(active.label.parts[1], active.label.bindings)
    return list(differences_between(_graph(passive), wanted))


def _distance(differences: list[Difference]) -> tuple[int, int]:
    """Few differences are nearer than many, and deep ones nearer than those at the top."""
    depth = min((len(each.path) for each in differences), default=0)
    return (len(differences) or _MAX_COMPARISONS) + 10 * (depth < 2), -depth


def _at(differences: list[Difference]) -> str:
    if not differences:
        return ""
    path, found, wanted = differences[0]
    place = ".".join(feature for feature in path if feature[0] != "*") or "the category"
    return f": {place} is {found}, where {wanted} is wanted"
