"""Styled lines as text for one terminal, or for none. A worker can do this for its main process."""

import os
import shutil
import sys
from collections.abc import Iterable
from functools import cache
from typing import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    from rich.console import Console
    from rich.text import Text


class Screen(NamedTuple):
    """The default is a file: lines of any width, and no colours."""

    width: int = sys.maxsize
    color_system: Any = None
    no_color: bool = False

    @classmethod
    def of_standard_output(cls) -> "Screen":
        is_terminal = sys.stdout.isatty()
        if not is_terminal and "FORCE_COLOR" not in os.environ:
            return cls()
        from rich.console import Console

        console = Console()
        width = shutil.get_terminal_size().columns if is_terminal else sys.maxsize
        return cls(
            width, None if console.legacy_windows else console.color_system, console.no_color
        )

    def render(self, lines: Iterable["Text"]) -> str:
        if self.color_system is None:
            return "".join(f"{line.plain}\n" for line in lines)
        console = _console(self.color_system, self.no_color)
        with console.capture() as captured:
            for line in lines:
                console.print(line)
        return captured.get()


@cache
def _console(color_system: Any, no_color: bool) -> "Console":
    from rich.console import Console

    return Console(
        color_system=color_system, no_color=no_color, force_terminal=True, soft_wrap=True
    )
