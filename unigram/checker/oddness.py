"""How odd a tree is: whether it looks like a reading that only happens to excuse a mistake.

A wrong ending often leaves the sentence a tree, in which the subject has become an object, or a
relative clause belongs to a distant noun. So each attachment in a tree gets its odds of being such
an accident, from a logistic model that has seen the trees of correct and of faulty sentences.
"""

from collections.abc import Callable
from functools import lru_cache
from pathlib import Path
from typing import Final, NamedTuple

from unigram.checker.models import SortedTable
from unigram.features.terms import Graph
from unigram.features.types import Type
from unigram.grammar import Rule
from unigram.parsing import Tree, Word

WEIGHT_UNIT: Final = 0.1
"""The table's weights are whole multiples of this."""
BIAS: Final = -4.5
"""The log odds from which the training starts, which are about those of an average attachment."""
_EDGE: Final = "#"
_KEPT: Final = 1 << 13


class Attachment(NamedTuple):
    """A phrase beside its head; or a word, which is its own head. Values are those of `%show`."""

    site: str
    """The rule, the daughter's number, and the categories down to the first that branches."""
    inside: str
    """The rule at which it branches."""
    cost: str
    values: str
    pos: str
    lemma: str
    first: str
    second: str
    head_values: str
    head_pos: str
    head_lemma: str
    head_first: str
    noun_before: str
    """The values of the last noun before the phrase."""
    before: str
    after: str


def features(a: Attachment) -> list[str]:
    """They were chosen one by one, for what they added on sentences that were held out."""
    site, values, first = a.site, a.values, a.first
    return [
        f"{site}|0{a.cost}",
        f"{site}|1{a.cost} {a.pos} {a.head_pos}",
        f"{site}|2{a.inside}",
        f"{site}|3{a.inside} {values}",
        f"{site}|4{values} {a.head_values}",
        f"{site}|5{values} {a.head_values} {a.after}",
        f"{site}|6{values} {a.before}",
        f"{site}|7{values} {a.pos} {a.after}",
        f"{site}|8{values} {a.head_first}",
        f"{site}|9{first} {a.head_values}",
        f"{site}|a{first} {values} {a.head_values}",
        f"{site}|b{first} {a.second} {a.head_values}",
        f"{site}|c{first} {values} {a.head_lemma}",
        f"{site}|d{first} {values} {a.noun_before}",
        f"{site}|e{a.head_lemma}",
        f"{site}|f{a.head_first}",
        f"|g{first} {values}",
        f"|h{a.pos} {a.lemma} {values}",
    ]


class Oddness:
    """The model in one table, whose rows are a feature and its weight."""

    def __init__(self, path: Path) -> None:
        self._weights = SortedTable(path).rows()
        self._log_odds: Callable[[Attachment], float] = lru_cache(_KEPT)(self._sum)

    def of(self, tree: Tree) -> list[tuple[int, float]]:
        """The log odds of each attachment, after the number of its first token."""
        return [(token, self._log_odds(each)) for token, each in attachments(tree)]

    def _sum(self, attachment: Attachment) -> float:
        total = 0
        for feature in features(attachment):
            if (weight := self._weights.get(feature)) is not None:
                total += int(weight)
        return BIAS + WEIGHT_UNIT * total


class _Phrase:
    """`chain` and `cost` are those of the nodes down to the first that branches."""

    def __init__(self, first: Word, end: int, head: Word, inside: str, values: str) -> None:
        self.first, self.end, self.head, self.inside, self.values = first, end, head, inside, values
        self.chain, self.cost = "", 0.0


def attachments(tree: Tree) -> list[tuple[int, Attachment]]:
    """Each after the number of its first token."""
    words, nouns = tree.words(), tree.grammar.word_classes().may_be_names
    size, pairs = words[-1].end if words else 0, _pairs(tree)
    texts, kinds, behind = [_EDGE] * (size + 2), [_EDGE] * (size + 2), [_EDGE] * (size + 1)
    for word in words:
        texts[word.start], kinds[word.start] = word.text.casefold(), _pos(word)
    for site, each, _ in pairs:
        if not site and _pos(each.head) in nouns:
            behind[each.end] = each.values
    for position in range(1, size + 1):
        if behind[position] == _EDGE:
            behind[position] = behind[position - 1]
    found = []
    for site, each, head in pairs:
        start = each.first.start
        attachment = Attachment(
            site + each.chain, each.inside, str(round(each.cost)), each.values, _pos(each.head),
            _lemma(each.head), texts[start], texts[start + 1] if each.end > start + 1 else _EDGE,
            head.values, _pos(head.head), _lemma(head.head), texts[head.first.start],
            behind[start], kinds[start - 1], kinds[each.end],
        )  # fmt: skip
        found.append((each.first.token, attachment))
    return found


def _pairs(tree: Tree) -> list[tuple[str, _Phrase, _Phrase]]:
    """Each site, with its phrase and that phrase's head. A word's site is empty."""
    paths = tuple(tree.grammar.shown_paths)
    phrases: dict[Tree, _Phrase] = {}
    pairs: list[tuple[str, _Phrase, _Phrase]] = []
    for node in reversed(tree.nodes()):
        below: list[_Phrase] = []
        for daughter in node.daughters:
            if isinstance(daughter, Word):
                below.append(_Phrase(daughter, daughter.end, daughter, "", ""))
                below[-1].cost = daughter.cost
            elif daughter in phrases:
                below.append(phrases[daughter])
        if not below:
            continue
        outline, label, number, cost = _about(node.rule)
        head = below[min(number, len(below) - 1)]
        values = _values(node.category, paths) or head.values
        phrase = phrases[node] = _Phrase(below[0].first, below[-1].end, head.head, outline, values)
        phrase.chain, phrase.cost = label, cost
        if len(below) > 1:
            pairs += [(f"{outline} {n}", d, head) for n, d in enumerate(below) if d is not head]
            continue
        phrase.chain, phrase.cost, phrase.inside = label + head.chain, cost + head.cost, head.inside
        if not head.chain:
            pairs.append(("", phrase, phrase))
    return [*pairs, ("top", phrases[tree], phrases[tree])] if tree in phrases else pairs


@lru_cache(_KEPT)
def _about(rule: Rule) -> tuple[str, str, int, float]:
    outline = rule.outline()
    return outline, " " + outline.partition(" ")[0], (rule.notes.head or 1) - 1, rule.notes.cost


@lru_cache(_KEPT)
def _values(category: Graph, paths: tuple[str, ...]) -> str:
    terms = [category.follow(tuple(path.split("."))) for path in paths]
    values = [category.value(term) for term in terms if term is not None]
    return ",".join([value.name for value in values if isinstance(value, Type)])


def _pos(word: Word) -> str:
    return word.analysis.pos if word.analysis else word.text


def _lemma(word: Word) -> str:
    return word.analysis.lemma if word.analysis else word.text
