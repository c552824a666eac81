"""The per-user cache of compiled data.

An entry is plain bytes, named by a hash of its sources and format version, and stored behind
a checksum. The cache only saves time: a damaged entry is rebuilt, and one that cannot be
written is done without. Processes that miss the same entry at once wait for one to build it.
When the cache is full, the entries that have not been used for longest go.
"""

import hashlib
import os
import sys
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from unigram.base.errors import cause_of
from unigram.base.files import bundled
from unigram.base.limiting import untimed
from unigram.base.progress import tell

MAX_BYTES = 500_000_000
"""For all entries together. The newest is kept whatever its size."""
_LEAST_BYTES = 100_000
"""What a tiny entry counts for, so that the number of files is bounded too."""
_MOST_SECONDS_WAITED = 120
_CHECKSUM_BYTES = 4


def cache_folder() -> Path:
    """`UNIGRAM_CACHE_DIR` if it is set, else the platform's cache folder for this user."""
    if chosen := os.environ.get("UNIGRAM_CACHE_DIR"):
        return Path(chosen)
    from platformdirs import user_cache_path

    return user_cache_path("unigram", appauthor=False)


def cached(name: str, version: int, sources: Iterable[bytes], build: Callable[[], bytes]) -> bytes:
    """What `build` returns, from the cache if it was built from the same `sources` before."""
    path = cache_folder() / f"{name}-{version}-{_key(sources)}.bin"
    if (data := _read(path)) is not None:
        with suppress(OSError):
            path.touch()
        return data
    with untimed(), _turn_to_build(path):
        if (data := _read(path)) is None:
            shipped = _shipped(path)
            data = build() if shipped is None else shipped
            _store(path, data, may_fail=shipped is not None)
    return data


def _shipped(path: Path) -> bytes | None:
    """The entry, if it was made when the wheel was built (`hatch_build.py`)."""
    # Some Pythons are built without lzma.
    with suppress(OSError, ImportError):
        packed = (bundled("compiled") / f"{path.stem}.xz").read_bytes()
        import lzma

        with suppress(lzma.LZMAError):
            return lzma.decompress(packed)[_CHECKSUM_BYTES:]
    return None


def _key(sources: Iterable[bytes]) -> str:
    # Entries hold arrays as they lie in memory, and machines may share a home folder.
    digest = hashlib.sha256(b"" if sys.byteorder == "little" else b"big")
    for source in sources:
        digest.update(len(source).to_bytes(8, "little"))
        digest.update(source)
    return digest.hexdigest()[:24]


def _read(path: Path) -> bytes | None:
    with suppress(OSError), path.open("rb", buffering=0) as file:
        checksum, data = file.read(_CHECKSUM_BYTES), file.read()
        if checksum == _checksum(path, data):
            return data
    return None


@contextmanager
def _turn_to_build(path: Path) -> Iterator[None]:
    """Wait while another process builds this entry. The lock of one that is killed ends with it.

    The lock only saves work: if it cannot be had, or not in time, the block runs without it.
    """
    from filelock import FileLock

    lock = path.with_suffix(".lock")
    with ExitStack() as stack:
        stack.callback(_remove, lock)
        with suppress(OSError, NotImplementedError):
            path.parent.mkdir(parents=True, exist_ok=True)
            stack.enter_context(FileLock(lock, timeout=_MOST_SECONDS_WAITED))
        yield


def _store(path: Path, data: bytes, may_fail: bool) -> None:
    draft = path.with_suffix(f".{os.urandom(6).hex()}.part")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        draft.write_bytes(_checksum(path, data) + data)
        draft.replace(path)
    except OSError as error:
        hint = "UNIGRAM_CACHE_DIR names another folder"
        if not may_fail:
            tell(f"cannot keep the result as {path}: {cause_of(error)}; {hint}")
    finally:
        _remove(draft)
    with suppress(OSError):
        _remove_old_entries(path)


def _checksum(path: Path, data: bytes) -> bytes:
    # The name counts too, so that neither a renamed entry nor a file of zeros passes.
    return zlib.crc32(data, zlib.crc32(path.name.encode())).to_bytes(_CHECKSUM_BYTES, "little")


def _remove_old_entries(new: Path) -> None:
    """Every edit of a source makes a new entry, and a killed process may leave its draft."""
    entries = {path: path.stat() for path in new.parent.glob(f"*-[0-9]*-{'[0-9a-f]' * 24}.bin")}
    used = 0
    for path in sorted(entries, key=lambda each: (each != new, -entries[each].st_mtime_ns)):
        used += max(entries[path].st_size, _LEAST_BYTES)
        if used > MAX_BYTES and path != new:
            _remove(path)
    for path in new.parent.glob(f"{new.stem}.*.part"):
        _remove(path)


def _remove(path: Path) -> None:
    with suppress(OSError):
        path.unlink()
