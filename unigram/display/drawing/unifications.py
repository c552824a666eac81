"""A unification as an equation, a failure with its paths marked, its steps, and a widget for it."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from functools import cache
from html import escape
from importlib import import_module
from itertools import islice
from typing import Any, TypeVar

from unigram.base.errors import InputError, UnigramError
from unigram.display.drawing import boxes
from unigram.display.drawing.matrices import Matrix
from unigram.display.drawing.picture import Beside, Caption, Picture, Stack
from unigram.display.drawing.values import addresses, feature_name
from unigram.features.origins import Address
from unigram.features.printing import label
from unigram.features.structure import Clash, FeatureStructure
from unigram.features.terms import NAME, SLASH, Graph, Path, Ref, Term, arcs, node_of, sort_of
from unigram.features.types import ANY, CONS, STRUCTURE, Type
from unigram.features.unification import freeze

MAX_STEPS = 24
_MAX_NODES = 80
_MAX_PATHS = 12
_Thing = TypeVar("_Thing")
_View = Callable[[_Thing, _Thing], Picture]


def unification_picture(a: FeatureStructure, b: FeatureStructure) -> Picture:
    left, right, _ = a.aligned_with(b)
    clash = a.clash(b)
    if clash is not None:
        return _failure(left, right, clash)
    result = a.unify(b)
    assert result is not None
    news = dict.fromkeys(_news(left, result.graph), boxes.GREEN)
    answer = Matrix(result.graph, _MAX_NODES, news if len(news) <= _MAX_PATHS else {})
    sides = [Matrix(left, _MAX_NODES), Caption("⊔"), Matrix(right, _MAX_NODES)]
    return Stack([Beside([*sides, Caption("="), answer])], "unification", answer)


def clash_picture(clash: Clash) -> Picture:
    """A clash knows only its path, so that is all there is of the two structures."""
    sides = []
    for graph in (clash.left.graph, clash.right.graph):
        root = graph.root
        for feature in reversed(clash.path):
            root = node_of(STRUCTURE, {feature: root})
        sides.append(Graph(root, graph.shared))
    return _failure(sides[0], sides[1], clash)


def _failure(left: Graph, right: Graph, clash: Clash) -> Picture:
    marks = dict.fromkeys(_same_node(clash.path, left, right), boxes.RED)
    sides = [Matrix(left, _MAX_NODES, marks), Caption("⊔"), Matrix(right, _MAX_NODES, marks)]
    return Stack([Beside(sides), Caption(_reason(clash), boxes.RED)], "clash")


def _reason(clash: Clash) -> str:
    left, right = (_brief(side) for side in (clash.left, clash.right))
    return f"{_at(clash.path)}, {left} does not unify with {right}"


def _brief(structure: FeatureStructure) -> str:
    is_small = len(list(islice(_paths(structure.graph), 7))) < 7
    return boxes.shortened(repr(structure)) if is_small else f"{structure.type or ''}[…]"


def _at(path: Path) -> str:
    return f"at {_dotted(path)}" if path else "at the top"


def _dotted(path: Path) -> str:
    return ".".join(map(feature_name, path)) or "the top"


def _paths(graph: Graph) -> Iterator[tuple[Path, Term]]:
    """The root and each arc once, in reading order, with the first path that leads there."""
    seen: set[Ref] = set()
    stack: list[tuple[Path, Term]] = [((), graph.root)]
    while stack:
        path, term = stack.pop()
        yield path, term
        if isinstance(term, Ref):
            if term in seen:
                continue
            seen.add(term)
        below = reversed(arcs(graph.value(term)).items())
        stack += [((*path, feature), value) for feature, value in below]


def _same_node(path: Path, *graphs: Graph) -> list[Path]:
    """The paths that the structures' reentrancies, taken together, make one with `path`."""
    paths_to: list[dict[Term, list[Path]]] = [defaultdict(list) for _ in graphs]
    for graph, ways in zip(graphs, paths_to, strict=True):
        for way, term in _paths(graph):
            if isinstance(term, Ref):
                ways[term].append(way)
    found = [path]
    for known in found:
        for graph, ways in zip(graphs, paths_to, strict=True):
            for length in range(len(known) + 1):
                shared = graph.follow(known[:length])
                for way in ways[shared] if isinstance(shared, Ref) else ():
                    if way + known[length:] not in found and len(found) < _MAX_PATHS:
                        found.append(way + known[length:])
    return found


def _news(before: Graph, after: Graph) -> Iterator[Path]:
    """The outermost paths that are new, more specific, or newly shared."""
    reported: set[Path] = set()
    for path, term in _paths(after):
        old = before.follow(path)
        if path[:-1] in reported and old is None:
            reported.add(path)
        elif path and (
            old is None
            or sort_of(before.value(old)) != sort_of(after.value(term))
            or (isinstance(term, Ref) and not isinstance(old, Ref))
        ):
            reported.add(path)
            yield path


