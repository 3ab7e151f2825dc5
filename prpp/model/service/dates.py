"""The true dates of a street's collections, as residents get them."""

from collections.abc import Iterator
from datetime import date, timedelta
from functools import cache
from typing import NamedTuple

from prpp.model.service.calendar import Calendar, days_of
from prpp.model.service.holidays import SLIP
from prpp.model.service.rule import FIFTH, LAST, Rule

# Without a start date, weeks are counted from this Monday, so that every export counts alike.
_FIRST_MONDAY = date(2024, 1, 1)
_DAY, _WEEK, _YEAR = timedelta(days=1), timedelta(weeks=1), timedelta(days=365)


class Collection(NamedTuple):
    """One visit in the year."""

    usual: date  # without holidays
    actual: date


class Year(NamedTuple):
    """The dates that all residents' files cover, both ends included."""

    calendar: Calendar
    first: date
    last: date

    @classmethod
    def of(cls, calendar: Calendar) -> "Year":
        """A year from the start date. Without one, or once that year is over, from today."""
        today = date.today()
        first = calendar.start if calendar.start and calendar.start + _YEAR > today else today
        return cls(calendar, first, first + _YEAR - _DAY)

    def visits(self, mask: int, rule: Rule | None) -> list[Collection]:
        """The visits of work with some planned days."""
        return collections(self.calendar, mask, rule, self.first, self.last)

    def cancelled(self, mask: int, rule: Rule | None) -> list[date]:
        """The holidays on which such work is dropped."""
        calendar = self.calendar
        return [
            day
            for day in sorted(calendar.holiday_on)
            if self.first <= day <= self.last
            and actual_date(calendar, day) is None
            and is_due(calendar, mask, rule, day)
        ]


def first_date(calendar: Calendar) -> date:
    """A date on which the period begins."""
    return calendar.start or _FIRST_MONDAY + calendar.first_weekday * _DAY


def collections(
    calendar: Calendar, mask: int, rule: Rule | None, first: date, last: date
) -> list[Collection]:
    """The visits of work with some planned days, from one date to another, both included."""
    found = []
    for usual in {*every_date(first, last), *holiday_dates(calendar)}:
        if is_due(calendar, mask, rule, usual):
            actual = actual_date(calendar, usual)
            if actual is not None and first <= actual <= last:
                found.append(Collection(usual, actual))
    return sorted(found, key=lambda visit: (visit.actual, visit.usual))


def holiday_dates(calendar: Calendar) -> set[date]:
    """The dates whose work a holiday may move: its own, and those of the week after it."""
    return {day for holiday in calendar.holiday_on for day in every_date(holiday, holiday + _WEEK)}


def actual_date(calendar: Calendar, usual: date) -> date | None:
    """The date on which a day's work is done, or None if a holiday cancels it.

    Each holiday that slips pushes the rest of its week on by a day. The work of any other holiday
    leaves the week's order, and work that slips onto such a holiday takes the next free day.
    """
    holidays, working = calendar.holiday_on, calendar.working_weekdays
    if usual in holidays and holidays[usual].way != SLIP:
        return holidays[usual].to
    week_begins = usual - (usual.weekday() - working[0]) % 7 * _DAY
    slip, done = timedelta(), week_begins - _DAY
    for day in every_date(week_begins, usual):
        if day.weekday() not in working or (day in holidays and holidays[day].way != SLIP):
            continue
        done = max(day + slip, done + _DAY)
        while done in holidays:
            if holidays[done].way == SLIP:
                slip += _DAY
            done += _DAY
    return max(done, usual)


def every_date(first: date, last: date) -> Iterator[date]:
    """The dates from one to another, both included."""
    return (first + n * _DAY for n in range((last - first).days + 1))


def is_due(calendar: Calendar, mask: int, rule: Rule | None, when: date) -> bool:
    """Whether work with some planned days would be done on a date, if there were no holidays."""
    if calendar.start and when < calendar.start:
        return False
    if rule is not None and not _in_season(rule, when):
        return False
    if rule is None or not rule.monthly:
        day = day_of_period(calendar, when)
        return day is not None and bool(mask >> day & 1)
    nth = (when.day - 1) // 7
    ordinals = {nth if nth < 4 else FIFTH}
    if (when + _WEEK).month != when.month:
        ordinals.add(LAST)
    return any(
        7 * ordinal + when.weekday() in month_days(calendar, mask, rule) for ordinal in ordinals
    )


def day_of_period(calendar: Calendar, when: date) -> int | None:
    """The planned day, from 0, whose routes a date has; None if it is no working day.

    Where the weeks follow the year's numbers, week 1 after a week 53 repeats that week's routes,
    since both are odd. The whole plan does so, or its routes would be torn apart.
    """
    first = first_date(calendar)
    repeated = len(repeated_weeks(calendar, first, when))
    offset = ((when - first).days - 7 * repeated) % (7 * calendar.weeks)
    return calendar.offsets.index(offset) if offset in calendar.offsets else None


def follows_week_numbers(calendar: Calendar) -> bool:
    """Whether each day of the period keeps to the year's odd weeks, or to its even ones."""
    return calendar.week_numbers and calendar.weeks % 2 == 0


def repeated_weeks(calendar: Calendar, after: date, last: date) -> list[date]:
    """The Mondays after one date and up to another on which the week before begins again."""
    if not follows_week_numbers(calendar):
        return []
    mondays = (date.fromisocalendar(year, 1, 1) for year in range(after.year, last.year + 2))
    return [day for day in mondays if after < day <= last and (day - _DAY).isocalendar().week == 53]


def in_odd_week(calendar: Calendar, day: int) -> bool:
    """Whether a planned day, from 0, has odd weeks, where the weeks follow the year's numbers."""
    first = first_date(calendar)
    weeks_later = (first.weekday() + calendar.offsets[day]) // 7
    return (first.isocalendar().week + weeks_later) % 2 == 1


def _in_season(rule: Rule, when: date) -> bool:
    if (rule.begins and when < rule.begins) or (rule.months and when.month not in rule.months):
        return False
    if rule.season is None:
        return True
    (first, last), day = rule.season, (when.month, when.day)
    return first <= day <= last if first <= last else not last < day < first


@cache
def month_days(calendar: Calendar, mask: int, rule: Rule) -> tuple[int, ...]:
    """The days of the month that a monthly rule has in a plan, as the rule counts them."""
    planned = {
        7 * week + calendar.weekday(day)
        for day in days_of(mask)
        for week in range(calendar.week(day), rule.weeks, calendar.weeks)
    }
    for days, as_planned in zip(rule.day_sets, rule.planned_sets, strict=True):
        if as_planned == planned:
            return days
    return tuple(planned)
