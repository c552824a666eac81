"""Progress bars on standard error, drawn by rich: for a long build, and for a run over a corpus."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from functools import partial
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from rich.progress import ProgressColumn


_QUIET_SECONDS = 0.5
"""A run that is over sooner shows no bar."""
_LIVE_SECONDS, _LOG_SECONDS = 0.1, 10


def tell(line: str, end: str = "\n") -> None:
    """Print to standard error, if that can be done."""
    if sys.stderr is not None:
        with suppress(OSError):
            print(line, end=end, file=sys.stderr, flush=True)


def _is_terminal() -> bool:
    return sys.stderr is not None and sys.stderr.isatty()


class Progress:
    """One line that says how far some work has come. With a `total`, it has a bar.

    In a terminal or a notebook the line is redrawn, and removed at the end. A log gets a line now
    and then. Only a carriage return is needed for this, since notebooks obey no other control.
    """

    def __init__(
        self, text: str, total: float | None, done: float, delay: float = _QUIET_SECONDS
    ) -> None:
        from rich import console, progress

        self._is_live = _is_terminal() or type(sys.stderr).__module__.startswith("ipykernel")
        parts: list[ProgressColumn | str] = ["{task.description}", progress.TimeElapsedColumn()]
        if total:
            bar = progress.TaskProgressColumn(), progress.BarColumn(30)
            parts = [*bar, *parts, "+", progress.TimeRemainingColumn()]
        self._console = console.Console(stderr=True, force_jupyter=False)
        self._bar = progress.Progress(*parts, console=self._console)
        self._task = self._bar.add_task(text, total=total)
        self._bar.update(self._task, completed=done)
        self._due, self._width = time.monotonic() + delay * self._is_live, 0
        self._state: tuple[str, float] = text, done

    def update(self, text: str, done: float) -> None:
        self._state = text, done
        if time.monotonic() >= self._due:
            self._draw()

    def _draw(self) -> None:
        self._due = time.monotonic() + (_LIVE_SECONDS if self._is_live else _LOG_SECONDS)
        self._bar.update(self._task, description=self._state[0], completed=self._state[1])
        with self._console.capture() as captured:
            self._console.print(self._bar)
        self._erase()
        tell(captured.get().rstrip("\n"), "" if self._is_live else "\n")
        self._width = (self._console.width - 1) * self._is_live

    def _erase(self) -> None:
        if self._width:
            tell(f"\r{' ' * self._width}\r", "")
            self._width = 0

    @contextmanager
    def aside(self) -> Iterator[None]:
        """Take the line off the terminal while something else is printed there."""
        was_shown = bool(self._width)
        self._erase()
        yield
        if was_shown:
            self._draw()

    def close(self) -> None:
        if self._is_live:
            self._erase()
        else:
            self._draw()


@contextmanager
def build_progress(description: str) -> Iterator[Callable[[float], None]]:
    """Show that a build is running: a bar on a terminal, and one line anywhere else.

    It yields a function to which the build reports the share that is done.
    """
    if not _is_terminal():
        tell(f"{description} ...")
        yield lambda share: None
        return
    with closing(Progress(description, 1.0, 0.0, delay=0)) as bar:
        yield partial(bar.update, description)
