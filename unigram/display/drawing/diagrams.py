"""Nodes and edges in layers, and the feature structures and automata that are drawn with them."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice, pairwise
from math import hypot
from typing import Literal, NamedTuple, TypeAlias

from unigram.display.drawing import boxes
from unigram.display.drawing.boxes import Box, number, shortened, stroke
from unigram.display.drawing.layers import Link, Slot, lay_out
from unigram.display.drawing.picture import PAGE_WIDTH, Picture, dot, latex
from unigram.display.drawing.values import Value, view
from unigram.features.terms import Graph
from unigram.fst.automata import EPSILON, IDENTITY, UNKNOWN, Transducer, weight_of

Direction: TypeAlias = Literal["down", "up", "right"]
Point: TypeAlias = tuple[float, float]
_LOOP = 20
MAX_GRAPH_NODES = 80
MAX_STATES = 40
_ARCS_PER_STATE = 2000
_MAX_SYMBOLS = 6


class DiagramNode(NamedTuple):
    label: str
    shape: Literal["box", "dashed", "circle", "double"] = "box"
    colour: str = ""
    remark: str = ""
    is_start: bool = False


class DiagramEdge(NamedTuple):
    source: int
    target: int
    label: str = ""
    colour: str = ""
    dashed: bool = False


@dataclass(repr=False, eq=False)
class Diagram(Picture):
    """Without a direction it runs down, or to the right if it would be much too wide."""

    nodes: list[DiagramNode]
    edges: list[DiagramEdge]
    _kind: str = "graph"
    direction: Direction | None = None
    has_arrows: bool = False

    def _draw(self) -> Box:
        drawn = [part.box()._replace(axis=0) for part in self._parts()]
        return boxes.flow(drawn, PAGE_WIDTH, 32, 28)

    def _parts(self) -> Iterator["_Drawing"]:
        for members in _components(len(self.nodes), self.edges):
            drawing = _Drawing(self, members, self.direction or "down")
            if self.direction is None and drawing.size[0] > PAGE_WIDTH * 1.2:
                drawing = min(drawing, _Drawing(self, members, "right"), key=lambda d: d.size[0])
            yield drawing

    def _lines(self) -> list[str]:
        """An outline. A node that has been shown before is marked ↑, and not opened again."""
        leaving: dict[int, list[DiagramEdge]] = {n: [] for n in range(len(self.nodes))}
        for edge in self.edges:
            leaving[edge.source].append(edge)
        entered = {edge.target for edge in self.edges}
        roots = [n for n, node in enumerate(self.nodes) if node.is_start or n not in entered]
        lines, seen = [], set()
        stack = [(DiagramEdge(root, root), "", "") for root in reversed(roots)]
        while stack:
            edge, branch, indent = stack.pop()
            node, is_new = self.nodes[edge.target], edge.target not in seen
            seen.add(edge.target)
            arrow = f"{edge.label} → " if edge.label else "… " * edge.dashed
            again = f"{node.label or node.remark} ↑"
            lines.append(branch + arrow + ((_described(node) or "•") if is_new else again))
            for position, below in enumerate(reversed(leaving[edge.target]) if is_new else ()):
                fork, stem = ("├─ ", "│  ") if position else ("└─ ", "   ")
                stack.append((below, indent + fork, indent + stem))
        return lines

    def _dot(self) -> str:
        direction = {"up": "BT", "right": "LR"}.get(self.direction or "", "TB")
        lines = [f"rankdir={direction}", f"edge [dir={'forward' if self.has_arrows else 'none'}]"]
        lines += [f"label={dot(*self._notes)}"] if self._notes else []
        for index, node in enumerate(self.nodes):
            shape = {"circle": "circle", "double": "doublecircle"}.get(node.shape, "box")
            label = dot(f"{node.label} {node.remark}".strip())
            style = _dot_style(node.colour, node.shape == "dashed")
            lines.append(f"n{index} [label={label}, shape={shape}{style}]")
            lines += ["start [shape=point]", f"start -> n{index}"] if node.is_start else []
        for edge in self.edges:
            style = _dot_style(edge.colour, edge.dashed)
            lines.append(f"n{edge.source} -> n{edge.target} [label={dot(edge.label)}{style}]")
        return "digraph {\n" + "".join(f"  {line};\n" for line in lines) + "}"

    def _latex(self) -> str:
        return "\n".join(part.tikz() for part in self._parts())


def _described(node: DiagramNode) -> str:
    label = f"(({node.label}))" if node.shape == "double" else node.label
    marks = {boxes.BLUE: "◀", boxes.GREEN: "◀◀", boxes.RED: "✗"}.get(node.colour, "")
    return " ".join(filter(None, [label, node.remark, marks]))


def _dot_style(colour: str, dashed: bool) -> str:
    return f', color="{colour}", penwidth=2' * bool(colour) + ", style=dashed" * dashed


def _components(count: int, edges: list[DiagramEdge]) -> list[list[int]]:
    group = {index: {index} for index in range(count)}
    for edge in edges:
        if group[edge.source] is not group[edge.target]:
            joined = group[edge.source] | group[edge.target]
            group.update(dict.fromkeys(joined, joined))
    return [sorted(members) for index, members in group.items() if index == min(members)]


def _node_box(node: DiagramNode) -> Box:
    label = boxes.text(node.label, node.colour or boxes.INK, "italic" * (node.shape == "dashed"))
    label = boxes.row([label, boxes.text(node.remark, boxes.MUTED, size=11)], 5)
    fill, border = boxes.WASH.get(node.colour, boxes.GREY_WASH), node.colour or boxes.RULE
    if node.shape in ("box", "dashed"):
        is_dashed = node.shape == "dashed"
        fill = boxes.PAPER if is_dashed and not node.colour else fill
        return boxes.framed(boxes.padded(label, 7, 2), fill, border, 5, is_dashed)
    side = 26 if node.label or node.remark else 14
    label = label._replace(height=18)
    box = boxes.padded(label, max((side - label.width) / 2, 6), (side - 18) / 2)
    box = boxes.framed(box, fill, boxes.INK, side / 2)
    if node.shape == "double":
        return boxes.framed(boxes.padded(box, 3, 3), border=boxes.INK, radius=side / 2 + 3)
    return box


class _Drawing:
    """One connected part, laid out. Loops need the direction "right"."""

    def __init__(self, diagram: Diagram, members: list[int], direction: Direction) -> None:
        self.diagram, self.direction = diagram, direction
        self.boxes = {index: _node_box(diagram.nodes[index]) for index in members}
        edges = [edge for edge in diagram.edges if edge.source in self.boxes]
        self.edges = [edge for edge in edges if edge.source != edge.target]
        self.loops: dict[int, str] = {}
        for source, target, label, *_ in edges:
            if source == target:
                self.loops[source] = ", ".join(filter(None, [self.loops.get(source), label]))
        self.slots = {index: self._node_slot(index) for index in members}
        self.links = [
            Link(self.slots[edge.source], self.slots[edge.target], self._label_slot(edge.label))
            for edge in self.edges
        ]
        gaps = (8, 14 if diagram.has_arrows else 30) if direction == "right" else (12, 26)
        self.layout = lay_out(list(self.slots.values()), self.links, *gaps)
        self.margin = 20 * any(diagram.nodes[index].is_start for index in members)
        breadth, depth = self.layout[:2]
        self.size = (depth + self.margin, breadth) if direction == "right" else (breadth, depth)

    def _slot(self, width: float, height: float) -> Slot:
        return Slot(height, width) if self.direction == "right" else Slot(width, height)

    def _node_slot(self, index: int) -> Slot:
        width, height = self.boxes[index][:2]
        if index not in self.loops:
            return self._slot(width, height)
        label = _label_box(self.loops[index])
        return self._slot(max(width, label.width), height + 2 * (_LOOP + label.height))

    def _label_slot(self, label: str) -> Slot | None:
        return self._slot(*_label_box(label)[:2]) if label else None

    def _point(self, slot: Slot, shift: float = 0) -> Point:
        along = slot.along + shift
        if self.direction == "right":
            return along + self.margin, slot.across
        return slot.across, self.layout.depth - along if self.direction == "up" else along

    def _points(self, edge: DiagramEdge, route: list[Slot]) -> list[Point]:
        """Two points for each layer: an edge crosses a layer straight, and bends between them."""
        sign = 1 if route[0].layer < route[-1].layer else -1
        ends = [self.boxes[index] for index in edge[:2]]
        first, last = (self._slot(box.width, box.height).depth / 2 for box in ends)
        shifts = [[-slot.band / 2, slot.band / 2] for slot in route]
        shifts[0][0], shifts[-1][1] = first, -last
        points = [
            self._point(s, sign * by) for s, pair in zip(route, shifts, strict=True) for by in pair
        ]
        if self.diagram.has_arrows:
            points[:2] = self._port(points[0], points[1], points[2], ends[0], sign)
            points[:-3:-1] = self._port(points[-1], points[-2], points[-3], ends[1], -sign)
        return points

    def _port(self, end: Point, rim: Point, towards: Point, box: Box, sign: int) -> list[Point]:
        """Move an arrow's end round its node, towards where it goes, so that heads stay apart."""
        radius = box.height / 2
        rise = max(-0.75, min(0.75, (towards[1] - end[1]) / 60))
        x, y = end[0] - sign * radius * (1 - (1 - rise**2) ** 0.5), end[1] + rise * radius
        return [(x, y), (x, y) if abs(rim[0] - end[0]) < 5 else (rim[0], y)]

    def _curves(self, points: list[Point]) -> Iterator[tuple[Point, ...]]:
        for index, (a, b) in enumerate(pairwise(points)):
            if index % 2 and self.direction == "right":
                middle = (a[0] + b[0]) / 2
                yield (middle, a[1]), (middle, b[1]), b
            elif a != b:
                yield (b,)

    def box(self) -> Box:
        pieces = []
        routed = sorted(zip(self.edges, self.layout.routes, strict=True), key=lambda e: e[0].colour)
        for edge, route in routed:
            points = self._points(edge, route)
            path = boxes.line(points[0]) + "".join(
                "LLLC"[len(curve)] + " ".join(number(c) for point in curve for c in point)
                for curve in self._curves(points)
            )
            colour = edge.colour or boxes.RULE
            pieces.append(stroke(path, colour, 2 if edge.colour else 1, edge.dashed))
            if self.diagram.has_arrows:
                (x, y), before = points[-1], points[-3]
                rise = (y - before[1]) / 4 if points[-2] == points[-1] else 0
                slope = max(-0.4, min(0.4, rise / 30))
                pieces.append(_arrow((x - (1 if x > before[0] else -1), y - slope), (x, y)))
        for edge, link in zip(self.edges, self.links, strict=True):
            if link.label:
                pieces.append(_centred(_label_box(edge.label), self._point(link.label)))
        pieces += map(self._node, self.slots)
        return Box(*self.size, 0, "".join(pieces))

    def _node(self, index: int) -> str:
        box, (x, y) = self.boxes[index], self._point(self.slots[index])
        svg = _centred(box, (x, y))
        if self.diagram.nodes[index].is_start:
            tail, head = (x - box.width / 2 - 18, y), (x - box.width / 2, y)
            svg += stroke(boxes.line(tail, head), boxes.RULE) + _arrow(tail, head)
        if index in self.loops:
            top, label = y - box.height / 2 + 1, _label_box(self.loops[index])
            svg += stroke(f"{boxes.line((x - 5, top))}c-14 -26 24 -26 10 0", boxes.RULE)
            svg += _arrow((x + 8, top - 8), (x + 5, top))
            svg += _centred(label, (x, top - _LOOP - label.height / 2 - 1))
        return svg

    def tikz(self) -> str:
        def at(slot: Slot) -> str:
            return "({},{})".format(*map(number, self._point(slot)))

        lines = ["\\begin{tikzpicture}[x=0.75pt, y=-0.75pt, font=\\small]"]
        shapes = {"dashed": ", dashed", "circle": ", circle", "double": ", circle, double"}
        for index, slot in self.slots.items():
            node = self.diagram.nodes[index]
            style = "draw" + shapes.get(node.shape, "") + ", very thick" * bool(node.colour)
            label = latex(f"{node.label} {node.remark}".strip())
            lines.append(f"\\node[{style}] (n{index}) at {at(slot)} {{{label}}};")
            if node.is_start:
                lines.append(f"\\draw[<-] (n{index}.west) -- +(-16,0);")
        for edge, route in zip(self.edges, self.layout.routes, strict=True):
            style = ("->" if self.diagram.has_arrows else "-") + ", dashed" * edge.dashed
            way = " -- ".join([f"(n{edge.source})", *map(at, route[1:-1]), f"(n{edge.target})"])
            lines.append(f"\\draw[{style}, rounded corners] {way};")
        for edge, link in zip(self.edges, self.links, strict=True):
            if link.label:
                lines.append(f"\\node[fill=white] at {at(link.label)} {{{latex(edge.label)}}};")
        for index, label in self.loops.items():
            lines.append(f"\\path (n{index}) edge[loop above] node {{{latex(label)}}} ();")
        return "\n".join([*lines, "\\end{tikzpicture}"])


