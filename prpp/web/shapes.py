"""The shapes of streets, for every drawing of them."""

import numpy as np

from prpp.model.arrays import Bools, Ints
from prpp.model.town.network import Network
from prpp.model.town.roads import SPEED_FACTOR


def main_roads(network: Network) -> Bools:
    """The streets that a map draws wider, to give its reader bearings."""
    return np.array([SPEED_FACTOR.get(kind, 1) > 1 for kind in network.highway])


def point_numbers(network: Network, arcs: Ints) -> tuple[Ints, Ints]:
    """The rows of `network.points` along some arcs, and the position in `arcs` of each row."""
    first, end = network.first_point[arcs >> 1], network.first_point[(arcs >> 1) + 1]
    owner = np.repeat(np.arange(len(arcs)), end - first)
    along = np.arange(len(owner)) - (np.cumsum(end - first) - (end - first))[owner]
    return np.where(arcs[owner] & 1, end[owner] - 1 - along, first[owner] + along), owner
