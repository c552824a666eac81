"""A supertagger: from the words around a place, which readings and rules are of any use there.

It is for work that wants only the cheapest tree. As in Clark and Curran (2004), it prunes each
word's categories, and the pruning is given up if no tree is left. As in Roark and Hollingshead
(2008), it also tells where phrases begin and end, here for each rule.

A supertag says that the best tree has a certain reading after a position, or that a certain rule
begins or ends there. Each has its own logistic model. A feature's weights for all supertags lie
side by side in one long integer, so that one addition serves them all.
"""

import math
import sys
from array import array
from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path
from typing import Final

from unigram.base.errors import NotationError, Place, warn
from unigram.base.files import check_format, read_text
from unigram.grammar import Rule, SupertagTable, WordClasses
from unigram.parsing.edges import Word
from unigram.parsing.lattice import Arc, Lattice
from unigram.parsing.tree import Tree
from unigram.parsing.weights import named_values

FORMAT_VERSION: Final = 1
WEIGHT_UNIT: Final = 1 / 8
"""The table's weights are whole multiples of this, in natural logarithms of the odds."""
PENALTY_UNIT: Final = 1 / 4
"""A penalty is the negative logarithm of a probability, as a whole multiple of this."""
_EVEN_ODDS: Final = 1 << 15
"""Each supertag has 16 bits, of which the upper 8 count in penalty units."""
_SCALE: Final = round(256 * WEIGHT_UNIT / PENALTY_UNIT)
_PENALTY_OF_ODDS: Final = bytes(
    round(math.log1p(math.exp((127.5 - byte) * PENALTY_UNIT)) / PENALTY_UNIT) for byte in range(256)
)
_USUAL_READING: Final = 2.0
_BOTH_ENDS: Final = 1.5
"""So many widths of a beam are for a rule's two ends together. Both count how rare the rule is."""
_LONG_SENTENCE: Final = 14
_EDGE: Final = "#"


def rule_supertags(rule: Rule) -> tuple[str, str]:
    """That the rule begins at a position, and that it ends there."""
    return f"[{rule.outline()}", f"{rule.outline()}]"


@lru_cache(1 << 14)
def reading_supertags(rule: Rule, pos: str, rarity: int) -> tuple[str, ...]:
    """A reading's category, and each value in it. Readings are many, but they share these."""
    site = f"{rule.outline()} <{pos}>"
    values = named_values(rule.graph, rule.parts[0])
    return site, f"{site} rarity={rarity}", *[f"{site} {value}" for value in values]


def arc_supertags(word: Word, rule: Rule) -> tuple[str, ...]:
    """The cost of a repair is the checker's affair, so it does not make the reading rare."""
    rarity = 0 if word.repair_cost is not None else min(round(word.cost), 6)
    return reading_supertags(rule, word.analysis.pos if word.analysis else "", rarity)


def contexts(arcs: Sequence[Sequence[Arc]], classes: WordClasses) -> list[list[str]]:
    """The features of each position, from before the first word to after the last.

    They leave out agreement, so that a wrong ending does not mislead the search for its repair.
    Beside the neighbours, they have the nearest landmarks, and the word after the next punctuation.
    """
    best, kinds, lemmas = [_EDGE] * 3, [_EDGE] * 3, [_EDGE] * 3
    marks: list[str] = []
    heads: list[str] = []
    openers = [""]
    for here in arcs:
        words = sorted([arc.word for arc in here], key=_cost)
        usual = [_kind(word, classes) for word in words if word.cost < _USUAL_READING]
        analysis = words[0].analysis if words else None
        best.append(usual[0] if usual else "?")
        kinds.append("/".join(sorted(set(usual))))
        lemmas.append(analysis.lemma if analysis else "?")
        marks.append(best[-1] if analysis and analysis.pos in classes.landmarks else "")
        heads.append(lemmas[-1] if marks[-1] else "")
        openers[-1] = openers[-1] and lemmas[-1]
        openers.append(lemmas[-1] if analysis and analysis.pos in classes.punctuation else "")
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
        text = (
            f"0\t1{kinds[n - 1]}\t2{kinds[n]}\t3{kinds[n - 2]}\t4{kinds[n + 1]}\t5{b} {c}"
            f"\t6{a} {b}\t7{c} {d}\t8{a} {b} {c}\t9{b} {c} {d}\ta{c} {d} {e}\tb{z} {a} {b}"
            f"\tc{lemmas[n - 1]}\td{lemmas[n]}\te{lemmas[n + 1]}\tf{lemmas[n - 2]}"
            f"\tg{l1} {r1}\th{l2} {l1} {r1}\ti{l1} {r1} {r2}\tj{r1} {r2} {r3}\tk{l3} {l2} {l1}"
            f"\tl{l1} {back} {c}\tm{r1} {forth} {b}\tn{r1} {forth} {c}"
            f"\to{heads_behind[position][0]}\tp{heads_ahead[position][0]}"
            f"\tq{not position:d} {openers_ahead[position][0]}"
        )
        found.append(text.split("\t"))
    return found


