"""How a truck deals with dead ends: it turns at the end, reverses in, or lets the crew walk.

A *dead end* runs from a junction where the road stops for the truck back to its *mouth*: the first
fork, or the first place to turn. Its *inward* arcs point away from the mouth.
"""

from collections.abc import Collection, Iterator
from dataclasses import dataclass

import numpy as np

from prpp.model.arrays import Bools, Ints
from prpp.model.service.settings import Settings
from prpp.model.town.marks import CLOSED, OPENED, REVERSE_IN, TURN, U_END, V_END, WALK_OUT, Marks
from prpp.model.town.network import Network
from prpp.model.town.roads import NEVER_COLLECTED
from prpp.model.town.shut import never_open, usable_arcs

WALKING_KMH = 4.5
# A longer dead end is taken to have some place to turn, unless the planner says otherwise.
LONGEST_REVERSE_M = 300.0


@dataclass(frozen=True, eq=False, kw_only=True)
class Turning:
    """What the map, the marks and the settings say about turning, for one truck type."""

    network: Network
    marks: Marks
    settings: Settings
    dead_ends: tuple[tuple[int, ...], ...]  # the inward arcs of each, the deepest first

    # Per street.
    walkable: Bools  # a crew may go along it, if a walk has begun
    on_foot: Bools  # the truck keeps out of it, so that a walk begins here

    # Per junction.
    no_turn: Bools
    bollard: Bools  # the truck cannot pass it, and a walk may begin there

    @property
    def counted_m(self) -> list[float]:
        """What each street adds to a walk. One that is marked to be walked may be of any length."""
        return np.where(self.marks.turning == WALK_OUT, 0.0, self.network.length_m).tolist()

    @property
    def cannot_turn(self) -> Bools:
        """Per arc, whether the way back is forbidden at its end.

        A dead end with no place to turn is reversed into, so the truck can always leave it.
        """
        forbidden = self.no_turn[self.network.head]
        forbidden[[arcs[0] for arcs in self.dead_ends]] = False
        return forbidden

    def reversing(self, stops: Collection[int]) -> Bools:
        """Per arc, whether it is driven backwards. The depot and the tips have room to turn."""
        network = self.network
        backwards = np.zeros(2 * len(network), bool)
        for dead_end in self.dead_ends:
            at_stop = (n for n, arc in enumerate(dead_end) if network.head[arc] in stops)
            arcs = dead_end[: next(at_stop, len(dead_end))]
            if arcs and self._is_reversed_into(arcs):
                backwards[list(arcs)] = True
        return backwards

    def walk_trails(self, arcs: Ints) -> list[list[int]]:
        """For each step of a route, the inward arcs of the walk so far; none if it is driven.

        A walk begins in a street that the truck keeps out of, or past a bollard, and lasts until
        the crew has come back the same way. A negative arc, for a tip, ends it in any case.
        """
        trails: list[list[int]] = []
        inward: list[int] = []
        driven = -1
        for arc in arcs.tolist():
            if arc < 0 or not (inward or self._begins_a_walk(driven, arc)):
                driven, inward = arc, []
                trails.append([])
            elif inward and arc == inward[-1] ^ 1:
                trails.append(inward)
                inward = inward[:-1]
            else:
                inward = [*inward, arc]
                trails.append(inward)
        return trails

    def walked_steps(self, arcs: Ints) -> Bools:
        """The steps of a route that the crew walks."""
        if not (self.on_foot[arcs >> 1].any() or self.bollard[self.network.tail[arcs]].any()):
            return np.zeros(len(arcs), bool)
        return np.array([bool(trail) for trail in self.walk_trails(arcs)], bool)

    def _begins_a_walk(self, driven: int, arc: int) -> bool:
        passes = driven >= 0 and arc != driven ^ 1
        return bool(self.on_foot[arc >> 1] or (passes and self.bollard[self.network.tail[arc]]))

    def _is_reversed_into(self, arcs: tuple[int, ...]) -> bool:
        network, marks = self.network, self.marks
        streets, end = [arc >> 1 for arc in arcs], network.head[arcs[0]]
        if self.no_turn[end] or any(marks.turning[street] == REVERSE_IN for street in streets):
            return True
        has_room = network.turning_circle[end] or marks.turning[streets[0]] == TURN
        # A main road, or a street outside the area, only stops because the map does.
        goes_on = network.main_road[streets[0]] or not network.inside[streets[0]]
        short = sum(network.length_m[street] for street in streets) <= LONGEST_REVERSE_M
        return self.settings.reversing and short and not has_room and not goes_on


