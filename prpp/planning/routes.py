"""Timing and weighing routes, step by step."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from prpp.model.arrays import Floats, Ints
from prpp.model.plans.plan import Plan
from prpp.model.plans.route import TIP, Route, Truck
from prpp.model.service.work import NO_CONTAINER, NO_WORK
from prpp.planning import effort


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


def with_routes(blank: Plan, routes: Iterable[Route]) -> Plan:
    """The plan with these routes: numbered, timed, weighed and given their breaks."""
    in_order = sorted(routes, key=lambda route: (route.day, route.truck.number))
    draft = blank.changed(routes=tuple(in_order))
    stopwatch, waiting_kg = Stopwatch(draft), _waiting_kg(draft)
    on_day: Counter[int] = Counter()
    finished = []
    for route in in_order:
        on_day[route.day] += 1
        settings, minutes = draft.settings_of(route.truck.type), stopwatch.minutes(route)
        load = np.cumsum(waiting_kg[route.day - 1, draft.jobs(route)])
        load -= np.maximum.accumulate(load * (route.arcs == TIP))
        rest = settings.break_minutes * (settings.mode == "truck")
        finished.append(
            replace(
                route,
                number=on_day[route.day],
                minutes=minutes,
                load_kg=load,
                break_before=_middle(minutes) if rest else 0,
                break_minutes=rest,
            )
        )
    return draft.changed(routes=tuple(finished))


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
        if settings.mode == "truck":
            turn = np.flatnonzero(~unload[:-1] & ~unload[1:])
            seconds[turn + 1] += effort.turn_seconds(network, settings, arcs[turn], arcs[turn + 1])
        return seconds / 60

    def pass_seconds(self, kind: str, stream: int) -> Floats:
        """The time of one pass of each job, for a truck type that carries a stream."""
        if (kind, stream) not in self._collect:
            plan, settings = self._plan, self._plan.settings_of(kind, stream)
            seconds = effort.pass_seconds(plan.network, plan.marks, settings, plan.work)
            self._collect[kind, stream] = seconds
        return self._collect[kind, stream]


def _waiting_kg(plan: Plan) -> Floats:
    """Per day and job, the waste that one pass picks up. The last column stands for NO_WORK."""
    waited = np.zeros((plan.settings.days, len(plan.work) + 1))
    if plan.settings.mode != "truck":
        return waited
    for mask in np.unique(plan.job_days).tolist():
        for day, since in plan.settings.calendar.gaps(mask).items():
            waited[day, :-1][plan.job_days == mask] = since
    return waited * np.append(effort.kg_per_pass_and_day(plan.work), 0)


def _middle(minutes: Floats) -> int:
    """The step that begins nearest to the middle of a route."""
    ends = np.cumsum(minutes)
    return 1 + int(np.abs(ends[:-1] - ends[-1] / 2).argmin()) if len(minutes) > 1 else 0
