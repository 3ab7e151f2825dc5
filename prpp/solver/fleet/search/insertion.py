"""Finding the best place for a visit on each of some days, and taking it."""

from prpp.solver.fleet.paths.legs import cost_of
from prpp.solver.fleet.search.edits import insert, is_stop, leg, open_trip, spare_stop
from prpp.solver.fleet.search.objective import (
    FORBIDDEN,
    insertion_price,
    load_penalty_change,
    overload,
)
from prpp.solver.fleet.search.records import NO_TIP, OUT, Record, Records
from prpp.solver.fleet.search.state import SearchState
from prpp.solver.fleet.search.wishes import truck_price
from prpp.solver.fleet_problem import NO_TRUCK
from prpp.solver.jit import compiled
from prpp.solver.random import below, uniform

KEEP_LOAD = -1  # in place of a row of the patterns


@compiled
def _truck_price(state: SearchState, visit: int, route: int) -> float:
    """What it costs in wishes to give a visit to a route's truck."""
    own, truck, move = state.visits[visit], state.vehicles[route].truck, state.move
    if own.given_truck != NO_TRUCK:
        return 0.0 if truck == own.given_truck else FORBIDDEN
    if truck != move.priced_truck:
        job, move.priced_truck, move.truck_price = state.jobs[own.job], truck, 0
        if job.end_visit - job.first_visit == 1:
            move.truck_price = truck_price(state, own.job, truck)
        elif truck != job.truck:
            strangers = job.end_visit - visit - 1 if visit == job.first_visit else 1
            move.truck_price = state.places[own.job].other_truck_price * strangers
    return float(move.truck_price)


@compiled
def _try_after(state: SearchState, visit: int, after: int, best: Record) -> None:
    """Note the place after a node if it is the best of its day so far."""
    if state.seen[after] == state.move.scan or best.unbeatable:
        return
    state.seen[after], before = state.move.scan, state.nodes[after]
    following, service = state.nodes[before.next], state.services[before.kind, visit]
    if following.stream != state.nodes[visit].stream or not service.ways:
        return
    onward = leg(state, service.leave[0], following.enter)
    other_onward = leg(state, service.leave[1], following.enter)
    if cost_of(min(onward, other_onward) - before.leg) >= best.price:
        return
    inward = leg(state, before.leave, service.enter[0])
    other_inward = leg(state, before.leave, service.enter[1])
    way, difference = 0, other_inward + other_onward - inward - onward
    if difference < 0 or (difference == 0 and below(state.random, service.ways)):
        way, inward, onward = 1, other_inward, other_onward
    price = float(cost_of(inward + onward - before.leg) + service.cost)
    if price >= best.price:
        return
    penalty = load_penalty_change(state, following.trip, best.load)
    if price + penalty >= best.price and not state.routes[before.route].price:
        return
    route_price = insertion_price(state, visit, after, inward, onward, NO_TIP, 0)
    price += penalty + route_price + _truck_price(state, visit, before.route)
    if price < best.price and (
        best.price == FORBIDDEN or uniform(state.random) > state.params.blink_chance
    ):
        best.price, best.after, best.way, best.tip = price, after, way, NO_TIP
        best.penalised = penalty > 0 or (
            state.rules.has_clock and route_price > state.rules.street_cost
        )
        best.unbeatable = price <= service.least_detour


@compiled
def _try_new_trip(state: SearchState, visit: int, after: int, best: Record) -> None:
    """Note a trip for the visit alone after a head or a stop, if that is the best of its day."""
    before = state.nodes[after]
    vehicle, service = state.vehicles[before.route], state.services[before.kind, visit]
    if vehicle.single_trip and (is_stop(state, after) or before.next != after):
        return
    tips = state.tip_rows[before.kind, state.nodes[visit].stream]
    for tip in range(tips[0], tips[1]):
        own = state.tips[tip]
        homeward = leg(state, own.enter - 1, state.nodes[before.next].enter)
        for way in range(service.ways):
            inward = leg(state, before.leave, service.enter[way])
            onward = leg(state, service.leave[way], own.enter)
            price = float(cost_of(inward + onward + homeward - before.leg) + own.cost)
            price += service.cost + vehicle.load_price * overload(state, best.load, own.capacity)
            if price < best.price:
                price += _truck_price(state, visit, before.route)
                price += insertion_price(state, visit, after, inward, onward, tip, homeward)
            if price < best.price:
                best.price, best.after, best.way, best.tip = price, after, way, tip


@compiled
def _try_near(state: SearchState, visit: int, days: int, found: Records) -> None:
    """Try both sides of the nearest visits of each day."""
    for other in state.near[state.visits[visit].job]:
        job = state.jobs[other]
        if job.days & days == 0:
            continue
        for beside in range(job.first_visit, job.end_visit):
            node = state.nodes[beside]
            if node.trip != OUT and days >> node.day & 1:
                best = found[node.day]
                _try_after(state, visit, beside, best)
                _try_after(state, visit, node.previous, best)
                best.neighbours += 1
                if best.neighbours == state.params.insert_neighbours or best.unbeatable:
                    days ^= 1 << node.day
        if days == 0:
            break


@compiled
def find_insertions(
    state: SearchState, visit: int, days: int, pattern: int, thorough: bool, found: Records
) -> None:
    """Find a visit's best place on each of some days. Its loads follow a row of the patterns.

    It is tried beside the near visits and where the move has taken others out. The ends of all
    trips, and new trips, are tried only on days without another place, or if `thorough`.
    """
    nodes, move = state.nodes, state.move
    move.scan, move.priced_truck = move.scan + 1, NO_TRUCK
    for day in range(len(found)):
        best = found[day]
        best.price, best.neighbours, best.unbeatable, best.load = FORBIDDEN, 0, 0, nodes[visit].load
        if pattern != KEEP_LOAD:
            best.load = state.visits[visit].rate * state.pattern_gaps[pattern, day]
    _try_near(state, visit, days, found)
    for after in state.vacated[: min(move.vacated, state.params.most_vacated)]:
        if nodes[after].trip != OUT and days >> nodes[after].day & 1:
            _try_after(state, visit, after, found[nodes[after].day])
    for day in range(len(found)):
        best = found[day]
        doubtful = thorough or (
            best.penalised and uniform(state.random) < state.params.doubt_chance
        )
        if best.unbeatable or (best.price < FORBIDDEN and not doubtful):
            days &= ~(1 << day)
    if not days:
        return
    for end in range(state.layout.first_head, state.layout.first_route):
        node = nodes[end]
        if node.trip != OUT and days >> node.day & 1:
            _try_after(state, visit, end, found[node.day])
            _try_after(state, visit, node.previous, found[node.day])
            _try_new_trip(state, visit, end, found[node.day])


@compiled
def take_insertion(state: SearchState, visit: int, best: Record) -> bool:
    """Insert a visit at a place that was found. False if there is none."""
    if best.price == FORBIDDEN:
        return False
    if best.tip != NO_TIP:
        stop = spare_stop(state)
        if stop == OUT:
            return False
        open_trip(state, stop, best.after, best.tip)
    insert(state, visit, best.after, best.way)
    if state.move.vacated < state.params.most_vacated:
        state.vacated[state.move.vacated] = visit
        state.move.vacated += 1
    return True
