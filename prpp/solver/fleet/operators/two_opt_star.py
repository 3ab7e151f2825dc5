"""2-opt*: cut two trips of one day where they pass near each other, and join them crosswise."""

from prpp.solver.fleet.paths.legs import cost_of
from prpp.solver.fleet.search.edits import is_visit, leg
from prpp.solver.fleet.search.objective import load_penalty_change, time_penalty_change
from prpp.solver.fleet.search.state import SearchState
from prpp.solver.fleet.search.stretches import lay, lift, other_way
from prpp.solver.jit import compiled
from prpp.solver.random import below

SKIPPED = 16  # of the nearest jobs, up to so many are passed over, so that the cuts vary
HOPELESS = 10  # streets; the legs are not priced if the penalties alone rise by so much


@compiled
def _gather(state: SearchState, at: int, node: int, forward: bool) -> tuple[int, int, int, int]:
    """List the visits after a node, or from it backwards, as far as the end of their trip.

    Returns where the list ends, their load, their work, and the node beyond them.
    """
    load, work, limit = 0, 0, at + state.params.longest_stretch
    node = state.nodes[node].next if forward else node
    while is_visit(state, node) and at < limit:
        state.stretch[at], at = node, at + 1
        load, work = load + state.nodes[node].load, work + state.visits[node].work
        node = state.nodes[node].next if forward else state.nodes[node].previous
    return at, load, work, node


@compiled
def _cost_between(
    state: SearchState, before: int, start: int, end: int, step: int, turn: bool, after: int
) -> int:
    """The cost of the legs if a range of the listed visits lay between two nodes."""
    leave, cost = state.nodes[before].leave, 0
    for i in range(start, end, step):
        visit = state.stretch[i]
        way = other_way(state, visit) if turn else state.nodes[visit].way
        cost += cost_of(leg(state, leave, state.visits[visit].enter[way]))
        leave = state.visits[visit].leave[way]
    return cost + cost_of(leg(state, leave, state.nodes[after].enter))


@compiled
def swap_tails(state: SearchState, a: int, b: int, turn: bool, allowance: float) -> int:
    """Cut two trips after a node each, and swap their ends.

    With `turn`, the two beginnings form one trip and the two ends the other.
    """
    nodes = state.nodes
    middle, load_a, work_a, end_a = _gather(state, 0, a, True)
    end, load_b, work_b, beyond = _gather(state, middle, b, not turn)
    penalties = load_penalty_change(state, nodes[a].trip, load_b - load_a)
    penalties += load_penalty_change(state, nodes[b].trip, load_a - load_b)
    if nodes[a].route != nodes[b].route:
        penalties += time_penalty_change(state, nodes[a].route, 0, work_b - work_a)
        penalties += time_penalty_change(state, nodes[b].route, 0, work_a - work_b)
    if penalties > allowance + HOPELESS * state.rules.street_cost:
        return 0
    before_b, end_b = (beyond, nodes[b].next) if turn else (b, beyond)
    start, stop, step = (middle - 1, -1, -1) if turn else (0, middle, 1)
    change = _cost_between(state, a, middle, end, 1, turn, end_a)
    change += _cost_between(state, before_b, start, stop, step, turn, end_b)
    change -= cost_of(nodes[a].leg) + cost_of(nodes[before_b].leg)
    for visit in state.stretch[:end]:
        change -= cost_of(nodes[visit].leg)
    if change + penalties > allowance:
        return 0
    lift(state, end)
    lay(state, a, middle, end, 1, turn)
    lay(state, before_b, start, stop, step, turn)
    return change


@compiled
def two_opt_star(state: SearchState, visit: int, allowance: float) -> int:
    """Swap tails with another trip that passes near a visit."""
    own, near, random = state.nodes[visit], state.near[state.visits[visit].job], state.random
    for job in near[below(random, min(len(near), SKIPPED)) :]:
        for other in range(state.jobs[job].first_visit, state.jobs[job].end_visit):
            node = state.nodes[other]
            if node.day == own.day and node.trip != own.trip:
                cut = node.previous if below(random, 2) else other
                return swap_tails(state, visit, cut, below(random, 2) == 1, allowance)
    return 0
