"""Bounds that take a matching."""

from dataclasses import replace

import numpy as np
from scipy.sparse import csgraph, csr_matrix

from prpp.model.arrays import Bools, Ints
from prpp.solver.bound.patterns import frequencies
from prpp.solver.graph import Graph
from prpp.solver.matching import OUTSIDE, matcher
from prpp.solver.problem import Problem

# A matching holds the interpreter's lock, and its time grows faster than its graph and than the
# degrees of its nodes. A hub arises where many edges have no cost left.
_DISTRICT_NODES, _HUB_DEGREE = 2000, 60
_HEAVIEST = 2**24 - 1  # the greatest weight that a matcher takes


def quick_bound(problem: Problem, graph: Graph) -> int:
    """All service, a way back over each bridge served, and the least that makes degrees even."""
    visits = frequencies(problem)
    passes = visits.copy()
    if visits.max(initial=0) > 1:  # otherwise the matching finds the same
        passes[graph.bridges(np.ones(len(visits), bool))] *= 2
    return int(passes @ graph.length) + graph.t_join_bound(graph.degree(passes) % 2 == 1)


def pairing_bound(graph: Graph, odd: Bools) -> int:
    """A length that any set of edges reaches which has odd degree at just the nodes `odd`.

    A large graph is matched by districts. A path may then end at a district's border, which lies
    in the middle of an edge, or at a hub.
    """
    piece = graph.pieces(graph.length == 0)
    odd = np.bincount(piece, odd) % 2 == 1
    apart = piece[graph.u] != piece[graph.v]
    graph = Graph(len(odd), piece[graph.u[apart]], piece[graph.v[apart]], graph.length[apart])
    district = _districts(graph)
    is_hub = graph.degree(np.ones(len(graph.u), bool)) > _HUB_DEGREE
    shared = (district[graph.u] != district[graph.v]) & ~is_hub[graph.u] & ~is_hub[graph.v]
    graph = replace(graph, length=np.where(shared, graph.length // 2, graph.length))
    return sum(
        _matched(graph, (district == number) & ~is_hub, odd)
        for number in np.unique(district[odd & ~is_hub]).tolist()
    )


def _districts(graph: Graph) -> Ints:
    """Per node, the nearest of some random centres."""
    met = np.unique(np.r_[graph.u, graph.v])
    if len(met) < 2 * _DISTRICT_NODES:
        return np.zeros(graph.nodes, np.int64)
    centres = np.random.default_rng(0).choice(met, len(met) // _DISTRICT_NODES, replace=False)
    matrix = csr_matrix((np.ones(len(graph.u)), (graph.u, graph.v)), (graph.nodes,) * 2)
    options = {"min_only": True, "return_predecessors": True, "unweighted": True}
    return csgraph.dijkstra(matrix, False, centres, **options)[2]


def _matched(graph: Graph, inside: Bools, odd: Bools) -> int:
    """The least length of paths that lead from each odd node inside to another, or outside."""
    met = np.flatnonzero(inside[graph.u] | inside[graph.v])
    met = met[np.argsort(graph.length[met], kind="stable")]
    met = met[np.unique(graph.ends[met], return_index=True)[1]]  # the shortest of parallel edges
    unit = int(graph.length[met].max()) // _HEAVIEST + 1
    weights = graph.length[met] // unit
    number = np.where(inside, np.cumsum(inside) - 1, OUTSIDE)
    matching = matcher(int(inside.sum()), number[graph.u[met]], number[graph.v[met]], weights)
    return unit * int(weights[matching.join(odd[inside])].sum())
