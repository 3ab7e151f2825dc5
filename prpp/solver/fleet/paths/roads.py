"""The graph on which trucks drive between visits.

Its first vertices are the *stops*: leaving and reaching the depot and each tip. No path leads
through a stop. The others are the states of the turn graph, or, where every turn is legal and
free, the junctions, which are far fewer.
"""

import threading
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from prpp.model.arrays import Bools, Floats, Ints
from prpp.solver.dijkstra import (
    NO_LINK,
    UNREACHED,
    Labels,
    Links,
    offer,
    path_back,
    relax,
    restart,
    settle,
)
from prpp.solver.fleet.geometry import curve_position
from prpp.solver.fleet.paths.legs import TIME_BITS
from prpp.solver.jit import compiled
from prpp.solver.problem import FleetProblem

LEAVE_DEPOT, REACH_DEPOT = 0, 1
HOME = 2  # the depot, reached by way of the last unloading
REACH_TIP, LEAVE_TIP = 3, 4  # of tip 0; each further tip's vertices are 2 higher
NOT_A_STATE = -1


@dataclass(frozen=True, eq=False)
class Roads:
    """A link out of a state includes driving that state, and a link into a tip the unloading."""

    links: Links
    driven: Ints  # per link, the state that is driven along it, or -1
    own_leg: Ints  # per vertex, the leg of driving it, or NOT_A_STATE
    enter: Ints  # per state, the vertex at which a visit in it begins
    leave: Ints  # per state, the vertex at which it ends
    tips: int

    @property
    def size(self) -> int:
        """The number of vertices."""
        return len(self.own_leg)

    @property
    def stops(self) -> int:
        """The number of vertices that are stops."""
        return REACH_TIP + 2 * self.tips

    @cached_property
    def backward(self) -> Links:
        """The same links, each turned round."""
        return Links.of(self.size, self.links.head, self.links.tail, self.links.weight)

    @cached_property
    def _trees(self) -> dict[int, Labels]:
        """The cheapest paths from each stop that trucks leave, and to each that they reach."""
        trees = {}
        for stop in set(range(self.stops)) - {HOME}:
            trees[stop] = Labels.blank(self.size)
            _reach_all(self._links_at(stop), trees[stop], stop, np.arange(self.size))
        return trees

    @cached_property
    def _labels(self) -> threading.local:
        return threading.local()

    def labels(self) -> Labels:
        """This thread's work arrays for searches."""
        if not hasattr(self._labels, "own"):
            self._labels.own = Labels.blank(self.size)
        return self._labels.own

    def _links_at(self, stop: int) -> Links:
        return self.backward if stop % 2 else self.links

    def from_stop(self, stop: int, targets: Ints) -> Ints:
        """The legs from a stop."""
        return self._trees[stop].distance[targets]

    def to_stop(self, sources: Ints, stop: int) -> Ints:
        """The legs to a stop."""
        return self._trees[stop].distance[sources] - np.maximum(self.own_leg[sources], 0)

    def via_tip(self, sources: Ints, targets: Ints) -> tuple[Ints, Ints]:
        """The cheapest legs that unload on the way, and at which tips."""
        legs = np.array(
            [
                self.to_stop(sources, REACH_TIP + 2 * tip)
                + self.from_stop(LEAVE_TIP + 2 * tip, targets)
                for tip in range(self.tips)
            ]
        )
        return legs.min(axis=0), legs.argmin(axis=0)

    def homeward(self, sources: Ints) -> Ints:
        """The legs that end a route, with the last unloading if there are tips."""
        if not self.tips:
            return self.to_stop(sources, REACH_DEPOT)
        return self.via_tip(sources, np.full(len(sources), REACH_DEPOT))[0]

    def paths(self, sources: Ints, targets: Ints) -> tuple[Ints, list[Ints]]:
        """For each source and its target, the leg and the states that are driven between them."""
        legs, paths = np.empty(len(sources), np.int64), [sources[:0]] * len(sources)
        at_stop = (sources < self.stops) | (targets < self.stops)
        path = np.empty(2 * self.size, np.int64)
        for i in np.flatnonzero(at_stop).tolist():
            legs[i], paths[i] = self._stop_path(int(sources[i]), int(targets[i]), path)
        left = np.flatnonzero(~at_stop)
        while len(left):
            found = np.empty((len(left), 2), np.int64)
            pairs = np.column_stack([sources[left], targets[left]])
            done = _trace(self.links, self.own_leg, self.labels(), pairs, found, path)
            legs[left[:done]], ends = found[:done, 0], found[:done, 1].tolist()
            driven = self.driven[path[: ends[-1]]]
            for i, start, end in zip(left.tolist(), [0, *ends], ends, strict=False):
                if end > start:
                    paths[i] = driven[start:end][::-1]
            left = left[done:]
        return legs, paths

    def _stop_path(self, source: int, target: int, path: Ints) -> tuple[int, Ints]:
        if target < self.stops:
            count = path_back(self.backward, self._trees[target], source, path)
            # The first link out of a state drives the visit itself.
            links = self.backward.label[path[int(self.own_leg[source] != NOT_A_STATE) : count]]
            leg = self.to_stop(np.array([source]), target)[0]
        else:
            links = path[: path_back(self.links, self._trees[source], target, path)][::-1]
            leg = self._trees[source].distance[target]
        driven = self.driven[links]
        return leg, driven[driven >= 0]

    def around(self, states: Ints, room: int, with_stops: bool = True) -> "Roads":
        """The roads that join some states to each other and to the stops, and `room` vertices more.

        The stops keep their numbers, but without `with_stops` they may be out of reach.
        """
        sites = np.unique(np.r_[self.enter[states], self.leave[states]])
        inside = np.zeros(self.size, bool)
        inside[: self.stops] = inside[sites] = True
        first, front = self.links.first, sites
        while len(front) and room > 0:
            count = first[front + 1] - first[front]
            links = np.repeat(first[front] - count.cumsum() + count, count)
            front = np.unique(self.links.head[links + np.arange(len(links))])
            front = front[~inside[front]]
            inside[front] = True
            room -= len(front)
        # Paths from and to a vertex just after one site let every site reach all, itself included.
        root = int(self.links.head[first[sites[0]] : first[sites[0] + 1]].max())
        for graph in (self.links, self.backward):
            _reach_all(graph, self.labels(), root, sites)
            _mark_paths(graph, self.labels(), sites, np.zeros(self.size, bool), inside)
        for stop, tree in self._trees.items() if with_stops else ():
            ends = np.r_[sites, np.arange(self.stops)]
            _mark_paths(self._links_at(stop), tree, ends, np.zeros(self.size, bool), inside)
        return self._within(inside)

    def _within(self, inside: Bools) -> "Roads":
        number, links = np.cumsum(inside) - 1, self.links
        kept = np.flatnonzero(inside[links.tail] & inside[links.head])
        tail, head = number[links.tail[kept]], number[links.head[kept]]
        return Roads(
            links=Links.of(int(number[-1]) + 1, tail, head, links.weight[kept]),
            driven=self.driven[kept],
            own_leg=self.own_leg[inside],
            enter=number[self.enter],
            leave=number[self.leave],
            tips=self.tips,
        )


