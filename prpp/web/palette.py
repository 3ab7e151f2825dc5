"""Colours for frequencies, days and trucks, on light and on dark pages.

The first seven hues follow Okabe and Ito's set for colour-blind readers. No set of a dozen is
safe for everyone, so line width repeats the frequency wherever colour shows it.
"""

from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from prpp.model.service.calendar import Calendar, days_of, mask_of

# Each colour as (on light, on dark).
_BLUE = ("#0072b2", "#3d8fe0")
_ORANGE = ("#e69f00", "#f5b82e")
_GREEN = ("#009e73", "#12a578")
_PINK = ("#cc79a7", "#f2a6d0")
_SKY = ("#56b4e9", "#7fd0ff")
_VERMILION = ("#d55e00", "#e8601c")
_YELLOW = ("#b5a800", "#f0e442")
_INDIGO = ("#46309e", "#a99bff")
_WINE = ("#8f1d52", "#ff6fae")
_OLIVE = ("#6b7d16", "#b9d957")
_BROWN = ("#7d4a12", "#d9b48a")
_TEAL = ("#075c5c", "#8ff0dc")

_BRIGHT = (_BLUE, _ORANGE, _GREEN, _PINK, _SKY, _VERMILION, _YELLOW)
_DEEP = (_INDIGO, _WINE, _OLIVE, _BROWN, _TEAL)
_ALL = _BRIGHT + _DEEP
_BY_FREQUENCY = (_BLUE, _GREEN, _ORANGE, _SKY, _VERMILION, _INDIGO, _OLIVE, _BROWN, _PINK, _TEAL)
_BY_RULE = (_TEAL, _BROWN, _YELLOW, _OLIVE, _PINK, _INDIGO)  # The rarest hues come first.
_SHADES = (0.0, 0.42, -0.4, 0.62, -0.62, 0.22, -0.2)  # shares of white, or if negative of black


class Theme(NamedTuple):
    """The colours of everything that is not a frequency, a day or a truck."""

    ground: str
    panel: str
    ink: str
    muted: str
    street: str  # one that is not marked
    alert: str  # unserved, unreachable or closed
    highlight: str


def theme(dark: bool = False) -> Theme:
    """The colours of a light or a dark map."""
    if dark:
        return Theme("#14181f", "#1f2530", "#eef1f5", "#9aa5b4", "#3b4452", "#ff6b6b", "#8a7a1c")
    return Theme("#f6f6f2", "#ffffff", "#1c2430", "#5d6877", "#cdd1d4", "#c8102e", "#ffe14d")


class Changes(NamedTuple):
    """The colours of a map that compares two plans."""

    same: str
    moved: str
    added: str
    dropped: str


def changes(dark: bool = False) -> Changes:
    """The colours of streets whose days stay, move, begin and end."""
    return Changes("#6b7686" if dark else "#98a2ae", _VERMILION[dark], _BLUE[dark], theme(dark).ink)


def frequency_colour(frequency: int, days: int, dark: bool = False) -> str:
    """The colour of streets served `frequency` times in a period of `days`."""
    if frequency <= 0:
        return theme(dark).street
    if frequency == days > 1:
        return _WINE[dark]
    return _BY_FREQUENCY[(frequency - 1) % len(_BY_FREQUENCY)][dark]


def frequency_width(frequency: int, days: int) -> float:
    """The line width in pixels: 1.2 for an unmarked street, then from 2.4 up to 5.4 for daily."""
    if frequency <= 0:
        return 1.2
    return round(2.4 + 3 * ((frequency - 1) / max(days - 1, 1)) ** 0.6, 2)


def truck_colour(number: int, dark: bool = False) -> str:
    """The colour of a truck or crew, counted from 1. Each further dozen has another shade."""
    dozen, hue = divmod(number - 1, len(_ALL))
    return shade(_ALL[hue][dark], dozen)


def rule_colour(position: int, dark: bool = False) -> str:
    """The colour of one of a town's rules that are not simply so many visits a week."""
    dozen, hue = divmod(position, len(_BY_RULE))
    return shade(_BY_RULE[hue][dark], dozen)


def shade(colour: str, number: int) -> str:
    """One of the shades of a colour, of which the first is the colour itself."""
    share = _SHADES[number % len(_SHADES)]
    toward = 255 if share > 0 else 0
    mixed = (round(part + (toward - part) * abs(share)) for part in bytes.fromhex(colour[1:]))
    return f"#{bytes(mixed).hex()}"


def day_colour(day: int, dark: bool = False) -> str:
    """The colour of a day, counted from 1."""
    return _ALL[(day - 1) % len(_ALL)][dark]


def day_set_colours(masks: Iterable[int], days: int, dark: bool = False) -> dict[int, str]:
    """A colour for each set of days, in the order of a legend.

    Single days keep their own colour, every day is ink, and the other sets take what is left.
    """
    ordered = sorted({int(m) for m in masks if m}, key=lambda m: (m.bit_count(), m & -m, m))
    colours: dict[int, str] = {}
    for mask in ordered:
        first_day = (mask & -mask).bit_length()
        if mask.bit_count() == 1:
            colours[mask] = day_colour(first_day, dark)
        elif mask.bit_count() == days:
            colours[mask] = theme(dark).ink
        else:
            start = (first_day - 1 + 3 * (mask.bit_count() - 2)) % len(_DEEP)
            choices = [pair[dark] for pair in _DEEP[start:] + _DEEP[:start] + _BRIGHT[::-1]]
            used = list(colours.values())
            colours[mask] = min(choices, key=used.count)
    return colours


def calendar_colours(
    masks: Iterable[int], calendar: Calendar, dark: bool = False
) -> dict[int, str]:
    """A colour for each set of days of any period, in the order of a legend.

    Its weekdays give a set its hue, and sets with the same weekdays get different shades.
    """
    per_week = calendar.days_a_week
    weekdays = {int(m): mask_of(day % per_week for day in days_of(m)) for m in masks if m}
    hues = day_set_colours(weekdays.values(), per_week, dark)
    place = {mask: position for position, mask in enumerate(hues)}
    colours: dict[int, str] = {}
    alike: Counter[int] = Counter()
    for mask in sorted(weekdays, key=lambda mask: (place[weekdays[mask]], days_of(mask)[0], -mask)):
        colours[mask] = shade(hues[weekdays[mask]], alike[weekdays[mask]])
        alike[weekdays[mask]] += 1
    return colours
