"""What the sets of days open to each edge imply, whichever of them a plan takes."""

from functools import lru_cache

import numpy as np

from prpp.model.arrays import Ints
from prpp.solver.problem import Problem

Options = tuple[int, ...]
MOST_SETS = 20_000


def frequencies(problem: Problem) -> Ints:
    """Per edge, the fewest days on which it is served."""
    fewest = [min(map(int.bit_count, options), default=0) for options in problem.patterns]
    return np.array([*fewest, 0])[problem.choice]


def days_shared(problem: Problem) -> tuple[int, Ints]:
    """An anchor node, and per edge the fewest days on which it and the anchor share a route."""
    if problem.depot >= 0:
        return problem.depot, frequencies(problem)
    busiest = int(np.argmax(frequencies(problem)))
    anchor = problem.patterns[problem.choice[busiest]]
    shared = [
        min((own & other).bit_count() for own in options for other in anchor)
        for options in problem.patterns
    ]
    return int(problem.u[busiest]), np.array([*shared, 0])[problem.choice]


@lru_cache(maxsize=1 << 14)
def fewest_odd_days(groups: tuple[tuple[Options, int], ...]) -> int:
    """The fewest days on which an odd number of some edges is served, or a bound on that.

    Each group gives the sets of days open to an edge, and the number of such edges.
    """
    reachable = {0}
    for options, count in groups:
        # A pattern taken twice cancels, so more edges than patterns add nothing but their parity.
        for _ in range(min(count, len(options) + (count - len(options)) % 2)):
            if len(reachable) * len(options) > MOST_SETS:
                return sum(options[0].bit_count() * count for options, count in groups) % 2
            reachable = {days ^ pattern for days in reachable for pattern in options}
    return min(days.bit_count() for days in reachable)
