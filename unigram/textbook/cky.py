"""The parser of Cocke, Kasami and Younger: a table of the categories over each stretch of words.

The source is Younger, Recognition and Parsing of Context-Free Languages in Time n³ (1967).
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from unigram.base.limiting import check_time
from unigram.base.text import columns
from unigram.cfg import Production, Symbol
from unigram.textbook.base import Constituent, Expansion, TextbookParser, unpack


class CKYStep(NamedTuple):
    """The mother of a rule goes into the cell (start, end). Its daughters meet at `split`."""

    start: int
    end: int
    split: int | None
    rule: Production


class CKY(TextbookParser[CKYStep]):
    """Fills the table from short stretches to long ones. It needs Chomsky normal form.

    >>> from unigram import loads
    >>> CKY(loads("S -> S S | 'a'"), "a a").table()
    {(0, 1): ['S'], (1, 2): ['S'], (0, 2): ['S']}
    """

    def _steps(self) -> Iterator[CKYStep]:
        rules = defaultdict(list)
        for rule in self._grammar.productions:
            rules[rule.daughters].append(rule)
        size = len(self._words)
        # table[start][end] holds a cell's categories, in a dict because that keeps their order.
        table: list[dict[int, dict[Symbol, None]]] = [{} for _ in range(size)]

        def steps_for(start: int, end: int) -> Iterator[CKYStep]:
            if end - start <= 1:
                yield from (
                    CKYStep(start, end, None, rule) for rule in rules[self._words[start:end]]
                )
                return
            for split, cell in list(table[start].items()):
                for left in cell:
                    check_time()
                    for right in table[split].get(end, ()):
                        for rule in rules.get((left, right), ()):
                            yield CKYStep(start, end, split, rule)

        if not size:
            yield from steps_for(0, 0)
        for width in range(1, size + 1):
            for start in range(size - width + 1):
                for step in steps_for(start, start + width):
                    table[start].setdefault(step.end, {})[step.rule.mother] = None
                    yield step

    def table(self) -> dict[tuple[int, int], list[str]]:
        """The names of the categories in each cell (start, end) that has any."""
        return cells_of(self.steps())

    def accepts(self, step: CKYStep) -> bool:
        whole = (self._grammar.start, 0, len(self._words))
        return (step.rule.mother, step.start, step.end) == whole

    def _derivations(self) -> Iterator[Sequence[Production]]:
        analyses: dict[Constituent, list[Expansion]] = defaultdict(list)
        for start, end, split, rule in self.steps():
            bounds = [] if split is None else [(start, split), (split, end)]
            below = [Constituent(d, *b) for d, b in zip(rule.daughters, bounds, strict=False)]
            analyses[Constituent(rule.mother, start, end)].append((rule, below))
        return unpack(Constituent(self._grammar.start, 0, len(self._words)), analyses.__getitem__)

    def _layout(self, steps: list[CKYStep]) -> str:
        """The steps, then the table: a row for each start, a column for each end."""
        rows = [
            [f"({i},{j})", str(rule), "" if k is None else f"from ({i},{k}) and ({k},{j})"]
            for i, j, k, rule in steps
        ]
        cells, ends = cells_of(steps), range(1, len(self.tokens) + 1)
        grid = [["", *self.tokens], ["", *map(str, ends)]]
        for i in range(len(self.tokens)):
            grid.append([str(i), *(",".join(cells.get((i, j), "·" * (i < j))) for j in ends)])
        blocks = [columns(rows), columns(grid, ">") if self.tokens else []]
        return "\n\n".join("\n".join(block) for block in blocks if block)

    def _check_grammar(self) -> None:
        empty = self._grammar.empty_rules()
        for rule in self._grammar.productions:
            kinds = [daughter.is_word for daughter in rule.daughters]
            if kinds not in ([], [True], [False, False]) or rule in empty[:1]:
                raise self._refusal(
                    f'CKY needs Chomsky normal form, but the right side of "{rule}" is neither'
                    " two categories nor one word",
                    rule,
                    "use unigram.transform.chomsky_normal_form(grammar), or Earley",
                )


def cells_of(steps: Iterable[CKYStep]) -> dict[tuple[int, int], list[str]]:
    cells: dict[tuple[int, int], dict[str, None]] = defaultdict(dict)
    for step in steps:
        cells[step.start, step.end][step.rule.mother.name] = None
    return {span: list(names) for span, names in cells.items()}
