"""Distances, times and names as people read them."""

import re

METRES_PER_MILE = 1609.344
METRES_PER_FOOT = 0.3048
UNNAMED = "unnamed street"

_UNPRINTABLE = re.compile("[\x00-\x1f\x7f\ud800-\udfff\ufffe\uffff]")


def distance(metres: float, miles: bool = False) -> str:
    """Such as '12.3 km' or '7.6 mi'."""
    value, unit = (metres / METRES_PER_MILE, "mi") if miles else (metres / 1000, "km")
    return f"{value:,.{0 if value >= 1000 else 1}f} {unit}"


def short_distance(metres: float, miles: bool = False) -> str:
    """As `distance`, but the length of a few blocks is in metres or feet."""
    value, unit = (metres / METRES_PER_FOOT, "ft") if miles else (metres, "m")
    if value >= 995:
        return distance(metres, miles)
    return f"{round(value, -1) if value >= 20 else value:.0f} {unit}"


def clock(minutes: float) -> str:
    """A running time, such as '2:05'."""
    hours, rest = divmod(round(minutes), 60)
    return f"{hours}:{rest:02}"


def count(number: int, noun: str) -> str:
    """Such as '1 street' or '1,200 streets'."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def printable(text: str) -> str:
    """Text that XML can hold: each control character becomes its Unicode symbol, such as ␀."""
    return _UNPRINTABLE.sub(lambda m: chr(0x2400 + ord(m[0])) if m[0] < " " else "\ufffd", text)
