"""From an edge list to its checked solution, by the solver that suits it."""

import math
from functools import partial
from typing import Any

import numpy as np

from prpp.check import reject
from prpp.check.solution import check_solution, route_cost
from prpp.model.arrays import Ints
from prpp.model.edges import NO_RULES, EdgeList, EdgeRules
from prpp.model.errors import InputError
from prpp.model.plans.plan import TIP
from prpp.model.service.calendar import Calendar
from prpp.model.service.settings import Settings
from prpp.planning.edge_lists.numbers import cost_scale, whole_costs, whole_demands
from prpp.planning.edge_lists.preconditions import common_piece, require_solvable
from prpp.planning.search import ready
from prpp.planning.survey.moves import legal_moves
from prpp.solver.bound import beside, edge_list_bound
from prpp.solver.control import Control
from prpp.solver.problem import Days, Problem, Walk


def solve_edges(
    edges: EdgeList,
    *,
    days: int = 6,
    depot: str | None = None,
    capacity: float | None = None,
    rules: EdgeRules = NO_RULES,
    method: str = "search",
    control: Control | None = None,
) -> dict[str, Any]:
    """Return the checked solution as plain data: cost, lower_bound and days."""
    calendar = Settings(mode="postman", method=method, days=days).calendar
    require_solvable(edges, calendar, depot, capacity)
    rules.require_places(edges, depot)
    solver = solver_for(edges, capacity, rules)
    if solver != "postman" and method == "paper":
        raise InputError(
            "The paper's method knows no one-way edges, capacity, tips, turns or times. Leave out "
            "--method."
        )
    scale = cost_scale(edges, rules)
    problem = _problem(edges, whole_costs(edges.cost, scale), calendar, depot)
    open_arcs = np.column_stack([np.ones(len(edges.u), bool), ~edges.oneway]).ravel()
    moves = legal_moves(np.column_stack([edges.u, edges.v]).ravel(), open_arcs)
    piece = common_piece(edges, moves, problem.depot, rules.tips)

    control = ready(solver, method, control or Control(), edges.frequency)
    if solver == "postman":
        from prpp.solver import postman

        routes, _, bound = postman.solve(problem, control, method=method)
    else:
        from prpp.planning.edge_lists.fleet import EdgeTask, solve_with_fleet

        demands, turns = whole_demands(edges, capacity), moves.turn_graph(piece, len(open_arcs))
        prove = partial(
            edge_list_bound, problem, open_arcs=open_arcs if edges.oneway.any() else None
        )
        if demands and not rules.tips:
            prove = partial(prove, demand=demands.rounded_down, capacity=demands.capacity)
        task = EdgeTask(edges, rules, capacity, problem, turns, demands, scale)
        routes, bound = beside(partial(solve_with_fleet, task, control), prove, control)

    written = _written(
        edges, rules, routes, bound / scale + _beyond_driving(edges, rules, capacity)
    )
    reject(check_solution(edges, written, days, depot, capacity, rules))
    return written


def solver_for(edges: EdgeList, capacity: float | None, rules: EdgeRules = NO_RULES) -> str:
    """The name of the solver that an edge list needs. The trucks' can solve them all."""
    is_plain = capacity is None and not rules.from_depot(edges) and not edges.oneway.any()
    return "postman" if is_plain else "truck"


def _beyond_driving(edges: EdgeList, rules: EdgeRules, capacity: float | None) -> float:
    """What every solution costs beyond the passes' own costs: in service, and in unloading."""
    unloadings = 1
    if capacity is not None and edges.demand is not None:
        unloadings = math.ceil(edges.demand @ edges.frequency / capacity - 1e-9)
    return float((edges.serving_cost - edges.cost) @ edges.frequency) + unloadings * rules.tip_cost


def _problem(edges: EdgeList, length: Ints, calendar: Calendar, depot: str | None) -> Problem:
    open_sets = [
        patterns or calendar.patterns(frequency)
        for patterns, frequency in zip(edges.patterns, edges.frequency.tolist(), strict=True)
    ]
    # In this order, the edge with the highest choice is one of the most often served.
    distinct = sorted(set(open_sets) - {()}, key=lambda sets: (sets[0].bit_count(), sets))
    choice = {sets: number for number, sets in enumerate(distinct)}
    node = None if depot is None else edges.node(depot)
    return Problem(
        nodes=len(edges.nodes),
        u=edges.u.copy(),
        v=edges.v.copy(),
        length=length,
        days=calendar.days,
        choice=np.array([choice.get(sets, -1) for sets in open_sets], np.int64),
        patterns=tuple(distinct),
        depot=-1 if node is None else node,
    )


def _written(edges: EdgeList, rules: EdgeRules, routes: Days, bound: float) -> dict[str, Any]:
    ends = [edges.nodes[n] for n in np.column_stack([edges.u, edges.v]).ravel().tolist()]

    def steps(walk: Walk) -> list[dict[str, Any]]:
        arcs = walk.arcs.tolist()
        return [
            {"tip": ends[before ^ 1]}
            if arc == TIP
            else {"edge": arc >> 1, "from": ends[arc], "to": ends[arc ^ 1], "service": serve}
            for before, arc, serve in zip([TIP, *arcs], arcs, walk.serve.tolist(), strict=False)
        ]

    def plain(number: float) -> float:
        rounded = float(f"{number:.15g}")
        return int(rounded) if rounded.is_integer() else rounded

    days = [[steps(walk) for walk in day if len(walk.arcs)] for day in routes]
    cost = math.fsum(route_cost(edges, route, rules) for day in days for route in day)
    if math.isclose(bound, cost):
        bound = cost
    return {"cost": plain(cost), "lower_bound": plain(bound), "days": days}
