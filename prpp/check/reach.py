"""Where a truck can get to from its depot, so that the reason for a street left out is checked."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping

import numpy as np

from prpp.check.road import open_arcs
from prpp.model.arrays import Bools, Ints
from prpp.model.service.settings import Settings
from prpp.model.town.marks import OPENED, Marks
from prpp.model.town.network import Network

# The arcs that a truck has just driven, as far back as a forbidden run can still depend on them.
Trail = tuple[int, ...]


class Trails:
    """Every legal drive that leaves a depot's junction and comes back to it, as a graph."""

    def __init__(self, network: Network, marks: Marks, settings: Settings, depot: int) -> None:
        self.network, self.depot = network, depot
        driver = _Driver(network, marks, settings)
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


class _Driver:
    """Knows which arc may follow a trail. A crew on foot heeds no barriers or turn rules."""

    def __init__(self, network: Network, marks: Marks, settings: Settings) -> None:
        truck = settings.mode == "truck"
        self.head: list[int] = network.head.tolist()
        self.leaving: dict[int, list[int]] = defaultdict(list)
        for arc in np.flatnonzero(open_arcs(network, marks, settings)).tolist():
            self.leaving[self.head[arc ^ 1]].append(arc)
        self._barriers = set(np.flatnonzero(network.barrier & truck).tolist())
        self._opened = set(np.flatnonzero(marks.access == OPENED).tolist())
        self._forbidden = set(network.forbidden if truck else ())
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
