"""Cycle transfer: cut a loop out of a trip, and splice it in wherever it touches a route.

Within a trip this is the exchange of two stretches that reverses neither (or-opt), so one-way
streets do not hinder it. Between days it is the transfer of a cycle of Ghiani and others (2005).
"""

from prpp.solver.fleet.paths.legs import cost_of
from prpp.solver.fleet.search.edits import is_visit, leg, same_roads, set_load
from prpp.solver.fleet.search.objective import FORBIDDEN, load_penalty_change, price_change
from prpp.solver.fleet.search.records import OUT
from prpp.solver.fleet.search.state import SearchState
from prpp.solver.fleet.search.stretches import lay, lift, mark_near, may_end_at
from prpp.solver.fleet.search.wishes import set_days
from prpp.solver.jit import compiled
from prpp.solver.random import below, uniform

LONG_CHANCE = 0.3  # that a loop may be longer than usual
STAY_CHANCE = 0.7  # that a loop with neighbours to mind stays on its day
ALWAYS_TRIED = 3  # a loop of up to so many visits may end anywhere


@compiled
def _find_loop(state: SearchState, first: int) -> tuple[int, int]:
    """List the stretch from a visit that is cheapest to close. Returns its length and that cost."""
    nodes, params, random = state.nodes, state.params, state.random
    noise = 1 + state.rules.street_cost * uniform(random) ** 2
    longest = params.longest_stretch if uniform(random) < LONG_CHANCE else params.usual_stretch
    before, visit = nodes[nodes[first].previous], first
    best, best_cost, best_rank = 0, 0, FORBIDDEN
    mark_near(state, first)
    for count in range(1, longest + 1):
        last = nodes[visit]
        state.stretch[count - 1] = visit
        if count <= ALWAYS_TRIED or may_end_at(state, visit):
            closing = leg(state, last.leave, nodes[first].enter)
            bridge = leg(state, before.leave, nodes[last.next].enter)
            cost = cost_of(closing + bridge - before.leg - last.leg)
            rank = cost + noise * uniform(random)
            if rank < best_rank:
                best, best_cost, best_rank = count, cost, rank
        visit = last.next
        if not is_visit(state, visit):
            break
    return best, best_cost


@compiled
def _survey_loop(state: SearchState, count: int) -> tuple[int, int, int]:
    """Stamp the loop. Returns the days on which all of it may be served, its load and service."""
    days, load, service = -1, 0, 0
    state.move.scan += 1
    for visit in state.stretch[:count]:
        state.seen[visit] = state.move.scan
        job, node = state.jobs[state.visits[visit].job], state.nodes[visit]
        alone = job.end_visit - job.first_visit == 1 and job.end_tied - job.first_tied == 1
        free = alone and job.end_pattern > job.first_pattern
        days &= state.pattern_days[job.end_pattern] if free else 1 << node.day
        load, service = load + node.load, service + node.service
    return days, load, service


@compiled
def _find_splice(state: SearchState, count: int) -> tuple[int, int, int, float]:
    """The best node to splice the loop in after, where to open it, the cost and the full price."""
    nodes, loop, random = state.nodes, state.stretch, state.random
    days, load, service = _survey_loop(state, count)
    source, beyond = nodes[loop[0]], nodes[loop[count - 1]].next
    if len(state.neighbours) and uniform(random) < STAY_CHANCE:
        days = 1 << source.day
    best, best_start, best_cost, best_price = OUT, 0, 0, FORBIDDEN
    offset, relief = below(random, count), load_penalty_change(state, source.trip, -load)
    for i in range(min(count, state.params.loop_openings)):
        start = (offset + i) % count
        enter, leave = nodes[loop[start]].enter, nodes[loop[(start or count) - 1]].leave
        opening = leg(state, leave, enter)
        for other in state.near[state.visits[loop[start]].job, : state.params.loop_neighbours]:
            # Each visit of the job has two sides.
            for side in range(2 * state.jobs[other].first_visit, 2 * state.jobs[other].end_visit):
                after = nodes[side >> 1].previous if side & 1 else side >> 1
                node, at_gap = nodes[after], after == source.previous
                if not days >> node.day & 1 or state.seen[after] == state.move.scan:
                    continue
                # The loop came from the gap, and opened at its start it would be as it was.
                if (at_gap and start == 0) or not same_roads(state, after, loop[0]):
                    continue
                onward = nodes[beyond if at_gap else node.next].enter
                legs = leg(state, node.leave, enter) + leg(state, leave, onward) - opening
                cost = cost_of(legs - (leg(state, node.leave, onward) if at_gap else node.leg))
                if cost + relief >= best_price:
                    continue
                price, trip = cost + uniform(random), nodes[side >> 1].trip
                if trip != source.trip:
                    price += load_penalty_change(state, trip, load) + relief
                if node.route != source.route:
                    price += price_change(state, node.route, service)
                if price < best_price:
                    best, best_start, best_cost, best_price = after, start, cost, price
    return best, best_start, best_cost, best_price


@compiled
def cycle_transfer(state: SearchState, first: int, threshold: float) -> int:
    """Move the best loop that begins at a visit to the best other place."""
    count, closing = _find_loop(state, first)
    after, start, splicing, price = _find_splice(state, count)
    if closing + price > threshold + 1:
        return 0
    day = state.nodes[after].day
    lift(state, count)
    if day != state.nodes[first].day:
        for visit in state.stretch[:count]:
            job = state.visits[visit].job
            set_load(state, visit, state.jobs[job].end_pattern, day)
            set_days(state, job, 1 << day)
    lay(state, lay(state, after, start, count, 1, False), 0, start, 1, False)
    return closing + splicing
