"""What the bound knows of a problem. docs/bound.md explains the method."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from prpp.model.arrays import Bools, Floats, Ints
from prpp.solver.problem import Problem

# A sum of shares counts as a whole number if it is no further above one than this.
SHARE_TOLERANCE = 1e-6


class Limit(NamedTuple):
    """Every route passes a base, and serves shares of 1 at most from one base to the next.

    A payload has the tips as its bases, and a shift has the depot.
    """

    bases: Ints  # nodes
    share: Floats  # per edge: what all its visits together take of the limit


@dataclass(frozen=True, eq=False, kw_only=True)
class BoundProblem:
    """Closed routes that serve each edge on the days of one of its patterns, at the least cost.

    `streets.length` is the cost of a pass, in any unit. An edge has one job at most, so a street
    with several jobs is several parallel edges.
    """

    streets: Problem
    open_arcs: Bools | None = None  # per arc, whether it may be driven; None opens all
    limits: tuple[Limit, ...] = ()  # only where there is a depot
    connected: bool = True  # whether the routes of one day all touch one another

    def priced(self, cost: Ints) -> "BoundProblem":
        """The same problem with another cost for each pass."""
        return replace(self, streets=replace(self.streets, length=cost))

    def tidied(self) -> "BoundProblem":
        """The same without the edges that cannot be driven, and with patterns of equal size."""
        streets = self.streets
        arcs = np.ones(2 * len(streets.u), bool) if self.open_arcs is None else self.open_arcs
        arcs = arcs.reshape(-1, 2)
        arcs = arcs | ((streets.choice >= 0) & ~arcs.any(axis=1))[:, None]
        kept = arcs.any(axis=1)
        smaller = replace(
            streets,
            u=streets.u[kept],
            v=streets.v[kept],
            length=streets.length[kept],
            choice=streets.choice[kept],
            patterns=tuple(map(_of_equal_size, streets.patterns)),
            heading=None,
        )
        return replace(
            self,
            streets=smaller,
            open_arcs=None if arcs[kept].all() else arcs[kept].ravel(),
            limits=tuple(Limit(limit.bases, limit.share[kept]) for limit in self.limits),
        )


def whole(shares: float | Floats) -> Floats:
    """The trips or routes that it takes to hold some shares."""
    return np.ceil(np.asarray(shares) - SHARE_TOLERANCE)


def _of_equal_size(options: tuple[int, ...]) -> tuple[int, ...]:
    """Drop the first days of the longer patterns. A pass that served is then merely driven."""
    fewest = min(map(int.bit_count, options), default=0)
    shortened = []
    for days in options:
        while days.bit_count() > fewest:
            days &= days - 1
        shortened.append(days)
    return tuple(dict.fromkeys(shortened))
