"""The cheapest edges that pair some nodes up: a minimum-weight perfect matching along paths.

PyMatching does this. Where it has no wheel, Fusion Blossom gives the same weight more slowly.
"""

from importlib.util import find_spec
from typing import Protocol

import numpy as np
from scipy.sparse import csc_matrix

from prpp.model.arrays import Bools, Ints

OUTSIDE = -1  # as the end of an edge: a place where any number of paths may end


class Matcher(Protocol):
    """Matches the `odd` nodes of one graph. A piece with no way outside has an even number."""

    def join(self, odd: Bools) -> Bools:
        """The edges of the paths between matched nodes."""

    def pairs(self, odd: Bools) -> Ints:
        """The matched nodes, two to a row, in a graph with no way outside."""


def matcher(nodes: int, u: Ints, v: Ints, weights: Ints) -> Matcher:
    """A matcher for a graph without loops or parallel edges, with weights below 2**24."""
    kind = _PyMatching if find_spec("pymatching") else _FusionBlossom
    return kind(nodes, u, v, weights)


class _PyMatching:
    def __init__(self, nodes: int, u: Ints, v: Ints, weights: Ints) -> None:
        from pymatching import Matching

        ends = np.sort(np.column_stack([u, v]))
        inside = ends != OUTSIDE
        arrays = np.ones(inside.sum(), np.uint8), ends[inside], np.r_[0, inside.sum(1).cumsum()]
        incidence = csc_matrix(arrays, shape=(nodes, len(u)))
        self._matching = Matching.from_check_matrix(incidence, weights=weights.astype(float))

    def join(self, odd: Bools) -> Bools:
        return self._matching.decode(odd.view(np.uint8)).astype(bool)

    def pairs(self, odd: Bools) -> Ints:
        return self._matching.decode_to_matched_dets_array(odd.view(np.uint8))


class _FusionBlossom:
    def __init__(self, nodes: int, u: Ints, v: Ints, weights: Ints) -> None:
        from fusion_blossom import SolverInitializer, SolverSerial

        # Each way outside ends at a virtual node of its own, and weights must be even.
        ends = np.column_stack([u, v]).astype(np.int64)
        virtual = list(range(nodes, nodes + np.count_nonzero(ends == OUTSIDE)))
        ends[ends == OUTSIDE] = virtual
        edges = [tuple(edge) for edge in np.column_stack([ends, 2 * weights]).tolist()]
        self._edges = len(edges)
        self._solver = SolverSerial(SolverInitializer(nodes + len(virtual), edges, virtual))

    def join(self, odd: Bools) -> Bools:
        self._solve(odd)
        return np.bincount(self._solver.subgraph(), minlength=self._edges) > 0

    def pairs(self, odd: Bools) -> Ints:
        self._solve(odd)
        matched = self._solver.perfect_matching().peer_matchings
        return np.flatnonzero(odd)[np.array(matched, np.int64).reshape(-1, 2)]

    def _solve(self, odd: Bools) -> None:
        from fusion_blossom import SyndromePattern

        self._solver.clear()
        self._solver.solve(SyndromePattern(np.flatnonzero(odd).tolist()))
