"""Writing structures in the bracket notation, in a form that reads in again."""

import re
from collections import Counter
from functools import cached_property

from unigram.features.computed import Form, form_of
from unigram.features.terms import (
    FIRST,
    NAME,
    OPEN,
    REST,
    SHAPE,
    SLASH,
    SORT,
    VALUES,
    Bindings,
    Graph,
    Ref,
    Term,
    arcs,
    sort_of,
)
from unigram.features.types import ANY, CONS, Constant, Sort, Type
from unigram.features.unification import freeze

_BARE_SYMBOL = re.compile(r"(?!(?:None|True|False)$)[^\W\d]\w*")
_BARE_TYPE = re.compile(r"\w+(?:-\w+)*")
_CATEGORY_NAME = re.compile(r"[\w-]+")


def write_sort(sort: Sort) -> str:
    if isinstance(sort, Constant):
        return str(sort.value)
    if isinstance(sort, str):
        return sort if _BARE_SYMBOL.fullmatch(sort) else repr(sort)
    if not isinstance(sort, Type):
        return str(sort)
    if sort.hierarchy is not None and sort.name in sort.hierarchy:
        return sort.name if _BARE_TYPE.fullmatch(sort.name) else repr(sort.name)
    alternatives = sort.alternatives()
    return "|".join("&".join(map(write_sort, both)) for both in alternatives) or sort.name


def write_term(term: Term, bindings: Bindings) -> str:
    """A term from the middle of a unification, for a message."""
    graph = freeze(term, bindings)
    return Writer(graph).value(graph.root)


class Writer:
    """Writes the terms of one graph, naming each variable after the feature where it first is.

    Tags such as `(1)` reach across one structure only, so a rule's shared values are written
    with variables: `?agr & [NUM=sg]`.
    """

    def __init__(self, graph: Graph, tags: bool = True) -> None:
        self.graph, self.tags = graph, tags
        self._names: dict[Ref, str] = {}
        self._uses: Counter[str] = Counter()
        self._spelt_out: set[Ref] = set()

    def value(self, term: Term, feature: str = "x") -> str:
        if not isinstance(term, Ref):
            return self._variable(feature) if term is ANY else self._content(term, feature)
        content = self.graph.value(term)
        if content is ANY or term in self._spelt_out:
            return self._name(term, feature)
        self._spelt_out.add(term)
        if not self.tags or term in self._in_lambda_terms:
            return f"{self._name(term, feature)} & {self._content(content, feature)}"
        self._uses["()"] += 1
        tag = f"({self._uses['()']})"
        self._names[term] = "->" + tag
        return tag + self._content(content, feature)

    def category(self, term: Term) -> str:
        """A category as rules write it: `NP` for `NP[]`."""
        if isinstance(term, Ref) and not self.tags:
            # A bare variable would stand for the name of a category, so it is spelt out again.
            self._spelt_out.discard(term)
        text = self.value(term)
        if isinstance(self.graph.value(term), Type) and not _CATEGORY_NAME.fullmatch(text):
            # Without brackets, a|b would be two right sides and 'a b' a word.
            return text + "[]" if re.search(r"['\"|]", text) else text
        return text[:-2] if re.fullmatch(r"\??[\w-]+\[]", text) else text

    @cached_property
    def _in_lambda_terms(self) -> set[Term]:
        """The arguments that have to go by the name of a variable, and not by a tag."""
        nodes = [term for term in (self.graph.root, *self.graph.shared) if isinstance(term, tuple)]
        for node in nodes:
            nodes += [inner for i in node[OPEN] if isinstance(inner := node[VALUES][i], tuple)]
        opaque = (n for n in nodes if (form := form_of(n)) and form.writes_only_variables)
        return {argument for node in opaque for argument in node[VALUES]}

    def _name(self, ref: Ref, feature: str) -> str:
        if ref not in self._names:
            self._names[ref] = self._variable(feature)
        return self._names[ref]

    def _argument(self, form: Form, term: Term) -> str:
        is_named = form.writes_only_variables and isinstance(term, Ref)
        return self._name(term, "x") if is_named else self.value(term)  # type: ignore[arg-type]

    def _variable(self, feature: str) -> str:
        stem = re.sub(r"[^a-z]", "", feature.lower()) or "x"
        self._uses[stem] += 1
        return f"?{stem}{self._uses[stem] if self._uses[stem] > 1 else ''}"

    def _content(self, term: Term, feature: str) -> str:
        assert not isinstance(term, Ref)
        if not isinstance(term, tuple):
            return write_sort(term)
        if form := form_of(term):
            return form.write([self._argument(form, argument) for argument in term[VALUES]])
        return (
            self._list(term, feature)
            if term[SORT] is CONS
            else self._structure(term[SORT], arcs(term))
        )

    def _list(self, term: Term, feature: str) -> str:
        items = []
        while isinstance(term, tuple) and term[SORT] is CONS:
            cell = arcs(term)
            items.append(self.value(cell[FIRST], feature))
            term = cell[REST]
        # A variable in front keeps [-1] from being a feature, and [a | b] a disjunction.
        if re.match(r"-\w", items[0]):
            items[0] = f"{self._variable(feature)} & {items[0]}"
        if term is Constant.EMPTY_LIST:
            return f"[{', '.join(items)}]"
        tail = self.value(term, "rest")
        if re.match(r"-?[\w'\"]", tail):
            tail = f"{self._variable('rest')} & {tail}"
        return f"[{', '.join(items)} | {tail}]"

    def _structure(self, sort: Type, features: dict[str, Term]) -> str:
        prefix = write_sort(sort) if sort.bits else ""
        name = features.get(NAME)
        if isinstance(name, str) and _CATEGORY_NAME.fullmatch(name.rstrip("'")):
            prefix = str(features.pop(NAME))
        elif name is not None and self.graph.value(name) is ANY and not prefix:
            prefix = self.value(features.pop(NAME), "cat")
        slash = features.get(SLASH)
        has_slash = isinstance(slash, tuple) and (NAME in slash[SHAPE].index or slash[SORT].bits)
        if has_slash or (isinstance(slash, Type) and slash.bits):
            del features[SLASH]
        inside = ", ".join(self._arc(feature, value) for feature, value in features.items())
        text = f"{prefix}[{inside}]"
        if slash is None or SLASH in features:
            return text
        return f"{text if inside or not prefix else prefix}/{self.category(slash)}"

    def _arc(self, feature: str, value: Term) -> str:
        if isinstance(value, bool):
            return ("+" if value else "-") + feature
        text = self.value(value, feature)
        return feature + text if text.startswith("->") else f"{feature}={text}"


def label(graph: Graph, term: Term) -> str:
    """The name of a category without its features, but with its slash: `S/NP`."""
    node = graph.value(term)
    if type(node) is tuple and SLASH not in (index := node[SHAPE].index):
        name = node[VALUES][index[NAME]] if NAME in index else node[SORT]
        if type(name) is str:
            return name
    names: list[str] = []
    while len(names) < 10:
        node = graph.value(term)
        features = arcs(node)
        name = graph.value(features[NAME]) if NAME in features else sort_of(node)
        names.append(name if isinstance(name, str) else write_sort(sort_of(name)))
        term = features.get(SLASH, False)
        slash = graph.value(term)
        if not (isinstance(slash, tuple) or (isinstance(slash, Type) and slash.bits)):
            break
    return "/".join(names)