def roads_of(problem: FleetProblem, position: Floats) -> Roads:
    """A problem's roads. Vertices that lie close together get close numbers."""
    streets, turns = problem.streets, problem.turns
    ends = np.column_stack([streets.u, streets.v]).ravel().astype(np.int64)
    tail, head, states = ends[turns.arc], ends[turns.arc ^ 1], np.arange(len(turns.arc))
    drive = (problem.drive_cost << TIME_BITS | problem.drive_time)[turns.arc >> 1]
    stops = REACH_TIP + 2 * len(problem.tips)
    every_turn = np.array_equal(np.diff(turns.first), np.bincount(tail, None, streets.nodes)[head])
    by_junction = every_turn and turns.fresh.all() and not (turns.cost.any() or turns.time.any())
    places = position if by_junction else (position[tail] + position[head]) / 2
    vertex = stops + np.argsort(np.argsort(curve_position(places), kind="stable"))
    own_leg = np.full(stops + len(vertex), NOT_A_STATE)
    if by_junction:
        enter, leave = vertex[tail], vertex[head]
        rows = [_rows(enter, leave, drive, states)]
    else:
        enter = leave = vertex
        own_leg[vertex], turning = drive, np.repeat(states, np.diff(turns.first))
        legs = drive[turning] + (turns.cost << TIME_BITS | turns.time)
        rows = [_rows(vertex[turning], vertex[turns.to], legs, turning)]

    unload = round(problem.unload_time * problem.time_cost) << TIME_BITS | problem.unload_time
    departures = {LEAVE_DEPOT: streets.depot}
    arrivals = {REACH_DEPOT: (streets.depot, 0)}
    for number, node in enumerate(problem.tips):
        departures[LEAVE_TIP + 2 * number], arrivals[REACH_TIP + 2 * number] = node, (node, unload)
    for stop, node in departures.items():
        onward = vertex[[node]] if by_junction else vertex[(tail == node) & turns.fresh]
        rows.append(_rows(stop, onward, 0, -1))
        rows += [_rows(stop, to, leg, -1) for to, (at, leg) in arrivals.items() if at == node]
    for stop, (node, leg) in arrivals.items():
        last = np.flatnonzero(head == node)
        if by_junction:
            rows.append(_rows(vertex[node], stop, leg, -1))
        else:
            rows.append(_rows(vertex[last], stop, drive[last] + leg, last))

    def joined() -> tuple[Links, Ints]:
        origin, target, weight, driven = np.concatenate(rows, axis=1)
        links = Links.of(len(own_leg), origin, target, weight)
        return links, driven[links.label]

    roads = Roads(*joined(), own_leg, enter, leave, len(problem.tips))
    rows.append(_rows(LEAVE_DEPOT, HOME, 0, -1))  # a truck that stays at the depot
    if problem.tips:
        tips = 2 * np.arange(len(problem.tips))
        rows.append(_rows(REACH_TIP + tips, HOME, roads.to_stop(LEAVE_TIP + tips, REACH_DEPOT), -1))
    else:
        rows.append(_rows(REACH_DEPOT, HOME, 0, -1))
    links, driven = joined()
    return replace(roads, links=links, driven=driven)


