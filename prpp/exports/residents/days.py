"""A job's days, in words for a table and for residents, and as dates."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from datetime import date, timedelta
from typing import NamedTuple

from prpp.model.service.calendar import Calendar, days_of
from prpp.model.service.dates import Collection, collections, first_date, month_days
from prpp.model.service.rule import WEEKDAYS, Rule

_YEAR = timedelta(days=365)
_SHORTEST_RUN = 4  # of weekdays that are told as 'Monday to Thursday'


class Days(NamedTuple):
    """When some work is done."""

    mask: int  # its days in the period
    rule: Rule | None  # only where the dates follow the month or the season

    @classmethod
    def of(cls, mask: int, rule: Rule | None) -> "Days":
        """The days of a job, without a rule that has no bearing on its dates."""
        return cls(mask, rule if rule and (rule.monthly or rule.months) else None)

    def for_table(self, calendar: Calendar) -> str:
        """Words that a schedule's reader takes back to the same dates."""
        if self.rule is None or not self.mask:
            return calendar.label(self.mask, short=False)
        if self.rule.monthly:
            days, weeks = month_days(calendar, self.mask, self.rule), self.rule.weeks
        else:
            weeks = self.rule.span
            planned = (7 * calendar.week(d) + calendar.weekday(d) for d in days_of(self.mask))
            days = tuple(sorted({day % (7 * weeks) for day in planned}))
        return str(replace(self.rule, visits=len(days), weeks=weeks, day_sets=(days,)))

    def for_residents(self, calendar: Calendar) -> str:
        """Such as 'Monday and Thursday', 'Friday every 2 weeks (week 1)' or '1st Tuesday …'."""
        words, _, months = self.for_table(calendar).partition(" in ")
        if self.rule and self.rule.monthly:
            return f"{words} in {months}" if months else f"{words} of the month"
        weeks_of = defaultdict(list)
        for day in days_of(self.mask):
            weeks_of[calendar.weekday(day)].append(calendar.week(day) + 1)
        weekdays_in = defaultdict(list)
        for weekday in sorted(weeks_of, key=calendar.working_weekdays.index):
            weekdays_in[tuple(weeks_of[weekday])].append(weekday)
        parts = (_weekdays(own) + _weeks(weeks, calendar) for weeks, own in weekdays_in.items())
        return "; ".join(parts) + f" in {months}" * bool(months)


class Year(NamedTuple):
    """The dates that residents are given, both ends included."""

    calendar: Calendar
    first: date
    last: date

    @classmethod
    def of(cls, calendar: Calendar) -> "Year":
        """A year from the start date. Without one, or once that year is over, from today."""
        today = date.today()
        first = calendar.start if calendar.start and calendar.start + _YEAR > today else today
        return cls(calendar, first, first + _YEAR - timedelta(days=1))

    def visits(self, days: Days) -> list[Collection]:
        """The visits of some work in this year."""
        return collections(self.calendar, days.mask, days.rule, self.first, self.last)

    @property
    def caveat(self) -> str:
        """A warning where the weeks are counted from a date that nobody chose."""
        calendar = self.calendar
        if calendar.start or calendar.weeks == 1:
            return ""
        ahead = (first_date(calendar) - self.first).days % (7 * calendar.weeks)
        begins = long_date(self.first + timedelta(days=ahead))
        return f"The plan has no start date, so a week 1 is taken to begin on {begins}."


def long_date(when: date) -> str:
    """Such as 'Monday 4 January 2027'."""
    return f"{when:%A} {when.day} {when:%B %Y}"


def with_and(words: Sequence[str]) -> str:
    """Such as 'a, b and c'."""
    return " and ".join(filter(None, (", ".join(words[:-1]), *words[-1:])))


def _weekdays(weekdays: list[int]) -> str:
    in_a_row = weekdays == [(weekdays[0] + n) % 7 for n in range(len(weekdays))]
    if in_a_row and len(weekdays) >= _SHORTEST_RUN:
        return f"{WEEKDAYS[weekdays[0]]} to {WEEKDAYS[weekdays[-1]]}"
    return with_and([WEEKDAYS[weekday] for weekday in weekdays])


def _weeks(weeks: tuple[int, ...], calendar: Calendar) -> str:
    if len(weeks) == calendar.weeks:
        return ""
    named = f"week{'s' * (len(weeks) > 1)} {with_and([str(week) for week in weeks])}"
    step, rest = divmod(calendar.weeks, len(weeks))
    if not rest and weeks == tuple(range(weeks[0], calendar.weeks + 1, step)):
        return f" every {step} weeks ({named})"
    return f" in {named} of every {calendar.weeks}"
