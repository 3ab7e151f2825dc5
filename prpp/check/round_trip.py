"""The least driving that a route needs to collect a single street."""

from collections.abc import Collection, Mapping
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from prpp.check.driving import Driving
from prpp.check.reach import Trails, Walk
from prpp.model.arrays import Bools, Floats, Ints
from prpp.model.town.turning import WALKING_KMH

# A sparse graph has no links of length zero, so each is given at least this much.
_INSTANT = 1e-9


class Trip(NamedTuple):
    """The least minutes or kilometres of a route by one tip, without the pass itself."""

    out: Floats  # per arc: from the depot to its start
    to_tip: Floats  # per arc: from its end
    home: float  # from the tip


class RoundTrips:
    """The best ways from a depot to each street and back, for one truck type."""

    def __init__(self, trails: Trails, walks: Mapping[int, Walk], stops: Collection[int]) -> None:
        self._trails, self._walks, self._links = trails, walks, trails.links
        self._backwards = trails.turning.reversing(stops)

    def in_minutes(self, driving: Driving, tip: int) -> Trip:
        """The fastest drive."""
        settings, arc = self._trails.turning.settings, self._trails.last_arc
        streets, (before, after) = np.arange(len(self._trails.network)), self._links
        drive = driving.drive_minutes(settings, streets)
        reversing = driving.slower_minutes(settings, arc >> 1, settings.reverse_kmh)
        lost = driving.turn_minutes(settings, arc[before], arc[after])
        lost += (reversing * self._backwards[arc])[after]
        walking = drive + driving.slower_minutes(settings, streets, WALKING_KMH)
        return self._trip(drive, lost, walking, tip)

    def in_km(self, tip: int) -> Trip:
        """The shortest drive. The search counts a walk towards the range too."""
        km = self._trails.network.length_m / 1000
        return self._trip(km, np.zeros(self._links.shape[1]), km, tip)

    def slowest_start(self, driving: Driving, street: int) -> float:
        """The most minutes that a pass can lose by the turn into it, by reversing or on foot."""
        settings = self._trails.turning.settings
        minutes = max(settings.u_turn_seconds, settings.cross_turn_seconds) / 60
        if street in self._walks or self._backwards[2 * street : 2 * street + 2].any():
            kmh = WALKING_KMH if street in self._walks else settings.reverse_kmh
            minutes += driving.slower_minutes(settings, np.array([street]), kmh)[0]
        return minutes

    def open_arcs(self, closed: Bools) -> Bools:
        """The arcs that a route can get to and back from while some streets are closed."""
        barred = closed.astype(float)
        trip = self._trip(barred, np.zeros(self._links.shape[1]), barred, self._trails.depot)
        return (trip.out + trip.to_tip < 0.5) & ~np.repeat(closed, 2)

    def _trip(self, per_street: Floats, per_turn: Floats, walking: Floats, tip: int) -> Trip:
        trails, network, (before, after) = self._trails, self._trails.network, self._links
        arc = trails.last_arc
        drive, head = per_street[arc >> 1], network.head[arc]

        def least(source: Ints, target: Ints, roots: Ints, at_roots: Floats) -> Floats:
            outside = np.full(len(roots), len(arc))
            ends = np.concatenate([source, outside]), np.concatenate([target, roots])
            weights = np.concatenate([drive[after] + per_turn, at_roots]) + _INSTANT
            return dijkstra(csr_array((weights, ends), (len(arc) + 1,) * 2), indices=len(arc))[:-1]

        def leaving(junction: int) -> Ints:
            return np.flatnonzero(trails.fresh & (network.tail[arc] == junction))

        def onward_to(junction: int) -> Floats:
            last = np.flatnonzero(head == junction)
            return least(after, before, last, np.zeros(len(last)))

        first = leaving(trails.depot)
        arrival, back = least(before, after, first, drive[first]), onward_to(tip)
        out, to_tip = np.full((2, 2 * len(network)), np.inf)
        np.minimum.at(out, arc, arrival - drive)
        np.minimum.at(to_tip, arc, back)
        for street, walk in self._walks.items():
            on_foot, both = walking[list(walk.streets)].sum(), [2 * street, 2 * street + 1]
            out[both] = arrival[head == walk.mouth].min() + on_foot - per_street[street]
            to_tip[both] = back[head == walk.mouth].min() + on_foot
        if tip == trails.depot:
            return Trip(out, to_tip, 0.0)
        return Trip(
            out, to_tip, (drive + onward_to(trails.depot))[leaving(tip)].min(initial=np.inf)
        )
