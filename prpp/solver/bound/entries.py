"""Find sets of nodes that a fractional plan enters less often than a payload or a shift asks."""

from collections.abc import Iterator

import numpy as np
from scipy.sparse import csr_matrix

from prpp.model.arrays import Bools, Floats, Ints
from prpp.solver.bound.ascent import levels
from prpp.solver.bound.nesting import Adjacency, Nest, Nester, members
from prpp.solver.bound.problem import BoundProblem, Limit
from prpp.solver.graph import Graph
from prpp.solver.jit import compiled

_VIOLATION = 0.02
# Trips are whole, and flows are not. Flows of scaled shares find more of the sets that lack passes.
_SCALES = 0.7, 1.0, 1.4
_EDGES_PER_SET, _LEAST_SETS = 12, 100  # how many sets are taken from each flow
_SEEDS = 12  # sets that are grown in each round


class EntryFinder:
    """Separation of capacity cuts for one problem."""

    def __init__(self, problem: BoundProblem) -> None:
        self.graph, self.nester = Graph.of(problem.streets), Nester(problem)
        self.limits = [limit for limit in problem.limits if limit.share.sum() > 1]
        self.random = np.random.default_rng(0)

    def lacking(self, passes: Floats) -> tuple[csr_matrix, Floats]:
        """Per set that has too few passes, the edges that leave it and how often it is entered."""
        borders, entries = [], []
        for nest, nodes in self._candidates(passes):
            for node in nodes.tolist():
                inside = members(nest, node)
                borders.append(np.flatnonzero(inside[self.graph.u] != inside[self.graph.v]))
                entries.append(nest.entries[node])
        edges = np.concatenate([np.zeros(0, np.int64), *borders])
        first = np.cumsum([0, *map(len, borders)])
        sides = csr_matrix((np.ones(len(edges)), edges, first), (len(borders), len(passes)))
        return sides, np.array(entries)

    def _candidates(self, passes: Floats) -> Iterator[tuple[Nest, Ints]]:
        """Some nests, each with those of its sets that are worth a cut."""
        most = max(len(passes) // _EDGES_PER_SET, _LEAST_SETS)
        for limit in self.limits:
            for scale in _SCALES:
                level = levels(self.graph, Limit(limit.bases, limit.share * scale), passes)
                nest = self.nester.nest(np.argsort(-level, kind="stable"), passes)
                worth = _lack(nest) * (level - level[nest.parent])
                best = np.argsort(-worth, kind="stable")[:most]
                yield nest, best[worth[best] > 0]
            for seed in self.random.choice(self.graph.u[limit.share > 0], _SEEDS).tolist():
                nest = self.nester.nest(self._grown(seed, limit, passes), passes)
                lack = _lack(nest)
                yield nest, np.flatnonzero(lack == max(lack.max(), _VIOLATION))[:1]

    def _grown(self, seed: int, limit: Limit, passes: Floats) -> Ints:
        """All nodes, in the order in which they best join a set that starts with one of them."""
        graph = self.graph
        opening = (passes - 2 * limit.share) * (graph.u != graph.v)
        change = np.bincount(np.r_[graph.u, graph.v], np.tile(opening, 2), graph.nodes).astype(
            float
        )
        seen = np.zeros(graph.nodes, bool)
        seen[limit.bases] = seen[seed] = True
        order = np.full(graph.nodes, seed)
        size = _grow(self.nester.adjacency, opening + passes, change, seen, order)
        seen[:] = False
        seen[order[:size]] = True
        return np.r_[order[:size], np.flatnonzero(~seen)]


def _lack(nest: Nest) -> Floats:
    """Per set, the passes that its border lacks."""
    lack = 2 * nest.entries - nest.crossing
    return np.where((lack > _VIOLATION) & (nest.parent >= 0), lack, 0)


@compiled
def _grow(adjacency: Adjacency, pull: Floats, change: Floats, seen: Bools, order: Ints) -> int:
    """Keep adding the neighbour that changes the set's spare passes least; return the size.

    `order` holds the set, and then its neighbours.
    """
    size, waiting = 0, 1
    while size < waiting:
        best = size
        for index in range(size, waiting):
            if change[order[index]] < change[order[best]]:
                best = index
        node = order[best]
        order[best], order[size] = order[size], node
        size += 1
        for index in range(adjacency.first[node], adjacency.first[node + 1]):
            other = adjacency.other[index]
            change[other] -= pull[adjacency.edge[index]]
            if not seen[other]:
                seen[other] = True
                order[waiting] = other
                waiting += 1
    return size
