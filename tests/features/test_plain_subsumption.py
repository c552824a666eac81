"""The fast test that packing uses, against the general one."""

import random

from unigram import avm
from unigram.features.subsumption import subsumes, subsumes_plainly


def test_it_agrees_with_subsumes():
    pick = random.Random(0).choice

    def text(depth):
        if not depth or not pick(range(3)):
            return pick(["a", "b", "?x", "?y", "[]"])
        return "[" + ", ".join(f"{name}={text(depth - 1)}" for name in pick(["F", "G", "FG"])) + "]"

    structures = [avm(f"[F={text(2)}, G={text(1)}]") for _ in range(60)]
    structures += filter(None, (pick(structures).unify(pick(structures)) for _ in range(200)))
    pairs = [(a.graph, b.graph) for a in structures for b in structures]
    plainly = {pair for pair in pairs if subsumes_plainly(*pair)}
    in_truth = {pair for pair in pairs if subsumes(*pair)}
    assert plainly <= in_truth
    assert len(plainly) > 0.9 * len(in_truth) > 200
