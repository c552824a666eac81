"""Sharing a job out among processes or a Dask cluster, with the results in the input's order.

Only a few batches are under way at a time, so memory stays constant however slowly the results are
read. `joblib.Parallel` would read on without a bound, so the executor beneath it is used directly.
Dask itself runs a lost worker's batches again.
"""

import gc
import logging
import multiprocessing
import os
import pickle
import signal
import threading
import time
import warnings
import zlib
from collections import deque
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import CancelledError
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from functools import lru_cache
from itertools import count, islice
from multiprocessing import resource_tracker
from operator import methodcaller
from pkgutil import resolve_name
from typing import Any, NamedTuple

from unigram.base.errors import InputError, UnigramError, warn
from unigram.base.limiting import Limits, current_limits, limits, refuse_deep_nesting
from unigram.corpus.jobs import Job, Outcome

_CALLS_BETWEEN_COLLECTIONS = 50
_SECONDS_TO_SEND = 1
_calls = count(1)
_between_calls = threading.Lock()
_VERSION = "unigram:__version__"
_RESUME = "with -o FILE, --resume continues the run"
_CONNECTION_SECONDS = 10
_SECONDS_BETWEEN_COUNTS = 5
_BATCH_SECONDS = 0.2
_LARGEST_BATCH = 2_000
_BATCHES_PER_WORKER = 8
"""Enough that the other workers stay busy while one is held up by a slow sentence."""

_one_at_a_time = threading.Lock()


class Pool(NamedTuple):
    submit: Callable[..., Any]
    """Starts a call, and returns a future."""
    result: Callable[[Any], Any]
    """Waits for a future."""
    workers: Callable[[], int]
    failures: tuple[type[BaseException], ...]
    """What a future raises if its worker is lost for good."""
    failure: str


@contextmanager
def processes(jobs: int) -> Iterator[Pool]:
    """So many worker processes, or one for each core if `jobs` is 0."""
    from joblib.externals import loky

    workers = jobs or loky.cpu_count()
    their_end, lifeline = multiprocessing.Pipe(duplex=False)
    try:
        executor = loky.ProcessPoolExecutor(workers, initializer=_serve, initargs=(their_end,))
    except (OSError, NotImplementedError, ValueError) as error:
        raise InputError(f"cannot start {workers} processes: {error}") from None

    def submit(*call: Any) -> Any:
        with _interrupts_held_back():
            return executor.submit(_call, *call)

    try:
        failure = "a worker process was killed, perhaps for lack of memory"
        yield Pool(
            submit, methodcaller("result"), lambda: workers, (loky.BrokenProcessPool,), failure
        )
        executor.shutdown()
    finally:
        # The executor's own way to kill its workers fails while calls are waiting.
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Failed to kill subprocesses")
            lifeline.close()
            executor.shutdown()
        their_end.close()


