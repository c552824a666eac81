"""What a grammar did with a suite: the results, their figures, and the changes between runs."""

from collections.abc import Sequence
from dataclasses import dataclass
from os import PathLike

from unigram.errors import InputError
from unigram.workbench.items import Item

STATUSES = ("parsed", "flagged", "no-parse", "unknown-word", "limit")


@dataclass(frozen=True, slots=True)
class Result:
    """`status` is the forest's, or "flagged" if there are trees but the checker objects."""

    item: Item
    status: str
    readings: int
    best_tree: str
    note: str

    @property
    def passed(self) -> bool:
        if self.status == "limit":
            return False
        if self.item.readings is not None:
            return self.readings == self.item.readings
        return (self.status == "parsed") == self.item.is_good


@dataclass(frozen=True)
class Figures:
    """Counts of sentences, except for `readings`: those of all the covered ones together.

    A sentence that was stopped at a limit is `limited` and `failed`, and neither `good` nor `bad`.
    """

    good: int
    covered: int
    bad: int
    overgenerated: int
    readings: int
    limited: int
    failed: int


@dataclass(frozen=True)
class Change:
    """`kind` is "broken", "fixed", "readings", "tree", "new" or "gone"."""

    kind: str
    before: Result | None
    after: Result | None


@dataclass(frozen=True, repr=False)
class Run:
    """The results of a suite, one for each item. `str` gives the report."""

    results: tuple[Result, ...]
    unused_rules: tuple[str, ...]
    unused_words: tuple[str, ...]

    @property
    def failures(self) -> list[Result]:
        return [result for result in self.results if not result.passed]

    @property
    def total(self) -> Figures:
        return _figures(self.results)

    @property
    def phenomena(self) -> dict[str, Figures]:
        groups: dict[str, list[Result]] = {}
        for result in self.results:
            groups.setdefault(result.item.phenomenon, []).append(result)
        return {name: _figures(results) for name, results in groups.items()}

    def changes(self, earlier: "Run") -> list[Change]:
        """What is different now. Items are matched by their sentence, wherever they stand."""
        if not isinstance(earlier, Run):
            raise InputError(f"expected a Run, found {type(earlier).__name__}")
        before, after = (
            {(each.item.sentence, each.item.is_good): each for each in run.results}
            for run in (earlier, self)
        )
        pairs = [(before.get(key), after.get(key)) for key in after | before]
        return [Change(kind, *pair) for pair in pairs if (kind := _kind_of_change(*pair))]

    def save(self, path: str | PathLike[str]) -> None:
        """Write the run as JSON, for `load_run`. A file is replaced whole, or not at all."""
        from unigram.workbench.saved_runs import save_run

        save_run(self, path)

    def __repr__(self) -> str:
        return f"<Run: {len(self.results) - len(self.failures)} of {len(self.results)} passed>"

    def __str__(self) -> str:
        from unigram.display.runs import run_lines

        return "\n".join(line.plain for line in run_lines(self))

    def _repr_html_(self) -> str:
        from unigram.display.runs import run_html

        return run_html(self)


def _figures(results: Sequence[Result]) -> Figures:
    decided = [each for each in results if each.status != "limit"]
    good = [each for each in decided if each.item.is_good]
    bad = [each for each in decided if not each.item.is_good]
    covered = [each.readings for each in good if each.status == "parsed"]
    return Figures(
        good=len(good),
        covered=len(covered),
        bad=len(bad),
        overgenerated=sum(each.status == "parsed" for each in bad),
        readings=sum(covered),
        limited=len(results) - len(decided),
        failed=sum(not each.passed for each in results),
    )


def _kind_of_change(before: Result | None, after: Result | None) -> str:
    if before is None or after is None:
        return "new" if after else "gone"
    if before.passed != after.passed:
        return "fixed" if after.passed else "broken"
    if before.readings != after.readings:
        return "readings"
    return "tree" if before.best_tree != after.best_tree else ""
