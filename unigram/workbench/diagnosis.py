"""Why a sentence has no parse, why a span is not a category, and how readings differ."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from difflib import get_close_matches
from textwrap import indent
from typing import NamedTuple

from unigram.errors import InputError, suggestion
from unigram.features.terms import Graph
from unigram.features.terms import category as plain_category
from unigram.grammar.categorial import CategorialGrammar, instantiate, sign
from unigram.grammar.model import Grammar
from unigram.grammar.tdl import TdlGrammar
from unigram.limiting import refuse_deep_nesting
from unigram.loading import avm
from unigram.memory import without_cycle_collection
from unigram.parsing.forest import Forest
from unigram.parsing.parser import Parser
from unigram.parsing.tables import RuleIndex, Tables
from unigram.workbench import naming
from unigram.workbench.letters import letter_lattice
from unigram.workbench.misses import Miss, piece_names
from unigram.workbench.nearest import MissFinder
from unigram.workbench.readings import Reading, contrast
from unigram.workbench.survey import Survey


class Piece(NamedTuple):
    """A stretch of the sentence, and the categories that it can be."""

    words: str
    categories: tuple[str, ...]


@dataclass(repr=False)
class Diagnosis:
    """The answer of `why`. It is true if the sentence parses, or the span is the category.

    `unknown_words` gives each unknown word the near spellings that the grammar knows.
    """

    text: str
    status: str
    summary: str
    count: int = 0
    unknown_words: dict[str, list[str]] = field(default_factory=dict)
    pieces: list[Piece] = field(default_factory=list)
    misses: list[Miss] = field(default_factory=list)
    readings: list[Reading] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def __bool__(self) -> bool:
        return self.status == "parsed"

    def __str__(self) -> str:
        return "\n".join(self._lines())

    __repr__ = __str__

    def _lines(self) -> Iterator[str]:
        yield self.summary
        for word, near in self.unknown_words.items():
            offer = naming.listing((f'"{each}"' for each in near), "or")
            yield f'unknown word "{word}"' + f"; did you mean {offer}?" * bool(near)
        if self.pieces:
            yield "largest pieces:"
            width = max(len(naming.shorten(piece.words)) for piece in self.pieces)
            for words, categories in self.pieces:
                yield f"  {naming.shorten(words):{width}}  {', '.join(categories[-4:]) or '-'}"
        for number, miss in enumerate(self.misses):
            if miss.completes:
                yield f"{'or' if number else 'nearest miss'}: {miss}"
            else:
                yield f"{'and' if number else 'one of several faults'}: {miss}"
        for number, reading in enumerate(self.readings, 1):
            yield f"reading {number}:\n{indent(str(reading), '  ')}"
        yield from (f"note: {note}" for note in self.notes)


def why(
    grammar: Grammar | Parser,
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
    parser = grammar if isinstance(grammar, Parser) else Parser(grammar)
    return explain(parser.parse(sentence), span, category, parser._tables.index)


@refuse_deep_nesting
@without_cycle_collection
def explain(
    forest: Forest,
    span: str | tuple[int, int] | None = None,
    category: str | None = None,
    index: RuleIndex | None = None,
) -> Diagnosis:
    grammar = forest._grammar
    if span is not None and category is None:
        raise InputError("a span needs the category that it should be", hint='such as "NP"')
    if forest._lattice.limit or (forest.status == "limit" and category is None):
        summary = f'"{forest.text}" was given up at a limit.'
        return Diagnosis(forest.text, "limit", summary, notes=list(forest.notes))
    if forest and category is None:
        return _ambiguity(forest)
    survey = Survey(grammar, Tables(index or RuleIndex(grammar)), forest._lattice)
    if category is None:
        return _failure(forest, survey)
    return _question(forest, survey, _positions(survey, span), category)


def _ambiguity(forest: Forest) -> Diagnosis:
    count = forest.count()
    readings = contrast(forest) if count > 1 else []
    summary = f'"{forest.text}" has {count:,} reading{"s" * (count > 1)}'
    summary += f"; the best {len(readings)} are compared." if 1 < len(readings) < count else "."
    return Diagnosis(
        forest.text, "parsed", summary, count, readings=readings, notes=forest.notes[:]
    )


def _failure(forest: Forest, survey: Survey) -> Diagnosis:
    diagnosis = Diagnosis(forest.text, forest.status, f'"{forest.text}" has no parse.')
    grammar, goals = survey.grammar, _start_conditions(survey.grammar)
    finder = MissFinder(survey, goals)
    if any(finder.search.is_met(survey.tables.category(g), 0, survey.length) for g in goals):
        # The clash is in a feature that the chart leaves out.
        exact = Tables(RuleIndex(grammar, is_exact=True))
        finder = MissFinder(Survey(grammar, exact, survey.lattice), goals)
    _investigate(diagnosis, finder, 0, survey.length)
    is_solved = not forest.unknown_words and any(miss.completes for miss in diagnosis.misses)
    if not is_solved and (letters := letter_lattice(grammar, survey.lattice)):
        misses = MissFinder(Survey(grammar, survey.tables, letters), goals).unknown_part()
        diagnosis.misses = misses or diagnosis.misses
    diagnosis.notes += [note for note in forest.notes if not note.startswith("unknown word")]
    return diagnosis


def _start_conditions(grammar: Grammar) -> dict[Graph, str]:
    if isinstance(grammar, TdlGrammar):
        names = (f'the root condition "{name}"' for name in grammar._root_names)
        return dict(zip(grammar._roots(), names, strict=True))
    return dict.fromkeys(grammar._roots(), "the start category")


def _question(forest: Forest, survey: Survey, span: tuple[int, int], category: str) -> Diagnosis:
    goal, words = _read_category(survey.grammar, category), survey.text(*span)
    finder = MissFinder(survey, {goal: category})
    if finder.search.is_met(survey.tables.category(goal), *span):
        return Diagnosis(forest.text, "parsed", f'"{words}" is {category}.')
    diagnosis = Diagnosis(forest.text, "no-parse", f'"{words}" is not {category}.')
    _investigate(diagnosis, finder, *span)
    return diagnosis


def _investigate(diagnosis: Diagnosis, finder: MissFinder, start: int, end: int) -> None:
    survey = finder.survey
    for token in survey.lattice.unknown:
        if start <= survey.token_spans[token][0] < end:
            word = survey.lattice.tokens[token].text
            diagnosis.unknown_words[word] = _near_spellings(survey.grammar, word)
    diagnosis.pieces = [
        Piece(survey.text(*span), tuple(piece_names(survey, *span)))
        for span in survey.cover(start, end)
    ]
    diagnosis.misses = finder.nearest(start, end)
    if finder.is_cut_short:
        diagnosis.notes.append("the search was cut short, so there may be a nearer miss")


def _near_spellings(grammar: Grammar, word: str) -> list[str]:
    if grammar._morphology is not None and not grammar._is_word_grammar():
        return _known_neighbours(grammar, word)
    known = sorted(grammar.words)
    other_case = [each for each in known if each.casefold() == word.casefold()]
    return other_case or get_close_matches(word, known, n=3, cutoff=0.65)


def _known_neighbours(grammar: Grammar, word: str) -> list[str]:
    """A morphology has no list of words, so it is asked about those that are one slip away."""
    assert grammar._morphology is not None
    cuts = [(word[:n], word[n:]) for n in range(len(word))] if len(word) <= 20 else []
    near = [a + b[1:2] + b[0] + b[2:] for a, b in cuts] + [a + b[0] + b for a, b in cuts]
    near += [a + b[1:] for a, b in cuts] + [word.lower(), word.capitalize()]
    costs = {}
    for form in filter(None, dict.fromkeys(near)):
        analyses = [reading.analysis for reading in grammar._morphology.readings([form])[0]]
        if known := [each.cost for each in analyses if not each.guessed and not each.split]:
            costs[form] = min(known)
    costs.pop(word, None)
    return sorted(costs, key=costs.__getitem__)[:3]


def _positions(survey: Survey, span: str | tuple[int, int] | None) -> tuple[int, int]:
    tokens = [token.text for token in survey.lattice.tokens]
    if span is None:
        return 0, survey.length
    if isinstance(span, str):
        pairs = ((a, b) for a in range(len(tokens)) for b in range(a + 1, len(tokens) + 1))
        letters = "".join(span.split())
        found = next((pair for pair in pairs if "".join(tokens[slice(*pair)]) == letters), None)
        if found is None:
            raise InputError(f'"{span}" are not words of "{survey.lattice.text}"')
        span = found
    is_pair = isinstance(span, tuple) and [type(each) for each in span] == [int, int]
    if not (is_pair and 0 <= span[0] < span[1] <= len(tokens)):
        hint = f"the whole sentence is (0, {len(tokens)})"
        raise InputError(f"{span!r} is no span of the sentence", hint=hint)
    inside = [each for token, each in survey.token_spans.items() if span[0] <= token < span[1]]
    if not inside:
        raise InputError("the span has only marks that the parser skips")
    return inside[0][0], inside[-1][1]


def _read_category(grammar: Grammar, text: str) -> Graph:
    if not isinstance(text, str):
        raise InputError(f"a category is a string, not {type(text).__name__}")
    if isinstance(grammar, CategorialGrammar):
        if "[" in text:
            raise InputError("ask for a categorial category without its features")
        atoms = {name: avm(name, grammar.types)._graph.root for name in grammar._atoms}
        return Graph(sign(instantiate(grammar._read_category(text), atoms)))
    if isinstance(grammar, TdlGrammar):
        labels = {each.name: each.graph for each in reversed(grammar._label_templates())}
        if text in labels:
            return labels[text]
        if text.isidentifier() and text not in (grammar.types or ()):
            raise InputError(f'"{text}" is no label and no type', hint=suggestion(text, labels))
    goal = avm(text, grammar.types)._graph if grammar._has_features else Graph(plain_category(text))
    rules = [*grammar._rules, *(entry.rule for entry in grammar._entries)]
    known = {grammar._label(r.graph, part).partition("/")[0] for r in rules for part in r.parts}
    name = naming.category_name(grammar, goal).partition("/")[0]
    if name not in known and name[:1].isalnum() and not (grammar.types and name in grammar.types):
        hint = suggestion(name, sorted(known - grammar.words))
        raise InputError(f'the grammar has no category "{name}"', hint=hint)
    return goal
