"""What a new plan takes from an earlier one: its trucks, locked routes and given streets."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from prpp.check import check_routes
from prpp.model.arrays import Ints, Objects
from prpp.model.errors import RulesError, listing
from prpp.model.plans.plan import Plan
from prpp.model.plans.route import Route, Truck, name_truck
from prpp.model.service.work import NO_CONTAINER, NO_WORK
from prpp.planning.routes import with_routes
from prpp.planning.survey import Survey


class Visit(NamedTuple):
    """A job on one of its days, with the truck that does it."""

    job: int
    day: int  # from 0
    truck: Truck


@dataclass(frozen=True, eq=False, kw_only=True)
class Holds:
    """What the search may not change."""

    earlier: Plan  # the earlier routes, in terms of the present work; none for a first plan
    locked: tuple[Route, ...]
    given: tuple[Visit, ...]
    patterns: Objects  # the survey's, narrowed to those that keep the locks and the given visits

    def locked_passes(self) -> Counter[tuple[int, int]]:
        """How many passes the locked routes make, by job and by day from 0."""
        return Counter(
            (job, route.day - 1)
            for route in self.locked
            for job in self.earlier.jobs(route)[route.collect].tolist()
        )


def find_holds(found: Survey, held: Plan | None) -> Holds:
    """The holds of an earlier plan. An error names each one that the present marks rule out."""
    truck_mode = found.blank.settings.mode == "truck"
    binds = held is not None and truck_mode and not found.blank.settings.as_is
    earlier = carried_over(found, held)
    routes = earlier.routes if binds else ()
    locked = tuple(route for route in routes if route.locked)
    unlocked = (route for route in routes if not route.locked)
    given = [v for v in visits_of(earlier, unlocked, only_given=True) if found.served[v.job]]
    holds = Holds(
        earlier=earlier, locked=locked, given=tuple(sorted(given)), patterns=found.patterns.copy()
    )
    conflicts = [*_keep_locks(found, holds), *_keep_given(found, holds)]
    if binds and held is not None and _count_holds(held.routes) > _count_holds(routes):
        conflicts.append("The working days or the truck types have changed under them.")
    if conflicts:
        raise RulesError(
            "Some locked routes or given streets cannot be kept. Unlock or release them, or undo "
            f"the change:\n{listing(conflicts, 10)}"
        )
    return holds


def visits_of(plan: Plan, routes: Iterable[Route], *, only_given: bool = False) -> set[Visit]:
    """The visits of some of a plan's routes, or only those that the planner gave to them."""
    return {
        Visit(job, route.day - 1, route.truck)
        for route in routes
        for job in plan.jobs(route)[route.given if only_given else route.collect].tolist()
        if job != NO_WORK
    }


def carried_over(found: Survey, earlier: Plan | None) -> Plan:
    """An earlier plan's routes, with today's numbers for their streams and containers.

    A route is left out if its day or its truck type is gone.
    """
    blank = found.blank
    if earlier is None or earlier.settings.days != blank.settings.days:
        return blank
    streams = _renumbered(
        [stream.name for stream in earlier.settings.streams],
        [stream.name for stream in blank.settings.streams],
    )
    kinds = [kind.name for kind in earlier.settings.truck_types]
    now = [reach.kind.name for reach in found.reaches]
    kind_now = dict(zip(kinds, _renumbered(kinds, now).tolist(), strict=True))
    group = {
        blank.marks.containers[position]: positions[0]
        for positions in blank.work.containers[blank.work.container != NO_CONTAINER]
        for position in positions
    }
    gone = len(blank.marks.containers)  # No job has this for its first container.
    containers = np.array([*(group.get(c, gone) for c in earlier.marks.containers), NO_CONTAINER])
    return blank.changed(
        routes=tuple(
            replace(
                route,
                truck=name_truck(
                    blank.settings, now[kind_now[route.truck.type]], route.truck.number
                ),
                stream=streams[route.stream],
                container=containers[route.container],
                round="",
            )
            for route in earlier.routes
            if kind_now[route.truck.type] >= 0
        )
    )


def _renumbered(before: list[str], now: list[str]) -> Ints:
    """The position of each earlier name now, or -1. The first may have been given another name."""
    positions = np.array([now.index(name) if name in now else -1 for name in before])
    if positions[0] < 0 and now[0] not in before:
        positions[0] = 0
    return positions


def _count_holds(routes: tuple[Route, ...]) -> int:
    return sum(route.locked or bool(route.given.any()) for route in routes)


def _keep_locks(found: Survey, holds: Holds) -> Iterator[str]:
    """Narrow the days of the jobs on locked routes, and yield what stands against the locks."""
    earlier, calendar = holds.earlier, found.blank.settings.calendar
    label, work = earlier.network.label, found.work
    for route in holds.locked:
        place = f"{route.truck.name} on {calendar.name(route.day - 1)}"
        for step in np.flatnonzero(route.collect & (earlier.jobs(route) == NO_WORK))[:1].tolist():
            yield f"{place} collects {label(route.arcs[step] >> 1)}, which is no longer marked so."
    if not holds.locked or any((route.stream < 0).any() for route in holds.locked):
        return
    locked_days = np.zeros(len(work), np.int64)
    for (job, day), passes in holds.locked_passes().items():
        if job != NO_WORK:
            locked_days[job] |= 1 << day
            if passes > work.passes[job]:
                yield f"{label(work.street[job])} needs one pass, and a locked route makes two."
    for job in np.flatnonzero(locked_days * ~found.served).tolist():
        yield f"{label(work.street[job])} is on a locked route, and can no longer be served."
    for job in np.flatnonzero(locked_days * found.served).tolist():
        before, needed = int(earlier.job_days[job]), int(locked_days[job])
        keeping = tuple(mask for mask in holds.patterns[job] if mask & needed == needed)
        # With the same days the locked route has the same load, so it surely still fits.
        holds.patterns[job] = (before,) if before in keeping else keeping
        if not keeping:
            days = calendar.label(needed, short=False)
            yield f"{label(work.street[job])} is locked on {days}, which its days no longer allow."
    known = tuple(route for route in earlier.routes if (route.stream >= 0).all())
    retimed = with_routes(found.blank, known)
    yield from check_routes(retimed, [route for route in retimed.routes if route.locked])


def _keep_given(found: Survey, holds: Holds) -> Iterator[str]:
    """Narrow the days of the given jobs, and yield what stands against them."""
    calendar, label = found.blank.settings.calendar, found.blank.network.label
    for job, day, truck in holds.given:
        street, kind = label(found.work.street[job]), found.position(truck.type)
        holds.patterns[job] = tuple(mask for mask in holds.patterns[job] if mask >> day & 1)
        if not holds.patterns[job]:
            yield f"{street} was given to {calendar.name(day)}, which its days no longer allow."
        elif kind is None or not found.able[kind, job]:
            yield f"{street} was given to {truck.name}, which can no longer serve it."
