import asyncio
import os
import re
import sys
import time
from functools import partial

import pytest

import unigram
from unigram.server import grammars, workers
from unigram.server.workers import WorkerPool

pytestmark = pytest.mark.skipif(os.name != "posix", reason="asks about processes with signal 0")


def with_pool(scenario, prepare=int):
    async def run():
        pool = WorkerPool(1, prepare)
        try:
            await asyncio.wait_for(scenario(pool), 120)
        finally:
            await pool.close()

    asyncio.run(run())


def is_running(process):
    try:
        os.kill(process, 0)
    except ProcessLookupError:
        return False
    return True


def test_a_slow_call_holds_up_no_other_and_is_killed_once_nobody_waits():
    async def scenario(pool):
        first = await pool.run(os.getpid)
        slow = asyncio.create_task(pool.run(partial(time.sleep, 1000)))
        await asyncio.sleep(0)
        second = await pool.run(os.getpid)
        assert (second != first, slow.done(), is_running(first)) == (True, False, True)
        slow.cancel()
        while is_running(first):
            await asyncio.sleep(0.05)
        assert await pool.run(os.getpid) == second

    with_pool(scenario)


def test_a_call_that_heeds_no_limit_is_killed_and_a_failure_loses_no_other_call(monkeypatch):
    async def scenario(pool):
        first = await pool.run(os.getpid)
        with pytest.raises(unigram.NotationError, match="no rules"):
            await pool.run(partial(unigram.loads, ""))
        assert await pool.run(partial(print, "noise")) is None
        with pytest.raises(unigram.LimitError, match=r"more than 0\.1 s"):
            await pool.run(partial(re.match, "(a+)+b", "a" * 99), 0.1)
        assert not is_running(first)
        with pytest.raises(unigram.LimitError, match="was killed"):
            await pool.run(partial(os._exit, 1))
        assert await pool.run(int) == 0

    # The limit on processor time must do it alone.
    monkeypatch.setattr(workers, "_WALL_CLOCK_FACTOR", 10_000)
    monkeypatch.setattr(workers, "_OVERTIME_SECONDS", 0.1)
    with_pool(scenario)


def test_a_worker_that_cannot_start_is_an_error_for_each_caller():
    async def scenario(pool):
        errors = await asyncio.gather(pool.run(int), pool.run(int), return_exceptions=True)
        assert ["cannot start a worker" in str(error) for error in errors] == [True, True]

    with_pool(scenario, partial(os._exit, 1))


@pytest.mark.skipif(sys.platform != "linux", reason="other systems do not count mapped memory")
def test_the_playground_cannot_take_all_memory():
    async def scenario(pool):
        with pytest.raises(unigram.LimitError, match="memory ran out"):
            await pool.run(partial(bytes, grammars.PLAYGROUND_MEGABYTES * 10**6))

    with_pool(scenario, grammars.prepare_playground)
