"""Matching the categories that rules ask for with those that rules make.

This is the textbook search for useless symbols (Hopcroft and Ullman 1979, section 4.4), with
unification in place of equal names. Each pair is unified on its own, so whatever is reported is
certain, but a rule that fails only in its context is not found. A fault is reported where it
begins, and not again at each rule that depends on it.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from unigram.base.errors import LimitError, Place
from unigram.base.limiting import check_time
from unigram.base.text import TypoIndex, listing
from unigram.categorial import ARGUMENT, RESULT, category_of, functor_parts
from unigram.features.terms import Graph, Term, sort_of
from unigram.features.types import unify_sorts
from unigram.features.unification import Mismatch, Unifier, freeze
from unigram.grammar import Grammar, Rule
from unigram.parsing import CATEGORY, DEEP, PATTERN, Name, QuickCheck, differences_between, name_of
from unigram.workbench import naming
from unigram.workbench.linting.problems import Problem, problem_at

_MAX_UNIFICATIONS = 200_000
"""After so many small ones, a pair that passes the quick check is taken to unify."""
_MAX_COMPARED = 50


class _Slot:
    """One distinct category that is wanted or offered, its rules, and its matches opposite."""

    def __init__(self, graph: Graph, mask: int) -> None:
        self.graph, self.mask, self.name = graph, mask, name_of(graph, graph.root)
        self.rules: list[Rule] = []
        self.matches: list[_Slot] = []


class UselessSymbols:
    """What each rule wants and offers. A slot's side is PATTERN if wanted, CATEGORY if offered."""

    def __init__(self, grammar: Grammar) -> None:
        self.grammar, self._check = grammar, QuickCheck(DEEP)
        self._slots: tuple[dict[Graph, _Slot], dict[Graph, _Slot]] = {}, {}
        self.wants: dict[Rule, list[_Slot]] = {}
        self.offers: dict[Rule, list[_Slot]] = {}
        for rule in grammar.rules:
            if not (self.grammar.is_categorial and rule.notes.name):
                self._add(rule, rule.parts[1:])
        for entry in grammar.entries:
            self._add(entry.rule, ())
        for rule in grammar.stem_lexicon.all_rules() if grammar.stem_lexicon else ():
            self._add(rule, ())
        self.goals = [
            self._slot(graph, atom, PATTERN)
            for graph in grammar.roots()
            for atom, side in self._atoms(graph, graph.root)
            if side == CATEGORY
        ]
        self._by_name = [_by_name(each.values()) for each in self._slots]
        self._typos = [TypoIndex(n for n in each if isinstance(n, str)) for each in self._by_name]
        self.wanted, self.offered = self._by_name[PATTERN], self._by_name[CATEGORY]
        self._match()

    def _add(self, rule: Rule, daughters: Iterable[Term]) -> None:
        self.wants[rule], self.offers[rule] = [], []
        terms = [*self._atoms(rule.graph, rule.parts[0])]
        terms += [(each, PATTERN) for each in daughters if not isinstance(each, str)]
        for term, side in terms:
            slot = self._slot(rule.graph, term, side)
            slot.rules.append(rule)
            (self.wants if side == PATTERN else self.offers)[rule].append(slot)

    def _atoms(self, graph: Graph, mother: Term) -> Iterator[tuple[Term, int]]:
        """A functor offers its result and wants its argument; within an argument it is reversed."""
        is_categorial = self.grammar.is_categorial
        agenda = [(category_of(graph, mother) if is_categorial else mother, CATEGORY)]
        for term, side in agenda:
            if is_categorial and len(agenda) < 1000 and (parts := functor_parts(graph, term)):
                agenda += [(parts[RESULT], side), (parts[ARGUMENT], 1 - side)]
            elif not is_categorial or name_of(graph, term) or self.grammar.types:
                yield term, side

    def _slot(self, graph: Graph, term: Term, side: int) -> _Slot:
        check_time()
        graph, slots = freeze(term, graph.bindings()), self._slots[side]
        if graph not in slots:
            slots[graph] = _Slot(graph, self._check.mask(graph, graph.root, side))
        return slots[graph]

    def _match(self) -> None:
        unifications = 0
        for want in self._slots[PATTERN].values():
            for offer in _named(self.offered, want.name):
                if not want.mask & offer.mask:
                    unifications += 1 + (len(want.graph.shared) + len(offer.graph.shared)) // 4
                    if unifications > _MAX_UNIFICATIONS or _unify(want.graph, offer.graph):
                        want.matches.append(offer)
                        offer.matches.append(want)

    def problems(self) -> Iterator[Problem]:
        yield from self._unmet()
        yield from self._unused()
        if not self.grammar.is_categorial:
            yield from self._unproductive()
            yield from self._cut_off()

    def _name(self, slot: _Slot) -> str:
        return naming.category_name(self.grammar, slot.graph)

    def _namesakes(self, slot: _Slot, others: dict[Name, list[_Slot]]) -> list[_Slot]:
        top = sort_of(slot.graph.value(slot.graph.root))
        return [
            other
            for other in _named(others, slot.name)
            if unify_sorts(top, sort_of(other.graph.value(other.graph.root))) is not None
        ]

    def _unmet(self) -> Iterator[Problem]:
        if not any(goal.matches for goal in self.goals):
            message = f"no rule makes the start category {self.grammar.start}"
            first = next(iter(self.wants))
            yield problem_at(first, "undefined", message + self._hint(self.goals[0], CATEGORY))
        for want in self._slots[PATTERN].values():
            if want.matches or not want.rules:
                continue
            name = self._name(want)
            if not (offers := self._namesakes(want, self.offered)):
                message = f"no rule or entry makes {name}{self._hint(want, CATEGORY)}"
                earliest = self.wanted[want.name][0] if want.name else want
                yield problem_at((earliest.rules or want.rules)[0], "undefined", message)
                continue
            has, others = self._contrast(want, offers)
            for rule in want.rules:
                message = f"{naming.rule_name(self.grammar, rule)} needs {name} with {has}, "
                yield problem_at(rule, "never-applies", f"{message}but the nearest has {others}")

    def _unused(self) -> Iterator[Problem]:
        lines: dict[str, dict[Place, Rule]] = defaultdict(dict)
        for offer in self._slots[CATEGORY].values():
            if offer.matches or self._is_used_unseen(offer):
                continue
            message = f"no rule uses {self._name(offer)}"
            if wants := self._namesakes(offer, self.wanted):
                has, others = self._contrast(offer, wants)
                message += f" with {has}; the nearest needs {others}"
            else:
                message += self._hint(offer, PATTERN)
            for rule in offer.rules:
                lines[message].setdefault(naming.line_of(rule), rule)
        for message, rules in lines.items():
            first, *rest = rules.values()
            more = f" (and {len(rest)} more line{'s' * (len(rest) > 1)})" if rest else ""
            yield problem_at(first, "unreachable", message + more)

    def _is_used_unseen(self, offer: _Slot) -> bool:
        """A rule may also make a word, as a DCG's pushback does."""
        return isinstance(offer.name, tuple) or self.grammar.is_called_by_a_goal(offer.name)

    def _hint(self, slot: _Slot, side: int) -> str:
        if not isinstance(name := slot.name, str):
            return ""
        others, near = self._by_name[side], self._typos[side].near(name)
        # A name that has no partner either is the likeliest other half of the typo.
        lonely = [other for other in near if not any(each.matches for each in others[other])]
        # Among names of one or two letters, nearly every pair is a typo apart.
        near = lonely + [
            o for o in near if len(name) > 2 or sorted(o.lower()) == sorted(name.lower())
        ]
        if near:
            return f"; did you mean {near[0]}?"
        return f"; the word is written '{name}'" if name in self.grammar.words else ""

    def _contrast(self, slot: _Slot, others: list[_Slot]) -> tuple[str, str]:
        """The values in which a category differs from the nearest of the others, on each side."""
        others = sorted(others, key=lambda other: (other.mask & slot.mask).bit_count())
        compared = [
            (list(differences_between(slot.graph, other.graph)), other)
            for other in others[:_MAX_COMPARED]
        ]
        differences, nearest = min(compared, key=lambda each: len(each[0]))
        own, theirs = naming.both_sides(self.grammar, differences)
        place = naming.line_of(nearest.rules[0]) if nearest.rules else "the start category"
        return own, f"{theirs} ({place})"

    def _unproductive(self) -> Iterator[Problem]:
        """The categories that only their own recursion could make."""
        waiting = {rule: {w for w in wants if w.matches} for rule, wants in self.wants.items()}
        agenda = [rule for rule, wants in waiting.items() if not wants]
        done: set[_Slot] = set()
        for rule in agenda:
            for want in _new_matches(self.offers[rule], done):
                for user in dict.fromkeys(want.rules):
                    waiting[user].discard(want)
                    if not waiting[user]:
                        agenda.append(user)
        stuck = {
            offer: [other for rule in offer.rules for w in waiting[rule] for other in w.matches]
            for offer in self._slots[CATEGORY].values()
            if offer not in done
        }
        for group in _closed_groups(stuck):
            names = listing(map(self._name, group))
            message = f"{names} can never be finished: each rule for it leads back to it"
            yield problem_at(group[0].rules[0], "unproductive", message)

    def _cut_off(self) -> Iterator[Problem]:
        """The categories that only their own rules use."""
        offers = self._slots[CATEGORY].values()
        if not any(goal.matches for goal in self.goals):
            return
        agenda = [offer for offer in offers if not offer.matches or self._is_used_unseen(offer)]
        agenda += _new_matches(self.goals, reached := set(agenda))
        for offer in agenda:
            for rule in offer.rules:
                agenda += _new_matches(self.wants[rule], reached)
        users = {
            offer: [o for want in offer.matches for rule in want.rules for o in self.offers[rule]]
            for offer in offers
            if offer not in reached
        }
        for group in _closed_groups(users):
            names = listing(map(self._name, group))
            message = f"no chain of rules leads from {self.grammar.start} to {names}"
            yield problem_at(group[0].rules[0], "unreachable", message)


