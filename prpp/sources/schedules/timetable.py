"""The columns that say when one stream is served, read cell by cell."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date
from functools import cache, cached_property
from typing import Any, NamedTuple

from prpp.model.service.calendar import Calendar
from prpp.model.wording import remedy
from prpp.sources.schedules.cells.dates import Season, dates_in, read_dates
from prpp.sources.schedules.cells.flags import flag
from prpp.sources.schedules.cells.rates import DAILY, NEVER, WEEKLY, Rate
from prpp.sources.schedules.cells.reader import CellReader, NoDaysError
from prpp.sources.schedules.cells.timing import Day, Timing
from prpp.sources.schedules.cells.tokens import bare_words
from prpp.sources.schedules.cells.vocabulary import CARDINALS, TIMES_IN_ONE_WORD
from prpp.sources.schedules.cells.weeks import Weeks, weeks_named
from prpp.sources.schedules.contents import MOSTLY
from prpp.sources.schedules.dated import (
    NO_START,
    Dates,
    dates_by_place,
    on_its_weekday,
    read_season,
    timing_of,
)
from prpp.sources.schedules.headings import (
    end_named,
    is_about_months,
    is_all_year,
    side_in,
    weeks_in,
)
from prpp.sources.schedules.units import with_unit
from prpp.sources.tables.columns import (
    DATE_ROLES,
    DAYS_ROLES,
    FLAG_ROLES,
    OFTEN_ROLES,
    WEEK_FLAG_ROLES,
    Columns,
    share,
)
from prpp.sources.tables.table import Table
from prpp.sources.tables.text import fold

# The role of a stream's own column, whose cells hold its days, or its week, or a tick.
OWN = "own"
_ROLES = (OWN, *OFTEN_ROLES, *DAYS_ROLES, *FLAG_ROLES, "daily", "week", *WEEK_FLAG_ROLES)
_ROLES += DATE_ROLES
_WEEKS_IN_A_MONTH = 5


class Said(NamedTuple):
    """What a row's cells say about one stream, whatever the period."""

    timings: tuple[Timing, ...] = ()  # from the columns of days
    often: Rate | None = None  # from the column of frequencies
    is_interval: bool = False  # that rate says only how far apart the days' weeks lie
    cycle: int = 0  # the weeks after which numbered or lettered weeks repeat
    caveats: tuple[str, ...] = ()
    season: Season | None = None
    visit: date | None = None  # the date of one visit, which tells in which weeks they all fall
    is_first: bool = False  # there is no visit before that one


