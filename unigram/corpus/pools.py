"""A pool of worker processes on this machine.

`joblib.Parallel` reads on however slowly its results are taken, so its memory is not bounded.
That is why the executor beneath it is used directly.
"""

import gc
import multiprocessing
import os
import signal
import threading
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from itertools import count
from multiprocessing import resource_tracker
from typing import Any, NamedTuple

from unigram.errors import InputError

_CALLS_BETWEEN_COLLECTIONS = 50
_SECONDS_TO_SEND = 1
_calls = count(1)
_between_calls = threading.Lock()


class Pool(NamedTuple):
    submit: Callable[..., Any]
    """Starts a call, and returns a future."""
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
        yield Pool(submit, lambda: workers, (loky.BrokenProcessPool,), failure)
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
