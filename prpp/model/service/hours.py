"""Times of day at which something may or may not happen.

Times are minutes after midnight. A span that passes midnight belongs to the day on which it begins.
"""

import re
from collections.abc import Iterable
from typing import NamedTuple

from prpp.model.errors import InputError
from prpp.model.service.rule import WEEKDAYS, weekday_named

DAY_MINUTES = 24 * 60
EVERY_DAY = 0b1111111  # as a mask of weekdays, in which bit 0 is Monday

_TIME = r"([01]?[0-9]|2[0-4]):([0-5][0-9])"
_SPAN = re.compile(rf"{_TIME}\s*[-–]\s*{_TIME}")
_SPAN_SHAPE = re.compile(r"(\d+:\d+\s*[-–]\s*\d+:\d+)")


class Span(NamedTuple):
    """From one time to a later one. Past midnight, `end` is beyond 1440."""

    start: int
    end: int

    def __str__(self) -> str:
        end = "24:00" if self.end == DAY_MINUTES else time_of_day(self.end)
        return f"{time_of_day(self.start)}-{end}"

    @property
    def minutes(self) -> int:
        """How long it lasts."""
        return self.end - self.start

    def shifted(self, minutes: int) -> "Span":
        """The span so much later."""
        return Span(self.start + minutes, self.end + minutes)


Hours = tuple[tuple[int, Span], ...]  # each span with its mask of weekdays; empty for none

ALL_DAY = Span(0, DAY_MINUTES)
# A route may begin late on its day, so its clock runs on through the next one.
ANY_TIME = Span(0, 2 * DAY_MINUTES)
NO_TIME = Span(0, 0)  # no visit fits inside it


def time_of_day(minutes: float) -> str:
    """Minutes after midnight as 'HH:MM'. A night shift goes on at 00:00."""
    hours, rest = divmod(int(minutes + 1e-6) % DAY_MINUTES, 60)
    return f"{hours:02}:{rest:02}"


def parse_span(text: str) -> Span:
    """The span in a text such as '08:00-12:00'.

    >>> parse_span("22:00-02:00")
    Span(start=1320, end=1560)
    """
    if found := _SPAN.fullmatch(str(text).strip()):
        start, end = (60 * int(found[group]) + int(found[group + 1]) for group in (1, 3))
        if start == end:
            raise InputError(f"'{text}' ends as it begins. For the whole day, write 00:00-24:00.")
        if start < DAY_MINUTES and end <= DAY_MINUTES:
            return Span(start, end if end > start else end + DAY_MINUTES)
    raise InputError(f"'{text}' is not a span of time. Write it like 08:00-12:00.")


def parse_hours(text: str) -> Hours:
    """The hours in a text of spans, each of which may follow its weekdays. '' or 'none' is none.

    >>> hours_text(parse_hours("mon-fri 7:30-8:30, 15:00-16:00; Sat 22:00-02:00"))
    'Mon-Fri 07:30-08:30, 15:00-16:00; Sat 22:00-02:00'
    """
    if text.strip().lower() in ("", "none", "off"):
        return ()
    entries = []
    for clause in filter(str.strip, text.split(";")):
        *pieces, rest = _SPAN_SHAPE.split(clause)
        if not pieces or rest.strip(" ,"):
            raise InputError(
                f"'{clause.strip()}' is not a span of time. Write it like 08:00-12:00, or like "
                "Mon-Fri 08:00-12:00."
            )
        weekdays = EVERY_DAY
        for days, span in zip(pieces[::2], pieces[1::2], strict=True):
            if days.strip(" ,"):
                weekdays = sum(1 << weekday for weekday in set(parse_weekdays(days)))
            entries.append((weekdays, parse_span(span)))
    return hours_from(entries)


