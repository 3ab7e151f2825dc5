"""Giving streets to a day and a truck. Only the routes that gain or lose are ordered again."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from prpp.model.arrays import Ints
from prpp.model.errors import InputError, RulesError
from prpp.model.plans.plan import Plan
from prpp.model.plans.route import Route, Truck
from prpp.model.results.measures import middles
from prpp.model.service.work import NO_CONTAINER, Work
from prpp.planning.carrying_on import slot, with_reprint
from prpp.planning.finishing import finished
from prpp.planning.hand.new_days import moved_days, new_days, pinned_against, without_pins
from prpp.planning.hand.picking import (
    picked_jobs,
    picked_stream,
    require_day,
    route_of,
    surveyed,
)
from prpp.planning.notes import annotated
from prpp.planning.routes import with_routes
from prpp.planning.search import ready
from prpp.planning.survey import Survey
from prpp.planning.trucks.holds import Holds, Visit, visits_of
from prpp.planning.trucks.ordering import order_visits
from prpp.solver.control import Control

# The routes start from their earlier order, so a few moves are enough.
ITERATIONS_A_VISIT, MOST_ITERATIONS = 100, 50_000


class Moved(NamedTuple):
    """A visit that had to change its day so that its street keeps a proper set of days."""

    street: int
    stream: str
    from_day: int  # from 1
    to_day: int
    truck: Truck


class Gift(NamedTuple):
    """What came of giving streets. The plan may break its shift, its hours or its range."""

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
    before, plan = plan, free_of_rounds(plan)
    number = picked_stream(plan, stream, truck, day)
    jobs = picked_jobs(plan, streets, number)
    gained, left = day - 1, None if from_day is None else from_day - 1
    unpinned = pinned_against(plan, jobs, gained)
    if len(unpinned):
        # What was proven with the pins need not hold without them.
        plan = plan.unproven(marks=without_pins(plan.marks, unpinned))
    found = surveyed(plan)
    # Without its pins or its rounds, a street may take other containers in its pass than before.
    plan = plan.changed(emptied_apart=found.blank.emptied_apart)
    jobs, regrouped = picked_jobs(plan, streets, number), _regrouped(before, plan)
    _require_able(found, jobs, truck)

    days = new_days(found, plan, jobs, gained, left)
    given = {Visit(job, gained, truck) for job in jobs.tolist()}
    following, moved = set(), []
    for job, mask in days.items():
        street, name = int(plan.work.street[job]), plan.settings.streams[plan.work.stream[job]].name
        for old, new in moved_days(int(plan.job_days[job]), mask, gained, left):
            if Visit(job, new, truck) not in given:
                follower = _truck_for(found, plan, job, new, truck)
                following.add(Visit(job, new, follower))
                moved.append(Moved(street, name, old + 1, new + 1, follower))
    staying = {
        visit
        for visit in visits_of(plan, plan.routes)
        if visit.job not in days
        or (days[visit.job] >> visit.day & 1 and visit._replace(truck=truck) not in given)
    }

    routes = _reordered(
        found, plan, staying | given | following | _split_off(before, plan, regrouped), regrouped
    )
    given |= visits_of(plan, plan.routes, only_given=True) & staying
    changed = with_routes(plan.changed(missing_minutes=None), routes)
    kept = {slot(route) for route in routes if route in plan.routes}
    changed = finished(found, changed, (r for r in changed.routes if slot(r) not in kept))
    marked = tuple(_with_given(changed, route, given) for route in changed.routes)
    changed = with_reprint(before, annotated(changed.changed(routes=marked)))
    return Gift(changed, tuple(moved), unpinned)


def release(plan: Plan, streets: Sequence[int] | Ints | None = None) -> Plan:
    """The plan in which later searches may move some given streets again, or all of them."""
    return plan.changed(
        routes=tuple(
            replace(r, given=r.given & (streets is not None and ~np.isin(r.arcs >> 1, streets)))
            for r in plan.routes
        )
    )


def free_of_rounds(plan: Plan) -> Plan:
    """A plan of today's rounds becomes an ordinary one with its first change."""
    if not plan.settings.as_is:
        return plan
    routes = tuple(replace(route, round="") for route in plan.routes)
    return plan.changed(settings=replace(plan.settings, as_is=False), routes=routes)


