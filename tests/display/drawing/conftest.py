"""A gallery with every kind of picture, small and large."""

import random

import pytest

import unigram
from unigram import avm, explore, fst, textbook

LONG = "Donaudampfschifffahrtsgesellschaftskapitänsmützenübergröße"
AWKWARD = '<b>&"\\$%#_{}[]~^'


def random_hierarchy(size, seed):
    chance = random.Random(seed)
    subtypes = {f"typ-{n}-größe": [] for n in range(size)}
    names = list(subtypes)
    for n in range(1, size):
        for parent in {chance.randrange(n) for _ in range(chance.choice([1, 1, 2, 3]))}:
            subtypes[names[parent]].append(names[n])
    return unigram.TypeHierarchy(subtypes)


def nested(depth):
    if not depth:
        return "[WERT=süß, GLEICH=?x]"
    return "[" + ", ".join(f"{name}={nested(depth - 1)}" for name in ["Ä", "Ö", "Ü", "ß"]) + "]"


def structures():
    small = avm(f"S[AGR=(1)[NUM=sg], {LONG}=[AGR->(1), +WH], L=[NP[CASE=acc], ?x | ?r], X=?x]")
    awkward = avm(f"[A={AWKWARD!r}, B=<\\x.bellt(x)>, C=(1)[D->(1)], E=[]]")
    large, other = avm(nested(5)), avm("[Ü=[Ü=[Ü=[Ü=[Ü=[WERT=sauer]]]]]]")
    return {
        "matrix": small,
        "awkward matrix": awkward,
        "large matrix": large,
        "long list": avm(f"[L=[{', '.join(f'glied{n}' for n in range(180))}]]"),
        "graph": explore.graph(small),
        "awkward graph": explore.graph(awkward),
        "large graph": explore.graph(large),
        "clash": large.clash(other),
        "failure": explore.unification(large, other),
        "unification": explore.unification(small, awkward.generalize(avm("[E=[]]"))),
        "steps": explore.steps(avm("[AGR=[PER=3]]"), small),
    }


def hierarchies():
    subtypes = {"top": ["a", LONG], "a": ["ö", "ü", AWKWARD], LONG: ["ö", "ü"]}
    small = unigram.TypeHierarchy(subtypes, features={"a": {"GRÖSSE": None}})
    large = random_hierarchy(1100, 1)
    return {
        "hierarchy": small,
        "upside down": explore.hierarchy(small, direction="up"),
        "unifier": explore.unification(small["a"], small[LONG]),
        "table": explore.unification_table(small),
        "features": explore.features(small["ö"]),
        "search": explore.search(small, "ö"),
        "constraint": explore.constraint(small["ö"]),
        "medium hierarchy": random_hierarchy(30, 2),
        "large hierarchy": large,
        "type": large["typ-200-größe"],
        "large unifier": explore.unification(large["typ-20-größe"], large["typ-31-größe"]),
        "large table": explore.unification_table(large),
    }


def parses():
    grammar = unigram.loads(
        f"S -> N[NUM=?n] V[NUM=?n] E\nN[NUM=sg] -> '{LONG}' | 'Bär'\nV[NUM=sg] -> 'fällt'\nE ->"
    )
    catalan = unigram.loads("S -> S S | 'ä'", "cfg")
    ccg = unigram.loads(
        ":- S, NP\nJörg => NP {j}\nmag => (S\\NP)/NP {\\x y.mag(y,x)}\nÄpfel => NP {a}", "ccg"
    )
    chain = unigram.Parser(unigram.loads("S -> 'ä' S | 'ä'", "cfg"))
    return {
        "tree": unigram.Parser(grammar).parse(f"{LONG} fällt")[0],
        "deep tree": chain.parse(["ä"] * 300)[0],
        "forest": unigram.Parser(catalan).parse("ä ä ä"),
        "large forest": unigram.Parser(catalan).parse(["ä"] * 31),
        "no parse": unigram.Parser(grammar).parse(["Bär", AWKWARD]),
        "derivation": unigram.Parser(ccg).parse("Jörg mag Äpfel")[0],
        "chart": explore.chart(grammar, ["Bär", "fällt", AWKWARD], features=True),
        "large chart": explore.chart(catalan, ["ä"] * 50),
        "cky": textbook.CKY(catalan, "ä ä ä"),
        "large cky": textbook.CKY(catalan, ["ä"] * 30),
        "earley": textbook.Earley(catalan, "ä ä"),
        "shift-reduce": textbook.ShiftReduce(catalan, ["ä"] * 12),
        "descent": textbook.RecursiveDescent(chain.grammar, "ä ä"),
        "grammar": grammar,
        "categorial grammar": ccg,
        "model": unigram.Model({"jörg": "j", LONG: {"j", AWKWARD}, "mag": {("j", "j")}}),
    }


def words():
    chance = random.Random(0)
    lexicon = ["".join(chance.choices("aäbcdeoößu", k=9)) for _ in range(2000)]
    finding = unigram.Finding(0, 3, "agreement", AWKWARD, ["Der"], "NP -> Det N", (4, 62))
    return {
        "transducer": fst.regex(f'[{{bär}} | "{LONG}"] ["+Sg":0 | "+Pl":e]'),
        "rule": fst.regex("a -> ä || c _ d"),
        "large rule": fst.regex("[a|b|c|d|e|f|g|h|i]* & ~$[a a|b b|c c|d d|e e|f f|g g|h h|i i]"),
        "large automaton": fst.words(lexicon),
        "fields": unigram.parse("Wenn es regnet, ruft der Mann, der dort steht, sie an."),
        "compound": unigram.analyze("Arbeitszimmertürschlössern")[0],
        "word": unigram.analyze("Bären")[0],
        "check": unigram.check("Die Hund bellt. Ich sehe die Bären mit die Brille."),
        "long check": unigram.Check(
            f"Die {LONG} {AWKWARD} " + "läuft weit " * 400, "error", [finding]
        ),
    }


@pytest.fixture(scope="session")
def gallery():
    return structures() | hierarchies() | parses() | words()


@pytest.fixture(scope="session")
def svgs(gallery):
    return {name: thing._repr_svg_() for name, thing in gallery.items()}
