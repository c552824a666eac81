"""The connection to a Dask cluster. Dask itself runs a lost worker's batches again."""

import logging
import time
from collections.abc import Iterator
from concurrent.futures import CancelledError
from contextlib import closing, contextmanager
from functools import lru_cache, partial
from pkgutil import resolve_name
from typing import Any

from unigram.corpus.pools import Pool
from unigram.errors import InputError, warn

_VERSION = "unigram:__version__"
_CONNECTION_SECONDS = 10
_SECONDS_BETWEEN_COUNTS = 5


@contextmanager
def cluster(address: str) -> Iterator[Pool]:
    """The workers of the scheduler at this address."""
    try:
        import distributed
    except ImportError:
        hint = 'install the extra "dask", or pip install "dask[distributed]"'
        raise InputError("a scheduler needs Dask, which is not installed", hint=hint) from None
    with _silenced(), closing(_connect(distributed.Client, address)) as client:

        @lru_cache(1)
        def workers(period: float) -> int:
            return max(1, len(client.nthreads()))

        if not client.nthreads():
            warn(f"the cluster at {address} has no workers yet; waiting for one")
        _check_versions(client)
        yield Pool(
            partial(client.submit, pure=False),
            lambda: workers(time.monotonic() // _SECONDS_BETWEEN_COUNTS),
            (distributed.KilledWorker, CancelledError, OSError),
            f"the scheduler at {address} is gone, or its workers keep dying",
        )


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
