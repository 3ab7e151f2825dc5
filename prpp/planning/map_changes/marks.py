"""Marks, containers and counted homes on their way from one map to another.

Every column of `Marks` is carried, whatever it holds. Only those named here need more than a copy.
"""

from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
import shapely

from prpp.model.arrays import Bools, Ints, Objects
from prpp.model.town.marks import (
    AS_MAPPED,
    COLUMNS,
    LEFT,
    RIGHT,
    U_END,
    V_END,
    Container,
    Marks,
)
from prpp.model.town.network import Network
from prpp.planning.map_changes.cutting import in_order
from prpp.planning.map_changes.ground import NEW, Ground
from prpp.planning.map_changes.overlaps import SAME_STREET_M, Overlap, lines_in
from prpp.sources.points.nearest import kerb_places, nearest_streets

CONTAINER_REACH_M = 100.0  # the farthest that a container may stand from its street
_AMOUNTS = ("households", "waste_kg")  # shared by length among a street's pieces
# What the columns of one kerb are called on a street that is drawn the other way round.
_OTHER_KERB = {
    name: name.replace(side, other, 1)
    for side, other in (("left_", "right_"), ("right_", "left_"))
    for name in COLUMNS
    if name.startswith(side)
}


def seen_along(marks: Marks, overlap: Overlap) -> list[Any]:
    """An old street's marks as they would lie on a new one, to tell whether two can be joined."""
    street = np.array([overlap.old])
    columns = _turned(marks, street, np.array([overlap.opposed]))
    columns |= {name: np.isnan(columns[name]) for name in _AMOUNTS}
    if marks.no_turn[overlap.old]:  # The junction that is meant must stay.
        columns["no_turn"] = street
    return [column[0] for column in columns.values()]


def carried_marks(marks: Marks, ground: Ground, containers: "Containers") -> Marks:
    """The marks on the new map. New streets have none."""
    new = ground.source == NEW
    blank = Marks.blank(len(ground.new))

    def carried(plain: Marks) -> Marks:
        columns = _turned(plain, ground.source, ground.opposed)
        columns |= {name: ground.shared_out(getattr(plain, name)) for name in _AMOUNTS}
        for name, column in columns.items():
            column[new] = getattr(blank, name)[new]
        columns["no_turn"] = _no_turn(plain.no_turn, ground)
        placed = filter(None, map(containers.placed, plain.containers))
        return Marks(**columns, containers=tuple(placed))

    return marks.mapped(carried)


def _turned(marks: Marks, streets: Ints, opposed: Bools) -> dict[str, Any]:
    """The columns of some streets, each as seen in the direction of its new street."""
    columns = {name: getattr(marks, name)[streets] for name in COLUMNS}
    columns |= {
        name: np.where(opposed, columns[other], columns[name])
        for name, other in _OTHER_KERB.items()
    }
    direction = columns["direction"]
    return columns | {
        "direction": np.where(opposed & (direction != AS_MAPPED), -direction, direction)
    }


def _no_turn(bits: Ints, ground: Ground) -> Ints:
    """A junction that is no place to turn is named by the first or last piece of its street."""
    carried = np.zeros(len(ground.new), np.int64)
    gone = {(street, end) for street, *ends in ground.gone for end in ends}
    for street in np.flatnonzero(bits).tolist():
        for bit, arc, end in ((U_END, 2 * street, 0.0), (V_END, 2 * street + 1, 1.0)):
            if bits[street] & bit and ground.arcs[arc] and (street, end) not in gone:
                leaving = ground.arcs[arc][0]
                carried[leaving >> 1] |= V_END if leaving & 1 else U_END
    return carried


class Containers:
    """Finds each container its street on the new map. The container itself stays where it is."""

    def __init__(self, ground: Ground, containers: Iterable[Container]) -> None:
        self._ground = ground
        self._placed = {old: self._on_its_street(old) for old in dict.fromkeys(containers)}
        # These have lost their street. They go to the nearest one, if there is one.
        self.strays = [old for old, new in self._placed.items() if new is None]
        if self.strays:
            self._placed |= zip(self.strays, self._on_nearest_streets(self.strays), strict=True)

    def placed(self, container: Container) -> Container | None:
        """The container on the new map, or None if no street is left near it."""
        return self._placed[container]

    @cached_property
    def _lines(self) -> tuple[Objects, Objects]:
        old, new = self._ground.old, self._ground.new
        return lines_in(old, new), lines_in(new, new)

    def _on_its_street(self, container: Container) -> Container | None:
        old_lines, new_lines = self._lines
        at = shapely.Point(self._ground.new.to_metres(container.at[::-1]))
        overlaps = self._ground.on_old[container.street]
        nearest = min(overlaps, key=lambda own: new_lines[own.new].distance(at), default=None)
        if nearest is None:
            return None
        farther_m = new_lines[nearest.new].distance(at) - old_lines[container.street].distance(at)
        if farther_m > nearest.apart_m + SAME_STREET_M:
            return None
        side = -container.side if nearest.opposed else container.side
        return replace(container, street=nearest.new, side=side)

    def _on_nearest_streets(self, containers: list[Container]) -> list[Container | None]:
        network, points = self._ground.new, [container.at[::-1] for container in containers]
        among = network.collectable & network.has_kerb
        streets = nearest_streets(network, points, among, CONTAINER_REACH_M)
        sides, _ = kerb_places(network, points, streets)
        return [
            replace(own, street=street, side=LEFT if side == LEFT else RIGHT)
            if street >= 0
            else None
            for own, street, side in zip(containers, streets.tolist(), sides.tolist(), strict=True)
        ]


def with_counted_homes(ground: Ground) -> Network:
    """The new map. If it has no homes or no house numbers at all, it gets those of the old one."""
    old, new = ground.old, ground.new
    if old.households.any() and not new.households.any():
        new = replace(new, households=ground.shared_out(old.households))
    if len(new.addresses) or not len(old.addresses):
        return new
    rows = []
    for overlap in ground.overlaps:
        own, (low, high) = old.addresses.on(overlap.old), overlap.old_span
        share = (old.addresses.along_m[own] / old.length_m[overlap.old]).clip(0, 1 - 1e-9)
        for n in np.flatnonzero((low <= share) & (share < high)).tolist():
            passed = abs(share[n] - overlap.old_start) / (high - low)
            along = min(max(overlap.start + passed * (overlap.end - overlap.start), 0), 1)
            side = old.addresses.side[own][n] * (-1 if overlap.opposed else 1)
            along_m = round(along * new.length_m[overlap.new], 1)
            rows.append((old.addresses.number[own][n], overlap.new, side, along_m))
    if not rows:
        return new
    return replace(new, addresses=in_order(*map(np.array, zip(*rows, strict=True))))
