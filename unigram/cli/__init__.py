"""The command line. Each command's module is loaded only when it is needed.

Start with `_MODULES` below, which says where each command is. `common.py` has what they share.
"""

import gc
import os
import signal
import sys
import warnings
from contextlib import suppress
from importlib import import_module
from io import TextIOWrapper
from types import FunctionType

import click

from unigram import __version__
from unigram.base.errors import UnigramError, cause_of
from unigram.parsing import Chart

# As a shell reports the signals SIGINT, SIGPIPE and SIGTERM.
INTERRUPTED, _PIPE_CLOSED, _TERMINATED = 130, 141, 143
_OBJECTS_BETWEEN_COLLECTIONS = 100_000
_CORE = f"the core is {'pure Python' if isinstance(Chart.parse, FunctionType) else 'compiled'}"
_MODULES = {
    "parse": "text",
    "check": "text",
    "analyze": "text",
    "fst": "fst",
    "why": "workbench",
    "lint": "workbench",
    "types": "types",
    "test": "workbench",
    "generate": "workbench",
    "serve": "servers",
    "lsp": "servers",
}


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_MODULES)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _MODULES:
            return None
        command: click.Command = getattr(
            import_module(f"unigram.cli.{_MODULES[cmd_name]}"), cmd_name
        )
        return command

    def invoke(self, ctx: click.Context) -> object:
        try:
            with warnings.catch_warnings():
                warnings.showwarning = lambda message, *_: click.echo(
                    f"warning: {message}", err=True
                )
                try:
                    return super().invoke(ctx)
                finally:
                    sys.stdout.flush()
        except UnigramError as error:
            click.echo(error, err=True)
            ctx.exit(2)
        except MemoryError:
            click.echo("the memory ran out", err=True)
            ctx.exit(2)
        except KeyboardInterrupt:
            ctx.exit(INTERRUPTED)
        except OSError as error:
            # Python would complain again when it flushes the output on exit.
            with suppress(OSError):
                os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            if isinstance(error, BrokenPipeError):
                ctx.exit(_PIPE_CLOSED)
            click.echo(f"cannot go on: {cause_of(error)}", err=True)
            ctx.exit(2)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(
    __version__, prog_name="unigram", message=f"%(prog)s, version %(version)s\n{_CORE}"
)
def command() -> None:
    """Parse, check and analyse German, or text in a grammar of your own."""


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, TextIOWrapper):
            encoding = stream.encoding if stream.isatty() else "utf-8"
            stream.reconfigure(encoding=encoding, errors="backslashreplace")
    sys.set_int_max_str_digits(0)  # An exact count may have any number of digits.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(_TERMINATED))
    # Modules and grammars are no garbage. Searching them costs a short run a tenth of its time.
    gc.freeze()
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    try:
        command(prog_name="unigram")
    finally:
        gc.freeze()
