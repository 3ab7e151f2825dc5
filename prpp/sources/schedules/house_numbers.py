"""Placing house numbers, and the odd and even sides, by the map's addresses."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property

import numpy as np
from scipy.spatial import KDTree

from prpp.model.arrays import Ints
from prpp.model.town.addresses import LEFT
from prpp.model.town.network import Network
from prpp.sources.schedules.sides import course
from prpp.sources.schedules.stretches import Numbers

# Odd numbers have a kerb of their own if this share of a street's addresses agrees. In some towns
# the numbers run up one side and down the other.
_AGREEING = 0.8


class HouseNumbers:
    """The house numbers along the blocks of one name."""

    def __init__(self, network: Network, streets: Ints) -> None:
        self._network, self._streets = network, streets
        addresses = network.addresses
        own = np.r_[tuple(addresses.on(street) for street in streets.tolist())]
        self._street, self._number = addresses.street[own], addresses.number[own]
        self._side = addresses.side[own]

    def __len__(self) -> int:
        return len(self._street)

    def blocks_with(self, ranges: Sequence[Numbers], side: str) -> Ints:
        """The blocks that have some numbers. One with no address goes with the nearest that has."""
        parity = {"odd": self._number % 2 == 1, "even": self._number % 2 == 0}.get(side)
        counted = parity if parity is not None and parity.any() else np.ones(len(self), bool)
        street, number = self._street[counted], self._number[counted]
        apart = np.min(
            [np.maximum(r.low - number, number - r.high).clip(0) for r in ranges], axis=0
        )
        # Where the map lacks all of the numbers, the closest one stands in for them.
        wanted = np.unique(street[apart == apart.min()])
        return self._streets[np.isin(self._nearest(np.unique(street)), wanted)]

    def has_any(self, ranges: Sequence[Numbers]) -> bool:
        """Whether the map has one of some numbers."""
        return any(((r.low <= self._number) & (self._number <= r.high)).any() for r in ranges)

    @cached_property
    def odd_on_left(self) -> dict[int, bool]:
        """For each block, whether its odd numbers are on the left; empty if nothing tells."""
        votes: dict[int, list[bool]] = defaultdict(list)
        for street, side, number in zip(self._street, self._side, self._number, strict=True):
            if side:
                votes[int(street)].append(bool((side == LEFT) == (number % 2 == 1)))
        agreeing = sum(max(sum(own), len(own) - sum(own)) for own in votes.values())
        told = {
            street: 2 * sum(own) > len(own)
            for street, own in votes.items()
            if 2 * sum(own) != len(own)
        }
        if not told or agreeing < _AGREEING * np.count_nonzero(self._side):
            return {}
        nearest = self._nearest(np.array(list(told)))
        return {
            street: told[other] == self._drawn_alike(street, other)
            for street, other in zip(self._streets.tolist(), nearest.tolist(), strict=True)
        }

    def _drawn_alike(self, street: int, other: int) -> bool:
        u, v = self._network.u, self._network.v
        if street == other or v[street] == u[other] or u[street] == v[other]:
            return True
        if u[street] == u[other] or v[street] == v[other]:
            return False
        return bool(course(self._network, street) @ course(self._network, other) > 0)

    def _nearest(self, some: Ints) -> Ints:
        """For each block, the nearest of some blocks, which is itself if it is one of them."""

        def middles(streets: Ints) -> np.ndarray:
            ends = self._network.node_points[[self._network.u[streets], self._network.v[streets]]]
            return self._network.to_metres(ends).mean(axis=0)

        nearest = some[KDTree(middles(some)).query(middles(self._streets))[1]]
        return np.where(np.isin(self._streets, some), self._streets, nearest)
