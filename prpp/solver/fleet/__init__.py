"""The trucks' solver. docs/trucks.md describes the method."""

from prpp.solver.fleet.params import SearchParams
from prpp.solver.fleet.solving import solve, warm_up

__all__ = ["SearchParams", "solve", "warm_up"]
