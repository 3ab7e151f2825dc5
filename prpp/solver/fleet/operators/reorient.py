"""Choose the ways of consecutive visits together, by dynamic programming (Vidal 2017).

The annealing applies this after every promising move, around all that the move has changed.
"""

from prpp.solver.fleet.paths.legs import cost_of
from prpp.solver.fleet.search.edits import change_tip, insert, is_visit, leg, remove
from prpp.solver.fleet.search.journal import is_changed
from prpp.solver.fleet.search.records import OUT
from prpp.solver.fleet.search.state import SearchState
from prpp.solver.jit import compiled
from prpp.solver.random import below


@compiled
def _reorient_from(state: SearchState, first: int) -> int:
    """Choose the best ways from a visit on, until a few past the last one that was changed."""
    nodes, came_from = state.nodes, state.stretch
    # The cheapest legs so far that end in way 0 and in way 1, and where those ways end.
    legs_0 = legs_1 = legs_now = count = unchanged = 0
    leave_0 = leave_1 = nodes[nodes[first].previous].leave
    visit = last = first
    while is_visit(state, visit) and unchanged <= state.params.turning_margin:
        own = state.services[nodes[visit].kind, visit]
        a = legs_0 + leg(state, leave_0, own.enter[0])
        b = legs_1 + leg(state, leave_1, own.enter[0])
        c = legs_0 + leg(state, leave_0, own.enter[1])
        d = legs_1 + leg(state, leave_1, own.enter[1])
        legs_0, legs_1, leave_0, leave_1 = min(a, b), min(c, d), own.leave[0], own.leave[1]
        came_from[count] = (b < a) + 2 * (d < c)  # a bit for each way: the way before it
        legs_now += nodes[nodes[visit].previous].leg
        unchanged = 0 if is_changed(state, visit) else unchanged + 1
        state.seen[visit] = state.move.scan
        last, visit, count = visit, nodes[visit].next, count + 1
    legs_0 += leg(state, leave_0, nodes[visit].enter)
    legs_1 += leg(state, leave_1, nodes[visit].enter)
    change = min(legs_0, legs_1) - legs_now - nodes[last].leg
    if change >= 0:
        return 0
    way = int(legs_1 < legs_0)
    for i in range(count - 1, -1, -1):
        before = nodes[last].previous
        if way != nodes[last].way and state.services[nodes[last].kind, last].ways == 2:
            remove(state, last)
            insert(state, last, before, way)
        way, last = came_from[i] >> way & 1, before
    return cost_of(change)


@compiled
def _choose_tip(state: SearchState, stop: int) -> int:
    """Let a trip end at the tip that lies best between its last visit and the next node."""
    node = state.nodes[stop]
    before, tips = state.nodes[node.previous], state.tip_rows[node.kind, node.stream]
    best, best_change = node.way, 0
    for tip in range(tips[0], tips[1]):
        vertex = state.tips[tip].enter
        legs = leg(state, before.leave, vertex) + leg(
            state, vertex - 1, state.nodes[node.next].enter
        )
        change = cost_of(legs - before.leg - node.leg)
        if change < best_change:
            best, best_change = tip, change
    if best != node.way:
        change_tip(state, stop, best)
    return best_change


@compiled
def reorient(state: SearchState) -> int:
    """Choose the best tips and ways around every node that the present move has changed."""
    nodes, change = state.nodes, 0
    # The nearest tip may be shut by then, so with a clock only some moves try it.
    if not state.rules.has_clock or below(state.random, 2):
        for row in state.journal.row[: state.move.saved]:
            if state.layout.first_stop <= row < state.layout.first_route and nodes[row].trip != OUT:
                change += _choose_tip(state, row)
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
