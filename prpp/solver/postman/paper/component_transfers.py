"""Algorithm 4.

A connected component of the newest edges moves to other days, and all days concerned get new plan.
"""

import numpy as np

from prpp.model.arrays import Bools, Ints
from prpp.model.service.calendar import days_of
from prpp.solver.postman.paper.partial_plan import PartialPlan


def component_transfers(plan: PartialPlan) -> bool:
    """Make the transfers that save distance, and say whether there was one."""
    saved = False
    for source, targets in plan.sources():
        edges = plan.newest & (plan.served == source)
        piece = plan.graph.pieces(edges)[plan.graph.u]
        for label in np.unique(piece[edges]):
            if plan.spent():
                return saved
            component = edges & (piece == label)
            saved |= any(_transfer(plan, component, source, target) for target in targets)
    return saved


def _transfer(plan: PartialPlan, component: Bools, source: int, target: int) -> bool:
    if plan.spent() or not plan.movable(source, target)[component].all():
        return False
    served = np.where(component, target, plan.served)
    passes: dict[int, Ints] = {}
    for day in days_of(source & ~target) + days_of(target & ~source):
        # Once the days that it leaves are done, further days can only add length.
        if plan.spent() or (target >> day & 1 and plan.saving(passes) <= 0):
            return False
        passes[day] = plan.quick(served, day)
    return plan.accept(served, passes)
