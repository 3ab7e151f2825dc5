"""Long work, each piece in a process of its own and watched by a thread of the server."""

import os
import pickle
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from prpp.ui.failures import explain
from prpp.ui.jobs.worker import ERROR, PROTOCOL, RESULT, STATUS, Status, Task

# A browser wakes a tab in the background only once a minute.
ABANDONED_SECONDS = 150.0
FINISHING_SECONDS = 600.0  # a stopped search that takes longer has hung
WINDING_UP_SECONDS = 60.0
KILLED = (
    "The work ended before it was done, perhaps because memory ran out. "
    "Your marks and your last plan are as they were. Try again."
)


class Queue:
    """Lets a few jobs run at once, in the order of their coming."""

    def __init__(self, at_once: int) -> None:
        self.at_once = at_once
        self.jobs: list[Job] = []

    def ahead(self, job: "Job") -> int:
        """How many jobs must end before this one may start."""
        return max(0, self.jobs.index(job) + 1 - self.at_once)

    def wind_up(self) -> None:
        """Stop every job, and give searches a moment to deliver their best plans."""
        jobs = self.jobs[:]
        for job in jobs:
            job.stop()
        with suppress(KeyboardInterrupt):
            for job in jobs:
                job.ended.wait(WINDING_UP_SECONDS)


class Job:
    """A task on its way. It calls `deliver` with the result, or `fail` with a message."""

    def __init__(
        self,
        task: Task,
        queue: Queue,
        *,
        deliver: Callable[[Any], object],
        fail: Callable[[str], object],
        after: "Job | None" = None,
        patience: float = ABANDONED_SECONDS,
    ) -> None:
        self.status = Status("Starting…")
        self.distances: list[float] = []
        self.stopping = False
        self.ended = threading.Event()
        self.process: subprocess.Popen[bytes] | None = None
        self._task, self._queue, self._after = task, queue, after
        self._deliver, self._fail = deliver, fail
        self.patience = patience
        self._cancelled = False
        self.seen()
        queue.jobs.append(self)
        threading.Thread(target=self._watch, daemon=True).start()

    def seen(self) -> None:
        """Note that somebody still waits for the result."""
        self._last_seen = time.monotonic()

    def stop(self) -> None:
        """End a search with its best plan. Any other work is dropped."""
        self.stopping = True

    def _watch(self) -> None:
        try:
            if self._wait_for_turn():
                self._run()
        except Exception as error:
            self._fail(explain(error))
        finally:
            self._queue.jobs.remove(self)
            self.ended.set()

    def _unwanted(self) -> bool:
        return self.stopping or time.monotonic() - self._last_seen > self.patience

    def _wait_for_turn(self) -> bool:
        while not self._unwanted():
            if self._after and not self._after.ended.is_set():
                self.status = self._after.status
            elif ahead := self._queue.ahead(self):
                self.status = Status(
                    f"Others are using this server. You are number {ahead} in line."
                )
            else:
                self.status = Status("Starting…")
                return True
            time.sleep(0.1)
        return False

    def _run(self) -> None:
        command = [sys.executable, "-P", "-m", "prpp.ui.jobs.worker"]
        # Streamlit puts the script's folder first, where our modules could hide others.
        folders = [folder for folder in sys.path if Path(folder) != Path(__file__).parents[1]]
        environment = os.environ | {"PYTHONPATH": os.pathsep.join(folders)}
        pipe = subprocess.PIPE
        ending: list[Any] = []
        self.process = process = subprocess.Popen(command, stdin=pipe, stdout=pipe, env=environment)
        assert process.stdin and process.stdout
        reader = threading.Thread(target=lambda: ending.extend(self._read()), daemon=True)
        reader.start()
        try:
            self._tell(pickle.dumps(self._task, PROTOCOL))
            self._supervise(reader)
        finally:
            process.kill()
            process.wait()
            reader.join()
            process.stdout.close()
            with suppress(OSError):
                process.stdin.close()
        if ending:
            {RESULT: self._deliver, ERROR: self._fail}[ending[0]](ending[1])
        elif not self._cancelled:
            self._fail(KILLED)

    def _supervise(self, reader: threading.Thread) -> None:
        while reader.is_alive() and not self._unwanted():
            reader.join(0.1)
        if reader.is_alive():
            self.stopping, self._cancelled = True, not self.distances
            if not self._cancelled:
                self._tell(b"s")
                reader.join(FINISHING_SECONDS)

    def _tell(self, message: bytes) -> None:
        assert self.process and self.process.stdin
        with suppress(OSError):  # the process has ended, as the reader will find
            self.process.stdin.write(message)
            self.process.stdin.flush()

    def _read(self) -> tuple[Any, ...]:
        assert self.process and self.process.stdout
        with suppress(EOFError, OSError, pickle.UnpicklingError):
            while True:
                kind, value = pickle.load(self.process.stdout)
                if kind != STATUS:
                    return kind, value
                self.status = value
                self.distances = [] if value.metres is None else [*self.distances, value.metres]
        return ()
