"""The rules that the chart gets: an outline of the DCG that allows all that Prolog would.

Working from the bottom up, the chart cannot run a goal that needs a binding from above, and a term
that is built up could grow without end. So the outline has no goals, cuts and negations, and its
terms are restricted (Shieber 1985). `replay.py` later applies what was left out.

Goals that look a word up in the file's facts are run beforehand, so that the outline has a rule
for each word, and `why`, `lint` and `generate` know the lexicon.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from typing import Any, NamedTuple

from unigram.base.errors import LimitError, NotationError, Place
from unigram.base.limiting import untimed
from unigram.dcg.program import Procedure, PrologProgram, predicate_for
from unigram.dcg.prover import RelaxedProver
from unigram.dcg.rules import MAX_PATHS, BodyItem, DcgRule
from unigram.dcg.terms import (
    NIL,
    arguments,
    as_category,
    compound,
    copy_term,
    functor,
    indicator,
    list_parts,
    make_list,
    most_general,
    renamed,
    size_of,
    variables_in,
    variant,
)
from unigram.dcg.words import DcgVocabulary
from unigram.dcg.writing import write_atom
from unigram.features.printing import label
from unigram.features.terms import OPEN, VALUES, Graph, Ref, Term, category, sequence
from unigram.features.types import ANY
from unigram.features.unification import freeze
from unigram.grammar import Entry, Rule
from unigram.parsing import Name, name_of, nullable

ANY_WORD, ANY_WORDS = "[_]", "[_|_]"
"""The categories for a variable in a list of words, and for what only running it can tell."""
_FEW_STEPS, _FEW_SOLUTIONS, _MANY_SOLUTIONS, _GROWTH = 300, 20, 2_000, 100
"""Past these, a goal is left to the replay. That changes no answer."""


@dataclass(eq=False, slots=True, repr=False)
class PrologRule(Rule):
    """A rule of the grammar model that is written as in a DCG."""

    is_conditional: bool = False

    def outline(self) -> str:
        mother, *daughters = (
            f"[{write_atom(part)}]" if isinstance(part, str) else name_in(self.graph, part)
            for part in self.parts
        )
        return f"{mother} --> {', '.join(daughters) or '[]'}"

    def has_conditions(self) -> bool:
        return self.is_conditional

    def __reduce__(self) -> tuple[Any, ...]:
        return PrologRule, (self.graph, self.place, self.notes, self.is_conditional)


def name_in(graph: Graph, term: Term) -> str:
    """The name of a category, without its arity."""
    value = graph.value(term)
    if isinstance(value, tuple) and isinstance(name := value[VALUES][0], str):
        return re.sub(r"/[1-9][0-9]*\Z", "", name)
    return label(graph, term)


def _make_rule(parts: Sequence[Term], place: Place, is_conditional: bool = False) -> PrologRule:
    return PrologRule(freeze(sequence(parts), {}), place, is_conditional=is_conditional)


class Origin(NamedTuple):
    """The rule that one of the outline comes from, and the item that each daughter stands for."""

    rule: DcgRule
    items: tuple[int, ...]


class _Instance(NamedTuple):
    """One way through a rule, as its goals could bind it."""

    origin: Origin
    head: Term
    daughters: list[BodyItem]


class DcgOutline:
    """The grammar model's rules and entries for a program, and where each rule comes from."""

    def __init__(self, program: PrologProgram) -> None:
        self._program = program
        self._size = sum(len(each.text) for each in program.sources)
        self.written = [rule for rules in program.rules.values() for rule in rules]
        with untimed():
            found = [each for rule in self.written for each in self._instances(rule, True)]
            found = found or [e for rule in self.written for e in self._instances(rule, False)]
        # As the start, a nonterminal that also has plain clauses may be any words.
        for first, *_ in program.rules.values():
            if not program.is_grammatical(head := most_general(first.head)):
                found.append(_Instance(Origin(first, (0,)), head, [BodyItem("nonterminal", head)]))
        words = [item.term for each in found for item in each.daughters if item.kind == "word"]
        self.vocabulary = DcgVocabulary(program, list(filter(_is_ground, words)))
        pushed = self._pushed_back(found)
        self.rules: list[Rule] = []
        self.entries: list[Entry] = []
        self.origins: dict[Graph, list[Origin]] = defaultdict(list)
        for instance in found:
            self._add(instance, has_arguments=None not in pushed)
        self._add_open_rules(pushed)
        self.empty = _may_be_empty(self.rules)
        """The names of the categories and words that may cover no word of the input."""
        self.empty_origins: dict[Name, list[Origin]] = defaultdict(list)
        for graph, origins in self.origins.items():
            mother, *names = (name_of(graph, part) for part in graph.parts)
            if self.empty.issuperset(names):
                self.empty_origins[mother] += origins

    def _instances(self, rule: DcgRule, runs_goals: bool) -> Iterator[_Instance]:
        paths = list(islice(rule.paths(rule.skeleton), MAX_PATHS + 1))
        if len(paths) > MAX_PATHS:
            message = f"there are more than {MAX_PATHS:,} ways through this rule"
            hint = "give some of its alternatives a nonterminal of their own"
            raise LimitError(message, rule.place, hint)
        for path in paths:
            numbers = [n for n in path if rule.items[n].kind not in ("goal", "lookahead")]
            items = [rule.items[n] for n in numbers]
            goals = [rule.items[n].term for n in path if rule.items[n].kind == "goal"]
            parts = compound("parts", rule.head, *(item.term for item in items))
            words = [item.term for item in items if item.kind != "nonterminal"]
            for each in self._bound(parts, goals * runs_goals, words, rule.place):
                head, *terms = arguments(each)
                daughters = [
                    (number, daughter)
                    for number, item, term in zip(numbers, items, terms, strict=True)
                    for daughter in _spelt_out(item._replace(term=term), rule)
                ]
                origin = Origin(rule, tuple(number for number, _ in daughters))
                yield _Instance(origin, head, [daughter for _, daughter in daughters])

    def _bound(self, parts: Term, goals: list[Term], words: list[Term], at: Place) -> list[Term]:
        """The parts of a rule under each solution of those of its goals that have few enough."""
        if not goals:
            return [variant(parts, {})]
        state = compound("state", parts, make_list(words), *variables_in(make_list(goals), {}))
        states = [variant(state, {})]
        # Twice, since a goal that builds a word may stand before the one that finds its stem.
        for number, goal in enumerate(goals * 2):
            is_lookup = not all(_is_ground(arguments(each)[1]) for each in states)
            if is_lookup or number < len(goals):
                found = self._solved(state, states, goal, is_lookup, at)
                # A rule whose goal always fails is kept, so that a parse can name that goal.
                states = found if found or is_lookup else states
        return list(dict.fromkeys(variant(arguments(each)[0], {}) for each in states))

    def _solved(
        self, state: Term, states: list[Term], goal: Term, is_lookup: bool, at: Place
    ) -> list[Term]:
        """The states after a goal; or the same states, if that is too much work."""
        # A lexicon cannot have many more words than its file has letters.
        most = len(states) + (_MANY_SOLUTIONS + self._size // 2 if is_lookup else _FEW_SOLUTIONS)
        prover = RelaxedProver(self._program, _FEW_STEPS + 10 * most)
        found: dict[Term, None] = {}
        try:
            for before in states:
                size = _GROWTH + 2 * size_of(before)
                for _ in prover.solve(
                    compound(",", compound("=", state, renamed(before)), goal), at
                ):
                    found[after := variant(state, prover.bindings)] = None
                    if len(found) > most or size_of(after) > size:
                        return states
        except (LimitError, RecursionError):
            return states
        return list(found)

    def _pushed_back(self, found: list[_Instance]) -> dict[str | None, Place]:
        """The words that a rule may find without their being in the input. None is any word."""
        pushed = {
            self.vocabulary.spelling(word) if _is_ground(word) else None: rule.place
            for rule in self.written
            for word in (rule.pushback if rule.changes_input() else ())
        }
        program = self._program
        unruly = {key for key in program.plain if _may_push_back(program.procedures[key])}
        for (rule, _), _, daughters in found if unruly else ():
            for kind, term, _ in daughters:
                if kind == "call" or (kind == "nonterminal" and predicate_for(term) in unruly):
                    pushed[None] = rule.place
        return pushed

    def _add(self, instance: _Instance, has_arguments: bool) -> None:
        """Where every word may be absent, arguments would make an empty edge of every phrase."""

        def part(kind: str, term: Term) -> Term:
            if kind == "word":
                return self.vocabulary.spelling(term) if _is_ground(term) else category(ANY_WORD)
            if kind == "call" or (kind == "nonterminal" and not self._program.is_grammatical(term)):
                return category(ANY_WORDS)
            blank = compound(functor(term), *[ANY] * len(arguments(term)))
            return as_category(term if has_arguments else blank)

        source = instance.origin.rule
        parts = [part("head", instance.head), *(part(*item[:2]) for item in instance.daughters)]
        is_plain = has_arguments and source.is_sequence and not source.pushback
        is_plain &= category(ANY_WORD) not in parts and category(ANY_WORDS) not in parts
        self.rules.append(rule := _make_rule(parts, source.place, is_conditional=not is_plain))
        self.origins[rule.graph].append(instance.origin)

    def _add_open_rules(self, pushed: dict[str | None, Place]) -> None:
        """Rules for what may be any word, and for the words that do not come from the input."""
        word, words = category(ANY_WORD), category(ANY_WORDS)

        def first_use(part: Term) -> Place | None:
            return next((rule.place for rule in self.rules if part in rule.parts), None)

        if place := first_use(words):
            self.rules += [
                _make_rule(each, place, True) for each in ([words], [words, word, words])
            ]
        if place := first_use(word):
            self.vocabulary.is_open = True
            self.entries.append(Entry(_make_rule([word], place, True), (), (), ()))
            self.rules += [_make_rule([word], place, True)] if pushed else []
        for spelling in self.vocabulary.terms:
            if place := pushed.get(spelling) or pushed.get(None):
                self.rules.append(_make_rule([spelling], place, True))

    def restricted(self, graph: Graph) -> Graph:
        """A rule without the variables inside its compound arguments, so that none can grow.

        Only a counter such as `s(N)` keeps its variable, in a rule that must add a word to it.
        """
        daughters = [name_of(graph, part) for part in graph.parts[1:]]
        needed = [name for name in daughters if name not in self.empty]
        adds_a_word = len(needed) > 1 or any(isinstance(name, tuple) for name in needed)

        def restrict(value: Term) -> Term:
            inner = value
            while adds_a_word and len(arguments(inner)) == 1:
                inner = arguments(inner)[0]
            return value if type(inner) is Ref else copy_term(value, {}, defaultdict(lambda: ANY))

        parts = [
            compound(functor(part), *map(restrict, arguments(part))) if arguments(part) else part
            for part in graph.parts
        ]
        return freeze(sequence(parts), {})


def _spelt_out(item: BodyItem, rule: DcgRule) -> list[BodyItem]:
    """A variable in a body as the words and nonterminals that a goal has bound it to."""
    if item.kind == "call":
        with suppress(NotationError):
            body = DcgRule.of("phrase", item.term, rule.place)
            if body.is_sequence:
                rule.codes |= body.codes
                return body.items
    return [item]


def _may_push_back(procedure: Procedure) -> bool:
    """Whether a clause, if used as a nonterminal, could leave more than a tail of its input."""
    for clause in procedure.clauses:
        *_, before, after = NIL, NIL, *arguments(clause.head)
        rest = list_parts(before, {})[1]
        could_be_list = isinstance(rest, Ref) or rest is NIL
        could_leave_words = isinstance(after, Ref) or indicator(after) == "[|]/2"
        if could_be_list and could_leave_words and rest is not after:
            return len(arguments(clause.head)) > 1
    return False


def _is_ground(term: Term) -> bool:
    return not isinstance(term, Ref) and not (isinstance(term, tuple) and term[OPEN])


def _may_be_empty(rules: list[Rule]) -> set[Name]:
    return nullable({tuple([name_of(rule.graph, part) for part in rule.parts]) for rule in rules})
