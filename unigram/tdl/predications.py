"""An MRS as a bag of predications, and how the relations of a sign are bound to them.

Relations, handle constraints and individual constraints are all predications here. Each variable
becomes a structure of the grammar's types, by the variable property mapping run backwards, and is
given its own name as a constant (skolemized), so that no two of them unify.
"""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from functools import reduce
from typing import Any, NamedTuple

from unigram.base.errors import InputError, NotationError, Place
from unigram.base.files import normalize
from unigram.base.limiting import check_time
from unigram.base.text import listing
from unigram.base.typography import Texts, Typography, forgiving
from unigram.features.hierarchy import TypeHierarchy
from unigram.features.terms import Graph, Ref, Term, arcs, node_of, sort_of
from unigram.features.types import (
    ANY,
    STRUCTURE,
    Sort,
    Type,
    generalize_sorts,
    sort_subsumes,
    unify_sorts,
)
from unigram.features.unification import Mismatch, Unifier, freeze
from unigram.grammar import Bag
from unigram.tdl.mrs import MrsReader

RELS, HCONS, ICONS = LISTS = "RELS", "HCONS", "ICONS"
VARIABLE = "*variable*"
_INWARDS = ("<>", "<<", "==", "<=")
_VARIABLE = re.compile(r"([^\W\d]+)\d+")


class Predication(NamedTuple):
    """`kind` is the list that holds it. Its `variables` and `constants` are by role."""

    kind: str
    predicate: str
    variables: dict[str, str]
    constants: dict[str, str]

    def __str__(self) -> str:
        if self.kind != RELS:
            return f" {self.predicate} ".join(self.variables.values())
        arguments = [name for role, name in self.variables.items() if role != "LBL"]
        arguments += [f'"{value}"' for value in self.constants.values()]
        return f"{self.predicate}({', '.join(arguments)})"


class ListItem(NamedTuple):
    """A member of one of a sign's three lists."""

    kind: str
    term: Term


class Instance(NamedTuple):
    """The items of a sign, bound. `places` has the node that each predication has in each role."""

    unifier: Unifier
    cover: int
    places: dict[str, Term]


def canonical(predicate: object) -> str:
    """A predicate as MRSs are compared: in lower case, and without `_rel`."""
    return str(predicate).strip("\"'").lower().removesuffix("_rel")


def unifying_predicates(
    sort: Sort, name: str, types: TypeHierarchy, spellings: Iterable[str]
) -> list[Sort]:
    """The values that a PRED can take to be a predicate, which has these spellings as a string."""
    if canonical(sort) == name:
        return [sort]
    if not isinstance(sort, Type):
        return []
    as_type = [types[each] for each in (f"{name}_rel", name) if each in types]
    values: list[Sort] = [*as_type[:1], *sorted(spellings)]
    return [each for each in values if unify_sorts(sort, each) is not None]


def read_mrs(meaning: Any) -> Any:
    """PyDelphin's MRS, from itself or from SimpleMRS."""
    from delphin import mrs

    if isinstance(meaning, mrs.MRS):
        return meaning
    if not isinstance(meaning, str):
        raise InputError(f"expected an MRS, found {type(meaning).__name__}")
    return forgiving(Typography(has_strings_in_single_quotes=False), lambda t: _decode(meaning, t))


def _decode(given: str, texts: Texts) -> Any:
    from delphin.codecs import simplemrs
    from delphin.exceptions import PyDelphinException

    text = texts.given(given)
    hint = "a TDL grammar generates from SimpleMRS: [ TOP: h0 INDEX: e2 RELS: < ... > HCONS: < > ]"
    if not text.lstrip().startswith("["):
        raise NotationError("the meaning is not an MRS", hint=hint)
    if any(mark in text for mark in "“”„") and not re.search(r'"[^"\s]*[“”„][^"\s]*"', text):
        raise NotationError("the MRS has curled quotes")
    try:
        found = simplemrs.loads(text)
    except (PyDelphinException, StopIteration, RuntimeError, LookupError, ValueError) as error:
        number, lines = getattr(error, "lineno", None), text.split("\n")
        column = (getattr(error, "offset", None) or 0) + 1
        line = "".join(lines[number - 1 : number]) if number else ""
        place = Place("<meaning>", number, column, line) if number and line else None
        cause = getattr(error, "message", None) or str(error) or "it ends too early"
        raise NotationError(f"the MRS cannot be read: {cause}", place, hint) from None
    if len(found) != 1:
        cause = f"there are {len(found)} MRSs; give one at a time" if found else ""
        raise NotationError(cause or "the MRS cannot be read: it ends too early")
    return found[0]


