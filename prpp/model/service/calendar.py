"""The planning period: its days' names, and the sets of days on which a street may be served.

A set of days is a bit mask, and bit 0 is the first day.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date
from functools import cache, cached_property
from itertools import combinations

from prpp.model.service.holidays import Holiday, parse_holiday
from prpp.model.service.rule import WEEKDAYS, Rule

# Over a longer period there are too many sets of days to try them all.
_MOST_WEEKS_TRIED = 2


def mask_of(days: Iterable[int]) -> int:
    """The mask of some days, counted from 0."""
    return sum(1 << int(day) for day in set(days))


def days_of(mask: int) -> list[int]:
    """The days in a mask, counted from 0."""
    return [day for day in range(int(mask).bit_length()) if mask >> day & 1]


@dataclass(frozen=True)
class Calendar:
    """The working days of a period. It alone turns a rule into sets of days.

    Without `weekdays`, the days follow one another, shared evenly among as few weeks as hold
    them. So 6 is Monday to Saturday, and 10 is Monday to Friday twice.
    """

    days: int = 6  # working days in the whole period
    first_weekday: int = 0  # of the first day; 0 is Monday
    weekdays: tuple[int, ...] = ()  # those of every week, beginning with the week's first
    start: date | None = None  # of the first day
    holidays: tuple[date | Holiday, ...] = ()  # a plain date slips
    week_numbers: bool = False  # the weeks follow the year's odd and even ones, across week 53

    @cached_property
    def holiday_on(self) -> dict[date, Holiday]:
        """Each holiday with its way, by its date."""
        return {holiday.day: holiday for holiday in map(parse_holiday, self.holidays)}

    @property
    def weeks(self) -> int:
        """Calendar weeks until the plan repeats."""
        return -(-self.days // (len(self.weekdays) or 7))

    @property
    def days_a_week(self) -> int:
        """The working days of a full week."""
        return -(-self.days // self.weeks)

    @cached_property
    def offsets(self) -> tuple[int, ...]:
        """Calendar days from the start of the period to each working day."""
        own = sorted((weekday - self.first_weekday) % 7 for weekday in self.weekdays)
        week = own or list(range(self.days_a_week))
        return tuple(7 * (day // len(week)) + week[day % len(week)] for day in range(self.days))

    @cached_property
    def working_weekdays(self) -> tuple[int, ...]:
        """The weekdays with work, beginning with the week's first."""
        return self.weekdays or tuple(self.weekday(day) for day in range(self.days_a_week))

    @property
    def divisors(self) -> list[int]:
        """The frequencies that can be equally spaced."""
        return [n for n in range(1, self.days + 1) if self.days % n == 0]

    def weekday(self, day: int) -> int:
        """The position in WEEKDAYS of a day counted from 0."""
        return (self.first_weekday + self.offsets[day]) % 7

    def week(self, day: int) -> int:
        """The week of a day, both counted from 0."""
        return self.offsets[day] // 7

    def weekdays_of(self, mask: int) -> frozenset[int]:
        """The weekdays on which a set of days falls."""
        return frozenset(self.weekday(day) for day in days_of(mask))

    def name(self, day: int, *, short: bool = False) -> str:
        """'Monday' or 'Mon'; over several weeks, 'Monday (week 2)' or 'Mon 2'."""
        name, week = WEEKDAYS[self.weekday(day)], self.week(day) + 1
        if self.weeks == 1:
            return name[:3] if short else name
        return f"{name[:3]} {week}" if short else f"{name} (week {week})"

    def label(self, mask: int, *, short: bool = True) -> str:
        """A set of days in words, such as 'Mon, Thu'."""
        return ", ".join(self.name(day, short=short) for day in days_of(mask))

    def gaps(self, mask: int) -> dict[int, int]:
        """For each day of a set, the calendar days since the one before it."""
        days = days_of(mask)
        waits = _gaps([self.offsets[day] for day in days], 7 * self.weeks)
        return dict(zip(days, waits, strict=True))

    def patterns(self, frequency: int, pinned: int = 0, barred: int = 0) -> tuple[int, ...]:
        """The sets of days open to a street; empty if its pins and bars leave none.

        They are the equally spaced ones. Where there is none, they are the most even in working
        days, and of those the most even on the calendar.
        """
        return _patterns(self, int(frequency), int(pinned), int(barred))

    def patterns_of(self, rule: Rule, pinned: int = 0, barred: int = 0) -> tuple[int, ...]:
        """The same for a rule. A weekly rule has the same weekdays in every week."""
        return _rule_patterns(self, rule, int(pinned), int(barred))

    def visits(self, rule: Rule) -> int:
        """The visits that a rule asks for in the period; at least one, even if it does not fit."""
        if patterns := self.patterns_of(rule):
            return patterns[0].bit_count()
        return max(1, rule.visits * self.weeks // rule.weeks)

    def misfit(self, rule: Rule) -> str:
        """Why a rule has no set of days in this period; empty if it has one."""
        if self.patterns_of(rule):
            return ""
        if self.weeks % rule.span:
            return (
                f"'{rule}' repeats after {rule.span} weeks, and the period has {self.weeks}. "
                f"Plan {rule.span} weeks."
            )
        working = ", ".join(WEEKDAYS[weekday][:3] for weekday in self.working_weekdays)
        return f"'{rule}' does not fit the working days ({working}). Change the one or the other."

    def carried_over(self, day: int, earlier: "Calendar") -> list[int]:
        """The days that stand for a day of another calendar: the same weekday, week for week."""
        return [
            own
            for own in range(self.days)
            if self.weekday(own) == earlier.weekday(day)
            and self.week(own) % earlier.weeks == earlier.week(day) % self.weeks
        ]


def _gaps(days: list[int], period: int) -> list[int]:
    return [(day - days[i - 1]) % period or period for i, day in enumerate(days)]


def _keeps(mask: int, pinned: int, barred: int) -> bool:
    return mask & pinned == pinned and not mask & barred


@cache
def _patterns(calendar: Calendar, frequency: int, pinned: int, barred: int) -> tuple[int, ...]:
    missing = frequency - pinned.bit_count()
    if (
        not 0 < frequency <= calendar.days
        or missing < 0
        or pinned & barred
        or pinned >> calendar.days
    ):
        return ()
    if calendar.days % frequency == 0:
        step = calendar.days // frequency
        equal = (mask_of(range(first, calendar.days, step)) for first in range(step))
        if fitting := tuple(m for m in equal if _keeps(m, pinned, barred)):
            return fitting
    if missing and calendar.weeks > _MOST_WEEKS_TRIED:
        spread = (
            mask_of((visit * calendar.days + first) // frequency for visit in range(frequency))
            for first in range(calendar.days)
        )
        return tuple(m for m in dict.fromkeys(spread) if _keeps(m, pinned, barred))

    def unevenness(mask: int) -> tuple[int, int]:
        working = _gaps(days_of(mask), calendar.days)
        return sum(g * g for g in working), sum(g * g for g in calendar.gaps(mask).values())

    free = [day for day in range(calendar.days) if not (pinned | barred) >> day & 1]
    scores = {m: unevenness(m) for m in (pinned | mask_of(c) for c in combinations(free, missing))}
    best = min(scores.values(), default=None)
    return tuple(mask for mask, score in scores.items() if score == best)


@cache
def _rule_patterns(calendar: Calendar, rule: Rule, pinned: int, barred: int) -> tuple[int, ...]:
    if calendar.weeks % rule.span or pinned >> calendar.days:
        return ()
    if rule.daily:
        return calendar.patterns(calendar.days, pinned, barred)
    if rule.day_sets:
        masks = (_named_days(calendar, days, rule.weeks) for days in rule.planned_sets)
        return tuple(m for m in dict.fromkeys(masks) if m and _keeps(m, pinned, barred))
    if calendar.days % calendar.weeks:  # the weeks differ in length, so none can repeat another
        return calendar.patterns(rule.visits * calendar.weeks // rule.weeks, pinned, barred)

    # Choose the days of the rule's own span, and repeat them through the period.
    span = replace(calendar, days=calendar.days_a_week * rule.span)

    def folded(mask: int) -> int:
        return mask_of(day % span.days for day in days_of(mask))

    masks_in_span = span.patterns(
        rule.visits * rule.span // rule.weeks, folded(pinned), folded(barred)
    )
    firsts = range(0, calendar.days, span.days)
    return tuple(sum(mask << first for first in firsts) for mask in masks_in_span)


def _named_days(calendar: Calendar, days: frozenset[int], weeks: int) -> int:
    """The mask of a rule's days in every week of the period, or 0 if one is no working day."""
    working = {(calendar.week(day), calendar.weekday(day)): day for day in range(calendar.days)}
    wanted = [
        (week, day % 7)
        for week in range(calendar.weeks)
        for day in days
        if day // 7 == week % weeks
    ]
    return mask_of(working[day] for day in wanted) if set(wanted) <= set(working) else 0
