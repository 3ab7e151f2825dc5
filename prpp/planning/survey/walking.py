"""Streets that are collected on foot, as further states of the turn graph.

The crew leaves the truck at a junction, walks in, and comes back the same way. Each walked state
belongs to the state in which the truck arrived, so the truck goes on by the turns that it had.
"""

import heapq
from collections import defaultdict
from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from prpp.model.arrays import Bools, Ints
from prpp.model.town.turning import Turning
from prpp.planning import effort
from prpp.planning.survey.moves import link_sources
from prpp.planning.trucks import costs
from prpp.solver.problem import TurnGraph

# A pass has two states for the solver to choose from, so a walk can follow two ways of arriving.
APPROACHES = 2
_AT_THE_TRUCK = -1


class Walks(NamedTuple):
    """A turn graph with the crews' walks in it."""

    turns: TurnGraph
    states: dict[int, Ints]  # per walked street: for each approach, its two arcs' states


def with_walks(turning: Turning, turns: TurnGraph, stops: Collection[int]) -> Walks:
    """Add the walks to the marked streets that the truck does not enter and the crew can reach."""
    network, marks = turning.network, turning.marks
    wanted = (marks.frequency > 0) & network.collectable
    if not (trees := _trees(turning, turns, wanted, stops)):
        return Walks(turns, {})
    graph = _Growing(turning, turns)
    source = link_sources(turns)
    goes_on = np.bincount(source, turns.arc[turns.to] != turns.arc[source] ^ 1, len(turns.arc)) > 0
    # The best approaches let the truck drive on, along a street that it has to collect anyway.
    order = np.lexsort((~wanted[turns.arc >> 1], ~goes_on))
    arriving = defaultdict(list)
    for state in order[np.isin(network.head[turns.arc[order]], list(trees))].tolist():
        arriving[network.head[turns.arc[state]]].append(state)
    states = {}
    for mouth, tree in trees.items():
        copies = [graph.add_walk(approach, tree) for approach in arriving[mouth][:APPROACHES]]
        for arc in tree:
            states[arc >> 1] = np.array([[copy[arc & ~1], copy[arc | 1]] for copy in copies])
    return Walks(graph.finished(), states)


def _trees(
    turning: Turning, turns: TurnGraph, wanted: Bools, stops: Collection[int]
) -> dict[int, dict[int, int]]:
    """For each junction where the truck waits, the inward arcs, each with the one before it."""
    before = _shortest_walks(turning, turns, stops)
    trees: dict[int, dict[int, int]] = defaultdict(dict)
    for arc in (arc for arc in before if wanted[arc >> 1]):
        path = [arc]
        while before[path[-1]] != _AT_THE_TRUCK:
            path.append(before[path[-1]])
        trees[int(turning.network.tail[path[-1]])] |= {step: before[step] for step in path}
    return trees


def _shortest_walks(turning: Turning, turns: TurnGraph, stops: Collection[int]) -> dict[int, int]:
    """The inward arc of each street within walking distance, with the arc before it."""
    network = turning.network
    free = turning.walkable.copy()
    free[turns.arc >> 1] = False
    if not free.any():
        return {}
    leaving = defaultdict(list)
    for arc in np.flatnonzero(np.repeat(free, 2)).tolist():
        # The solver would take a crew that walks up to the depot or a tip for the truck.
        if network.head[arc] not in stops:
            leaving[int(network.tail[arc])].append(arc)
    settled = set(network.head[turns.arc].tolist())
    counted_m = turning.counted_m
    waiting = [
        (counted_m[arc >> 1], network.length_m[arc >> 1], arc, _AT_THE_TRUCK)
        for junction in settled & leaving.keys()
        for arc in leaving[junction]
        if turning.on_foot[arc >> 1] or turning.bollard[junction]
    ]
    heapq.heapify(waiting)
    before: dict[int, int] = {}
    while waiting and waiting[0][0] <= turning.settings.walk_out_m:
        counted, metres, arc, earlier = heapq.heappop(waiting)
        if arc ^ 1 in before:
            continue
        before[arc] = earlier
        if (junction := int(network.head[arc])) not in settled:
            settled.add(junction)
            for onward in leaving[junction]:
                further = counted + counted_m[onward >> 1], metres + network.length_m[onward >> 1]
                heapq.heappush(waiting, (*further, onward, arc))
    return before


class _Growing:
    """A turn graph to which walks are added."""

    def __init__(self, turning: Turning, turns: TurnGraph) -> None:
        self._turns = turns
        self._arcs: list[int] = turns.arc.tolist()
        self._links: list[tuple[int, int, int, int]] = []  # source, target, cost and time
        self._time = effort.ticks(effort.walking_seconds(turning.network, turning.settings))
        self._cost = np.rint(costs.time_cost(turning.settings) * self._time).astype(np.int64)

    def add_walk(self, approach: int, tree: dict[int, int]) -> dict[int, int]:
        """Add the states of a tree of inward arcs for one approach, and return each arc's."""
        state = {}
        for arc in (way for inward in tree for way in (inward, inward ^ 1)):
            state[arc] = len(self._arcs)
            self._arcs.append(arc)
        beyond = defaultdict(list)
        for arc, earlier in tree.items():
            beyond[earlier].append(arc)

        def link(source: int, arcs: list[int]) -> None:
            self._links += [
                (source, state[a], self._cost[a >> 1], self._time[a >> 1]) for a in arcs
            ]

        turns = self._turns
        onward = range(turns.first[approach], turns.first[approach + 1])
        link(approach, beyond[_AT_THE_TRUCK])
        for arc, earlier in tree.items():
            back = state[arc ^ 1]
            link(state[arc], [arc ^ 1, *beyond[arc]])
            link(back, beyond[earlier])
            if earlier == _AT_THE_TRUCK:
                self._links += [(back, turns.to[n], turns.cost[n], turns.time[n]) for n in onward]
            else:
                link(back, [earlier ^ 1])
        return state

    def finished(self) -> TurnGraph:
        turns, size = self._turns, len(self._arcs)
        driven = np.array([link_sources(turns), turns.to, turns.cost, turns.time])
        links = np.concatenate([driven, np.array(self._links, np.int64).T], axis=1)
        source, to, cost, time = np.ascontiguousarray(links[:, links[0].argsort(kind="stable")])
        return TurnGraph(
            arc=np.array(self._arcs, np.int64),
            first=np.searchsorted(source, np.arange(size + 1)),
            to=to,
            cost=cost,
            time=time,
            fresh=np.pad(turns.fresh, (0, size - len(turns.fresh))),
        )
