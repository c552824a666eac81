"""LR(k) parsing: a shift-reduce parser whose every move is read from a table.

The canonical table is Knuth's (On the Translation of Languages from Left to Right, 1965). The
smaller ones, LALR(k) and SLR(k), are DeRemer's (1969, 1971). All three come from one construction,
and differ in when two sets of items are one state, and in what may follow an item.
"""

from collections import defaultdict, deque
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple, TypeAlias

from unigram.base.errors import InputError, whole_number
from unigram.base.limiting import check_time, timed
from unigram.base.text import columns, counted
from unigram.cfg import ContextFree, Production, Symbol, without_useless
from unigram.grammar import Grammar
from unigram.textbook.base import TextbookParser, as_grammar, leftmost
from unigram.textbook.construction import (
    MAX_STEPS,
    Construction,
    Exhibit,
    Listing,
    Remark,
    StateDiagram,
    one_of,
)
from unigram.textbook.shift_reduce import END, MAX_LOOKAHEAD

_WINDOWS_PER_STEP = 50
_Window: TypeAlias = tuple[Symbol, ...]
"""The next k words, or fewer and then the end."""
_Items: TypeAlias = dict[tuple[Production, int], frozenset[_Window]]
"""Dotted rules, each with what may follow its mother."""


class LRAction(NamedTuple):
    kind: str
    """Either "shift", "reduce" or "accept"."""
    rule: Production | None = None

    def __str__(self) -> str:
        return f"{self.kind} {self.rule}" if self.rule else self.kind


class LRConflict(NamedTuple):
    state: int
    stack: str
    """The shortest stack that leads to the state."""
    lookahead: str
    actions: tuple[str, ...]

    def __str__(self) -> str:
        choices = " or ".join(self.actions)
        return f'with "{self.stack}" on the stack and "{self.lookahead}" ahead: {choices}'


class ItemStep(NamedTuple):
    state: int
    item: str
    lookaheads: tuple[str, ...]


