"""A printable calendar for each area: the streets that have all their dates in common."""

from calendar import Calendar as MonthGrid
from collections import defaultdict
from datetime import date
from typing import NamedTuple

from prpp.exports.languages import Language, language
from prpp.exports.pages import page
from prpp.exports.residents.days import weeks_caveat
from prpp.exports.residents.stretches import Kerb, Stretch, Stretcher, alphabetical
from prpp.exports.residents.timetables import Timetable, timetables
from prpp.model.plans.plan import Plan
from prpp.model.service.dates import Year, every_date
from prpp.model.town.marks import WHOLE_STREET
from prpp.web.palette import day_colour


class _Key(NamedTuple):
    """How one pickup is shown."""

    letters: str  # tell the streams apart in black and white
    colour: str
    title: str
    days: str


class _Area(NamedTuple):
    keys: list[_Key]
    dates: dict[date, list[_Key]]
    moved: set[date]  # to these dates by a holiday
    cancelled: set[date]
    streets: dict[str, list[str]]  # by name, its stretches; none where the whole street is meant


def calendars(plan: Plan) -> bytes:
    """One HTML file in which each area starts a page."""
    year, found = Year.of(plan.settings.calendar), timetables(plan)
    say = language(plan.settings.language)
    stretcher, streets = Stretcher(plan.network), _kerbs_by_name(plan, found)
    areas = []
    for timetable, kerbs in found.items():
        by_name: dict[str, list[Stretch]] = defaultdict(list)
        for stretch, _ in stretcher.grouped({timetable: kerbs}):
            by_name[stretch.name].append(stretch)
        area = _area(plan, year, timetable, say)
        for name, stretches in by_name.items():
            own = {kerb for stretch in stretches for kerb in stretch.kerbs}
            whole = name and own == streets[name] and not any(part.side for part in stretches)
            parts = [] if whole else [stretch.in_words(say) for stretch in stretches]
            area.streets[stretches[0].title(say)] = parts
        areas.append(area)
    grid = MonthGrid(say.locale.first_week_day)
    months = sorted({day.replace(day=1) for day in every_date(year.first, year.last)})
    return page(
        "calendars.html",
        plan,
        False,
        year=year,
        caveat=weeks_caveat(year, say),
        weekdays=list(grid.iterweekdays()),
        months={month: _weeks(grid, month, year) for month in months},
        areas=areas,
        index=_index(areas),
    )


def _weeks(grid: MonthGrid, month: date, year: Year) -> list[list[date]]:
    """A month's rows, without those that lie outside the year."""
    weeks = grid.monthdatescalendar(month.year, month.month)
    return [week for week in weeks if week[-1] >= year.first and week[0] <= year.last]


def _index(areas: list[_Area]) -> dict[str, list[int]]:
    """Each street's name in alphabetical order, with the numbers of its areas."""
    numbers = defaultdict(list)
    for number, area in enumerate(areas, start=1):
        for name in area.streets:
            numbers[name].append(number)
    return {name: numbers[name] for name in sorted(numbers, key=alphabetical)}


def _area(plan: Plan, year: Year, timetable: Timetable, say: Language) -> _Area:
    area, letters = _Area([], defaultdict(list), set(), set(), {}), _letters(plan)
    for pickup in timetable:
        days, colour = pickup.days.with_hours(year.calendar, say), day_colour(pickup.stream + 1)
        key = _Key(letters[pickup.stream], colour, pickup.title(plan, say), days)
        area.keys.append(key)
        area.cancelled.update(year.cancelled(pickup.days.mask, pickup.days.rule))
        for visit in year.visits(pickup.days.mask, pickup.days.rule):
            if all(other.letters != key.letters for other in area.dates[visit.actual]):
                area.dates[visit.actual].append(key)
            if visit.actual != visit.usual:
                area.moved.add(visit.actual)
    return area


def _letters(plan: Plan) -> list[str]:
    """For each stream a letter of its name that no earlier one has; none for a lone stream."""
    if len(plan.settings.streams) == 1:
        return [""]
    letters: list[str] = []
    for number, stream in enumerate(plan.settings.streams, start=1):
        free = (own for own in stream.name.upper() if own.isalpha() and own not in letters)
        letters.append(next(free, str(number)))
    return letters


def _kerbs_by_name(plan: Plan, found: dict[Timetable, list[Kerb]]) -> dict[str, set[Kerb]]:
    """All the marked kerbs of each named street, with those that are left out."""
    kerbs = [kerb for own in found.values() for kerb in own]
    by_name: dict[str, set[Kerb]] = defaultdict(set)
    for kerb in (*kerbs, *(Kerb(street, WHOLE_STREET) for street, _ in plan.unserved)):
        by_name[plan.network.names[kerb.street]].add(kerb)
    return by_name
