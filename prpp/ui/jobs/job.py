"""Long work, each piece in a process of its own and watched by a thread of the server."""

import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from prpp.processes import Cancelled, Overdue, Status, Task, Worker
from prpp.ui.failures import explain

# A browser wakes a tab in the background only once a minute.
ABANDONED_SECONDS = 150.0
FINISHING_SECONDS = 600.0  # A stopped search that takes longer has hung.
WINDING_UP_SECONDS = 60.0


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
    """A task on its way. It calls `deliver` with the result, or `fail` with a message.

    It waits for the job `after`, gets its process from `hire`, and hands drafts to `preview`.
    """

    def __init__(
        self,
        task: Task,
        queue: Queue,
        *,
        deliver: Callable[[Any], object],
        fail: Callable[[str], object],
        after: "Job | None" = None,
        patience: float = ABANDONED_SECONDS,
        preview: Callable[[Any], object] = lambda draft: None,
        hire: Callable[[], Worker] = Worker,
    ) -> None:
        self.status = Status("Starting…")
        self.distances: list[float] = []
        self.stopping = False
        self.ended = threading.Event()
        self.worker: Worker | None = None
        self._task, self._queue, self._after = task, queue, after
        self._deliver, self._fail, self._preview, self._hire = deliver, fail, preview, hire
        self.patience = patience
        self._stopped_at: float | None = None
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
        except Cancelled:
            pass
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
        self.worker = self._hire()
        self._deliver(
            self.worker.run(
                self._task, report=self._hear, stop=lambda: self.stopping, cancel=self._give_up
            )
        )

    def _hear(self, status: Status) -> None:
        if status.draft is not None:
            self._preview(status.draft)
        self.status = status._replace(draft=None)
        self.distances = [] if status.metres is None else [*self.distances, status.metres]

    def _give_up(self) -> bool:
        """Whether to drop the work. An unwanted search that has a plan may first deliver it."""
        if self._stopped_at is None:
            if not self._unwanted():
                return False
            self.stopping, self._stopped_at = True, time.monotonic()
            return not self.distances
        if time.monotonic() - self._stopped_at > FINISHING_SECONDS:
            raise Overdue("The search did not end when it was stopped. Nothing has changed.")
        return False
