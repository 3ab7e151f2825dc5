"""An edge list with one-way edges, a capacity or further rules, put to the trucks' solver."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from prpp.model.arrays import Floats, Ints
from prpp.model.edges import EdgeList, EdgeRules
from prpp.model.errors import RulesError
from prpp.model.plans.plan import TIP
from prpp.model.words import count
from prpp.planning.edge_lists.numbers import Demands
from prpp.planning.survey.moves import link_sources, serving_states
from prpp.solver import fleet
from prpp.solver.control import Control
from prpp.solver.dijkstra import Labels, Links, shortest_path
from prpp.solver.fleet.params import PACKING
from prpp.solver.fleet_problem import (
    NEVER,
    Cargo,
    Fleet,
    FleetProblem,
    Profile,
    Tip,
    VehicleType,
    Window,
)
from prpp.solver.problem import Days, Problem, TurnGraph, Walk

_ROUNDING = 1e-6  # of a unit; scaled decimals are whole to within this


class EdgeTask(NamedTuple):
    """An edge list with its rules, and the same in whole numbers."""

    edges: EdgeList
    rules: EdgeRules
    capacity: float | None
    streets: Problem
    turns: TurnGraph
    demands: Demands | None
    scale: float  # of costs and times


def solve_with_fleet(task: EdgeTask, control: Control) -> Days:
    """Each day's routes.

    The solver needs a depot. Without one it borrows an end of the most often served edge, and the
    routes then drop their legs to it.
    """
    streets, anywhere = task.streets, task.streets.depot < 0
    if anywhere:
        streets = replace(streets, depot=int(streets.u[streets.choice.argmax()]))
    problem = _problem(task._replace(streets=streets))
    packing = task.demands is not None and not task.rules.tips
    solution = fleet.solve(problem, control, params=PACKING if packing else fleet.SearchParams())
    most, days = problem.fleet.most, [list[Walk]() for _ in range(streets.days)]
    for route in solution.routes:
        steps = (route.arcs != TIP) | bool(task.rules.tips)
        days[route.day].append(Walk(route.arcs[steps], route.jobs[steps] >= 0))
    needed = max(map(len, days))
    if not solution.valid:
        raise RulesError(
            "No routes were found that keep to the route limit and to the columns earliest and "
            "latest. Some edge cannot be served in time even by a route of its own: widen them."
        )
    if most is not None and needed > most:
        raise RulesError(
            f"No way was found to do with {count(most, 'route')} a day; {needed} would do. Raise "
            "--routes, the capacity or the route limit, or search for longer."
        )
    return _closed_directly(streets, task.turns, days) if anywhere else days


def _problem(task: EdgeTask) -> FleetProblem:
    edges, rules, streets, demands = task.edges, task.rules, task.streets, task.demands
    served, timed = (
        np.flatnonzero(streets.choice >= 0),
        rules.route_limit is not None or edges.latest is not None,
    )

    def up(amounts: Floats | float) -> Ints:
        return np.ceil(np.multiply(amounts, task.scale) - _ROUNDING).astype(np.int64)

    def down(amounts: Floats | float) -> Ints:
        return np.minimum(np.multiply(amounts, task.scale) + _ROUNDING, NEVER).astype(np.int64)

    def time(amounts: Floats | float) -> Ints:
        """Cost is also time, but without a limit on that the solver needs no clock."""
        return up(amounts) if timed else 0 * up(amounts)

    turn_costs = _turn_costs(task)
    tips = [edges.node(name) or 0 for name in rules.tips] or [streets.depot]
    cargo = Cargo(
        tips=tuple(map(Tip, dict.fromkeys(tips))),
        capacity=demands.capacity if demands else NEVER,
        unload_time=int(time(rules.tip_cost)),
        unload_cost=int(up(rules.tip_cost)),
    )
    vehicle = VehicleType(
        depot=streets.depot,
        cargo=(cargo,),
        pass_states=serving_states(task.turns, 2 * len(streets.u)).reshape(-1, 2)[served],
        pass_time=time(edges.serving_cost[served]),
        pass_cost=up(edges.serving_cost[served]),
        shift=NEVER if rules.route_limit is None else int(down(rules.route_limit)),
        single_trip=not rules.tips,
    )
    windows, which = [Window()], np.zeros(len(served), np.int64)
    if edges.earliest is not None and edges.latest is not None:
        opens, closes = up(edges.earliest[served]).tolist(), down(edges.latest[served]).tolist()
        windows, which = list(map(Window, opens, closes)), np.arange(len(served))
    turns = task.turns._replace(cost=up(turn_costs), time=time(turn_costs))
    return FleetProblem(
        streets=streets,
        profiles=(Profile(turns, streets.length, time(edges.cost)),),
        types=(vehicle,),
        job_choice=streets.choice[served],
        job_edge=served,
        job_stream=np.zeros(len(served), np.int64),
        job_tie=np.arange(len(served)),
        job_done=np.zeros(len(served), np.int64),
        job_windows=which,
        pass_job=np.arange(len(served)),
        pass_rate=demands.rounded_up[served] if demands else np.zeros(len(served), np.int64),
        gaps={
            mask: tuple(mask >> day & 1 for day in range(streets.days))
            for masks in streets.patterns
            for mask in masks
        },
        windows=tuple(((window,),) * streets.days for window in windows),
        fleet=Fleet(most=rules.most_routes(edges, task.capacity)),
    )


def _turn_costs(task: EdgeTask) -> Floats:
    """The cost of each link of the turn graph."""
    turns, costs = task.turns, task.rules.turns
    if not costs:
        return np.zeros(len(turns.to))
    before, after = turns.arc[link_sources(turns)], turns.arc[turns.to]
    via = np.column_stack([task.streets.u, task.streets.v]).ravel()[after]
    keys = zip((before >> 1).tolist(), via.tolist(), (after >> 1).tolist(), strict=True)
    return np.array([costs.get(key, 0.0) for key in keys])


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
