"""The tables of counts, and the weights of the choices."""

from array import array
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from itertools import pairwise
from pathlib import Path

import numba
import numpy as np
import wordfreq

from unigram.checker.models import FORMAT_VERSION
from unigram.german.proofreading.choices import Choice
from unigram.german.proofreading.spelling import Sounds, changes
from unigram.german.proofreading.statistics import WEIGHT_UNIT
from unigram.german.words import Words

LEAST_FREQUENCY, LEAST_SUGGESTED, LEAST_ENGLISH = 1.5, 2.0, 3.0
LEAST_PAIRS, LEAST_FEATURES, LEAST_WEIGHT = 2, 3, 4
EPOCHS, RATE = 2, 0.12
CREDIT = "Under CC BY-SA 4.0; lexicon/README.md credits the sources."


def header(about: str) -> str:
    return (
        f"# Written by training/german_checker.py, format {FORMAT_VERSION}. {CREDIT}\n# {about}\n"
    )


def write_table(path: Path, about: str, rows: Mapping[str, object]) -> None:
    lines = sorted(f"{key}\t{value}\n".encode() for key, value in rows.items())
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(header(about).encode() + b"".join(line for line in lines if line[:2] != b"# "))


def write_thresholds(model: Path, **thresholds: object) -> None:
    about = "From which probability each sort of suspect is an error, and a tree is in doubt."
    write_table(model / "thresholds.tsv", about, thresholds)


def zipf_values(language: str, least: float) -> dict[str, float]:
    found = wordfreq.get_frequency_dict(language, "large").items()
    values = {word: round(9 + float(np.log10(share)), 1) for word, share in found}
    return {word: value for word, value in values.items() if value >= least and word.isalpha()}


def write_counts(model: Path, sentences: Iterable[list[str]], german, english) -> None:
    words, pairs = Counter(), Counter()
    for sentence in sentences:
        words.update(map(str.casefold, ["#", *sentence]))
        pairs.update(map(" ".join, pairwise(["#", *sentence, "#"])))
    known = german.keys() | english.keys() | {word for word, count in words.items() if count > 1}
    rows = {w: f"{german.get(w, 0):g} {english.get(w, 0):g} {words[w]}" for w in known}
    about = "A word; its Zipf frequency in German and in English, by wordfreq; its count in prose."
    write_table(model / "words.tsv", about, rows)
    frequent = {pair: count for pair, count in pairs.items() if count >= LEAST_PAIRS}
    write_table(model / "pairs.tsv", "Two words, and how often they follow each other.", frequent)


def write_sounds(model: Path, folder: Path, words: Words, german: dict[str, float]) -> None:
    """Only what the lexicon knows is suggested, in the spelling that it has there."""
    key, by_key = Sounds(folder).key, defaultdict(list)
    for word in (word for word, zipf in german.items() if zipf >= LEAST_SUGGESTED):
        # wordfreq writes ss for ß.
        cuts = [n for n in range(len(word)) if word.startswith("ss", n)]
        spellings = [word, *(f"{word[:n]}ß{word[n + 2 :]}" for n in cuts)]
        spellings += [each.capitalize() for each in spellings]
        known = [each for each in spellings if words.lexicon.analyze(each)]
        if not known and len(word) > 8 and german[word] >= LEAST_SUGGESTED + 0.3:
            known = [
                each for each in spellings if each.istitle() and words.compounds.analyze(each)
            ][-1:]
        by_key[key(word)] += known
    rows = {sound: " ".join(found) for sound, found in by_key.items() if found}
    write_table(model / "sounds.tsv", "A key by ../sounds.tsv, and the words that have it.", rows)


def write_errors(model: Path, learners, keys: Counter) -> None:
    counts, meant = Counter(keys), defaultdict(Counter)
    for row in (row for rows in learners for row in rows):
        counts[f"={row.token}"] += 1
        if row.edit[0] in "RU":
            counts[f"!{row.token}"] += 1
        written, right = row.token.lower(), row.right.lower()
        if row.edit[0] == "U":
            counts[f"{written}>"] += 1
        elif row.edit[0] == "M":
            counts[f">{right}"] += " " not in right
        elif row.edit[0] == "R" and row.edit != "R:WO" and (written + right).isalpha():
            counts[f"{written}>{right}"] += 1
            differences = changes(written, right)
            if row.edit == "R:SPELL":
                counts.update(f"~{a}>{b}" for a, b in differences)
            is_similar = (
                0 < sum(max(map(len, each)) for each in differences) <= 1 + len(written) // 3
            )
            if row.edit == "R:SPELL" or (is_similar and row.edit in ("R:OTHER", "R:MORPH")):
                meant[written][row.right] += 1
    rows = {key: count for key, count in counts.items() if count}
    rows |= {f"?{word}": " ".join(w for w, _ in c.most_common(3)) for word, c in meant.items()}
    about = "Counts of learners' words (=), errors (!), corrections (>) and changed letters (~)."
    write_table(model / "errors.tsv", about, rows)


