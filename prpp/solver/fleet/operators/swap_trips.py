"""Swap a trip, or its end, with another whole trip, or move it to a new place among the trips."""

from prpp.solver.fleet.operators.two_opt_star import swap_tails
from prpp.solver.fleet.search.edits import is_stop, is_visit, open_trip, same_roads, spare_stop
from prpp.solver.fleet.search.records import OUT
from prpp.solver.fleet.search.state import SearchState
from prpp.solver.jit import compiled
from prpp.solver.random import below, uniform

WHOLE_TRIP_CHANCE = 0.7


@compiled
def swap_trips(state: SearchState, visit: int, threshold: float) -> int:
    """Exchange a visit's trip with a random one of the same day, which may be a new, empty one."""
    nodes, layout, random = state.nodes, state.layout, state.random
    own, beginning, cost_before = nodes[visit], visit, state.totals.cost
    while is_visit(state, beginning):
        beginning = nodes[beginning].previous
    cut = beginning if uniform(random) < WHOLE_TRIP_CHANCE else visit
    ends = layout.first_route - layout.first_head
    offset = below(random, ends)
    for i in range(ends):
        # The other trip begins after this head or stop.
        after = layout.first_head + (i + offset) % ends
        other = nodes[after]
        if other.trip == OUT or other.day != own.day or after == beginning:
            continue
        tips = state.tip_rows[other.kind, own.stream]
        if tips[0] == tips[1] or not same_roads(state, visit, after):
            continue
        single_trip = state.vehicles[other.route].single_trip
        if nodes[other.next].stream != own.stream or (not single_trip and below(random, 2)):
            stop = spare_stop(state)
            if stop == OUT or (single_trip and (is_stop(state, after) or other.next != after)):
                continue
            open_trip(state, stop, after, tips[0] + below(random, tips[1] - tips[0]))
        opening = state.totals.cost - cost_before
        return opening + swap_tails(state, cut, after, False, threshold)
    return 0
