"""One search for the whole fleet: days, trucks, types, depots and tips, for all streams at once."""

from collections import defaultdict
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from prpp.model.arrays import Ints
from prpp.model.errors import RulesError
from prpp.model.plans.plan import Plan, Route, Truck
from prpp.model.results.figures import overruns
from prpp.model.results.today import homes_of, job_homes
from prpp.model.service.calendar import mask_of
from prpp.planning import effort
from prpp.planning.budget import portion
from prpp.planning.clock import late_routes
from prpp.planning.preconditions import some_streets
from prpp.planning.routes import with_routes
from prpp.planning.survey import Survey
from prpp.planning.trucks.break_place import time_for_break_place
from prpp.planning.trucks.crews import Crews, crew_types
from prpp.planning.trucks.holds import Holds
from prpp.planning.trucks.jobs import Jobs, jobs_of, locked_visits
from prpp.planning.trucks.ordering import SHUT_MARGIN, given_rows
from prpp.planning.trucks.problem import fleet_problem, solver_routes, stated_wishes, town_routes
from prpp.planning.trucks.tied_days import TiedDays
from prpp.planning.trucks.windows import PER_MINUTE, posted_hours
from prpp.solver.control import Control
from prpp.solver.fleet_problem import Fleet, FleetProblem, FleetSolution, TruckRoute

# The work nearly fits one truck fewer if less than this share of the others' time is missing,
# and less than that share of one truck's.
NEARLY_ALL, NEARLY_ONE = 0.05, 0.3
# Where waiting at shut streets spoils a plan, the search goes on with these margins in turn. Each
# has its share of the time.
SHUT_MARGINS, SHUT_SHARES = (SHUT_MARGIN, 30, 60), (8, 1, 1)


class Wanted(NamedTuple):
    """What the planner wants of a search, beyond the settings."""

    holds: Holds
    start: Plan  # routes to go on from, in terms of the present work; it may have none
    keep: Ints  # per job, the days that it should keep where possible, or 0
    trucks: tuple[Truck, ...] | None = None  # with this there are no others, and each gets work


class Task(NamedTuple):
    """A search as the solver gets it, and what leads back from its numbers."""

    problem: FleetProblem
    start: list[TruckRoute]
    jobs: Jobs
    crews: Crews