class Choices:
    """The choices of correct text, packed for training a softmax for each topic."""

    def __init__(self) -> None:
        self._features: dict[str, int] = defaultdict(lambda: len(self._features))
        self._options: dict[tuple[str, str], int] = {}
        self._names: dict[str, list[str]] = defaultdict(list)
        self._packed, self._starts, self._parts = array("i"), array("q"), array("b")

    def add(self, choice: Choice, part: int) -> None:
        """Each is its number of options, those with the written one first, and its features."""
        topic, names = choice.topic, self._names[choice.topic]
        options = [choice.written, *(each for each in choice.options if each != choice.written)]
        for each in options:
            if (topic, each) not in self._options:
                self._options[topic, each] = len(names)
                names.append(each)
        self._starts.append(len(self._packed))
        self._parts.append(part)
        self._packed.extend([len(options), *[self._options[topic, each] for each in options]])
        self._packed.extend([self._features[topic + each] for each in choice.features])

    def write(self, model: Path, parts: list[int], repeated: list[int]) -> None:
        """Train on the choices of some parts. Those of the `repeated` parts count twice."""
        packed, part = np.array(self._packed), np.array(self._parts)
        starts = np.append(np.array(self._starts), len(packed))
        chosen = np.concatenate([np.flatnonzero(np.isin(part, each)) for each in (parts, repeated)])
        random = np.random.default_rng(0)
        order = np.concatenate([random.permutation(chosen) for _ in range(EPOCHS)])
        counts = _count(packed, starts, np.unique(chosen), len(self._features))
        features = list(self._features)
        widths = np.array([len(self._names[name[0]]) for name in features]) * (
            counts >= LEAST_FEATURES
        )
        offsets = np.append(0, np.cumsum(widths))
        weights = np.rint(_adagrad(packed, starts, order, offsets, RATE) / WEIGHT_UNIT).astype(int)
        rows = defaultdict(list)
        kept = np.flatnonzero(np.abs(weights) >= LEAST_WEIGHT)
        owners = np.searchsorted(offsets, kept, side="right") - 1
        for owner, option, weight in zip(
            owners, kept - offsets[owners], weights[kept], strict=True
        ):
            rows[features[owner]].append(f"{self._names[features[owner][0]][option]} {weight}")
        about = "A topic's letter and a feature of choices.py; its weight for each option."
        # A sixth of the rows have nothing but one weight of the least size, which decides nothing.
        least = {str(LEAST_WEIGHT), str(-LEAST_WEIGHT)}
        telling = {
            key: row for key, row in rows.items() if row[1:] or row[0].split()[1] not in least
        }
        write_table(model / "choices.tsv", about, {k: " ".join(row) for k, row in telling.items()})


@numba.njit
def _count(packed, starts, chosen, size):
    counts = np.zeros(size, np.int32)
    for n in chosen:
        for feature in packed[starts[n] + 1 + packed[starts[n]] : starts[n + 1]]:
            counts[feature] += 1
    return counts


@numba.njit
def _adagrad(packed, starts, order, offsets, rate):
    weights = np.zeros(offsets[-1], np.float32)
    squares = np.full(offsets[-1], 0.5, np.float32)
    scores = np.zeros(64)
    for n in order:
        size = packed[starts[n]]
        options = packed[starts[n] + 1 : starts[n] + 1 + size]
        features = packed[starts[n] + 1 + size : starts[n + 1]]
        scores[:size] = 0
        for feature in features:
            if offsets[feature + 1] > offsets[feature]:
                for k in range(size):
                    scores[k] += weights[offsets[feature] + options[k]]
        gradient = np.exp(scores[:size] - scores[:size].max())
        gradient /= gradient.sum()
        gradient[0] -= 1
        if gradient[0] > -0.002:
            continue
        for feature in features:
            if offsets[feature + 1] > offsets[feature]:
                for k in range(size):
                    at = offsets[feature] + options[k]
                    squares[at] += gradient[k] ** 2
                    weights[at] -= rate * gradient[k] / np.sqrt(squares[at])
    return weights
