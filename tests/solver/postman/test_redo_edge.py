from hypothesis import given

from prpp.solver.postman.search.operators.redo_edge import redo_edge
from tests.solver.postman.graphs import grid_problem, problems
from tests.solver.postman.moves import ALLOWANCE, moves_kept


def redo(streets, plan, edge):
    return redo_edge(streets, plan, edge, ALLOWANCE)


def test_changes_in_a_town_cost_what_a_recount_finds():
    assert moves_kept(grid_problem(7, depot=5), redo) > 5


@given(problems(most_served=10))
def test_so_they_do_with_loops_bridges_and_pinned_days(problem):
    moves_kept(problem, redo)
