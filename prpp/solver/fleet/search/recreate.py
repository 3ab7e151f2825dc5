"""Recreate: give each removed job its best days, and each visit its best place and way."""

from prpp.solver.fleet.search.edits import leg, set_load
from prpp.solver.fleet.search.insertion import KEEP_LOAD, find_insertions, take_insertion
from prpp.solver.fleet.search.objective import FORBIDDEN, day_penalty
from prpp.solver.fleet.search.state import SearchState
from prpp.solver.fleet.search.wishes import days_price, set_days, set_truck
from prpp.solver.fleet_problem import NO_TRUCK
from prpp.solver.jit import compiled
from prpp.solver.random import uniform

# The running odds of the orders in which visits are put back. The rest keep their strings' order.
AT_RANDOM, FARTHEST_FIRST, NEAREST_FIRST, HEAVIEST_FIRST = 0.45, 0.65, 0.72, 0.85
# Days that cost so many streets more in wishes than the best are not searched for a place.
LIKELY_MARGIN = 4.0
_TRANSFER_REWARD = 1e13  # for the days to which a transfer sends its jobs


@compiled
def sort_removed(state: SearchState) -> None:
    """Put the removed visits in one of the orders."""
    order, removed, keys = uniform(state.random), state.removed, state.sort_keys
    if order > HEAVIEST_FIRST:
        return
    for i in range(state.move.removed):
        visit, key = removed[i], uniform(state.random)
        node = state.nodes[visit]
        if order > NEAREST_FIRST:
            key -= node.load
        elif order > AT_RANDOM:
            way_out = leg(
                state, state.nodes[state.layout.first_head + node.route].leave, node.enter
            )
            key += way_out if order > FARTHEST_FIRST else -way_out
        while i and keys[i - 1] > key:
            keys[i], removed[i] = keys[i - 1], removed[i - 1]
            i -= 1
        keys[i], removed[i] = key, visit


@compiled
def put_back_visit(state: SearchState, visit: int, thorough: bool) -> bool:
    """Insert a visit on the day that it had. False if there is no place for it."""
    day, found = state.nodes[visit].day, state.insertions[0]
    find_insertions(state, visit, 1 << day, KEEP_LOAD, thorough, found)
    return take_insertion(state, visit, found[day])


@compiled
def _price_picks(state: SearchState, number: int, toward_days: int) -> float:
    """Price each pattern of a job and its tied jobs by the wishes, and return the least."""
    job, least = state.jobs[number], FORBIDDEN
    for pick in range(job.end_pattern - job.first_pattern):
        price = uniform(state.random)
        if state.pattern_days[job.first_pattern + pick] & toward_days:
            price -= _TRANSFER_REWARD
        for tied in range(job.first_tied, job.end_tied):
            days = state.pattern_days[state.jobs[tied].first_pattern + pick]
            price += days_price(state, tied, days)
        state.pick_price[pick], least = price, min(least, price)
    return least


@compiled
def _find_likely_places(state: SearchState, number: int, likely: float, thorough: bool) -> None:
    """Find the places for the first visit of one job of a tie.

    Only its former days, and those of patterns whose wishes cost up to `likely`, are searched.
    """
    job, days = state.jobs[number], 0
    for visit in range(job.first_visit, job.end_visit):
        days |= 1 << state.nodes[visit].day
    for pick in range(job.end_pattern - job.first_pattern):
        if state.pick_price[pick] <= likely:
            days |= state.pattern_days[job.first_pattern + pick]
    found = state.insertions[number - job.first_tied]
    find_insertions(state, job.first_visit, days, job.end_pattern, thorough, found)


@compiled
def _best_pick(state: SearchState, number: int) -> int:
    """The cheapest pattern of a job and its tied jobs, by the places of their first visits."""
    job, best, best_price = state.jobs[number], 0, FORBIDDEN
    for pick in range(job.end_pattern - job.first_pattern):
        price = state.pick_price[pick]
        for tied in range(job.first_tied, job.end_tied):
            own = state.jobs[tied]
            service = state.nodes[own.first_visit].service * own.passes
            for day in range(len(state.days)):
                if state.pattern_days[own.first_pattern + pick] >> day & 1:
                    price += state.insertions[tied - job.first_tied, day].price * own.passes
                    price += day_penalty(state, day, service) - day_penalty(state, day, 0)
        if price < best_price:
            best, best_price = pick, price
    return best


@compiled
def _insert_on_pattern(state: SearchState, number: int, pick: int, thorough: bool) -> bool:
    job = state.jobs[number]
    row, found = job.first_pattern + pick, state.insertions[number - job.first_tied]
    days = state.pattern_days[row]
    set_days(state, number, days)
    for lead in range(job.first_visit, job.first_visit + job.passes):
        if lead > job.first_visit:
            find_insertions(state, lead, days, row, thorough, found)
        visit = lead
        for day in range(len(state.days)):
            if days >> day & 1:
                set_load(state, visit, row, day)
                if not take_insertion(state, visit, found[day]):
                    return False
                visit += job.passes
    return True


@compiled
def put_back_job(
    state: SearchState, number: int, toward_days: int, toward_truck: int, thorough: bool
) -> bool:
    """Insert all visits of a job. If it is without days, it and its tied jobs get new ones.

    Those are among `toward_days` if possible. The visits of a job with several would never leave
    their truck one by one, so such a job goes to `toward_truck` as a whole, if there is one.
    """
    job = state.jobs[number]
    first, end = job.first_visit, job.end_visit
    if end - first > 1 and toward_truck != NO_TRUCK and toward_truck != job.truck:
        for visit in range(first, end):
            set_truck(state, visit, toward_truck)
    if job.days:
        for visit in range(first, end):  # noqa: SIM110  (compiled code has no generators)
            if not put_back_visit(state, visit, thorough):
                return False
        return True
    likely = _price_picks(state, number, toward_days) + LIKELY_MARGIN * state.rules.street_cost
    for tied in range(job.first_tied, job.end_tied):
        _find_likely_places(state, tied, likely, thorough)
    pick = _best_pick(state, number)
    for tied in range(job.first_tied, job.end_tied):
        if not _insert_on_pattern(state, tied, pick, thorough):
            return False
    return True
