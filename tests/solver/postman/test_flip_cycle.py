import numpy as np
from hypothesis import given

from prpp.solver.postman.search.operators.flip_cycle import flip_cycle
from prpp.solver.postman.search.paths import find_cycle
from tests.solver.postman.graphs import grid_problem, problems
from tests.solver.postman.moves import ALLOWANCE, moves_kept


def flip(streets, plan, edge):
    cycle = np.zeros(plan.params.longest_cycle, np.int64)
    size = find_cycle(streets, plan, edge, cycle)
    return size > 0 and flip_cycle(streets, plan, cycle[:size], ALLOWANCE)


def test_flips_in_a_town_cost_what_a_recount_finds():
    assert moves_kept(grid_problem(7, depot=5), flip) > 10


@given(problems(most_served=10))
def test_so_they_do_with_loops_bridges_and_pinned_days(problem):
    moves_kept(problem, flip)
