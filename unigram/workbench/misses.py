"""The kinds of near miss, and how each is put into words."""

from dataclasses import dataclass, replace
from typing import Literal, TypeAlias

from unigram.features.terms import Graph
from unigram.grammar.categorial import CategorialGrammar
from unigram.grammar.model import Rule
from unigram.grammar.tdl import IS_LEXICAL
from unigram.parsing.edges import Category
from unigram.parsing.tree import Tree
from unigram.workbench import naming
from unigram.workbench.blame import Blame
from unigram.workbench.needs import Need
from unigram.workbench.survey import Survey

Kind: TypeAlias = Literal["clash", "root", "category", "order", "missing", "extra", "no-rule"]


@dataclass(frozen=True)
class Source:
    """A value or category, the words that have it, and the line that gives it to them.

    `words` is empty if the value is written in a rule.
    """

    value: str
    words: str
    rule: str
    file: str
    line: int

    def __str__(self) -> str:
        origin = f'"{self.words}"' if self.words else self.rule
        if self.words and " " not in self.rule and self.rule not in self.words:
            origin += f", by {self.rule}"
        return f"{self.value} comes from {origin}" + f" ({self.file}:{self.line})" * bool(self.line)


@dataclass(frozen=True, repr=False)
class Miss:
    """One thing that keeps `words` from being parsed.

    For a clash, `found` and `wanted` are the values at `path`; otherwise they are categories.
    `completes` says whether a change in this one place would give a parse.
    """

    kind: Kind
    message: str
    words: str
    rule: str | None = None
    file: str | None = None
    line: int | None = None
    path: str | None = None
    found: str | None = None
    wanted: str | None = None
    sources: tuple[Source, ...] = ()
    completes: bool = True

    def __str__(self) -> str:
        place = f" ({self.file}:{self.line})" if self.line else ""
        at = f", at {self.path}" if self.path and self.path not in self.message else ""
        details = [*([f"in {self.rule}{place}{at}"] if self.rule else []), *map(str, self.sources)]
        return "\n  ".join([self.message, *details])

    def __repr__(self) -> str:
        return f"<Miss: {self.message}>"


