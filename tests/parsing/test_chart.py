"""The chart on random grammars, against a naive enumerator and against NLTK's parsers."""

import random
from collections import Counter
from functools import cache
from itertools import islice, pairwise, product

import nltk
import pytest

from unigram import Parser, from_nltk, loads

SEEDS = 30
NAMES = "SABC"
SENTENCES = [list(words) for n in range(5) for words in product("ab", repeat=n)]


def random_rules(rng):
    """Rules with empty and mixed right sides, in which no category can derive itself alone."""
    while True:
        rules = [
            (rng.choice(NAMES), tuple(rng.choices(NAMES + "ab", k=rng.choice([0, 1, 1, 2, 2, 3]))))
            for _ in range(rng.randint(4, 9))
        ]
        rules += [(rng.choice(NAMES), ("a",)), (rng.choice(NAMES), ("b",))]
        rules.insert(0, ("S", tuple(rng.choices(NAMES, k=2))))
        if not has_cycle(rules):
            return rules


def nullable_names(rules):
    nullable = set()
    for _ in NAMES:
        nullable |= {left for left, right in rules if nullable.issuperset(right)}
    return nullable


def has_cycle(rules):
    nullable = nullable_names(rules)
    reaches = {
        (left, right[n])
        for left, right in rules
        for n in range(len(right))
        if nullable.issuperset(right[:n] + right[n + 1 :])
    }
    for _ in NAMES:
        reaches |= {(a, d) for a, b in reaches for c, d in reaches if b == c}
    return any(a == b for a, b in reaches)


def enumerate_trees(costs, words):
    """Every (brackets, cost), by trying each rule on each way to cut the words."""
    nullable = nullable_names(costs)

    @cache
    def trees(symbol, span):
        if symbol.islower():
            return [(symbol, 0)] if span == (symbol,) else []
        return [
            (f"({left}{inside})", cost + below)
            for (left, right), cost in costs.items()
            if left == symbol
            for inside, below in sequences(right, span)
        ]

    def sequences(symbols, span):
        if not symbols:
            return [] if span else [("", 0)]
        return [
            (f" {tree}{others}", cost + more)
            for cut in range(len(span) + 1)
            if (cut or symbols[0] in nullable)
            and (cut < len(span) or nullable.issuperset(symbols[1:]))
            for tree, cost in trees(symbols[0], span[:cut])
            for others, more in sequences(symbols[1:], span[cut:])
        ]

    return trees("S", tuple(words))


def write(left, right, category=str):
    return " ".join(
        [category(left), "->", *(repr(s) if s.islower() else category(s) for s in right)]
    )


@pytest.mark.parametrize("notation", ["cfg", "fcfg"])
def test_counts_trees_and_costs_agree_with_a_naive_enumerator(notation):
    ambiguous = 0
    for seed in range(80):
        rng = random.Random(seed)
        written = [(rule, rng.randint(0, 3)) for rule in random_rules(rng)]
        costs = dict(sorted(written, key=lambda pair: -pair[1]))
        text = "\n".join(f"{write(*rule)} {{cost={cost}}}" for rule, cost in written)
        parser = Parser(loads(text, notation))
        for words in SENTENCES:
            forest = parser.parse(words)
            if forest.count() < 300:
                found = [(tree.brackets(), tree.cost) for tree in forest]
                assert sorted(found) == sorted(enumerate_trees(costs, words)), (text, words)
                assert forest.count() == len(found)
                assert all(a[1] <= b[1] for a, b in pairwise(found))
                ambiguous += len(found) > 1
    assert ambiguous > 50


def test_context_free_trees_are_those_of_nltk():
    for seed in range(40):
        text = "\n".join(write(*rule) for rule in random_rules(random.Random(seed)))
        ours, theirs = Parser(loads(text, "cfg")), nltk.ChartParser(nltk.CFG.fromstring(text))
        for words in SENTENCES[:15]:
            if (forest := ours.parse(words)).count() < 100:
                found = Counter(str(tree.to_nltk()) for tree in forest)
                assert found == Counter(map(str, theirs.parse(words))), (text, words)


def random_feature_grammar(rng, values, slashes):
    def category(name):
        features = [f"{f}={rng.choice(values)}" for f in "FG" if rng.random() < 0.5]
        slash = rng.choice(["/A", "/?s"]) if rng.random() < slashes else ""
        return f"{name}[{', '.join(features)}]{slash}"

    rules = random_rules(rng)
    rules += rng.sample(rules, 3)  # With other features, these become twins.
    return "\n".join(["%start S", *(write(*rule, category) for rule in rules)])


def outline(tree):
    if isinstance(tree, str):
        return tree
    return f"({tree.label()[nltk.featstruct.TYPE]} {' '.join(map(outline, tree))})"


def nltk_derivations(text, words):
    """The outlines of all of NLTK's trees, and of those that differ in more than variables."""
    trees = list(nltk.FeatureChartParser(nltk.grammar.FeatureGrammar.fromstring(text)).parse(words))
    distinct = {
        (outline(tree), *(from_nltk(node.label()) for node in tree.subtrees())) for tree in trees
    }
    return Counter(map(outline, trees)), Counter(key[0] for key in distinct)


