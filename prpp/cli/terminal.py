"""Talking to the terminal: messages, the progress bar and Ctrl-C."""

import signal
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from threading import Event

from rich.console import Console
from rich.progress import BarColumn, TextColumn, TimeElapsedColumn
from rich.progress import Progress as Bar

from prpp.model.words import printable
from prpp.solver.control import Control, Progress

START_UP = 2.0  # seconds of importing and loading that count against the time limit


def say(*paragraphs: str) -> None:
    """Print users' text as it is, with no markup and no control characters."""
    for paragraph in paragraphs:
        print(_plain(paragraph), flush=True)


def complain(message: str) -> None:
    """Print an error."""
    print(f"Error: {_plain(message)}", file=sys.stderr)


@contextmanager
def searching(
    control: Control, begun: float, mode: str, method: str, describe: Callable[[int], str]
) -> Iterator[Control]:
    """Show a search's progress. Ctrl-C ends it with its best plan, and a second one gives up.

    Its clock takes in the first moments since the command has `begun`, so that small jobs end on
    time and a slow download does not use up the search.
    """
    from prpp.planning.search import needs_compiling

    counted = min(START_UP, (control.seconds or 0) / 2)
    control = replace(control, started=max(begun, time.monotonic() - counted))
    if needs_compiling(mode, method):
        say("Preparing the solver. This happens once, and can take a minute or two.")
    console = Console(stderr=True)
    columns = (BarColumn(), TimeElapsedColumn(), TextColumn("{task.description}", markup=False))
    bar = Bar(*columns, console=console, transient=True, disable=not console.is_terminal)
    task = bar.add_task("Looking for a first plan", total=1)
    stop = Event()

    def report(progress: Progress) -> None:
        if progress.distance is not None and not stop.is_set():
            bar.update(task, completed=progress.done, description=describe(progress.distance))

    def interrupt(*_: object) -> None:
        stop.set()
        bar.update(task, description="Stopping with the best plan; Ctrl-C again gives up")
        signal.signal(signal.SIGINT, signal.default_int_handler)

    earlier = signal.signal(signal.SIGINT, interrupt)
    try:
        with bar:
            say("Searching. Ctrl-C stops and keeps the best plan.")
            yield replace(control, stop=stop.is_set, report=report)
    finally:
        signal.signal(signal.SIGINT, earlier)
    if stop.is_set():
        say("Stopped early. This is the best plan so far.")


def _plain(text: str) -> str:
    return "\n".join(printable(line) for line in text.split("\n"))
