"""The table that a `%weights` line names. `parsing.weights` says what its rows mean."""

import math
from pathlib import Path

from unigram.errors import NotationError, Place, warn
from unigram.files import check_format, normalize, read_text
from unigram.grammar.model import WeightTable

FORMAT_VERSION = 1
_MAX_WEIGHT = 1000.0


def read_weights(path: Path, place: Place, encoding: str | None) -> WeightTable | None:
    """The table in a file. A grammar that was copied without it still works, by its own costs."""
    if not path.exists():
        hint = "copy it beside the grammar, or remove this line"
        warn(f"there is no {path.name}, so only the grammar's own costs count", place, hint)
        return None
    lines = normalize(read_text(path, encoding)).split("\n")
    check_format(lines[0], str(path), FORMAT_VERSION)
    sites: dict[str, dict[str, float]] = {}
    for number, line in enumerate(lines, 1):
        if line.strip() and not line.startswith("#"):
            try:
                site, condition, cell = line.split("\t")
                weight = float(cell)
            except ValueError:
                weight = math.nan
            if not abs(weight) <= _MAX_WEIGHT:
                message = "expected a rule, a condition and a weight, with tabs between"
                hint = f"a weight is a number from -{_MAX_WEIGHT:.0f} to {_MAX_WEIGHT:.0f}"
                raise NotationError(message, Place(str(path), number, text=line), hint)
            sites.setdefault(site, {})[condition] = weight
    return WeightTable(str(path), sites)
