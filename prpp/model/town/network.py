"""A town's streets.

A *street* is one segment from junction to junction. An *arc* is a street with a direction of
travel: arc ``2 * s`` runs along street ``s`` as drawn, from ``u`` to ``v``, and arc ``2 * s + 1``
runs against it. So ``arc >> 1`` is the street and ``arc ^ 1`` the way back.
"""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from prpp.model.arrays import Bools, Floats, Ints, freeze
from prpp.model.town.addresses import NO_ADDRESSES, Addresses
from prpp.model.town.roads import MAIN_ROADS, NEVER_COLLECTED, SPEED_FACTOR
from prpp.model.town.signs import Sign
from prpp.model.wording import remedy

OSM_CREDIT = "© OpenStreetMap contributors, ODbL"
METRES_PER_DEGREE = 111_195.0

# The columns that a source may leave out, and what they then hold.
USUAL_STREET: dict[str, Any] = {"kerbless": False, "max_kmh": 0.0, "fixed_minutes": 0.0}
USUAL_JUNCTION: dict[str, Any] = {"turning_circle": False}
# All the fields with one entry for each street, or for each junction.
PER_STREET = (
    *("ids", "names", "highway", "way_id", "u", "v", "length_m", "direction", "no_access"),
    *("max_size", "inside", "households", *USUAL_STREET),
)
PER_JUNCTION = ("node_id", "barrier", *USUAL_JUNCTION)


class Ferry(NamedTuple):
    """A ferry of the map. Routes never take it, but it explains why an island is left out."""

    name: str
    ends: tuple[tuple[float, float], ...]  # longitude and latitude of the landings on the map


