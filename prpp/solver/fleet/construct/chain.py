"""The quickest order for some passes: always drive on to the nearest one."""

import numpy as np

from prpp.model.arrays import Ints
from prpp.solver.dijkstra import UNREACHED, Labels, Links, relax, settle
from prpp.solver.fleet.instance import Instance
from prpp.solver.fleet.paths.roads import start_after
from prpp.solver.jit import compiled


def order_by_nearest(instance: Instance, kind: int, passes: Ints) -> tuple[Ints, Ints]:
    """Some passes in an order for a vehicle type's route, and their states."""
    roads, states = instance.roads, instance.states[kind, passes].ravel()
    by_vertex = np.argsort(roads.enter[states], kind="stable")
    states = states[by_vertex]
    ways = np.array([roads.enter[states], roads.leave[states], by_vertex // 2])
    taken = np.zeros(len(passes), np.int64)
    taken[0] = roads.from_site(roads.start[kind], ways[0]).argmin()
    _chain(roads.links, roads.own_leg, roads.labels(), ways, np.ones(len(passes), np.int64), taken)
    return passes[ways[2, taken]], states[taken]


@compiled
def _waiting_way(ways: Ints, waiting: Ints, vertex: int) -> int:
    """A way that begins at a vertex and whose pass still waits, or -1."""
    low, high = 0, ways.shape[1]
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if ways[0, middle] < vertex else (low, middle)
    while low < ways.shape[1] and ways[0, low] == vertex:
        if waiting[ways[2, low]]:
            return low
        low += 1
    return -1


@compiled
def _chain(
    links: Links, own_leg: Ints, labels: Labels, ways: Ints, waiting: Ints, taken: Ints
) -> None:
    """Write the ways after the first. `ways` has their sorted beginnings, ends and passes."""
    for i in range(1, len(taken)):
        waiting[ways[2, taken[i - 1]]] = 0
        start_after(links, own_leg, labels, ways[1, taken[i - 1]])
        way = -1
        while way < 0:
            vertex = settle(labels)
            way = _waiting_way(ways, waiting, vertex)
            relax(links, labels, vertex, UNREACHED)
        taken[i] = way
