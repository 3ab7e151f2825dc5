"""What the annealing minimises: the cost, the prices of missed wishes, and the penalties."""

from prpp.solver.fleet.search.state import SearchState
from prpp.solver.jit import compiled, inline

FORBIDDEN = 1e300  # the value of what must not be
_HOMES_SLACK = 1e-6  # for rounding


@inline
def _excess(amount: int, limit: int, step: int) -> int:
    return amount - limit + step if amount > limit else 0


@inline
def overload(state: SearchState, load: int) -> int:
    """The overload of a trip with this load."""
    return _excess(load, state.rules.capacity, state.rules.load_step)


@compiled
def added_overload(state: SearchState, trip: int, load: int) -> int:
    """How a trip's overload changes with some more load."""
    now = state.nodes[trip].trip_load
    return overload(state, now + load) - overload(state, now)


@compiled
def load_penalty_change(state: SearchState, trip: int, load: int) -> float:
    """How the penalty for a trip's load changes with some more."""
    price = state.route_penalties[state.nodes[trip].route].load_price
    return price * added_overload(state, trip, load)


@compiled
def time_penalty(state: SearchState, route: int, time: int, work: int) -> float:
    """What a route of this time and work pays for overtime, and for leaving the fair band.

    Unfairness is priced by its square at first, so work flows from the longest route to the
    shortest even where others lie between them. An empty route is not unfair.
    """
    prices, width = state.route_penalties[route], state.rules.fair_time
    value = 0.0
    if time > prices.shift:
        value = prices.time_price * (time - prices.shift + state.rules.time_step)
    outside = max(time - prices.most_time, prices.least_work - work)
    if outside > 0 and work > 0:
        steep = min(outside, width)
        value += prices.fair_price * (steep * steep / (2 * width) + outside - steep)
    return value


@compiled
def time_penalty_change(state: SearchState, route: int, driving: int, work: int) -> float:
    """How a route's `time_penalty` changes with some more driving and work."""
    own = state.routes[route]
    later = time_penalty(state, route, own.time + driving + work, own.work + work)
    return later - time_penalty(state, route, own.time, own.work)


@compiled
def route_penalty(state: SearchState, route: int) -> float:
    """All that a route pays for its limits."""
    own = state.routes[route]
    overloaded = state.route_penalties[route].load_price * own.overload
    return overloaded + time_penalty(state, route, own.time, own.work)


@compiled
def day_penalty(state: SearchState, day: int, more_work: int) -> float:
    """What a day would pay for being uneven with some more work."""
    band, work = state.day_penalties[day], state.days[day].work + more_work
    return band.price * max(0.0, work - band.most_work, band.least_work - work)


@compiled
def objective(state: SearchState) -> float:
    """The value that the annealing compares. What the planner has settled is never traded."""
    totals = state.totals
    if totals.misplaced or totals.changed_homes > state.rules.most_changed_homes + _HOMES_SLACK:
        return FORBIDDEN
    value = float(totals.cost + totals.wishes)
    for route in range(len(state.routes)):
        if state.routes[route].required and not state.routes[route].visits:
            return FORBIDDEN
        value += route_penalty(state, route)
    for day in range(len(state.days)):
        value += day_penalty(state, day, 0)
    return value


@compiled
def within_limits(state: SearchState) -> bool:
    """Whether every route keeps to the payload and the shift."""
    for route in range(len(state.routes)):
        if state.routes[route].overload or state.routes[route].time > state.rules.shift:
            return False
    return True
