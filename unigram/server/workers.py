"""Worker processes for a server: any one call can be stopped, and a slow one holds up no other.

Threads would share one core and each parser's lock, and cannot be stopped. The pool of `corpus`
can only be stopped as a whole.
"""

import asyncio
import gc
import math
import os
import pickle
import queue
import signal
import sys
import threading
import traceback
import warnings
from asyncio.subprocess import PIPE, Process
from collections.abc import Callable, Coroutine
from contextlib import suppress
from typing import Any, TypeVar, cast

from unigram.base.errors import LimitError, UnigramError
from unigram.base.limiting import Limits, current_limits, limits, too_deep

_Result = TypeVar("_Result")

SPARE_WORKERS = 4
"""So many slow calls can go on without holding up the others."""
_SLOW_SECONDS = 0.5
"""A call that takes longer is slow. The system then shares the cores out among more workers."""
_QUIET_SECONDS = 60
"""After so long without a call, the spare workers end."""
_GRACE_SECONDS = 2
"""A call that nobody waits for may still end within this time, which saves starting a worker."""
_OVERTIME_SECONDS = 2
"""A call that does not heed `max_seconds` is killed this much later."""
_WALL_CLOCK_FACTOR = 10
"""This ends a call that uses no processor time, or runs on a system that cannot count it."""
_SIZE_BYTES = 8
_OBJECTS_BETWEEN_COLLECTIONS = 100_000


