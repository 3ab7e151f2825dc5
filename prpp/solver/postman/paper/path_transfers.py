"""Algorithm 2.

A served path from i to j moves to other days. The days that it leaves lose their deadhead path
from i to j with it, and on the days that it joins it replaces one.
"""

from prpp.model.calendar import days_of
from prpp.solver.postman.paper.tours import Tours


def path_transfers(tours: Tours) -> bool:
    """Make the transfers that save distance, and say whether there was one."""
    saved = False
    for source, targets in tours.sources():
        for target in targets:
            if tours.spent():
                return saved
            for i, j in tours.pairs(tours.joined(tours.movable(source, target), source ^ target)):
                saved |= _transfer(tours, i, j, source, target)
    return saved


def _transfer(tours: Tours, i: int, j: int, source: int, target: int) -> bool:
    path = tours.path(i, j, tours.movable(source, target))
    deadheads = {day: tours.path(i, j, tours.deadhead(day)) for day in days_of(source ^ target)}
    return bool(path) and all(deadheads.values()) and tours.transfer([(path, target)], deadheads)
