"""2-opt*: cut two trips of one day where they pass near each other, and join them crosswise."""

from prpp.solver.fleet.paths.legs import cost_of
from prpp.solver.fleet.search.edits import is_visit, leg, same_roads, trip_after
from prpp.solver.fleet.search.objective import load_penalty_change, price_change
from prpp.solver.fleet.search.state import SearchState
from prpp.solver.fleet.search.stretches import lay, lift, other_way
from prpp.solver.jit import compiled
from prpp.solver.random import below

SKIPPED = 16  # of the nearest jobs, up to so many are passed over, so that the cuts vary
MOST_PENALTY = 10  # streets; the legs are not priced if the penalties alone rise by so much


@compiled
def _gather(state: SearchState, at: int, node: int, forward: bool) -> tuple[int, int, int, int]:
    """List the visits after a node, or from it backwards, as far as the end of their trip.

    Returns where the list ends, their load, their service, and the node beyond them.
    """
    load, service, limit = 0, 0, at + state.params.longest_stretch
    node = state.nodes[node].next if forward else node
    while is_visit(state, node) and at < limit:
        state.stretch[at], at = node, at + 1
        load, service = load + state.nodes[node].load, service + state.nodes[node].service
        node = state.nodes[node].next if forward else state.nodes[node].previous
    return at, load, service, node


@compiled
def _cost_between(
    state: SearchState, before: int, start: int, end: int, step: int, turn: bool, after: int
) -> int:
    """The cost of the legs if a range of the listed visits lay between two nodes."""
    leave, cost = state.nodes[before].leave, 0
    for i in range(start, end, step):
        visit = state.stretch[i]
        way = other_way(state, visit) if turn else state.nodes[visit].way
        service = state.services[state.nodes[before].kind, visit]
        cost += cost_of(leg(state, leave, service.enter[way]))
        leave = service.leave[way]
    return cost + cost_of(leg(state, leave, state.nodes[after].enter))


@compiled
def swap_tails(state: SearchState, a: int, b: int, turn: bool, threshold: float) -> int:
    """Cut two trips of one stream and road profile after a node each, and swap their ends.

    With `turn`, the two beginnings form one trip and the two ends the other.
    """
    nodes = state.nodes
    middle, load_a, service_a, end_a = _gather(state, 0, a, True)
    end, load_b, service_b, beyond = _gather(state, middle, b, not turn)
    penalties = load_penalty_change(state, trip_after(state, a), load_b - load_a)
    penalties += load_penalty_change(state, trip_after(state, b), load_a - load_b)
    if nodes[a].route != nodes[b].route:
        penalties += price_change(state, nodes[a].route, service_b - service_a)
        penalties += price_change(state, nodes[b].route, service_a - service_b)
    if penalties > threshold + MOST_PENALTY * state.rules.street_cost:
        return 0
    before_b, end_b = (beyond, nodes[b].next) if turn else (b, beyond)
    start, stop, step = (middle - 1, -1, -1) if turn else (0, middle, 1)
    change = _cost_between(state, a, middle, end, 1, turn, end_a)
    change += _cost_between(state, before_b, start, stop, step, turn, end_b)
    change -= cost_of(nodes[a].leg) + cost_of(nodes[before_b].leg)
    for visit in state.stretch[:end]:
        change -= cost_of(nodes[visit].leg)
    if change + penalties > threshold:
        return 0
    lift(state, end)
    lay(state, a, middle, end, 1, turn)
    lay(state, before_b, start, stop, step, turn)
    return change


@compiled
def two_opt_star(state: SearchState, visit: int, threshold: float) -> int:
    """Swap tails with another trip that passes near a visit."""
    own, near, random = state.nodes[visit], state.near[state.visits[visit].job], state.random
    for job in near[below(random, min(len(near), SKIPPED)) :]:
        for other in range(state.jobs[job].first_visit, state.jobs[job].end_visit):
            node = state.nodes[other]
            if node.day == own.day and node.trip != own.trip and same_roads(state, visit, other):
                cut = node.previous if below(random, 2) else other
                return swap_tails(state, visit, cut, below(random, 2) == 1, threshold)
    return 0
