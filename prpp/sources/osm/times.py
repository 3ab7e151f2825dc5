"""When a condition of the map holds, in OpenStreetMap's opening_hours grammar."""

import re
from datetime import datetime, timedelta
from functools import cache
from statistics import median

import numpy as np

from prpp.model.service.hours import DAY_MINUTES, Hours, Span, hours_from

# A set of minutes of an ordinary week, as bits. Bit 0 is the minute that begins Monday.
Week = int
_WEEK_MINUTES = 7 * DAY_MINUTES
ALWAYS: Week = (1 << _WEEK_MINUTES) - 1

# A street counts as open if a truck may use it for some hours of the working day.
WORKING_DAY = Span(6 * 60, 18 * 60)
LEAST_OPEN_MINUTES = 120

# An ordinary week is what most of these weeks have, which are spread over a year.
_MONDAYS = [datetime(2025, 1, 6) + timedelta(weeks=4 * n) for n in range(13)]
_CLOCK = re.compile(r"(\d{1,2})[:.](\d\d) *[-–] *(\d{1,2})[:.](\d\d)")
_UNJOINED_SPANS = re.compile(r"(?<=:\d\d) +(?=\d{1,2}:)")
_OF_TIME = re.compile(
    r"\b(mo|tu|we|th|fr|sa|su|ph|sh)\b|\b(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec|winter"
    r"|summer|snow|ice|wet|flood|sunset|sunrise|dusk|dawn|night)"
)
_LONGEST_CONDITION = 255  # as for any value in OpenStreetMap


@cache
def week_of(condition: str) -> Week | None:
    """The minutes in which a condition holds, or None if it is not about time.

    One that holds in no ordinary week, such as "winter" or "PH", has none.
    """
    if not (_CLOCK.search(condition) or _OF_TIME.search(condition.lower())):
        return None
    tidy = _CLOCK.sub(r"\1:\2-\3:\4", condition[:_LONGEST_CONDITION])
    # Where a mapper's days break the grammar, the times alone are taken for every day.
    times_alone = ",".join(span[0] for span in _CLOCK.finditer(tidy))
    for text in filter(None, (_UNJOINED_SPANS.sub(",", tidy), times_alone)):
        if (week := _read(text)) is not None:
            return week
    return 0


def leaves_time_to_work(shut: Week) -> bool:
    """Whether enough of the working day lies outside some minutes, on most weekdays."""
    working_day = (1 << WORKING_DAY.minutes) - 1
    free = (~shut >> (weekday * DAY_MINUTES + WORKING_DAY.start) for weekday in range(5))
    return median((day & working_day).bit_count() for day in free) >= LEAST_OPEN_MINUTES


def as_hours(week: Week) -> Hours:
    """The same minutes as spans, which end at midnight at the latest."""
    bits = f"{week & ALWAYS:0{_WEEK_MINUTES}b}"[::-1]
    return hours_from(
        (1 << weekday, Span(*run.span()))
        for weekday in range(7)
        for run in re.finditer("1+", bits[weekday * DAY_MINUTES : (weekday + 1) * DAY_MINUTES])
    )


def _read(text: str) -> Week | None:
    from opening_hours import OpeningHours, ParserError, State  # type: ignore[attr-defined]

    try:
        hours = OpeningHours(text)
    except ParserError:
        return None
    weeks = np.zeros(_WEEK_MINUTES, int)
    for monday in _MONDAYS:
        for start, end, state, _ in hours.intervals(monday, monday + timedelta(weeks=1)):
            if state == State.OPEN:
                first, beyond = ((at - monday) // timedelta(minutes=1) for at in (start, end))
                weeks[first:beyond] += 1
    usual = np.packbits(2 * weeks > len(_MONDAYS), bitorder="little")
    return int.from_bytes(usual.tobytes(), "little")
