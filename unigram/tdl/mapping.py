"""Chart mapping (Adolphs et al. 2008): rules that rewrite a lattice of feature structures.

A rule's INPUT and CONTEXT unify with items of the lattice. The input is then taken out, and the
OUTPUT put in. The rules apply in their order, each until it finds nothing new. Token mapping does
this to tokens, and lexical filtering to words.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from typing import TypeAlias

from unigram.base.errors import LimitError, NotationError, suggestion
from unigram.base.limiting import check_time
from unigram.features.terms import SHAPE, SORT, VALUES, Graph, Term, make_node, sort_of
from unigram.features.types import Type
from unigram.features.unification import Mismatch, Unifier, freeze
from unigram.tdl.expansion import Expander
from unigram.tdl.marks import list_items
from unigram.tdl.patterns import RegularExpression
from unigram.tdl.reading import Definition, regular_expressions
from unigram.tdl.settings import LEXICAL_FILTERING

MAX_APPLICATIONS = 200
"""Of all rules together, for each item that the lattice begins with."""
_RELATION = re.compile(r"(<<|>>|<|>|@)")
_TEMPLATE = re.compile(r"\$\{(?:(lc|uc)\()?([IC]\d+):([^:{}]+):(\d+)\)?\}", re.IGNORECASE)
_START, _END = "^", "$"

Vertex: TypeAlias = int | Fraction
"""The tokens of the input lie between whole numbers. Splitting one makes a fraction."""
Path: TypeAlias = tuple[str, ...]
Groups: TypeAlias = dict[Path, re.Match[str]]


@dataclass(eq=False)
class LatticeItem:
    start: Vertex
    end: Vertex
    graph: Graph

    @property
    def content(self) -> tuple[Vertex, Vertex, Graph]:
        return self.start, self.end, self.graph


class MappingRule:
    """The arguments are named as in a rule's POSITION: I1, C1, O1 and so on."""

    def __init__(
        self, definition: Definition, expander: Expander, paths: dict[str, tuple[str, ...]]
    ) -> None:
        self.name, self.place = definition.name, definition.place
        self.graph = graph = expander.instance(definition)
        self.matched: dict[str, Term] = {}
        self.outputs: dict[str, Term] = {}
        self._patterns: dict[str, list[tuple[Path, RegularExpression]]] = {}
        expressions = list(_inherited_expressions(definition, graph, expander))
        for role in ("context", "input", "output"):
            for number, term in enumerate(list_items(graph, graph.follow(paths[role]))):
                name, way = f"{role[0].upper()}{number + 1}", (*paths[role], *["REST"] * number)
                (self.outputs if role == "output" else self.matched)[name] = term
                self._patterns[name] = [
                    (path[len(way) + 1 :], pattern)
                    for path, pattern in expressions
                    if path[: len(way) + 1] == (*way, "FIRST")
                ]
        self.jump = (string_at(graph, paths["jump"]) or "").lower()
        self._relations = list(self._read_position(string_at(graph, paths["position"]) or ""))
        if not self.matched:
            raise NotationError(f'"{self.name}" has neither input nor context', self.place)
        if self.outputs and definition.kind == LEXICAL_FILTERING:
            raise NotationError("not supported: a lexical filtering rule with output", self.place)

    def _read_position(self, text: str) -> Iterator[tuple[str, str, str]]:
        known = [_START, _END, *self.matched, *self.outputs]
        for chain in filter(None, "".join(text.upper().split()).split(",")):
            parts = _RELATION.split(chain)
            if not all(re.fullmatch(r"[ICO]\d+|[$^]", name) for name in parts[::2]):
                message = f'the position "{text}" of "{self.name}" cannot be read'
                raise NotationError(message, self.place, 'write one such as "I1<I2, O1@I1"')
            for (a, b), relation in zip(pairwise(parts[::2]), parts[1::2], strict=True):
                if a in known and b in known:
                    yield (b, "<" * len(relation), a) if ">" in relation else (a, relation, b)

    def fire(
        self, items: list[LatticeItem], ends: dict[str, LatticeItem], tried: set[object]
    ) -> bool:
        """Apply the rule to the first items that it has not been tried on and that fit."""
        candidates = {
            name: {
                item: groups for item in items if (groups := self._groups(name, item)) is not None
            }
            for name in self.matched
        }
        for chosen in self._placements(candidates, ends):
            # Known by their content, items that a rule gives back cannot set it off again.
            key = tuple(chosen[n].content if self.outputs else chosen[n] for n in self.matched)
            if key in tried:
                continue
            tried.add(key)
            check_time()
            unifier = Unifier(self.graph.bindings())
            try:
                for name, term in self.matched.items():
                    unifier.bind(term, unifier.add(chosen[name].graph))
            except Mismatch:
                continue
            matched = {name: candidates[name][chosen[name]] for name in self.matched}
            made = [
                LatticeItem(
                    start, end, self._filled(freeze(self.outputs[name], unifier.bindings), matched)
                )
                for name, (start, end) in self._spans(chosen, items).items()
            ]
            taken = [chosen[name] for name in self.matched if name[0] == "I"]
            items[:] = [each for each in items if each not in taken]
            for item in made:
                rivals = (each for each in items if _holds(each, "@", item))
                items += [] if any(each.graph == item.graph for each in rivals) else [item]
            items.sort(key=lambda item: item.start)
            return True
        return False

    def _groups(self, name: str, item: LatticeItem) -> Groups | None:
        groups = {}
        for path, pattern in self._patterns[name]:
            text = string_at(item.graph, path)
            if text is None or (found := pattern.whole_match(text)) is None:
                return None
            groups[path] = found
        return groups

    def _placements(
        self, candidates: dict[str, dict[LatticeItem, Groups]], chosen: dict[str, LatticeItem]
    ) -> Iterator[dict[str, LatticeItem]]:
        """Each way to give the remaining arguments different items, in the right positions."""
        name = next((each for each in candidates if each not in chosen), None)
        if name is None:
            yield chosen
            return
        relations = [r for r in self._relations if name in r and {r[0], r[2]} <= {name, *chosen}]
        for item in candidates[name]:
            more = chosen | {name: item}
            if item not in chosen.values() and all(
                _holds(more[a], relation, more[b]) for a, relation, b in relations
            ):
                yield from self._placements(candidates, more)

    def _spans(
        self, chosen: dict[str, LatticeItem], items: list[LatticeItem]
    ) -> dict[str, list[Vertex]]:
        """An output covers the items that it is `@`. Two that follow each other share them out."""
        spans = {}
        for name in self.outputs:
            others = [(b if a == name else a, r) for a, r, b in self._relations if name in (a, b)]
            covered = [chosen[other] for other, r in others if r == "@" and other in chosen]
            inputs = [chosen[each] for each in self.matched if each[0] == "I"]
            covered = covered or inputs or [chosen[each] for each in self.matched]
            spans[name] = [min(each.start for each in covered), max(each.end for each in covered)]
        vertices = {vertex for item in items for vertex in (item.start, item.end)}
        for a, relation, b in self._relations:
            if relation != "@" and a in spans and b in spans and spans[a][1] > spans[b][0]:
                low = max(spans[a][0], spans[b][0])
                middle = Fraction(low + min(each for each in vertices if each > low), 2)
                spans[a][1] = spans[b][0] = middle
                vertices.add(middle)
        if any(start >= end for start, end in spans.values()):
            raise NotationError(f'"{self.name}" leaves no room for its output', self.place)
        return spans

    def _filled(self, graph: Graph, groups: dict[str, Groups]) -> Graph:
        """The graph with what the patterns matched in place of each `${I1:+FORM:1}`."""

        def group(template: re.Match[str]) -> str:
            case, name, path, number = template.groups()
            found = groups.get(name.upper(), {}).get(tuple(path.upper().split(".")))
            if found is None or int(number) > found.re.groups:
                message = f'no regular expression of "{self.name}" has the group {template[0]}'
                raise NotationError(message, self.place)
            text = found[int(number)] or ""
            return text if not case else text.lower() if case.lower() == "lc" else text.upper()

        def fill(term: Term) -> Term:
            if isinstance(term, tuple):
                return make_node(term[SORT], term[SHAPE], tuple(map(fill, term[VALUES])))
            return _TEMPLATE.sub(group, term) if isinstance(term, str) else term

        return Graph(fill(graph.root), tuple(map(fill, graph.shared)))