class WorkerPool:
    """Runs calls in the order in which they come, in `size` workers and one for each slow call.

    Workers are started when they are needed. Each first calls `prepare`, which has no time limit.
    """

    def __init__(self, size: int, prepare: Callable[[], object]) -> None:
        self.size, self._prepare, self._limits = size, prepare, current_limits()
        self._idle: asyncio.Queue[Process | UnigramError] = asyncio.Queue()
        """A worker that could not be started leaves the reason here."""
        self._living: set[Process] = set()
        self._slow: set[Process] = set()
        self._tasks: set[asyncio.Task[Any]] = set()
        self._workers = self._starting = self._waiting = 0
        self._trimming: asyncio.TimerHandle | None = None

    async def run(self, call: Callable[[], _Result], seconds: float | None = None) -> _Result:
        """The result of a call that can be pickled. Raises LimitError after its `seconds`."""
        worker = await self._take()
        task = self._in_background(self._run(worker, call, seconds or self._limits.max_seconds))
        try:
            return cast(_Result, await asyncio.shield(task))
        except asyncio.CancelledError:
            asyncio.get_running_loop().call_later(_GRACE_SECONDS, task.cancel)
            raise

    async def close(self) -> None:
        self.size = -SPARE_WORKERS  # So that no other is started.
        for task in self._tasks:
            task.cancel()
        await asyncio.gather(*self._tasks, return_exceptions=True)
        await asyncio.gather(*map(self._end, self._living))

    async def _take(self) -> Process:
        """The next worker that is free, be it a new one or not."""
        self._waiting += 1
        try:
            while True:
                self._grow()
                worker = await self._idle.get()
                if isinstance(worker, UnigramError):
                    raise worker
                if worker.returncode is None:
                    return worker
                self._kill(worker)
        finally:
            self._waiting -= 1

    def _grow(self) -> None:
        most = self.size + min(len(self._slow), SPARE_WORKERS)
        while self._waiting > self._idle.qsize() + self._starting and self._workers < most:
            self._workers, self._starting = self._workers + 1, self._starting + 1
            self._in_background(self._start())

    async def _start(self) -> None:
        worker = None
        try:
            # With -P, no module is imported from the current folder, which may be a stranger's.
            worker = await asyncio.create_subprocess_exec(
                *(sys.executable, "-P", "-c", f"from {__name__} import work; work()"),
                stdin=PIPE,
                stdout=PIPE,
                env={**os.environ, "PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
                start_new_session=True,  # Ctrl-C is for the server alone.
            )
            self._living.add(worker)
            await self._ask(worker, self._prepare, None)
            self._idle.put_nowait(worker)
        except (UnigramError, OSError) as error:
            self._idle.put_nowait(UnigramError(f"cannot start a worker process: {error}"))
            self._kill(worker)
        finally:
            self._starting -= 1
        self._grow()

    async def _run(self, worker: Process, call: Callable[[], object], seconds: float) -> object:
        def make_room() -> None:
            self._slow.add(worker)
            self._grow()

        loop, is_free = asyncio.get_running_loop(), False
        timer = loop.call_later(_SLOW_SECONDS, make_room)
        try:
            async with asyncio.timeout(_WALL_CLOCK_FACTOR * (seconds + _OVERTIME_SECONDS)):
                result = await self._ask(worker, call, seconds)
            is_free = True
            return result
        except TimeoutError:
            raise _overtime(seconds) from None
        except UnigramError:
            is_free = worker.returncode is None
            raise
        finally:
            timer.cancel()
            self._slow.discard(worker)
            (self._idle.put_nowait if is_free else self._kill)(worker)
            self._grow()
            if self._trimming:
                self._trimming.cancel()
            self._trimming = loop.call_later(_QUIET_SECONDS, self._trim)

    def _trim(self) -> None:
        while self._idle.qsize() > max(self.size, 0):
            if isinstance(worker := self._idle.get_nowait(), Process):
                self._kill(worker)

    async def _ask(self, worker: Process, call: Callable[[], object], seconds: float | None) -> Any:
        assert worker.stdin
        assert worker.stdout
        bounds = self._limits._replace(max_seconds=seconds or math.inf)
        try:
            worker.stdin.write(
                _framed((call, bounds, seconds + _OVERTIME_SECONDS if seconds else 0))
            )
            size = int.from_bytes(await worker.stdout.readexactly(_SIZE_BYTES))
            result, error = pickle.loads(await worker.stdout.readexactly(size))
        except (asyncio.IncompleteReadError, OSError):
            status = await worker.wait()
            if seconds and -status == getattr(signal, "SIGPROF", None):
                raise _overtime(seconds) from None
            raise LimitError("a worker process was killed, perhaps for lack of memory") from None
        if error:
            raise error
        return result

    def _kill(self, worker: Process | None) -> None:
        self._workers -= 1
        if worker:
            self._in_background(self._end(worker))

    async def _end(self, worker: Process) -> None:
        with suppress(ProcessLookupError):
            worker.kill()
        # asyncio also waits for the pipe to end, which an unread answer can keep from happening.
        with suppress(TimeoutError):
            await asyncio.wait_for(worker.wait(), _GRACE_SECONDS)
        self._living.discard(worker)

    def _in_background(self, work: Coroutine[Any, Any, object]) -> asyncio.Task[Any]:
        def forget(task: asyncio.Task[Any]) -> None:
            self._tasks.discard(task)
            if not task.cancelled():
                task.exception()  # Nobody else may ask for it, and asyncio would log that.

        self._tasks.add(task := asyncio.create_task(work))
        task.add_done_callback(forget)
        return task


def _overtime(seconds: float) -> LimitError:
    return LimitError(f"the work takes more than {seconds:g} s, and was stopped")


def _framed(message: object) -> bytes:
    data = pickle.dumps(message)
    return len(data).to_bytes(_SIZE_BYTES) + data


def work() -> None:
    """A worker's life: it answers calls until the server lets go of its pipe, or is killed."""
    # Nothing that a call reads or prints may get into the pipes.
    questions, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    nowhere = os.open(os.devnull, os.O_RDWR)
    os.dup2(nowhere, 0)
    os.dup2(nowhere, 1)
    waiting: queue.SimpleQueue[bytes] = queue.SimpleQueue()

    def listen() -> None:
        while size := int.from_bytes(questions.read(_SIZE_BYTES)):
            if len(question := questions.read(size)) == size:
                waiting.put(question)
        os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    warnings.simplefilter("ignore")
    sys.set_int_max_str_digits(0)  # An exact count may have any number of digits.
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    while True:
        answer = _framed(_outcome(*pickle.loads(waiting.get())))
        with suppress(OSError):
            answers.write(answer)
            answers.flush()


def _outcome(
    call: Callable[[], object], bounds: Limits, last_second: float
) -> tuple[object, UnigramError | None]:
    # The signal is not handled, so it ends the process even inside a regular expression.
    if hasattr(signal, "setitimer"):
        signal.setitimer(signal.ITIMER_PROF, last_second)
    try:
        with limits(**bounds._asdict()):
            return call(), None
    except UnigramError as error:
        return None, error
    except MemoryError:
        return None, LimitError("the memory ran out")
    except RecursionError:
        return None, too_deep()
    except Exception as error:
        traceback.print_exc()
        return None, UnigramError(f"unigram failed with a {type(error).__name__}; see its log")