def find_turning(network: Network, marks: Marks, settings: Settings) -> Turning:
    """Find the dead ends and the streets for walking, for a truck with these plain settings."""
    truck = settings.mode == "truck"
    no_turn, bollard = np.zeros((2, len(network.node_id)), bool)
    walkable, on_foot = np.zeros((2, len(network)), bool)
    dead_ends: tuple[tuple[int, ...], ...] = ()
    asked = settings.reversing or settings.walk_out_m or marks.turning.any() or marks.no_turn.any()
    if truck and asked:
        no_turn[network.u[marks.no_turn & U_END > 0]] = True
        no_turn[network.v[marks.no_turn & V_END > 0]] = True
        barrier = network.barrier.copy()
        barrier[network.tail[np.repeat(marks.access == OPENED, 2)]] = False
        driven = usable_arcs(network, marks, settings).reshape(-1, 2).any(axis=1)
        on_foot = marks.turning == WALK_OUT
        found = list(_dead_ends(network, marks, driven & ~on_foot, barrier))
        dead_ends = tuple(arcs for arcs, _ in found)
        if settings.walk_out_m > 0:
            off_forks = [arcs for arcs, at_fork in found if at_fork]
            on_foot |= ~driven | _stubs(network, marks, settings.walk_out_m, off_forks)
            bollard = barrier
        walkable = (marks.access != CLOSED) & ~never_open(network, marks, settings)
        walkable &= ~np.isin(network.highway, list(NEVER_COLLECTED))
    return Turning(
        network=network,
        marks=marks,
        settings=settings,
        dead_ends=dead_ends,
        walkable=walkable,
        on_foot=on_foot & walkable,
        no_turn=no_turn,
        bollard=bollard,
    )


def _dead_ends(
    network: Network, marks: Marks, driven: Bools, barrier: Bools
) -> Iterator[tuple[tuple[int, ...], bool]]:
    """The inward arcs of each dead end among some streets, and whether its mouth is a fork."""
    arcs, junctions = np.flatnonzero(np.repeat(driven, 2)), len(network.node_id)
    # Each street at a barrier gets an end of its own there.
    head = np.where(barrier[network.head], junctions + np.arange(2 * len(network)), network.head)
    size = junctions + 2 * len(network)
    ways = np.bincount(head[arcs], minlength=size)
    # Where just two arcs arrive, each is this sum less the other.
    arriving = np.bincount(head[arcs], arcs, size).astype(np.int64)
    for deepest in arcs[ways[head[arcs]] == 1].tolist():
        inward = [deepest]
        while ways[mouth := head[inward[-1] ^ 1]] == 2:
            before = int(arriving[mouth]) - (inward[-1] ^ 1)
            if network.turning_circle[mouth] or marks.turning[before >> 1] == TURN:
                break
            inward.append(before)
        yield tuple(inward), bool(ways[mouth] > 2)


def _stubs(
    network: Network, marks: Marks, longest_m: float, dead_ends: list[tuple[int, ...]]
) -> Bools:
    """The streets of the dead ends that are short enough to walk. A container needs the truck."""
    may_walk = (marks.turning == 0) & network.collectable
    may_walk[[container.street for container in marks.containers]] = False
    stub = np.zeros(len(network), bool)
    for arcs in dead_ends:
        streets = [arc >> 1 for arc in arcs]
        if sum(network.length_m[s] for s in streets) <= longest_m and may_walk[streets].all():
            stub[streets] = True
    return stub
