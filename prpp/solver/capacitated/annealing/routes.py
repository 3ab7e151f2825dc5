"""A window's problem and its routes, as compiled code reads and changes them.

Segment ``s`` has the arcs ``2 * s`` and, driven backwards, ``2 * s + 1``. Segment 0 is the depot.
Indices are stored unsigned, which saves numba's test for negative ones in the innermost loops.
"""

from typing import NamedTuple

import numpy as np

from prpp.model.arrays import Bools, Ints
from prpp.solver.jit import compiled, inline

DEPOT = 0
REMOVED = -1  # the route of a segment that is in none


class Segments(NamedTuple):
    """A small capacitated problem. Its nodes are numbered for this window alone."""

    tail: Ints  # per arc, the node that it leaves; it ends at ``tail[arc ^ 1]``
    demand: Ints  # per segment
    span: Ints  # per segment, the distance between its ends
    distance: Ints  # between any two nodes
    neighbours: Ints  # per segment, the nearest ones but the depot, from near to far
    capacity: int


class Routes(NamedTuple):
    """Route ``r`` has its arcs at the places 1 to ``size[r]``, and the depot before and after."""

    arcs: Ints  # per route and place
    gap: Ints  # per route and place, the distance from the arc before
    size: Ints  # per route
    load: Ints  # per route
    length: Ints  # per route, its gaps and its segments' spans; so no insertion shortens it
    route_of: Ints  # per segment

    @classmethod
    def of(cls, segments: Segments, routes: list[Ints]) -> "Routes":
        """From each route's arcs."""
        shape = len(routes), len(segments.demand) + 1
        size, load, length = np.zeros((3, len(routes)), np.int64)
        route_of = np.full(len(segments.demand), REMOVED)
        made = cls(
            np.zeros(shape, np.uint16), np.zeros(shape, np.int32), size, load, length, route_of
        )
        for route, arcs in enumerate(routes):
            made.arcs[route, 1 : len(arcs) + 1], size[route] = arcs, len(arcs)
            recount(segments, made, route)
        return made

    def listed(self) -> list[Ints]:
        """The arcs of each route that has any."""
        rows = zip(self.arcs, self.size, strict=True)
        return [arcs[1 : size + 1].astype(np.int64) for arcs, size in rows if size]


class Move(NamedTuple):
    """The work arrays of the move in hand."""

    changed: Bools  # per route
    removed: Ints  # the segments that wait to be put back
    keys: Ints  # per entry of `removed`, its rank in the order of insertion
    spare: Ints  # two rows, each with room for a route's arcs

    @classmethod
    def blank(cls, routes: Routes) -> "Move":
        """Room for any move on some routes."""
        count, places = routes.arcs.shape
        return cls(
            changed=np.zeros(count, bool),
            removed=np.zeros(places, np.uint16),
            keys=np.zeros(places, np.int64),
            spare=np.zeros((2, places), np.uint16),
        )


@inline
def between(segments: Segments, arc: int, following: int) -> int:
    """The distance from the end of one arc to the start of another."""
    return segments.distance[segments.tail[arc ^ 1], segments.tail[following]]


@inline
def excess(segments: Segments, load: int) -> int:
    """How far a load is over the capacity."""
    return max(load - segments.capacity, 0)


@inline
def place_of(routes: Routes, segment: int) -> int:
    """Where a segment lies in its route."""
    arcs, place = routes.arcs[routes.route_of[segment]], 1
    while arcs[place] >> 1 != segment:
        place += 1
    return place


@compiled
def recount(segments: Segments, routes: Routes, route: int) -> None:
    """Work out all else about a route from its size and its arcs."""
    arcs, gap = routes.arcs[route], routes.gap[route]
    arcs[routes.size[route] + 1] = DEPOT
    load = length = 0
    for before in range(routes.size[route] + 1):
        arc = arcs[before + 1]
        gap[before + 1] = between(segments, arcs[before], arc)
        load += segments.demand[arc >> 1]
        length += gap[before + 1] + segments.span[arc >> 1]
        routes.route_of[arc >> 1] = route
    routes.load[route], routes.length[route] = load, length


@compiled
def copy_route(source: Routes, target: Routes, route: int) -> None:
    """Make a route of `target` the same as in `source`."""
    for place in range(source.size[route] + 2):
        arc = source.arcs[route, place]
        target.arcs[route, place], target.gap[route, place] = arc, source.gap[route, place]
        target.route_of[arc >> 1] = route
    target.size[route], target.load[route] = source.size[route], source.load[route]
    target.length[route] = source.length[route]


@compiled
def totals(segments: Segments, routes: Routes) -> tuple[int, int]:
    """The length of all routes, and their load over the capacity."""
    length = overload = 0
    for route in range(len(routes.size)):
        length += routes.length[route]
        overload += excess(segments, routes.load[route])
    return length, overload
