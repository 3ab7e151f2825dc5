"""Which kerb of a street a row means. Left and right are as the street is drawn."""

import re

import numpy as np

from prpp.model.arrays import Floats
from prpp.model.town.network import Network
from prpp.sources.schedules.cells.vocabulary import SIDE, SIDES, any_of, plain

# East and north. Each is turned a little, so that no street runs exactly along one.
COMPASS = {
    "north": (0.001, 1.0),
    "south": (-0.001, -1.0),
    "east": (1.0, -0.001),
    "west": (-1.0, 0.001),
}
_PATTERNS = {side: re.compile(any_of(words)) for side, words in SIDES.items()}
_IDLE_WORDS = re.compile(rf"{SIDE}\b|\b(?:and|only|numbers?|hand|nummern|hausnummern)\b|[\W_]")
_CORNER = re.compile(r"\b(north|south|nord|sud|[ns])(east|west|ost|est|ouest|[ew])\b")


def side_named(text: str) -> str | None:
    """The key in `SIDES` that a cell names, or two points of the compass, as "north east"."""
    words = _CORNER.sub(r"\1 \2", _IDLE_WORDS.sub(" ", plain(text))).split()
    if _PATTERNS["both"].fullmatch(" ".join(words)):
        return "both"
    sides = [next((s for s, p in _PATTERNS.items() if p.fullmatch(word)), "") for word in words]
    if len(sides) == 1:
        return sides[0] or None
    if set(sides) in ({"left", "right"}, {"odd", "even"}, {"north", "south"}, {"east", "west"}):
        return "both"
    return " ".join(sides) if len(set(sides)) == 2 and set(sides) <= COMPASS.keys() else None


def faces(network: Network, street: int, side: str) -> float:
    """How squarely a street's left kerb faces a point of the compass, from -1 to 1."""
    towards = np.sum([COMPASS[point] for point in side.split()], axis=0)
    east, north = course(network, street)
    return float((east * towards[1] - north * towards[0]) / np.hypot(*towards))


def compass_side(network: Network, street: int, *, left: bool) -> str:
    """The point of the compass that names a kerb, and that is read back as the same kerb."""
    return max(COMPASS, key=lambda side: faces(network, street, side) * (1 if left else -1))


def course(network: Network, street: int) -> Floats:
    """The direction in which a street is drawn, of length 1. A loop has that of its start."""
    points = network.to_metres(network.line(2 * street))
    chord = points[-1] - points[0]
    if np.hypot(*chord) < 1:
        chord = points[1] - points[0]
    return chord / (np.hypot(*chord) or 1)
