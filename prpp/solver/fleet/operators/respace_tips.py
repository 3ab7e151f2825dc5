"""Take out the stops at tips between a few trips, and put back as many, one less or one more."""

from prpp.solver.fleet.paths.legs import cost_of
from prpp.solver.fleet.search.edits import (
    change_tip,
    close_trip,
    is_visit,
    leg,
    open_trip,
    spare_stop,
    trip_after,
)
from prpp.solver.fleet.search.objective import FORBIDDEN, overload
from prpp.solver.fleet.search.records import OUT
from prpp.solver.fleet.search.state import SearchState
from prpp.solver.jit import compiled
from prpp.solver.random import below, uniform

MOST_TRIPS = 3  # that are merged


@compiled
def _best_stop(state: SearchState, trip: int, earlier_trips: int) -> tuple[int, int]:
    """After which visit of a trip to unload, and at which tip.

    The load up to there is to fit so many trips, and the rest one.
    """
    nodes, stop, noise = state.nodes, state.nodes[trip], state.rules.street_cost
    load_price, tips = state.vehicles[stop.route].load_price, state.tip_rows[stop.kind, stop.stream]
    best, best_tip, best_price = OUT, 0, FORBIDDEN
    visit, load = stop.previous, 0
    while is_visit(state, visit) and is_visit(state, nodes[visit].previous):
        node, before = nodes[visit], nodes[nodes[visit].previous]
        load += node.load
        each = overload(state, (stop.load - load) // earlier_trips, stop.capacity)
        penalty = load_price * (overload(state, load, stop.capacity) + earlier_trips * each)
        for tip in range(tips[0], tips[1]):
            vertex = state.tips[tip].enter
            legs = leg(state, before.leave, vertex) + leg(state, vertex - 1, node.enter)
            price = cost_of(legs - before.leg) + penalty + noise * uniform(state.random)
            if price < best_price:
                best, best_tip, best_price = node.previous, tip, price
        visit = node.previous
    return best, best_tip


@compiled
def respace_tips(state: SearchState, visit: int, threshold: float) -> int:
    """Cut a visit's trip and up to two after it anew. It leaves the judging to the annealing."""
    own, random, cost_before = state.nodes[visit], state.random, state.totals.cost
    if state.vehicles[own.route].single_trip:
        return 0
    stops = 0
    for _ in range(below(random, MOST_TRIPS)):
        if state.nodes[trip_after(state, own.trip)].stream == own.stream:
            close_trip(state, own.trip)
            stops += 1
    trip = own.trip
    last, tips = state.nodes[trip], state.tip_rows[own.kind, own.stream]
    if state.rules.has_clock and below(random, 2):
        change_tip(state, trip, tips[0] + below(random, tips[1] - tips[0]))
    needed = (last.load - 1) // last.capacity
    if stops == 0:  # a trip is cut in two only if it is overloaded, or a tip lies on its way
        stops = int(needed > 0 or threshold > state.tips[last.way].cost)
    elif below(random, 2):
        stops = max(stops - 1, min(needed - below(random, 2), stops + 1))
    for earlier_trips in range(stops, 0, -1):
        after, tip = _best_stop(state, trip, earlier_trips)
        trip = spare_stop(state)
        if after == OUT or trip == OUT:
            break
        open_trip(state, trip, after, tip)
    return state.totals.cost - cost_before
