"""The parser: a grammar, and what has been learnt about it from the sentences so far."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from threading import RLock

from unigram.errors import InputError, LimitError, suggestion
from unigram.features.structure import FeatureStructure
from unigram.grammar.entries import EntryIndex
from unigram.grammar.messages import fill
from unigram.grammar.model import Grammar
from unigram.grammar.morphology import Token
from unigram.grammar.tokens import Tokenized
from unigram.limiting import (
    check_time,
    check_tokens,
    check_word,
    current_limits,
    past_limit,
    timed,
    too_deep,
)
from unigram.memory import without_cycle_collection
from unigram.parsing.alternatives import Alternatives
from unigram.parsing.chart import Chart
from unigram.parsing.edges import Edge
from unigram.parsing.forest import Forest
from unigram.parsing.fragments import Phrases
from unigram.parsing.lattice import Arc, Lattice, build_lattice, tokenize
from unigram.parsing.ranking import Cost
from unigram.parsing.repair import check
from unigram.parsing.tables import RuleIndex, Tables
from unigram.parsing.tree import Tree
from unigram.parsing.twins import Twins
from unigram.parsing.unpacking import unpack_exactly
from unigram.parsing.verdict import Check
from unigram.parsing.weights import weighted_cost

MAX_REPAIR_EDGES, _REPAIR_SHARE = 100_000, 20
"""The search for repairs gets so many edges, or this part of `max_edges` if that is more."""
MEMO_SIZE = 500_000
"""In units of about 100 bytes."""


class Parser:
    """Parses and checks sentences with one grammar. Keep it: it gets faster with use.

    A sentence that passes one of the `limits` gets the status "limit". A parser can be pickled,
    and arrives with its grammar and an empty memory. Threads may share one, and take turns.

    >>> from unigram import loads
    >>> parser = Parser(loads("S -> S S | 'a'", notation="cfg"))
    >>> parser.parse("a a a a").count()
    5
    """

    @without_cycle_collection
    def __init__(self, grammar: Grammar) -> None:
        if not isinstance(grammar, Grammar):
            hint = "get one from unigram.load(), unigram.loads() or unigram.from_nltk()"
            raise InputError(f"expected a Grammar, found {type(grammar).__name__}", hint=hint)
        self.grammar, self._lock = grammar, RLock()
        self._entries = EntryIndex(grammar._entries, grammar.types)
        self._tables = Tables(RuleIndex(grammar))
        self._exact: Tables | None = None
        self._twins = Twins(self._tables.index.deferred)

    @without_cycle_collection
    def parse(self, sentence: str | Sequence[str]) -> Forest:
        """The readings of a sentence, which is a string or a list of tokens."""
        with self._lock, timed():
            lattice = self._lattice(sentence)
            forest = self._forest(lattice, lattice.arcs, current_limits().max_edges)
        forest.notes += map(self._unknown_word_note, dict.fromkeys(forest.unknown_words))
        if forest.status == "no-parse" and not self.grammar._start_is_declared:
            forest.notes.append(self._start_note())
        return forest

    @without_cycle_collection
    def check(self, sentence: str | Sequence[str]) -> Check:
        """The verdict on a sentence, and its errors with reasons and corrections."""
        with self._lock, timed():
            forest = self.parse(sentence)
            result, limit = self._check(forest)
        if forest.status == "limit":
            return replace(result, reached_limit=True)
        if limit and result.verdict == "unsure":
            return replace(result, notes=[limit, *result.notes], reached_limit=True)
        return result

    def _check(self, forest: Forest) -> tuple[Check, str]:
        """The verdict, and the note of any limit that cut the search for repairs short."""
        most, limit = current_limits().max_edges, ""
        max_edges = max(min(most, MAX_REPAIR_EDGES), most // _REPAIR_SHARE)

        def reparse(arcs: list[list[Arc]], budget: int) -> Forest:
            nonlocal limit
            repaired = self._forest(forest._lattice, arcs, max_edges, budget)
            if repaired.status == "limit":
                limit = f"in the search for corrections, {repaired.notes[0]}"
            return repaired

        def cover(arcs: list[list[Arc]], budget: int, cost: Cost) -> Phrases:
            return Phrases(self.grammar, self._tables, arcs, max_edges, budget, cost)

        result = check(forest, self._alternatives, reparse, cover)
        try:
            check_time()
        except LimitError as error:
            limit = error._note()
        return result, limit

    @without_cycle_collection
    def fragments(self, sentence: str | Sequence[str]) -> list[Tree]:
        """The best tree of a sentence, or else the best phrases that it has, from left to right."""
        return self._fragments(self.parse(sentence))

    def _fragments(self, forest: Forest) -> list[Tree]:
        if forest:
            return [forest[0]]
        arcs, max_edges = forest._lattice.arcs, current_limits().max_edges
        with self._lock:
            cost = weighted_cost(self.grammar, forest._lattice)
            return Phrases(self.grammar, self._tables, arcs, max_edges, cost=cost).cover()

    @cached_property
    def _alternatives(self) -> Alternatives:
        return Alternatives(self.grammar, self._entries)

    def __reduce__(self) -> tuple[type["Parser"], tuple[Grammar]]:
        return Parser, (self.grammar,)

    def __repr__(self) -> str:
        return f"<Parser with {self.grammar!r}>"

    def _lattice(self, sentence: str | Sequence[str]) -> Lattice:
        if isinstance(sentence, bytes) or not hasattr(sentence, "__iter__"):
            found = type(sentence).__name__
            raise InputError(f"a sentence is a string or a list of strings, not {found}")
        sentence = sentence if isinstance(sentence, str) else list(sentence)
        text, most = str(sentence), current_limits().max_characters
        tokens: list[Token] = []
        try:
            if isinstance(sentence, Tokenized):
                tokens = sentence.tokens
            elif isinstance(sentence, str):
                _, tokens = tokenize(self.grammar, sentence[:most])
            else:
                text, tokens = tokenize(self.grammar, sentence)
            check_tokens(len(tokens))
            for token in tokens:
                check_word(token.text)
            if len(text) > most:
                raise past_limit("max_tokens", f"the sentence has more than {most:,} characters")
            return build_lattice(self.grammar, self._entries, text, tokens)
        except LimitError as error:
            return Lattice(text, tokens, [], [], [], error._note())

    def _forest(
        self, lattice: Lattice, arcs: list[list[Arc]], max_edges: int, budget: int = 0
    ) -> Forest:
        if self._tables.size > MEMO_SIZE:
            self._tables = Tables(self._tables.index)
        limit = lattice.limit
        if not limit and lattice.is_connected():
            try:
                chart = Chart(self._tables, arcs, max_edges, budget)
                roots = self._unpacked(chart.roots, max_edges)
                if chart.runaway:
                    limit = (
                        f"{chart.runaway.cite()} makes new categories without end, and was stopped"
                    )
                return Forest(self.grammar, lattice, roots, self._twins, limit)
            except LimitError as error:
                limit = error._note()
            except MemoryError:
                limit = "the memory ran out; a lower --max-edges gives up sooner"
                self._tables = Tables(self._tables.index)
            except RecursionError:
                limit = too_deep("a category or a rule")._note()
        return Forest(self.grammar, lattice, [], self._twins, limit)

    def _unpacked(self, roots: list[Edge], max_edges: int) -> list[Edge]:
        if self.grammar._restrictor is None or not roots:
            return roots
        if self._exact is None or self._exact.size > MEMO_SIZE:
            self._exact = Tables(RuleIndex(self.grammar, is_exact=True))
        return unpack_exactly(roots, self._exact, max_edges)

    def _unknown_word_note(self, word: str) -> str:
        if self.grammar._stem_lexicon and word.lower() in self.grammar.words:
            return f'"{word}" is known only as part of an entry of several words'
        own = self.grammar._messages.get("unknown-word")
        note = fill(own.template, lambda _: word) if own else f'unknown word "{word}"'
        if self.grammar._morphology is None:
            return f"{note}; {suggestion(word, sorted(self.grammar.words))}".rstrip("; ")
        return note

    def _start_note(self) -> str:
        start = FeatureStructure(self.grammar._start)
        shown = repr(start).removesuffix("[]") if self.grammar._has_features else self.grammar.start
        return f"the start category is {shown}, from the first rule; %start names another"
