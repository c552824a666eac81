"""The goal for a grammar that builds its meanings in SEM, as feature and categorial grammars do.

The predications of a formula are its constants, connectives and quantifiers. Reduction moves them
about and may copy them, but it never takes apart what stands under one of them. So a phrase is of
use only if its meaning occurs in the formula, with anything in the places that are still open.
That test does what index accessibility does for a flat semantics.

A SEM that is a structure or a tuple has its symbols for predications, and is compared as a whole.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from unigram.base.errors import InputError, suggestion
from unigram.base.limiting import check_time
from unigram.base.text import listing
from unigram.base.typography import Texts, Typography, forgiving
from unigram.features.computed import form_of
from unigram.features.printing import Writer
from unigram.features.structure import FeatureStructure
from unigram.features.terms import (
    SORT,
    VALUES,
    Graph,
    Ref,
    Term,
    arcs,
    node_of,
    references,
    sequence,
)
from unigram.features.types import ANY, Type
from unigram.features.unification import freeze
from unigram.grammar import Bag, GoalPiece, Grammar, Rule
from unigram.notations import read_avm, read_structure
from unigram.parsing import name_of
from unigram.semantics import Lambda, from_expression, read_expression, tidy_variables

_APPLY, _BOUND, _FREE, _LAMBDA = "*apply*", "*bound*", "*free*", "\\"
_UNORDERED = ("&", "|")
_UNHEARD = "*unheard*"
"""The SEM of a phrase that stands where its meaning is ignored."""


class Formula(NamedTuple):
    """A constant, connective or binder with its parts; a variable; or an application."""

    head: str
    parts: tuple["Formula", ...] = ()
    variable: object = None
    """What a binder binds, and what a variable stands for. A hole is a variable with None."""


def formula_of(expression: Any, scope: dict[Any, object]) -> Formula:
    from nltk.sem import logic

    if isinstance(expression, logic.AbstractVariableExpression):
        name = expression.variable.name
        if expression.variable in scope or name[0] in "?@":
            return Formula(_BOUND, (), scope.get(expression.variable))
        if isinstance(expression, logic.ConstantExpression):
            return Formula(name)
        # A tree numbers free variables apart, and a chart does not.
        return Formula(_FREE, (), name.rstrip("0123456789"))
    if isinstance(expression, logic.VariableBinderExpression):
        is_lambda, variable = isinstance(expression, logic.LambdaExpression), object()
        body = formula_of(expression.term, scope | {expression.variable: variable})
        return Formula(_LAMBDA if is_lambda else expression.getQuantifier(), (body,), variable)
    parts = expression.visit(lambda part: formula_of(part, scope), tuple)
    if isinstance(expression, logic.ApplicationExpression):
        return Formula(_APPLY, parts)
    return Formula(expression.getOp() if parts[1:] else "-", parts)


def _within(formula: Formula) -> Iterator[Formula]:
    yield formula
    for part in formula.parts:
        yield from _within(part)


def _operands(formula: Formula, connective: str) -> list[Formula]:
    if formula.head != connective:
        return [formula]
    return [each for part in formula.parts for each in _operands(part, connective)]


class Matcher:
    """Compares meanings with one formula. With `is_loose`, & and | take any order and brackets."""

    def __init__(self, whole: Formula, is_loose: bool) -> None:
        self._whole, self._is_loose = whole, is_loose
        self._parts = list(_within(whole))

    def equals(self, formula: Formula) -> bool:
        return self._fits(formula, self._whole, {}, None)

    def contains(self, formula: Formula) -> bool:
        """Whether a phrase's meaning could end up in the whole, once its arguments are given."""
        loose: list[Formula] = []
        if formula.head == _LAMBDA or _is_open(formula, {}):
            loose += formula.parts
        elif not any(self._fits(formula, part, {}, loose, True) for part in self._parts):
            return False
        return all(map(self.contains, loose))

    def _fits(
        self,
        ours: Formula,
        theirs: Formula,
        bound: dict[object, object],
        loose: list[Formula] | None,
        is_outermost: bool = False,
    ) -> bool:
        """`loose` takes what stands in open places, which may end up anywhere; None allows none."""
        if loose is not None and _is_open(ours, bound):
            loose += [part for part in ours.parts if part not in loose]
            return True
        if ours.head != theirs.head:
            return False
        if ours.head in (_BOUND, _FREE):
            return bound.get(ours.variable, ours.variable) == theirs.variable
        if self._is_loose and ours.head in _UNORDERED:
            mine, others = _operands(ours, ours.head), _operands(theirs, ours.head)
            may_grow = loose is not None and (is_outermost or any(_is_open(m, bound) for m in mine))
            has_room = len(mine) <= len(others) if may_grow else len(mine) == len(others)
            return has_room and self._fits_some(mine, others, bound, loose)
        inner = bound if ours.variable is None else bound | {ours.variable: theirs.variable}
        return len(ours.parts) == len(theirs.parts) and all(
            self._fits(a, b, inner, loose) for a, b in zip(ours.parts, theirs.parts, strict=True)
        )

    def _fits_some(
        self,
        ours: list[Formula],
        theirs: list[Formula],
        bound: dict[object, object],
        loose: list[Formula] | None,
    ) -> bool:
        """Whether each of our operands fits another one of theirs."""
        check_time()
        return not ours or any(
            self._fits(ours[0], other, bound, loose)
            and self._fits_some(ours[1:], theirs[:number] + theirs[number + 1 :], bound, loose)
            for number, other in enumerate(theirs)
        )


