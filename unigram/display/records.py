"""Results as the records of `--format json`."""

import math
from collections.abc import Sequence
from dataclasses import asdict
from itertools import islice
from typing import TYPE_CHECKING, Any

from unigram.base.errors import UnigramError, as_note
from unigram.checker import Check
from unigram.documents import Location
from unigram.grammar import Analysis
from unigram.parsing import PackedForest, Tree
from unigram.semantics import Model

if TYPE_CHECKING:
    from unigram.workbench.diagnosis import Diagnosis


def value_in(model: Model, tree: Tree) -> tuple[bool | str | list[str] | None, str]:
    """The value of a tree's meaning in a model, or None and the reason why it has none."""
    try:
        value = model.evaluate(tree.semantics)
    except UnigramError as error:
        return None, as_note(error)
    if value is None:
        return None, "undefined: a definite description fits no individual, or several"
    return sorted(value) if isinstance(value, frozenset) else value, ""


def _probabilities(thing: PackedForest | Tree) -> dict[str, float | None]:
    """JSON has no infinity, which is the logarithm of 0."""
    values = {"probability": thing.probability, "log_probability": thing.log_probability}
    return {key: None if v is None or math.isinf(v) else v for key, v in values.items()}


def _tree_record(tree: Tree, model: Model | None) -> dict[str, Any]:
    meaning = tree.semantics
    record: dict[str, Any] = {
        "brackets": tree.brackets(),
        "semantics": None if meaning is None else str(meaning),
    }
    if tree.grammar.names_its_rules:
        record["derivation"] = tree.derivation()
    if tree.grammar.is_probabilistic:
        record |= _probabilities(tree)
    if model:
        record["value"], problem = value_in(model, tree)
        record["no_value"] = problem or None
    return record


def parse_record(forest: PackedForest, trees: int, model: Model | None = None) -> dict[str, Any]:
    return {
        "text": forest.text,
        "tokens": forest.tokens,
        "status": forest.status,
        "readings": forest.count(),
        **({} if forest.count_is_exact else {"readings_is_lower_bound": True}),
        **(_probabilities(forest) if forest.grammar.is_probabilistic else {}),
        "trees": [_tree_record(tree, model) for tree in (islice(forest, trees) if trees else ())],
        "unknown_words": forest.unknown_words,
        "notes": forest.notes,
    }


def check_record(check: Check, places: Sequence[Location | None] = ()) -> dict[str, Any]:
    keys = ("start", "end", "kind", "message", "replacements", "rule")
    errors = [{key: getattr(error, key) for key in keys} for error in check.errors]
    for error, place in zip(errors, places, strict=False):
        if place:
            error.update(place.fields())
    return {
        "text": check.text,
        "verdict": check.verdict,
        "errors": errors,
        "unknown_words": check.unknown_words,
        "notes": check.notes,
        "reached_limit": check.reached_limit,
    }


def analysis_record(
    word: str, analyses: list[Analysis], short_for: str | None, notes: list[str]
) -> dict[str, Any]:
    records: list[dict[str, Any]] = []
    for analysis in analyses:
        record = {
            "lemma": analysis.lemma,
            "pos": analysis.pos,
            "features": dict(analysis.features),
            "parts": [part._asdict() for part in analysis.parts],
            "split": list(analysis.split) if analysis.split else None,
            "structure": analysis.structure or None,
            "guessed": analysis.guessed,
        }
        if record not in records:
            records.append(record)
    return {"word": word, "analyses": records, "short_for": short_for, "notes": notes}


def diagnosis_record(diagnosis: "Diagnosis") -> dict[str, Any]:
    return {
        "text": diagnosis.text,
        "status": diagnosis.status,
        "summary": diagnosis.summary,
        "count": diagnosis.count,
        "unknown_words": diagnosis.unknown_words,
        "pieces": [asdict(piece) for piece in diagnosis.pieces],
        "misses": [asdict(miss) for miss in diagnosis.misses],
        "readings": [
            {
                "brackets": reading.tree.brackets(),
                "differences": reading.differences,
                "meaning": reading.meaning,
            }
            for reading in diagnosis.readings
        ],
        "notes": diagnosis.notes,
    }
