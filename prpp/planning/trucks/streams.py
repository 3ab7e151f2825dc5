"""Planning a service: one search for each stream and truck type, each within what is left open."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from prpp.model.arrays import Floats, Ints
from prpp.model.plans.plan import Plan
from prpp.model.plans.route import Truck
from prpp.model.results.measures import middles
from prpp.model.results.today import job_homes
from prpp.model.service.work import NO_WORK
from prpp.planning import effort
from prpp.planning.budget import portion
from prpp.planning.routes import untimed_route, with_routes
from prpp.planning.survey import Survey
from prpp.planning.trucks.fleet import search_workload
from prpp.planning.trucks.folding import fold
from prpp.planning.trucks.holds import Holds
from prpp.planning.trucks.roster import Duty, roster
from prpp.planning.trucks.tied_days import TiedDays
from prpp.planning.trucks.workload import Workload, jobs_on, tours_of, workload
from prpp.solver.control import Control
from prpp.solver.problem import TruckRoute

# A truck type with less than this share of a stream's jobs has no neighbourhoods of its own. Its
# streets take the days of the streets around them.
SMALL_SHARE = 0.2


@dataclass(frozen=True, eq=False, kw_only=True)
class Layout:
    """The choices that are made before the routes of a service are searched."""

    kinds: Ints  # per job, the entry of `Survey.reaches` that does it
    order: tuple[int, ...]  # of the streams; the days of each bind the later ones
    days: Mapping[int, int] = field(default_factory=dict)  # by stream, the days that it keeps to
    settled: Ints | None = None  # per job, days that it keeps if it can; only routes are searched


class Wanted(NamedTuple):
    """What the planner wants of a search, beyond the settings."""

    holds: Holds
    start: Plan  # routes to go on from, in terms of the present work; it may have none
    keep: Ints  # per job, the days that it should keep where possible, or 0


def search_layout(found: Survey, layout: Layout, wanted: Wanted, control: Control) -> Plan:
    """Search the routes of every stream and truck type, the larger types first."""
    blank, work, holds = found.blank, found.work, wanted.holds
    tied = TiedDays(blank, _kept_to_days(found, layout, holds))
    parts = [
        (stream, kind, np.flatnonzero((work.stream == stream) & (layout.kinds == kind)))
        for stream in layout.order
        for kind in np.argsort(
            -np.bincount(layout.kinds[found.served & (work.stream == stream)])
        ).tolist()
    ]
    parts = [part for part in parts if len(part[2])]
    days, homes = np.zeros(len(work), np.int64), job_homes(blank)
    changes_left = blank.settings.max_changed_homes
    groups: list[list[Duty]] = []
    missing_minutes = None
    for n, (stream, kind, jobs) in enumerate(parts):
        load = workload(found, stream, kind, jobs, tied.patterns, holds)
        load = _with_holds(found, load, stream, kind, wanted)
        load = _with_trucks_left(
            load, found, kind, groups, all(k != kind for _, k, _ in parts[n + 1 :])
        )
        keep = wanted.keep[load.job]
        if not keep.any() and changes_left is None and load.settings.together:
            keep = _days_around(found, load, days * (work.stream == stream))
        load = replace(load, keep=keep, homes=homes[load.job], changed_homes=changes_left)

        tours: list[TruckRoute] = []
        if len(load.job):
            sizes = [len(part[2]) for part in parts]
            folded = fold(load, blank.settings.calendar)
            tours, missing_minutes, _ = search_workload(folded.load, portion(control, sizes, n))
            tours = folded.unfolded(tours)
        groups.append(duties(found, load, stream, kind, tours))
        days[jobs] = _days_served(load, tours, holds, len(work))[jobs]
        tied.fix(jobs, days[jobs])
        changes_left = _less_changes(changes_left, days[jobs], wanted.keep[jobs], homes[jobs])
    plan = with_routes(blank, roster(blank, groups, holds))
    return plan.changed(missing_minutes=missing_minutes if len(parts) == 1 else None)


def duties(
    found: Survey, load: Workload, stream: int, kind: int, tours: list[TruckRoute]
) -> list[Duty]:
    """A workload's tours as routes, by truck. The trucks have no names yet."""
    nameless, entry = Truck("", found.reaches[kind].kind.name, 0), np.append(load.job, NO_WORK)
    by_truck = defaultdict(list)
    for day, truck, arcs, jobs in tours:
        by_truck[truck].append(
            untimed_route(found.blank, day + 1, nameless, stream, arcs, entry[jobs])
        )
    return [by_truck[truck] for truck in sorted(by_truck)]


