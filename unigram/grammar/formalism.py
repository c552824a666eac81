"""How a formalism plugs into the one parser.

`Grammar` inherits the defaults of `Formalism`, which are right for feature grammars. A formalism
such as TDL or categorial grammar overrides some of them in a subclass of `Grammar`, so that no
other package has to ask which kind of grammar it has.
"""

from collections.abc import Callable, Collection, Iterable, Sequence
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple, Protocol

from unigram.base.errors import Place
from unigram.features.hierarchy import TypeHierarchy
from unigram.features.printing import Writer, label
from unigram.features.structure import FeatureStructure
from unigram.features.terms import Graph, Term
from unigram.grammar.goal import Goal
from unigram.grammar.morphology import Token

if TYPE_CHECKING:
    from unigram.grammar.model import Rule


class FoundWord(NamedTuple):
    """An entry, as a rule with no daughters, between two positions of a sentence."""

    start: int
    end: int
    text: str
    rule: "Rule"


class StemLookup(Protocol):
    """Finds entries by their stems, for a grammar whose own rules add the affixes."""

    def tokenize(self, sentence: str) -> list[Token]:
        """The tokens of one sentence."""

    def look_up(self, tokens: Sequence[Token]) -> tuple[list[int], list[FoundWord]]:
        """The token that each position lies in, as one may be split, and the entries that fit."""

    def all_rules(self) -> Iterable["Rule"]:
        """Every entry as a rule with no daughters, whatever affixes it may get."""

    def stems_of(self, names: Collection[str | None]) -> set[str]:
        """The words of the entries with these names."""


class Restrictor(Protocol):
    """Lets the chart work with smaller rules, and then tests what those left out."""

    def apply(self, rule: Graph) -> Graph:
        """A rule's graph as the chart is to see it."""

    def unpack(
        self, roots: list[Any], whole: Callable[[], Any], max_edges: int, notes: list[str]
    ) -> Any:
        """From the chart's root edges to those of a forest in which the whole rules hold.

        In place of a list it may give a `parsing.Unpacking`, which finds trees on demand.
        `whole` gives the parser's tables for the whole rules. `notes` takes remarks for the user.
        """


class Formalism:
    """How words are looked up, how a forest is unpacked, and how a tree is read and written."""

    is_categorial: ClassVar[bool] = False
    """Whether the words' categories do the work of rules, and the rules are combinators."""
    names_its_rules: ClassVar[bool] = False
    """Whether a tree's node is told by the name of its rule rather than by its features."""
    has_nltk_categories: ClassVar[bool] = True
    has_goals: ClassVar[bool] = False
    """Whether rules can have conditions beside their categories, which the restrictor tests.

    Then only a parse tells whether some words are a phrase, and each proof counts as a tree.
    """
    packs_by_subsumption: ClassVar[bool] = False
    """Whether an edge may join a more general one. The restrictor must then test every tree."""
    usual_repeats: ClassVar[int] = 0
    """How often a unary rule may apply above itself before it is suspected of never ending."""
    start_option: ClassVar[str] = "%start"
    """How a user names another start category."""

    types: TypeHierarchy | None
    has_features: bool

    # Words. They come from the rules, from `Grammar.morphology` or from `Grammar.stem_lexicon`.

    def tokenize(self, sentence: str) -> list[Token] | None:
        """The tokens of a sentence, if the formalism has its own way to find them."""
        return None

    def join(self, tokens: Sequence[str]) -> str:
        """The text of a sentence that has been generated."""
        return " ".join(tokens)

    def is_lexical_sign(self, category: Graph) -> bool:
        """Whether a category is still a word, although lexical rules may have applied to it."""
        return False

    def awaits_affix(self, category: Graph) -> bool:
        """Whether a word has an affix that no lexical rule has accounted for yet."""
        return False

    def differ_in_inflection(self, a: Graph, b: Graph) -> bool:
        """Whether two categories are at different stages of their lexical rules."""
        return False

    # Forests.

    def restrictor(self) -> Restrictor | None:
        """None if the chart is to use the rules as they are."""
        return None

    def useful_arcs(self, arcs: list[Any], tables: Any, whole: Callable[[], Any]) -> list[Any]:
        """The lattice without the words that other words rule out. The tables are the parser's."""
        return arcs

    def quick_check_paths(self) -> Collection[tuple[str, ...]]:
        """Where the chart's categories clash. With none, all short paths are tested."""
        return ()

    def spanning_rules(self) -> Collection["Rule"]:
        """The rules that apply only over a whole sentence."""
        return ()

    # Categories.

    def label(self, graph: Graph, term: Term, with_features: bool = False) -> str:
        """A category as this grammar's notation writes it."""
        return Writer(graph).category(term) if with_features else label(graph, term)

    def is_open_label(self, name: str) -> bool:
        """Whether a label has a variable, which the rest of its tree may bind."""
        return "?" in name or "var" in name

    def possible_labels(self, category: Graph) -> list[str] | None:
        """Where templates give the labels, those that an underspecified category could get."""
        return None

    def read_category(self, text: str) -> Graph | None:
        """The category that a user names, or None if the text is in the bracket notation."""
        return None

    def visible(self, category: Graph) -> Graph:
        """A category without the features that only steer the parser."""
        return category

    def diagram(self, tree: Any, with_features: bool = False) -> list[str] | None:
        """The lines of a tree, if the formalism has its own way to write one."""
        return None

    # What `lint` cannot see in the rules.

    def own_problems(self) -> Iterable[tuple[Place, str, str]]:
        """Likely faults, each with its kind and a message."""
        return ()

    def is_called_by_a_goal(self, name: object) -> bool:
        """Whether the category of this name may be used other than as a daughter."""
        return False

    # Meanings.

    def meaning(self, in_forest: Graph, in_full: Callable[[], Graph]) -> Any:
        """A node's meaning, from its category as the forest has it or with all its features."""
        if not self.has_features:
            return None
        features = FeatureStructure(in_full(), self.types)
        return features.get("SEM", features.get("sem"))

    def meaning_lines(self, meaning: Any) -> list[str]:
        return [str(meaning)]

    def goal(self, meaning: Any) -> Goal | None:
        """A meaning, as text or as a tree has it, to generate from. None if it is a SEM."""
        return None
