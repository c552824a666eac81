"""Train the German grammar's supertagger on its own best trees.

    python training/german_supertags.py DATA TABLE [--work FOLDER]

DATA has the files prose-*.txt.gz, learners-train.tsv and gsd.conllu; nothing else in it is read.
The learners' sentences are taken with their corrections, and the treebank steers the choice among
the trees of its own. It needs the packages in training/requirements.txt.

A supertag is trained only at the positions where the unpruned chart has it. So it learns how often
an edge that would be built is of use, and a rare rule that seldom applies is seldom pruned.
"""

import argparse
import gc
import math
import pickle
import tempfile
from array import array
from collections import defaultdict
from itertools import chain, count, islice
from pathlib import Path
from random import Random

import numba
import numpy as np
from checker.examples import all_mended, read_learners, read_prose, text_of
from german_weights import STEERING, read_treebank

import unigram
from unigram.grammar import SupertagTable
from unigram.parsing import Category, Chart, Edge, Ranking, Word
from unigram.parsing.supertags import (
    FORMAT_VERSION,
    WEIGHT_UNIT,
    Beam,
    Supertagger,
    arc_supertags,
    contexts,
    rule_supertags,
)
from unigram.parsing.weights import weighted_cost

PROSE, LEARNERS, LONGEST = 26_000, 7_000, 40
MOST_SENTENCES, TREEBANK_COPIES = 19_000, 3
TEMPERATURE = 0.7
"""A derivation whose best tree costs this much more than the best of all counts 1/e."""
EPOCHS, RATE, DAMPING, L1 = 2, 0.25, 0.5, 3.0
LEAST_COUNT = 50
FIRST_HELD_OUT, HELD_OUT = 3000, 500
SURVIVING = (0.9, 0.99)

HEADER = f"""\
# German supertags, format {FORMAT_VERSION}. Written by training/german_supertags.py.
# Estimated from sentences of Wikipedia and Klexikon (CC BY-SA), Thorsten-Voice (CC0), the Falko and
# MERLIN corpora (CC BY-SA 4.0) and UD German GSD (CC BY-SA 4.0). This table is under CC BY-SA 4.0.
"""


def supertags(start, edge, derivation):
    """The pairs of a position and a supertag that one derivation stands for."""
    rule, _, last = derivation
    if rule is None or type(edge.label) is not Category:
        return []
    if type(last) is Word:
        return [(start, each) for each in arc_supertags(last, rule)]
    return list(zip((start, edge.end), rule_supertags(rule), strict=True))


def targets(forest, cost):
    """For each supertag in the forest, how near it comes to being in the best tree."""
    costs, starts = {}, {}
    for edge in forest.edges:
        _, prefix, last = edge.derivations[0]
        starts[edge] = last.start if type(last) is Word else starts[prefix or last]
        costs |= {(edge, each): cost(edge, each) for each in edge.derivations}
    inside = Ranking(forest.edges, lambda *key: costs[key]).best_cost
    best = min(map(inside, forest.roots))
    excess, found = {root: inside(root) - best for root in forest.roots}, {}
    for edge in reversed(forest.edges):
        for derivation in edge.derivations:
            below = [each for each in derivation[1:] if type(each) is Edge]
            own = excess[edge] + costs[edge, derivation] + sum(map(inside, below)) - inside(edge)
            for each in below:
                excess[each] = min(own, excess.get(each, own))
            for key in supertags(starts[edge], edge, derivation):
                found[key] = max(math.exp(-own / TEMPERATURE), found.get(key, 0.0))
    return found


def example(parser, sentence, steering=None):
    """The sentence, and for each supertag in its chart the position and the target."""
    forest = steering.forest if steering else parser.parse(sentence)
    if not forest or len(forest.lattice.arcs) > LONGEST:
        return None
    chart, ranked = (
        Chart(parser.tables, 10**6, width=math.inf),
        weighted_cost(parser.grammar, forest.lattice),
    )
    chart.parse(forest.lattice.arcs)
    built = {
        key
        for start in range(len(forest.lattice.arcs))
        for _, edge in chart.passive_edges(start)
        for derivation in {each[0]: each for each in edge.derivations}.values()
        for key in supertags(start, edge, derivation)
    }

    def steered(edge, derivation):
        return ranked(edge, derivation) + STEERING * steering.faults(edge, derivation)

    useful = targets(forest, steered if steering else ranked)
    return sentence, [(*key, round(useful.get(key, 0.0), 2)) for key in sorted(built)]


def examples(parser, data):
    for each in read_treebank(parser, data / "gsd.conllu"):
        yield from [example(parser, each.forest.tokens, each)] * TREEBANK_COPIES
    random, learners = Random(0), read_learners(data / "learners-train.tsv")
    texts = random.sample(list(read_prose(data)), PROSE)
    texts += [text_of(all_mended(rows)) for rows in random.sample(learners, LEARNERS)]
    random.shuffle(texts)
    for text in texts:
        yield example(parser, text)


