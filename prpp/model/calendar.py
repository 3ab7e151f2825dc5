"""The planning period: its days' names, and the sets of days on which a street may be served.

A set of days is a bit mask, and bit 0 is the first day.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import combinations

WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")


def mask_of(days: Iterable[int]) -> int:
    """The mask of some days, counted from 0."""
    return sum(1 << int(day) for day in set(days))


def days_of(mask: int) -> list[int]:
    """The days in a mask, counted from 0."""
    return [day for day in range(int(mask).bit_length()) if mask >> day & 1]


@dataclass(frozen=True)
class Calendar:
    """`days` working days, shared evenly among as few calendar weeks as hold them.

    So 6 is Monday to Saturday, and 10 is Monday to Friday twice.
    """

    days: int = 6
    first_weekday: int = 0  # 0 is Monday

    @property
    def weeks(self) -> int:
        """Calendar weeks until the plan repeats."""
        return -(-self.days // 7)

    @cached_property
    def dates(self) -> tuple[int, ...]:
        """Calendar days from the start of the period to each working day."""
        per_week = -(-self.days // self.weeks)
        return tuple(7 * (day // per_week) + day % per_week for day in range(self.days))

    @property
    def divisors(self) -> list[int]:
        """The frequencies that can be equally spaced."""
        return [n for n in range(1, self.days + 1) if self.days % n == 0]

    def weekday(self, day: int) -> int:
        """The position in WEEKDAYS of a day counted from 0."""
        return (self.first_weekday + self.dates[day]) % 7

    def name(self, day: int, *, short: bool = False) -> str:
        """'Monday' or 'Mon'; over several weeks, 'Monday (week 2)' or 'Mon 2'."""
        name, week = WEEKDAYS[self.weekday(day)], self.dates[day] // 7 + 1
        if self.weeks == 1:
            return name[:3] if short else name
        return f"{name[:3]} {week}" if short else f"{name} (week {week})"

    def label(self, mask: int, *, short: bool = True) -> str:
        """A set of days in words, such as 'Mon, Thu'."""
        return ", ".join(self.name(day, short=short) for day in days_of(mask))

    def gaps(self, mask: int) -> dict[int, int]:
        """For each day of a set, the calendar days since the one before it."""
        days = days_of(mask)
        return dict(zip(days, _gaps([self.dates[d] for d in days], 7 * self.weeks), strict=True))

    def patterns(self, frequency: int, pinned: int = 0, barred: int = 0) -> tuple[int, ...]:
        """The sets of days open to a street; empty if its pins and bars leave none.

        They are the equally spaced ones. Where there is none, they are the most even in working
        days, and of those the most even on the calendar.
        """
        return _patterns(self, int(frequency), int(pinned), int(barred))


def _gaps(days: list[int], period: int) -> list[int]:
    return [(day - days[i - 1]) % period or period for i, day in enumerate(days)]


@cache
def _patterns(week: Calendar, frequency: int, pinned: int, barred: int) -> tuple[int, ...]:
    missing = frequency - pinned.bit_count()
    if not 0 < frequency <= week.days or missing < 0 or pinned & barred or pinned >> week.days:
        return ()
    if week.days % frequency == 0:
        step = week.days // frequency
        equal = (mask_of(range(first, week.days, step)) for first in range(step))
        if fitting := tuple(m for m in equal if m & pinned == pinned and not m & barred):
            return fitting
    if missing and week.weeks > 2:  # too many sets to try, and only postman mode plans that long
        return ()

    def unevenness(mask: int) -> tuple[int, int]:
        working = _gaps(days_of(mask), week.days)
        return sum(g * g for g in working), sum(g * g for g in week.gaps(mask).values())

    free = [day for day in range(week.days) if not (pinned | barred) >> day & 1]
    scores = {m: unevenness(m) for m in (pinned | mask_of(c) for c in combinations(free, missing))}
    best = min(scores.values(), default=None)
    return tuple(mask for mask, score in scores.items() if score == best)