class LRTable(Construction[ItemStep, bool]):
    """The sets of items of a grammar, and its table. The result is whether it has no conflict.

    The `method` is "canonical", "lalr" or "slr". Rules that no sentence uses are left out.

    >>> from unigram import loads
    >>> print(*LRTable(loads("S -> S S | 'a'")).conflicts)
    with "S S" on the stack and "a" ahead: shift or reduce S -> S S
    """

    conflicts: list[LRConflict]
    """The cells of the table that hold several actions."""

    def __init__(
        self,
        grammar: Grammar | Any,
        *,
        lookahead: int = 1,
        method: str = "canonical",
        max_steps: int = MAX_STEPS,
    ) -> None:
        super().__init__(max_steps)
        self._k, self._work = whole_number("lookahead", lookahead, 0), 0
        if self._k > MAX_LOOKAHEAD:
            raise InputError(f"lookahead can be at most {MAX_LOOKAHEAD}")
        self._method = one_of("method", method, ("canonical", "lalr", "slr"))
        self._grammar = without_useless(ContextFree.of(as_grammar(grammar)))
        self._rules, start = self._grammar.by_mother(), self._grammar.start
        self._top = Production(Symbol(f"{start}'"), (start,))
        self._first: dict[Symbol, frozenset[_Window]] = defaultdict(frozenset)
        self._find_first()
        self._states: list[_Items] = []
        self.goto: list[dict[Symbol, int]] = []
        self._find_states()
        self.actions = [self._actions(items) for items in self._states]
        for number, items in enumerate(self._states):
            for (rule, dot), windows in items.items():
                shown = tuple(sorted(map(_written, windows))) if self._k else ()
                self._record(ItemStep(number, _dotted(rule, dot), shown))
        self.conflicts = list(self._conflicts())
        self.result = not self.conflicts

    @property
    def name(self) -> str:
        kind = "LR" if self._method == "canonical" else self._method.upper()
        return f"{kind}({self._k})"

    def _begins(self, symbols: Sequence[Symbol], after: Iterable[_Window]) -> frozenset[_Window]:
        """FIRST_k of the symbols, when one of these windows follows them."""
        check_time()
        windows: set[_Window] = {()}
        for more in [*({(s,)} if s.is_word else self._first[s] for s in symbols), set(after)]:
            short = {window for window in windows if len(window) < self._k}
            self._work += len(windows) + len(short) * len(more)
            self._check_work(self._work // _WINDOWS_PER_STEP)
            windows = windows - short | {(a + b)[: self._k] for a in short for b in more}
        return frozenset(windows)

    def _find_first(self) -> None:
        has_grown = True
        while has_grown:
            has_grown = False
            for mother, daughters in self._grammar.productions:
                if new := self._begins(daughters, [()]) - self._first[mother]:
                    self._first[mother] |= new
                    has_grown = True

    def _closure(self, kernel: _Items) -> _Items:
        items, agenda = dict(kernel), deque(kernel)
        while agenda:
            rule, dot = item = agenda.popleft()
            if dot < len(rule.daughters) and not rule.daughters[dot].is_word:
                windows = self._begins(rule.daughters[dot + 1 :], items[item])
                for predicted in self._rules[rule.daughters[dot]]:
                    known = items.get((predicted, 0), frozenset())
                    if not windows <= known:
                        items[predicted, 0] = known | windows
                        agenda.append((predicted, 0))
        return items

    def _find_states(self) -> None:
        kernels: list[_Items] = []
        numbers: dict[frozenset[object], int] = {}
        agenda: deque[int] = deque()

        def state_of(kernel: _Items) -> int:
            key = frozenset[object](kernel.items() if self._method == "canonical" else kernel)
            number = numbers.setdefault(key, len(kernels))
            if number == len(kernels):
                kernels.append({})
                self._states.append({})
                self.goto.append({})
            known = kernels[number]
            merged = {item: known.get(item, frozenset()) | kernel[item] for item in kernel}
            if merged != known:
                known.update(merged)
                agenda.append(number)
            return number

        state_of({(self._top, 0): frozenset([(END,)[: self._k]])})
        while agenda:
            number = agenda.popleft()
            self._states[number] = self._closure(kernels[number])
            moved: dict[Symbol, _Items] = defaultdict(dict)
            for (rule, dot), windows in self._states[number].items():
                if dot < len(rule.daughters):
                    moved[rule.daughters[dot]][rule, dot + 1] = windows
            self.goto[number] = {symbol: state_of(kernel) for symbol, kernel in moved.items()}
            self._work += _WINDOWS_PER_STEP * len(self._states[number]) // 10
        if self._method == "slr":
            self._look_at_follow()

    def _look_at_follow(self) -> None:
        """FOLLOW_k of a category is all that follows any of its items, in any state."""
        follow: dict[Symbol, frozenset[_Window]] = defaultdict(frozenset)
        for items in self._states:
            for (rule, _), windows in items.items():
                follow[rule.mother] |= windows
        self._states = [{item: follow[item[0].mother] for item in items} for items in self._states]

    def _actions(self, items: _Items) -> dict[_Window, list[LRAction]]:
        """Without look-ahead the table still has a column for each word, as is usual."""
        cells: dict[_Window, set[LRAction]] = defaultdict(set)
        for (rule, dot), after in items.items():
            rest, windows = rule.daughters[dot:], frozenset[_Window]()
            if not rest and rule == self._top:
                action, windows = LRAction("accept"), frozenset([(END,)])
            elif not rest:
                action, windows = LRAction("reduce", rule), after if self._k else self._any_word()
            elif rest[0].is_word:
                action = LRAction("shift")
                windows = self._begins(rest, after) if self._k else frozenset([rest[:1]])
            for window in windows:
                cells[window].add(action)
        return {
            window: sorted(cells[window], key=lambda each: (each.rule is not None, str(each)))
            for window in sorted(cells)
        }

    def _any_word(self) -> frozenset[_Window]:
        return frozenset((s,) for s in [END, *self._grammar.symbols()] if s.is_word or s == END)

    def window(self, words: Sequence[Symbol], position: int) -> _Window:
        width = max(self._k, 1)
        return (*words[position : position + width], END)[:width]

    def _conflicts(self) -> Iterator[LRConflict]:
        stacks: dict[int, tuple[Symbol, ...]] = {0: ()}
        for state, cells in enumerate(self.actions):
            for symbol, target in self.goto[state].items():
                stacks.setdefault(target, (*stacks[state], symbol))
            for window, actions in cells.items():
                if len(actions) > 1:
                    stack = _written(stacks[state])
                    yield LRConflict(state, stack, _written(window), tuple(map(str, actions)))

    def exhibits(self) -> Iterator[Exhibit]:
        rows, last = [["state", "item", "lookahead" if self._k else ""]], None
        for state, item, windows in self._steps:
            rows.append([str(state) * (state != last), item, ", ".join(windows)])
            last = state
        yield Listing(rows)
        yield Listing([["", "rule"], *([f"r{n}", str(p)] for p, n in self._numbers().items())])
        yield self._table()
        arcs = [(s, repr(x), to) for s, row in enumerate(self.goto) for x, to in row.items()]
        finals = frozenset([self.goto[0][self._grammar.start]])
        yield StateDiagram([*map(str, range(len(self.goto)))], arcs, finals, has_table=False)
        if self.result:
            yield Remark(f"the grammar is {self.name}", True)
        else:
            found = counted(len(self.conflicts), "conflict")
            rows = [[str(conflict.state), str(conflict)] for conflict in self.conflicts]
            yield Listing([["state", "conflict"], *rows])
            yield Remark(f"the grammar is not {self.name}: the table has {found}", False)

    def _numbers(self) -> dict[Production, int]:
        return {rule: number for number, rule in enumerate(self._grammar.productions, 1)}

    def _table(self) -> Listing:
        numbers = self._numbers()
        windows = sorted({w for cells in self.actions for w in cells}, key=lambda w: (END in w, w))
        categories = [symbol for symbol in self._grammar.symbols() if not symbol.is_word]
        rows = [["state", *map(_written, windows), *map(str, categories)]]
        for state, (cells, goto) in enumerate(zip(self.actions, self.goto, strict=True)):
            row = [str(state)]
            for window in windows:
                short = {"shift": f"s{goto.get(window[0])}", "accept": "acc"}
                actions = cells.get(window, ())
                row.append("/".join(f"r{numbers[r]}" if r else short[k] for k, r in actions) or "·")
            rows.append([*row, *(str(goto.get(category, "·")) for category in categories)])
        return Listing(rows)


def _written(symbols: Iterable[Symbol]) -> str:
    names = ("$" if s == END else repr(s) if s.name == "$" else s.name for s in symbols)
    return " ".join(names) or "ε"


def _dotted(rule: Production, dot: int) -> str:
    daughters = [*map(repr, rule.daughters)]
    return " ".join([repr(rule.mother), "->", *daughters[:dot], "•", *daughters[dot:]])


class LRStep(NamedTuple):
    number: int
    action: str
    rule: Production | None
    stack: tuple[Symbol, ...]
    states: tuple[int, ...]
    """One for the empty stack, and one after each of its symbols."""
    position: int
    outcome: str | None
    """Either "accept", or "dead end" if the table has no action, or None."""


class LR(TextbookParser[LRStep]):
    """Shifts and reduces as its `LRTable` says, and so never takes a move back.

    It refuses a grammar whose table has a conflict.

    >>> from unigram import loads
    >>> print(LR(loads("S -> 'a' S | 'b'"), "a b"))
    0          0 ⊢ a b  start
    1      0 a 2 ⊢ b    shift
    2  0 a 2 b 3 ⊢      shift
    3  0 a 2 S 4 ⊢      reduce S -> 'b'
    4      0 S 1 ⊢      reduce S -> 'a' S
    accepted
    """

    table: LRTable
    """The table, which shows how it was made."""

    def __init__(
        self,
        grammar: Grammar | Any,
        sentence: str | Sequence[str],
        *,
        lookahead: int = 1,
        method: str = "canonical",
        max_steps: int = MAX_STEPS,
    ) -> None:
        super().__init__(grammar, sentence, max_steps=max_steps)
        room = max(max_steps, MAX_STEPS)
        with timed():
            self.table = LRTable(self._source, lookahead=lookahead, method=method, max_steps=room)
        for conflict in self.table.conflicts:
            cells = self.table.actions[conflict.state].values()
            rule = next(actions[-1].rule for actions in cells if len(actions) > 1)
            assert rule is not None
            raise self._refusal(
                f"the grammar is not {self.table.name}: {conflict}",
                rule,
                "LRTable shows all conflicts; try a larger lookahead=, or Earley",
            )

    def _steps(self) -> Iterator[LRStep]:
        step = LRStep(0, "start", None, (), (0,), 0, None)
        while True:
            stack, states, position = step.stack, step.states, step.position
            window = self.table.window(self._words, position)
            kind, rule = self.table.actions[states[-1]].get(window, [LRAction("dead end")])[0]
            if kind in ("accept", "dead end"):
                yield step._replace(outcome=kind)
                return
            yield step
            cut = len(stack) - len(rule.daughters if rule else ())
            symbol = rule.mother if rule else window[0]
            states = (*states[: cut + 1], self.table.goto[states[cut]][symbol])
            stack, position = (*stack[:cut], symbol), position + (not rule)
            step = LRStep(step.number + 1, kind, rule, stack, states, position, None)

    def accepts(self, step: LRStep) -> bool:
        return step.outcome == "accept"

    def _derivations(self) -> Iterator[Sequence[Production]]:
        reductions = []
        for step in self.steps():
            reductions += [step.rule] if step.rule else []
            if self.accepts(step):
                yield leftmost(reductions)

    def row(self, step: LRStep) -> list[str]:
        """A step's number, its stack, the rest of the input, and its action."""
        above = zip(step.stack, step.states[1:], strict=True)
        stack = " ".join(["0", *(f"{symbol.name} {state}" for symbol, state in above)])
        action = str(LRAction(step.action, step.rule)) + "  ✗" * (step.outcome == "dead end")
        return [str(step.number), stack, " ".join(self.tokens[step.position :]), action]

    def _layout(self, steps: list[LRStep]) -> str:
        rows = [
            [f"{n} ", stack, "⊢", rest, f" {do}"] for n, stack, rest, do in map(self.row, steps)
        ]
        return "\n".join(columns(rows, ">>", gap=" "))
