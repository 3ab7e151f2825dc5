"""Costs and demands as the whole numbers that the solvers need."""

from typing import NamedTuple

import numpy as np

from prpp.model.arrays import Floats, Ints
from prpp.model.edges import EdgeList, EdgeRules

_LARGEST = 2**30  # all lengths together stay below this, and no capacity is over it
_LONGEST = 2**26  # the same where they are also times
_MOST_DECIMALS = 6


class Demands(NamedTuple):
    """Where rounding is needed, routes are planned with more and bounded with less."""

    rounded_up: Ints  # per edge and visit
    rounded_down: Ints
    capacity: int


def cost_scale(edges: EdgeList, rules: EdgeRules) -> float:
    """What costs and times are multiplied by. It makes them whole if it can."""
    others = [rules.tip_cost, *rules.turns.values()]
    costs, largest = np.r_[edges.cost, others], _LARGEST
    if rules.route_limit is not None or edges.latest is not None:
        largest = _LONGEST
    total = float(np.maximum(edges.cost, edges.serving_cost).sum()) + sum(others)
    scale = _decimal_scale(np.r_[costs, edges.serving_cost])
    if scale is not None and total * scale < largest:
        return scale
    return (largest - 1) / max(total, 1e-200)


def whole_costs(cost: Floats, scale: float) -> Ints:
    """Costs for the solvers. Any rounding is down, so that bounds stay true."""
    return np.floor(cost * scale + 1e-6).astype(np.int64)


def whole_demands(edges: EdgeList, capacity: float | None) -> Demands | None:
    """The demands of the edges that need service, unless there is no capacity."""
    if capacity is None or edges.demand is None:
        return None
    demand = edges.demand * (edges.frequency > 0)
    scale = _decimal_scale(np.append(demand, capacity))
    if scale is not None and capacity * scale < _LARGEST:
        exact = np.rint(demand * scale).astype(np.int64)
        return Demands(exact, exact, round(capacity * scale))
    scaled = demand / capacity * _LARGEST
    return Demands(np.ceil(scaled).astype(np.int64), scaled.astype(np.int64), _LARGEST)


def _decimal_scale(values: Floats) -> float | None:
    """The least power of ten that makes all values whole, if there is a modest one."""
    for scale in 10.0 ** np.arange(_MOST_DECIMALS + 1):
        if np.allclose(values * scale, np.rint(values * scale), rtol=1e-13, atol=0):
            return float(scale)
    return None
