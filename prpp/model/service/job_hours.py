"""The times of day at which a job may be served."""

from collections.abc import Iterator
from functools import cache

from prpp.model.arrays import Ints
from prpp.model.service.calendar import Calendar, mask_of
from prpp.model.service.hours import (
    ANY_TIME,
    DAY_MINUTES,
    Hours,
    Span,
    common_hours,
    joined,
    spans_around,
    spans_on,
    without,
)
from prpp.model.service.settings import Settings
from prpp.model.town.marks import LEFT, WHOLE_STREET, Marks


def duty_spans(settings: Settings) -> Iterator[Span]:
    """For each truck type that has a start, the time from then to its latest return."""
    for kind in settings.truck_types:
        own = settings.applied(None, kind)
        if (start := own.start_minutes) is not None:
            latest = own.start_span.end if own.start_span else start
            yield Span(start, latest + round(60 * own.shift_hours))


def kerb_hours(marks: Marks, streets: Ints, side: int) -> list[Hours]:
    """The hours of one kerb of some streets. A visit to a whole street keeps to both kerbs'."""
    columns = (marks.hours[streets], marks.left_hours[streets], marks.right_hours[streets])
    kerbs = [(left or both, right or both) for both, left, right in zip(*columns, strict=True)]
    if side == WHOLE_STREET:
        return [common_hours(left, right) for left, right in kerbs]
    return [left if side == LEFT else right for left, right in kerbs]


@cache
def days_with_hours(calendar: Calendar, patterns: tuple[int, ...], hours: Hours) -> tuple[int, ...]:
    """Of some sets of days, those with the most visits on the weekdays that the hours name."""
    if not hours:
        return patterns
    named = mask_of(day for day in range(calendar.days) if spans_on(hours, calendar.weekday(day)))
    most = max(((mask & named).bit_count() for mask in patterns), default=0)
    return tuple(mask for mask in patterns if (mask & named).bit_count() == most)


@cache
def open_spans(
    hours: Hours, no_collecting: Hours, weekday: int, duty: tuple[Span, ...]
) -> tuple[Span, ...] | None:
    """When a job with some hours may be served on a weekday. None is at any time."""
    barred = spans_around(no_collecting, weekday)
    posted, tomorrow = [], spans_on(hours, (weekday + 1) % 7)
    for span in spans_on(hours, weekday):
        # A crew that leaves at night meets the small hours on the next date, if they hold then.
        later = span.shifted(DAY_MINUTES)
        if span in tomorrow and any(
            span.end <= own.start and later.start < own.end for own in duty
        ):
            posted.append(later)
            if all(span.end <= own.start for own in duty):
                continue
        posted.append(span)
    return without(joined(posted) or [ANY_TIME], barred) if posted or barred else None
