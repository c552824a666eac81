"""The one grammar model that every notation is read into."""

import math
import re
from collections.abc import Callable
from copy import copy
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import Any, NamedTuple, Self

from unigram.base.drawable import Drawable
from unigram.base.errors import NotationError, Place, expect
from unigram.base.limiting import refuse_deep_nesting
from unigram.features.hierarchy import TypeHierarchy
from unigram.features.printing import label
from unigram.features.terms import VALUES, Graph, Term
from unigram.grammar.formalism import Formalism, StemLookup
from unigram.grammar.morphology import Morphology, WordClasses

_FIELD = re.compile(r"\{([^{}]*)\}")
_KNOWN_FIELD = re.compile(
    r"word|phrase|found|wanted|other|head|[1-9](?:\.first(?:\.\w+)?|\.rest|\.init|\.last)?"
)
IMPOSSIBLE = 1e9
"""The cost of the probability 0. It is finite, because the ranking subtracts costs."""


class Notes(NamedTuple):
    """What a rule says beside its categories."""

    head: int | None = None
    """The number of the head daughter, from 1."""
    cost: float = 0.0
    explain: str | None = None
    """The name of the message for a clash in this rule."""
    error: str | None = None
    """The name of a message. It makes this an error rule, which only the checker uses."""
    fix: str | None = None
    """For an error rule, a template for the corrected text."""
    name: str | None = None
    """The label of a combinator, such as `>B`, or the name of a TDL instance."""
    function: str | None = None
    """The function of the last daughter that is not the head; with one daughter, the mother's."""
    probability: float | None = None
    """In a PCFG, how likely the mother is to have these daughters."""

    @classmethod
    def of_probability(cls, probability: float, head: int | None = None) -> "Notes":
        """The cost is in bits, so that costs add up where probabilities multiply."""
        cost = 0.0 - math.log2(probability) if probability else IMPOSSIBLE
        return cls(head, cost, probability=probability)


@dataclass(eq=False, slots=True)
class Rule:
    """A mother and its daughters, side by side in one graph. A daughter that is a word is a str."""

    graph: Graph
    place: Place
    notes: Notes = Notes()  # noqa: RUF009

    @property
    def parts(self) -> tuple[Term, ...]:
        """The mother, then the daughters."""
        return self.graph.root[VALUES]  # type: ignore[index,return-value]

    def outline(self) -> str:
        """The rule without its features: `NP -> Det N`."""
        if name := self.notes.name:
            return f"combinator {name}" if name[0] in "<>&" else name
        mother, *daughters = (
            repr(part) if isinstance(part, str) else label(self.graph, part) for part in self.parts
        )
        return " ".join([mother, "->", *daughters])

    def has_conditions(self) -> bool:
        """Whether more than its categories decides where it applies."""
        return False

    def cite(self, path: str = "") -> str:
        at = f", at {path}" if path else ""
        return f"{self.outline()}{at} ({Place(self.place.file, self.place.line)})"

    def __reduce__(self) -> tuple[Any, ...]:
        # Large grammars are mostly rules, and plain tuples are unpickled fastest.
        return _unpickle_rule, (tuple(self.graph), tuple(self.place), self.notes)

    def __repr__(self) -> str:
        return f"<Rule {self.cite()}>"


def _unpickle_rule(graph: tuple[Any, ...], place: tuple[Any, ...], notes: Notes) -> Rule:
    return Rule(tuple.__new__(Graph, graph), tuple.__new__(Place, place), notes)


class Condition(NamedTuple):
    """A test on one tag of a reading. With no values, it asks whether the tag is there."""

    tag: str
    values: frozenset[str]
    negated: bool


@dataclass(eq=False, slots=True)
class Entry:
    """A category for each reading of the morphology that has this part of speech and these tags.

    The rule's daughters are the variables that take the values of the `captured` tags. An entry
    with no part of speech is for every token, whether the grammar knows it or not.
    """

    rule: Rule
    pos: tuple[str, ...]
    conditions: tuple[Condition, ...]
    captured: tuple[str, ...]


class Message(NamedTuple):
    """How the checker words one kind of error."""

    kind: str
    template: str


class MorphologyLine(NamedTuple):
    """A `%morphology` line, or the `%morphemes` line of a word grammar, with the files it names."""

    directive: str
    names: tuple[str, ...]
    folder: str
    """No `Path`, since one from Windows cannot be unpickled elsewhere."""
    place: Place


