"""Take out the stops at tips between a few trips, and put back as many, one less or one more."""

from prpp.solver.fleet.paths.legs import cost_of
from prpp.solver.fleet.paths.roads import LEAVE_TIP, REACH_TIP
from prpp.solver.fleet.search.edits import close_trip, is_visit, leg, open_trip, spare_stop
from prpp.solver.fleet.search.objective import FORBIDDEN, overload
from prpp.solver.fleet.search.records import OUT
from prpp.solver.fleet.search.state import SearchState
from prpp.solver.jit import compiled
from prpp.solver.random import below, uniform

MOST_TRIPS = 3  # that are merged


@compiled
def _merge_next(state: SearchState, trip: int) -> tuple[int, int]:
    """Drop the stop at the end of a trip. Returns how many there were, and the change in cost."""
    stop = state.nodes[trip].next
    while is_visit(state, stop):
        stop = state.nodes[stop].next
    if stop < state.layout.first_stop:
        return 0, 0
    node = state.nodes[stop]
    before = state.nodes[node.previous]
    change = leg(state, before.leave, state.nodes[node.next].enter) - before.leg - node.leg
    close_trip(state, stop)
    return 1, cost_of(change)


@compiled
def _best_stop(state: SearchState, trip: int, further_trips: int) -> tuple[int, int, int]:
    """After which visit of a trip to unload, at which tip, and at what cost.

    The rest of its load is to fit so many further trips.
    """
    nodes, noise = state.nodes, state.rules.street_cost
    load_price = state.route_penalties[nodes[trip].route].load_price
    best, best_tip, best_cost, best_price = OUT, 0, 0, FORBIDDEN
    visit, load = nodes[trip].next, 0
    while is_visit(state, visit) and is_visit(state, nodes[visit].next):
        node = nodes[visit]
        load += node.load
        rest = (nodes[trip].trip_load - load) // further_trips
        penalty = load_price * (overload(state, load) + further_trips * overload(state, rest))
        for tip in range(state.rules.tips):
            legs = leg(state, node.leave, REACH_TIP + 2 * tip)
            legs += leg(state, LEAVE_TIP + 2 * tip, nodes[node.next].enter)
            cost = cost_of(legs - node.leg)
            price = cost + penalty + noise * uniform(state.random)
            if price < best_price:
                best, best_tip, best_cost, best_price = visit, tip, cost, price
        visit = node.next
    return best, best_tip, best_cost


@compiled
def respace_tips(state: SearchState, visit: int, allowance: float) -> int:
    """Cut a visit's trip and up to two after it anew. It leaves the judging to the annealing."""
    if state.rules.tips == 0:
        return 0
    trip, stops, change = state.nodes[visit].trip, 0, 0
    for _ in range(below(state.random, MOST_TRIPS)):
        dropped, saving = _merge_next(state, trip)
        stops, change = stops + dropped, change + saving
    needed = (state.nodes[trip].trip_load - 1) // state.rules.capacity
    if stops == 0:  # a trip is cut in two only if it is overloaded, or a tip lies on its way
        stops = int(needed > 0 or allowance > state.rules.unload_cost)
    elif below(state.random, 2):
        stops = max(stops - 1, min(needed - below(state.random, 2), stops + 1))
    for further_trips in range(stops, 0, -1):
        after, tip, cost = _best_stop(state, trip, further_trips)
        trip = spare_stop(state)
        if after == OUT or trip == OUT:
            break
        open_trip(state, trip, after, tip)
        change += cost
    return change
