"""Trees, verdicts and analyses as styled lines of text. Users' words are never read as markup."""

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain, islice, repeat
from typing import TYPE_CHECKING

from rich.text import Text

from unigram.base.text import aligned, counted, display_width, printable
from unigram.checker import Check, Finding
from unigram.display.phrases import (
    joined_parts,
    probability_text,
    shown_category,
    summary,
    telling_paths,
)
from unigram.display.records import value_in
from unigram.documents import Location
from unigram.features.printing import Writer
from unigram.grammar import Analysis
from unigram.parsing import PackedForest, Tree, Word
from unigram.semantics import Model

if TYPE_CHECKING:
    from unigram.german.compounds import CascadeTrace, Removal, TaggedSegments


_NO_ANALYSIS = "the grammar has no likely analysis, and finds no error that it is sure of"
_PURPOSES = {
    "segmentation": "every way to spell the word with stems and links (+I)",
    "syllables": "+M: several syllables, -M: one",
    "suffixes": "the class of each segment's ending",
    "distribution": "those that obey the linking rules",
}
_ADDING_A_TAG = ("syllables", "suffixes")


def note_lines(notes: list[str], label: str = "note") -> Iterator[Text]:
    return (Text.assemble((f"  {label}  ", "dim"), printable(note)) for note in notes)


def forest_lines(
    forest: PackedForest, trees: int, all_features: bool = False, model: Model | None = None
) -> Iterator[Text]:
    outcome = (summary(forest, trees, is_exact=True), "dim" if forest else "red")
    yield Text.assemble((printable(forest.text), "bold"), "  ", outcome)
    yield from note_lines(forest.notes)
    for tree in islice(forest, trees) if trees else ():
        if diagram := tree.grammar.diagram(tree, all_features):
            yield Text()
            yield from map(_proof_line, diagram)
        else:
            yield from _tree_lines(tree, all_features)
        if chance := probability_text(tree):
            yield Text(chance, "green")
        yield from _meaning_lines(tree)
        if model:
            value, problem = value_in(model, tree)
            shown = f"{{{', '.join(value)}}}" if isinstance(value, list) else str(value)
            shown = shown.lower() if isinstance(value, bool) else shown
            yield Text.assemble(
                ("value    ", "dim"), (problem, "red") if problem else (shown, "bold")
            )


def _meaning_lines(tree: Tree) -> Iterator[Text]:
    if (meaning := tree.semantics) is None:
        return
    lines = tree.grammar.meaning_lines(meaning)
    for margin, line in zip(chain(["meaning"], repeat("")), lines, strict=False):
        yield Text.assemble((margin.ljust(9), "dim"), (printable(line), "green"))


def _proof_line(line: str) -> Text:
    text = Text(printable(line))
    text.highlight_regex("─+", "dim")
    return text


def _tree_lines(tree: Tree, all_features: bool) -> Iterator[Text]:
    stack: list[tuple[Tree | Word, str, str]] = [(tree, "", "")]
    while stack:
        node, branch, indent = stack.pop()
        line = Text(branch, "dim")
        if isinstance(node, Word):
            yield Text.assemble(line, _word(node))
            continue
        line = Text.assemble(line, _category(node, all_features))
        below = node.shown_daughters()
        if len(below) == 1 and isinstance(below[0], Word):
            yield Text.assemble(line, "  ", _word(below[0]))
            continue
        yield line
        for position, daughter in reversed(list(enumerate(below, 1))):
            fork, stem = ("└─ ", "   ") if position == len(below) else ("├─ ", "│  ")
            stack.append((daughter, indent + fork, indent + stem))


def _category(node: Tree, all_features: bool) -> Text:
    if node.grammar.names_its_rules:
        detail = repr(node.features) if all_features else node.rule.notes.name or ""
        return Text.assemble((node.label, "cyan"), " ", (detail, "" if all_features else "dim"))
    grammar = node.grammar
    if not grammar.has_features:
        return Text(node.label, "cyan")
    is_whole = all_features or not grammar.hidden_paths
    graph = node.full_category() if is_whole else shown_category(node)
    if all_features or not grammar.shown_paths:
        name, *rest = re.split(r"([(\[])", grammar.label(graph, graph.root, True), maxsplit=1)
        return Text.assemble((name, "cyan"), *rest)
    shown = [
        f"{path[-1]}={Writer(graph).value(graph.value(term))}"
        for path in telling_paths(graph, grammar.shown_paths)
        if (term := graph.follow(path)) is not None
    ]
    return Text.assemble((node.label, "cyan"), f"[{', '.join(shown)}]" if shown else "")


def _word(word: Word) -> Text:
    analysis, remarks = word.analysis, []
    if analysis and analysis.parts:
        remarks.append(joined_parts(analysis))
    elif analysis and analysis.lemma.lower() != word.text.lower():
        remarks.append(analysis.lemma)
    if analysis and analysis.guessed:
        remarks.append("guessed")
    return Text.assemble(
        (printable(word.text), "bold"), (f"  ({', '.join(remarks)})" if remarks else "", "dim")
    )


