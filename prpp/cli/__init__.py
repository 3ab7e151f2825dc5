"""The command line. This module imports little, so that `main` is there to hear an early Ctrl-C."""

import signal
import sys
from typing import NoReturn

from prpp.model.errors import PrppError

INTERRUPTED = 130


def main(arguments: list[str] | None = None) -> NoReturn:
    """Run a command and exit with its status. An error is one message, with no traceback."""
    interrupted = False

    def interrupt(*_: object) -> None:
        nonlocal interrupted
        interrupted = True
        raise KeyboardInterrupt

    earlier = signal.signal(signal.SIGINT, interrupt)
    try:
        sys.exit(_run(arguments))
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
    except Exception:
        # A compiled library that is interrupted while it loads raises an error of its own.
        if interrupted:
            sys.exit(INTERRUPTED)
        raise
    finally:
        signal.signal(signal.SIGINT, earlier)


def _run(arguments: list[str] | None) -> int:
    from prpp.cli.commands import cli
    from prpp.cli.terminal import complain

    for stream in (sys.stdout, sys.stderr):  # a Windows pipe may lack a street's letters
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")
    try:
        cli(arguments, prog_name="prpp")
    except PrppError as error:
        complain(str(error))
        return error.exit_status
    except MemoryError:
        complain("The computer ran out of memory. Close other programs, or plan a smaller area.")
        return PrppError.exit_status
    return 0