@contextmanager
def _interrupts_held_back() -> Iterator[None]:
    """A worker inherits the mask, so Ctrl-C cannot reach it even while it is starting."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    # This helper would be started with the first worker, and clear the mask as it is.
    resource_tracker.ensure_running()
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _serve(lifeline: Any) -> None:
    """Leave Ctrl-C to the main process, and end when that lets go of the pipe or is killed."""

    def watch() -> None:
        with suppress(EOFError, OSError):
            lifeline.recv_bytes()
        # Half a result in the pipe would leave the main process waiting for the rest.
        _between_calls.acquire(timeout=_SECONDS_TO_SEND)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    _between_calls.acquire()
    threading.Thread(target=watch, daemon=True).start()


def _call(function: Callable[..., Any], *arguments: Any) -> Any:
    _between_calls.release()
    try:
        result = function(*arguments)
    finally:
        _between_calls.acquire()
    # The executor collects garbage every second, and would search the parser's memo each time.
    if next(_calls) % _CALLS_BETWEEN_COLLECTIONS == 0:
        gc.unfreeze()
    gc.collect()
    gc.freeze()
    return result


@contextmanager
def cluster(address: str) -> Iterator[Pool]:
    """The workers of the scheduler at this address."""
    try:
        import distributed
    except ImportError:
        hint = 'install the extra "dask", or pip install "dask[distributed]"'
        raise InputError("a scheduler needs Dask, which is not installed", hint=hint) from None
    with _silenced(), closing(_connect(distributed.Client, address)) as client:
        has_workers = bool(client.nthreads())

        @lru_cache(1)
        def workers(period: float) -> int:
            return max(1, len(client.nthreads()))

        def submit(*call: Any) -> Any:
            return client.submit(pickle.loads, pickle.dumps(_RemoteCall(call)), pure=False)

        def result(future: Any) -> Any:
            nonlocal has_workers
            while True:
                try:
                    return future.result(_SECONDS_BETWEEN_COUNTS)
                except TimeoutError:
                    had_workers, has_workers = has_workers, bool(client.nthreads())
                    if had_workers and not has_workers:
                        message = f"the cluster at {address} has lost its last worker"
                        warn(f"{message}; waiting for another", hint=f"Ctrl-C stops; {_RESUME}")
                except (ImportError, AttributeError):
                    _check_versions(client)  # The worker may have joined since the start.
                    raise

        if not has_workers:
            warn(f"the cluster at {address} has no workers yet; waiting for one")
        _check_versions(client)
        yield Pool(
            submit,
            result,
            lambda: workers(time.monotonic() // _SECONDS_BETWEEN_COUNTS),
            (distributed.KilledWorker, CancelledError, OSError),
            f"the scheduler at {address} is gone, or its workers keep dying",
        )


@dataclass
class _RemoteCall:
    """Unpickling it makes the call, on a worker that has this release.

    Dask thus sees only bytes. Its scheduler needs no unigram, and a worker that lacks it fails the
    task, where it would die while receiving it.
    """

    call: tuple[Any, ...]

    def __reduce__(self) -> tuple[Any, ...]:
        return _call_in_release, (resolve_name(_VERSION), pickle.dumps(self.call))


def _call_in_release(version: str, call: bytes) -> Any:
    if resolve_name(_VERSION) != version:
        raise ImportError(f"this worker lacks unigram {version}")
    function, *arguments = pickle.loads(call)
    return function(*arguments)


def _connect(client: Any, address: str) -> Any:
    hint = "give the address that the scheduler prints when it starts: tcp://HOST:PORT"
    if not isinstance(address, str) or not address.strip():
        # Without an address, Dask would start a cluster of its own.
        raise InputError(f"expected a scheduler's address, found {address!r}", hint=hint)
    try:
        return client(address, timeout=_CONNECTION_SECONDS, set_as_default=False)
    except (OSError, ValueError, RuntimeError, TypeError) as error:
        cause = str(error) or type(error).__name__
        raise InputError(f'cannot reach the scheduler "{address}": {cause}', hint=hint) from None


def _check_versions(client: Any) -> None:
    """A worker with another release would give other results, and one with none a traceback."""
    ours = resolve_name(_VERSION)
    for worker, theirs in client.run(resolve_name, _VERSION, on_error="return").items():
        if isinstance(theirs, str | ImportError) and theirs != ours:
            has = f"unigram {theirs}" if isinstance(theirs, str) else "no unigram"
            hint = f"install unigram {ours} on every worker"
            raise InputError(f"the worker at {worker} has {has}", hint=hint)


@contextmanager
def _silenced() -> Iterator[None]:
    """Dask logs a traceback for a failure that it also raises."""
    logger = logging.getLogger("distributed.client")
    level = logger.level
    logger.setLevel(logging.CRITICAL + 1)
    try:
        yield
    finally:
        logger.setLevel(level)


def shared_out(
    job: Job, items: Iterator[tuple[int, Any]], jobs: int, scheduler: str | None
) -> Generator[Outcome, None, None]:
    """The job's result for each numbered item, from a cluster or else from `jobs` processes."""
    packed = zlib.compress(refuse_deep_nesting(pickle.dumps)(job), 1)
    with processes(jobs) if scheduler is None else cluster(scheduler) as pool:
        yield from _in_order(pool, packed, items)


def _in_order(pool: Pool, packed: bytes, items: Iterator[tuple[int, Any]]) -> Iterator[Outcome]:
    pending: deque[Any] = deque()
    size, bounds = 1, current_limits()
    try:
        while True:
            room = _BATCHES_PER_WORKER * pool.workers()
            while len(pending) < room and (batch := list(islice(items, size))):
                pending.append(pool.submit(_run_batch, packed, bounds, batch))
            if not pending:
                return
            done, seconds = pool.result(pending.popleft())
            fitting = round(len(done) * _BATCH_SECONDS / max(seconds, 1e-4))
            size = max(1, size // 2, min(fitting, 2 * len(done), _LARGEST_BATCH))
            yield from done
    except pool.failures:
        raise UnigramError(pool.failure, hint=_RESUME) from None


def _run_batch(
    packed: bytes, bounds: Limits, batch: list[tuple[int, Any]]
) -> tuple[list[Outcome], float]:
    """A worker's part: the results of one batch, and the seconds that they took."""
    # A Dask worker's threads share the job, and gain nothing by running it side by side.
    with _one_at_a_time, limits(**bounds._asdict()):
        job, start = _unpacked(packed), time.perf_counter()
        return [job(number, item) for number, item in batch], time.perf_counter() - start


@lru_cache(2)
def _unpacked(packed: bytes) -> Job:
    """A worker keeps its job, since a parser gets faster with use."""
    job: Job = pickle.loads(zlib.decompress(packed))
    return job
