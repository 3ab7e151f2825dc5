"""Anneal again and again, each time from a new first plan on a random choice of days.

Every day that is driven needs deadhead to hang together, and an annealing seldom empties a day by
itself. So most annealings are held to few days from the start.
"""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial

import numpy as np

from prpp.model.arrays import Ints
from prpp.model.service.calendar import days_of
from prpp.solver.control import Control, Progress
from prpp.solver.mixed.anneal import anneal
from prpp.solver.mixed.flows import Flows, MixedGraph, total_length
from prpp.solver.mixed.params import MixedParams
from prpp.solver.mixed.routes import first_passes
from prpp.solver.problem import Problem
from prpp.solver.random import Generator, generator, shuffle, uniform

_MOVES_PER_ITERATION = 100
_STEPS = 40  # an annealing cools in about so many, with a look at the control after each


def improve(problem: Problem, graph: MixedGraph, control: Control, params: MixedParams) -> Ints:
    """The passes of the shortest plan that is found before the control ends."""
    randoms = [generator(control.seed, worker) for worker in range(control.workers)]
    run = params.sweeps * len(graph.length) // _MOVES_PER_ITERATION
    if control.iterations is not None:
        run = min(run, control.iterations)
    step, iteration = -(-run // _STEPS), 0
    best = first_passes(problem, graph)
    with ThreadPoolExecutor(control.workers) as threads:
        while (done_before := control.done(iteration)) < 1:
            plans = [_first_plan(problem, graph, params, random) for random in randoms]
            begun, cooled = iteration, 0.0
            while cooled < 1:
                advance = partial(_advance, graph, step * _MOVES_PER_ITERATION, cooled, params)
                found = threads.map(advance, plans, randoms)
                best = min(best, *found, key=partial(total_length, graph))
                iteration += step
                done = control.done(iteration)
                control.report(Progress(done, total_length(graph, best)))
                # The last annealing cools as fast as it must to end with the control.
                cooled = max((iteration - begun) / run, (done - done_before) / (1 - done_before))
    return best


def _first_plan(
    problem: Problem, graph: MixedGraph, params: MixedParams, random: Generator
) -> Flows:
    order, days = np.arange(problem.days), (1 << problem.days) - 1
    shuffle(random, order, problem.days)
    spare_share = uniform(random) ** params.spare_power  # of the needless days, so many stay
    for day in order.tolist():
        fewer = days & ~(1 << day)
        if not graph.missing[:, fewer].any() and uniform(random) > spare_share:
            days = fewer
    patterns = tuple(tuple(p for p in sets if not p & ~days) for sets in problem.patterns)
    passes = first_passes(replace(problem, patterns=patterns), graph)
    return Flows.of(graph, np.array(days_of(days)), passes, params.first_penalty)


def _advance(
    graph: MixedGraph,
    moves: int,
    cooled: float,
    params: MixedParams,
    flows: Flows,
    random: Generator,
) -> Ints:
    """Go on with one worker's annealing, and return its best passes so far."""
    temperature = graph.unit * params.hot * (params.cold / params.hot) ** cooled
    spare = total_length(graph, flows.best) - total_length(graph, flows.passes)
    anneal(graph, flows, spare, moves, temperature, params, random)
    return flows.best.copy()
