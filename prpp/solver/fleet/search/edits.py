"""The edits from which all moves are made. Each keeps every sum right, and can be undone."""

from prpp.solver.fleet.paths.legs import cost_of, time_of
from prpp.solver.fleet.paths.oracle import leg_between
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
def is_stop(state: SearchState, node: int) -> bool:
    """Whether a node is a stop at a tip."""
    return node >= state.layout.first_stop


@inline
def trip_after(state: SearchState, node: int) -> int:
    """The trip that a visit joins if it is put after a node. After the last stop, that is none."""
    return state.nodes[state.nodes[node].next].trip


@inline
def leg(state: SearchState, source: int, target: int) -> int:
    """The leg from a node's `leave` to another's `enter`."""
    return leg_between(state.oracle, source, target)


@inline
def same_roads(state: SearchState, one: int, other: int) -> bool:
    """Whether two nodes lie in routes of one road profile, so that legs between them exist."""
    vehicles, nodes = state.vehicles, state.nodes
    return vehicles[nodes[one].route].profile == vehicles[nodes[other].route].profile


@compiled
def _add_to_trip(state: SearchState, visit: int, sign: int) -> None:
    """Add a visit to the sums of its trip, or with the sign -1 take it off."""
    node = state.nodes[visit]
    stop, load = state.nodes[node.trip], sign * node.load
    save(state, node.trip)
    save(state, state.layout.first_route + node.route)
    overload = added_overload(state, node.trip, load)
    if overload:
        state.routes[node.route].overload += overload
        state.totals.load_penalty += state.vehicles[node.route].load_price * overload
    stop.load += load
    if stop.stream != node.stream:
        state.totals.misplaced += sign


@compiled
def _add_to_route(state: SearchState, route: int, legs: int, service: int, unloading: int) -> None:
    """Add a difference of legs, and some time of service and of unloading."""
    sums, vehicle = state.routes[route], state.vehicles[route]
    day = state.days[vehicle.day]
    save(state, state.layout.first_route + route)
    save(state, state.layout.first_day + vehicle.day)
    cost, time = cost_of(legs), time_of(legs) + service + unloading
    sums.time, sums.service = sums.time + time, sums.service + service
    day.time, day.service = day.time + time, day.service + service
    sums.drive_cost += cost
    state.totals.cost += cost
    vehicle.stale = 1


@compiled
def _join(state: SearchState, before: int, after: int) -> int:
    """Let one node follow another, and return the change in the first one's leg."""
    save(state, before)
    save(state, after)
    node = state.nodes[before]
    old, node.leg = node.leg, leg(state, node.leave, state.nodes[after].enter)
    node.next, state.nodes[after].previous = after, before
    return node.leg - old


@compiled
def _link(state: SearchState, node: int, after: int) -> int:
    own, before = state.nodes[node], state.nodes[after]
    following, own.leg = before.next, 0
    own.route, own.day, own.kind = before.route, before.day, before.kind
    return _join(state, after, node) + _join(state, node, following)


@compiled
def _unlink(state: SearchState, node: int) -> int:
    save(state, node)
    own = state.nodes[node]
    own.trip = OUT
    return _join(state, own.previous, own.next) - own.leg


@compiled
def _count_visit(state: SearchState, visit: int, legs: int, sign: int) -> None:
    """Add a visit and a difference of legs to its route's sums, or with -1 take the visit off."""
    node, totals = state.nodes[visit], state.totals
    sums, service = state.routes[node.route], state.services[node.kind, visit]
    _add_to_route(state, node.route, legs, sign * node.service, 0)
    if state.vehicles[node.route].required:
        totals.misplaced += int(sums.visits + sign == 0) - int(sums.visits == 0)
    if service.ways == 0:
        totals.misplaced += sign
    sums.visits += sign
    sums.served_length += sign * state.visits[visit].length
    totals.cost += sign * service.cost


@compiled
def insert(state: SearchState, visit: int, after: int, way: int) -> None:
    """Put a visit after a node, in one of its ways."""
    save(state, visit)
    node, service = state.nodes[visit], state.services[state.nodes[after].kind, visit]
    node.way, node.enter, node.leave = way, service.enter[way], service.leave[way]
    node.trip, node.service = trip_after(state, after), service.time
    _count_visit(state, visit, _link(state, visit, after), 1)
    _add_to_trip(state, visit, 1)
    if node.truck != state.vehicles[node.route].truck:
        set_truck(state, visit, state.vehicles[node.route].truck)


@compiled
def remove(state: SearchState, visit: int) -> None:
    """Take a visit out of its route. It remembers its day, its truck and its load."""
    _add_to_trip(state, visit, -1)
    _count_visit(state, visit, _unlink(state, visit), -1)


@compiled
def set_load(state: SearchState, visit: int, pattern: int, day: int) -> None:
    """Give a visit that is taken out the load that a row of the patterns yields on a day."""
    save(state, visit)
    state.nodes[visit].load = state.visits[visit].rate * state.pattern_gaps[pattern, day]


@compiled
def _hand_over(state: SearchState, visit: int, trip: int) -> None:
    """Give the visits from one back to the beginning of its trip to another trip."""
    while is_visit(state, visit):
        save(state, visit)
        _add_to_trip(state, visit, -1)
        state.nodes[visit].trip = trip
        _add_to_trip(state, visit, 1)
        visit = state.nodes[visit].previous


@compiled
def spare_stop(state: SearchState) -> int:
    """A stop that no route uses, or OUT."""
    for node in range(state.layout.first_route - 1, state.layout.first_stop - 1, -1):
        if state.nodes[node].trip == OUT:
            return node
    return OUT


@compiled
def _place_stop(state: SearchState, stop: int, after: int, tip: int) -> None:
    save(state, stop)
    node, own = state.nodes[stop], state.tips[tip]
    node.enter, node.leave, node.way, node.trip = own.enter, own.enter - 1, tip, stop
    node.stream, node.service, node.capacity = own.stream, own.time, own.capacity
    legs = _link(state, stop, after)
    _add_to_route(state, node.route, legs, 0, own.time)
    state.totals.cost += own.cost


@compiled
def _lift_stop(state: SearchState, stop: int) -> None:
    node = state.nodes[stop]
    _add_to_route(state, node.route, _unlink(state, stop), 0, -node.service)
    state.totals.cost -= state.tips[node.way].cost


@compiled
def open_trip(state: SearchState, stop: int, after: int, tip: int) -> None:
    """Unload at a tip after a node, with a spare stop. The visits up to there form its trip."""
    _place_stop(state, stop, after, tip)
    _hand_over(state, after, stop)


@compiled
def close_trip(state: SearchState, stop: int) -> None:
    """Drop a stop at a tip. The visits of its trip, if it has any, join the next one."""
    _hand_over(state, state.nodes[stop].previous, trip_after(state, stop))
    _lift_stop(state, stop)


@compiled
def change_tip(state: SearchState, stop: int, tip: int) -> None:
    """Let a trip end at another of its stream's tips."""
    _lift_stop(state, stop)
    _place_stop(state, stop, state.nodes[stop].previous, tip)


@compiled
def drop_empty_trips(state: SearchState) -> None:
    """Close the trips that the move has emptied, unless one unloads what a truck starts with."""
    for row in state.journal.row[: state.move.saved]:
        if state.layout.first_stop <= row < state.layout.first_route:
            node = state.nodes[row]
            if node.trip == OUT or is_visit(state, node.previous):
                continue
            vehicle = state.vehicles[node.route]
            loaded = vehicle.start_load > 0 and node.stream == vehicle.start_stream
            if is_stop(state, node.previous) or not loaded:
                close_trip(state, row)
