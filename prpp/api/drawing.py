"""What the map's editor needs to know about a point that the planner has clicked."""

import numpy as np

from prpp.model.errors import InputError
from prpp.model.service.parts import LatLon
from prpp.model.town.marks import LEFT, RIGHT
from prpp.model.town.network import Network
from prpp.sources.points.nearest import kerb_places, nearest_streets

_FARTHEST_M = 100.0


def kerb_at(network: Network, place: LatLon) -> tuple[int, int]:
    """The street from which a container at a place is emptied, and its side of that street."""
    street = int(nearest_streets(network, place[::-1], network.collectable, _FARTHEST_M)[0])
    if street < 0:
        raise InputError(
            f"No street that can be collected lies within {_FARTHEST_M:g} m of there. "
            "Click beside the street from which the container is emptied."
        )
    sides, _ = kerb_places(network, place[::-1], np.array([street]))
    return street, LEFT if sides[0] == LEFT else RIGHT
