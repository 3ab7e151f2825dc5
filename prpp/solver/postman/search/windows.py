"""Anneal one window of the town after another, and keep what helps."""

from concurrent.futures import Executor
from typing import NamedTuple

import numpy as np

from prpp.model.arrays import Ints
from prpp.solver.control import Control
from prpp.solver.graph import Graph
from prpp.solver.postman.search.anneal import Cycles, anneal
from prpp.solver.postman.search.graft import graft
from prpp.solver.postman.search.params import PostmanParams
from prpp.solver.postman.search.paths import edges_near
from prpp.solver.postman.search.plan import WorkingPlan
from prpp.solver.postman.search.streets import Streets
from prpp.solver.postman.timetable import Timetable
from prpp.solver.problem import Problem
from prpp.solver.random import generator


class Trial(NamedTuple):
    """One worker's task."""

    window: Ints  # edges
    moves: int
    heat: float  # the first temperature, in mean lengths of those edges
    seed: int


class WindowSearch:
    """The plan in hand never gets longer."""

    def __init__(
        self,
        problem: Problem,
        graph: Graph,
        timetable: Timetable,
        control: Control,
        params: PostmanParams,
    ) -> None:
        self._params = params
        self.distance, self._edges = timetable.distance(problem.length), len(problem.u)
        self._streets = Streets.of(problem, graph)
        self._best, *self._copies = (
            WorkingPlan.of(self._streets, timetable, problem.days, params.moves)
            for _ in range(1 + control.workers)
        )
        self._random = np.random.default_rng(control.seed % 2**64)
        self._required = np.flatnonzero(problem.choice >= 0)
        self._visits = np.zeros(len(self._streets.u), np.int64)

    def timetable(self) -> Timetable:
        """The best plan so far."""
        return self._best.timetable(self._edges)

    def visits(self) -> int:
        """How many windows have held the least visited edge."""
        return int(self._visits[self._required].min())

    def step(self, threads: Executor) -> int:
        """Each worker tries a window on a copy, and the results are merged. Counts iterations."""
        base, trials = self.timetable(), self._trials()
        tasks = [
            threads.submit(self._try, *task)
            for task in zip(self._copies[1:], trials[1:], strict=True)
        ]
        for result in [self._try(self._copies[0], trials[0]), *(task.result() for task in tasks)]:
            self.take(base, result)
        return -(-trials[0].moves // self._params.moves_per_iteration)

    def take(self, base: Timetable, trial: Timetable) -> None:
        """Take those changes from `base` to `trial` that help."""
        self.distance += graft(self._streets, self._best, base, trial)

    def _trials(self) -> list[Trial]:
        """Windows of equal work around the least visited edges. Later visits cool more slowly."""
        params = self._params
        size = int(self._between(params.fewest_edges, params.most_edges))
        sweeps = int(min(params.first_sweeps * (1 + self.visits()), params.most_sweeps))
        windows = [self._window(size) for _ in self._copies]
        moves = sweeps * len(windows[0])
        return [
            Trial(
                window,
                moves,
                self._between(params.least_hot, params.most_hot),
                int(self._random.integers(2**62)),
            )
            for window in windows
        ]

    def _between(self, low: float, high: float) -> float:
        return low * (high / low) ** self._random.random()

    def _window(self, size: int) -> Ints:
        visits = self._visits[self._required]
        centre = self._random.choice(self._required[visits == visits.min()])
        window = np.empty(size, np.int64)
        window = window[: edges_near(self._streets, self._best, centre, window)]
        self._visits[window] += 1
        return window

    def _try(self, plan: WorkingPlan, trial: Trial) -> Timetable:
        plan.follow(self._best)
        plan.random[:] = generator(trial.seed)
        cycles = Cycles.blank(trial.window, plan.params.longest_cycle)
        unit = max(float(self._streets.length[trial.window].mean()), 0.1)
        hot, cold = trial.heat * unit, self._params.cold * unit
        anneal(self._streets, plan, cycles, trial.moves, hot, cold)
        return plan.timetable(self._edges)
