"""Estimate the German grammar's weights from treebanks, and check them by cross-validation.

    python training/german_weights.py DATA [TABLE]

DATA is a folder of .conllu files. With TABLE, the weights from all of them are written there.

A treebank has dependencies and no trees of ours, so the trees of a sentence that come closest to
them count as right. The model is a conditional random field over the packed forest (Riezler et
al. 2002), in which wrong trees must lose by a margin (Gimpel and Smith 2010). The written costs are
its prior. It is trained with AdaGrad (Duchi et al. 2011); an L1 penalty keeps the table small.
"""

import math
import random
import re
import sys
from collections import Counter, defaultdict
from itertools import islice
from pathlib import Path
from typing import NamedTuple

import unigram
from unigram.grammar.model import WeightTable
from unigram.parsing.edges import Category, Edge, Word
from unigram.parsing.ranking import Ranking, own_cost
from unigram.parsing.weights import ALWAYS, FORMAT_VERSION, Weigher, weighted_cost
from unigram.ud.conllu import conllu_block

FOLDS = 5
CANDIDATES = 8
"""How many trees of a sentence are converted, to find those that come closest."""
WORTH = {"heads": 1.0, "labels": 0.5, "cases": 0.5, "tags": 0.25}
"""What each word with the treebank's value adds to how close a tree comes."""
FAULTS = {"attachment": 1.0, "case": 0.7, "tag": 0.3, "phrase": 0.3}
STEERING = 4.0
"""How much more a fault counts than a cost, in the search for candidates."""

# Chosen by cross-validation, with an eye on the size of the table.
EPOCHS, RATE, MARGIN, L1, L2 = 4, 0.15, 1.0, 0.2, 2.0
MIN_SENTENCES, MIN_WEIGHT = 6, 0.05
PRIORS = {("NP -> NP (PP)", "preferred-by=NOUN,neighbour"): -1.5}
"""Where a weight starts and is drawn back to, if not 0. The treebanks have few such nouns."""
DAMPING = 0.3
"""AdaGrad's first sum of squares, which keeps the first steps short."""
NEGLIGIBLE = 0.003
"""Smaller parts of a gradient are not worth the time."""

HEADER = f"""\
# Weights for the German grammar, format {FORMAT_VERSION}. Written by training/german_weights.py.
# Estimated from the treebanks UD German PUD (CC BY-SA 3.0) and UD German GSD (CC BY-SA 4.0), by
# their annotators: https://universaldependencies.org. This table is under CC BY-SA 4.0.
#
# Columns: site, condition, weight; docs/guides/grammars.md explains them. A weight adds to the
# costs in the grammar. A row that matches nothing does no harm, so edit the grammar as you like.
"""


class Row(NamedTuple):
    """A word of a CoNLL-U sentence. Words are named by their token and their place in it."""

    tag: str
    case: str
    head: tuple[int, int] | None
    label: str


class Step(NamedTuple):
    """A derivation, with edges as numbers. Number 0 is no edge."""

    edge: int
    prefix: int
    last: int
    cost: float
    faults: float
    is_right: bool
    features: list


def read_conllu(block):
    """The tokens of a sentence, and its words but for punctuation."""
    tokens, names, rows, first, last = [], {"0": None}, {}, 0, 0
    for line in re.findall(r"(?m)^\d+(?:-\d+)?\t.*", block):
        cells = line.split("\t")
        start, _, end = cells[0].partition("-")
        if int(start) > last:
            first, last = int(start), int(end or start)
            tokens.append(cells[1])
        if not end:
            names[start] = len(tokens) - 1, int(start) - first
            rows[names[start]] = cells
    return tokens, {
        name: Row(tag, "".join(re.findall(r"Case=(\w+)", tags)), names[head], label.split(":")[0])
        for name, (_, _, _, tag, _, tags, head, label, *_) in rows.items()
        if tag != "PUNCT"
    }


