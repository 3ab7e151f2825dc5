"""Choose the ways of consecutive visits together, by dynamic programming (Vidal 2017).

The annealing applies this after every promising move, around all that the move has changed.
"""

from prpp.solver.fleet.paths.legs import cost_of
from prpp.solver.fleet.search.edits import insert, is_visit, leg, remove
from prpp.solver.fleet.search.journal import is_changed
from prpp.solver.fleet.search.state import SearchState
from prpp.solver.jit import compiled


@compiled
def _reorient_from(state: SearchState, first: int) -> int:
    """Choose the best ways from a visit on, until a few past the last one that was changed."""
    nodes, came_from = state.nodes, state.stretch
    # The cheapest legs so far that end in way 0 and in way 1, and where those ways end.
    legs_0 = legs_1 = legs_now = count = unchanged = 0
    leave_0 = leave_1 = nodes[nodes[first].previous].leave
    visit = last = first
    while is_visit(state, visit) and unchanged <= state.params.turning_margin:
        fixed = state.visits[visit]
        a = legs_0 + leg(state, leave_0, fixed.enter[0])
        b = legs_1 + leg(state, leave_1, fixed.enter[0])
        c = legs_0 + leg(state, leave_0, fixed.enter[1])
        d = legs_1 + leg(state, leave_1, fixed.enter[1])
        legs_0, legs_1, leave_0, leave_1 = min(a, b), min(c, d), fixed.leave[0], fixed.leave[1]
        came_from[count] = (b < a) + 2 * (d < c)  # a bit for each way: the way before it
        legs_now += nodes[nodes[visit].previous].leg
        unchanged = 0 if is_changed(state, visit) else unchanged + 1
        state.seen[visit] = state.move.scan
        last, visit, count = visit, nodes[visit].next, count + 1
    legs_0 += leg(state, leave_0, nodes[visit].enter)
    legs_1 += leg(state, leave_1, nodes[visit].enter)
    change = min(legs_0, legs_1) - legs_now - nodes[last].leg
    way = int(legs_1 < legs_0)
    for i in range(count - 1 if change < 0 else -1, -1, -1):
        before = nodes[last].previous
        if way != nodes[last].way and state.visits[last].ways == 2:
            remove(state, last)
            insert(state, last, before, way)
        way, last = came_from[i] >> way & 1, before
    return cost_of(change)


@compiled
def reorient(state: SearchState) -> int:
    """Choose the best ways around every visit that the present move has changed."""
    nodes, change = state.nodes, 0
    state.move.scan += 1
    for visit in state.journal.row[: state.move.saved]:
        if not is_visit(state, visit) or state.seen[visit] == state.move.scan:
            continue
        first, unchanged = visit, 0
        while unchanged < state.params.turning_margin and is_visit(state, nodes[first].previous):
            first = nodes[first].previous
            unchanged = 0 if is_changed(state, first) else unchanged + 1
        change += _reorient_from(state, first)
    return change
