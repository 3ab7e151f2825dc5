"""Recreate: give each removed job its best days, and each visit its best place and way."""

from prpp.solver.fleet.paths.roads import LEAVE_DEPOT
from prpp.solver.fleet.search.edits import leg, set_load
from prpp.solver.fleet.search.objective import FORBIDDEN, day_penalty
from prpp.solver.fleet.search.offers import collect_offers, take_offer
from prpp.solver.fleet.search.state import SearchState
from prpp.solver.fleet.search.wishes import days_price, set_days, set_truck
from prpp.solver.jit import compiled
from prpp.solver.problem import NO_TRUCK
from prpp.solver.random import uniform

# The running odds of the orders in which visits are put back. The rest keep their strings' order.
AT_RANDOM, FARTHEST_FIRST, NEAREST_FIRST, HEAVIEST_FIRST = 0.45, 0.65, 0.72, 0.85
LIKELY_MARGIN = (
    4.0  # streets; days that cost more than this in wishes, beyond the best, are skipped
)
_WANTED = 1e13  # the reward for days to which a transfer sends its jobs


@compiled
def sort_removed(state: SearchState) -> None:
    """Put the removed visits in one of the orders."""
    order, removed, keys = uniform(state.random), state.removed, state.sort_keys
    for i in range(state.move.removed if order < HEAVIEST_FIRST else 0):
        visit, key = removed[i], uniform(state.random)
        if order > NEAREST_FIRST:
            key -= state.nodes[visit].load
        elif order > AT_RANDOM:
            way_out = leg(state, LEAVE_DEPOT, state.nodes[visit].enter)
            key += way_out if order > FARTHEST_FIRST else -way_out
        while i and keys[i - 1] > key:
            keys[i], removed[i] = keys[i - 1], removed[i - 1]
            i -= 1
        keys[i], removed[i] = key, visit


@compiled
def _likely_days(state: SearchState, number: int, toward_days: int) -> int:
    """Price a job's patterns by the wishes, and return the days of those that stand a chance."""
    job, least = state.jobs[number], FORBIDDEN
    for row in range(job.first_pattern, job.end_pattern):
        days = state.pattern_days[row]
        price = days_price(state, number, days) - _WANTED * (days & toward_days != 0)
        state.pattern_price[row], least = price, min(least, price)
    likely = 0
    for visit in range(job.first_visit, job.end_visit):
        likely |= 1 << state.nodes[visit].day
    for row in range(job.first_pattern, job.end_pattern):
        if state.pattern_price[row] <= least + LIKELY_MARGIN * state.rules.street_cost:
            likely |= state.pattern_days[row]
    return likely


@compiled
def _best_pattern(state: SearchState, number: int) -> int:
    """The row of a job's cheapest days, by the offers for its first visit."""
    job = state.jobs[number]
    work = state.visits[job.first_visit].work * job.passes
    best, best_price = -1, FORBIDDEN
    for row in range(job.first_pattern, job.end_pattern):
        price = state.pattern_price[row] + uniform(state.random)
        for day in range(len(state.days)):
            if state.pattern_days[row] >> day & 1:
                price += state.offers[day].price * job.passes
                price += day_penalty(state, day, work) - day_penalty(state, day, 0)
        if price < best_price:
            best, best_price = row, price
    return best


@compiled
def put_back_visit(state: SearchState, visit: int, thorough: bool) -> None:
    """Insert a visit on the day that it had."""
    day = state.nodes[visit].day
    collect_offers(state, visit, 1 << day, -1, thorough)
    take_offer(state, visit, day)


@compiled
def put_back_job(
    state: SearchState, number: int, toward_days: int, toward_truck: int, thorough: bool
) -> None:
    """Insert all visits of a job, on some of `toward_days` if it can.

    The visits of a job with several would never leave their truck one by one, so such a job goes
    to `toward_truck` as a whole, if there is one.
    """
    job = state.jobs[number]
    first, end = job.first_visit, job.end_visit
    if end - first > 1 and toward_truck != NO_TRUCK and toward_truck != job.truck:
        for visit in range(first, end):
            set_truck(state, visit, toward_truck)
    if job.days:
        for visit in range(first, end):
            put_back_visit(state, visit, thorough)
        return
    collect_offers(
        state, first, _likely_days(state, number, toward_days), job.end_pattern, thorough
    )
    row = _best_pattern(state, number)
    days = state.pattern_days[row]
    set_days(state, number, days)
    for lead in range(first, first + job.passes):
        if lead > first:
            collect_offers(state, lead, days, row, thorough)
        visit = lead
        for day in range(len(state.days)):
            if days >> day & 1:
                set_load(state, visit, row, day)
                take_offer(state, visit, day)
                visit += job.passes
