"""The picture that each kind of object shows of itself."""

from collections.abc import Sequence
from itertools import islice

from unigram.base.limiting import refuse_deep_nesting
from unigram.checker import Check
from unigram.display.drawing import boxes
from unigram.display.drawing.charts import MAX_WORDS, proof, run_picture
from unigram.display.drawing.checks import CheckPicture
from unigram.display.drawing.constructions import construction_picture, lr_exhibits
from unigram.display.drawing.diagrams import automaton_diagram
from unigram.display.drawing.hierarchies import hierarchy_diagram
from unigram.display.drawing.matrices import Matrix
from unigram.display.drawing.picture import (
    MAX_ROWS,
    Beside,
    Caption,
    Cell,
    Hint,
    Picture,
    Stack,
    Table,
)
from unigram.display.drawing.trees import TreePicture, folded, tree_picture, word_picture
from unigram.display.drawing.unifications import clash_picture
from unigram.display.phrases import part_note, summary, where
from unigram.features.hierarchy import TypeHierarchy
from unigram.features.printing import Writer
from unigram.features.structure import Clash, FeatureStructure
from unigram.features.types import Type
from unigram.fst import FST
from unigram.grammar import Analysis, Grammar, Rule
from unigram.parsing import PackedForest, Tree
from unigram.semantics import Model
from unigram.textbook import LR, Construction, NamedFST, TextbookParser

_MAX_TREES = 4
_MAX_RULES = 30


def default_document(thing: object, form: str) -> str:
    return default_picture(thing)._document(form)


@refuse_deep_nesting
def default_picture(thing: object) -> Picture:
    match thing:
        case Picture():
            return thing
        case FeatureStructure():
            return Matrix(thing.graph)
        case Clash():
            return clash_picture(thing)
        case TypeHierarchy():
            return hierarchy_diagram(thing)
        case Type() if thing.hierarchy is not None:
            return hierarchy_diagram(thing.hierarchy, [thing])
        case Tree():
            return folded(reading_picture(thing))
        case PackedForest():
            return _forest_picture(thing)
        case Check():
            return CheckPicture(thing)
        case Analysis():
            return word_picture(thing)
        case NamedFST():
            return construction_picture([thing.diagram()], "automaton")
        case Construction():
            return construction_picture(thing.exhibits())
        case LR():
            return construction_picture(lr_exhibits(thing), "trace")
        case FST():
            return automaton_diagram(thing.network.transducer)
        case TextbookParser():
            return run_picture(thing)
        case Grammar():
            return _grammar_picture(thing)
        case Model():
            return _model_picture(thing)
    return Caption(repr(thing))


def reading_picture(tree: Tree, features: bool | Sequence[str] | None = None) -> Picture:
    """A tree, or a categorial derivation unless features are chosen or it is very long."""
    is_proof = tree.grammar.is_categorial and len(tree.words()) <= MAX_WORDS
    if is_proof and not isinstance(features, Sequence):
        return proof(tree, bool(features))
    return tree_picture(tree, features)


def _forest_picture(forest: PackedForest) -> Picture:
    """The best tree. The next ones too if they are small and as good: they are the ambiguity."""
    trees = list(islice(forest, _MAX_TREES if len(forest.tokens) <= 12 else 1))
    if not forest.grammar.is_probabilistic:
        trees = [tree for tree in trees if tree.cost <= trees[0].cost + 1e-9]
    pictures = [folded(reading_picture(tree)) for tree in trees]
    heading = boxes.shortened(forest.text, 300) + " — " + summary(forest, len(pictures))
    parts: list[Picture] = [Caption(heading, boxes.MUTED if trees else boxes.RED)]
    parts += [Beside(pictures, wraps=True)] if pictures else []
    if any(isinstance(each, TreePicture) and each.is_folded for each in pictures):
        parts.append(Hint("unigram.explore.tree(forest[0]) unfolds the features"))
    return Stack(parts, "forest", pictures[0] if pictures else None)._noting(*forest.notes[:10])


def _grammar_picture(grammar: Grammar) -> Picture:
    schemata = grammar.rules if grammar.is_categorial else []
    combinators = ", ".join(dict.fromkeys(r.notes.name for r in schemata if r.notes.name))
    rules = [rule for rule in grammar.rules if not (combinators and rule.notes.name)]
    rows: list[list[Cell | str]] = [[f"Grammar for {grammar.start}", ""]]
    rows += [[_rule(grammar, r), Cell(where(r.place), boxes.MUTED)] for r in rules[:_MAX_RULES]]
    return Table(rows, "grammar")._noting(
        part_note(len(rows) - 1, len(rules) + len(grammar.entries), "rules"),
        combinators and f"combinators: {combinators}",
    )


def _rule(grammar: Grammar, rule: Rule) -> str:
    if rule.notes.name:
        return rule.notes.name
    if grammar.is_categorial:
        mother, *words = rule.parts
        return f"{' '.join(map(str, words))} => {grammar.label(rule.graph, mother, True)}"
    writer = Writer(rule.graph, tags=False)
    parts = [repr(part) if isinstance(part, str) else writer.category(part) for part in rule.parts]
    full = f"{parts[0]} → {' '.join(parts[1:]) or 'ε'}"
    if rule.notes.probability is not None:
        full = f"{rule.outline().replace('->', '→', 1)} [{rule.notes.probability:.6g}]"
    return full if len(full) <= 110 else rule.outline().replace("->", "→", 1) + "  […]"


def _model_picture(model: Model) -> Picture:
    rows: list[list[Cell | str]] = [["constant", "stands for"]]
    for name, value in islice(model.valuation.items(), MAX_ROWS):
        shown = str(value).lower() if isinstance(value, bool) else str(value)
        if isinstance(value, frozenset):
            members = (row[0] if len(row) == 1 else f"({', '.join(row)})" for row in sorted(value))
            shown = f"{{{', '.join(members)}}}"
        rows.append([Cell(name, boxes.BLUE), shown])
    domain = boxes.shortened(f"individuals: {', '.join(model.domain)}", 300)
    note = part_note(len(rows) - 1, len(model.valuation), "constants")
    return Table(rows, "model")._noting(domain, note)