def _regrouped(before: Plan, plan: Plan) -> Ints:
    """The streets whose containers have joined their pass, or have left it."""

    def alone(work: Work) -> set[tuple[int, int]]:
        own = work.container != NO_CONTAINER
        return set(zip(work.street[own].tolist(), work.container[own].tolist(), strict=True))

    return np.array([street for street, _ in alone(before.work) ^ alone(plan.work)], np.int64)


def _split_off(before: Plan, plan: Plan, regrouped: Ints) -> set[Visit]:
    """The visits of containers that have left their street's pass. They keep its day and truck."""
    work, visits = plan.work, set()
    for job in np.flatnonzero(work.on_streets(regrouped) & (plan.job_days == 0)).tolist():
        for host, day, truck in visits_of(before, before.routes):
            if work.container[job] in before.work.containers[host]:
                visits.add(Visit(job, day, truck))
    return visits


def _require_able(found: Survey, jobs: Ints, truck: Truck) -> None:
    reach = found.reach_of(truck.type)
    for job in jobs[~reach.able[jobs]][:1].tolist():
        stream = found.blank.settings.streams[found.work.stream[job]].name
        reason = reach.reasons.get(job, f"It does not take {stream}.")
        street = found.blank.network.label(found.work.street[job])
        raise RulesError(f"{truck.name} cannot serve {street}. {reason}")


def _truck_for(found: Survey, plan: Plan, job: int, day: int, chosen: Truck) -> Truck:
    """The truck for a visit that follows a move: the chosen one if it can, or else the nearest."""
    stream, place = plan.work.stream[job], middles(plan.network, plan.work.street[[job]])

    def drawbacks(truck: Truck) -> tuple[bool, bool, bool, float]:
        """Whether it is locked, lacks the stream on that day and is not chosen; how far it is."""
        route = route_of(plan, day + 1, truck)
        if route is None or stream not in route.stream:
            return route is not None and route.locked, True, truck != chosen, 0.0
        collected = middles(plan.network, route.arcs[route.collect] >> 1)
        return route.locked, False, truck != chosen, float(np.hypot(*(collected - place).T).min())

    able = (truck for truck in (chosen, *plan.trucks) if found.reach_of(truck.type).able[job])
    return min(able, key=drawbacks)


def _reordered(found: Survey, plan: Plan, visits: set[Visit], regrouped: Ints) -> list[Route]:
    """The routes that make some visits. Those that gain and lose none stay as they are."""
    involved = {(visit.truck, visit.day + 1) for visit in visits ^ visits_of(plan, plan.routes)}
    for route in plan.routes:
        if np.isin(route.arcs[route.collect] >> 1, regrouped).any():
            involved.add((route.truck, route.day))
    for route in plan.routes:
        if route.locked and (route.truck, route.day) in involved:
            name = plan.round_name(route)
            raise InputError(f"The round {name} is locked, and would change. Unlock it first.")
    untouched = tuple(route for route in plan.routes if (route.truck, route.day) not in involved)
    # Where two of these routes each have a kerb of one street, one of them takes both.
    to_order = {
        (visit.job, visit.day): visit
        for visit in sorted(visits)
        if (visit.truck, visit.day + 1) in involved
    }
    holds = Holds(earlier=plan, locked=untouched, given=(), patterns=found.patterns)
    iterations = min(ITERATIONS_A_VISIT * len(to_order), MOST_ITERATIONS)
    control = ready("truck", "search", Control(iterations=iterations), found.work.visits)
    return [*untouched, *order_visits(found, list(to_order.values()), holds, control)]


def _with_given(plan: Plan, route: Route, given: set[Visit]) -> Route:
    jobs = [job for job, day, truck in given if (day + 1, truck) == (route.day, route.truck)]
    return replace(route, given=np.isin(plan.jobs(route), jobs))