def _rows(*columns: Ints | int) -> Ints:
    """Links as rows of tails, heads, legs and driven states."""
    return np.array(np.broadcast_arrays(*map(np.atleast_1d, columns)), np.int64)


@compiled
def start_after(links: Links, own_leg: Ints, labels: Labels, source: int) -> None:
    """Begin a search where a visit ends. From a state, the way back to itself is a circuit."""
    restart(labels)
    if own_leg[source] == NOT_A_STATE:
        offer(labels, source, 0, NO_LINK)
    else:
        for link in range(links.first[source], links.first[source + 1]):
            offer(labels, links.head[link], links.weight[link] - own_leg[source], NO_LINK)


@compiled
def settle_wanted(links: Links, labels: Labels, targets: Ints) -> None:
    """Go on with a search until all targets are settled."""
    missing = 0
    for target in targets:
        missing += not labels.wanted[target]
        labels.wanted[target] = True
    while missing:
        vertex = settle(labels)
        if vertex < 0:
            break
        missing -= labels.wanted[vertex]
        relax(links, labels, vertex, UNREACHED)
    for target in targets:
        labels.wanted[target] = False


@compiled
def _reach_all(links: Links, labels: Labels, root: int, targets: Ints) -> None:
    restart(labels)
    offer(labels, root, 0, NO_LINK)
    settle_wanted(links, labels, targets)


@compiled
def _trace(
    links: Links, own_leg: Ints, labels: Labels, pairs: Ints, found: Ints, path: Ints
) -> int:
    """Write each pair's path backwards, and in `found` its leg and where in `path` it ends.

    Returns how many pairs there was room for.
    """
    end = 0
    for i in range(len(pairs)):
        if end + len(own_leg) > len(path):
            return i
        start_after(links, own_leg, labels, pairs[i, 0])
        settle_wanted(links, labels, pairs[i, 1:])
        end += path_back(links, labels, pairs[i, 1], path[end:])
        found[i, 0], found[i, 1] = labels.distance[pairs[i, 1]], end
    return len(pairs)


@compiled
def _mark_paths(links: Links, labels: Labels, targets: Ints, seen: Bools, marked: Bools) -> None:
    """Mark the vertices on a search's paths to some targets."""
    for vertex in targets:
        while not seen[vertex] and labels.distance[vertex] < UNREACHED:
            seen[vertex] = marked[vertex] = True
            if labels.parent[vertex] != NO_LINK:
                vertex = links.tail[labels.parent[vertex]]
