"""The progress bar of a run, on standard error."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

_QUIET_SECONDS = 0.5
"""A run that is over sooner shows no bar."""
_LOG_SECONDS = 10


class Progress:
    """Counts items. If the input's size in bytes is known, it also shows the share done."""

    def __init__(self, unit: str, size: int | None, done: int, position: float) -> None:
        from tqdm import tqdm

        is_live = sys.stderr.isatty() or "ipykernel" in sys.modules
        self._unit, self._size, self._done = unit, size, done
        self._bar = tqdm(
            total=size,
            initial=min(position, size) if size else done,
            bar_format="{percentage:3.0f}% {bar:30} {desc}, {elapsed} + {remaining}"
            if size
            else "{desc}, {elapsed}",
            leave=not is_live,
            delay=_QUIET_SECONDS if is_live else 0,
            mininterval=0.1 if is_live else _LOG_SECONDS,
            miniters=0,
            smoothing=0.05,
            desc=self._counted(),
        )
        self._is_shown = not is_live

    def _counted(self) -> str:
        return f"{self._done:,} {self._unit}{'s' * (self._done != 1)}"

    def advance(self, items: int, position: float) -> None:
        self._done += items
        self._bar.set_description_str(self._counted(), refresh=False)
        reached = min(position, self._size) if self._size else self._done
        self._is_shown |= bool(self._bar.update(max(0, reached - self._bar.n)))

    @contextmanager
    def aside(self) -> Iterator[None]:
        """Take the bar off the terminal while something else is printed there."""
        if self._is_shown:
            self._bar.clear()
        yield
        if self._is_shown:
            self._bar.refresh()

    def close(self) -> None:
        self._bar.close()
