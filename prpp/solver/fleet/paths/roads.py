"""The graph on which trucks drive between visits.

Each road profile is a piece of its own in this graph, so one oracle serves all vehicle types.

The first vertices belong to the *sites*, which are the depots, tips and starts: site s is left at
vertex 2s and reached at 2s + 1, so that no path leads through one. The other vertices are the
states of the turn graphs, or, where every turn is legal and free, the junctions, which are fewer.
"""

import threading
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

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
from prpp.solver.fleet_problem import FleetProblem, Profile, VehicleType
from prpp.solver.jit import compiled

NOT_A_STATE = -1


class Continuity(NamedTuple):
    """What it costs not to go on collecting in the same road. It is added to legs."""

    tail: Ints  # per vertex, the node at which its state begins, or -1
    head: Ints  # likewise, at which it ends
    road: Ints  # per vertex, as `Wishes.road`
    interruption: int  # as legs
    turn_off: int


@compiled
def surcharge(continuity: Continuity, source: int, target: int) -> int:
    """What is added to the leg between two visits."""
    if continuity.head[source] < 0 or continuity.head[target] < 0:
        return 0
    if continuity.head[source] != continuity.tail[target]:
        return continuity.interruption
    return 0 if continuity.road[source] == continuity.road[target] else continuity.turn_off


@compiled
def add_surcharges(continuity: Continuity, sources: Ints, targets: Ints, legs: Ints) -> None:
    """Add its surcharge to each of some legs."""
    for i in range(len(legs)):
        legs[i] += surcharge(continuity, sources[i], targets[i])


