"""The answer of `why` as a record of `--format json`."""

from dataclasses import asdict
from typing import Any

from unigram.workbench.diagnosis import Diagnosis


def diagnosis_record(diagnosis: Diagnosis) -> dict[str, Any]:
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
