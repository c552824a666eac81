"""The goal of generating from an MRS (Carroll and Oepen 2005).

Each entry and rule is bound to the predications that it can say. In place of its relations, a sign
then has a table of the variables that are not yet settled: the node that each has in each of its
roles. A variable is settled when all its predications are covered, and all its nodes have become
one. Until then its nodes must stay within reach of other signs, or the phrase is of no use. This is
the filter on index accessibility, and it also makes sure that the arguments really are shared.
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import partial
from typing import Any, NamedTuple

from unigram.base.errors import suggestion
from unigram.base.text import listing
from unigram.features.terms import (
    OPEN,
    SHAPE,
    SORT,
    VALUES,
    Graph,
    Ref,
    Term,
    arcs,
    node_of,
    sequence,
)
from unigram.features.types import ANY, STRUCTURE
from unigram.features.unification import Mismatch, Unifier, freeze
from unigram.grammar import GoalPiece, Rule
from unigram.tdl.grammar import TdlGrammar
from unigram.tdl.marks import is_lexical_rule, marked
from unigram.tdl.predications import ICONS, RELS, Binder, Instance, Meaning, Predication, read_mrs
from unigram.tdl.signs import PreparedSigns, Sign

_UNSETTLED, _IS_WHOLE = "*unsettled*", "*whole*"


class Leniency(NamedTuple):
    """What a goal lets pass, once a stricter one has had no sentence."""

    without: tuple[str, str] | None = None
    """A variable, and the property to leave out."""
    extensible: tuple[int, ...] = ()
    """The predications with a role that only a lexical rule could give their word."""
    skips_hints: bool = False
    """Whether trigger rules and ICONS are left out."""


class MrsGoal:
    """The `Goal` for one MRS. `signs` has what it shares with others of the same grammar."""

    def __init__(
        self, grammar: TdlGrammar, signs: PreparedSigns, mrs: Any, leniency: Leniency | None = None
    ) -> None:
        self._grammar, self._signs, self._mrs = grammar, signs, read_mrs(mrs)
        self._leniency = leniency or Leniency()
        top = self._mrs.top
        self._prepare(ignores_top=grammar.read_mrs.invents_top)
        # An MRS from another program may have invented a top where this grammar would not.
        if any(each.variables.get("HARG") == top for _, each in self._uncovered()):
            self._prepare(ignores_top=True)

    def _prepare(self, ignores_top: bool) -> None:
        without, extensible, skips_hints = self._leniency
        ignored = [self._mrs.top] * ignores_top + [ICONS] * skips_hints
        self._meaning = meaning = Meaning(self._mrs, self._grammar.read_mrs, without, ignored)
        self.bag, self.notes = meaning.bag, list(meaning.notes)
        self._needs: dict[str, int] = defaultdict(int)
        self._variables: dict[str, str] = {}
        for number, predication in enumerate(meaning.predications):
            for role, name in predication.variables.items():
                self._needs[name] |= self.bag.one(number)
                self._variables[f"{number} {role}"] = name
        for name in filter(None, meaning.hook.values()):
            # The hook is matched last, as if it were one more predication.
            self._needs[name] |= self.bag.one(len(meaning.predications))
        entries = self._entries()
        self._binder = Binder(meaning, self._signs.spellings, extensible)
        self._bind([*entries, *self._signs.rules])
        if skips_hints:
            self.notes += ["the ICONS were left out"] * bool(self._mrs.icons)
            self.notes += ["the trigger rules were left out"] * bool(self._held_back)

    def _entries(self) -> list[Sign]:
        signs, meaning = self._signs, self._meaning
        relations = [each for each in meaning.predications if each.kind == RELS]
        empty = signs.index.without_relations
        self._held_back = {each for each in empty if not signs.triggers.allow(each.name, meaning)}
        stems = [*signs.index.entries(relations), *empty]
        barred = () if self._leniency.skips_hints else self._held_back
        entries = signs.entries([stem for stem in stems if stem not in barred])
        known = signs.index.constants() if any(each.constants for each in relations) else ()
        unknown = (each for each in relations if each.constants.get("CARG") not in known)
        return entries + [sign for each in unknown for sign in signs.generic_entries(each)]

    def _bind(self, signs: list[Sign]) -> None:
        self.pieces: list[GoalPiece] = []
        self.is_exact = self._signs.has_exact_roots and not self._leniency.extensible
        for sign in signs:
            for instance in self._binder.instances(sign.rule.graph, sign.items, sign.cite()):
                if rule := self._rule(sign, instance):
                    how = sign.words, sign.inflection, is_lexical_rule(rule), sign.is_reversed
                    self.pieces.append(GoalPiece(rule, instance.cover, *how, sign.is_exact))
                    # An entry is packed with others, so its edge cannot tell.
                    self.is_exact &= sign.is_exact or not sign.words

    def _rule(self, sign: Sign, instance: Instance) -> Rule | None:
        """The sign as the chart gets it. A mother and her daughters have one table."""
        unifier, table = Unifier(dict(instance.unifier.bindings)), Ref()
        unifier.bindings[table] = node_of(STRUCTURE, instance.places)
        marks = [each | {_UNSETTLED: table} for each in self._spanning_marks(sign.rule)]
        try:
            mother, *daughters = map(partial(marked, unifier), sign.rule.parts, marks)
        except Mismatch:
            return None
        daughters = daughters[::-1] if sign.is_reversed else daughters
        graph = self._signs.restrict(freeze(sequence([mother, *daughters]), unifier.bindings))
        return Rule(graph, sign.rule.place, sign.rule.notes)

    def _spanning_marks(self, rule: Rule) -> list[dict[str, Term]]:
        """What a spanning-only rule has made may pass through unary rules, but gets no sister."""
        spanning, daughters = self._grammar.settings.spanning_only, len(rule.parts) - 1
        if not spanning or not daughters:
            return [{}] * len(rule.parts)
        below: dict[str, Term] = {_IS_WHOLE: Ref() if daughters == 1 else False}
        return [{_IS_WHOLE: True} if rule.notes.name in spanning else below, *[below] * daughters]

    def _uncovered(self) -> Iterator[tuple[int, Predication]]:
        said = 0
        for piece in self.pieces:
            said |= piece.cover
        predications = enumerate(self._meaning.predications)
        return ((number, each) for number, each in predications if not said & self.bag.one(number))

    def are_linked(self, first: int, second: int) -> bool:
        return any(needs & first and needs & second for needs in self._needs.values())

    def debts(self, category: Graph) -> int:
        table = arcs(category.value(category.follow((_UNSETTLED,)) or ANY))
        nodes = {(self._variables[place], node) for place, node in table.items()}
        return len(nodes) - len({name for name, _ in nodes})

    def narrow(self, category: Graph, cover: int) -> Graph | str:
        sign = category.value(category.root)
        features = arcs(sign)
        table = arcs(category.value(features.get(_UNSETTLED, ANY)))
        nodes: dict[str, list[Term]] = defaultdict(list)
        for place, node in table.items():
            nodes[self._variables[place]].append(node)
        within_reach, settled = _within_reach(category), set()
        for name, own in nodes.items():
            is_one = isinstance(own[0], Ref) and all(node is own[0] for node in own)
            waiting = self._needs[name] & ~cover
            if is_one and not waiting:
                settled.add(name)
            elif not all(isinstance(node, Ref) and node in within_reach for node in own):
                if not waiting:
                    return f"its words do not share {name}"
                others = self.bag.missing(self.bag.full & ~waiting) or ["the whole sentence"]
                return f"it closes off {name}, which is also in {listing(others)}"
        if not settled:
            return category
        assert isinstance(sign, tuple)
        kept = {p: node for p, node in table.items() if self._variables[p] not in settled}
        narrowed = node_of(sign[SORT], features | {_UNSETTLED: node_of(STRUCTURE, kept)})
        return freeze(narrowed, category.bindings())

    def objection(self, category: Graph, cover: int) -> str | None:
        if cover != self.bag.full:
            return "it lacks predications"
        table = arcs(category.value(category.follow((_UNSETTLED,)) or ANY))
        reason = self._hook_objection(category, Unifier(category.bindings()), table)
        roots = self._signs.roots
        if not reason and roots and not any(_unify(category, root) for root in roots):
            return "it meets none of the generation-roots"
        return reason

    def _hook_objection(self, sign: Graph, unifier: Unifier, table: dict[str, Term]) -> str | None:
        """With the hook, every variable must be settled."""
        nodes = [(self._variables[place], node) for place, node in table.items()]
        parts = self._grammar.read_mrs.parts
        for feature, name in self._meaning.hook.items():
            own = parts.get("top" if feature == "LTOP" else "index")
            ways = (own, (*parts["hook"], feature), (feature,))
            paths = [(*self._signs.path, *way) for way in ways if way]
            term = next((t for path in paths if (t := sign.follow(path)) is not None), ANY)
            if name is None:
                continue
            try:
                unifier.unify(term, unifier.add(self._meaning.variables[name]))
            except Mismatch:
                return f"its {feature} is not {name}"
            nodes.append((name, term))
        first: dict[str, object] = {}
        for name, node in nodes:
            identity = unifier.find(node)[0] if isinstance(node, Ref) else object()
            if first.setdefault(name, identity) is not identity:
                return f"its words and its hook do not share {name}"
        return None

    def is_met_by(self, category: Graph) -> bool:
        binder = Binder(self._meaning, self._signs.spellings, ())
        return any(
            not self._hook_objection(category, instance.unifier, instance.places)
            for instance in binder.instances(category, self._signs.items(category, category.root))
            if instance.cover == self.bag.full
        )

    def unsaid(self) -> list[str]:
        uncovered, misses = list(self._uncovered()), self._binder.misses
        known = self._signs.predicates() if uncovered else []
        # What comes in one word with another predication is missing whenever that is.
        relations = [(number, each) for number, each in uncovered if each.kind == RELS]
        causes = [
            (number, each)
            for number, each in relations
            if number in misses or each.constants or each.predicate not in known
        ]
        reasons = []
        for number, predication in causes or relations or uncovered:
            hint = misses[number][1] if number in misses else ""
            if predication.kind == RELS and predication.predicate not in known:
                hint = hint or suggestion(predication.predicate, known)
            elif predication.constants and not hint:
                hint = suggestion(
                    min(predication.constants.values()), self._signs.index.constants()
                )
            reasons.append(f"no word or rule says {predication}; {hint}".rstrip("; "))
        return reasons if self._meaning.predications else ["the MRS has no predications"]

    def fallback(self) -> "MrsGoal | None":
        leniency = self._leniency
        lacking = tuple(n for n, _ in self._uncovered() if n in self._binder.lack_roles)
        if lacking and not leniency.extensible:
            leniency = leniency._replace(extensible=lacking)
        elif not leniency.skips_hints and (self._held_back or self._mrs.icons):
            leniency = leniency._replace(skips_hints=True)
        else:
            return None
        return MrsGoal(self._grammar, self._signs, self._mrs, leniency)

    def variants(self) -> Iterator[tuple[str, "MrsGoal"]]:
        for variable, name, value in self._meaning.properties:
            goal = MrsGoal(self._grammar, self._signs, self._mrs, Leniency((variable, name)))
            yield f"{name} {value} on {variable}", goal


def _within_reach(sign: Graph) -> set[Ref]:
    """The shared nodes of a sign, apart from those that only its table has."""
    reached: set[Ref] = set()
    shared, agenda = sign.shared, [sign.root]
    for term in agenda:
        if type(term) is Ref:
            if term in reached:
                continue
            reached.add(term)
            term = shared[term.number]
        if type(term) is tuple:
            table, values = term[SHAPE].index.get(_UNSETTLED), term[VALUES]
            agenda += [values[position] for position in term[OPEN] if position != table]
    return reached


def _unify(a: Graph, b: Graph) -> bool:
    unifier = Unifier(a.bindings())
    try:
        unifier.unify(a.root, unifier.add(b))
    except Mismatch:
        return False
    return True
