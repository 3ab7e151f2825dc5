"""What each row asks for, from its columns of days, frequency, week, hours, side and round."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cache
from itertools import cycle
from math import inf
from typing import NamedTuple

from prpp.model.service.calendar import Calendar, days_of
from prpp.model.service.hours import Hours, hours_from, hours_text
from prpp.model.service.rule import WEEKDAYS
from prpp.sources.schedules.cells.timing import Timing
from prpp.sources.schedules.clock import on_weekdays, read_hours
from prpp.sources.schedules.dated import through
from prpp.sources.schedules.sides import side_named
from prpp.sources.schedules.timetable import Said, Timetable
from prpp.sources.schedules.visits import (
    PeriodTooShortError,
    Visits,
    at_least,
    combine,
    fitted,
    limited,
    usual_rate,
    visits_of,
)
from prpp.sources.tables.table import Table, row_list

BETWEEN_ROUNDS = " / "
_LONGEST_USUAL_MINUTES = 13 * 60


class Ask(NamedTuple):
    """What a row asks for one stream, on the whole street or on one side of it."""

    visits: Visits
    stream: str = ""  # empty for the project's own marks
    side: str = ""  # as `sides.side_named` gives it
    rounds: tuple[tuple[int, str], ...] = ()  # as in Marks
    # The row's streets of which it means one kerb, or both. It means the others as a whole.
    left: tuple[int, ...] = ()
    right: tuple[int, ...] = ()
    implied: bool = False  # the side follows from house numbers, and counts only if days differ
    guessed: tuple[int, ...] = ()  # the streets on which nothing tells the odd kerb from the even
    hours: Hours = ()
    by_parity: bool = False  # its weeks are the year's odd or even ones

    def words(self, calendar: Calendar) -> str:
        """The ask as a preview shows it."""
        side = f"{self.side} side{'s' * (self.side == 'both')}" if self.side else ""
        about = ", ".join(filter(None, (self.stream, side)))
        names = BETWEEN_ROUNDS.join(dict.fromkeys(name for _, name in self.rounds))
        words = " ".join(filter(None, (self.visits.words(calendar), hours_text(self.hours))))
        if names:
            words += f" ({names})"
        return f"{about}: {words}" if about else words


Asked = tuple[Ask, ...] | ValueError


class Caveats:
    """What the planner should know about how rows were read, gathered into a few notes."""

    _MOST_NOTES = 12

    def __init__(self) -> None:
        self._rows: dict[str, dict[int, None]] = defaultdict(dict)

    def add(self, number: int, caveats: Iterable[str]) -> None:
        """Keep some caveats about the row with a number."""
        for caveat in caveats:
            self._rows[caveat][number] = None

    def notes(self) -> list[str]:
        """A sentence for each caveat. Many that differ only after their colon become one."""
        kinds = defaultdict(list)
        for caveat in self._rows:
            kinds[caveat.partition(": ")[0]].append(caveat)
        notes = []
        for kind, caveats in kinds.items():
            numbers = sorted({number for caveat in caveats for number in self._rows[caveat]})
            details = [caveat.partition(": ")[2] for caveat in caveats]
            more = f"; and {len(details) - self._MOST_NOTES:,} more" * (
                len(details) > self._MOST_NOTES
            )
            listed = f": {'; '.join(details[: self._MOST_NOTES])}{more}" * any(details)
            notes.append(f"{row_list(numbers)}: {kind}{listed}.")
        return notes


def read_asks(
    table: Table,
    timetables: Mapping[str, Timetable],
    columns: Mapping[str, str | None],
    calendar: Calendar,
    caveats: Caveats,
) -> list[Asked]:
    """What each row asks for, from the timetable of each stream, or what is wrong with it."""

    @cache
    def read(
        said: Said | ValueError, side: str, rounds: str, hours: Hours | ValueError
    ) -> tuple[Asked, tuple[str, ...]]:
        if isinstance(said, ValueError):
            return said, ()
        try:
            return _asks(said, side, rounds, hours, calendar)
        except ValueError as error:
            return error, ()

    sides, rounds = table.cells(columns.get("side")), table.cells(columns.get("round"))
    hours = read_hours(table, dict(columns))
    rows: list[Asked] = []
    for position, number in enumerate(table.row_numbers):
        asks: list[Ask] = []
        faults: list[ValueError] = []
        for stream, timetable in timetables.items():
            found, remarks = read(
                timetable.said(position), sides[position], rounds[position], hours[position]
            )
            if isinstance(found, ValueError):
                faults.append(found)
            else:
                asks += [ask._replace(stream=stream) for ask in found]
                caveats.add(number, remarks)
        rows.append(max(faults, key=_gravity) if faults else tuple(asks))
    return rows


def _gravity(fault: ValueError) -> float:
    """Of a row's faults, the one that a longer period does not mend, or else needs the longest."""
    return fault.weeks if isinstance(fault, PeriodTooShortError) else inf


