"""What can be wrong with settings. Each fault is a sentence with its remedy."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import fields
from datetime import date
from numbers import Integral, Real
from typing import TYPE_CHECKING, Any

from prpp.model.errors import InputError
from prpp.model.limits import MAX_TRUCK_DAYS
from prpp.model.service.holidays import MOVE, Holiday, parse_holiday
from prpp.model.service.hours import parse_span
from prpp.model.service.parts import LatLon, Stream, TruckType
from prpp.model.service.ranges import (
    CHOICES,
    CLOCK,
    FIRST_YEAR,
    LANGUAGE,
    LAST_YEAR,
    OPTIONAL,
    RANGES,
    WHOLE,
)
from prpp.model.service.rule import WEEKDAYS

if TYPE_CHECKING:
    from prpp.model.service.settings import Settings


def wrong_values(settings: "Settings") -> list[str]:
    """The values that are impossible, each by itself."""
    problems = [
        f"{name} is {getattr(settings, name)!r}; use {' or '.join(map(str, choices))}."
        for name, choices in CHOICES.items()
        if getattr(settings, name) not in choices
    ]
    for name, (label, low, high) in RANGES.items():
        value = getattr(settings, name)
        if name in OPTIONAL and value is None:
            continue
        if name == "days" and settings.mode == "truck" and not settings.weekdays:
            high = MAX_TRUCK_DAYS
        kind, words = (Integral, "a whole number") if name in WHOLE else (Real, "a number")
        if not isinstance(value, kind) or not low <= float(value) <= high:
            problems.append(f"{label} is {value}; use {words} from {low:,} to {high:,}.")
    if settings.method == "paper" and settings.mode != "postman":
        problems.append("The paper's method plans postman mode only; choose that mode.")
    if settings.start_time is not None and not _is_start(str(settings.start_time)):
        problems.append(
            f"The start is '{settings.start_time}'; give it as HH:MM, such as 06:30, or as a span, "
            "such as 06:00-08:00."
        )
    if not re.fullmatch(LANGUAGE, str(settings.language)):
        problems.append(f"The language is '{settings.language}'; give its code, such as en or de.")
    if not all(weekday in range(7) for weekday in settings.weekdays):
        problems.append(f"The weekdays are {settings.weekdays}; use 0 (Monday) to 6 (Sunday).")
    dates: list[Any] = [settings.start_date] if settings.start_date else []
    for holiday in settings.holidays:
        if not isinstance(holiday, Holiday):
            dates.append(holiday)
        else:
            dates += [holiday.day, holiday.to] if holiday.way == MOVE else [holiday.day]
    for when in dates:
        if type(when) is not date:
            problems.append(f"'{when}' is not a date. Write it like 2027-01-04.")
        elif not FIRST_YEAR <= when.year <= LAST_YEAR:
            problems.append(f"{when} is too far off. Give a year from {FIRST_YEAR} to {LAST_YEAR}.")
    return problems


def _is_start(text: str) -> bool:
    try:
        return bool(re.fullmatch(CLOCK, text) or parse_span(text))
    except InputError:
        return False


def _holiday_clashes(holidays: Sequence[Holiday]) -> Iterator[str]:
    days = Counter(holiday.day for holiday in holidays)
    for day in (day for day, times in days.items() if times > 1):
        yield f"The holiday {day} is given in two ways. Keep one of them."
    for holiday in holidays:
        if holiday.to in days:
            yield (
                f"The work of {holiday.day} is moved to {holiday.to}, which is a holiday. "
                "Move it to another date."
            )


def contradictions(settings: "Settings") -> Iterator[str]:
    """The values that cannot hold together."""
    if settings.break_minutes >= 60 * settings.shift_hours:
        yield (
            f"A break of {settings.break_minutes:g} minutes leaves nothing of a shift of "
            f"{settings.shift_hours:g} hours. Shorten the break or lengthen the shift."
        )
    counts = [settings.trucks, *(kind.count for kind in settings.truck_types)]
    if settings.use_all_trucks and not any(counts):
        yield "All trucks are to be used, but their number is not given. Give it."
    if settings.weekdays and settings.first_weekday not in settings.weekdays:
        yield (
            f"The start, {settings.start_date}, is a {WEEKDAYS[settings.first_weekday]}, which is "
            "no working day. Give the date of the first working day."
        )
    yield from _holiday_clashes([parse_holiday(holiday) for holiday in settings.holidays])
    names = [name for name in settings.truck_names if name]
    if len(set(names)) < len(names):
        yield "Two trucks have the same name. Give each its own."
    if settings.mode == "postman" and (settings.as_is or len(settings.streams) > 1):
        yield "Today's rounds and several streams need truck mode. Choose that mode."


def service_problems(settings: "Settings", tables: bool) -> Iterator[str]:
    """The service's faults; with `tables`, also those of the values in its tables."""
    if not settings.service:
        return
    yield from settings.service.problems()
    for kind, places in (("depot", settings.service.depots), ("tip", settings.service.tips)):
        for place in places:
            try:
                checked_place(f"{kind} '{place.name}'", place.at)
            except InputError as error:
                tables = False
                yield str(error)
    if not tables:
        return
    known = {setting.name for setting in fields(settings)}
    for stream in settings.service.streams:
        if stream.every and (misfit := settings.calendar.misfit(stream.every)):
            yield f"Stream '{stream.name}': {misfit}"
    named: list[tuple[str, Stream | None, TruckType | None]] = [
        *((f"Stream '{s.name}'", s, None) for s in settings.streams if set(s.settings) <= known),
        *(
            (f"Truck type '{t.name}'", None, t)
            for t in settings.truck_types
            if set(t.settings) <= known
        ),
    ]
    for where, own_stream, own_type in named:
        try:
            settings.applied(own_stream, own_type)
        except InputError as error:
            yield f"{where}: {error}"


def checked_place(what: str, place: Any) -> LatLon:
    """A latitude and a longitude; an error if they are not."""
    try:
        lat, lon = (float(number) for number in place)
    except (TypeError, ValueError):
        raise InputError(f"The {what} is {place!r}; give it as latitude, longitude.") from None
    if not (abs(lat) <= 90 and abs(lon) <= 180):
        swapped = (
            f" They look swapped: try {lon},{lat}." if abs(lon) <= 90 < abs(lat) <= 180 else ""
        )
        raise InputError(
            f"The {what} at {lat},{lon} is not on Earth. Give latitude (-90 to 90) first, "
            f"then longitude (-180 to 180).{swapped}"
        )
    return lat, lon
