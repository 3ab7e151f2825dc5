"""Costs and demands as the whole numbers that the solvers need."""

from typing import NamedTuple

import numpy as np

from prpp.model.arrays import Floats, Ints
from prpp.model.edges import EdgeList

_LARGEST = 2**30  # all lengths together stay below this, and no capacity is over it
_MOST_DECIMALS = 6


class Demands(NamedTuple):
    """Where rounding is needed, routes are planned with more and bounded with less."""

    rounded_up: Ints  # per edge and visit
    rounded_down: Ints
    capacity: int


def whole_costs(cost: Floats) -> tuple[Ints, float]:
    """Costs for the solvers, and their scale. Any rounding is down, so that bounds stay true."""
    scale = _decimal_scale(cost)
    if scale is not None and cost.sum() * scale < _LARGEST:
        return np.rint(cost * scale).astype(np.int64), scale
    scale = (_LARGEST - 1) / max(float(cost.sum()), 1e-200)
    return np.floor(cost * scale).astype(np.int64), scale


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
