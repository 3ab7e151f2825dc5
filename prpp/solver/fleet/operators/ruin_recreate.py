"""Ruin and recreate: take out a few strings of visits, and put each back at its best place.

At times their jobs are taken out whole, and may then change their days and their truck. A *path
transfer* sends long strings of them all to one day.
"""

from prpp.solver.fleet.search.journal import undo_move
from prpp.solver.fleet.search.objective import insertions_value
from prpp.solver.fleet.search.recreate import put_back_job, put_back_visit, sort_removed
from prpp.solver.fleet.search.ruin import JOBS, TIES, VISITS, ruin
from prpp.solver.fleet.search.state import SearchState
from prpp.solver.fleet_problem import NO_TRUCK
from prpp.solver.jit import compiled
from prpp.solver.random import below, uniform


@compiled
def ruin_recreate(state: SearchState, seed: int, threshold: float) -> int:
    """Rebuild the routes near a visit. It gives up as soon as the cost is beyond the threshold."""
    params, random, cost_before = state.params, state.random, state.totals.cost
    limit = insertions_value(state) + threshold + params.turning_gain * state.rules.street_cost
    extent, toward_days, toward_truck = VISITS, 0, NO_TRUCK
    if uniform(random) < params.free_chance:
        extent = TIES if below(random, 2) else JOBS
        # A job nearby shows where the others might go.
        own = state.visits[seed].job
        guide = state.jobs[state.near[own, below(random, state.near.shape[1])]]
        if below(random, 2):
            toward_truck = guide.truck
        if uniform(random) < params.transfer_chance:
            toward_days = guide.days & ~state.jobs[own].days or 1 << below(random, len(state.days))
    paths = toward_days != 0 or uniform(random) < params.path_chance
    ruin(state, seed, params.longest_path if paths else params.longest_string, extent)
    sort_removed(state)
    thorough = uniform(random) < params.thorough_chance
    for visit in state.removed[: state.move.removed]:
        if extent == VISITS:
            placed = put_back_visit(state, visit, thorough)
        else:
            job = state.visits[visit].job
            placed = put_back_job(state, job, toward_days, toward_truck, thorough)
        if not placed or insertions_value(state) > limit:
            undo_move(state)
            state.move.saved = 1
            break
    return state.totals.cost - cost_before
