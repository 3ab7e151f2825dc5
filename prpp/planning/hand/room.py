"""Before a move: which routes have room for some streets, and about what each would cost."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from prpp.model.arrays import Floats, Ints
from prpp.model.plans.plan import Plan
from prpp.model.plans.route import TIP, Route, Truck
from prpp.planning import effort
from prpp.planning.hand.picking import picked_jobs, picked_stream, route_of, surveyed
from prpp.planning.survey import Survey

# Streets that are added to a route are driven about this much more than they are collected.
DEADHEAD_SHARE = 0.6
TURNS = 2  # U-turns' worth of time, for leaving the route and joining it again


class Room(NamedTuple):
    """An estimate for one truck and day. The extras count only streets that it has not yet."""

    day: int  # from 1
    truck: Truck
    free_minutes: float  # left in the shift now
    extra_minutes: float
    extra_km: float
    extra_cost: float
    has_them: bool  # it collects all the streets already
    refusal: str  # why it cannot take them at all; empty if it can

    @property
    def fits(self) -> bool:
        """Whether the route would likely still end within its shift."""
        return not self.refusal and self.extra_minutes <= self.free_minutes


def room(plan: Plan, streets: Sequence[int] | Ints, stream: str = "") -> list[Room]:
    """An estimate for every day and every truck that takes the stream, with or without a route."""
    found, number = surveyed(plan), picked_stream(plan, stream)
    jobs = picked_jobs(plan, streets, number)
    rooms = []
    for kind, reach in enumerate(found.reaches):
        trucks = [truck for truck in plan.trucks if truck.type == reach.kind.name]
        if trucks and reach.kind.takes(plan.settings.streams[number]):
            estimator = _Estimator(found, plan, kind, number, jobs)
            days = range(1, plan.settings.days + 1)
            rooms += [estimator.room(day, truck) for day in days for truck in trucks]
    return sorted(rooms, key=lambda entry: (entry.day, entry.truck.number))


class _Estimator:
    """The picked jobs as one truck type would do them."""

    def __init__(self, found: Survey, plan: Plan, kind: int, stream: int, jobs: Ints) -> None:
        self._plan, self._jobs, self._stream, self._reach = plan, jobs, stream, found.reaches[kind]
        self._settings = settings = plan.settings_of(self._reach.kind.name, stream)
        network, work = plan.network, plan.work
        drive = effort.drive_seconds(network, settings)
        collect = effort.pass_seconds(network, plan.marks, settings, work)
        self._seconds = (work.passes * collect + DEADHEAD_SHARE * drive[work.street])[jobs]
        self._metres = ((work.passes + DEADHEAD_SHARE) * network.length_m[work.street])[jobs]
        self._kg = (work.weekly_kg * plan.settings.calendar.weeks / work.visits)[jobs]
        self._there_and_back = self._distances()
        self._metres_a_second = network.length_m.sum() / drive.sum()

    def room(self, day: int, truck: Truck) -> Room:
        plan, settings, route = self._plan, self._settings, route_of(self._plan, day, truck)
        new = ~np.isin(self._jobs, plan.jobs(route) if route else [])
        metres, seconds = 0.0, 0.0
        if new.any():
            detour, stops = self._detour(route, float(self._kg[new].sum()))
            metres = detour + float(self._metres[new].sum())
            seconds = detour / self._metres_a_second + float(self._seconds[new].sum())
            seconds += TURNS * settings.u_turn_seconds + stops * 60 * settings.unload_minutes
        return Room(
            day=day,
            truck=truck,
            free_minutes=60 * (settings.shift_hours - route.hours)
            if route
            else 60 * settings.shift_hours - settings.break_minutes,
            extra_minutes=seconds / 60,
            extra_km=metres / 1000,
            extra_cost=seconds / 3600 * settings.crew_cost_per_hour
            + metres / 1000 * settings.cost_per_km,
            has_them=not new.any(),
            refusal=self._refusal(day, route),
        )

    def _detour(self, route: Route | None, kg: float) -> tuple[float, int]:
        """The metres to the picked streets and back, and the further stops at a tip."""
        plan, name, payload = self._plan, self._reach.kind.name, self._settings.payload_kg
        passed, spare = [site.junction for site in self._reach.sites[:1]], 0.0
        if route is not None:
            passed = plan.network.head[route.arcs[route.arcs != TIP]].tolist()
            trips = np.flatnonzero((route.arcs[1:] == TIP) & (route.stream[1:] == self._stream))
            spare = float((payload - route.load_kg[trips]).sum())
        stops = int(np.ceil(max(kg - spare, 0) / payload))
        tips = [tip.junction for tip in plan.tips_of(name, self._stream)]
        reach, haul = self._there_and_back[passed].min(), self._there_and_back[tips].min()
        return float(np.nan_to_num(max(reach, stops * haul if stops else 0), posinf=0)), stops

    def _distances(self) -> Floats:
        """Per junction, the metres to the nearest picked street and back."""
        network, arcs = self._plan.network, np.unique(self._reach.access.turns.arc)
        size = len(network.node_id)
        # Of parallel streets, the shortest stands for all.
        arcs = arcs[np.argsort(network.length_m[arcs >> 1])]
        arcs = arcs[np.unique(network.tail[arcs] * size + network.head[arcs], return_index=True)[1]]
        graph = csr_array(
            (network.length_m[arcs >> 1], (network.tail[arcs], network.head[arcs])), (size, size)
        )
        streets = self._plan.work.street[self._jobs]
        ends = np.union1d(network.u[streets], network.v[streets])
        out, back = (dijkstra(way, indices=ends, min_only=True) for way in (graph, graph.T))
        return out + back

    def _refusal(self, day: int, route: Route | None) -> str:
        plan, jobs = self._plan, self._jobs
        marks = plan.marks.streams.get(plan.settings.streams[self._stream].name, plan.marks)
        if route is not None and route.locked:
            return "The route is locked."
        if not self._reach.able[jobs].all():
            return "This truck cannot serve all of these streets."
        streets = plan.work.street[jobs]
        if (marks.barred[streets] >> day - 1 & 1).any():
            return "The day is barred for some of these streets."
        unpinned = plan.work.patterns[jobs[marks.pinned[streets] == 0]]
        if not all(any(mask >> day - 1 & 1 for mask in masks) for masks in set(unpinned)):
            return "The rule of some of these streets does not allow the day."
        return ""
