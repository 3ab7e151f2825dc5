"""The work of one stream for one truck type: what the trucks' solver is asked at a time."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from prpp.model.arrays import Floats, Ints, Objects
from prpp.model.plans.plan import Plan
from prpp.model.plans.route import Route
from prpp.model.service.settings import Settings
from prpp.model.service.work import NO_WORK, Patterns
from prpp.model.town.network import Network
from prpp.planning import effort
from prpp.planning.survey import Survey
from prpp.planning.survey.access import Access
from prpp.planning.trucks.holds import Holds
from prpp.solver.problem import TruckRoute


def _no_rows(columns: int) -> Ints:
    return np.zeros((0, columns), np.int64)


@dataclass(frozen=True, eq=False, kw_only=True)
class Workload:
    """Jobs and trucks are numbered from 0 within the workload. Units are those of `effort`."""

    network: Network
    settings: Settings  # plain: the truck, the shift, the break, the prices and the wishes
    access: Access  # with the tips of this stream
    days: int  # which may be fewer than the settings', where weeks repeat or are empty
    patterns: tuple[Patterns, ...]
    gaps: dict[int, tuple[int, ...]]  # for each set of days, the days waited on each day

    # Per job.
    job: Ints  # its entry in Work
    street: Ints
    choice: Ints  # its entry in `patterns`
    done: Ints  # the days on which routes outside this search serve it; all its patterns have them
    keep: Ints  # the days that it should keep where possible, or 0
    homes: Floats  # that count against `changed_homes` if it leaves those days

    # Per pass. A job has one, or two for both kerbs.
    pass_job: Ints  # ascending
    pass_states: Ints  # two columns: the states in which it may be served; the second may be -1
    pass_rate: Ints  # load for each day waited
    pass_time: Ints

    trucks: int | None = None  # the most routes on a day, the locked ones among them
    use_all: bool = False
    changed_homes: float | None = None  # the most; without it, `keep` is only a wish
    given: Ints = field(default_factory=lambda: _no_rows(3))  # rows of job, day and truck
    locked: Ints = field(default_factory=lambda: _no_rows(3))  # rows of truck, day and time
    may_overrun: bool = False  # every visit is given, and routes may be longer than the shift
    start: tuple[
        TruckRoute, ...
    ] = ()  # an earlier plan; it may lack jobs, and break limits and rules


def workload(
    found: Survey, stream: int, kind: int, jobs: Ints, patterns: Objects, holds: Holds | None = None
) -> Workload:
    """Some jobs of a stream for the truck type `found.reaches[kind]`, with their open days.

    With `holds`, the visits of locked routes are left out.
    """
    blank, reach, work = found.blank, found.reaches[kind], found.work
    settings, calendar = blank.settings_of(reach.kind.name, stream), blank.settings.calendar
    done, halves = _locked_visits(found, holds, jobs)
    open_jobs = np.array(
        [patterns[job] != (mask,) for job, mask in zip(jobs, done, strict=True)], bool
    )
    jobs, done = jobs[open_jobs], done[open_jobs]
    own = np.concatenate([jobs, [half.job for half in halves]]).astype(np.int64)
    open_days = [*patterns[jobs], *((1 << half.day,) for half in halves)]
    distinct = {masks: n for n, masks in enumerate(dict.fromkeys(open_days))}

    passes = np.concatenate([work.passes[jobs], np.ones(len(halves), np.int64)])
    pass_job = np.repeat(np.arange(len(own)), passes)
    states, rate = reach.states[own[pass_job]], effort.pass_rates(work)[own[pass_job]]
    each_way = np.flatnonzero((reach.each_way[own] & (passes == 2))[pass_job])
    states[each_way[0::2], 1] = states[each_way[1::2], 0] = -1
    for row, half in enumerate(halves, start=len(pass_job) - len(halves)):
        # By itself the day would count a whole period's wait, so the rate makes up for that.
        waited = max(calendar.gaps(mask)[half.day] for mask in patterns[half.job])
        rate[row] = -(-rate[row] * waited // (7 * calendar.weeks))
        if reach.each_way[half.job]:
            states[row, half.locked_arc & 1] = -1

    tips = blank.tips_of(reach.kind.name, stream)
    seconds = effort.pass_seconds(blank.network, blank.marks, settings, work)
    return Workload(
        network=blank.network,
        settings=settings,
        access=reach.access._replace(tips=tuple(dict.fromkeys(tip.junction for tip in tips))),
        days=calendar.days,
        patterns=tuple(distinct),
        gaps={
            mask: tuple(calendar.gaps(mask).get(day, 0) for day in range(calendar.days))
            for masks in distinct
            for mask in masks
        },
        job=own,
        street=work.street[own],
        choice=np.array([distinct[masks] for masks in open_days], np.int64),
        done=np.concatenate([done, np.zeros(len(halves), np.int64)]),
        keep=np.zeros(len(own), np.int64),
        homes=work.households[own],
        pass_job=pass_job,
        pass_states=np.where(states[:, :1] < 0, states[:, ::-1], states),
        pass_rate=rate,
        pass_time=effort.ticks(seconds)[own[pass_job]],
        trucks=settings.trucks,
        use_all=settings.use_all_trucks,
    )


def jobs_on(load: Workload, day: int, size: int) -> Ints:
    """For each of `size` entries of Work, the workload's job that serves it on a day from 0.

    One more entry makes NO_WORK map to itself.
    """
    possible = np.array([any(mask >> day & 1 for mask in masks) for masks in load.patterns], bool)
    own = np.flatnonzero(possible[load.choice] & (load.done >> day & 1 == 0))
    position = np.full(size + 1, NO_WORK)
    position[load.job[own]] = own
    return position


def tours_of(
    load: Workload, earlier: Plan, routes: Sequence[Route], stream: int, trucks: Sequence[int]
) -> tuple[TruckRoute, ...]:
    """One stream's part of some earlier routes. `trucks` holds the lasting number of each truck."""
    size, tours = len(earlier.work), []
    position = {day: jobs_on(load, day - 1, size) for day in {route.day for route in routes}}
    for route in routes:
        steps = route.stream == stream
        jobs = position[route.day][earlier.jobs(route)[steps]]
        if (jobs != NO_WORK).any():
            truck = trucks.index(route.truck.number)
            tours.append(TruckRoute(route.day - 1, truck, route.arcs[steps], jobs))
    return tuple(tours)


class _Half(NamedTuple):
    """A visit along both kerbs, of which a locked route makes one pass."""

    job: int
    day: int
    locked_arc: int


def _locked_visits(found: Survey, holds: Holds | None, jobs: Ints) -> tuple[Ints, list[_Half]]:
    """The days on which locked routes serve some jobs, and the visits that they only begin."""
    done = np.zeros(len(found.work), np.int64)
    halves: list[_Half] = []
    if holds is None:
        return done[jobs], halves
    wanted, passes = set(jobs.tolist()), holds.locked_passes()
    for route in holds.locked:
        steps, day = route.collect, route.day - 1
        served = holds.earlier.jobs(route)[steps].tolist()
        for job, arc in zip(served, route.arcs[steps].tolist(), strict=True):
            done[job] |= 1 << day
            if job in wanted and passes[job, day] < found.work.passes[job]:
                halves.append(_Half(job, day, arc))
    return done[jobs], halves