def _kept_to_days(found: Survey, layout: Layout, holds: Holds) -> np.ndarray:
    """Each job's open sets of days, without those that leave its stream's days if it has others."""
    patterns = TiedDays(found.blank, holds.patterns).patterns
    for stream, allowed in layout.days.items():
        jobs = np.flatnonzero(found.work.stream == stream)
        within = {
            own: tuple(m for m in own if not m & ~allowed) or own for own in set(patterns[jobs])
        }
        for job in jobs.tolist():
            patterns[job] = within[patterns[job]]
    if layout.settled is None:
        return patterns
    settled = patterns.copy()
    for job, mask in enumerate(layout.settled.tolist()):
        if mask in settled[job]:
            settled[job] = (mask,)
    return patterns if any(TiedDays(found.blank, settled).conflicts()) else settled


def _with_holds(found: Survey, load: Workload, stream: int, kind: int, wanted: Wanted) -> Workload:
    """The workload with its locked routes, its given visits and the routes to start from."""
    holds, name, size = wanted.holds, found.reaches[kind].kind.name, len(found.work)
    own = [r for r in wanted.start.routes if r.truck.type == name and stream in r.stream]
    start = [route for route in own if not route.locked]
    locked = [r for r in holds.locked if r.truck.type == name and stream in r.stream]
    given = [g for g in holds.given if g.truck.type == name and found.work.stream[g.job] == stream]
    trucks = sorted(
        {holder.truck.number for holders in (start, locked, given) for holder in holders}
    )
    position = {day: jobs_on(load, day, size) for day in {visit.day for visit in given}}
    given_rows = [
        (position[day][job], day, trucks.index(truck.number)) for job, day, truck in given
    ]
    locked_rows = [
        (
            trucks.index(route.truck.number),
            route.day - 1,
            int(effort.ticks(route.minutes.sum() * 60)),
        )
        for route in locked
    ]
    return replace(
        load,
        given=np.array([row for row in given_rows if row[0] != NO_WORK], np.int64).reshape(-1, 3),
        locked=np.array(locked_rows, np.int64).reshape(-1, 3),
        start=tours_of(load, wanted.start, start, stream, trucks),
    )


def _with_trucks_left(
    load: Workload, found: Survey, kind: int, groups: list[list[Duty]], last: bool
) -> Workload:
    """Leave a workload the trucks that are still free. Only a type's last one must use all."""
    if load.trucks is None:
        return load
    name = found.reaches[kind].kind.name
    counted_apart = found.reaches[kind].kind.count is not None
    routes = [route for group in groups for duty in group for route in duty]
    taken = np.bincount(
        [route.day - 1 for route in routes if route.truck.type == name or not counted_apart],
        minlength=load.days,
    )
    own_days = [day for day in range(load.days) if any(gaps[day] for gaps in load.gaps.values())]
    left = load.trucks - int(taken[own_days].max(initial=0))
    return replace(load, trucks=max(left, 1), use_all=load.use_all and last)


def _days_around(found: Survey, load: Workload, planned: Ints) -> Ints:
    """For a few scattered jobs, the days of the nearest planned job that they could share."""
    from scipy.spatial import KDTree

    keep, network = np.zeros(len(load.job), np.int64), found.blank.network
    if len(load.job) > SMALL_SHARE * (len(load.job) + np.count_nonzero(planned)):
        return keep
    for choice, masks in enumerate(load.patterns):
        others, own = np.flatnonzero(np.isin(planned, masks)), load.choice == choice
        if len(others) and len(masks) > 1:
            tree = KDTree(middles(network, found.work.street[others]))
            keep[own] = planned[others[tree.query(middles(network, load.street[own]))[1]]]
    return keep


def _days_served(load: Workload, tours: list[TruckRoute], holds: Holds, size: int) -> Ints:
    days = np.zeros(size, np.int64)
    for tour in tours:
        days[load.job[tour.jobs[tour.jobs != NO_WORK]]] |= 1 << tour.day
    for job, day in holds.locked_passes():
        days[job] |= 1 << day
    return days


def _less_changes(left: float | None, days: Ints, keep: Ints, homes: Floats) -> float | None:
    """The homes that may still change day, after some jobs have got their days."""
    return None if left is None else max(left - homes[(keep > 0) & (days != keep)].sum(), 0.0)
