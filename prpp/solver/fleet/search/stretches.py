"""Stretches: runs of consecutive visits that operators list in `state.stretch` and move whole."""

from prpp.solver.fleet.paths.legs import cost_of
from prpp.solver.fleet.search.edits import insert, remove
from prpp.solver.fleet.search.state import SearchState
from prpp.solver.jit import compiled, inline


@inline
def other_way(state: SearchState, visit: int) -> int:
    """The way in which a visit is served if its stretch is turned round."""
    node = state.nodes[visit]
    return 1 - node.way if state.services[node.kind, visit].ways == 2 else 0


@compiled
def mark_near(state: SearchState, visit: int) -> None:
    """Begin a scan, and stamp the visits near one."""
    state.move.scan += 1
    for other in state.near[state.visits[visit].job, : state.params.closing_neighbours]:
        for node in range(state.jobs[other].first_visit, state.jobs[other].end_visit):
            state.seen[node] = state.move.scan


@compiled
def may_end_at(state: SearchState, visit: int) -> bool:
    """Whether a stretch is worth ending at a visit: near the marked one, or before a long leg."""
    long_leg = state.params.long_leg * state.rules.street_cost
    return state.seen[visit] == state.move.scan or cost_of(state.nodes[visit].leg) > long_leg


@compiled
def lift(state: SearchState, count: int) -> None:
    """Remove the first `count` listed visits."""
    for i in range(count):
        remove(state, state.stretch[i])


@compiled
def lay(state: SearchState, after: int, start: int, end: int, step: int, turn: bool) -> int:
    """Insert a range of the listed visits after a node, and return the last one."""
    for i in range(start, end, step):
        visit = state.stretch[i]
        insert(state, visit, after, other_way(state, visit) if turn else state.nodes[visit].way)
        after = visit
    return after
