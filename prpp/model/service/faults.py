"""What can be wrong with a setting's value. Each fault is a sentence with its remedy."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from numbers import Integral, Real
from typing import Any

from prpp.model.errors import InputError
from prpp.model.limits import MAX_TRUCK_DAYS
from prpp.model.service.holidays import MOVE, Holiday
from prpp.model.service.hours import parse_span
from prpp.model.service.parts import LatLon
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


def wrong_values(values: Mapping[str, Any]) -> list[str]:
    """The values that are impossible, each by itself."""
    problems = [
        f"{name} is {values[name]!r}; use {' or '.join(map(str, choices))}."
        for name, choices in CHOICES.items()
        if values[name] not in choices
    ]
    for name, (label, low, high) in RANGES.items():
        value = values[name]
        if name in OPTIONAL and value is None:
            continue
        if name == "days" and values["mode"] == "truck" and not values["weekdays"]:
            high = MAX_TRUCK_DAYS
        kind, words = (Integral, "a whole number") if name in WHOLE else (Real, "a number")
        if not isinstance(value, kind) or not low <= float(value) <= high:
            problems.append(f"{label} is {value}; use {words} from {low:,} to {high:,}.")
    if values["method"] == "paper" and values["mode"] != "postman":
        problems.append("The paper's method plans postman mode only; choose that mode.")
    if values["start_time"] is not None and not _is_start(str(values["start_time"])):
        problems.append(
            f"The start is '{values['start_time']}'; give it as HH:MM, such as 06:30, or as a "
            "span, such as 06:00-08:00."
        )
    if not re.fullmatch(LANGUAGE, str(values["language"])):
        problems.append(f"The language is '{values['language']}'; give its code, such as en or de.")
    if not all(weekday in range(7) for weekday in values["weekdays"]):
        problems.append(f"The weekdays are {values['weekdays']}; use 0 (Monday) to 6 (Sunday).")
    dates: list[Any] = [values["start_date"]] if values["start_date"] else []
    for holiday in values["holidays"]:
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


def holiday_clashes(holidays: Sequence[Holiday]) -> Iterator[str]:
    """The holidays that have two ways."""
    days = Counter(holiday.day for holiday in holidays)
    for day in (day for day, times in days.items() if times > 1):
        yield f"The holiday {day} is given in two ways. Keep one of them."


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
