"""The work as the trucks' solver numbers it: tied jobs side by side, and locked visits left out."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from prpp.model.arrays import Ints
from prpp.model.service.work import NO_WORK, Patterns
from prpp.planning import effort
from prpp.planning.survey import Survey
from prpp.planning.survey.reach import Reach
from prpp.planning.trucks.holds import Holds

NO_ARC = -1


@dataclass(frozen=True, eq=False, kw_only=True)
class Jobs:
    """One entry for each of the solver's jobs. See `FleetProblem`."""

    found: Survey
    entry: Ints  # in `Work`
    patterns: list[Patterns]
    tie: Ints
    done: Ints
    # Where another route makes one of a visit's two passes, the other is a job of its own on that
    # day. This is the arc of the pass that is made, or else NO_ARC.
    other_kerb: Ints
    rate: Ints  # of each of its passes

    def __len__(self) -> int:
        return len(self.entry)

    @cached_property
    def pass_job(self) -> Ints:
        """The job of each pass."""
        passes = np.where(self.other_kerb == NO_ARC, self.found.work.passes[self.entry], 1)
        return np.repeat(np.arange(len(self)), passes)

    def pass_states(self, reach: Reach) -> Ints:
        """Per pass and direction of its street, the state in which a truck type makes it, or -1."""
        entry, other_kerb = self.entry[self.pass_job], self.other_kerb[self.pass_job]
        states, each_way = reach.states[entry], reach.each_way[entry]
        both = np.flatnonzero(each_way & (other_kerb == NO_ARC))
        states[both[0::2], 1] = states[both[1::2], 0] = -1
        half = np.flatnonzero(each_way & (other_kerb != NO_ARC))
        states[half, other_kerb[half] & 1] = -1
        return states

    def on_day(self, day: int) -> Ints:
        """For each entry of `Work`, the job that serves it on a day from 0, and lastly NO_WORK."""
        own = np.flatnonzero((self._open_days & ~self.done) >> day & 1)
        job = np.full(len(self.found.work) + 1, NO_WORK)
        job[self.entry[own]] = own
        return job

    @cached_property
    def _open_days(self) -> Ints:
        days = {own: np.bitwise_or.reduce(own) for own in set(self.patterns)}
        return np.array([days[own] for own in self.patterns], np.int64)


class Half(NamedTuple):
    """A visit along both kerbs, of which a route outside the search makes one pass."""

    job: int
    day: int
    arc: int


def jobs_of(
    found: Survey,
    patterns: Mapping[int, Patterns],
    tie: Mapping[int, int],
    done: Ints,
    halves: list[Half],
) -> Jobs:
    """The jobs for some entries of `Work`, each with its patterns and the first entry of its tie.

    `done` holds, for every entry, the days that routes outside the search serve in whole or half.
    """
    open_jobs = [job for job, own in patterns.items() if own != (done[job],)]
    entries = sorted(open_jobs, key=lambda job: (tie.get(job, job), job))
    first: dict[int, int] = {}
    ties = [first.setdefault(tie.get(job, job), n) for n, job in enumerate(entries)]
    halves = [half for half in halves if half.job in patterns]
    entry = np.array([*entries, *(half.job for half in halves)], np.int64)
    rate, calendar = effort.pass_rates(found.work)[entry], found.blank.settings.calendar
    for job, half in enumerate(halves, start=len(entries)):
        # By itself the day would count a whole period's wait, so the rate makes up for that.
        waited = max(calendar.gaps(mask)[half.day] for mask in patterns[half.job])
        rate[job] = -(-rate[job] * waited // (7 * calendar.weeks))
    return Jobs(
        found=found,
        entry=entry,
        patterns=[*(patterns[job] for job in entries), *((1 << half.day,) for half in halves)],
        tie=np.array([*ties, *range(len(entries), len(entry))], np.int64),
        done=np.r_[done[entries], np.zeros(len(halves), np.int64)],
        other_kerb=np.array([*[NO_ARC] * len(entries), *(half.arc for half in halves)], np.int64),
        rate=rate,
    )


def locked_visits(found: Survey, holds: Holds) -> tuple[Ints, list[Half]]:
    """The days on which locked routes serve each entry of `Work`, and the visits they begin."""
    done, halves = np.zeros(len(found.work), np.int64), []
    passes = holds.locked_passes()
    for route in holds.locked:
        steps, day = route.collect, route.day - 1
        served = holds.earlier.jobs(route)[steps].tolist()
        for job, arc in zip(served, route.arcs[steps].tolist(), strict=True):
            done[job] |= 1 << day
            if passes[job, day] < found.work.passes[job]:
                halves.append(Half(job, day, arc))
    return done, halves