class Meaning:
    """An MRS in the terms of one grammar.

    `without` names a variable and a property to leave out. `ignored` may hold ICONS, to leave those
    out, and the top handle, to leave out its qeq.
    """

    def __init__(
        self,
        mrs: Any,
        reader: MrsReader,
        without: tuple[str, str] | None = None,
        ignored: Collection[str] = (),
    ) -> None:
        self._reader, self.types, self.no_roles = reader, reader.types, {*reader.no_roles, "CARG"}
        self.predications = [
            Predication(
                RELS,
                canonical(ep.predicate),
                {"LBL": ep.label} | {r: v for r, v in ep.args.items() if _is_variable(r, v)},
                {r: normalize(v) for r, v in ep.args.items() if not _is_variable(r, v)},
            )
            for ep in mrs.rels
        ]
        self.predications += [
            Predication(HCONS, each.relation, {"HARG": each.hi, "LARG": each.lo}, {})
            for each in mrs.hcons
            if each.hi not in ignored and each.relation == "qeq"
        ]
        self.predications += [
            Predication(ICONS, each.relation.lower(), {"IARG1": each.left, "IARG2": each.right}, {})
            for each in (() if ICONS in ignored else mrs.icons)
        ]
        self.bag = Bag(list(map(str, self.predications)), [1] * len(self.predications))
        self.uses = Counter(name for each in self.predications for name in each.variables.values())
        self.labels = {ep.label for ep in mrs.rels}
        top = next((c.lo for c in mrs.hcons if c.hi == mrs.top and c.hi in ignored), mrs.top)
        self.hook = {"INDEX": mrs.index, "LTOP": top if top in self.uses else None}
        self.uses.update(filter(None, self.hook.values()))
        self._unknown = [each.relation for each in mrs.hcons if each.relation != "qeq"]
        self.properties: list[tuple[str, str, str]] = []
        """The variable, name and value of each property that narrows its variable down."""
        self.variables = {
            name: self._variable(
                name, {p: v for p, v in mrs.variables.get(name, {}).items() if (name, p) != without}
            )
            for name in self.uses
        }
        unknown = listing(self._unknown)
        self.notes = [f"left out, as the grammar does not have it: {unknown}"] if unknown else []

    def _variable(self, name: str, given: Mapping[str, str]) -> Graph:
        letter = name.rstrip("0123456789")
        sort_rules, property_rules = self._reader.rules
        sorts: list[Sort] = [
            self.types[source.lower()]
            for (source,), operator, (target,) in sort_rules
            if operator in _INWARDS and target == letter and source.lower() in self.types
        ]
        sort = reduce(generalize_sorts, sorts) if sorts else STRUCTURE
        unifier = Unifier()
        named = node_of(STRUCTURE, {VARIABLE: name})
        graph = freeze(unifier.unify(unifier.constrain(sort, sort), named), unifier.bindings)
        unused = {key.upper(): str(value).lower() for key, value in given.items()}
        properties = dict(unused)
        for (paths, names), rules in property_rules:
            values = [properties.get(each.upper()) for each in names]
            results = _inwards(rules, values, letter)
            if results is None:
                continue
            before = graph
            for number, (path, result) in enumerate(zip(paths, results, strict=True)):
                value = (*values, *[None] * len(paths))[number] if result == "*" else result
                if value not in (None, "!"):
                    graph = self._with(graph, path.upper().split("."), str(value).lower()) or graph
                    if graph is before and any(values):
                        break
            else:
                own = [(each.upper(), unused.pop(each.upper(), None)) for each in names]
                self.properties += [(name, p, v) for p, v in own if v and graph != before]
        self._unknown += [f"{key} {value}" for key, value in unused.items()]
        return graph

    def _with(self, graph: Graph, path: list[str], value: str) -> Graph | None:
        """The variable with a value at a path; None if it can have no such value."""
        owners = self.types.appropriateness.introducer
        names = value.split("&")
        if not all(each in self.types for each in names) or not owners.keys() >= set(path):
            return None
        unifier = Unifier(graph.bindings())
        try:
            sorts = [self.types[each] for each in names]
            term = reduce(unifier.unify, [unifier.constrain(sort, sort) for sort in sorts])
            for feature in reversed(path):
                term = unifier.constrain(node_of(owners[feature], {feature: term}), owners[feature])
            return freeze(unifier.unify(graph.root, term), unifier.bindings)
        except Mismatch:
            return None


def _is_variable(role: str, value: str) -> bool:
    return role != "CARG" and bool(_VARIABLE.fullmatch(value))


def _inwards(rules: list[Any], values: list[str | None], letter: str) -> list[str] | None:
    """The left side of the first rule that maps inwards and fits the values."""

    def fits(pattern: str, value: str | None) -> bool:
        return pattern.lower() in (("*", value) if value else ("!", f"[{letter}]"))

    for results, operator, patterns in rules:
        if operator in _INWARDS and all(map(fits, patterns, values)):
            return list(results)
    return None


