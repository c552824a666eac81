"""Why a sentence has no parse, why a span is not a category, and how readings differ."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from copy import copy
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from textwrap import indent

from unigram.base import limiting
from unigram.base.errors import InputError, LimitError, as_note
from unigram.base.text import columns, counted, listing, one_line, shorten
from unigram.features.terms import Graph, arcs
from unigram.grammar import Grammar
from unigram.notations import read_category
from unigram.parsing import Arc, CoreParser, Lattice, PackedForest, RuleIndex, Tables, Word
from unigram.workbench.diagnosis.misses import Miss, piece_names
from unigram.workbench.diagnosis.nearest import MissFinder
from unigram.workbench.diagnosis.questions import read_span
from unigram.workbench.diagnosis.readings import ComparedReading, contrast
from unigram.workbench.diagnosis.survey import Survey

MAX_LETTERS = 40


@dataclass(frozen=True)
class Piece:
    """A stretch of the sentence, and the categories that it can be."""

    words: str
    categories: tuple[str, ...]


@dataclass(repr=False)
class Diagnosis:
    """The answer of `why`. It is true if the sentence parses, or the span is the category.

    The status "limit" means that there is no answer; `notes` then names the limit.
    `unknown_words` gives each unknown word the near spellings that the grammar knows.
    """

    text: str
    status: str
    summary: str
    count: int = 0
    unknown_words: dict[str, list[str]] = field(default_factory=dict)
    pieces: list[Piece] = field(default_factory=list)
    misses: list[Miss] = field(default_factory=list)
    readings: list[ComparedReading] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def __bool__(self) -> bool:
        return self.status == "parsed"

    def __str__(self) -> str:
        return "\n".join(self._lines())

    __repr__ = __str__

    def _lines(self) -> Iterator[str]:
        yield self.summary
        for word, near in self.unknown_words.items():
            offer = listing((f'"{each}"' for each in near), "or")
            yield f'unknown word "{word}"' + f"; did you mean {offer}?" * bool(near)
        if self.pieces:
            yield "largest pieces:"
            rows = [
                ["", shorten(p.words), ", ".join(p.categories[-4:]) or "-"] for p in self.pieces
            ]
            yield from columns(rows)
        for number, miss in enumerate(self.misses):
            if miss.completes:
                yield f"{'or' if number else 'nearest miss'}: {miss}"
            else:
                yield f"{'and' if number else 'one of several faults'}: {miss}"
        for number, reading in enumerate(self.readings, 1):
            yield f"reading {number}:\n{indent(str(reading), '  ')}"
        yield from (f"note: {note}" for note in self.notes)


def why(
    grammar: Grammar | CoreParser,
    sentence: str | Sequence[str],
    *,
    span: str | tuple[int, int] | None = None,
    category: str | None = None,
) -> Diagnosis:
    """Why a sentence has no parse, or what tells its readings apart.

    With `category`, why the sentence or a `span` of it is not that category. A span is some of
    the sentence's words, or their numbers as in a slice.

    >>> from unigram import loads
    >>> grammar = loads("S -> N[NUM=?n] V[NUM=?n]\\nN[NUM=pl] -> 'dogs'\\nV[NUM=sg] -> 'barks'")
    >>> why(grammar, "dogs barks").misses
    [<Miss: the V "barks" has NUM=sg, but with "dogs" it needs NUM=pl>]
    """
    parser = grammar if isinstance(grammar, CoreParser) else CoreParser(grammar)
    with limiting.timed():
        if category is None:
            return explain(parser.parse(sentence), span, None, parser.tables.index)
        return _question(
            parser.tables.index, parser.grammar, parser.lattice(sentence), span, category
        )


@limiting.refuse_deep_nesting
@limiting.without_cycle_collection
def explain(
    forest: PackedForest,
    span: str | tuple[int, int] | None = None,
    category: str | None = None,
    index: RuleIndex | None = None,
) -> Diagnosis:
    grammar = forest.grammar
    if category is None:
        if span is not None:
            raise InputError("a span needs the category that it should be", hint='such as "NP"')
        if forest.status == "limit":
            return _stopped(forest.text, forest.notes)
        if forest:
            return _ambiguity(forest)
    with limiting.timed():
        index = index or RuleIndex(grammar)
        if category is None:
            return _failure(forest, index)
        return _question(index, grammar, forest.lattice, span, category)


def _stopped(text: str, notes: list[str]) -> Diagnosis:
    summary = f'"{shorten(text)[:200]}" was stopped at a limit.'
    return Diagnosis(text, "limit", summary, notes=notes[:])


def _ambiguity(forest: PackedForest) -> Diagnosis:
    count = forest.count()
    readings = contrast(forest) if count > 1 else []
    number = "at least " * (not forest.count_is_exact) + counted(count, "reading")
    summary = f'"{one_line(forest.text)}" has {number}'
    summary += f"; the best {len(readings)} are compared." if 1 < len(readings) < count else "."
    return Diagnosis(
        forest.text, "parsed", summary, count, readings=readings, notes=forest.notes[:]
    )


def _failure(forest: PackedForest, index: RuleIndex) -> Diagnosis:
    """That there is no parse is certain. A limit can only cut the reasons short."""
    diagnosis = Diagnosis(forest.text, forest.status, f'"{one_line(forest.text)}" has no parse.')
    grammar, lattice, goals = forest.grammar, forest.lattice, forest.grammar.roots()
    with _noting_a_limit(diagnosis):
        finder = MissFinder(Survey(grammar, Tables(index), lattice), goals)
        if finder.has_goal(0, len(lattice.arcs)):
            # The clash is in a feature that the chart leaves out.
            exact = Tables(RuleIndex(grammar, is_exact=True))
            finder = MissFinder(Survey(grammar, exact, lattice), goals)
        _investigate(diagnosis, finder, 0, len(lattice.arcs))
        is_solved = not forest.unknown_words and any(miss.completes for miss in diagnosis.misses)
        if not is_solved and (letters := letter_lattice(grammar, lattice)):
            misses = MissFinder(
                Survey(grammar, finder.survey.tables, letters), goals
            ).unknown_part()
            diagnosis.misses = misses or diagnosis.misses
    # Another start category would help only if the whole sentence were one phrase.
    needless = ("unknown word", *["the start category"] * (len(diagnosis.pieces) > 1))
    diagnosis.notes += [note for note in forest.notes if not note.startswith(needless)]
    return diagnosis


@contextmanager
def _noting_a_limit(diagnosis: Diagnosis) -> Iterator[None]:
    try:
        yield
    except LimitError as error:
        diagnosis.notes.append(f"the search for the reason was cut short: {as_note(error)}")


@limiting.refuse_deep_nesting
@limiting.without_cycle_collection
def _question(
    index: RuleIndex,
    grammar: Grammar,
    lattice: Lattice,
    span: str | tuple[int, int] | None,
    category: str,
) -> Diagnosis:
    """Only a whole chart can show that a span is not a category, so it gets all of `max_edges`."""
    goal = read_category(grammar, category)
    if lattice.limit:
        return _stopped(lattice.text, [lattice.limit])
    start, end = read_span(grammar, lattice, span)
    name, lattice = one_line(category), _only_between(lattice, start, end)

    def search(index: RuleIndex) -> tuple[MissFinder, bool]:
        survey = Survey(grammar, Tables(index), lattice, limiting.current_limits().max_edges)
        finder = MissFinder(survey, {goal: name})
        if not (is_met := finder.has_goal(start, end)):
            limiting.check_time()
            if survey.limit:
                raise survey.limit
        return finder, is_met

    try:
        finder, is_met = search(index)
        if is_met and (whole := _with_omitted_features(index, grammar, goal)):
            finder, is_met = search(whole)
    except LimitError as error:
        return _stopped(lattice.text, [as_note(error)])
    words, notes = f'"{one_line(finder.survey.text(start, end))}"', []
    if is_met and grammar.has_goals:
        tokens = [token.text for token in lattice.tokens[start:end]]
        forest = CoreParser(grammar.starting_at(goal, name)).parse(tokens)
        if forest.status == "limit":
            return _stopped(lattice.text, forest.notes)
        is_met, notes = bool(forest), forest.notes
    if is_met:
        return Diagnosis(lattice.text, "parsed", f"{words} is {name}.")
    diagnosis = Diagnosis(lattice.text, "no-parse", f"{words} is not {name}.")
    with _noting_a_limit(diagnosis):
        _investigate(diagnosis, finder, start, end)
    diagnosis.notes += notes
    return diagnosis


def _only_between(lattice: Lattice, start: int, end: int) -> Lattice:
    """The other words keep their positions, but have no arcs."""
    inside = [column if start <= at < end else [] for at, column in enumerate(lattice.arcs)]
    words = [*lattice.words, *(arc.word for column in lattice.arcs for arc in column)]
    return replace(lattice, arcs=inside, words=words)


def _with_omitted_features(index: RuleIndex, grammar: Grammar, goal: Graph) -> RuleIndex | None:
    """The rules in full, if the chart leaves out something that could tell against the goal."""
    if index.restrictor:
        return RuleIndex(grammar, is_exact=True)
    if index.deferred & arcs(goal.value(goal.root)).keys():
        whole = copy(index)
        whole.deferred = frozenset()
        return whole
    return None


def _investigate(diagnosis: Diagnosis, finder: MissFinder, start: int, end: int) -> None:
    survey = finder.survey
    unknown = (n for n in survey.lattice.unknown if start <= survey.token_spans[n][0] < end)
    diagnosis.unknown_words = {survey.lattice.tokens[number].text: [] for number in unknown}
    for word, near in diagnosis.unknown_words.items():
        limiting.check_time()
        near += near_spellings(survey.grammar, word)
    limiting.check_time()
    if survey.grammar.has_goals and finder.has_goal(start, end):
        diagnosis.notes.append("the categories fit, but a goal, a cut or a negation rules that out")
        return
    diagnosis.pieces = [
        Piece(survey.text(*span), tuple(piece_names(survey, *span)))
        for span in survey.cover(start, end)
    ]
    diagnosis.misses = finder.nearest(start, end)
    if finder.is_cut_short:
        diagnosis.notes.append("the search was cut short, so there may be a nearer miss")


def near_spellings(grammar: Grammar, word: str) -> list[str]:
    if grammar.morphology is not None and not grammar.is_word_grammar():
        return _known_neighbours(grammar, word)
    known = sorted(grammar.words)
    other_case = [each for each in known if each.casefold() == word.casefold()]
    return other_case or get_close_matches(word, known, n=3, cutoff=0.65)


def _known_neighbours(grammar: Grammar, word: str) -> list[str]:
    """A morphology has no list of words, so it is asked about those that are one typo away."""
    assert grammar.morphology is not None
    cuts = [(word[:n], word[n:]) for n in range(len(word))] if len(word) <= 20 else []
    near = [a + b[1:2] + b[0] + b[2:] for a, b in cuts] + [a + b[0] + b for a, b in cuts]
    near += [a + b[1:] for a, b in cuts] + [word.lower(), word.capitalize()]
    costs = {}
    for form in filter(None, dict.fromkeys(near)):
        analyses = [reading.analysis for reading in grammar.morphology.readings([form])[0]]
        if known := [each.cost for each in analyses if not each.guessed and not each.split]:
            costs[form] = min(known)
    costs.pop(word, None)
    return sorted(costs, key=costs.__getitem__)[:3]


def letter_lattice(grammar: Grammar, lattice: Lattice) -> Lattice | None:
    """Every stretch of letters is a word, and the known ones are arcs. Spelling rules are left out.

    None unless the lattice is one word of a word grammar.
    """
    if not grammar.is_word_grammar() or len(lattice.tokens) != 1:
        return None
    text = lattice.tokens[0].text.lower()
    if len(text) > MAX_LETTERS:
        return None
    spans = [(a, b) for a in range(len(text)) for b in range(a + 1, len(text) + 1)]
    words = [Word(0, text[start:end], start, end) for start, end in spans]
    arcs: list[list[Arc]] = [[] for _ in text]
    for word in words:
        if word.text in grammar.words:
            arcs[word.start].append(Arc(word, None))
    return Lattice(lattice.text, lattice.tokens, arcs, words, [])