@pytest.mark.parametrize(
    ("values", "slashes"),
    [
        (["1", "2", "?x", "?x", "?y"], 0),
        (["1", "2", "?x"], 0.25),
        (["[H=1]", "[H=2]", "[H=?x]", "[K=?x]", "?y"], 0),
    ],
)
def test_feature_grammars_give_the_trees_of_nltk(values, slashes):
    parsed = 0
    for seed in range(SEEDS):
        text = random_feature_grammar(random.Random(seed), values, slashes)
        parser = Parser(loads(text))
        for words in SENTENCES[1:11]:
            if (forest := parser.parse(words)).count() < 40:
                found = Counter(outline(tree.to_nltk()) for tree in forest)
                most, least = nltk_derivations(text, words)
                assert least <= found <= most, (text, words)
                assert found.total() == forest.count()
                parsed += bool(found)
    assert parsed > 15


def test_meanings_are_those_of_nltk():
    for seed in range(30):
        lines = []
        for number, (left, right) in enumerate(dict.fromkeys(random_rules(random.Random(seed)))):
            holes = [f"?v{n}" for n, symbol in enumerate(right) if symbol.isupper()]
            meaning = f"rule{number}({','.join(holes)})" if holes else f"word{number}"
            daughters = (repr(s) if s.islower() else f"{s}[SEM=?v{n}]" for n, s in enumerate(right))
            lines.append(f"{left}[SEM=<{meaning}>] -> {' '.join(daughters)}")
        text = "\n".join(["%start S", *lines])
        ours = Parser(loads(text))
        theirs = nltk.FeatureChartParser(nltk.grammar.FeatureGrammar.fromstring(text))
        for words in SENTENCES[1:11]:
            if (forest := ours.parse(words)).count() < 12:
                expected = sorted(str(tree.label()["SEM"]) for tree in theirs.parse(words))
                assert sorted(str(tree.semantics) for tree in forest) == expected, (text, words)


def test_types_parse_like_the_disjunctions_of_their_leaves():
    types = "%type any = low | high\n%type low = 1 | 2\n%type high = 2 | 3\n%feature F : any\n"
    for seed in range(60):
        rng = random.Random(seed)
        values = ["1", "2", "3", "low", "high", "?x", "?x"]
        rules = dict.fromkeys(random_rules(rng))
        lines = [write(*rule, lambda name: f"{name}[F={rng.choice(values)}]") for rule in rules]  # noqa: B023
        text = "\n".join(["%start S", *lines])
        typed = Parser(loads(types + text))
        plain = Parser(loads(text.replace("low", "1|2").replace("high", "2|3")))
        for words in SENTENCES[:15]:
            assert typed.parse(words).count() == plain.parse(words).count(), (text, words)


def test_random_cyclic_grammars_recognise_what_nltk_does():
    for seed in range(60):
        rng = random.Random(seed)
        rules = random_rules(rng) + [(a, (b,)) for a, b in ("AB", "BA", rng.choices(NAMES, k=2))]
        text = "\n".join(write(*rule) for rule in rules)
        ours, theirs = Parser(loads(text, "cfg")), nltk.ChartParser(nltk.CFG.fromstring(text))
        for words in SENTENCES[:15]:
            whole = theirs.chart_parse(words).select(start=0, end=len(words), is_complete=True)
            forest = ours.parse(words)
            assert bool(forest) == any(str(edge.lhs()) == "S" for edge in whole), (text, words)
            trees = [tree.brackets() for tree in islice(forest, 20)]
            assert len(set(trees)) == min(forest.count(), 20), (text, words)


def test_leaving_a_feature_out_of_the_chart_changes_no_result(monkeypatch):
    mothers = ["[P=?x]", "[P=?x, Q=?y]", "(?x + ?y)", "(?x, 1)", "?x", "[P=1]", "[P=?y, Q=2]", "1"]
    daughters = ["?x", "?y", "?z", "?z", "[P=?x]", "[P=?y, Q=?z]"]
    deferred = 0
    for seed in range(200):
        rng, lines = random.Random(seed), ["%start S"]
        values = rng.sample(mothers, 2), rng.sample(daughters, 2) + ["?u", "?v", "?w"] * 2
        for left, right in dict.fromkeys(random_rules(rng)):
            pool = rng.sample(values[1], len(right))
            written = (
                repr(s)
                if s.islower()
                else f"{s}[SEM={value}, F={rng.choice(['?f'] * 20 + ['?x'])}]"
                for s, value in zip(right, pool, strict=True)
            )
            lines.append(f"{left}[SEM={rng.choice(values[0])}] -> {' '.join(written)}")
        grammar = loads("\n".join(lines))
        lazy = Parser(grammar)
        if lazy.tables.index.deferred:
            deferred += 1
            with monkeypatch.context() as patch:
                patch.setattr("unigram.parsing.tables.deferrable_features", lambda *_: frozenset())
                eager = Parser(grammar)
            for words in SENTENCES[1:11]:
                if (forest := lazy.parse(words)).count() < 20:
                    found, expected = (
                        Counter((tree.brackets(), tree.features) for tree in each)
                        for each in (forest, eager.parse(words))
                    )
                    assert found == expected, (lines, words)
    assert deferred > 10
