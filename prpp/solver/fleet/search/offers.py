"""Finding the best place for a visit on each of some days, and taking it."""

from prpp.solver.fleet.paths.legs import cost_of, time_of
from prpp.solver.fleet.paths.roads import HOME, LEAVE_TIP, REACH_TIP
from prpp.solver.fleet.search.edits import insert, leg, open_trip, spare_stop
from prpp.solver.fleet.search.objective import FORBIDDEN, load_penalty_change, time_penalty_change
from prpp.solver.fleet.search.records import NO_TIP, OUT
from prpp.solver.fleet.search.state import SearchState
from prpp.solver.fleet.search.wishes import truck_price
from prpp.solver.jit import compiled
from prpp.solver.problem import NO_TRUCK
from prpp.solver.random import below, uniform

_OTHER_THAN_GIVEN = 1 << 60


@compiled
def _route_price(state: SearchState, visit: int, route: int, detour: int) -> float:
    """What a visit adds to a route's penalties for time, and what its truck costs in wishes."""
    fixed, truck, move = state.visits[visit], state.routes[route].truck, state.move
    if truck != move.priced_truck:
        job = state.jobs[fixed.job]
        if fixed.given_truck != NO_TRUCK:
            price = _OTHER_THAN_GIVEN * (truck != fixed.given_truck)
        elif job.end_visit - job.first_visit == 1:
            price = truck_price(state, fixed.job, truck)
        else:
            strangers = job.end_visit - visit - 1 if visit == job.first_visit else 1
            price = state.rules.other_truck_price * strangers * (truck != job.truck)
        move.priced_truck, move.truck_price = truck, price
    return move.truck_price + time_penalty_change(state, route, time_of(detour), fixed.work)


@compiled
def _offer(state: SearchState, visit: int, after: int) -> None:
    """Note the place after a node if it is the best of its day so far."""
    before, fixed = state.nodes[after], state.visits[visit]
    best = state.offers[before.day]
    if state.seen[after] == state.move.scan or best.unbeatable:
        return
    state.seen[after], onward = state.move.scan, state.nodes[before.next].enter
    one, other = leg(state, fixed.leave[0], onward), leg(state, fixed.leave[1], onward)
    if cost_of(min(one, other) - before.leg) >= best.price:
        return
    one += leg(state, before.leave, fixed.enter[0])
    other += leg(state, before.leave, fixed.enter[1])
    detour = min(one, other) - before.leg
    price = float(cost_of(detour))
    if price >= best.price:
        return
    price += load_penalty_change(state, before.trip, best.load)
    price += _route_price(state, visit, before.route, detour)
    if price < best.price and (
        best.price == FORBIDDEN or uniform(state.random) > state.params.blink_chance
    ):
        best.price, best.after, best.tip = price, after, NO_TIP
        best.way = below(state.random, fixed.ways) if one == other else int(other < one)
        best.unbeatable = price <= -fixed.drive_cost


@compiled
def _offer_new_trip(state: SearchState, visit: int, route: int) -> None:
    """Note a further trip at the end of a route if it is the best place of its day."""
    head, fixed = state.nodes[state.layout.first_head + route], state.visits[visit]
    last, best = state.nodes[head.previous], state.offers[head.day]
    for tip in range(state.rules.tips):
        for way in range(fixed.ways):
            detour = leg(state, last.leave, REACH_TIP + 2 * tip) - last.leg
            detour += leg(state, LEAVE_TIP + 2 * tip, fixed.enter[way])
            detour += leg(state, fixed.leave[way], HOME)
            price = cost_of(detour) + _route_price(state, visit, route, detour)
            if price < best.price and spare_stop(state) != OUT:
                best.price, best.after, best.way, best.tip = price, head.previous, way, tip


@compiled
def _offer_near(state: SearchState, visit: int, days: int) -> None:
    """Try both sides of the nearest visits of each day."""
    for other in state.near[state.visits[visit].job]:
        job = state.jobs[other]
        if job.days & days == 0:
            continue
        for beside in range(job.first_visit, job.end_visit):
            node = state.nodes[beside]
            if node.trip != OUT and days >> node.day & 1:
                _offer(state, visit, beside)
                _offer(state, visit, node.previous)
                best = state.offers[node.day]
                best.neighbours += 1
                if best.neighbours == state.params.insert_neighbours or best.unbeatable:
                    days ^= 1 << node.day
        if days == 0:
            break


@compiled
def collect_offers(state: SearchState, visit: int, days: int, pattern: int, thorough: bool) -> None:
    """Fill `state.offers` for some days: from the near visits, the holes and the trips' ends.

    The loads follow a row of the patterns, or with the row -1 the visit keeps its own. The ends
    of trips are tried only on days without another offer, unless the search is `thorough`.
    """
    nodes, offers, move = state.nodes, state.offers, state.move
    move.scan, move.priced_truck = move.scan + 1, NO_TRUCK
    for day in range(len(offers)):
        offers[day].price, offers[day].neighbours, offers[day].unbeatable = FORBIDDEN, 0, 0
        load = state.visits[visit].rate * state.pattern_gaps[pattern, day]
        offers[day].load = nodes[visit].load if pattern < 0 else load
    _offer_near(state, visit, days)
    for hole in state.holes[: min(move.holes, state.params.most_holes)]:
        if nodes[hole].trip != OUT and days >> nodes[hole].day & 1:
            _offer(state, visit, hole)
    for day in range(0 if thorough else len(offers)):
        if offers[day].price < _OTHER_THAN_GIVEN / 2:
            days &= ~(1 << day)
    for trip in range(state.layout.first_head, state.layout.first_route if days else 0):
        node = nodes[trip]
        if node.trip != OUT and days >> node.day & 1:
            _offer(state, visit, trip)
            _offer(state, visit, node.previous)
            if trip < state.layout.first_stop and node.next != trip:
                _offer_new_trip(state, visit, node.route)


@compiled
def take_offer(state: SearchState, visit: int, day: int) -> None:
    """Insert a visit at its day's best place."""
    best, move = state.offers[day], state.move
    after = best.after
    stop = OUT if best.tip == NO_TIP else spare_stop(state)
    if stop != OUT:
        open_trip(state, stop, after, best.tip)
        after = stop
    insert(state, visit, after, best.way)
    if move.holes < state.params.most_holes:
        state.holes[move.holes] = visit
        move.holes += 1
