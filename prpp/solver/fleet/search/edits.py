"""The edits from which all moves are made. Each keeps every sum right, and can be undone."""

from prpp.solver.fleet.paths.legs import TIME_BITS, TIME_MASK
from prpp.solver.fleet.paths.oracle import leg_between
from prpp.solver.fleet.paths.roads import LEAVE_TIP, REACH_TIP
from prpp.solver.fleet.search.journal import save
from prpp.solver.fleet.search.objective import added_overload
from prpp.solver.fleet.search.records import OUT
from prpp.solver.fleet.search.state import SearchState
from prpp.solver.fleet.search.wishes import set_truck
from prpp.solver.jit import compiled, inline


@inline
def is_visit(state: SearchState, node: int) -> bool:
    """Whether a node is a visit, and not a head or a stop."""
    return node < state.layout.first_head


@inline
def leg(state: SearchState, source: int, target: int) -> int:
    """The leg from a node's `leave` to another's `enter`."""
    return leg_between(state.oracle, source, target)


@compiled
def _add_load(state: SearchState, trip: int, load: int) -> None:
    route = state.nodes[trip].route
    save(state, trip)
    save(state, state.layout.first_route + route)
    state.routes[route].overload += added_overload(state, trip, load)
    state.nodes[trip].trip_load += load


@compiled
def _add_time(state: SearchState, number: int, driving: int, work: int) -> None:
    route = state.routes[number]
    day = state.days[route.day]
    save(state, state.layout.first_route + number)
    save(state, state.layout.first_day + route.day)
    route.time, route.work = route.time + driving + work, route.work + work
    day.time, day.work = day.time + driving + work, day.work + work


@compiled
def _set_leg(state: SearchState, before: int, after: int, new: int) -> int:
    """Let one node follow another by a leg, and return the change in time."""
    save(state, before)
    save(state, after)
    node = state.nodes[before]
    old, node.leg = node.leg, new
    node.next, state.nodes[after].previous = after, before
    state.totals.cost += (new >> TIME_BITS) - (old >> TIME_BITS)
    return (new & TIME_MASK) - (old & TIME_MASK)


@compiled
def _join(state: SearchState, before: int, after: int) -> int:
    new = leg(state, state.nodes[before].leave, state.nodes[after].enter)
    return _set_leg(state, before, after, new)


@compiled
def _link(state: SearchState, node: int, after: int, work: int) -> None:
    own, before = state.nodes[node], state.nodes[after]
    following = before.next
    own.trip, own.route, own.day = before.trip, before.route, before.day
    _add_time(state, own.route, _join(state, after, node) + _join(state, node, following), work)


@compiled
def _unlink(state: SearchState, node: int, work: int) -> None:
    own = state.nodes[node]
    driving = _set_leg(state, node, own.next, 0) + _join(state, own.previous, own.next)
    _add_time(state, own.route, driving, -work)
    own.trip = OUT


@compiled
def insert(state: SearchState, visit: int, after: int, way: int) -> None:
    """Put a visit after a node, in one of its ways."""
    save(state, visit)
    node, fixed = state.nodes[visit], state.visits[visit]
    node.way, node.enter, node.leave = way, fixed.enter[way], fixed.leave[way]
    _link(state, visit, after, fixed.work)
    _add_load(state, node.trip, node.load)
    route = state.routes[node.route]
    route.visits += 1
    if node.truck != route.truck:
        set_truck(state, visit, route.truck)


@compiled
def remove(state: SearchState, visit: int) -> None:
    """Take a visit out of its route. It remembers its day, its truck and its load."""
    node = state.nodes[visit]
    _add_load(state, node.trip, -node.load)
    state.routes[node.route].visits -= 1
    _unlink(state, visit, state.visits[visit].work)


@compiled
def set_load(state: SearchState, visit: int, pattern: int, day: int) -> None:
    """Give a visit that is taken out the load that a row of the patterns yields on a day."""
    save(state, visit)
    state.nodes[visit].load = state.visits[visit].rate * state.pattern_gaps[pattern, day]


@compiled
def _hand_over(state: SearchState, visit: int, old_trip: int, new_trip: int) -> None:
    """Give the visits from one to the end of its trip to another trip."""
    load = 0
    while is_visit(state, visit):
        save(state, visit)
        node = state.nodes[visit]
        node.trip, load, visit = new_trip, load + node.load, node.next
    _add_load(state, old_trip, -load)
    _add_load(state, new_trip, load)


@compiled
def spare_stop(state: SearchState) -> int:
    """A stop that no route uses, or OUT."""
    for node in range(state.layout.first_stop, state.layout.first_route):
        if state.nodes[node].trip == OUT:
            return node
    return OUT


@compiled
def open_trip(state: SearchState, stop: int, after: int, tip: int) -> None:
    """Unload at a tip after a node, so that a new trip begins with a spare stop."""
    save(state, stop)
    node = state.nodes[stop]
    node.enter, node.leave = REACH_TIP + 2 * tip, LEAVE_TIP + 2 * tip
    _link(state, stop, after, 0)
    _hand_over(state, node.next, node.trip, stop)
    node.trip = stop


@compiled
def close_trip(state: SearchState, stop: int) -> None:
    """Drop a stop at a tip, so that two trips become one."""
    node = state.nodes[stop]
    _hand_over(state, node.next, stop, state.nodes[node.previous].trip)
    _unlink(state, stop, 0)


@compiled
def drop_empty_trips(state: SearchState) -> None:
    """Close the trips that the move has emptied."""
    for entry in range(state.move.saved):
        row = state.journal.row[entry]
        if state.layout.first_stop <= row < state.layout.first_route:
            node = state.nodes[row]
            needed = is_visit(state, node.next) and is_visit(state, node.previous)
            if node.trip != OUT and not needed:
                close_trip(state, row)
