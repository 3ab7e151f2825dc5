"""Solving a bare edge list, where the total cost is the only aim."""

import math
from typing import Any

import numpy as np

from prpp.check import reject
from prpp.check.solution import check_solution
from prpp.model.arrays import Bools, Floats, Ints
from prpp.model.edges import EdgeList
from prpp.model.errors import InputError, RulesError, listing
from prpp.model.settings import Settings
from prpp.planning.edge_fleet import Loads, solve_with_fleet
from prpp.planning.moves import Moves, legal_moves
from prpp.planning.search import ready
from prpp.solver.control import Control
from prpp.solver.problem import Problem, Solution, Walk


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
    week = Settings(mode="postman", method=method, days=days).calendar
    mode = mode_for(edges, capacity)
    _require_solvable(edges, week.divisors, depot, capacity)
    if mode == "truck" and method == "paper":
        raise InputError(
            "The paper's method knows neither one-way edges nor a capacity. Leave out --method."
        )
    length, scale = _whole_numbers(edges.cost)
    problem = Problem(
        nodes=len(edges.nodes),
        u=edges.u.copy(),
        v=edges.v.copy(),
        length=length,
        days=days,
        choice=np.where(edges.frequency > 0, np.searchsorted(week.divisors, edges.frequency), -1),
        patterns=tuple(week.patterns(frequency) for frequency in week.divisors),
        depot=-1 if depot is None else edges.nodes.index(depot),
    )
    usable = np.column_stack([np.ones(len(length), bool), ~edges.oneway]).ravel()
    moves = legal_moves(np.column_stack([edges.u, edges.v]).ravel(), usable)
    piece = _common_piece(edges, moves, problem.depot)

    control = ready(mode, method, control or Control(), edges.frequency)
    if mode == "truck":
        turns = moves.turn_graph(piece, len(usable))
        solution = solve_with_fleet(problem, turns, _loads(edges, capacity), control)
    else:
        from prpp.solver import postman

        solution = postman.solve(problem, control, method=method)
    written = _written(edges, solution, scale)
    reject(check_solution(edges, written, days, depot, capacity))
    return written


def mode_for(edges: EdgeList, capacity: float | None) -> str:
    """The solver that an edge list needs."""
    return "truck" if capacity is not None or edges.oneway.any() else "postman"


def _require_solvable(
    edges: EdgeList, allowed: list[int], depot: str | None, capacity: float | None
) -> None:
    if len(wrong := np.flatnonzero(~np.isin(edges.frequency, [0, *allowed]))):
        raise InputError(
            f"Over {allowed[-1]} days the allowed frequencies are {', '.join(map(str, allowed))}, "
            "or 0 for no service. Change --days, or correct these:\n"
            + listing([f"{edges.label(e)} has {edges.frequency[e]}." for e in wrong.tolist()])
        )
    if not edges.frequency.any():
        raise InputError(f"No edge of '{edges.title}' needs service. Give some a frequency.")
    if depot is not None and depot not in edges.nodes:
        raise InputError(
            f"The depot '{depot}' is not a node of '{edges.title}'. Name one as the file spells "
            f"it, such as '{edges.nodes[0]}'."
        )
    if capacity is None:
        return
    if not 0 < capacity <= 1e12:
        raise InputError(f"The capacity is {capacity:g}; use a number above 0, up to 10¹².")
    if edges.demand is None:
        raise InputError(f"'{edges.title}' has no demand column. Add one, or leave out --capacity.")
    if len(heavy := np.flatnonzero((edges.demand > capacity) & (edges.frequency > 0))):
        raise RulesError(
            f"Some demands are over the capacity of {capacity:g}. Raise it, or split these edges:\n"
            + listing([f"{edges.label(e)} has {edges.demand[e]:g}." for e in heavy.tolist()])
        )


def _common_piece(edges: EdgeList, moves: Moves, depot: int) -> Bools:
    """The arcs that closed routes can share with the depot, or with most edges to be served."""
    loop = moves.loops()
    own = loop[0::2]
    anchors = (edges.frequency > 0) if depot < 0 else (edges.u == depot) | (edges.v == depot)
    found = own[anchors & (own >= 0)]
    piece = loop == np.bincount(found).argmax() if len(found) else np.zeros(len(loop), bool)
    if len(apart := np.flatnonzero((edges.frequency > 0) & ~piece[0::2])):
        raise RulesError(
            f"No closed route joins these edges to {'the others' if depot < 0 else 'the depot'}. "
            "Add edges that lead there and back, or solve them separately:\n"
            + listing([f"{edges.label(edge)}." for edge in apart.tolist()])
        )
    return piece


def _decimal_scale(values: Floats) -> float | None:
    """The least power of ten that makes all values whole, if there is a modest one."""
    for scale in 10.0 ** np.arange(7):
        if np.allclose(values * scale, np.rint(values * scale), rtol=1e-13, atol=0):
            return float(scale)
    return None


def _whole_numbers(cost: Floats) -> tuple[Ints, float]:
    """Costs for the solvers, and their scale. Any rounding is down, so that bounds stay true."""
    scale = _decimal_scale(cost)
    if scale is not None and cost.sum() * scale < 2**30:
        return np.rint(cost * scale).astype(np.int64), scale
    scale = (2**30 - 1) / max(float(cost.sum()), 1e-200)
    return np.floor(cost * scale).astype(np.int64), scale


def _loads(edges: EdgeList, capacity: float | None) -> Loads | None:
    if capacity is None or edges.demand is None:
        return None
    values = np.append(edges.demand * (edges.frequency > 0), capacity)
    scale = _decimal_scale(values)
    if scale is not None and capacity * scale < 2**30:
        whole = np.rint(values * scale).astype(np.int64)
    else:
        whole = np.ceil(values / capacity * 2**30).astype(np.int64)
    return Loads(whole[:-1], int(whole[-1]))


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
