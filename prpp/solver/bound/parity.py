"""Bounds that take a matching."""

import numpy as np
from scipy.sparse import csgraph, csr_matrix

from prpp.model.arrays import Bools
from prpp.solver.bound.patterns import frequencies
from prpp.solver.graph import Graph
from prpp.solver.problem import Problem

# A matching holds the interpreter's lock, and its time grows faster than its graph.
_DISTRICT_NODES = 2500


def quick_bound(problem: Problem, graph: Graph) -> int:
    """All service, a way back over each bridge served, and the least that makes degrees even."""
    visits = frequencies(problem)
    passes = visits.copy()
    if visits.max(initial=0) > 1:  # otherwise the matching finds the same
        passes[graph.bridges(np.ones(len(visits), bool))] *= 2
    return int(passes @ graph.length) + graph.t_join_bound(graph.degree(passes) % 2 == 1)


def pairing_bound(graph: Graph, odd: Bools) -> int:
    """A length that no edges are under which have odd degree at just the nodes `odd`.

    A large graph is matched by districts. A path may end at a district's border, which lies in the
    middle of an edge.
    """
    piece = graph.pieces(graph.length == 0)
    odd = np.bincount(piece, odd) % 2 == 1
    apart = piece[graph.u] != piece[graph.v]
    u, v, length = piece[graph.u[apart]], piece[graph.v[apart]], graph.length[apart]
    nodes = len(odd)
    district = np.zeros(nodes, np.int64)
    if (count := len(np.unique(np.r_[u, v])) // _DISTRICT_NODES) > 1:
        centres = np.random.default_rng(0).choice(u, count, replace=False)
        matrix = csr_matrix((np.ones(len(u)), (u, v)), (nodes, nodes))
        options = {"min_only": True, "return_predecessors": True, "unweighted": True}
        district = csgraph.dijkstra(matrix, False, centres, **options)[2]
    bound = 0
    for centre in np.unique(district[odd]).tolist():
        inside = district == centre
        outside = int(inside.sum())  # one node stands for all others
        number = np.where(inside, np.cumsum(inside) - 1, outside)
        met = inside[u] | inside[v]
        halved = np.where(inside[u] & inside[v], length, length // 2)
        part = Graph(outside + 1, number[u[met]], number[v[met]], halved[met])
        bound += part.t_join_bound(np.append(odd[inside], odd[inside].sum() % 2 == 1))
    return bound
