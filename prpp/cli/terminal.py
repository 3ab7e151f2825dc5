"""Talking to the terminal: messages, the progress bar and Ctrl-C."""

import re
import signal
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from threading import Event
from typing import TYPE_CHECKING

from rich.console import Console
from rich.progress import BarColumn, TextColumn, TimeElapsedColumn
from rich.progress import Progress as Bar

from prpp.model.words import printable

if TYPE_CHECKING:
    from prpp.api.planning import Control, Progress

START_UP = 2.0  # seconds of importing and loading that count against the time limit


def say(*paragraphs: str) -> None:
    """Print users' text as it is, with no markup and no control characters."""
    for paragraph in paragraphs:
        print(_plain(paragraph), flush=True)


def complain(message: str) -> None:
    """Print an error."""
    print(f"Error: {_plain(message)}", file=sys.stderr)


def confirm(output: Path | None) -> None:
    """Say where the result went."""
    say("Nothing was saved: add -o FILE." if output is None else f"Wrote {output}.")


@contextmanager
def working(description: str) -> Iterator[Callable[[str], None]]:
    """Show that something of unknown length is going on. What is yielded changes the text."""
    bar = _bar()
    task = bar.add_task(description, total=None)
    if bar.disable:
        say(f"{description}…")
    with bar:
        yield lambda text: bar.update(task, description=printable(text))


@contextmanager
def news(description: str) -> Iterator[Callable[[str], None]]:
    """Print what is reported. A text that differs from the last only in figures takes no line."""
    last = ""

    def report(text: str) -> None:
        nonlocal last
        show(text)
        if (words := re.sub(r"\d+", "", text)) != last:
            last = words
            say(text)

    with working(description) as show:
        yield report


@contextmanager
def searching(
    control: "Control", begun: float, mode: str, method: str, describe: "Callable[[Progress], str]"
) -> "Iterator[Control]":
    """Show a search's progress. Ctrl-C ends it with its best plan, and a second one gives up.

    Its clock takes in the first moments since the command has `begun`, so that small jobs end on
    time and a slow download does not use up the search.
    """
    from prpp.api.planning import needs_compiling

    counted = min(START_UP, (control.seconds or 0) / 2)
    control = replace(control, started=max(begun, time.monotonic() - counted))
    if needs_compiling(mode, method):
        say("Preparing the solver. This happens once, and can take a minute or two.")
    bar = _bar()
    task = bar.add_task("Looking for a first plan", total=1)
    stop = Event()

    def report(progress: "Progress") -> None:
        if not stop.is_set():
            bar.update(task, completed=progress.done, description=describe(progress))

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


def _bar() -> Bar:
    console = Console(stderr=True)
    columns = (BarColumn(), TimeElapsedColumn(), TextColumn("{task.description}", markup=False))
    return Bar(*columns, console=console, transient=True, disable=not console.is_terminal)


def _plain(text: str) -> str:
    return "\n".join(printable(line) for line in text.split("\n"))
