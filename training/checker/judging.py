"""The last step: the checker runs on sentences with known errors, and its suspects are labelled."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

import unigram
from checker import trees
from checker.examples import Example
from unigram.checker import Draft, Edit, Facts, Round, Suspect
from unigram.german.proofreading import GermanProofreader
from unigram.german.proofreading.judging import (
    OVERRULED,
    doubt_features,
    moved,
    sort_of,
    sort_of_doubt,
)

WORTH = {"learners": (1, -1.6), "mended": (2, -1), "planted": (1, -1)}
WORTH |= {"corrected": (0, -2.5), "prose": (0, -7)}
"""What a right report and a wrong one are worth in each source."""
MOST_DOUBTED = {"doubt": 0.003, "doubt, long sentence": 0.016}
"""The share of correct prose with a tree that may be called unsure.

A short sentence is often an example from a lesson, and is odd on purpose.
"""
FOLDS = 4


class Judged(NamedTuple):
    facts: Facts
    label: float | None
    """None where the annotators' marks cannot tell."""


class Record(NamedTuple):
    """One sentence: its suspects, and its first round if it had a tree and no certain error."""

    number: int
    source: str
    weight: float
    is_faulty: bool
    judged: list[Judged]
    states: list[Round]


class Recorder(GermanProofreader):
    """Judges without the trees that are yet to be trained, and keeps what it was asked."""

    example: Example
    record: Record

    def is_doubtful(self, state: Round, chances: Sequence[float]) -> bool:
        self.record.states.append(state)
        return False

    def judge(self, draft: Draft, suspects: Sequence[Suspect]) -> list[float]:
        for finding, facts in suspects:
            start, end = draft.written_span(finding.start, finding.end)
            edit = Edit(start, end, [*finding.replacements, "?"][0], 0, 0.0, None)
            self.record.judged.append(Judged(facts, self.example.label(edit)))
        return [max(facts.probability, 0.9 * facts.is_convincing) for _, facts in suspects]


def record(job: tuple[Path, list[tuple[int, str, Example]]]) -> list[Record]:
    """The suspects in numbered examples, by the tables and trees in one folder."""
    model, examples = job
    parser = unigram.Parser(unigram.load("german"))
    tagger = parser.grammar.morphology
    recorder = Recorder(*tagger.proofreader().sources, model)
    tagger.proofreader = lambda: recorder
    records = []
    for number, source, example in examples:
        is_faulty = any(row.edit != "-" for row in example.rows)
        records.append(Record(number, source, example.weight, is_faulty, [], []))
        recorder.example, recorder.record = example, records[-1]
        parser.check(example.text)
    return records


def cross_validated(rows: list[tuple[Record, list[float], float]], **settings):
    """Trees from all rows, and each row's probability by trees that have not seen its writer."""
    features, labels = (np.array([row[n] for row in rows]) for n in (1, 2))
    weights = np.array([row[0].weight for row in rows])
    folds, chances = np.array([row[0].number // 50 % FOLDS for row in rows]), np.zeros(len(rows))
    for fold in range(FOLDS):
        seen = folds != fold
        booster = trees.train(features[seen], labels[seen], weights[seen], **settings)
        chances[~seen] = booster.predict(features[~seen])
    return trees.train(features, labels, weights, **settings), chances


def thresholds(judged: list[tuple[Record, Judged]], chances: np.ndarray) -> dict[str, float]:
    """For each sort of suspect, the threshold at which its reports are worth most."""
    sorts = np.array([sort_of(each.facts) for _, each in judged])
    worth = np.array([WORTH[record.source][each.label == 0] for record, each in judged], float)
    # Edited prose has real typos, so an alarm about its spelling is often right.
    is_alarm = worth == WORTH["prose"][1]
    worth[is_alarm & (np.char.find(sorts, "spelling") >= 0)] /= 2
    # The annotators pass over many commas that the rules allow, so those count for less too.
    worth[(np.char.find(sorts, "comma") >= 0) & (worth < 0) & ~is_alarm] *= 0.45
    steps, found = np.arange(0.04, 0.96, 0.02), {}
    for sort in sorted(set(sorts) - {OVERRULED}):
        totals = [worth[(sorts == sort) & (chances >= step)].sum() for step in steps]
        # The middle of the thresholds that are about as good depends least on chance.
        good = [step for step, total in zip(steps, totals, strict=True) if total >= max(totals) - 5]
        found[str(sort)] = round(float(np.median(good)), 2)
    return found


def decide(records: list[Record]):
    """The trees that judge suspects, those that doubt a sentence, and all thresholds."""
    judged = [
        (record, each) for record in records for each in record.judged if each.label is not None
    ]
    rows = [(record, each.facts.features(), each.label) for record, each in judged]
    deciding, chances = cross_validated(rows, count=250, leaves=31, rising=(0, 1))
    least = thresholds(judged, chances)
    first = defaultdict(list)
    for (record, (facts, _)), chance in zip(judged, chances, strict=True):
        if not facts.round.number:
            first[id(record)].append(moved(facts, chance, least.get(sort_of(facts), 1)))
    unmended = [
        (record, state)
        for record in records
        for state in record.states
        if max(first[id(record)], default=0) < 0.5
    ]
    rows = [(r, doubt_features(state, first[id(r)]), r.is_faulty) for r, state in unmended]
    doubting, chances = cross_validated(rows, count=100, leaves=5, rising=(0, 1, 2))
    for sort, share in MOST_DOUBTED.items():
        of_prose = [r.source == "prose" and sort_of_doubt(state) == sort for r, state in unmended]
        least[sort] = round(float(np.quantile(chances[of_prose], 1 - share)), 3)
    return deciding, doubting, least
