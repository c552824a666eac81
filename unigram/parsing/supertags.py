"""A supertagger: from the words around a place, which readings and rules are of any use there.

It is for work that wants only the cheapest tree. As in Clark and Curran (2004), it prunes each
word's categories, and the pruning is given up if no tree is left. As in Roark and Hollingshead
(2008), it also tells where phrases begin and end, here for each rule.

A supertag says that the best tree has a certain reading after a position, or that a certain rule
begins or ends there. Each has its own logistic model. A feature's weights for all supertags lie
side by side in one long integer, so that one addition serves them all.
"""

import math
from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path
from typing import Final

from unigram.base.errors import NotationError, Place
from unigram.grammar import Rule, SupertagTable, WordClasses
from unigram.parsing.edges import Word
from unigram.parsing.lattice import Arc, Lattice, likeliest_word
from unigram.parsing.tree import Tree
from unigram.parsing.weights import named_values, table_text

FORMAT_VERSION: Final = 1
WEIGHT_UNIT: Final = 1 / 6
"""The table's weights are whole multiples of this, in natural logarithms of the odds."""
PENALTY_UNIT: Final = 1 / 4
"""A penalty is the negative logarithm of a probability, as a whole multiple of this."""
_EVEN_ODDS, _WRAPPED = 156, 24
"""Each supertag has one byte for log odds from -22 to 16. A sum just beyond them prunes nothing."""
_PENALTY_OF_ODDS: Final = bytes(_WRAPPED) + bytes(
    round(math.log1p(math.exp((_EVEN_ODDS - byte) * WEIGHT_UNIT)) / PENALTY_UNIT)
    for byte in range(_WRAPPED, 256)
)
_KEPT_PLACES: Final = 256
_USUAL_READING: Final = 2.0
_BOTH_ENDS: Final = 1.5
"""So many widths of a beam are for a rule's two ends together. Both count how rare the rule is."""
_LONG_SENTENCE: Final = 14
_EDGE: Final = "#"


def rule_supertags(rule: Rule) -> tuple[str, str]:
    """That the rule begins at a position, and that it ends there."""
    return f"[{rule.outline()}", f"{rule.outline()}]"


def arc_supertags(word: Word, rule: Rule) -> list[str]:
    """A reading's category, and each value in it. Readings are many, but they share these."""
    return _reading_supertags(*_reading(word, rule))


def _reading(word: Word, rule: Rule) -> tuple[Rule, str, int]:
    """The cost of a repair is the checker's affair, so it does not make the reading rare."""
    rarity = 0 if word.repair_cost is not None or not word.cost else min(round(word.cost), 6)
    return rule, word.analysis.pos if word.analysis else "", rarity


def _reading_supertags(rule: Rule, pos: str, rarity: int) -> list[str]:
    site, values = _site_and_values(rule, pos)
    return [site, f"{site} rarity={rarity}", *values]


@lru_cache(1 << 14)
def _site_and_values(rule: Rule, pos: str) -> tuple[str, list[str]]:
    site = f"{rule.outline()} <{pos}>"
    return site, [f"{site} {value}" for value in named_values(rule.graph, rule.parts[0])]


