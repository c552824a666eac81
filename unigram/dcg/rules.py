"""A rule written with `-->`, and its translation into a clause (Pereira and Warren 1980).

The body is taken apart into a list of items and a skeleton. The skeleton has the body's commas,
semicolons, arrows, negations and cuts, and the number of each item in that item's place.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain, islice, product
from typing import Literal, NamedTuple, TypeAlias

from unigram.base.errors import NotationError, Place
from unigram.dcg.terms import (
    NIL,
    PrologString,
    arguments,
    compound,
    extended,
    functor,
    indicator,
    joined,
    list_parts,
    make_list,
    operands,
    subterms,
)
from unigram.features.terms import Ref, Term

DISJUNCTIONS, CONDITIONALS = (";/2", "|/2"), ("->/2", "*->/2")
MAX_PATHS = 10_000
ItemKind: TypeAlias = Literal["word", "lookahead", "nonterminal", "call", "goal"]


class BodyItem(NamedTuple):
    """A "call" is a part of the body that is known only when the rule runs."""

    kind: ItemKind
    term: Term
    is_guard: bool = False
    """Whether a cut, an arrow or a negation looks at its first solution, wherever that ends."""


Leaf: TypeAlias = Callable[[int, Term, Term], Term]
"""The goal for the item of a number, between two places in the input."""


@dataclass(eq=False)
class DcgRule:
    head: Term
    place: Place
    pushback: list[Term] = field(default_factory=list)
    items: list[BodyItem] = field(default_factory=list)
    skeleton: Term = "true"
    has_cut: bool = False
    codes: set[int] = field(default_factory=set)
    """Those of its words that are the characters of a string."""

    @classmethod
    def of(cls, left: Term, body: Term, place: Place) -> "DcgRule":
        head, pushback = arguments(left) if indicator(left) == ",/2" else (left, NIL)
        if indicator(head) in ("", "[|]/2", "{}/1", "\\+/1", "!/0", *DISJUNCTIONS, *CONDITIONALS):
            hint = "it is a name that begins with a small letter, or a term such as np(Number)"
            raise NotationError("the left side of this rule is no nonterminal", place, hint)
        rule = cls(head, place, has_cut=has_cut(body))
        rule.pushback = rule._words(pushback, "after the comma on the left side")
        rule.skeleton = rule._skeleton(body, False)
        rule._find_lookahead()
        return rule

    def _words(self, term: Term, where: str) -> list[Term]:
        if isinstance(term, PrologString):
            self.codes.update(map(ord, term))
            return list(map(ord, term))
        words, tail = list_parts(term, {})
        if tail is not NIL:
            raise NotationError(f"expected a complete list of words {where}", self.place)
        return words

    def _item(self, kind: ItemKind, term: Term, is_guard: bool) -> Term:
        self.items.append(BodyItem(kind, term, is_guard))
        return len(self.items) - 1

    def _skeleton(self, body: Term, is_guard: bool) -> Term:
        key, values = indicator(body), arguments(body)
        if key == ",/2":
            parts = operands(body, key)
            cut = max((number for number, part in enumerate(parts) if has_cut(part)), default=0)
            return joined(
                ",", [self._skeleton(p, is_guard or n < cut) for n, p in enumerate(parts)]
            )
        if key in DISJUNCTIONS:
            return joined(";", [self._skeleton(p, is_guard) for p in operands(body, *DISJUNCTIONS)])
        if key in (*CONDITIONALS, "\\+/1"):
            rest = (self._skeleton(part, is_guard) for part in values[1:])
            return compound(functor(body), self._skeleton(values[0], True), *rest)
        if key in ("!/0", "{}/0"):
            return "!" if key == "!/0" else "true"
        if key == "{}/1":
            return joined(
                ",", [self._item("goal", g, is_guard) for g in operands(values[0], ",/2")]
            )
        if key == "[|]/2" or body is NIL or isinstance(body, PrologString):
            words = self._words(body, "on the right side")
            return joined(",", [self._item("word", word, is_guard) for word in words] or ["true"])
        if key == ":/2":
            return self._skeleton(values[1], is_guard)
        if functor(body) == "call" and values and indicator(values[0]) not in ("", ":/2"):
            return self._item("nonterminal", extended(*values), is_guard)
        if isinstance(body, Ref) or (functor(body) == "call" and values) or key == "phrase/1":
            return self._item("call", body, is_guard)
        if not key or key in ("-->/2", ":-/2"):
            hint = "a word stands in a list, as in [42]; and each rule ends in a full stop"
            raise NotationError("a part of this rule is no nonterminal", self.place, hint)
        return self._item("nonterminal", body, is_guard)

    def _find_lookahead(self) -> None:
        """A rule that pushes its last words back only looks at them, and leaves the input alone."""
        keys = map(indicator, subterms(self.skeleton))
        if not self.pushback or not {"", ",/2", "!/0", "true/0"}.issuperset(keys):
            return
        last = [n for n, item in enumerate(self.items) if item.kind != "goal"][
            -len(self.pushback) :
        ]
        if [self.items[n][:2] for n in last] == [("word", word) for word in self.pushback]:
            for number in last:
                self.items[number] = self.items[number]._replace(kind="lookahead")

    @cached_property
    def is_sequence(self) -> bool:
        """Whether the body is nothing but words and nonterminals, one after the other."""
        parts = [
            part for part in subterms(self.skeleton) if indicator(part) not in (",/2", "true/0")
        ]
        kinds = {item.kind for item in self.items}
        return len(parts) == len(self.items) and kinds <= {"word", "nonterminal"}

    def changes_input(self) -> bool:
        return bool(self.pushback) and all(item.kind != "lookahead" for item in self.items)

    def translate(self, leaf: Leaf, before: Term, after: Term) -> Term:
        """The body as a goal. As in SWI-Prolog, `after` is not looked at before a cut."""

        def goal(part: Term, before: Term, after: Term) -> Term:
            key = indicator(part)
            if type(part) is int and self.items[part].kind != "goal":
                return leaf(part, before, after)
            if key in (",/2", *CONDITIONALS):
                parts = operands(part, key) if key == ",/2" else arguments(part)
                places = [before, *(Ref() for _ in parts[1:]), after]
                return joined(functor(part), list(map(goal, parts, places, places[1:])))
            if key == ";/2":
                return joined(";", [goal(each, before, after) for each in operands(part, key)])
            if type(part) is int:
                part = leaf(part, before, after)
            elif key == "\\+/1":
                part = compound("\\+", goal(arguments(part)[0], before, Ref()))
            return compound(",", part, compound("=", before, after))

        return goal(self.skeleton, before, after)

    def clause(self) -> Term:
        """The rule as Prolog stores it, for a goal that parses a list of its own."""

        def leaf(number: int, before: Term, after: Term) -> Term:
            kind, term, _ = self.items[number]
            if kind in ("word", "lookahead"):
                return compound("=", before, make_list([term], after))
            if isinstance(term, Ref):
                return compound("phrase", term, before, after)
            return term if kind == "goal" else extended(term, before, after)

        before, middle, after = Ref(), Ref(), Ref()
        body = self.translate(leaf, before, middle if self.pushback else after)
        if self.pushback:
            body = compound(",", body, compound("=", after, make_list(self.pushback, middle)))
        return compound(":-", extended(self.head, before, after), body)

    def paths(self, skeleton: Term) -> Iterator[tuple[int, ...]]:
        """The items on each way through the body, as if there were no cuts and negations."""
        key = indicator(skeleton)
        if key == ";/2":
            for part in operands(skeleton, key):
                yield from self.paths(part)
        elif key in (",/2", *CONDITIONALS):
            parts = operands(skeleton, key)
            choices = [list(islice(self.paths(part), MAX_PATHS + 1)) for part in parts]
            yield from (tuple(chain(*each)) for each in product(*choices))
        else:
            yield (skeleton,) if type(skeleton) is int else ()


def has_cut(body: Term) -> bool:
    """Whether a body has a cut that commits to its rule. Braces do not hide one."""
    agenda = [body]
    for part in agenda:
        key = indicator(part)
        if key in (",/2", "{}/1", *DISJUNCTIONS, *CONDITIONALS):
            agenda += arguments(part)[key in CONDITIONALS :]
    return "!" in [part for part in agenda if type(part) is str]


def read_rules(left: Term, body: Term, place: Place) -> list[DcgRule]:
    """A rule for each alternative, so that a long list of words costs no more than many rules."""
    parts = operands(body, *DISJUNCTIONS)
    last = next((n for n, part in enumerate(parts) if indicator(part) in CONDITIONALS), len(parts))
    parts[last:] = [joined(";", parts[last:])] if parts[last:] else []
    return [DcgRule.of(left, part, place) for part in parts]
