"""Ruin and recreate: take out a few strings of visits, and put each back at its best place.

At times their jobs are taken out whole, and may then change their days and their truck. A *path
transfer* sends long strings of them all to one day.
"""

from prpp.solver.fleet.search.journal import undo_move
from prpp.solver.fleet.search.recreate import put_back_job, put_back_visit, sort_removed
from prpp.solver.fleet.search.ruin import ruin
from prpp.solver.fleet.search.state import SearchState
from prpp.solver.jit import compiled
from prpp.solver.problem import NO_TRUCK
from prpp.solver.random import below, uniform


@compiled
def ruin_recreate(state: SearchState, seed: int, allowance: float) -> int:
    """Rebuild the routes near a visit. It gives up as soon as the cost is beyond the allowance."""
    params, totals, random = state.params, state.totals, state.random
    cost_before = totals.cost
    limit = totals.cost + totals.wishes + allowance
    limit += params.turning_gain * state.rules.street_cost
    whole_jobs = uniform(random) < params.free_chance
    transfer = whole_jobs and uniform(random) < params.transfer_chance
    # A job nearby shows where the others might go.
    own = state.jobs[state.visits[seed].job]
    guide = state.jobs[state.near[state.visits[seed].job, below(random, state.near.shape[1])]]
    toward_truck = guide.truck if below(random, 2) else NO_TRUCK
    toward_days = guide.days & ~own.days or 1 << below(random, len(state.days))

    paths = transfer or uniform(random) < params.path_chance
    ruin(state, seed, params.longest_path if paths else params.longest_string, whole_jobs)
    sort_removed(state)
    thorough = uniform(random) < params.thorough_chance
    for visit in state.removed[: state.move.removed]:
        if whole_jobs:
            job = state.visits[visit].job
            put_back_job(state, job, toward_days * transfer, toward_truck, thorough)
        else:
            put_back_visit(state, visit, thorough)
        if totals.cost + totals.wishes > limit:  # further insertions hardly ever lower these
            undo_move(state)
            state.move.saved = 1
            break
    return totals.cost - cost_before
