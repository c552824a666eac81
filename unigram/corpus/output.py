"""An output file that an interrupted run can be continued in.

While a run is under way, FILE.resume says how far it has come, with checksums of the input and the
output up to there. Without a checkpoint that fits, the run starts again and is compared with what
the file holds. So a resumed run writes what an unbroken one would, or refuses. A run that another
release began is continued, with a warning.
"""

import json
import time
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, NamedTuple

from unigram.base.errors import InputError, Place, cause_of

FORMAT_VERSION = 1
FIRST_RELEASE = "0.1.0"
"""Its checkpoints have this number in their job's digest, and name no release beside it."""
_CHECKPOINT_SECONDS = 0.5
_BLOCK = 1 << 20
_SUMMED_FIELDS = 9
"""Those that a sentence had in the first release, whose checkpoints must still fit."""
_START_AGAIN = "leave out --resume to start again"


class Checkpoint(NamedTuple):
    job: str
    """A digest of the command, its options and its grammar."""
    items: int = 0
    input_checksum: int = 0
    size: int = 0
    output_checksum: int = 0
    all_good: bool = True


class OutputFile:
    """Takes each item's output. Use it in a `with` block, and call `finish` after the last."""

    def __init__(self, path: Path, job: str, resume: bool, release: str) -> None:
        self.release = release
        """The release that began the file. A later one goes on where that stopped."""
        self._path, self._notes = path, path.with_name(f"{path.name}.resume")
        self.reached, self._saved_at = Checkpoint(job), time.monotonic()
        with self._writing():
            # A device or a pipe can be written to, but has nothing to continue.
            self._is_regular = path.is_file() or not path.exists()
            self.is_comparing = resume and path.is_file()
            self._file = path.open("r+b" if self.is_comparing else "wb")
            try:
                if self.is_comparing:
                    self._go_to_checkpoint()
                if not self.is_comparing:
                    self._save()
            except BaseException:
                self._file.close()
                raise

    def __enter__(self) -> "OutputFile":
        return self

    def __exit__(self, *_: object) -> None:
        if not self._file.closed:
            with suppress(OSError), self._file:
                if not self.is_comparing:
                    self._save()

    def skip(self, items: Iterator[Any]) -> None:
        """Pass over the items that are done, which must be the same as before."""
        checksum = seen = 0
        for seen, item in zip(range(1, self.reached.items + 1), items, strict=False):  # noqa: B007
            checksum = _with_item(checksum, item)
        if (seen, checksum) != (self.reached.items, self.reached.input_checksum):
            message = "the input is not the one that the interrupted run read"
            raise InputError(message, Place(str(self._path)), _START_AGAIN)

    def write(self, data: bytes, item: Any = None, is_good: bool = True) -> None:
        """Add the output of an item, or else of none."""
        old = self.reached
        with self._writing():
            if self.is_comparing:
                self._compare(data)
            if not self.is_comparing:
                self._file.write(data)
            # One assignment, so that Ctrl-C finds either the old state or the new.
            self.reached = Checkpoint(
                old.job,
                old.items + (item is not None),
                old.input_checksum if item is None else _with_item(old.input_checksum, item),
                old.size + len(data),
                zlib.crc32(data, old.output_checksum),
                old.all_good and is_good,
            )
            if not self.is_comparing and time.monotonic() - self._saved_at > _CHECKPOINT_SECONDS:
                self._save()

    def finish(self, closing: bytes) -> None:
        """Write the end. It stays out of the checkpoint, since more items may come before it."""
        with self._writing():
            if self.is_comparing:
                self._compare(closing + b"\0")
            self._file.write(closing)
            self._file.close()
            if self._is_regular:
                self._notes.unlink(missing_ok=True)

    def _go_to_checkpoint(self) -> None:
        if (found := self._read_checkpoint()) is None:
            return
        saved, release = found
        if saved.job != self.reached.job:
            message = "the interrupted run had another command, other options or another grammar"
            raise InputError(message, Place(str(self._path)), _START_AGAIN)
        checksum = 0
        while block := self._file.read(min(_BLOCK, saved.size - self._file.tell())):
            checksum = zlib.crc32(block, checksum)
        if (self._file.tell(), checksum) == (saved.size, saved.output_checksum):
            self.reached, self.release, self.is_comparing = saved, release, False
            self._file.truncate()
        else:
            self._file.seek(0)

    def _read_checkpoint(self) -> tuple[Checkpoint, str] | None:
        try:
            with self._notes.open("rb") as file:
                fields = json.loads(file.read(_BLOCK))
            release = str(fields.pop("release", FIRST_RELEASE))[:20]
            version, saved = fields.pop("version"), Checkpoint(**fields)
        except (OSError, ValueError, TypeError, KeyError, AttributeError, RecursionError):
            return None
        is_sound = list(map(type, saved)) == list(map(type, self.reached)) and saved.size >= 0
        return (saved, release) if is_sound and version == FORMAT_VERSION else None

    def _compare(self, data: bytes) -> None:
        """Pass over `data` if the file has it. Where the file ends, cut off any torn last line."""
        found = self._file.read(len(data))
        if found == data:
            return
        found += self._file.read(_BLOCK)
        whole_lines = found[: found.rfind(b"\n") + 1]
        is_ours = data.startswith(whole_lines) and (
            self.reached.items or whole_lines or data.startswith(found)
        )
        if not is_ours or self._file.read(1):
            message = "the file holds something else than this run's output"
            raise InputError(message, Place(str(self._path)), _START_AGAIN)
        self._file.seek(self.reached.size)
        self._file.truncate()
        self.is_comparing = False

    def _save(self) -> None:
        self._file.flush()
        self._saved_at = time.monotonic()
        # A torn or missing checkpoint costs time, but no result.
        with suppress(OSError):
            if self._is_regular:
                draft = self._notes.with_name(f"{self._notes.name}.part")
                head = {"version": FORMAT_VERSION, "release": self.release}
                draft.write_text(json.dumps(head | self.reached._asdict()))
                draft.replace(self._notes)

    @contextmanager
    def _writing(self) -> Iterator[None]:
        try:
            yield
        except BrokenPipeError:
            raise
        except (OSError, ValueError) as error:
            raise InputError(
                f"cannot write the file: {cause_of(error)}", Place(str(self._path))
            ) from None


def _with_item(checksum: int, item: Any) -> int:
    return zlib.crc32(ascii(tuple(item)[:_SUMMED_FIELDS]).encode(), checksum)
