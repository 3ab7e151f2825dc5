"""Ruin: take a few strings of visits out of routes that pass close to each other.

It follows the string removal of Christiaens and Vanden Berghe (2020).
"""

from prpp.solver.fleet.search.edits import is_visit, remove
from prpp.solver.fleet.search.records import OUT
from prpp.solver.fleet.search.state import SearchState
from prpp.solver.fleet.search.wishes import set_days, set_truck
from prpp.solver.fleet_problem import NO_TRUCK
from prpp.solver.jit import compiled
from prpp.solver.random import below, uniform

SAME_TRIP_CHANCE = 0.25  # that a further string is taken from the trip that gave the last one


# What is taken out along with each visit of a string.
VISITS, JOBS, TIES = range(3)  # nothing; its job's other visits; also the tied jobs, for new days


@compiled
def _vacate(state: SearchState, visit: int) -> None:
    before, move = state.nodes[visit].previous, state.move
    if move.vacated == 0 or state.vacated[move.vacated - 1] != before:
        state.vacated[move.vacated] = before
        move.vacated += 1
    remove(state, visit)


@compiled
def _take(state: SearchState, visit: int, extent: int) -> None:
    """Remove a visit and what goes with it, and list that visit."""
    state.removed[state.move.removed] = visit
    state.move.removed += 1
    if extent == VISITS:
        _vacate(state, visit)
        return
    first = state.visits[visit].job
    job, end = state.jobs[first], first + 1
    untied = job.end_tied - job.first_tied == 1
    new_days = job.end_pattern > job.first_pattern and (extent == TIES or untied)
    if new_days:
        first, end = job.first_tied, job.end_tied
    for number in range(first, end):
        job = state.jobs[number]
        for taken in range(job.first_visit, job.end_visit):
            _vacate(state, taken)
        if new_days:
            set_days(state, number, 0)
        if job.end_visit - job.first_visit == 1:
            set_truck(state, job.first_visit, NO_TRUCK)


@compiled
def _take_string(state: SearchState, visit: int, length: int, extent: int) -> None:
    """Remove a string through a visit, at times sparing a stretch in its middle."""
    nodes, random = state.nodes, state.random
    spared, spare_at = 0, 1 + below(random, length - 1)
    if length > 1 and uniform(random) < state.params.spare_chance:
        spared = 1 + below(random, length)
    for _ in range(below(random, length + spared)):
        if is_visit(state, nodes[visit].previous):
            visit = nodes[visit].previous
    before = nodes[visit].previous
    for i in range(length + spared):
        visit = nodes[before].next
        if not is_visit(state, visit):
            break
        if spare_at <= i < spare_at + spared:
            before = visit
            continue
        _take(state, visit, extent)
        while nodes[before].trip == OUT:  # it belonged to the same job or tie
            before = nodes[before].previous


@compiled
def _visit_to_ruin(state: SearchState, number: int, day: int, any_day: bool) -> int:
    """A visit of a job that is still in a route, on a day if possible, or else OUT."""
    job, nodes = state.jobs[number], state.nodes
    visit = job.first_visit + below(state.random, job.end_visit - job.first_visit)
    if not any_day or below(state.random, 2):
        for other in range(job.first_visit, job.end_visit):
            if nodes[other].day == day and nodes[other].trip != OUT:
                visit = other
    return visit if nodes[visit].trip != OUT and (any_day or nodes[visit].day == day) else OUT


@compiled
def ruin(state: SearchState, seed: int, longest: int, extent: int) -> None:
    """Remove strings of up to `longest` visits near one."""
    state.move.removed = state.move.vacated = 0
    day, trip, random = state.nodes[seed].day, OUT, state.random
    strings = 1 + below(random, max(2, state.params.most_removed // longest))
    for job in state.near[state.visits[seed].job]:
        visit = seed if trip == OUT else _visit_to_ruin(state, job, day, extent != VISITS)
        if visit != OUT and (state.nodes[visit].trip != trip or uniform(random) < SAME_TRIP_CHANCE):
            trip, strings = state.nodes[visit].trip, strings - 1
            _take_string(state, visit, 1 + below(random, longest), extent)
            if strings == 0:
                break
