"""Finding the street that a point belongs to."""

import numpy as np
import shapely
from numpy.typing import ArrayLike, NDArray

from prpp.model.arrays import Bools, Ints
from prpp.model.network import Network


def street_lines(network: Network) -> NDArray[np.object_]:
    """Each street as a line, in the network's metres."""
    owner = np.repeat(np.arange(len(network)), np.diff(network.first_point))
    return np.asarray(shapely.linestrings(network.to_metres(network.points), indices=owner))


def nearest_streets(network: Network, points: ArrayLike, among: Bools, within_m: float) -> Ints:
    """For each (longitude, latitude), the nearest of some streets, or -1 if all are too far."""
    spots = np.asarray(shapely.points(network.to_metres(np.reshape(points, (-1, 2)))))
    candidates = np.flatnonzero(among)
    found, line = shapely.STRtree(street_lines(network)[candidates]).query_nearest(
        spots, max_distance=within_m, all_matches=False
    )
    nearest = np.full(len(spots), -1)
    nearest[found] = candidates[line]
    return nearest
