"""A holiday, and what becomes of its work."""

from datetime import date, datetime
from typing import Any, Literal, NamedTuple

from prpp.model.errors import InputError

Way = Literal["slip", "cancel", "move"]
SLIP: Way = "slip"  # the day and the rest of its week are done a day later
CANCEL: Way = "cancel"  # that day's work is dropped
MOVE: Way = "move"  # that day's work alone is done on another date


class Holiday(NamedTuple):
    """A date without work. In the settings, one that slips is a plain date."""

    day: date
    way: Way = SLIP
    to: date | None = None  # only where it moves

    def __str__(self) -> str:
        return str(self.day) if self.way == SLIP else f"{self.day}={self.to or self.way}"


def parse_date(value: Any) -> date:
    """A date, or the date in a text such as '2027-01-04'."""
    try:
        when = value if isinstance(value, date) else date.fromisoformat(value.strip())
    except (AttributeError, TypeError, ValueError):
        raise InputError(f"'{value}' is not a date. Write it like 2027-01-04.") from None
    return when.date() if isinstance(when, datetime) else when


def parse_holiday(value: Any) -> Holiday:
    """A holiday from a date, or from 'DATE', 'DATE=cancel' or 'DATE=OTHER_DATE'."""
    if isinstance(value, Holiday):
        return value
    if not isinstance(value, str) or "=" not in value:
        return Holiday(parse_date(value))
    text, _, way = value.partition("=")
    day = parse_date(text)
    for known in (SLIP, CANCEL):
        if way.strip().lower() == known:
            return Holiday(day, known)
    try:
        return Holiday(day, MOVE, parse_date(way))
    except InputError:
        raise InputError(
            f"'{value}' does not say what becomes of the holiday's work. Write {day} to let it "
            f"slip, {day}=cancel, or {day}= and the date on which it is done."
        ) from None
