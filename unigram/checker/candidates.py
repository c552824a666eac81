"""The arcs that the checker adds to a lattice: beside each word, the forms it may stand for."""

from collections.abc import Container
from difflib import SequenceMatcher

from unigram.features.terms import arcs as features_of
from unigram.grammar import Grammar, Rule
from unigram.parsing import Arc, EntryIndex, Lattice, Word, arcs_for, cheapest

REPAIR_COST = 4.0
"""What changing any one word costs, beside the cost of that particular mistake."""
_NEAREST_WORDS = 8
_UNLIKE_WORD = 4.0


class Candidates:
    """Other forms come from the grammar's morphology, or else from its own words."""

    def __init__(self, grammar: Grammar, entries: EntryIndex) -> None:
        self._grammar, self._entries = grammar, entries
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
        found = (self._inflected if self._grammar.morphology else self._similar)(lattice, tokens)
        for arc in cheapest(found):
            arcs[arc.word.start].append(arc)
        return arcs

    def _inflected(self, lattice: Lattice, tokens: Container[int]) -> list[Arc]:
        assert self._grammar.morphology is not None
        spans = {word.token: (word.start, word.end) for word in reversed(lattice.words)}
        for word in lattice.words:
            start, end = spans[word.token]
            spans[word.token] = min(start, word.start), max(end, word.end)
        found = []
        repairs = self._grammar.morphology.repairs([token.text for token in lattice.tokens])
        for token, (start, end) in spans.items():
            for piece, written, meant, extra in repairs[token] if token in tokens else ():
                cost = REPAIR_COST + extra
                word = Word(token, meant.form, start + piece, end, meant, cost, cost, written)
                found += [arc for arc in arcs_for(word, self._grammar, self._entries) if arc.rule]
        return found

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
