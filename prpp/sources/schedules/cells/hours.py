"""Times of day as towns write them: "08:00", "9AM-10:30AM", "8-9:30AM", "MIDNIGHT TO 3AM"."""

import re
from typing import NamedTuple

from prpp.model.service.hours import DAY_MINUTES, Span
from prpp.sources.schedules.cells.vocabulary import any_of, plain

_NOON_MINUTES = DAY_MINUTES // 2

_MIDNIGHT = any_of("midnight|mitternacht|minuit|medianoche|mezzanotte|meia-noite")
_NOON = any_of("noon|midday|midi|mediodía|mezzogiorno|meio-dia")
_NAMED = rf"(?:12 ?)?(?:{_MIDNIGHT}|{_NOON})\b"
_OCLOCK = r" ?(?:[ap][.]? ?m\b[.]?|h(?:rs?|s)?\b|uhr\b)"
_CLOCK = rf"(?:{_NAMED}|\d\d?(?:(?:[:.]\d\d){{1,2}}(?:{_OCLOCK})?|h\d\d|{_OCLOCK}))"
_BARE = r"\d\d?(?::\d\d)?[ap]\b|\d{3,4}|\d\d?"
_UNTIL = r" ?(?:[-–—~〜]|to|until|till|bis|a las|as|a|alle|tot) ?"
# Beside weekdays a bare "8-10" may be weeks, so one end must look like a time of day.
HOURS = rf"(?:(?:{_CLOCK}|\d\d?){_UNTIL})?{_CLOCK}(?: ?- ?\d\d?\b)?"
SPAN = re.compile(rf"(?<![\d:.])({_CLOCK}|{_BARE}){_UNTIL}({_CLOCK}|{_BARE})(?![\d:]|[ap]\b)")
_TIME = re.compile(
    r"(\d\d?)(?:[:.h]?(\d\d)(?::\d\d(?:[.]\d+)?)?)? ?(?:([ap])[.]? ?m?[.]?|h(?:rs?|s)?|uhr)?"
)
# A spreadsheet keeps a time as a moment on the first day of its calendar, or as a share of a day.
_SHEETS_DAY = re.compile(r"^(?:1899-12-3[01]|1900-01-0[01]|1970-01-01)[ t]")
_SHARE_OF_DAY = re.compile(r"0[.,]\d{3,}|0[.,]\d")


class _Time(NamedTuple):
    minutes: int
    is_marked: bool  # by "am" or "pm", or by its name
    has_half: bool  # it is marked, or plainly of the 24-hour clock


def clock_minutes(cell: str) -> int | None:
    """The minutes after midnight of a cell that holds a time of day, and else None."""
    time = _time(cell)
    return None if time is None else time.minutes


def span_between(start: str, end: str) -> Span | None:
    """The span from one time to another; None if either is no time.

    A time without "am" or "pm" beside one that has it lies in the half of the day that makes the
    span shortest, so "11-1pm" lasts two hours. So does "11-1", but "11:00-01:00", with its leading
    nought, is of the 24-hour clock and passes midnight.
    """
    first, last = _time(start), _time(end)
    if first is None or last is None:
        return None
    starts, ends = [first.minutes % DAY_MINUTES], [last.minutes]
    if last.is_marked and not first.has_half:
        starts = [first.minutes % _NOON_MINUTES, first.minutes % _NOON_MINUTES + _NOON_MINUTES]
    elif not last.has_half and (
        first.is_marked or last.minutes < first.minutes < _NOON_MINUTES + 60
    ):
        ends = [last.minutes % _NOON_MINUTES, last.minutes % _NOON_MINUTES + _NOON_MINUTES]
    length, begins = min(((b - a) % DAY_MINUTES or DAY_MINUTES, a) for a in starts for b in ends)
    return Span(begins, begins + length)


def span_in(text: str) -> Span | None:
    """The span that a text is, or None."""
    found = SPAN.fullmatch(plain(text))
    return span_between(found[1], found[2]) if found else None


def spans_in(text: str) -> list[Span]:
    """All spans in a text that may have other words too."""
    spans = (span_between(*found.groups()) for found in SPAN.finditer(plain(text[:300])))
    return [span for span in spans if span]


def _time(cell: str) -> _Time | None:
    text = _SHEETS_DAY.sub("", plain(cell))
    if re.fullmatch(_NAMED, text):
        return _Time(0 if re.search(_MIDNIGHT, text) else _NOON_MINUTES, True, True)
    if _SHARE_OF_DAY.fullmatch(text):
        return _Time(round(float(text.replace(",", ".")) * DAY_MINUTES), False, True)
    if not (found := _TIME.fullmatch(text)):
        return None
    hour, minute, half = int(found[1]), int(found[2] or 0), found[3]
    if half and hour <= 12:
        hour = hour % 12 + (12 if half == "p" else 0)
    if minute > 59 or 60 * hour + minute > DAY_MINUTES:
        return None
    return _Time(60 * hour + minute, bool(half), bool(half) or hour > 12 or text[0] == "0")
