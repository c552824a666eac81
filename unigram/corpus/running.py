"""One run of a job: the items with their results, in order, and the bar that follows them."""

from collections import deque
from collections.abc import Generator, Iterator
from contextlib import AbstractContextManager, closing, nullcontext
from typing import TYPE_CHECKING, Any

from unigram.corpus.inputs import Inputs
from unigram.corpus.jobs import Analyze, Job, Result
from unigram.corpus.sentences import Sentence
from unigram.corpus.words import Word
from unigram.errors import InputError

if TYPE_CHECKING:
    from unigram.corpus.progress import Progress


class Run:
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
    ) -> Generator[tuple[Any, Result], None, None]:
        """Each item with its result. `done` items have been taken from `items` already."""
        under_way: deque[tuple[Any, float]] = deque()

        def numbered() -> Iterator[tuple[int, Any]]:
            for number, item in enumerate(items, done + 1):
                under_way.append((item, inputs.position()))
                yield number, item

        if self._shows_progress:
            from unigram.corpus.progress import Progress

            unit = "word" if isinstance(job, Analyze) else "sentence"
            self._progress = Progress(unit, inputs.size(), done, inputs.position())
        try:
            with closing(self._computed(job, numbered())) as computed:
                for result in computed:
                    item, position = under_way.popleft()
                    if len(inputs.files) > 1 and isinstance(result.output, dict):
                        result.output.update(_source(item))
                    yield item, result
                    if self._progress:
                        self._progress.advance(bool(item.text), position)
        finally:
            if self._progress:
                self._progress.close()
                self._progress = None

    def _computed(
        self, job: Job, items: Iterator[tuple[int, Any]]
    ) -> Generator[Result, None, None]:
        if self._scheduler is None and self._jobs == 1:
            return (job(number, item) for number, item in items)
        from unigram.corpus.workers import shared_out

        return shared_out(job, items, self._jobs, self._scheduler)


def _source(item: Sentence | Word) -> dict[str, Any]:
    """As with grep, a result says where it is from if there are several files."""
    return {"file": item.file, "line": item.line} if isinstance(item, Sentence) else {}
