"""Trees of sentences and of compounds, with their words on one line and their fields below.

Subtrees are pushed together until their contours touch, as in Reingold and Tilford, Tidier Drawings
of Trees (1981). Every contour reaches down to the words, which therefore keep their order.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import accumulate

from unigram.display.drawing import boxes
from unigram.display.drawing.boxes import Box, shortened
from unigram.display.drawing.fields import field_bars, widened
from unigram.display.drawing.matrices import matrix_box, matrix_latex, matrix_lines
from unigram.display.drawing.picture import PAGE_WIDTH, Picture, dot, latex
from unigram.display.drawing.values import Value, view
from unigram.display.fields import Field, topological_fields
from unigram.display.phrases import joined_parts, probability_text, shown_category, telling_paths
from unigram.grammar import Analysis, Part
from unigram.parsing import Tree, Word

MAX_TREE_NODES = 300
MAX_TREE_DEPTH = 40
_SMALL_STRUCTURE = 16
_LEVEL_GAP = 14


@dataclass(eq=False)
class Branch:
    """A node as it is shown. Under a roof, words stand for a subtree that is left out."""

    label: str
    children: list["Branch"] = field(default_factory=list)
    features: Value | None = None
    remark: str = ""
    is_word: bool = False
    has_roof: bool = False
    source: Tree | None = None
    is_empty: bool = False

    def walk(self) -> Iterator["Branch"]:
        yield self
        for child in self.children:
            yield from child.walk()

    def is_preterminal(self) -> bool:
        return len(self.children) == 1 and self.children[0].is_word


@dataclass(repr=False, eq=False)
class TreePicture(Picture):
    root: Branch
    _kind: str = "tree"
    wrap: Callable[[Branch, Box], Box] = field(default=lambda _, box: box)
    """What a page adds to each node."""
    fields: list[Field] = field(default_factory=list)
    is_folded: bool = False
    """Whether the features are kept for the text, and for a pointer that rests on a node."""

    def _shown(self, branch: Branch) -> Value | None:
        return None if self.is_folded else branch.features

    def _draw(self) -> Box:
        drawn = {branch: self.wrap(branch, self._node(branch)) for branch in self.root.walk()}
        words = [branch for branch in drawn if branch.is_word and not branch.is_empty]
        gap = 16 if len(words) <= 10 else 8
        widths = widened(self.fields, [drawn[word].width for word in words], gap)
        for word, width in zip(words, widths, strict=True):
            drawn[word] = boxes.padded(drawn[word], (width - drawn[word].width) / 2)
        layout = _TreeLayout(self.root, drawn, gap)
        bars = field_bars(self.fields, [layout.extent(word) for word in words])
        return boxes.column([layout.box(), bars], 5)

    def _node(self, branch: Branch) -> Box:
        label = boxes.text(branch.label, boxes.BLUE, "bold", 13)
        if branch.is_word:
            label = boxes.text(branch.label, style="italic", size=15)
        features = matrix_box(shown) if (shown := self._shown(branch)) else boxes.NOTHING
        remark = boxes.text(branch.remark, boxes.MUTED, size=11) if branch.remark else boxes.NOTHING
        box = boxes.column([label, features, remark], 1, centred=True)
        return boxes.titled(box, _inline(branch.features)) if branch.features and not shown else box

    def _lines(self) -> list[str]:
        return _outline(self.root)

    def _latex(self) -> str:
        options = "for tree={parent anchor=south, child anchor=north, anchor=north}"
        options += ", where n children=0{tier=word}{}"
        return f"\\begin{{forest}} {options}\n{self._forest(self.root, 0)}\n\\end{{forest}}"

    def _forest(self, branch: Branch, depth: int) -> str:
        label = f"\\textit{{{latex(branch.label)}}}" if branch.is_word else latex(branch.label)
        if features := self._shown(branch):
            label += " " + matrix_latex(features)
        below = "".join("\n" + self._forest(child, depth + 1) for child in branch.children)
        return f"{'  ' * depth}[{{{label}}}{', roof' * branch.has_roof}{below}]"

    def _dot(self) -> str:
        numbers = {branch: number for number, branch in enumerate(self.root.walk())}
        lines = ["ordering=out", "node [shape=plaintext]", "edge [dir=none]"]
        lines += [f"label={dot(*self._notes)}"] if self._notes else []
        for branch, number in numbers.items():
            rows = features.rows if (features := self._shown(branch)) else []
            shown = [f"{feature} {_inline(value)}" for feature, value in rows]
            lines.append(
                f"n{number} [label={dot(branch.label, *shown, *filter(None, [branch.remark]))}]"
            )
            lines += [f"n{number} -> n{numbers[child]}" for child in branch.children]
        lines.append(
            f"{{rank=same; {'; '.join(f'n{n}' for b, n in numbers.items() if b.is_word)}}}"
        )
        return "digraph {\n" + "".join(f"  {line};\n" for line in lines) + "}"


class _TreeLayout:
    """Sisters stand in one row, except that the last two rows hold all words and their classes.

    A line fans out directly below the mother, and drops from there to a daughter further down.
    """

    def __init__(self, root: Branch, drawn: dict[Branch, Box], gap: float) -> None:
        self.drawn, self.gap, self.rows = drawn, gap, {root: 0}
        for branch in drawn:
            self.rows |= dict.fromkeys(branch.children, self.rows[branch] + 1)
        last = max(self.rows.values())
        self.rows |= {b: last - (not b.is_word) for b in drawn if b.is_word or b.is_preterminal()}
        self.offsets: dict[Branch, float] = {}
        contour = self._contour(root, 0)
        self.centres = {root: -min(left for left, _ in contour)}
        self.width = self.centres[root] + max(right for _, right in contour)
        for branch in drawn:
            self.centres |= {c: self.centres[branch] + self.offsets[c] for c in branch.children}

    def _contour(self, branch: Branch, first_row: int) -> list[tuple[float, float]]:
        """The left and right end of each row from `first_row` on, from the centre of the node."""
        joined: list[tuple[float, float]] = []
        shifts = []
        for child in branch.children:
            contour = self._contour(child, self.rows[branch] + 1)
            pairs = list(zip(joined or contour, contour, strict=True))
            shifts.append(max(a[1] - b[0] + self.gap for a, b in pairs) if joined else 0)
            joined = [(a[0], b[1] + shifts[-1]) for a, b in pairs]
        middle, half = (shifts[0] + shifts[-1]) / 2 if shifts else 0, self.drawn[branch].width / 2
        self.offsets.update(zip(branch.children, (each - middle for each in shifts), strict=True))
        drop = [(0.0, 0.0)] * (self.rows[branch] - first_row)
        return [*drop, (-half, half), *((left - middle, right - middle) for left, right in joined)]

    def extent(self, branch: Branch) -> tuple[float, float]:
        half = self.drawn[branch].width / 2
        return self.centres[branch] - half, self.centres[branch] + half

    def box(self) -> Box:
        count = max(self.rows.values()) + 1
        heights, gaps = [0.0] * count, [0.0] * count
        for branch, row in self.rows.items():
            reach = max((abs(self.offsets[child]) for child in branch.children), default=0)
            heights[row] = max(heights[row], self.drawn[branch].height)
            gaps[row] = max(gaps[row], _LEVEL_GAP + min(reach / 10, 40))
        tops = [0.0, *accumulate(map(sum, zip(heights, gaps, strict=True)))]
        lines, nodes = "", ""
        for branch, row in self.rows.items():
            box, x = self.drawn[branch], self.centres[branch]
            nodes += box.at(x - box.width / 2, tops[row])
            # Lines fan out only below the tallest node of the row, so as not to cross it.
            fork = (x, tops[row] + heights[row] + 1)
            if branch.children and box.height < heights[row]:
                lines += boxes.line((x, tops[row] + box.height + 1), fork)
            for child in branch.children:
                end, foot = self.centres[child], tops[self.rows[child]] - 1
                if child.has_roof:
                    lines += boxes.line(fork, *((side, foot) for side in self.extent(child)), fork)
                else:
                    lines += boxes.line(fork, *sorted({(end, tops[row + 1] - 1), (end, foot)}))
        strokes = boxes.stroke(lines, boxes.RULE) * bool(lines)
        return Box(self.width, tops[-1] - gaps[-1], 9, strokes + nodes)


def tree_picture(tree: Tree, features: bool | Sequence[str] | None = None) -> TreePicture:
    """Without a choice of features, those that the grammar names, or all if they are few."""
    depth = _depth_that_fits(tree)
    root = _branch(tree, depth)
    nodes = [branch for branch in root.walk() if branch.source is not None]
    picture = TreePicture(root)._noting(probability_text(tree))
    if any(branch.has_roof for branch in root.walk()):
        picture._noting("a triangle stands for a subtree that is left out")
    else:
        picture.fields = topological_fields(tree)
    if features is False or not tree.grammar.has_features:
        return picture
    for branch in nodes:
        assert branch.source is not None
        branch.features = _features(branch.source, features)
        if features is None and branch.features and branch.features.is_cut():
            return tree_picture(tree, False)
    if any(branch.features and branch.features.is_cut() for branch in nodes):
        picture._noting("… marks parts that are left out")
    return picture


def folded(picture: Picture) -> Picture:
    """A tree as it shows itself unasked. Only a small grammar's features stay, if there is room."""
    if isinstance(picture, TreePicture) and any(each.features for each in picture.root.walk()):
        assert picture.root.source is not None
        has_more = bool(picture.root.source.grammar.shown_paths)
        picture.is_folded = has_more or picture._draw().width > PAGE_WIDTH
    return picture