def search_routes(found: Survey, wanted: Wanted, control: Control) -> Plan:
    """The best plan found. It is not checked, and overruns if the work does not fit its trucks."""
    from prpp.solver import fleet

    has_shut_streets = any(reach.shut.astype(bool).any() for reach in found.reaches)
    shares, waited = SHUT_SHARES if has_shut_streets else (1,), 0
    for turn in range(len(shares)):
        task = task_of(found, wanted, SHUT_MARGINS[turn])
        types = tuple(replace(kind, shift=kind.shift - waited) for kind in task.problem.types)
        limits = portion(control, shares, turn) if control.seconds else control
        solution = fleet.solve(replace(task.problem, types=types), limits, start=task.start)
        plan = plan_of(task, wanted, solution)
        if not solution.valid or not (overruns(plan) or late_routes(plan)):
            break
        overrun = int(np.ceil(max(overruns(plan).values(), default=0) * PER_MINUTE))
        waited = min(waited + overrun, min(kind.shift for kind in task.problem.types) // 4)
        wanted = wanted._replace(start=plan)
    return plan


def task_of(found: Survey, wanted: Wanted, shut_margin: int = SHUT_MARGIN) -> Task:
    """The solver's problem for all the work that is not locked."""
    holds, settings = wanted.holds, found.blank.settings
    known = {*holds.earlier.trucks, *wanted.start.trucks, *(wanted.trucks or ())}
    crews = Crews(found, crew_types(found, posted_hours(found, holds.patterns)), known)
    jobs, locked = _jobs(found, wanted), {}
    for route in holds.locked:
        truck = crews.for_visit(
            route.truck, int(holds.earlier.jobs(route)[route.collect][0]), route.day - 1
        )
        minutes = 60 * route.hours - route.break_minutes
        locked[truck, route.day - 1] = int(effort.ticks(60 * minutes))
    unlocked = (route for route in wanted.start.routes if not route.locked)
    start = solver_routes(jobs, crews, wanted.start, unlocked)
    problem = _with_counts(fleet_problem(jobs, crews, shut_margin), jobs, crews, wanted)
    fleet = replace(problem.fleet, given=given_rows(jobs, crews, holds.given), locked=locked)

    keep, earlier = (
        np.where(jobs.is_part, 0, wanted.keep[jobs.entry]),
        len({route.truck for route in start}),
    )
    other_fleet = fleet.exactly or earlier < fleet.least or earlier > (fleet.most or earlier)
    wishes = replace(
        stated_wishes(found.blank, jobs),
        keep_days=keep if keep.any() else None,
        keep_trucks=bool(
            other_fleet
            or holds.given
            or locked
            or (keep.any() and settings.max_changed_homes is None)
        ),
        homes=_homes(jobs),
        most_changed_homes=_changes_left(found, wanted, jobs),
    )
    return Task(replace(problem, fleet=fleet, wishes=wishes), start, jobs, crews)


def plan_of(task: Task, wanted: Wanted, solution: FleetSolution) -> Plan:
    """The plan with the solver's routes and the locked ones."""
    blank, holds = task.jobs.found.blank, wanted.holds
    routes = _repeated(blank, town_routes(task.jobs, task.crews, solution.routes))
    if wanted.trucks is not None and not {route.truck for route in routes} <= set(wanted.trucks):
        raise RulesError(
            "Some work has no truck, since all that could do it are locked on its days. Unlock "
            "one of them, or add a truck."
        )
    given = defaultdict(list)
    for job, day, truck in holds.given:
        given[day + 1, truck].append(job)
    routes = [replace(r, given=np.isin(blank.jobs(r), given[r.day, r.truck])) for r in routes]
    plan = with_routes(blank, [*holds.locked, *routes])
    return plan.changed(missing_minutes=_missing_minutes(task.problem, solution))


def _jobs(found: Survey, wanted: Wanted) -> Jobs:
    """The served jobs, with the days that the locks, the given visits and the ties leave open."""
    holds, (done, halves) = wanted.holds, locked_visits(found, wanted.holds)
    settled = done.copy()
    for job, day, _ in holds.given:
        settled[job] |= 1 << day
    earlier = np.where(wanted.start.job_days > 0, wanted.start.job_days, holds.earlier.job_days)
    held = np.where(earlier > 0, earlier, wanted.keep) | settled
    patterns, tie = TiedDays(found.blank, holds.patterns).joint_patterns(
        found.served, settled > 0, held, _closed_days(found, wanted) & ~settled
    )
    return jobs_of(found, patterns, tie, done, halves)


def _closed_days(found: Survey, wanted: Wanted) -> Ints:
    """Per job, the days on which every truck that could do it is locked."""
    closed, days = np.full(len(found.work), -1), range(found.blank.settings.days)
    trucks = wanted.trucks or {*wanted.holds.earlier.trucks, *wanted.start.trucks}
    locked = {(route.truck, route.day - 1) for route in wanted.holds.locked}
    for truck in trucks:
        if (kind := found.position(truck.type)) is not None:
            closed[found.able[kind]] &= mask_of(day for day in days if (truck, day) in locked)
    return np.maximum(closed, 0)


def _with_counts(problem: FleetProblem, jobs: Jobs, crews: Crews, wanted: Wanted) -> FleetProblem:
    """The problem with the jobs that each type may take, and the planner's numbers of trucks."""
    found, types, settings = jobs.found, [], jobs.found.blank.settings
    two_shifts = len(crews.types) > len(found.reaches)
    present = {truck.type for truck in wanted.trucks or ()}
    able = np.array([reach.kind.name in present or not present for reach in found.reaches])
    able = found.able & able[:, None]
    if (lacking := np.isin(np.arange(len(found.work)), jobs.entry) & ~able.any(axis=0)).any():
        raise RulesError(
            f"None of the other trucks can serve {some_streets(found.blank, lacking)}. Keep a "
            "truck that can, or unmark these streets."
        )
    for kind, crew in zip(problem.types, crews.types, strict=True):
        own = found.reaches[crew.reach].kind
        plain, last_shift = found.blank.settings_of(own.name), crew.shift or not two_shifts
        states = np.where(able[crew.reach, jobs.entry[jobs.pass_job], None], kind.pass_states, -1)
        least = (own.count or 0) if plain.use_all_trucks and last_shift else 0
        most = plain.trucks if two_shifts or own.count else None
        if wanted.trucks is not None:
            least, most = 0, None
        shift = kind.shift - time_for_break_place(found, found.reaches[crew.reach])
        types.append(replace(kind, pass_states=states, shift=shift, least=least, most=most))
    if wanted.trucks is not None:
        fleet = Fleet(exactly=tuple(n for truck in wanted.trucks for n in crews.of(truck)))
    else:
        use_all = any(
            found.blank.settings_of(r.kind.name).use_all_trucks and not r.kind.count
            for r in found.reaches
        )
        least = (settings.trucks or 0) if use_all else 0
        fleet = Fleet(least=least, most=None if two_shifts else settings.trucks)
    return replace(problem, types=tuple(types), fleet=fleet)


def _homes(jobs: Jobs) -> np.ndarray:
    """Each job's homes. Tied jobs change their days together, and their homes count once."""
    homes = job_homes(jobs.found.blank)[jobs.entry]
    stream = jobs.found.work.stream[jobs.entry]
    by_stream = np.zeros((len(jobs), len(jobs.found.blank.settings.streams)))
    np.add.at(by_stream, (jobs.tie, stream), homes)
    return np.where(stream == by_stream.argmax(axis=1)[jobs.tie], homes, 0.0)


def _changes_left(found: Survey, wanted: Wanted, jobs: Jobs) -> float | None:
    """How many homes may change day, beyond those whose locked routes have changed it."""
    most, earlier = found.blank.settings.max_changed_homes, wanted.holds.earlier
    if most is None:
        return None
    changed = (wanted.keep > 0) & (earlier.job_days != wanted.keep) & found.served
    changed[jobs.entry] = False
    return max(0.0, most - homes_of(found.blank, changed, job_homes(found.blank)))


def _repeated(blank: Plan, routes: list[Route]) -> list[Route]:
    """Where a truck has the same work on a weekday of each week, it drives the same route."""
    calendar, alike = blank.settings.calendar, defaultdict(list)
    if calendar.weeks == 1:
        return routes
    weekly = np.array([rule is not None and rule.span == 1 for rule in blank.work.rule], bool)
    for n, route in enumerate(routes):
        jobs = np.sort(blank.jobs(route)[route.collect])
        key = route.truck, route.shift, calendar.weekday(route.day - 1), jobs.tobytes()
        alike[key if weekly[jobs].all() and (blank.work.passes[jobs] == 1).all() else n].append(
            route
        )
    length = blank.network.length_m
    shortest = (
        min(own, key=lambda r: length[r.arcs[r.arcs >= 0] >> 1].sum()) for own in alike.values()
    )
    return [
        replace(best, day=r.day)
        for best, own in zip(shortest, alike.values(), strict=True)
        for r in own
    ]


def _missing_minutes(problem: FleetProblem, solution: FleetSolution) -> float | None:
    """What is missing for one truck fewer, if that is little."""
    others, fleet = len({route.truck for route in solution.routes}) - 1, problem.fleet
    if fleet.exactly or fleet.least or any(kind.least for kind in problem.types):
        return None
    little = min(NEARLY_ALL * others, NEARLY_ONE) * problem.streets.days * problem.types[0].shift
    if solution.missing_time is None or solution.missing_time >= little:
        return None
    return solution.missing_time / PER_MINUTE
