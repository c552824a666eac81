"""The one grammar model that every notation is read into."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import Any, NamedTuple, Protocol

from unigram.drawable import Drawable
from unigram.errors import Place
from unigram.features.hierarchy import TypeHierarchy
from unigram.features.printing import Writer, label
from unigram.features.terms import Graph, Term
from unigram.grammar.morphology import Morphology, Token
from unigram.limiting import refuse_deep_nesting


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


@dataclass(eq=False, slots=True)
class Rule:
    """A mother and its daughters, side by side in one graph. A daughter that is a word is a str."""

    graph: Graph
    place: Place
    notes: Notes = Notes()  # noqa: RUF009

    @property
    def parts(self) -> tuple[Term, ...]:
        """The mother, then the daughters."""
        return self.graph.root[2]  # type: ignore[index,return-value]

    def outline(self) -> str:
        """The rule without its features: `NP -> Det N`."""
        if name := self.notes.name:
            return f"combinator {name}" if name[0] in "<>&" else name
        mother, *daughters = (
            repr(part) if isinstance(part, str) else label(self.graph, part) for part in self.parts
        )
        return " ".join([mother, "->", *daughters])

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

    The rule's daughters are the variables that take the values of the `captured` tags.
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


class StemLookup(Protocol):
    """Finds entries by their stems, for a grammar whose own rules add the affixes."""

    def tokenize(self, sentence: str) -> list[Token]:
        """The tokens of one sentence."""

    def rules(self, tokens: Sequence[str]) -> Iterable[tuple[int, int, Rule]]:
        """Each entry that fits, as a rule with no daughters, after its start and end."""


@dataclass(eq=False, repr=False)
class Grammar(Drawable):
    """A grammar, from `unigram.load` or `unigram.loads`. `str` writes it out again."""

    _rules: list[Rule]
    _start: Graph
    types: TypeHierarchy | None = None
    _start_is_declared: bool = True
    _has_features: bool = True
    _entries: list[Entry] = field(default_factory=list)
    _glosses: dict[str, str] = field(default_factory=dict)
    _messages: dict[str, Message] = field(default_factory=dict)
    _functions: dict[str, str] = field(default_factory=dict)
    _fragments: dict[str, float] = field(default_factory=dict)
    _local: set[str] = field(default_factory=set)
    _inline: set[str] = field(default_factory=set)
    _shown: list[str] = field(default_factory=list)
    _weights: WeightTable | None = None
    _morphology_line: MorphologyLine | None = None
    _morphology: Morphology | None = None
    _stem_lexicon: StemLookup | None = None
    _restrictor: frozenset[str] | None = None
    """Features that the chart leaves out at any depth. Readings are then unified again in full."""
    _renames_free_variables: bool = True

    @property
    def start(self) -> str:
        """The name of the start category."""
        return self._label(self._start, self._start.root)

    @cached_property
    def words(self) -> frozenset[str]:
        """The words that the rules spell out."""
        return frozenset(part for rule in self._rules for part in rule.parts if type(part) is str)

    def _roots(self) -> list[Graph]:
        """A whole sentence must unify with one of these."""
        return [self._start]

    def _is_word_grammar(self) -> bool:
        return bool(self._morphology_line and self._morphology_line.directive == "morphemes")

    def _label(self, graph: Graph, term: Term, with_features: bool = False) -> str:
        """A category as this grammar's notation writes it."""
        return Writer(graph).category(term) if with_features else label(graph, term)

    def _meaning(self, value: Any) -> Any:
        """The value of SEM as a tree hands it out."""
        return value

    def to_nltk(self) -> Any:
        """The grammar as an `nltk.CFG` or `nltk.grammar.FeatureGrammar`."""
        from unigram.grammar.export import nltk_grammar

        return nltk_grammar(self)

    def __getstate__(self) -> dict[str, Any]:
        """The fields, without the cached properties."""
        return {each.name: getattr(self, each.name) for each in fields(self)}

    @refuse_deep_nesting
    def __str__(self) -> str:
        from unigram.grammar.writing import write_grammar

        return write_grammar(self)

    def __repr__(self) -> str:
        count = len(self._rules) + len(self._entries)
        return f"<Grammar of {count} rule{'s' * (count != 1)} for {self.start}>"
