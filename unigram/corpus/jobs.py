"""What `parse`, `check` and `analyze` make of one sentence or word, and one run of such a job.

A job can be pickled, and gives its result ready to print, so that it can run in any process.
"""

from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import AbstractContextManager, closing, nullcontext
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

from unigram.base.decoding import BAD_BYTE
from unigram.base.errors import InputError, LimitError, UnigramError, as_note
from unigram.base.limiting import refuse_deep_nesting
from unigram.base.progress import Progress
from unigram.base.text import counted
from unigram.checker import Check, Checker
from unigram.display import Screen, analysis_record, check_record, parse_record, report_section
from unigram.documents import Inputs, InputWord, Sentence, about_prose
from unigram.german import Words, analyze_word, compound_analyzer
from unigram.german.text import OPAQUE
from unigram.parsing import PackedForest
from unigram.semantics import Model

if TYPE_CHECKING:
    from rich.text import Text


_TREES_OF_AN_UNRANKED_GRAMMAR = 10


class Outcome(NamedTuple):
    output: dict[str, Any] | str
    """A record for the format `json`, and text for the others."""
    is_good: bool
    """Whether the sentence parsed or had no error, or the word was known."""
    warning: str = ""
    """What the user must hear although the output has no room for it."""


Job = Callable[[int, Any], Outcome]
"""Takes an item's number in the run, from 1, and the item."""


def default_trees(parser: Checker) -> int:
    """If the grammar has costs, its first tree means something."""
    grammar = parser.grammar
    rules = grammar.all_rules()
    return 1 if any(rule.notes.cost for rule in rules) else _TREES_OF_AN_UNRANKED_GRAMMAR


@dataclass(frozen=True)
class ParseJob:
    parser: Checker
    trees: int
    format: str = "json"
    screen: Screen = Screen()  # noqa: RUF009
    all_features: bool = False
    model: Model | None = None

    def __call__(self, number: int, sentence: Sentence) -> Outcome:
        parse = self.parser.parse_for_best if self.format == "conllu" else self.parser.parse
        forest, name = parse(sentence.for_parser()), sentence.name or str(number)
        if sentence.jumps:
            forest.notes[:] = [note for note in forest.notes if OPAQUE not in note]
        try:
            output = self._output(forest, self.trees, name, number)
        except UnigramError as error:
            # Features and meanings are worked out only now, and one sentence's may fail.
            forest.notes.append(as_note(error))
            if isinstance(error, LimitError):
                forest.status = "limit"
            return Outcome(self._output(forest, 0, name, number, is_failed=True), False)
        return Outcome(output, forest.status == "parsed")

    @refuse_deep_nesting
    def _output(
        self, forest: PackedForest, trees: int, name: str, number: int, is_failed: bool = False
    ) -> dict[str, Any] | str:
        if self.format == "json":
            return parse_record(forest, trees, self.model)
        if self.format == "conllu":
            from unigram.ud import conllu_block

            return conllu_block(forest, [] if is_failed else self.parser.fragments_of(forest), name)
        if self.format == "html":
            from unigram.display.drawing import html_section

            return html_section(forest, trees, number)
        from unigram.display.terminal import forest_lines

        return self.screen.render(forest_lines(forest, trees, self.all_features, self.model))


@dataclass(frozen=True)
class CheckJob:
    """The format `fix` is the sentence, corrected, with the text around it."""

    parser: Checker
    format: str = "json"
    screen: Screen = Screen()  # noqa: RUF009
    skip: tuple[str, ...] = ()

    def __call__(self, number: int, sentence: Sentence) -> Outcome:
        if not sentence.text:
            return Outcome(sentence.before + sentence.after, True)
        check = self.verdict(sentence)
        places = [sentence.place(error.start) for error in check.errors]
        if self.format == "fix":
            mended = check.corrected() if check.errors else sentence.text
            text, warning = sentence.before + mended + sentence.after, ""
            if check.reached_limit:
                where = sentence.place(0) or f"line {sentence.line}"
                warning = f"warning: {where}: a sentence was left unchecked: {check.notes[0]}"
            return Outcome(text, not check.errors, warning)
        if self.format == "json":
            return Outcome(check_record(check, places), not check.errors)
        glosses = self.parser.grammar.glosses
        if self.format == "html":
            return Outcome(report_section(check, sentence, places, glosses), not check.errors)
        from unigram.display.terminal import check_lines

        lines = check_lines(check, self.screen.width, places, glosses)
        return Outcome(self.screen.render(lines), not check.errors)

    def verdict(self, sentence: Sentence) -> Check:
        if BAD_BYTE.search(sentence.text):
            note = "the sentence has a byte that is not valid in its encoding, and was not checked"
            return Check(str(sentence.for_parser()), "unsure", notes=[note])
        return about_prose(self.parser.check(sentence.for_parser(), skip=self.skip))


