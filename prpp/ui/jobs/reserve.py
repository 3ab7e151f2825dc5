"""A worker that waits with the solver loaded, so that Plan starts at once."""

import threading
from functools import partial

from prpp.api import searching
from prpp.processes import Worker
from prpp.ui.jobs.job import Job, Queue


class Reserve:
    """Compiles each mode's solver once, and keeps one worker ready for the next search."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._compilers = Queue(1)
        self._compiling: dict[str, Job | None] = {}
        self._ready: Worker | None = None

    def compiling(self, mode: str) -> Job | None:
        """The job that compiles a mode's solver, if one was needed. A search reports its faults."""
        with self._lock:
            if mode not in self._compiling:
                self._compiling[mode] = None if searching.is_compiled(mode) else self._compile(mode)
            return self._compiling[mode]

    def stock(self, mode: str) -> None:
        """Start a worker for the next search, unless one waits or the solver is being compiled."""
        if self.compiling(mode) is None or searching.is_compiled(mode):
            with self._lock:
                if self._ready is None:
                    self._ready = Worker(partial(searching.load_solver, mode))

    def hire(self) -> Worker:
        """The worker that waits, or else a new one."""
        with self._lock:
            ready, self._ready = self._ready, None
        if ready and not ready.alive:
            ready.close()
            ready = None
        return ready or Worker()

    def _compile(self, mode: str) -> Job:
        return Job(
            partial(searching.compile_solver, mode),
            self._compilers,
            deliver=lambda nothing: self.stock(mode),
            fail=lambda message: None,
            patience=float("inf"),
        )
