"""Swap a trip, or its end, with a whole trip of another route, or hand it over to that route."""

from prpp.solver.fleet.operators.two_opt_star import swap_tails
from prpp.solver.fleet.search.edits import open_trip, spare_stop
from prpp.solver.fleet.search.records import OUT
from prpp.solver.fleet.search.state import SearchState
from prpp.solver.jit import compiled
from prpp.solver.random import below, uniform

WHOLE_TRIP_CHANCE = 0.7


@compiled
def swap_trips(state: SearchState, visit: int, allowance: float) -> int:
    """Exchange a visit's trip with a random one of the same day, which may be a new, empty one."""
    own, layout, random = state.nodes[visit], state.layout, state.random
    trips = layout.first_route - layout.first_head
    offset, cost_before = below(random, trips), state.totals.cost
    for i in range(trips):
        trip = layout.first_head + (i + offset) % trips
        other = state.nodes[trip]
        if other.trip != OUT and other.day == own.day and other.route != own.route:
            stop = spare_stop(state)
            if stop != OUT and below(random, 2):
                open_trip(state, stop, other.previous, below(random, state.rules.tips))
                trip = stop
            opening = state.totals.cost - cost_before
            cut = own.trip if uniform(random) < WHOLE_TRIP_CHANCE else visit
            return opening + swap_tails(state, cut, trip, False, allowance)
    return 0