class Sentence:
    """A sentence's forest, beside the treebank's analysis."""

    def __init__(self, forest, gold):
        self.forest, self.gold = forest, gold
        self.starts = {}
        for edge in forest.edges:
            _, prefix, last = edge.derivations[0]
            self.starts[edge] = last.start if type(last) is Word else self.starts[prefix or last]
        first = {}
        for word in forest.lattice.words:
            first[word.token] = min(word.start, first.get(word.token, word.start))
        places = {(token, n): first[token] + n for token, n in gold if token in first}
        self.rows = {place: gold[name] for name, place in places.items()}
        self.heads = {place: places.get(row.head, -1) for place, row in self.rows.items()}
        self._scores = {}

    def prepare(self):
        """Find the closest trees, and lay the forest out for the estimation."""
        closest = self._closest_trees()
        self.ceiling = self.score(closest[0])
        self.steps, self.roots = self._flatten(set().union(*map(phrases, closest)))
        return self

    def score(self, tree):
        """How many words of the tree have the treebank's values."""
        key = tuple((node.rule, len(node.words())) for node in tree.nodes())
        if key not in self._scores:
            block = conllu_block(self.forest, [tree.adopt(self.forest.grammar)], 1)
            found, counts = read_conllu(block)[1], Counter()
            for name, row in self.gold.items():
                ours, has_case = found.get(name), row.tag == "NOUN" and bool(row.case)
                counts.update(words=1, nouns=has_case)
                if ours:
                    counts.update(heads=ours.head == row.head, tags=ours.tag == row.tag)
                    counts.update(labels=(ours.head, ours.label) == (row.head, row.label))
                    counts.update(cases=has_case and ours.case == row.case)
            self._scores[key] = counts
        return self._scores[key]

    def best_tree(self, table):
        forest = self.forest
        forest.grammar.weights = WeightTable(Path(), table)
        cost = weighted_cost(forest.grammar, forest.lattice)
        return next(Ranking(forest.edges, cost).trees(forest.roots))

    def _closest_trees(self):
        def steered(edge, derivation):
            return own_cost(edge, derivation) + STEERING * self.faults(edge, derivation)

        def closeness(tree):
            return sum(worth * self.score(tree)[name] for name, worth in WORTH.items())

        ranking = Ranking(self.forest.edges, steered)
        trees = [self.best_tree({}), *islice(ranking.trees(self.forest.roots), CANDIDATES)]
        most = max(map(closeness, trees))
        return [tree for tree in trees if closeness(tree) == most]

    def faults(self, edge, derivation):
        """What one derivation shows to be wrong. The whole truth needs a whole tree."""
        rule, prefix, last = derivation
        if type(last) is Word:
            row = self.rows.get(last.start)
            return FAULTS["tag"] * bool(rule and row and row.tag != last.analysis.pos)
        number = 1
        while prefix:
            number, prefix = number + 1, prefix.derivations[0][1]
        tops = self._tops(last)
        case = rule.graph._replace(root=rule.parts[number]).follow(("AGR", "CASE"))
        named = rule.graph.value(case).name.title() if case else ""
        written = self.rows[tops[0]].case if tops else ""
        faults = FAULTS["case"] * (len(named) == len(written) > 0 and named != written)
        if len(rule.parts) > 2 and number != (rule.notes.head or 1):
            faults += FAULTS["attachment"] * len(tops[1:])
        if len(rule.parts) > 2 and type(edge.label) is Category:
            faults += FAULTS["phrase"] * len(self._tops(edge)[1:3])
        return faults

    def _tops(self, edge):
        """The words under an edge whose heads are outside it. A true phrase has one."""
        span = range(self.starts[edge], edge.end)
        return [place for place in span if place in self.heads and self.heads[place] not in span]

    def _flatten(self, right):
        forest, steps = self.forest, []
        weigher = Weigher(forest.grammar, forest.lattice)
        numbers = {edge: number for number, edge in enumerate(forest.edges, 1)}
        for edge, number in numbers.items():
            for derivation in edge.derivations:
                rule, prefix, last = derivation
                found = weigher.features(edge, derivation)
                is_phrase = rule and type(edge.label) is Category
                span = self.starts[edge], edge.end
                step = Step(
                    number,
                    numbers.get(prefix, 0),
                    numbers[last] if type(last) is Edge else 0,
                    own_cost(edge, derivation),
                    self.faults(edge, derivation),
                    not is_phrase or (rule, edge.label.graph, *span) in right,
                    [(site, each) for site, conditions in found for each in conditions],
                )
                steps.append(step)
        roots = [numbers[root] for root in forest.roots]
        # What all trees share says nothing about their order.
        for step, share in zip(steps, shares(steps, roots, [1.0] * len(steps)), strict=True):
            if math.isclose(share, 1.0):
                step.features.clear()
        return steps, roots


def phrases(tree):
    spans = ((node, node.words()) for node in tree.nodes())
    return {(node.rule, node.category, words[0].start, words[-1].end) for node, words in spans}


def shares(steps, roots, odds):
    """The probability of each step, by the inside-outside algorithm."""
    inside, outside = [1.0] + [0.0] * steps[-1].edge, [0.0] * (steps[-1].edge + 1)
    for step, own in zip(steps, odds, strict=True):
        inside[step.edge] += own * inside[step.prefix] * inside[step.last]
    total = sum(inside[root] for root in roots)
    for root in roots:
        outside[root] = 1 / total
    found = []
    for step, own in zip(reversed(steps), reversed(odds), strict=True):
        above = outside[step.edge] * own
        outside[step.prefix] += above * inside[step.last]
        outside[step.last] += above * inside[step.prefix]
        found.append(above * inside[step.prefix] * inside[step.last])
    return found[::-1]