def _inherited_expressions(
    definition: Definition, graph: Graph, expander: Expander
) -> Iterator[tuple[Path, RegularExpression]]:
    """In a graph a regular expression is any string, so they are read from the definitions."""
    sort, types = sort_of(graph.value(graph.root)), expander.hierarchy
    above = [
        each
        for each in expander.types_with_expressions
        if isinstance(sort, Type) and types[each.name].subsumes(sort)
    ]
    for each in (definition, *above):
        for path, text in regular_expressions(each.body):
            yield path, RegularExpression(text, each.place)


def _holds(a: LatticeItem, relation: str, b: LatticeItem) -> bool:
    if relation == "@":
        return (a.start, a.end) == (b.start, b.end)
    return a.end == b.start if relation == "<" else a.end <= b.start


def string_at(graph: Graph, path: Path) -> str | None:
    term = graph.follow(path)
    return value if term is not None and isinstance(value := graph.value(term), str) else None


def check_jumps(rules: Sequence[MappingRule]) -> None:
    names = [rule.name for rule in rules]
    for rule in rules:
        if rule.jump and rule.jump not in names:
            message = f'there is no rule "{rule.jump}" to jump to'
            raise NotationError(message, rule.place, suggestion(rule.jump, names))


def apply_rules(rules: Sequence[MappingRule], items: Sequence[LatticeItem]) -> list[LatticeItem]:
    """The lattice as the rules leave it."""
    items = list(items)
    if not items:
        return items
    first, last = min(item.start for item in items), max(item.end for item in items)
    ends = {
        _START: LatticeItem(first, first, items[0].graph),
        _END: LatticeItem(last, last, items[0].graph),
    }
    tried: list[set[object]] = [set() for _ in rules]
    number, left = 0, MAX_APPLICATIONS * len(items)
    while number < len(rules):
        rule = rules[number]
        if not rule.fire(items, ends, tried[number]):
            number += 1
        elif (left := left - 1) < 0:
            raise LimitError(f"the mapping rule {rule.name} ({rule.place}) applies without end")
        elif rule.jump:
            number = [each.name for each in rules].index(rule.jump)
    return items
