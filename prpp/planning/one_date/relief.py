"""Sharing the work that has lost its route among the crews that are out, by the trucks' search."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np

from prpp.model.plans.plan import Plan
from prpp.model.plans.route import STEP_COLUMNS, TIP, Route, Truck
from prpp.model.service.settings import Settings
from prpp.model.service.work import Work
from prpp.planning.budget import portion
from prpp.planning.finishing import finished
from prpp.planning.one_date.progress import has_rested
from prpp.planning.one_date.workday import Workday, passes_made
from prpp.planning.search import ready
from prpp.planning.survey import Survey
from prpp.planning.trucks.crews import Underway
from prpp.planning.trucks.holds import visits_of
from prpp.planning.trucks.ordering import share_day
from prpp.solver.control import Control

# A crew with less of its shift and overtime left is not asked to help.
LEAST_MINUTES_LEFT = 20.0


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class _OpenWork(Plan):
    """A plan whose jobs are those of one date, less the passes that are made."""

    jobs_left: Work

    @property
    def work(self) -> Work:
        """In place of all that the marks ask for."""
        return self.jobs_left


def relieved(
    workday: Workday, day: int, routes: list[Route], spare: list[Truck], control: Control
) -> list[Route]:
    """The day's timed routes, with as much as fits of the work that none of them does.

    The first search aims at the plain shifts, so that overtime is used only where it is needed.
    A `spare` truck has no route that day. It goes out only for work that no other can do.
    """
    control = ready("truck", "search", control, workday.waited)
    for turn, overtime in enumerate((0.0, workday.overtime)):
        routes = _shared(workday, day, routes, spare, overtime, portion(control, (2, 1), turn))
    return routes


def _shared(
    workday: Workday,
    day: int,
    routes: list[Route],
    spare: list[Truck],
    overtime: float,
    control: Control,
) -> list[Route]:
    plan = workday.found.blank.changed(routes=tuple(routes))
    homeless = (workday.waited > 0) & (passes_made(plan) < plan.work.passes)
    helpers = [route for route in routes if _can_help(workday, route, routes)]
    trucks = list(dict.fromkeys(route.truck for route in helpers))
    can_do = np.zeros(len(homeless), bool)
    for truck in trucks:
        can_do |= workday.able(truck.type)
    for truck in spare if workday.now is None else ():
        if truck not in trucks and (homeless & workday.able(truck.type) & ~can_do).any():
            trucks.append(truck)
            can_do |= workday.able(truck.type)
    if not (homeless := homeless & can_do).any():
        return routes

    others = [route for route in routes if route not in helpers]
    behind = [route.part(0, int(route.done.sum())) for route in helpers if route.done.any()]
    found = _left_to_do(workday, day, plan.changed(routes=(*others, *behind)), trucks, overtime)
    searched = _searched(workday, found, day, helpers, trucks, control)

    # A crew whose work is the same keeps its order, and so its sheet.
    before, after = _work_ahead(plan, helpers), _work_ahead(searched, searched.routes)
    changed = {truck for truck in trucks if before.get(truck) != after.get(truck)}
    begun = {route.truck: route for route in helpers if route.done.any()}
    new: list[Route | None] = [route for route in helpers if route.truck not in changed]
    for truck in changed:
        own = [route for route in searched.routes if route.truck == truck]
        new += [_joined(workday, begun[truck], own[:1])] if truck in begun else own
    names = {(route.truck, route.shift): route.round for route in routes}
    named = [replace(r, round=names.get((r.truck, r.shift), "")) for r in new if r is not None]
    plan = workday.timed([*others, *named])
    reordered = [route for route in plan.routes if route.truck in changed]
    return workday.trimmed(
        list(finished(workday.found, plan, reordered, workday.today, seconds=0.5).routes)
    )


def _can_help(workday: Workday, route: Route, routes: list[Route]) -> bool:
    """Whether a route's truck is running, has time left, and has no other crew under way."""
    if workday.now is None:
        return True
    shift = 60 * workday.standing.settings_of(route.truck.type).shift_hours + workday.overtime
    has_time = workday.now + LEAST_MINUTES_LEFT <= (route.leaves or 0.0) + shift
    alone = sum(other.truck == route.truck for other in routes) == 1
    return has_time and alone and route.truck not in workday.without


def _work_ahead(plan: Plan, routes: Iterable[Route]) -> dict[Truck, list[int]]:
    """For each truck that has any, the jobs of the passes that it has still to make."""
    jobs: dict[Truck, list[int]] = defaultdict(list)
    for route in routes:
        jobs[route.truck] += plan.jobs(route)[route.collect & ~route.done].tolist()
    return {truck: sorted(own) for truck, own in jobs.items() if own}


