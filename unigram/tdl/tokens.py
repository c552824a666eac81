"""Tokens as feature structures: how they are made, rewritten, and unified into entries."""

import re
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from unigram.features.terms import Graph, Path, Ref, Term, node_of
from unigram.features.types import STRUCTURE
from unigram.features.unification import Mismatch, Unifier, freeze
from unigram.grammar import Token
from unigram.tdl.entries import TdlEntry
from unigram.tdl.grammar import TdlGrammar
from unigram.tdl.mapping import LatticeItem, Vertex, apply_rules, string_at
from unigram.tdl.reading import FEATURES, ROLE, STRING, TAG, TYPE, Conjunction, Definition, nest
from unigram.tdl.settings import OTHERS, TOKEN_MAPPING
from unigram.tdl.yy import YyText, unescaped

_ENGLISH_TAGS = {
    r"[A-Z].*": "NNP",
    r".{2,}ing": "VBG",
    r".{2,}ed": "VBD VBN",
    r".{2,}ly": "RB",
    r".+[^su]s": "NNS VBZ",
    r".*[a-z].*": "NN JJ VB VBP",
}
"""In place of ACE's tagger: what an English word that the lexicon lacks may be, by its look."""


class InputToken(NamedTuple):
    start: Vertex
    end: Vertex
    form: str
    graph: Graph | None = None
    stands_for: str = ""
    """What was written, if the form is a stand-in such as DateErsatz."""
    characters: tuple[int, int] = (0, 0)
    tags: tuple[tuple[str, float], ...] = ()
    rules: tuple[str, ...] | None = None
    """If the input gives the form as a stem, the rules of its affixes from the inside."""


def input_tokens(number: int, token: Token, forms: list[tuple[str, bool]]) -> Iterator[InputToken]:
    """The forms of one token, as alternatives. A form with blanks is several tokens."""
    written, characters = token.text, (token.start, token.end)
    if isinstance(written, YyText):
        for end, each in written.tokens:
            rules = tuple(name.lstrip("$").lower() for name in each.lrules if name != "null")
            place = each.lnk.data if each.lnk else characters
            form, tags = unescaped(each.form), tuple(each.pos)
            yield InputToken(number, end, form, None, "", place, tags, rules or None)
        return
    for place, (form, is_ersatz) in enumerate(forms, 1):
        words = [written] if form == written else form.split()
        # No two alternatives have a vertex in common, so that their words do not mix.
        cuts: list[Vertex] = [
            number + 1 - Fraction(1, n * len(forms) + place) for n in range(1, len(words))
        ]
        cuts = [number, *cuts, number + 1]
        for span, word in zip(pairwise(cuts), words, strict=False):
            yield InputToken(*span, word, None, written * is_ersatz, characters)


class TokenMapper:
    """For a grammar whose settings name a type of tokens."""

    def __init__(self, grammar: TdlGrammar) -> None:
        self._grammar, self._paths = grammar, grammar.settings.paths
        types = grammar.expander.hierarchy
        self._type = types[grammar.settings.type_names["token"]]
        owners = types.appropriateness.introducer
        self._features = {name for name, owner in owners.items() if owner.unify(self._type)}

    def mapped(
        self, tokens: Sequence[InputToken], is_known: Callable[[str], bool]
    ) -> list[InputToken]:
        """The tokens after token mapping. One that keeps its place and form keeps its rules."""
        items, stems = [], dict[tuple[Vertex, Vertex, str], dict[tuple[str, ...] | None, None]]()
        for token in tokens:
            tags = token.tags
            if self._grammar.settings.wants_tagger and not tags and not is_known(token.form):
                guesses = (t for look, t in _ENGLISH_TAGS.items() if re.fullmatch(look, token.form))
                names = next(guesses, "").split()
                tags = tuple((name, 1 / len(names)) for name in names)
            items.append(
                LatticeItem(token.start, token.end, self._graph(token._replace(tags=tags)))
            )
            stems.setdefault(token[:3], {})[token.rules] = None
        return [
            InputToken(item.start, item.end, form, item.graph, rules=rules)
            for item in apply_rules(self._grammar.mapping_rules(TOKEN_MAPPING), items)
            for form in [string_at(item.graph, self._paths["form"]) or ""]
            for rules in stems.get((item.start, item.end, form), [None])
        ]

    def _graph(self, token: InputToken) -> Graph:
        end: Conjunction = [[TAG, "end"]]
        values: dict[str, Conjunction] = {
            "form": [[STRING, token.form]],
            "from": [[STRING, str(token.characters[0])]],
            "to": [[STRING, str(token.characters[1])]],
            "postags": _strings([tag for tag, _ in token.tags], [[ROLE, "null"]]),
            "posprobs": _strings([f"{chance:.4f}" for _, chance in token.tags], [[ROLE, "null"]]),
        }
        if self._has_list_of_ids():
            values["id"] = [
                [FEATURES, [["LIST", _strings([str(int(token.start))], end)], ["LAST", end]]]
            ]
        settings = self._grammar.settings
        body = [[TYPE, self._type.name]] + [
            nest(path, value)
            for role, value in values.items()
            if (path := self._paths.get(role)) and path[0] in self._features
        ]
        definition = Definition(OTHERS, "a token", body, str(settings.entry_point), 0)
        return self._grammar.expander.instance(definition)

    def _has_list_of_ids(self) -> bool:
        token = self._grammar.expander.hierarchy.constraint(self._type)
        return token is not None and token.follow((*self._paths["id"], "LAST")) is not None

    def may_take(self, entry: TdlEntry, token: Graph) -> bool:
        """A quick test for a generic entry, of which each is tried on every token."""
        graph = entry.graph()
        wanted = graph.follow((*self._paths.get("tokens", ()), "FIRST"))
        if wanted is None:
            return True
        unifier = Unifier(graph.bindings())
        try:
            unifier.bind(wanted, unifier.add(token))
        except Mismatch:
            return False
        return True

    def with_tokens(self, entry: Graph, tokens: Sequence[Graph]) -> Graph | None:
        """The entry with the tokens that it covers, or None if it does not take them."""
        unifier, expander = Unifier(entry.bindings()), self._grammar.expander
        cons, null = (expander.hierarchy[expander.roles[role]] for role in ("cons", "null"))
        refs = [Ref() for _ in tokens]
        items: Term = null
        for ref, token in zip(refs[::-1], tokens[::-1], strict=True):
            unifier.bindings[ref] = unifier.add(token)
            items = node_of(cons, {"FIRST": ref, "REST": items})
        root = entry.root
        try:
            for role, value in (("tokens", items), ("last-token", refs[-1])):
                if (path := self._paths.get(role)) and entry.follow(path) is not None:
                    root = unifier.unify(root, _at(path, value))
        except Mismatch:
            return None
        return freeze(root, unifier.bindings)


def with_string(entry: Graph, path: Path | None, text: str) -> Graph:
    """The entry with the text at the path, if it leaves that string open."""
    if not path or entry.follow(path) is None:
        return entry
    unifier = Unifier(entry.bindings())
    try:
        return freeze(unifier.unify(entry.root, _at(path, text)), unifier.bindings)
    except Mismatch:
        return entry


def _at(path: Path, value: Term) -> Term:
    for feature in reversed(path):
        value = node_of(STRUCTURE, {feature: value})
    return value


def _strings(texts: Sequence[str], tail: Conjunction) -> Conjunction:
    for text in reversed(texts):
        tail = [[FEATURES, [["FIRST", [[STRING, text]]], ["REST", tail]]]]
    return tail
