"""Weights, lengths and speeds as OpenStreetMap writes them."""

import re
from math import inf

_TONNES = {"": 1, "t": 1, "kg": 0.001, "st": 0.90718474, "lt": 1.01604691}
_TONNES |= {"lb": 0.00045359237, "lbs": 0.00045359237, "tonnes": 1, "tons": 0.90718474}
_METRES = {"": 1, "m": 1, "cm": 0.01, "ft": 0.3048, "feet": 0.3048, "metres": 1, "meters": 1}
_KMH = {"": 1, "kmh": 1, "kph": 1, "mph": 1.609344}
_WALKING_KMH = 7.0  # what `maxspeed=walk` is usually taken for
_THOUSANDS = re.compile(r",(?=\d{3} *(kg|lb))")
_QUANTITY = re.compile(r"(\d+(?:\.\d+)?) *([a-z]*)")
_FEET_AND_INCHES = re.compile(
    r"(\d+(?:\.\d+)?) *(?:['′’]|ft) *(?:(\d+(?:\.\d+)?) *(?:\"|″|”|''|in)?)?"
)


def quantity(text: str, measure: str) -> float:
    """The least of the values in a tag, in the unit of a measure such as "weight_t".

    It is infinite for "none", "default" and nonsense.
    """
    units = _TONNES if measure.endswith("_t") else _METRES
    amounts = []
    for value in text.lower().split(";"):
        value = _THOUSANDS.sub("", value.strip()).replace(",", ".")
        if units is _METRES and (match := _FEET_AND_INCHES.fullmatch(value)):
            amounts.append(float(match[1]) * 0.3048 + float(match[2] or 0) * 0.0254)
        elif (match := _QUANTITY.fullmatch(value)) and match[2] in units:
            amounts.append(float(match[1]) * units[match[2]])
    return min((round(amount, 3) for amount in amounts if amount > 0), default=inf)


def speed_kmh(text: str) -> float:
    """The least of the speeds in a tag, or 0 for "none", a country's code and nonsense."""
    speeds = []
    for value in text.lower().replace("/", "").split(";"):
        if value.strip() == "walk":
            speeds.append(_WALKING_KMH)
        elif (match := _QUANTITY.fullmatch(value.strip())) and match[2] in _KMH:
            speeds.append(round(float(match[1]) * _KMH[match[2]], 1))
    return min((speed for speed in speeds if 1 <= speed <= 300), default=0.0)
