"""Drive a route's tasks in another order that is no longer.

Tasks and gaps form a connected graph of even degrees, and any Euler tour of it serves the same
tasks. The gaps that hold this graph together stay. The others only make degrees even, and a
minimum matching does that best. A random Euler tour then gives the next window other segments.
"""

import numpy as np

from prpp.model.arrays import Bools, Ints
from prpp.solver.capacitated.params import CapacitatedParams
from prpp.solver.capacitated.tasks import TaskRoute, Tasks
from prpp.solver.dijkstra import Links
from prpp.solver.jit import compiled, inline
from prpp.solver.random import Generator, generator, shuffle


def retour(
    tasks: Tasks, route: TaskRoute, params: CapacitatedParams, random: np.random.Generator
) -> TaskRoute:
    """A random order of the same tasks, with the gaps paired anew."""
    count = len(route.arcs)
    # Short gaps are the likeliest to stay.
    order = np.argsort(route.gaps * random.uniform(1, 2, count + 1), kind="stable")
    gaps = np.column_stack(tasks.gap_ends(route.arcs))[order]
    served = np.column_stack([tasks.tail[route.arcs], tasks.tail[route.arcs ^ 1]])
    ends = np.concatenate([served, gaps])
    if count <= params.most_matched:
        joins = np.zeros(len(ends), bool)
        _mark_forest(ends, np.arange(tasks.graph.nodes), joins)
        joins[:count] = True
        odd = np.bincount(ends[~joins].ravel(), minlength=tasks.graph.nodes) % 2 == 1
        ends = np.concatenate([ends[joins], tasks.graph.pairs(odd)])
    steps = _euler_tour(ends, tasks.depot, generator(int(random.integers(2**62))))
    steps = steps[steps < 2 * count]
    other = tasks.route(route.arcs[steps >> 1] ^ (steps & 1))
    return other if other.deadhead <= route.deadhead else route


def _euler_tour(ends: Ints, start: int, random: Generator) -> Ints:
    """The rows of `ends` in the order of a tour: twice the row, plus 1 if it is run backwards."""
    nodes, local = np.unique(np.append(ends, start), return_inverse=True)
    links = Links.both_ways(len(nodes), local[:-1:2], local[1::2], np.zeros(len(ends), np.int64))
    tour, stack = np.empty((2, len(ends)), np.int64)
    unused = np.ones(len(ends), bool)
    _hierholzer(links.first, links.label, local, unused, stack, tour, links.first.copy(), random)
    return tour


@compiled
def _hierholzer(
    first: Ints,
    leaving: Ints,
    tail: Ints,
    unused: Bools,
    stack: Ints,
    tour: Ints,
    next_free: Ints,
    random: Generator,
) -> None:
    """Write a random Euler tour from the node ``tail[-1]``.

    Node ``n`` is left by the arcs ``leaving[first[n]:first[n + 1]]``.
    """
    for node in range(len(first) - 1):
        shuffle(random, leaving[first[node] :], first[node + 1] - first[node])
    node, depth, written = tail[-1], 0, 0
    while written < len(tour):
        if next_free[node] < first[node + 1]:
            arc = leaving[next_free[node]]
            next_free[node] += 1
            if unused[arc >> 1]:
                unused[arc >> 1], stack[depth], node = False, arc, tail[arc ^ 1]
                depth += 1
        else:
            depth -= 1
            tour[written], node = stack[depth] ^ 1, tail[stack[depth]]
            written += 1


@inline
def _root(leader: Ints, node: int) -> int:
    while leader[node] != node:
        leader[node] = leader[leader[node]]
        node = leader[node]
    return node


@compiled
def _mark_forest(ends: Ints, leader: Ints, joins: Bools) -> None:
    """Mark each row of `ends` that joins two pieces of the rows before it (Kruskal)."""
    for row in range(len(ends)):
        one, other = _root(leader, ends[row, 0]), _root(leader, ends[row, 1])
        joins[row], leader[one] = one != other, other
