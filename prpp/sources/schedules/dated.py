"""What a table says in dates: every visit's date, the first one, or a season."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date, timedelta

from prpp.model.limits import MAX_WEEKS
from prpp.model.service.calendar import Calendar
from prpp.model.service.dates import first_date
from prpp.model.service.rule import Rule
from prpp.sources.schedules import headings
from prpp.sources.schedules.cells.dates import (
    Season,
    dates_in,
    possible_dates,
    read_dates,
    season_between,
    season_in,
)
from prpp.sources.schedules.cells.rates import Rate
from prpp.sources.schedules.cells.reader import CellReader
from prpp.sources.schedules.cells.timing import Day, Timing
from prpp.sources.schedules.contents import MOSTLY, PARTLY, Contents
from prpp.sources.tables.columns import NAME_ROLES, Columns
from prpp.sources.tables.table import Table

NO_START = "the period has no start date, so check the weeks of these dates once it has one"
# Holidays move some dates of a list, so a rule need explain only this share of them.
_REGULAR = 0.8
_ROWS_TRIED = 200
_LONGEST_LIST_DAYS = 800
_SHORTEST_SEASON_DAYS, _YEAR_DAYS = 27, 365
_OF_ONE_PLACE = (*NAME_ROLES, "id", "from", "to", "limits", "numbers", "side", "stream", "label")

Dates = tuple[date, ...]


def season_columns(contents: Contents, free: Sequence[str]) -> Columns:
    """The likeliest columns for a season, in one or in two, and for the tick that there is none."""

    def may_be(column: str) -> bool:
        """Bare numbers and whole dates are as often hours, weeks or a row's history."""
        return headings.is_about_seasons(column) or contents.share(column, _is_yearless) >= PARTLY

    whole = (c for c in free if may_be(c) and contents.share(c, season_in) >= PARTLY)
    ends = {
        headings.end_named(column): column
        for column in reversed(free)
        if may_be(column) and contents.share(column, lambda c: season_between(c, "Dec")) >= PARTLY
    }
    ticks = (c for c in free if headings.is_all_year(c) and contents.flags(c) > MOSTLY)
    found: Columns = {
        "season": next(whole, None),
        "season_end": None,
        "all_year": next(ticks, None),
    }
    if "start" in ends and "end" in ends:
        return found | {"season": ends["start"], "season_end": ends["end"]}
    dated = {headings.end_named(c): c for c in reversed(free) if contents.dates(c) >= MOSTLY}
    if not found["season"] and {"start", "end"} <= dated.keys():
        first, last = (read_dates(contents.table.cells(dated[end])) for end in ("start", "end"))
        pairs = zip(first, last, strict=True)
        days = [(b - a).days for a, b in pairs if isinstance(a, date) and isinstance(b, date)]
        # Whole dates are a season if those of every row lie between a month and a year apart.
        if days and min(days) >= _SHORTEST_SEASON_DAYS and max(days) <= _YEAR_DAYS:
            return found | {"season": dated["start"], "season_end": dated["end"]}
    return found


def read_season(cell: str, end: str) -> Season | None:
    """The season in one cell or in two."""
    return season_between(cell, end) if end else season_in(cell)


def first_date_columns(contents: Contents, free: Sequence[str], days: str | None) -> list[str]:
    """The columns that date one of each row's visits.

    Such dates fall on the rows' own weekdays, as those on which the rows were edited do not. In a
    table without weekdays, the heading must tell.
    """
    dated = [column for column in free if contents.dates(column) >= MOSTLY]
    if days is None or contents.dates(days) >= MOSTLY:
        return [column for column in dated if headings.end_named(column) == "start"]
    table, reader = contents.table, CellReader(contents.cells(days), days)

    def falls_on_its_day(column: str) -> bool:
        pairs = [
            row for row in zip(table.cells(column), table.cells(days), strict=True) if all(row)
        ]
        agreeing = 0
        for cell, named in pairs[:_ROWS_TRIED]:
            with suppress(ValueError):
                agreeing += bool(_on_weekdays(cell, reader.read(named).timings))
        return agreeing >= _REGULAR * min(len(pairs), _ROWS_TRIED) > 0

    return list(filter(falls_on_its_day, dated))


def on_its_weekday(cell: str, timings: Sequence[Timing]) -> date | None:
    """The one reading of a date that falls on a row's days, if there is only one."""
    dates = _on_weekdays(cell, timings)
    return dates.pop() if len(dates) == 1 else None


def _on_weekdays(cell: str, timings: Sequence[Timing]) -> set[date]:
    weekdays = {day.weekday for timing in timings for days in timing.choices for day in days}
    return {when for when in possible_dates(cell).values() if when.weekday() in weekdays}