class WeightTable(NamedTuple):
    """The file that a `%weights` line names, and its weights by site and condition."""

    path: str
    sites: dict[str, dict[str, float]]


class SupertagTable(NamedTuple):
    """The file that a `%supertags` line names, and its rows by their first cells."""

    path: str
    rows: dict[str, str]


@dataclass(eq=False, repr=False)
class Grammar(Formalism, Drawable):
    """A grammar, from `unigram.load` or `unigram.loads`. `str` writes it out again."""

    rules: list[Rule]
    start_graph: Graph
    """The start category with its features."""
    types: TypeHierarchy | None = None
    start_is_declared: bool = True
    has_features: bool = True
    entries: list[Entry] = field(default_factory=list)
    """These and the next fields hold the lines of the file: `<NOUN>`, `%gloss`, `%message`, ..."""
    glosses: dict[str, str] = field(default_factory=dict)
    messages: dict[str, Message] = field(default_factory=dict)
    functions: dict[str, str] = field(default_factory=dict)
    fragment_costs: dict[str, float] = field(default_factory=dict)
    local_sites: set[str] = field(default_factory=set)
    inline_names: set[str] = field(default_factory=set)
    shown_paths: list[str] = field(default_factory=list)
    weights: WeightTable | None = None
    morphology_line: MorphologyLine | None = None
    morphology: Morphology | None = None
    stem_lexicon: StemLookup | None = None
    renames_free_variables: bool = True
    hidden_paths: list[tuple[Graph, list[str]]] = field(default_factory=list)
    field_names: dict[str, str] = field(default_factory=dict)
    supertags: SupertagTable | None = None

    @property
    def start(self) -> str:
        """The name of the start category."""
        return self.label(self.start_graph, self.start_graph.root)

    @cached_property
    def words(self) -> frozenset[str]:
        """The words that are written in the rules. Those of a morphology are not among them."""
        return frozenset(part for rule in self.rules for part in rule.parts if type(part) is str)

    @property
    def is_probabilistic(self) -> bool:
        """Whether it is a PCFG, in which every rule has a probability."""
        return bool(self.rules) and self.rules[0].notes.probability is not None

    def roots(self) -> dict[Graph, str]:
        """A whole sentence must unify with one of these. Each has the words that name it."""
        return {self.start_graph: "the start category"}

    def starting_at(self, category: Graph, name: str) -> Self:
        """The same grammar with another start category, which the user has called `name`."""
        other = copy(self)
        other.start_graph, other.start_is_declared = category, True
        other.supertags = None  # They were learnt from whole sentences.
        return other

    def all_rules(self) -> list[Rule]:
        """The rules, and those of the entries."""
        return [*self.rules, *(entry.rule for entry in self.entries)]

    def word_classes(self) -> WordClasses:
        return self.morphology.word_classes if self.morphology else WordClasses()

    def is_word_grammar(self) -> bool:
        return bool(self.morphology_line and self.morphology_line.directive == "morphemes")

    def to_nltk(self) -> Any:
        """The grammar as an `nltk.CFG`, `nltk.PCFG` or `nltk.grammar.FeatureGrammar`."""
        from unigram.grammar.writing import nltk_grammar

        return nltk_grammar(self)

    def __getstate__(self) -> dict[str, Any]:
        """The fields, without the cached properties."""
        return {each.name: getattr(self, each.name) for each in fields(self)}

    @refuse_deep_nesting
    def __str__(self) -> str:
        from unigram.grammar.writing import write_grammar

        return write_grammar(self)

    def __repr__(self) -> str:
        count = len(self.rules) + len(self.entries)
        return f"<Grammar of {count} rule{'s' * (count != 1)} for {self.start}>"


def check_template(template: str, place: Place) -> None:
    for name in _FIELD.findall(template):
        if not _KNOWN_FIELD.fullmatch(name):
            hint = (
                "the fields are word, phrase, found, wanted, other, head, 1, 1.first, 1.rest, ..."
            )
            raise NotationError(f"unknown field {{{name}}}", place, hint)


def fill(template: str, value: Callable[[str], str]) -> str:
    return _FIELD.sub(lambda field: value(field[1]), template)


def is_lexical(rule: Rule) -> bool:
    """Whether the rule is the entry of one word."""
    return len(rule.parts) == 2 and isinstance(rule.parts[1], str)


def expect_grammar(grammar: object) -> None:
    hint = "get one from unigram.load(), unigram.loads() or unigram.from_nltk()"
    expect(grammar, Grammar, "a Grammar", hint)
