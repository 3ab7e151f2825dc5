"""Algorithm 3.

Two served paths from i to j with no edge in common leave their days together. Each goes to other
days of its own, where it replaces a deadhead path from i to j.
"""

from itertools import combinations

from prpp.model.arrays import Bools
from prpp.model.service.calendar import days_of
from prpp.solver.postman.paper.partial_plan import PartialPlan, Path


def cycle_transfers(plan: PartialPlan) -> bool:
    """Make the transfers that save distance, and say whether there was one."""
    saved = False
    for source, targets in plan.sources():
        for one, other in combinations(targets, 2):
            if plan.spent():
                return saved
            if one & other or source & (one | other):
                continue
            edges = plan.movable(source, one) & plan.movable(source, other)
            for i, j in plan.pairs(plan.joined(edges & ~plan.graph.bridges(edges), one | other)):
                saved |= _transfer(plan, i, j, source, one, other)
    return saved


def _transfer(plan: PartialPlan, i: int, j: int, source: int, one: int, other: int) -> bool:
    deadheads = {day: plan.path(i, j, plan.deadhead(day)) for day in days_of(one | other)}
    if not all(deadheads.values()):
        return False
    edges = plan.movable(source, one) & plan.movable(source, other)
    first, second = disjoint_paths(plan, i, j, edges)
    removed: dict[int, Path] = deadheads | {day: [] for day in days_of(source)}
    return bool(second) and plan.transfer([(first, one), (second, other)], removed)


def disjoint_paths(plan: PartialPlan, i: int, j: int, edges: Bools) -> tuple[Path, Path]:
    """The second search may undo parts of the first path, which could otherwise block it."""
    first = plan.path(i, j, edges)
    backwards, node = {}, j
    for edge in first:
        backwards[edge] = node = int(plan.graph.u[edge] + plan.graph.v[edge]) - node
    second = plan.path(i, j, edges, backwards)
    both = edges & False
    both[first] = True
    both[second] ^= True
    first = plan.path(i, j, both)
    both[first] = False
    return first, plan.path(i, j, both)
