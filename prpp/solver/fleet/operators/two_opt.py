"""2-opt: drive a stretch of a trip the other way round."""

from prpp.solver.fleet.paths.legs import cost_of
from prpp.solver.fleet.search.edits import is_visit, leg
from prpp.solver.fleet.search.objective import FORBIDDEN
from prpp.solver.fleet.search.state import SearchState
from prpp.solver.fleet.search.stretches import lay, lift, mark_near, may_end_at, other_way
from prpp.solver.jit import compiled
from prpp.solver.random import uniform

MOST_ADDED = 15  # streets; a stretch grows no further once one-way streets have added so much


@compiled
def two_opt(state: SearchState, first: int, threshold: float) -> int:
    """Reverse the best stretch that begins at a visit."""
    nodes, anchor = state.nodes, state.nodes[first].previous
    before, way = nodes[anchor], other_way(state, first)
    services = state.services[before.kind]
    enter, new_end = services[first].enter[way], services[first].leave[way]
    mark_near(state, first)
    state.stretch[0], visit = first, nodes[first].next
    inside, best, best_change, best_rank = 0, 0, 0, FORBIDDEN
    for count in range(2, state.params.longest_stretch + 1):
        if not is_visit(state, visit) or inside > threshold + MOST_ADDED * state.rules.street_cost:
            break
        node, service, way = nodes[visit], services[visit], other_way(state, visit)
        state.stretch[count - 1] = visit
        inside += cost_of(leg(state, service.leave[way], enter) - nodes[node.previous].leg)
        enter = service.enter[way]
        if may_end_at(state, visit):
            ends = leg(state, before.leave, enter) + leg(state, new_end, nodes[node.next].enter)
            change = inside + cost_of(ends - before.leg - node.leg)
            rank = change + uniform(state.random)
            if rank < best_rank:
                best, best_change, best_rank = count, change, rank
        visit = node.next
    if best_rank > threshold + 1:
        return 0
    lift(state, best)
    lay(state, anchor, best - 1, -1, -1, True)
    return best_change
