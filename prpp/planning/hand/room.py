"""Before a move: which routes have room for some streets, and about what each would cost."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from prpp.model.arrays import Bools, Floats, Ints
from prpp.model.plans.plan import Plan
from prpp.model.plans.route import TIP, Route, Truck
from prpp.model.results.figures import figures
from prpp.model.service.hours import Span
from prpp.planning import clock, effort
from prpp.planning.hand.obstacles import Obstacles
from prpp.planning.hand.picking import picked_jobs, picked_stream, surveyed
from prpp.planning.survey import Survey

# Streets that are added to a route are driven about this much more than they are collected.
DEADHEAD_SHARE = 0.6
TURNS = 2  # U-turns' worth of time, for leaving the route and joining it again

_Spans = tuple[Span, ...] | None


class Room(NamedTuple):
    """An estimate for one truck and day. The extras count only streets that it has not yet."""

    day: int  # from 1
    truck: Truck
    free_minutes: float  # left in the shift now
    extra_minutes: float
    extra_km: float
    extra_cost: float
    late_minutes: float  # by which it would miss the hours of these streets or of its own
    beyond_km: float  # by which it would pass its range
    has_them: bool  # it collects all the streets already
    refusal: str  # why it cannot take them at all; empty if it can

    @property
    def fits(self) -> bool:
        """Whether the route would likely still keep its shift, its hours and its range."""
        too_much = self.extra_minutes > self.free_minutes or self.late_minutes or self.beyond_km
        return not self.refusal and not too_much


def room(plan: Plan, streets: Sequence[int] | Ints, stream: str = "") -> list[Room]:
    """An estimate for every day and every truck that takes the stream, with or without a route."""
    found, number = surveyed(plan), picked_stream(plan, stream)
    jobs = picked_jobs(plan, streets, number)
    rooms, obstacles = [], Obstacles(found, plan, jobs)
    for kind, reach in enumerate(found.reaches):
        trucks = [truck for truck in plan.trucks if truck.type == reach.kind.name]
        if trucks and reach.kind.takes(plan.settings.streams[number]):
            estimator = _Estimator(found, plan, kind, number, jobs)
            days = range(1, plan.settings.days + 1)
            rooms += [
                estimator.room(day, truck)._replace(refusal=obstacles.against(day, truck))
                for day in days
                for truck in trucks
            ]
    return sorted(rooms, key=lambda entry: (entry.day, entry.truck.number))


class _Block(NamedTuple):
    """Some steps in a row, which keep to one of some spans or have none."""

    minutes: float
    spans: _Spans
    is_tip: bool = False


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
        self._there_and_back, self._timetable = self._distances(), clock.Timetable(plan)
        self._has_hours = self._timetable.has_hours
        self._metres_a_second = network.length_m.sum() / drive.sum()

    def room(self, day: int, truck: Truck) -> Room:
        """The estimate for a truck's route, or for the better of its two."""
        routes = [r for r in self._plan.routes if (r.day, r.truck) == (day, truck)]
        rooms = [self._room(day, truck, route) for route in routes]
        rooms = rooms or [self._room(day, truck, None)]
        return min(rooms, key=lambda own: (not own.has_them, not own.fits, own.extra_cost))

    def _room(self, day: int, truck: Truck, route: Route | None) -> Room:
        plan, settings = self._plan, self._settings
        new = ~np.isin(self._jobs, plan.jobs(route) if route else [])
        before = 60 * route.hours if route else settings.break_minutes
        metres, minutes, late = 0.0, 0.0, 0.0
        if new.any():
            detour, stops = self._detour(route, float(self._kg[new].sum()))
            metres = detour + float(self._metres[new].sum())
            seconds = detour / self._metres_a_second + float(self._seconds[new].sum())
            minutes = (seconds + TURNS * settings.u_turn_seconds) / 60
            minutes += stops * settings.unload_minutes
        if new.any() and self._has_hours:
            after, late = self._by_the_clock(day, truck, route, new, minutes)
            minutes = max(after - before, 0.0)
        paid_before = max(before, 60 * settings.paid_hours) if route else 0.0
        paid = max(before + minutes, 60 * settings.paid_hours) - paid_before
        km = metres / 1000 + (figures(plan, [route]).km if route and settings.range_km else 0.0)
        return Room(
            day=day,
            truck=truck,
            free_minutes=60 * settings.shift_hours - before,
            extra_minutes=minutes,
            extra_km=metres / 1000,
            extra_cost=paid / 60 * settings.crew_cost_per_hour
            + metres / 1000 * settings.cost_per_km,
            late_minutes=late,
            beyond_km=max(km - (settings.range_km or km), 0.0),
            has_them=not new.any(),
            refusal="",
        )

    def _by_the_clock(
        self, day: int, truck: Truck, route: Route | None, new: Bools, minutes: float
    ) -> tuple[float, float]:
        """The route's minutes with the new work at its best time, and those that it is late."""
        weekday, settings = self._plan.settings.calendar.weekday(day - 1), self._settings
        blocks = _blocks(route, self._timetable.windows(route)) if route else []
        if route is None:
            blocks.append(_Block(settings.break_minutes, None))
        seconds: dict[_Spans, float] = defaultdict(float)
        for job, own in zip(self._jobs[new].tolist(), self._seconds[new].tolist(), strict=True):
            seconds[self._plan.work.spans(job, weekday)] += own
        shift = 60 * settings.shift_hours

        def timing(order: list[_Block]) -> clock.Timing:
            offsets = np.cumsum([0.0, *(block.minutes for block in order)])
            windows = [
                clock.Window(n, block.spans, 0.0 if block.is_tip else block.minutes)
                for n, block in enumerate(order)
                if block.spans
            ]
            return clock.timed(offsets, windows, self._timetable.start(truck.type), shift)

        for spans, own in seconds.items():
            block = _Block(minutes * own / sum(seconds.values()), spans)
            # Nothing is collected after the last block, which ends with the way home.
            orders = ([*blocks[:n], block, *blocks[n:]] for n in range(len(blocks)))
            blocks = min(orders, key=lambda order: timing(order).rank)
        best = timing(blocks)
        taken = best.returns - best.leaves
        return taken, round(best.fault - max(taken - shift, 0.0), 3)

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


def _blocks(route: Route, windows: list[clock.Window]) -> list[_Block]:
    """A route as runs of steps that have the same spans, without its waits."""
    minutes = route.minutes.copy()
    minutes[route.break_before] += route.break_minutes
    blocks, done = [], 0
    for (spans, is_tip), run in groupby(windows, key=lambda own: (own.spans, not own.minutes)):
        steps = [window.step for window in run]
        blocks.append(_Block(float(minutes[done : steps[0]].sum()), None))
        done = steps[-1] + 1
        blocks.append(_Block(float(minutes[steps[0] : done].sum()), spans, is_tip))
    # Without any hours of its own, a route can take new work early or late.
    rest = float(minutes[done:].sum())
    return [*blocks, _Block(rest, None)] if blocks else [_Block(rest / 4, None)] * 4
