"""Going on from a plan: a small change stays small, and a valid plan is never lost.

After an edit, each route is first mended by itself: it passes what it no longer collects, and
drives round what is closed. Where that leaves work without a route or a route over its limits,
the search gets those routes and the nearest ones. It gets more only if these cannot cope.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import fields, replace

import numpy as np

from prpp.check import check_plan, check_routes
from prpp.model.arrays import Bools, Floats, Ints
from prpp.model.errors import RulesError
from prpp.model.messages import notes
from prpp.model.plans.plan import Plan, Route, Truck
from prpp.model.results.measures import middles
from prpp.model.results.money import trucks_by_type
from prpp.model.service.bearing import ROUTES, bears_on
from prpp.model.service.calendar import days_of
from prpp.model.service.settings import Settings
from prpp.model.service.ties import ties
from prpp.model.service.work import NO_WORK
from prpp.model.town.marks import Marks
from prpp.model.town.network import Network
from prpp.planning.budget import portion
from prpp.planning.detours import Detours
from prpp.planning.notes import annotated, with_note
from prpp.planning.pipeline import guessed_depot, plan_week
from prpp.planning.preconditions import require_plannable
from prpp.planning.routes import with_routes
from prpp.planning.search import ready
from prpp.planning.survey import Survey, survey
from prpp.planning.trucks.holds import carried_over, visits_of
from prpp.solver.control import Control

LEAST_SECONDS, VISITS_A_SECOND = 3.0, 300

Slot = tuple[int, Truck, int]  # a route's day, truck and shift, which last through a search


def slot(route: Route) -> Slot:
    """What a route is known by in the plans before and after a change."""
    return route.day, route.truck, route.shift


def plan_on(
    network: Network,
    marks: Marks,
    settings: Settings,
    control: Control,
    *,
    start: Plan | None,
    keep_days: bool,
    held: Plan | None,
) -> Plan:
    """As `plan_week`. With `keep_days`, an edit of the marks changes as few routes as it can."""
    if start is not None and keep_days and _only_marks_differ(start, marks, settings):
        return carry_on(start, marks, settings, control)
    try:
        plan = plan_week(
            network, marks, settings, control, start=start, keep_days=keep_days, held=held
        )
    except RulesError:
        if start is None or not start.matches(marks, settings) or check_plan(start):
            raise
        return unimproved(start)
    return with_reprint(start, plan) if start is not None and keep_days else plan


def unimproved(start: Plan) -> Plan:
    """A valid plan as the outcome of a search that found no other."""
    return with_note(annotated(start.changed(reprint=())), notes.UNIMPROVED())


def carry_on(start: Plan, marks: Marks, settings: Settings, control: Control) -> Plan:
    """The plan for some marks that differs least from an earlier one, which need not be valid."""
    network = start.network
    if settings.mode != "truck" or settings.as_is:
        plan = plan_week(network, marks, settings, control, start=start, keep_days=True)
        return with_reprint(start, plan)
    require_plannable(network, marks, settings)
    found = survey(network, marks, settings, guessed_depot(start))
    control = ready(settings.mode, settings.method, control, found.work.visits)
    mended, unsound = _mended(found, carried_over(found, start))
    homeless = _homeless(found, mended)
    needed = unsound | _serving(mended, homeless) | _nearest(found, mended, homeless)
    circles = [needed, needed | neighbouring(mended, needed)]
    for turn, free in enumerate(circles):
        if len(free) == len(mended.routes) or free in circles[:turn]:
            continue
        with suppress(RulesError):
            plan = searched_among(mended, free, _brief(control, mended, free))
            if trucks_by_type(plan.routes) <= trucks_by_type(start.routes):
                return with_reprint(start, plan, mended)
    limits = portion(control, [1, 1], 1)
    plan = plan_week(network, marks, settings, limits, start=mended, keep_days=True)
    return with_reprint(start, plan, mended)


def searched_among(
    start: Plan, free: set[Slot], control: Control, trucks: tuple[Truck, ...] | None = None
) -> Plan:
    """A search that may change only some routes, and those only as far as they are not locked."""
    locked = {slot(route) for route in start.routes if route.locked}
    held = tuple(r if slot(r) in free else replace(r, locked=True) for r in start.routes)
    plan = plan_week(
        start.network,
        start.marks,
        start.settings,
        control,
        start=start.changed(routes=held),
        keep_days=True,
        trucks=trucks,
    )
    return plan.changed(routes=tuple(replace(r, locked=slot(r) in locked) for r in plan.routes))


def with_reprint(before: Plan, after: Plan, mended: Plan | None = None) -> Plan:
    """The plan with the names of the rounds that differ from an earlier one's, and a note on them.

    A route that has the same work as in `mended` first gets back the order that it has there.
    """
    if mended is not None:
        after = _in_the_old_order(mended, after)
    old = {slot(route): route for route in before.routes}
    changed = [r for r in after.routes if not same_sheet(before, old.get(slot(r)), after, r)]
    names = tuple(after.round_name(route) for route in changed)
    note = notes.REPRINT(rounds=list(names), kept=len(after.routes) - len(changed))
    return with_note(after.changed(reprint=names, name=before.name), note)


def same_sheet(before: Plan, old: Route | None, after: Plan, new: Route) -> bool:
    """Whether a crew could go on with the sheet of an earlier route."""
    return (
        old is not None
        and all(
            np.array_equal(getattr(old, c), getattr(new, c)) for c in ("arcs", "collect", "side")
        )
        and abs((before.leaves(old) or 0) - (after.leaves(new) or 0)) < 1
    )


def neighbouring(plan: Plan, slots: set[Slot]) -> set[Slot]:
    """The routes of the same days as some, and those that collect at one of their junctions."""

    def junctions(route: Route) -> Ints:
        arcs = route.arcs[route.collect]
        return np.union1d(plan.network.tail[arcs], plan.network.head[arcs])

    days, shared = {day for day, _, _ in slots}, np.zeros(len(plan.network.node_id), bool)
    for route in plan.routes:
        shared[junctions(route)] |= slot(route) in slots
    return {slot(r) for r in plan.routes if r.day in days or shared[junctions(r)].any()}


def _brief(control: Control, plan: Plan, free: set[Slot]) -> Control:
    """The limits for some routes: half the time that is left, or less if they are few."""
    limits = portion(control, [1, 1], 0)
    if limits.seconds is None:
        return limits
    visits = sum(int(route.collect.sum()) for route in plan.routes if slot(route) in free)
    return replace(limits, seconds=min(limits.seconds, LEAST_SECONDS + visits / VISITS_A_SECOND))


def _only_marks_differ(start: Plan, marks: Marks, settings: Settings) -> bool:
    return start.marks != marks.fitted(settings.calendar) and all(
        getattr(start.settings, field.name) == getattr(settings, field.name)
        for field in fields(settings)
        if bears_on(field.name) == ROUTES
    )


def _mended(found: Survey, earlier: Plan) -> tuple[Plan, set[Slot]]:
    """The routes, each mended by itself, and those of them that still break a rule."""
    detours = {reach.kind.name: Detours(found, reach.kind.name) for reach in found.reaches}
    routes, unsound = [], set()
    for route in earlier.routes:
        if (route.stream < 0).any():
            continue
        kind, jobs = route.truck.type, earlier.jobs(route)
        collects = np.append(found.reach_of(kind).able, False)[jobs]
        if route.locked:  # If it cannot be kept, planning says so.
            routes.append(route)
        elif collects.any():
            relinked = detours[kind].relinked(route, collects)
            routes.append(route if relinked is None else relinked)
            if relinked is None:
                unsound.add(slot(route))
    plan = with_routes(found.blank, routes)
    if check_routes(plan, plan.routes):
        unsound |= {slot(route) for route in plan.routes if check_routes(plan, [route])}
    return plan, unsound


def _homeless(found: Survey, plan: Plan) -> Bools:
    """The jobs that lack proper days or passes, and those whose days are tied to theirs."""
    work, days = found.work, plan.job_days
    jobs = np.concatenate([np.zeros(0, np.int64), *(plan.jobs(r)[r.collect] for r in plan.routes)])
    passes = np.bincount(jobs[jobs != NO_WORK], minlength=len(work))
    on_its_days = np.array(
        [mask in open_days for mask, open_days in zip(days.tolist(), found.patterns, strict=True)]
    )
    wrong = found.served & ~(on_its_days & (passes == work.visits * work.passes))
    tied = np.zeros(len(work), bool)
    for follower, leader, _ in ties(work, plan.settings, found.served):
        tied[[follower, leader]] = True
    return wrong | (tied & np.isin(work.street, work.street[wrong & tied]))


def _serving(plan: Plan, jobs: Bools) -> set[Slot]:
    return {slot(r) for r in plan.routes if np.append(jobs, False)[plan.jobs(r)].any()}


def _nearest(found: Survey, plan: Plan, homeless: Bools) -> set[Slot]:
    """For each of some jobs, the nearest routes that could serve it on one of its sets of days."""
    jobs, chosen = np.flatnonzero(homeless), set()
    routes = [route for route in plan.routes if not route.locked]
    if not len(jobs) or not routes:
        return set()
    metres = np.array(list(_distances(found, plan, routes, jobs)))
    on_day = np.array([[r.day == day + 1 for r in routes] for day in range(plan.settings.days)])
    for job, own in zip(jobs.tolist(), metres.T, strict=True):
        by_day = np.where(on_day, own, np.inf)
        before = int(plan.job_days[job])
        mask = min(
            found.patterns[job],
            key=lambda m: (-(m & before).bit_count(), by_day[days_of(m)].min(axis=1).sum()),
        )
        rows = by_day[days_of(mask)]
        chosen |= {slot(routes[row.argmin()]) for row in rows if np.isfinite(row.min())}
    return chosen


def _distances(found: Survey, plan: Plan, routes: Sequence[Route], jobs: Ints) -> Iterator[Floats]:
    """Per route, the metres from each job to its work in that stream; infinite if it has none."""
    from scipy.spatial import KDTree

    streams, places = found.work.stream[jobs], middles(plan.network, found.work.street[jobs])
    for route in routes:
        metres, able = np.full(len(jobs), np.inf), found.reach_of(route.truck.type).able[jobs]
        for stream in np.intersect1d(streams[able], route.stream[route.collect]).tolist():
            streets = route.arcs[route.collect & (route.stream == stream)] >> 1
            own = able & (streams == stream)
            metres[own] = KDTree(middles(plan.network, streets)).query(places[own])[0]
        yield metres


def _in_the_old_order(mended: Plan, plan: Plan) -> Plan:
    """The plan in which each route whose work is the same keeps its steps, if all rules allow."""
    old = {slot(route): route for route in mended.routes}

    def restored(route: Route) -> Route:
        was = old.get(slot(route))
        same_work = (
            was is not None
            and was.collect.sum() == route.collect.sum()
            and visits_of(mended, [was]) == visits_of(plan, [route])
        )
        return was if was and same_work and not check_routes(plan, [was]) else route

    routes = [
        r if same_sheet(mended, old.get(slot(r)), plan, r) else restored(r) for r in plan.routes
    ]
    if routes == list(plan.routes):
        return plan
    searched = not any(map(notes.UNSEARCHED.made, plan.notes))
    calmer = annotated(with_routes(plan, routes), searched)
    return plan if check_plan(calmer) else calmer