def _asks(
    said: Said, side_cell: str, rounds: str, hours: Hours | ValueError, calendar: Calendar
) -> tuple[Asked, tuple[str, ...]]:
    caveats = list(said.caveats)
    side = side_named(side_cell) if side_cell else ""
    if side is None:
        caveats.append(
            f"these sides are not understood, so the whole street is taken: {side_cell[:40]}"
        )
    if isinstance(hours, ValueError):
        caveats.append(str(hours))
        hours = ()
    asks = []
    for own_side, by_days in _by_side(said, calendar).items():
        visits = _dated(by_days, said, calendar)
        timings = [timing for timing in said.timings if timing.side == own_side]
        own_hours = hours or hours_from(entry for timing in timings for entry in timing.hours)
        names, remark = day_rounds(rounds, visits, calendar)
        ask = Ask(
            visits,
            side=own_side or side or "",
            rounds=names,
            hours=on_weekdays(own_hours, visits.weekdays(calendar)) if visits.frequency else (),
            by_parity=any(timing.counting == "parity" for timing in timings),
        )
        asks.append(ask)
        caveats += [
            f"these hours are very long, so check their am and pm: {span}"
            for _, span in ask.hours
            if span.minutes > _LONGEST_USUAL_MINUTES
        ]
        caveats += [remark] * bool(remark)
        caveats += [
            f"{WEEKDAYS[day]} is not in the period of {calendar.days} days. The visit moves to a "
            "day that the plan chooses, or is dropped where the street is served on every day "
            "already. Lengthen the period to keep it"
            for day in sorted(visits.outside)
        ]
    return tuple(asks), tuple(caveats) if asks else ()


def _by_side(said: Said, calendar: Calendar) -> dict[str, Visits]:
    """The visits for each side that a row's cells name, or else for the whole street."""
    often = said.often and usual_rate(said.often)
    if not said.timings:
        return {"": visits_of(Timing(often), calendar)} if often else {}
    # An interval spaces the days out. Any other frequency is held against their number.
    spaced = often is not None and (
        said.is_interval or often.unit == "month" or (often.unit == "week" and often.every > 1)
    )
    weeks = (
        calendar.weeks if often and often.unit == "period" and calendar.weeks > 1 else said.cycle
    )
    by_side = defaultdict(list)
    for timing in said.timings:
        if spaced and timing.rate is None:
            timing = replace(timing, rate=often)
        by_side[timing.side].append(visits_of(timing, calendar, weeks))
    visits = {side: combine(several, calendar) for side, several in by_side.items()}
    if often is None or spaced:
        return visits
    asked = visits_of(Timing(often), calendar)
    return {side: at_least(own, asked, often, calendar) for side, own in visits.items()}


def _dated(visits: Visits, said: Said, calendar: Calendar) -> Visits:
    """Some visits in their row's season, and in the weeks of its first date."""
    begins = None
    if said.visit and (rule := visits.as_rule(calendar)):
        if (narrowed := through(rule, said.visit, calendar)) != rule:
            visits = fitted(narrowed, calendar)
        start = calendar.start
        if said.is_first and start and (said.visit - start).days >= 7 * rule.weeks:
            begins = said.visit
    return limited(visits, said.season, begins, calendar)


def one_spelling(cells: Sequence[str], known: Iterable[str]) -> tuple[list[str], list[str]]:
    """Cells of rounds with each name spelt in one way, whatever its case, and a note if need be.

    A name that the project has keeps its spelling, and any other takes its commonest.
    """

    def key(name: str) -> str:
        return "".join(name.casefold().split())

    parts = [[" ".join(name.split()) for name in cell.split(BETWEEN_ROUNDS)] for cell in cells]
    counted = Counter(name for names in parts for name in names)
    spelt: dict[str, str] = {}
    for name in (*known, *(name for name, _ in counted.most_common())):
        spelt.setdefault(key(name), name)
    others = [f"'{name}' is '{own}'" for name in counted if (own := spelt[key(name)]) != name]
    notes = (
        [f"Rounds that differ only in case or spacing are one: {', '.join(others[:20])}."]
        if others
        else []
    )
    return [BETWEEN_ROUNDS.join(spelt[key(name)] for name in own) for own in parts], notes


def day_rounds(
    cell: str, visits: Visits, calendar: Calendar
) -> tuple[tuple[tuple[int, str], ...], str]:
    """The round of each day, and a caveat. A cell has one name, or one for each of its days."""
    if not cell or not visits.frequency:
        return (), ""
    masks = calendar.patterns_of(visits.rule) if visits.rule and visits.rule.day_sets else ()
    days = days_of(visits.pinned) or sorted({day for mask in masks for day in days_of(mask)})
    if not days:
        return (), "the round is not kept, for the row names no day"
    names = [name.strip() for name in cell.split(BETWEEN_ROUNDS)]
    if len(days) % len(names) or not all(names):
        caveat = f"these are not one round for each day, so each is one name: {cell[:40]}"
        return tuple((day, cell) for day in days), caveat
    return tuple(zip(days, cycle(names))), ""
