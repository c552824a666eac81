"""One self-contained HTML page of parses, on which each node opens its feature structure."""

from html import escape
from importlib.resources import files
from itertools import islice

from unigram.base.text import printable
from unigram.display.drawing import boxes
from unigram.display.drawing.boxes import Box
from unigram.display.drawing.charts import Spans
from unigram.display.drawing.defaults import reading_picture
from unigram.display.drawing.picture import Picture
from unigram.display.drawing.trees import TreePicture
from unigram.display.drawing.values import Value, view
from unigram.display.phrases import shown_category, summary
from unigram.features.terms import Graph
from unigram.parsing import PackedForest, Tree

MAX_PAGE_NODES = 3000
_OPEN_NODES = 80
"""A structure opens folded to about this many nodes."""


def html_frame() -> tuple[str, str]:
    """What stands before the sections, and what after. The page is ASCII, and loads nothing."""
    folder = files("unigram.display.drawing")
    style, script = ((folder / name).read_text("utf-8") for name in ("page.css", "page.js"))
    opening = f"""<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>unigram parse</title>
<style>{style}</style>
<main>
"""
    closing = f"""</main>
<aside aria-live="polite" hidden>
<button id="close" aria-label="Close" title="Close (Esc)">×</button>
<h2 id="name"></h2>
<p id="rule"></p>
<p id="buttons" hidden><button id="unfold">Unfold all</button> <button id="fold">Fold all</button>
<div id="structure"></div>
</aside>
<template id="tools"><div class="tools">
<button data-tool="out" aria-label="Zoom out" title="Zoom out (−)">−</button>
<button data-tool="in" aria-label="Zoom in" title="Zoom in (+)">+</button>
<button data-tool="fit" title="Show the whole tree (0)">Fit</button>
<button data-tool="features" aria-pressed="false">Features</button>
<span>Click a node to see its structure.</span>
</div></template>
<script>{script}</script>
</html>
"""
    return _ascii(opening), _ascii(closing)


def html_section(forest: PackedForest, trees: int, number: int) -> str:
    """The first `trees` trees of the page's sentence `number`, with their nodes' structures."""
    return _ascii(_Section(number).html(forest, trees))


def _ascii(html: str) -> str:
    return html.encode("ascii", "xmlcharrefreplace").decode()


def _safe(text: str) -> str:
    return escape(printable(text))


class _Section:
    def __init__(self, number: int) -> None:
        self._number = number
        self._structures: dict[Graph, str] = {}

    def html(self, forest: PackedForest, trees: int) -> str:
        remarks = [summary(forest, trees), *forest.notes]
        paragraphs = "".join(f"<p>{_safe(remark)}</p>" for remark in remarks)
        figures = "".join(map(self._figure, islice(forest, trees)))
        structures = "".join(
            f'<template id="{name}">{_structure(graph)}</template>\n'
            for graph, name in self._structures.items()
        )
        return (
            f"<section><h2>{_safe(forest.text)}</h2>{paragraphs}{figures}</section>\n{structures}"
        )

    def _figure(self, tree: Tree) -> str:
        """The tree without features, and in a template with them, if it has any to show."""
        plain = self._svg(reading_picture(tree, False))
        unfolded = self._svg(reading_picture(tree, True if tree.grammar.is_categorial else None))
        other = f"<template>{unfolded}</template>" * (unfolded != plain)
        meaning = tree.semantics
        caption = "" if meaning is None else f"<figcaption>{_safe(str(meaning))}</figcaption>"
        return f'<figure><div class="view" tabindex="0">{plain}</div>{other}{caption}</figure>'

    def _svg(self, picture: Picture) -> str:
        if isinstance(picture, TreePicture):
            picture.wrap = lambda branch, box: self._button(branch.source, box)
        elif isinstance(picture, Spans):
            picture.wrap = self._button
        return picture.to_svg().replace('role="img"', 'role="group"', 1)

    def _button(self, node: Tree | None, box: Box) -> Box:
        if node is None:
            return box
        unused = f"s{self._number}-{len(self._structures)}"
        name = self._structures.setdefault(shown_category(node), unused)
        size = f'width="{box.width + 8:.0f}" height="{box.height + 2:.0f}"'
        return box._replace(
            svg=f'<g class="node" role="button" tabindex="0" data-structure="{name}" '
            f'data-name="{_safe(node.label)}" data-rule="{_safe(node.rule.cite())}" '
            f'data-words="{_safe(boxes.shortened(" ".join(node.leaves())))}">'
            f'<rect x="-4" y="-1" rx="4" {size}/>{box.svg}</g>'
        )


def _structure(graph: Graph) -> str:
    root = view(graph, MAX_PAGE_NODES)
    level, count, depth = [root], 0, 0
    while level and (count := count + len(level)) <= _OPEN_NODES:
        level, depth = [value for each in level for _, value in each.rows], depth + 1
    note = "<p>… marks parts that are left out</p>" * root.is_cut()
    return _value(root, max(1, depth - 1)) + note


def _value(value: Value, open_levels: int) -> str:
    tag = f'<b class="tag" tabindex="0" data-tag="{value.tag}">{value.tag}</b>' * bool(value.tag)
    name = f"<i>{_safe(value.text)}</i>" * bool(value.text)
    if value.kind in ("atom", "tag", "type"):
        return tag + (name if value.kind == "type" else _safe(value.text))
    if not value.rows:
        return tag + {"list": "⟨ ⟩", "cut": f"[{name} …]"}.get(value.kind, "[ ]")
    rows = "".join(
        f"<dt>{_safe(feature)}<dd>{_value(each, open_levels - 1)}" for feature, each in value.rows
    )
    attributes = f'class="{value.kind}"' + " open" * (open_levels > 0)
    return f"{tag}<details {attributes}><summary>{name}</summary><dl>{rows}</dl></details>"
