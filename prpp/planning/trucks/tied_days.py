"""Narrowing the days of tied jobs, so that whatever one takes, the others can follow."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache

import numpy as np

from prpp.model.arrays import Bools, Ints, Objects
from prpp.model.plans.plan import Plan
from prpp.model.service.calendar import Calendar
from prpp.model.service.ties import Tie, ties
from prpp.model.service.work import Patterns


class TiedDays:
    """The sets of days that are still open to each job."""

    def __init__(self, blank: Plan, patterns: Objects) -> None:
        self._blank = blank
        self.patterns = patterns.copy()
        self._ties = ties(blank.work, blank.settings, patterns.astype(bool))
        self._broken: list[Tie] = []
        self._narrow()

    def fix(self, jobs: Ints, masks: Ints) -> None:
        """Give some jobs their days, and narrow those of the jobs that are tied to them."""
        for job, mask in zip(jobs.tolist(), masks.tolist(), strict=True):
            self.patterns[job] = (mask,)
        self._narrow()

    def joint_patterns(
        self, jobs: Bools, settled: Bools, earlier: Ints, closed: Ints
    ) -> tuple[dict[int, Patterns], dict[int, int]]:
        """Some jobs' sets of days, listed so that tied jobs' go together, and each tie's first job.

        A `settled` job keeps the days nearest to its `earlier` ones, and so do those tied to it.
        Sets that touch a job's `closed` days are left out if it has others.
        """
        first = {job: job for job in np.flatnonzero(jobs).tolist()}
        for follower, leader, _ in self._ties:  # Ties form trees, with one leader to a follower.
            first[follower] = leader
        members, bonds = defaultdict(list), defaultdict(list)
        for job in first:
            while first[job] != first[first[job]]:
                first[job] = first[first[job]]
            members[first[job]].append(job)
        for follower, leader, alternates in self._ties:
            own = members[first[follower]]
            bonds[first[follower]].append((own.index(follower), own.index(leader), alternates))
        calendar, patterns = self._blank.settings.calendar, dict[int, Patterns]()
        for root, own in members.items():
            held = any(settled[job] for job in own)
            facts = tuple(
                (self.patterns[job], int(earlier[job]) if held else 0, int(closed[job]))
                for job in own
            )
            patterns.update(zip(own, _joint(calendar, facts, tuple(bonds[root])), strict=True))
        return patterns, {job: own[0] for own in members.values() for job in own}

    def conflicts(self) -> Iterator[str]:
        """A sentence for each tie between two streams that cannot be kept in some street."""
        work, streams = self._blank.work, self._blank.settings.streams
        streets = defaultdict(list)
        for tie in self._broken:
            streets[work.stream[tie.follower]].append(work.street[tie.follower])
        for number, found in streets.items():
            stream, distinct = streams[number], np.unique(found)
            how = "alternate with" if stream.alternates_with else "share its weekday with"
            hint = "Both need a rule such as 'every 2 weeks'. " * bool(stream.alternates_with)
            more = f" and {len(distinct) - 1:,} more" * (len(distinct) > 1)
            yield (
                f"Stream '{stream.name}' cannot {how} '{stream.tied_to}' in "
                f"{self._blank.network.label(distinct[0])}{more}. {hint}Change their rules or "
                "their pinned and barred days, or untie them."
            )

    def _narrow(self) -> None:
        """Drop each set of days that no set of a tied job goes with, until none is left to drop."""
        calendar, patterns, changed = self._blank.settings.calendar, self.patterns, True
        while changed:
            changed, self._broken = False, []
            for tie in self._ties:
                before = patterns[tie.follower], patterns[tie.leader]
                after = _going_together(calendar, *before, tie.alternates)
                if not after[0]:
                    self._broken.append(tie)
                elif after != before:
                    (patterns[tie.follower], patterns[tie.leader]), changed = after, True


@cache
def _joint(
    calendar: Calendar,
    jobs: tuple[tuple[Patterns, int, int], ...],
    bonds: tuple[tuple[int, int, bool], ...],
) -> list[Patterns]:
    """For tied jobs, each with its patterns, held days and closed days, those that go together."""
    options = []
    for patterns, _, _ in jobs:
        fewest = min(mask.bit_count() for mask in patterns)
        options.append(tuple(mask for mask in patterns if mask.bit_count() == fewest))
    rows: list[tuple[int, ...]] = [()]
    for job, own in enumerate(options):
        rows = [(*row, mask) for row in rows for mask in own]
        for follower, leader, alternates in bonds:
            if max(follower, leader) == job:
                pairs = set(_pairs(calendar, options[follower], options[leader], alternates))
                rows = [row for row in rows if (row[follower], row[leader]) in pairs] or rows
    _, held, closed = zip(*jobs, strict=True)

    def shared(row: tuple[int, ...], masks: tuple[int, ...]) -> int:
        return sum((days & mask).bit_count() for days, mask in zip(row, masks, strict=True))

    rows = [row for row in rows if not shared(row, closed)] or rows
    if any(held):
        rows = [max(rows, key=lambda row: shared(row, held))]
    return list(zip(*rows, strict=True))


@cache
def _going_together(
    calendar: Calendar, follower: Patterns, leader: Patterns, alternates: bool
) -> tuple[Patterns, Patterns]:
    """The sets of days of two tied jobs that have a partner among the other's."""
    pairs = _pairs(calendar, follower, leader, alternates)
    return (
        tuple(dict.fromkeys(own for own, _ in pairs)),
        tuple(mask for mask in leader if any(mask == other for _, other in pairs)),
    )


def _pairs(
    calendar: Calendar, follower: Patterns, leader: Patterns, alternates: bool
) -> list[tuple[int, int]]:
    pairs = [
        (own, other)
        for own in follower
        for other in leader
        if (weekdays := calendar.weekdays_of(own)) <= calendar.weekdays_of(other)
        or weekdays >= calendar.weekdays_of(other)
    ]
    if alternates:
        return [(own, other) for own, other in pairs if not own & other]
    # Residents would rather have both on the very same day than only on the same weekday.
    return [(own, other) for own, other in pairs if own & other in (own, other)] or pairs
