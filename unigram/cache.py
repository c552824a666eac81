"""The per-user cache of compiled data.

An entry is plain bytes, named by a hash of its sources and format version, and stored behind
a checksum. The cache only saves time: a damaged entry is rebuilt, and one that cannot be
written is done without.
"""

import hashlib
import os
import sys
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from unigram.limiting import untimed

_KEPT_ENTRIES = 4


def cache_folder() -> Path:
    """`UNIGRAM_CACHE_DIR` if it is set, else the platform's cache folder for this user."""
    if chosen := os.environ.get("UNIGRAM_CACHE_DIR"):
        return Path(chosen)
    from platformdirs import user_cache_path

    return user_cache_path("unigram", appauthor=False)


def cached(name: str, version: int, sources: Iterable[bytes], build: Callable[[], bytes]) -> bytes:
    """What `build` returns, from the cache if it was built from the same `sources` before."""
    digest = hashlib.sha256()
    for source in sources:
        digest.update(len(source).to_bytes(8, "little"))
        digest.update(source)
    path = cache_folder() / f"{name}-{version}-{digest.hexdigest()[:24]}.bin"
    with suppress(OSError), path.open("rb", buffering=0) as file:
        checksum, data = file.read(4), file.read()
        if checksum == _checksum(path, data):
            return data
    with untimed():
        data = build()
    with suppress(OSError):
        _write_atomically(path, _checksum(path, data) + data)
        _remove_old_entries(path.parent, name)
    return data


def _checksum(path: Path, data: bytes) -> bytes:
    # The name counts too, so that neither a renamed entry nor a file of zeros passes.
    return zlib.crc32(data, zlib.crc32(path.name.encode())).to_bytes(4, "little")


def _write_atomically(path: Path, data: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_suffix(f".{os.urandom(6).hex()}.part")
    try:
        draft.write_bytes(data)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def _remove_old_entries(folder: Path, name: str) -> None:
    """Every edit of a source makes a new entry; without this they would pile up."""
    entries = folder.glob(f"{name}-[0-9]*-{'[0-9a-f]' * 24}.bin")
    for path in sorted(entries, key=lambda entry: entry.stat().st_mtime_ns)[:-_KEPT_ENTRIES]:
        path.unlink()


@contextmanager
def progress(description: str) -> Iterator[Callable[[float], None]]:
    """Show on standard error that a build is running. Yields a function to report the share done.

    A terminal gets a bar that disappears afterwards; anything else gets one plain line.
    """
    if sys.stderr is None or not sys.stderr.isatty():
        with suppress(OSError):
            if sys.stderr is not None:
                print(f"{description} ...", file=sys.stderr, flush=True)
        yield lambda share: None
        return
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task(description, total=1.0)
        yield lambda share: bar.update(task, completed=share)