def parse_weekdays(text: str) -> tuple[int, ...]:
    """The weekdays in a text such as 'Mon-Wed, Fri', with 0 for Monday."""
    weekdays: list[int] = []
    for item in filter(str.strip, text.split(",")):
        ends = []
        for name in map(str.strip, re.split("[-–]", item, maxsplit=1)):
            if (weekday := weekday_named(name)) is None:
                raise InputError(
                    f"'{name}' is not a weekday. Use Mon, Tue, Wed, Thu, Fri, Sat or Sun."
                )
            ends.append(weekday)
        weekdays += [(ends[0] + later) % 7 for later in range((ends[-1] - ends[0]) % 7 + 1)]
    return tuple(weekdays)


def hours_from(entries: Iterable[tuple[int, Span]]) -> Hours:
    """Hours in their one form, so that those which mean the same are equal."""
    given = tuple(entries)
    weekdays: dict[Span, int] = {}
    for weekday in range(7):
        for span in spans_on(given, weekday):
            weekdays[span] = weekdays.get(span, 0) | 1 << weekday
    return tuple(sorted((mask, span) for span, mask in weekdays.items()))


def hours_text(hours: Hours) -> str:
    """Hours as `parse_hours` reads them."""
    spans: dict[int, list[str]] = {}
    for weekdays, span in hours:
        pieces = [span]
        if span.minutes >= DAY_MINUTES and span != ALL_DAY:  # Two times cannot say so much.
            pieces = [Span(span.start, DAY_MINUTES - 1), Span(DAY_MINUTES - 1, span.end)]
        spans.setdefault(weekdays, []).extend(map(str, pieces))
    clauses = (f"{_weekdays_text(mask)} {', '.join(own)}".strip() for mask, own in spans.items())
    return "; ".join(clauses)


def spans_on(hours: Hours, weekday: int) -> tuple[Span, ...]:
    """The spans that begin on a weekday, in order, with those that touch joined."""
    return joined(span for weekdays, span in hours if weekdays >> weekday & 1)


def spans_around(hours: Hours, weekday: int) -> tuple[Span, ...]:
    """All spans that a route of a weekday can meet, on that day's clock.

    They include what is left of the night before, and the spans of the day after.
    """
    spans = (
        span.shifted(later * DAY_MINUTES)
        for later in (-1, 0, 1)
        for span in spans_on(hours, (weekday + later) % 7)
    )
    return overlap(joined(spans), [ANY_TIME])


def joined(spans: Iterable[Span]) -> tuple[Span, ...]:
    """Spans in order, with those that touch made one."""
    found: list[Span] = []
    for span in sorted(spans):
        if found and span.start <= found[-1].end:
            found[-1] = Span(found[-1].start, max(found[-1].end, span.end))
        else:
            found.append(span)
    return tuple(found)


def overlap(spans: Iterable[Span], others: Iterable[Span]) -> tuple[Span, ...]:
    """The times that lie in both."""
    second = tuple(others)
    both = (Span(max(a.start, b.start), min(a.end, b.end)) for a in spans for b in second)
    return joined(span for span in both if span.minutes > 0)


def without(spans: Iterable[Span], barred: Iterable[Span]) -> tuple[Span, ...]:
    """The times that lie in `spans` and not in `barred`."""
    left = list(spans)
    for bar in barred:
        pieces = (
            piece
            for start, end in left
            for piece in (Span(start, min(end, bar.start)), Span(max(start, bar.end), end))
        )
        left = [piece for piece in pieces if piece.minutes > 0]
    return tuple(left)


def common_hours(first: Hours, second: Hours) -> Hours:
    """The hours of a visit that must keep to two sets of them."""
    if not first or not second or first == second:
        return first or second
    entries = []
    for weekday in range(7):
        spans, others = spans_on(first, weekday), spans_on(second, weekday)
        both = (overlap(spans, others) or (NO_TIME,)) if spans and others else spans + others
        entries += [(1 << weekday, span) for span in both]
    return hours_from(entries)


def _weekdays_text(mask: int) -> str:
    if mask == EVERY_DAY:
        return ""
    weekdays = [weekday for weekday in range(7) if mask >> weekday & 1]
    names = [WEEKDAYS[weekday][:3] for weekday in weekdays]
    if len(weekdays) > 2 and weekdays[-1] - weekdays[0] == len(weekdays) - 1:
        return f"{names[0]}-{names[-1]}"
    return ", ".join(names)
