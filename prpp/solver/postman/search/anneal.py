"""Simulated annealing in a window of the town."""

from typing import NamedTuple

import numpy as np

from prpp.model.arrays import Ints
from prpp.solver.jit import compiled
from prpp.solver.postman.search.mend import mend
from prpp.solver.postman.search.operators.flip_cycle import flip_cycle
from prpp.solver.postman.search.operators.redo_edge import redo_edge
from prpp.solver.postman.search.paths import find_cycle
from prpp.solver.postman.search.plan import WorkingPlan, finish
from prpp.solver.postman.search.streets import Streets
from prpp.solver.random import allowance, below, uniform


class Cycles(NamedTuple):
    """A window's edges, each with a cycle through it. Finding one takes as long as many moves."""

    through: Ints  # the window's edges
    size: Ints  # per such edge, that of its cycle, or 0
    edges: Ints  # per such edge, a row that begins with its cycle

    @classmethod
    def blank(cls, window: Ints, longest: int) -> "Cycles":
        """Room for the cycles of a window."""
        return cls(window, np.zeros_like(window), np.empty((len(window), longest), np.int64))


@compiled
def anneal(
    streets: Streets, plan: WorkingPlan, cycles: Cycles, moves: int, hot: float, cold: float
) -> None:
    """Try moves at the edges of a window, while the temperature falls from `hot` to `cold`."""
    for at in range(len(cycles.through)):
        cycles.size[at] = find_cycle(streets, plan, cycles.through[at], cycles.edges[at])
    temperature, cooling = hot, (cold / hot) ** (1 / moves)
    for _ in range(moves):
        temperature *= cooling
        at, draw = below(plan.random, len(cycles.through)), uniform(plan.random)
        edge, allowed = cycles.through[at], allowance(plan.random, temperature)
        if draw < plan.params.renewal_share:
            cycles.size[at] = find_cycle(streets, plan, edge, cycles.edges[at])
        if draw > 1 - plan.params.single_share or cycles.size[at] == 0:
            tried = redo_edge(streets, plan, edge, allowed)
        else:
            tried = flip_cycle(streets, plan, cycles.edges[at, : cycles.size[at]], allowed)
        if tried:
            finish(plan, mend(streets, plan, allowed))
