"""Algorithm 3.

Two served paths from i to j with no edge in common leave their days together. Each goes to other
days of its own, where it replaces a deadhead path from i to j.
"""

from itertools import combinations

from prpp.model.arrays import Bools
from prpp.model.calendar import days_of
from prpp.solver.postman.paper.tours import Path, Tours


def cycle_transfers(tours: Tours) -> bool:
    """Make the transfers that save distance, and say whether there was one."""
    saved = False
    for source, targets in tours.sources():
        for one, other in combinations(targets, 2):
            if tours.spent():
                return saved
            if one & other or source & (one | other):
                continue
            edges = tours.movable(source, one) & tours.movable(source, other)
            for i, j in tours.pairs(tours.joined(edges & ~tours.graph.bridges(edges), one | other)):
                saved |= _transfer(tours, i, j, source, one, other)
    return saved


def _transfer(tours: Tours, i: int, j: int, source: int, one: int, other: int) -> bool:
    deadheads = {day: tours.path(i, j, tours.deadhead(day)) for day in days_of(one | other)}
    if not all(deadheads.values()):
        return False
    edges = tours.movable(source, one) & tours.movable(source, other)
    first, second = disjoint_paths(tours, i, j, edges)
    removed: dict[int, Path] = deadheads | {day: [] for day in days_of(source)}
    return bool(second) and tours.transfer([(first, one), (second, other)], removed)


def disjoint_paths(tours: Tours, i: int, j: int, edges: Bools) -> tuple[Path, Path]:
    """The second search may undo parts of the first path, which could otherwise block it."""
    first = tours.path(i, j, edges)
    backwards, node = {}, j
    for edge in first:
        backwards[edge] = node = int(tours.graph.u[edge] + tours.graph.v[edge]) - node
    second = tours.path(i, j, edges, backwards)
    both = edges & False
    both[first] = True
    both[second] ^= True
    first = tours.path(i, j, both)
    both[first] = False
    return first, tours.path(i, j, both)
