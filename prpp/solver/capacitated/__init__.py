"""Capacitated arc routing: one day, one depot, two-way edges. docs/edge-lists.md has the method."""

from dataclasses import replace

import numpy as np

from prpp.model.arrays import Ints
from prpp.solver.capacitated.first import first_routes
from prpp.solver.capacitated.params import CapacitatedParams
from prpp.solver.capacitated.search import improve
from prpp.solver.capacitated.tasks import Tasks, deadhead
from prpp.solver.control import Control, Progress
from prpp.solver.problem import Problem, Solution
from prpp.solver.sample import triangle

_DEFAULT_ITERATIONS = 100_000  # for a control that sets no limit
_SECONDS_PER_TASK = 1e-4  # set aside to spell out the paths, and for the caller to check them


def solve(
    problem: Problem,
    demand: Ints,
    capacity: int,
    control: Control,
    params: CapacitatedParams | None = None,
) -> Solution:
    """Routes of least total length from the depot, each serving at most `capacity` of `demand`.

    An iteration is one ruin and repair by each worker.
    """
    tasks = Tasks.of(problem, demand, capacity)
    if control.seconds is not None:
        reserve = _SECONDS_PER_TASK * len(tasks.edges)
        control = replace(control, seconds=max(0.0, control.seconds - reserve))
    elif control.iterations is None:
        control = replace(control, iterations=_DEFAULT_ITERATIONS)
    routes = improve(tasks, first_routes(problem, tasks), control, params or CapacitatedParams())
    distance = tasks.service + deadhead(routes)
    control.report(Progress(1.0, distance))
    return Solution([tasks.walks(routes)], distance)


def warm_up() -> None:
    """Compile the search, or load it from the cache."""
    solve(triangle(), np.arange(1, 4), 3, Control(iterations=1))
