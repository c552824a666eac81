"""Sentences that a grammar licenses, shortest first or at random."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice, pairwise
from random import Random

from unigram.base.errors import InputError, LimitError, suggestion
from unigram.base.limiting import refuse_deep_nesting, without_cycle_collection
from unigram.base.text import shorten
from unigram.checker import Checker, objections
from unigram.features.terms import Graph
from unigram.generation.language import Language
from unigram.generation.phrases import Leaf, Phrase, PhraseSet
from unigram.grammar import Grammar, compose
from unigram.morphology import BOUNDARY, Morphemes
from unigram.notations import with_start
from unigram.parsing import Category, CoreParser, PackedForest

MAX_LENGTH = 100
RANDOM_LENGTH = 8
MAX_STEPS = 5_000_000
STEPS_PER_PARSED_WORD = 200
_REPEATS_BEFORE_LISTING = 30


def generate(
    grammar: Grammar,
    count: int | None = 20,
    *,
    min_length: int = 1,
    max_length: int | None = None,
    seed: int | None = None,
    words: str | Iterable[str] | None = None,
    max_steps: int = MAX_STEPS,
    start: str | None = None,
) -> Iterator[str]:
    """Up to `count` different sentences of a grammar; with None, all up to `max_length` words.

    They come shortest first, or with a `seed` at random. `words` are the only words to use, which
    a grammar with a morphology needs. It is a LimitError if the search for one sentence takes more
    than `max_steps` steps. With `start`, they are the phrases of that category.

    >>> from unigram import loads
    >>> list(generate(loads("S -> 'a' S 'b' | 'a' 'b'"), 3))
    ['a b', 'a a b b', 'a a a b b b']
    """
    parser = Checker(with_start(grammar, start))
    _require_number("count", 0 if count is None else count, 0)
    _require_number("max_steps", max_steps, 1)
    wanted = lengths(min_length, max_length, seed)
    language = Language(parser.tables, _leaves(parser, words), max_steps)
    if seed is None:
        phrases = (p for length in wanted for p in language.phrases(language.sentences(length)))
        return islice(_sentences(parser, language, phrases), count)
    _require_number("seed", seed, 0)
    return islice(_sentences(parser, language, _at_random(language, wanted, Random(seed))), count)


def lengths(min_length: int, max_length: int | None, seed: int | None) -> range:
    """The lengths to search. Drawing needs all of them at once, so its default is lower."""
    _require_number("min_length", min_length, 1, MAX_LENGTH)
    if max_length is None:
        max_length = MAX_LENGTH if seed is None else max(min_length, RANDOM_LENGTH)
    _require_number("max_length", max_length, min_length, MAX_LENGTH)
    return range(min_length, max_length + 1)


def _require_number(name: str, value: object, least: int, most: int = 10**18) -> None:
    if not isinstance(value, int) or not least <= value <= most:
        bounds = f"from {least} to {most}" if most == MAX_LENGTH else f"of at least {least}"
        raise InputError(f"{name} must be a whole number {bounds}, not {value!r}")


def _at_random(language: Language, lengths: range, random: Random) -> Iterator[Phrase]:
    """Each length that has sentences left is equally likely."""
    streams = [_draws(language, language.sentences(length), random) for length in lengths]
    while streams:
        stream = random.choice(streams)
        if phrase := next(stream, None):
            yield phrase
        else:
            streams.remove(stream)


def _draws(language: Language, node: PhraseSet, random: Random) -> Iterator[Phrase]:
    """Drawing cannot tell when the phrases are used up, so the last few are listed."""
    seen: set[Phrase] = set()
    repeats = 0
    while node.units and repeats < _REPEATS_BEFORE_LISTING:
        phrase = language.draw(node, random)
        repeats = repeats + 1 if phrase in seen else 0
        if not repeats:
            seen.add(phrase)
            yield phrase
    yield from (phrase for phrase in language.phrases(node) if phrase not in seen)


def _sentences(parser: Checker, language: Language, phrases: Iterator[Phrase]) -> Iterator[str]:
    seen: set[str] = set()
    while phrase := without_cycle_collection(refuse_deep_nesting(next))(phrases, ()):
        for tokens in _spellings(parser.grammar, phrase):
            sentence = parser.grammar.join(tokens)
            if sentence in seen:
                continue
            seen.add(sentence)
            if _looks_words_up(parser.grammar) or parser.grammar.has_goals:
                language.spend(STEPS_PER_PARSED_WORD * len(phrase))
                if not _is_accepted(parser, tokens):
                    continue
            language.renew_budget()
            yield sentence


def _is_accepted(parser: Checker, tokens: list[str]) -> bool:
    """A morphology may read a word differently in another context, and a checker may object."""
    return bool(parse_or_stop(parser, tokens)) and objections(parser, tokens) is None


def parse_or_stop(parser: CoreParser, sentence: str | Sequence[str]) -> PackedForest:
    forest = parser.parse(sentence)
    if forest.status == "limit":
        raise LimitError(f'"{shorten(forest.text)}" was stopped at a limit: {forest.notes[0]}')
    return forest


def _looks_words_up(grammar: Grammar) -> bool:
    return grammar.morphology is not None or grammar.stem_lexicon is not None


def _spellings(grammar: Grammar, phrase: Phrase) -> list[list[str]]:
    """The tokens of a phrase; none if it tears a contraction apart."""
    tokens = [leaf.token for leaf in phrase if not leaf.start]
    if isinstance(grammar.morphology, Morphemes):
        return [[word] for word in grammar.morphology.machine.generate(BOUNDARY.join(tokens))]
    for left, right in pairwise([Leaf(""), *phrase, Leaf("")]):
        is_inside = left.end < left.size or right.start
        if is_inside and (left.token, left.end) != (right.token, right.start):
            return []
    return [tokens]


def _leaves(parser: Checker, words: str | Iterable[str] | None) -> list[tuple[Category, Leaf]]:
    grammar = parser.grammar
    has_open_lexicon = _looks_words_up(grammar) and not grammar.is_word_grammar()
    for_every_word = [entry.rule for entry in grammar.entries if not entry.pos]
    if words is None and (has_open_lexicon or (for_every_word and not grammar.words)):
        raise InputError(
            "this grammar analyses word forms instead of listing them, so name the words to use",
            hint='for example --words "der Hund bellt", or words="der Hund bellt" in Python',
        )
    chosen = sorted(grammar.words) if words is None else _word_list(words)
    if has_open_lexicon:
        return _analysed(parser, chosen)
    for word in chosen:
        if word not in grammar.words and not for_every_word:
            hint = suggestion(word, sorted(grammar.words))
            raise InputError(f'the grammar has no word "{word}"', hint=hint)
    leaves = [(parser.tables.category(Graph(word)), Leaf(word)) for word in chosen]
    return leaves + [(parser.tables.mother(r), Leaf(w)) for r in for_every_word for w in chosen]


def _word_list(words: str | Iterable[str]) -> list[str]:
    listed = words.split() if isinstance(words, str) else words
    listed = list(listed) if isinstance(listed, Iterable) else []
    if not listed or not all(isinstance(word, str) and word.strip() for word in listed):
        raise InputError(f"expected one or more words, found {words!r}")
    return sorted(set(map(compose, listed)))


def _analysed(parser: Checker, words: list[str]) -> list[tuple[Category, Leaf]]:
    """Each word is looked up alone, and before the others, among which its particle may be."""
    tables = parser.tables
    leaves: dict[tuple[Category, Leaf], None] = {}
    for token in words:
        before = len(leaves)
        for context in ([token], [token, *words]) if parser.grammar.morphology else ([token],):
            lattice = parser.lattice(context)
            if lattice.limit:
                raise LimitError(f"the words cannot be looked up: {lattice.limit}")
            arcs = [arc for column in lattice.arcs for arc in column if not arc.word.token]
            size = max((word.end for word, _ in arcs), default=0)
            for word, rule in arcs:
                if not (rule and rule.notes.error):
                    label = tables.mother(rule) if rule else tables.category(Graph(word.spelling))
                    leaves[label, Leaf(token, word.start, word.end, size)] = None
        if len(leaves) == before:
            raise InputError(f'the grammar has no use for the word "{token}"')
    return list(leaves)
