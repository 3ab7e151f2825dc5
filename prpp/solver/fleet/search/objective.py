"""What the annealing minimises: the cost, the prices of missed wishes, and the penalties.

`route_price` is the one place where a route's times and distance are judged. Insertion, the
operators and the objective all ask it, so a new rule about a route is written there alone.
"""

from prpp.solver.fleet.clock import Hours, join, next_event, stored, time_route
from prpp.solver.fleet.paths.legs import TIME_MASK, cost_of, time_of
from prpp.solver.fleet.search.records import NO_STREAM
from prpp.solver.fleet.search.state import SearchState
from prpp.solver.jit import compiled, inline

FORBIDDEN = 1e300  # the value of what must not be
RETURN_PRICE = 1e9  # streets; a truck finishes one stream before the next, whatever that costs
_HOMES_SLACK = 1e-6  # for rounding


@inline
def overload(state: SearchState, load: int, capacity: int) -> int:
    """The overload of a trip."""
    return load - capacity + state.rules.load_step if load > capacity else 0


@compiled
def added_overload(state: SearchState, trip: int, load: int) -> int:
    """How a trip's overload changes with some more load."""
    stop = state.nodes[trip]
    later = overload(state, stop.load + load, stop.capacity)
    return later - overload(state, stop.load, stop.capacity)


@compiled
def load_penalty_change(state: SearchState, trip: int, load: int) -> float:
    """How the penalty for a trip's load changes with some more."""
    return state.vehicles[state.nodes[trip].route].load_price * added_overload(state, trip, load)


@compiled
def start_overload(state: SearchState, route: int) -> int:
    """The overload that is due to what a truck has on board at its start."""
    vehicle = state.vehicles[route]
    if not vehicle.start_load:
        return 0
    trip = state.nodes[state.nodes[state.layout.first_head + route].next].trip
    if state.nodes[trip].stream != vehicle.start_stream:
        return vehicle.start_load + state.nodes[trip].load
    return added_overload(state, trip, vehicle.start_load)


@compiled
def _returns_to_a_stream(state: SearchState, route: int) -> bool:
    """Whether a route takes up a stream again after it has carried another."""
    nodes, head = state.nodes, state.layout.first_head + route
    carried, stream, trip = 0, NO_STREAM, nodes[nodes[head].next].trip
    while trip != head:
        if nodes[trip].stream != stream and carried >> nodes[trip].stream & 1:
            return True
        stream = nodes[trip].stream
        carried, trip = carried | 1 << stream, nodes[nodes[trip].next].trip
    return False


@inline
def distance(state: SearchState, route: int) -> float:
    """About how far a route drives."""
    sums = state.routes[route]
    return sums.served_length + sums.drive_cost * state.vehicles[route].length_per_cost


@compiled
def route_price(
    state: SearchState, route: int, time: int, service: int, length: float, wait: int, warp: int
) -> float:
    """What a route with these sums costs in idle time, and pays for its limits and its fairness.

    Unfairness is priced by its square at first, so work flows from the longest route to the
    shortest even where others lie between them. An empty route costs nothing.
    """
    if not time:
        return 0.0
    vehicle, step, width = state.vehicles[route], state.rules.time_step, state.rules.fair_time
    time += wait
    price = vehicle.time_cost * (wait + max(vehicle.paid_time - time, 0))
    if time > vehicle.overtime_from:
        price += vehicle.time_price * (time - vehicle.overtime_from + step)
    if warp:
        price += vehicle.warp_price * (warp + step)
    if length > vehicle.range:
        price += vehicle.range_price * (length - vehicle.range)
    outside = max(time - vehicle.most_time, vehicle.least_service - service)
    if outside > 0:
        steep = min(outside, width)
        price += vehicle.fair_price * (steep * steep / (2 * width) + outside - steep)
    return price


@compiled
def _time(state: SearchState, route: int) -> None:
    """Bring a route's events, its waiting and its time warp up to date."""
    vehicle, head = state.vehicles[route], state.layout.first_head + route
    number, count = head, 0
    while count == 0 or number != head:
        node, event = state.nodes[number], state.events[number]
        event.service, event.drive = node.service, node.leg & TIME_MASK
        if number < state.layout.first_head:
            rows = state.window_rows[state.visits[number].windows, node.day]
            event.first_window, event.end_window = rows[0], rows[1]
        elif number != head:
            event.first_window = state.tips[node.way].window
            event.end_window = event.first_window + 1
        state.ring[count] = number
        number, count = node.next, count + 1
    hours = Hours(vehicle.first_leave, vehicle.last_leave, vehicle.returns_by, vehicle.break_time)
    vehicle.wait, vehicle.warp, _ = time_route(
        state.events, state.ring, count, state.windows, hours
    )
    vehicle.stale = 0


