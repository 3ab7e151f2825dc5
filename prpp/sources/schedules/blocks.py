"""Narrowing a named street to the blocks between two cross streets."""

import heapq
from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property
from math import inf

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from prpp.model.arrays import Floats, Ints
from prpp.model.town.network import Network
from prpp.sources.schedules.sides import course

_NEAR_M = 40.0  # a cross street may stop this short, as at a square or a slip road
_APART_M = 300.0  # blocks of one name that lie further apart are different streets
_DETOUR = 1.25  # the other carriageway may be this much longer


class Blocks:
    """The streets of one name."""

    def __init__(self, network: Network, places: Floats, streets: Ints) -> None:
        """`places` holds the place of each of the network's junctions in metres."""
        self.streets = streets
        self._network, self._places = network, places
        self._u, self._v = network.u[streets], network.v[streets]
        self.junctions = np.union1d(self._u, self._v)

    @cached_property
    def place(self) -> Ints:
        """For each block, a number that it shares with the blocks of the same real street."""
        ends = np.searchsorted(self.junctions, np.column_stack([self._u, self._v]))
        points = self._places[self.junctions]
        links = np.vstack([ends, KDTree(points).query_pairs(_APART_M, output_type="ndarray")])
        graph = coo_array((np.ones(len(links)), tuple(links.T)), shape=(len(points),) * 2)
        return connected_components(graph, directed=False)[1][ends[:, 0]]

    @cached_property
    def drawn_onward(self) -> dict[int, bool]:
        """For each block, whether it is drawn in the direction that the first one has."""
        arcs_from = defaultdict(list)
        for street, u, v, _ in self._links():
            arcs_from[u].append(2 * street)
            arcs_from[v].append(2 * street + 1)
        network, onward = self._network, {}
        for first in self.streets.tolist():
            if first in onward:
                continue
            onward[first] = bool(course(network, first) @ course(network, self.streets[0]) >= 0)
            ahead = [(2 * first, onward[first]), (2 * first + 1, not onward[first])]
            while ahead:
                arc, is_onward = ahead.pop()
                for following in arcs_from[network.head[arc]]:
                    if following >> 1 not in onward:
                        onward[following >> 1] = is_onward != bool(following & 1)
                        ahead.append((following, is_onward))
        return onward

    def meeting(self, cross: Ints) -> Ints:
        """The junctions at which some other streets meet these."""
        cross = np.setdiff1d(cross, self.streets)
        theirs = np.union1d(self._network.u[cross], self._network.v[cross])
        shared = np.intersect1d(self.junctions, theirs)
        if len(shared) or not len(theirs):
            return shared
        metres = KDTree(self._places[theirs]).query(self._places[self.junctions])[0]
        return self.junctions[metres <= min(_NEAR_M, metres.min() + 1)]

    def around(self, junctions: Ints) -> Ints:
        """All blocks of the real streets that pass through some junctions."""
        touching = np.isin(self._u, junctions) | np.isin(self._v, junctions)
        return self.streets[np.isin(self.place, self.place[touching])]

    def end_at(self, junctions: Ints) -> bool:
        """Whether the street ends at each of some junctions."""
        return all((self._u == at).sum() + (self._v == at).sum() == 1 for at in junctions)

    def to_dead_end(self, start: Ints, dead_ends: Ints) -> Ints:
        """The blocks from some junctions to the street's own dead end; none if it has none."""
        return self._along(start, np.intersect1d(self.junctions, dead_ends))

    def between(self, start: Ints, end: Ints) -> Ints:
        """The blocks between two sets of junctions; none if they cannot be told."""
        if np.array_equal(start, end):  # a crescent leaves a street and comes back to it
            start, end = start[:1], start[1:]
        elif len(only_end := np.setdiff1d(end, start)):
            end = only_end
        else:
            start = np.setdiff1d(start, end)
        found = self._along(start, end)
        return found if len(found) or not len(end) else self._across_gaps(start, end)

    def drawn_away_from(self, start: Ints) -> dict[int, bool]:
        """For each block that some junctions lead to, whether it is drawn away from them."""
        metres = self._metres_from(start)
        return {s: metres[u] < metres[v] for s, u, v, _ in self._links() if metres[u] != metres[v]}

    def _along(self, start: Ints, end: Ints) -> Ints:
        from_start, from_end = self._metres_from(start), self._metres_from(end)
        shortest = min((from_start[node] for node in end.tolist()), default=inf)
        kept = []
        for street, u, v, metres in self._links():
            if from_start[u] > from_start[v]:
                u, v = v, u
            onward = from_start[u] < from_start[v] and from_end[v] < from_end[u]
            if onward and from_start[u] + metres + from_end[v] <= shortest * _DETOUR + _NEAR_M:
                kept.append(street)
        return np.array(kept, np.int64)

    def _across_gaps(self, start: Ints, end: Ints) -> Ints:
        """Where a square or a roundabout interrupts the name, go by the straight line."""
        apart, nearest = KDTree(self._places[end]).query(self._places[start])
        a, b = self._places[[start[apart.argmin()], end[nearest[apart.argmin()]]]]
        middle = (self._places[self._u] + self._places[self._v]) / 2
        via = np.hypot(*(middle - a).T) + np.hypot(*(middle - b).T)
        between = ((middle - a) @ (b - a) > 0) & ((middle - b) @ (a - b) > 0)
        return self.streets[between & (via <= apart.min() * _DETOUR)]

    def _links(self) -> Iterable[tuple[int, int, int, float]]:
        columns = (self.streets, self._u, self._v, self._network.length_m[self.streets])
        return zip(*(column.tolist() for column in columns), strict=True)

    def _metres_from(self, sources: Ints) -> dict[int, float]:
        neighbours = defaultdict(list)
        for _, u, v, metres in self._links():
            neighbours[u].append((v, metres))
            neighbours[v].append((u, metres))
        reached: dict[int, float] = defaultdict(lambda: inf)
        queue = [(0.0, node) for node in sources.tolist()]
        while queue:
            so_far, node = heapq.heappop(queue)
            if node not in reached:
                reached[node] = so_far
                for onward, metres in neighbours[node]:
                    heapq.heappush(queue, (so_far + metres, onward))
        return reached
