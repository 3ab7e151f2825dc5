"""The work as the trucks' solver numbers it: tied jobs side by side, and locked visits left out."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from prpp.model.arrays import Bools, Ints
from prpp.model.service.calendar import days_of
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
    is_part: Bools  # whether it is one visit or pass, of an entry that has others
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
        own = np.flatnonzero(self.open_days[:, day])
        job = np.full(len(self.found.work) + 1, NO_WORK)
        job[self.entry[own]] = own
        return job

    @cached_property
    def open_days(self) -> Bools:
        """Per job and day, whether the search may serve it then."""
        days = {own: np.bitwise_or.reduce(own) for own in set(self.patterns)}
        masks = np.array([days[own] for own in self.patterns], np.int64) & ~self.done
        return masks[:, None] >> np.arange(self.found.blank.settings.days) & 1 == 1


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
    Where an entry's days are settled and its hours differ between them, each visit is a job, as
    it may need another shift.
    """
    work, calendar = found.work, found.blank.settings.calendar
    whole, parts = [], [half for half in halves if half.job in patterns]
    for job, own in patterns.items():
        days = days_of(own[0] & ~done[job]) if work.timed[job] and len(own) == 1 else []
        if len({work.spans(job, calendar.weekday(day)) for day in days}) > 1:
            parts += [Half(job, day, NO_ARC) for day in days]
        elif own != (done[job],):
            whole.append(job)
    whole.sort(key=lambda job: (tie.get(job, job), job))
    first: dict[int, int] = {}
    ties = [first.setdefault(tie.get(job, job), n) for n, job in enumerate(whole)]
    entry = np.array([*whole, *(part.job for part in parts)], np.int64)
    rate = effort.pass_rates(work)[entry]
    for job, part in enumerate(parts, start=len(whole)):
        # By itself the day would count a whole period's wait, so the rate makes up for that.
        waited = max(calendar.gaps(mask)[part.day] for mask in patterns[part.job])
        rate[job] = -(-rate[job] * waited // (7 * calendar.weeks))
    return Jobs(
        found=found,
        entry=entry,
        patterns=[*(patterns[job] for job in whole), *((1 << part.day,) for part in parts)],
        tie=np.array([*ties, *range(len(whole), len(entry))], np.int64),
        done=np.r_[done[whole], np.zeros(len(parts), np.int64)],
        other_kerb=np.array([*[NO_ARC] * len(whole), *(part.arc for part in parts)], np.int64),
        is_part=np.arange(len(entry)) >= len(whole),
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
