"""Timing and weighing routes, step by step."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property
from itertools import groupby
from typing import NamedTuple

import numpy as np

from prpp.model.arrays import Floats, Ints
from prpp.model.plans.plan import Plan
from prpp.model.plans.route import TIP, Route, Truck
from prpp.model.service.work import NO_CONTAINER, NO_WORK
from prpp.planning import clock, effort
from prpp.planning.breaks import BreakPlaces

# Where the usual place of the break makes a route late, it is tried at these shares of the route.
_OTHER_BREAKS = (0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9)


def untimed_route(
    blank: Plan, day: int, truck: Truck, stream: int, arcs: Ints, jobs: Ints
) -> Route:
    """A route on a day counted from 1, with the job that each step serves or NO_WORK."""
    collect = jobs != NO_WORK
    return Route(
        day=day,
        number=0,
        truck=truck,
        arcs=np.array(arcs, np.int64),
        collect=collect,
        minutes=np.zeros(len(arcs)),
        load_kg=np.zeros(len(arcs)),
        stream=np.full(len(arcs), stream),
        side=blank.work.side[jobs] * collect,
        container=np.where(collect, blank.work.container[jobs], NO_CONTAINER),
    )


class Today(NamedTuple):
    """What the routes of a single date do not tell by themselves."""

    waited: Ints  # per job, the days of waste that it yields
    now: float | None  # no step that is not done begins before this time


def with_routes(blank: Plan, routes: Iterable[Route], today: Today | None = None) -> Plan:
    """The plan with these routes: numbered, weighed, timed, and given their breaks and waits."""
    in_order = sorted(routes, key=lambda route: (route.day, route.truck.number, route.shift))
    draft = blank.changed(routes=tuple(in_order))
    stopwatch, dispatcher = Stopwatch(draft), _Dispatcher(draft, today.now if today else None)
    waiting_kg = _waiting_kg(draft, today)
    on_day: Counter[int] = Counter()
    measured = []
    for route in in_order:
        on_day[route.day] += 1
        load = np.cumsum(waiting_kg[route.day - 1, draft.jobs(route)])
        load -= np.maximum.accumulate(load * (route.arcs == TIP))
        # What is done took its time under the rules that held then.
        minutes = np.where(route.done, route.minutes, stopwatch.minutes(route))
        measured.append(replace(route, number=on_day[route.day], minutes=minutes, load_kg=load))
    duties = groupby(measured, key=lambda route: (route.day, route.truck))
    return draft.changed(routes=tuple(r for _, own in duties for r in dispatcher.duty(list(own))))


class _Dispatcher:
    """Gives routes their breaks, their waits and their times to leave."""

    def __init__(self, plan: Plan, now: float | None) -> None:
        self._plan, self._now, self._timetable = plan, now, clock.Timetable(plan)
        self._has_hours = self._timetable.has_hours

    @cached_property
    def _places(self) -> BreakPlaces:
        return BreakPlaces(self._plan)

    def duty(self, routes: list[Route]) -> list[Route]:
        """One truck's routes of one day, each leaving after the one before is back."""
        timed, fault = self._in_turn(routes, hurry=False)
        if fault > clock.TOLERANCE and len(routes) > 1:
            hurried, hurried_fault = self._in_turn(routes, hurry=True)
            if hurried_fault < fault:
                return hurried
        return timed

    def _in_turn(self, routes: list[Route], hurry: bool) -> tuple[list[Route], float]:
        """The routes and their fault. In a hurry, each but the last is back as early as it can."""
        timed, fault, back = [], 0.0, self._now or 0.0
        for route in routes:
            earliest, latest = self._timetable.start(route.truck.type)
            if route.done.any() and route.leaves is not None:
                start = route.leaves, route.leaves
            else:
                start = max(earliest, back), max(latest, back)
                fault += max(back - latest, 0)
            own, timing = self._timed(route, start, hurry and route is not routes[-1])
            timed.append(own)
            fault, back = fault + timing.fault, max(timing.returns, back)
        return timed, fault

    def _timed(
        self, route: Route, start: tuple[float, float], back_early: bool
    ) -> tuple[Route, clock.Timing]:
        settings = self._plan.settings_of(route.truck.type)
        windows = self._timetable.windows(route) if self._has_hours else []
        rest = settings.break_minutes if settings.mode == "truck" else 0.0
        steps, waited = np.arange(len(route.arcs)), self._waits_so_far(route)
        if route.done.all():
            rest = route.break_minutes
        unbroken = replace(route, wait_minutes=waited, break_minutes=0.0, earlier_minutes=0.0)
        offsets = unbroken.elapsed

        def timing(break_before: int) -> clock.Timing:
            return clock.timed(
                offsets + rest * (np.arange(len(offsets)) >= break_before),
                windows,
                start,
                60 * settings.shift_hours,
                usual=clock.USUAL_START if settings.start_time is None else 0,
                back_early=back_early,
            )

        is_set = 0 < route.break_before < len(route.arcs) and (bool(windows) or route.done.any())
        step = 0
        if rest:
            step = route.break_before if is_set else self._places.best_step(route)
            step = step if is_set else max(step, min(int(route.done.sum()), int(steps[-1])))
        best = timing(step)
        if rest and windows and not is_set and (best.fault or best.waits.any()):
            others = np.searchsorted(offsets, offsets[-1] * np.array(_OTHER_BREAKS))
            tried = np.clip([best.waits.argmax(), *others, steps[-1]], 1, steps[-1])
            for other in dict.fromkeys(tried.tolist()):
                if (found := timing(other)).rank < best.rank:
                    step, best = other, found
        has_clock = self._has_hours or settings.start_time is not None or route.shift > 0
        timed = replace(
            unbroken,
            break_before=step,
            break_minutes=rest,
            wait_minutes=waited + best.waits,
            leaves=best.leaves if has_clock else None,
        )
        return timed, best

    def _waits_so_far(self, route: Route) -> Floats:
        """The waits that lie behind a truck, and the one until now where it stands."""
        waits, behind = np.where(route.done, route.wait_minutes, 0.0), int(route.done.sum())
        if 0 < behind < len(waits) and self._now is not None and route.leaves is not None:
            rested = route.break_minutes if 0 < route.break_before <= behind else 0.0
            stands_since = route.leaves + waits.sum() + route.minutes[:behind].sum() + rested
            waits[behind] = max(self._now - stands_since, 0.0)
        return waits