def useful_features(sentences):
    """Those that are seen often enough, and that do not simply hold wherever their site does."""
    seen, total = Counter(), Counter()
    for sentence in sentences:
        features = [feature for step in sentence.steps for feature in step.features]
        seen.update(set(features))
        total.update(features)
    return sorted(
        (site, condition)
        for (site, condition), count in seen.items()
        if count >= MIN_SENTENCES
        and (condition == ALWAYS or total[site, condition] < total[site, ALWAYS])
    )


def gradient(sentence, features, weights):
    """How the loss grows with each weight. `features` has their numbers for each step."""
    steps, roots = sentence.steps, sentence.roots
    right, rivals = [], []
    for step, numbers in zip(steps, features, strict=True):
        cost = step.cost + sum(map(weights.__getitem__, numbers))
        right.append(math.exp(-cost) * step.is_right)
        rivals.append(math.exp(MARGIN * step.faults - cost))
    slopes = defaultdict(float)
    both = shares(steps, roots, right), shares(steps, roots, rivals)
    for wanted, expected, numbers in zip(*both, features, strict=True):
        if abs(wanted - expected) > NEGLIGIBLE:
            for number in numbers:
                slopes[number] += wanted - expected
    return slopes


def estimate(sentences):
    """The weights, by site and condition."""
    numbers = {feature: number for number, feature in enumerate(useful_features(sentences))}
    examples = [
        (each, [[numbers[f] for f in step.features if f in numbers] for step in each.steps])
        for each in sentences
    ]
    priors = [PRIORS.get(feature, 0.0) for feature in numbers]
    weights, squares = list(priors), [DAMPING] * len(numbers)
    shuffler = random.Random(0)
    for _ in range(EPOCHS):
        shuffler.shuffle(examples)
        for sentence, features in examples:
            for number, slope in gradient(sentence, features, weights).items():
                squares[number] += slope**2
                weights[number] -= RATE * slope / math.sqrt(squares[number])
        for number, prior in enumerate(priors):
            rate, learnt = RATE / math.sqrt(squares[number]), weights[number] - prior
            shrunk = math.copysign(max(0, abs(learnt) - rate * L1), learnt) / (1 + rate * L2)
            weights[number] = prior + shrunk
    table = {}
    for (site, condition), weight in zip(numbers, weights, strict=True):
        if abs(weight) >= MIN_WEIGHT:
            table.setdefault(site, {})[condition] = round(weight, 2)
    return table


def scores(sentences, table):
    return [sentence.score(sentence.best_tree(table)) for sentence in sentences]


def cross_validate(sentences):
    found = {}
    for fold in range(FOLDS):
        table = estimate([each for n, each in enumerate(sentences) if n % FOLDS != fold])
        held_out = sentences[fold::FOLDS]
        found.update(zip(held_out, scores(held_out, table), strict=True))
    return found


def report(name, counts):
    total = sum(counts, Counter())
    figures = (total[each] / total["nouns" if each == "cases" else "words"] for each in WORTH)
    print(f"  {name:<24}", *(f"{100 * figure:6.1f}" for figure in figures))


def read_treebank(parser, path):
    """The sentences that have a tree, not yet prepared."""
    analyses = map(read_conllu, path.read_text("utf-8").strip().split("\n\n"))
    forests = ((parser.parse(tokens), gold) for tokens, gold in analyses)
    return [Sentence(forest, gold) for forest, gold in forests if forest]


def write_table(table, path):
    rows = (f"{site}\t{c}\t{w}\n" for site, weights in table.items() for c, w in weights.items())
    Path(path).write_text(HEADER + "".join(rows), "utf-8")


def main(folder, table_file=None):
    parser = unigram.Parser(unigram.load("german"))
    banks = {p.stem: read_treebank(parser, p) for p in sorted(Path(folder).glob("*.conllu"))}
    everything = [sentence.prepare() for bank in banks.values() for sentence in bank]
    if not everything:
        sys.exit(f"{folder} has no .conllu file with a sentence that parses")
    table, held_out = estimate(everything), cross_validate(everything)
    if table_file:
        write_table(table, table_file)
    for name, bank in banks.items():
        print(f"{f'{name}, {len(bank)} parsed':<26}", *(f"{each:>6}" for each in WORTH))
        report("written costs", scores(bank, {}))
        if others := [each for other in banks if other != name for each in banks[other]]:
            report("from other treebanks", scores(bank, estimate(others)))
        report(f"{FOLDS}-fold cross-validation", (held_out[each] for each in bank))
        report("seen", scores(bank, table))
        report("closest tree", (each.ceiling for each in bank))


if __name__ == "__main__":
    if len(sys.argv) not in (2, 3):
        sys.exit(__doc__)
    main(*sys.argv[1:])
