"""The partial solution on which the transfers work."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from prpp.model.arrays import Bools, Ints
from prpp.model.service.calendar import days_of
from prpp.solver.control import Control
from prpp.solver.graph import Graph
from prpp.solver.postman.timetable import first_patterns, on_day, open_to
from prpp.solver.postman.tour import is_tour, quick_tour
from prpp.solver.problem import Problem

# A day is solved exactly up to this size, within so many rounds of cuts and branches.
_EXACT_EDGES = 600
_EXACT_PIECES = 12
_EXACT_ROUNDS = 30
_EXACT_BRANCHES = 4
_EXACT_DAYS = 6  # different ones, for each frequency

# Effort is counted in edges handled, so that no result depends on the clock.
_EFFORT = 200_000  # for each frequency
_OVERHEAD = 400  # of a call, whatever the size of the graph
_PARTNERS = 12  # among more possible ends of a transfer, each is paired with only so many

Path = list[int]


class PartialPlan:
    """Each edge's days of service so far, and each day's passes."""

    def __init__(self, problem: Problem, graph: Graph, control: Control) -> None:
        self.problem, self.graph = problem, graph
        self.control = replace(control, iterations=None)
        self.first = first_patterns(problem)
        self.served = np.zeros_like(self.first)
        self.passes = [np.zeros_like(self.first) for _ in range(problem.days)]
        self.newest = self.served > 0  # R_k
        self._effort = 0
        self._quick: dict[bytes, Ints] = {}
        self._around: list[list[tuple[int, int]]] = [[] for _ in range(graph.nodes)]
        for edge, (u, v) in enumerate(zip(graph.u.tolist(), graph.v.tolist(), strict=True)):
            self._around[u].append((edge, v))
            self._around[v].append((edge, u))

    def insert(self, edges: Bools) -> bool:
        """Serve edges on their first patterns, with new tours. False if the control ends it."""
        self.newest, self._effort, self._quick = edges, 0, {}
        self.served[edges] = self.first[edges]
        known: dict[bytes, Ints] = {}
        for day in days_of(int(np.bitwise_or.reduce(self.served[edges]))):
            if self.control.done() == 1:
                return False
            today = on_day(self.served, day)
            if (key := today.tobytes()) not in known:
                known[key] = self._tour(today, exactly=len(known) < _EXACT_DAYS)
            self.passes[day] = known[key]
        return True

    def _tour(self, served: Bools, *, exactly: bool) -> Ints:
        graph, depot = self.graph, self.problem.depot
        exactly &= len(served) <= _EXACT_EDGES
        if not exactly or not 0 < graph.stops(served, depot).max() < _EXACT_PIECES:
            return quick_tour(graph, served, depot)

        from prpp.solver.postman.exact import exact_tour

        control = replace(self.control, iterations=_EXACT_ROUNDS)
        *_, tour = exact_tour(graph, served, depot, control, branches=_EXACT_BRANCHES)
        return tour.passes

    def spent(self) -> bool:
        """Whether transfers must end for this frequency."""
        return self._effort > _EFFORT or self.control.done() == 1

    def sources(self) -> Iterator[tuple[int, list[int]]]:
        """Each first pattern of the newest edges, and the others open to edges that have it."""
        targets: dict[int, set[int]] = {}
        for choice in np.unique(self.problem.choice[self.newest]):
            source, *others = self.problem.patterns[choice]
            targets.setdefault(source, set()).update(others)
        return ((source, sorted(others)) for source, others in targets.items() if others)

    def movable(self, source: int, target: int) -> Bools:
        """The newest edges that are served on `source` and may be on `target`."""
        return self.newest & (self.served == source) & open_to(self.problem, target)

    def deadhead(self, day: int) -> Bools:
        """The edges with a pass that serves nothing."""
        return self.passes[day] > on_day(self.served, day)

    def joined(self, edges: Bools, days: int) -> Ints:
        """Labels that nodes share if joined by `edges`, and by deadhead on each of `days`."""
        label = self.graph.pieces(edges)
        for day in days_of(days):
            both = label * self.graph.nodes + self.graph.pieces(self.deadhead(day))
            label = np.unique(both, return_inverse=True)[1]
            self._effort += (len(edges) + _OVERHEAD) // 16
        return label

    def pairs(self, label: Ints) -> Iterator[tuple[int, int]]:
        """Nodes of one label; where many share it, each is paired with the next few only."""
        nodes = np.flatnonzero(np.bincount(label)[label] > 1)
        nodes = nodes[np.argsort(label[nodes], kind="stable")]
        for step in range(1, _PARTNERS):
            same = label[nodes[:-step]] == label[nodes[step:]]
            for pair in zip(nodes[:-step][same].tolist(), nodes[step:][same].tolist(), strict=True):
                if self.spent():
                    return
                yield pair

    def path(self, i: int, j: int, edges: Bools, one_way: dict[int, int] | None = None) -> Path:
        """A path of the fewest `edges` from j back to i; empty if there is none.

        An edge in `one_way` may only be used, on the way out from i, towards the node given.
        """
        one_way = one_way or {}
        came, queue = {i: (-1, i)}, [i]
        for node in queue:
            for edge, other in self._around[node]:
                if other not in came and edges[edge] and one_way.get(edge, other) == other:
                    came[other] = edge, node
                    queue.append(other)
            if j in came:
                break
        self._effort += (len(came) + len(edges) // 100) // 4 + 2
        path = []
        while j in came and j != i:
            edge, j = came[j]
            path.append(edge)
        return path

    def quick(self, served: Ints, day: int) -> Ints:
        """A quick tour for a day under other days of service."""
        today = on_day(served, day)
        if (key := today.tobytes()) not in self._quick:
            self._quick[key] = quick_tour(self.graph, today, self.problem.depot).astype(np.int8)
            self._effort += len(today) + _OVERHEAD
        return self._quick[key].astype(np.int64)

    def saving(self, passes: dict[int, Ints]) -> int:
        """How much shorter new tours for some days are."""
        return sum(int((self.passes[day] - new) @ self.graph.length) for day, new in passes.items())

    def transfer(self, paths: Sequence[tuple[Path, int]], removed: dict[int, Path]) -> bool:
        """Give paths new patterns and remove deadhead, if that saves and leaves all days whole."""
        served = self.served.copy()
        for path, pattern in paths:
            served[path] = pattern
        passes = {}
        for day, deadhead in removed.items():
            passes[day] = self.passes[day] + (served >> day & 1) - (self.served >> day & 1)
            passes[day][deadhead] -= 1
            passes[day] *= on_day(served, day).any()
        return self.accept(served, passes)

    def accept(self, served: Ints, passes: dict[int, Ints]) -> bool:
        """Take new tours for some days, if they are shorter and each is connected."""
        self._effort += len(passes) * (len(served) + _OVERHEAD) // 32
        if self.saving(passes) <= 0:
            return False
        if not all(is_tour(self.graph, new, self.problem.depot) for new in passes.values()):
            return False
        self.served = served
        for day, new in passes.items():
            self.passes[day] = new
        return True
