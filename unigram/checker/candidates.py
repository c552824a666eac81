"""The arcs that the checker adds to a lattice: beside each word, the forms it may stand for."""

from collections.abc import Container
from difflib import SequenceMatcher

from unigram.features.terms import arcs as features_of
from unigram.grammar import Grammar, Repair, Rule
from unigram.parsing import Arc, EntryIndex, Lattice, TokenArcs, Word, cheapest

REPAIR_COST = 4.0
"""What changing any one word costs, beside the cost of that particular mistake."""
_NEAREST_WORDS = 8
_UNLIKE_WORD = 4.0
_KEPT_TOKENS = 3000


class Candidates:
    """Other forms come from the grammar's morphology, or else from its own words."""

    def __init__(self, grammar: Grammar, entries: EntryIndex) -> None:
        self._grammar, self._entries = grammar, entries
        self._kept: dict[tuple[int, int], TokenArcs] = {}
        self.lexical_rules: dict[str, list[Rule]] = {}
        self._words_by_category: dict[str, dict[str, Rule]] = {}
        for rule in grammar.rules:
            if len(rule.parts) == 2 and isinstance(word := rule.parts[1], str):
                self.lexical_rules.setdefault(word, []).append(rule)
                self._words_by_category.setdefault(self._label(rule), {})[word] = rule

    def _label(self, rule: Rule) -> str:
        return self._grammar.label(rule.graph, rule.parts[0])

    def arcs(self, lattice: Lattice, tokens: Container[int]) -> list[list[Arc]]:
        """The lattice's arcs, and those of all repairs of some tokens."""
        arcs = [list(each) for each in lattice.arcs]
        morphology = self._grammar.morphology
        if morphology is None:
            for arc in cheapest(self._similar(lattice, tokens)):
                arcs[arc.word.start].append(arc)
            return arcs
        starts: dict[int, int] = {}
        ends: dict[int, int] = {}
        for word in lattice.words:
            if word.token in tokens:
                starts[word.token] = min(word.start, starts.get(word.token, word.start))
                ends[word.token] = max(word.end, ends.get(word.token, 0))
        found = morphology.repairs([token.text for token in lattice.tokens], starts)
        for (token, start), repairs in zip(starts.items(), found, strict=True):
            if repairs:
                self._inflected(repairs, ends[token] - start).add_to(arcs, token, start)
        return arcs

    def _inflected(self, repairs: list[Repair], width: int) -> TokenArcs:
        key = id(repairs), width
        if key not in self._kept:
            if len(self._kept) >= _KEPT_TOKENS:
                self._kept.clear()
            found: list[Arc] = []
            for piece, written, meant, extra in repairs:
                cost = REPAIR_COST + extra
                word = Word(0, meant.form, piece, width, meant, cost, cost, written)
                found += [Arc(word, rule) for rule in self._entries.rules(meant)]
            found = cheapest(found)
            words = list(dict.fromkeys([arc.word for arc in found]))
            self._kept[key] = TokenArcs(repairs, words, found, width)
        return self._kept[key]

    def _similar(self, lattice: Lattice, tokens: Container[int]) -> list[Arc]:
        """Words of the same category: those with the same meaning, then those spelt most alike."""
        found = []
        for position, token in enumerate(lattice.tokens):
            costs: dict[str, float] = {}
            for rule in self.lexical_rules.get(token.text, ()) if position in tokens else ():
                for word, other in self._words_by_category[self._label(rule)].items():
                    likeness = SequenceMatcher(None, token.text.lower(), word.lower()).ratio()
                    distance = (1 - likeness) / (4 if _same_lexeme(rule, other) else 1)
                    if word != token.text:
                        costs[word] = min(costs.get(word, _UNLIKE_WORD), _UNLIKE_WORD * distance)
            for word in sorted(costs, key=costs.__getitem__)[:_NEAREST_WORDS]:
                cost = REPAIR_COST + costs[word]
                meant = Word(position, word, position, position + 1, None, cost, cost)
                found.append(Arc(meant, None))
        return found


def _same_lexeme(a: Rule, b: Rule) -> bool:
    ours, theirs = features_of(a.parts[0]), features_of(b.parts[0])
    keys = [feature for feature in ours if feature.upper() in ("LEMMA", "LEX", "SEM")]
    return any(ours[feature] == theirs.get(feature) for feature in keys)