def steps_picture(a: FeatureStructure, b: FeatureStructure) -> Picture:
    """What becomes of `a` as more and more of `b`, in reading order, is unified into it.

    Every step is a real unification, and the last is that of the whole structures.
    """
    left, right, types = a.aligned_with(b)
    order = [path for path, _ in _paths(right)]
    ends = [n for n, path in enumerate(order, 1) if n == len(order) or order[n][:-1] != path]
    stored = [addresses(right, path)[-1] for path in order]
    a = FeatureStructure(left, types)

    @cache
    def part(step: int) -> FeatureStructure:
        return FeatureStructure(_pruned(right, set(stored[: ends[step]])), types)

    heading = Beside([Matrix(left, _MAX_NODES), Caption("⊔"), Matrix(right, _MAX_NODES)])
    panels: list[Picture] = []
    current: FeatureStructure | None = a
    step, note = -1, ""
    while current is not None:
        # Information only grows, so the next step that changes something is found by bisection.
        step = bisect_left(
            range(len(ends)), True, step + 1, key=lambda n: a.unify(part(n)) != current
        )
        if step == len(ends):
            break
        piece = _piece(right, order, ends[step] - 1)
        if len(panels) == MAX_STEPS - 1:
            step, piece, note = len(ends) - 1, "all the rest", "the last step joins those left"
        before, current = current, a.unify(part(step))
        caption = Caption(f"{len(panels) + 1}. add {boxes.shortened(piece, 90)}")
        panels.append(Stack([caption, _outcome(before, current, part(step))]))
    if not panels:
        return Stack([heading, Caption("the second structure adds nothing")], "unification")
    return Stack([heading, Beside(panels, wraps=True)], "unification")._noting(note)


def _outcome(
    before: FeatureStructure, after: FeatureStructure | None, added: FeatureStructure
) -> Picture:
    if after is not None:
        news = islice(_news(before.graph, after.graph), _MAX_PATHS)
        return Matrix(after.graph, _MAX_NODES // 2, dict.fromkeys(news, boxes.GREEN))
    clash = before.clash(added)
    assert clash is not None
    marks = dict.fromkeys(_same_node(clash.path, before.graph, added.graph), boxes.RED)
    return Stack([Matrix(before.graph, _MAX_NODES // 2, marks), Caption(_reason(clash), boxes.RED)])


def _piece(graph: Graph, order: list[Path], index: int) -> str:
    """What one arc says: a value, or that two paths meet."""
    path = order[index]
    term = graph.follow(path)
    assert term is not None
    if isinstance(term, Ref):
        first = next(each for each in order if graph.follow(each) is term)
        if first != path:
            return f"{_dotted(path)} = {_dotted(first)}"
    if path[-1:] == (NAME,) or not path:
        path, term = path[:-1], graph.follow(path[:-1]) or term
        return f"{_dotted(path)}: " * bool(path) + label(graph, term)
    return f"{_dotted(path)}: {_brief(FeatureStructure(freeze(term, graph.bindings())))}"


def _pruned(graph: Graph, kept: set[Address]) -> Graph:
    """The structure with only some of its arcs."""

    def prune(term: Term, address: Address) -> Term:
        if not isinstance(term, tuple) or not term[1].features:
            return term
        features: dict[str, Term] = {}
        for feature, value in arcs(term).items():
            below = (address[0], (*address[1], feature))
            # A missing slash means False, and a name or half a list is no structure.
            if below in kept or feature in (NAME, SLASH):
                features[feature] = prune(value, below) if below in kept else value
            elif term[0] is CONS:
                features[feature] = ANY
        assert isinstance(term[0], Type)
        return node_of(term[0], features)

    bindings = {ref: prune(term, (ref, ())) for ref, term in graph.bindings().items()}
    return freeze(prune(graph.root, (None, ())), bindings)


def two_menus(choices: Mapping[str, _Thing], views: Mapping[str, _View[_Thing]]) -> Any:
    try:
        widgets = import_module("ipywidgets")
    except ImportError:
        hint = 'install the extra "widgets", or run: pip install ipywidgets'
        raise InputError("a picker needs ipywidgets", hint=hint) from None
    names = list(choices)
    left = widgets.Dropdown(options=names, value=names[0])
    right = widgets.Dropdown(options=names, value=names[min(1, len(names) - 1)])
    view, canvas = widgets.ToggleButtons(options=list(views)), widgets.HTML()

    def redraw(_: object = None) -> None:
        try:
            canvas.value = views[view.value](choices[left.value], choices[right.value]).to_svg()
        except UnigramError as error:
            # What a callback raises goes to a log that nobody reads.
            canvas.value = f"<pre>{escape(str(error))}</pre>"

    for control in (left, right, view):
        control.observe(redraw, "value")
    redraw()
    return widgets.VBox([widgets.HBox([left, widgets.Label("⊔"), right]), view, canvas])
