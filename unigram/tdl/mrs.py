"""Reading a sign's meaning as an MRS (Copestake, Flickinger, Pollard and Sag 2005)."""

import re
from collections.abc import Callable, Mapping, Sequence
from functools import cache, cached_property
from typing import Any

from unigram.base.errors import NotationError, Place
from unigram.features.hierarchy import TypeHierarchy
from unigram.features.terms import Graph, Ref, Term, arcs, sort_of
from unigram.features.types import ANY, Type, sort_subsumes

_USUAL_PATHS = (("SYNSEM", "LOCAL", "CONT"), ("SEM",), ("CONT",))
_USUAL_SORTS = {
    "event": "e",
    "ref-ind": "x",
    "object": "x",
    "handle": "h",
    "individual": "i",
    "index": "i",
}
_USUAL_PARTS = {
    "hook": ("HOOK",),
    "rels": ("RELS",),
    "hcons": ("HCONS",),
    "icons": ("ICONS",),
    "predicate": ("PRED",),
    "label": ("LBL",),
    "qeq-left": ("HARG",),
    "qeq-right": ("LARG",),
    "icons-left": ("IARG1",),
    "icons-right": ("IARG2",),
}
_POSITION = re.compile(r"[0-9]{1,9}")
_PROPERTY_RULE = re.compile(r"(.*)(<>|>>|<<|==|=>|<=)(.*)")
ListReader = Callable[[Graph, Term | None], list[Term]]


class MrsReader:
    """The settings that turn a sign into an MRS. `mapping` is a VPM file's name and text."""

    def __init__(
        self,
        types: TypeHierarchy,
        path: Sequence[str],
        deleted_roles: Sequence[str],
        invents_top: bool,
        mapping: tuple[str, str] | None,
        list_items: ListReader,
        parts: Mapping[str, tuple[str, ...]],
    ) -> None:
        self.types, self.invents_top, self.list_items = types, invents_top, list_items
        self.paths = (tuple(path),) if path else _USUAL_PATHS
        self.parts = {**_USUAL_PARTS, **parts}
        self.no_roles = {self.parts["predicate"][0], self.parts["label"][0], *deleted_roles}
        self._mapping = mapping

    def __call__(self, graph: Graph) -> Any:
        """A `delphin.mrs.MRS` whose `str` is SimpleMRS; None if the sign has no relations' list."""
        for path in self.paths:
            if graph.follow((*path, self.parts["rels"][0])) is not None:
                return _Extraction(self, graph, path).mrs()
        return None

    @cached_property
    def rules(self) -> tuple[list[Any], list[Any]]:
        """The variable property mapping's rules for sorts, and for properties."""
        sorts, properties = _read_variable_mapping(*self._mapping) if self._mapping else ([], [])
        usual = [([name], "<>", [letter]) for name, letter in _USUAL_SORTS.items()]
        return sorts or usual, properties

    def apply(
        self, rules: list[Any], values: list[Term | None], sort: str = ""
    ) -> list[str] | None:
        """The right side of the first rule that maps outwards and fits the values."""

        def fits(pattern: str, operator: str, value: Term | None) -> bool:
            if value is None or pattern in ("*", "!"):
                return pattern == "*" if value is not None else pattern in ("!", f"[{sort}]")
            name, actual = pattern.lower(), sort_of(value)
            if "=" in operator or name not in self.types:
                return name == str(actual).lower()
            return sort_subsumes(self.types[name], actual)

        for patterns, operator, targets in rules:
            if operator in ("<>", ">>", "==", "=>") and all(
                fits(pattern, operator, value)
                for pattern, value in zip(patterns, values, strict=True)
            ):
                return list(targets)
        return None


def _read_variable_mapping(file: str, text: str) -> tuple[list[Any], list[Any]]:
    """PyDelphin compares values only for equality, and does not give its rules out."""
    sorts: list[Any] = []
    properties: list[Any] = []
    for number, line in enumerate(text.split("\n"), 1):
        content, place = line.partition(";")[0].strip(), Place(file, number, 0, line)
        if ":" in content:
            properties.append(([side.split() for side in content.split(":", 1)], []))
        elif rule := _PROPERTY_RULE.fullmatch(content):
            features, rules = properties[-1] if properties else ([["sort"], ["sort"]], sorts)
            rules.append((rule[1].split(), rule[2], rule[3].split()))
            if [*map(len, rules[-1][::2])] != [*map(len, features)]:
                raise NotationError("each side needs one value for each of its features", place)
        elif content:
            raise NotationError('expected a line such as "NUM : NUM" or "sg <> sg"', place)
    return sorts, properties


