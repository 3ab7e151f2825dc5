"""Streets that the planner draws. They are ordinary streets, known only by their ids."""

import re
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import shapely

from prpp.model.arrays import Bools, Floats
from prpp.model.errors import InputError
from prpp.model.town.network import PER_JUNCTION, PER_STREET, Network
from prpp.planning.map_changes.cutting import (
    as_fields,
    cut,
    gathered,
    in_order,
    more_junctions,
    part_of,
)
from prpp.planning.map_changes.overlaps import SAME_STREET_M, find_overlaps, lines_in, uncovered
from prpp.sources.streets.builder import Way, build, require_street_count

SNAP_M = 15.0  # An end this near to a street joins it.
AT_JUNCTION_M = 3.0  # Nearer to a junction than this, no street is cut.
_TOUCHING_M = 0.5
_DRAWN_ID = re.compile(r"drawn(\d+)[a-z]*")


class Spot(NamedTuple):
    """A place on a street."""

    street: int
    share: float  # of the street's length; exactly 0 or 1 at a junction


class Sketch(NamedTuple):
    """A street that is about to be added."""

    points: Floats  # longitude, latitude
    name: str = ""
    highway: str = "residential"
    direction: int = 0
    id: str = ""  # without one, the next that is free


def drawn_streets(network: Network) -> Bools:
    """The streets that the planner drew."""
    return np.array([_DRAWN_ID.fullmatch(street) is not None for street in network.ids])


def spot_near(network: Network, point: Floats, within_m: float) -> Spot | None:
    """The nearest place on a street. Bridges, tunnels and motorways are met only at their ends."""
    lines, at = lines_in(network, network), shapely.Point(network.to_metres(point))
    distance = shapely.distance(lines, at)
    near = np.flatnonzero((distance <= within_m) & (network.fixed_minutes == 0))
    for street in near[np.argsort(distance[near])].tolist():
        along, length = lines[street].project(at), lines[street].length
        if min(along, length - along) <= AT_JUNCTION_M:
            return Spot(street, float(along > length / 2))
        if network.has_kerb[street]:
            return Spot(street, along / length)
    return None


def with_street(
    network: Network, sketch: Sketch, snap_m: tuple[float, float]
) -> tuple[Network, int]:
    """The network with a street added last, and how many of its two ends have joined others."""
    points, ends, joined = np.array(sketch.points, float), [], 0
    for end, within_m in zip((0, -1), snap_m, strict=True):
        network, junction = _junction_near(network, points[end], within_m)
        if junction is not None:
            points[end] = network.node_points[junction]
            joined += 1
        ends.append(junction)
    if np.hypot(*np.diff(network.to_metres(points), axis=0).T).sum() < _TOUCHING_M:
        raise InputError("Both ends of that street lie on one spot. Draw it longer.")
    street_id = sketch.id if sketch.id and sketch.id not in network.index else _free_id(network)
    way = Way(street_id, range(len(points)), sketch.name, sketch.highway, sketch.direction)
    alone = build([way], points, title="The drawn street").network
    require_street_count(len(network) + 1, network.title)

    columns = {name: _chained(getattr(network, name), getattr(alone, name)) for name in PER_STREET}
    fresh = iter(range(len(network.node_id), len(network.node_id) + 2))
    columns["u"][-1], columns["v"][-1] = (next(fresh) if end is None else end for end in ends)
    extended = replace(
        network,
        **columns,
        **more_junctions(network, 2 - joined),
        first_point=np.append(network.first_point, len(network.points) + len(alone.points)),
        points=np.vstack([network.points, alone.points]),
    )
    return extended, joined


def without_street(network: Network, street: int) -> Network:
    """The network without one street, and without the junctions that only it had."""
    kept = np.delete(np.arange(len(network)), street)
    columns = {name: gathered(getattr(network, name), kept.tolist()) for name in PER_STREET}
    junctions, ends = np.unique([columns["u"], columns["v"]], return_inverse=True)
    columns["u"], columns["v"] = ends.reshape(2, -1)
    runs = (run for run in network.forbidden if all(arc >> 1 != street for arc in run))
    addresses = network.addresses
    stay = addresses.street != street
    moved = addresses.street - (addresses.street > street)
    return replace(
        network,
        **as_fields(columns),
        **{name: getattr(network, name)[junctions] for name in PER_JUNCTION},
        first_point=np.cumsum([0, *np.diff(network.first_point)[kept]]),
        points=np.delete(network.points, range(*network.first_point[street : street + 2]), axis=0),
        forbidden=tuple(tuple(arc - 2 * (arc >> 1 > street) for arc in run) for run in runs),
        signs=tuple((s - (s > street), sign) for s, sign in network.signs if s != street),
        addresses=in_order(
            addresses.number[stay], moved[stay], addresses.side[stay], addresses.along_m[stay]
        ),
    )


def with_drawn_streets(new: Network, old: Network) -> tuple[Network, list[int]]:
    """A newer map with those of the old one's drawn streets that it does not have by now.

    The list holds the old streets with an end that has lost the mapped street that it joined.
    """
    drawn = drawn_streets(old)
    if not drawn.any():
        return new, []
    mapped_junctions = {*old.u[~drawn].tolist(), *old.v[~drawn].tolist()}
    loose = []
    for street, start, end in uncovered(old, find_overlaps(old, new)):
        if not drawn[street]:
            continue
        points = part_of(old, street, start, end)
        # Where the map has taken over a part of the street, the rest goes on from that part.
        on_map = (
            start > 0 or old.u[street] in mapped_junctions,
            end < 1 or old.v[street] in mapped_junctions,
        )
        first_m, last_m = (SAME_STREET_M if joins else _TOUCHING_M for joins in on_map)
        ends = zip(points[[0, -1]], on_map, strict=True)
        if any(joins and spot_near(new, point, SAME_STREET_M) is None for point, joins in ends):
            loose.append(street)
        about = old.names[street], old.highway[street], int(old.direction[street]), old.ids[street]
        try:
            new, _ = with_street(new, Sketch(points, *about), (first_m, last_m))
        except InputError:  # The map has closed the gap that this street bridged.
            continue
    return new, loose


def _junction_near(network: Network, point: Floats, within_m: float) -> tuple[Network, int | None]:
    """The junction at the nearest place on a street, which is cut there if it has none."""
    spot = spot_near(network, point, within_m)
    if spot is None:
        return network, None
    if spot.share == 0:
        return network, int(network.u[spot.street])
    if spot.share < 1:
        network, _ = cut(network, {spot.street: [spot.share]})
    return network, int(network.v[spot.street])


def _free_id(network: Network) -> str:
    numbers = (int(found[1]) for street in network.ids if (found := _DRAWN_ID.fullmatch(street)))
    return f"drawn{max(numbers, default=0) + 1}"


def _chained(column: Any, more: Any) -> Any:
    return column + more if isinstance(column, tuple) else np.concatenate([column, more])