class Stopwatch:
    """Times the steps of a plan's routes, each by its truck type and its stream."""

    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        self._drive: dict[str, Floats] = {}
        self._collect: dict[tuple[str, int], Floats] = {}

    def minutes(self, route: Route) -> Floats:
        """The time of each step, with the turn into it."""
        plan, kind, arcs = self._plan, route.truck.type, route.arcs
        network, settings, jobs = plan.network, plan.settings_of(kind), plan.jobs(route)
        if kind not in self._drive:
            self._drive[kind] = effort.drive_seconds(network, settings)
        seconds, unload = self._drive[kind][arcs >> 1], arcs == TIP
        for stream in np.unique(route.stream).tolist():
            collects = (route.stream == stream) & (jobs != NO_WORK)
            seconds[collects] = self.pass_seconds(kind, stream)[jobs[collects]]
            unloading = plan.settings_of(kind, stream).unload_minutes * 60
            seconds[unload & (route.stream == stream)] = unloading
        return (seconds + effort.lost_seconds(plan, route)) / 60

    def pass_seconds(self, kind: str, stream: int) -> Floats:
        """The time of one pass of each job, for a truck type that carries a stream."""
        if (kind, stream) not in self._collect:
            plan, settings = self._plan, self._plan.settings_of(kind, stream)
            seconds = effort.pass_seconds(plan.network, plan.marks, settings, plan.work)
            self._collect[kind, stream] = seconds
        return self._collect[kind, stream]


def _waiting_kg(plan: Plan, today: Today | None) -> Floats:
    """Per day and job, the waste that one pass picks up. The last column stands for NO_WORK."""
    waited = np.zeros((plan.settings.days, len(plan.work) + 1))
    if plan.settings.mode != "truck":
        return waited
    if today is not None:
        waited[:, :-1] = today.waited
    else:
        for mask in np.unique(plan.job_days).tolist():
            for day, since in plan.settings.calendar.gaps(mask).items():
                waited[day, :-1][plan.job_days == mask] = since
    return waited * np.append(effort.kg_per_pass_and_day(plan.work), 0)