class _Extraction:
    def __init__(self, reader: MrsReader, graph: Graph, path: tuple[str, ...]) -> None:
        self.reader, self.graph, self.path = reader, graph, path
        self.names: dict[Ref, str] = {}
        self.variables: dict[str, dict[str, str]] = {}

    def mrs(self) -> Any:
        from delphin import mrs

        reader = self.reader
        top = self._new("h") if reader.invents_top else None
        local_top, index = self._hook("top", "LTOP"), self._hook("index", "INDEX")
        relations = [self._relation(features) for _, features in self._items("rels")]
        hcons = [mrs.HCons(top, "qeq", local_top)] if top and local_top else []
        hcons += [mrs.HCons(high, "qeq", low) for high, _, low in self._pairs("hcons", "qeq")]
        icons = [mrs.ICons(*each) for each in self._pairs("icons", "icons")]
        return _printable_mrs()(top or local_top, index, relations, hcons, icons, self.variables)

    def _pairs(self, part: str, sides: str) -> list[tuple[str, str, str]]:
        """The constraints in a list, each as its two variables with its type between them."""
        left, right = (self.reader.parts[f"{sides}-{side}"][0] for side in ("left", "right"))
        return [
            (self._variable(features[left]), name, self._variable(features[right]))
            for name, features in self._items(part)
            if left in features and right in features
        ]

    def _hook(self, part: str, feature: str) -> str | None:
        parts = self.reader.parts
        ways = (parts.get(part), (*parts["hook"], feature), (feature,))
        paths = ((*self.path, *way) for way in ways if way)
        term = next((t for path in paths if (t := self.graph.follow(path)) is not None), None)
        return None if term is None else self._variable(term)

    def _items(self, part: str) -> list[tuple[str, dict[str, Term]]]:
        graph = self.graph
        path = self.reader.parts[part]
        # A difference list is read from outside its LIST, since its LAST says where it ends.
        path = path[:-1] if path[1:] and path[-1] == "LIST" else path
        items = self.reader.list_items(graph, graph.follow((*self.path, *path)))
        return [(str(sort_of(graph.value(item))), arcs(graph.value(item))) for item in items]

    def _relation(self, features: dict[str, Term]) -> Any:
        from delphin import mrs, predicate
        from delphin.lnk import Lnk

        graph, parts = self.graph, self.reader.parts
        name = str(sort_of(graph.value(features.get(parts["predicate"][0], "unknown"))))
        handle = features.get(parts["label"][0])
        label = self._new("h") if handle is None else self._variable(handle)
        ends = [str(sort_of(graph.value(features.get(each, "")))) for each in ("CFROM", "CTO")]
        link = Lnk.charspan(*map(int, ends)) if all(map(_POSITION.fullmatch, ends)) else None
        arguments = {}
        for role, term in features.items():
            value = graph.value(term)
            if role in self.reader.no_roles:
                continue
            if isinstance(value, str):
                arguments[role] = value
            elif role != "CARG":
                arguments[role] = self._variable(term)
        return mrs.EP(predicate.normalize(name), label, arguments, link)

    def _variable(self, term: Term) -> str:
        if isinstance(term, Ref) and term in self.names:
            return self.names[term]
        reader, value = self.reader, self.graph.value(term)
        sort_rules, property_rules = reader.rules
        letter = (reader.apply(sort_rules, [value]) or ["u"])[0]
        name = self._new(letter if letter.isalpha() else "u")
        if isinstance(term, Ref):
            self.names[term] = name
        below = Graph(value, self.graph.shared)
        for (sources, targets), rules in property_rules:
            found = [below.follow(tuple(source.upper().split("."))) for source in sources]
            values = [None if each is None else below.value(each) for each in found]
            results = reader.apply(rules, values, letter) or ()
            for target, result, own in zip(
                targets, results, [*values, *[None] * len(targets)], strict=False
            ):
                if result == "*" and own is not None and own is not ANY:
                    self.variables[name][target] = _type_name(own)
                elif result not in ("*", "!"):
                    self.variables[name][target] = result
        return name

    def _new(self, letter: str) -> str:
        name = f"{letter}{len(self.variables)}"
        self.variables[name] = {}
        return name


def _type_name(value: Term) -> str:
    sort = sort_of(value)
    return sort.name if isinstance(sort, Type) else str(sort)


@cache
def _printable_mrs() -> Any:
    from delphin import mrs, predicate
    from delphin.codecs import simplemrs

    def quote(found: re.Match[str]) -> str:
        # PyDelphin writes a name such as _hund_dog_n without the quotes that its reader needs.
        return found[0] if predicate.is_surface(found[0]) else f'"{found[0]}"'

    def write(self: Any) -> str:
        return re.sub(r'(?<=\[ )_[^\s"]+?(?=(?:<\d+:\d+>)? LBL:)', quote, simplemrs.encode(self))

    return type("MRS", (mrs.MRS,), {"__slots__": (), "__str__": write, "__repr__": write})
