"""The figures that tune the postman's search."""

from dataclasses import dataclass, field
from typing import NamedTuple


class CycleParams(NamedTuple):
    """The moves and their repairs. Compiled code reads these, and so they are a named tuple."""

    renewal_share: float = 0.025  # of the moves, so many first draw a new cycle for their edge
    single_share: float = 0.125  # and so many change a single edge in place of a cycle
    drop_share: float = 0.75  # of those, so many drop a link if the edge is one
    pattern_share: float = 0.375  # of the flips, so many are on the days that two patterns differ
    two_day_share: float = 0.25  # so many are on two days, and the rest on one
    longest_cycle: int = 95  # edges
    most_path_nodes: int = 400  # that the search for a cycle or a link may settle
    most_piece_nodes: int = 3000  # that the test of a day's connection may visit
    most_repairs: int = 10  # loose pieces that one move may cause


@dataclass(frozen=True, kw_only=True)
class PostmanParams:
    """Temperatures are in mean lengths of a window's edges. Each window draws its size and heat."""

    moves: CycleParams = field(default_factory=CycleParams)
    moves_per_iteration: int = 1000  # by each worker

    fewest_edges: int = 60  # in a window
    most_edges: int = 500
    least_hot: float = 0.3  # a window's first temperature
    most_hot: float = 1.5
    cold: float = 0.06  # its last
    first_sweeps: int = 40  # moves per edge in the first window that holds it; later ones get more
    most_sweeps: int = 400
    rival_visits: int = 4  # windows over each edge, before a rival plan is judged

    least_bound_steps: int = 12  # without a time limit, the bound gets so many rounds of cuts
    iterations_per_bound_step: int = 50  # and one more for so many iterations