class Timetable:
    """Reads one stream's columns. Each column's language and cycle of weeks are settled once."""

    def __init__(
        self,
        table: Table,
        columns: Columns,
        calendar: Calendar,
        *,
        chosen: Collection[str] = (),
        codes: Mapping[str, str] | None = None,
        season: Season | None = None,
    ) -> None:
        """`chosen` are the roles that the user chose, and `codes` explain the `OWN` cells.

        The `season` is that of the rows which have none, and are not ticked as served all year.
        """
        self._calendar, self._usual_season = calendar, season
        self._columns = {role: column for role in _ROLES if (column := columns.get(role))}
        cells = {role: table.cells(column) for role, column in self._columns.items()}
        for role in set(OFTEN_ROLES) & set(cells):
            cells[role] = with_unit(table, role, self._columns, role in chosen)
        if codes and OWN in cells:
            cells[OWN] = [codes.get(fold(cell), cell) for cell in cells[OWN]]
        # A column of dates is read as a whole, and its cells give way to what they mean.
        meant: dict[str, Sequence[Any]] = {}
        for role in {OWN, "days"} & set(cells):
            if share(table, self._columns[role], dates_in) >= MOSTLY:
                meant[role] = dates_by_place(table, self._columns[role], columns)
        if "first_date" in cells:
            # Where the column leaves a date in doubt, the row's weekday may settle it.
            meant["first_date"] = list(
                zip(read_dates(cells["first_date"]), cells["first_date"], strict=True)
            )
        self._cells = cells
        self._readers = {
            role: CellReader(cells[role], self._columns[role], calendar.weeks)
            for role in (OWN, *OFTEN_ROLES, *DAYS_ROLES)
            if role in cells
        }
        self._rows = list(zip(*(cells | meant).values(), strict=True)) or [()] * len(table)
        self._read = cache(self._read_row)

    def said(self, position: int) -> Said | ValueError:
        """What a row says, or what is wrong with it."""
        said = self._read(self._rows[position])
        if isinstance(said, ValueError):
            return said
        countings = {timing.counting for timing in said.timings}
        caveats = said.caveats
        if countings & {"number", "letter"} and not (said.often or said.timings[0].rate):
            column = next(self._columns[r] for r in (OWN, "week", *_ROLES) if r in self._columns)
            cycle = f"{self._cycle} weeks under '{column}'"
            caveats += (f"numbers and letters are read as the weeks of a cycle: {cycle}",)
        if "parity" in countings and not self._calendar.start:
            caveats += ("odd weeks are taken as week 1, for the period has no start date",)
        return said._replace(cycle=self._cycle, caveats=caveats)

    @cached_property
    def _cycle(self) -> int:
        """The weeks after which numbered or lettered weeks repeat: the highest that is named."""
        rows = [said for row in set(self._rows) if isinstance(said := self._read(row), Said)]
        named = [t for said in rows for t in said.timings if t.counting in ("number", "letter")]
        flags = sum(role in self._cells for role in WEEK_FLAG_ROLES)
        highest = max([flags, *(timing.last_week for timing in named)])
        weeks = self._calendar.weeks
        numbered = all(timing.counting == "number" for timing in named)
        if numbered and 0 < highest < weeks and (highest == 1 or weeks % highest):
            return weeks
        return max(highest, 2)

    def _read_row(self, row: tuple[Any, ...]) -> Said | ValueError:
        cells = dict(zip(self._cells, row, strict=True))
        try:
            return self._dated(self._said(cells), cells)
        except ValueError as error:
            return error

    def _dated(self, said: Said, cells: dict[str, Any]) -> Said:
        """What a row says, with its season and its first date."""
        caveats, season = list(said.caveats), None
        visit, written = cells.get("first_date", (None, ""))
        if isinstance(visit, ValueError):
            visit = on_its_weekday(written, said.timings) or visit
        if isinstance(visit, ValueError):
            caveats.append(f"the first date is not read: {visit}")
            visit = None
        elif visit and not self._calendar.start:
            caveats.append(NO_START)
        text, end = cells.get("season", ""), cells.get("season_end", "")
        if not flag(cells.get("all_year", "")) and not is_all_year(text):
            season = read_season(text, end) or self._usual_season
            if text and not read_season(text, end):
                cell = f"{text} {end}".strip()[:40]
                caveats.append(f"these seasons are not understood, and are not read: {cell}")
            elif "all_year" in cells and not season:
                how = remedy(app="under 'The season'", command='with --label "season=Apr-Nov"')
                caveats.append(
                    f"'{self._columns['all_year']}' is not ticked, but the file gives no season, "
                    f"so the dates run all year. Give the season {how}"
                )
        is_first = end_named(self._columns.get("first_date", "")) == "start"
        return said._replace(caveats=tuple(caveats), season=season, visit=visit, is_first=is_first)

    def _of_dates(self, dates: Dates | ValueError, caveats: list[str]) -> tuple[Timing, ...]:
        if isinstance(dates, ValueError):
            raise dates
        return (timing_of(dates, self._calendar, caveats),) if dates else ()

    def _said(self, cells: dict[str, Any]) -> Said:
        caveats: list[str] = []
        timings = [t for role in DAYS_ROLES for t in self._days(role, cells.get(role, ""), caveats)]
        daily = _flags([cells.get("daily", "")], "'every day'")[0]
        ticks = [cells.get(role, "") for role in FLAG_ROLES]
        if daily and not any(map(flag, ticks)):
            timings.append(Timing(DAILY))
        timings += _ticked(ticks, others=bool(timings))
        often, is_interval = None, False
        for role in (role for role in OFTEN_ROLES if cells.get(role)):
            reading = self._readers[role].read(cells[role])
            caveats += reading.caveats
            first = reading.timings[0]
            # A rate with a season or hours of its own is a timing, unless it qualifies days.
            if first.choices or first.side or (first != Timing(first.rate) and not timings):
                timings += reading.timings
            else:
                often = reading.timings[0].rate
                # "Weekly" may go with two days, and "once a week" may not.
                is_interval = role == "interval" or (often == WEEKLY and not _counts(cells[role]))
        weeks = self._weeks(cells)
        if not isinstance(cells.get(OWN, ""), str):
            return Said(self._of_dates(cells[OWN], caveats), caveats=tuple(caveats))
        if OWN in cells:
            return self._own(cells[OWN], Said(tuple(timings), often, is_interval), weeks)
        if weeks is None:
            return Said((Timing(NEVER),))
        if often != WEEKLY:  # A weekly street keeps a week's letter only for its other bins.
            timings = [weeks.of(timing) for timing in timings]
        return Said(tuple(timings), often, is_interval, caveats=tuple(caveats))

    def _days(
        self, role: str, cell: str | Dates | ValueError, caveats: list[str]
    ) -> tuple[Timing, ...]:
        if not isinstance(cell, str):
            return self._of_dates(cell, caveats)
        if not cell:
            return ()
        if dates_in(cell):
            raise ValueError(f"'{cell[:40]}' is a date, among cells of weekdays; name the weekday")
        if re.fullmatch(r"[1-9][\d\W]*", cell):
            raise ValueError(
                f"'{cell}' may be a number of visits or of a weekday; name the days, or choose the "
                "column as the frequency"
            )
        try:
            reading = self._readers[role].read(cell)
        except NoDaysError:
            if role == "days":
                raise
            caveats.append(
                f"under '{self._columns[role]}', these name no day and are not read: {cell[:40]}"
            )
            return ()
        caveats += reading.caveats
        side, weeks = self._of_headings[role]
        return tuple(replace(weeks.of(t), side=t.side or side) for t in reading.timings)

    @cached_property
    def _of_headings(self) -> dict[str, tuple[str, Weeks]]:
        """The side and the weeks that each column of days is for, as in "left day" or "week B"."""
        columns = {role: self._columns[role] for role in DAYS_ROLES if role in self._columns}
        # "North" alone may be a district, but not beside a column for the south.
        sided = len(set(map(side_in, columns.values())) - {""}) > 1
        return {
            role: (side_in(column) if sided else "", weeks_in(column) or Weeks())
            for role, column in columns.items()
        }

    def _weeks(self, cells: dict[str, str]) -> Weeks | None:
        """The weeks in a row's column of weeks or in its ticks; None if no week is ticked."""
        ticks = [cells.get(role, "") for role in WEEK_FLAG_ROLES]
        if any(role in cells for role in WEEK_FLAG_ROLES):
            ticked = frozenset(week for week, yes in enumerate(_flags(ticks, "a week"), 1) if yes)
            if ticked or any(ticks):
                monthly = WEEK_FLAG_ROLES[-1] in cells
                return Weeks(ticked, "month" if monthly else "number") if ticked else None
        if (weeks := weeks_named(cells.get("week", ""))) is None:
            raise ValueError(
                f"'{cells['week'][:40]}' is no week; write it like A, 2, odd or '1st, 3rd'"
            )
        if weeks.counting == "number" and self._weeks_follow_the_month:
            return weeks._replace(counting="month")
        return weeks

    @cached_property
    def _weeks_follow_the_month(self) -> bool:
        named = filter(None, map(weeks_named, set(self._cells["week"])))
        fifth = any(_WEEKS_IN_A_MONTH in weeks.numbers for weeks in named)
        return fifth or is_about_months(self._columns["week"])

    def _own(self, cell: str, shared: Said, weeks: Weeks | None) -> Said:
        """A stream's cell. Unless it names days of its own, it goes with the row's days."""
        weekdays = tuple(timing for timing in shared.timings if timing.choices)
        if not cell:
            return Said()
        if flag(cell) is False and (self._own_are_ticks or cell.lower() != "f"):
            return Said((Timing(NEVER),))
        if self._own_are_ticks:
            return shared if weekdays else Said((Timing(WEEKLY),))
        is_code = bool(weekdays) and cell in self._own_codes
        if is_code and (strange := [code for code in self._own_codes if not _is_week(code)]):
            how = remedy(
                app="under 'What the codes mean'", command=f'with --label "{strange[0]}=week 1"'
            )
            raise ValueError(
                f"'{self._columns[OWN]}' has codes such as '{strange[0]}', which are no weeks from "
                f"1 to 4; say what each means {how}"
            )
        if weekdays and (own_weeks := weeks_named(cell)):
            timings = tuple(own_weeks.of(timing) for timing in weekdays)
            return shared._replace(timings=timings) if own_weeks.numbers else Said(weekdays)
        reading = self._readers[OWN].read(cell)
        first = reading.timings[0]
        if not first.choices and first.rate != NEVER and weekdays:
            return Said(weekdays, first.rate, first.rate == WEEKLY, caveats=reading.caveats)
        in_weeks = weeks if weeks and shared.often != WEEKLY else Weeks()
        timings = tuple(in_weeks.of(timing) for timing in reading.timings)
        return shared._replace(timings=timings, caveats=reading.caveats)

    @cached_property
    def _own_are_ticks(self) -> bool:
        """Whether a stream's cells all say yes or no. T and F alone are Tuesday and Friday."""
        cells = {fold(cell) for cell in self._cells[OWN]} - {""}
        return all(flag(cell) is not None for cell in cells) and not cells <= {"t", "f"}

    @cached_property
    def _own_codes(self) -> list[str]:
        """A stream's cells of one or two characters, unless most of them are weekdays."""
        short = {cell for cell in self._cells[OWN] if len(cell) < 3 and cell.isascii()}
        codes, days = sorted(cell for cell in short if flag(cell) is not False), 0
        for cell in codes:
            with suppress(ValueError):
                days += bool(self._readers[OWN].read(cell).timings[0].choices)
        return [] if 2 * days > len(codes) else codes


def _counts(cell: str) -> bool:
    """Whether a frequency in words has a number."""
    return any(w.isdigit() or w in CARDINALS | TIMES_IN_ONE_WORD for w in bare_words(cell))


def _is_week(code: str) -> bool:
    weeks = weeks_named(code)
    return weeks is not None and _WEEKS_IN_A_MONTH not in weeks.numbers


def _flags(ticks: Iterable[str], under: str) -> list[bool | None]:
    if unclear := [tick for tick in ticks if flag(tick) is None]:
        raise ValueError(f"'{unclear[0]}' under {under} is neither yes nor no; use x or nothing")
    return [flag(tick) for tick in ticks]


def _ticked(ticks: list[str], others: bool) -> list[Timing]:
    """The timing in a row's flags for the weekdays. Where all say no, that means no service."""
    days = frozenset(Day(day) for day, yes in enumerate(_flags(ticks, "a weekday")) if yes)
    if days:
        return [Timing(choices=(days,))]
    return [Timing(NEVER)] if any(ticks) and not others else []
