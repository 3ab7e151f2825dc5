"""Dates, times of day, durations and weights, as depots and weighbridges write them.

Each reader raises a ValueError whose words can follow "Row 7: " in a message.
"""

import re
from collections.abc import Iterable
from datetime import date, timedelta

from prpp.model.errors import InputError
from prpp.sources.schedules.cells.dates import possible_dates
from prpp.sources.schedules.cells.hours import clock_minutes
from prpp.sources.tables.numbers import parse_number
from prpp.sources.tables.text import fold

DAY_FIRST, MONTH_FIRST = "day-first", "month-first"
KG_PER_UNIT = {"tonnes": 1000.0, "kg": 1.0, "pounds": 0.45359237, "short-tons": 907.18474}

# A bare "tons" is left out: it is 907 kg in America and 1,000 kg in most other places.
_UNIT_WORDS = {
    "short-tons": r"(short|us)[ _-]?tons?",
    "tonnes": r"t|tonnes?|tonnen|tonnage|toneladas|tonnellate|metric[ _-]?tons?",
    "kg": r"kgs?|kilos?|kilogramm?e?s?",
    "pounds": r"lbs?|pounds?",
}
_DATE_BEFORE_TIME = re.compile(r"^.*\d[ tT](?=\d\d?:\d\d)")
_SPREADSHEET_DAY = re.compile(r"([3-6]\d{4})([.,]\d+)?")  # days since the date below
_SPREADSHEET_EPOCH = date(1899, 12, 30)
_DURATION = re.compile(r"(\d{1,2}) ?(?::|h|hrs?) ?([0-5]?\d)(?::(\d\d)(?:\.\d+)?)? ?(?:h|m|mins?)?")
_WITH_UNIT = re.compile(r"(.*\d) ?([^\W\d][^\d]*?)\.?")


def date_order(cells: Iterable[str], given: str | None) -> str:
    """Whether a column's dates such as 03/04/2027 have the "day" or the "month" first."""
    if given is not None:
        if given not in (DAY_FIRST, MONTH_FIRST):
            raise InputError(f"The order of dates is '{given}'; use {DAY_FIRST} or {MONTH_FIRST}.")
        return given.removesuffix("-first")
    readings = {cell: possible_dates(cell) for cell in dict.fromkeys(cells)}
    shown = {order for own in readings.values() if len(own) == 1 for order in own} - {""}
    unclear = [cell for cell, own in readings.items() if len(set(own.values())) > 1]
    if unclear and len(shown) != 1:
        raise InputError(
            f"The dates, such as '{unclear[0]}', may have the day or the month first. Choose the "
            f"order of dates ({DAY_FIRST} or {MONTH_FIRST}), or write them like 2027-01-04."
        )
    return min(shown, default="day")


def read_date(cell: str, order: str) -> date:
    """The date in a cell, which may also hold a weekday and a time."""
    if match := _SPREADSHEET_DAY.fullmatch(cell):
        return _SPREADSHEET_EPOCH + timedelta(days=int(match[1]))
    readings = possible_dates(cell)
    if when := readings.get(order) or readings.get(""):
        return when
    if readings:
        raise ValueError(f"'{cell}' is no date with the {order} first, as the others are")
    raise ValueError(f"'{cell[:40]}' is not a date" if cell else "the date is missing")


def read_clock(cell: str) -> float:
    """The minutes after midnight of a time of day, which may follow a date."""
    if (minutes := clock_minutes(_DATE_BEFORE_TIME.sub("", cell))) is None:
        raise ValueError(f"'{cell[:40]}' is not a time of day, such as 06:30")
    return minutes


def read_hours(cell: str, decimal: str, *, in_minutes: bool = False) -> float:
    """The hours in a cell such as 7.5, 7:30 or 7 h 30."""
    text = fold(cell)
    if match := _DURATION.fullmatch(text):
        return int(match[1]) + int(match[2]) / 60 + int(match[3] or 0) / 3600
    if match := re.fullmatch(r"(.*\d) ?(?:(min(?:ute)?s?)|h|hrs?|hours?|std)\.?", text):
        text, in_minutes = match[1], bool(match[2])
    # No route takes a thousand hours, so 7,250 has a decimal comma.
    number = parse_number(text, decimal or ("," if "," in text else "."))
    return number / 60 if in_minutes else number


def read_kg(cell: str, decimal: str, unit: str | None) -> float:
    """The kilograms in a cell. A unit in the cell wins over that of its column."""
    text = cell
    if match := _WITH_UNIT.fullmatch(cell):
        text = match[1]
        if not (fold(match[2]) in ("ton", "tons") and unit in ("tonnes", "short-tons")):
            unit = unit_named(match[2])
    if unit is None:
        raise ValueError(f"the unit of '{cell[:40]}' is not known")
    if not decimal:
        # No load weighs a thousand tonnes or twelve kilograms, which settles a cell such as 12,340.
        mark, other = (",", ".") if "," in text else (".", ",")
        decimal = other if unit in ("kg", "pounds") else mark
    return parse_number(text, decimal) * KG_PER_UNIT[unit]


def without_unit(cell: str) -> str:
    """The number in a cell such as '12 t'."""
    match = _WITH_UNIT.fullmatch(cell)
    return match[1] if match else cell


def unit_named(text: str) -> str | None:
    """The unit of weight that a heading or a cell names, as a key of KG_PER_UNIT."""
    words = fold(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text))
    named = (
        u for u, own in _UNIT_WORDS.items() if re.search(rf"(?<![a-z])({own})(?![a-z])", words)
    )
    return next(named, None)
