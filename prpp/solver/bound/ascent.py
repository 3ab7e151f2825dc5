"""A bound on the deadhead by dual ascent, which is quick on a graph of any size.

Each stage charges some cuts to the cost of the edges that cross them, and leaves the rest of that
cost to the later stages. No cost is counted twice, so the stages add up.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from prpp.model.arrays import Bools, Floats, Ints
from prpp.solver.bound.flow import FlowEdges, potentials
from prpp.solver.bound.nesting import Nester, summed_outwards
from prpp.solver.bound.parity import pairing_bound
from prpp.solver.bound.problem import BoundProblem, Limit
from prpp.solver.graph import Graph

# On a larger graph, the flow for the directions takes longer than all other stages and adds little.
_MOST_BALANCED_EDGES = 40_000


class Charged(NamedTuple):
    """All deadhead costs at least `proven` more than it would at the costs `left`."""

    proven: int
    left: Ints  # per edge


def charge_entries(problem: BoundProblem, stop: Callable[[], bool]) -> Charged:
    """Charge for getting to the work: over bridges, and as often as each limit asks."""
    graph, nester = Graph.of(problem.streets), Nester(problem)
    limits = sorted(nester.limits, key=lambda limit: -limit.share.sum())
    bridge = graph.bridges(np.ones(len(graph.u), bool))
    charged = Charged(0, graph.length)
    for limit in limits:
        # Where no pass is free, the levels are the distances from the bases.
        level = levels(replace(graph, length=charged.left * bridge), limit, np.zeros(len(bridge)))
        charged = _charge_levels(charged, level, graph, nester)
    for limit in limits:
        if not stop():
            level = levels(replace(graph, length=charged.left), limit, nester.visits.astype(float))
            charged = _charge_levels(charged, level, graph, nester)
    return charged


def closing_bound(problem: BoundProblem, visits: Ints) -> int:
    """The deadhead that it takes to close the routes, wherever they lie."""
    graph = Graph.of(problem.streets)
    odd = graph.degree(visits) % 2 == 1
    bound = pairing_bound(graph, odd)
    if problem.open_arcs is None or len(visits) > _MOST_BALANCED_EDGES:
        return bound
    balanced = _charge_balance(graph, problem.open_arcs.reshape(-1, 2), visits)
    return max(bound, balanced.proven + pairing_bound(replace(graph, length=balanced.left), odd))


def levels(graph: Graph, limit: Limit, free: Floats) -> Ints:
    """Per node, what it costs to bring one more truck there, when edges have passes for `free`.

    Each share asks for two passes from a base. The nodes above any level form the sets that lack
    the most passes, if trips may be split.
    """
    # Edges that cost nothing have one level at both ends, and so have all bases.
    piece = graph.pieces(graph.length == 0)
    root = int(piece[limit.bases[0]])
    piece[np.isin(piece, piece[limit.bases])] = root
    u, v = piece[graph.u], piece[graph.v]
    demand = np.bincount(np.r_[u, v], np.tile(limit.share, 2), piece.max() + 1)
    room = np.maximum(free - limit.share, 0)
    edges = FlowEdges(u, v, -room, room, graph.length, graph.length)
    return np.maximum(potentials(edges, demand.astype(float), root), 0)[piece]


def _charge_levels(before: Charged, level: Ints, graph: Graph, nester: Nester) -> Charged:
    """Charge each piece above each level with the deadhead that must cross its border."""
    nest = nester.nest(np.argsort(-level, kind="stable"), nester.visits.astype(float))
    deadhead = np.maximum(2 * nest.entries - nest.crossing, nest.crossing % 2).astype(np.int64)
    width = np.where((nest.parent >= 0) & (deadhead > 0), level - level[nest.parent], 0)
    height = summed_outwards(nest, width)
    return Charged(
        before.proven + int(width @ deadhead),
        before.left - np.abs(height[graph.u] - height[graph.v]),
    )


def _charge_balance(graph: Graph, is_open: Bools, visits: Ints) -> Charged:
    """Charge for the deadhead that lets as many passes leave each node as enter it."""
    forward, backward = np.where(is_open, graph.length[:, None], graph.length.sum()).T.copy()
    low, high = np.where(is_open[:, 1], -visits, visits), np.where(is_open[:, 0], visits, -visits)
    piece = graph.pieces((forward == 0) & (backward == 0))
    u, v = piece[graph.u], piece[graph.v]
    edges = FlowEdges(u, v, low.astype(float), high.astype(float), forward, backward)
    potential = potentials(edges, np.zeros(piece.max() + 1), int(u[visits.argmax()]))
    rise = potential[v] - potential[u]
    left = np.minimum(forward - rise, backward + rise)
    # A one-way edge may be left with any cost, and the matching loses precision on large ones.
    return Charged(
        -int(np.maximum(rise * low, rise * high).sum()), np.minimum(left, 2 * graph.length)
    )