def check_lines(
    check: Check,
    width: int,
    places: Sequence[Location | None] = (),
    glosses: Mapping[str, str] | None = None,
) -> Iterator[Text]:
    """`places` are the errors' places in a file. `glosses` may translate the labels."""

    def label(name: str, english: str = "") -> str:
        return (glosses or {}).get(f"label-{name}", english or name)

    text, indent = printable(check.text), max(len(label("rule")), len(label("try")))
    if not check.errors:
        verdict = ("ok", "green") if check.verdict == "ok" else (label("unsure"), "yellow")
        yield Text.assemble(text, "  ", verdict)
        is_unchecked = check.reached_limit or "\N{REPLACEMENT CHARACTER}" in check.text
        if check.verdict == "unsure" and not is_unchecked:
            yield from note_lines([label("no-analysis", _NO_ANALYSIS)], label("note"))
    for error, place in zip(check.errors, chain(places, repeat(None)), strict=False):
        yield from _marked(text, error, width)
        where, kind = printable(f"{place}: ") if place else "", (label(error.kind), "bold red")
        yield Text.assemble(where, kind, ": ", printable(error.message))
        if error.rule:
            yield Text(f"  {label('rule'):{indent}}  {printable(error.rule)}", "dim")
        for replacement in error.replacements[:3]:
            parts = text[: error.start], (printable(replacement), "green"), text[error.end :]
            yield Text.assemble((f"  {label('try'):{indent}}  ", "dim"), *parts)
    yield from note_lines(check.notes, label("note"))


def _marked(text: str, error: Finding, width: int) -> Iterator[Text]:
    """The sentence, wrapped, with ^ under the error and ~ under what it clashes with."""
    marks = [" "] * len(text)
    for (start, end), mark in ((error.conflict or (0, 0), "~"), ((error.start, error.end), "^")):
        start += len(text[start:end]) - len(text[start:end].lstrip())
        marks[start:end] = mark * (end - start)
    start = 0
    while start < len(text):
        end = len(text)
        if end - start > width:
            end = text.rfind(" ", start + 1, start + width) + 1 or start + width
        yield Text(text[start:end].rstrip())
        pairs = zip(text[start:end], marks[start:end], strict=True)
        underline = "".join(mark * display_width(letter) for letter, mark in pairs).rstrip()
        if underline:
            line = Text(underline, "red")
            line.highlight_regex("~+", "yellow")
            yield line
        start = end


def analysis_lines(word: str, analyses: list[Analysis], notes: list[str]) -> Iterator[Text]:
    yield Text(printable(word), "bold")
    rows = dict.fromkeys(
        (
            (each.structure.lower() if "[" in each.structure else joined_parts(each))
            if each.split
            else "",
            each.lemma,
            each.pos + "?" * each.guessed,
            " ".join(f"{tag}={value}" for tag, value in each.features.items()),
            " + ".join(f"{part.lemma}/{part.pos}" for part in each.parts) if each.split else "",
        )
        for each in analyses
    )
    for row in aligned([list(map(printable, row)) for row in rows]):
        cells = zip(row, ("green", "", "cyan", "", "dim"), strict=True)
        line = Text.assemble(*((f"  {cell}", style) for cell, style in cells if cell))
        line.rstrip()
        yield line
    yield from note_lines(notes)
    if not notes and all(each.guessed for each in analyses):
        yield from note_lines(["unknown word; ? marks a guess" if analyses else "unknown word"])


def explanation_lines(explanation: "CascadeTrace") -> Iterator[Text]:
    word = printable(explanation.word)
    yield Text.assemble((word, "bold"), "  ", (counted(explanation.naive, "naive reading"), "dim"))
    if not explanation.naive:
        yield Text("  no row of known stems and links spells it", "dim")
        if "-" in word:
            yield Text("  the cascade reads no hyphens: ask for each piece on its own", "dim")
        return
    for name, total, readings in explanation.stages:
        yield _heading(name, total, _PURPOSES[name])
        for reading in readings:
            yield Text.assemble("  ", _reading(reading, name in _ADDING_A_TAG))
        yield from _more(total - len(readings))
    if removed := explanation.naive - explanation.stages[-1].total:
        yield _heading("removed", removed, "each at its first fault")
        for removal in explanation.removed:
            yield Text.assemble("  ", _reading(removal.reading, False))
            yield _why(removal)
        yield from _more(removed - len(explanation.removed))


def _heading(name: str, total: int, purpose: str) -> Text:
    return Text.assemble((name, "cyan"), f"  {counted(total, 'reading')}  ", (purpose, "dim"))


def _more(count: int) -> list[Text]:
    return [Text(f"  and {count:,} more", "dim")] if count else []


def _reading(reading: "TaggedSegments", last_tag_is_new: bool) -> Text:
    segments = []
    for text, tags in reading:
        old = len(tags) - (last_tag_is_new and len(tags) > 1)
        new = ("".join(tags[old:]), "green")
        segments.append(Text.assemble(text, ("".join(tags[:old]), "dim"), new))
    return Text(" ").join(segments)


def _why(removal: "Removal") -> Text:
    cost = "refused" if removal.cost is None else f"allowed, at a price of {removal.cost:g}"
    return Text.assemble(
        "    ", (removal.rule, "red"), f": {removal.reason}", (f"; by default {cost}", "dim")
    )
