"""Giving streets to a day and a truck. Only the routes that gain or lose are ordered again."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import zip_longest
from typing import NamedTuple

import numpy as np

from prpp.model.arrays import Ints
from prpp.model.calendar import days_of
from prpp.model.errors import InputError, RulesError
from prpp.model.marks import Marks
from prpp.model.measures import middles
from prpp.model.plan import Plan
from prpp.model.route import Route, Truck
from prpp.model.work import NO_WORK
from prpp.planning.hand.picking import (
    picked_jobs,
    picked_stream,
    require_day,
    route_name,
    route_of,
    surveyed,
)
from prpp.planning.holds import Given, Holds
from prpp.planning.notes import annotated
from prpp.planning.ordering import order_visits
from prpp.planning.routes import with_routes
from prpp.planning.search import ready
from prpp.planning.survey import Survey
from prpp.planning.tied_days import TiedDays
from prpp.solver.control import Control

# The routes start from their earlier order, so a few moves are enough.
ITERATIONS_A_VISIT, MOST_ITERATIONS = 100, 50_000

# A job and a day from 0.
_Visit = tuple[int, int]


class Moved(NamedTuple):
    """A visit that had to change its day so that its street keeps a proper set of days."""

    street: int
    stream: str
    from_day: int  # from 1
    to_day: int
    truck: Truck


class Gift(NamedTuple):
    """What came of giving streets. The plan may break its shift."""

    plan: Plan
    moved: tuple[Moved, ...]
    unpinned: Ints  # the streets whose pins stood against the move, and were lifted


def give(
    plan: Plan,
    streets: Sequence[int] | Ints,
    day: int,
    truck: Truck,
    stream: str = "",
    from_day: int | None = None,
) -> Gift:
    """Put a visit of each street on a truck's route, and keep it there. Days count from 1.

    Of a street's several visits, that of `from_day` moves, or else the one that changes least.
    """
    require_day(plan, day)
    number = picked_stream(plan, stream, truck, day)
    picked_jobs(plan, streets, number)
    plan, unpinned = _made_movable(plan, streets, number, day)
    found, jobs = surveyed(plan), picked_jobs(plan, streets, number)
    _require_able(found, jobs, truck)

    days = _new_days(found, plan, jobs, day, from_day)
    before = _trucks_of_visits(plan)
    after = {
        (job, d): own for (job, d), own in before.items() if job not in days or days[job] >> d & 1
    }
    after |= {(job, day - 1): truck for job in jobs.tolist()}
    moved = []
    for job, mask in days.items():
        lost, gained = int(plan.job_days[job]) & ~mask, mask & ~int(plan.job_days[job])
        for old, new in _paired(days_of(lost), days_of(gained), day - 1, from_day):
            if (job, new) not in after:
                after[job, new] = _truck_for(found, plan, job, new, truck)
                name = plan.settings.streams[plan.work.stream[job]].name
                moved.append(
                    Moved(int(plan.work.street[job]), name, old + 1, new + 1, after[job, new])
                )

    kept = {visit for visit in _given_visits(plan) if visit in after}
    routes = _reordered(found, plan, before, after, set(jobs.tolist()), day)
    marked = [
        _marked(plan.changed(), r, kept | {(job, day - 1) for job in jobs.tolist()}) for r in routes
    ]
    return Gift(
        annotated(with_routes(plan.changed(missing_minutes=None), marked)), tuple(moved), unpinned
    )


def release(plan: Plan, streets: Sequence[int] | Ints | None = None) -> Plan:
    """The plan in which later searches may move some given streets again, or all of them."""
    return plan.changed(
        routes=tuple(
            replace(r, given=r.given & (streets is not None and ~np.isin(r.arcs >> 1, streets)))
            for r in plan.routes
        )
    )


def without_pins(marks: Marks, streets: Ints) -> Marks:
    """Marks in which some streets have no pinned days, in any stream."""
    streams = {name: without_pins(own, streets) for name, own in marks.streams.items()}
    return replace(marks.edit(streets, pinned=0), streams=streams)


def _made_movable(
    plan: Plan, streets: Sequence[int] | Ints, stream: int, day: int
) -> tuple[Plan, Ints]:
    """The plan without the pins that stand against a day, and no longer bound to today's rounds."""
    if plan.settings.as_is:
        routes = tuple(replace(route, round="") for route in plan.routes)
        plan = plan.changed(settings=replace(plan.settings, as_is=False), routes=routes)
    patterns = TiedDays(plan, plan.work.patterns).patterns
    jobs = picked_jobs(plan, streets, stream).tolist()
    stuck = [job for job in jobs if not any(mask >> day - 1 & 1 for mask in patterns[job])]
    pinned = sum(own.pinned > 0 for own in (plan.marks, *plan.marks.streams.values()))
    unpinned = np.intersect1d(plan.work.street[stuck], np.flatnonzero(pinned))
    if len(unpinned):
        # What was proven with the pins need not hold without them.
        unproven = {"lower_bound_m": 0.0, "lower_bound_hours": 0.0, "lower_bound_trucks": 0}
        plan = plan.changed(marks=without_pins(plan.marks, unpinned), **unproven)
    return plan, unpinned


def _require_able(found: Survey, jobs: Ints, truck: Truck) -> None:
    reach = found.reaches[found.position(truck.type) or 0]
    for job in jobs[~reach.able[jobs]][:1].tolist():
        stream = found.blank.settings.streams[found.work.stream[job]].name
        reason = reach.reasons.get(job, f"It does not take {stream}.")
        street = found.blank.network.label(found.work.street[job])
        raise RulesError(f"{truck.name} cannot serve {street}. {reason}")


