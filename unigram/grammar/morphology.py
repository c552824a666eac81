"""What a grammar asks of a morphology, and how text is cut into tokens where it has none."""

import re
from collections.abc import Callable, Collection, Container, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Protocol

from unigram.base.drawable import Drawable
from unigram.base.files import normalize

_LINE = re.compile(r"\S(?:[^\r\n]*\S)?")
_WORD_IN_PUNCTUATION = re.compile(r"""([(„“"»«]*)(.*?)((?<![.,;:!?…)“”"»«])[.,;:!?…)“”"»«]*|)""")
_PLAIN_MARKS = str.maketrans(
    {"…": "..."}
    | dict.fromkeys("‘’‚ʼ", "'")
    | dict.fromkeys("„“”«»", '"')
    | dict.fromkeys("‐‑–—−", "-")
)


class Token(NamedTuple):
    """A token as it is looked up, and where it stands in the user's text."""

    text: str
    start: int
    end: int


class Part(NamedTuple):
    """One part of a compound. The parts spell the word, each `form` followed by its `link`."""

    form: str
    lemma: str
    pos: str
    link: str = ""


@dataclass(frozen=True, slots=True)
class Analysis(Drawable):
    """One reading of a word form.

    `pos` and `features` use Universal Dependencies names; `Case=Acc,Nom` means either value.
    `syntax` holds further tags in the same style that only grammars need. `cost` is 0 for a
    very common reading, and grows by about 1 for one that is ten times rarer. A `guessed` word is
    unknown; an `assumed` one is known, but some of its `syntax` is a default. A compound's
    `structure` brackets its parts as written: `[[Apfel+saft]+flaschen]+karton`.
    """

    form: str
    lemma: str
    pos: str
    features: Mapping[str, str] = field(default_factory=dict, hash=False)
    syntax: Mapping[str, str] = field(default_factory=dict, hash=False)
    cost: float = 0.0
    parts: tuple[Part, ...] = ()
    split: tuple[str, str] | None = None
    guessed: bool = False
    assumed: bool = False
    structure: str = ""


def retagged(
    reading: Analysis, syntax: Mapping[str, str], extra: float = 0.0, assumed: bool | None = None
) -> Analysis:
    """The reading with other `syntax`, and dearer by `extra`. `replace` takes thrice as long."""
    return Analysis(
        reading.form, reading.lemma, reading.pos, reading.features, syntax, reading.cost + extra,
        reading.parts, reading.split, reading.guessed,
        reading.assumed if assumed is None else assumed, reading.structure,
    )  # fmt: skip


class Reading(NamedTuple):
    """A word within a token, between two positions that count from the token's start.

    The words of a contraction, or the morphemes of a word, follow one another. A mark that the
    parser is to skip ends at 0.
    """

    analysis: Analysis
    start: int = 0
    end: int = 1


class Repair(NamedTuple):
    """Another form for a token from position `piece` on, and how unlikely that mistake is."""

    piece: int
    written: Analysis
    meant: Analysis
    cost: float


class Grounds(NamedTuple):
    """The name of one of the grammar's `%message` lines, and the texts for its fields.

    A field in `values` is made of those values, in the words of the grammar's `%gloss` lines.
    """

    message: str
    fields: Mapping[str, str]
    values: Mapping[str, Sequence[str]] | None = None


class WordClasses(NamedTuple):
    """The parts of speech that the ranking and the checker treat in a special way."""

    punctuation: Container[str] = ()
    may_be_names: Container[str] = ()
    """A rare word of these classes may really be a name, which agrees with nothing."""
    continue_names: Collection[str] = ()
    """Before a word of these classes, a phrase may be only the start of a name."""
    landmarks: Container[str] = ()
    """These show the supertagger where clauses begin and end, however far away they stand."""
    telling_tags: Mapping[str, Sequence[str]] = {}
    """For a part of speech, the tags by which the supertagger tells its words apart."""


class Morphology(Protocol):
    """Turns text into tokens and tokens into readings, and generates other forms of a word."""

    word_classes: WordClasses

    def split_sentences(self, text: str) -> Iterable[tuple[int, int]]:
        """The start and end of each sentence."""

    def tokenize(self, sentence: str) -> list[Token]:
        """The tokens of one sentence."""

    def readings(self, tokens: Sequence[str]) -> list[list[Reading]]:
        """For each token, its readings. A list that is given out again must not have changed."""

    def repairs(self, tokens: Sequence[str], wanted: Iterable[int]) -> list[list[Repair]]:
        """For the token at each `wanted` place, the forms that the writer may have meant."""

    def spell(self, words: Sequence[str], written: str) -> str:
        """The words as they would be written in place of the token `written`."""

    def adjust_dependencies(self, words: list[Any]) -> None:
        """Change a sentence's dependencies to the conventions of the language's treebanks."""


class Tokenized(str):
    """The text of a sentence whose tokens are given, with their places in it."""

    tokens: list[Token]

    @classmethod
    def at(cls, text: str, spans: Iterable[tuple[int, int]]) -> "Tokenized":
        sentence = cls(text)
        sentence.tokens = [Token(compose(text[start:end]), start, end) for start, end in spans]
        return sentence


def split_lines(text: str) -> Iterator[tuple[int, int]]:
    """The start and end of each line that is not empty, without the blanks around it."""
    return (line.span() for line in _LINE.finditer(text))


def compose(word: str) -> str:
    """A word as it is looked up: in composed letters, and without soft hyphens and their kin."""
    return word if word.isascii() else normalize(word) or word


def split_tokens(sentence: str, is_word: Callable[[str], bool]) -> list[Token]:
    """Split at blanks. Where that gives no known word, try what a writer would add to one.

    Punctuation is split off, and dropped if the grammar has no use for it; the first word may
    have a capital that the grammar's does not; and a word processor may have changed the marks.
    """

    def spelling(written: str) -> str:
        word = compose(written)
        plain = word if word.isascii() or is_word(word) else word.translate(_PLAIN_MARKS)
        return plain if plain != word and is_word(plain) else word

    tokens: list[Token] = []
    for found in re.finditer(r"\S+", sentence):
        pieces = [found.span()]
        if not normalize(found[0]):
            continue
        if not is_word(spelling(found[0])):
            inner = _WORD_IN_PUNCTUATION.fullmatch(sentence, *found.span())
            assert inner is not None
            marks = [*range(*inner.span(1)), *range(*inner.span(3))]
            pieces = [(i, i + 1) for i in marks if is_word(spelling(sentence[i]))]
            pieces = sorted([*pieces, inner.span(2)] if inner[2] else pieces)
        for start, end in pieces:
            word = spelling(sentence[start:end])
            lowered = word[0].lower() + word[1:]
            if not tokens and not is_word(word) and is_word(lowered):
                word = lowered
            tokens.append(Token(word, start, end))
    return tokens