def _new_matches(slots: list[_Slot], seen: set[_Slot]) -> list[_Slot]:
    """The matches of these slots that have not been seen. All are marked as seen."""
    fresh = [slot for slot in slots if slot not in seen]
    new = [m for m in dict.fromkeys(m for slot in fresh for m in slot.matches) if m not in seen]
    seen.update(fresh, new)
    return new


def _closed_groups(arcs: dict[_Slot, list[_Slot]]) -> list[list[_Slot]]:
    """The strongly connected components that no arc leaves, each in the grammar's order."""
    if not arcs:
        return []
    import networkx

    inside: dict[_Slot, Iterable[_Slot]] = {
        a: [b for b in found if b in arcs] for a, found in arcs.items()
    }
    graph: networkx.DiGraph[_Slot] = networkx.DiGraph(inside)
    ranks = {slot: rank for rank, slot in enumerate(arcs)}
    return [sorted(group, key=ranks.__getitem__) for group in networkx.attracting_components(graph)]


def _by_name(slots: Iterable[_Slot]) -> dict[Name, list[_Slot]]:
    grouped: dict[Name, list[_Slot]] = defaultdict(list)
    for slot in slots:
        grouped[slot.name].append(slot)
    return dict(grouped)


def _named(slots: dict[Name, list[_Slot]], name: Name) -> list[_Slot]:
    # Every pass that compares each category with all others comes through here.
    check_time()
    return [s for key in (slots if name is None else (name, None)) for s in slots.get(key, ())]


def _unify(a: Graph, b: Graph) -> bool:
    unifier = Unifier()
    try:
        unifier.bind(unifier.add(a), unifier.add(b))
    except Mismatch:
        return False
    except LimitError:
        return True
    return True
