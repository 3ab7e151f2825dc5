"""Nested sets of nodes, and how often routes must enter each.

Take the nodes in some order. The set of a node is the connected piece that it belongs to among
itself and the nodes before it. Any two such sets are nested or apart.
"""

from typing import NamedTuple

import numpy as np

from prpp.model.arrays import Bools, Floats, Ints
from prpp.solver.bound.patterns import days_shared, frequencies
from prpp.solver.bound.problem import BoundProblem, Limit, whole
from prpp.solver.jit import compiled


class Adjacency(NamedTuple):
    """Node n meets the edges `edge[first[n]:first[n + 1]]`, which lead to `other[...]`."""

    first: Ints
    edge: Ints
    other: Ints


class Nest(NamedTuple):
    """Per node, its set."""

    order: Ints  # the nodes as they were taken
    parent: Ints  # the node of the next larger set, or -1
    crossing: Floats  # the weight of the edges that leave the set
    entries: Floats  # how often routes must enter it


class Nester:
    """Builds the nests of one problem."""

    def __init__(self, problem: BoundProblem) -> None:
        streets = problem.streets
        self.visits = frequencies(streets)
        anchor, shared = days_shared(streets)
        self.days = shared * problem.connected
        # Without any limit, routes must still come from the anchor.
        self.limits = problem.limits or (Limit(np.array([anchor]), np.zeros(len(shared))),)
        self.shares = np.column_stack([limit.share for limit in self.limits]).astype(float)
        self.is_base = np.zeros((streets.nodes, len(self.limits)), bool)
        for index, limit in enumerate(self.limits):
            self.is_base[limit.bases, index] = True
        ends = np.r_[streets.u, streets.v]
        by_node = np.argsort(ends, kind="stable")
        self.adjacency = Adjacency(
            first=np.r_[0, np.cumsum(np.bincount(ends, minlength=streets.nodes))],
            edge=by_node % len(streets.u),
            other=np.r_[streets.v, streets.u][by_node],
        )

    def nest(self, order: Ints, weight: Floats) -> Nest:
        """The sets that an order of all nodes gives."""
        parent, top = np.full((2, len(order)), -1)
        crossing, days = np.zeros((2, len(order)))
        held = np.where(self.is_base, -np.inf, 0.0)  # a limit says nothing of a set with its base
        per_edge = np.column_stack([weight, self.days, self.shares])
        _unite(self.adjacency, order, per_edge, parent, top, crossing, days, held)
        most = held.max(axis=1)
        return Nest(order, parent, crossing, np.where(most < 0, 0, np.maximum(whole(most), days)))


def summed_outwards(nest: Nest, values: Ints) -> Ints:
    """Per node, the sum of the values of all sets that hold it."""
    total = values.astype(np.int64)
    _add_parents(nest.order, nest.parent, total)
    return total


def members(nest: Nest, node: int) -> Bools:
    """The nodes in the set of one node."""
    return summed_outwards(nest, np.arange(len(nest.order)) == node) > 0


@compiled
def _unite(
    adjacency: Adjacency,
    order: Ints,
    per_edge: Floats,
    parent: Ints,
    top: Ints,
    crossing: Floats,
    days: Floats,
    held: Floats,
) -> None:
    """Add up each set's figures from those of the sets that its node joins.

    `top` leads from a node towards the largest set that holds it, and is -1 until it is taken.
    """
    for node in order:
        top[node] = node
        for index in range(adjacency.first[node], adjacency.first[node + 1]):
            edge, other = adjacency.edge[index], adjacency.other[index]
            if top[other] < 0 or other == node:
                part = 0.5 if other == node else 1.0  # a loop is listed twice
                crossing[node] += per_edge[edge, 0] * (other != node)
                days[node] = max(days[node], per_edge[edge, 1])
                for limit in range(held.shape[1]):
                    held[node, limit] += part * per_edge[edge, 2 + limit]
                continue
            crossing[node] -= per_edge[edge, 0]
            while top[other] != other:
                top[other] = top[top[other]]
                other = top[other]
            if other != node:
                top[other] = parent[other] = node
                crossing[node] += crossing[other]
                days[node] = max(days[node], days[other])
                for limit in range(held.shape[1]):
                    held[node, limit] += held[other, limit]


@compiled
def _add_parents(order: Ints, parent: Ints, total: Ints) -> None:
    for index in range(len(order) - 1, -1, -1):
        if parent[order[index]] >= 0:
            total[order[index]] += total[parent[order[index]]]
