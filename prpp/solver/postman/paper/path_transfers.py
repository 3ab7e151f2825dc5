"""Algorithm 2.

A served path from i to j moves to other days. The days that it leaves lose their deadhead path
from i to j with it, and on the days that it joins it replaces one.
"""

from prpp.model.service.calendar import days_of
from prpp.solver.postman.paper.partial_plan import PartialPlan


def path_transfers(plan: PartialPlan) -> bool:
    """Make the transfers that save distance, and say whether there was one."""
    saved = False
    for source, targets in plan.sources():
        for target in targets:
            if plan.spent():
                return saved
            for i, j in plan.pairs(plan.joined(plan.movable(source, target), source ^ target)):
                saved |= _transfer(plan, i, j, source, target)
    return saved


def _transfer(plan: PartialPlan, i: int, j: int, source: int, target: int) -> bool:
    path = plan.path(i, j, plan.movable(source, target))
    deadheads = {day: plan.path(i, j, plan.deadhead(day)) for day in days_of(source ^ target)}
    return bool(path) and all(deadheads.values()) and plan.transfer([(path, target)], deadheads)
