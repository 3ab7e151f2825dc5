"""One route a day on a small, dense graph with one-way edges. docs/edge-lists.md has the method."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np

from prpp.model.arrays import Bools, Ints
from prpp.solver.control import Control, Progress
from prpp.solver.mixed.anneal import anneal
from prpp.solver.mixed.flows import Flows, MixedGraph, total_length
from prpp.solver.mixed.params import MixedParams
from prpp.solver.mixed.routes import first_passes, walks
from prpp.solver.problem import Problem, Solution
from prpp.solver.random import generator
from prpp.solver.sample import triangle

_DEFAULT_ITERATIONS = 10_000  # for a control that sets no limit
_MOVES_PER_ITERATION = 100
_ITERATIONS_PER_STEP = 500  # between two looks at the control


def solve(
    problem: Problem, open_arcs: Bools, control: Control, params: MixedParams | None = None
) -> Solution:
    """One closed walk a day over `open_arcs`, of least total length.

    Each worker anneals its own plan. When that has cooled, it begins again, until the control ends.
    """
    params = params or MixedParams()
    if control.seconds is None and control.iterations is None:
        control = replace(control, iterations=_DEFAULT_ITERATIONS)
    graph = MixedGraph.of(problem, open_arcs)
    best = _improve(graph, first_passes(problem, graph), control, params)
    days = walks(problem, graph, best)
    distance = sum(int(problem.length[walk.arcs >> 1].sum()) for day in days for walk in day)
    control.report(Progress(1.0, distance))
    return Solution(days, distance)


def _improve(graph: MixedGraph, first: Ints, control: Control, params: MixedParams) -> Ints:
    randoms = [generator(control.seed, worker) for worker in range(control.workers)]
    full_run = params.sweeps * len(graph.length) / _MOVES_PER_ITERATION
    best, iteration = first, 0

    def step(flows: Flows, random: Ints) -> Ints:
        spare = total_length(graph, flows.best) - total_length(graph, flows.passes)
        anneal(graph, flows, spare, count * _MOVES_PER_ITERATION, temperature, params, random)
        return flows.best.copy()

    with ThreadPoolExecutor(control.workers) as threads:
        while (done_before := control.done(iteration)) < 1:
            workers = [Flows.of(graph, first, params.first_penalty) for _ in randoms]
            begun, cooled = iteration, 0.0
            while cooled < 1:
                temperature = graph.unit * params.hot * (params.cold / params.hot) ** cooled
                count = _ITERATIONS_PER_STEP
                if control.iterations is not None:
                    count = min(
                        count, 1 + control.iterations // 100, control.iterations - iteration
                    )
                found = threads.map(step, workers, randoms)
                best = min(best, *found, key=lambda passes: total_length(graph, passes))
                iteration += count
                done = control.done(iteration)
                control.report(Progress(done, total_length(graph, best)))
                # The last annealing cools as fast as it must to end with the control.
                cooled = max(
                    (iteration - begun) / full_run, (done - done_before) / (1 - done_before)
                )
    return best


def warm_up() -> None:
    """Compile the search, or load it from the cache."""
    solve(triangle(), np.arange(6) % 2 == 0, Control(iterations=1))