def _label_box(label: str) -> Box:
    return boxes.framed(boxes.padded(boxes.text(label, size=boxes.SMALL), 3), boxes.PAPER)


def _centred(box: Box, centre: Point) -> str:
    return box.at(centre[0] - box.width / 2, centre[1] - box.height / 2)


def _arrow(tail: Point, head: Point) -> str:
    length = hypot(head[0] - tail[0], head[1] - tail[1])
    dx, dy = (head[0] - tail[0]) / length, (head[1] - tail[1]) / length
    barbs = [(head[0] - 7 * dx + side * dy, head[1] - 7 * dy - side * dx) for side in (3, -3)]
    return f'<path d="{boxes.line(head, *barbs)}z" fill="{boxes.MUTED}"/>'


def structure_graph(graph: Graph, max_nodes: int = MAX_GRAPH_NODES) -> Diagram:
    root = view(graph, max_nodes, lists=False)
    diagram = Diagram([], [], "feature structure", "right", has_arrows=True)
    shared: dict[int, int] = {}

    def add(value: Value) -> int:
        index = shared.get(value.tag, len(diagram.nodes))
        if index == len(diagram.nodes):
            diagram.nodes.append(_node(value, is_start=not index))
        elif value.kind != "tag":
            diagram.nodes[index] = _node(value, is_start=not index)
        if value.tag:
            shared[value.tag] = index
        for feature, below in value.rows:
            diagram.edges.append(DiagramEdge(index, add(below), feature))
        return index

    add(root)
    return diagram._noting("… marks parts that are left out" * root.is_cut())