@dataclass(frozen=True)
class AnalyzeJob:
    strict: bool = False
    explain: bool = False
    format: str = "json"
    screen: Screen = Screen()  # noqa: RUF009
    own_words: Words | None = None

    def __call__(self, number: int, word: InputWord) -> Outcome:
        try:
            analyses, notes = analyze_word(word.text, self.strict, self.own_words), []
        except LimitError as error:
            analyses, notes = [], [as_note(error)]
        is_known = any(not analysis.guessed for analysis in analyses)
        if self.format == "json":
            return Outcome(analysis_record(word.text, analyses, word.short_for, notes), is_known)
        from unigram.display.terminal import analysis_lines

        title = f"{word.text}  ({word.short_for})" if word.short_for else word.text
        lines = [*analysis_lines(title, analyses, notes)]
        if self.explain and not notes:
            lines += self._stages(word.text)
        return Outcome(self.screen.render(lines), is_known)

    def _stages(self, word: str) -> Iterable["Text"]:
        from unigram.display.terminal import explanation_lines, note_lines

        try:
            return explanation_lines(compound_analyzer(self.strict).explain(word))
        except UnigramError as error:
            return note_lines([as_note(error)])


class Runner:
    """Where a job is to run: in `jobs` processes (0 for all cores), or on a Dask cluster."""

    def __init__(self, jobs: int, scheduler: str | None, shows_progress: bool) -> None:
        if type(jobs) is not int or jobs < -1:
            raise InputError(f"jobs is a number of processes, or 0 for all cores, not {jobs!r}")
        if scheduler is not None and jobs != 1:
            raise InputError("choose either jobs or a scheduler: a cluster has its own workers")
        # joblib's users write -1 for all cores.
        self._jobs, self._scheduler, self._shows_progress = max(jobs, 0), scheduler, shows_progress
        self._progress: Progress | None = None

    def aside(self) -> AbstractContextManager[None]:
        """A block in which the terminal can be written to."""
        return self._progress.aside() if self._progress else nullcontext()

    def results(
        self, job: Job, inputs: Inputs, items: Iterator[Any], done: int = 0
    ) -> Generator[tuple[Any, Outcome], None, None]:
        """Each item with its result. `done` items have been taken from `items` already."""
        under_way: deque[tuple[Any, float]] = deque()

        def numbered() -> Iterator[tuple[int, Any]]:
            for number, item in enumerate(items, done + 1):
                under_way.append((item, inputs.position()))
                yield number, item

        unit, finished = "word" if isinstance(job, AnalyzeJob) else "sentence", done
        if self._shows_progress:
            self._progress = Progress(counted(done, unit), inputs.size(), inputs.position())
        try:
            with closing(self._computed(job, numbered())) as computed:
                for result in computed:
                    item, position = under_way.popleft()
                    if len(inputs.files) > 1 and isinstance(result.output, dict):
                        result.output.update(_source(item))
                    yield item, result
                    if self._progress:
                        finished += bool(item.text)
                        self._progress.update(counted(finished, unit), position)
        finally:
            if self._progress:
                self._progress.close()
                self._progress = None

    def _computed(
        self, job: Job, items: Iterator[tuple[int, Any]]
    ) -> Generator[Outcome, None, None]:
        if self._scheduler is None and self._jobs == 1:
            return (job(number, item) for number, item in items)
        from unigram.corpus.workers import shared_out

        return shared_out(job, items, self._jobs, self._scheduler)


def _source(item: Sentence | InputWord) -> dict[str, Any]:
    """As with grep, a result says where it is from if there are several files."""
    if not isinstance(item, Sentence):
        return {}
    if item.jumps:
        return item.jumps[0][1]._replace(column=0).fields()
    return {"file": item.file, "line": item.line}
