"""An edge list with one-way edges or a capacity, put to the trucks' solver."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from prpp.model.plans.plan import TIP
from prpp.planning.edge_lists.numbers import Demands
from prpp.planning.survey.moves import serving_states
from prpp.solver import fleet
from prpp.solver.control import Control
from prpp.solver.dijkstra import Labels, Links, shortest_path
from prpp.solver.problem import Days, FleetProblem, Problem, Solution, TruckRoute, TurnGraph, Walk


def solve_with_fleet(
    streets: Problem, turns: TurnGraph, demands: Demands | None, control: Control
) -> Solution:
    """Solve with free turns and no clock. Each trip becomes a route.

    The solver needs a depot. Without one it borrows an end of the most often served edge, and the
    routes then drop their legs to it.
    """
    edges = np.flatnonzero(streets.choice >= 0)
    anywhere = streets.depot < 0
    if anywhere:
        streets = replace(streets, depot=int(streets.u[streets.choice.argmax()]))
    no_time = np.zeros(len(streets.u), np.int64)
    states = serving_states(turns, 2 * len(streets.u)).reshape(-1, 2)[edges]
    problem = FleetProblem(
        streets=streets,
        turns=turns,
        drive_cost=streets.length,
        drive_time=no_time,
        job_choice=streets.choice[edges],
        pass_job=np.arange(len(edges)),
        pass_edge=edges,
        pass_states=np.where(states[:, :1] < 0, states[:, ::-1], states),
        pass_rate=(demands.rounded_up if demands else no_time)[edges],
        pass_time=no_time[edges],
        gaps={
            mask: tuple(mask >> day & 1 for day in range(streets.days))
            for masks in streets.patterns
            for mask in masks
        },
        tips=(streets.depot,) if demands else (),
        capacity=demands.capacity if demands else 0,
    )
    solution = fleet.solve(problem, control)
    days: Days = [[] for _ in range(streets.days)]
    for route in solution.routes:
        days[route.day] += _trips(route)
    if anywhere:
        days = _closed_directly(streets, turns, days)
    return Solution(days, sum(int(streets.length[w.arcs >> 1].sum()) for day in days for w in day))


def _trips(route: TruckRoute) -> list[Walk]:
    cuts = [-1, *np.flatnonzero(route.arcs == TIP).tolist(), len(route.arcs)]
    trips = (Walk(route.arcs[a + 1 : b], route.jobs[a + 1 : b] >= 0) for a, b in pairwise(cuts))
    return [trip for trip in trips if trip.serve.any()]


def _closed_directly(streets: Problem, turns: TurnGraph, days: Days) -> Days:
    """Lead each route from its last service straight back to its first."""
    tail = np.column_stack([streets.u, streets.v]).ravel()
    arcs = turns.arc
    links = Links.of(streets.nodes, tail[arcs], tail[arcs ^ 1], streets.length[arcs >> 1])
    labels = Labels.blank(streets.nodes)

    def close(walk: Walk) -> Walk:
        first, last = np.flatnonzero(walk.serve)[[0, -1]]
        start, end = tail[walk.arcs[last] ^ 1], tail[walk.arcs[first]]
        back = arcs[shortest_path(links, labels, start, end)]
        return Walk(
            np.concatenate([walk.arcs[first : last + 1], back]),
            np.concatenate([walk.serve[first : last + 1], np.zeros(len(back), bool)]),
        )

    return [[close(walk) for walk in walks] for walks in days]
