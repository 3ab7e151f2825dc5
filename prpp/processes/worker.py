"""Starting a worker process, following its task and ending it."""

import math
import os
import pickle
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import Any

from prpp.model.errors import PrppError, ServiceError
from prpp.processes.protocol import PICKLE_VERSION, STOP, Kind, Status, Task

POLL_SECONDS = 0.05


class Cancelled(PrppError):
    """The task was dropped, because whoever started it asked for that."""


class Overdue(ServiceError):
    """The task did not end in the time that it was given."""


class WorkerLost(ServiceError):
    """The process could not start, or ended without an answer."""


def _never() -> bool:
    return False


class Worker:
    """A process that carries out one task.

    It starts at once and calls `prepare`, so a worker that is made ahead of need has its libraries
    loaded when the task comes. It ends with its task, with `close`, or with its parent.
    """

    def __init__(self, prepare: Callable[[], object] | None = None) -> None:
        self.process = _start_process()
        # Threads do the talking, as a pipe blocks while the worker is busy. None ends a queue.
        self._orders: SimpleQueue[bytes | None] = SimpleQueue()
        self._answers: SimpleQueue[tuple[Kind, Any] | None] = SimpleQueue()
        self._orders.put(pickle.dumps(prepare, PICKLE_VERSION))
        for talk in (self._write, self._read):
            threading.Thread(target=talk, daemon=True).start()

    @property
    def alive(self) -> bool:
        """Whether the process is still there."""
        return self.process.poll() is None

    def run(
        self,
        task: Task,
        *,
        report: Callable[[Status], object] = lambda status: None,
        stop: Callable[[], bool] = _never,
        cancel: Callable[[], bool] = _never,
        seconds: float = math.inf,
    ) -> Any:
        """Return the task's result or raise its error, and pass its statuses to `report`.

        Once `stop` is true, the task is asked to deliver what it has. Once `cancel` is true, the
        process is killed and Cancelled is raised; after `seconds`, Overdue is.
        """
        deadline, asked_to_stop = time.monotonic() + seconds, False
        try:
            self._orders.put(pickle.dumps(task, PICKLE_VERSION))
            while not cancel():
                if time.monotonic() > deadline:
                    raise Overdue(f"The work did not finish within {seconds:g} seconds. Try again.")
                if not asked_to_stop and (asked_to_stop := stop()):
                    self._orders.put(STOP)
                kind, value = self._next_answer()
                if kind is Kind.RESULT:
                    return value
                if kind is Kind.ERROR:
                    raise value
                if kind is Kind.STATUS:
                    report(value)
            raise Cancelled("The work was stopped. Nothing has changed.")
        finally:
            self.close()

    def close(self) -> None:
        """End the process, whatever it is doing."""
        self.process.kill()
        self.process.wait()
        self._orders.put(None)

    def _next_answer(self) -> tuple[Kind | None, Any]:
        """The worker's next message, or a pair of None if none comes within a moment."""
        try:
            answer = self._answers.get(timeout=POLL_SECONDS)
        except Empty:
            return None, None
        if answer is None:
            raise WorkerLost(
                "The work ended before it was done, perhaps because memory ran out. "
                "Nothing has changed. Close other programs and try again."
            )
        return answer

    def _write(self) -> None:
        assert self.process.stdin
        with suppress(OSError), self.process.stdin as pipe:
            while (order := self._orders.get()) is not None:
                pipe.write(order)
                pipe.flush()

    def _read(self) -> None:
        assert self.process.stdout
        try:
            with suppress(EOFError, OSError, pickle.UnpicklingError), self.process.stdout as pipe:
                while True:
                    self._answers.put(pickle.load(pipe))
        finally:
            self._answers.put(None)


def run(task: Task, **options: Any) -> Any:
    """Carry out a task in a new worker. The options are those of `Worker.run`."""
    return Worker().run(task, **options)


def _start_process() -> subprocess.Popen[bytes]:
    # Streamlit puts its script's folder on the path, where our modules could hide others.
    package = Path(__file__).parents[1]
    folders = [str(folder) for folder in sys.path if not Path(folder).is_relative_to(package)]
    try:
        return subprocess.Popen(
            [sys.executable, "-P", "-m", "prpp.processes"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(folders)},
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
    except OSError as error:
        raise WorkerLost(
            f"The work could not start ({error.strerror}). Close other programs and try again."
        ) from None