def _depth_that_fits(tree: Tree) -> int:
    level, count = [tree], 1
    for depth in range(MAX_TREE_DEPTH):
        below = [each for node in level for each in node.shown_daughters()]
        count += len(below)
        if count > MAX_TREE_NODES:
            return depth
        level = [each for each in below if isinstance(each, Tree)]
    return MAX_TREE_DEPTH


def _branch(node: Tree | Word, depth: int) -> Branch:
    if isinstance(node, Word):
        word = node.analysis
        remark = boxes.shortened(joined_parts(word)) if word and len(word.parts) > 1 else ""
        return Branch(boxes.shortened(node.text), remark=remark, is_word=True)
    below = node.shown_daughters()
    if depth or (len(below) < 2 and all(isinstance(each, Word) for each in below)):
        children = [_branch(each, depth - 1) for each in below]
    else:
        children = [
            Branch(boxes.shortened(" ".join(node.leaves()), 24), is_word=True, has_roof=True)
        ]
    children = children or [Branch("ε", is_word=True, is_empty=True)]
    label, rule = boxes.shortened(node.label), boxes.shortened(node.rule.notes.name or "")
    return Branch(label, children, remark=rule, source=node)


def _features(node: Tree, wanted: bool | Sequence[str] | None) -> Value | None:
    graph, shown = shown_category(node), node.grammar.shown_paths
    if wanted is None and shown:
        value = view(graph, paths=telling_paths(graph, shown))
        value.rows = [(name.rpartition(".")[2], each) for name, each in value.rows]
        for each in value.walk():
            each.tag = each.tag if each.kind == "tag" else 0
    elif wanted is None or isinstance(wanted, bool):
        value = view(graph, 60 if wanted else _SMALL_STRUCTURE)
        if value.text == node.label.partition("/")[0]:
            value.text = ""
    else:
        value = view(graph, 60, paths=[(*name.split("."),) for name in wanted])
        lasts = [name.rpartition(".")[2] for name in wanted]
        if len(set(lasts)) == len(lasts):
            value.rows = [(name.rpartition(".")[2], each) for name, each in value.rows]
    if "/" in node.label:
        value.rows = [row for row in value.rows if row[0] != "SLASH" or row[1].rows]
    return value if value.rows else None


