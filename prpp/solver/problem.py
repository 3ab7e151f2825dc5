"""What the searches are given, and what they return.

Edge ``e`` has two arcs: ``2 * e`` from ``u`` to ``v``, and ``2 * e + 1`` back. Loops, parallel
edges and zero lengths occur. All lengths together stay below 2**30. Sets of days are bit masks.
"""

from dataclasses import dataclass
from typing import NamedTuple

from prpp.model.arrays import Bools, Ints


class Walk(NamedTuple):
    """A closed route. An arc of `prpp.model.plans.plan.TIP` is a stop to unload."""

    arcs: Ints
    serve: Bools


Days = list[list[Walk]]  # each day's routes; none on an empty day


class Solution(NamedTuple):
    """A plan, its length, and a proven bound on the length (0 where the search gives none)."""

    days: Days
    distance: int
    lower_bound: int = 0


@dataclass(frozen=True, eq=False, kw_only=True)
class Problem:
    """The periodic rural postman problem: one closed walk a day, of least total length.

    The edges that need service and the depot lie in one connected piece; other pieces may exist.
    """

    nodes: int
    u: Ints
    v: Ints
    length: Ints
    days: int
    choice: Ints  # per edge, its entry in `patterns`, or -1 where it needs no service
    patterns: tuple[tuple[int, ...], ...]  # each entry: the sets of days open to such an edge
    depot: int = -1  # every walk starts here; -1 lets it lie anywhere
    heading: Ints | None = None  # per arc, as Network.heading in whole degrees


class TurnGraph(NamedTuple):
    """The legal moves of a truck.

    A state is an arc being driven. An arc has several states where a restriction depends on how
    the truck came, and none if it may not be driven. Every state can be reached from the depot
    and can return to it.
    """

    arc: Ints  # per state
    first: Ints  # state s has the links first[s]:first[s + 1]
    to: Ints  # per link, the next state
    cost: Ints  # per link, the price of the turn, in the unit of `Profile.drive_cost`
    time: Ints  # per link, the time of the turn
    fresh: Bools  # per state: a truck that leaves the depot or a tip by this arc is in this state