def _left_out() -> Any:
    """Stands for a column that is not given, until its length is known."""
    return np.empty(0)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Network:
    """Streets as columns: entry ``s`` of each per-street field describes street ``s``."""

    title: str
    credit: str  # shown on every map and export; empty for a town's own data
    notes: tuple[str, ...]  # what loading found: broken restrictions, clipped ways, gaps

    # Per street.
    ids: tuple[str, ...]  # unique, and the same on every load of the same source
    names: tuple[str, ...]  # empty where the street has none
    highway: tuple[str, ...]
    way_id: Ints  # the OSM way, or 0
    u: Ints
    v: Ints
    length_m: Floats
    direction: Ints  # 0 two-way, 1 only as drawn, -1 only against
    no_access: tuple[str, ...]  # the tag that keeps trucks out, such as "hgv=no", or empty
    max_size: Floats  # columns: tonnes, then height, width and length in metres; inf if free
    inside: Bools  # False in the margin, which is driven but not collected
    households: Floats  # counted from addresses and buildings
    first_point: Ints  # street s owns points[first_point[s]:first_point[s + 1]]
    points: Floats  # longitude, latitude, rounded to 7 decimals
    kerbless: Bools = field(default_factory=_left_out)  # a tunnel, a bridge or a motorroad
    max_kmh: Floats = field(default_factory=_left_out)  # the speed limit, or 0
    # On the way out to a place beyond the map, the time that it takes at any speed; otherwise 0.
    fixed_minutes: Floats = field(default_factory=_left_out)

    # Per junction.
    node_id: Ints  # the OSM node, or a serial number
    barrier: Bools  # a truck may turn round here but not pass
    turning_circle: Bools = field(default_factory=_left_out)

    # Runs of two or more arcs that may not be driven one after another.
    forbidden: tuple[tuple[int, ...], ...]
    # Streets with a rule that `no_access` and `max_size` cannot express, one pair per rule.
    signs: tuple[tuple[int, Sign], ...] = ()
    addresses: Addresses = NO_ADDRESSES
    # Longitude and latitude of each school, or of points along the edge of its grounds.
    schools: Floats = field(default_factory=lambda: np.empty((0, 2)))
    ferries: tuple[Ferry, ...] = ()

    def __post_init__(self) -> None:
        for usual, size in ((USUAL_STREET, len(self)), (USUAL_JUNCTION, len(self.node_id))):
            for name, value in usual.items():
                column = getattr(self, name)
                if len(column) != size and (column == value).all():
                    object.__setattr__(self, name, np.full(size, value))
        freeze(self)

    def __len__(self) -> int:
        return len(self.ids)

    def __repr__(self) -> str:
        return f"<Network {self.title!r}: {len(self):,} streets>"

    @cached_property
    def index(self) -> dict[str, int]:
        """The position of each street id."""
        return {street: s for s, street in enumerate(self.ids)}

    @cached_property
    def collectable(self) -> Bools:
        """Streets that may be marked: neither motorways nor in the margin."""
        return self.inside & np.array([kind not in NEVER_COLLECTED for kind in self.highway], bool)

    @cached_property
    def has_kerb(self) -> Bools:
        """Streets where a container, a depot or a tip can be: no tunnel, bridge or motorway."""
        return ~self.kerbless & ~np.isin(self.highway, list(NEVER_COLLECTED))

    @cached_property
    def main_road(self) -> Bools:
        """Streets that are too busy to turn round on or to carry bins across."""
        return np.isin(self.highway, MAIN_ROADS)

    @cached_property
    def speed_factor(self) -> Floats:
        """The driving speed in each street's class, as a multiple of a residential street's."""
        return np.array([SPEED_FACTOR.get(kind, 1.0) for kind in self.highway])

    @cached_property
    def tail(self) -> Ints:
        """The junction where each arc starts."""
        return np.column_stack([self.u, self.v]).ravel()

    @cached_property
    def head(self) -> Ints:
        """The junction where each arc ends."""
        return np.column_stack([self.v, self.u]).ravel()

    @cached_property
    def node_points(self) -> Floats:
        """Longitude and latitude of each junction."""
        points = np.zeros((len(self.node_id), 2))
        points[self.u] = self.points[self.first_point[:-1]]
        points[self.v] = self.points[self.first_point[1:] - 1]
        return points

    @cached_property
    def centre(self) -> tuple[float, float]:
        """Longitude and latitude of the middle of the town, also across the 180th meridian."""
        lon = np.radians(self.node_points[:, 0])
        middle = np.degrees(np.arctan2(np.sin(lon).mean(), np.cos(lon).mean()))
        return float(middle), float(self.node_points[:, 1].mean())

    def unwrap(self, points: ArrayLike) -> Floats:
        """Shift longitudes by whole turns so that the town is in one piece on a flat map."""
        result = np.array(points, dtype=float)
        result[..., 0] -= 360 * np.round((result[..., 0] - self.centre[0]) / 360)
        return result

    def to_metres(self, points: ArrayLike) -> Floats:
        """Turn longitude and latitude into metres east and north of the centre."""
        scale = np.array([np.cos(np.radians(self.centre[1])), 1.0]) * METRES_PER_DEGREE
        return (self.unwrap(points) - self.centre) * scale

    @cached_property
    def heading(self) -> Floats:
        """Degrees clockwise from north in which each arc sets off.

        An arc arrives with the heading ``heading[arc ^ 1] + 180``.
        """
        first, last = self.first_point[:-1], self.first_point[1:] - 1
        ends = np.column_stack([first, last]).ravel()
        onward = np.column_stack([first + 1, last - 1]).ravel()
        step = self.to_metres(self.points[onward]) - self.to_metres(self.points[ends])
        return np.degrees(np.arctan2(step[:, 0], step[:, 1])) % 360

    def line(self, arc: int) -> Floats:
        """The points of an arc in the direction of travel."""
        street = arc >> 1
        points = self.points[self.first_point[street] : self.first_point[street + 1]]
        return points[::-1] if arc & 1 else points

    def label(self, street: int) -> str:
        """A street as messages name it."""
        return street_words(self.names[street], self.ids[street])


def street_words(name: str, street: str) -> str:
    """A street in a sentence. Only the command line gives its id, by which options name it."""
    return remedy(app=name or "an unnamed street", command=f"{name or 'unnamed street'} ({street})")
