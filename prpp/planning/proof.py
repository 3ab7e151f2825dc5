"""What no plan for some work can do without."""

from collections.abc import Sequence
from typing import NamedTuple

from prpp.planning.workload import Workload
from prpp.solver.bound.budget import Budget


class Proof(NamedTuple):
    """Lower bounds. Zero where nothing is proven."""

    metres: float = 0.0
    hours: float = 0.0
    trucks: int = 0


def prove(options: Sequence[Workload], budget: Budget) -> Proof:
    """Bound the plans that do each job once, in any of the workloads that hold it."""
    return Proof()
