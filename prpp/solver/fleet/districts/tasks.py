"""Running districts on an executor, and in threads if that fails."""

import logging
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, Executor, Future, ThreadPoolExecutor, wait
from typing import NamedTuple, Self

from prpp.solver.control import Control
from prpp.solver.fleet.districts.district import District
from prpp.solver.fleet.districts.searcher import Outcome, Prices, Searcher, Stage
from prpp.solver.fleet.paths.oracle import DistanceOracle, oracle_of
from prpp.solver.fleet.paths.roads import Roads
from prpp.solver.fleet.routes import with_steps

GRACE = 0.6  # seconds that a task gets to hand in its plan after the search has ended
POLL = 0.05  # seconds between two looks at the stop


class Task(NamedTuple):
    """One district's search. Without `seconds`, its outcome depends on nothing else."""

    district: District
    distances: DistanceOracle | Roads  # a city's district makes its own oracle
    stage: Stage
    prices: Prices
    seconds: float | None
    moves: int
    seed: int


def run_task(task: Task, most: float | None, stop: Callable[[], bool] = bool) -> Outcome | None:
    """Search a district, for `most` seconds at the very most."""
    started, roads = time.monotonic(), task.distances
    deadline = Control(seconds=most, stop=stop)
    oracle = oracle_of(roads, lambda: deadline.done() >= 1) if isinstance(roads, Roads) else roads
    if oracle is None:
        return None
    searcher, seconds = Searcher(task.district, oracle, task.seed), task.seconds
    if seconds is not None:
        # On a slow computer it is better to search some districts than to prepare all in vain.
        preparing = time.monotonic() - started
        seconds = min(deadline.seconds_left(), max(seconds - preparing, preparing))
    control = Control(seconds=seconds, iterations=task.moves, stop=stop)
    outcome = searcher.run(task.stage, task.prices, control)
    if isinstance(roads, Roads):  # on all roads a leg might be cheaper, but take longer
        return outcome._replace(routes=[with_steps(roads, route) for route in outcome.routes])
    return outcome


class _Running(NamedTuple):
    key: int
    task: Task
    future: Future[Outcome | None]
    elsewhere: bool


class Workers:
    """Keeps `control.workers` tasks running. When the executor fails, threads take over."""

    def __init__(self, control: Control, executor: Executor | None) -> None:
        self._control, self._executor = control, executor
        self._threads, self._ended = ThreadPoolExecutor(control.workers), threading.Event()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self._ended.set()
        self._threads.shutdown()

    def run(self, tasks: Iterator[tuple[int, Task]]) -> Iterator[tuple[int, Outcome]]:
        """Yield each task's key and outcome as it ends. Tasks are drawn just before they start."""
        running: list[_Running] = []
        upcoming, give_up = next(tasks, None), float("inf")
        while upcoming or running:
            if self._control.done() >= 1 and not self._ended.is_set():
                self._ended.set()
                upcoming, give_up = None, time.monotonic() + GRACE
            if time.monotonic() > give_up and all(entry.elsewhere for entry in running):
                break
            finished = [entry for entry in running if entry.future.done()]
            running = [entry for entry in running if not any(entry is f for f in finished)]
            if upcoming and len(running) < self._control.workers:
                running.append(self._start(*upcoming))
                upcoming = next(tasks, None)
            elif not finished:
                wait([entry.future for entry in running], POLL, FIRST_COMPLETED)
            for key, task, future, elsewhere in finished:
                if elsewhere and (future.cancelled() or future.exception()):
                    self._take_over(None if future.cancelled() else future.exception())
                    running.append(self._start(key, task))
                elif outcome := future.result():
                    yield key, outcome
        for entry in running:
            entry.future.cancel()

    def _start(self, key: int, task: Task) -> _Running:
        most = None if task.seconds is None else self._control.seconds_left()
        if self._executor is not None:
            try:
                return _Running(key, task, self._executor.submit(run_task, task, most), True)
            except Exception as error:  # whatever an executor raises, the plan must survive
                self._take_over(error)
        future = self._threads.submit(run_task, task, most, self._ended.is_set)
        return _Running(key, task, future, False)

    def _take_over(self, error: BaseException | None) -> None:
        if self._executor is not None:
            logging.getLogger(__name__).warning("The executor failed (%r); using threads.", error)
        self._executor = None
