"""The figures that tune the search on mixed graphs."""

from typing import NamedTuple


class MixedParams(NamedTuple):
    """Compiled code reads these, and so they are a named tuple. A *unit* is the mean edge."""

    hot: float = 0.2  # the first temperature, in units
    cold: float = 0.05  # the last
    noise: float = 0.5  # at most so many units are added to each step while a cycle is sought
    transfer_share: float = 0.5  # of the moves, so many take a cycle from one day to another
    spur_share: float = 0.05  # and so many only go along one edge and back
    first_penalty: float = 0.5  # for a missing visit, in units on top of the edge's length
    penalty_step: float = 0.01  # in units: its rise in each sweep in which the visit is missing
    mean_missing: float = 1.0  # penalties fall so that about so many edges miss a visit
    reach: float = 3.0  # in units: how much a cycle's unseen savings may outweigh
    spare_power: float = 2.0  # the higher, the more annealings are held to the fewest days
    sweeps: int = 12_000  # moves per edge in one annealing; a longer search anneals again
