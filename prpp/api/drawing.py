"""Changing the map by hand: drawing a street, joining two ends and splitting a block."""

from collections.abc import Sequence
from dataclasses import replace
from math import isfinite

import numpy as np

from prpp.model.arrays import Floats
from prpp.model.errors import InputError
from prpp.model.project import Project
from prpp.model.service.parts import LatLon
from prpp.model.town.marks import LEFT, RIGHT
from prpp.model.town.network import Network
from prpp.model.town.roads import ROAD_CLASSES
from prpp.planning.map_changes.carry import carry
from prpp.planning.map_changes.cutting import cut
from prpp.planning.map_changes.drawing import (
    AT_JUNCTION_M,
    SNAP_M,
    Sketch,
    Spot,
    drawn_streets,
    spot_near,
    with_street,
    without_street,
)
from prpp.planning.map_changes.marks import CONTAINER_REACH_M
from prpp.sources.points.nearest import kerb_places, nearest_streets

__all__ = ["draw_street", "drawn_streets", "erase_street", "join_ends", "kerb_at", "split_block"]

_DIRECTIONS = {"both": 0, "forward": 1, "backward": -1}
_MOST_HOMES = 100_000
_LONGEST_M = 50_000


def draw_street(
    project: Project,
    points: Sequence[LatLon],
    *,
    name: str = "",
    road_class: str = "residential",
    direction: str = "both",
    homes: float | None = None,
    snap_m: float = SNAP_M,
) -> Project:
    """Return the project with a new, unmarked street through some places. It is the last street.

    An end within `snap_m` of a street joins it, and at least one must. `direction` is "both",
    "forward" or "backward". Marks, plans and scenarios stay on their ground.

    >>> from prpp import load
    >>> town = load("demo")
    >>> lon, lat = town.network.node_points[0]
    >>> draw_street(town, [(lat, lon), (lat + 0.0005, lon)], homes=12).network.ids[-1]
    'drawn1'
    """
    if road_class not in ROAD_CLASSES:
        raise InputError(f"'{road_class}' is not a road class. Use {', '.join(ROAD_CLASSES)}.")
    if direction not in _DIRECTIONS:
        raise InputError(f"'{direction}' is not a direction. Use {', '.join(_DIRECTIONS)}.")
    if homes is not None and not (isfinite(homes) and 0 <= homes <= _MOST_HOMES):
        raise InputError(f"A street cannot have {homes:g} homes. Give 0 to {_MOST_HOMES:,}.")
    if len(points) < 2:
        raise InputError("A street needs at least two points. Give one for each end.")
    sketch = Sketch(_lon_lat(points), " ".join(name.split()), road_class, _DIRECTIONS[direction])
    network, joined = with_street(project.network, sketch, (snap_m, snap_m))
    if not joined:
        raise InputError(
            "Neither end of that street lies on another, so no truck could reach it. Begin it on "
            "a street, but not on a bridge or a motorway or in a tunnel."
        )
    if network.length_m[-1] > _LONGEST_M:
        raise InputError(
            f"That street would be {network.length_m[-1] / 1000:,.0f} km long. Check its points, "
            "which are latitude first."
        )
    project = carry(project, network).project
    if homes is None:
        return project
    return replace(project, marks=project.marks.edit([len(network) - 1], households=float(homes)))


def join_ends(
    project: Project, first: LatLon, second: LatLon, *, snap_m: float = SNAP_M
) -> Project:
    """Return the project with a gap in its map closed by a straight street like the first one."""
    network = project.network
    street, _ = (_spot(network, place, snap_m).street for place in (first, second))
    name, road_class = network.names[street], network.highway[street]
    if road_class not in ROAD_CLASSES:
        road_class = "residential"
    return draw_street(project, [first, second], name=name, road_class=road_class, snap_m=snap_m)


def split_block(project: Project, at: LatLon, *, snap_m: float = SNAP_M) -> Project:
    """Return the project with the block at a place cut in two. Both halves keep its marks."""
    street, share = _spot(project.network, at, snap_m)
    if share in (0, 1):
        raise InputError(
            f"A block ends within {AT_JUNCTION_M:g} m of there already. Choose a place between two "
            "junctions."
        )
    return carry(project, cut(project.network, {street: [share]})[0]).project


def erase_street(project: Project, street: int) -> Project:
    """Return the project without a block that the planner drew."""
    if not drawn_streets(project.network)[street]:
        raise InputError("Only a street that you drew can be erased. Close a mapped one instead.")
    if any(container.street == street for container in project.marks.containers):
        raise InputError("That street has containers. Remove them first.")
    return carry(project, without_street(project.network, street)).project


def kerb_at(network: Network, place: LatLon) -> tuple[int, int]:
    """The street from which a container at a place is emptied, and its side of that street."""
    among = network.collectable & network.has_kerb
    street = int(nearest_streets(network, place[::-1], among, CONTAINER_REACH_M)[0])
    if street < 0:
        raise InputError(
            f"No street with a kerb lies within {CONTAINER_REACH_M:g} m of there. "
            "Click beside the street from which the container is emptied."
        )
    sides, _ = kerb_places(network, place[::-1], np.array([street]))
    return street, LEFT if sides[0] == LEFT else RIGHT


def _spot(network: Network, place: LatLon, within_m: float) -> Spot:
    if spot := spot_near(network, _lon_lat([place])[0], within_m):
        return spot
    raise InputError(
        f"No street lies within {within_m:g} m of {place[0]:.5f}, {place[1]:.5f}. Choose a place "
        "on a street, but not on a bridge or a motorway or in a tunnel."
    )


def _lon_lat(places: Sequence[LatLon]) -> Floats:
    try:
        points = np.array(places, float).reshape(len(places), 2)
    except (TypeError, ValueError):
        points = np.full((1, 2), np.nan)
    if not (np.abs(points) <= (90, 180)).all():
        raise InputError("Give each place as (latitude, longitude), in degrees.")
    return points[:, ::-1]
