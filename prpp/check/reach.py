"""Where a truck can get to from its depot, so that the reason for a street left out is checked."""

from collections import defaultdict, deque
from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import NamedTuple

import numpy as np

from prpp.check.road import forbidden_runs, open_arcs
from prpp.model.arrays import Bools, Ints
from prpp.model.service.settings import Settings
from prpp.model.town.marks import OPENED, Marks
from prpp.model.town.network import Network
from prpp.model.town.turning import Turning, find_turning

# The arcs that a truck has just driven, as far back as a forbidden run can still depend on them.
Trail = tuple[int, ...]


class Trails:
    """Every legal drive that leaves a depot's junction and comes back to it, as a graph."""

    def __init__(self, network: Network, marks: Marks, settings: Settings, depot: int) -> None:
        self.network, self.depot = network, depot
        self.turning = find_turning(network, marks, settings)
        driver = _Driver(self.turning)
        came_from: dict[Trail, list[Trail]] = {(arc,): [] for arc in driver.leaving[depot]}
        waiting = list(came_from)
        while waiting:
            trail = waiting.pop()
            for onward in driver.moves(trail):
                if onward not in came_from:
                    came_from[onward] = []
                    waiting.append(onward)
                came_from[onward].append(trail)
        at_depot = (trail for trail in came_from if driver.head[trail[-1]] == depot)
        self._trails, self._came_from = list(_leading_to(at_depot, came_from)), came_from
        self.last_arc = np.array([trail[-1] for trail in self._trails], np.int64)  # per trail

    @property
    def arcs(self) -> Bools:
        """Per arc of the network, whether it lies on such a drive."""
        return np.bincount(self.last_arc, minlength=2 * len(self.network)) > 0

    @property
    def fresh(self) -> Bools:
        """Per trail, whether a truck can set off on it from a depot or a tip."""
        return np.array([len(trail) == 1 for trail in self._trails], bool)

    @property
    def links(self) -> Ints:
        """Two rows: the position of each trail, and that of one which may follow it."""
        position = {trail: n for n, trail in enumerate(self._trails)}
        pairs = [
            (position[before], n)
            for trail, n in position.items()
            for before in self._came_from[trail]
        ]
        return np.array(pairs, np.int64).reshape(-1, 2).T


class Walk(NamedTuple):
    """The way on foot to the far end of a street."""

    mouth: int  # the junction at which the truck stands
    streets: tuple[int, ...]  # in their order, ending with the street itself


def walks(trails: Trails, stops: Collection[int]) -> dict[int, Walk]:
    """The streets off the truck's ways that its crew can reach. No walk leads up to a stop."""
    turning, network = trails.turning, trails.network
    driven, counted_m = trails.arcs.reshape(-1, 2).any(axis=1), turning.counted_m
    standing = set(network.head[trails.last_arc].tolist())
    leaving = defaultdict(list)
    for arc in np.flatnonzero(np.repeat(turning.walkable & ~driven, 2)).tolist():
        if network.head[arc] not in stops:
            leaving[int(network.tail[arc])].append(arc)
    found: dict[int, Walk] = {}
    nearest = dict.fromkeys(standing, 0.0)
    waiting = deque((junction, Walk(junction, ())) for junction in standing & leaving.keys())
    while waiting:
        junction, walk = waiting.popleft()
        for arc in leaving[junction]:
            longer = Walk(walk.mouth, (*walk.streets, arc >> 1))
            metres = sum(counted_m[street] for street in longer.streets)
            may_begin = turning.on_foot[arc >> 1] or turning.bollard[junction]
            if (walk.streets or may_begin) and metres <= turning.settings.walk_out_m:
                found.setdefault(arc >> 1, longer)
                if metres < nearest.get(end := int(network.head[arc]), np.inf):
                    nearest[end] = metres
                    waiting.append((end, longer))
    return found


class _Driver:
    """Knows which arc may follow a trail. A crew on foot heeds no barriers or turn rules."""

    def __init__(self, turning: Turning) -> None:
        network, marks, settings = turning.network, turning.marks, turning.settings
        driven = open_arcs(network, marks, settings) & ~np.repeat(turning.on_foot, 2)
        truck = settings.mode == "truck"
        self.head: list[int] = network.head.tolist()
        self.leaving: dict[int, list[int]] = defaultdict(list)
        for arc in np.flatnonzero(driven).tolist():
            self.leaving[self.head[arc ^ 1]].append(arc)
        self._barriers = set(np.flatnonzero(network.barrier & truck).tolist())
        self._opened = set(np.flatnonzero(marks.access == OPENED).tolist())
        self._forbidden = forbidden_runs(turning)
        self._begun = {run[:n] for run in self._forbidden for n in range(1, len(run))}

    def moves(self, trail: Trail) -> Iterator[Trail]:
        last = trail[-1]
        stopped = self.head[last] in self._barriers and last >> 1 not in self._opened
        for arc in self.leaving[self.head[last]]:
            if stopped and arc != last ^ 1 and arc >> 1 not in self._opened:
                continue
            if trail not in self._begun:
                yield (arc,)
                continue
            endings = [(*trail[n:], arc) for n in range(len(trail))]
            if self._forbidden.isdisjoint(endings):
                yield next((ending for ending in endings if ending in self._begun), (arc,))


def _leading_to(goals: Iterable[Trail], came_from: Mapping[Trail, list[Trail]]) -> set[Trail]:
    found = set(goals)
    waiting = list(found)
    while waiting:
        fresh = set(came_from[waiting.pop()]) - found
        found |= fresh
        waiting += fresh
    return found
