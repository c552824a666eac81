"""The start of the command `unigram`: what must be settled before anything is imported."""

import os
import signal
import sys


def main() -> None:
    # Python would print a traceback for Ctrl-C, and there is nothing to clean up yet.
    handler = signal.getsignal(signal.SIGINT)
    if handler is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    _leave_ascii()
    from unigram import cli

    try:
        signal.signal(signal.SIGINT, handler)
        cli.main()
    except KeyboardInterrupt:
        sys.exit(cli.INTERRUPTED)


def _leave_ascii() -> None:
    """In an ASCII locale no argument or file name could have an umlaut, so start again in UTF-8."""
    in_utf8 = ["-X", "utf8"]
    if sys.getfilesystemencoding() == "ascii" and sys.orig_argv[1:3] != in_utf8:
        os.environ["PYTHONUTF8"] = "1"  # For the workers.
        os.execv(sys.executable, [sys.executable, *in_utf8, *sys.orig_argv[1:]])


if __name__ == "__main__":
    main()