def contexts(arcs: Sequence[Sequence[Arc]], classes: WordClasses) -> list[str]:
    """The features of each position, from before the first word to after the last, with tabs.

    They leave out agreement, so that a wrong ending does not mislead the search for its repair.
    Beside the neighbours, they have the nearest landmarks, and the word after the next punctuation.
    """
    best, kinds, lemmas = [_EDGE] * 3, [_EDGE] * 3, [_EDGE] * 3
    marks: list[str] = []
    heads: list[str] = []
    openers = [""]
    for here in arcs:
        likeliest = likeliest_word(here)
        analysis = likeliest.analysis if likeliest else None
        usual: list[str] = []
        for arc in here:
            if arc.word.cost < _USUAL_READING and (kind := _kind(arc.word, classes)) not in usual:
                usual.append(kind)
        best.append(_kind(likeliest, classes) if likeliest and usual else "?")
        kinds.append(usual[0] if len(usual) == 1 else "/".join(sorted(usual)))
        pos = analysis.pos if analysis else ""
        lemmas.append(analysis.lemma if analysis else "?")
        marks.append(best[-1] if pos in classes.landmarks else "")
        heads.append(lemmas[-1] if marks[-1] else "")
        openers[-1] = openers[-1] and lemmas[-1]
        openers.append(lemmas[-1] if pos in classes.punctuation else "")
    for each in (best, kinds, lemmas):
        each += [_EDGE] * 3
    behind, ahead = _landmarks(marks), _landmarks(marks[::-1])[::-1]
    heads_behind, heads_ahead = _landmarks(heads), _landmarks(heads[::-1])[::-1]
    openers_ahead = _landmarks(openers[-2::-1])[::-1]
    found = []
    for position in range(len(arcs) + 1):
        n = position + 3
        z, a, b, c, d, e = best[n - 3 : n + 3]
        (l1, l2, l3, back), (r1, r2, r3, forth) = behind[position], ahead[position]
        found.append(
            f"0\t1{kinds[n - 1]}\t2{kinds[n]}\t3{kinds[n - 2]}\t4{kinds[n + 1]}\t5{b} {c}"
            f"\t6{a} {b}\t7{c} {d}\t8{a} {b} {c}\t9{b} {c} {d}\ta{c} {d} {e}\tb{z} {a} {b}"
            f"\tc{lemmas[n - 1]}\td{lemmas[n]}\te{lemmas[n + 1]}\tf{lemmas[n - 2]}"
            f"\tg{l1} {r1}\th{l2} {l1} {r1}\ti{l1} {r1} {r2}\tj{r1} {r2} {r3}\tk{l3} {l2} {l1}"
            f"\tl{l1} {back} {c}\tm{r1} {forth} {b}\tn{r1} {forth} {c}"
            f"\to{heads_behind[position][0]}\tp{heads_ahead[position][0]}"
            f"\tq{0 if position else 1} {openers_ahead[position][0]}"
        )
    return found


def _kind(word: Word, classes: WordClasses) -> str:
    analysis = word.analysis
    if analysis is None:
        return "?"
    kind = analysis.pos
    for tag in classes.telling_tags.get(kind, ()):
        kind += analysis.features.get(tag) or analysis.syntax.get(tag, "")
    return kind


def _landmarks(marks: list[str]) -> list[tuple[str, str, str, int]]:
    """For each position, the last three landmarks before it, and roughly how far the last is."""
    found = [(_EDGE, _EDGE, _EDGE, 0)]
    distance = 0
    for mark in marks:
        first, second, third, _ = found[-1]
        distance = 0 if mark else distance + 1
        rough = min(distance.bit_length(), 4)
        found.append((mark, first, second, 0) if mark else (first, second, third, rough))
    return found


def read_supertags(path: Path, place: Place) -> SupertagTable | None:
    text = table_text(path, place, None, FORMAT_VERSION, "no chart is pruned")
    if text is None:
        return None
    cells = [line.partition("\t") for line in text.splitlines() if not line.startswith("#")]
    rows = {first: rest.strip() for first, _, rest in cells}
    beams = rows.get("beams", "").split()
    if "supertags" not in rows or len(beams) != 2 or not all(each.isdecimal() for each in beams):
        message = 'expected a row "supertags" with their names, and a row "beams" with two numbers'
        raise NotationError(message, Place(str(path)))
    return SupertagTable(str(path), rows)