def stored(path):
    with path.open("rb") as file:
        while file.peek(1):
            yield pickle.load(file)


def numbered(parser, found):
    """The names of features and supertags, and the examples as arrays of their numbers."""
    features, tags = defaultdict(count().__next__), defaultdict(count().__next__)
    rows, places, labels, wanted = [], array("i"), array("i"), array("f")
    for sentence, cases in found:
        for position, supertag, target in cases:
            places.append(len(rows) + position)
            labels.append(tags[supertag])
            wanted.append(target)
        for each in contexts(parser.lattice(sentence).arcs, parser.grammar.word_classes()):
            rows.append(array("i", map(features.__getitem__, each.split("\t"))))
    rows = np.array(rows)
    is_kept = np.bincount(rows.ravel()) >= LEAST_COUNT
    rows = np.where(is_kept, np.cumsum(is_kept) - 1, -1)[rows]
    names = [name for name, kept in zip(features, is_kept, strict=True) if kept]
    return names, list(tags), rows, *map(np.array, (places, labels, wanted))


@numba.njit(fastmath=True)
def learn(weights, sums, squares, rows, places, labels, wanted, order):
    """One epoch of logistic regression by FTRL (McMahan et al. 2013), whose weights are sparse."""
    for case in order:
        label, features, odds = labels[case], rows[places[case]], 0.0
        for feature in features:
            odds += weights[label, feature] if feature >= 0 else 0.0
        slope = 1 / (1 + math.exp(-odds)) - wanted[case]
        for feature in features:
            if feature >= 0:
                before = squares[label, feature]
                after = squares[label, feature] = before + slope * slope
                growth = (math.sqrt(after) - math.sqrt(before)) / RATE
                total = sums[label, feature] = (
                    sums[label, feature] + slope - growth * weights[label, feature]
                )
                size = max(0.0, abs(total) - L1) * RATE / (DAMPING + math.sqrt(after))
                weights[label, feature] = -math.copysign(size, total)


def estimate(parser, found):
    """The rows of the table, but for that of the beams."""
    features, tags, rows, places, labels, wanted = numbered(parser, found)
    weights, sums, squares = (np.zeros((len(tags), len(features)), np.float32) for _ in range(3))
    random = np.random.default_rng(0)
    for _ in range(EPOCHS):
        # The models are independent, and one at a time stays in the processor's cache.
        order = random.permutation(len(labels))
        order = order[np.argsort(labels[order].astype(np.int16), kind="stable")]
        learn(weights, sums, squares, rows, places, labels, wanted, order)
    whole = np.round(weights / WEIGHT_UNIT).astype(np.int8)
    is_used = whole.any(axis=1)
    table = {"supertags": "\t".join(tag for tag, used in zip(tags, is_used, strict=True) if used)}
    for feature, column in sorted(zip(features, whole[is_used].T, strict=True)):
        if column.any():
            table[feature] = " ".join(f"{n + 1} {column[n]}" for n in np.flatnonzero(column))
    return table


def beams(parser, table, held_out):
    """For each share in `SURVIVING`, the narrowest beam that so many best trees survive."""
    tagger = Supertagger(SupertagTable("", table | {"beams": "1 1"}), parser.grammar.word_classes())
    needed = []
    for sentence, _ in held_out:
        forest = parser.parse(sentence)
        arcs = forest.lattice.arcs
        needed.append(Beam(tagger, tagger.penalties(arcs), 1).needed_for(forest[0], arcs))
    return " ".join(str(int(np.quantile(needed, share))) for share in SURVIVING)


def main():
    arguments = argparse.ArgumentParser(description=__doc__.split("\n")[0])
    arguments.add_argument("data", type=Path)
    arguments.add_argument("table", type=Path)
    arguments.add_argument("--work", type=Path, help="keeps the parsed sentences for another run")
    options = arguments.parse_args()
    gc.set_threshold(200_000)
    parser = unigram.Parser(unigram.load("german"))
    with tempfile.TemporaryDirectory() as scratch:
        path = (options.work or Path(scratch)) / "supertags.pickle"
        if not path.exists():
            with path.open("wb") as file:
                for each in islice(filter(None, examples(parser, options.data)), MOST_SENTENCES):
                    pickle.dump(each, file)
        # The treebank comes first, and none of it is held out.
        found = stored(path)
        first, held_out = list(islice(found, FIRST_HELD_OUT)), list(islice(found, HELD_OUT))
        table = estimate(parser, chain(first, found))
    table = {"beams": beams(parser, table, held_out), **table}
    rows = (f"{first}\t{rest}\n" for first, rest in table.items())
    options.table.write_text(HEADER + "".join(rows), "utf-8", newline="\n")


if __name__ == "__main__":
    main()
