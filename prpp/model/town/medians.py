"""U-turns from one carriageway of a road into the other."""

from collections import defaultdict
from collections.abc import Iterator
from weakref import WeakKeyDictionary

import numpy as np

from prpp.model.service.settings import Settings
from prpp.model.town.network import Network

Run = tuple[int, ...]  # arcs that are driven one after another

# Between carriageways that lie further apart, a truck makes two ordinary turns.
WIDEST_GAP_M = 30.0
# Two headings count as the same, or as opposite, within so many degrees.
_ALIGNED_DEGREES = 30.0
LONGEST_RUN = 5  # in arcs: the two carriageways, and the streets of the gap

_found: WeakKeyDictionary[Network, frozenset[Run]] = WeakKeyDictionary()


def median_turns(network: Network, settings: Settings) -> frozenset[Run]:
    """Each run along a carriageway, through a gap if there is one, and back along the other.

    Carriageways are one-way streets of one name that run in opposite directions.
    """
    if not settings.map_details or settings.mode != "truck":
        return frozenset()
    if network not in _found:
        _found[network] = frozenset(_Carriageways(network).turns())
    return _found[network]


class _Carriageways:
    def __init__(self, network: Network) -> None:
        self._names, self._one_way = network.names, (network.direction != 0).tolist()
        self._head, self._heading = network.head.tolist(), network.heading.tolist()
        self._length, self._fork = network.length_m.tolist(), np.bincount(network.tail) > 2
        legal = np.column_stack([network.direction >= 0, network.direction <= 0]).ravel()
        self._arcs: list[int] = np.flatnonzero(legal).tolist()
        self._leaving: dict[int, list[int]] = defaultdict(list)
        for arc in self._arcs:
            self._leaving[self._head[arc ^ 1]].append(arc)

    def turns(self) -> Iterator[Run]:
        for arc in self._arcs:
            if self._one_way[arc >> 1]:
                yield from self._completed((arc,), 0.0)

    def _completed(self, run: Run, gap_m: float) -> Iterator[Run]:
        """The U-turns that begin with a carriageway's arc and so many metres of a gap."""
        first = run[0]
        for arc in self._leaving[self._head[run[-1]]]:
            if arc in run or arc ^ 1 in run:
                continue
            street = arc >> 1
            same_road = self._one_way[street] and self._names[street] == self._names[first >> 1]
            # It is 0 for an arc that leads back the way that the truck came, and 180 straight on.
            bend = abs((self._heading[arc] - self._heading[first ^ 1] + 180) % 360 - 180)
            if same_road and bend <= _ALIGNED_DEGREES:
                if self._is_a_turn(run, arc, gap_m):
                    yield (*run, arc)
                continue
            goes_on = same_road and len(run) == 1 and bend >= 180 - _ALIGNED_DEGREES
            wider_m = gap_m + self._length[street]
            if not goes_on and wider_m <= WIDEST_GAP_M and len(run) + 2 <= LONGEST_RUN:
                yield from self._completed((*run, arc), wider_m)

    def _is_a_turn(self, run: Run, back: int, gap_m: float) -> bool:
        """A bend with no junction is none, and nor is a small roundabout, which is mostly gap."""
        along_m = self._length[run[0] >> 1] + self._length[back >> 1]
        return along_m >= 2 * gap_m and any(self._fork[self._head[arc]] for arc in run)