class Supertagger:
    """A table's model. A rule or a reading that the table does not list is never pruned.

    One row has the supertags, and one the widths of the narrow and the wide beam. Each other row
    has a feature, and pairs of a supertag's number and a weight.
    """

    def __init__(self, table: SupertagTable, classes: WordClasses) -> None:
        self._path, self._classes = table.path, classes
        self._narrow, self._wide = [max(1, int(each)) for each in table.rows["beams"].split()]
        supertags = table.rows["supertags"].split("\t")
        self._numbers = {supertag: number for number, supertag in enumerate(supertags, 1)}
        # The first place is for what is never pruned. The last takes what a faulty sum borrows.
        self._even = b"\xff" + bytes([_EVEN_ODDS]) * (len(supertags) + 1)
        self._zero = int.from_bytes(self._even, "little")
        self._weights: dict[str, object] = dict(table.rows)
        """A row's text gives way to its packed weights when it is first needed."""
        self._of_rule: dict[Rule, tuple[int, int]] = {}
        self._of_reading: dict[tuple[Rule, str, int], list[int]] = {}
        self._of_context: dict[str, bytes] = {}

    def numbers(self, rule: Rule) -> tuple[int, int]:
        """Where the penalties for a rule's beginning and end stand. At 0 there is none."""
        if rule not in self._of_rule:
            opening, closing = ("", "") if rule.notes.error else rule_supertags(rule)
            self._of_rule[rule] = self._numbers.get(opening, 0), self._numbers.get(closing, 0)
        return self._of_rule[rule]

    def beams(self, lattice: Lattice) -> "list[Beam | None]":
        """The first to try, and the second. None stands for the whole chart.

        A short sentence has few edges anyway, so even its rare constructions are kept.
        """
        if lattice.penalties is None:
            lattice.penalties = self.penalties(lattice.arcs)
        wide = Beam(self, lattice.penalties, self._wide)
        if len(lattice.tokens) <= _LONG_SENTENCE:
            return [wide, None]
        return [Beam(self, lattice.penalties, self._narrow), wide]

    def penalties(self, arcs: Sequence[Sequence[Arc]]) -> list[bytes]:
        """For each position, the penalty of each supertag."""
        # The checker parses a sentence again with one word changed, and most places stay alike.
        known = self._of_context
        if len(known) > _KEPT_PLACES:
            known.clear()
        return [known.get(each) or self._penalties(each) for each in contexts(arcs, self._classes)]

    def _penalties(self, context: str) -> bytes:
        rows = [self._zero]
        for feature in context.split("\t"):
            weights = self._weights.get(feature)
            if isinstance(weights, int):
                rows.append(weights)
            elif isinstance(weights, str):
                rows.append(self._read(feature, weights))
        odds = sum(rows).to_bytes(len(self._even), "little")
        found = self._of_context[context] = odds.translate(_PENALTY_OF_ODDS)
        return found

    def penalty(self, word: Word, rule: Rule, penalties: bytes) -> int:
        """A reading is as unlikely as the least likely of its supertags."""
        key, worst = _reading(word, rule), 0
        numbers = self._of_reading.get(key)
        if numbers is None:
            known = [self._numbers.get(each, 0) for each in _reading_supertags(*key)]
            numbers = self._of_reading[key] = [number for number in known if number]
        for number in numbers:
            worst = max(worst, penalties[number])
        return worst

    def _read(self, feature: str, row: str) -> int:
        sums, cells = bytearray(self._even), row.split()
        try:
            for n in range(0, len(cells), 2):
                sums[int(cells[n])] += int(cells[n + 1])
        except (ValueError, IndexError):
            message = f'the row "{feature}" is not made of supertags\' numbers and their weights'
            raise NotationError(message, Place(self._path)) from None
        packed = self._weights[feature] = int.from_bytes(sums, "little") - self._zero
        return packed


class Beam:
    """What a chart over one lattice may keep: what has a penalty of at most `width`."""

    def __init__(self, supertagger: Supertagger, penalties: list[bytes], width: int) -> None:
        self._supertagger, self.penalties, self.width = supertagger, penalties, width
        self.for_both_ends = round(width * _BOTH_ENDS)

    def likely(self, arcs: Sequence[Sequence[Arc]]) -> list[list[Arc]]:
        """The arcs that are not much less likely than the best reading of the written word."""
        kept = []
        for rivals, penalties in zip(arcs, self.penalties, strict=False):
            own: list[int] = []
            least = 255
            for word, rule in rivals:
                own.append(self._supertagger.penalty(word, rule, penalties) if rule else 0)
                if rule and word.repair_cost is None:
                    least = min(least, own[-1])
            kept.append([arc for n, arc in enumerate(rivals) if own[n] <= least + self.width])
        return kept

    def needed_for(self, tree: Tree, arcs: Sequence[Sequence[Arc]]) -> int:
        """The width of the narrowest beam that has a tree over the written words in it."""
        tagger, penalties, worst = self._supertagger, self.penalties, 0
        spans: dict[Tree | Word, tuple[int, int]] = {w: (w.start, w.end) for w in tree.words()}
        for node in reversed(tree.nodes()):
            below = [spans[each] for each in node.daughters if each in spans]
            if not below:
                continue
            start, end = spans[node] = below[0][0], below[-1][1]
            first, here = node.daughters[0], penalties[start]
            if len(node.rule.parts) == 1 and isinstance(first, Word):
                rivals = [tagger.penalty(word, rule, here) for word, rule in arcs[start] if rule]
                worst = max(worst, tagger.penalty(first, node.rule, here) - min(rivals))
            else:
                opening, closing = tagger.numbers(node.rule)
                left, right = here[opening], penalties[end][closing]
                worst = max(worst, left, right, math.ceil((left + right) / _BOTH_ENDS))
        return worst