def _inline(value: Value) -> str:
    if value.kind != "matrix" and not value.rows:
        return matrix_lines(value)[0]
    tag = f"({value.tag})" if value.tag else ""
    if value.kind == "list":
        members = ", ".join(f"{sign} {_inline(each)}".strip() for sign, each in value.rows)
        return f"{tag}{value.text}⟨{members.replace(', |', ' |')}⟩"
    return f"{tag}{value.text}[{', '.join(f'{f}={_inline(each)}' for f, each in value.rows)}]"


def _outline(branch: Branch) -> list[str]:
    head = (
        "△ " * branch.has_roof
        + branch.label
        + (_inline(branch.features) if branch.features else "")
    )
    lines = [f"{head}  ({branch.remark})" if branch.remark else head]
    if branch.is_preterminal():
        return [f"{lines[0]}  {_outline(branch.children[0])[0]}"]
    for child in branch.children:
        fork, stem = ("└─ ", "   ") if child is branch.children[-1] else ("├─ ", "│  ")
        first, *rest = _outline(child)
        lines += [fork + first, *(stem + line for line in rest)]
    return lines


def word_picture(analysis: Analysis) -> Picture:
    root = Branch(analysis.pos, remark=shortened(analysis.lemma))
    root.children = [Branch(shortened(analysis.form), is_word=True)]
    if len(analysis.parts) > 1:
        root.children = _bracketed(analysis) or [_part(part) for part in analysis.parts]
    if analysis.features:
        rows = [(tag, Value("atom", value)) for tag, value in analysis.features.items()]
        root.features = Value("matrix", rows=rows)
    note = "the word is unknown, and this reading is a guess" * analysis.guessed
    return TreePicture(root, "word")._noting(note)


def _part(part: Part) -> Branch:
    is_changed = part.lemma.lower() != part.form.lower()
    lemma = shortened(part.lemma) * is_changed
    leaves = [Branch(shortened(part.form), remark=lemma, is_word=True)]
    leaves += [Branch(part.link, remark="link", is_word=True)] if part.link else []
    return Branch(part.pos, leaves)


def _bracketed(analysis: Analysis) -> list[Branch]:
    """The constituents as `structure` brackets them; none if it does not spell the parts."""
    parts, stack = list(analysis.parts[::-1]), [Branch("")]
    for piece in re.findall(r"[\[\]]|[^\[\]+]+", analysis.structure):
        if piece == "[" and len(stack) < MAX_TREE_DEPTH:
            stack.append(Branch(""))
        elif piece == "]" and len(stack) > 1 and stack[-1].children:
            done = stack.pop()
            done.label = done.children[-1].label
            stack[-1].children.append(done)
        else:
            spelt = piece.lower()
            while parts and spelt.startswith(parts[-1].form.lower()):
                part = parts.pop()
                stack[-1].children.append(_part(part))
                spelt = spelt[len(part.form.lower()) :].removeprefix(part.link.lower())
    return [] if parts or len(stack) > 1 else stack[0].children
