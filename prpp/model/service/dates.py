"""The true dates of a street's collections, as residents get them."""

from collections.abc import Iterator
from datetime import date, timedelta
from typing import NamedTuple

from prpp.model.service.calendar import Calendar, days_of
from prpp.model.service.rule import FIFTH, LAST, Rule

# Without a start date, weeks are counted from this Monday, so that every export counts alike.
_FIRST_MONDAY = date(2024, 1, 1)
_DAY, _WEEK = timedelta(days=1), timedelta(weeks=1)


class Collection(NamedTuple):
    """One visit in the year."""

    usual: date  # without holidays
    actual: date


def first_date(calendar: Calendar) -> date:
    """A date on which the period begins."""
    return calendar.start or _FIRST_MONDAY + calendar.first_weekday * _DAY


def collections(
    calendar: Calendar, mask: int, rule: Rule | None, first: date, last: date
) -> list[Collection]:
    """The visits of work with some planned days, from one date to another, both included."""
    found = (
        Collection(usual, slipped(calendar, usual))
        for usual in _every_date(first - _WEEK, last)
        if _is_due(calendar, mask, rule, usual)
    )
    begun = calendar.start or date.min
    return [visit for visit in found if first <= visit.actual <= last and visit.usual >= begun]


def slipped(calendar: Calendar, usual: date) -> date:
    """The date of a day's work, after each holiday has pushed the rest of its week on by a day."""
    working = calendar.working_weekdays
    week_begins = usual - (usual.weekday() - working[0]) % 7 * _DAY
    slip = timedelta()
    for day in _every_date(week_begins, usual):
        while day.weekday() in working and day + slip in calendar.holidays:
            slip += _DAY
    return usual + slip


def _every_date(first: date, last: date) -> Iterator[date]:
    return (first + n * _DAY for n in range((last - first).days + 1))


def _is_due(calendar: Calendar, mask: int, rule: Rule | None, when: date) -> bool:
    if rule is not None and rule.months and when.month not in rule.months:
        return False
    if rule is None or not rule.monthly:
        offset = (when - first_date(calendar)).days % (7 * calendar.weeks)
        return offset in (calendar.offsets[day] for day in days_of(mask))
    nth = (when.day - 1) // 7
    ordinals = {nth if nth < 4 else FIFTH} | (
        {LAST} if (when + _WEEK).month != when.month else set()
    )
    return any(
        7 * ordinal + when.weekday() in month_days(calendar, mask, rule) for ordinal in ordinals
    )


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