def _left_to_do(
    workday: Workday, day: int, settled: Plan, trucks: list[Truck], overtime: float
) -> Survey:
    """A survey in which each job has one visit, on the day, with the passes still to make."""
    found, work = workday.found, workday.found.work
    left = np.where(workday.waited > 0, work.passes - passes_made(settled), 0)
    share = np.maximum(left, 1) / work.passes
    that_day = np.fromiter([(1 << day - 1,)] * len(work), object, len(work))
    jobs_left = replace(
        work,
        passes=np.maximum(left, 1),
        visits=np.ones(len(work), np.int64),
        patterns=that_day,
        households=work.households * share,
        # A job with one visit has waited for the whole period, so its rate makes up for that.
        weekly_kg=work.weekly_kg * share * workday.waited / (7 * settled.settings.calendar.weeks),
    )
    reaches = []
    for reach in found.reaches:
        states = reach.states.copy()
        for route in settled.routes:
            jobs, arcs = settled.jobs(route)[route.collect], route.arcs[route.collect]
            states[jobs[reach.each_way[jobs]], arcs[reach.each_way[jobs]] & 1] = -1
        able = reach.able & (left > 0) & any(truck.type == reach.kind.name for truck in trucks)
        each_way = reach.each_way & (left == 2)
        reaches.append(
            replace(reach, able=able, states=states, each_way=each_way, patterns=that_day)
        )
    able = np.array([reach.able for reach in reaches])
    patterns = that_day.copy()
    for job in np.flatnonzero(~able.any(axis=0)).tolist():
        patterns[job] = ()
    values = {field.name: getattr(found.blank, field.name) for field in fields(Plan)}
    values["settings"] = _with_overtime(found.blank.settings, overtime)
    blank = _OpenWork(**values, jobs_left=jobs_left)
    return replace(found, blank=blank, reaches=tuple(reaches), able=able, patterns=patterns)


def _with_overtime(settings: Settings, minutes: float) -> Settings:
    """The settings with the overtime in every shift."""

    def longer(hours: float) -> float:
        return min(hours + minutes / 60, 24.0)

    kinds = tuple(
        replace(kind, settings={**kind.settings, "shift_hours": longer(hours)})
        if (hours := kind.settings.get("shift_hours"))
        else kind
        for kind in settings.service.truck_types
    )
    return replace(
        settings,
        service=replace(settings.service, truck_types=kinds),
        shift_hours=longer(settings.shift_hours),
        as_is=False,
    )


def _searched(
    workday: Workday,
    found: Survey,
    day: int,
    helpers: list[Route],
    trucks: list[Truck],
    control: Control,
) -> Plan:
    """The routes from where the trucks are. They are not timed, and may overrun."""
    ahead = [
        route.part(int(route.done.sum()), len(route.arcs))
        for route in helpers
        if (route.collect & ~route.done).any()
    ]
    start, jobs = found.blank.changed(routes=tuple(ahead)), np.flatnonzero(found.served)
    # Where two crews each have a kerb of one street, one of them takes both.
    given = {visit.job: visit for visit in sorted(visits_of(start, ahead))}
    routes = share_day(
        found,
        start,
        np.full(len(found.work), 1 << day - 1),
        jobs.tolist(),
        day - 1,
        trucks,
        control,
        given=list(given.values()),
        underway={r.truck: _underway(workday, r) for r in helpers if workday.now is not None},
    )
    return found.blank.changed(routes=tuple(routes))


def _underway(workday: Workday, route: Route) -> Underway:
    """Where and when the truck of a timed route is free for other work."""
    assert workday.now is not None and route.leaves is not None
    network, behind = workday.standing.network, int(route.done.sum())
    driven = route.arcs[route.arcs != TIP]
    if not behind:
        return Underway(int(network.tail[driven[0]]), route.leaves)
    rested, last = has_rested(workday, route), behind - 1
    worked = float(route.minutes[:behind].sum() + route.wait_minutes[:behind].sum())
    worked = max(worked + (route.break_minutes if rested else 0.0), workday.now - route.leaves)
    return Underway(
        junction=int(network.head[driven[np.count_nonzero(route.arcs[:behind] != TIP) - 1]]),
        minutes=route.leaves + worked,
        worked=worked,
        stream=int(route.stream[last]),
        load_kg=float(route.load_kg[last]),
        rested=rested,
        arc=None if route.arcs[last] == TIP else int(route.arcs[last]),
    )


def _joined(workday: Workday, begun: Route, onward: list[Route]) -> Route | None:
    """What a truck has done, and then its new route if it has one, or else its way home."""
    if not onward:
        return workday.mended(begun, np.flatnonzero(~begun.done))
    (rest,), behind = onward, int(begun.done.sum())
    columns: dict[str, Any] = {
        name: np.concatenate([getattr(begun, name)[:behind], getattr(rest, name)])
        for name in STEP_COLUMNS
    }
    break_before = rest.break_before and behind + rest.break_before
    if has_rested(workday, begun):
        break_before = begun.break_before
    return workday.mended(replace(begun, **columns, break_before=break_before))
