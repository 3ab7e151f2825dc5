"""Coordinates as people paste them: in decimals or degrees and minutes, with or without N and E."""

import re
from typing import NamedTuple

from prpp.model.errors import InputError

_NUMBER = r"\d+(?:[.,]\d+)?"
_ANGLE = (
    rf"(?P<sign>-)?(?P<degrees>{_NUMBER})\s*[°:]?"
    rf"(?:\s*(?<![\d.,])(?P<minutes>{_NUMBER})\s*[':]?"
    rf'(?:\s*(?<![\d.,])(?P<seconds>{_NUMBER})\s*"?)?)?'
)
_MARKS = str.maketrans({"−": "-", "º": "°", "′": "'", "’": "'", "″": '"', "”": '"'})
_LATITUDES = ("latitude", "south", "north")
# How a text falls into its angles, by what it holds. Each way is tried in turn.
_SEPARATORS = (
    r"(?<=[NSEW])[\s,;]*",
    r"[\s,;]*(?=[NSEW])",
    r"\s*[,;\s]\s*",
    r"\s*;\s*|,?\s+",
    r"\s*;\s*|,\s+",
    r"[\s,;]+(?=-?\d+\s*°)",
)


class _Angle(NamedTuple):
    degrees: float
    is_latitude: bool | None  # None where no letter says so


def coordinates(text: str, names: tuple[str, ...]) -> list[float]:
    """The degrees that a text gives for some names. Letters such as N and E settle their order."""
    plain = text.strip("()[] ").translate(_MARKS).replace("''", '"').upper()
    for separator in _SEPARATORS:
        parts = [_angle(part) for part in re.split(separator, plain) if part]
        angles = [angle for angle in parts if angle is not None]
        if len(angles) == len(parts) == len(names):
            for order in (angles, angles[::-1]) if len(angles) == 2 else (angles,):
                if all(map(_suits, order, names)):
                    return [angle.degrees for angle in order]
    raise InputError(
        f"'{text}' is not {len(names)} numbers. Give {', '.join(names)} in degrees, "
        "each such as 48.596 or 48°35'46\"N."
    )


def in_degrees(at: tuple[float, float]) -> str:
    """A latitude and a longitude, to about a metre."""
    return "{:.5f}, {:.5f}".format(*at)


def _suits(angle: _Angle, name: str) -> bool:
    return angle.is_latitude in (None, name in _LATITUDES)


def _angle(text: str) -> _Angle | None:
    found = re.fullmatch(rf"(?P<before>[NSEW]?)\s*{_ANGLE}\s*(?P<after>[NSEW]?)", text.strip())
    if found is None:
        return None
    letter = found["before"] + found["after"]
    degrees, minutes, seconds = (
        float((found[part] or "0").replace(",", ".")) for part in ("degrees", "minutes", "seconds")
    )
    if len(letter) > 1 or (letter and found["sign"]) or max(minutes, seconds) >= 60:
        return None
    if found["minutes"] and not degrees.is_integer():
        return None
    value = degrees + minutes / 60 + seconds / 3600
    is_negative = found["sign"] or letter in ("S", "W")
    return _Angle(-value if is_negative else value, letter in ("N", "S") if letter else None)