def _is_open(formula: Formula, bound: dict[object, object]) -> bool:
    """Whether it is, or applies, a variable that may yet be replaced."""
    while formula.head == _APPLY:
        formula = formula.parts[0]
    return formula.head == _FREE or (formula.head == _BOUND and formula.variable not in bound)


class FormulaGoal:
    """`meaning` is the value that a sentence's SEM must have."""

    is_exact = True

    def __init__(self, grammar: Grammar, meaning: Graph, is_loose: bool = False) -> None:
        self._grammar, self._meaning, self._is_loose = grammar, meaning, is_loose
        self._feature = semantic_feature(grammar)
        self._formulas: dict[Lambda, Formula] = {}
        self._counts = self._predications(meaning, meaning.root)
        self._numbers = {name: number for number, name in enumerate(self._counts)}
        self.bag = Bag(list(self._counts), list(self._counts.values()))
        form = form_of(meaning.value(meaning.root))
        self._matcher = Matcher(self._formula(form), is_loose) if isinstance(form, Lambda) else None
        self.notes = ["the operands of & and | were taken in another order"] if is_loose else []
        self._said = {
            rule: self._predications(rule.graph, self._sem(rule.graph, rule.parts[0]))
            for rule in grammar.rules
            if not rule.notes.error
        }
        self.pieces = [
            GoalPiece(rule, sum(self.bag.one(self._numbers[name]) for name in said.elements()))
            for rule, said in self._said.items()
            if said <= self._counts
        ]
        self.pieces += self._unheard()

    def _sem(self, graph: Graph, category: Term) -> Term:
        return arcs(graph.value(category)).get(self._feature, ANY)

    def _formula(self, form: Lambda) -> Formula:
        if form not in self._formulas:
            self._formulas[form] = formula_of(form.expression, {})
        return self._formulas[form]

    def _predications(self, graph: Graph, term: Term) -> Counter[str]:
        found: Counter[str] = Counter()
        agenda, seen = [term], set()
        for each in agenda:
            value = graph.value(each)
            if isinstance(each, Ref) and each in seen:
                continue
            seen.add(each)
            if isinstance(value, tuple):
                agenda += value[VALUES]
                if isinstance(form := form_of(value), Lambda):
                    found.update(part.head for part in _within(self._formula(form)))
            elif not isinstance(value, Type):
                found[str(value)] += 1
        for name in (_APPLY, _BOUND, _FREE, _LAMBDA):
            del found[name]
        return found

    def _unheard(self) -> list[GoalPiece]:
        """Copies without a meaning, of all that can stand where a rule ignores a daughter's SEM."""
        names = [
            name_of(piece.rule.graph, daughter)
            for piece in self.pieces
            for daughter in piece.rule.parts[1:]
            if not self._is_passed_on(piece.rule, daughter)
        ]
        rules: dict[Rule, None] = {}
        for name in (names := list(dict.fromkeys(names))):
            for rule in self._said:
                mother, *daughters = (name_of(rule.graph, part) for part in rule.parts)
                if name == mother or None in (name, mother):
                    rules[rule] = None
                    names += [each for each in dict.fromkeys(daughters) if each not in names]
        if not any(map(self._said.get, rules)):
            return []
        return [GoalPiece(self._without_meaning(rule)) for rule in rules]

    def _is_passed_on(self, rule: Rule, daughter: Term) -> bool:
        """Whether a daughter's meaning is shared with any other part of its rule."""
        if isinstance(daughter, str | Ref):
            return True
        return any(references(self._sem(rule.graph, daughter)))

    def _without_meaning(self, rule: Rule) -> Rule:
        mother, *daughters = rule.parts
        node = rule.graph.value(mother)
        assert isinstance(node, tuple)
        mute = node_of(node[SORT], arcs(node) | {self._feature: _UNHEARD})
        return Rule(freeze(sequence([mute, *daughters]), rule.graph.bindings()), rule.place)

    def are_linked(self, first: int, second: int) -> bool:
        return True

    def debts(self, category: Graph) -> int:
        return 0

    def narrow(self, category: Graph, cover: int) -> Graph | str:
        term = self._sem(category, category.root)
        value = category.value(term)
        form = form_of(value)
        fits = value == _UNHEARD or self._predications(category, term) <= self._counts
        if fits and self._matcher and isinstance(form, Lambda):
            fits = self._matcher.contains(self._formula(form))
        return category if fits else f"it means {self._written(category, term)}"

    def objection(self, category: Graph, cover: int) -> str | None:
        term = self._sem(category, category.root)
        form = form_of(category.value(term))
        if self._matcher and isinstance(form, Lambda):
            is_met = self._matcher.equals(self._formula(form))
        else:
            is_met = self._written(category, term) == self._written(self._meaning)
        return None if is_met else f"it means {self._written(category, term)}"

    def is_met_by(self, category: Graph) -> bool:
        return self.objection(category, self.bag.full) is None

    def _written(self, graph: Graph, term: Term | None = None) -> str:
        part = freeze(graph.root if term is None else term, graph.bindings())
        form = form_of(part.value(part.root))
        if isinstance(form, Lambda):
            return form.name if form.holes else str(tidy_variables(form.expression))
        return Writer(part).value(part.root)

    def unsaid(self) -> list[str]:
        reasons = []
        known = {name for said in self._said.values() for name in said}
        # A rule can also take its constants from other features than SEM.
        elsewhere = {
            name
            for piece in self.pieces
            for name in self._predications(piece.rule.graph, piece.rule.graph.root)
        }
        for name in (each for each in self._counts if each not in elsewhere):
            nearest = min(
                (rule for rule, said in self._said.items() if name in said),
                key=lambda rule: (self._said[rule] - self._counts).total(),
                default=None,
            )
            if nearest is None:
                hint = suggestion(name, sorted(known))
                reasons.append(f'no word has "{name}" in its meaning; {hint}'.rstrip("; "))
            else:
                more = listing(f'"{each}"' for each in self._said[nearest] - self._counts)
                reasons.append(f'{nearest.cite()} has "{name}", but also {more}')
        return reasons

    def fallback(self) -> "FormulaGoal | None":
        if self._is_loose or not self._matcher or self._counts.keys().isdisjoint(_UNORDERED):
            return None
        return FormulaGoal(self._grammar, self._meaning, is_loose=True)

    def variants(self) -> Iterable[tuple[str, "FormulaGoal"]]:
        return ()


