"""From phrases to dependencies between words, by the heads and functions that the rules mark.

The conventions are those of Universal Dependencies (de Marneffe et al. 2021): a conjunction
belongs to the next conjunct, and of conjuncts or the parts of a name the first is the head.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from unigram.grammar import Grammar
from unigram.parsing import Lattice, Tree, Word
from unigram.ud.narrowing import shown_values

_HEAD_FIRST = ("conj", "flat")
_LEAN_FORWARD = ("cc", "punct")
_FUNCTION_WORDS = ("case", "det", "mark", "cc", "amod", "nummod")
_VERBS = ("VERB", "AUX")


@dataclass(eq=False, slots=True)
class Dependent:
    """A word in a dependency tree. The root has no head."""

    token: int
    form: str
    lemma: str
    pos: str
    features: dict[str, str]
    bound: Callable[[], list[str]] = list
    """Works out the values that the whole tree gives to the word's category."""
    head: "Dependent | None" = None
    function: str = "root"

    def attach(self, head: "Dependent | None", function: str) -> None:
        self.head, self.function = head, function


def dependencies(grammar: Grammar, lattice: Lattice, trees: Sequence[Tree]) -> list[Dependent]:
    """One tree over all tokens, from a sentence's tree or from its fragments."""
    nodes: list[Dependent] = []
    tops = [(tree, _convert(tree, nodes)) for tree in trees if tree.words()]
    covered = {node.token for node in nodes}
    skipped = [_skipped(lattice, n) for n in range(len(lattice.tokens)) if n not in covered]
    root = _join(grammar, tops) if tops else next(iter(skipped), None)
    for node in skipped:
        if node is not root:
            node.attach(root, "punct" if node.pos == "PUNCT" else "dep")
    nodes = sorted(nodes + skipped, key=lambda node: node.token)
    for node in nodes:
        if node.pos == "PUNCT" and node.head:
            node.function = "punct"
    return nodes


def _convert(tree: Tree, nodes: list[Dependent]) -> Dependent:
    """Add the tree's words to `nodes`, each attached but for the head, which is returned."""
    phrases = tree.nodes()
    mothers = {each: phrase for phrase in phrases for each in phrase.daughters}
    heads: dict[Tree | Word, Dependent] = {word: _node(word, mothers) for word in tree.words()}
    nodes += heads.values()
    for phrase in reversed(phrases):
        daughters = phrase.daughters
        if len(daughters) == 1 and daughters[0] in heads:
            heads[phrase] = heads[daughters[0]]
        elif words := {n: heads[each] for n, each in enumerate(daughters) if each in heads}:
            heads[phrase] = _attach(phrase, words)
    return heads[tree]


def _attach(phrase: Tree, words: dict[int, Dependent]) -> Dependent:
    """Attach the heads of a phrase's daughters, which are numbered, to the one that is returned."""
    first, own = next(iter(words)), _head_number(phrase)
    chief = own if own in words else first
    functions = {number: _function(phrase, number) for number in words if number != chief}
    if first < chief and functions[first] in _HEAD_FIRST:
        functions[chief], chief = functions[first], first
    for number, word in words.items():
        if number != chief:
            target = chief
            if functions[number] in _LEAN_FORWARD:
                later = (n for n in words if n > number and _leans_back(phrase, n, functions))
                target = next(later, chief)
            word.attach(words[target], functions[number])
    return words[chief]


def _leans_back(phrase: Tree, number: int, functions: dict[int, str]) -> bool:
    return (functions.get(number) or _function(phrase, number)) not in _LEAN_FORWARD


def _head_number(phrase: Tree) -> int:
    return (phrase.rule.notes.head or 1) - 1


def _function(phrase: Tree, number: int) -> str:
    """The function of a daughter: its rule's, its category's, or that of its own head daughter."""
    while number < len(phrase.daughters):
        daughter, named = phrase.daughters[number], phrase.rule.notes.function
        if named:
            last = len(phrase.daughters) - 1
            if number == last - (last == _head_number(phrase)):
                return named
        if isinstance(daughter, Word):
            break
        if len(daughter.daughters) == 1 and daughter.rule.notes.function:
            return daughter.rule.notes.function
        listed, label = phrase.grammar.functions, daughter.label
        if found := listed.get(f"{phrase.label}/{label}") or listed.get(label):
            return found
        phrase, number = daughter, _head_number(daughter)
    return "dep"


def _join(grammar: Grammar, tops: list[tuple[Tree, Dependent]]) -> Dependent:
    """Attach each fragment to the nearest verb's, and that to the likeliest clause's."""

    def rank(top: tuple[Tree, Dependent]) -> tuple[bool, bool, float]:
        cost = grammar.fragment_costs.get(top[0].label, 0.0) if top[1].pos in _VERBS else 0.0
        return top[1].pos not in _VERBS, top[1].pos not in ("NOUN", "PROPN"), cost

    root = min(tops, key=rank)[1]
    clauses = _clauses([node for _, node in tops])
    for position, (tree, node) in enumerate(tops):
        function = grammar.functions.get(tree.label, "dep")
        if node is root:
            continue
        following = [n for _, n in tops[position + 1 :] if n.pos != "PUNCT"]
        verbs = [each for each in clauses[node] if each.pos in _VERBS]
        verb = root if root in verbs else min(verbs, key=lambda v: v.pos == "AUX", default=root)
        if function in _FUNCTION_WORDS and following and (function != "mark" or not verbs):
            node.attach(following[0], function)
        else:
            node.attach(root if verb is node else verb, function)
    return root


def _clauses(nodes: list[Dependent]) -> dict[Dependent, list[Dependent]]:
    """For each fragment's head, those of the fragments between the same punctuation marks."""
    clauses: dict[Dependent, list[Dependent]] = {}
    clause: list[Dependent] = []
    for node in nodes:
        clause = [] if node.pos == "PUNCT" else clause
        clause.append(node)
        clauses[node] = clause
    return clauses


def _node(word: Word, mothers: dict[Tree | Word, Tree]) -> Dependent:
    if word.analysis is None:
        return Dependent(word.token, word.text, "_", _pos_by_shape(word.text), {})
    reading, features = word.analysis, dict(word.analysis.features)
    bound = partial(shown_values, mothers[word], mothers)
    if undecided := [tag for tag, value in features.items() if "," in value]:
        names = bound()
        for tag in undecided:
            choices = {each.lower(): each for each in features[tag].split(",")}
            features[tag] = next((choices[n] for n in names if n in choices), features[tag])
    return Dependent(word.token, word.text, reading.lemma, reading.pos, features, bound)


def _skipped(lattice: Lattice, token: int) -> Dependent:
    text = lattice.tokens[token].text
    return Dependent(token, text, text, _pos_by_shape(text), {})


def _pos_by_shape(text: str) -> str:
    return "X" if any(map(str.isalnum, text)) else "PUNCT"
