"""A `FleetProblem` with the look-ups that every stage of the search needs. It is only read."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import cached_property
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from prpp.model.arrays import Bools, Floats, Ints
from prpp.solver.fleet.clock import Hours
from prpp.solver.fleet.geometry import layout
from prpp.solver.fleet.neighbours import Neighbours, near_jobs, nearest_alike, neighbours_of
from prpp.solver.fleet.params import SearchParams
from prpp.solver.fleet.paths.roads import roads_of
from prpp.solver.fleet.patterns import Patterns
from prpp.solver.fleet_problem import (
    NEVER,
    NO_TRUCK,
    Cargo,
    FleetProblem,
    TruckRoute,
    VehicleType,
    Window,
)

Item = TypeVar("Item")
Result = TypeVar("Result")

THREADED_VERTICES = 20_000


class Tips(NamedTuple):
    """One entry for each tip of each vehicle type and stream."""

    first: Ints  # per type and stream; they have the entries first:end
    end: Ints
    node: Ints
    stream: Ints
    capacity: Ints  # of a trip that ends there
    time: Ints  # of unloading
    cost: Ints
    window: Ints  # its row in `Instance.windows`


class Instance:
    """The problem, the parameters, and what is to be kept of an earlier plan."""

    def __init__(
        self,
        problem: FleetProblem,
        params: SearchParams,
        start: list[TruckRoute] | None = None,
        workers: int = 1,
    ) -> None:
        self.problem, self.params, self.workers = problem, params, workers
        self.streets, self.types, self.wishes = problem.streets, problem.types, problem.wishes
        self.days, self.jobs = problem.streets.days, len(problem.job_choice)
        self.streams = len(self.types[0].cargo)
        streets, jobs = self.streets, self.jobs

        self.windows, self.window_rows, self.tips, tip_sites = self._timetables()
        self.position = layout(streets) if problem.position is None else problem.position
        self.roads = roads_of(problem, self.position.astype(float), tip_sites)
        self.state_arc = np.concatenate([profile.turns.arc for profile in problem.profiles])
        self.first_state = np.cumsum([0, *(len(p.turns.arc) for p in problem.profiles)])

        # Per type and pass. One that can be served in a single state has it twice.
        self.states = np.array([self._states_of(kind) for kind in self.types])
        self.pass_time = np.array([kind.pass_time for kind in self.types], np.int64)
        self.pass_cost = np.array([kind.pass_cost for kind in self.types], np.int64)

        # Per job.
        self.passes = np.bincount(problem.pass_job, minlength=jobs)
        self.first_pass = self.passes.cumsum() - self.passes
        self.edge, self.stream, self.done = problem.job_edge, problem.job_stream, problem.job_done
        ends = self.position[streets.u[self.edge]], self.position[streets.v[self.edge]]
        self.middles = (ends[0] + ends[1]) / 2
        self.homes = np.ones(jobs) if self.wishes.homes is None else self.wishes.homes
        self.given = np.full((jobs, self.days), NO_TRUCK, np.int32)  # the truck, per day
        job, day, truck = problem.fleet.given.T
        self.given[job, day] = truck
        self.patterns = Patterns(problem)
        self.visits = self.patterns.visits
        self.start_days, self.start_truck = self._earlier(start or [])
        keep = self.wishes.keep_days
        self.keep_days = np.zeros(jobs, np.int64) if keep is None else self.patterns.allowed(keep)
        self.keep_truck = self.start_truck if self.wishes.keep_trucks else np.full(jobs, NO_TRUCK)

        # Per type and job.
        self.able = np.array([self.per_job(own[:, 0] < 0) == 0 for own in self.states])
        self.service = np.array([self.per_job(own) for own in self.pass_time])  # on each day

        # The mean cost of driving along a street that needs service, in which prices are stated.
        self.street_cost = max(1.0, float(problem.profiles[0].drive_cost[self.edge].mean()))
        # What a unit of time is worth in penalties, which must bite even where waiting is free.
        per_service = self.street_cost / max(1, self.pass_time[0].mean())
        self.time_cost = max(self.types[0].time_cost, per_service)
        self.shifts = np.array([kind.shift for kind in self.types])
        self.has_clock = bool(
            (self.windows != Window()).any() or any(t.returns_by < NEVER for t in self.types)
        )
        # Where trucks cost nothing, a route is opened and closed like a trip.
        self.trucks_are_free = not any(kind.fixed_cost for kind in self.types)

    def _states_of(self, kind: VehicleType) -> Ints:
        states = np.sort(kind.pass_states, axis=1)
        states = np.where(states < 0, states[:, 1:], states)
        return np.where(states < 0, -1, states + self.first_state[kind.profile])

    def _timetables(self) -> tuple[Ints, Ints, Tips, list[tuple[int, int]]]:
        """All windows, the rows of each set of them on each day, the tips, and their sites."""
        windows: list[Window] = []
        rows = np.zeros((len(self.problem.windows), self.days, 2), np.int64)
        for number, by_day in enumerate(self.problem.windows):
            for day, own in enumerate(by_day):
                rows[number, day] = len(windows), len(windows) + len(own)
                windows += own
        first, end = np.zeros((2, len(self.types), self.streams), np.int64)
        entries: list[tuple[int, ...]] = []
        sites = []
        for number, kind in enumerate(self.types):
            for stream, cargo in enumerate(kind.cargo):
                tips, *unloading = cargo or Cargo(())
                first[number, stream], end[number, stream] = len(entries), len(entries) + len(tips)
                for tip in tips:
                    entries.append((tip.node, stream, *unloading, len(windows)))
                    sites.append((kind.profile, tip.node))
                    windows.append(tip.window)
        columns = np.array(entries, np.int64).T.copy()
        return np.array(windows, np.int64), rows, Tips(first, end, *columns), sites

    def _earlier(self, start: list[TruckRoute]) -> tuple[Ints, Ints]:
        """Per job, its days in an earlier plan and the truck of its first visit there."""
        days, trucks = self.done.copy(), np.full(self.jobs, NO_TRUCK)
        exactly = self.problem.fleet.exactly
        for route in sorted(start, key=lambda route: -route.day):
            jobs = route.jobs[route.jobs >= 0]
            days[jobs] |= 1 << route.day
            trucks[jobs] = route.truck if exactly is None or route.truck in exactly else NO_TRUCK
        return days, trucks

    def type_of(self, truck: int) -> int:
        """The number of a truck's vehicle type."""
        return truck % len(self.types)

    def types_of(self, trucks: Ints | list[int]) -> Ints:
        """The same for several trucks."""
        return np.asarray(trucks, np.int64) % len(self.types)

    def hours(self, kind: int) -> Hours:
        """A vehicle type's times."""
        own = self.types[kind]
        return Hours(*map(int, (*own.leaves, own.returns_by, own.break_time)))

    def per_job(self, per_pass: NDArray[np.generic]) -> Floats:
        """The sums over each job's passes."""
        return np.bincount(self.problem.pass_job, per_pass.astype(float), self.jobs).astype(float)

    def passes_of(self, jobs: Ints) -> Ints:
        """All passes of some jobs."""
        counts = self.passes[jobs]
        firsts = self.first_pass[jobs] - counts.cumsum() + counts
        return np.repeat(firsts, counts) + np.arange(counts.sum())

    def loads(self, passes: Ints, job_days: Ints, day: int | Ints) -> Ints:
        """What some passes yield on a day, given every job's days."""
        waited = self.patterns.gaps_on(job_days[self.problem.pass_job[passes]], day)
        return self.problem.pass_rate[passes] * waited

    def bits(self, days: Ints) -> Ints:
        """A row for each set of days, with a 1 for each of its days."""
        return days[:, None] >> np.arange(self.days) & 1

    @property
    def most_trucks(self) -> Floats:
        """The planner's limit on each type's trucks, and lastly on all."""
        limits = [*(kind.most for kind in self.types), self.problem.fleet.most]
        return np.array([np.inf if most is None else most for most in limits])

    def must_work(self, truck: int) -> bool:
        """Whether the planner asks that a truck gets work, even if others could do it."""
        fleet = self.problem.fleet
        if fleet.exactly is not None:
            return fleet.all_work
        return bool(fleet.least or self.types[self.type_of(truck)].least)

    @cached_property
    def changeable_homes(self) -> float:
        """How many homes may leave the days that they could keep."""
        keep, most = self.wishes.keep_days, self.wishes.most_changed_homes
        if keep is None or most is None:
            return np.inf
        return max(0.0, most - float(self.homes[keep != self.keep_days].sum()))

    def changed_jobs(self, job_days: Ints) -> Bools:
        """The jobs that have left the days that they could keep."""
        return (self.keep_days != 0) & (self.keep_days != job_days)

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
        """Per job, the nearest of its stream with as many visits."""
        kinds = np.where(self.visits < self.days, self.stream * self.days + self.visits, -1)
        return nearest_alike(self.middles, kinds, self.params.wishes.nearest)

    @cached_property
    def neighbours(self) -> Neighbours:
        """The pairs of jobs that the wishes are about."""
        return neighbours_of(self.problem, self.visits, self.nearest)

    @cached_property
    def near(self) -> NDArray[np.int32]:
        """Per job, itself and then the closest jobs of its stream by road."""
        drivable, count = np.unique(self.state_arc >> 1), self.params.districts.near_jobs
        near = np.repeat(np.arange(self.jobs, dtype=np.int32)[:, None], count, axis=1)
        for stream in np.unique(self.stream):
            jobs = np.flatnonzero(self.stream == stream)
            near[jobs] = jobs[near_jobs(self.streets, drivable, self.edge[jobs], count)]
        return near[:, : self.jobs]

    @cached_property
    def arc_tail(self) -> Ints:
        """Per arc, the node that it leaves."""
        return np.column_stack([self.streets.u, self.streets.v]).ravel()

    def in_threads(self, function: Callable[[Item], Result], items: list[Item]) -> list[Result]:
        """Apply a function to each item, on all workers if the roads are large enough to gain."""
        if self.workers == 1 or self.roads.size < THREADED_VERTICES:
            return list(map(function, items))
        with ThreadPoolExecutor(self.workers) as pool:
            return list(pool.map(function, items))
