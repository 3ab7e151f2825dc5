"""Bare edge lists: reading one, solving it, and what each day costs."""

import math
from typing import Any

from prpp.model.edges import EdgeList
from prpp.planning.edge_lists.solve import solve_edges, solver_for
from prpp.sources.streets.edge_list import read_edge_list

__all__ = ["day_costs", "read_edge_list", "solve_edges", "solver_for"]


def day_costs(edges: EdgeList, solution: dict[str, Any]) -> list[float]:
    """The cost of each day's routes."""
    return [
        math.fsum(edges.cost[step["edge"]] for route in routes for step in route)
        for routes in solution["days"]
    ]
