"""Putting the depot and the tips on junctions."""

import numpy as np

from prpp.model.arrays import Bools, Floats, Ints
from prpp.model.errors import InputError
from prpp.model.service.settings import LatLon
from prpp.model.town.network import Network

FAR_METRES = 1000
# A depot beside a fenced yard or a stray stub belongs to the town's streets next to it.
SLACK_METRES = 300
_MAIN_ROADS = ("primary", "secondary", "tertiary")


def street_distances(network: Network, place: LatLon) -> Floats:
    """Metres from a place to each street."""
    points = network.to_metres(network.points) - network.to_metres(place[::-1])
    step = np.diff(points, axis=0, append=points[-1:])
    step[network.first_point[1:] - 1] = 0
    along = -(points * step).sum(axis=1) / np.maximum((step * step).sum(axis=1), 1e-9)
    nearest = points + np.clip(along, 0, 1)[:, None] * step
    return np.minimum.reduceat(np.hypot(*nearest.T), network.first_point[:-1])


def streets_near(network: Network, place: LatLon, among: Bools, what: str) -> Bools:
    """Those of some streets that are about the nearest to a place; an error if all are far."""
    distance = street_distances(network, place)
    nearest = distance[among].min(initial=np.inf)
    if nearest <= FAR_METRES:
        return among & (distance <= nearest + SLACK_METRES)
    lat, lon = place
    if distance.min() <= FAR_METRES:
        raise InputError(
            f"The {what} at {lat},{lon} lies by streets that the routes cannot reach and leave. "
            "Move it, or open the streets that lead there."
        )
    remedy = (
        "Put it on or beside a street of the map, or give its minutes and kilometres from the "
        "junction where trucks leave the map."
    )
    if abs(lon) <= 90 and street_distances(network, (lon, lat)).min() <= FAR_METRES:
        remedy = f"Latitude and longitude look swapped: try {lon},{lat}."
    raise InputError(
        f"The {what} at {lat},{lon} is {distance.min() / 1000:,.1f} km from the nearest street. "
        + remedy
    )


def is_near(network: Network, place: LatLon, streets: Bools) -> bool:
    """Whether a place can be put on one of some streets."""
    return bool(street_distances(network, place)[streets].min(initial=np.inf) <= FAR_METRES)


def stranded_depot(depot: LatLon) -> InputError:
    """The error for a depot from which no tip can be reached."""
    lat, lon = depot
    return InputError(
        f"The depot at {lat},{lon} lies by streets that are cut off from the rest of the town and "
        "from the tip. Move the depot, or open the streets that lead there."
    )


def nearest_junction(network: Network, place: LatLon, junctions: Ints) -> int:
    """The nearest of some junctions."""
    return _nearest(network, network.to_metres(place[::-1]), junctions)


def central_junction(network: Network, weight: Floats, junctions: Ints) -> int:
    """A depot for a planner who gave none: amid the work, and on a main road if one is close."""
    ends = network.to_metres(network.node_points)
    middle = np.average((ends[network.u] + ends[network.v]) / 2, axis=0, weights=weight)
    best = _nearest(network, middle, junctions)
    on_main = np.intersect1d(junctions, network.u[np.isin(network.highway, _MAIN_ROADS)])
    if len(on_main):
        main = _nearest(network, middle, on_main)
        if np.hypot(*(ends[main] - ends[best])) <= SLACK_METRES:
            return main
    return best


def _nearest(network: Network, metres: Floats, junctions: Ints) -> int:
    offsets = network.to_metres(network.node_points[junctions]) - metres
    return int(junctions[np.hypot(*offsets.T).argmin()])
