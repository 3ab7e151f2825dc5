"""Closures with dates, and the days and rounds that they affect."""

from collections import defaultdict
from datetime import date, timedelta
from typing import NamedTuple

import numpy as np

from prpp.model.messages.notes import some
from prpp.model.plans.plan import TIP, Plan
from prpp.model.service.calendar import Calendar
from prpp.model.service.dates import actual_date, day_of_period, every_date
from prpp.model.town.marks import Marks
from prpp.model.words import UNNAMED, count

# Of a longer closure, only the beginning is listed.
LONGEST_LISTED = timedelta(days=366)
_LONGEST_SLIP = timedelta(weeks=3)


class Affected(NamedTuple):
    """A date on which some rounds collect or drive a closed street."""

    when: date
    day: int  # of the period, from 1
    rounds: tuple[str, ...]


class Closure(NamedTuple):
    """Streets that are closed from one date to another."""

    first: date
    last: date
    streets: tuple[int, ...]
    affected: tuple[Affected, ...]


def closures(plan: Plan, marks: Marks) -> list[Closure]:
    """The closures in some marks, in order of their dates."""
    streets_by_dates = defaultdict(list)
    for street in np.flatnonzero(marks.closures.astype(bool)).tolist():
        for dates in marks.closures[street]:
            streets_by_dates[dates].append(street)
    found = []
    for (first, last), streets in sorted(streets_by_dates.items()):
        rounds = defaultdict(list)
        for route in plan.routes:
            if np.isin(route.arcs[route.arcs != TIP] >> 1, streets).any():
                rounds[route.day].append(plan.round_name(route))
        worked = worked_between(plan.settings.calendar, first, min(last, first + LONGEST_LISTED))
        affected = (Affected(when, day, tuple(rounds[day])) for when, day, _ in worked)
        found.append(Closure(first, last, tuple(streets), tuple(a for a in affected if a.rounds)))
    return found


def described(plan: Plan, closure: Closure) -> str:
    """A closure in a sentence or two."""
    names = dict.fromkeys(plan.network.names[street] or UNNAMED for street in closure.streets)
    dates = count(len({own.when for own in closure.affected}), "date")
    effect = f"It affects {dates}." if closure.affected else "It affects no round."
    return f"{some(list(names), 3)}: closed from {closure.first} to {closure.last}. {effect}"


def closed_on(marks: Marks, when: date) -> list[int]:
    """The streets that are closed on a date."""
    return [
        street
        for street in np.flatnonzero(marks.closures.astype(bool)).tolist()
        if any(first <= when <= last for first, last in marks.closures[street])
    ]


def worked_between(calendar: Calendar, first: date, last: date) -> list[tuple[date, int, date]]:
    """Each date with work, in order: with its day from 1, and the date on which that is usual.

    Holidays may leave a date with no work, or with that of two days.
    """
    usual_dates = {*every_date(first - _LONGEST_SLIP, last), *calendar.holiday_on}
    return sorted(
        (actual, day + 1, usual)
        for usual in usual_dates
        if (day := day_of_period(calendar, usual)) is not None
        if (actual := actual_date(calendar, usual)) is not None and first <= actual <= last
    )
