"""What stands between the routes and a street that they cannot reach."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from prpp.model.arrays import Bools, Ints
from prpp.model.town.network import Network

NO_OBSTACLE, NOT_JOINED = -1, -2
_BARRED_METRES = 1e8  # more than any detour


def obstacles(network: Network, reachable: Bools, barred: Bools) -> Ints:
    """Per street, the last barred street on the way to it that has the fewest, in any direction."""
    if reachable.all() or not reachable.any():
        return np.full(len(network), NO_OBSTACLE)
    # Streets are the first vertices and junctions the rest, so parallel streets stay apart.
    streets, size = len(network), len(network) + len(network.node_id)
    cost = np.repeat(network.length_m + _BARRED_METRES * barred, 2)
    graph = csr_array((cost, (np.arange(2 * streets) >> 1, streets + network.tail)), (size, size))
    distance, parent, _ = dijkstra(
        graph, False, np.flatnonzero(reachable), return_predecessors=True, min_only=True
    )
    ends = np.concatenate([np.flatnonzero(parent < 0), np.flatnonzero(barred)])
    parent[ends] = ends
    while (parent != parent[parent]).any():
        parent = parent[parent]
    last = parent[:streets].astype(np.int64)
    found = np.where(barred[last], last, NO_OBSTACLE)
    return np.where(np.isinf(distance[:streets]), NOT_JOINED, found)
