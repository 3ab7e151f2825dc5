"""Narrowing the days of tied jobs, so that whatever one takes, the others can follow."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache

import numpy as np

from prpp.model.arrays import Ints, Objects
from prpp.model.plans.plan import Plan
from prpp.model.service.calendar import Calendar
from prpp.model.service.ties import Tie, ties
from prpp.model.service.work import Patterns


class TiedDays:
    """The sets of days that are still open to each job, as the streams are planned in turn."""

    def __init__(self, blank: Plan, patterns: Objects) -> None:
        self._blank = blank
        self.patterns = patterns.copy()
        self._ties = ties(blank.work, blank.settings, patterns.astype(bool))
        self._broken: list[Tie] = []
        self._narrow()

    @property
    def one_to_one(self) -> bool:
        """Whether no job leads two of one stream, so that any stream may be planned first."""
        stream = self._blank.work.stream
        return len({(tie.leader, stream[tie.follower]) for tie in self._ties}) == len(self._ties)

    def fix(self, jobs: Ints, masks: Ints) -> None:
        """Give some jobs their days, and narrow those of the jobs that are tied to them."""
        for job, mask in zip(jobs.tolist(), masks.tolist(), strict=True):
            self.patterns[job] = (mask,)
        self._narrow()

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
def _going_together(
    calendar: Calendar, follower: Patterns, leader: Patterns, alternates: bool
) -> tuple[Patterns, Patterns]:
    """The sets of days of two tied jobs that have a partner among the other's."""
    pairs = [
        (own, other)
        for own in follower
        for other in leader
        if (weekdays := calendar.weekdays_of(own)) <= calendar.weekdays_of(other)
        or weekdays >= calendar.weekdays_of(other)
    ]
    if alternates:
        pairs = [(own, other) for own, other in pairs if not own & other]
    else:
        # Residents would rather have both on the very same day than only on the same weekday.
        pairs = [(own, other) for own, other in pairs if own & other in (own, other)] or pairs
    return (
        tuple(dict.fromkeys(own for own, _ in pairs)),
        tuple(mask for mask in leader if any(mask == other for _, other in pairs)),
    )
