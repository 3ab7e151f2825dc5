"""Find cuts that a fractional plan crosses too seldom. docs/postman.md proves them valid.

A fractional plan has three rows of values per edge, each summed over the days: EVEN counts days
of service with an even number of passes, ODD days without service with an odd number, and PAIRS
the further passes there and back.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph, csr_matrix

from prpp.model.arrays import Floats, Ints
from prpp.solver.bound.patterns import MOST_SETS, days_shared, fewest_odd_days, frequencies
from prpp.solver.graph import Graph
from prpp.solver.problem import Problem

EVEN, ODD, PAIRS = range(3)
PASSES = np.array([1, 1, 2])  # what one of each adds

# A parity cut compares the days on which an edge is driven an odd number of times with its days of
# service, with no day, or with all days. Per comparison, the factors of EVEN and ODD.
_SERVICE, _NO_DAY, _ALL_DAYS = range(3)
_FACTORS = np.array([[1, 1], [-1, 1], [1, -1]])

_TINY = 1e-6
_VIOLATION = 0.02
_FLOW_UNITS = 1000
_FLOW_EFFORT = 400_000  # nodes and edges handled by the maximum flows of one search for bottlenecks
_FLOW_WORK, _SET_WORK = 8e-4, 5e-8  # the work of a maximum flow, and of trying one set of days

# From the passes over each edge to further sets' borders, and how often each set is entered.
Finder = Callable[[Floats], tuple[csr_matrix, Floats]]


class Cuts(NamedTuple):
    """``rows @ values.ravel() >= least``."""

    rows: csr_matrix
    least: Floats


class Separator:
    """Separation for one problem."""

    def __init__(
        self,
        problem: Problem,
        graph: Graph,
        *,
        connected: bool = True,
        finder: Finder | None = None,
    ) -> None:
        self.graph, self.days, self.finder = graph, problem.days, finder
        self.visits = frequencies(problem)
        self.anchor, shared = days_shared(problem)
        self.shared = shared = shared * connected
        self.needed = np.zeros(graph.nodes, np.int64)  # per node, days shared with the anchor
        np.maximum.at(self.needed, np.r_[graph.u, graph.v], np.r_[shared, shared])
        self.options = (*problem.patterns, ((1 << problem.days) - 1,), (0,))
        none = np.full(len(graph.u), len(self.options) - 1)
        self.kind = np.array([problem.choice % len(self.options), none, none - 1])
        self.constant = np.array([0 * self.visits, self.visits, self.days - self.visits])
        self.random = np.random.default_rng(0)
        self.work = 0.0  # of the last separation, in the units of a `Budget`

    def violated(self, values: Floats) -> Cuts:
        """Distinct cuts that the values break."""
        self.work = 0.0
        found = [*self._parity_cuts(values), *self._connection_cuts(values)]
        rows = sparse.vstack([cuts.rows for cuts in found], format="csr")
        least = np.concatenate([cuts.least for cuts in found])
        broken = np.flatnonzero(rows @ values.ravel() < least - _VIOLATION)
        fingerprint = (rows @ self.random.integers(1 << 30, size=values.size))[broken]
        broken = broken[np.unique(fingerprint, return_index=True)[1]]
        return Cuts(rows[broken], least[broken])

    def _parity_cuts(self, values: Floats) -> Iterator[Cuts]:
        distance = self.constant + _FACTORS @ values[:PAIRS]
        distance[_NO_DAY, self.visits == 0] = distance[_ALL_DAYS, self.visits == self.days] = np.inf
        nearest, second = np.argsort(distance + np.c_[[0, _TINY, _TINY]], axis=0)[:2]
        edges = np.arange(len(nearest))
        near = distance[nearest, edges]
        sides = self._clusters(near)
        sides = sides[sides @ near < self.days - _VIOLATION]
        yield self._compare(sides, nearest[sides.indices], distance)
        compared = nearest[sides.indices]
        regret = (distance[second, edges] - near)[sides.indices]
        cheapest = np.lexsort((regret, _row_of(sides)))[sides.indptr[:-1]]
        compared[cheapest] = second[sides.indices[cheapest]]
        yield self._compare(sides, compared, distance)
        sides = self._clusters(distance[_SERVICE])
        yield self._compare(sides, np.full(sides.nnz, _SERVICE), distance)

    def _compare(self, sides: csr_matrix, compared: Ints, distance: Floats) -> Cuts:
        """The broken parity cuts among `sides`, with a comparison for each entry."""
        row, edge, count = _row_of(sides), sides.indices, sides.shape[0]
        kinds = len(self.options)
        tally = np.bincount(row * kinds + self.kind[compared, edge], minlength=count * kinds)
        tally = tally.reshape(count, kinds)[:, :-1]
        crossed = np.bincount(row, distance[compared, edge], count)
        open_rows = np.flatnonzero(crossed < self.days - _VIOLATION)
        as_bytes = np.ascontiguousarray(tally[open_rows]).view(f"V{8 * (kinds - 1)}").ravel()
        _, sample, same = np.unique(as_bytes, return_index=True, return_inverse=True)
        odd_days = [
            fewest_odd_days(tuple((self.options[k], n) for k, n in enumerate(counts) if n))
            for counts in tally[open_rows[sample]].tolist()
        ]
        self.work += _SET_WORK * len(sample) * min(2**self.days, MOST_SETS)
        need = np.zeros(count)
        need[open_rows] = np.array(odd_days)[same]
        broken = crossed < need - _VIOLATION
        blocks = [
            csr_matrix((factors, edge, sides.indptr), sides.shape)[broken]
            for factors in _FACTORS[compared].T
        ]
        rows = sparse.hstack([*blocks, csr_matrix(blocks[0].shape)], format="csr")
        need -= np.bincount(row, self.constant[compared, edge], count)
        return Cuts(rows, need[broken])

    def _clusters(self, weight: Floats) -> csr_matrix:
        """The borders of single nodes, and of the pieces that heavy edges form at some levels."""
        levels = {_TINY, np.inf}
        if len(weights := weight[weight > _TINY]):
            levels |= set(np.quantile(weights, self.random.random(5), method="lower") + _TINY)
        borders = [self._borders(self.graph.pieces(weight > level)) for level in sorted(levels)]
        sides = sparse.vstack(borders, format="csr")
        fingerprint = sides @ self.random.integers(1, 1 << 30, size=len(weight))
        distinct = np.unique(fingerprint, return_index=True)[1]
        return sides[distinct[fingerprint[distinct] > 0]]

    def _borders(self, piece: Ints) -> csr_matrix:
        """Per piece, the edges that leave it."""
        u, v = piece[self.graph.u], piece[self.graph.v]
        edges = np.flatnonzero(u != v)
        entries = np.r_[u[edges], v[edges]], np.r_[edges, edges]
        return csr_matrix((np.ones(2 * len(edges)), entries), (piece.max() + 1, len(u)))

    def _connection_cuts(self, values: Floats) -> Iterator[Cuts]:
        passes = self.visits + PASSES @ values
        if self.finder is not None:
            yield self._crossings(*self.finder(passes))
        for days in np.unique(self.shared[self.shared > 0]).tolist():
            for level in (_TINY, days - _TINY):
                yield self._connect(self.graph.pieces(passes > level), passes)
            yield from self._bottlenecks(passes, days)

    def _connect(self, piece: Ints, passes: Floats) -> Cuts:
        """Each piece must be entered and left on every day that it shares with the anchor."""
        days = np.zeros(piece.max() + 1, np.int64)
        np.maximum.at(days, piece, self.needed)
        days[piece[self.anchor]] = 0
        days[piece[self.anchor]] = days.max()
        sides = self._borders(piece)
        broken = sides @ passes < 2 * days - _VIOLATION
        return self._crossings(sides[broken], days[broken])

    def _crossings(self, sides: csr_matrix, days: Ints | Floats) -> Cuts:
        rows = sparse.hstack([factor * sides for factor in PASSES], format="csr")
        return Cuts(rows, 2.0 * days - sides @ self.visits)

    def _bottlenecks(self, passes: Floats, days: int) -> Iterator[Cuts]:
        """Minimum cuts between the anchor and the edges that share so many days with it."""
        piece = self.graph.pieces((self.shared >= days) | (passes > 2 * days - _TINY))
        u, v, count = piece[self.graph.u], piece[self.graph.v], piece.max() + 1
        used = (passes > _TINY) & (u != v)
        units = np.tile(np.ceil(passes[used] * _FLOW_UNITS - _TINY), 2).astype(np.int32)
        entries = np.r_[u[used], v[used]], np.r_[v[used], u[used]]
        capacity = csr_matrix((units, entries), (count, count))
        anchor = piece[self.anchor]
        waiting = np.zeros(count, bool)
        waiting[piece[self.needed >= days]] = True
        waiting[anchor] = False
        borders = []
        flows = 1 + _FLOW_EFFORT // (count + capacity.nnz + 1000)
        for source in self.random.permutation(np.flatnonzero(waiting))[:flows]:
            if not waiting[source]:
                continue
            self.work += _FLOW_WORK
            flow = csgraph.maximum_flow(capacity, source, anchor)
            if flow.flow_value < (2 * days - _VIOLATION) * _FLOW_UNITS:
                inside = np.zeros(count, bool)
                spare = capacity - flow.flow > 0
                inside[csgraph.breadth_first_order(spare, source, return_predecessors=False)] = True
                waiting &= ~inside
                borders.append(np.flatnonzero(inside[u] != inside[v]))
        if borders:
            edges, first = np.concatenate(borders), np.cumsum([0, *map(len, borders)])
            sides = csr_matrix((np.ones(len(edges)), edges, first), (len(borders), len(u)))
            yield self._crossings(sides, np.full(len(borders), days))


def _row_of(matrix: csr_matrix) -> Ints:
    return np.repeat(np.arange(matrix.shape[0]), np.diff(matrix.indptr))
