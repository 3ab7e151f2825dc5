"""Bare edge lists: reading one and its turns, solving it, and what each day costs."""

import math
from typing import Any

from prpp.check.solution import route_cost
from prpp.model.edges import NO_RULES, EdgeList, EdgeRules
from prpp.planning.edge_lists.solve import solve_edges, solver_for
from prpp.sources.streets.edge_list import read_edge_list, read_turns

__all__ = ["day_costs", "read_edge_list", "read_turns", "solve_edges", "solver_for"]


def day_costs(
    edges: EdgeList, solution: dict[str, Any], rules: EdgeRules = NO_RULES
) -> list[float]:
    """The cost of each day's routes."""
    return [
        math.fsum(route_cost(edges, route, rules) for route in routes)
        for routes in solution["days"]
    ]