@compiled
def price_change(state: SearchState, route: int, service: int) -> float:
    """About how a route's price changes with some more service, its order aside."""
    sums, length = state.routes[route], distance(state, route)
    later = route_price(state, route, sums.time + service, sums.service + service, length, 0, 0)
    return later - route_price(state, route, sums.time, sums.service, length, 0, 0)


@compiled
def insertion_price(
    state: SearchState, visit: int, after: int, inward: int, onward: int, tip: int, homeward: int
) -> float:
    """How a route's price changes with a visit after a node, between an inward and an onward leg.

    If `tip` is not negative, the onward leg leads there, and `homeward` on to the next node.
    """
    node = state.nodes[after]
    route, service = node.route, state.services[node.kind, visit].time
    vehicle, sums, length = state.vehicles[route], state.routes[route], distance(state, route)
    detour = inward + onward + homeward - node.leg
    time = sums.time + time_of(detour) + service + (state.tips[tip].time if tip >= 0 else 0)
    wait = warp = 0
    if state.rules.has_clock:
        if vehicle.stale:
            _time(state, route)
        run, drive = stored(state.events[after].before), inward & TIME_MASK
        rows = state.window_rows[state.visits[visit].windows, node.day]
        run = join(run, drive, next_event(run, drive, service, state.windows, rows[0], rows[1]))
        drive = onward & TIME_MASK
        if tip >= 0:
            row, unloading = state.tips[tip].window, state.tips[tip].time
            run = join(run, drive, next_event(run, drive, unloading, state.windows, row, row + 1))
            drive = homeward & TIME_MASK
        run = join(run, drive, stored(state.events[node.next].after))
        wait, warp = max(run.duration - time - vehicle.break_time, 0), run.warp
    longer = length + state.visits[visit].length + cost_of(detour) * vehicle.length_per_cost
    later = route_price(state, route, time, sums.service + service, longer, wait, warp)
    now = route_price(state, route, sums.time, sums.service, length, vehicle.wait, vehicle.warp)
    return later - now


@compiled
def reprice(state: SearchState, route: int) -> None:
    """Work out a route's price and whether it breaks a limit, and pass both on to the totals."""
    vehicle, sums, totals = state.vehicles[route], state.routes[route], state.totals
    if state.rules.has_clock and vehicle.stale:
        _time(state, route)
    length, on_board = distance(state, route), start_overload(state, route)
    price = route_price(state, route, sums.time, sums.service, length, vehicle.wait, vehicle.warp)
    price += vehicle.load_price * on_board
    if state.tip_rows.shape[1] > 1 and _returns_to_a_stream(state, route):
        price += RETURN_PRICE * state.rules.street_cost
    late = vehicle.warp > 0 or sums.time + vehicle.wait > vehicle.shift or length > vehicle.range
    broken = int(sums.visits > 0 and (late or sums.overload + on_board > 0))
    totals.route_prices += price - sums.price
    totals.broken += broken - sums.broken
    sums.price, sums.broken = price, broken


@compiled
def day_penalty(state: SearchState, day: int, more_service: int) -> float:
    """What a day would pay for being uneven with some more service."""
    band, service = state.day_bands[day], state.days[day].service + more_service
    return band.price * max(0.0, service - band.most_service, band.least_service - service)


@inline
def insertions_value(state: SearchState) -> float:
    """The part of the objective that a further insertion hardly ever lowers."""
    return state.totals.cost + state.totals.wishes + state.totals.load_penalty


@compiled
def objective(state: SearchState) -> float:
    """The value that the annealing compares, once the present move is complete."""
    totals, layout = state.totals, state.layout
    if totals.misplaced or totals.changed_homes > state.rules.most_changed_homes + _HOMES_SLACK:
        return FORBIDDEN
    for row in state.journal.row[: state.move.saved]:
        if layout.first_route <= row < layout.first_day:
            reprice(state, row - layout.first_route)
    value = insertions_value(state) + totals.route_prices
    for day in range(len(state.days)):
        value += day_penalty(state, day, 0)
    return value


@compiled
def reprice_all(state: SearchState) -> None:
    """Work out every route's penalties anew, as their prices may have changed."""
    totals = state.totals
    totals.load_penalty = totals.route_prices = 0.0
    for route in range(len(state.routes)):
        state.routes[route].price, state.vehicles[route].stale = 0.0, 1
        totals.load_penalty += state.vehicles[route].load_price * state.routes[route].overload
        reprice(state, route)
