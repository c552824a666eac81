"""Sharing a job out among processes or a Dask cluster, with the results in the input's order.

Only a few batches are under way at a time, so memory stays constant however slowly the results
are read.
"""

import pickle
import sys
import threading
import time
import zlib
from collections import deque
from collections.abc import Generator, Iterator
from functools import lru_cache
from itertools import islice
from typing import Any

from unigram.corpus.cluster import cluster
from unigram.corpus.jobs import Job, Result
from unigram.corpus.pools import Pool, processes
from unigram.errors import UnigramError
from unigram.limiting import Limits, current_limits, limits, refuse_deep_nesting

_BATCH_SECONDS = 0.2
_LARGEST_BATCH = 2_000
_BATCHES_PER_WORKER = 8
"""Enough that the other workers stay busy while one is held up by a slow sentence."""

_one_at_a_time = threading.Lock()


def shared_out(
    job: Job, items: Iterator[tuple[int, Any]], jobs: int, scheduler: str | None
) -> Generator[Result, None, None]:
    """The job's result for each numbered item, from a cluster or else from `jobs` processes."""
    packed = zlib.compress(refuse_deep_nesting(pickle.dumps)(job), 1)
    with processes(jobs) if scheduler is None else cluster(scheduler) as pool:
        yield from _in_order(pool, packed, items)


def _in_order(pool: Pool, packed: bytes, items: Iterator[tuple[int, Any]]) -> Iterator[Result]:
    pending: deque[Any] = deque()
    size, bounds = 1, current_limits()
    try:
        while True:
            room = _BATCHES_PER_WORKER * pool.workers()
            while len(pending) < room and (batch := list(islice(items, size))):
                # As bytes, the items are not searched for tasks by Dask, which would be slow.
                pending.append(pool.submit(_run_batch, packed, pickle.dumps((bounds, batch))))
            if not pending:
                return
            done, seconds = pending.popleft().result()
            fitting = round(len(done) * _BATCH_SECONDS / max(seconds, 1e-4))
            size = max(1, size // 2, min(fitting, 2 * len(done), _LARGEST_BATCH))
            yield from done
    except pool.failures:
        raise UnigramError(pool.failure, hint="with -o FILE, --resume continues the run") from None


def _run_batch(packed: bytes, work: bytes) -> tuple[list[Result], float]:
    """A worker's part: the results of one batch, and the seconds that they took."""
    bounds: Limits
    bounds, batch = pickle.loads(work)
    sys.set_int_max_str_digits(0)
    # A Dask worker's threads share the job, and gain nothing by running it side by side.
    with _one_at_a_time, limits(**bounds._asdict()):
        job, start = _unpacked(packed), time.perf_counter()
        return [job(number, item) for number, item in batch], time.perf_counter() - start


@lru_cache(2)
def _unpacked(packed: bytes) -> Job:
    """A worker keeps its job, since a parser gets faster with use."""
    job: Job = pickle.loads(zlib.decompress(packed))
    return job
