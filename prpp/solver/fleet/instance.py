"""A `FleetProblem` with the look-ups that every stage of the search needs. It is only read."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import cached_property
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from prpp.model.arrays import Bools, Floats, Ints
from prpp.solver.fleet.geometry import layout
from prpp.solver.fleet.neighbours import Neighbours, near_jobs, nearest_alike, neighbours_of
from prpp.solver.fleet.params import SearchParams
from prpp.solver.fleet.paths.roads import roads_of
from prpp.solver.problem import NO_TRUCK, FleetProblem, TruckRoute

Item = TypeVar("Item")
Result = TypeVar("Result")

THREADED_VERTICES = 20_000
COLLECTING_SHARE = 0.7  # of a shift is usually spent collecting


class Instance:
    """The problem, the parameters, and what is to be kept of an earlier plan."""

    def __init__(
        self,
        problem: FleetProblem,
        params: SearchParams,
        start: list[TruckRoute] | None = None,
        workers: int = 1,
    ) -> None:
        self.problem, self.params, self.wishes = problem, params, problem.wishes
        self.streets, self.days, self.jobs = (
            problem.streets,
            problem.streets.days,
            len(problem.job_choice),
        )
        self.workers, streets, jobs = workers, self.streets, self.jobs

        # Per pass. One that can be served in a single state has it twice.
        states = problem.pass_states
        self.states = np.where(states < 0, states[:, :1], states).astype(np.int64)
        position = layout(streets) if problem.position is None else problem.position
        self.roads = roads_of(problem, position.astype(float))
        self.depot_place = position[streets.depot]

        # Per job.
        self.passes = np.bincount(problem.pass_job, minlength=jobs)
        self.first_pass = self.passes.cumsum() - self.passes
        self.edge = problem.pass_edge[self.first_pass]
        self.middles = (position[streets.u[self.edge]] + position[streets.v[self.edge]]) / 2
        self.work = np.bincount(problem.pass_job, problem.pass_time, jobs)  # on each of its days
        self.homes = np.ones(jobs) if self.wishes.homes is None else self.wishes.homes
        self.done = np.zeros(jobs, np.int64) if problem.job_done is None else problem.job_done
        self.given = np.full((jobs, self.days), NO_TRUCK, np.int32)  # the truck, per day
        job, day, truck = problem.fleet.given.T
        self.given[job, day] = truck
        self.start_days, self.start_truck = self._earlier(start or [])
        self.choice, self.patterns = self._open_patterns(start or [])
        self.visits = np.array([days[0].bit_count() for days in self.patterns])[self.choice]
        self.flexible = np.array([len(days) > 1 for days in self.patterns])[self.choice]
        keep = self.wishes.keep_days
        self.keep_days = np.zeros(jobs, np.int64) if keep is None else self.allowed(keep)
        self.keep_truck = self.start_truck if self.wishes.keep_trucks else np.full(jobs, NO_TRUCK)

        # The mean cost of driving along a street that needs service, in which prices are stated.
        self.street_cost = max(1.0, float(problem.drive_cost[problem.pass_edge].mean()))
        # What a unit of time is worth in penalties, which must bite even where time is free.
        self.time_cost = max(problem.time_cost, self.street_cost / max(1, problem.pass_time.mean()))

    def _earlier(self, start: list[TruckRoute]) -> tuple[Ints, Ints]:
        """Per job, its days in an earlier plan and the truck of its first visit there."""
        days, trucks = self.done.copy(), np.full(self.jobs, NO_TRUCK)
        for route in sorted(start, key=lambda route: -route.day):
            jobs = route.jobs[route.jobs >= 0]
            days[jobs] |= 1 << route.day
            trucks[jobs] = route.truck
        return days, np.where(np.isin(trucks, list(self.problem.fleet.retired)), NO_TRUCK, trucks)

    def _closed_days(self, start: list[TruckRoute]) -> int:
        """The days on which every truck is locked, unless the work needs further trucks anyway."""
        problem, locked = self.problem, self.problem.fleet.locked
        trucks = {route.truck for route in start} | {truck for truck, _ in locked}
        visits = np.array([days[0].bit_count() for days in self.streets.patterns])[
            problem.job_choice
        ]
        work = self.work @ (visits - np.bitwise_count(self.done))
        room = (len(trucks) * self.days - len(locked)) * problem.shift
        enough = (
            bool(start) or 0 < problem.fleet.most <= len(trucks) or work < COLLECTING_SHARE * room
        )
        if not enough or len(trucks) < problem.fleet.most * problem.fleet.use_all:
            return 0
        return sum(1 << day for day in range(self.days) if all((t, day) in locked for t in trucks))

    def _open_patterns(self, start: list[TruckRoute]) -> tuple[Ints, list[tuple[int, ...]]]:
        """Per job, its entry in a list of the sets of days that the planner's choices leave open.

        A job with a given or locked visit has only one: its earlier days, if they have that visit.
        """
        closed = self._closed_days(start)
        settled = self.done | (self.given != NO_TRUCK) @ (1 << np.arange(self.days))
        facts = np.column_stack([self.problem.job_choice, settled, self.start_days * (settled > 0)])
        kinds, choice = np.unique(facts, axis=0, return_inverse=True)
        patterns = []
        for entry, needed, earlier in kinds.tolist():
            options = self.streets.patterns[entry]
            options = tuple(days for days in options if days & needed == needed) or options
            options = tuple(days for days in options if not days & closed & ~needed) or options
            fewest = min(days.bit_count() for days in options)
            options = tuple(days for days in options if days.bit_count() == fewest)
            if needed:
                options = (max(options, key=lambda days: (days & earlier).bit_count()),)
            patterns.append(options)
        distinct = {options: n for n, options in enumerate(dict.fromkeys(patterns))}
        return np.array([distinct[options] for options in patterns])[choice], list(distinct)

    @cached_property
    def forced_changes(self) -> float:
        """The homes whose days to keep are not open to them."""
        keep = self.wishes.keep_days
        return 0.0 if keep is None else float(self.homes[keep != self.keep_days].sum())

    @cached_property
    def changeable_homes(self) -> float:
        """How many homes may leave the days that they could keep."""
        most = self.wishes.most_changed_homes
        return np.inf if most is None else max(0.0, most - self.forced_changes)

    @cached_property
    def keep_price(self) -> Floats:
        """Per job, the cost of leaving the days that it should keep."""
        params = self.params.wishes
        if self.wishes.most_changed_homes is None:
            return np.full(self.jobs, params.keep_days * self.street_cost)
        homes = self.homes / max(self.homes.mean(), 1e-9)
        return params.keep_days_under_cap * self.street_cost * homes

    @cached_property
    def nearest(self) -> Ints:
        """Per job, the nearest with as many visits."""
        return nearest_alike(self.middles, self.visits, self.days, self.params.wishes.nearest)

    @cached_property
    def neighbours(self) -> Neighbours:
        """The pairs of jobs that the wishes are about."""
        return neighbours_of(self.streets, self.edge, self.visits, self.nearest)

    @cached_property
    def near(self) -> NDArray[np.int32]:
        """Per job, itself and then the closest jobs by road."""
        drivable = np.unique(self.problem.turns.arc >> 1)
        return near_jobs(self.streets, drivable, self.edge, self.params.districts.near_jobs)

    @cached_property
    def arc_tail(self) -> Ints:
        """Per arc, the node that it leaves."""
        return np.column_stack([self.streets.u, self.streets.v]).ravel()

    @cached_property
    def turn_links(self) -> tuple[Ints, Ints]:
        """Each turn as ``state << 32 | next state`` in ascending order, and its link."""
        turns = self.problem.turns
        keys = np.repeat(np.arange(len(turns.arc)), np.diff(turns.first)) << 32 | turns.to
        order = np.argsort(keys)
        return keys[order], order

    @cached_property
    def _gaps(self) -> tuple[Ints, Ints]:
        masks = sorted(self.problem.gaps)
        return np.array(masks), np.array([self.problem.gaps[days] for days in masks], np.int64)

    def in_threads(self, function: Callable[[Item], Result], items: list[Item]) -> list[Result]:
        """Apply a function to each item, on all workers if the roads are large enough to gain."""
        if self.workers == 1 or self.roads.size < THREADED_VERTICES:
            return list(map(function, items))
        with ThreadPoolExecutor(self.workers) as pool:
            return list(pool.map(function, items))

    def open_days(self, jobs: Ints | slice) -> Bools:
        """Per day, whether any of some jobs may be served on it."""
        choices = np.unique(self.choice[jobs]).tolist()
        patterns = np.array([days for choice in choices for days in self.patterns[choice]])
        return self.bits(patterns).sum(axis=0) > 0

    def allowed(self, days: Ints) -> Ints:
        """Per job, these days if they are open to it, and otherwise 0."""
        kept = np.zeros(self.jobs, np.int64)
        for choice, patterns in enumerate(self.patterns):
            jobs = np.flatnonzero(self.choice == choice)
            kept[jobs] = days[jobs] * np.isin(days[jobs], patterns)
        return kept

    def bits(self, days: Ints) -> Ints:
        """A row for each set of days, with a 1 for each of its days."""
        return days[:, None] >> np.arange(self.days) & 1

    def gaps(self, days: Ints) -> Ints:
        """A row for each set of days, with the days since the last visit on each of its days."""
        masks, gaps = self._gaps
        return gaps[np.searchsorted(masks, days)]

    def loads(self, passes: Ints, job_days: Ints, day: int | Ints) -> Ints:
        """What some passes yield on a day, given every job's days."""
        masks, gaps = self._gaps
        rows = np.searchsorted(masks, job_days[self.problem.pass_job[passes]])
        return self.problem.pass_rate[passes] * gaps[rows, day]