def _node(value: Value, is_start: bool) -> DiagramNode:
    label = {"cut": f"{value.text} …".strip(), "list": "⟨⟩"}.get(value.kind, value.text)
    label = "" if label == "?" else label
    remark = f"({value.tag})" if value.tag else ""
    return DiagramNode(label, "box" if label else "circle", remark=remark, is_start=is_start)


def automaton_diagram(machine: Transducer, max_states: int = MAX_STATES) -> Picture:
    """A machine whose states have many arcs between them shows fewer states."""
    room, max_edges = max_states, max(max_states * 5 // 4, 12)
    while len((diagram := _nearest(machine, room)).edges) > max_edges:
        room = len(diagram.nodes) * 9 // 10
    return diagram


def _nearest(machine: Transducer, max_states: int) -> Diagram:
    shown, numbers = [0], {0: 0}
    labels: dict[tuple[int, int], list[str]] = defaultdict(list)
    hidden: list[int] = []
    is_whole = machine.state_count <= max_states
    for state in shown:
        left_out, new = machine.offsets[state + 1] - machine.offsets[state], 0
        for read, written, target in islice(machine.arcs(state), _ARCS_PER_STATE):
            # In a part of a large machine, a few arcs from each state show more than one fan.
            if target not in numbers and len(shown) < max_states and (is_whole or new < 4):
                numbers[target], new = len(shown), new + 1
                shown.append(target)
            if target in numbers:
                labels[numbers[state], numbers[target]].append(_arc(read, written))
                left_out -= 1
        hidden.append(left_out)
    nodes = [
        DiagramNode(
            str(s), "double" if s in machine.finals else "circle", "", f"+{n}" if n else "", not s
        )
        for s, n in zip(shown, hidden, strict=True)
    ]
    edges = [DiagramEdge(*pair, _joined(symbols)) for pair, symbols in labels.items()]
    note = f"{len(shown):,} of {machine.state_count:,} states; +n counts arcs left out"
    diagram = Diagram(nodes, edges, "automaton", "right", has_arrows=True)
    return diagram._noting(note * any(hidden))


def _arc(read: str, written: str) -> str:
    if read == written and read != UNKNOWN:
        return _symbol(read)
    return f"{_symbol(read)}:{_symbol(written)}"


def _symbol(symbol: str) -> str:
    if weight := weight_of(symbol):
        return f"ε/{weight:g}"
    if symbol in ("?", "ε", ":", ",") or symbol.isspace():
        return f'"{symbol}"'
    return {EPSILON: "ε", IDENTITY: "?", UNKNOWN: "?"}.get(symbol, shortened(symbol, 30))


def _joined(symbols: list[str]) -> str:
    if len(symbols) > _MAX_SYMBOLS:
        symbols = [*symbols[: _MAX_SYMBOLS - 1], f"… {len(symbols) - _MAX_SYMBOLS + 1} more"]
    return ", ".join(symbols)
