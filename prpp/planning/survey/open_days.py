"""The days on which a job's hours, the trucks' start and the tips' hours can all be kept.

Each test is of a route that does nothing else, so it rules out only what no search could do.
"""

from collections import defaultdict
from collections.abc import Sequence
from math import ceil
from typing import NamedTuple

import numpy as np

from prpp.model.arrays import Bools, Floats, Ints, Objects
from prpp.model.messages import Message, reasons
from prpp.model.plans.plan import Plan, Site
from prpp.model.service.calendar import days_of, mask_of
from prpp.model.service.hours import ANY_TIME, DAY_MINUTES, Span, joined, spans_around, without
from prpp.model.service.settings import Settings
from prpp.model.town.shut import shut_all_day
from prpp.model.town.signage import leaving_span
from prpp.planning import effort
from prpp.planning.survey.access import Access
from prpp.planning.survey.round_trip import legs_in_ticks, open_states

_TICKS_A_MINUTE = 60 * effort.PER_SECOND


class _Trip(NamedTuple):
    """A route for one job by one tip. Times are minutes, per job and direction."""

    out: Floats  # from the depot to the start of the pass
    to_tip: Floats  # from the end of the pass
    home: float  # unloading, and from the tip to the depot
    open: Span | None


class OpenDays:
    """Tries the jobs of one stream on the trucks of one type, weekday by weekday."""

    def __init__(
        self,
        blank: Plan,
        settings: Settings,
        access: Access,
        tips: Sequence[Site],
        passes: tuple[Ints, Bools],
        shut: Objects,
    ) -> None:
        """`passes` holds each job's states, and whether it needs both."""
        self._work, self._settings, self._shut = blank.work, settings, shut
        self._calendar, (self._states, self._each_way) = blank.settings.calendar, passes
        seconds = effort.pass_seconds(blank.network, blank.marks, settings, blank.work)
        self._collect = effort.ticks(seconds) / _TICKS_A_MINUTE
        # A visit begins with the turn into its street, which takes at least so long.
        quickest = np.full(len(access.turns.arc), np.inf)
        np.minimum.at(quickest, access.turns.to, access.turns.time)
        self._turn = np.where(self._states >= 0, quickest[self._states] / _TICKS_A_MINUTE, 0)
        self._cut_off = np.zeros(len(blank.work), np.int64)  # days on which no way leads to a job
        for weekday in self._calendar.working_weekdays:
            if (closed := shut_all_day(shut, settings, [weekday])).any():
                possible = open_states(blank.network, access, closed)[self._states]
                self._cut_off[~self._has_its_passes(slice(None), possible)] |= self._days(weekday)
        self._trips = []
        for tip in tips:
            legs = legs_in_ticks(blank.network, settings, access._replace(tips=(tip.junction,)))
            out, back = (leg[self._states] / _TICKS_A_MINUTE for leg in (legs.out, legs.back))
            home = legs.from_tip[tip.junction] / _TICKS_A_MINUTE
            last = home + settings.unload_minutes
            self._trips.append(_Trip(out, back - home, last, opening_hours(blank, tip)))

    def narrow(self, jobs: Bools, patterns: Objects) -> dict[int, Message]:
        """Drop the sets of days that cannot be kept, and give a reason to jobs that have none."""
        closed = np.where(jobs, self._cut_off, 0)
        for weekday in self._calendar.working_weekdays:
            days, alike = self._days(weekday), defaultdict(list)
            for job in np.flatnonzero(jobs).tolist():
                alike[self._spans(job, weekday)].append(job)
            for spans, group in alike.items():
                closed[np.array(group)[~self._fits(group, spans, self._trips)]] |= days
        found = {}
        for job in np.flatnonzero(closed).tolist():
            left = tuple(mask for mask in patterns[job] if not mask & closed[job])
            if patterns[job] and not left:
                found[job] = self._reason(job, patterns[job], int(closed[job]))
            patterns[job] = left
        return found

    def _days(self, weekday: int) -> int:
        calendar = self._calendar
        return mask_of(day for day in range(calendar.days) if calendar.weekday(day) == weekday)

    def _has_its_passes(self, jobs: list[int] | slice, possible: Bools) -> Bools:
        return (possible & (self._states[jobs] >= 0)).sum(axis=1) > self._each_way[jobs]

    def _spans(self, job: int, weekday: int) -> tuple[Span, ...]:
        """When a job may be served, outside the hours in which its street is shut."""
        posted, shut = self._work.spans(job, weekday), self._shut[self._work.street[job]]
        spans = (ANY_TIME,) if posted is None else posted
        return without(spans, spans_around(shut, weekday)) if shut else spans

    def _fits(self, jobs: list[int], spans: tuple[Span, ...], trips: list[_Trip]) -> Bools:
        """Whether some jobs can be done within any of some spans."""
        settings, collect = self._settings, self._collect[jobs, None]
        earliest, latest = leaving_span(settings)
        shift = 60 * settings.shift_hours - settings.break_minutes
        fits = np.zeros((len(jobs), 2), bool)
        for trip in trips:
            out, to_tip = trip.out[jobs], trip.to_tip[jobs]
            for opens, shuts in _openings(trip.open):
                for span in spans:
                    first = np.maximum(span.start + self._turn[jobs], earliest + out)
                    last = np.minimum(span.end, shuts - to_tip) - collect
                    # The route is shortest if the truck leaves as late as it can.
                    begins = np.clip(latest + out, first, last)
                    back = np.maximum(begins + collect + to_tip, opens) + trip.home
                    fits |= (first <= last) & (back - np.minimum(begins - out, latest) <= shift)
        return self._has_its_passes(jobs, fits)

    def _reason(self, job: int, patterns: tuple[int, ...], closed: int) -> Message:
        """What is wrong on the closed day, of those that the job might have, with the most time."""
        days = {day for mask in patterns for day in days_of(mask & closed)}
        by_day = [self._spans(job, self._calendar.weekday(day)) for day in sorted(days)]
        spans = max(by_day, key=lambda own: max((span.minutes for span in own), default=0))
        if not spans:
            return reasons.NO_OPEN_TIME()
        turns = self._turn[job, self._states[job] >= 0]
        minutes = self._collect[job] + (turns.max() if self._each_way[job] else turns.min())
        if max(span.minutes for span in spans) < minutes:
            return reasons.TOO_LONG(minutes=ceil(minutes), spans=_listed(spans))
        if self._fits([job], spans, self._trips)[0]:
            return reasons.WAY_SHUT()
        if self._fits([job], spans, [trip._replace(open=None) for trip in self._trips])[0]:
            return reasons.TIP_MISSED(spans=_listed([t.open for t in self._trips if t.open]))
        return reasons.START_MISSES(
            start=self._settings.start_time or "any time", spans=_listed(spans)
        )


def opening_hours(plan: Plan, tip: Site) -> Span | None:
    """When unloading may begin at a tip. None is at any time."""
    place = plan.settings.place("tip", tip.name)
    return place.open if place else None


def _openings(hours: Span | None) -> list[tuple[float, float]]:
    """A tip's spans on a route's clock, which may run on past midnight."""
    if hours is None:
        return [(-np.inf, np.inf)]
    return [hours.shifted(day * DAY_MINUTES) for day in (-1, 0, 1)]


def _listed(spans: Sequence[Span]) -> str:
    """The spans that begin on a route's own day."""
    today = [span for span in joined(spans) if span.start < DAY_MINUTES] or spans
    return ", ".join(
        str(Span(start, DAY_MINUTES if end - start > DAY_MINUTES else end)) for start, end in today
    )
