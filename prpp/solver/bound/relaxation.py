"""A linear programme over the passes of the whole period, tightened by cuts."""

import math
from collections.abc import Iterator

import numpy as np
from highspy import Highs, HighsModelStatus
from scipy import sparse
from scipy.sparse import csr_matrix

from prpp.model.arrays import Bools, Floats
from prpp.solver.bound.cuts import EVEN, ODD, PAIRS, PASSES, Cuts, Finder, Separator
from prpp.solver.control import Control
from prpp.solver.graph import Graph
from prpp.solver.problem import Problem

_PIVOTS, _SECONDS = 2000, 0.7  # in one step, between two looks at the control
_PATIENCE, _PROGRESS = 25, 5e-5  # so many rounds must raise the bound by this share
_RETIREMENT = 6  # rounds after which a cut without a price is dropped
# The work of a step: for itself, for each edge, for each pivot, and for each row in each pivot.
_STEP_WORK, _EDGE_WORK, _PIVOT_WORK, _ROW_WORK = 0.015, 1.5e-5, 3e-5, 3.5e-8


class Relaxation:
    """Its columns are those of `cuts`, and any that one-way streets need."""

    def __init__(
        self,
        problem: Problem,
        graph: Graph,
        open_arcs: Bools | None = None,
        *,
        connected: bool = True,
        finder: Finder | None = None,
    ) -> None:
        self.graph = graph
        self.separator = Separator(problem, graph, connected=connected, finder=finder)
        self.work = 0.0  # so far, in the units of a `Budget`
        visits = self.separator.visits
        self.service = int(visits @ graph.length)
        self.values = np.zeros((3, len(visits)))
        self.highs = Highs()
        self.highs.setOptionValue("output_flag", False)
        self.highs.setOptionValue("presolve", "off")
        self.highs.setOptionValue("simplex_dual_edge_weight_strategy", 1)
        self.highs.setOptionValue("simplex_iteration_limit", _PIVOTS)
        self.cost = self.lower = self.upper = self.least = self.most = self.idle = np.zeros(0)
        self.rows = csr_matrix((0, 0))

        # Between two stops, a shortest walk drives no edge twice. A service brings three at most:
        # itself, a tip and the depot.
        ceiling = 2 * (int(visits.sum()) + problem.days)
        bridge = graph.bridges(np.ones(len(visits), bool))
        lower, upper = np.zeros((2, *self.values.shape))
        lower[EVEN], upper[EVEN] = visits * bridge, visits
        upper[ODD] = (problem.days - visits) * ~bridge
        upper[PAIRS] = problem.days - visits if open_arcs is None and finder is None else ceiling
        self.add_columns(
            np.outer(PASSES, graph.length).ravel().astype(float), lower.ravel(), upper.ravel()
        )
        if open_arcs is not None:
            self._balance(open_arcs, ceiling)

    def add_columns(self, cost: Floats, lower: Floats, upper: Floats) -> None:
        """Add variables."""
        none = np.zeros(0, np.int32)
        self.highs.addCols(len(cost), cost, lower, upper, 0, none, none, np.zeros(0))
        self.cost = np.r_[self.cost, cost]
        self.lower, self.upper = np.r_[self.lower, lower], np.r_[self.upper, upper]
        self.rows.resize(len(self.least), len(self.cost))

    def add_rows(self, rows: csr_matrix, least: Floats, most: Floats, *, lasting: bool) -> None:
        """Add constraints on the leading columns."""
        data = rows.data * (self.upper[rows.indices] > 0)
        rows = csr_matrix(
            (data, rows.indices, rows.indptr), (len(least), len(self.cost)), copy=True
        )
        rows.eliminate_zeros()
        self.highs.addRows(len(least), least, most, rows.nnz, rows.indptr, rows.indices, rows.data)
        self.rows = sparse.vstack([self.rows, rows], format="csr")
        self.least, self.most = np.r_[self.least, least], np.r_[self.most, most]
        self.idle = np.r_[self.idle, np.full(len(least), -np.inf if lasting else 0)]

    def add_cuts(self, cuts: Cuts) -> None:
        """Add constraints that may be dropped when they have no effect."""
        self.add_rows(cuts.rows, cuts.least, np.full(len(cuts.least), np.inf), lasting=False)

    def run(self, seconds: float) -> HighsModelStatus:
        """Solve for at most so long, and keep the values."""
        self.highs.setOptionValue("time_limit", self.highs.getRunTime() + seconds)
        self.highs.run()
        solution = self.highs.getSolution()
        if solution.value_valid:
            self.values = np.array(solution.col_value[: self.values.size]).reshape(3, -1)
        return self.highs.getModelStatus()

    def bounds(self, control: Control) -> Iterator[int]:
        """The best bound after each step, until the cuts run out or the control ends it."""
        best = mark = stalled = barren = step = 0
        while control.done(step) < 1 and stalled < _PATIENCE and barren < 3:
            step += 1
            timed = control.seconds is not None
            status = self.run(min(control.seconds_left(), _SECONDS) if timed else math.inf)
            pivots = max(self.highs.getInfo().simplex_iteration_count, 0)
            self.work += _STEP_WORK + _EDGE_WORK * len(self.graph.u)
            self.work += pivots * (_PIVOT_WORK + _ROW_WORK * len(self.least))
            prices = self._prices()
            best = max(best, self._proven_by(prices))
            stalled += status == HighsModelStatus.kOptimal
            if best > mark * (1 + _PROGRESS):
                mark, stalled = best, 0
            yield best
            if status == HighsModelStatus.kOptimal and control.done() < 1:
                cuts = self.separator.violated(self.values)
                self.work += self.separator.work
                barren = 0 if len(cuts.least) else barren + 1
                self._retire(prices)
                self.add_cuts(cuts)
            elif status not in (HighsModelStatus.kIterationLimit, HighsModelStatus.kTimeLimit):
                return

    def _prices(self) -> Floats:
        solution = self.highs.getSolution()
        prices = np.array(solution.row_dual) if solution.dual_valid else np.zeros(len(self.least))
        return np.where(np.isinf(self.most), np.maximum(prices, 0), prices)

    def _proven_by(self, prices: Floats) -> int:
        """The Lagrangian bound, which holds for any prices, however inexact the solver was."""
        reduced = self.cost - self.rows.T @ prices
        terms = np.r_[prices * self.least, np.minimum(reduced * self.lower, reduced * self.upper)]
        return self.service + math.ceil(terms.sum() - 1e-6 - 1e-10 * np.abs(terms).sum())

    def _retire(self, prices: Floats) -> None:
        slack = np.array(self.highs.getSolution().row_value) > self.least + 1e-6
        self.idle = np.where(slack & (prices == 0), self.idle + 1, np.minimum(self.idle, 0))
        old = self.idle >= _RETIREMENT
        if old.any():
            self.highs.deleteRows(int(old.sum()), np.flatnonzero(old).astype(np.int32))
            self.rows, self.idle = self.rows[~old], self.idle[~old]
            self.least, self.most = self.least[~old], self.most[~old]

    def _balance(self, open_arcs: Bools, ceiling: int) -> None:
        """As many passes enter a node as leave it. A new column counts a two-way edge's returns."""
        graph, visits = self.graph, self.separator.visits
        forward, backward = open_arcs.reshape(-1, 2).T
        edges, two_way = np.arange(len(visits)), np.flatnonzero(forward & backward)
        zeros = np.zeros(len(two_way))
        self.add_columns(zeros, zeros, zeros + ceiling)
        sign = np.where(forward, 1.0, -1.0)
        entries = np.r_[graph.u, graph.v], np.r_[edges, edges]
        leaving = csr_matrix((np.r_[sign, -sign], entries), (graph.nodes, len(edges)))
        rows = sparse.hstack([*(n * leaving for n in PASSES), -2 * leaving[:, two_way]], "csr")
        self.add_rows(rows, -(leaving @ visits), -(leaving @ visits), lasting=True)
        own = sparse.identity(len(edges), format="csr")[two_way]
        rows = sparse.hstack([*(n * own for n in PASSES), -own[:, two_way]], "csr")
        self.add_rows(rows, -visits[two_way].astype(float), zeros + np.inf, lasting=True)
