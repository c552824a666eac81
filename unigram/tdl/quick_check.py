"""The paths of the quick check (Kiefer et al. 1999), derived from the grammar itself.

ACE and the LKB count failures on a corpus. Here a path is worth testing if some sign's value there
clashes with what some daughter asks for. A daughter also asks for whatever a rule passes to it from
its sister, as a head does with its complement.
"""

from collections import Counter
from collections.abc import Iterator, Sequence

from unigram.features.terms import Graph, Path, Ref, Term, arcs, sort_of
from unigram.features.types import Sort, unify_sorts

MAX_PATHS = 400
_MAX_DEPTH = 13
_COMMONEST_VALUES = 40

_Values = dict[Path, Counter[Sort]]


def quick_check_paths(rules: Sequence[Graph], entries: Sequence[Graph]) -> list[Path]:
    """The paths at which most pairs clash, from the graphs of rules as the chart sees them."""
    offered: _Values = {}
    asked: _Values = {}
    links: set[tuple[Path, Path]] = set()
    for graph in (*rules, *entries):
        mother, *daughters = graph.parts
        _note(graph, mother, offered)
        earlier: dict[Ref, Path] = {}
        for daughter in daughters:
            shared = _note(graph, daughter, asked)
            links.update((earlier[ref], path) for ref, path in shared.items() if ref in earlier)
            earlier |= shared
    targets: dict[Path, list[Path]] = {}
    for source, target in sorted(links):
        targets.setdefault(source, []).append(target)
    for path, values in offered.items():
        for cut in range(len(path) + 1):
            for target in targets.get(path[:cut], ()):
                if target + path[cut:] in offered:
                    asked.setdefault(target + path[cut:], Counter()).update(values)
    clashes = {path: _clashes(asked[path], offered[path]) for path in asked if path in offered}
    useful = sorted((path for path in clashes if clashes[path]), key=lambda path: -clashes[path])
    return useful[:MAX_PATHS]


def _note(graph: Graph, sign: Term, values: _Values) -> dict[Ref, Path]:
    """Count the sign's values. Return the shortest path to each of its shared nodes."""
    shared: dict[Ref, Path] = {}
    for path, term in _walk(graph, sign):
        if path not in values:
            values[path] = Counter()
        values[path][sort_of(graph.value(term))] += 1
        if isinstance(term, Ref):
            shared.setdefault(term, path)
    return shared


def _walk(graph: Graph, sign: Term) -> Iterator[tuple[Path, Term]]:
    """Breadth first. A shared node is entered a few times only, lest the paths multiply."""
    agenda: list[tuple[Path, Term]] = [((), sign)]
    visits: Counter[Ref] = Counter()
    for path, term in agenda:
        yield path, term
        if isinstance(term, Ref):
            visits[term] += 1
        if len(path) < _MAX_DEPTH and not (isinstance(term, Ref) and visits[term] > 3):
            agenda += [((*path, name), value) for name, value in arcs(graph.value(term)).items()]


def _clashes(asked: Counter[Sort], offered: Counter[Sort]) -> int:
    common = offered.most_common(_COMMONEST_VALUES)
    return sum(
        times * more
        for sort, times in asked.most_common(_COMMONEST_VALUES)
        for other, more in common
        if unify_sorts(sort, other) is None
    )
