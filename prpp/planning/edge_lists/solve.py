"""From an edge list to its checked solution, by the solver that suits it."""

import math
from functools import partial
from typing import Any

import numpy as np

from prpp.check import reject
from prpp.check.solution import check_solution
from prpp.model.arrays import Bools, Ints
from prpp.model.edges import EdgeList
from prpp.model.errors import InputError
from prpp.model.service.calendar import Calendar
from prpp.model.service.settings import Settings
from prpp.planning.edge_lists.numbers import Demands, whole_costs, whole_demands
from prpp.planning.edge_lists.preconditions import common_piece, require_solvable
from prpp.planning.search import ready
from prpp.planning.survey.moves import legal_moves
from prpp.solver.bound import beside, edge_list_bound
from prpp.solver.control import Control
from prpp.solver.problem import Problem, Solution, TurnGraph, Walk

# The search on mixed graphs needs short cycles everywhere. On larger graphs and on sparse ones,
# such as most towns, the trucks' solver is better.
_MOST_MIXED_EDGES = 300
_LEAST_MIXED_EDGES_PER_NODE = 1.7
_MOST_MIXED_DAYS = 12  # it has a table of all sets of days


def solve_edges(
    edges: EdgeList,
    *,
    days: int = 6,
    depot: str | None = None,
    capacity: float | None = None,
    method: str = "search",
    control: Control | None = None,
) -> dict[str, Any]:
    """Return the checked solution as plain data: cost, lower_bound and days."""
    calendar = Settings(mode="postman", method=method, days=days).calendar
    require_solvable(edges, calendar, depot, capacity)
    solver = solver_for(edges, days, depot, capacity)
    if solver != "postman" and method == "paper":
        raise InputError(
            "The paper's method knows neither one-way edges nor a capacity. Leave out --method."
        )
    length, scale = whole_costs(edges.cost)
    problem = _problem(edges, length, calendar, depot)
    open_arcs = np.column_stack([np.ones(len(length), bool), ~edges.oneway]).ravel()
    moves = legal_moves(np.column_stack([edges.u, edges.v]).ravel(), open_arcs)
    piece = common_piece(edges, moves, problem.depot)

    control = ready(solver, method, control or Control(), edges.frequency)
    if solver == "postman":
        from prpp.solver import postman

        solution = postman.solve(problem, control, method=method)
    else:
        demands, turns = whole_demands(edges, capacity), moves.turn_graph(piece, len(open_arcs))
        prove = partial(
            edge_list_bound, problem, open_arcs=open_arcs if edges.oneway.any() else None
        )
        if demands:
            prove = partial(prove, demand=demands.rounded_down, capacity=demands.capacity)
        search = partial(_search, solver, problem, open_arcs, turns, demands, control)
        solution, bound = beside(search, prove, control)
        solution = solution._replace(lower_bound=bound)
    written = _written(edges, solution, scale)
    reject(check_solution(edges, written, days, depot, capacity))
    return written


def solver_for(edges: EdgeList, days: int, depot: str | None, capacity: float | None) -> str:
    """The name of the solver that an edge list needs. The trucks' can solve them all."""
    if capacity is not None:
        fits = days == 1 and depot is not None and not edges.oneway.any()
        return "capacitated" if fits else "truck"
    if edges.oneway.any():
        fits = _LEAST_MIXED_EDGES_PER_NODE * len(edges.nodes) <= len(edges.u) <= _MOST_MIXED_EDGES
        fits &= days <= _MOST_MIXED_DAYS
        return "mixed" if fits else "truck"
    return "postman"


def _search(
    solver: str,
    problem: Problem,
    open_arcs: Bools,
    turns: TurnGraph,
    demands: Demands | None,
    control: Control,
) -> Solution:
    if solver == "mixed":
        from prpp.solver import mixed

        return mixed.solve(problem, open_arcs, control)
    if solver == "capacitated" and demands:
        from prpp.solver import capacitated

        return capacitated.solve(problem, demands.rounded_up, demands.capacity, control)

    from prpp.planning.edge_lists.fleet import solve_with_fleet

    return solve_with_fleet(problem, turns, demands, control)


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


def _written(edges: EdgeList, solution: Solution, scale: float) -> dict[str, Any]:
    ends = [edges.nodes[n] for n in np.column_stack([edges.u, edges.v]).ravel().tolist()]

    def steps(walk: Walk) -> list[dict[str, Any]]:
        return [
            {"edge": arc >> 1, "from": ends[arc], "to": ends[arc ^ 1], "service": serve}
            for arc, serve in zip(walk.arcs.tolist(), walk.serve.tolist(), strict=True)
        ]

    def plain(number: float) -> float:
        return int(number) if number.is_integer() else float(f"{number:.15g}")

    cost = math.fsum(c for day in solution.days for w in day for c in edges.cost[w.arcs >> 1])
    return {
        "cost": plain(cost),
        "lower_bound": plain(solution.lower_bound / scale),
        "days": [[steps(walk) for walk in day if len(walk.arcs)] for day in solution.days],
    }