class Binder:
    """Binds items to the predications of a meaning, in every way.

    `spellings` has the strings by which the grammar writes each predicate. A relation must have
    every role of its predication, unless that is one of the `extensible`.
    """

    def __init__(
        self,
        meaning: Meaning,
        spellings: Mapping[str, Collection[str]],
        extensible: Collection[int],
    ) -> None:
        self._meaning, self._spellings, self._extensible = meaning, spellings, extensible
        self.lack_roles: set[int] = set()
        """The predications that a sign would say if its relation had another role."""
        self.misses: dict[int, tuple[int, str]] = {}
        """For a predication, how near a sign came to saying it, and what was amiss."""
        self._sign = ""

    def instances(
        self, graph: Graph, items: Sequence[ListItem], sign: str = ""
    ) -> Iterator[Instance]:
        """Each relation says a predication. A constraint need not: a meaning may leave it open."""
        self._sign = sign
        return self._bind(graph, items, Instance(Unifier(graph.bindings()), 0, {}))

    def _bind(
        self, graph: Graph, items: Sequence[ListItem], so_far: Instance
    ) -> Iterator[Instance]:
        if not items:
            yield so_far
            return
        check_time()
        meaning, (kind, term) = self._meaning, items[0]
        features = arcs(graph.value(term))
        hole = name_of(so_far.unifier, features.get("HARG", ANY))
        is_constrained = is_said = False
        for number, predication in enumerate(meaning.predications):
            if predication.kind != kind or (hole and predication.variables["HARG"] != hole):
                continue
            is_constrained = bool(hole)
            if not so_far.cover & meaning.bag.one(number):
                for pattern in self._patterns(graph, term, number):
                    if bound := self._unify(term, pattern, number, so_far):
                        is_said = True
                        yield from self._bind(graph, items[1:], bound)
        if kind == RELS and not is_said:
            other = canonical(sort_of(graph.value(features.get("PRED", ANY))))
            for number in range(len(meaning.predications)):
                if so_far.cover & meaning.bag.one(number):
                    self._miss(number, 2, f"only together with {other}")
        elif kind != RELS and not is_constrained:
            if hole in meaning.labels and (scoped := _plugged(so_far, features)):
                so_far = scoped
            yield from self._bind(graph, items[1:], so_far)

    def _patterns(self, graph: Graph, term: Term, number: int) -> list[Term]:
        """What an item must unify with to be a predication, apart from the variables."""
        predication, types = self._meaning.predications[number], self._meaning.types
        features = arcs(graph.value(term))
        if predication.kind != RELS:
            if not features.keys() >= predication.variables.keys():
                return []
            is_typed = predication.kind == ICONS and predication.predicate in types
            return [types[predication.predicate] if is_typed else STRUCTURE]
        sort = sort_of(graph.value(features.get("PRED", ANY)))
        name = predication.predicate
        values = unifying_predicates(sort, name, types, self._spellings.get(name, ()))
        roles = predication.variables.keys() | predication.constants.keys()
        absent = sorted(roles - features.keys() - {"LBL"})
        # A relation that leaves its predicate to another sign is known by its roles alone.
        if sort_subsumes(sort, "") and (absent or features.keys() - roles - self._meaning.no_roles):
            return []
        # An entry that stands for any name or number cannot spell this one.
        if any(isinstance(features.get(role), Type) for role in predication.constants):
            return []
        if values and absent and number not in self._extensible:
            self.lack_roles.update([number] if isinstance(term, Ref) else [])
            self._miss(number, 0, f"without the role {absent[0]}")
            return []
        return [node_of(STRUCTURE, {"PRED": value, **predication.constants}) for value in values]

    def _unify(self, term: Term, pattern: Term, number: int, so_far: Instance) -> Instance | None:
        meaning, unifier = self._meaning, Unifier(dict(so_far.unifier.bindings))
        variables = meaning.predications[number].variables
        nodes: dict[str, Term] = {}
        for role, name in variables.items():
            nodes[role] = node = Ref()
            unifier.bindings[node] = unifier.add(meaning.variables[name])
        whole = Ref()
        unifier.bindings[whole] = term
        try:
            unifier.unify(whole, unifier.constrain(pattern, sort_of(pattern)))
            unifier.unify(whole, node_of(STRUCTURE, nodes))
        except Mismatch as clash:
            found, wanted = (sort_of(unifier.value(each)) for each in clash.args)
            path = unifier.locate(clash, whole)
            if VARIABLE in path:
                self._miss(number, 1, "with other arguments")
            elif path != ("CARG",):
                self._miss(number, 3, f"with {'.'.join(path)} {found}, which clashes with {wanted}")
            return None
        places = {
            f"{number} {role}": nodes[role]
            for role, name in variables.items()
            if meaning.uses[name] > 1
        }
        return Instance(unifier, so_far.cover + meaning.bag.one(number), so_far.places | places)

    def _miss(self, number: int, nearness: int, what: str) -> None:
        if nearness > self.misses.get(number, (-1, ""))[0]:
            self.misses[number] = nearness, f"{self._sign} has it {what}"


def name_of(unifier: Unifier, variable: Term) -> str | None:
    """The variable of the meaning that a node has been bound to."""
    name = unifier.value(arcs(unifier.value(variable)).get(VARIABLE, ANY))
    return name if isinstance(name, str) else None


def _plugged(instance: Instance, qeq: dict[str, Term]) -> Instance | None:
    """A meaning that has a label in a hole meets the sign's qeq by equality."""
    unifier = Unifier(dict(instance.unifier.bindings))
    try:
        unifier.unify(qeq["HARG"], qeq.get("LARG", ANY))
    except Mismatch:
        return None
    return instance._replace(unifier=unifier)
