"""Ruin: take a few strings of visits out of routes that pass close to each other.

It follows the string removal of Christiaens and Vanden Berghe (2020).
"""

from prpp.solver.fleet.search.edits import is_visit, remove
from prpp.solver.fleet.search.records import OUT
from prpp.solver.fleet.search.state import SearchState
from prpp.solver.fleet.search.wishes import set_days, set_truck
from prpp.solver.jit import compiled
from prpp.solver.problem import NO_TRUCK
from prpp.solver.random import below, uniform

SAME_TRIP_CHANCE = 0.25  # that a further string is taken from the trip that gave the last one


@compiled
def _take(state: SearchState, visit: int, whole_job: bool) -> None:
    """Remove a visit or its whole job, which the list then names by its first visit."""
    number, move = state.visits[visit].job, state.move
    job = state.jobs[number]
    first, end = (job.first_visit, job.end_visit) if whole_job else (visit, visit + 1)
    for taken in range(first, end):
        before = state.nodes[taken].previous
        if move.holes == 0 or state.holes[move.holes - 1] != before:
            state.holes[move.holes] = before
            move.holes += 1
        remove(state, taken)
    if whole_job and job.end_pattern > job.first_pattern:
        set_days(state, number, 0)
    if whole_job and end - first == 1:
        set_truck(state, first, NO_TRUCK)
    state.removed[move.removed] = first
    move.removed += 1


@compiled
def _take_string(state: SearchState, visit: int, length: int, whole_jobs: bool) -> None:
    """Remove a string through a visit, at times sparing a stretch in its middle."""
    nodes, random = state.nodes, state.random
    spares = length > 1 and uniform(random) < state.params.spare_chance
    spared, spare_at = spares * (1 + below(random, length)), 1 + below(random, length - 1)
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
        job = state.visits[visit].job
        while whole_jobs and is_visit(state, before) and state.visits[before].job == job:
            before = nodes[before].previous
        _take(state, visit, whole_jobs)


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
def ruin(state: SearchState, seed: int, longest: int, whole_jobs: bool) -> None:
    """Remove strings of up to `longest` visits near one, or with `whole_jobs` all of their jobs."""
    state.move.removed = state.move.holes = 0
    day, trip, random = state.nodes[seed].day, OUT, state.random
    strings = 1 + below(random, max(2, state.params.most_removed // longest))
    for job in state.near[state.visits[seed].job]:
        visit = seed if trip == OUT else _visit_to_ruin(state, job, day, whole_jobs)
        if visit != OUT and (state.nodes[visit].trip != trip or uniform(random) < SAME_TRIP_CHANCE):
            trip, strings = state.nodes[visit].trip, strings - 1
            _take_string(state, visit, 1 + below(random, longest), whole_jobs)
            if strings == 0:
                break
