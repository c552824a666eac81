"""Worker processes for a server: any one call can be stopped, and a slow one holds up no other.

Threads would share one core and each parser's lock, and cannot be stopped. The pool of `corpus`
can only be stopped as a whole.
"""

import asyncio
import gc
import os
import pickle
import queue
import signal
import sys
import threading
import traceback
import warnings
from asyncio.subprocess import PIPE, Process
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast

from unigram.base.errors import LimitError, UnigramError
from unigram.base.limiting import current_limits, limits, too_deep

_Result = TypeVar("_Result")

SPARE_WORKERS = 4
"""So many slow calls can go on beside those that have a seat."""
_SLOW_SECONDS = 0.5
"""A call that takes longer gives up its seat, and shares a core with the next one."""
_GRACE_SECONDS = 1
"""A call that nobody waits for may still end within this time, which saves starting a worker."""
_OVERTIME_SECONDS = 2
"""A call that does not heed `max_seconds` is killed this much later."""
_WALL_CLOCK_FACTOR = 10
"""This ends a call that uses no processor time, or runs on a system that cannot count it."""
_SIZE_BYTES = 8
_OBJECTS_BETWEEN_COLLECTIONS = 100_000


class WorkerPool:
    """Runs `seats` calls at a time, in the order in which they come.

    Each worker first calls `prepare`, which has no time limit.
    """

    def __init__(self, seats: int, prepare: Callable[[], object]) -> None:
        self.seats, self._prepare, self._limits = seats, prepare, current_limits()
        self._free_seats = asyncio.Semaphore(seats)
        self._room = asyncio.Semaphore(seats + SPARE_WORKERS)
        self._idle: list[Process] = []
        self._calls: set[asyncio.Task[Any]] = set()
        self._living: set[Process] = set()

    async def run(self, call: Callable[[], _Result], seconds: float | None = None) -> _Result:
        """The result of a call that can be pickled. Raises LimitError after its `seconds`."""
        await self._free_seats.acquire()
        has_seat, loop = True, asyncio.get_running_loop()

        def leave_seat(_: object = None) -> None:
            nonlocal has_seat
            if has_seat:
                has_seat = False
                self._free_seats.release()

        try:
            await self._room.acquire()
        except asyncio.CancelledError:
            leave_seat()
            raise
        is_unwanted = asyncio.Event()
        seconds = seconds or self._limits.max_seconds
        task = asyncio.create_task(self._run(call, seconds, leave_seat, is_unwanted))
        self._calls.add(task)
        task.add_done_callback(leave_seat)
        task.add_done_callback(self._forget)
        try:
            return cast(_Result, await asyncio.shield(task))
        except asyncio.CancelledError:
            loop.call_later(_GRACE_SECONDS, is_unwanted.set)
            raise

    def _forget(self, task: asyncio.Task[Any]) -> None:
        self._calls.discard(task)
        self._room.release()
        if not task.cancelled():
            task.exception()  # Nobody else may ask for it, and asyncio would log that.

    async def _run(
        self,
        call: Callable[[], object],
        seconds: float,
        leave_seat: Callable[[], None],
        is_unwanted: asyncio.Event,
    ) -> object:
        worker = await self._idle_worker()
        if is_unwanted.is_set():
            self._idle.append(worker)
            return None
        timer = asyncio.get_running_loop().call_later(_SLOW_SECONDS, leave_seat)
        answer = asyncio.create_task(self._ask(worker, call, seconds))
        unwanted = asyncio.create_task(is_unwanted.wait())
        patience = _WALL_CLOCK_FACTOR * (seconds + _OVERTIME_SECONDS)
        try:
            await asyncio.wait([answer, unwanted], timeout=patience, return_when="FIRST_COMPLETED")
            if not answer.done():
                raise _overtime(seconds)
            return answer.result()
        finally:
            timer.cancel()
            unwanted.cancel()
            is_sound = answer.done() and not answer.cancelled() and worker.returncode is None
            answer.cancel()
            # One more than the seats is kept, so that the next slow call costs nobody a start.
            if is_sound and len(self._idle) <= self.seats:
                self._idle.append(worker)
            else:
                await self._end(worker)

    async def _idle_worker(self) -> Process:
        while self._idle:
            if (worker := self._idle.pop()).returncode is None:
                return worker
            self._living.discard(worker)
        # With -P, no module in the current folder, which may be a stranger's project, is imported.
        worker = await asyncio.create_subprocess_exec(
            *(sys.executable, "-P", "-c", f"from {__name__} import work; work()"),
            stdin=PIPE,
            stdout=PIPE,
            env={**os.environ, "PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
            start_new_session=True,  # Ctrl-C is for the server alone.
        )
        self._living.add(worker)
        try:
            await self._ask(worker, self._prepare, None)
        except BaseException:
            await self._end(worker)
            raise
        return worker

    async def _ask(self, worker: Process, call: Callable[[], object], seconds: float | None) -> Any:
        assert worker.stdin
        assert worker.stdout
        try:
            worker.stdin.write(_framed((call, self._limits._asdict(), seconds)))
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

    async def _end(self, worker: Process) -> None:
        with suppress(ProcessLookupError):
            worker.kill()
        await worker.communicate()
        self._living.discard(worker)

    async def close(self) -> None:
        for task in self._calls:
            task.cancel()
        await asyncio.gather(*self._calls, return_exceptions=True)
        self._idle.clear()
        await asyncio.gather(*map(self._end, self._living))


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
            waiting.put(questions.read(size))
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
    call: Callable[[], object], bounds: dict[str, Any], seconds: float | None
) -> tuple[object, UnigramError | None]:
    # The signal is not handled, so it ends the process even inside a regular expression.
    if hasattr(signal, "setitimer"):
        signal.setitimer(
            signal.ITIMER_PROF, min(seconds + _OVERTIME_SECONDS, 1e8) if seconds else 0
        )
    try:
        with limits(**{**bounds, "max_seconds": seconds}):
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