def _cost(word: Word) -> float:
    return word.cost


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
    """The table in a file. A grammar that was copied without it still works, but more slowly."""
    if not path.exists():
        hint = "copy it beside the grammar, or remove this line"
        warn(f"there is no {path.name}, so no chart is pruned", place, hint)
        return None
    lines = read_text(path, None).splitlines()
    check_format(lines[0] if lines else "", str(path), FORMAT_VERSION)
    cells = [line.partition("\t") for line in lines if not line.startswith("#")]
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
        self._path, self._rows, self._classes = table.path, table.rows, classes
        self._narrow, self._wide = [max(1, int(each)) for each in table.rows["beams"].split()]
        supertags = table.rows["supertags"].split("\t")
        self._numbers = {supertag: number for number, supertag in enumerate(supertags, 1)}
        # The last place takes what a sum far below even odds borrows.
        self._even = array("H", [_EVEN_ODDS]) * (len(supertags) + 2)
        self._zero = self._packed(self._even)
        self._weights: dict[str, int] = {}
        self._of_rule: dict[Rule, tuple[int, int]] = {}
        self._of_reading: dict[tuple[str, ...], list[int]] = {}

    def numbers(self, rule: Rule) -> tuple[int, int]:
        """Where the penalties for a rule's beginning and end stand. At 0 there is none."""
        if rule not in self._of_rule:
            opening, closing = ("", "") if rule.notes.error else rule_supertags(rule)
            self._of_rule[rule] = self._numbers.get(opening, 0), self._numbers.get(closing, 0)
        return self._of_rule[rule]

    def beam(self, lattice: Lattice) -> "Beam":
        """A short sentence has few edges anyway, so even its rare constructions are kept."""
        if lattice.penalties is None:
            lattice.penalties = self.penalties(lattice.arcs)
        is_long = len(lattice.tokens) > _LONG_SENTENCE
        return Beam(self, lattice.penalties, self._narrow if is_long else self._wide)

    def penalties(self, arcs: Sequence[Sequence[Arc]]) -> list[bytes]:
        """For each position, the penalty of each supertag."""
        found, known, size = [], self._weights, 2 * len(self._even)
        for features in contexts(arcs, self._classes):
            total = self._zero
            for feature in features:
                if feature in self._rows:
                    total += known[feature] if feature in known else self._read(feature)
            odds = total.to_bytes(size, "little")[3::2]
            found.append(b"\0" + odds.translate(_PENALTY_OF_ODDS))
        return found

    def penalty(self, word: Word, rule: Rule, penalties: bytes) -> int:
        """A reading is as unlikely as the least likely of its supertags."""
        supertags, worst = arc_supertags(word, rule), 0
        numbers = self._of_reading.get(supertags)
        if numbers is None:
            numbers = self._of_reading[supertags] = [self._numbers.get(e, 0) for e in supertags]
        for number in numbers:
            worst = max(worst, penalties[number])
        return worst

    def _read(self, feature: str) -> int:
        sums, cells = self._even[:], self._rows[feature].split()
        try:
            for n in range(0, len(cells), 2):
                sums[int(cells[n])] = _EVEN_ODDS + _SCALE * int(cells[n + 1])
        except (ValueError, IndexError, OverflowError):
            message = f'the row "{feature}" is not made of supertags\' numbers and their weights'
            raise NotationError(message, Place(self._path)) from None
        self._weights[feature] = self._packed(sums) - self._zero
        return self._weights[feature]

    @staticmethod
    def _packed(sums: "array[int]") -> int:
        if sys.byteorder == "big":
            sums = sums[:]
            sums.byteswap()
        return int.from_bytes(sums.tobytes(), "little")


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
