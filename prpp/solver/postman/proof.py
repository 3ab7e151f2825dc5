"""Raise the bound beside the search."""

import math
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import replace

from prpp.solver.bound.relaxation import Relaxation
from prpp.solver.control import Control
from prpp.solver.graph import Graph
from prpp.solver.postman.exact import exact_tour
from prpp.solver.postman.timetable import Timetable, first_patterns
from prpp.solver.problem import Problem

_BRANCHING_EDGES = 4000  # the exact solver runs beside the search up to so many edges
_QUICK_BRANCHING_EDGES = 600  # and, without a time limit, before it
# A period's bound rises little after this part of the time, and it slows the search.
_SHARE = 0.4
_LEAST_SECONDS = 3.0


class Proof:
    """The best bound so far and, for a period of one day, the exact solver's best plan."""

    def __init__(self, problem: Problem, bound: int) -> None:
        self.problem, self.bound = problem, bound
        self.goal = -1  # the length of the best plan known: the bound cannot pass it
        self.timetable: Timetable | None = None

    def run(self, control: Control) -> None:
        """Work until the control ends, the bound reaches the goal, or it can rise no further."""
        for bound in self._bounds(control):
            self.bound = max(self.bound, bound)
            if self.bound == self.goal:
                return

    @contextmanager
    def running(self, control: Control) -> Iterator[None]:
        """Work in a thread for the length of a `with` block; without a time limit, before it."""
        if control.seconds is None:
            self.run(control)
            yield
            return
        if self.problem.days > 1:
            left = control.seconds_left()
            spared = max(0.0, min(left * (1 - _SHARE), left - _LEAST_SECONDS))
            control = replace(control, seconds=control.seconds - spared)
        over: Future[None] = Future()
        with ThreadPoolExecutor(1) as thread:
            work = thread.submit(self.run, replace(control, stop=over.done))
            try:
                yield
            finally:
                over.set_result(None)
            work.result()

    def _bounds(self, control: Control) -> Iterator[int]:
        problem, graph = self.problem, Graph.of(self.problem)
        if problem.days > 1 or len(problem.u) > _BRANCHING_EDGES:
            yield from Relaxation(problem, graph).bounds(control)
            return
        served = first_patterns(problem)
        branches, shortest = None, math.inf
        if control.seconds is None:
            branches = control.iterations if len(served) <= _QUICK_BRANCHING_EDGES else 0
        for tour in exact_tour(graph, served > 0, problem.depot, control, branches=branches):
            if tour.length < shortest:
                self.timetable, shortest = Timetable.of(served, [tour.passes]), tour.length
            yield tour.bound
