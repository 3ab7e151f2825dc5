"""Searching routes whose days are settled: today's rounds, changes by hand, and a single date."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from prpp.model.arrays import Ints
from prpp.model.plans.plan import Plan
from prpp.model.plans.route import Route, Truck
from prpp.model.service.calendar import mask_of
from prpp.planning.survey import Survey
from prpp.planning.trucks.crews import Crews, Underway, crew_types
from prpp.planning.trucks.holds import Holds, Visit
from prpp.planning.trucks.jobs import Half, Jobs, jobs_of, locked_visits
from prpp.planning.trucks.problem import (
    fleet_problem,
    order_wishes,
    solver_routes,
    stated_wishes,
    town_routes,
)
from prpp.planning.trucks.windows import posted_hours
from prpp.solver.control import Control
from prpp.solver.fleet_problem import NEVER, Fleet

SHUT_MARGIN = 10  # minutes; see `job_windows`


def order_visits(
    found: Survey, visits: Sequence[Visit], holds: Holds, control: Control
) -> list[Route]:
    """A route for each truck and day that makes exactly its visits, however long it takes.

    With the locked routes of `holds`, the visits are all that their jobs have. The other routes
    of `holds.earlier` are where the search starts.
    """
    from prpp.solver import fleet

    if not visits:
        return []
    days, here = defaultdict(set), np.zeros(len(found.work), np.int64)
    for job, day in (*holds.locked_passes(), *((visit.job, visit.day) for visit in visits)):
        days[job].add(day)
    for visit in visits:
        here[visit.job] |= 1 << visit.day
    patterns = {visit.job: (mask_of(days[visit.job]),) for visit in visits}
    done, halves = locked_visits(found, holds)
    halves = [half for half in halves if here[half.job] >> half.day & 1]
    jobs = jobs_of(found, patterns, {}, done, halves)

    # Today's rounds are one route each, whatever their hours.
    hours = posted_hours(found, found.patterns)
    if found.blank.settings.as_is:
        hours[:] = np.nan
    crews = Crews(found, crew_types(found, hours), {visit.truck for visit in visits})
    given = given_rows(jobs, crews, visits)
    problem = fleet_problem(jobs, crews, SHUT_MARGIN)
    problem = replace(
        problem,
        types=tuple(replace(kind, shift=NEVER, range=NEVER, paid_time=0) for kind in problem.types),
        fleet=Fleet(exactly=tuple(np.unique(given[:, 2]).tolist()), given=given),
        wishes=order_wishes(found.blank, jobs),
    )
    involved = {(visit.truck, visit.day + 1) for visit in visits}
    earlier = (route for route in holds.earlier.routes if (route.truck, route.day) in involved)
    start = solver_routes(jobs, crews, holds.earlier, earlier)
    return town_routes(jobs, crews, fleet.solve(problem, control, start=start).routes)


def share_day(
    found: Survey,
    start: Plan,
    job_days: Ints,
    jobs: Iterable[int],
    day: int,
    trucks: Sequence[Truck],
    control: Control,
    *,
    given: Sequence[Visit] = (),
    halves: Sequence[Half] = (),
    underway: Mapping[Truck, Underway] | None = None,
) -> list[Route]:
    """Routes, not yet timed, on which some trucks share the visits of some jobs on a day from 0.

    They overrun where the work does not fit, and each job needs a truck that can do it. `job_days`
    are the standing plan's, which tell how long waste has waited. Jobs keep the trucks that they
    have in `start` where that costs little. The route of a truck that is under way begins there.
    """
    from prpp.solver import fleet

    done = job_days & ~(1 << day)
    for half in halves:
        done[half.job] |= 1 << day
    own = jobs_of(found, {job: (int(job_days[job]),) for job in jobs}, {}, done, list(halves))
    if not len(own):
        return []
    crews = Crews(found, crew_types(found, posted_hours(found, found.patterns), underway), trucks)
    numbers = tuple(number for truck in trucks for number in crews.of(truck))
    wishes = stated_wishes(found.blank, own)
    problem = replace(
        fleet_problem(own, crews, SHUT_MARGIN),
        fleet=Fleet(exactly=numbers, all_work=False, given=given_rows(own, crews, given)),
        wishes=replace(wishes, balance=1.0, fair_time=0, keep_trucks=True),
    )
    earlier = (route for route in start.routes if route.day == day + 1 and route.truck in trucks)
    solution = fleet.solve(problem, control, start=solver_routes(own, crews, start, earlier))
    return town_routes(own, crews, solution.routes)


def given_rows(jobs: Jobs, crews: Crews, visits: Sequence[Visit]) -> Ints:
    """Some visits as rows of `Fleet.given`. Those that locked routes make are left out."""
    on_day = {day: jobs.on_day(day) for day in {visit.day for visit in visits}}
    rows = [(on_day[day][job], day, crews.for_visit(truck, job, day)) for job, day, truck in visits]
    return np.array([row for row in rows if row[0] >= 0], np.int64).reshape(-1, 3)
