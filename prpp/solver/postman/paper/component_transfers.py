"""Algorithm 4.

A connected component of the newest edges moves to other days, and all days concerned get new tours.
"""

import numpy as np

from prpp.model.arrays import Bools, Ints
from prpp.model.calendar import days_of
from prpp.solver.postman.paper.tours import Tours


def component_transfers(tours: Tours) -> bool:
    """Make the transfers that save distance, and say whether there was one."""
    saved = False
    for source, targets in tours.sources():
        edges = tours.newest & (tours.served == source)
        piece = tours.graph.pieces(edges)[tours.graph.u]
        for label in np.unique(piece[edges]):
            if tours.spent():
                return saved
            component = edges & (piece == label)
            saved |= any(_transfer(tours, component, source, target) for target in targets)
    return saved


def _transfer(tours: Tours, component: Bools, source: int, target: int) -> bool:
    if tours.spent() or not tours.movable(source, target)[component].all():
        return False
    served = np.where(component, target, tours.served)
    passes: dict[int, Ints] = {}
    for day in days_of(source & ~target) + days_of(target & ~source):
        # Once the days that it leaves are done, further days can only add length.
        if tours.spent() or (target >> day & 1 and tours.saving(passes) <= 0):
            return False
        passes[day] = tours.quick(served, day)
    return tours.accept(served, passes)
