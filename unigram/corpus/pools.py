"""A pool of worker processes on this machine.

`joblib.Parallel` reads on however slowly its results are taken, so its memory is not bounded.
That is why the executor beneath it is used directly.
"""

import gc
import os
import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import count
from typing import Any, NamedTuple

from unigram.errors import InputError

_CALLS_BETWEEN_COLLECTIONS = 50
_calls = count(1)


class Pool(NamedTuple):
    submit: Callable[..., Any]
    """Starts a call, and returns a future."""
    workers: Callable[[], int]
    failures: tuple[type[BaseException], ...]
    """What a future raises if its worker is lost for good."""


@contextmanager
def processes(jobs: int) -> Iterator[Pool]:
    """So many worker processes, or one for each core if `jobs` is 0."""
    from joblib.externals import loky

    workers = jobs or loky.cpu_count()
    try:
        executor = loky.ProcessPoolExecutor(workers, initializer=_serve, initargs=(os.getpid(),))
    except (OSError, NotImplementedError, ValueError) as error:
        raise InputError(f"cannot start {workers} processes: {error}") from None

    def submit(*call: Any) -> Any:
        with _interrupts_held_back():
            return executor.submit(_call_and_freeze, *call)

    try:
        yield Pool(submit, lambda: workers, (loky.BrokenProcessPool,))
    finally:
        executor.shutdown(kill_workers=True)


@contextmanager
def _interrupts_held_back() -> Iterator[None]:
    """A worker inherits the mask, so Ctrl-C cannot reach it even while it is starting."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _serve(parent: int) -> None:
    """Leave Ctrl-C to the main process, and end if that is killed."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if os.name == "posix":
        threading.Thread(target=watch, daemon=True).start()


def _call_and_freeze(function: Callable[..., Any], *arguments: Any) -> Any:
    """The executor collects garbage every second, and would search the parser's memo each time."""
    result = function(*arguments)
    if next(_calls) % _CALLS_BETWEEN_COLLECTIONS == 0:
        gc.unfreeze()
    gc.collect()
    gc.freeze()
    return result