def lists_dates(contents: Contents, column: str, places: Columns) -> bool:
    """Whether a column gives most places regular dates, in one cell or in several rows."""
    if contents.dates(column) < MOSTLY:
        return False
    lists = list(dict.fromkeys(dates_by_place(contents.table, column, places)))[:_ROWS_TRIED]
    regular = 0
    for dates in lists:
        with suppress(ValueError):
            regular += isinstance(dates, tuple) and bool(dates and timing_of(dates, Calendar(), []))
    return regular >= MOSTLY * len(lists)


def dates_by_place(table: Table, column: str, columns: Columns) -> list[Dates | ValueError]:
    """For each row, the dates of all rows that are about the same place and stream."""
    cells = [dates_in(cell) or [cell] for cell in table.cells(column)]
    texts = list({text for own in cells for text in own})
    meant = dict(zip(texts, read_dates(texts), strict=True))
    named = [table.cells(columns[role]) for role in _OF_ONE_PLACE if columns.get(role)]
    places = list(zip(*named, strict=True)) or [(str(number),) for number in table.row_numbers]
    gathered: dict[tuple[str, ...], set[date]] = defaultdict(set)
    for place, own in zip(places, cells, strict=True):
        gathered[place] |= {when for text in own if isinstance(when := meant[text], date)}
    lists = {place: tuple(sorted(dates)) for place, dates in gathered.items()}
    return [
        next((fault for text in own if isinstance(fault := meant[text], ValueError)), lists[place])
        for place, own in zip(places, cells, strict=True)
    ]


def timing_of(dates: Dates, calendar: Calendar, caveats: list[str]) -> Timing:
    """The simplest rule that a list of dates follows. What it does not explain is a caveat."""
    if len(dates) == 1:
        raise ValueError(
            f"{dates[0]} is a single date, which does not tell how often; give the weekday, or "
            "more dates, or a frequency with this column as the first date"
        )
    if (dates[-1] - dates[0]).days > _LONGEST_LIST_DAYS:
        raise ValueError(f"its dates run from {dates[0]} to {dates[-1]}; keep those of one year")
    span = [dates[0] + timedelta(n) for n in range((dates[-1] - dates[0]).days + 1)]
    cycles = [(weeks, False) for weeks in range(1, MAX_WEEKS + 1)] + [(MAX_WEEKS, True)]
    fits = []
    for weeks, monthly in cycles:
        places = {when: _place_in_cycle(when, weeks, monthly, calendar) for when in span}
        given, possible = Counter(places[when] for when in dates), Counter(places.values())
        usual = {day for day, times in given.items() if times > max(1, MOSTLY * possible[day])}
        strays = set(dates) ^ {when for when in span if places[when] in usual}
        if usual and sum(given[day] for day in usual) >= _REGULAR * len(dates):
            fits.append((len(strays), weeks, monthly, usual, strays))
    if not fits:
        raise ValueError(
            "its dates follow no cycle of weeks and no day of the month; name its days"
        )
    _, weeks, monthly, usual, strays = min(fits, key=lambda fit: fit[:3])
    if strays:
        caveats.append(f"these dates depart from the rule that the others follow: {min(strays)}")
    if weeks == 1:
        return Timing(choices=(frozenset(Day(day) for day in usual),))
    choices = (frozenset(Day(day % 7, day // 7 + 1) for day in usual),)
    if monthly:
        return Timing(None, choices, "month")
    if not calendar.start:
        caveats.append(NO_START)
    return Timing(Rate(1, "week", weeks), choices, "number")


def through(rule: Rule, when: date, calendar: Calendar) -> Rule:
    """Of the sets of days that a rule leaves open, the one that has a visit on a date."""
    day = _place_in_cycle(when, rule.weeks, rule.monthly, calendar)
    if not rule.day_sets:
        return replace(rule, day_sets=((day,),)) if rule.visits == 1 else rule
    same_day = [days for days in rule.day_sets if day in days]
    same_week = [days for days in rule.day_sets if day // 7 in {own // 7 for own in days}]
    return replace(rule, day_sets=tuple(same_day or same_week) or rule.day_sets)


def _place_in_cycle(when: date, weeks: int, monthly: bool, calendar: Calendar) -> int:
    """A date as a day of a rule."""
    week = (when.day - 1) // 7 if monthly else (when - first_date(calendar)).days // 7 % weeks
    return 7 * week + when.weekday()


def _is_yearless(cell: str) -> bool:
    """Whether a cell has no year, and may name a month or a day such as "15.4."."""
    return bool(re.search(r"[^\W\d]{3}|\d[.]\d\d?[.]", cell)) and not re.search(r"\d{4}", cell)
