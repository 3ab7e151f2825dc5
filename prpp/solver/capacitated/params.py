"""The figures that tune the capacitated search."""

from dataclasses import dataclass, field
from typing import NamedTuple


class RuinRepairParams(NamedTuple):
    """One ruin and repair. Compiled code reads these, and so they are a named tuple."""

    mean_removed: float = 10.0  # segments that a ruin takes out
    longest_string: int = 10  # segments
    split_share: float = 0.5  # of the strings, so many leave some segments in their middle
    same_route_share: float = 0.03  # the chance that a ruined route loses a further string
    blink_share: float = 0.02  # the chance that a repair overlooks a place
    tails_share: float = 0.3  # of the moves, so many begin with an exchange of tails
    tails_excess: float = 0.15  # the overload that such an exchange may cause, in capacities
    tails_neighbours: int = 20  # its second cut lies at one of so many nearest segments
    tails_tries: int = 6  # of which it tries so many
    valid_share: float = 0.3  # the penalty aims to keep all loads legal for this share of moves
    penalty_period: int = 50  # moves between two changes of the penalty
    penalty_step: float = 1.05  # a change is this to the power of the share that was missed


@dataclass(frozen=True, kw_only=True)
class CapacitatedParams:
    """A *unit* is the first plan's mean length per task, without the ways to and from the depot."""

    moves: RuinRepairParams = field(default_factory=RuinRepairParams)

    hot: float = 1.2  # the first temperature, in units
    cold: float = 0.07  # the last, but for the freeze
    freeze_share: float = 0.08  # in this last part of the search, the temperature falls to nothing
    first_penalty: float = 10.0  # for an overload of one mean demand, in units

    segments: int = 200  # in a window
    sweeps: int = 100  # moves per segment in a window
    fewest_routes: int = 3  # in a window; more if they have too few tasks
    most_routes: int = 24
    most_sharpness: float = 4.0  # the power by which cuts get rarer away from a window's focus
    neighbours: int = 100  # segments that a ruin may reach from its seed
    most_matched: int = 2000  # tasks in a route whose gaps are paired anew; more would take long

    most_small: int = 400  # tasks in a problem that is searched whole, by a population
    sweeps_per_plan: int = 8000  # the population has as many plans as can get so many moves a task
    most_plans: int = 16
    moves_per_second: int = 200_000  # of one worker; only the population's size rests on this guess
    cull_from: float = 0.3  # the population shrinks from this share of the search
    cull_until: float = 0.9  # until there is one plan per worker at this share
    smoothing: float = 0.5  # the weight of the last window in a plan's standing
