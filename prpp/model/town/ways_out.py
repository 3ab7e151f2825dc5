"""The way out to a depot or a tip beyond the map: a street with its own length and time.

It leads from the junction at which trucks leave the map to a junction of its own, and is drawn as a
short stub. So routes, sheets and figures treat it as they do any street that is only driven.
"""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from prpp.model.arrays import Bools, Floats
from prpp.model.errors import InputError
from prpp.model.service.parts import Place
from prpp.model.town.network import METRES_PER_DEGREE, PER_JUNCTION, PER_STREET, Network

_DRAWN_M = 150.0
# The junction at which trucks leave the map is looked for this far from the place's point.
_NEAR_M = 1000.0


def with_ways_out(network: Network, places: Iterable[Place]) -> Network:
    """The network with a way out for each place outside the map. Its streets keep their numbers."""
    for place in places:
        if place.outside and _way_id(place) not in network.index:
            network = _with_way_out(network, place)
    return network


def far_end(network: Network, place: Place, reached: Bools) -> int:
    """The junction that stands for a place outside the map, if routes reach its way out."""
    street = network.index[_way_id(place)]
    if not reached[street]:
        raise InputError(
            f"Trucks cannot get to and from the junction where they leave the map for "
            f"'{place.name}'. Choose a junction on a road that they can drive both ways."
        )
    return int(network.v[street])


def _way_id(place: Place) -> str:
    """Places that are left for at one point and are equally far share their way."""
    lat, lon = place.at
    return f"out_{lat:.5f}_{lon:.5f}_{place.away_minutes:g}min_{place.away_km:g}km"


def _with_way_out(network: Network, place: Place) -> Network:
    junction = _leaving_junction(network, place)
    start = network.node_points[junction]
    street: dict[str, Any] = {
        "ids": _way_id(place),
        "names": f"Way to {place.name}",
        "highway": "road",
        "u": junction,
        "v": len(network.node_id),
        "length_m": max(round(1000 * place.away_km, 1), 0.1),
        "no_access": "",
        "max_size": np.inf,
        "kerbless": True,
        "fixed_minutes": place.away_minutes,
        "node_id": min(network.node_id.min(), 0) - 1,
        "turning_circle": True,
    }
    columns = {
        name: _extended(getattr(network, name), street.get(name, 0))
        for name in (*PER_STREET, *PER_JUNCTION)
    }
    return replace(
        network,
        points=np.vstack([network.points, start, _outward(network, start)]),
        first_point=np.append(network.first_point, len(network.points) + 2),
        **columns,
    )


def _leaving_junction(network: Network, place: Place) -> int:
    """The nearest junction on a street that is open to trucks."""
    public = np.array([not tag for tag in network.no_access]) & (network.fixed_minutes == 0)
    junctions = np.unique(network.tail[np.repeat(public, 2)])
    junctions = junctions[~network.barrier[junctions]]
    offsets = network.to_metres(network.node_points[junctions]) - network.to_metres(place.at[::-1])
    metres = np.hypot(*offsets.T)
    if metres.min(initial=np.inf) > _NEAR_M:
        lat, lon = place.at
        raise InputError(
            f"'{place.name}' lies outside the map, and there is no junction at {lat},{lon}. "
            "Give the point on the map at which trucks leave for it, not the place's own."
        )
    return int(junctions[metres.argmin()])


def _outward(network: Network, start: Floats) -> Floats:
    """A point a little further from the middle of the town."""
    bearing = np.arctan2(*network.to_metres(start))
    step = np.array([np.sin(bearing) / np.cos(np.radians(start[1])), np.cos(bearing)])
    lon, lat = start + step * _DRAWN_M / METRES_PER_DEGREE
    return np.round([(lon + 180) % 360 - 180, lat], 7)


def _extended(column: Any, value: Any) -> Any:
    if isinstance(column, tuple):
        return (*column, value)
    return np.concatenate([column, np.full((1, *column.shape[1:]), value, column.dtype)])