def _new_days(
    found: Survey, plan: Plan, jobs: Ints, day: int, from_day: int | None
) -> dict[int, int]:
    """The days of the picked jobs and of the others in their streets, each near its old ones."""
    work, old, patterns = plan.work, plan.job_days, found.patterns.copy()
    for job in jobs.tolist():
        if not (fitting := tuple(mask for mask in patterns[job] if mask >> day - 1 & 1)):
            raise _no_such_day(plan, job, day)
        leaves = from_day is not None and from_day != day
        left = tuple(mask for mask in fitting if leaves and not mask >> (from_day or 1) - 1 & 1)
        patterns[job] = left or fitting
    tied = TiedDays(plan, patterns)
    for conflict in tied.conflicts():
        raise RulesError(f"These streets cannot move to that day. {conflict}")
    beside = work.on_streets(work.street[jobs]) & (old > 0) & found.served
    days = {}
    for stream in sorted(
        set(work.stream[beside].tolist()), key=lambda n: n != work.stream[jobs[0]]
    ):
        own = np.flatnonzero(beside & (work.stream == stream))
        for job in own.tolist():
            days[job] = max(tied.patterns[job], key=lambda m: (m & int(old[job])).bit_count())
        tied.fix(own, np.array([days[job] for job in own.tolist()]))
    return days


def _no_such_day(plan: Plan, job: int, day: int) -> RulesError:
    calendar, rule = plan.settings.calendar, plan.work.rule[job]
    options = " or ".join(calendar.label(mask) for mask in plan.work.patterns[job])
    cause = f"its rule ({rule}), its barred days" if rule else "its barred days"
    return RulesError(
        f"{plan.network.label(plan.work.street[job])} cannot be collected on "
        f"{calendar.name(day - 1)}: {cause} or the payload stand against it. Its days are "
        f"{options}. Choose one of these, or change its marks."
    )


def _paired(
    lost: list[int], gained: list[int], day: int, from_day: int | None
) -> list[tuple[int, int]]:
    """Which old day became which new one. The visit that the planner moved comes first."""
    if day in gained and lost:
        asked = from_day is not None and from_day - 1 in lost
        first = (from_day or 1) - 1 if asked else min(lost, key=lambda old: abs(old - day))
        lost, gained = _from(lost, first), _from(gained, day)
    return list(zip_longest(lost[: len(gained)], gained, fillvalue=day))


def _from(days: list[int], first: int) -> list[int]:
    return [*days[days.index(first) :], *days[: days.index(first)]]


def _trucks_of_visits(plan: Plan) -> dict[_Visit, Truck]:
    return {
        (job, route.day - 1): route.truck
        for route in plan.routes
        for job in plan.jobs(route).tolist()
        if job != NO_WORK
    }


def _given_visits(plan: Plan) -> set[_Visit]:
    return {(job, r.day - 1) for r in plan.routes for job in plan.jobs(r)[r.given].tolist()}


def _truck_for(found: Survey, plan: Plan, job: int, day: int, given: Truck) -> Truck:
    """The truck for a visit that follows a move: the given one if it can, or else the nearest."""
    stream, place = plan.work.stream[job], middles(plan.network, plan.work.street[[job]])

    def unsuited(truck: Truck) -> tuple[bool, bool, bool, float]:
        route = route_of(plan, day + 1, truck)
        if route is None or stream not in route.stream:
            return route is not None and route.locked, True, truck != given, 0.0
        collected = middles(plan.network, route.arcs[route.collect] >> 1)
        return route.locked, False, truck != given, float(np.hypot(*(collected - place).T).min())

    able = [
        t for t in {*plan.trucks, given} if found.reaches[found.position(t.type) or 0].able[job]
    ]
    return min(sorted(able), key=unsuited)


def _reordered(
    found: Survey,
    plan: Plan,
    before: dict[_Visit, Truck],
    after: dict[_Visit, Truck],
    picked: set[int],
    day: int,
) -> list[Route]:
    """All routes, with those that gain or lose a visit ordered again."""
    changed = {visit for visit, _ in before.items() ^ after.items()}
    involved = {(after[visit], visit[1] + 1) for visit in changed if visit in after}
    for route in plan.routes:
        served = set(plan.jobs(route).tolist())
        # The second kerb of a picked street may lie on a third route.
        strayed = route.day == day and any(
            after[job, day - 1] != route.truck for job in served & picked
        )
        if strayed or any(job in served for job, own in changed if own == route.day - 1):
            involved |= {(route.truck, route.day)} | {(after[job, day - 1], day) for job in picked}
    for route in plan.routes:
        if route.locked and (route.truck, route.day) in involved:
            name = route_name(plan, route.day, route.truck)
            raise InputError(f"The route of {name} is locked, and would change. Unlock it first.")

    untouched = tuple(r for r in plan.routes if (r.truck, r.day) not in involved)
    visits = {
        visit: after[visit] if visit[0] in picked else route.truck
        for route in plan.routes
        if (route.truck, route.day) in involved
        for visit in ((job, route.day - 1) for job in plan.jobs(route).tolist())
        if visit in after
    } | {visit: after[visit] for visit in changed if visit in after}
    if not visits:
        return list(untouched)
    holds = Holds(earlier=plan, locked=untouched, given=(), patterns=found.patterns)
    iterations = min(ITERATIONS_A_VISIT * len(visits), MOST_ITERATIONS)
    control = ready("truck", "search", Control(iterations=iterations), found.work.visits)
    given = [Given(job, own, truck) for (job, own), truck in visits.items()]
    return [*untouched, *order_visits(found, given, holds, control)]


def _marked(plan: Plan, route: Route, given: set[_Visit]) -> Route:
    jobs = [job for job, day in given if day == route.day - 1]
    return replace(route, given=np.isin(plan.jobs(route), jobs))
