"""The parser: a grammar, and what has been learnt about it from the sentences so far."""

import math
from collections.abc import Sequence
from threading import RLock
from typing import ClassVar

from unigram.base import limiting
from unigram.base.errors import LimitError, as_note, suggestion
from unigram.grammar import Grammar, Token, Tokenized, expect_grammar, fill
from unigram.parsing.chart import Chart
from unigram.parsing.duplicates import DuplicateDerivations
from unigram.parsing.edges import Edge
from unigram.parsing.forest import PackedForest, Unpacking
from unigram.parsing.fragments import Fragments, all_phrases
from unigram.parsing.lattice import Arc, EntryIndex, Lattice, as_sentence, build_lattice, tokenize
from unigram.parsing.ranking import Cost
from unigram.parsing.supertags import Beam
from unigram.parsing.tables import RuleIndex, Tables
from unigram.parsing.tree import Tree
from unigram.parsing.weights import weighted_cost

MEMO_SIZE = 500_000
"""In units of about 100 bytes."""


class CoreParser:
    """Parses sentences with one grammar. `checker.Checker` and `unigram.Parser` build on it."""

    _forest_class: ClassVar[type[PackedForest]] = PackedForest

    @limiting.without_cycle_collection
    def __init__(self, grammar: Grammar) -> None:
        expect_grammar(grammar)
        self.grammar, self._lock = grammar, RLock()
        self._entries = EntryIndex(grammar.entries, grammar.types)
        self.tables = Tables(RuleIndex(grammar))
        self._exact: Tables | None = None
        self._duplicates = DuplicateDerivations(self.tables.index.deferred)

    @limiting.without_cycle_collection
    def parse(self, sentence: str | Sequence[str]) -> PackedForest:
        """The readings of a sentence, which is a string or a list of tokens."""
        return self._parse(sentence, 0)

    @limiting.without_cycle_collection
    def parse_for_best(self, sentence: str | Sequence[str], widen: bool = True) -> PackedForest:
        """The readings within the supertagger's beam, if the grammar has a supertagger.

        The best tree is mostly among them, but they must not be counted. Where the beam has none,
        a wider one is tried. A sentence whose only trees are very unlikely gets none.
        """
        return self._parse(sentence, 1 + widen)

    def _parse(self, sentence: str | Sequence[str], most_beams: int) -> PackedForest:
        with self._lock, limiting.timed():
            lattice, max_edges = self.lattice(sentence), limiting.current_limits().max_edges
            supertagger = self.tables.index.supertagger if most_beams else None
            for beam in supertagger.beams(lattice)[:most_beams] if supertagger else [None]:
                forest = self._forest(lattice, lattice.arcs, max_edges, beam=beam)
                if forest.status != "no-parse":
                    break
        forest.notes += map(self._unknown_word_note, dict.fromkeys(forest.unknown_words))
        if forest.status == "no-parse" and not forest.unknown_words:
            forest.notes += self._doubts_about_the_grammar()
        return forest

    @limiting.without_cycle_collection
    def fragments(self, sentence: str | Sequence[str]) -> list[Tree]:
        """The best tree of a sentence, or else the best phrases that it has, from left to right."""
        return self.fragments_of(self.parse(sentence))

    def fragments_of(self, forest: PackedForest) -> list[Tree]:
        if forest:
            return [forest[0]]
        lattice, max_edges = forest.lattice, limiting.current_limits().max_edges
        with self._lock:
            cost = weighted_cost(self.grammar, lattice)
            return self._fragments(lattice, lattice.arcs, max_edges, 0, cost).cover()

    def _fragments(
        self, lattice: Lattice, arcs: list[list[Arc]], max_edges: int, budget: int, cost: Cost
    ) -> Fragments:
        phrases = None if budget else lattice.phrases
        if phrases is None:
            phrases = all_phrases(self.tables, arcs, max_edges, budget, self._beam(lattice))
        return Fragments(self.grammar, len(arcs), phrases, cost)

    def __reduce__(self) -> tuple[type["CoreParser"], tuple[Grammar]]:
        return type(self), (self.grammar,)

    def lattice(self, sentence: str | Sequence[str]) -> Lattice:
        """The sentence as the chart takes it. At a limit, the lattice has a note and no arcs."""
        sentence = as_sentence(sentence)
        text, most = str(sentence), limiting.current_limits().max_characters
        tokens: list[Token] = []
        try:
            if isinstance(sentence, Tokenized):
                tokens = sentence.tokens
            elif isinstance(sentence, str):
                _, tokens = tokenize(self.grammar, sentence[:most])
            else:
                text, tokens = tokenize(self.grammar, sentence)
            limiting.check_tokens([token.text for token in tokens])
            if len(text) > most:
                raise limiting.past_limit(
                    "max_tokens", f"the sentence has more than {most:,} characters"
                )
            return build_lattice(self.grammar, self._entries, text, tokens)
        except LimitError as error:
            return Lattice(text, tokens, [], [], [], as_note(error))

    def _beam(self, lattice: Lattice) -> Beam | None:
        supertagger = self.tables.index.supertagger
        return supertagger.beams(lattice)[0] if supertagger else None

    def _forest(
        self,
        lattice: Lattice,
        arcs: list[list[Arc]],
        max_edges: int,
        budget: int = 0,
        beam: Beam | None = None,
    ) -> PackedForest:
        if self.tables.size > MEMO_SIZE:
            self.tables = Tables(self.tables.index)
        limit = lattice.limit
        if not limit and lattice.is_connected():
            try:
                keeps_phrases = beam is not None and not budget and lattice.phrases is None
                width = math.inf if keeps_phrases else None
                chart = Chart(self.tables, max_edges, budget, width, beam)
                arcs = self.grammar.useful_arcs(arcs, self.tables, self._exact_tables)
                roots: list[Edge] | Unpacking
                roots, restrictor = chart.parse(arcs), self.tables.index.restrictor
                if keeps_phrases and not roots:
                    lattice.phrases = chart.phrases()
                notes: list[str] = []
                if restrictor and roots:
                    roots = restrictor.unpack(roots, self._exact_tables, max_edges, notes)
                if chart.runaway:
                    limit = (
                        f"{chart.runaway.cite()} makes new categories without end, and was stopped"
                    )
                forest = self._forest_class(self.grammar, lattice, roots, self._duplicates, limit)
                forest.notes += notes
                return forest
            except LimitError as error:
                limit = as_note(error)
            except MemoryError:
                limit = "the memory ran out; a lower --max-edges gives up sooner"
                self.tables = Tables(self.tables.index)
            except RecursionError:
                limit = as_note(limiting.too_deep("a category or a rule"))
        return self._forest_class(self.grammar, lattice, [], self._duplicates, limit)

    def _exact_tables(self) -> Tables:
        if self._exact is None or self._exact.size > MEMO_SIZE:
            self._exact = Tables(RuleIndex(self.grammar, is_exact=True))
        return self._exact

    def _unknown_word_note(self, word: str) -> str:
        if self.grammar.stem_lexicon and word.lower() in self.grammar.words:
            return f'"{word}" is known only as part of an entry of several words'
        own = self.grammar.messages.get("unknown-word")
        note = fill(own.template, lambda _: word) if own else f'unknown word "{word}"'
        if self.grammar.morphology is None:
            return f"{note}; {suggestion(word, sorted(self.grammar.words))}".rstrip("; ")
        return note

    def _doubts_about_the_grammar(self) -> list[str]:
        grammar, start = self.grammar, self.grammar.start_graph
        if grammar.start_is_declared:
            return []
        shown, option = grammar.label(start, start.root, grammar.has_features), grammar.start_option
        return [f"the start category is {shown}, from the first rule; {option} names another"]
