"""A postman plan without the order of driving."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from prpp.model.arrays import Bools, Ints
from prpp.solver.graph import Graph
from prpp.solver.postman.tour import quick_tour
from prpp.solver.postman.walk import walk
from prpp.solver.problem import Days, Problem


class Timetable(NamedTuple):
    """Per edge, three sets of days. No shortest tour drives an edge three times in a day."""

    served: Ints  # the days on which the edge is served
    once: Ints  # those on which it is driven once
    twice: Ints  # and those on which it is driven twice

    @classmethod
    def of(cls, served: Ints, tours: Sequence[Ints]) -> "Timetable":
        """From each day's passes, less any pair that is not needed to keep an edge in the tour."""
        once, driven = np.zeros_like(served), np.zeros_like(served)
        for day, passes in enumerate(tours):
            once |= (passes & 1) << day
            driven |= np.minimum(passes, 1) << day
        return cls(served.copy(), once, driven & ~once)

    def copy(self) -> "Timetable":
        """One that can be changed without changing this one."""
        return Timetable(*(days.copy() for days in self))

    def without_idle_days(self) -> "Timetable":
        """The same, with no driving on a day that serves nothing."""
        busy = np.bitwise_or.reduce(self.served)
        return Timetable(self.served, self.once & busy, self.twice & busy)

    def passes(self, day: int) -> Ints:
        """Per edge, how often it is driven on a day."""
        return (self.once >> day & 1) + 2 * (self.twice >> day & 1)

    def total_passes(self) -> Ints:
        """Per edge, how often it is driven in the period."""
        return (np.bitwise_count(self.once) + 2 * np.bitwise_count(self.twice)).astype(np.int64)

    def distance(self, length: Ints) -> int:
        """The length of all tours."""
        return int(self.total_passes() @ length)

    def walks(self, problem: Problem) -> Days:
        """The routes, in driving order."""
        days: Days = []
        known: dict[bytes, int] = {}
        for day in range(problem.days):
            passes, served = self.passes(day), on_day(self.served, day)
            twin = known.setdefault((passes + 4 * served).astype(np.int8).tobytes(), day)
            if twin < day:
                days.append(list(days[twin]))
            else:
                days.append([walk(problem, passes, served)] if served.any() else [])
        return days


def on_day(masks: Ints, day: int) -> Bools:
    """Which sets of days hold a day."""
    return masks >> day & 1 == 1


def first_patterns(problem: Problem) -> Ints:
    """Per edge, the first set of days open to it; none where it needs no service."""
    return np.array([options[0] for options in problem.patterns] + [0])[problem.choice]


def open_to(problem: Problem, pattern: int) -> Bools:
    """The edges that may be served on a set of days."""
    return np.array([pattern in options for options in problem.patterns] + [False])[problem.choice]


def quick_timetable(problem: Problem, graph: Graph, served: Ints) -> Timetable:
    """Quick tours for given days of service."""
    known: dict[bytes, Ints] = {}
    tours = []
    for day in range(problem.days):
        today = on_day(served, day)
        if (key := today.tobytes()) not in known:
            known[key] = quick_tour(graph, today, problem.depot)
        tours.append(known[key])
    return Timetable.of(served, tours)
