"""One route a day on a small, dense graph with one-way edges. docs/edge-lists.md has the method."""

from dataclasses import replace

import numpy as np

from prpp.model.arrays import Bools
from prpp.solver.control import Control, Progress
from prpp.solver.mixed.flows import MixedGraph
from prpp.solver.mixed.params import MixedParams
from prpp.solver.mixed.routes import walks
from prpp.solver.mixed.search import improve
from prpp.solver.problem import Problem, Solution
from prpp.solver.sample import triangle

_DEFAULT_ITERATIONS = 10_000  # for a control that sets no limit


def solve(
    problem: Problem, open_arcs: Bools, control: Control, params: MixedParams | None = None
) -> Solution:
    """One closed walk a day over `open_arcs`, of least total length.

    An iteration is a hundred moves by each worker.
    """
    if control.seconds is None and control.iterations is None:
        control = replace(control, iterations=_DEFAULT_ITERATIONS)
    graph = MixedGraph.of(problem, open_arcs)
    best = improve(problem, graph, control, params or MixedParams())
    days = walks(problem, graph, best)
    distance = sum(int(problem.length[walk.arcs >> 1].sum()) for day in days for walk in day)
    control.report(Progress(1.0, distance))
    return Solution(days, distance)


def warm_up() -> None:
    """Compile the search, or load it from the cache."""
    solve(triangle(), np.arange(6) % 2 == 0, Control(iterations=1))