@dataclass(frozen=True, eq=False)
class Roads:
    """A link out of a state includes driving that state. States are numbered through profiles."""

    links: Links
    driven: Ints  # per link, the state that is driven along it, or -1
    own_leg: Ints  # per vertex, the leg of driving it, or NOT_A_STATE
    profile: Ints  # per vertex
    continuity: Continuity
    enter: Ints  # per state, the vertex at which a visit in it begins
    leave: Ints  # per state, the vertex at which it ends
    site_vertices: int  # how many there are
    start: Ints  # per vehicle type, the vertex that its routes leave
    end: Ints  # likewise, that they reach
    reach_tip: Ints  # per entry of `Instance.tips`; the tip is left at the vertex before

    @property
    def size(self) -> int:
        """The number of vertices."""
        return len(self.own_leg)

    @cached_property
    def backward(self) -> Links:
        """The same links, each turned round."""
        return Links.of(self.size, self.links.head, self.links.tail, self.links.weight)

    @cached_property
    def _trees(self) -> list[Labels]:
        """The cheapest paths from or to each vertex of a site."""
        trees = [Labels.blank(self.size) for _ in range(self.site_vertices)]
        for vertex, tree in enumerate(trees):
            _reach_all(self._links_at(vertex), tree, vertex, np.arange(self.size))
        return trees

    @cached_property
    def _labels(self) -> threading.local:
        return threading.local()

    def labels(self) -> Labels:
        """This thread's work arrays for searches."""
        if not hasattr(self._labels, "own"):
            self._labels.own = Labels.blank(self.size)
        return self._labels.own

    def _links_at(self, site_vertex: int) -> Links:
        return self.backward if site_vertex % 2 else self.links

    def from_site(self, vertex: int, targets: Ints) -> Ints:
        """The legs from a site."""
        return self._trees[vertex].distance[targets]

    def to_site(self, sources: Ints, vertex: int) -> Ints:
        """The legs to a site."""
        return self._trees[vertex].distance[sources] - np.maximum(self.own_leg[sources], 0)

    def paths(self, sources: Ints, targets: Ints) -> tuple[Ints, list[Ints]]:
        """For each source and its target, the leg and the states that are driven between them."""
        legs, paths = np.empty(len(sources), np.int64), [sources[:0]] * len(sources)
        at_site = (sources < self.site_vertices) | (targets < self.site_vertices)
        path = np.empty(2 * self.size, np.int64)
        for i in np.flatnonzero(at_site).tolist():
            legs[i], paths[i] = self._site_path(int(sources[i]), int(targets[i]), path)
        left = np.flatnonzero(~at_site)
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
        add_surcharges(self.continuity, sources, targets, legs)
        return legs, paths

    def _site_path(self, source: int, target: int, path: Ints) -> tuple[int, Ints]:
        if target < self.site_vertices:
            count = path_back(self.backward, self._trees[target], source, path)
            # The first link out of a state drives the visit itself.
            links = self.backward.label[path[int(self.own_leg[source] != NOT_A_STATE) : count]]
            leg = self.to_site(np.array([source]), target)[0]
        else:
            links = path[: path_back(self.links, self._trees[source], target, path)][::-1]
            leg = self._trees[source].distance[target]
        driven = self.driven[links]
        return leg, driven[driven >= 0]

    def around(self, states: Ints, room: int, with_sites: bool = True) -> "Roads":
        """The roads that join some states to each other and to the sites, and `room` vertices more.

        The sites keep their numbers, but without `with_sites` they may be out of reach.
        """
        wanted = np.unique(np.r_[self.enter[states], self.leave[states]])
        inside = np.zeros(self.size, bool)
        inside[: self.site_vertices] = inside[wanted] = True
        first, front = self.links.first, wanted
        while len(front) and room > 0:
            count = first[front + 1] - first[front]
            links = np.repeat(first[front] - count.cumsum() + count, count)
            front = np.unique(self.links.head[links + np.arange(len(links))])
            front = front[~inside[front]]
            inside[front] = True
            room -= len(front)
        for profile in np.unique(self.profile[wanted]):
            own = wanted[self.profile[wanted] == profile]
            # Paths from and to a vertex just after one of them let each reach all, itself included.
            root = int(self.links.head[first[own[0]] : first[own[0] + 1]].max())
            for graph in (self.links, self.backward):
                _reach_all(graph, self.labels(), root, own)
                _mark_paths(graph, self.labels(), own, np.zeros(self.size, bool), inside)
        if with_sites:
            ends = np.r_[wanted, np.arange(self.site_vertices)]
            for vertex, tree in enumerate(self._trees):
                _mark_paths(self._links_at(vertex), tree, ends, np.zeros(self.size, bool), inside)
        return self._within(inside)

    def _within(self, inside: Bools) -> "Roads":
        number, links, continuity = np.cumsum(inside) - 1, self.links, self.continuity
        kept = np.flatnonzero(inside[links.tail] & inside[links.head])
        tail, head = number[links.tail[kept]], number[links.head[kept]]
        return replace(
            self,
            links=Links.of(int(number[-1]) + 1, tail, head, links.weight[kept]),
            driven=self.driven[kept],
            own_leg=self.own_leg[inside],
            profile=self.profile[inside],
            continuity=continuity._replace(
                tail=continuity.tail[inside],
                head=continuity.head[inside],
                road=continuity.road[inside],
            ),
            enter=number[self.enter],
            leave=number[self.leave],
        )


def roads_of(problem: FleetProblem, position: Floats, tips: list[tuple[int, int]]) -> Roads:
    """A problem's roads, with some tips that are given by their profiles and nodes."""
    starts = [(kind.profile, _start_of(kind)) for kind in problem.types]
    depots = [(t.profile, t.depot) for t in problem.types]
    sites = {site: 2 * n for n, site in enumerate(dict.fromkeys([*starts, *depots, *tips]))}
    pieces, first_vertex, first_state = [], 2 * len(sites), 0
    for number, profile in enumerate(problem.profiles):
        own = {node: vertex for (at, node), vertex in sites.items() if at == number}
        pieces.append(_piece(problem, profile, position, own, first_vertex, first_state))
        first_vertex += len(pieces[-1].facts[0])
        first_state += len(profile.turns.arc)
    origin, target, weight, driven = np.hstack([piece.links for piece in pieces])
    links = Links.of(first_vertex, origin, target, weight)
    of_sites = np.full((4, 2 * len(sites)), NOT_A_STATE)
    own_leg, tail, head, road = np.hstack([of_sites, *(piece.facts for piece in pieces)])
    sizes = [len(piece.facts[0]) for piece in pieces]
    return Roads(
        links=links,
        driven=driven[links.label],
        own_leg=own_leg,
        profile=np.r_[np.repeat([at for at, _ in sites], 2), np.repeat(range(len(sizes)), sizes)],
        continuity=Continuity(
            tail,
            head,
            road,
            problem.wishes.interruption_price << TIME_BITS,
            problem.wishes.turn_off_price << TIME_BITS,
        ),
        enter=np.concatenate([piece.enter for piece in pieces]),
        leave=np.concatenate([piece.leave for piece in pieces]),
        site_vertices=2 * len(sites),
        start=np.array([sites[site] for site in starts], np.int64),
        end=np.array([sites[site] + 1 for site in depots], np.int64),
        reach_tip=np.array([sites[site] + 1 for site in tips], np.int64),
    )