class Wording:
    """Makes a miss of an unmet need. `goals` are the categories asked for, with their names."""

    def __init__(self, survey: Survey, goals: dict[Graph, str]) -> None:
        self.survey, self.grammar, self.goals = survey, survey.grammar, goals
        self._is_categorial = isinstance(self.grammar, CategorialGrammar)

    def clash(self, blamed: Blame, need: Need) -> Miss:
        node, daughter, differences, found_in, wanted_by = blamed
        steps = differences[0].path
        path = naming.path_text(self.grammar, steps)
        found, wanted = (naming.value_text(steps, sort) for sort in differences[0][1:])
        has, needs = naming.both_sides(self.grammar, differences)
        sources = [self._source(found, each) for each in found_in[:2]]
        sources += [self._source(wanted, each) for each in wanted_by[:2]]
        if node is None:
            demand = f"{self.goals.get(need.whole().category.graph, 'it')} needs {needs}"
        elif others := [f'"{each.words}"' for each in sources[len(found_in[:2]) :] if each.words]:
            demand = f"with {naming.listing(others)} it needs {needs}"
        else:
            demand = f"it needs {needs} here"
        name = naming.category_name(self.grammar, daughter._category)
        words = naming.shorten(self._words(daughter))
        subject = f'the {name} "{words}"' if words else f"the empty {name}"
        miss = Miss(
            "clash" if node else "root",
            f"{subject} has {has}, but {demand}",
            self._words(node or daughter),
            path=path,
            found=found,
            wanted=wanted,
            sources=tuple(dict.fromkeys(sources)),
        )
        return self._in_rule(miss, node._rule if node else None)

    def _words(self, tree: Tree) -> str:
        words = tree._words()
        return self.survey.text(words[0].start, words[-1].end) if words else ""

    def _source(self, value: str, node: Tree) -> Source:
        rule = node._rule
        is_entry = not any(isinstance(each, Tree) for each in node._daughters)
        is_entry |= node._category.follow((IS_LEXICAL,)) is True
        name = naming.rule_name(self.grammar, rule)
        line = 0 if self._is_combinator(rule) else rule.place.line
        return Source(value, self._words(node) if is_entry else "", name, rule.place.file, line)

    def _is_combinator(self, rule: Rule) -> bool:
        return self._is_categorial and bool(rule.notes.name)

    def _in_rule(self, miss: Miss, rule: Rule | None) -> Miss:
        if rule is None:
            return miss
        miss = replace(miss, rule=naming.rule_name(self.grammar, rule))
        if self._is_combinator(rule):
            return miss
        return replace(miss, file=rule.place.file, line=rule.place.line)

    def _entries(self, start: int, end: int) -> tuple[Source, ...]:
        """The categories that the lexicon gives to the word over a span."""
        trees = (self.survey.tree(edge) for edge in self.survey.phrases(start, end))
        sources = (
            self._source(naming.category_name(self.grammar, tree._category), tree)
            for tree in trees
            if isinstance(tree, Tree) and not any(isinstance(d, Tree) for d in tree._daughters)
        )
        return tuple(dict.fromkeys(sources))[:3]

    def _makers(self, start: int, end: int) -> tuple[Source, ...]:
        """A word's entries; for a phrase, its rule, or the functor whose result it is."""
        if entries := self._entries(start, end):
            return entries
        for edge in self.survey.phrases(start, end)[:1]:
            node = self.survey.tree(edge)
            while isinstance(node, Tree) and self._is_combinator(node._rule):
                node = node._daughters[(node._rule.notes.head or 1) - 1]
            if isinstance(node, Tree):
                return (self._source(naming.category_name(self.grammar, node._category), node),)
        return ()

    def _sisters(self, need: Need) -> tuple[Source, ...]:
        """In a categorial grammar it is the other words that ask for a category, and no rule."""
        if not self._is_categorial or need.above is None:
            return ()
        above = need.above
        left, right = self._makers(above.start, need.start), self._makers(need.end, above.end)
        return (*left[:1], *right[:1])

    def category(self, need: Need) -> Miss:
        words, entries = self.survey.text(need.start, need.end), self._entries(need.start, need.end)
        wanted = naming.category_text(self.grammar, need.category.graph)
        names = [entry.value for entry in entries] or piece_names(self.survey, need.start, need.end)
        found = naming.listing(names[-3:], "or")
        message = f"is {found}, but would" if found else "would"
        if not found and self.grammar._stem_lexicon and self.survey.lattice.arcs[need.start]:
            message = "has a known stem, but no lexical rules allow its affixes; it would"
        sources = (*self._makers(need.start, need.end), *self._sisters(need))
        miss = Miss("category", f'"{words}" {message} have to be {wanted}', words, sources=sources)
        return self._in_rule(replace(miss, found=found or None, wanted=wanted), need.rule)

    def missing(self, need: Need) -> Miss:
        wanted = naming.category_text(self.grammar, need.category.graph)
        whole = need.whole()
        spans = sorted(span for span in self.survey.word_spans if span[0] >= whole.start)
        before = [self.survey.text(*span) for span in spans if span[1] == need.start][:1]
        after = [self.survey.text(*span) for span in spans if span[0] == need.start][-1:]
        where = f'after "{before[0]}"' if before else f'before "{"".join(after)}"'
        message = f"{wanted} is missing {where}"
        words = "".join(before or after)
        miss = Miss("missing", message, words, wanted=wanted, sources=self._sisters(need))
        return self._in_rule(miss, need.rule)

    def extra(self, start: int, end: int) -> Miss:
        words = self.survey.text(start, end)
        return Miss("extra", f'"{words}" is one word too many', words)

    def order(self, need: Need) -> Miss:
        assert need.above is not None
        spans = (need.above.start, need.start), (need.start, need.end)
        first, second = (self.survey.text(*span) for span in spans)
        sources = [each for span in spans for each in self._makers(*span)[:1]]
        miss = Miss(
            "order",
            f'"{first}" and "{second}" would fit in the other order',
            self.survey.text(need.above.start, need.end),
            sources=tuple(sources) if self._is_categorial else (),
        )
        return self._in_rule(miss, need.rule)

    def no_rule(self, need: Need) -> Miss:
        words, wanted = (
            self.survey.text(need.start, need.end),
            naming.category_name(self.grammar, need.category.graph),
        )
        pieces = self.survey.cover(need.start, need.end)
        found = " ".join((piece_names(self.survey, *span) or ["?"])[-1] for span in pieces)
        message = f'no rule makes {wanted} of "{words}", which is {found}'
        return self._in_rule(Miss("no-rule", message, words, found=found, wanted=wanted), need.rule)


def piece_names(survey: Survey, start: int, end: int) -> list[str]:
    """The names of the cheapest categories over a span, from the lowest to the highest."""
    edges = survey.phrases(start, end)
    labels = (e.label for e in edges if survey.cost(e) <= survey.cost(edges[0]) + 0.25)
    graphs = (label.graph for label in labels if isinstance(label, Category))
    return list(dict.fromkeys(naming.category_name(survey.grammar, graph) for graph in graphs))
