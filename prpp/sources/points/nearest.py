"""Finding the street that a point belongs to."""

import numpy as np
import shapely
from numpy.typing import ArrayLike, NDArray

from prpp.model.arrays import Bools, Floats, Ints
from prpp.model.town.addresses import LEFT, RIGHT
from prpp.model.town.network import Network

_TANGENT_M = 0.5  # a street's direction at a place is measured this far behind and ahead of it
_ON_LINE_M = 0.2  # a point this close to a street's line is on neither side


def street_lines(network: Network) -> NDArray[np.object_]:
    """Each street as a line, in the network's metres."""
    owner = np.repeat(np.arange(len(network)), np.diff(network.first_point))
    return np.asarray(shapely.linestrings(network.to_metres(network.points), indices=owner))


def nearest_streets(network: Network, points: ArrayLike, among: Bools, within_m: float) -> Ints:
    """For each (longitude, latitude), the nearest of some streets, or -1 if none is near."""
    metres = network.to_metres(np.reshape(points, (-1, 2)))
    spots = np.where(np.isnan(metres[:, 0]), np.array(None), shapely.points(metres))
    candidates = np.flatnonzero(among)
    found, line = shapely.STRtree(street_lines(network)[candidates]).query_nearest(
        spots, max_distance=within_m, all_matches=False
    )
    nearest = np.full(len(spots), -1)
    nearest[found] = candidates[line]
    return nearest


def kerb_places(network: Network, points: ArrayLike, streets: Ints) -> tuple[Ints, Floats]:
    """For each (longitude, latitude), its side of its street and its metres along that street.

    The side is LEFT or RIGHT as the street is drawn, or 0 for a point on the line itself.
    """
    metres = network.to_metres(np.reshape(points, (-1, 2)))
    lines = street_lines(network)[streets]
    length = shapely.length(lines)
    along = shapely.line_locate_point(lines, shapely.points(metres))
    behind, ahead = (
        shapely.get_coordinates(shapely.line_interpolate_point(lines, np.clip(at, 0, length)))
        for at in (along - _TANGENT_M, along + _TANGENT_M)
    )
    tangent, offset = ahead - behind, metres - (ahead + behind) / 2
    cross = tangent[:, 0] * offset[:, 1] - tangent[:, 1] * offset[:, 0]
    leftward_m = cross / np.maximum(np.hypot(*tangent.T), 1e-9)
    side = np.select([leftward_m > _ON_LINE_M, leftward_m < -_ON_LINE_M], [LEFT, RIGHT], 0)
    return side, np.round(along / np.maximum(length, 1e-9) * network.length_m[streets], 1)