def _start_of(kind: VehicleType) -> int:
    """The node at which a type's routes start, or ``~state`` for the end of a state."""
    if kind.start_state is not None:
        return ~kind.start_state
    return kind.depot if kind.start is None else kind.start


class _Piece(NamedTuple):
    """One profile's part of the roads."""

    links: Ints  # rows of tails, heads, legs and driven states
    facts: Ints  # per vertex, rows of `Roads.own_leg` and of the three arrays of `Continuity`
    enter: Ints
    leave: Ints


def _piece(
    problem: FleetProblem,
    profile: Profile,
    position: Floats,
    sites: dict[int, int],
    first_vertex: int,
    first_state: int,
) -> _Piece:
    """`sites` gives each site's first vertex by `_start_of`. Close vertices get close numbers."""
    streets, turns = problem.streets, profile.turns
    ends = np.column_stack([streets.u, streets.v]).ravel().astype(np.int64)
    tail, head, states = ends[turns.arc], ends[turns.arc ^ 1], np.arange(len(turns.arc))
    drive = (profile.drive_cost << TIME_BITS | profile.drive_time)[turns.arc >> 1]
    every_turn = np.array_equal(np.diff(turns.first), np.bincount(tail, None, streets.nodes)[head])
    by_junction = every_turn and turns.fresh.all() and not (turns.cost.any() or turns.time.any())
    places = position if by_junction else (position[tail] + position[head]) / 2
    order = np.argsort(curve_position(places), kind="stable")
    vertex, facts = first_vertex + np.argsort(order), np.full((4, len(order)), NOT_A_STATE)
    if by_junction:
        enter, leave = vertex[tail], vertex[head]
        rows = [_rows(enter, leave, drive, first_state + states)]
    else:
        enter = leave = vertex
        road = problem.wishes.road
        facts[:3] = drive[order], tail[order], head[order]
        if road is not None:
            facts[3] = road[turns.arc[order] >> 1]
        turning = np.repeat(states, np.diff(turns.first))
        legs = drive[turning] + (turns.cost << TIME_BITS | turns.time)
        rows = [_rows(vertex[turning], vertex[turns.to], legs, first_state + turning)]
    for node, site in sites.items():
        if node < 0:
            links = np.arange(turns.first[~node], turns.first[~node + 1])
            legs = turns.cost[links] << TIME_BITS | turns.time[links]
            rows.append(_rows(site, enter[turns.to[links]], legs, -1))
            if head[~node] in sites:
                rows.append(_rows(site, sites[head[~node]] + 1, 0, -1))
            continue
        rows.append(_rows(site, site + 1, 0, -1))
        if by_junction:
            rows += [_rows(site, vertex[node], 0, -1), _rows(vertex[node], site + 1, 0, -1)]
        else:
            last = np.flatnonzero(head == node)
            rows.append(_rows(site, vertex[(tail == node) & turns.fresh], 0, -1))
            rows.append(_rows(vertex[last], site + 1, drive[last], first_state + last))
    return _Piece(np.hstack(rows), facts, enter, leave)


def _rows(*columns: Ints | int) -> Ints:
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
