"""Placing the side that a row names on the kerbs of its streets."""

from prpp.sources.schedules.asks import Ask
from prpp.sources.schedules.finder import Finder, Found
from prpp.sources.schedules.sides import faces

# A kerb that faces a point of the compass less squarely than this hardly faces it at all.
_SQUARELY = 0.25


def on_kerbs(ask: Ask, implied: str, found: Found, finder: Finder, remarks: list[str]) -> Ask:
    """An ask with its side told as the left or the right kerb of each street.

    `implied` is the side that the row's house numbers imply. What is unsure is added to `remarks`.
    """
    if not (side := ask.side or implied):
        return ask
    if side == "both":
        return ask._replace(left=found.streets, right=found.streets)
    on_left: dict[int, bool] = {}
    guessed = []
    for street in found.streets:
        if side in ("left", "right"):
            on_left[street] = found.onward.get(street, True) == (side == "left")
            if street not in found.onward:
                remarks.append("left and right are taken as the map draws the street")
        elif side not in ("odd", "even"):
            squareness = faces(finder.network, street, side)
            on_left[street] = squareness > 0
            if abs(squareness) < _SQUARELY:
                remarks.append("a block runs towards the side that is named, so check its kerbs")
        elif (odd_on_left := finder.odd_on_left(street)) is not None:
            on_left[street] = odd_on_left == (side == "odd")
        else:
            on_left[street] = finder.guessed_odd_on_left(street) == (side == "odd")
            guessed.append(street)
    return ask._replace(
        left=tuple(street for street, left in on_left.items() if left),
        right=tuple(street for street, left in on_left.items() if not left),
        implied=not ask.side,
        guessed=tuple(guessed),
    )