def semantic_feature(grammar: Grammar) -> str:
    """SEM or `sem`, as the grammar spells it. It is an error if it cannot generate from either."""
    if grammar.has_goals:
        hint = 'give the term as the start category, as in --start "s(sleeps(mia))"'
        raise InputError("this grammar's meanings are the arguments of its start", hint=hint)
    mothers = [arcs(rule.graph.value(rule.parts[0])) for rule in grammar.all_rules()]
    feature = next((f for f in ("SEM", "sem") if any(f in mother for mother in mothers)), None)
    if feature is None:
        raise InputError("this grammar has no meanings to generate from: no category has a SEM")
    if grammar.entries or grammar.morphology:
        hint = "write the words into the rules, as in N[SEM=<owl>] -> 'owl'"
        raise InputError("not supported: generating from a meaning with a morphology", hint=hint)
    return feature


def formula_goal(grammar: Grammar, meaning: Any) -> FormulaGoal:
    """`meaning` is text, an NLTK expression, or the value of a tree's SEM."""
    semantic_feature(grammar)
    if isinstance(meaning, str):
        graph = _read(meaning.strip(), grammar)
    elif isinstance(meaning, FeatureStructure):
        graph = meaning.graph
    elif hasattr(meaning, "simplify"):
        graph = freeze(from_expression(meaning, lambda _: Ref()), {})
    elif isinstance(meaning, tuple | frozenset | int):
        whole = read_structure({"SEM": meaning}, grammar.types)
        graph = freeze(arcs(whole.value(whole.root))["SEM"], whole.bindings())
    else:
        raise InputError(f"expected a formula, found {type(meaning).__name__}")
    return FormulaGoal(grammar, graph)


def _read(text: str, grammar: Grammar) -> Graph:
    """A formula, bare or in the angle brackets of a grammar; or a structure in its brackets."""
    if text.startswith("[") and "RELS:" in text:
        raise InputError("this is an MRS, but the grammar's meanings are the values of SEM")
    if text.startswith("["):
        return read_avm(text, grammar.types)

    def read(texts: Texts) -> Graph:
        bare = text[1:-1] if text[:1] + text[-1:] == "<>" else text
        return freeze(from_expression(read_expression(texts.given(bare)), lambda _: Ref()), {})

    return forgiving(Typography(), read)
